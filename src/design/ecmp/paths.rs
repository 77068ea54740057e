//! The paths of single demands. A grid has exponentially many, so they are counted, and listed only in part.

use super::forwarding::Forwarding;
use super::shortest_paths::ShortestPaths;
use crate::design::Flow;
#[cfg(feature = "cli")]
use crate::problem::Problem;
use crate::problem::{Demand, DemandId, Hop, Id, LinkId, Path, UNREACHABLE};

/// A demand with more paths than this gets a few that put the same traffic on every link.
const MAX_LISTED_PATHS: f64 = 64.0;

/// A node's shortest paths to a target. Lengths are in links.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PathCensus {
    pub count: f64,
    pub total_length: f64,
    pub shortest: usize,
    pub longest: usize,
    /// Of the slowest.
    pub delay: f64,
}

impl ShortestPaths<'_> {
    /// The nodes that reach the target, beginning with itself.
    fn nearest_first(self) -> Vec<usize> {
        let mut nodes: Vec<usize> =
            (0..self.distances.len()).filter(|&node| self.distances[node] < UNREACHABLE).collect();
        nodes.sort_unstable_by_key(|&node| self.distances[node]);
        nodes
    }

    /// By node.
    fn census(self) -> Vec<PathCensus> {
        let mut census = vec![PathCensus::default(); self.distances.len()];
        for node in self.nearest_first() {
            let onward = self.next_hops(node).map(|exit| {
                let rest = census[exit.neighbour()];
                PathCensus {
                    count: rest.count,
                    total_length: rest.total_length + rest.count,
                    shortest: rest.shortest + 1,
                    longest: rest.longest + 1,
                    delay: rest.delay + self.topology.delays[exit.hop.link()],
                }
            });
            let all = onward.reduce(|one, other| PathCensus {
                count: one.count + other.count,
                total_length: one.total_length + other.total_length,
                shortest: one.shortest.min(other.shortest),
                longest: one.longest.max(other.longest),
                delay: one.delay.max(other.delay),
            });
            census[node] = all.unwrap_or(PathCensus { count: 1.0, ..PathCensus::default() });
        }
        census
    }

    /// False as soon as there are too many.
    fn list(self, node: usize, amount: f64, path: &mut Path, flows: &mut Vec<Flow>) -> bool {
        if self.distances[node] == 0 {
            flows.push(Flow::new(amount, path.clone()));
        }
        let share = amount / f64::from(self.splits[node].next_hops);
        flows.len() as f64 <= MAX_LISTED_PATHS
            && self.next_hops(node).all(|exit| {
                path.push(exit.hop);
                let has_room = self.list(exit.neighbour(), share, path, flows);
                path.pop();
                has_room
            })
    }

    /// A flow decomposition, the widest way first. Each path uses up a hop, so there are no more paths than hops.
    fn decompose(self, source: usize, traffic: f64) -> Vec<Flow> {
        let mut held = vec![0.0; self.distances.len()];
        let mut exits: Vec<Vec<(f64, Hop, usize)>> = vec![Vec::new(); self.distances.len()];
        held[source] = traffic;
        for node in self.nearest_first().into_iter().rev() {
            let share = held[node] / f64::from(self.splits[node].next_hops);
            for exit in self.next_hops(node).filter(|_| share > 0.0) {
                held[exit.neighbour()] += share;
                exits[node].push((share, exit.hop, exit.neighbour()));
            }
        }
        let mut flows = Vec::new();
        loop {
            let mut node = source;
            let mut taken = Vec::new();
            while let Some(widest) =
                (0..exits[node].len()).max_by(|&a, &b| exits[node][a].0.total_cmp(&exits[node][b].0))
            {
                taken.push((node, widest));
                node = exits[node][widest].2;
            }
            let amount = taken.iter().map(|&(node, exit)| exits[node][exit].0).fold(traffic, f64::min);
            if amount <= traffic * 1e-12 {
                return flows;
            }
            for &(node, exit) in &taken {
                exits[node][exit].0 -= amount;
            }
            flows.push(Flow::new(amount, taken.iter().map(|&(node, exit)| exits[node][exit].1).collect()));
        }
    }
}

impl Forwarding {
    /// Empty if the demand has no path.
    pub fn flows(&self, demand: &Demand) -> Vec<Flow> {
        let Some(target) = self.topology.target_at(demand.target).filter(|_| demand.value > 0.0) else {
            return Vec::new();
        };
        let paths = self.paths_to(target);
        let source = demand.source.position();
        let mut flows = Vec::new();
        if paths.list(source, demand.traffic(), &mut Path::new(), &mut flows) {
            flows
        } else {
            paths.decompose(source, demand.traffic())
        }
    }

    /// Of each demand that has traffic.
    pub fn census(&self) -> impl Iterator<Item = (DemandId, PathCensus)> {
        self.topology.targets.iter().enumerate().flat_map(|(place, target)| {
            let by_node = self.paths_to(place).census();
            target.demands.iter().map(move |&(source, demand)| (demand, by_node[source]))
        })
    }

    /// Each demand that has paths over any of the links, with its traffic on those paths.
    #[cfg(feature = "cli")]
    pub fn crossing(&self, problem: &Problem, links: &[LinkId]) -> Vec<(DemandId, f64)> {
        self.shares_crossing(links)
            .into_iter()
            .map(|(demand, share)| (demand, share * problem.traffic(demand)))
            .collect()
    }

    /// The same, with the share of its traffic.
    pub fn shares_crossing(&self, links: &[LinkId]) -> Vec<(DemandId, f64)> {
        let topology = &self.topology;
        let mut crossing = Vec::new();
        let mut shares = vec![0.0; topology.nodes];
        let mut upstream = Vec::new();
        let hops: Vec<Hop> = links.iter().flat_map(|&link| Hop::both(link)).collect();
        for place in 0..topology.targets.len() {
            let paths = self.paths_to(place);
            let mut reach = |node: usize, upstream: &mut Vec<usize>| {
                if std::mem::replace(&mut shares[node], 1.0) == 0.0 {
                    upstream.push(node);
                }
            };
            let used = hops.iter().filter(|&&hop| paths.traffic_on(hop) > 0.0).filter_map(|&hop| topology.ends(hop));
            for (tail, _) in used {
                reach(tail, &mut upstream);
            }
            let mut done = 0;
            while let Some(&node) = upstream.get(done) {
                for entry in paths.previous_hops(node) {
                    reach(entry.neighbour(), &mut upstream);
                }
                done += 1;
            }
            upstream.sort_unstable_by_key(|&node| paths.distances[node]);
            for &node in &upstream {
                let onward = paths
                    .next_hops(node)
                    .map(|exit| if hops.contains(&exit.hop) { 1.0 } else { shares[exit.neighbour()] });
                shares[node] = onward.sum::<f64>() / f64::from(paths.splits[node].next_hops);
                crossing.extend(topology.demands(node, place).map(|demand| (demand, shares[node])));
            }
            for node in upstream.drain(..) {
                shares[node] = 0.0;
            }
        }
        crossing
    }
}
