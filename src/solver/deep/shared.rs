//! What all methods and threads know together: the incumbent, the bound, the cuts and the levels still allowed.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::candidate::{Candidate, is_cheaper};
use crate::problem::{LinkMap, Problem};
use crate::solver::precision::Precision;
use crate::solver::relaxation::Pool;
use crate::solver::step::{Bound, Proof};

pub(super) struct Shared {
    /// The problem as it is searched, which may be a reduction of the user's.
    pub problem: Arc<Problem>,
    pub precision: Precision,
    incumbent: Mutex<Arc<Candidate>>,
    bound: Mutex<Bound>,
    pool: Mutex<Pool>,
    dual_prices: Mutex<Option<Arc<LinkMap<f64>>>>,
}

/// A thread's panic reaches the caller when the thread is joined, so a poisoned lock need not raise another.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Shared {
    pub fn new(problem: &Arc<Problem>, incumbent: Candidate, bound: Bound) -> Self {
        Self {
            problem: problem.clone(),
            precision: Precision::of(problem),
            incumbent: Mutex::new(Arc::new(incumbent)),
            bound: Mutex::new(bound),
            pool: Mutex::new(Pool::new(problem)),
            dual_prices: Mutex::default(),
        }
    }

    pub fn incumbent(&self) -> Arc<Candidate> {
        locked(&self.incumbent).clone()
    }

    pub fn cost(&self) -> f64 {
        locked(&self.incumbent).cost
    }

    /// A relaxation whose bound is above this holds no design worth having.
    pub fn cutoff(&self) -> f64 {
        self.precision.cutoff(self.cost())
    }

    /// Makes the candidate the incumbent if it is cheaper, and says whether it was.
    pub fn offer(&self, candidate: Candidate) -> bool {
        let mut incumbent = locked(&self.incumbent);
        let is_better = is_cheaper(candidate.cost, incumbent.cost);
        if is_better {
            *incumbent = Arc::new(candidate);
        }
        is_better
    }

    /// Goes back to an earlier incumbent, after a later one has failed the check.
    pub fn retract(&self, sound: Arc<Candidate>) {
        *locked(&self.incumbent) = sound;
    }

    pub fn bound(&self) -> Bound {
        *locked(&self.bound)
    }

    /// Takes note that no design at all, the incumbent included, costs less than `value`.
    pub fn raise_bound(&self, value: f64, proof: Proof) {
        let mut bound = locked(&self.bound);
        if value > bound.value {
            *bound = Bound { value, proof };
        }
    }

    /// From the incumbent down to the bound, as a share of its cost.
    pub fn gap(&self) -> f64 {
        (1.0 - self.bound().value / self.cost()).max(0.0)
    }

    pub fn pool(&self) -> MutexGuard<'_, Pool> {
        locked(&self.pool)
    }

    pub fn dual_prices(&self) -> MutexGuard<'_, Option<Arc<LinkMap<f64>>>> {
        locked(&self.dual_prices)
    }
}
