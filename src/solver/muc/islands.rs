//! The groups of nodes that unused capacity joins. Many searches for a second route fail, and these tell so at once.

use petgraph::unionfind::UnionFind;

use super::Task;
use crate::problem::Hop;
use crate::solver::draft::Draft;

pub(super) struct Islands {
    of_node: Vec<u32>,
    /// By island: the number of the last path that passed it before the task's link. So no mark needs clearing.
    marks: Vec<u32>,
    paths_seen: u32,
}

impl Islands {
    pub fn of(draft: &Draft, task: &Task) -> Self {
        let nodes = draft.problem.network.node_count();
        let mut groups = UnionFind::new(nodes);
        let has_room = |hop: Hop| {
            let mut loads = draft.problem.periods().map(|period| draft.loads().on_hop(hop, period));
            loads.any(|load| task.capacities[hop.link()] - load > draft.problem.tolerance)
        };
        for (link, &[source, target]) in task.ends.iter() {
            if link != task.link && Hop::both(link).into_iter().any(has_room) {
                groups.union(source, target);
            }
        }
        Self { of_node: groups.into_labeling(), marks: vec![0; nodes], paths_seen: 0 }
    }

    /// Whether unused capacity joins the part of the path before the task's link to the part after it.
    pub fn has_way_round(&mut self, task: &Task, path: &[Hop]) -> bool {
        let place = path.iter().position(|hop| hop.link() == task.link).unwrap_or(0);
        let island_before = |hop: Hop| self.of_node[task.ends[hop.link()][hop.way()] as usize] as usize;
        self.paths_seen += 1;
        for &hop in &path[..=place] {
            self.marks[island_before(hop)] = self.paths_seen;
        }
        path[place..].iter().any(|hop| self.marks[island_before(hop.reversed())] == self.paths_seen)
    }
}
