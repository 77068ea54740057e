//! Link metrics for shortest-path routing: those that the routers have today, and what may become of them.

use std::collections::HashMap;
use std::sync::Arc;

use super::ProblemErrorKind::{TooLarge, Unsuited};
use super::{
    Assumption, Hop, LinkId, LinkMap, LinkModel, MAX_METRIC, Metric, MetricPair, Metrics, Model, Modules, Network,
    Objective, Problem, ProblemError, Restriction, RoutingModel, Rules, Survivability, Task, UNREACHABLE,
};

/// What the largest link gets where no link has a metric. It leaves two digits for the proportions.
const METRIC_OF_LARGEST: f64 = 100.0;

/// The network as it runs today.
#[derive(Debug, Default)]
pub(crate) struct ExistingNetwork {
    /// On top of what is pre-installed.
    pub modules: LinkMap<Modules>,
    /// The same, unless a design that was never built is being routed. Orders are against these.
    pub owned: LinkMap<Modules>,
    pub metrics: Metrics,
    /// Those that take the place of the network's own.
    pub stated_metrics: Option<Metrics>,
    /// The largest that a link may be given.
    pub max_metric: Metric,
    /// How many of the metrics are assumed, for want of real ones.
    pub assumed: usize,
    /// An assumed metric times its link's capacity.
    reference_capacity: f64,
}

impl ExistingNetwork {
    pub(super) fn new(network: &Network, modules: LinkMap<Modules>, stated_metrics: Option<&Metrics>) -> Self {
        let capacities = network.per_link(|link| network[link].preinstalled + modules[link].capacity());
        let stated = network.per_link(|link| stated_metrics.and_then(|stated| stated[link]).or(network[link].metrics));
        let up = || network.links().filter(|&link| capacities[link] > 0.0);
        let mut products: Vec<f64> =
            up().filter_map(|link| Some(f64::from(stated[link]?[0]) * capacities[link])).collect();
        products.sort_by(f64::total_cmp);
        let (smallest, largest) = up()
            .map(|link| capacities[link])
            .fold((f64::INFINITY, 0.0_f64), |(least, most), capacity| (least.min(capacity), most.max(capacity)));
        let max_metric = network.max_metric(&stated);
        let of_largest = (METRIC_OF_LARGEST * largest).min(f64::from(max_metric) * smallest).max(largest);
        let mut existing = Self {
            owned: modules.clone(),
            modules,
            stated_metrics: stated_metrics.cloned(),
            metrics: Metrics::default(),
            max_metric,
            assumed: up().count() - products.len(),
            reference_capacity: products.get(products.len() / 2).copied().unwrap_or(of_largest),
        };
        let metrics = |link| stated[link].unwrap_or_else(|| existing.inverse_to(capacities[link]));
        existing.metrics = network.per_link(|link| (capacities[link] > 0.0).then(|| metrics(link)));
        existing
    }

    /// Whether any link is up.
    pub fn is_running(&self) -> bool {
        self.metrics.values().any(Option::is_some)
    }

    fn inverse_to(&self, capacity: f64) -> MetricPair {
        [(self.reference_capacity / capacity).round().clamp(1.0, self.max_metric.into()) as Metric; 2]
    }
}

impl Problem {
    /// The same problem with another task. Any but [`Task::Design`] has shortest-path routing. A running network's metrics
    /// stay while it is designed, and [`Task::Tune`] lifts that.
    pub fn with_task(&self, task: Task) -> Result<Self, ProblemError> {
        let model = if task == Task::Design { self.model } else { self.model.routing(RoutingModel::Ecmp) };
        let mut rules = self.rules;
        if task == Task::Tune && self.objective() == Objective::Cost {
            rules.max_metric_changes.take_if(|most| *most == 0);
        }
        self.changed_to(model, rules, task)
    }

    /// The same problem, for a network that runs these modules and metrics today.
    pub(crate) fn running(&self, modules: LinkMap<Modules>, metrics: Option<&Metrics>) -> Result<Self, ProblemError> {
        self.with_existing(ExistingNetwork {
            owned: self.existing.owned.clone(),
            ..ExistingNetwork::new(&self.network, modules, metrics)
        })
    }

