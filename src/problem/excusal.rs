//! Which failures a demand need not survive: those of its own ends, and, where protection is asked only where it is
//! possible, those that cut it off. These leave it no admissible path over any link that could be built.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use smallvec::SmallVec;

use super::{
    DemandId, DemandMap, Finder, Hop, Id, Limits, LinkId, LinkModel, Problem, Scenario, Survivability, crosses,
};

type Failures = SmallVec<[Scenario; 2]>;

#[derive(Debug, Default)]
pub(crate) struct Excusals {
    /// Empty if the rules excuse nothing. The failures of a demand's ends come first.
    by_demand: DemandMap<Failures>,
    /// How many of those each demand has: two if nodes may fail.
    ends: usize,
}

impl Excusals {
    fn new(problem: &Problem) -> Self {
        let has_nodes = problem.scenarios.has_nodes;
        if !has_nodes && !problem.rules.where_possible {
            return Self::default();
        }
        let ends = if has_nodes { 2 } else { 0 };
        let mut by_demand = (problem.network.demands)
            .map(|demand| [demand.source, demand.target].into_iter().take(ends).map(Scenario::Node).collect());
        if problem.rules.where_possible {
            let goes_anywhere = |&demand: &DemandId| {
                let model = problem.model;
                model.links != LinkModel::Directed && !model.listed_paths && problem.limits(demand) == Limits::NONE
            };
            let (free, ruled): (Vec<_>, Vec<_>) = problem.demands().partition(goes_anywhere);
            add_splits(problem, free, &mut by_demand);
            add_dead_ends(problem, &ruled, &mut by_demand);
        }
        Self { by_demand, ends }
    }

    /// The failures that excuse the demand. Each of them cuts every path that it may take.
    #[inline]
    pub fn of(&self, demand: DemandId) -> &[Scenario] {
        self.by_demand.values().as_slice().get(demand.position()).map_or(&[], |failures| failures)
    }

    /// Those of them that spare its ends. Its traffic is then lost.
    #[inline]
    pub fn cutting_off(&self, demand: DemandId) -> &[Scenario] {
        &self.of(demand)[self.ends..]
    }
}

/// For demands that may take any path: the failures that leave their ends in different parts of the network.
fn add_splits(problem: &Problem, mut demands: Vec<DemandId>, by_demand: &mut DemandMap<Failures>) {
    let network = &problem.network;
    let usable: Vec<LinkId> = problem.links().filter(|&link| problem.is_usable(link)).collect();
    // Each node's part, and the number of parts.
    let parts = |failed: Option<Scenario>| {
        let mut parts = UnionFind::new(network.node_count());
        let ends = usable.iter().filter(|&&link| !problem.is_down(link, failed)).map(|&link| network.ends(link));
        let joins = ends.filter(|(one, other)| parts.union(one.index(), other.index())).count();
        (parts.into_labeling(), network.node_count() - joins)
    };
    let is_split =
        |parts: &[usize], id: DemandId| parts[network[id].source.index()] != parts[network[id].target.index()];
    let (normal, normal_count) = parts(None);
    demands.retain(|&demand| !is_split(&normal, demand));
    for &failed in problem.scenarios.all.iter().take_while(|_| !demands.is_empty()) {
        let (parts, count) = parts(Some(failed));
        // A failed node is a part of its own.
        if count > normal_count + usize::from(matches!(failed, Scenario::Node(_))) {
            let split = demands.iter().filter(|&&id| is_split(&parts, id) && !failed.takes_an_end_of(&network[id]));
            for &demand in split {
                by_demand[demand].push(failed);
            }
        }
    }
}

