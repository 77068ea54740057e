//! Putting a plan's orders off for as long as what is owned can serve, where that costs nothing.

use std::sync::Arc;

use crate::design::{Design, EarlyOrder, Order, Rollout};
use crate::problem::Problem;

/// Costs that differ by this share differ only by rounding.
pub(super) const SAME_COST: f64 = 1e-12;

/// The designs of the first years, with nothing but what is owned.
#[derive(Default)]
pub(super) struct Waiting(Vec<Arc<Design>>);

/// Whether it costs less, or the same and pays later.
pub(super) fn is_better(plan: &Rollout, than: &Rollout) -> bool {
    let earliness = |plan: &Rollout| {
        let years = plan.years.len();
        (0..years).map(|year| plan.to_pay(year) * (years - year) as f64).sum::<f64>()
    };
    plan.cost() < than.cost() * (1.0 - 1e-9)
        || plan.cost() <= than.cost() * (1.0 + SAME_COST) && earliness(plan) < earliness(than) * (1.0 - 1e-9)
}

impl Waiting {
    pub fn latest(&self) -> Option<Arc<Design>> {
        self.0.last().cloned()
    }

    /// Takes the design for the next year, unless a frozen link makes it order something.
    pub fn serve(&mut self, problem: &Problem, design: &Design) -> Option<()> {
        (!Order::of(problem, design).buys_anything()).then(|| self.0.push(Arc::new(design.clone())))
    }

    /// The plan, waiting for as many years as cost nothing. If it still orders early, it says what that saves.
    pub fn applied_to(&self, plan: Rollout) -> Rollout {
        let first_order = (0..self.0.len()).find(|&year| plan.order(year).buys_anything());
        let Some(first_order) = first_order else { return Rollout { early_order: None, ..plan } };
        let mut early_order = None;
        for years in (first_order + 1..=self.0.len()).rev() {
            match self.for_years(years, &plan) {
                Some(patient) if patient.cost() <= plan.cost() * (1.0 + SAME_COST) => {
                    return Rollout { years: patient.years, early_order, ..plan };
                }
                patient => {
                    let saving = patient.map_or(f64::INFINITY, |patient| patient.cost() - plan.cost());
                    early_order.get_or_insert(EarlyOrder { years, saving });
                }
            }
        }
        Rollout { early_order, ..plan }
    }

    fn for_years(&self, years: usize, plan: &Rollout) -> Option<Rollout> {
        let held = &self.0[years - 1].modules;
        let designs = plan.years.iter().enumerate().map(|(number, year)| {
            let design = self.0[..years].get(number).cloned().unwrap_or_else(|| {
                let modules = year.problem.network.per_link(|link| year.design.modules[link].union(&held[link]));
                Arc::new(Design::new(&year.problem, modules, year.design.routing.clone()))
            });
            (year.problem.clone(), design)
        });
        Rollout::checked(designs.collect())
    }
}
