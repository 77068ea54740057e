//! A network's periods, and the problem of a few of them.

use std::sync::Arc;

use super::{Demand, DemandId, DemandMap, Id, Matrix, Name, Network, PeriodId, PeriodMap, Periods, Problem};

/// A period that adds less than this share to the nodes' peaks is unlikely to decide a design.
const LEAST_GAIN: f64 = 0.003;

impl Network {
    /// Gives its demands their values in each period. With one, it is a plain network.
    pub(crate) fn set_periods(&mut self, matrices: Vec<Matrix>) {
        self.take_periods(matrices, false);
    }

    /// Changes the values of every period alike, to go with a change to the demands.
    pub(crate) fn change_periods(&mut self, are_whole: bool, change: impl Fn(&mut DemandMap<f64>)) {
        if let Some(periods) = self.periods.take() {
            let mut matrices: Vec<Matrix> = periods.matrices().collect();
            for matrix in &mut matrices {
                change(&mut matrix.values);
            }
            self.take_periods(matrices, are_whole || periods.are_whole);
        }
    }

    fn take_periods(&mut self, matrices: Vec<Matrix>, are_whole: bool) {
        self.periods =
            (!matrices.is_empty()).then(|| Periods::new(matrices, &self.demands.map(|demand| demand.unit), are_whole));
        let Some(periods) = &self.periods else { return };
        for id in self.demands.ids() {
            let exact = periods.unrounded(periods.busiest(), id);
            self.demands[id].value = periods.value(periods.busiest(), id);
            self.demands[id].unrounded = are_whole.then_some(exact);
        }
        self.periods.take_if(|periods| periods.names().len() == 1);
    }

    /// The demand's largest value in any period.
    pub(crate) fn peak_value(&self, demand: DemandId) -> f64 {
        self.periods.as_ref().map_or(self[demand].value, |periods| periods.value(periods.peak_of(demand), demand))
    }

    /// All traffic of one of its periods.
    pub(crate) fn traffic_in(&self, periods: &Periods, period: PeriodId) -> f64 {
        self.demands.iter().fold(0.0, |sum, (id, demand)| sum + periods.value(period, id) * demand.unit)
    }

    /// The given periods and up to `most` in all. Each further one adds most to the peaks that leave and enter the nodes.
    pub(crate) fn with_peaks_at_nodes(&self, periods: &Periods, given: &[PeriodId], most: usize) -> Vec<PeriodId> {
        let at_nodes = |period: PeriodId| {
            let mut sums = self.per_node(|_| [0.0; 2]);
            for (id, demand) in self.demands.iter() {
                sums[demand.source][0] += periods.value(period, id) * demand.unit;
                sums[demand.target][1] += periods.value(period, id) * demand.unit;
            }
            sums.values().flatten().copied().collect::<Vec<f64>>()
        };
        let sums: PeriodMap<_> = periods.names().ids().map(at_nodes).collect();
        let mut chosen = given.to_vec();
        while chosen.len() < most {
            let peak = |place: usize| chosen.iter().fold(0.0, |peak, &period| f64::max(peak, sums[period][place]));
            let peaks: Vec<f64> = (0..2 * self.node_count()).map(peak).collect();
            let gains = sums.iter().map(|(period, own)| {
                (own.iter().zip(&peaks).fold(0.0, |gain, (own, peak)| gain + (own - peak).max(0.0)), period)
            });
            let best = gains.max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, period)) = best.filter(|&(gain, _)| gain > LEAST_GAIN * peaks.iter().sum::<f64>()) else {
                break;
            };
            chosen.push(period);
        }
        chosen
    }

    /// A demand whose value is not whole in some period, with that.
    pub(super) fn fraction_in_a_period(&self) -> Option<(DemandId, &Name, f64)> {
        let periods = self.periods.as_ref()?;
        let mut all = periods.names().iter().flat_map(|(period, name)| {
            self.demands.ids().map(move |demand| (demand, name, periods.value(period, demand)))
        });
        all.find(|(.., value)| value.fract() != 0.0)
    }
}

impl Problem {
    /// Those of the network's table, the busiest first. With no table, those that its demands are in.
    pub(crate) fn all_periods(&self) -> Vec<PeriodId> {
        match &self.network.periods {
            Some(periods) => periods.busiest_first().to_vec(),
            None => self.capacity_rows.periods().collect(),
        }
    }

    /// The demand's traffic in one of those.
    #[inline]
    pub(crate) fn traffic_in(&self, demand: DemandId, period: PeriodId) -> f64 {
        match &self.network.periods {
            Some(periods) => periods.value(period, demand) * self.network[demand].unit,
            None if self.period_of(demand) == period => self.traffic(demand),
            None => 0.0,
        }
    }

    /// That of all demands.
    pub(crate) fn total_traffic_in(&self, period: PeriodId) -> f64 {
        match &self.network.periods {
            Some(periods) => self.network.traffic_in(periods, period),
            None => self.total_traffic(),
        }
    }

    #[inline]
    pub(crate) fn period_of(&self, demand: DemandId) -> PeriodId {
        self.network[demand].period
    }

    /// As a plain problem, with the traffic of one of its `periods`. Its demands keep their ids.
    pub(crate) fn in_period(&self, periods: &Periods, period: PeriodId) -> Self {
        self.with_demands_of(periods, &[period])
    }

    /// With no table, and all demands of one chosen period after those of another. The periods are numbered anew.
    pub(super) fn with_demands_of(&self, periods: &Periods, chosen: &[PeriodId]) -> Self {
        let demands = chosen.iter().enumerate().flat_map(|(place, &period)| {
            self.network.demands.iter().map(move |(id, demand)| Demand {
                value: periods.value(period, id),
                unrounded: None,
                period: PeriodId::at(place),
                ..demand.clone()
            })
        });
        self.with_demands(demands.collect())
    }

    /// A plain problem whose demands have other values, and all else as it is. It is only fit for following paths.
    pub(crate) fn with_values(&self, value: impl Fn(DemandId) -> f64) -> Self {
        let demands = self.network.demands.iter().map(|(id, demand)| Demand { value: value(id), ..demand.clone() });
        Self { network: Arc::new(self.network.with_demands(demands.collect())), ..self.clone() }
    }
}