/// For any demand: the failures that cut one of its paths, and that no other gets round.
fn add_dead_ends(problem: &Problem, demands: &[DemandId], by_demand: &mut DemandMap<Failures>) {
    let mut finder = Finder::new(&Arc::new(problem.clone()));
    for &demand in demands {
        // The fastest path is the likeliest to be admissible, which spares the search within limits.
        let is_timed = problem.limits(demand).delay.is_finite();
        let mut path_in = |failed: Option<Scenario>| {
            finder.path(demand, usize::MAX, |hop| match hop.link() {
                link if problem.is_down(link, failed) => f64::INFINITY,
                link if is_timed => problem.delays[link],
                _ => 1.0,
            })
        };
        let mut suspects = path_in(None).map(|path| problem.scenarios.cutting(&path)).unwrap_or_default();
        while let Some(failed) = suspects.pop() {
            if !by_demand[demand].contains(&failed) {
                match path_in(Some(failed)) {
                    Some(other) => suspects.retain(|&mut suspect| problem.network.hits(suspect, &other)),
                    None => by_demand[demand].push(failed),
                }
            }
        }
    }
}

impl Problem {
    /// Works out who is excused, anew. That follows the demands' rules and the links that could be built.
    pub(super) fn with_excusals(self) -> Self {
        Self { excusals: Arc::new(Excusals::new(&self)), ..self }
    }

    pub(crate) fn is_excused(&self, demand: DemandId, failed: Option<Scenario>) -> bool {
        failed.is_some_and(|failed| failed.takes_an_end_of(&self.network[demand]) || self.cuts_off(failed, demand))
    }

    /// Whether the failure excuses the demand although it spares its ends.
    #[inline]
    pub(crate) fn cuts_off(&self, failed: Scenario, demand: DemandId) -> bool {
        self.excusals.cutting_off(demand).contains(&failed)
    }

    /// The links whose failure cuts the demand off. All of its paths cross them.
    pub(crate) fn bridges_of(&self, demand: DemandId) -> impl Iterator<Item = LinkId> {
        let link = |failed: &Scenario| if let Scenario::Link(link) = *failed { Some(link) } else { None };
        self.excusals.cutting_off(demand).iter().filter_map(link)
    }

    /// The failures that cut traffic off, each with that traffic. None unless protection is only where possible.
    pub(crate) fn cut_off_traffic(&self) -> BTreeMap<Scenario, f64> {
        let mut lost = BTreeMap::new();
        for demand in self.demands().filter(|&demand| self.traffic(demand) > 0.0) {
            for &failed in self.excusals.cutting_off(demand) {
                *lost.entry(failed).or_default() += self.traffic(demand);
            }
        }
        lost
    }

    /// The failures that cut traffic off in any period, in the order of the scenarios.
    pub(crate) fn unprotected(&self) -> Vec<Scenario> {
        let with_traffic = self.demands().filter(|&demand| self.network.peak_value(demand) > 0.0);
        let failures: BTreeSet<_> = with_traffic.flat_map(|demand| self.excusals.cutting_off(demand)).collect();
        failures.into_iter().copied().collect()
    }

    /// The failures that cut the path, and that its demand must survive.
    pub(crate) fn threats(&self, demand: DemandId, path: &[Hop]) -> SmallVec<[Scenario; 24]> {
        let mut threats = self.scenarios.cutting(path);
        let excusing = self.excusals.of(demand);
        if !excusing.is_empty() {
            threats.retain(|threat| !excusing.contains(threat));
        }
        threats
    }

    /// Whether no one failure that the demand must survive cuts both paths.
    pub(crate) fn are_apart(&self, demand: DemandId, one: &[Hop], other: &[Hop]) -> bool {
        let is_spared = |threat: &Scenario| matches!(threat, Scenario::Link(_)) || !self.network.hits(*threat, other);
        one.iter().all(|hop| !crosses(other, hop.link()) || self.cuts_off(Scenario::Link(hop.link()), demand))
            && (self.scenarios.beyond_links().is_empty() || self.threats(demand, one).iter().all(is_spared))
    }

    /// Whether both of the demand's 1+1 paths cross some link, which then carries it twice.
    pub(crate) fn is_doubled(&self, demand: DemandId) -> bool {
        self.model.survivability == Survivability::Dedicated && self.bridges_of(demand).next().is_some()
    }

    /// No link needs more capacity than this.
    pub(crate) fn max_load(&self) -> f64 {
        self.most_in_a_period(|demand| self.traffic(demand) * if self.is_doubled(demand) { 2.0 } else { 1.0 })
    }
}
