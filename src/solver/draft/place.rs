//! The one way to route traffic, under every routing rule and kind of protection. Callers only set the prices.

use super::Draft;
use crate::design::{Backup, Case, Flow, attach_backups};
use crate::problem::{DemandId, Hop, Level, LinkId, LinkMap, Path, Problem, Scenario, Splitting, Survivability};

/// After this many pieces, the rest of a demand must go on one path.
const MAX_PIECES: usize = 12;

/// A request to put traffic on a link.
pub(in crate::solver) struct Ask {
    pub link: LinkId,
    /// The level that it has, and the next one up.
    pub level: Level,
    pub next: Level,
    /// What is there already, in the direction and state that matter.
    pub load: f64,
    pub amount: f64,
    /// The smallest part of `amount` that could be split off.
    pub least: f64,
}

/// A price for each unit, and the most units that it holds for.
pub(in crate::solver) struct Offer {
    pub price: f64,
    pub takes: f64,
}

pub(in crate::solver) trait Pricing: Fn(Ask) -> Offer {}
impl<F: Fn(Ask) -> Offer> Pricing for F {}

impl Offer {
    pub const CLOSED: Self = Self { price: f64::INFINITY, takes: 0.0 };
}

/// Offers only what room the `capacities` leave, and every link at the same price.
pub(in crate::solver) fn within(capacities: &LinkMap<f64>) -> impl Pricing {
    move |ask: Ask| {
        let room = capacities[ask.link] - ask.load;
        if room >= ask.least { Offer { price: 1.0, takes: room } } else { Offer::CLOSED }
    }
}

/// The smallest part of `amount` worth a path of its own, after so many `pieces`.
pub(in crate::solver) fn least_piece(problem: &Problem, demand: DemandId, amount: f64, pieces: usize) -> f64 {
    let least = match problem.model.routing.splitting() {
        Splitting::Free if pieces < MAX_PIECES => (amount * 1e-3).max(problem.tolerance * 10.0),
        Splitting::WholeUnits if pieces < MAX_PIECES => problem.network[demand].unit,
        _ => amount,
    };
    (least.min(amount) - problem.tolerance / 2.0).max(least.min(amount) / 2.0)
}

impl Draft {
    /// Routes and protects `amount` of the demand, on working paths of at most `max_hops` links.
    /// If it fails, part of the amount may have been placed, and the caller should undo.
    pub fn place(&mut self, demand: DemandId, amount: f64, max_hops: usize, pricing: &impl Pricing) -> bool {
        let mut left = amount;
        let mut pieces = 0;
        while left > 0.0 {
            let Some(flow) = self.next_piece(demand, left, pieces, max_hops, pricing) else { return false };
            left -= flow.amount;
            pieces += 1;
            if !self.add_protected(demand, flow, pricing) {
                return false;
            }
        }
        true
    }

    /// The cheapest working path, or 1+1 pair, with as much of `amount` as its price holds for.
    pub fn next_piece(
        &mut self,
        demand: DemandId,
        amount: f64,
        pieces: usize,
        max_hops: usize,
        pricing: &impl Pricing,
    ) -> Option<Flow> {
        let Self { problem, finder, loads, levels, neighbours, .. } = self;
        let least = least_piece(problem, demand, amount, pieces);
        let period = problem.period_of(demand);
        let offer_on_top = |hop: Hop, more: f64| {
            pricing(Ask {
                link: hop.link(),
                level: levels[hop.link()],
                next: neighbours[hop.link()].above,
                load: loads.on_hop(hop, period) + more,
                amount,
                least,
            })
        };
        let offer = |hop: Hop| offer_on_top(hop, 0.0);
        let mut flow = if problem.model.survivability == Survivability::Dedicated {
            let [path, backup] =
                finder.pair(demand, |hop| offer(hop).price).ok().filter(|pair| pair[0].len() <= max_hops)?;
            // Where the two paths share a link, the second must fit on top of the first.
            let row = |hop: &Hop| problem.capacity_rows.of_hop(*hop, period);
            let mut shared = backup.iter().filter(|hop| path.iter().any(|own| row(own) == row(hop)));
            if problem.is_doubled(demand) && shared.any(|&hop| offer_on_top(hop, amount).takes <= 0.0) {
                return None;
            }
            Flow { amount, path, backups: vec![Backup { failed: None, path: backup }] }
        } else {
            Flow::new(amount, finder.path(demand, max_hops, |hop| offer(hop).price)?)
        };
        let room = flow.hops().map(|hop| offer(hop).takes).fold(f64::INFINITY, f64::min);
        flow.amount = problem.portion(demand, amount, room);
        (flow.amount > 0.0).then_some(flow)
    }

