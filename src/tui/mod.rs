use std::{path::{Path,PathBuf},sync::Arc};
pub(crate) struct Job { pub problem: Arc<crate::Problem>, pub options: crate::Options, pub reference: Option<crate::report::Reference>, pub inputs: Vec<PathBuf> }
pub(crate) struct Preferences { pub paused: bool, pub ascii: bool, pub has_colour: bool, pub file_name: Option<PathBuf> }
pub(crate) struct Farewell { pub name: String, pub report: Option<crate::report::Report>, pub error: Option<crate::SolveError>, pub inputs: Vec<PathBuf>, pub saved_to: Option<String> }
pub(crate) fn run(_: Job, _: Preferences, _: Box<dyn Fn(&Path)->Result<Job,crate::ReadError>>) -> std::io::Result<Farewell> { Err(std::io::Error::other("the screen is not built yet; use `muc solve`")) }
