//! A plan's design, by the names in its network.

use crate::design::link_uses;
use crate::problem::{Hop, Network, Scenario};
use crate::run::Plan;
use crate::solver::Ending;

/// A link that has capacity.
#[derive(Clone, Debug, PartialEq)]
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
    /// Pre-installed and bought.
    pub capacity: f64,
    /// In the worst state, reserved backups included.
    pub load: f64,
    /// Its part of the design's cost.
    pub cost: f64,
}

/// The modules of one kind on a link.
#[derive(Clone, Copy, Debug, PartialEq)]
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
#[derive(Clone, Debug, PartialEq)]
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
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Backup {
    /// `None` under 1+1 protection, where one reserved path answers every failure.
    pub failure: Option<Failure>,
    /// The names of its links.
    pub path: Vec<String>,
}

/// What is down, by name.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Failure {
    /// One link.
    Link(String),
    /// A node, with its links.
    Node(String),
    /// All links of a risk group.
    RiskGroup(String),
}

/// Why a search that has a design ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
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

impl Failure {
    fn of(network: &Network, failed: Scenario) -> Self {
        let name = network.name_of(failed).to_string();
        match failed {
            Scenario::Link(_) => Self::Link(name),
            Scenario::Node(_) => Self::Node(name),
            Scenario::Group(_) => Self::RiskGroup(name),
        }
    }
}

impl Plan {
    /// The links that have capacity, in the network's order. Over several years they are those of the last: see
    /// [`Self::year`].
    pub fn links(&self) -> Vec<InstalledLink> {
        let (network, uses) = (&self.problem.network, link_uses(&self.problem, &self.design));
        let installed = uses.iter().filter(|(_, used)| used.is_installed()).map(|(link, used)| {
            let [source, target] = <[_; 2]>::from(network.ends(link)).map(|node| network[node].name.to_string());
            let modules = self.design.modules[link].iter();
            InstalledLink {
                name: network[link].name.to_string(),
                source,
                target,
                modules: modules
                    .map(|(module, count)| InstalledModules { capacity: module.capacity, cost: module.cost, count })
                    .collect(),
                capacity: used.capacity,
                load: used.load,
                cost: used.cost.total(),
            }
        });
        installed.collect()
    }

    /// How all traffic travels, in the order of the network's demands.
    pub fn flows(&self) -> Vec<Flow> {
        let network = &self.problem.network;
        let names = |path: &[Hop]| path.iter().map(|hop| network[hop.link()].name.to_string()).collect();
        let flows = self.design.flows.iter().flat_map(|(demand, flows)| flows.iter().map(move |flow| (demand, flow)));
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

    /// Why the search ended.
    pub fn stop_reason(&self) -> StopReason {
        match self.trace.ending {
            Some(Ending::Optimal) => StopReason::Optimal,
            Some(Ending::Finished) => StopReason::Finished,
            Some(Ending::IterationLimit) => StopReason::IterationLimit,
            Some(Ending::TimeLimit) => StopReason::TimeLimit,
            _ => StopReason::Interrupted,
        }
    }
}
