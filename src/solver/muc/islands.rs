//! The groups of nodes that unused capacity joins. Many searches for a second route fail, and these tell so at once.

use petgraph::unionfind::UnionFind;

use super::Lowering;
use crate::problem::Hop;
use crate::solver::draft::Draft;

pub(super) struct Islands {
    of_node: Vec<u32>,
    /// By island: the number of the last path that passed it before the lowering's link. So no mark needs clearing.
    marks: Vec<u32>,
    paths_seen: u32,
}

impl Islands {
    pub fn of(draft: &Draft, lowering: &Lowering) -> Self {
        let nodes = draft.problem.network.node_count();
        let mut groups = UnionFind::new(nodes);
        let has_room = |hop: Hop| {
            let mut loads = draft.problem.periods().map(|period| draft.loads().on_hop(hop, period));
            loads.any(|load| lowering.capacities[hop.link()] - load > draft.problem.tolerance)
        };
        for (link, &[source, target]) in lowering.ends.iter() {
            if link != lowering.link && Hop::both(link).into_iter().any(has_room) {
                groups.union(source, target);
            }
        }
        Self { of_node: groups.into_labeling(), marks: vec![0; nodes], paths_seen: 0 }
    }

    /// Whether unused capacity joins the part of the path before the lowering's link to the part after it.
    pub fn has_way_round(&mut self, lowering: &Lowering, path: &[Hop]) -> bool {
        let place = path.iter().position(|hop| hop.link() == lowering.link).unwrap_or(0);
        let island_before = |hop: Hop| self.of_node[lowering.ends[hop.link()][hop.way()] as usize] as usize;
        self.paths_seen += 1;
        for &hop in &path[..=place] {
            self.marks[island_before(hop)] = self.paths_seen;
        }
        path[place..].iter().any(|hop| self.marks[island_before(hop.reversed())] == self.paths_seen)
    }
}
