//! The basis and its inverse: the linear algebra under both simplex methods.

use super::{Lp, PIVOT_TOLERANCE, UNLIMITED};
use crate::solver::effort::Effort;

/// Entries of the inverse below this are rounding errors.
const NOISE: f64 = 1e-13;

#[derive(Clone, Default)]
pub(in crate::solver) struct Basis {
    /// By position: the basic columns that are not keys. Each stands for its difference from its set's key.
    pub(super) columns: Vec<usize>,
    /// By set.
    pub(super) key: Vec<usize>,
    /// By set: how many of `columns` belong to it.
    pub(super) others: Vec<u32>,
    /// By row, then position.
    inverse: Vec<Vec<f64>>,
    /// Pivots since the inverse was computed afresh.
    pub(super) age: usize,
}

impl Basis {
    pub fn rows(&self) -> usize {
        self.columns.len()
    }

    /// The same basis in little memory. Restoring it costs an inversion.
    pub fn shrink(&mut self) {
        self.inverse = Vec::new();
        self.age = usize::MAX / 2;
    }
}

fn add_multiple(sum: &mut [f64], factor: f64, addend: &[f64]) {
    sum.iter_mut().zip(addend).for_each(|(sum, addend)| *sum += factor * addend);
}

impl Lp {
    pub fn snapshot(&self) -> Basis {
        self.basis.clone()
    }

    /// Returns to a snapshot, and drops the rows that were added since.
    pub fn restore(&mut self, mut basis: Basis) {
        basis.inverse.resize_with(basis.columns.len(), || vec![0.0; basis.columns.len()]);
        for row in self.rows.split_off(basis.rows()) {
            for &(column, _) in &row.entries {
                _ = self.entries[column as usize].pop();
            }
            self.retire(row.slack, row.shortfall);
        }
        self.duals.truncate(basis.rows());
        self.basis = basis;
        self.is_stale = true;
        self.pivots = 0;
    }

    fn retire(&mut self, slack: usize, shortfall: usize) {
        self.enabled[slack] = false;
        self.enabled[shortfall] = false;
        self.spare.extend([slack, shortfall]);
    }

    /// Drops the rows from `first` on that do not bind, and says which of them stay. Snapshots become void.
    pub fn drop_loose_rows(&mut self, first: usize) -> Vec<bool> {
        let mut stays = vec![true; self.rows.len()];
        let mut position_stays = stays.clone();
        for (position, &column) in self.basis.columns.iter().enumerate() {
            if let [(row, _)] = self.entries[column][..]
                && row as usize >= first
                && self.rows[row as usize].slack == column
            {
                stays[row as usize] = false;
                position_stays[position] = false;
                self.basis.others[UNLIMITED] -= 1;
            }
        }
        fn keep<T>(values: &mut Vec<T>, stays: &[bool]) {
            let mut stays = stays.iter();
            values.retain(|_| stays.next() == Some(&true));
        }
        for row in (first..stays.len()).filter(|&row| !stays[row]) {
            self.retire(self.rows[row].slack, self.rows[row].shortfall);
        }
        keep(&mut self.rows, &stays);
        keep(&mut self.duals, &stays);
        keep(&mut self.basis.columns, &position_stays);
        keep(&mut self.basis.inverse, &stays);
        for by_position in &mut self.basis.inverse {
            keep(by_position, &position_stays);
        }
        for entries in &mut self.entries {
            entries.truncate(entries.partition_point(|&(row, _)| (row as usize) < first));
        }
        for (number, row) in self.rows.iter().enumerate().skip(first) {
            for &(column, entry) in &row.entries {
                self.entries[column as usize].push((number as u32, entry));
            }
        }
        stays.split_off(first)
    }

    /// Makes the slack of the newest row basic.
    pub(super) fn extend_basis(&mut self) {
        let row = self.rows.len() - 1;
        let entry = |column: usize| {
            self.entries[column].last().filter(|last| last.0 as usize == row).map_or(0.0, |last| last.1)
        };
        let differences =
            self.basis.columns.iter().map(|&column| entry(column) - entry(self.basis.key[self.set[column]]));
        let differences: Vec<(usize, f64)> = differences.enumerate().filter(|&(_, entry)| entry != 0.0).collect();
        for by_position in &mut self.basis.inverse {
            by_position.push(differences.iter().map(|&(position, entry)| entry * by_position[position]).sum());
        }
        let mut own = vec![0.0; row + 1];
        own[row] = -1.0;
        self.basis.inverse.push(own);
        self.basis.columns.push(self.rows[row].slack);
        self.basis.others[UNLIMITED] += 1;
    }

