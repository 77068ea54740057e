//! What the tables list, and the figures by which they sort.

use super::changes::ChangedLink;
use super::study::Study;
use crate::design::{Flow, LinkDifference, LinkOrder, totals, working_paths};
use crate::evaluation::{Hit, Loss};
use crate::problem::{DemandId, LinkId, Name, Network, NodeId, Path, Scenario};

/// What a row is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Subject {
    Link(LinkId),
    Demand(DemandId),
    /// Of a node or a risk group.
    Failure(Scenario),
}

impl Subject {
    pub fn of_failure(failed: Scenario) -> Self {
        if let Scenario::Link(link) = failed { Self::Link(link) } else { Self::Failure(failed) }
    }

    /// What would fail.
    pub fn scenario(self) -> Option<Scenario> {
        match self {
            Self::Link(link) => Some(Scenario::Link(link)),
            Self::Failure(failed) => Some(failed),
            Self::Demand(_) => None,
        }
    }

    pub fn name_and_ends(self, network: &Network) -> (&Name, (NodeId, NodeId)) {
        match self {
            Self::Link(link) => (&network[link].name, network.ends(link)),
            Self::Demand(id) => (&network[id].name, (network[id].source, network[id].target)),
            Self::Failure(failed @ Scenario::Node(node)) => (network.name_of(failed), (node, node)),
            Self::Failure(failed) => (
                network.name_of(failed),
                network.ends(network.links().find(|&link| network.cuts(failed, link)).unwrap_or_default()),
            ),
        }
    }
}

/// A way to sort. Every table has the first three; the rest are figures, and put the largest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum By {
    File,
    Name,
    Ends,
    Unused,
    Usage,
    Cost,
    Load,
    Spare,
    Capacity,
    Traffic,
    Paths,
    Backups,
    Longest,
    Delay,
    Here,
    Demands,
    Hit,
    Rerouted,
    Lost,
    Change,
    Order,
    Metric,
    Peak,
}

impl By {
    pub fn label(self) -> &'static str {
        match self {
            Self::File => "file order",
            Self::Name => "name",
            Self::Ends => "ends",
            Self::Unused => "unused capacity",
            Self::Usage => "usage",
            Self::Cost => "cost",
            Self::Load => "load",
            Self::Spare => "spare capacity",
            Self::Capacity => "capacity",
            Self::Traffic => "traffic",
            Self::Paths => "number of paths",
            Self::Backups => "number of backups",
            Self::Longest => "longest path",
            Self::Delay => "delay",
            Self::Here => "traffic here",
            Self::Demands => "demands hit",
            Self::Hit => "traffic hit",
            Self::Rerouted => "traffic rerouted",
            Self::Lost => "traffic lost",
            Self::Change => "change in cost",
            Self::Order => "new money",
            Self::Metric => "metric",
            Self::Peak => "peak usage",
        }
    }
}

pub(in crate::tui) trait Row {
    /// Those that `s` goes through, from the first.
    const ORDERS: &'static [By];
    fn subject(&self) -> Subject;
    fn figure(&self, study: &Study, by: By) -> f64;
}

impl Row for LinkId {
    const ORDERS: &'static [By] = &[By::Unused, By::Usage, By::Cost, By::Load, By::Capacity, By::File];

    fn subject(&self) -> Subject {
        Subject::Link(*self)
    }

    fn figure(&self, study: &Study, by: By) -> f64 {
        let used = &study.uses()[*self];
        match by {
            By::Cost => used.cost.total(),
            By::Capacity => used.capacity,
            _ if !used.is_in_service() => -1.0,
            By::Usage => used.usage(),
            By::Load => used.load,
            By::Metric => study.history.design().metrics_of(*self).map_or(0.0, |pair| pair[0].max(pair[1]).into()),
            By::Spare => used.spare,
            _ => used.unused,
        }
    }
}

impl Row for DemandId {
    const ORDERS: &'static [By] = &[By::Traffic, By::Paths, By::Longest, By::Delay, By::File];

    fn subject(&self) -> Subject {
        Subject::Demand(*self)
    }

