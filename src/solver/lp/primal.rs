//! One step of the primal simplex method.

use super::{LEAST_GAIN, Lp, PIVOT_TOLERANCE, PRIMAL_TOLERANCE, UNLIMITED};
use crate::solver::effort::Effort;

impl Lp {
    pub(super) fn most_profitable(&self) -> Option<usize> {
        let mut best = None;
        let mut lowest = -LEAST_GAIN / 2.0;
        for &(column, set) in &self.candidates {
            let column = column as usize;
            let key = self.basis.key[set as usize];
            if self.net[column] - self.net[key] < lowest && self.enabled[column] {
                best = Some(column);
                lowest = self.net[column] - self.net[key];
            }
        }
        best
    }

    /// Brings a column into the basis. False if the numbers do not allow it.
    pub(super) fn primal_pivot(&mut self, entering: usize, effort: &mut Effort) -> bool {
        let mut direction = self.direction(entering);
        effort.spend(self.candidates.len() / 2 + 10 * self.rows.len());
        let is_basic = self.basis.columns.contains(&entering);
        let Some(leaving) = self.first_to_block(entering, &direction).filter(|_| !is_basic) else { return false };
        let was_key = self.basis.key[self.set[leaving]] == leaving;
        let Some(position) = self.position_of(leaving) else {
            self.flip_key(entering, &direction);
            return true;
        };
        if was_key {
            direction = self.direction(entering);
        }
        let pivot_row = self.pivot_row(position, 1.0, effort);
        self.move_duals(self.reduced_cost(entering) / direction[position], &pivot_row);
        self.advance(entering, self.value[leaving] / direction[position], &direction);
        self.exchange(position, entering, &direction);
        self.replace_disabled_key(self.set[leaving]);
        true
    }

    /// The basic column that first reaches zero as `entering` rises, by Harris's rule.
    fn first_to_block(&mut self, entering: usize, direction: &[f64]) -> Option<usize> {
        // `dot` is free here, and gathers how fast each key falls.
        let moving = self.basis.columns.iter().copied().zip(direction.iter().copied()).filter(|&(_, rate)| rate != 0.0);
        let mut falling: Vec<(usize, f64)> = moving.collect();
        let keys = falling.iter().copied().chain([(entering, -1.0)]).map(|(column, rate)| (self.set[column], -rate));
        let keys: Vec<_> =
            keys.filter(|&(set, _)| set != UNLIMITED).map(|(set, rate)| (self.basis.key[set], rate)).collect();
        for &(key, _) in &keys {
            self.dot[key] = 0.0;
        }
        for &(key, rate) in &keys {
            self.dot[key] += rate;
        }
        falling.extend(keys.iter().map(|&(key, _)| (key, self.dot[key])));
        falling.retain(|&(column, rate)| rate > PIVOT_TOLERANCE || !self.enabled[column] && rate < -PIVOT_TOLERANCE);
        let ratio = |&(column, rate): &(usize, f64), leeway: f64| (self.value[column].max(0.0) + leeway) / rate.abs();
        let nearest =
            falling.iter().map(|blocker| ratio(blocker, PRIMAL_TOLERANCE / 2.0)).fold(f64::INFINITY, f64::min);
        let near = falling.iter().filter(|blocker| ratio(blocker, 0.0) <= nearest);
        near.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).map(|&(column, _)| column)
    }
}
