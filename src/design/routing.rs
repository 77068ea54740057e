//! How a design's traffic travels: on paths that were chosen for it, or where metrics send it.

use std::borrow::Cow;
use std::sync::Arc;

use super::ecmp::{Forwarding, PathCensus};
use super::periods::Schedule;
use super::{Design, Flow, Flows, Loads, rescaled, working_paths};
use crate::problem::{DemandId, DemandMap, Id, LinkMap, Metrics, PeriodId, Problem, SearchProblem};
#[cfg(feature = "cli")]
use crate::problem::{LinkId, PeriodMap};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Routing {
    Flows(Flows),
    /// A link has some just if it is up.
    Metrics(Metrics),
    /// Flows for each of the problem's periods. Plain flows serve them all, in the same shares.
    Periods(Schedule),
}

/// A design's paths, demand by demand.
pub(crate) struct Routes {
    problem: Arc<Problem>,
    design: Arc<Design>,
    /// Where metrics decide.
    shortest_paths: Option<(Forwarding, DemandMap<PathCensus>)>,
}

impl Routing {
    /// Of the busiest period, if there are several.
    pub fn flows(&self) -> Option<&Flows> {
        match self {
            Self::Flows(flows) | Self::Periods(Schedule { busiest: flows, .. }) => Some(flows),
            Self::Metrics(_) => None,
        }
    }

    /// Of all periods, and some of them several times.
    pub fn all_flows(&self) -> impl Iterator<Item = &Flow> {
        let routings = match self {
            Self::Flows(flows) => std::slice::from_ref(flows),
            Self::Periods(schedule) => &schedule.routings[..],
            Self::Metrics(_) => &[],
        };
        routings.iter().flat_map(Flows::values).flatten()
    }

    pub fn metrics(&self) -> Option<&Metrics> {
        match self {
            Self::Flows(_) | Self::Periods(_) => None,
            Self::Metrics(metrics) => Some(metrics),
        }
    }

    /// The same ways, for the problem's own traffic.
    pub fn rescaled(&self, problem: &Problem) -> Self {
        match self {
            Self::Flows(flows) => Self::Flows(rescaled(problem, flows)),
            Self::Metrics(_) => self.clone(),
            Self::Periods(Schedule { routings, of_period, .. }) => {
                Self::Periods(Schedule::new(problem, routings.clone(), of_period.clone()))
            }
        }
    }

    /// By link: the capacity that it needs.
    pub fn needs(&self, problem: &Problem) -> LinkMap<f64> {
        match self {
            Self::Flows(flows) if problem.network.periods.is_none() => {
                let loads = Loads::of(problem, flows);
                problem.network.per_link(|link| loads.on_link(link))
            }
            _ => {
                let loads = self.loads(problem);
                let on_ladder = |link| problem.on_ladder(link, loads[link].on_rows());
                let need =
                    |link| if self.metrics().is_some() { problem.need_of(on_ladder(link)) } else { on_ladder(link) };
                problem.network.per_link(need)
            }
        }
    }

    /// Roughly the memory held.
    pub fn bytes(&self) -> usize {
        let of_flows = |flows: &Flows| -> usize {
            flows.values().flatten().map(|flow| (3 + flow.backups.len()) * size_of::<Flow>()).sum()
        };
        match self {
            Self::Flows(flows) => of_flows(flows),
            Self::Metrics(metrics) => size_of_val(metrics.values().as_slice()),
            Self::Periods(schedule) => schedule.routings.iter().chain([&schedule.busiest]).map(of_flows).sum(),
        }
    }
}

impl Design {
    /// In the worst state of each period.
    #[cfg(feature = "cli")]
    pub fn loads_over_time(&self, problem: &Problem, link: LinkId) -> PeriodMap<f64> {
        let mut over_time =
            problem.network.periods.as_ref().map(|periods| periods.names().map(|_| 0.0)).unwrap_or_default();
        if problem.network.periods.is_some() {
            self.routing.loads_by_period(problem, |period, loads| over_time[period] = loads[link].largest().load);
        }
        over_time
    }