    fn figure(&self, study: &Study, by: By) -> f64 {
        match by {
            By::Paths => study.routes().path_count(*self),
            By::Backups => {
                paths_of(&study.routes().flows(*self)).iter().filter(|(role, ..)| *role != Role::Working).count() as f64
            }
            By::Delay => study.routes().delay(*self).max(0.0),
            By::Longest => study.routes().longest(*self) as f64,
            _ => study.problem().traffic(*self),
        }
    }
}

/// A demand on a link.
pub(in crate::tui) struct Crossing {
    pub demand: DemandId,
    pub amount: f64,
    /// Of the link's next step down.
    pub is_in_the_way: bool,
}

impl Row for Crossing {
    const ORDERS: &'static [By] = &[By::Here, By::Traffic, By::File];

    fn subject(&self) -> Subject {
        Subject::Demand(self.demand)
    }

    fn figure(&self, study: &Study, by: By) -> f64 {
        if by == By::Traffic { study.problem().traffic(self.demand) } else { self.amount }
    }
}

impl Row for Hit {
    const ORDERS: &'static [By] = &[By::Lost, By::Hit, By::Rerouted, By::File];

    fn subject(&self) -> Subject {
        Subject::Demand(self.demand)
    }

    fn figure(&self, _: &Study, by: By) -> f64 {
        match by {
            By::Hit => self.traffic,
            By::Rerouted => self.carried(),
            _ => self.lost(),
        }
    }
}

impl Row for Loss {
    const ORDERS: &'static [By] = &[By::Lost, By::Hit, By::Rerouted, By::Demands, By::File];

    fn subject(&self) -> Subject {
        Subject::of_failure(self.failed)
    }

    fn figure(&self, _: &Study, by: By) -> f64 {
        match by {
            By::Peak => self.peak(),
            By::Demands => self.demands as f64,
            By::Hit => self.traffic,
            By::Rerouted => self.carried(),
            _ => self.lost,
        }
    }
}

impl Row for ChangedLink {
    const ORDERS: &'static [By] = &[By::Change, By::Order, By::Capacity, By::File];

    fn subject(&self) -> Subject {
        Subject::Link(self.link)
    }

    fn figure(&self, study: &Study, by: By) -> f64 {
        match (&self.order, &self.difference) {
            (order, _) if by == By::Order => order.as_ref().map_or(-1.0, LinkOrder::cost),
            (_, Some(difference)) => changed_by(difference, study, by),
            (_, None) => 0.0,
        }
    }
}

fn changed_by(link: &LinkDifference, study: &Study, by: By) -> f64 {
    match by {
        By::Metric => f64::from(link.metrics[0] != link.metrics[1]),
        By::Usage => link.usage[1],
        // Where nothing is bought, new metrics come first, and then the usages that they move most.
        By::Change if !study.problem().buys() => match link.metrics[0] == link.metrics[1] {
            true => (link.usage[1] - link.usage[0]).abs(),
            false => f64::MAX,
        },
        By::Capacity => link.capacity[1] - link.capacity[0],
        _ => link.cost[1] - link.cost[0],
    }
}

/// What one of a demand's paths is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum Role {
    Working,
    /// For this failure, or for any.
    Backup(Option<Scenario>),
}

/// A demand's distinct paths with their amounts: the working ones, then the backups by failure.
pub(in crate::tui) fn paths_of(flows: &[Flow]) -> Vec<(Role, f64, &Path)> {
    let mut backups: Vec<_> = flows
        .iter()
        .flat_map(|flow| flow.backups.iter().map(|backup| (backup.failed, flow.amount, &backup.path)))
        .collect();
    backups.sort_by_key(|&(failed, ..)| failed);
    let by_failure = backups
        .chunk_by(|a, b| a.0 == b.0)
        .map(|same| (Role::Backup(same[0].0), totals(same.iter().map(|&(_, amount, path)| (amount, path)))));
    let groups = [(Role::Working, working_paths(flows))].into_iter().chain(by_failure);
    groups.flat_map(|(role, paths)| paths.into_iter().map(move |(amount, path)| (role, amount, path))).collect()
}
