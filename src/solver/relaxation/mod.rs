//! The linear relaxation: demands may split freely over paths, and each link may mix its levels.
//!
//! Its bounds are Lagrangian. They are computed from the problem's own numbers and hold for any duals at all, so they
//! stay proofs when the simplex method is cut short or goes wrong.

mod choices;
mod climb;
mod cut;
mod pool;
mod pricing;
mod router;
mod routes;
mod separation;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(super) use choices::Choices;
use cut::Cut;
pub(super) use cut::MetricInequality;
pub(super) use pool::Pool;
pub(super) use router::{Routed, Router};
use routes::{Routes, jitter};
use smallvec::SmallVec;

use super::effort::Effort;
use super::lp::{Basis, Column, Lp, Set, Status};
use crate::design::Flows;
use crate::problem::{Id, Level, LinkId, LinkMap, Problem};

/// The inverse of the basis is dense, so a program with more capacity rows than this is not attempted.
pub(super) const MAX_CAPACITY_ROWS: usize = 2500;
const MIN_EFFICACY: f64 = 2e-3;

/// By link: the choices that are still allowed.
pub(super) type Ranges = LinkMap<RangeInclusive<usize>>;

pub(super) struct Relaxation {
    problem: Arc<Problem>,
    lp: Lp,
    routes: Routes,
    links: LinkMap<LinkColumns>,
    ranges: Ranges,
    /// The rows after those of the capacity rows.
    cuts: Vec<Cut>,
    first_cut: usize,
    /// The requirements that could bind here.
    requirements: Vec<Arc<MetricInequality>>,
    /// The cost that is 1 in the program.
    cost_scale: f64,
    /// The bound from the latest duals. `LinkColumns::excess` goes with it.
    latest_bound: f64,
    /// The best bound for these ranges.
    pub bound: f64,
}

struct LinkColumns {
    choices: Choices,
    set: Set,
    columns: Vec<LevelColumn>,
    /// By allowed choice: how much taking it would add to the latest bound.
    excess: Vec<f64>,
}

/// A level, either fully loaded or idle. Routing costs are paid on the load, so a mix of the two pays them exactly.
#[derive(Clone, Copy)]
struct LevelColumn {
    choice: usize,
    is_loaded: bool,
    column: Column,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Solved {
    Optimal,
    /// The bound is over the cutoff.
    CutOff,
    Unfinished,
    Failed,
}

/// What it takes to come back to a node of the search tree.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub basis: Basis,
    pub ranges: Ranges,
    pub bound: f64,
}

impl Relaxation {
    /// Starts from the paths of `flows`, and with columns for the choices near `levels`.
    pub fn new(problem: &Arc<Problem>, choices: LinkMap<Choices>, flows: &Flows, levels: &LinkMap<Level>) -> Self {
        let mut lp = Lp::new();
        let wanted = problem.demands().map(|demand| (demand, problem.traffic(demand))).collect();
        let mut routes =
            Routes::new(problem, &mut lp, wanted, |link| choices[link].levels.iter().any(|level| level.capacity > 0.0));
        for commodity in 0..routes.commodities.len() {
            // The first path starts with all of the demand, so it should be the widest.
            let mut widest_first: Vec<_> = flows[routes.commodities[commodity].demand].iter().collect();
            widest_first.sort_by(|a, b| b.amount.total_cmp(&a.amount));
            widest_first.into_iter().for_each(|flow| _ = routes.add(&mut lp, commodity, flow));
        }
        let typical = problem
            .links()
            .map(|link| problem.cover(link, routes.scale).cost + problem.network[link].routing_cost * routes.scale);
        let cost_scale = Some(typical.sum::<f64>() / levels.len() as f64).filter(|&scale| scale > 0.0).unwrap_or(1.0);
        let ranges = choices.map(|choices| 0..=choices.levels.len() - 1);
        let links = choices.map(|choices| LinkColumns {
            choices: choices.clone(),
            set: lp.add_set(1.0),
            columns: Vec::new(),
            excess: Vec::new(),
        });
        let (cuts, requirements, first_cut) = (Vec::new(), Vec::new(), lp.row_count());
        let mut relaxation = Self {
            problem: problem.clone(),
            lp,
            routes,
            links,
            ranges,
            cuts,
            first_cut,
            requirements,
            cost_scale,
            latest_bound: 0.0,
            bound: 0.0,
        };
        for link in problem.links() {
            let (held, last) = (choices[link].covering(levels[link].capacity), choices[link].levels.len() - 1);
            let near = held.saturating_sub(2)..=last.min(held + 2);
            [0, last].into_iter().chain(near).for_each(|choice| _ = relaxation.add_level(link, choice, true));
            relaxation.add_level(link, 0, false);
        }
        relaxation
    }

    pub fn choices(&self, link: LinkId) -> &Choices {
        &self.links[link].choices
    }

    pub fn range(&self, link: LinkId) -> RangeInclusive<usize> {
        self.ranges[link].clone()
    }

    pub fn column_count(&self) -> usize {
        self.lp.column_count()
    }

