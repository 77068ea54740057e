//! Shortest-path routing with equal-cost multipath (ECMP): where metrics send the traffic.

mod forwarding;
mod paths;
mod reconvergence;
mod shortest_paths;
mod sweep;
#[cfg(test)]
mod tests;
mod topology;
mod traffic;

pub(crate) use forwarding::Forwarding;
pub(crate) use paths::PathCensus;
pub(crate) use shortest_paths::{DOWN, ShortestPaths};
pub(crate) use sweep::{PERIODS_AT_ONCE, RouterState, Sweep};
pub(crate) use topology::{Adjacency, Topology};
