//! The paths of a linear program: a row for each capacity row, a set for each demand, and new paths priced in from the duals.

use crate::design::{Flow, Route};
use crate::problem::{DemandId, Finder, Hop, Limits, LinkId, Scenario, SearchProblem, Survivability};
use crate::solver::effort::Effort;
use crate::solver::lp::{Column, LEAST_GAIN, Lp, Set};
use crate::solver::tolerance::SUMMATION;

/// Each capacity row costs a path about this much. It breaks ties, and favours short paths.
const NUDGE: f64 = 3e-8;

pub(super) struct Routes {
    problem: SearchProblem,
    finder: Finder,
    /// Sorted by period and source.
    pub commodities: Vec<DemandColumns>,
    /// By capacity row; none where the link is closed for good.
    rows: Vec<Option<usize>>,
    /// The traffic that is 1 in the program.
    pub scale: f64,
}

pub(super) struct DemandColumns {
    pub demand: DemandId,
    pub amount: f64,
    pub set: Set,
    paths: Vec<(Column, Route)>,
    /// The rows of the set's first column. Its load is moved into the rows' bounds, and every other column holds only
    /// its difference from it, which leaves far fewer entries.
    base: Vec<usize>,
}

/// A route that would lower the objective.
struct Proposal {
    commodity: usize,
    route: Route,
    gain: f64,
}

pub(super) struct Priced {
    /// The sum of amount times distance under the duals; infinite if some commodity has no route.
    pub total_distance: f64,
    pub new_paths: usize,
}

/// A number between 1 and 2 that looks random, but is the same every time.
pub(super) fn jitter(seed: usize) -> f64 {
    1.0 + (seed as f64 * 0.618_033_988_749_895).fract()
}

impl Routes {
    /// Adds the rows, each with a bound of zero, and the sets, as yet with no columns.
    pub fn new(
        problem: &SearchProblem,
        lp: &mut Lp,
        mut wanted: Vec<(DemandId, f64)>,
        is_open: impl Fn(LinkId) -> bool,
    ) -> Self {
        wanted.retain(|&(_, amount)| amount > 0.0);
        wanted.sort_by_key(|&(demand, _)| (problem.period_of(demand), problem.network[demand].source));
        let total: f64 = wanted.iter().map(|(_, amount)| amount).sum();
        let scale = (total / (problem.network.node_count() * problem.periods().len()) as f64).max(f64::MIN_POSITIVE);
        let commodity = |(demand, amount): (DemandId, f64)| DemandColumns {
            demand,
            amount,
            set: lp.add_set(amount / scale),
            paths: Vec::new(),
            base: Vec::new(),
        };
        let commodities = wanted.into_iter().map(commodity).collect();
        let rows = (0..problem.capacity_rows.count())
            .map(|capacity_row| is_open(problem.capacity_rows.link(capacity_row)).then(|| lp.add_row(0.0, [])))
            .collect();
        Self { problem: problem.clone(), finder: problem.finder(), commodities, rows, scale }
    }

