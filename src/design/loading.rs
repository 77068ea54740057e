//! Works out what each kind of routing puts on the links.

use std::cell::OnceCell;

use super::link_load::{LinkLoad, LinkLoads, WorstCase};
use super::{Case, Flows, Loads, PERIODS_AT_ONCE, Routing, Schedule, Sweep, UnitLoads};
use crate::problem::{Hop, LinkModel, Metrics, PeriodId, Periods, Problem};

impl Routing {
    /// Over all periods, and all failures that the model counts.
    pub fn loads(&self, problem: &Problem) -> LinkLoads {
        self.loads_by_period(problem, |_, _| {})
    }

    /// The same, which shows `visit` the loads of each period on the way, the busiest first.
    pub fn loads_by_period(&self, problem: &Problem, mut visit: impl FnMut(PeriodId, &LinkLoads)) -> LinkLoads {
        let mut most: Option<LinkLoads> = None;
        let mut note = |period: PeriodId, loads: LinkLoads| {
            visit(period, &loads);
            match &mut most {
                Some(most) => {
                    for (most, own) in most.values_mut().zip(loads.values()) {
                        most.note_period(problem, own);
                    }
                }
                None => most = Some(loads),
            }
        };
        match (self, &problem.network.periods) {
            (Self::Metrics(metrics), _) => of_metrics(problem, metrics, &mut note),
            (Self::Flows(flows) | Self::Periods(Schedule { busiest: flows, .. }), None) => {
                note(PeriodId::FIRST, of_flows(problem, flows));
            }
            (Self::Flows(flows), Some(periods)) => {
                of_series(problem, periods, std::slice::from_ref(flows), |_| 0, &mut note);
            }
            (Self::Periods(Schedule { routings, of_period, .. }), Some(periods)) => {
                of_series(problem, periods, routings, |period| of_period[period], &mut note);
            }
        }
        most.unwrap_or_default()
    }
}

fn of_metrics(problem: &Problem, metrics: &Metrics, note: &mut dyn FnMut(PeriodId, LinkLoads)) {
    let sweep = Sweep::new(problem, metrics);
    let failures = if problem.model.survives() { &problem.scenarios.all[..] } else { &[] };
    for periods in problem.all_periods().chunks(PERIODS_AT_ONCE) {
        let mut by_period: Vec<LinkLoads> = Vec::new();
        sweep.visit(periods, failures, &mut |state| {
            let period = periods[state.period];
            let Some(failure) = state.failure else {
                by_period.push(state.traffic.map(|&traffic| LinkLoad::normal(problem, period, traffic)));
                return;
            };
            for &link in state.shifted {
                by_period[state.period][link].note_failure(problem, period, failures[failure], state.traffic[link]);
            }
        });
        for (&period, loads) in periods.iter().zip(by_period) {
            note(period, loads);
        }
    }
}

/// `routing_of` gives the place of a period's routing.
fn of_series(
    problem: &Problem,
    periods: &Periods,
    routings: &[Flows],
    routing_of: impl Fn(PeriodId) -> usize,
    note: &mut dyn FnMut(PeriodId, LinkLoads),
) {
    let known: Vec<OnceCell<UnitLoads>> = routings.iter().map(|_| OnceCell::new()).collect();
    for &period in periods.busiest_first() {
        let place = routing_of(period);
        let unit_loads = known[place].get_or_init(|| UnitLoads::of_flows(problem, &routings[place]));
        note(period, unit_loads.in_period(problem, periods, period));
    }
}

fn of_flows(problem: &Problem, flows: &Flows) -> LinkLoads {
    let mut working = problem.network.per_link(|_| [0.0; 2]);
    for (_, flows) in flows.iter().filter(|&(demand, _)| problem.period_of(demand) == PeriodId::FIRST) {
        for flow in flows {
            for hop in &flow.path {
                working[hop.link()][hop.way()] += flow.amount;
            }
        }
    }
    let mut link_loads = working.map(|&traffic| LinkLoad::normal(problem, PeriodId::FIRST, traffic));
    // The screen asks for this at every step, and with no backups one pass over the flows is enough.
    if !problem.model.survives() && problem.capacity_rows.periods().len() == 1 {
        return link_loads;
    }
    let loads = Loads::of(problem, flows);
    let rows = if problem.model.links == LinkModel::Bidirected { 2 } else { 1 };
    for hop in problem.links().flat_map(|link| Hop::both(link).into_iter().take(rows)) {
        let Case { period, failed, .. } = loads.worst_case_along(hop);
        let on_surplus = problem.usable_surplus(hop.link())[hop.way()];
        let load = (loads.on_hop(hop, period) + on_surplus).max(0.0);
        link_loads[hop.link()].worst[hop.way()] = WorstCase { load, period, failed };
    }
    link_loads
}
