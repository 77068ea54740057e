//! `muc` with a terminal and no subcommand.

use std::path::Path;
use std::sync::Arc;

use super::solve::write_all;
use super::{Exit, print, tell, tell_notes};
use crate::request::Request;
use crate::tui::{self, LastState, Preferences};
use crate::{Job, Output};

pub(super) fn watch(mut request: Request) -> Result<(), Exit> {
    request.setup.route_if_running = true;
    let job = request.job()?;
    tell_notes(job.problem(), job.warnings());
    let mut outputs = request.outputs_of(&job)?;
    let has_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let preferences = Preferences {
        paused: request.paused,
        ascii: request.ascii,
        has_colour,
        file_name: request.outputs.first().cloned(),
        outputs: outputs.iter().map(Output::format).collect(),
    };
    let open = move |network: &Path| Job::open(network, &request.setup.for_any_network(), request.options.clone());
    let last_states = tui::run(job, preferences, Arc::new(open))?;
    // The outputs belong to the network that was named with them.
    let results: Vec<_> =
        last_states.into_iter().map(|last_state| take_leave(last_state, &std::mem::take(&mut outputs))).collect();
    results.into_iter().collect()
}

fn take_leave(last_state: LastState, outputs: &[Output]) -> Result<(), Exit> {
    let LastState { name, report, error, saved_to } = last_state;
    let Some(report) = report else {
        let why = error.as_ref().map_or("stopped before there was a design".into(), ToString::to_string);
        tell(format!("{name}: {why}; nothing was saved"));
        return error.map_or(Ok(()), |_| Err(Exit::Negative));
    };
    let written = write_all(outputs, &report);
    let just_saved = outputs.iter().find(|output| written.is_ok() && output.format().is_solution()).map(Output::name);
    let unsaved = "not saved (w writes a design, and so does --output)";
    let fate = just_saved.or(saved_to).map_or(unsaved.into(), |file| format!("saved to {file}"));
    // The terminal may be gone, and that is no reason to fail.
    _ = print(format!("{name}: {}, {fate}\n", report.headline()));
    written
}
