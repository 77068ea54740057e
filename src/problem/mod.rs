//! What is to be solved: a network under a model, and the paths that the two allow.

mod finder;
mod ids;
mod ladder;
mod model;
mod modules;
mod network;
mod pair;
mod path;

use std::sync::Arc;

pub(crate) use finder::Finder;
pub(crate) use ids::{DemandId, DemandMap, Id, LinkId, LinkMap, NodeId, NodeMap};
pub(crate) use ladder::{Ladder, Level};
pub(crate) use model::{CapacityModel, LinkModel, PLACES, RoutingModel, Survivability};
pub use model::{Model, ModelError};
pub(crate) use modules::{Module, Modules};
pub use network::Network;
pub(crate) use network::{Assumption, Coordinates, Demand, Link, ListedPath, Name, Node};
pub(crate) use pair::NoPair;
pub(crate) use path::{CapacityRows, Hop, Path, crosses, disjoint, reversed, without_loops};

/// The largest capacity, cost or traffic accepted. Whole numbers up to here are exact in floating point.
pub(crate) const MAX_MAGNITUDE: f64 = 1e15;
/// Shared protection and restoration keep a load for every pair of links.
const MAX_RESTORED_LINKS: usize = 3000;
/// The searches keep a bit for every link and demand.
const MAX_LINKS_TIMES_DEMANDS: u64 = 2_000_000_000;
/// A link whose unit cost is this many times the lower quartile's has been priced out. Real tariffs differ far less.
const PROHIBITIVE_FACTOR: f64 = 1e4;

/// A network together with the model that says what a design of it may do and what it costs.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) network: Arc<Network>,
    pub(crate) model: Model,
    pub(crate) restrictions: LinkMap<Restriction>,
    /// The factor by which the file's demands have been scaled.
    pub(crate) growth: f64,
    pub(crate) ladders: Arc<LinkMap<Ladder>>,
    pub(crate) capacity_rows: CapacityRows,
    /// The feasibility tolerance: the overload that is put down to rounding; well inside SNDlib's tolerance.
    pub(crate) tolerance: f64,
    /// The highest unit cost that is not prohibitive.
    ordinary_unit_cost: f64,
    /// Each demand's listed paths that the model admits, from source to target.
    listed: Arc<DemandMap<Vec<Path>>>,
}

/// A planner's decision about one link.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Restriction {
    #[default]
    Free,
    /// Nothing is bought and nothing is carried. Pre-installed capacity is still paid for.
    Forbidden,
    /// Exactly these modules are bought.
    Frozen(Modules),
}

/// Why a model cannot be applied to a network.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ProblemError(String);

/// Far below every demand, but above the rounding errors in a sum of them, as far as SNDlib's tolerance allows.
fn tolerance_for(demands: &DemandMap<Demand>) -> f64 {
    let traffics = || demands.values().map(Demand::traffic).filter(|&traffic| traffic > 0.0);
    let (total, smallest) = (traffics().sum::<f64>(), traffics().fold(f64::INFINITY, f64::min));
    (total * 1e-10).min(smallest * 1e-3).max(total * 1e-14).min(2e-4)
}

impl Problem {
    /// Applies a model to a network.
    pub fn new(network: Network, model: Model) -> Result<Self, ProblemError> {
        let refuse = |why: String| Err(ProblemError(format!("{} under model {model}: {why}", network.name)));
        if model.restores() && network.link_count() > MAX_RESTORED_LINKS {
            return refuse(format!("this kind of survivability is limited to {MAX_RESTORED_LINKS} links"));
        }
        if network.link_count() as u64 * network.demands.len() as u64 > MAX_LINKS_TIMES_DEMANDS {
            return refuse(format!("links times demands is over the limit of {MAX_LINKS_TIMES_DEMANDS}"));
        }
        for demand in network.demands.values() {
            let name = &demand.name;
            if demand.traffic() > MAX_MAGNITUDE {
                return refuse(format!("demand {name} is above the limit of {MAX_MAGNITUDE:e}"));
            }
            if model.routing == RoutingModel::Integer && demand.value.fract() != 0.0 {
                return refuse(format!("integer routing needs whole demands, but {name} is {}", demand.value));
            }
            if model.listed_paths && demand.paths.is_empty() && demand.value > 0.0 {
                return refuse(format!("only listed paths may be used, but demand {name} lists none"));
            }
        }
        let restrictions = network.per_link(|_| Restriction::Free);
        Ok(Self::assemble(Arc::new(network), model, restrictions))
    }

