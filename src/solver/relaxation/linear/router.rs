//! Routes as much traffic as given capacities can carry, and where that is not all, proves it.

use super::routes::Routes;
use crate::design::Flow;
use crate::problem::{DemandId, LinkMap, Scenario, SearchProblem};
use crate::solver::effort::Effort;
use crate::solver::lp::{Basis, Column, Lp, Status};
use crate::solver::relaxation::MetricInequality;

pub(in crate::solver) struct Router {
    problem: SearchProblem,
    lp: Lp,
    routes: Routes,
    /// By commodity: what is not carried.
    lost: Vec<Column>,
    /// By commodity, if any may be excused: what need not be carried. It is enabled in a failure that excuses it.
    excused: Vec<Column>,
    /// The basis that the normal state last ended in. Failures start from it, and so move little.
    normal: Option<Basis>,
}

pub(in crate::solver) enum Routed {
    All,
    /// Something is lost, and no capacities that break this inequality can do better.
    Short(MetricInequality),
}

impl Router {
    pub fn new(problem: &SearchProblem, wanted: Vec<(DemandId, f64)>) -> Self {
        let mut lp = Lp::new();
        let routes = Routes::new(problem, &mut lp, wanted, |_| true);
        let lost = routes.commodities.iter().map(|commodity| lp.add_column(commodity.set, 1.0, Vec::new())).collect();
        let excuses_any = problem.scenarios.has_nodes || !problem.unprotected().is_empty();
        let excusable = routes.commodities.iter().filter(|_| excuses_any);
        let excused = excusable.map(|commodity| lp.add_column(commodity.set, 0.0, Vec::new())).collect();
        Self { problem: problem.clone(), lp, routes, lost, excused, normal: None }
    }

    pub fn for_all_traffic(problem: &SearchProblem) -> Self {
        Self::new(problem, problem.demands().map(|demand| (demand, problem.traffic(demand))).collect())
    }

    /// Routes within the capacities of the links, some of which may have failed. `None` if the effort runs out.
    pub fn route(
        &mut self,
        capacities: &LinkMap<f64>,
        failed: Option<Scenario>,
        effort: &mut Effort,
    ) -> Option<Routed> {
        let rows = self.problem.capacity_rows;
        let room: Vec<f64> = (0..rows.count()).map(|capacity_row| capacities[rows.link(capacity_row)]).collect();
        self.route_in_rows(&room, failed, effort)
    }

    pub fn route_in_rows(&mut self, room: &[f64], failed: Option<Scenario>, effort: &mut Effort) -> Option<Routed> {
        let rows = self.problem.capacity_rows;
        let scale = self.routes.scale;
        if let Some(normal) = &self.normal {
            self.lp.restore(normal.clone());
        }
        for (&excused, commodity) in self.excused.iter().zip(&self.routes.commodities) {
            self.lp.enable(excused, self.problem.is_excused(commodity.demand, failed));
        }
        let most = 2.0 * self.routes.commodities.iter().map(|commodity| commodity.amount).sum::<f64>();
        for (capacity_row, room) in room.iter().enumerate() {
            self.lp.set_bound(
                capacity_row,
                if self.problem.is_down(rows.link(capacity_row), failed) {
                    0.0
                } else {
                    -room.clamp(0.0, most) / scale
                },
            );
        }
        let routed = loop {
            if self.lp.solve(f64::INFINITY, effort) != Status::Optimal {
                return None;
            }
            if self.lost.iter().map(|&lost| self.lp.value(lost)).sum::<f64>() * scale <= self.problem.tolerance / 2.0 {
                break Routed::All;
            }
            if self.routes.price(&mut self.lp, |link| !self.problem.is_down(link, failed), effort)?.new_paths == 0 {
                break Routed::Short(self.inequality(failed, effort)?);
            }
        };
        if failed.is_none() {
            self.normal = Some(self.lp.snapshot());
        }
        Some(routed)
    }

    /// The metric inequality of the duals: every unit of traffic takes up at least its distance in capacity.
    /// It holds for any lengths, so the duals may be rounded to tidy ones first.
    fn inequality(&mut self, failed: Option<Scenario>, effort: &mut Effort) -> Option<MetricInequality> {
        let rows = self.problem.capacity_rows;
        let longest = (0..rows.count())
            .filter(|&capacity_row| !self.problem.is_down(rows.link(capacity_row), failed))
            .map(|capacity_row| self.lp.dual(capacity_row))
            .fold(1e-3, f64::max);
        let length = |capacity_row: usize| match rows.link(capacity_row) {
            link if self.problem.is_down(link, failed) => f64::INFINITY,
            _ => (self.lp.dual(capacity_row) / longest * 5040.0).round() / 5040.0,
        };
        let lengths: Vec<f64> = (0..rows.count()).map(length).collect();
        let weights = self.problem.links().map(|link| (link, lengths[rows.of_link(link)].iter().sum::<f64>()));
        let weights = weights.filter(|&(_, weight)| weight > 0.0 && weight.is_finite()).collect();
        Some(MetricInequality::metric(weights, self.routes.total_distance(&lengths, failed, effort)?))
    }

    /// What the last `route` carried.
    pub fn flows(&self) -> impl Iterator<Item = (DemandId, Vec<Flow>)> + '_ {
        self.routes.commodities.iter().map(|commodity| (commodity.demand, self.routes.flows(&self.lp, commodity)))
    }
}
