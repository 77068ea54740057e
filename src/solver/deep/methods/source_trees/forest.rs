//! A routing by source trees, and the pivots that improve it under convex link penalties.

use smallvec::SmallVec;

use crate::design::{Flow, Flows};
use crate::problem::PeriodId;
use crate::problem::{DemandId, Hop, Id, LinkId, NodeId, Path, Problem, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::tolerance::ROUNDING;

/// What a capacity row charges for its load: `toll` a unit, and `curvature / 2` times the square of what is over `breakpoint`.
#[derive(Clone, Copy, Default)]
pub(super) struct Row {
    pub load: f64,
    pub breakpoint: f64,
    pub curvature: f64,
    pub toll: f64,
}

impl Row {
    fn price(&self, lookahead: f64) -> f64 {
        self.toll + self.curvature * positive(self.load + lookahead - self.breakpoint)
    }

    fn rise(&self, amount: f64) -> f64 {
        let before = positive(self.load - self.breakpoint);
        let after = positive(self.load + amount - self.breakpoint);
        self.toll * amount + 0.5 * self.curvature * (after - before) * (after + before)
    }
}

/// Unlike `f64::max`, one instruction.
pub(super) fn positive(value: f64) -> f64 {
    if value > 0.0 { value } else { 0.0 }
}

fn lesser(one: f64, other: f64) -> f64 {
    if one < other { one } else { other }
}

/// A way into a node. Its row is that of the first period; a tree's own lies as far on as its period.
#[derive(Clone, Copy, Default, PartialEq)]
struct Entry {
    from: u32,
    row: u32,
}

#[derive(Clone, Copy, Default)]
struct Branch {
    entry: Entry,
    /// The traffic to this node and to all behind it.
    flow: f64,
}

struct Tree {
    root: u32,
    period: usize,
    branches: Vec<Branch>,
    /// The nodes that the root reaches. Parents come before their children, but for pivots since the last visit.
    order: Vec<u32>,
}

pub(super) struct Forest {
    pub rows: Vec<Row>,
    trees: Vec<Tree>,
    /// By tree.
    demands: Vec<Vec<DemandId>>,
    /// By node, in fours, so that most nodes take the same branches. The last four are filled up with repeats.
    entries: Vec<SmallVec<[[Entry; 4]; 1]>>,
    /// By capacity row: the slope of its penalty, at `lookahead` above its load.
    prices: Vec<f64>,
    lookahead: f64,
    /// That of the tree at hand.
    period: usize,
    /// By node: the price of its path in the tree at hand.
    potentials: Vec<f64>,
    /// By node: `mark` if it lies above the node of the latest pivot.
    marks: Vec<u64>,
    mark: u64,
    spare_order: Vec<u32>,
    work: usize,
}

impl Forest {
    /// One tree for each group of demands with a common source, on the paths of the lowest rates.
    pub fn new(problem: &SearchProblem, groups: Vec<Vec<DemandId>>) -> Self {
        let mut finder = problem.finder();
        let network = &problem.network;
        let rows = problem.capacity_rows;
        let nodes = network.node_count();
        let mut entries = vec![Vec::new(); nodes];
        let entry =
            |from: NodeId, hop: Hop| Entry { from: from.index() as u32, row: rows.of_hop(hop, PeriodId::FIRST) as u32 };
        for node in network.nodes() {
            for &(next, hop) in finder.exits(node) {
                entries[next.index()].push(entry(node, hop));
            }
        }
        // Sums of multiples of this are exact, so an emptied branch has no flow at all.
        let grain = 2.0_f64.powf(problem.total_traffic().log2().ceil() - 51.0);
        let mut loads = vec![Row::default(); rows.count()];
        let lengths = network.per_link(|link| problem.unit_cost(link));
        let grow = |demands: &Vec<DemandId>| {
            let root = network[demands[0]].source;
            let period = problem.period_of(demands[0]).position();
            finder.grow_tree(root, |hop| lengths[hop.link()]);
            let mut tree =
                Tree { root: root.index() as u32, period, branches: vec![Branch::default(); nodes], order: Vec::new() };
            for (node, (from, hop)) in network.nodes().filter_map(|node| Some((node, finder.arrival(node)?))) {
                tree.branches[node.index()].entry = entry(from, hop);
                tree.order.push(node.index() as u32);
            }
            for &demand in demands {
                let amount = (problem.traffic(demand) / grain).round().max(1.0) * grain;
                let mut node = network[demand].target.index();
                while node != root.index() {
                    let branch = &mut tree.branches[node];
                    branch.flow += amount;
                    loads[branch.entry.row as usize + period].load += amount;
                    node = branch.entry.from as usize;
                }
            }
            tree
        };
        let fill_up = |some: &[Entry]| std::array::from_fn(|place| some[place % some.len()]);
        Self {
            trees: groups.iter().map(grow).collect(),
            work: 40 * groups.len() * nodes,
            demands: groups,
            lookahead: 0.0,
            period: 0,
            entries: entries.iter().map(|all| all.chunks(4).map(fill_up).collect()).collect(),
            prices: vec![0.0; rows.count()],
            rows: loads,
            potentials: vec![0.0; nodes],
            marks: vec![0; nodes],
            mark: 0,
            spare_order: Vec::new(),
        }
    }

    pub fn tree_count(&self) -> usize {
        self.trees.len()
    }

    /// Charges the work done since the last call.
    pub fn charge(&mut self, effort: &mut Effort) {
        effort.spend(std::mem::take(&mut self.work));
    }

    /// To be called after the rows' penalties have changed.
    pub fn reprice(&mut self, lookahead: f64) {
        self.lookahead = lookahead;
        self.prices.iter_mut().zip(&self.rows).for_each(|(price, row)| *price = row.price(self.lookahead));
    }

    /// Gives each node of one tree a better parent, if there is one.
    pub fn improve(&mut self, tree: usize) {
        let Tree { root, period, branches, order } = &mut self.trees[tree];
        let period = *period;
        self.period = period;
        let root = *root;
        let mut branches = std::mem::take(branches);
        let mut order = std::mem::take(order);
        self.measure(root, &branches, &mut order);
        for &node in &order {
            let held = branches[node as usize].entry;
            let distance =
                |entry: Entry| self.potentials[entry.from as usize] + self.prices[entry.row as usize + period];
            let own = distance(held);
            let mut best = held;
            let mut shortest = own * (1.0 - ROUNDING);
            for four in &self.entries[node as usize] {
                let distances = [distance(four[0]), distance(four[1]), distance(four[2]), distance(four[3])];
                let least = lesser(lesser(distances[0], distances[1]), lesser(distances[2], distances[3]));
                if least < shortest {
                    let place = (0..4).fold(0, |place, other| if distances[other] == least { other } else { place });
                    best = four[place];
                    shortest = least;
                }
            }
            let has_moved = best != held && self.pivot(root, &mut branches, node, best);
            self.potentials[node as usize] = if has_moved { shortest } else { own };
        }
        self.work += 100 + 15 * order.len();
        self.trees[tree] = Tree { root, period, branches, order };
    }

    /// Sets the potentials to the prices of the tree's paths, and mends the order.
    fn measure(&mut self, root: u32, branches: &[Branch], order: &mut Vec<u32>) {
        let Self { potentials, prices, period, spare_order: mended, .. } = self;
        potentials.fill(f64::INFINITY);
        potentials[root as usize] = 0.0;
        mended.clear();
        for &node in order.iter() {
            while potentials[node as usize] == f64::INFINITY {
                let mut first = node as usize;
                while potentials[branches[first].entry.from as usize] == f64::INFINITY {
                    first = branches[first].entry.from as usize;
                }
                let Entry { from, row } = branches[first].entry;
                // Infinity means unmeasured, so an overflow must not reach it.
                potentials[first] = lesser(potentials[from as usize] + prices[row as usize + *period], f64::MAX);
                mended.push(first as u32);
            }
        }
        std::mem::swap(order, mended);
    }

    /// Hangs the node, with all behind it, on another entry if that lowers the penalties.
    fn pivot(&mut self, root: u32, branches: &mut [Branch], node: u32, entry: Entry) -> bool {
        let flow = branches[node as usize].flow;
        let parent = |branches: &[Branch], node: u32| branches[node as usize].entry.from;
        if flow == 0.0 {
            let mut above = entry.from;
            while above != node && above != root && branches[above as usize].flow == 0.0 {
                above = parent(branches, above);
            }
            if above != node {
                branches[node as usize].entry = entry;
            }
            self.work += 30;
            return above != node;
        }
        self.work += 120;
        self.mark += 1;
        let mut above = node;
        while above != root {
            self.marks[above as usize] = self.mark;
            above = parent(branches, above);
        }
        self.marks[root as usize] = self.mark;
        let mut fork = entry.from;
        let mut rise = self.rows[entry.row as usize + self.period].rise(flow);
        while self.marks[fork as usize] != self.mark {
            rise += self.rows[branches[fork as usize].entry.row as usize + self.period].rise(flow);
            fork = parent(branches, fork);
        }
        let mut above = node;
        while above != fork {
            rise += self.rows[branches[above as usize].entry.row as usize + self.period].rise(-flow);
            above = parent(branches, above);
        }
        if fork == node || rise >= 0.0 {
            return false;
        }
        self.work += 60;
        self.carry(branches, node, fork, -flow);
        branches[node as usize].entry = entry;
        self.carry(branches, node, fork, flow);
        true
    }

    fn carry(&mut self, branches: &mut [Branch], mut node: u32, fork: u32, amount: f64) {
        while node != fork {
            let branch = &mut branches[node as usize];
            let row = branch.entry.row as usize + self.period;
            branch.flow += amount;
            self.rows[row].load += amount;
            self.prices[row] = self.rows[row].price(self.lookahead);
            node = branch.entry.from;
        }
    }

    pub fn load(&self, problem: &Problem, link: LinkId) -> f64 {
        self.rows[problem.capacity_rows.of_link(link)].iter().map(|row| row.load).fold(0.0, f64::max)
    }

    /// With the cheapest levels that hold the loads; infinite if there are none.
    pub fn cost(&self, problem: &Problem) -> f64 {
        problem.links().map(|link| problem.cost_of_load(link, self.load(problem, link))).sum()
    }

    pub fn flows(&self, problem: &Problem) -> Flows {
        let network = &problem.network;
        let mut flows = network.demands.map(|_| Vec::new());
        let mut backwards = Vec::new();
        for (tree, demands) in self.trees.iter().zip(&self.demands) {
            for &demand in demands {
                let mut node = network[demand].target.index() as u32;
                while node != tree.root {
                    let Entry { from, row } = tree.branches[node as usize].entry;
                    let link = problem.capacity_rows.link(row as usize);
                    backwards.push(Hop::new(link, network.ends(link).0.position() == from as usize));
                    node = from;
                }
                flows[demand] = vec![Flow::new(problem.traffic(demand), backwards.drain(..).rev().collect::<Path>())];
            }
        }
        flows
    }
}
