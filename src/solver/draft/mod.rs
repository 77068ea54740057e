//! A design under construction: flows that can be moved and put back, on links that always have the cheapest level
//! that holds their load. Every search edits one of these.

mod adopt;
mod negotiate;
mod place;
mod relieve;

use fixedbitset::FixedBitSet;
pub(super) use place::{Ask, Offer, Pricing, least_piece, within};
pub(super) use relieve::RippedUp;

use super::effort::Effort;
use crate::design::{Flow, Flows, Loads};
use crate::problem::{DemandId, Finder, Hop, Id, Ladder, Level, LinkId, LinkMap, SearchProblem};

pub(super) struct Draft {
    pub problem: SearchProblem,
    pub finder: Finder,
    flows: Flows,
    loads: Loads,
    levels: LinkMap<Level>,
    neighbours: LinkMap<Neighbours>,
    /// By link: the demands that use it, and some that no longer do.
    users: LinkMap<FixedBitSet>,
    /// The flows as they were before the changes since the last commit.
    journal: Vec<(DemandId, Vec<Flow>)>,
    journalled: FixedBitSet,
    /// The links whose load may have changed since `take_touched`.
    touched: FixedBitSet,
    /// The work done since `charge`.
    hops_moved: usize,
}

/// The levels on either side of a link's own.
struct Neighbours {
    capacity_below: f64,
    above: Level,
}

/// Why not every demand was placed.
pub(super) enum Unplaced {
    NoRoute(DemandId),
    Stopped,
}

impl Draft {
    pub fn new(problem: &SearchProblem) -> Self {
        let flows = problem.network.demands.map(|_| Vec::new());
        let no_demands = FixedBitSet::with_capacity(flows.len());
        let ground = problem.ladders.map(Ladder::ground);
        let mut draft = Self {
            problem: problem.clone(),
            finder: problem.finder(),
            loads: Loads::of(problem, &flows),
            neighbours: ground.map(|&above| Neighbours { capacity_below: 0.0, above }),
            levels: ground,
            users: problem.network.per_link(|_| no_demands.clone()),
            journal: Vec::new(),
            journalled: no_demands,
            touched: FixedBitSet::with_capacity(problem.network.link_count()),
            hops_moved: 0,
            flows,
        };
        draft.fit_all();
        draft
    }

    /// Starts again from these flows, free of the rounding errors that many moves leave in the loads.
    pub fn reset(&mut self, flows: &Flows) {
        self.commit();
        self.touched.insert_range(..);
        self.flows.clone_from(flows);
        self.loads = Loads::of(&self.problem, flows);
        self.fit_all();
        for (demand, flows) in flows.iter() {
            for flow in flows {
                self.register(demand, flow);
            }
        }
    }

    pub fn flows(&self) -> &Flows {
        &self.flows
    }

    pub fn loads(&self) -> &Loads {
        &self.loads
    }

    pub fn load(&self, link: LinkId) -> f64 {
        self.loads.on_link(link)
    }

    pub fn levels(&self) -> &LinkMap<Level> {
        &self.levels
    }

    pub fn cost_of(&self, link: LinkId) -> f64 {
        self.problem.link_cost(link, self.levels[link], self.load(link))
    }

    pub fn cost(&self) -> f64 {
        self.problem.links().map(|link| self.cost_of(link)).sum()
    }

    pub fn exceeds(&self, link: LinkId, capacity: f64) -> bool {
        self.load(link) > capacity + self.problem.tolerance
    }

    /// Whether no link carries more than its highest level holds.
    pub fn fits(&self) -> bool {
        self.levels.iter().all(|(link, level)| !self.exceeds(link, level.capacity))
    }

    /// The demands with a working or backup path on the link.
    pub fn users(&mut self, link: LinkId) -> Vec<DemandId> {
        let mut users = self.possible_users(link);
        self.hops_moved += users.len();
        users.retain(|&demand| self.still_uses(demand, link));
        users
    }

    /// Its users, and some that have left it. On a large network, telling them apart takes a cache miss for each.
    pub fn possible_users(&self, link: LinkId) -> Vec<DemandId> {
        self.users[link].ones().map(DemandId::at).collect()
    }

