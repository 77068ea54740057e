//! What is to be solved: a network under a model, and the paths that the two allow.

mod capacity;
mod digits;
mod error;
mod excusal;
mod existing;
mod finder;
mod geography;
mod ids;
mod in_periods;
mod ladder;
mod meta;
mod metric;
mod metric_range;
mod model;
mod modules;
mod name;
mod network;
mod note;
mod pair;
mod path;
mod periods;
mod printable;
mod provenance;
mod question;
mod routing;
mod rules;
mod scenario;
mod search_problem;
#[cfg(test)]
mod tests;
mod variants;

use std::sync::Arc;

use ProblemErrorKind::{TooLarge, Unsuited};
pub(crate) use digits::{tidy, to_digits};
pub use error::{ProblemError, ProblemErrorKind};
pub(crate) use excusal::Excusals;
use existing::ExistingNetwork;
pub(crate) use finder::Finder;
pub(crate) use geography::{Coordinates, great_circle_km};
pub(crate) use ids::{
    DemandId, DemandMap, GroupId, GroupMap, Id, LinkId, LinkMap, NodeId, NodeMap, PeriodId, PeriodMap,
};
pub(crate) use ladder::{Ladder, Level};
pub(crate) use meta::{Assumption, MetaKey, SNDLIB_UNITS};
pub(crate) use metric::{MAX_METRIC, MAX_WIDE_METRIC, Metric, MetricPair, Metrics, UNREACHABLE};
pub use model::{CapacityModel, LinkModel, Model, ModelError, RoutingModel, Survivability};
pub(crate) use model::{Place, Splitting};
pub(crate) use modules::{Module, Modules, Price, PriceList};
pub(crate) use name::Name;
pub use network::Network;
pub(crate) use network::{Demand, Link, ListedPath, Node, Weighted, without_loops};
pub(crate) use note::{Note, NoteKind, Notes};
pub(crate) use pair::NoPair;
pub(crate) use path::{CapacityRows, Hop, HopMap, Limits, Path, crosses, reversed};
pub(crate) use periods::{Matrix, Periods};
pub(crate) use printable::printable;
pub(crate) use provenance::{Provenance, Reading};
pub use question::Task;
pub(crate) use question::{Objective, Question};
pub use rules::Rules;
pub(crate) use rules::{Horizon, Measure, Rule, RuleKind, Topic};
pub(crate) use scenario::{Scenario, Scenarios};
pub(crate) use search_problem::SearchProblem;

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
    pub(crate) task: Task,
    pub(crate) existing: Arc<ExistingNetwork>,
    /// The failures to survive, if the model survives any.
    pub(crate) scenarios: Arc<Scenarios>,
    pub(crate) excusals: Arc<Excusals>,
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

/// A part of a network that only some models count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Optional {
    SetupCosts,
    HopLimits,
    ListedPaths,
    Metrics,
}

impl Optional {
    pub fn in_words(self) -> &'static str {
        match self {
            Self::SetupCosts => "setup costs",
            Self::HopLimits => "hop limits",
            Self::ListedPaths => "listed paths",
            Self::Metrics => "metrics",
        }
    }

    /// The flag that makes it count.
    pub fn flag(self) -> &'static str {
        match self {
            Self::SetupCosts => "--setup-costs",
            Self::HopLimits => "--hop-limits",
            Self::ListedPaths => "--listed-paths",
            Self::Metrics => "--routing ecmp",
        }
    }
}

/// Far below every demand, but above the rounding errors in a sum of them, as far as SNDlib's tolerance allows.
fn tolerance_for(network: &Network) -> f64 {
    let of_periods = network.periods.as_ref().map_or(f64::INFINITY, Periods::smallest);
    let traffics = || network.demands.values().map(Demand::traffic).filter(|&traffic| traffic > 0.0);
    let total = traffics().sum::<f64>();
    let smallest = traffics().fold(of_periods, f64::min);
    (total * 1e-10).min(smallest * 1e-3).max(total * 1e-14).min(2e-4)
}

