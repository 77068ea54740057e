//! A simplex solver for the one shape of linear program that network design needs:
//!
//! ```text
//! minimise c·x   subject to   A x ≥ b,   each set's columns add up to its total,   x ≥ 0
//! ```
//!
//! A set is a demand's paths or a link's levels. Sets take no rows (they are *generalised upper bounds*): one basic
//! column of each, its *key*, is implied by the others. The basis is then only as large as the links and cuts, and its
//! inverse is kept whole. Every row can be bought off at a high price, so there is always a solution.
//!
//! Nothing here is trusted: bounds are recomputed from the duals, and designs go through the independent check.

mod basis;
mod dual;
mod primal;
#[cfg(test)]
mod tests;

pub(super) use basis::Basis;

use super::effort::Effort;

/// The price of one unit of a row's shortfall. Callers scale their costs to be near 1.
const PENALTY: f64 = 1e5;
const PRIMAL_TOLERANCE: f64 = 1e-9;
const DUAL_TOLERANCE: f64 = 1e-9;
/// A column that gains less than this is not worth a pivot.
pub(super) const LEAST_GAIN: f64 = 1e-6;
const PIVOT_TOLERANCE: f64 = 1e-7;
const PIVOTS_BETWEEN_INVERSIONS: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column(usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Set(usize);

/// The set of the rows' slacks and shortfalls. Its total has no limit, and its key is an empty column.
const UNLIMITED: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    Optimal,
    /// The objective, with the columns at hand, is over the limit.
    OverLimit,
    /// The effort ran out. Solving again goes on from here.
    Unfinished,
    Failed,
}

struct Row {
    bound: f64,
    entries: Vec<(u32, f64)>,
    slack: usize,
    shortfall: usize,
}

pub(super) struct Lp {
    rows: Vec<Row>,
    totals: Vec<f64>,
    members: Vec<Vec<usize>>,
    // By column:
    entries: Vec<Vec<(u32, f64)>>,
    cost: Vec<f64>,
    set: Vec<usize>,
    enabled: Vec<bool>,
    value: Vec<f64>,
    /// Cost less the duals' worth of the entries. The reduced cost is this less that of the set's key.
    net: Vec<f64>,
    /// The product with the pivot row.
    dot: Vec<f64>,
    /// The columns that are not alone in their set, each with that set. Only these can enter the basis.
    candidates: Vec<(u32, u32)>,
    /// Columns of dropped rows, for new rows to use.
    spare: Vec<usize>,
    duals: Vec<f64>,
    basis: Basis,
    /// Whether `value`, `net` and `duals` need recomputing.
    is_stale: bool,
    /// Whether the dual simplex has raised some `net` to keep going.
    is_shifted: bool,
    /// Pivots since the last finished solve.
    pivots: usize,
}

impl Lp {
    pub fn new() -> Self {
        let mut lp = Self {
            rows: Vec::new(),
            totals: Vec::new(),
            members: Vec::new(),
            entries: Vec::new(),
            cost: Vec::new(),
            set: Vec::new(),
            enabled: Vec::new(),
            value: Vec::new(),
            net: Vec::new(),
            dot: Vec::new(),
            candidates: Vec::new(),
            spare: Vec::new(),
            duals: Vec::new(),
            basis: Basis::default(),
            is_stale: true,
            is_shifted: false,
            pivots: 0,
        };
        let unlimited = lp.add_set(f64::INFINITY);
        lp.add_column(unlimited, 0.0, Vec::new());
        lp
    }

    /// Adds a set. It needs a column before anything is solved, and all sets come before the first `snapshot`.
    pub fn add_set(&mut self, total: f64) -> Set {
        self.totals.push(total);
        self.members.push(Vec::new());
        self.basis.key.push(0);
        self.basis.others.push(0);
        self.is_stale = true;
        Set(self.totals.len() - 1)
    }

    /// Adds a column with entries in ascending rows.
    pub fn add_column(&mut self, Set(set): Set, cost: f64, entries: Vec<(u32, f64)>) -> Column {
        let column = self.cost.len();
        for &(row, entry) in &entries {
            self.rows[row as usize].entries.push((column as u32, entry));
        }
        match self.members[set][..] {
            [] => self.basis.key[set] = column,
            [first] => self.candidates.extend([first, column].map(|column| (column as u32, set as u32))),
            _ => self.candidates.push((column as u32, set as u32)),
        }
        self.members[set].push(column);
        self.net.push(cost - entries.iter().map(|&(row, entry)| entry * self.duals[row as usize]).sum::<f64>());
        self.entries.push(entries);
        self.cost.push(cost);
        self.set.push(set);
        self.enabled.push(true);
        self.value.push(0.0);
        self.dot.push(0.0);
        Column(column)
    }

