//! The check's own search for the demands that a failure cuts off, where protection is asked only where it is possible.

use crate::problem::{
    DELAY_TOLERANCE, DemandId, LinkId, LinkMap, LinkModel, ListedPath, NodeId, NodeMap, Objective, Problem,
    Restriction, Scenario,
};

/// The links that have capacity, or could be given some.
pub(super) struct Buildable<'a> {
    problem: &'a Problem,
    links: LinkMap<bool>,
    exits: NodeMap<Vec<(NodeId, LinkId)>>,
}

impl<'a> Buildable<'a> {
    pub fn of(problem: &'a Problem) -> Self {
        let network = &problem.network;
        let links = network.per_link(|link| match &problem.restrictions[link] {
            Restriction::Forbidden => false,
            _ if network[link].preinstalled > 0.0 => true,
            Restriction::Frozen(modules) => modules.capacity() > 0.0,
            _ if problem.objective() == Objective::Peak => problem.existing.modules[link].capacity() > 0.0,
            Restriction::Free | Restriction::Kept(_) => {
                network[link].modules.iter().any(|module| module.capacity > 0.0)
            }
        });
        let mut exits = network.per_node(|_| Vec::new());
        for link in network.links().filter(|&link| links[link]) {
            let (source, target) = network.ends(link);
            exits[source].push((target, link));
            if problem.model.links != LinkModel::Directed {
                exits[target].push((source, link));
            }
        }
        Self { problem, links, exits }
    }

    /// Whether the failure leaves the demand an admissible path. `delays` may be empty if no limit asks for them.
    pub fn has_path(&self, id: DemandId, failed: Scenario, delays: &LinkMap<Option<f64>>) -> bool {
        let problem = self.problem;
        let network = &self.problem.network;
        let demand = &network[id];
        let max_hops = demand.max_hops.filter(|_| problem.model.hop_limits).unwrap_or(usize::MAX);
        let max_delay = [problem.rules.max_delay, demand.max_delay].into_iter().flatten().reduce(f64::min);
        let delay = |link: LinkId| if max_delay.is_some() { delays[link].unwrap_or(f64::INFINITY) } else { 0.0 };
        let is_fast = |delay: f64| max_delay.is_none_or(|limit| delay <= limit * (1.0 + DELAY_TOLERANCE));
        if problem.model.listed_paths {
            return demand.paths.iter().any(|ListedPath { links, .. }| {
                links.iter().all(|&link| self.links[link] && !network.cuts(failed, link))
                    && links.len() <= max_hops
                    && is_fast(links.iter().map(|&link| delay(link)).sum())
                    && problem.orient(id, links).is_some()
            });
        }
        // Bellman and Ford's algorithm: each round takes one more hop from the nodes that the last reached sooner.
        let mut soonest = network.per_node(|_| f64::INFINITY);
        let mut reached = vec![(demand.source, 0.0)];
        soonest[demand.source] = 0.0;
        for _ in 0..max_hops {
            for (node, so_far) in std::mem::take(&mut reached) {
                for &(next, link) in self.exits[node].iter().filter(|&&(_, link)| !network.cuts(failed, link)) {
                    let arrival = so_far + delay(link);
                    if arrival < soonest[next] && is_fast(arrival) {
                        soonest[next] = arrival;
                        reached.push((next, arrival));
                    }
                }
            }
            if reached.is_empty() || soonest[demand.target].is_finite() {
                break;
            }
        }
        soonest[demand.target].is_finite()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::problem::Id;
    use crate::testing::{any_problem, seeded};

    proptest! {
            #![proptest_config(seeded(1000))]

            #[test]
            fn the_check_and_the_searches_excuse_the_same(problem in any_problem(), forbidden in any::<[usize; 2]>()) {
                let forbid = |problem: Problem, link: usize| {
                    problem.restricted(LinkId::at(link % problem.network.link_count()), Restriction::Forbidden)
                };
                let problem = forbidden.into_iter().fold(problem.where_possible(), forbid);
    let buildable = Buildable::of(&problem);
    let delays = problem.network.delays();
                for demand in problem.demands() {
                    let has_path = |&failed: &Scenario| buildable.has_path(demand, failed, &delays);
                    // A forbidden link's failure changes nothing, so this leaves out the demands that have no path at all.
                    if has_path(&Scenario::Link(LinkId::at(forbidden[0] % problem.network.link_count()))) {
                        for failed in &problem.scenarios.all {
                            prop_assert_eq!(problem.is_excused(demand, Some(*failed)), !has_path(failed), "{:?}", failed);
                        }
                    }
                }
            }
        }
}