    pub fn still_uses(&mut self, demand: DemandId, link: LinkId) -> bool {
        let uses = self.flows[demand].iter().any(|flow| flow.uses(link));
        // An undo may bring a changed demand back to the link.
        self.users[link].set(demand.position(), uses || self.journalled.contains(demand.position()));
        uses
    }

    /// Returns what `take` has given since the last commit, or a part of it.
    pub fn put_back(&mut self, demand: DemandId, flow: Flow) {
        self.carry(demand, &flow, flow.amount);
        flow.join(&mut self.flows[demand]);
    }

    /// Takes `amount` off one of the demand's flows, and returns that part. Later flows may move down a place.
    pub fn take(&mut self, demand: DemandId, place: usize, amount: f64) -> Flow {
        let part = self.detach(demand, place, amount);
        self.carry(demand, &part, -part.amount);
        part
    }

    /// `take`, but the loads stay as they are.
    fn detach(&mut self, demand: DemandId, place: usize, amount: f64) -> Flow {
        self.save(demand);
        let flows = &mut self.flows[demand];
        if amount >= flows[place].amount {
            return flows.remove(place);
        }
        flows[place].amount -= amount;
        flows[place].with_amount(amount)
    }

    /// Enters a flow whose load is already on the links.
    fn record(&mut self, demand: DemandId, flow: Flow) {
        self.save(demand);
        self.register(demand, &flow);
        flow.join(&mut self.flows[demand]);
    }

    fn register(&mut self, demand: DemandId, flow: &Flow) {
        for hop in flow.hops() {
            self.users[hop.link()].insert(demand.position());
            self.hops_moved += 1;
        }
    }

    /// Puts `amount` on the flow's paths, or takes it off if it is negative.
    fn carry(&mut self, demand: DemandId, flow: &Flow, amount: f64) {
        self.loads.add(demand, flow, amount);
        for path in flow.paths() {
            self.refit(path);
        }
    }

    /// Fits anew the links of a path whose loads have left their levels.
    fn refit(&mut self, path: &[Hop]) {
        self.hops_moved += path.len();
        for link in path.iter().map(|hop| hop.link()) {
            self.touched.insert(link.index());
            let load = self.loads.on_link(link) - self.problem.tolerance;
            if load > self.levels[link].capacity || load <= self.neighbours[link].capacity_below {
                self.fit(link);
            }
        }
    }

    fn fit_all(&mut self) {
        for link in self.problem.links() {
            self.fit(link);
        }
    }

    /// Gives the link the cheapest level that holds its load.
    fn fit(&mut self, link: LinkId) {
        let (capacity_below, level, above) = self.problem.ladders[link].around(self.load(link), self.problem.tolerance);
        self.levels[link] = level;
        self.neighbours[link] = Neighbours { capacity_below, above };
    }

    /// Keeps the demand's flows for `undo`, before their first change.
    fn save(&mut self, demand: DemandId) {
        if !self.journalled.put(demand.position()) {
            self.journal.push((demand, self.flows[demand].clone()));
        }
    }

    /// Visits the links whose load may have changed since the last call.
    pub fn take_touched(&mut self, mut visit: impl FnMut(&Self, LinkId)) {
        for link in self.touched.ones() {
            visit(self, LinkId::at(link));
        }
        self.touched.clear();
    }

    /// The demands that have changed since the last commit.
    pub fn changed(&self) -> impl Iterator<Item = DemandId> + '_ {
        self.journal.iter().filter(|(demand, before)| *before != self.flows[*demand]).map(|&(demand, _)| demand)
    }

    pub fn commit(&mut self) {
        for (demand, _) in self.journal.drain(..) {
            self.journalled.remove(demand.position());
        }
    }

    /// Takes back every change since the last commit.
    pub fn undo(&mut self) {
        while let Some((demand, before)) = self.journal.pop() {
            self.journalled.remove(demand.position());
            if self.flows[demand] == before {
                continue;
            }
            for flow in std::mem::take(&mut self.flows[demand]) {
                self.carry(demand, &flow, -flow.amount);
            }
            for flow in &before {
                self.carry(demand, flow, flow.amount);
            }
            self.flows[demand] = before;
        }
    }

    /// Charges the work done since the last call.
    pub fn charge(&mut self, effort: &mut Effort) {
        effort.spend(12 * self.finder.hops_seen as usize + 15 * self.hops_moved);
        self.finder.hops_seen = 0;
        self.hops_moved = 0;
    }
}
