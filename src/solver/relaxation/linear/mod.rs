//! The linear relaxation: demands split freely over paths, which are priced in as needed. Only a link's whole load is
//! tied to its capacity, so it is strong where links carry many modules, and weak where one holds much of the traffic.

mod pricing;
mod router;
mod routes;

use std::ops::RangeInclusive;

pub(in crate::solver) use router::{Routed, Router};
use routes::{Routes, jitter};

use super::{Cut, Domain, Mix, Ranges, Relaxation, Solved};
use crate::design::{Flows, Route};
use crate::problem::{Id, Level, LinkId, LinkMap, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::features::Support;
use crate::solver::lp::{Basis, Column, Lp, Set, Status};

/// The inverse of the basis is dense, so a program with more capacity rows than this is not attempted.
pub(in crate::solver) const MAX_CAPACITY_ROWS: usize = 2500;

/// The snapshot of a larger program leaves out the inverse, so that a deep tree fits in memory.
const MAX_STORED_ROWS: usize = 600;

/// Links differ by about this share of their costs.
const TIE_BREAK: f64 = 1e-7;
/// A smaller share of a level, and so much of a row's scale, are the simplex's noise.
const LEAST_SHARE: f64 = 1e-11;
const ROW_NOISE: f64 = 1e-8;

pub(in crate::solver) struct Linear {
    problem: SearchProblem,
    lp: Lp,
    routes: Routes,
    links: LinkMap<LinkColumns>,
    domain: Domain,
    /// The rows after those of the capacity rows.
    cuts: Vec<Cut>,
    first_cut: usize,
    /// The cost that is 1 in the program.
    cost_scale: f64,
    /// The bound from the latest duals. `LinkColumns::excess` goes with it.
    latest_bound: f64,
    /// The best bound for these ranges.
    bound: f64,
}

struct LinkColumns {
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

#[derive(Clone)]
pub(in crate::solver) struct Snapshot {
    basis: Basis,
    ranges: Ranges,
    bound: f64,
}

impl Linear {
    /// Starts from the paths and levels of a design of this cost.
    pub fn new(problem: &SearchProblem, domain: Domain, flows: &Flows, levels: &LinkMap<Level>, cost: f64) -> Self {
        let mut lp = Lp::new();
        let wanted = problem.demands().map(|demand| (demand, problem.traffic(demand))).collect();
        let mut routes = Routes::new(problem, &mut lp, wanted, |link| domain.highest(link).capacity > 0.0);
        for commodity in 0..routes.commodities.len() {
            // The first path starts with all of the demand, so it should be the widest.
            let mut widest_first: Vec<_> = flows[routes.commodities[commodity].demand].iter().collect();
            widest_first.sort_by(|a, b| b.amount.total_cmp(&a.amount));
            for flow in widest_first {
                _ = routes.add(&mut lp, commodity, Route::of(flow));
            }
        }
        // A prohibitive price must not make all others look like nothing.
        let typical = problem
            .links()
            .map(|link| cost.min(problem.link_cost(link, problem.cover(link, routes.scale), routes.scale)));
        let cost_scale = Some(typical.sum::<f64>() / levels.len() as f64).filter(|&scale| scale > 0.0).unwrap_or(1.0);
        let links = levels.map(|_| LinkColumns { set: lp.add_set(1.0), columns: Vec::new(), excess: Vec::new() });
        let problem = problem.clone();
        let cuts = Vec::new();
        let first_cut = lp.row_count();
        let mut linear =
            Self { problem, lp, routes, links, domain, cuts, first_cut, cost_scale, latest_bound: 0.0, bound: 0.0 };
        for (link, level) in levels.iter() {
            let (first, last) = linear.domain.range(link).into_inner();
            let held = linear.domain.choices[link].covering(level.capacity).clamp(first, last);
            let near = first.max(held.saturating_sub(2))..=last.min(held + 2);
            for choice in [first, last].into_iter().chain(near) {
                linear.add_level(link, choice, true);
            }
            linear.add_level(link, first, false);
        }
        linear
    }

    pub fn column_count(&self) -> usize {
        self.lp.column_count()
    }

    /// A level's cost in the program. Tiny differences between links break ties.
    fn level_cost(&self, link: LinkId, level: Level, is_loaded: bool) -> f64 {
        let cost = self.problem.link_cost(link, level, if is_loaded { level.capacity } else { 0.0 });
        (cost + level.cost * TIE_BREAK * jitter(link.position())) / self.cost_scale
    }

    /// Adds a column, unless it is there already or of no use.
    fn add_level(&mut self, link: LinkId, choice: usize, is_loaded: bool) -> bool {
        let LinkColumns { set, columns, .. } = &self.links[link];
        let choices = &self.domain.choices[link];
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
}

impl Relaxation for Linear {
    type Snapshot = Snapshot;

    const IS_EXACT: bool = true;

    fn supports(problem: &SearchProblem) -> bool {
        Support::CHOSEN_PATHS.covers(problem) && super::cuts::SUPPORT.covers(problem)
    }

    fn domain(&self) -> &Domain {
        &self.domain
    }

    fn restrict(&mut self, link: LinkId, range: RangeInclusive<usize>) {
        if self.domain.ranges[link] != range {
            for &end in [range.start(), range.end()] {
                _ = self.add_level(link, end, true);
            }
            for held in &self.links[link].columns {
                self.lp.enable(held.column, range.contains(&held.choice));
            }
            self.domain.ranges[link] = range;
        }
    }

    fn optimise(&mut self, cutoff: f64, leeway: f64, effort: &mut Effort) -> Solved {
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

    fn bound(&self) -> f64 {
        self.bound
    }

    fn bounds_by_choice(&self, link: LinkId) -> impl Iterator<Item = f64> {
        self.links[link].excess.iter().map(|excess| self.latest_bound + excess)
    }

    fn mix(&self, link: LinkId) -> Mix {
        let mut mix = Mix::new();
        for (choice, share) in self.links[link].columns.iter().map(|held| (held.choice, self.lp.value(held.column))) {
            match mix.iter_mut().find(|(held, _)| *held == choice) {
                Some((_, total)) => *total += share,
                None if share > LEAST_SHARE => mix.push((choice, share)),
                None => {}
            }
        }
        mix
    }

    fn tolerance(&self) -> f64 {
        self.routes.scale * ROW_NOISE
    }

    fn flows(&self) -> Option<Flows> {
        let mut flows = self.problem.network.demands.map(|_| Vec::new());
        for commodity in &self.routes.commodities {
            flows[commodity.demand] = self.routes.flows(&self.lp, commodity);
        }
        (!self.lp.has_shortfall()).then_some(flows)
    }

    fn add_cut(&mut self, cut: Cut, effort: &mut Effort) {
        let mut entries = Vec::new();
        for term in &cut.terms {
            let choices = &self.domain.choices[term.link];
            let entry = |&LevelColumn { choice, column, .. }: &LevelColumn| {
                (column, cut.coefficient(term, choices.levels[choice].capacity, choice >= choices.tail))
            };
            entries.extend(self.links[term.link].columns.iter().map(entry).filter(|&(_, entry)| entry != 0.0));
        }
        effort.spend(20 * entries.len() + 30 * self.lp.row_count());
        self.lp.add_row(1.0, entries);
        self.cuts.push(cut);
    }

    fn cut_count(&self) -> usize {
        self.cuts.len()
    }

    fn drop_loose_cuts(&mut self, kept: usize, effort: &mut Effort) {
        let mut stays = std::iter::repeat_n(true, kept).chain(self.lp.drop_loose_rows(self.first_cut + kept));
        self.cuts.retain(|_| stays.next() == Some(true));
        effort.spend(self.lp.row_count().pow(2) + 5 * self.lp.column_count());
    }

    fn snapshot(&self, effort: &mut Effort) -> Snapshot {
        effort.spend(self.lp.row_count().pow(2) / 2 + 60 * self.links.len());
        let mut basis = self.lp.snapshot();
        if basis.rows() > MAX_STORED_ROWS {
            basis.shrink();
        }
        Snapshot { basis, ranges: self.domain.ranges.clone(), bound: self.bound }
    }

    fn restore(&mut self, Snapshot { basis, ranges, bound }: Snapshot) {
        self.cuts.truncate(basis.rows() - self.first_cut);
        self.lp.restore(basis);
        for (link, range) in ranges.iter() {
            self.restrict(link, range.clone());
        }
        self.bound = bound;
    }
}