    /// The same, where those modules have been bought.
    pub(crate) fn owning(&self, modules: LinkMap<Modules>, metrics: Option<&Metrics>) -> Result<Self, ProblemError> {
        self.with_existing(ExistingNetwork::new(&self.network, modules, metrics))
    }

    fn with_existing(&self, existing: ExistingNetwork) -> Result<Self, ProblemError> {
        let problem = Self { existing: Arc::new(existing), ..self.clone() };
        problem.ensure_routable()?;
        Ok(problem.with_restrictions(self.restrictions.clone()))
    }

    /// Whether any modules are owned. Pre-installed capacity is owned too, but can never be given up.
    pub(crate) fn owns_modules(&self) -> bool {
        self.existing.owned.values().any(|modules| !modules.is_empty())
    }

    pub(crate) fn owns_capacity(&self) -> bool {
        self.owns_modules() || self.network.graph.edge_weights().any(|link| link.preinstalled > 0.0)
    }

    /// The same problem, in which what is owned stays, or else may be given up.
    #[cfg(feature = "cli")]
    pub(crate) fn keeping_owned(&self, keeps: bool) -> Result<Self, ProblemError> {
        let kept = self.existing.owned.map(|owned| if keeps { owned.clone() } else { Modules::default() });
        for (link, modules) in kept.iter() {
            self.ensure_allowed(link, modules)?;
        }
        Ok(self.keeping(&kept))
    }

    /// The same problem, in which nothing more can be bought on the links that are not frozen.
    pub(crate) fn confined_to_owned(&self) -> Self {
        self.clone().with_restrictions(self.network.per_link(|link| match &self.restrictions[link] {
            Restriction::Free | Restriction::Kept(_) => Restriction::Frozen(self.existing.owned[link].clone()),
            other => other.clone(),
        }))
    }

    /// The same rules and growth for an edited network, with this decided about its links.
    pub(crate) fn on_network(
        &self,
        network: Network,
        model: Model,
        restrictions: LinkMap<Restriction>,
    ) -> Result<Self, ProblemError> {
        let problem = Self::for_task(network, model, self.rules, self.task)?;
        Ok(Self { growth: self.growth, ..problem }.with_restrictions(restrictions))
    }

    pub(super) fn ensure_routable(&self) -> Result<(), ProblemError> {
        let network = &self.network;
        let rules = self.rules;
        let refuse = |why: &str| Err(Unsuited.because(format!("{}: {why}", network.name)));
        if !self.model.has_metrics() {
            if rules.max_metric_changes.is_some() || rules.asymmetric_metrics {
                return refuse("rules on metrics need shortest-path routing; add --routing ecmp");
            }
            return if self.objective() == Objective::Cost {
                Ok(())
            } else {
                refuse("a network is routed and tuned on shortest paths only")
            };
        }
        if let Some(why) = &network.provenance.bad_metric {
            return Err(Unsuited.because(why));
        }
        if self.objective() == Objective::Peak && (rules.budget.is_some() || rules.horizon.is_some()) {
            return refuse("routing a network as it stands buys nothing, so it cannot go with a budget or years");
        }
        let longest = |link: LinkId| {
            let known = self.existing.metrics[link].into_iter().chain(network[link].metrics).flatten();
            known.fold(MAX_METRIC, Metric::max)
        };
        if network.longest_path(self.links().map(longest).collect()) >= UNREACHABLE.into() {
            let why = format!("{}: the metrics on a path could add up to over {UNREACHABLE}", network.name);
            return Err(TooLarge.because(why));
        }
        Ok(())
    }

    /// The problem in which traffic may go any way. Its optimum is never the higher: a failure takes nothing off a
    /// shortest path that it spares, so every design on shortest paths is one of shared protection too.
    pub(crate) fn freely_routed(&self) -> Self {
        let survivability = if self.model.survives() { Survivability::Shared } else { Survivability::None };
        Self {
            model: Model { routing: RoutingModel::Continuous, survivability, ..self.model },
            rules: Rules { max_metric_changes: None, asymmetric_metrics: false, ..self.rules },
            ..self.clone()
        }
    }