    fn assemble(network: Arc<Network>, model: Model, restrictions: LinkMap<Restriction>) -> Self {
        let mut problem = Self {
            capacity_rows: CapacityRows::new(network.link_count(), model.links == LinkModel::Bidirected),
            tolerance: tolerance_for(&network.demands),
            growth: 1.0,
            ordinary_unit_cost: 0.0,
            ladders: Arc::default(),
            listed: Arc::default(),
            network,
            model,
            restrictions,
        };
        problem.ladders = Arc::new(problem.network.per_link(|link| problem.ladder_of(link)));
        let mut costs: Vec<f64> =
            problem.links().map(|link| problem.unit_cost(link)).filter(|&cost| cost > 0.0).collect();
        costs.sort_by(f64::total_cmp);
        problem.ordinary_unit_cost = costs.get(costs.len() / 4).map_or(0.0, |cost| PROHIBITIVE_FACTOR * cost);
        problem.listed = Arc::new(problem.demands().map(|demand| problem.admitted_paths(demand)).collect());
        problem
    }

    /// The same network, growth and decisions under another model.
    pub(crate) fn with_model(&self, model: Model) -> Result<Self, ProblemError> {
        let mut problem = Self { growth: self.growth, ..Self::new((*self.network).clone(), model)? };
        for (link, restriction) in
            self.restrictions.iter().filter(|(_, restriction)| **restriction != Restriction::Free)
        {
            if let Restriction::Frozen(modules) = restriction {
                problem.ensure_allowed(link, modules)?;
            }
            problem = problem.restricted(link, restriction.clone());
        }
        Ok(problem)
    }

    /// Refuses to freeze a link at modules that the model rules out.
    pub(crate) fn ensure_allowed(&self, link: LinkId, modules: &Modules) -> Result<(), ProblemError> {
        let offer = &self.network[link];
        let are_whole = modules.iter().all(|(_, count)| count.fract() == 0.0);
        let is_smallest = |held: Module| offer.modules.iter().all(|other| held.capacity <= other.capacity);
        let is_allowed = match self.model.capacities {
            CapacityModel::Linear => true,
            CapacityModel::Modular => are_whole,
            CapacityModel::Single => are_whole && modules.iter().all(|(held, _)| is_smallest(held)),
            CapacityModel::Explicit => are_whole && modules.iter().map(|(_, count)| count).sum::<f64>() <= 1.0,
        };
        let (name, model) = (&offer.name, self.model);
        let refusal =
            || ProblemError(format!("link {name} cannot be frozen at modules that model {model} does not allow"));
        is_allowed.then_some(()).ok_or_else(refusal)
    }

    /// The same problem with another decision about one link.
    pub(crate) fn restricted(&self, link: LinkId, restriction: Restriction) -> Self {
        let mut problem = self.clone();
        problem.restrictions[link] = restriction;
        let ladder = problem.ladder_of(link);
        Arc::make_mut(&mut problem.ladders)[link] = ladder;
        problem
    }

    /// The same links, rules and tolerance for other traffic, so that a load takes the same level in both problems.
    pub(crate) fn with_demands(&self, demands: DemandMap<Demand>) -> Self {
        let Network { name, model, meta, notes, graph, .. } = &*self.network;
        let network = Network {
            name: name.clone(),
            model: *model,
            meta: meta.clone(),
            notes: notes.clone(),
            graph: graph.clone(),
            demands,
        };
        Self { tolerance: self.tolerance, ..Self::assemble(Arc::new(network), self.model, self.restrictions.clone()) }
    }