impl Problem {
    /// Applies a model to a network.
    pub fn new(network: Network, model: Model) -> Result<Self, ProblemError> {
        Self::with_rules(network, model, Rules::default())
    }

    /// Applies a model and planning rules to a network. Where the rules speak of failures and the model survives
    /// nothing, it gets shared protection.
    pub fn with_rules(network: Network, model: Model, rules: Rules) -> Result<Self, ProblemError> {
        Self::for_task(network, model, rules, Task::Design)
    }

    pub(crate) fn for_task(network: Network, mut model: Model, rules: Rules, task: Task) -> Result<Self, ProblemError> {
        let mut rules = rules.validated()?;
        model.validated().map_err(|error| ProblemErrorKind::BadRule.because(error.to_string()))?;
        if rules.speak_of(Topic::Failures) && !model.survives() {
            model.survivability = Survivability::Shared;
        }
        rules.survives_groups |= rules.groups_fail && model.survives();
        let refuse = |kind: ProblemErrorKind, why: String| {
            Err(kind.because(format!("{} under model {model}: {why}", network.name)))
        };
        if model.restores() && network.link_count() > MAX_RESTORED_LINKS {
            return refuse(TooLarge, format!("this kind of survivability is limited to {MAX_RESTORED_LINKS} links"));
        }
        if network.link_count() as u64 * network.demands.len() as u64 > MAX_LINKS_TIMES_DEMANDS {
            return refuse(TooLarge, format!("links times demands is over the limit of {MAX_LINKS_TIMES_DEMANDS}"));
        }
        if let Some((demand, period, value)) =
            (model.routing.splitting() == Splitting::WholeUnits).then(|| network.fraction_in_a_period()).flatten()
        {
            let name = &network[demand].name;
            return refuse(
                Unsuited,
                format!("integer routing needs whole demands, but {name} is {value} in period {period}"),
            );
        }
        for (id, demand) in network.demands.iter() {
            let name = &demand.name;
            let peak = network.peak_value(id);
            if peak * demand.unit > MAX_MAGNITUDE {
                return refuse(TooLarge, format!("demand {name} is above the limit of {MAX_MAGNITUDE:e}"));
            }
            if model.routing.splitting() == Splitting::WholeUnits && demand.value.fract() != 0.0 {
                return refuse(
                    Unsuited,
                    format!("integer routing needs whole demands, but {name} is {}", demand.value),
                );
            }
            if model.listed_paths && demand.paths.is_empty() && peak > 0.0 {
                return refuse(Unsuited, format!("only listed paths may be used, but demand {name} lists none"));
            }
        }
        let restrictions = network.per_link(|_| Restriction::Free);
        let existing = Arc::new(ExistingNetwork::new(&network, network.per_link(|_| Modules::default()), None));
        Ok(Self::assemble(Arc::new(network), model, rules, restrictions, task, existing)
            .with_sound_rules()?
            .with_excusals())
    }

    /// Refuses rules that the network gives no meaning.
    fn with_sound_rules(self) -> Result<Self, ProblemError> {
        let network = &self.network;
        let rules = self.rules;
        let refuse = |kind: ProblemErrorKind, why: String| Err(kind.because(format!("{}: {why}", network.name)));
        if rules.survives_groups && network.risk_groups.len() == 0 {
            return refuse(
                Unsuited,
                "there are no risk groups to survive; a table of risks lists them, by `group` and `link`".into(),
            );
        }
        if self.model.restores() && self.scenarios.all.len() > MAX_RESTORED_SCENARIOS {
            return refuse(
                TooLarge,
                format!("this kind of survivability is limited to {MAX_RESTORED_SCENARIOS} failures"),
            );
        }
        if let Some(link) = self.links().find(|&link| self.delays[link].is_nan()).filter(|_| self.limits_delay()) {
            let remedy = "give it a `delay` or a `km`, or its ends a longitude and a latitude";
            return refuse(
                Unsuited,
                format!("a limit on delay needs each link's delay, and {} has none; {remedy}", network[link].name),
            );
        }
        if rules.budget.is_some() && self.total_traffic() == 0.0 {
            return refuse(Unsuited, "there is no traffic for a budget to scale".into());
        }
        if let Some(horizon) = rules.horizon {
            self.ensure_scalable(horizon.scale(horizon.years - 1))?;
        }
        self.ensure_routable()?;
        Ok(self)
    }

