//! A plan's design, by the names in its network.

use serde::Serialize;

use super::figures::tidy;
use super::links::{self, LinkRow};
use super::names::Failure;
use super::{Report, metrics, periods};
use crate::design::Routes;
use crate::evaluation::{Accuracy, Loss};
use crate::problem::{Hop, Modules, Network, Scenario};
use crate::run::Plan;
use crate::solver::Ending;

/// A link that has capacity.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InstalledLink {
    /// As in the network.
    pub name: String,
    /// The node at its one end.
    pub source: String,
    /// The node at its other end.
    pub target: String,
    /// What is bought, the largest first.
    pub modules: Vec<InstalledModules>,
    /// Pre-installed and bought. Where its directions differ, it is that of the fuller one, like the load.
    pub capacity: f64,
    /// In the worst period and state, reserved backups included.
    pub load: f64,
    /// That period, if there are several.
    pub worst_period: Option<String>,
    /// That state, unless it is the normal one.
    pub worst_failure: Option<Failure>,
    /// Its part of the design's cost.
    pub cost: f64,
    /// The load, in percent of the capacity.
    pub usage_percent: f64,
    /// From its source to its target, while nothing has failed.
    pub traffic: f64,
    /// The same, the other way.
    pub reverse_traffic: f64,
    /// Under shortest-path routing, from its source to its target.
    pub metric: Option<u32>,
    /// For the way back, if there is one.
    pub reverse_metric: Option<u32>,
}

/// The modules of one kind on a link.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct InstalledModules {
    /// Of one module.
    pub capacity: f64,
    /// Of one module.
    pub cost: f64,
    /// Whole, unless capacities are linear.
    pub count: f64,
}

/// A share of a demand, with its working path and its backups. Two shares may differ only in their backups.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// The demand's name.
    pub demand: String,
    /// The capacity that it takes on each link: routing units times their size.
    pub amount: f64,
    /// The names of its links, from the demand's source to its target.
    pub path: Vec<String>,
    /// In a failure that none of them answers it stays on its path, unless one of its ends has failed.
    pub backups: Vec<Backup>,
}

/// Where a flow goes in a failure.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backup {
    /// `None` under 1+1 protection, where one reserved path answers every failure.
    pub failure: Option<Failure>,
    /// The names of its links.
    pub path: Vec<String>,
}

/// Why a search that has a design ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[serde(rename_all = "snake_case")]
pub enum StopReason {
    /// The bound proves the design optimal.
    Optimal,
    /// The algorithm has nothing left to try.
    Finished,
    /// See [`crate::Options::iterations`].
    IterationLimit,
    /// See [`crate::Options::time_limit`].
    TimeLimit,
    /// Its watcher stopped it, or took this plan while it ran.
    Interrupted,
}

/// What one failure does to a design, in its worst period. One of `link`, `node` and `group` names it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FailureImpact {
    /// The link that fails.
    pub link: Option<String>,
    /// The node that fails, with its links.
    pub node: Option<String>,
    /// The risk group that fails.
    pub group: Option<String>,
    /// Of several periods, the one in which it loses most, which the next four figures are of. If it loses nothing, that
    /// of its peak, or else the busiest.
    pub period: Option<String>,
    /// How many demands have a path that it cuts.
    pub demands_hit: usize,
    /// The traffic on those paths.
    pub traffic_hit: f64,
    /// The part of that which is sent another way.
    pub rerouted: f64,
    /// The part which finds none. Routers may drop more: see `over_capacity`.
    pub lost: f64,
    /// How sure that is.
    pub accuracy: Accuracy,
    /// Under shortest-path routing: of the fullest link once the routers have reconverged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_usage_percent: Option<f64>,
    /// The period of that peak, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub peak_period: Option<String>,
    /// Under shortest-path routing: the links that then carry more than their capacity, the fullest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overloaded_links: Option<Vec<String>>,
    /// Under shortest-path routing: what those links are sent beyond their capacity, added up over them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub over_capacity: Option<f64>,
    /// The period in which that is most, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub over_capacity_period: Option<String>,
}

