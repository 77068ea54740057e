//! Every router's next hops to every target, and the loads that follow. A change of metrics is first proposed, which
//! gives its loads, and then accepted or simply dropped.

use std::sync::Arc;

use super::reconvergence::{Proposal, Workspace};
use super::shortest_paths::{DOWN, ShortestPaths, Split};
use super::topology::Topology;
use super::traffic::Traffic;
use crate::problem::{
    DemandId, Hop, HopMap, LinkId, Metric, Metrics, Network, PeriodId, Problem, Scenario, UNREACHABLE,
};

/// It carries the traffic of so many periods side by side.
#[derive(Clone)]
pub(crate) struct Forwarding<const PERIODS: usize = 1> {
    pub topology: Arc<Topology>,
    metrics: HopMap<Metric>,
    /// The failure that has been accepted, if any.
    failed: Option<Scenario>,
    /// By target, then node, like the splits.
    distances: Vec<Metric>,
    splits: Vec<Split<PERIODS>>,
    loads: HopMap<Traffic<PERIODS>>,
    /// By target: how far its demands are over their limits on hops and delay.
    excess: Vec<f64>,
    proposal: Proposal<PERIODS>,
    workspace: Workspace<PERIODS>,
}

impl Forwarding {
    /// With every link down.
    pub fn new(problem: &Problem, topology: &Arc<Topology>) -> Self {
        Self::carrying(topology, |demand| [problem.traffic(demand)])
    }

    pub fn of(problem: &Problem, metrics: &Metrics) -> Self {
        Self::in_period(problem, PeriodId::FIRST, metrics)
    }

    pub fn in_period(problem: &Problem, period: PeriodId, metrics: &Metrics) -> Self {
        let topology = Arc::new(Topology::new(problem, period, |link| metrics[link].is_some()));
        Self::new(problem, &topology).converged(metrics)
    }

    /// Along the link, and against it.
    #[inline]
    pub fn loads(&self, link: LinkId) -> [f64; 2] {
        Hop::both(link).map(|hop| self.loads[hop].0[0])
    }

    #[inline]
    pub fn proposed_loads(&self, link: LinkId) -> [f64; 2] {
        self.proposed_traffic(link).map(|traffic| traffic.0[0])
    }
}

impl<const PERIODS: usize> Forwarding<PERIODS> {
    /// With every link down. `traffic` gives a demand's in each period.
    pub(super) fn carrying(topology: &Arc<Topology>, traffic: impl Fn(DemandId) -> [f64; PERIODS]) -> Self {
        let mut distances = vec![UNREACHABLE; topology.targets.len() * topology.nodes];
        let mut splits = vec![Split::default(); distances.len()];
        for (place, target) in topology.targets.iter().enumerate() {
            distances[place * topology.nodes + target.node] = 0;
            for &(source, demand) in &target.demands {
                let traffic = Traffic(traffic(demand).map(|traffic| topology.on_grid(traffic)));
                splits[place * topology.nodes + source].traffic += traffic;
            }
        }
        Self {
            metrics: HopMap::filled(topology.hop_count(), DOWN),
            failed: None,
            distances,
            splits,
            loads: HopMap::filled(topology.hop_count(), Traffic::NONE),
            excess: vec![0.0; topology.targets.len()],
            proposal: Proposal::new(topology),
            workspace: Workspace::new(topology),
            topology: topology.clone(),
        }
    }

    /// Brings the links up that have metrics.
    pub(super) fn converged(mut self, metrics: &Metrics) -> Self {
        let up = metrics.iter().filter_map(|(link, pair)| Some(Hop::both(link).into_iter().zip((*pair)?)));
        self.propose(up.flatten());
        self.accept();
        self
    }

    /// Takes on the accepted state of another of the same topology.
    pub fn copy_from(&mut self, other: &Self) {
        self.proposal.begin(&self.topology, &self.metrics, []);
        self.metrics.clone_from(&other.metrics);
        self.proposal.metrics.clone_from(&other.metrics);
        self.distances.clone_from(&other.distances);
        self.splits.clone_from(&other.splits);
        self.loads.clone_from(&other.loads);
        self.excess.clone_from(&other.excess);
        self.failed = other.failed;
        self.proposal.failed = other.failed;
        self.workspace.work += self.splits.len() as u64;
    }

