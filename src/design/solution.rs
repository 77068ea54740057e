//! A design as an SNDlib solution file states it. Unlike a `Design`, it may be wrong in any way.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{Backup, Design, Flow, Flows, Routing, Schedule, attach_backups, totals};
use crate::problem::{
    DemandId, DemandMap, LinkId, LinkMap, Metrics, Modules, Path, PeriodId, Problem, Scenario, Splitting, Survivability,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Normal,
    /// Any failure on the normal routing that has no routing of its own.
    DefaultBackup,
    Failed(Scenario),
}

/// Flows in routing units, each with the links of its path.
pub(crate) type PathFlows = Vec<(f64, Vec<LinkId>)>;

type Routings = DemandMap<BTreeMap<State, PathFlows>>;

type ByState<'a> = BTreeMap<State, Vec<(DemandId, &'a PathFlows)>>;

/// How some periods are routed. A demand that it does not name travels as in the solution's own routings.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FurtherRouting {
    pub periods: Vec<PeriodId>,
    pub routings: Routings,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Solution {
    /// Capacities with their counts, pre-installed capacity among them; `None` for a link that is left out.
    pub installed: LinkMap<Option<Vec<(f64, f64)>>>,
    /// Under periods, a demand is divided in the proportions of its flows. These serve all that no further routing does.
    pub routings: Routings,
    pub further: Vec<FurtherRouting>,
    /// In the place of the routings.
    pub metrics: Option<Metrics>,
    /// The factor on the network's demands that it says it was made for, under a budget.
    pub growth: Option<f64>,
}

impl Solution {
    pub fn blank(problem: &Problem) -> Self {
        Self {
            installed: problem.network.per_link(|_| None),
            routings: problem.network.demands.map(|_| BTreeMap::new()),
            further: Vec::new(),
            metrics: None,
            growth: None,
        }
    }

    pub fn of(problem: &Problem, design: &Design) -> Self {
        let network = &problem.network;
        let installed = network.per_link(|link| {
            let mut counts: Vec<_> =
                design.modules[link].iter().map(|(module, count)| (module.capacity, count)).collect();
            let preinstalled = network[link].preinstalled;
            match counts.iter_mut().find(|(capacity, _)| *capacity == preinstalled) {
                Some((_, count)) => *count += 1.0,
                None if preinstalled > 0.0 => counts.insert(0, (preinstalled, 1.0)),
                None => {}
            }
            Some(counts)
        });
        let routings = match design.routing.flows() {
            Some(flows) => flows.iter().map(|(demand, flows)| routings_of(flows, network[demand].unit)).collect(),
            None => network.demands.map(|_| BTreeMap::new()),
        };
        let further = match &design.routing {
            Routing::Periods(schedule) => further_routings(problem, schedule),
            _ => Vec::new(),
        };
        Self { installed, routings, further, metrics: design.routing.metrics().cloned(), growth: None }
    }

    /// Its own routings and then the further ones, each with the periods that it names, and by state in the order of a file.
    pub fn sections(&self) -> impl Iterator<Item = (&[PeriodId], ByState<'_>)> {
        let further = self.further.iter().map(|further| (&further.periods[..], &further.routings));
        [(&[][..], &self.routings)].into_iter().chain(further).map(|(periods, routings)| {
            let mut states = BTreeMap::from_iter(self.metrics.is_none().then_some((State::Normal, Vec::new())));
            for (demand, routings) in routings.iter() {
                for (&state, routing) in routings {
                    states.entry(state).or_default().push((demand, routing));
                }
            }
            (periods, states)
        })
    }

    /// For its own routings and each further one: a solution with just those, and the periods that it serves.
    pub fn by_routing(&self, problem: &Problem) -> impl Iterator<Item = (Self, Vec<PeriodId>)> {
        let mut is_left =
            problem.network.periods.as_ref().map(|periods| periods.names().map(|_| true)).unwrap_or_default();
        for &period in self.further.iter().flat_map(|further| &further.periods) {
            is_left[period] = false;
        }
        let others = is_left.ids().filter(|&period| is_left[period]).collect();
        let with = |routings| Self {
            installed: self.installed.clone(),
            routings,
            further: Vec::new(),
            metrics: self.metrics.clone(),
            growth: self.growth,
        };
        let further = self.further.iter().map(move |FurtherRouting { periods, routings }| {
            let pairs = routings.values().zip(self.routings.values());
            (with(pairs.map(|(own, main)| if own.is_empty() { main } else { own }.clone()).collect()), periods.clone())
        });
        [(with(self.routings.clone()), others)].into_iter().chain(further)
    }

    /// As much of the solution as makes sense as a design: modules on offer, and paths that join their demand's ends.
    pub fn design(&self, problem: &Problem) -> Design {
        let modules = problem.network.per_link(|link| self.bought(problem, link));
        let routing = if problem.model.has_metrics() {
            let standing = problem.standing_metrics(&modules);
            let stated = self.metrics.as_ref();
            Routing::Metrics(problem.network.per_link(|link| stated.and_then(|stated| stated[link]).or(standing[link])))
        } else if let Some(periods) = problem.network.periods.as_ref() {
            let mut routings = Vec::new();
            let mut of_period = periods.names().map(|_| 0);
            for (solution, served) in self.by_routing(problem) {
                for period in served {
                    of_period[period] = routings.len();
                }
                routings.push(solution.all_flows(problem));
            }
            Routing::Periods(Schedule::new(problem, Arc::new(routings), Arc::new(of_period)))
        } else {
            Routing::Flows(self.all_flows(problem))
        };
        Design::new(problem, modules, routing)
    }

