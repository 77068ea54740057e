//! The threads that search beside the caller's. They live as long as the search, and work only while it is stepped.

use std::panic::resume_unwind;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{Builder, JoinHandle};

use super::scheduler::Scheduler;
use super::shared::Shared;
use crate::solver::effort::{Stop, locked};

pub(super) struct Threads {
    gate: Arc<Gate>,
    stop: Stop,
    handles: Vec<JoinHandle<()>>,
}

#[derive(Default)]
struct Gate {
    is_open: Mutex<bool>,
    opened: Condvar,
}

impl Threads {
    /// A thread that cannot be started is done without.
    pub fn spawn(count: usize, scheduler: &Arc<Scheduler>, shared: &Arc<Shared>) -> Self {
        let gate = Arc::<Gate>::default();
        let stop = Stop::default();
        let spawn = |_| {
            let gate = gate.clone();
            let stop = stop.clone();
            let scheduler = scheduler.clone();
            let shared = shared.clone();
            let work = move || {
                while !stop.is_requested() {
                    let waited = gate.opened.wait_while(locked(&gate.is_open), |is_open| !*is_open);
                    drop(waited.unwrap_or_else(PoisonError::into_inner));
                    scheduler.run_slice(&shared, &stop);
                }
            };
            Builder::new().name("deep search".into()).spawn(work).ok()
        };
        let handles = (0..count).filter_map(spawn).collect();
        Self { gate, stop, handles }
    }

    /// Lets the threads work during `job`. Afterwards each finishes its slice, and waits.
    pub fn during<T>(&mut self, job: impl FnOnce() -> T) -> T {
        self.set_open(true);
        let result = job();
        self.set_open(false);
        if let Some(ended) = self.handles.iter().position(JoinHandle::is_finished)
            && let Err(panic) = self.handles.swap_remove(ended).join()
        {
            resume_unwind(panic);
        }
        result
    }

    fn set_open(&self, is_open: bool) {
        *locked(&self.gate.is_open) = is_open;
        self.gate.opened.notify_all();
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.stop.requested.store(true, Ordering::Relaxed);
        self.set_open(true);
        for handle in self.handles.drain(..) {
            _ = handle.join();
        }
    }
}
