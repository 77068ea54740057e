//! `muc` with a terminal and no subcommand.

use std::path::Path;
use std::sync::Arc;

use super::args::{ScreenArgs, SearchArgs, SolveArgs};
use super::solve::write_all;
use super::{Failure, print, tell};
use crate::report::figures::number;
use crate::report::{Format, Output};
use crate::tui::{self, Farewell, Preferences};

pub(super) fn watch(args: &SolveArgs, screen: &ScreenArgs) -> Result<(), Failure> {
    let job = args.search.job(&args.network, &args.problem)?;
    let mut outputs = args.outputs(&job)?;
    let (search, model) =
        (SearchArgs { start: None, keep: false, best_known: None, ..args.search.clone() }, args.problem.model_only());
    let has_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let preferences =
        Preferences { paused: screen.paused, ascii: screen.ascii, has_colour, file_name: args.output.first().cloned() };
    let farewells = tui::run(job, preferences, Arc::new(move |network: &Path| search.job(network, &model)))?;
    // The outputs belong to the network that was named with them.
    let results: Vec<_> =
        farewells.into_iter().map(|farewell| take_leave(farewell, &std::mem::take(&mut outputs))).collect();
    results.into_iter().collect()
}

fn take_leave(farewell: Farewell, outputs: &[(Output, Format)]) -> Result<(), Failure> {
    let Farewell { name, report, error, saved_to } = farewell;
    let Some(report) = report else {
        let why = error.as_ref().map_or("stopped before there was a design".into(), ToString::to_string);
        tell(format!("{name}: {why}; nothing was saved"));
        return error.map_or(Ok(()), |_| Err(Failure::Negative));
    };
    let written = write_all(outputs, &report);
    let just_saved =
        outputs.iter().find(|(_, format)| written.is_ok() && format.is_solution()).map(|(output, _)| output.name());
    let unsaved = "not saved (w writes a design, and so does --output)";
    let fate = just_saved.or(saved_to).map_or(unsaved.into(), |file| format!("saved to {file}"));
    // The terminal may be gone, and that is no reason to fail.
    _ = print(format!("{name}: best cost {}, {fate}\n", number(report.plan.cost())));
    written
}