    /// The largest factor by which all demands could be scaled, and still be routed in the normal state.
    /// Metrics route any amount, so for them it is the factor that the capacities hold.
    pub fn demand_scale(&self, problem: &Problem) -> f64 {
        if self.metrics.is_some() && problem.model.has_metrics() {
            return self.design(problem).affordable_scale(problem);
        }
        let routed = |demand: DemandId| {
            self.routings[demand].get(&State::Normal).into_iter().flatten().fold(0.0, |sum, (flow, _)| sum + flow)
        };
        let with_traffic = problem.demands().filter(|&demand| problem.network[demand].value > 0.0);
        let scales = with_traffic.map(|demand| routed(demand) / problem.network[demand].exact_value());
        // Whole flows are rounded up, so they may show a larger factor than the one that the other periods were routed for.
        let is_rounded =
            problem.model.routing.splitting() == Splitting::WholeUnits && problem.network.periods.is_some();
        let stated = self.growth.filter(|_| is_rounded).map(|growth| growth / problem.growth);
        scales.chain(stated).fold(f64::INFINITY, f64::min)
    }

    pub fn bought(&self, problem: &Problem, link: LinkId) -> Modules {
        let offer = &problem.network[link];
        let counts = self.installed[link].iter().flatten().filter_map(|&(capacity, count)| {
            let module = offer.modules.iter().find(|module| module.capacity == capacity)?;
            Some((*module, count - f64::from(capacity == offer.preinstalled)))
        });
        counts.collect()
    }

    fn all_flows(&self, problem: &Problem) -> Flows {
        problem.demands().map(|demand| self.flows(problem, demand)).collect()
    }

    fn flows(&self, problem: &Problem, demand: DemandId) -> Vec<Flow> {
        let routings = &self.routings[demand];
        let unit = problem.network[demand].unit;
        let paths = |routing: &PathFlows| -> Vec<(f64, Path)> {
            let positive = routing.iter().filter(|(flow, _)| *flow > 0.0);
            let oriented: Vec<_> =
                positive.filter_map(|(flow, links)| Some((flow * unit, problem.orient(demand, links)?))).collect();
            totals(oriented.iter().map(|(amount, path)| (*amount, path)))
                .into_iter()
                .map(|(amount, path)| (amount, path.clone()))
                .collect()
        };
        let normal = routings.get(&State::Normal).map(paths).unwrap_or_default();
        let mut flows: Vec<Flow> = normal.iter().map(|(amount, path)| Flow::new(*amount, path.clone())).collect();
        let hit = |failed: Scenario| normal.iter().any(|(_, path)| problem.network.hits(failed, path));
        let faced = problem.scenarios.all.iter().filter(|&&failed| !problem.is_excused(demand, Some(failed)));
        let mut failures = faced.filter_map(|&failed| {
            let fallback = || routings.get(&State::DefaultBackup).filter(|_| hit(failed));
            Some((failed, routings.get(&State::Failed(failed)).or_else(fallback)?))
        });
        match problem.model.survivability {
            Survivability::None => {}
            Survivability::Dedicated => {
                if let Some((_, backup)) = failures.find(|&(failed, _)| hit(failed)) {
                    attach_backups(&mut flows, None, paths(backup), problem.tolerance);
                }
                // Where the demand has no other path, its one path is its backup too.
                for flow in flows.iter_mut().filter(|flow| problem.are_apart(demand, &flow.path, &flow.path)) {
                    flow.backups = vec![Backup { failed: None, path: flow.path.clone() }];
                }
            }
            _ => {
                for (failed, routing) in failures {
                    attach_backups(&mut flows, Some(failed), paths(routing), problem.tolerance);
                }
            }
        }
        flows
    }
}

/// Each says only what differs from the busiest period.
fn further_routings(problem: &Problem, schedule: &Schedule) -> Vec<FurtherRouting> {
    let mut served = vec![Vec::new(); schedule.routings.len()];
    for (period, &place) in schedule.of_period.iter() {
        served[place].push(period);
    }
    let main =
        problem.network.periods.as_ref().map(|periods| &schedule.routings[schedule.of_period[periods.busiest()]]);
    let further = schedule.routings.iter().zip(served).map(|(flows, periods)| {
        let stated = |(demand, own): (DemandId, &Vec<Flow>)| {
            let is_same = match (&own[..], &schedule.busiest[demand][..]) {
                ([own], [other]) => (&own.path, &own.backups) == (&other.path, &other.backups),
                (_, others) => !others.is_empty() && main.is_some_and(|main| main[demand] == *own),
            };
            if is_same { BTreeMap::new() } else { routings_of(own, problem.network[demand].unit) }
        };
        FurtherRouting { periods, routings: flows.iter().map(stated).collect() }
    });
    further
        .filter(|further| !further.periods.is_empty() && further.routings.values().any(|own| !own.is_empty()))
        .collect()
}

fn routings_of(flows: &[Flow], unit: f64) -> BTreeMap<State, PathFlows> {
    let backups = flows.iter().flat_map(|flow| &flow.backups);
    let failures: BTreeSet<State> =
        backups.map(|backup| backup.failed.map_or(State::DefaultBackup, State::Failed)).collect();
    let routing = |state: State| -> PathFlows {
        let parts = flows.iter().map(|flow| match state {
            State::Normal => (flow.amount, &flow.path),
            State::DefaultBackup => (flow.amount, flow.paths().last().unwrap_or(&flow.path)),
            State::Failed(failed) => (flow.amount, flow.path_without(failed)),
        });
        totals(parts)
            .into_iter()
            .map(|(amount, path)| (amount / unit, path.iter().map(|hop| hop.link()).collect()))
            .collect()
    };
    let states = (!flows.is_empty()).then_some(State::Normal).into_iter().chain(failures);
    states.map(|state| (state, routing(state))).collect()
}
