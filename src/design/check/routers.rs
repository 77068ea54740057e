//! The check under shortest-path routing: are the metrics allowed, does every demand have a path within its limits, and
//! what do the links carry in each period and failure?

use super::shortest_paths::{Arc, Graph, Paths, Traffic};
use super::{Check, exceeds, of_demand, too_slow};
use crate::design::Violation;
use crate::design::ViolationKind::*;
use crate::problem::{DemandId, LinkId, LinkModel, Metrics, NodeId, PeriodId, Restriction, Scenario};

/// A large network with many bridges has millions of such violations.
const MAX_TOLD_OF_FAILURES: usize = 100_000;
/// Paths are the same in every period, so they are worked out once for so many.
const PERIODS_AT_ONCE: usize = 32;

/// A node that traffic goes to.
struct Target {
    paths: Paths,
    /// Each with its source, in the order of those.
    demands: Vec<(NodeId, DemandId)>,
    /// What each node sends it, in each of the periods at hand.
    offered: Vec<f64>,
}

impl Check<'_> {
    pub(super) fn routers(&mut self, metrics: &Metrics) {
        let mut graph = self.graph(metrics);
        let mut targets = self.targets(&mut graph);
        let everywhere: Vec<NodeId> = self.problem.network.nodes().collect();
        for target in &targets {
            self.judge_paths(&graph, target, &everywhere, None);
        }
        for (place, periods) in self.problem.all_periods().chunks(PERIODS_AT_ONCE).enumerate() {
            let mut normal = Traffic::new(&graph, periods.len());
            for target in &mut targets {
                target.offered = self.offered(target, periods);
                normal.send(&graph, &target.paths, &everywhere, &target.offered, 1.0);
            }
            for link in self.problem.links() {
                self.note_loads(link, periods, |way, place| normal.on(link, way)[place]);
            }
            if self.problem.model.survives() {
                self.failures(&mut graph, &mut targets, periods, &normal, place == 0);
            }
        }
    }

    fn targets(&self, graph: &mut Graph) -> Vec<Target> {
        let network = &self.problem.network;
        let mut by_target = network.per_node(|_| Vec::new());
        for (id, demand) in network.demands.iter().filter(|&(id, _)| network.peak_value(id) > 0.0) {
            by_target[demand.target].push((demand.source, id));
        }
        let mut targets = Vec::new();
        for node in network.nodes() {
            let mut demands = std::mem::take(&mut by_target[node]);
            if !demands.is_empty() {
                demands.sort_unstable();
                targets.push(Target { paths: graph.paths_to(node), demands, offered: Vec::new() });
            }
        }
        targets
    }

    fn offered(&self, target: &Target, periods: &[PeriodId]) -> Vec<f64> {
        let mut offered = vec![0.0; self.problem.network.node_count() * periods.len()];
        for &(source, demand) in &target.demands {
            for (place, &period) in periods.iter().enumerate() {
                offered[source.index() * periods.len() + place] += self.problem.traffic_in(demand, period);
            }
        }
        offered
    }

    /// Takes the traffic of the nodes whose paths a failure cuts off the links, and sends it anew.
    fn failures(
        &mut self,
        graph: &mut Graph,
        targets: &mut [Target],
        periods: &[PeriodId],
        normal: &Traffic,
        judges_paths: bool,
    ) {
        let problem = self.problem;
        let most_told = self.violations.len() + MAX_TOLD_OF_FAILURES;
        let mut moved = Traffic::new(graph, periods.len());
        for &failed in &problem.scenarios.all {
            let cut: Vec<LinkId> = problem.network.cut_by(failed).collect();
            for target in targets.iter_mut() {
                let upstream = graph.upstream_of(&cut, &target.paths);
                if upstream.is_empty() {
                    continue;
                }
                moved.send(graph, &target.paths, &upstream, &target.offered, -1.0);
                let former = graph.fail(&cut, &upstream, &mut target.paths);
                // Routers know of no limits. What they can still forward of an excused demand loads the links.
                moved.send(graph, &target.paths, &upstream, &target.offered, 1.0);
                if judges_paths && self.violations.len() < most_told {
                    self.judge_paths(graph, target, &upstream, Some(failed));
                }
                graph.repair(&cut, former, &mut target.paths);
            }
            for &link in moved.links() {
                self.note_loads(link, periods, |way, place| normal.on(link, way)[place] + moved.on(link, way)[place]);
            }
            moved.clear();
        }
    }

    /// `traffic` takes a direction and a place among the periods.
    fn note_loads(&mut self, link: LinkId, periods: &[PeriodId], traffic: impl Fn(usize, usize) -> f64) {
        for (place, &period) in periods.iter().enumerate() {
            self.note_load(link, period, [traffic(0, place), traffic(1, place)]);
        }
    }

    /// Judges the target's demands that start at these nodes.
    fn judge_paths(&mut self, graph: &Graph, target: &Target, sources: &[NodeId], failed: Option<Scenario>) {
        let problem = self.problem;
        let network = &problem.network;
        let has_limits = problem.model.hop_limits || self.delays.len() > 0;
        let delay = |link: LinkId| if self.delays.len() > 0 { self.delays[link].unwrap_or(f64::INFINITY) } else { 0.0 };
        let longest = has_limits.then(|| graph.longest(&target.paths, delay));
        for &source in sources.iter().filter(|&&source| has_limits || !target.paths.leave(source)) {
            let first = target.demands.partition_point(|&(other, _)| other < source);
            for &(_, id) in target.demands[first..].iter().take_while(|&&(other, _)| other == source) {
                let demand = &network[id];
                if failed.is_some_and(|failed| failed.takes_an_end_of(demand)) {
                    continue;
                }
                let told = self.violations.len();
                let mut fault = |kind, what: String| self.violations.push(of_demand(problem, id, failed, kind, &what));
                if !target.paths.leave(source) {
                    fault(Unrouted, "has no path".into());
                }
                let (hops, delay) = longest.as_ref().map_or((0, 0.0), |longest| longest[source]);
                if let Some(limit) = demand.max_hops.filter(|&limit| problem.model.hop_limits && hops > limit) {
                    fault(TooManyHops, format!("uses a path of {hops} links, over its limit of {limit}"));
                }
                let max_delay = [problem.rules.max_delay, demand.max_delay].into_iter().flatten().reduce(f64::min);
                if let Some(limit) = max_delay.filter(|&limit| exceeds(delay, limit, limit * 1e-9)) {
                    fault(TooSlow, too_slow(delay, limit));
                }
                if let Some(failed) = failed {
                    self.forgives(id, failed, told);
                }
            }
        }
    }

    /// The links that are up, once their metrics have been judged.
    fn graph(&mut self, metrics: &Metrics) -> Graph {
        let problem = self.problem;
        let network = &problem.network;
        let ways = if problem.model.links == LinkModel::Directed { 1 } else { 2 };
        let is_shared = network.on_shared_segments();
        let mut graph = Graph::new(network);
        let mut changes = 0;
        for link in network.links() {
            let has_capacity = self.solution.installed[link].iter().flatten().any(|(size, count)| size * count > 0.0);
            if !has_capacity || problem.restrictions[link] == Restriction::Forbidden {
                continue;
            }
            let mut fault = |what: &str| {
                let subject = network[link].name.to_string();
                let message = format!("link {subject} {what}");
                self.violations.push(Violation { kind: BadMetric, subject, failure: None, message });
            };
            let Some(pair) = metrics[link] else {
                fault("is up, but has no metric");
                continue;
            };
            let today = problem.existing.metrics[link];
            let known = today.or(network[link].metrics);
            let is_new = |way: usize| known.is_none_or(|known| known[way] != pair[way]);
            changes += usize::from(today.is_some() && (0..ways).any(is_new));
            if self.tolerances.holds_to_choices && (0..ways).any(is_new) {
                let most = problem.existing.max_metric;
                if (0..ways).any(|way| is_new(way) && !(1..=most).contains(&pair[way])) {
                    fault(&format!("has a new metric outside 1 to {most}, which its routers take"));
                } else if pair[0] != pair[ways - 1] && !problem.rules.asymmetric_metrics {
                    fault("has new metrics that differ by direction");
                } else if is_shared[link] && known.is_some() {
                    fault("has new metrics, but shares an interface with another link");
                }
            }
            let (source, target) = network.ends(link);
            for (way, (tail, head)) in [(source, target), (target, source)].into_iter().enumerate().take(ways) {
                graph.add(Arc { tail, head, link, way, metric: pair[way].into() });
            }
        }
        if let Some(limit) = problem.rules.max_metric_changes.filter(|&limit| changes > limit) {
            self.of_whole(TooManyMetricChanges, format!("{changes} links have new metrics, over the limit of {limit}"));
        }
        graph
    }
}
