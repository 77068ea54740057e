//! The best answer so far and its bound. Whoever drives a search owns them, and hands them to each step.

use std::sync::Arc;

use super::precision::Precision;
use super::step::Bound;
use super::tolerance::{is_cheaper, is_within};
use crate::design::{Change, Checked, Design, Rollout};
use crate::problem::Problem;

#[derive(Default)]
pub(crate) struct Incumbent {
    /// Of a rollout: its last year's design, with the cost of all years.
    best: Option<Checked>,
    /// Where the question is about years or a budget.
    rollout: Option<Arc<Rollout>>,
    bound: Option<Bound>,
    /// Under metrics: the best design known for the same traffic with free routing.
    pub freely_routed: Option<Checked>,
}

impl Incumbent {
    pub fn best(&self) -> Option<&Checked> {
        self.best.as_ref()
    }

    pub fn has_design(&self) -> bool {
        self.best.is_some()
    }

    pub fn design(&self) -> Option<&Design> {
        self.best().map(|best| &*best.design)
    }

    pub fn rollout(&self) -> Option<&Arc<Rollout>> {
        self.rollout.as_ref()
    }

    /// Infinite until there is a design.
    pub fn value(&self) -> f64 {
        self.best().map_or(f64::INFINITY, |best| best.value)
    }

    /// Takes a design as the best, and returns the change that leads to it from the one before.
    pub fn adopt(&mut self, problem: &Problem, checked: Checked) -> Change {
        let change = match self.design() {
            Some(before) => Change::between(before, &checked.design),
            None => Change::between(&Design::empty(problem), &checked.design),
        };
        self.set_best(checked);
        change
    }

    pub fn adopt_rollout(&mut self, rollout: Rollout) {
        self.set_best(Checked::at_cost(rollout.last().design.clone(), rollout.cost()));
        self.rollout = Some(Arc::new(rollout));
    }

    fn set_best(&mut self, best: Checked) {
        debug_assert!(is_within(self.least_value(), best.value), "{} is under {:?}", best.value, self.bound);
        self.best = Some(best);
    }

    /// `None` until something is proven. It is never above the value, not even by rounding.
    pub fn bound(&self) -> Option<Bound> {
        self.bound.map(|bound| Bound { value: bound.value.min(self.value()), ..bound })
    }

    /// No cost or peak is negative, even with nothing proven.
    fn least_value(&self) -> f64 {
        self.bound.map_or(0.0, |bound| bound.value)
    }

    /// Of equal bounds, the first keeps the credit.
    pub fn raise_bound(&mut self, bound: Bound) {
        if bound.value > self.least_value() {
            self.restate_bound(bound);
        }
    }

    /// For a bound that is put together from those of other searches, whose proof may change while its value stays.
    pub fn restate_bound(&mut self, bound: Bound) {
        // A bound above a checked design is a fault. It fails a test, and is never shown as a proof.
        let is_sound = is_within(bound.value, self.value());
        debug_assert!(is_sound, "{bound:?} is above a design of {}", self.value());
        if is_sound && bound.value >= self.least_value() {
            self.bound = Some(bound);
        }
    }

    pub fn is_proven(&self) -> bool {
        self.has_design() && Precision::proves(self.least_value(), self.value())
    }

    /// What the same traffic costs with free routing, as far as that says something of the best design.
    pub fn free_cost(&self) -> Option<f64> {
        let free = self.freely_routed.as_ref()?.value;
        // A free design that is no cheaper may only show that its search was short.
        let is_telling = free < self.value() || !is_cheaper(self.least_value(), self.value());
        is_telling.then_some(free.min(self.value()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::Proof;

    fn at_cost(cost: f64) -> Incumbent {
        let problem = crate::testing::bundled("nordic");
        let mut incumbent = Incumbent::default();
        incumbent.adopt(&problem, Checked::at_cost(Arc::new(Design::empty(&problem)), cost));
        incumbent
    }

    #[test]
    fn a_bound_only_rises_and_stops_at_the_value() {
        let mut incumbent = at_cost(100.0);
        assert_eq!(incumbent.bound(), None);
        let first = Bound { value: 90.0, proof: Proof::CutSets };
        for bound in [first, Bound { value: 80.0, ..first }, Bound { proof: Proof::Lagrangian, ..first }] {
            incumbent.raise_bound(bound);
            assert_eq!(incumbent.bound(), Some(first));
        }
        assert!(!incumbent.is_proven());
        incumbent.raise_bound(Bound { value: 100.0 + 1e-9, ..first });
        assert_eq!(incumbent.bound(), Some(Bound { value: 100.0, ..first }));
        assert!(incumbent.is_proven());
    }

    #[test]
    #[should_panic(expected = "is above a design")]
    fn a_bound_above_the_incumbent_fails_a_test() {
        at_cost(100.0).raise_bound(Bound { value: 100.1, proof: Proof::Lagrangian });
    }
}
