//! What is to be solved: a network under a model, and the paths that the two allow.

mod finder;
mod ids;
mod ladder;
mod model;
mod modules;
mod network;
mod pair;
mod path;
mod rules;
mod scenario;

use std::sync::Arc;

pub(crate) use finder::Finder;
pub(crate) use ids::{DemandId, DemandMap, GroupId, GroupMap, Id, LinkId, LinkMap, NodeId, NodeMap};
pub(crate) use ladder::{Ladder, Level};
pub(crate) use model::{CapacityModel, LinkModel, PLACES, RoutingModel, Survivability};
pub use model::{Model, ModelError};
pub(crate) use modules::{Module, Modules};
pub use network::Network;
pub(crate) use network::{Assumption, Coordinates, Demand, Link, ListedPath, Name, Node, great_circle_km};
pub(crate) use pair::NoPair;
pub(crate) use path::{CapacityRows, Hop, Limits, Path, crosses, reversed, without_loops};
pub(crate) use rules::Horizon;
pub use rules::Rules;
pub(crate) use scenario::{Scenario, Scenarios};

/// The largest capacity, cost or traffic accepted. Whole numbers up to here are exact in floating point.
pub(crate) const MAX_MAGNITUDE: f64 = 1e15;
/// Shared protection and restoration keep a load for every link and failure.
const MAX_RESTORED_LINKS: usize = 3000;
const MAX_RESTORED_SCENARIOS: usize = 10_000;
/// A path that is over its limit on delay by this share is within it but for rounding.
pub(crate) const DELAY_TOLERANCE: f64 = 1e-10;
/// The searches keep a bit for every link and demand.
const MAX_LINKS_TIMES_DEMANDS: u64 = 2_000_000_000;
/// A link whose unit cost is this many times the lower quartile's has been priced out. Real tariffs differ far less.
const PROHIBITIVE_FACTOR: f64 = 1e4;

