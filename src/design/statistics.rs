//! How a design uses each link, and the paper's general and routing statistics.

use serde::Serialize;

use super::{Design, Forwarding, LinkLoads, Routing, Schedule};
use crate::problem::{LinkId, LinkMap, Path, PeriodId, Problem, Restriction, Scenario};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct CostParts {
    pub preinstalled: f64,
    pub modules: f64,
    pub setup: f64,
    pub routing: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LinkUse {
    /// Pre-installed and bought. Where the directions differ, it is that of the fuller one, like the load.
    pub capacity: f64,
    /// Along the link and against it.
    pub capacities: [f64; 2],
    /// In the worst state, reserved backups included.
    pub load: f64,
    /// The load of working paths alone.
    pub working: f64,
    /// Held for failures.
    pub spare: f64,
    /// What it could still carry.
    pub unused: f64,
    pub is_forbidden: bool,
    /// Working traffic along the link and against it.
    pub by_direction: [f64; 2],
    pub worst_failure: Option<Scenario>,
    /// The period that loads it most.
    pub worst_period: PeriodId,
    pub cost: CostParts,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Spread {
    pub min: f64,
    pub max: f64,
    pub mean: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct PathStatistics {
    pub paths: usize,
    pub paths_per_demand: Spread,
    pub path_length: Spread,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Statistics {
    pub cost: CostParts,
    pub installed_links: usize,
    pub node_degree: Spread,
    pub installed_capacity: f64,
    pub working_capacity: f64,
    pub spare_capacity: f64,
    pub unused_capacity: f64,
    pub usage_percent: Spread,
    pub routing: PathStatistics,
    pub backup: Option<PathStatistics>,
    #[serde(skip)]
    pub plans_for_failures: bool,
}

impl CostParts {
    pub fn of(uses: &LinkMap<LinkUse>) -> Self {
        let sum = |part: fn(&Self) -> f64| uses.values().fold(0.0, |sum, link| sum + part(&link.cost));
        Self {
            preinstalled: sum(|cost| cost.preinstalled),
            modules: sum(|cost| cost.modules),
            setup: sum(|cost| cost.setup),
            routing: sum(|cost| cost.routing),
        }
    }

    pub fn named(&self) -> [(&'static str, f64); 4] {
        [
            ("modules", self.modules),
            ("pre-installed", self.preinstalled),
            ("setup", self.setup),
            ("routing", self.routing),
        ]
    }

    pub fn total(&self) -> f64 {
        self.preinstalled + self.modules + self.setup + self.routing
    }
}

impl LinkUse {
    pub fn of(problem: &Problem, design: &Design, id: LinkId, loads: &LinkLoads) -> Self {
        let link = &problem.network[id];
        let capacities = problem.capacities(id, &design.modules[id]);
        let fuller = loads[id].fuller_row(capacities);
        let capacity = capacities[fuller];
        let worst = loads[id].worst[fuller];
        let by_direction = loads[id].working;
        let is_even = capacities[0] == capacities[1];
        let working = if is_even { problem.load_of(by_direction) } else { by_direction[fuller] };
        let is_forbidden = problem.restrictions[id] == Restriction::Forbidden;
        let if_installed = |cost: f64| if capacity > 0.0 { cost } else { 0.0 };
        let beyond_rounding = |rest: f64| if rest > problem.tolerance.max(capacity * 1e-12) { rest } else { 0.0 };
        Self {
            capacity,
            capacities,
            load: worst.load,
            working,
            spare: beyond_rounding(worst.load - working),
            unused: if is_forbidden { 0.0 } else { beyond_rounding(capacity - worst.load) },
            is_forbidden,
            by_direction,
            worst_failure: worst.failed.filter(|_| worst.load > working + problem.tolerance),
            worst_period: worst.period,
            cost: CostParts {
                preinstalled: if_installed(link.preinstalled_cost),
                modules: design.modules[id].cost(),
                setup: if problem.model.setup_costs { if_installed(link.setup_cost) } else { 0.0 },
                routing: link.routing_cost * problem.on_ladder(id, loads[id].on_rows()),
            },
        }
    }

    pub fn is_installed(&self) -> bool {
        self.capacity > 0.0
    }

    pub fn is_in_service(&self) -> bool {
        self.is_installed() && !self.is_forbidden
    }

    pub fn is_overloaded(&self) -> bool {
        is_overload(self.usage())
    }

    pub fn usage(&self) -> f64 {
        if self.is_installed() { self.load / self.capacity } else { 0.0 }
    }
}

pub(crate) fn link_uses(problem: &Problem, design: &Design) -> LinkMap<LinkUse> {
    let loads = design.routing.loads(problem);
    problem.network.per_link(|link| LinkUse::of(problem, design, link, &loads))
}

/// Whether a usage is over one by more than rounding explains.
pub(crate) fn is_overload(usage: f64) -> bool {
    usage > 1.0 + 1e-6
}

/// Of the fullest link in its worst state, in percent.
pub(crate) fn peak_usage(uses: &LinkMap<LinkUse>) -> f64 {
    uses.values().fold(0.0, |peak, used| peak.max(100.0 * used.usage()))
}

impl Spread {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.collect();
        Self {
            min: values.iter().copied().reduce(f64::min).unwrap_or(0.0),
            max: values.iter().copied().reduce(f64::max).unwrap_or(0.0),
            mean: values.iter().fold(0.0, |sum, value| sum + value) / values.len().max(1) as f64,
        }
    }
}

impl PathStatistics {
    fn of_shortest(forwarding: &Forwarding) -> Self {
        let routed: Vec<_> = forwarding.census().map(|(_, paths)| paths).filter(|paths| paths.count > 0.0).collect();
        let count: f64 = routed.iter().map(|paths| paths.count).sum();
        let extremes = Spread::of(routed.iter().flat_map(|paths| [paths.shortest as f64, paths.longest as f64]));
        let mean = routed.iter().fold(0.0, |sum, paths| sum + paths.total_length) / count.max(1.0);
        Self {
            paths: count as usize,
            paths_per_demand: Spread::of(routed.iter().map(|paths| paths.count)),
            path_length: Spread { mean, ..extremes },
        }
    }

    fn of<'a, P: Iterator<Item = &'a Path>>(by_demand: impl Iterator<Item = P>) -> Self {
        let mut counts = Vec::new();
        let mut lengths = Vec::new();
        let mut distinct = Vec::new();
        for paths in by_demand {
            for path in paths {
                if !distinct.contains(&path) {
                    distinct.push(path);
                }
            }
            counts.push(distinct.len() as f64);
            lengths.extend(distinct.drain(..).map(|path| path.len() as f64));
        }
        Self {
            paths: lengths.len(),
            paths_per_demand: Spread::of(counts.into_iter()),
            path_length: Spread::of(lengths.into_iter()),
        }
    }
}

impl Statistics {
    pub fn of(problem: &Problem, design: &Design) -> Self {
        Self::of_uses(problem, design, &link_uses(problem, design))
    }

    pub fn of_uses(problem: &Problem, design: &Design, uses: &LinkMap<LinkUse>) -> Self {
        let sum = |part: fn(&LinkUse) -> f64| uses.values().fold(0.0, |sum, link| sum + part(link));
        let installed = || uses.iter().filter(|(_, link)| link.is_installed());
        let mut degrees = problem.network.per_node(|_| 0.0);
        for (source, target) in installed().map(|(link, _)| problem.network.ends(link)) {
            degrees[source] += 1.0;
            degrees[target] += 1.0;
        }
        let (routing, backup) = match &design.routing {
            Routing::Flows(flows) | Routing::Periods(Schedule { busiest: flows, .. }) => {
                let routed = || flows.values().filter(|flows| !flows.is_empty());
                let backups = routed().map(|flows| flows.iter().flat_map(|flow| flow.paths().skip(1)));
                let working = PathStatistics::of(routed().map(|flows| flows.iter().map(|flow| &flow.path)));
                (working, problem.model.survives().then(|| PathStatistics::of(backups)))
            }
            Routing::Metrics(metrics) => (PathStatistics::of_shortest(&Forwarding::of(problem, metrics)), None),
        };
        Self {
            cost: CostParts::of(uses),
            installed_links: installed().count(),
            node_degree: Spread::of(degrees.values().copied()),
            installed_capacity: sum(|link| link.capacity),
            working_capacity: sum(|link| link.working),
            spare_capacity: sum(|link| link.spare),
            unused_capacity: sum(|link| link.unused),
            usage_percent: Spread::of(
                uses.values().filter(|link| link.is_in_service()).map(|link| 100.0 * link.usage()),
            ),
            routing,
            backup,
            plans_for_failures: problem.model.survives(),
        }
    }
}

impl Design {
    /// The largest factor on all demands that its capacities hold, and that the budget covers with its routing costs.
    pub(super) fn affordable_scale(&self, problem: &Problem) -> f64 {
        let uses = link_uses(problem, self);
        let cost = CostParts::of(&uses);
        let room = 100.0 * problem.rules.usable_share() / peak_usage(&uses);
        let left =
            problem.rules.budget.filter(|_| cost.routing > 0.0).map(|budget| budget - cost.total() + cost.routing);
        let scale = left.map_or(room, |left| room.min(left.max(0.0) / cost.routing));
        if scale.is_finite() { scale } else { 0.0 }
    }
}