/// How a design differs from the one that it is compared with.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Changes {
    /// What the other design is called.
    pub name: String,
    /// The other design's cost.
    pub cost_before: f64,
    /// This design's.
    pub cost_after: f64,
    /// Of the modules that the other design lacks.
    pub order_cost: f64,
    /// Those whose modules differ.
    pub links: Vec<ChangedLink>,
}

/// A link whose modules differ between two designs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChangedLink {
    /// As in the network.
    pub name: String,
    /// What it gains.
    pub to_order: Vec<InstalledModules>,
    /// What it gives up.
    pub freed: Vec<InstalledModules>,
}

/// What a plan needs on a link beyond what is owned, and what it gives up there.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OrderedLink {
    /// As in the network.
    pub link: String,
    /// The modules to buy.
    pub to_order: Vec<InstalledModules>,
    /// Of those, and of the link's setup if it had no capacity.
    pub cost: f64,
    /// The part of that which is for the setup.
    pub setup_cost: f64,
    /// Whether it must be built first.
    pub new_route: bool,
    /// Owned modules that it no longer uses.
    pub given_up: Vec<InstalledModules>,
}

impl InstalledModules {
    fn all(modules: &Modules) -> Vec<Self> {
        modules.iter().map(|(module, count)| Self { capacity: module.capacity, cost: module.cost, count }).collect()
    }
}

impl FailureImpact {
    pub(super) fn all(network: &Network, losses: &[Loss]) -> Vec<Self> {
        losses.iter().map(|loss| Self::of(network, loss)).collect()
    }

    fn of(network: &Network, loss: &Loss) -> Self {
        let congestion = loss.congestion.as_ref();
        let overloaded = || loss.overloads().iter().map(|&(link, _)| network[link].name.to_string()).collect();
        let name = || network.name_of(loss.failed).to_string();
        Self {
            link: matches!(loss.failed, Scenario::Link(_)).then(name),
            node: matches!(loss.failed, Scenario::Node(_)).then(name),
            group: matches!(loss.failed, Scenario::Group(_)).then(name),
            period: periods::name(network, loss.period),
            demands_hit: loss.demands,
            traffic_hit: tidy(loss.traffic),
            rerouted: tidy(loss.carried()),
            lost: tidy(loss.lost),
            accuracy: loss.accuracy,
            peak_usage_percent: congestion.map(|congestion| tidy(congestion.peak)),
            peak_period: congestion.and_then(|congestion| periods::name(network, congestion.peak_period)),
            overloaded_links: congestion.map(|_| overloaded()),
            over_capacity: congestion.map(|congestion| tidy(congestion.over_capacity)),
            over_capacity_period: congestion
                .filter(|congestion| congestion.over_capacity > 0.0)
                .and_then(|congestion| periods::name(network, congestion.over_capacity_period)),
        }
    }
}

impl Report {
    /// Against the design that its job started from, or the one given to [`Self::against`].
    pub fn changes(&self) -> Option<Changes> {
        let comparison = self.comparison()?;
        let links =
            comparison.links.iter().filter(|changed| changed.before != changed.after).map(|changed| ChangedLink {
                name: self.plan.problem.network[changed.link].name.to_string(),
                to_order: InstalledModules::all(&changed.added()),
                freed: InstalledModules::all(&changed.removed()),
            });
        Some(Changes {
            name: comparison.name.clone(),
            cost_before: comparison.before.total(),
            cost_after: comparison.after.total(),
            order_cost: comparison.links.iter().fold(0.0, |sum, changed| sum + changed.added().cost()),
            links: links.collect(),
        })
    }
}

impl Plan {
    /// The links that have capacity, in the network's order. Over several years they are those of the last: see
    /// [`Self::year`].
    pub fn links(&self) -> Vec<InstalledLink> {
        let network = &self.problem.network;
        let installed =
            links::installed(&self.evaluation).into_iter().map(|LinkRow { link, modules, metrics, used }| {
                let [source, target] = <[_; 2]>::from(network.ends(link)).map(|node| network[node].name.to_string());
                let [metric, reverse_metric] = metrics::by_direction(&self.problem, metrics);
                InstalledLink {
                    name: network[link].name.to_string(),
                    source,
                    target,
                    modules: InstalledModules::all(&modules),
                    capacity: used.capacity,
                    load: used.load,
                    worst_period: periods::name(network, used.worst_period),
                    worst_failure: used.worst_failure.map(|failed| Failure::of(network, failed)),
                    cost: used.cost.total(),
                    usage_percent: tidy(100.0 * used.usage()),
                    traffic: tidy(used.by_direction[0]),
                    reverse_traffic: tidy(used.by_direction[1]),
                    metric,
                    reverse_metric,
                }
            });
        installed.collect()
    }