    fn ladder_of(&self, link: LinkId) -> Ladder {
        let Link { preinstalled, modules: offer, .. } = &self.network[link];
        match &self.restrictions[link] {
            Restriction::Free => Ladder::new(self.model.capacities, *preinstalled, self.fixed_cost(link), offer),
            Restriction::Forbidden => Ladder::fixed(self.level_of(link, &Modules::default())),
            Restriction::Frozen(modules) => Ladder::fixed(self.level_of(link, modules)),
        }
    }

    fn admitted_paths(&self, id: DemandId) -> Vec<Path> {
        let listed = if self.model.listed_paths { &self.network[id].paths[..] } else { &[] };
        let paths = listed.iter().filter_map(|path| self.orient(id, &path.links));
        paths.filter(|path| path.len() <= self.hop_limit(id)).collect()
    }

    /// The links as a path from the demand's source to its target, if the model lets them be read as one.
    pub(crate) fn orient(&self, demand: DemandId, links: &[LinkId]) -> Option<Path> {
        let Demand { source, target, .. } = self.network[demand];
        let forward = self.network.walk(source, target, links.iter().copied());
        match self.model.links {
            LinkModel::Undirected => forward.or_else(|| self.network.walk(source, target, links.iter().rev().copied())),
            LinkModel::Bidirected => forward,
            LinkModel::Directed => forward.filter(|path| path.iter().all(|hop| hop.is_forward())),
        }
    }

    pub(crate) fn links(&self) -> impl Iterator<Item = LinkId> + use<> {
        self.network.links()
    }

    pub(crate) fn demands(&self) -> impl Iterator<Item = DemandId> + use<> {
        self.network.demands.ids()
    }

    pub(crate) fn traffic(&self, demand: DemandId) -> f64 {
        self.network[demand].traffic()
    }

    pub(crate) fn total_traffic(&self) -> f64 {
        self.demands().map(|demand| self.traffic(demand)).sum()
    }

    /// What a link costs as soon as it has any capacity.
    pub(crate) fn fixed_cost(&self, link: LinkId) -> f64 {
        let link = &self.network[link];
        link.preinstalled_cost + if self.model.setup_costs { link.setup_cost } else { 0.0 }
    }

    /// The usable capacity and the cost of a link with these modules.
    pub(crate) fn level_of(&self, link: LinkId, modules: &Modules) -> Level {
        let capacity = self.network[link].preinstalled + modules.capacity();
        let cost = if capacity > 0.0 { self.fixed_cost(link) + modules.cost() } else { 0.0 };
        Level { capacity: if self.restrictions[link] == Restriction::Forbidden { 0.0 } else { capacity }, cost }
    }

    pub(crate) fn cover(&self, link: LinkId, load: f64) -> Level {
        self.ladders[link].cover(load, self.tolerance)
    }

    /// The cheapest modules that let the link carry `load`.
    pub(crate) fn modules_for(&self, link: LinkId, load: f64) -> Modules {
        match &self.restrictions[link] {
            Restriction::Frozen(modules) => modules.clone(),
            _ => self.ladders[link].modules(load, self.tolerance),
        }
    }

    /// The lowest cost of carrying one more unit on a link that is full.
    pub(crate) fn unit_cost(&self, link: LinkId) -> f64 {
        self.ladders[link].rate() + self.network[link].routing_cost
    }

    /// Whether the link can have any capacity.
    pub(crate) fn is_usable(&self, link: LinkId) -> bool {
        self.ladders[link].max_capacity() > 0.0
    }

    /// The ways in which traffic may cross such links.
    pub(crate) fn usable_hops(&self) -> impl Iterator<Item = Hop> {
        let hops = self.links().filter(|&link| self.is_usable(link)).flat_map(Hop::both);
        hops.filter(|hop| hop.is_forward() || self.model.links != LinkModel::Directed)
    }

