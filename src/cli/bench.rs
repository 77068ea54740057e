//! `muc bench`.

use std::collections::HashSet;
use std::sync::atomic::Ordering;

use super::solve::{all_written, catch_interrupts, run};
use super::{Exit, print, print_json, tell, tell_notes};
use crate::Bench;
use crate::request::Request;

pub(super) fn bench(request: &Request) -> Result<(), Exit> {
    let jobs = request.bench_jobs()?;
    let outputs = request.bench_outputs_of(&jobs)?;
    let interrupt = request.interrupt();
    catch_interrupts(&interrupt)?;
    let mut told = HashSet::new();
    let mut runs = Vec::new();
    for job in jobs.iter().take_while(|_| !interrupt.load(Ordering::Relaxed)) {
        let mut notes = [job.problem().notes(), request.notes_on(job)].concat();
        notes.retain(|note| told.insert((job.problem().network().name(), note.clone())));
        tell_notes(job.problem(), notes);
        runs.push(run(job));
    }
    if interrupt.load(Ordering::Relaxed) {
        tell(format!("note: it was stopped in run {} of {}, which counts as far as it came", runs.len(), jobs.len()));
    }
    let bench = Bench::from_iter(runs);
    let mut errors = Vec::new();
    for output in &outputs {
        match output.write(&bench) {
            Ok(()) => tell(format!("wrote {}", output.name())),
            Err(error) => errors.push(error),
        }
    }
    if request.json { print_json(&bench) } else { print(&bench) }?;
    all_written(&errors)?;
    if bench.is_solved() { Ok(()) } else { Err(Exit::Negative) }
}
