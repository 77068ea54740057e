//! What the duals say: which columns pay, and what no design can cost less than.

use super::Linear;
use super::routes::Routes;
use crate::problem::LinkId;
use crate::solver::effort::Effort;
use crate::solver::lp::LEAST_GAIN;
use crate::solver::tolerance::SUMMATION;

impl Linear {
    /// Adds the paths and levels that pay, updates the bound, and returns the number added. `None` if stopped.
    pub(super) fn price(&mut self, effort: &mut Effort) -> Option<usize> {
        let is_open = |link: LinkId| self.domain.highest(link).capacity > 0.0;
        let priced = self.routes.price(&mut self.lp, is_open, effort)?;
        let mut bound = priced.total_distance / self.routes.scale;
        // The sum of the terms' sizes, which limits the rounding error in the bound.
        let mut magnitude = bound;
        let mut binding = self.links.map(|_| Vec::new());
        for (number, cut) in self.cuts.iter().enumerate() {
            let dual = self.lp.dual(self.first_cut + number);
            if dual > 0.0 {
                bound += dual;
                magnitude += 1e4 * dual;
                for term in &cut.terms {
                    binding[term.link].push((dual, cut, term));
                }
            }
        }
        let mut paying = Vec::new();
        for link in self.problem.links() {
            let per_unit =
                |price: &dyn Fn(usize) -> f64| self.routes.rows_of(link).map(price).sum::<f64>() / self.routes.scale;
            let dual = per_unit(&|row| self.lp.dual(row));
            let length = per_unit(&|row| Routes::length(&self.lp, row));
            let routing_cost = self.problem.network[link].routing_cost / self.cost_scale;
            let mut excess = std::mem::take(&mut self.links[link].excess);
            let is_loaded = dual >= routing_cost;
            let choices = &self.domain.choices[link];
            let set = &self.links[link].set;
            let mut to_beat = self.lp.set_dual(*set) - LEAST_GAIN;
            let mut best = None;
            excess.clear();
            for choice in self.domain.range(link) {
                let level = choices.levels[choice];
                let is_tail = choice >= choices.tail;
                let in_cuts: f64 = binding[link]
                    .iter()
                    .map(|(dual, cut, term)| dual * cut.coefficient(term, level.capacity, is_tail))
                    .sum();
                excess.push(level.cost / self.cost_scale - (length - routing_cost).max(0.0) * level.capacity - in_cuts);
                let net = self.level_cost(link, level, is_loaded)
                    - if is_loaded { dual * level.capacity } else { 0.0 }
                    - in_cuts;
                if net < to_beat {
                    to_beat = net;
                    best = Some(choice);
                }
            }
            effort.spend(40 + excess.len() * (5 + 4 * binding[link].len()));
            let least = excess.iter().copied().fold(f64::INFINITY, f64::min);
            for excess in &mut excess {
                *excess = (*excess - least) * self.cost_scale;
            }
            bound += least;
            magnitude += least.abs();
            self.links[link].excess = excess;
            paying.extend(best.map(|choice| (link, choice, is_loaded || routing_cost == 0.0)));
        }
        self.latest_bound =
            if bound == f64::INFINITY { bound } else { (bound - SUMMATION * magnitude) * self.cost_scale };
        self.bound = self.bound.max(self.latest_bound);
        Some(
            priced.new_paths
                + paying
                    .into_iter()
                    .filter(|&(link, choice, is_loaded)| self.add_level(link, choice, is_loaded))
                    .count(),
        )
    }
}
