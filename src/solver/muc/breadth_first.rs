//! Routes of the fewest links. MUC asks for millions, and most do not exist, so the search keeps to the nodes from
//! which the target is still within the length limit. It breaks ties as `Finder` does.

use std::collections::VecDeque;

use crate::problem::{Finder, Hop, NodeId, NodeMap, Path, Problem};

/// The memory for distances to targets. Further targets are searched for without them.
const MAX_TABLE_BYTES: usize = 64 << 20;
const UNSEEN: u32 = u32::MAX;

pub(super) struct BreadthFirst {
    exits: NodeMap<Vec<(NodeId, Hop)>>,
    /// Ordered by the node they come from.
    entries: NodeMap<Vec<(NodeId, Hop)>>,
    /// By target: its place in `tables`, once it has one. Place 0 holds only zeros.
    table_of: NodeMap<usize>,
    /// By node: no path to the target has fewer links.
    tables: Vec<NodeMap<u8>>,
    depth: NodeMap<u32>,
    queue: Vec<NodeId>,
}

impl BreadthFirst {
    pub fn new(problem: &Problem, finder: &Finder) -> Self {
        let network = &problem.network;
        let exits = network.per_node(|node| finder.exits(node).to_vec());
        let mut entries = network.per_node(|_| Vec::new());
        for (node, exits) in exits.iter() {
            for &(next, hop) in exits {
                entries[next].push((node, hop));
            }
        }
        Self {
            exits,
            entries,
            table_of: network.per_node(|_| 0),
            tables: vec![network.per_node(|_| 0)],
            depth: network.per_node(|_| UNSEEN),
            queue: vec![NodeId::new(0); network.node_count() + 1],
        }
    }

    /// The path over open hops with the fewest links, if that is at most `max_hops`.
    /// Sets `was_limited` if there is only a longer one.
    pub fn path(
        &mut self,
        (from, to): (NodeId, NodeId),
        max_hops: usize,
        was_limited: &mut bool,
        is_open: impl Fn(Hop) -> bool,
    ) -> Option<Path> {
        let path = self.search(from, to, max_hops.min(self.depth.len()) as u32, &is_open);
        if path.is_none() && !*was_limited {
            *was_limited = self.search(from, to, UNSEEN, &is_open).is_some();
        }
        path
    }

    fn search(&mut self, from: NodeId, to: NodeId, max_hops: u32, is_open: impl Fn(Hop) -> bool) -> Option<Path> {
        let table = self.table(to);
        let Self { exits, tables, depth, queue, .. } = self;
        let remaining = &tables[table];
        depth[from] = 0;
        queue[0] = from;
        let mut head = 0;
        let mut tail = 1;
        while head < tail && depth[to] == UNSEEN {
            let node = queue[head];
            let next_depth = depth[node] + 1;
            head += 1;
            // Written without branches, which would be mispredicted half of the time.
            for &(next, hop) in &exits[node] {
                let is_new =
                    (depth[next] == UNSEEN) & (next_depth + u32::from(remaining[next]) <= max_hops) & is_open(hop);
                depth[next] = depth[next].min(next_depth | u32::from(is_new).wrapping_sub(1));
                queue[tail] = next;
                tail += usize::from(is_new);
            }
        }
        let path = (depth[to] != UNSEEN).then(|| self.path_to(to, is_open));
        for &node in &self.queue[..tail] {
            self.depth[node] = UNSEEN;
        }
        path
    }

    fn path_to(&self, to: NodeId, is_open: impl Fn(Hop) -> bool) -> Path {
        let mut path = Path::with_capacity(self.depth[to] as usize);
        let mut node = to;
        for depth in (0..self.depth[to]).rev() {
            let entry = self.entries[node].iter().find(|&&(before, hop)| self.depth[before] == depth && is_open(hop));
            let Some(&(before, hop)) = entry else { break };
            path.push(hop);
            node = before;
        }
        path.reverse();
        path
    }

    /// The place in `tables` of the distances to the target, which are worked out when they are first needed.
    fn table(&mut self, target: NodeId) -> usize {
        if self.table_of[target] == 0 && self.tables.len() * self.depth.len() < MAX_TABLE_BYTES {
            let mut remaining = self.depth.map(|_| u8::MAX);
            remaining[target] = 0;
            let mut queue = VecDeque::from([target]);
            while let Some(node) = queue.pop_front() {
                for &(before, _) in &self.entries[node] {
                    if remaining[node] + 1 < remaining[before] {
                        remaining[before] = remaining[node] + 1;
                        queue.push_back(before);
                    }
                }
            }
            self.table_of[target] = self.tables.len();
            self.tables.push(remaining);
        }
        self.table_of[target]
    }
}

#[cfg(test)]
mod tests {

    use super::*;
    use crate::testing::bundled;

    #[test]
    fn it_finds_what_the_finder_finds() {
        let problem = crate::problem::SearchProblem::from(bundled("usa"));
        let mut finder = problem.finder();
        let mut rng = fastrand::Rng::with_seed(1);
        let mut search = BreadthFirst::new(&problem, &finder);
        for demand in problem.network.demands.values() {
            let open = problem.network.per_link(|_| rng.u8(..4) > 0);
            let max_hops = rng.usize(1..10);
            let length = |hop: Hop| if open[hop.link()] { 1.0 } else { f64::INFINITY };
            let mut was_limited = false;
            finder.was_limited = false;
            assert_eq!(
                search.path((demand.source, demand.target), max_hops, &mut was_limited, |hop| open[hop.link()]),
                finder.between(demand.source, demand.target, crate::problem::Limits::of_hops(max_hops), length)
            );
            assert_eq!(was_limited, finder.was_limited);
        }
    }
}