    /// A level's cost in the program. Tiny differences between links break ties.
    fn level_cost(&self, link: LinkId, level: Level, is_loaded: bool) -> f64 {
        let routing = if is_loaded { self.problem.network[link].routing_cost * level.capacity } else { 0.0 };
        (level.cost * (1.0 + 1e-7 * jitter(link.position())) + routing) / self.cost_scale
    }

    /// Adds a column, unless it is there already or of no use.
    fn add_level(&mut self, link: LinkId, choice: usize, is_loaded: bool) -> bool {
        let LinkColumns { choices, set, columns, .. } = &self.links[link];
        let level = choices.levels[choice];
        let is_known = columns.iter().any(|held| (held.choice, held.is_loaded) == (choice, is_loaded));
        if is_known || !is_loaded && self.problem.network[link].routing_cost * level.capacity == 0.0 {
            return false;
        }
        let rows =
            self.routes.rows_of(link).filter(|_| is_loaded).map(|row| (row as u32, level.capacity / self.routes.scale));
        let cuts = self.cuts.iter().zip(self.first_cut as u32..).filter_map(|(cut, row)| {
            Some((
                row,
                cut.coefficient(
                    cut.terms.iter().find(|term| term.link == link)?,
                    level.capacity,
                    choice >= choices.tail,
                ),
            ))
        });
        let entries = rows.chain(cuts).filter(|&(_, entry)| entry != 0.0).collect();
        let column = self.lp.add_column(*set, self.level_cost(link, level, is_loaded), entries);
        self.links[link].columns.push(LevelColumn { choice, is_loaded, column });
        true
    }

    /// Allows a link only these choices.
    pub fn restrict(&mut self, link: LinkId, range: RangeInclusive<usize>) {
        if self.ranges[link] != range {
            [range.start(), range.end()].into_iter().for_each(|&end| _ = self.add_level(link, end, true));
            self.links[link].columns.iter().for_each(|held| self.lp.enable(held.column, range.contains(&held.choice)));
            self.ranges[link] = range;
        }
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { basis: self.lp.snapshot(), ranges: self.ranges.clone(), bound: self.bound }
    }

    /// Comes back to a node. Cuts made since are dropped: they held only further down the tree.
    pub fn restore(&mut self, Snapshot { basis, ranges, bound }: Snapshot) {
        self.cuts.truncate(basis.rows() - self.first_cut);
        self.lp.restore(basis);
        ranges.iter().for_each(|(link, range)| self.restrict(link, range.clone()));
        self.bound = bound;
    }

    /// Solves, pricing in paths and levels, until the bound passes `cutoff`, or more pricing could gain only `leeway`
    /// times the way that is left to it.
    pub fn optimise(&mut self, cutoff: f64, leeway: f64, effort: &mut Effort) -> Solved {
        let mut limit = cutoff / self.cost_scale;
        let mut status = if self.routes.lacks_paths() { Status::OverLimit } else { self.lp.solve(limit, effort) };
        loop {
            if status == Status::Unfinished {
                return Solved::Unfinished;
            }
            let objective =
                if status == Status::Optimal { self.lp.objective() * self.cost_scale } else { f64::INFINITY };
            let Some(new_columns) = self.price(effort) else { return Solved::Unfinished };
            match status {
                _ if self.bound > cutoff => return Solved::CutOff,
                Status::Failed => return Solved::Failed,
                Status::Optimal if new_columns == 0 || objective - self.bound < leeway * (cutoff - objective) => {
                    return Solved::Optimal;
                }
                _ if effort.is_over() => return Solved::Unfinished,
                _ => limit = f64::INFINITY,
            }
            status = self.lp.solve(limit, effort);
        }
    }

    /// The link's choices in the solution, with their shares.
    pub fn mix(&self, link: LinkId) -> SmallVec<[(usize, f64); 3]> {
        let mut mix = SmallVec::<[(usize, f64); 3]>::new();
        for (choice, share) in self.links[link].columns.iter().map(|held| (held.choice, self.lp.value(held.column))) {
            match mix.iter_mut().find(|(held, _)| *held == choice) {
                Some((_, total)) => *total += share,
                None if share > 1e-11 => mix.push((choice, share)),
                None => {}
            }
        }
        mix
    }

    /// The link's capacity and cost in the solution.
    pub fn mean_level(&self, link: LinkId) -> Level {
        self.mix(link).into_iter().fold(Level { capacity: 0.0, cost: 0.0 }, |mean, (choice, share)| {
            let level = self.choices(link).levels[choice];
            Level { capacity: mean.capacity + share * level.capacity, cost: mean.cost + share * level.cost }
        })
    }

    /// A capacity this much too small is within the program's tolerance.
    pub fn tolerance(&self) -> f64 {
        self.routes.scale * 1e-8
    }

    pub fn is_feasible(&self) -> bool {
        !self.lp.has_shortfall()
    }

    pub fn flows(&self) -> Flows {
        let mut flows = self.problem.network.demands.map(|_| Vec::new());
        self.routes
            .commodities
            .iter()
            .for_each(|commodity| flows[commodity.demand] = self.routes.flows(&self.lp, commodity));
        flows
    }
}
