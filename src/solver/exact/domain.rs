//! What a node of the tree still allows, and what follows from that without a linear program.

use super::PARAMETERS;
use super::flow_limit::FlowLimit;
use super::formulation::{Formulation, Requirement};
use super::step_cost::Span;
use crate::problem::LinkMap;
use crate::solver::effort::Effort;

/// A sum of traffics may be this far off, as a share of itself.
const SUM_ERROR: f64 = 4.0 * f64::EPSILON;

#[derive(Clone)]
pub(super) struct Domain {
    pub spans: LinkMap<Span>,
    /// By route.
    pub allowed: Vec<bool>,
    pub limits: Vec<FlowLimit>,
}

impl Domain {
    pub fn whole(formulation: &Formulation) -> Self {
        let spans = formulation.problem.ladders.map(|ladder| Span {
            first: 0,
            last: usize::MAX,
            least: 0.0,
            most: ladder.max_capacity(),
        });
        Self { spans, allowed: vec![true; formulation.routes.len()], limits: Vec::new() }
    }

    pub fn allowed_routes(&self, commodity: &Requirement) -> impl Iterator<Item = usize> {
        commodity.routes.clone().filter(|&route| self.allowed[route])
    }

    /// Narrows the domain to what a design of at most `ceiling` can use, and returns a lower bound: `None` if there is
    /// no such design. Once every commodity has one route left, that is the exact cost, whatever the magnitudes.
    pub fn propagate(&mut self, formulation: &Formulation, ceiling: f64, effort: &mut Effort) -> Option<f64> {
        let mut bound = 0.0;
        for _ in 0..PARAMETERS.propagation_passes {
            effort.spend(6 * formulation.routes.len() + 150 * self.spans.len());
            self.match_backups(formulation);
            let has_narrowed = self.bound_loads(formulation, effort)?;
            bound = self.bound_costs(formulation, ceiling)?;
            if !has_narrowed {
                break;
            }
        }
        formulation.commodities.iter().all(|commodity| self.allowed_routes(commodity).next().is_some()).then_some(bound)
    }

    /// Under shared protection, a demand has backups for just those failures that hit it.
    fn match_backups(&mut self, formulation: &Formulation) {
        for (number, commodity) in formulation.commodities.iter().enumerate() {
            let (Some(spared), Some(failed)) = (commodity.spared, commodity.failed) else { continue };
            let working = formulation.working(number).routes.clone();
            let is_hit = |route: usize| formulation.problem.network.hits(failed, formulation.routes[route].path());
            let backups = commodity.routes.start..spared;
            let can_be_hit = self.allowed[backups.clone()].contains(&true);
            let mut happens = [false; 2];
            for route in working {
                if self.allowed[route] {
                    let is_hit = is_hit(route);
                    self.allowed[route] = if is_hit { can_be_hit } else { self.allowed[spared] };
                    happens[usize::from(is_hit)] |= self.allowed[route];
                }
            }
            self.allowed[spared] &= happens[0];
            for allowed in &mut self.allowed[backups] {
                *allowed &= happens[1];
            }
        }
    }

    /// Bounds each link's load by the commodities that must and that can cross it, and closes the routes that find no
    /// room. Says whether it closed any.
    fn bound_loads(&mut self, formulation: &Formulation, effort: &mut Effort) -> Option<bool> {
        let rows = formulation.problem.capacity_rows;
        let tolerance = formulation.problem.tolerance;
        let count = rows.count();
        let mut possible = vec![0.0_f64; count];
        let mut has_closed = false;
        let mut is_forced = vec![false; formulation.demands * count];
        let mut loads = vec![(0.0, 0.0); count];
        let mut users = vec![(0, 0.0_f64); count];
        for state in formulation.states() {
            let commodities = &formulation.commodities[state];
            loads.fill((0.0, 0.0));
            for (commodity, is_forced) in commodities.iter().zip(is_forced.chunks_mut(count)) {
                users.fill((0, 0.0));
                let mut carriers = 0;
                for &route in commodity.carriers.iter().filter(|&&route| self.allowed[route]) {
                    carriers += 1;
                    for &(row, times) in &formulation.routes[route].crossings {
                        users[row] = (users[row].0 + 1, if times > users[row].1 { times } else { users[row].1 });
                    }
                }
                for ((&(users, times), (least, most)), is_forced) in users.iter().zip(&mut loads).zip(is_forced) {
                    *is_forced = users == carriers;
                    *least += if *is_forced { commodity.traffic } else { 0.0 };
                    *most += times * commodity.traffic;
                }
                effort.spend(25 * carriers + 3 * count);
                if carriers == 0 {
                    return None;
                }
            }
            for (row, (least, most)) in loads.iter_mut().enumerate() {
                *least *= 1.0 - SUM_ERROR;
                let span = &mut self.spans[rows.link(row)];
                span.least = span.least.max(*least);
                possible[row] = possible[row].max(*most);
            }
            for (commodity, is_forced) in commodities.iter().zip(is_forced.chunks(count)) {
                let piece = commodity.pieces.map_or(0.0, |pieces| commodity.traffic / pieces);
                let is_full = |&(row, _): &(usize, f64)| {
                    let most = self.spans[rows.link(row)].most;
                    most <= 0.0 || !is_forced[row] && (loads[row].0 + piece) * (1.0 - SUM_ERROR) > most + tolerance
                };
                for &route in &commodity.carriers {
                    if self.allowed[route] && formulation.routes[route].crossings.iter().any(is_full) {
                        self.allowed[route] = false;
                        has_closed = true;
                    }
                }
            }
        }
        for link in self.spans.ids() {
            let span = &mut self.spans[link];
            let cost = formulation.step_cost(link);
            let possible = possible[rows.of_link(link)].iter().copied().fold(0.0, f64::max);
            span.most = span.most.min(possible);
            span.first = span.first.max(cost.step(span.least));
            span.last = span.last.min(cost.step(span.most * (1.0 + SUM_ERROR)));
            if span.first > span.last || span.least > span.most + tolerance {
                return None;
            }
        }
        Some(has_closed)
    }

    /// The sum of the links' least costs. No link can cost more than the others leave of `ceiling`.
    fn bound_costs(&mut self, formulation: &Formulation, ceiling: f64) -> Option<f64> {
        let least = formulation.per_link(|link| {
            let Span { first, least, .. } = self.spans[link];
            formulation.step_cost(link).least_cost(first, least)
        });
        let total = Some(least.values().sum::<f64>()).filter(|&total| total <= ceiling)?;
        for (link, least) in least.iter() {
            formulation.step_cost(link).limit_to(ceiling - total + least, &mut self.spans[link]);
        }
        Some(total)
    }
}
