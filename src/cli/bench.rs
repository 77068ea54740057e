//! `muc bench`.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::args::BenchArgs;
use super::solve::{all_written, catch_interrupts, run};
use super::{Failure, print, print_json, tell, tell_notes};
use crate::{Bench, BenchOutput, Job};

pub(super) fn bench(args: &BenchArgs) -> Result<(), Failure> {
    let (interrupt, mut told) = (Arc::default(), HashSet::new());
    let (setup, options) = (args.search.setup(&args.problem), args.search.options().cancel_on(Arc::clone(&interrupt)));
    let jobs = args.experiment().jobs(&setup, &options)?;
    let outputs = BenchOutput::all(&args.output, jobs.iter().map(Job::problem))?;
    catch_interrupts(&interrupt)?;
    let runs = jobs.iter().take_while(|_| !interrupt.load(Ordering::Relaxed)).map(|job| {
        let name = job.problem().network().name();
        tell_notes(
            job.problem(),
            [job.problem().notes(), job.warnings(), args.search.idle_flags(setup.task)]
                .concat()
                .into_iter()
                .filter(|note| told.insert((name, note.clone()))),
        );
        run(job)
    });
    let (bench, mut errors) = (runs.collect::<Bench>(), Vec::new());
    if interrupt.load(Ordering::Relaxed) {
        tell(format!(
            "note: it was stopped in run {} of {}, which counts as far as it came",
            bench.runs().len(),
            jobs.len()
        ));
    }
    for output in &outputs {
        output.write(&bench).map_or_else(|error| errors.push(error), |()| tell(format!("wrote {}", output.name())));
    }
    if args.json { print_json(&bench) } else { print(&bench) }?;
    all_written(&errors)?;
    if bench.is_solved() { Ok(()) } else { Err(Failure::Negative) }
}
