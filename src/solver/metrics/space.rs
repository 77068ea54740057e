//! The metrics that a search may choose, and where it may start.
//!
//! Every link that could have capacity stays up while the search runs. One that is not wanted is closed by a metric so
//! high that it is a last resort, and with no load it costs nothing. So no change can cut the network in two.

use std::sync::Arc;

use petgraph::graph::UnGraph;
use petgraph::visit::EdgeRef;
use smallvec::SmallVec;

use super::ceiling::FailureCeiling;
use super::schedule::Schedule;
use crate::design::{Design, Routing, Topology, link_uses};
use crate::problem::{
    Hop, LinkId, LinkMap, LinkModel, Metric, MetricPair, Objective, PeriodId, PeriodMap, Problem, SearchProblem,
};

/// Where a network states none. Small metrics tie often, and ties split traffic.
const USUAL_METRIC: Metric = 10;

/// A metric for every link.
pub(super) type Setting = LinkMap<MetricPair>;
/// New metrics for a few links, each named once.
pub(super) type Move = SmallVec<[(LinkId, MetricPair); 4]>;

/// What a search makes of failures.
#[derive(Clone, Copy)]
pub(super) enum Failures {
    Ignored,
    /// Their loads count like those of the normal state.
    Counted,
    /// Their loads do not count, but must stay under a ceiling.
    Capped(FailureCeiling),
}

pub(super) struct Space {
    pub problem: SearchProblem,
    pub schedule: Schedule,
    pub failures: Failures,
    /// By link and capacity row, with nothing bought.
    pub capacities: LinkMap<[f64; 2]>,
    /// They differ only in their traffic.
    pub topologies: PeriodMap<Arc<Topology>>,
    /// Those whose metrics may change, and could move traffic.
    pub movable: Vec<LinkId>,
    pub is_movable: LinkMap<bool>,
    /// Whether no metric can change the link's load.
    pub is_bridge: LinkMap<bool>,
    /// Where nothing is bought: the usage of the fullest bridge, from 0 to 1. No metrics have a lower peak.
    pub least_peak: f64,
    /// What a link has unless there is a reason for something else.
    pub plain: Setting,
    /// Of a link that is not up today. It may be more than a search may choose, since no router gets it.
    closed: Metric,
}

fn bridges(problem: &Problem) -> LinkMap<bool> {
    let network = &problem.network;
    let usable = |link, _: &_| problem.is_usable(link).then_some(link);
    let all: UnGraph<(), LinkId> = network.graph.filter_map(|_, _| Some(()), usable).into_edge_type();
    let mut is_bridge = network.per_link(|_| false);
    // The algorithm takes parallel links for one.
    for edge in petgraph::algo::bridges(&all) {
        is_bridge[*edge.weight()] = all.edges_connecting(edge.source(), edge.target()).count() == 1;
    }
    is_bridge
}

impl Space {
    pub fn new(problem: &SearchProblem, failure_ceiling: Option<FailureCeiling>) -> Self {
        let network = &problem.network;
        let today = &problem.existing.metrics;
        let standing = Design::empty(problem);
        let known = network.per_link(|link| today[link].or(standing.metrics_of(link)).or(network[link].metrics));
        let is_bridge = bridges(problem);
        let is_shared = network.on_shared_segments();
        let is_movable = network.per_link(|link| {
            let is_held = problem.rules.max_metric_changes == Some(0) && today[link].is_some();
            let is_segment = is_shared[link] && known[link].is_some();
            problem.is_usable(link) && !is_bridge[link] && !is_held && !is_segment
        });
        let mut stated: Vec<Metric> = known.values().flatten().map(|pair| pair[0]).collect();
        stated.sort_unstable();
        let usual = stated
            .get(stated.len() / 2)
            .map_or(USUAL_METRIC, |&median| median.min(problem.existing.max_metric.div_ceil(2)));
        let longest_path = network.longest_path(stated);
        let mut least_peak = 0.0;
        if problem.objective() == Objective::Peak {
            let uses = link_uses(&problem.in_normal_state(), &standing);
            least_peak =
                problem.links().filter(|&link| is_bridge[link]).map(|link| uses[link].usage()).fold(0.0, f64::max);
        }
        let topology = |period| Arc::new(Topology::new(problem, period, |link| problem.is_usable(link)));
        Self {
            problem: problem.clone(),
            schedule: Schedule::of(problem),
            failures: match failure_ceiling {
                Some(ceiling) => Failures::Capped(ceiling),
                None if problem.model.survives() => Failures::Counted,
                None => Failures::Ignored,
            },
            capacities: network.per_link(|link| problem.capacities(link, &standing.modules[link])),
            least_peak,
            topologies: problem.periods().map(topology).collect(),
            movable: problem.links().filter(|&link| is_movable[link]).collect(),
            is_movable,
            is_bridge,
            plain: known.map(|known| known.unwrap_or([usual; 2])),
            closed: problem.existing.max_metric.max(longest_path.min(network.room_beside(longest_path)) as Metric),
        }
    }