    /// What to order and what is given up, against what is owned and in all years together: see [`Self::new_money`].
    pub fn orders(&self) -> Vec<OrderedLink> {
        let named = self.order().links.into_iter().map(|order| OrderedLink {
            link: self.problem.network[order.link].name.to_string(),
            to_order: InstalledModules::all(&order.bought),
            cost: tidy(order.cost()),
            setup_cost: order.setup,
            new_route: order.is_new_route,
            given_up: InstalledModules::all(&order.given_up),
        });
        named.collect()
    }

    /// How all traffic travels, in the order of the network's demands. Under shortest-path routing a demand can have
    /// more paths than could be listed; then a few that load the links alike stand for them.
    pub fn flows(&self) -> Vec<Flow> {
        let network = &self.problem.network;
        let names = |path: &[Hop]| path.iter().map(|hop| network[hop.link()].name.to_string()).collect();
        let routes = Routes::of(&self.problem, &self.design);
        let flows = self
            .problem
            .demands()
            .flat_map(|demand| routes.flows(demand).into_owned().into_iter().map(move |flow| (demand, flow)));
        let named = flows.map(|(demand, flow)| {
            let backups = flow.backups.iter().map(|backup| Backup {
                failure: backup.failed.map(|failed| Failure::of(network, failed)),
                path: names(&backup.path),
            });
            let demand = network[demand].name.to_string();
            Flow { demand, amount: flow.amount, path: names(&flow.path), backups: backups.collect() }
        });
        named.collect()
    }

    /// The failures of links, and of the nodes and groups that the rules name, by the traffic that they lose and then
    /// by their peak. Each is in its own worst period.
    pub fn failures(&self) -> Vec<FailureImpact> {
        FailureImpact::all(&self.problem.network, self.evaluation.failures())
    }

    /// [`Self::links`] with the loads of one period, if it has one of this name.
    pub fn links_in(&self, period: &str) -> Option<Vec<InstalledLink>> {
        Some(self.in_period(period)?.links())
    }

    /// The same of [`Self::flows`], which are otherwise those of the busiest period.
    pub fn flows_in(&self, period: &str) -> Option<Vec<Flow>> {
        Some(self.in_period(period)?.flows())
    }

    /// The same of [`Self::failures`].
    pub fn failures_in(&self, period: &str) -> Option<Vec<FailureImpact>> {
        Some(self.in_period(period)?.failures())
    }

    /// Its bound does not hold for that period alone, so it is not handed out.
    pub(crate) fn in_period(&self, name: &str) -> Option<Self> {
        let (period, _) = self.problem.network.periods.as_ref()?.names().iter().find(|(_, own)| own.text == name)?;
        let (problem, design) = self.design.in_period(&self.problem, Some(period))?;
        Some(self.about(&problem, &design.into()))
    }

    /// Where protection is asked only where it is possible: those of the failures that no design survives.
    pub fn unprotected(&self) -> Vec<FailureImpact> {
        FailureImpact::all(&self.problem.network, &self.evaluation.unprotected())
    }

    /// The demands that have no path or break a limit, in the words of the independent check. There can be some only
    /// where nothing is bought.
    pub fn unmet_demands(&self) -> Vec<String> {
        self.evaluation.unmet().iter().map(ToString::to_string).collect()
    }

    /// Why the search ended.
    pub fn stop_reason(&self) -> StopReason {
        match self.trace.ending {
            Some(Ending::Optimal) => StopReason::Optimal,
            Some(Ending::Finished | Ending::Replayed) => StopReason::Finished,
            Some(Ending::IterationLimit) => StopReason::IterationLimit,
            Some(Ending::TimeLimit) => StopReason::TimeLimit,
            _ => StopReason::Interrupted,
        }
    }
}
