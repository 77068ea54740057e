//! When to stop: by the clock, on request, or after so much work.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::step::Ending;

/// What ends a search from outside.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    pub deadline: Option<Instant>,
    pub requested: Arc<AtomicBool>,
}

impl Stop {
    pub fn is_requested(&self) -> bool {
        self.requested.load(Ordering::Relaxed)
    }

    pub fn is_due(&self) -> bool {
        self.is_requested() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Why the search must end now, if it must.
    pub fn ending(&self) -> Option<Ending> {
        self.is_due().then(|| if self.is_requested() { Ending::Interrupted } else { Ending::TimeLimit })
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The same request, with another deadline.
    pub fn until(&self, deadline: Option<Instant>) -> Self {
        Self { deadline, requested: self.requested.clone() }
    }

    /// The same, once this share of the time that is left has gone.
    pub fn after_share(&self, share: f64) -> Self {
        self.until(self.time_left().map(|left| Instant::now() + left.mul_f64(share)))
    }
}

/// A thread's panic reaches the caller when the thread is joined, so a poisoned lock need not raise another.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Work is counted in operations, weighted to come near a nanosecond each. Unlike time, it is the same on every run.
pub(super) type Work = u64;

pub(super) const MILLISECOND: Work = 1_000_000;

/// An allowance of work, which long loops draw on and consult.
pub(super) struct Effort<'a> {
    stop: &'a Stop,
    allowance: Work,
    spent: Work,
}

impl<'a> Effort<'a> {
    pub fn new(stop: &'a Stop, allowance: Work) -> Self {
        Self { stop, allowance, spent: 0 }
    }

    /// Runs a job that cannot be resumed on an allowance of its own, and charges its work here.
    pub fn lend<T>(&mut self, allowance: Work, job: impl FnOnce(&mut Effort) -> T) -> T {
        let mut lent = Effort::new(self.stop, allowance);
        let result = job(&mut lent);
        self.spent += lent.spent;
        result
    }

    pub fn spend(&mut self, operations: usize) {
        self.spent += operations as Work;
    }

    pub fn spent(&self) -> Work {
        self.spent
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.is_due()
    }

    pub fn is_over(&self) -> bool {
        self.spent >= self.allowance || self.is_stopped()
    }
}

/// How a figure grows with the work: it keeps what that was at the last two doublings.
#[derive(Default)]
pub(super) struct Trend {
    pub work: Work,
    latest: (Work, f64),
    pub earlier: f64,
}

impl Trend {
    pub fn note(&mut self, more_work: Work, figure: f64) {
        self.work += more_work;
        if self.work >= 2 * self.latest.0 {
            self.earlier = self.latest.1;
            self.latest = (self.work, figure);
        }
    }
}