    /// Whether all paths follow from today's metrics, whatever is bought.
    pub(crate) fn has_fixed_routing(&self) -> bool {
        let stays_as_it_is =
            |link| !self.is_usable(link) || self.is_always_up(link) && self.existing.metrics[link].is_some();
        match self.task {
            Task::Route => true,
            Task::Tune => false,
            Task::Design => self.rules.max_metric_changes == Some(0) && self.links().all(stays_as_it_is),
        }
    }

    /// Whether metrics are tuned for the normal state, and may not make the worst failure worse than it is today.
    pub(crate) fn spares_failures(&self) -> bool {
        self.task == Task::Tune && !self.model.survives() && !self.rules.ignores_failures
    }

    /// The same problem, in which the loads of failures count.
    pub(crate) fn in_failures(&self) -> Self {
        Self { model: self.model.survivability(Survivability::Shared), ..self.clone() }
    }

    /// Whether routers would use the link, if it had these modules.
    pub(crate) fn is_up(&self, link: LinkId, modules: &Modules) -> bool {
        self.restrictions[link] != Restriction::Forbidden && self.network[link].preinstalled + modules.capacity() > 0.0
    }

    /// Whether it has capacity in every design.
    pub(crate) fn is_always_up(&self, link: LinkId) -> bool {
        self.ladders[link].ground().capacity > 0.0
    }

    /// Today's, or else those that the file states for a link that is not up.
    pub(crate) fn known_metrics(&self, link: LinkId) -> Option<MetricPair> {
        self.existing.metrics[link].or(self.network[link].metrics)
    }

    /// The metrics of links with these modules, where nobody chooses any.
    pub(crate) fn standing_metrics(&self, modules: &LinkMap<Modules>) -> Metrics {
        self.network.per_link(|link| {
            let assumed = || self.existing.inverse_to(self.network[link].preinstalled + modules[link].capacity());
            let metrics = self.known_metrics(link).unwrap_or_else(assumed);
            self.is_up(link, &modules[link]).then_some(metrics)
        })
    }

    /// The ways in which traffic may cross a link.
    pub(crate) fn hops_of(&self, link: LinkId) -> impl Iterator<Item = Hop> + use<> {
        Hop::both(link).into_iter().take(if self.model.links == LinkModel::Directed { 1 } else { 2 })
    }

    /// Whether the link is up today, and would stay up with other metrics.
    pub(crate) fn is_metric_change(&self, link: LinkId, metrics: Option<MetricPair>) -> bool {
        let both = self.existing.metrics[link].zip(metrics);
        both.is_some_and(|(today, other)| self.hops_of(link).any(|hop| today[hop.way()] != other[hop.way()]))
    }
}

impl Network {
    /// Whether its file describes a network that runs, and has no prices of its own.
    pub(crate) fn offers_nothing(&self) -> bool {
        let links = || self.graph.edge_weights();
        let is_made_up = self.assumption(Assumption::Prices).is_some() && links().any(|link| link.metrics.is_some());
        is_made_up || links().all(|link| link.modules.is_empty())
    }

    /// By link: whether it shares an interface with another. Such links stand for a segment of three routers or more,
    /// and cannot have metrics of their own.
    pub(crate) fn on_shared_segments(&self) -> LinkMap<bool> {
        let interfaces = |link: LinkId| {
            let named = move |hop: Hop| Some((self.hop_ends(hop).0, self[link].interfaces[hop.way()].as_deref()?));
            Hop::both(link).into_iter().filter_map(named)
        };
        let mut counts = HashMap::<_, usize>::new();
        for interface in self.links().flat_map(interfaces) {
            *counts.entry(interface).or_default() += 1;
        }
        self.per_link(|link| interfaces(link).any(|interface| counts[&interface] > 1))
    }
}
