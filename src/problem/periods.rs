//! Traffic that moves with the hour.
//!
//! A network may have tens of thousands of periods. It then holds each pair's demand once, with its value in the busiest
//! period, beside a table of all values. A search takes a few at a time, as a `SearchProblem`.

use std::sync::Arc;

use super::{DemandId, DemandMap, Name, PeriodId, PeriodMap, RoutingModel, Splitting};

#[derive(Clone, Debug)]
pub(crate) struct Periods {
    table: Arc<Table>,
    /// On all values. If they must stay whole, they are then rounded up.
    factor: f64,
    pub(super) are_whole: bool,
}

/// One period.
pub(crate) struct Matrix {
    pub name: Name,
    /// In routing units.
    pub values: DemandMap<f64>,
}

#[derive(Debug)]
struct Table {
    names: PeriodMap<Name>,
    /// In routing units.
    values: PeriodMap<DemandMap<f64>>,
    /// By their total traffic, the largest first.
    by_traffic: Vec<PeriodId>,
    /// By demand: the period of its largest value.
    peaks: DemandMap<PeriodId>,
    /// The least traffic above none.
    smallest: f64,
}

impl Periods {
    pub(super) fn new(matrices: Vec<Matrix>, units: &DemandMap<f64>, are_whole: bool) -> Self {
        let names: PeriodMap<Name> = matrices.iter().map(|matrix| matrix.name.clone()).collect();
        let values: PeriodMap<DemandMap<f64>> = matrices.into_iter().map(|matrix| matrix.values).collect();
        let mut peaks = units.map(|_| PeriodId::FIRST);
        let mut smallest = f64::INFINITY;
        let mut totals = values.map(|_| 0.0);
        for (period, own) in values.iter() {
            for (demand, &value) in own.iter().filter(|&(_, &value)| value > 0.0) {
                totals[period] += value * units[demand];
                smallest = smallest.min(value * units[demand]);
                peaks[demand] = if value > values[peaks[demand]][demand] { period } else { peaks[demand] };
            }
        }
        let mut by_traffic: Vec<PeriodId> = names.ids().collect();
        by_traffic.sort_by(|&a, &b| f64::total_cmp(&totals[b], &totals[a]));
        Self { table: Arc::new(Table { names, values, by_traffic, peaks, smallest }), factor: 1.0, are_whole }
    }

    /// In the order of their file.
    pub fn names(&self) -> &PeriodMap<Name> {
        &self.table.names
    }

    pub fn busiest_first(&self) -> &[PeriodId] {
        &self.table.by_traffic
    }

    pub fn busiest(&self) -> PeriodId {
        self.table.by_traffic[0]
    }

    pub fn peak_of(&self, demand: DemandId) -> PeriodId {
        self.table.peaks[demand]
    }

    /// In routing units.
    #[inline]
    pub fn value(&self, period: PeriodId, demand: DemandId) -> f64 {
        let value = self.unrounded(period, demand);
        // 1.3 × 10 is a hair over 13.
        if self.are_whole { (value * (1.0 - 1e-13)).ceil() } else { value }
    }

    pub(super) fn unrounded(&self, period: PeriodId, demand: DemandId) -> f64 {
        self.table.values[period][demand] * self.factor
    }

    /// As they are scaled, before any rounding.
    pub fn matrices(&self) -> impl Iterator<Item = Matrix> {
        let scaled = |values: &DemandMap<f64>| values.map(|value| value * self.factor);
        self.names()
            .iter()
            .map(move |(period, name)| Matrix { name: name.clone(), values: scaled(&self.table.values[period]) })
    }

    pub(super) fn smallest(&self) -> f64 {
        self.table.smallest * self.factor
    }

    pub(super) fn scaled(&self, factor: f64, routing: RoutingModel) -> Self {
        Self {
            table: self.table.clone(),
            factor: self.factor * factor,
            are_whole: routing.splitting() == Splitting::WholeUnits,
        }
    }
}