    /// By position: how fast the basic columns fall as this column rises at the expense of its key.
    pub(super) fn direction(&self, column: usize) -> Vec<f64> {
        let mut direction = vec![0.0; self.rows.len()];
        for (column, sign) in [(column, 1.0), (self.basis.key[self.set[column]], -1.0)] {
            for &(row, entry) in &self.entries[column] {
                add_multiple(&mut direction, sign * entry, &self.basis.inverse[row as usize]);
            }
        }
        direction
    }

    /// Raises a column by `step`, and moves the basic columns to match.
    pub(super) fn advance(&mut self, column: usize, step: f64, direction: &[f64]) {
        let moves = self.basis.columns.iter().zip(direction).map(|(&basic, &rate)| (basic, -step * rate));
        for (column, change) in moves.chain([(column, step)]).filter(|&(_, change)| change != 0.0) {
            self.value[column] += change;
            self.value[self.basis.key[self.set[column]]] -= change;
        }
    }

    /// Gives the whole total of a set to `column`. The set's key must be its only basic column.
    pub(super) fn flip_key(&mut self, column: usize, direction: &[f64]) {
        let set = self.set[column];
        self.advance(column, self.totals[set], direction);
        self.value[self.basis.key[set]] = 0.0;
        self.basis.key[set] = column;
    }

    pub(super) fn replace_disabled_key(&mut self, set: usize) {
        if !self.enabled[self.basis.key[set]] && self.basis.others[set] == 0 {
            let enabled = self.members[set].iter().copied().filter(|&column| self.enabled[column]);
            if let Some(cheapest) = enabled.min_by(|&a, &b| self.net[a].total_cmp(&self.net[b])) {
                self.flip_key(cheapest, &self.direction(cheapest));
            }
        }
    }

    /// The positions whose rows of the inverse add up to that of a basic column, but for the sign.
    pub(super) fn positions_behind(&self, column: usize) -> smallvec::SmallVec<[usize; 4]> {
        let set = self.set[column];
        let columns = &self.basis.columns;
        if self.basis.key[set] != column {
            return columns.iter().position(|&other| other == column).into_iter().collect();
        }
        (0..columns.len())
            .filter(|&position| self.set[columns[position]] == set)
            .take(self.basis.others[set] as usize)
            .collect()
    }

    /// The squared length of a basic column's row of the inverse.
    pub(super) fn steepest_edge_weight(&self, column: usize) -> f64 {
        let rows = self.basis.inverse.iter();
        match self.positions_behind(column)[..] {
            [position] => rows.map(|by_position| by_position[position].powi(2)).sum(),
            ref positions => rows
                .map(|by_position| positions.iter().map(|&position| by_position[position]).sum::<f64>().powi(2))
                .sum(),
        }
    }

    /// The position of a basic column. A key first trades places with another basic column of its set.
    pub(super) fn position_of(&mut self, column: usize) -> Option<usize> {
        let set = self.set[column];
        let positions = self.positions_behind(column);
        let &position = positions.first()?;
        if self.basis.key[set] == column {
            for by_position in &mut self.basis.inverse {
                by_position[position] = -positions.iter().map(|&position| by_position[position]).sum::<f64>();
            }
            std::mem::swap(&mut self.basis.key[set], &mut self.basis.columns[position]);
        }
        Some(position)
    }

    /// Returns `sign` times the position's row of the inverse, and fills `dot` with its product with every column.
    pub(super) fn pivot_row(&mut self, position: usize, sign: f64, effort: &mut Effort) -> Vec<(usize, f64)> {
        let factors = self.basis.inverse.iter().map(|by_position| sign * by_position[position]).enumerate();
        let factors: Vec<(usize, f64)> = factors.filter(|&(_, factor)| factor.abs() > NOISE).collect();
        self.dot.fill(0.0);
        for &(row, factor) in &factors {
            for &(column, entry) in &self.rows[row].entries {
                self.dot[column as usize] += factor * entry;
            }
            effort.spend(self.rows[row].entries.len() + self.rows.len() / 4);
        }
        effort.spend(2 * self.dot.len() + 25 * self.rows.len());
        factors
    }