    /// It has no excusals yet.
    fn assemble(
        network: Arc<Network>,
        model: Model,
        rules: Rules,
        restrictions: LinkMap<Restriction>,
        task: Task,
        existing: Arc<ExistingNetwork>,
    ) -> Self {
        let periods = network.demands.values().map(|demand| demand.period.position() + 1).max().unwrap_or(1);
        let mut problem = Self {
            capacity_rows: CapacityRows::new(network.link_count(), model.links == LinkModel::Bidirected, periods),
            scenarios: Arc::new(Scenarios::new(&network, &rules)),
            excusals: Arc::default(),
            delays: Arc::new(network.delays().map(|delay| delay.unwrap_or(f64::NAN))),
            rules,
            tolerance: tolerance_for(&network),
            growth: 1.0,
            ordinary_unit_cost: 0.0,
            ladders: Arc::default(),
            listed: Arc::default(),
            network,
            model,
            restrictions,
            task,
            existing,
        };
        problem.ladders = Arc::new(problem.network.per_link(|link| problem.ladder_of(link)));
        let mut costs: Vec<f64> =
            problem.links().map(|link| problem.unit_cost(link)).filter(|&cost| cost > 0.0).collect();
        costs.sort_by(f64::total_cmp);
        problem.ordinary_unit_cost = costs.get(costs.len() / 4).map_or(0.0, |cost| PROHIBITIVE_FACTOR * cost);
        problem.listed = Arc::new(problem.demands().map(|demand| problem.admitted_paths(demand)).collect());
        problem
    }

    pub(crate) fn keeps_modules(&self) -> bool {
        self.restrictions.values().any(|restriction| matches!(restriction, Restriction::Kept(_)))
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

    /// In the busiest period.
    pub(crate) fn total_traffic(&self) -> f64 {
        self.most_in_a_period(|demand| self.traffic(demand))
    }

    fn most_in_a_period(&self, amount: impl Fn(DemandId) -> f64) -> f64 {
        let mut sums = PeriodMap::filled(self.capacity_rows.periods().len(), 0.0);
        for demand in self.demands() {
            sums[self.period_of(demand)] += amount(demand);
        }
        sums.values().copied().fold(0.0, f64::max)
    }

    /// Whether the link is down in this state.
    #[inline]
    pub(crate) fn is_down(&self, link: LinkId, failed: Option<Scenario>) -> bool {
        failed.is_some_and(|scenario| self.network.cuts(scenario, link))
    }

    /// What was made up and bears on the answer. Prices do not, where nothing is bought.
    pub(crate) fn assumed(&self) -> impl Iterator<Item = (Assumption, &str)> {
        let counted = Assumption::ALL
            .into_iter()
            .filter(|&what| self.objective() == Objective::Cost || what != Assumption::Prices);
        counted.filter_map(|what| Some((what, self.network.assumption(what)?)))
    }

    /// The same, in words alone.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = &str> {
        self.assumed().map(|(_, words)| words)
    }

    /// What the network holds that the model does not count.
    pub(crate) fn ignored(&self) -> impl Iterator<Item = Optional> {
        let network = &self.network;
        let model = self.model;
        let has_lists = network.demands.values().any(|demand| !demand.paths.is_empty());
        [
            (network.has_metrics() && !model.has_metrics()).then_some(Optional::Metrics),
            (network.has_setup_costs() && !model.setup_costs && self.objective() == Objective::Cost)
                .then_some(Optional::SetupCosts),
            (network.has_hop_limits() && !model.hop_limits).then_some(Optional::HopLimits),
            (has_lists && !model.listed_paths && !model.has_metrics()).then_some(Optional::ListedPaths),
        ]
        .into_iter()
        .flatten()
    }
}