    pub fn paths_to(&self, target: usize) -> ShortestPaths<'_, PERIODS> {
        let own = target * self.topology.nodes..(target + 1) * self.topology.nodes;
        let distances = &self.distances[own.clone()];
        let splits = &self.splits[own];
        ShortestPaths { topology: &self.topology, metrics: &self.metrics, distances, splits }
    }

    /// Works out what these metrics would do, each hop named once. It takes the place of any earlier proposal.
    pub fn propose(&mut self, changes: impl IntoIterator<Item = (Hop, Metric)>) {
        self.propose_in(self.failed, changes);
    }

    fn propose_in(&mut self, failed: Option<Scenario>, changes: impl IntoIterator<Item = (Hop, Metric)>) {
        let Self { topology, metrics, distances, splits, proposal, workspace, .. } = self;
        proposal.failed = failed;
        proposal.begin(topology, metrics, changes);
        if proposal.changes.is_empty() {
            return;
        }
        workspace.work += (topology.targets.len() * proposal.changes.len()) as u64;
        let by_target = distances.chunks_exact(topology.nodes).zip(splits.chunks_exact(topology.nodes));
        for (target, (distances, splits)) in by_target.enumerate() {
            if proposal.changes.iter().any(|change| change.touches(distances)) {
                workspace.reconverge(target, ShortestPaths { topology, metrics, distances, splits }, proposal);
            }
        }
    }

    pub fn propose_failure(&mut self, network: &Network, failed: Scenario) {
        self.propose_in(Some(failed), network.cut_by(failed).flat_map(Hop::both).map(|hop| (hop, DOWN)));
    }

    pub fn accept(&mut self) {
        let proposal = &mut self.proposal;
        for change in &proposal.changes {
            self.metrics[change.hop] = proposal.metrics[change.hop];
        }
        for &(place, distance) in &proposal.distances {
            self.distances[place as usize] = distance;
        }
        for &(place, split) in &proposal.splits {
            self.splits[place as usize] = split;
        }
        for &(target, excess) in &proposal.excess {
            self.excess[target] = excess;
        }
        for hop in proposal.shifted.iter().flat_map(|&link| Hop::both(link)) {
            self.loads[hop] += proposal.shifts[hop];
        }
        self.failed = proposal.failed;
        proposal.begin(&self.topology, &self.metrics, []);
    }

    /// Along the link, and against it.
    #[inline]
    pub(super) fn proposed_traffic(&self, link: LinkId) -> [Traffic<PERIODS>; 2] {
        Hop::both(link).map(|hop| self.loads[hop] + self.proposal.shifts[hop])
    }

    /// No other link's load differs under the proposal.
    pub fn shifted_links(&self) -> &[LinkId] {
        &self.proposal.shifted
    }

    /// The demands that have a path, and would have none under the proposal.
    pub(super) fn cut_off(&self) -> impl Iterator<Item = DemandId> {
        let nodes = self.topology.nodes;
        let places = self.proposal.distances.iter().filter(|&&(_, distance)| distance == UNREACHABLE);
        places.flat_map(move |&(place, _)| self.topology.demands(place as usize % nodes, place as usize / nodes))
    }

    /// One for each demand that is over its limits, plus the share by which it is.
    pub fn proposed_excess(&self) -> f64 {
        if !self.topology.has_limits {
            return 0.0;
        }
        let mut changed = self.proposal.excess.iter().peekable();
        let of_target = |(target, excess): (usize, &f64)| {
            changed.next_if(|(other, _)| *other == target).map_or(*excess, |(_, excess)| *excess)
        };
        self.excess.iter().enumerate().map(of_target).sum()
    }

    /// The work since this was last asked, in operations of about a nanosecond.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.workspace.work)
    }
}
