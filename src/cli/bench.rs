//! `muc bench`.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::args::BenchArgs;
use super::solve::{catch_interrupts, run};
use super::{Failure, print, print_json};
use crate::{Bench, Job, Network};

pub(super) fn bench(args: &BenchArgs) -> Result<(), Failure> {
    let networks = args.paths.iter().map(|path| Network::paths_in(path)).collect::<Result<Vec<_>, _>>()?.concat();
    if networks.len() > 1 && args.search.best_known.is_some() {
        return Err("--best-known belongs to one network, but several are named".into());
    }
    let interrupt = Arc::default();
    let (setup, options) = (args.search.setup(&args.problem), args.search.options().cancel_on(Arc::clone(&interrupt)));
    // Every file is read before the first search, so that a bad one wastes no time.
    let jobs =
        networks.iter().map(|network| Job::open(network, &setup, options.clone())).collect::<Result<Vec<_>, _>>()?;
    catch_interrupts(&interrupt)?;
    let bench: Bench = jobs.iter().take_while(|_| !interrupt.load(Ordering::Relaxed)).map(run).collect();
    if args.json { print_json(&bench) } else { print(&bench) }?;
    if bench.is_solved() { Ok(()) } else { Err(Failure::Negative) }
}
