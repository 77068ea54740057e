//! What all methods and threads know together: the incumbent, the bound, the cuts and the levels still allowed.

use std::sync::{Arc, Mutex, MutexGuard};

use super::candidate::Candidate;
use crate::problem::SearchProblem;
use crate::solver::effort::locked;
use crate::solver::precision::Precision;
use crate::solver::relaxation::{Domain, Lagrangian, Pool, Ranges};
use crate::solver::sizes::SizeLimits;
use crate::solver::step::{Bound, Proof};
use crate::solver::tolerance::is_cheaper;

pub(super) struct Shared {
    /// The problem as it is searched, which may be a reduction of the user's.
    pub problem: SearchProblem,
    pub precision: Precision,
    pub limits: SizeLimits,
    pub pool: Pool,
    incumbent: Mutex<Arc<Candidate>>,
    bound: Mutex<Bound>,
    /// The levels that a cheaper design could have, and the least that a design with any other costs.
    allowed: Mutex<(Domain, f64)>,
    /// The Lagrangian's latest root, from which heuristics start.
    lagrangian: Mutex<Option<Arc<Lagrangian>>>,
}

impl Shared {
    pub fn new(problem: &SearchProblem, incumbent: Candidate, bound: Bound, limits: SizeLimits) -> Self {
        Self {
            limits,
            problem: problem.clone(),
            precision: Precision::of(problem),
            incumbent: Mutex::new(Arc::new(incumbent)),
            bound: Mutex::new(bound),
            pool: Pool::new(problem),
            allowed: Mutex::new((Domain::whole(problem), f64::INFINITY)),
            lagrangian: Mutex::default(),
        }
    }

    pub fn incumbent(&self) -> Arc<Candidate> {
        locked(&self.incumbent).clone()
    }

    pub fn cost(&self) -> f64 {
        locked(&self.incumbent).cost
    }

    /// The share of the links that the incumbent uses.
    pub fn open_share(&self) -> f64 {
        let levels = &locked(&self.incumbent).levels;
        levels.values().filter(|level| level.capacity > 0.0).count() as f64 / levels.len() as f64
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

    /// The levels that a cheaper design could have, and the least that a design with any other costs.
    pub fn allowed(&self) -> (Domain, f64) {
        let cost = self.cost();
        let (domain, ruled_out) = &mut *locked(&self.allowed);
        for (link, choices) in domain.choices.iter() {
            let (lowest, highest) = domain.ranges[link].clone().into_inner();
            if let Some(dear) =
                (lowest + 1..=highest.min(choices.tail)).find(|&choice| choices.levels[choice].cost > cost)
            {
                domain.ranges[link] = lowest..=dear - 1;
                *ruled_out = ruled_out.min(choices.levels[dear].cost);
            }
        }
        (domain.clone(), *ruled_out)
    }

    /// Takes note that no design outside these ranges costs less than `bound`.
    pub fn rule_out(&self, ranges: &Ranges, bound: f64) {
        let (domain, ruled_out) = &mut *locked(&self.allowed);
        *ruled_out = ruled_out.min(bound);
        for (link, range) in ranges.iter() {
            domain.ranges[link] = domain.overlap(link, range).unwrap_or(range.clone());
        }
    }

    pub fn lagrangian(&self) -> MutexGuard<'_, Option<Arc<Lagrangian>>> {
        locked(&self.lagrangian)
    }
}
