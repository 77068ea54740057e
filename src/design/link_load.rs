//! A link's load in the period and the state that load it most.

use crate::problem::{LinkMap, PeriodId, Problem, Scenario};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct WorstCase {
    pub load: f64,
    pub period: PeriodId,
    pub failed: Option<Scenario>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LinkLoad {
    /// Along the link and against it, while nothing has failed.
    pub working: [f64; 2],
    /// By capacity row, reserved backups included.
    pub worst: [WorstCase; 2],
}

pub(crate) type LinkLoads = LinkMap<LinkLoad>;

impl LinkLoad {
    pub(super) fn normal(problem: &Problem, period: PeriodId, traffic: [f64; 2]) -> Self {
        Self { working: traffic, worst: problem.on_rows(traffic).map(|load| WorstCase { load, period, failed: None }) }
    }

    pub(super) fn note_failure(&mut self, problem: &Problem, period: PeriodId, failed: Scenario, traffic: [f64; 2]) {
        for (worst, load) in self.worst.iter_mut().zip(problem.on_rows(traffic)) {
            if load > worst.load {
                *worst = WorstCase { load, period, failed: Some(failed) };
            }
        }
    }

    /// Of periods that load it alike, the earlier one stays named.
    pub(super) fn note_period(&mut self, problem: &Problem, other: &Self) {
        if problem.load_of(other.working) > problem.load_of(self.working) {
            self.working = other.working;
        }
        for (worst, other) in self.worst.iter_mut().zip(other.worst) {
            if other.load > worst.load + 2.0 * problem.tolerance {
                *worst = other;
            }
            worst.load = worst.load.max(other.load);
        }
    }

    pub fn on_rows(&self) -> [f64; 2] {
        self.worst.map(|worst| worst.load)
    }

    #[cfg(feature = "cli")]
    pub fn largest(&self) -> WorstCase {
        self.worst[self.fuller_row([1.0; 2])]
    }

    pub fn fuller_row(&self, [first, second]: [f64; 2]) -> usize {
        let [along, against] = self.on_rows();
        usize::from(if first == second { against > along } else { against / second > along / first })
    }
}