/// A network together with the model that says what a design of it may do and what it costs.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) network: Arc<Network>,
    pub(crate) model: Model,
    pub(crate) rules: Rules,
    /// The failures to survive, if the model survives any.
    pub(crate) scenarios: Arc<Scenarios>,
    /// Not a number where it is not known. Then no limit asks for it.
    pub(crate) delays: Arc<LinkMap<f64>>,
    pub(crate) restrictions: LinkMap<Restriction>,
    /// The factor by which the file's demands have been scaled.
    pub(crate) growth: f64,
    /// Their capacities are what may be loaded, which is less than what is bought where usage is limited.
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
    /// These modules stay, and more may be bought.
    Kept(Modules),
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
        Self::with_rules(network, model, Rules::default())
    }

    /// Applies a model and planning rules to a network. Where the rules ask to survive nodes or risk groups and the
    /// model survives nothing, it gets shared protection.
    pub fn with_rules(network: Network, mut model: Model, rules: Rules) -> Result<Self, ProblemError> {
        let rules = rules.validated()?;
        if (rules.survives_nodes || rules.survives_groups) && !model.survives() {
            model.survivability = Survivability::Shared;
        }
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
        Self::assemble(Arc::new(network), model, rules, restrictions).with_sound_rules()
    }

    /// Refuses rules that the network gives no meaning.
    fn with_sound_rules(self) -> Result<Self, ProblemError> {
        let (network, rules) = (&self.network, self.rules);
        let refuse = |why: String| Err(ProblemError(format!("{}: {why}", network.name)));
        if rules.survives_groups && network.risk_groups.len() == 0 {
            return refuse(
                "there are no risk groups to survive; a table of risks lists them, by `group` and `link`".into(),
            );
        }
        if self.model.restores() && self.scenarios.all.len() > MAX_RESTORED_SCENARIOS {
            return refuse(format!("this kind of survivability is limited to {MAX_RESTORED_SCENARIOS} failures"));
        }
        if let Some(link) = self.links().find(|&link| self.delays[link].is_nan()).filter(|_| self.limits_delay()) {
            let remedy = "give it a `delay` or a `km`, or its ends a longitude and a latitude";
            return refuse(format!(
                "a limit on delay needs each link's delay, and {} has none; {remedy}",
                network[link].name
            ));
        }
        if rules.budget.is_some() && self.total_traffic() == 0.0 {
            return refuse("there is no traffic for a budget to scale".into());
        }
        if let Some(horizon) = rules.horizon {
            self.ensure_scalable(horizon.scale(horizon.years - 1))?;
        }
        Ok(self)
    }

    fn assemble(network: Arc<Network>, model: Model, rules: Rules, restrictions: LinkMap<Restriction>) -> Self {
        let mut problem = Self {
            capacity_rows: CapacityRows::new(network.link_count(), model.links == LinkModel::Bidirected),
            scenarios: Arc::new(Scenarios::new(&network, &rules)),
            delays: Arc::new(network.delays().map(|delay| delay.unwrap_or(f64::NAN))),
            rules,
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

    /// The same network, growth and decisions under another model and other rules.
    pub(crate) fn changed_to(&self, model: Model, rules: Rules) -> Result<Self, ProblemError> {
        let problem = Self { growth: self.growth, ..Self::with_rules((*self.network).clone(), model, rules)? };
        for (link, restriction) in self.restrictions.iter() {
            if let Restriction::Frozen(modules) | Restriction::Kept(modules) = restriction {
                problem.ensure_allowed(link, modules)?;
            }
        }
        Ok(problem.with_restrictions(self.restrictions.clone()))
    }

    fn with_restrictions(mut self, restrictions: LinkMap<Restriction>) -> Self {
        self.restrictions = restrictions;
        self.ladders = Arc::new(self.network.per_link(|link| self.ladder_of(link)));
        self
    }

    /// The same problem, in which these modules stay on the links that are not forbidden or frozen.
    pub(crate) fn keeping(&self, modules: &LinkMap<Modules>) -> Self {
        self.clone().with_restrictions(self.network.per_link(|link| match &self.restrictions[link] {
            Restriction::Free | Restriction::Kept(_) if modules[link].is_empty() => Restriction::Free,
            Restriction::Free | Restriction::Kept(_) => Restriction::Kept(modules[link].clone()),
            other => other.clone(),
        }))
    }

    pub(crate) fn keeps_modules(&self) -> bool {
        self.restrictions.values().any(|restriction| matches!(restriction, Restriction::Kept(_)))
    }

    /// The same demands and rules for paths and failures, on links that each take one of their own modules at most and
    /// may be filled. `offer` may change a link's figures, but not its delay or its risks.
    pub(crate) fn with_offers(&self, mut offer: impl FnMut(LinkId, &mut Link)) -> Self {
        let mut network = (*self.network).clone();
        self.links().for_each(|link| offer(link, &mut network.graph[link]));
        let model = Model { capacities: CapacityModel::Explicit, setup_costs: false, ..self.model };
        let (rules, free) = (Rules { max_usage: None, ..self.rules }, network.per_link(|_| Restriction::Free));
        Self { tolerance: self.tolerance, ..Self::assemble(Arc::new(network), model, rules, free) }
    }

    /// Refuses to hold a link at modules that the model rules out.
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
            || ProblemError(format!("link {name} cannot be held at modules that model {model} does not allow"));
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
        let Network { name, model, meta, notes, graph, risk_groups, .. } = &*self.network;
        let network = Network {
            name: name.clone(),
            model: *model,
            meta: meta.clone(),
            notes: notes.clone(),
            graph: graph.clone(),
            risk_groups: risk_groups.clone(),
            demands,
        };
        Self {
            tolerance: self.tolerance,
            ..Self::assemble(Arc::new(network), self.model, self.rules, self.restrictions.clone())
        }
    }

    fn ladder_of(&self, link: LinkId) -> Ladder {
        let on_top_of = |held: &Modules| {
            let is_full = self.model.capacities == CapacityModel::Explicit && !held.is_empty();
            let offer = self.network[link].modules.iter().filter(|_| !is_full).map(|&module| self.usable(module));
            let (ground, fixed_cost) = (self.level_of(link, held).capacity, self.fixed_cost(link) + held.cost());
            Ladder::new(self.model.capacities, ground, fixed_cost, &offer.collect::<Vec<_>>())
        };
        match &self.restrictions[link] {
            Restriction::Free => on_top_of(&Modules::default()),
            Restriction::Kept(modules) => on_top_of(modules),
            Restriction::Forbidden => Ladder::fixed(self.level_of(link, &Modules::default())),
            Restriction::Frozen(modules) => Ladder::fixed(self.level_of(link, modules)),
        }
    }

    fn admitted_paths(&self, id: DemandId) -> Vec<Path> {
        let listed = if self.model.listed_paths { &self.network[id].paths[..] } else { &[] };
        let paths = listed.iter().filter_map(|path| self.orient(id, &path.links));
        paths.filter(|path| self.is_within(path, self.limits(id))).collect()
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
        let share = if self.restrictions[link] == Restriction::Forbidden { 0.0 } else { self.rules.usable_share() };
        Level { capacity: capacity * share, cost }
    }

    pub(crate) fn cover(&self, link: LinkId, load: f64) -> Level {
        self.ladders[link].cover(load, self.tolerance)
    }

    /// The cheapest modules that let the link carry `load`.
    pub(crate) fn modules_for(&self, link: LinkId, load: f64) -> Modules {
        match &self.restrictions[link] {
            Restriction::Frozen(modules) => modules.clone(),
            Restriction::Kept(modules) => modules.iter().chain(self.further_modules(link, load).iter()).collect(),
            _ => self.further_modules(link, load),
        }
    }

    /// Those of them that come on top of the lowest level.
    pub(crate) fn further_modules(&self, link: LinkId, load: f64) -> Modules {
        let on_ladder = self.ladders[link].modules(load, self.tolerance);
        if self.rules.max_usage.is_none() {
            return on_ladder;
        }
        let real =
            |usable: Module| self.network[link].modules.iter().copied().find(|&real| self.usable(real) == usable);
        on_ladder.iter().filter_map(|(usable, count)| Some((real(usable)?, count))).collect()
    }

    /// The module as a ladder holds it.
    pub(crate) fn usable(&self, module: Module) -> Module {
        Module { capacity: module.capacity * self.rules.usable_share(), ..module }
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
    fn hop_limit(&self, demand: DemandId) -> usize {
        let binds = |&limit: &usize| {
            self.model.hop_limits && (self.model.listed_paths || limit + 1 < self.network.node_count())
        };
        self.network[demand].max_hops.filter(binds).unwrap_or(usize::MAX)
    }

    pub(crate) fn limits(&self, demand: DemandId) -> Limits {
        let [all, own] =
            [self.rules.max_delay, self.network[demand].max_delay].map(|limit| limit.unwrap_or(f64::INFINITY));
        Limits { hops: self.hop_limit(demand), delay: all.min(own) }
    }

    /// Whether any demand has a limit on its paths.
    pub(crate) fn has_limits(&self) -> bool {
        self.demands().any(|demand| self.limits(demand) != Limits::NONE)
    }

    pub(crate) fn limits_delay(&self) -> bool {
        self.demands().any(|demand| self.limits(demand).delay.is_finite())
    }

    pub(crate) fn delay(&self, path: &[Hop]) -> f64 {
        path.iter().fold(0.0, |sum, hop| sum + self.delays[hop.link()])
    }

    pub(crate) fn is_within(&self, path: &[Hop], limits: Limits) -> bool {
        path.len() <= limits.hops
            && (limits.delay.is_infinite() || self.delay(path) <= limits.delay * (1.0 + DELAY_TOLERANCE))
    }

    /// Whether the link is down in this state.
    #[inline]
    pub(crate) fn is_down(&self, link: LinkId, failed: Option<Scenario>) -> bool {
        failed.is_some_and(|scenario| self.network.cuts(scenario, link))
    }

    pub(crate) fn is_excused(&self, demand: DemandId, failed: Option<Scenario>) -> bool {
        failed.is_some_and(|scenario| scenario.excuses(&self.network[demand]))
    }

    pub(crate) fn listed(&self, demand: DemandId) -> &[Path] {
        &self.listed[demand]
    }

    /// Whether a path between the demand's ends obeys its limits and its list of paths.
    pub(crate) fn admits(&self, demand: DemandId, path: &Path) -> bool {
        self.is_within(path, self.limits(demand)) && (!self.model.listed_paths || self.listed[demand].contains(path))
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

    pub(crate) fn ensure_scalable(&self, factor: f64) -> Result<(), ProblemError> {
        match self.demands().all(|demand| self.traffic(demand) * factor <= MAX_MAGNITUDE) {
            true => Ok(()),
            false => {
                Err(ProblemError(format!("scaling by {factor} takes a demand above the limit of {MAX_MAGNITUDE:e}")))
            }
        }
    }

    /// The demands times `factor`, rounded up to whole units where routing is integer.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self, ProblemError> {
        self.ensure_scalable(factor)?;
        let demands = self.network.demands.map(|demand| {
            // Twelve digits keep 1.3 × 10 at 13, not 13.000000000000002.
            let value = format!("{:.12e}", demand.value * factor).parse().unwrap_or(demand.value * factor);
            let whole = self.model.routing == RoutingModel::Integer;
            Demand { value: if whole { f64::ceil(value) } else { value }, ..demand.clone() }
        });
        Ok(Self { growth: self.growth * factor, tolerance: tolerance_for(&demands), ..self.with_demands(demands) })
    }
}
