//! Metrics in words, and their changes as an engineer makes them: router by router.

use serde::Serialize;

use super::document::{Columns, Table, Value};
use super::figures::counted;
use crate::formats;
use crate::problem::{Hop, LinkModel, MetricPair, Problem, Question};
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
pub(super) fn by_direction(problem: &Problem, metrics: Option<MetricPair>) -> [Option<u32>; 2] {
    let back = metrics.filter(|_| problem.model.links != LinkModel::Directed);
    [metrics.map(|pair| pair[0]), back.map(|pair| pair[1])]
}

impl Plan {
    /// Under shortest-path routing: each interface whose metric is not today's, in the order of the routers.
    pub fn metric_changes(&self) -> Vec<MetricChange> {
        let problem = &self.problem;
        let network = &problem.network;
        let mut hops: Vec<Hop> = problem.links().flat_map(|link| problem.hops_of(link)).collect();
        hops.sort_by_key(|&hop| network.hop_ends(hop).0);
        let change = |hop: Hop| {
            let link = hop.link();
            let (router, neighbour) = network.hop_ends(hop);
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

/// `if_new` stands for the former metric of a link that is not up today.
fn columns(if_new: Value) -> Columns<'static, MetricChange> {
    let mut table = Columns::<MetricChange>::new();
    table.add("router", |change| change.router.clone());
    table.add("interface", |change| change.interface.clone());
    table.add("neighbour", |change| change.neighbour.clone()).titled("towards");
    table.add("link", |change| change.link.clone());
    table.add("from", move |change| change.from.map_or(if_new.clone(), Value::from));
    table.add("to", |change| change.to);
    table
}

pub(super) fn table(plan: &Plan) -> Table {
    columns(Value::Figure("new".into())).table(plan.metric_changes())
}

/// `None` unless the design has metrics.
pub(super) fn sheet(plan: &Plan) -> Option<formats::OutputSheet> {
    plan.design.routing.metrics().map(|_| columns(Value::Blank).sheet("metrics", plan.metric_changes()))
}

/// What a user should know of the metrics that a problem starts from.
pub(crate) fn notes(problem: &Problem) -> Vec<String> {
    let mut notes = Vec::new();
    if !problem.model.has_metrics() {
        return notes;
    }
    let question = problem.question();
    if problem.existing.assumed > 0 {
        let links = counted(problem.existing.assumed, "link");
        notes.push(format!("{links} had no metric, and got one in inverse proportion to capacity"));
    }
    if problem.model.links == LinkModel::Undirected && matches!(question, Question::Route | Question::Tune) {
        notes.push("both directions share a link's capacity; --links bidirected gives each its own".into());
    }
    let on_segments = problem.network.on_shared_segments().values().filter(|&&is_shared| is_shared).count();
    if on_segments > 0 && question != Question::Route {
        notes.push(format!("{} stand for shared segments, and keep their metrics", counted(on_segments, "link")));
    }
    notes
}