    /// As a design of a few of its problem's periods.
    pub fn for_search(&self, searched: &SearchProblem) -> Self {
        self.in_chosen(searched, searched.chosen())
    }

    /// Its problem and itself as plain ones, in one period or else the busiest. `None` if there are no periods.
    pub fn in_period(&self, problem: &Problem, period: Option<PeriodId>) -> Option<(Arc<Problem>, Self)> {
        let periods = problem.network.periods.as_ref()?;
        let period = period.unwrap_or(periods.busiest());
        let problem = Arc::new(problem.in_period(periods, period));
        let design = self.in_chosen(&problem, &[period]);
        Some((problem, design))
    }

    /// `problem` has the demands of the chosen periods, one after another.
    fn in_chosen(&self, problem: &Problem, chosen: &[PeriodId]) -> Self {
        let of_period = |&period: &PeriodId| match &self.routing {
            Routing::Periods(schedule) => {
                schedule.of_period.values().as_slice().get(period.position()).map(|&place| &schedule.routings[place])
            }
            routing => routing.flows(),
        };
        let routing = match chosen.iter().map(of_period).collect::<Option<Vec<&Flows>>>() {
            Some(flows) => {
                Routing::Flows(rescaled(problem, &flows.into_iter().flat_map(Flows::values).cloned().collect()))
            }
            None => self.routing.clone(),
        };
        Self { modules: self.modules.clone(), routing }
    }
}

impl Routes {
    pub fn of(problem: &Arc<Problem>, design: &Arc<Design>) -> Self {
        let shortest_paths = design.routing.metrics().map(|metrics| {
            let forwarding = Forwarding::of(problem, metrics);
            let mut census = problem.network.demands.map(|_| PathCensus::default());
            for (demand, paths) in forwarding.census() {
                census[demand] = paths;
            }
            (forwarding, census)
        });
        Self { problem: problem.clone(), design: design.clone(), shortest_paths }
    }

    /// Under metrics they have no backups, and a few may stand for many paths: see `path_count`.
    pub fn flows(&self, demand: DemandId) -> Cow<'_, [Flow]> {
        match &self.shortest_paths {
            Some((forwarding, _)) => forwarding.flows(&self.problem.network[demand]).into(),
            None => self.design.routing.flows().map_or(&[][..], |flows| &flows[demand]).into(),
        }
    }

    /// Of working paths.
    pub fn path_count(&self, demand: DemandId) -> f64 {
        match &self.shortest_paths {
            Some((_, census)) => census[demand].count,
            None => working_paths(&self.flows(demand)).len() as f64,
        }
    }

    /// The links of its longest working path.
    #[cfg(feature = "cli")]
    pub fn longest(&self, demand: DemandId) -> usize {
        match &self.shortest_paths {
            Some((_, census)) => census[demand].longest,
            None => self.flows(demand).iter().map(|flow| flow.path.len()).max().unwrap_or(0),
        }
    }

    /// Of the slowest of its flows and their backups. Not a number if that is not known, or it has none.
    #[cfg(feature = "cli")]
    pub fn delay(&self, demand: DemandId) -> f64 {
        match &self.shortest_paths {
            Some((_, census)) if census[demand].count == 0.0 => f64::NAN,
            Some((_, census)) => census[demand].delay,
            None => {
                let flows = self.flows(demand);
                flows.iter().flat_map(Flow::paths).map(|path| self.problem.delay(path)).fold(f64::NAN, f64::max)
            }
        }
    }

    /// Each demand that has flows on the link, with their traffic.
    #[cfg(feature = "cli")]
    pub fn crossing(&self, link: LinkId) -> Vec<(DemandId, f64)> {
        if let Some((forwarding, _)) = &self.shortest_paths {
            return forwarding.crossing(&self.problem, &[link]);
        }
        let amount =
            |demand| self.flows(demand).iter().filter(|flow| flow.uses(link)).fold(0.0, |sum, flow| sum + flow.amount);
        self.problem.demands().map(|demand| (demand, amount(demand))).filter(|&(_, amount)| amount > 0.0).collect()
    }
}