    /// Adds the row `entries ≥ bound`, and returns its number.
    pub fn add_row(&mut self, bound: f64, entries: impl IntoIterator<Item = (Column, f64)>) -> usize {
        let row = self.rows.len();
        let mut entries: Vec<(u32, f64)> =
            entries.into_iter().map(|(Column(column), entry)| (column as u32, entry)).collect();
        let surplus = entries.iter().map(|&(column, entry)| entry * self.value[column as usize]).sum::<f64>() - bound;
        let [slack, shortfall] = [(0.0, -1.0), (PENALTY, 1.0)].map(|(cost, entry)| {
            let column = self.spare.pop().unwrap_or_else(|| self.add_column(Set(UNLIMITED), 0.0, Vec::new()).0);
            self.cost[column] = cost;
            self.net[column] = cost;
            self.value[column] = 0.0;
            self.enabled[column] = true;
            entries.push((column as u32, entry));
            column
        });
        for &(column, entry) in &entries {
            self.entries[column as usize].push((row as u32, entry));
        }
        self.rows.push(Row { bound, entries, slack, shortfall });
        self.duals.push(0.0);
        self.value[slack] = surplus;
        self.extend_basis();
        row
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn column_count(&self) -> usize {
        self.cost.len()
    }

    pub fn set_bound(&mut self, row: usize, bound: f64) {
        self.rows[row].bound = bound;
        self.is_stale = true;
    }

    pub fn bound(&self, row: usize) -> f64 {
        self.rows[row].bound
    }

    /// A column that is not enabled is held at zero. Each set needs one that is.
    pub fn enable(&mut self, Column(column): Column, enabled: bool) {
        self.enabled[column] = enabled;
    }

    pub fn value(&self, Column(column): Column) -> f64 {
        self.value[column]
    }

    /// Never negative, and so always fit for a Lagrangian bound.
    pub fn dual(&self, row: usize) -> f64 {
        if self.duals[row] > 0.0 { self.duals[row].min(2.0 * PENALTY) } else { 0.0 }
    }

    /// A new column of this set pays if its cost, less the duals' worth of its entries, is under this.
    pub fn set_dual(&self, Set(set): Set) -> f64 {
        if self.members[set].is_empty() { f64::INFINITY } else { self.net[self.basis.key[set]] }
    }

    /// The objective of the dual solution.
    pub fn objective(&self) -> f64 {
        let of_sets = (1..self.totals.len()).map(|set| self.totals[set] * self.net[self.basis.key[set]]);
        of_sets.chain(self.rows.iter().zip(&self.duals).map(|(row, dual)| row.bound * dual)).sum()
    }

    /// Whether some row has been bought off.
    pub fn has_shortfall(&self) -> bool {
        self.rows.iter().any(|row| self.value[row.shortfall] > 100.0 * PRIMAL_TOLERANCE)
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.net[column] - self.net[self.basis.key[self.set[column]]]
    }

    /// Goes on from the basis at hand: the dual simplex until it is feasible, then the primal until it is optimal.
    pub fn solve(&mut self, limit: f64, effort: &mut Effort) -> Status {
        if self.is_stale {
            self.refresh(effort);
        }
        for set in 1..self.totals.len() {
            self.replace_disabled_key(set);
        }
        effort.spend(self.totals.len());
        let status = loop {
            if self.basis.age > PIVOTS_BETWEEN_INVERSIONS.max(2 * self.rows.len()) && !self.invert(effort) {
                return Status::Unfinished;
            }
            if self.pivots > 2000 + 100 * self.rows.len() + 10 * self.totals.len() {
                break Status::Failed;
            }
            if self.pivots % 4 == 3 && effort.is_over() {
                self.pivots += 1;
                return Status::Unfinished;
            }
            self.pivots += 1;
            let has_pivoted = if let Some(leaving) = self.most_infeasible() {
                if self.pivots.is_multiple_of(8) && limit.is_finite() && self.objective() > limit {
                    break Status::OverLimit;
                }
                self.dual_pivot(leaving, effort)
            } else if self.is_shifted {
                self.refresh(effort);
                true
            } else if let Some(entering) = self.most_profitable() {
                self.primal_pivot(entering, effort)
            } else {
                break Status::Optimal;
            };
            if !has_pivoted {
                if self.basis.age == 0 {
                    break Status::Failed;
                }
                self.basis.age = usize::MAX / 2;
            }
        };
        self.pivots = 0;
        status
    }
}