    pub fn rows_of(&self, link: LinkId) -> impl Iterator<Item = usize> + '_ {
        self.rows[self.problem.capacity_rows.of_link(link)].iter().flatten().copied()
    }

    pub fn lacks_paths(&self) -> bool {
        self.commodities.iter().any(|commodity| commodity.paths.is_empty())
    }

    /// What crossing the capacity row of this row costs a path.
    pub fn length(lp: &Lp, row: usize) -> f64 {
        lp.dual(row) + NUDGE * jitter(row)
    }

    /// Gives a commodity one more path, unless it has it already or the path crosses a closed link.
    pub fn add(&mut self, lp: &mut Lp, commodity: usize, route: Route) -> bool {
        let DemandColumns { demand, set, paths, base, amount } = &mut self.commodities[commodity];
        let period = self.problem.period_of(*demand);
        let rows = route
            .hops()
            .map(|hop| self.rows[self.problem.capacity_rows.of_hop(hop, period)])
            .collect::<Option<Vec<usize>>>();
        let Some(rows) = rows.filter(|_| paths.iter().all(|(_, held)| *held != route)) else { return false };
        if lp.set_dual(*set).is_infinite() {
            for &row in &rows {
                lp.set_bound(row, lp.bound(row) + *amount / self.scale);
            }
            base.clone_from(&rows);
        }
        let mut entries: Vec<(u32, f64)> =
            rows.iter().map(|&row| (row as u32, -1.0)).chain(base.iter().map(|&row| (row as u32, 1.0))).collect();
        entries.sort_unstable_by_key(|&(row, _)| row);
        entries.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                kept.1 += next.1;
                true
            }
        });
        entries.retain(|&(_, entry)| entry != 0.0);
        paths.push((lp.add_column(*set, rows.iter().map(|&row| NUDGE * jitter(row)).sum(), entries), route));
        true
    }

    /// Adds the routes that pay under the duals. `None` if stopped.
    pub fn price(&mut self, lp: &mut Lp, is_open: impl Fn(LinkId) -> bool, effort: &mut Effort) -> Option<Priced> {
        let rows = self
            .rows
            .iter()
            .enumerate()
            .map(|(capacity_row, row)| row.filter(|_| is_open(self.problem.capacity_rows.link(capacity_row))));
        let lengths: Vec<f64> = rows.map(|row| row.map_or(f64::INFINITY, |row| Self::length(lp, row))).collect();
        let to_beat = |commodity: &DemandColumns| {
            lp.set_dual(commodity.set) + commodity.base.iter().map(|&row| lp.dual(row)).sum::<f64>() - LEAST_GAIN
        };
        let (total_distance, mut routes) = self.survey(&lengths, None, to_beat, effort)?;
        // Every column slows every later pivot, and the duals will have moved before most of these could enter.
        routes.sort_by(|a, b| b.gain.total_cmp(&a.gain));
        let needed = routes.partition_point(|proposal| proposal.gain.is_infinite());
        routes.truncate(needed.max(lp.row_count() + 10));
        effort.spend(300 * routes.len());
        let new_paths = routes
            .into_iter()
            .map(|Proposal { commodity, route, .. }| usize::from(self.add(lp, commodity, route)))
            .sum();
        Some(Priced { total_distance, new_paths })
    }

    pub fn total_distance(&mut self, lengths: &[f64], failed: Option<Scenario>, effort: &mut Effort) -> Option<f64> {
        self.survey(lengths, failed, |_| 0.0, effort).map(|(total, _)| total)
    }

    /// The sum of amount times distance over all commodities that are not excused, and the routes that are shorter than
    /// `to_beat`.
    fn survey(
        &mut self,
        lengths: &[f64],
        failed: Option<Scenario>,
        to_beat: impl Fn(&DemandColumns) -> f64,
        effort: &mut Effort,
    ) -> Option<(f64, Vec<Proposal>)> {
        let problem = self.problem.clone();
        let is_plain = !problem.model.listed_paths && problem.model.survivability != Survivability::Dedicated;
        let mut total = 0.0;
        let mut routes = Vec::new();
        let mut tree = None;
        for commodity in 0..self.commodities.len() {
            let DemandColumns { demand, amount, .. } = self.commodities[commodity];
            let ends = &problem.network[demand];
            let to_beat = to_beat(&self.commodities[commodity]);
            let root = (ends.period, ends.source);
            let length = |hop: Hop| lengths[problem.capacity_rows.of_hop(hop, ends.period)];
            if tree != Some(root) && effort.is_stopped() {
                return None;
            }
            if problem.is_excused(demand, failed) {
                continue;
            }
            let (distance, route) = if is_plain && problem.limits(demand) == Limits::NONE {
                if tree.replace(root) != Some(root) {
                    self.finder.grow_tree(ends.source, length);
                }
                let distance = self.finder.distance_to(ends.target);
                let path = (distance < to_beat).then(|| self.finder.path_to(ends.target)).flatten();
                (distance, path.map(|path| Route { path, backup: None }))
            } else {
                tree = None;
                let route = self.shortest_route(demand, length);
                (route.as_ref().map_or(f64::INFINITY, |route| route.hops().map(length).sum()), route)
            };
            total += amount * distance;
            let gain = amount * (to_beat - distance);
            routes.extend(route.filter(|_| gain > 0.0).map(|route| Proposal { commodity, route, gain }));
        }
        effort.spend(8 * std::mem::take(&mut self.finder.hops_seen) as usize + 10 * self.commodities.len());
        Some((total * (1.0 - Finder::ERROR), routes))
    }

    /// A route that is no longer than any the model admits.
    fn shortest_route(&mut self, demand: DemandId, length: impl Fn(Hop) -> f64) -> Option<Route> {
        if self.problem.model.survivability != Survivability::Dedicated {
            return self.finder.path(demand, usize::MAX, length).map(|path| Route { path, backup: None });
        }
        let [path, backup] = self.finder.shortest_pair(demand, length)?;
        Some(Route { path, backup: Some(backup) })
    }

    /// A commodity's flows in the program's solution.
    pub fn flows(&self, lp: &Lp, commodity: &DemandColumns) -> Vec<Flow> {
        let amounts = commodity.paths.iter().map(|(column, route)| (lp.value(*column) * self.scale, route));
        amounts
            .filter(|&(amount, _)| amount > commodity.amount * SUMMATION)
            .map(|(amount, route)| route.carrying(amount))
            .collect()
    }
}
