//! How a design uses each link, and the paper's general and routing statistics.

use serde::Serialize;

use super::{Design, Loads, totals};
use crate::problem::{LinkId, LinkMap, LinkModel, Path, Problem};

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
    /// Working traffic along the link and against it.
    pub by_direction: [f64; 2],
    pub worst_failure: Option<LinkId>,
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
    pub fn total(&self) -> f64 {
        self.preinstalled + self.modules + self.setup + self.routing
    }
}

impl LinkUse {
    pub fn is_installed(&self) -> bool {
        self.capacity > 0.0
    }

    /// Capacity that is held for failures.
    pub fn spare(&self) -> f64 {
        (self.load - self.working).max(0.0)
    }

    pub fn unused(&self) -> f64 {
        (self.capacity - self.load).max(0.0)
    }

    pub fn usage(&self) -> f64 {
        if self.is_installed() { self.load / self.capacity } else { 0.0 }
    }
}

pub(crate) fn link_uses(problem: &Problem, design: &Design) -> LinkMap<LinkUse> {
    let loads = Loads::of(problem, &design.flows);
    let mut by_direction = problem.network.per_link(|_| [0.0_f64; 2]);
    for flow in design.flows.values().flatten() {
        for hop in &flow.path {
            by_direction[hop.link()][usize::from(!hop.is_forward())] += flow.amount;
        }
    }
    problem.network.per_link(|id| {
        let (link, modules) = (&problem.network[id], &design.modules[id]);
        let (capacity, load) = (link.preinstalled + modules.capacity(), loads.on_link(id));
        let [along, against] = by_direction[id];
        let working = if problem.model.links == LinkModel::Bidirected { along.max(against) } else { along + against };
        let if_installed = |cost: f64| if capacity > 0.0 { cost } else { 0.0 };
        LinkUse {
            capacity,
            load,
            working: if problem.model.survives() { working } else { load },
            by_direction: by_direction[id],
            worst_failure: loads.worst_case(id).1.filter(|_| load > working + problem.tolerance),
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
        let distinct: Vec<_> = by_demand.map(|paths| totals(paths.map(|path| (0.0, path)))).collect();
        Self {
            paths: distinct.iter().map(Vec::len).sum(),
            paths_per_demand: Spread::of(distinct.iter().map(|paths| paths.len() as f64)),
            path_length: Spread::of(distinct.iter().flatten().map(|(_, path)| path.len() as f64)),
        }
    }
}

impl Statistics {
    pub fn of(problem: &Problem, design: &Design) -> Self {
        let uses = link_uses(problem, design);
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
            cost: CostParts {
                preinstalled: sum(|link| link.cost.preinstalled),
                modules: sum(|link| link.cost.modules),
                setup: sum(|link| link.cost.setup),
                routing: sum(|link| link.cost.routing),
            },
            installed_links: installed().count(),
            node_degree: Spread::of(degrees.values().copied()),
            installed_capacity: sum(|link| link.capacity),
            working_capacity: sum(|link| link.working),
            spare_capacity: sum(LinkUse::spare),
            unused_capacity: sum(LinkUse::unused),
            usage_percent: Spread::of(installed().map(|(_, link)| 100.0 * link.usage())),
            routing: PathStatistics::of(routed().map(|flows| flows.iter().map(|flow| &flow.path))),
            backup: problem.model.survives().then(|| PathStatistics::of(backups)),
        }
    }
}
