//! Routes as much traffic as given capacities can carry, and where that is not all, proves it.

use std::sync::Arc;

use super::cut::Requirement;
use super::routes::Routes;
use crate::design::Flow;
use crate::problem::{DemandId, LinkId, LinkMap, Problem};
use crate::solver::effort::Effort;
use crate::solver::lp::{Basis, Column, Lp, Status};

pub(in crate::solver) struct Router {
    problem: Arc<Problem>,
    lp: Lp,
    routes: Routes,
    /// By commodity: what is not carried.
    lost: Vec<Column>,
    /// The basis that the normal state last ended in. Failures start from it, and so move little.
    normal: Option<Basis>,
}

pub(in crate::solver) enum Routed {
    All,
    /// Something is lost, and no capacities that break this requirement can do better.
    Short(Requirement),
}

impl Router {
    pub fn new(problem: &Arc<Problem>, wanted: Vec<(DemandId, f64)>) -> Self {
        let mut lp = Lp::new();
        let routes = Routes::new(problem, &mut lp, wanted, |_| true);
        let lost = routes.commodities.iter().map(|commodity| lp.add_column(commodity.set, 1.0, Vec::new())).collect();
        Self { problem: problem.clone(), lp, routes, lost, normal: None }
    }

    pub fn for_all_traffic(problem: &Arc<Problem>) -> Self {
        Self::new(problem, problem.demands().map(|demand| (demand, problem.traffic(demand))).collect())
    }

    /// Routes within the capacities of the links, one of which may have failed. `None` if the effort runs out.
    pub fn route(&mut self, capacities: &LinkMap<f64>, failed: Option<LinkId>, effort: &mut Effort) -> Option<Routed> {
        let lanes = self.problem.lanes;
        let room: Vec<f64> = (0..lanes.count()).map(|lane| capacities[lanes.link(lane)]).collect();
        self.route_in_lanes(&room, failed, effort)
    }

    pub fn route_in_lanes(&mut self, room: &[f64], failed: Option<LinkId>, effort: &mut Effort) -> Option<Routed> {
        let (lanes, scale) = (self.problem.lanes, self.routes.scale);
        if let Some(normal) = &self.normal {
            self.lp.restore(normal.clone());
        }
        let most = 2.0 * self.routes.commodities.iter().map(|commodity| commodity.amount).sum::<f64>();
        for (lane, room) in room.iter().enumerate() {
            self.lp
                .set_bound(lane, if Some(lanes.link(lane)) == failed { 0.0 } else { -room.clamp(0.0, most) / scale });
        }
        let routed = loop {
            if self.lp.solve(f64::INFINITY, effort) != Status::Optimal {
                return None;
            }
            if self.lost.iter().map(|&lost| self.lp.value(lost)).sum::<f64>() * scale <= self.problem.slack / 2.0 {
                break Routed::All;
            }
            if self.routes.price(&mut self.lp, |link| Some(link) != failed, effort)?.new_paths == 0 {
                break Routed::Short(self.requirement(failed, effort)?);
            }
        };
        if failed.is_none() {
            self.normal = Some(self.lp.snapshot());
        }
        Some(routed)
    }

    /// The metric inequality of the duals: every unit of traffic takes up at least its distance in capacity.
    /// It holds for any lengths, so the duals may be rounded to tidy ones first.
    fn requirement(&mut self, failed: Option<LinkId>, effort: &mut Effort) -> Option<Requirement> {
        let lanes = self.problem.lanes;
        let longest = (0..lanes.count())
            .filter(|&lane| Some(lanes.link(lane)) != failed)
            .map(|lane| self.lp.dual(lane))
            .fold(1e-3, f64::max);
        let length = |lane: usize| match lanes.link(lane) {
            link if Some(link) == failed => f64::INFINITY,
            _ => (self.lp.dual(lane) / longest * 5040.0).round() / 5040.0,
        };
        let lengths: Vec<f64> = (0..lanes.count()).map(length).collect();
        let weights = self.problem.links().map(|link| (link, lengths[lanes.of_link(link)].iter().sum::<f64>()));
        let weights = weights.filter(|&(_, weight)| weight > 0.0 && weight.is_finite()).collect();
        Some(Requirement::metric(weights, self.routes.total_distance(&lengths, effort)?))
    }

    /// What the last `route` carried.
    pub fn flows(&self) -> impl Iterator<Item = (DemandId, Vec<Flow>)> + '_ {
        self.routes.commodities.iter().map(|commodity| (commodity.demand, self.routes.flows(&self.lp, commodity)))
    }
}
