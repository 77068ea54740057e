//! Taking load off a link.

use fastrand::Rng;

use super::{Draft, Pricing};
use crate::design::Case;
use crate::problem::{DemandId, LinkId, Scenario, Survivability};

/// Traffic that has been taken off its paths and waits to be placed again.
pub(in crate::solver) type RippedUp = Vec<(DemandId, f64)>;

impl Draft {
    /// Takes a whole demand off its paths.
    pub fn rip_up(&mut self, demand: DemandId, ripped_up: &mut RippedUp) {
        while let Some(last) = self.flows[demand].len().checked_sub(1) {
            self.rip_up_part(demand, last, f64::INFINITY, ripped_up);
        }
    }

    fn rip_up_part(&mut self, demand: DemandId, place: usize, amount: f64, ripped_up: &mut RippedUp) {
        let amount = self.take(demand, place, amount).amount;
        match ripped_up.last_mut() {
            Some((last, total)) if *last == demand => *total += amount,
            _ => ripped_up.push((demand, amount)),
        }
    }

    /// Brings the link's load down to `capacity`, choosing flows at random. Where a failure causes the excess, backups
    /// are diverted at once, at the given prices; other flows are ripped up. False if a diversion finds no way.
    pub fn relieve(
        &mut self,
        link: LinkId,
        capacity: f64,
        pricing: &impl Pricing,
        rng: &mut Rng,
        ripped_up: &mut RippedUp,
    ) -> bool {
        let mut users = self.users(link);
        rng.shuffle(&mut users);
        let any_flow_may_move = self.problem.model.survivability == Survivability::Unrestricted;
        let mut next = 0;
        let mut passed_over = 0;
        // A diversion may come back to the link where the prices allow overload, so their number is limited.
        let mut diversions = 4 * users.len();
        while self.exceeds(link, capacity) && passed_over < users.len() {
            let demand = users[next % users.len()];
            let case = self.loads.worst_case(link);
            let Case { hop, period, failed } = case;
            self.hops_moved += 2;
            let Some(place) = self.flows[demand].iter().position(|flow| self.loads.counts(demand, flow, case)) else {
                next += 1;
                passed_over += 1;
                continue;
            };
            passed_over = 0;
            let flow = &self.flows[demand][place];
            let amount = self.problem.portion_covering(demand, flow.amount, self.loads.on_hop(hop, period) - capacity);
            let is_backup = |failed: Scenario| *flow.path_without(failed) != flow.path;
            // One time in eight, a flow that could be diverted is ripped up instead.
            if let Some(failed) = failed
                && diversions > 0
                && (is_backup(failed) || (any_flow_may_move && rng.bool()))
                && rng.u8(..8) > 0
            {
                next += 1;
                diversions -= 1;
                if !self.divert(demand, place, amount, failed, pricing) {
                    return false;
                }
            } else {
                self.rip_up_part(demand, place, amount, ripped_up);
            }
        }
        true
    }
}