    /// Adds a flow. Where the model restores, it gets a backup for each failure that would cut it and does not excuse it.
    pub fn add_protected(&mut self, demand: DemandId, flow: Flow, pricing: &impl Pricing) -> bool {
        self.carry(demand, &flow, flow.amount);
        if !self.problem.model.restores() {
            self.record(demand, flow);
            return true;
        }
        let mut parts = vec![flow.clone()];
        let threats = self.problem.threats(demand, &flow.path);
        let mut exposed = threats.into_iter().filter(|&failed| *flow.path_without(failed) == flow.path);
        let is_protected = exposed.all(|failed| self.add_backups(demand, &mut parts, failed, pricing));
        for part in parts {
            self.record(demand, part);
        }
        is_protected
    }

    /// Finds `amount` of one flow a new way for the time that `failed` is down.
    pub fn divert(
        &mut self,
        demand: DemandId,
        place: usize,
        amount: f64,
        failed: Scenario,
        pricing: &impl Pricing,
    ) -> bool {
        let mut part = self.detach(demand, place, amount);
        if let Some(old) = part.backups.iter().position(|backup| backup.failed == Some(failed)) {
            let old = part.backups.remove(old);
            self.shift(demand, &old.path, failed, -part.amount);
            self.shift(demand, &part.path, failed, part.amount);
        }
        let mut parts = vec![part];
        let is_diverted = self.add_backups(demand, &mut parts, failed, pricing);
        for part in parts {
            self.record(demand, part);
        }
        is_diverted
    }

    /// Gives parts of one working path, which have no backup for `failed` yet, their backups for it.
    fn add_backups(
        &mut self,
        demand: DemandId,
        parts: &mut Vec<Flow>,
        failed: Scenario,
        pricing: &impl Pricing,
    ) -> bool {
        let working = parts[0].path.clone();
        let total = parts.iter().map(|part| part.amount).sum::<f64>();
        self.shift(demand, &working, failed, -total);
        let mut amount = total;
        let mut routing = Vec::new();
        let period = self.problem.period_of(demand);
        while amount > 0.0 {
            let Self { problem, finder, loads, levels, neighbours, .. } = self;
            let least = least_piece(problem, demand, amount, routing.len());
            let offer = |hop: Hop| match hop.link() {
                link if problem.network.cuts(failed, link) => Offer::CLOSED,
                link => pricing(Ask {
                    link,
                    level: levels[link],
                    next: neighbours[link].above,
                    load: loads.in_case(Case { hop, period, failed: Some(failed) }),
                    amount,
                    least,
                }),
            };
            let Some(path) = finder.path(demand, usize::MAX, |hop| offer(hop).price) else { break };
            let room = path.iter().map(|&hop| offer(hop).takes).fold(f64::INFINITY, f64::min);
            let piece = problem.portion(demand, amount, room);
            if piece <= 0.0 {
                break;
            }
            self.shift(demand, &path, failed, piece);
            amount -= piece;
            routing.push((piece, path));
        }
        if amount > 0.0 {
            self.shift(demand, &working, failed, amount);
            routing.push((amount, working));
        }
        attach_backups(parts, Some(failed), routing, self.problem.tolerance / 100.0);
        amount <= 0.0
    }

    fn shift(&mut self, demand: DemandId, path: &Path, failed: Scenario, amount: f64) {
        self.loads.shift(path, self.problem.period_of(demand), failed, amount);
        self.refit(path);
    }
}
