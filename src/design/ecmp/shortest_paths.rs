//! The shortest paths to one target, and the traffic on them.

use super::topology::{Adjacency, Topology};
use super::traffic::Traffic;
use crate::problem::{Hop, HopMap, Metric, UNREACHABLE};

/// What a node does with the traffic for one target.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Split<const PERIODS: usize> {
    /// Its own, and all that reaches it.
    pub traffic: Traffic<PERIODS>,
    /// The place of its first next hop among its exits.
    pub first: u32,
    pub next_hops: u32,
}

/// The shortest paths to one target.
#[derive(Clone, Copy)]
pub(crate) struct ShortestPaths<'a, const PERIODS: usize = 1> {
    pub(super) topology: &'a Topology,
    pub(super) metrics: &'a HopMap<Metric>,
    /// By node, like the splits.
    pub distances: &'a [Metric],
    pub(super) splits: &'a [Split<PERIODS>],
}

/// The metric of a hop that is down. Added to any distance it gives no distance, and does not overflow.
pub(crate) const DOWN: Metric = UNREACHABLE + 1;

impl<'a, const PERIODS: usize> ShortestPaths<'a, PERIODS> {
    /// By how much a path that begins with this exit is longer than the shortest. `None` if it leads nowhere.
    #[inline]
    pub fn slack(self, node: usize, exit: Adjacency) -> Option<Metric> {
        let length = self.distances[exit.neighbour()] + self.metrics[exit.hop];
        (length < UNREACHABLE).then(|| length - self.distances[node])
    }

    #[inline]
    pub fn next_hops(self, node: usize) -> impl Iterator<Item = Adjacency> + 'a {
        let Split { first, next_hops, .. } = self.splits[node];
        let is_next = move |exit: &Adjacency| self.slack(node, *exit) == Some(0);
        self.topology.exits(node)[first as usize..].iter().copied().filter(is_next).take(next_hops as usize)
    }

    /// The entries of a node that are their tails' next hops.
    pub fn previous_hops(self, node: usize) -> impl Iterator<Item = Adjacency> + 'a {
        let is_next = move |entry: &Adjacency| {
            self.distances[node] + self.metrics[entry.hop] == self.distances[entry.neighbour()]
        };
        self.topology.entries(node).iter().copied().filter(is_next)
    }

    /// What the node sends to each of its next hops.
    pub(super) fn shares(self, node: usize) -> Traffic<PERIODS> {
        self.topology.share(self.splits[node].traffic, self.splits[node].next_hops)
    }
}

impl ShortestPaths<'_> {
    /// What the node sends to each of its next hops.
    pub fn share(self, node: usize) -> f64 {
        self.shares(node).0[0]
    }

    pub fn traffic_on(self, hop: Hop) -> f64 {
        match self.topology.ends(hop) {
            Some((tail, head)) if self.distances[head] + self.metrics[hop] == self.distances[tail] => self.share(tail),
            _ => 0.0,
        }
    }
}