    /// That of the first period.
    pub fn topology(&self) -> &Arc<Topology> {
        &self.topologies[PeriodId::FIRST]
    }

    /// Whether failures count, or must stay under a ceiling.
    pub fn has_failures(&self) -> bool {
        !matches!(self.failures, Failures::Ignored)
    }

    fn max_metric(&self) -> Metric {
        self.problem.existing.max_metric
    }

    fn is_up_already(&self, link: LinkId) -> bool {
        self.problem.existing.metrics[link].is_some() || self.problem.is_always_up(link)
    }

    pub fn closed(&self, link: LinkId) -> MetricPair {
        [if self.is_up_already(link) { self.max_metric() } else { self.closed }; 2]
    }

    pub fn is_closed(&self, link: LinkId, setting: &Setting) -> bool {
        setting[link] == self.closed(link)
    }

    /// The link's metrics, if this hop is to have another.
    pub fn with_metric(&self, held: MetricPair, hop: Hop, metric: i64) -> MetricPair {
        let mut pair = [metric.clamp(1, self.max_metric().into()) as Metric; 2];
        let has_two = self.problem.rules.asymmetric_metrics && self.problem.model.links != LinkModel::Directed;
        if has_two && held != self.closed(hop.link()) {
            pair[1 - hop.way()] = held[1 - hop.way()];
        }
        pair
    }

    pub fn is_change(&self, link: LinkId, metrics: MetricPair) -> bool {
        self.problem.is_metric_change(link, Some(metrics))
    }

    /// The links to which the setting gives other metrics than today's.
    pub fn changes<'a>(&'a self, setting: &'a Setting) -> impl Iterator<Item = LinkId> + 'a {
        self.movable.iter().copied().filter(|&link| self.is_change(link, setting[link]))
    }

    /// As near to the wish as the rules allow. A link that is not wished for is closed.
    pub fn setting(&self, wish: impl Fn(LinkId) -> Option<MetricPair>) -> Setting {
        let mut changes_left = self.problem.rules.max_metric_changes.unwrap_or(usize::MAX);
        self.problem.network.per_link(|link| {
            let plain = self.plain[link];
            let wished = wish(link).unwrap_or(self.closed(link));
            if !self.is_movable[link] || wished == plain || self.is_change(link, wished) && changes_left == 0 {
                return plain;
            }
            changes_left -= usize::from(self.is_change(link, wished));
            if wished == self.closed(link) {
                return wished;
            }
            let [along, against] = Hop::both(link);
            self.with_metric(self.with_metric([1; 2], against, wished[1].into()), along, wished[0].into())
        })
    }

    /// Today's metrics, with the links that are not up closed. With nothing up, each link is as long as it is dear.
    pub fn first(&self) -> Setting {
        let problem = &self.problem;
        if problem.objective() == Objective::Peak || problem.existing.is_running() {
            return self.setting(|link| self.is_up_already(link).then_some(self.plain[link]));
        }
        let prices = problem.network.per_link(|link| problem.unit_cost(link));
        self.by_length(|link| Some(prices[link]))
    }

    /// Metrics in proportion to these lengths, where nothing else is known of a link.
    pub fn by_length(&self, length: impl Fn(LinkId) -> Option<f64>) -> Setting {
        let problem = &self.problem;
        let mut lengths: Vec<f64> = problem.links().filter_map(&length).filter(|&length| length > 0.0).collect();
        lengths.sort_by(f64::total_cmp);
        let median = lengths.get(lengths.len() / 2).copied().unwrap_or(1.0);
        self.setting(|link| match (length(link), problem.known_metrics(link)) {
            (Some(length), None) => {
                let metric = length / median * f64::from(self.plain[link][0]);
                Some([metric.round().clamp(1.0, self.max_metric().into()) as Metric; 2])
            }
            (length, known) => known.filter(|_| length.is_some() || problem.is_always_up(link)),
        })
    }

    /// The cheapest design that has these metrics.
    pub fn design(&self, setting: &Setting) -> Design {
        let metrics = |link: LinkId| if self.is_closed(link, setting) { [self.max_metric(); 2] } else { setting[link] };
        let metrics = self.problem.network.per_link(|link| self.problem.is_usable(link).then(|| metrics(link)));
        Design::sized_for(&self.problem, Routing::Metrics(metrics))
    }
}