    /// Moves the duals by `step` along the last pivot row.
    pub(super) fn move_duals(&mut self, step: f64, pivot_row: &[(usize, f64)]) {
        for &(row, factor) in pivot_row {
            self.duals[row] += step * factor;
        }
        add_multiple(&mut self.net, -step, &self.dot);
    }

    /// Puts `entering` in the position's place.
    pub(super) fn exchange(&mut self, position: usize, entering: usize, direction: &[f64]) {
        for by_position in &mut self.basis.inverse {
            let factor = std::mem::take(&mut by_position[position]);
            if factor.abs() > NOISE {
                add_multiple(by_position, -factor / direction[position], direction);
                by_position[position] = factor / direction[position];
            }
        }
        let leaving = std::mem::replace(&mut self.basis.columns[position], entering);
        self.value[leaving] = 0.0;
        self.basis.others[self.set[leaving]] -= 1;
        self.basis.others[self.set[entering]] += 1;
        self.basis.age += 1;
    }

    /// Computes the inverse afresh, by bringing the basic columns one by one into a basis of slacks. A column that
    /// has become dependent stays out. False if the search was stopped; the basis is then as it was.
    pub(super) fn invert(&mut self, effort: &mut Effort) -> bool {
        let size = self.rows.len();
        let old = self.basis.clone();
        let mut wanted = vec![false; self.cost.len()];
        for &column in &old.columns {
            wanted[column] = true;
        }
        self.basis.columns = self.rows.iter().map(|row| row.slack).collect();
        self.basis.others.fill(0);
        self.basis.others[UNLIMITED] = size as u32;
        for (row, by_position) in self.basis.inverse.iter_mut().enumerate() {
            by_position.fill(0.0);
            by_position[row] = -1.0;
        }
        let is_slack = |column: usize| self.set[column] == UNLIMITED && self.cost[column] == 0.0;
        let mut entering: Vec<usize> = old.columns.iter().copied().filter(|&column| !is_slack(column)).collect();
        entering.sort_by_key(|&column| self.entries[column].len());
        for column in entering {
            if effort.is_stopped() {
                self.basis = old;
                self.is_stale = true;
                return false;
            }
            let direction = self.direction(column);
            let free = (0..size).filter(|&position| !wanted[self.basis.columns[position]]);
            let best = free.max_by(|&a, &b| direction[a].abs().total_cmp(&direction[b].abs()));
            if let Some(position) = best.filter(|&position| direction[position].abs() > PIVOT_TOLERANCE / 100.0) {
                self.exchange(position, column, &direction);
            }
            effort.spend(10 * size + size * size / 40);
        }
        self.basis.age = 0;
        self.refresh(effort);
        for set in 1..self.totals.len() {
            self.replace_disabled_key(set);
        }
        true
    }

    /// Computes values, duals and net costs from the basis.
    pub(super) fn refresh(&mut self, effort: &mut Effort) {
        let Basis { columns, key, inverse, .. } = &self.basis;
        self.value.fill(0.0);
        let mut lacking: Vec<f64> = self.rows.iter().map(|row| row.bound).collect();
        for (&key, &total) in key.iter().zip(&self.totals).skip(1) {
            self.value[key] = total;
            for &(row, entry) in &self.entries[key] {
                lacking[row as usize] -= total * entry;
            }
        }
        let mut values = vec![0.0; columns.len()];
        inverse.iter().zip(lacking).for_each(|(by_position, lack)| add_multiple(&mut values, lack, by_position));
        for (&column, value) in columns.iter().zip(values) {
            self.value[column] = value;
            self.value[key[self.set[column]]] -= value;
        }
        let costs = columns.iter().map(|&column| self.cost[column] - self.cost[key[self.set[column]]]).enumerate();
        let costs: Vec<(usize, f64)> = costs.filter(|&(_, cost)| cost != 0.0).collect();
        self.net.clone_from(&self.cost);
        for ((dual, by_position), row) in self.duals.iter_mut().zip(inverse).zip(&self.rows) {
            *dual = costs.iter().map(|&(position, cost)| cost * by_position[position]).sum();
            for &(column, entry) in &row.entries {
                self.net[column as usize] -= *dual * entry;
            }
            effort.spend(columns.len() + 2 * row.entries.len());
        }
        self.is_stale = false;
        self.is_shifted = false;
    }
}
