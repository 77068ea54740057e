//! One step of the dual simplex method.

use super::{DUAL_TOLERANCE, Lp, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, UNLIMITED};
use crate::solver::effort::Effort;

/// Of the most infeasible columns, this many are compared by their steepest edge.
const SHORTLIST: usize = 6;

/// A column that would enter once the duals have moved by `ratio`.
#[derive(Clone, Copy)]
struct Breakpoint {
    column: usize,
    ratio: f64,
    /// How fast its reduced cost falls.
    rate: f64,
}

impl Lp {
    pub(super) fn most_infeasible(&self) -> Option<usize> {
        let mut infeasible: Vec<(f64, usize)> = Vec::new();
        for &column in &self.basis.columns {
            let set = self.set[column];
            for column in [column, if set == UNLIMITED { column } else { self.basis.key[set] }] {
                let excess = if self.enabled[column] { -self.value[column] } else { self.value[column].abs() };
                if excess > PRIMAL_TOLERANCE && infeasible.last() != Some(&(excess, column)) {
                    infeasible.push((excess, column));
                }
            }
        }
        if infeasible.len() > SHORTLIST {
            infeasible.select_nth_unstable_by(SHORTLIST, |a, b| b.0.total_cmp(&a.0));
            infeasible.truncate(SHORTLIST);
        }
        let scored = infeasible
            .into_iter()
            .map(|(excess, column)| (excess * excess / self.steepest_edge_weight(column), column));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, column)| column)
    }

    /// Takes an infeasible column out of the basis. False if the numbers do not allow it.
    pub(super) fn dual_pivot(&mut self, leaving: usize, effort: &mut Effort) -> bool {
        let Some(position) = self.position_of(leaving) else { return false };
        let pivot_row = self.pivot_row(position, self.value[leaving].signum(), effort);
        let Some(entering) = self.ratio_test(leaving) else {
            self.is_stale = true;
            return false;
        };
        let direction = self.direction(entering.column);
        if (direction[position].abs() - entering.rate).abs() > 1e-6 * (1.0 + entering.rate) && self.basis.age > 0 {
            return false;
        }
        if self.reduced_cost(entering.column) < 0.0 && entering.ratio == 0.0 {
            self.is_shifted |= self.reduced_cost(entering.column) < -DUAL_TOLERANCE;
            self.net[entering.column] -= self.reduced_cost(entering.column);
        }
        self.move_duals(entering.ratio, &pivot_row);
        self.advance(entering.column, self.value[leaving] / direction[position], &direction);
        self.exchange(position, entering.column, &direction);
        self.replace_disabled_key(self.set[leaving]);
        true
    }

    fn breakpoint(&self, column: usize, leaving: usize) -> Option<Breakpoint> {
        let rate = self.dot[column] - self.dot[self.basis.key[self.set[column]]];
        if rate <= PIVOT_TOLERANCE || !self.enabled[column] || column == leaving {
            return None;
        }
        Some(Breakpoint { column, ratio: self.reduced_cost(column).max(0.0) / rate, rate })
    }

    /// Finds the entering column. On the way it passes every breakpoint at which a whole set can change its key
    /// without making `leaving` feasible, which saves a pivot for each.
    fn ratio_test(&mut self, leaving: usize) -> Option<Breakpoint> {
        let can_flip = |lp: &Self, column: usize| lp.set[column] != UNLIMITED && lp.basis.others[lp.set[column]] == 0;
        let reach = |point: &Breakpoint| point.ratio + DUAL_TOLERANCE / point.rate;
        // No step can go past a breakpoint whose set cannot flip.
        let mut breakpoints = Vec::with_capacity(64);
        let mut farthest = f64::INFINITY;
        let dot = &self.dot[..];
        let net = &self.net[..];
        let keys = &self.basis.key[..];
        for &(column, set) in &self.candidates {
            let column = column as usize;
            let key = keys[set as usize];
            let rate = dot[column] - dot[key];
            if (rate > PIVOT_TOLERANCE) & (net[column] - net[key] <= farthest * rate)
                && let Some(point) = self.breakpoint(column, leaving)
            {
                farthest = if can_flip(self, column) { farthest } else { farthest.min(reach(&point)) };
                breakpoints.push(point);
            }
        }
        breakpoints.retain(|point| point.ratio <= farthest);
        loop {
            // Harris's rule: of the nearly first, the one with the soundest pivot.
            let nearest = breakpoints.iter().map(reach).fold(f64::INFINITY, f64::min);
            let next =
                *breakpoints.iter().filter(|point| point.ratio <= nearest).max_by(|a, b| a.rate.total_cmp(&b.rate))?;
            let set = self.set[next.column];
            let overshoots = self.totals[set] * next.rate >= self.value[leaving].abs() - PRIMAL_TOLERANCE;
            if !can_flip(self, next.column) || overshoots || farthest.is_infinite() && breakpoints.len() == 1 {
                return Some(next);
            }
            self.flip_key(next.column, &self.direction(next.column));
            breakpoints.retain(|point| self.set[point.column] != set);
            for member in 0..self.members[set].len() {
                breakpoints.extend(
                    self.breakpoint(self.members[set][member], leaving).filter(|point| point.ratio <= farthest),
                );
            }
        }
    }
}
