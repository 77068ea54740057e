//! Metrics in words, and their changes as an engineer makes them: router by router.

use serde::Serialize;

use super::figures::{counted, money};
use super::table::Table;
use crate::design::Design;
use crate::problem::{Hop, LinkId, LinkModel, MetricPair, Problem, Task};
use crate::run::Plan;

/// A metric to set on one interface of a router.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MetricChange {
    /// The node that sends on the interface.
    pub router: String,
    /// Its name or address, if the network's file gives it.
    pub interface: Option<String>,
    /// The node at the link's other end.
    pub neighbour: String,
    /// The link's name.
    pub link: String,
    /// Today's metric, or `None` for a link that is not up today.
    pub from: Option<u32>,
    /// The new metric.
    pub to: u32,
}

/// `10`, or `10/25` where the way back differs.
pub(crate) fn in_words(problem: &Problem, metrics: Option<MetricPair>) -> String {
    match metrics {
        None => "-".into(),
        Some([along, back]) if along == back || problem.model.links == LinkModel::Directed => along.to_string(),
        Some([along, back]) => format!("{along}/{back}"),
    }
}

/// Along the link, and against it unless it is directed.
pub(super) fn by_direction(problem: &Problem, design: &Design, link: LinkId) -> [Option<u32>; 2] {
    let metrics = design.metrics_of(link);
    let back = metrics.filter(|_| problem.model.links != LinkModel::Directed);
    [metrics.map(|pair| pair[0]), back.map(|pair| pair[1])]
}

impl Plan {
    /// Under shortest-path routing: each interface whose metric is not today's, in the order of the routers.
    pub fn metric_changes(&self) -> Vec<MetricChange> {
        let (problem, network) = (&self.problem, &self.problem.network);
        let mut hops: Vec<Hop> = problem.links().flat_map(|link| problem.hops_of(link)).collect();
        hops.sort_by_key(|&hop| network.hop_ends(hop).0);
        let change = |hop: Hop| {
            let (link, (router, neighbour)) = (hop.link(), network.hop_ends(hop));
            let to = self.design.metrics_of(link)?[hop.way()];
            let from = problem.existing.metrics[link].map(|today| today[hop.way()]);
            (from != Some(to)).then(|| MetricChange {
                router: network[router].name.to_string(),
                interface: network[link].interfaces[hop.way()].as_deref().map(Into::into),
                neighbour: network[neighbour].name.to_string(),
                link: network[link].name.to_string(),
                from,
                to,
            })
        };
        hops.into_iter().filter_map(change).collect()
    }

    /// How many links that are up today get other metrics.
    pub fn metrics_changed(&self) -> usize {
        self.design.metric_changes(&self.problem).count()
    }
}

/// `None` if there is nothing to change.
pub(super) fn change_table(plan: &Plan) -> Option<Table> {
    let rows = plan.metric_changes().into_iter().map(|change| {
        let from = change.from.map_or("new".into(), |from| from.to_string());
        vec![
            change.router,
            change.interface.unwrap_or_default(),
            change.neighbour,
            change.link,
            from,
            change.to.to_string(),
        ]
    });
    Table::new(["router", "interface", "towards", "link", "from", "to"], 4, rows).without_empty_columns()
}

/// What a design on shortest paths adds to a summary, each with a short label.
pub(super) fn findings(plan: &Plan) -> Vec<(&'static str, String)> {
    let free = plan.free_routing_cost().map(|free| {
        let worth = if plan.cost() > 0.0 { 100.0 * (plan.cost() - free).max(0.0) / plan.cost() } else { 0.0 };
        ("any routes", format!("{} (traffic engineering would save {worth:.1}%)", money(free)))
    });

    let problem = &plan.problem;
    let may_change =
        problem.model.has_metrics() && problem.existing.is_running() && problem.rules.max_metric_changes != Some(0);
    let changed = may_change
        .then(|| ("metrics", format!("change on {} of those up today", counted(plan.metrics_changed(), "link"))));
    free.into_iter().chain(changed).collect()
}

/// What a user should know of the metrics that a problem starts from.
pub(crate) fn notes(problem: &Problem) -> Vec<String> {
    if !problem.model.has_metrics() {
        return Vec::new();
    }
    let (assumed, network) = (problem.existing.assumed, &problem.network);
    let on_segments = network.on_shared_segments().values().filter(|&&is_shared| is_shared).count();
    let notes = [
        (assumed > 0).then(|| {
            format!("{} had no metric, and got one in inverse proportion to capacity", counted(assumed, "link"))
        }),
        (problem.model.links == LinkModel::Undirected && !problem.buys())
            .then(|| "both directions share a link's capacity; --links bidirected gives each its own".into()),
        (on_segments > 0 && problem.task != Task::Route)
            .then(|| format!("{} stand for shared segments, and keep their metrics", counted(on_segments, "link"))),
    ];
    notes.into_iter().flatten().collect()
}