    /// The links that have no prohibitive price. Only these should set the scale of a heuristic's numbers.
    pub(crate) fn ordinary_links(&self) -> impl Iterator<Item = LinkId> {
        self.links().filter(|&link| self.unit_cost(link) <= self.ordinary_unit_cost)
    }

    /// The most links that a path of this demand may have; `usize::MAX` where no limit can bind.
    pub(crate) fn hop_limit(&self, demand: DemandId) -> usize {
        let binds = |&limit: &usize| {
            self.model.hop_limits && (self.model.listed_paths || limit + 1 < self.network.node_count())
        };
        self.network[demand].max_hops.filter(binds).unwrap_or(usize::MAX)
    }

    pub(crate) fn listed(&self, demand: DemandId) -> &[Path] {
        &self.listed[demand]
    }

    /// Whether a path between the demand's ends obeys its hop limit and its list of paths.
    pub(crate) fn admits(&self, demand: DemandId, path: &Path) -> bool {
        path.len() <= self.hop_limit(demand) && (!self.model.listed_paths || self.listed[demand].contains(path))
    }

    /// The most of `amount` that may be split off from the demand without exceeding `limit`.
    pub(crate) fn portion(&self, demand: DemandId, amount: f64, limit: f64) -> f64 {
        let unit = self.network[demand].unit;
        match self.model.routing {
            _ if amount <= limit + self.tolerance => amount,
            RoutingModel::Continuous => limit.max(0.0),
            RoutingModel::Integer => ((limit + self.tolerance) / unit).floor().max(0.0) * unit,
            RoutingModel::SinglePath => 0.0,
        }
    }

    /// The least of `amount` that may be split off from the demand and still reach `need`.
    pub(crate) fn portion_covering(&self, demand: DemandId, amount: f64, need: f64) -> f64 {
        let unit = self.network[demand].unit;
        match self.model.routing {
            _ if amount <= need + self.tolerance => amount,
            RoutingModel::Continuous => need,
            RoutingModel::Integer => (((need - self.tolerance) / unit).ceil().max(1.0) * unit).min(amount),
            RoutingModel::SinglePath => amount,
        }
    }

    /// What the network holds that the model does not count, each with the option that would.
    pub(crate) fn ignored(&self) -> Vec<(&'static str, &'static str)> {
        let (network, model) = (&self.network, self.model);
        let has_setup = network.graph.edge_weights().any(|link| link.setup_cost > 0.0);
        let has_limits = network.demands.values().any(|demand| demand.max_hops.is_some());
        let has_lists = network.demands.values().any(|demand| !demand.paths.is_empty());
        [
            (has_setup && !model.setup_costs, "setup costs", "--setup-costs"),
            (has_limits && !model.hop_limits, "hop limits", "--hop-limits"),
            (has_lists && !model.listed_paths, "listed paths", "--listed-paths"),
        ]
        .into_iter()
        .filter_map(|(ignored, what, option)| ignored.then_some((what, option)))
        .collect()
    }

    /// The demands times `factor`, rounded up to whole units where routing is integer.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, ProblemError> {
        if self.demands().any(|demand| self.traffic(demand) * factor > MAX_MAGNITUDE) {
            return Err(ProblemError(format!(
                "scaling by {factor} takes a demand above the limit of {MAX_MAGNITUDE:e}"
            )));
        }
        let demands = self.network.demands.map(|demand| {
            // Twelve digits keep 1.3 × 10 at 13, not 13.000000000000002.
            let value = format!("{:.12e}", demand.value * factor).parse().unwrap_or(demand.value * factor);
            let whole = self.model.routing == RoutingModel::Integer;
            Demand { value: if whole { f64::ceil(value) } else { value }, ..demand.clone() }
        });
        Ok(Self { growth: self.growth * factor, tolerance: tolerance_for(&demands), ..self.with_demands(demands) })
    }
}
