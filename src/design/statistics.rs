//! How a design uses each link, and the paper's general and routing statistics.

use serde::Serialize;

use super::{Design, Loads};
use crate::problem::{LinkMap, LinkModel, Path, Problem, Restriction, Scenario};

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub(crate) struct CostParts {
    pub preinstalled: f64,
    pub modules: f64,
    pub setup: f64,
    pub routing: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LinkUse {
    /// Pre-installed and bought.
    pub capacity: f64,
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
    pub fn is_installed(&self) -> bool {
        self.capacity > 0.0
    }

    pub fn is_in_service(&self) -> bool {
        self.is_installed() && !self.is_forbidden
    }

    pub fn usage(&self) -> f64 {
        if self.is_installed() { self.load / self.capacity } else { 0.0 }
    }
}

pub(crate) fn link_uses(problem: &Problem, design: &Design) -> LinkMap<LinkUse> {
    // The screen asks for this at every step, and with no backups one pass over the flows is enough.
    let loads = problem.model.survives().then(|| Loads::of(problem, &design.flows));
    let mut by_direction = problem.network.per_link(|_| [0.0_f64; 2]);
    for flow in design.flows.values().flatten() {
        for hop in &flow.path {
            by_direction[hop.link()][usize::from(!hop.is_forward())] += flow.amount;
        }
    }
    problem.network.per_link(|id| {
        let (link, modules) = (&problem.network[id], &design.modules[id]);
        let (capacity, [along, against]) = (link.preinstalled + modules.capacity(), by_direction[id]);
        let working = if problem.model.links == LinkModel::Bidirected { along.max(against) } else { along + against };
        let if_installed = |cost: f64| if capacity > 0.0 { cost } else { 0.0 };
        let load = loads.as_ref().map_or(working, |loads| loads.on_link(id));
        let is_forbidden = problem.restrictions[id] == Restriction::Forbidden;
        let beyond_rounding = |rest: f64| if rest > problem.tolerance.max(capacity * 1e-12) { rest } else { 0.0 };
        LinkUse {
            capacity,
            load,
            working,
            spare: beyond_rounding(load - working),
            unused: if is_forbidden { 0.0 } else { beyond_rounding(capacity - load) },
            is_forbidden,
            by_direction: by_direction[id],
            worst_failure: loads
                .as_ref()
                .and_then(|loads| loads.worst_case(id).1)
                .filter(|_| load > working + problem.tolerance),
            cost: CostParts {
                preinstalled: if_installed(link.preinstalled_cost),
                modules: modules.cost(),
                setup: if problem.model.setup_costs { if_installed(link.setup_cost) } else { 0.0 },
                routing: link.routing_cost * load,
            },
        }
    })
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
    fn of<'a, P: Iterator<Item = &'a Path>>(by_demand: impl Iterator<Item = P>) -> Self {
        let (mut counts, mut lengths, mut distinct) = (Vec::new(), Vec::new(), Vec::new());
        for paths in by_demand {
            for path in paths {
                distinct.extend((!distinct.contains(&path)).then_some(path));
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
        let routed = || design.flows.values().filter(|flows| !flows.is_empty());
        let backups = routed().map(|flows| flows.iter().flat_map(|flow| flow.paths().skip(1)));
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
            routing: PathStatistics::of(routed().map(|flows| flows.iter().map(|flow| &flow.path))),
            backup: problem.model.survives().then(|| PathStatistics::of(backups)),
        }
    }
}
