//! A network as it stands: its fullest links, its worst failures and the paths that were asked for.

use std::fmt::Write;
use std::sync::Arc;

use serde::Serialize;

use super::failures::{self, failure_table};
use super::figures::{counted, duration, in_traffic_unit, number, percent, percent_at_least, tidy};
use super::table::Table;
use super::{Report, link_cells, metrics, periods, route, text};
use crate::design::{LinkUse, Routes};
use crate::evaluation::Loss;
use crate::problem::{Demand, LinkId, LinkMap, LinkModel, Task};
use crate::run::Plan;

/// A summary has this many rows of links, and half as many of failures. Files have them all.
const MAX_ROWS: usize = 20;

/// How the traffic from one node to another splits.
#[derive(Serialize)]
pub(super) struct Split {
    demand: Option<String>,
    source: String,
    target: String,
    traffic: f64,
    /// Where there are too many to list, a few that load the links alike stand for them.
    path_count: f64,
    paths: Vec<PathShare>,
}

#[derive(Serialize)]
struct PathShare {
    /// From 0 to 1.
    share: f64,
    links: Vec<String>,
    route: String,
}

impl Split {
    pub fn of(plan: &Plan, demand: &Demand) -> Self {
        let (network, one_unit) = (&plan.problem.network, Demand { value: 1.0, unit: 1.0, ..demand.clone() });
        let alone = Arc::new(plan.problem.with_demands([one_unit].into_iter().collect()));
        let routes = Routes::of(&alone, &plan.design);
        let paths = alone.demands().flat_map(|id| routes.flows(id).into_owned()).map(|flow| PathShare {
            share: tidy(flow.amount),
            links: flow.path.iter().map(|hop| network[hop.link()].name.to_string()).collect(),
            route: route(&alone, &flow.path),
        });
        Self {
            demand: Some(demand.name.to_string()).filter(|name| !name.is_empty()),
            source: network[demand.source].name.to_string(),
            target: network[demand.target].name.to_string(),
            traffic: tidy(demand.traffic()),
            path_count: alone.demands().map(|id| routes.path_count(id)).sum(),
            paths: paths.collect(),
        }
    }

    pub fn title(&self) -> String {
        let demand = self.demand.as_ref().map_or(String::new(), |name| format!("of {name}, "));
        let paths = if self.paths.is_empty() { "No path" } else { "Paths" };
        let listed = (self.path_count > self.paths.len() as f64)
            .then(|| format!(": {} in all, which load the links as these do", number(self.path_count)));
        format!("{paths} {demand}from {} to {}{}", self.source, self.target, listed.unwrap_or_default())
    }

    pub fn table(&self) -> Table {
        let rows = self.paths.iter().map(|path| {
            vec![
                path.route.clone(),
                path.links.join(", "),
                percent(100.0 * path.share),
                number(path.share * self.traffic),
            ]
        });
        Table::new(["path", "links", "share", "traffic"], 2, rows)
    }
}

/// The links that are up, the fullest first.
fn fullest_first(uses: &LinkMap<LinkUse>) -> Vec<LinkId> {
    let mut links: Vec<LinkId> = uses.iter().filter(|(_, used)| used.is_in_service()).map(|(link, _)| link).collect();
    links.sort_by(|&a, &b| tidy(uses[b].usage()).total_cmp(&tidy(uses[a].usage())));
    links
}

/// `100`, or `100/40` where the way back differs.
pub(crate) fn capacity(used: &LinkUse) -> String {
    let [along, back] = used.capacities;
    if along == back { number(along) } else { format!("{}/{}", number(along), number(back)) }
}

pub(super) fn link_table(plan: &Plan, most: usize) -> Option<Table> {
    let uses = plan.evaluation.links();
    let (problem, network) = (&plan.problem, &plan.problem.network);
    let rows = fullest_first(uses).into_iter().take(most).map(|link| {
        let used = &uses[link];
        let only_if = |is_shown: bool, figure: f64| if is_shown { number(figure) } else { String::new() };
        let [name, between] = link_cells(problem, link);
        vec![
            name,
            between,
            used.worst_failure.map_or(String::new(), |failed| network.what_fails(failed)),
            periods::sizing(problem, used),
            metrics::in_words(problem, plan.design.metrics_of(link)),
            capacity(used),
            number(used.by_direction[0]),
            only_if(problem.model.links != LinkModel::Directed, used.by_direction[1]),
            only_if(problem.model.survives(), used.load),
            percent(100.0 * used.usage()),
        ]
    });
    let header = [
        "link",
        "between",
        "fullest without",
        "in period",
        "metric",
        "capacity",
        "load there",
        "back",
        "at worst",
        "usage",
    ];
    Table::new(header, 4, rows).without_empty_columns()
}

/// The few that lose most and the few that load most, so that a network's many bridges do not hide its worst peak.
fn worst(losses: &[Loss]) -> Vec<&Loss> {
    let mut by_peak: Vec<&Loss> = losses.iter().collect();
    by_peak.sort_by(|a, b| b.peak().total_cmp(&a.peak()));
    let mut worst: Vec<&Loss> = losses.iter().filter(|loss| loss.lost > 0.0).take(MAX_ROWS / 4).collect();
    by_peak.retain(|loss| worst.iter().all(|other| other.failed != loss.failed));
    worst.extend(by_peak.into_iter().take(MAX_ROWS / 2 - worst.len()));
    worst
}

impl Plan {
    /// The demands that have no path or break a limit, in the words of the independent check. There can be some only
    /// where nothing is bought.
    pub fn unmet_demands(&self) -> Vec<String> {
        self.evaluation.unmet().iter().map(ToString::to_string).collect()
    }
}

/// A headline figure, and the words that go after it.
pub(super) struct Finding {
    pub label: &'static str,
    pub figure: String,
    pub remark: String,
}

impl Finding {
    pub fn in_words(&self) -> String {
        format!("{} {}", self.figure, self.remark).trim().into()
    }
}

pub(super) fn findings(plan: &Plan) -> Vec<Finding> {
    let network = &plan.problem.network;
    let uses = plan.evaluation.links();
    let mut findings = Vec::new();
    let mut add = |label, figure: String, remark: String| findings.push(Finding { label, figure, remark });
    let place = fullest_first(uses).first().map_or(String::new(), |&link| {
        let state = uses[link].worst_failure.map(|failed| format!(", if {} fails", network.what_fails(failed)));
        let period = periods::during(network, uses[link].worst_period);
        format!("on link {}{period}{}", network[link].name, state.unwrap_or_default())
    });
    add("peak", percent(plan.peak_usage()), place);
    if let Some((before, bound)) = plan.peak_usage_before().zip(plan.peak_usage_bound()) {
        add("before", percent(before), String::new());
        add("bound", percent_at_least(bound), "(no routing at all does better)".into());
        add("metrics", String::new(), format!("change on {}", counted(plan.metrics_changed(), "link")));
    }
    let overloaded: Vec<&LinkUse> = uses.values().filter(|used| used.is_overloaded()).collect();
    if let Some(most) = overloaded.iter().map(|used| used.load - used.capacity).reduce(f64::max) {
        let remark = format!("(the worst by {})", in_traffic_unit(network, most));
        add("overloaded", counted(overloaded.len(), "link"), remark);
    }
    if let Some(limit) = plan.problem.rules.max_usage {
        let remark = if plan.evaluation.has_unrouted_traffic() {
            "is not kept, since some traffic has no path"
        } else if plan.is_over_usage_limit() {
            "is passed"
        } else {
            "is kept"
        };
        add("limit", format!("{}%", number(limit)), remark.into());
    }
    match plan.evaluation.unmet() {
        [] => {}
        [only] => add("unmet", String::new(), only.to_string()),
        [first, others @ ..] => {
            add("unmet", String::new(), format!("{first}, and {} more", number(others.len() as f64)))
        }
    }
    findings
}

pub(super) fn summary(report: &Report) -> String {
    let (plan, problem) = (&report.plan, &report.plan.problem);
    let (uses, losses) = (plan.evaluation.links(), plan.evaluation.failures());
    let titled = |what: &str, which: &str, shown: usize, all: usize| match all > shown {
        true => format!("The {shown} {which} of {}", counted(all, what)),
        false => format!("All {what}s, the {which} first"),
    };
    let (worst, up) = (worst(losses), uses.values().filter(|used| used.is_in_service()).count());
    let splits = report.asked.iter().map(|demand| Split::of(plan, demand));
    let tables = [
        (titled("link", "fullest", MAX_ROWS, up), link_table(plan, MAX_ROWS)),
        (titled("failure", "worst", worst.len(), losses.len()), failure_table(problem, worst)),
        ("Metrics to change".into(), metrics::change_table(plan)),
    ];
    let tables = tables.into_iter().filter_map(|(title, table)| Some((title, table?.text())));
    let splits = splits.map(|split| {
        (split.title(), split.table().without_empty_columns().map_or(String::new(), |table| table.text()))
    });
    let mut text = text::opening(plan) + "\n";
    tables.chain(splits).for_each(|(title, table)| _ = writeln!(text, "{title}\n{table}"));
    for finding in findings(plan) {
        _ = writeln!(text, "{:11} {}", finding.label, finding.in_words());
    }
    _ = writeln!(text, "risk        {}", failures::risk(plan));
    problem.assumptions().for_each(|assumption| _ = writeln!(text, "caution     {assumption}"));
    if problem.task == Task::Tune {
        let why = text::ending(problem, plan.trace.ending.as_ref());
        _ = writeln!(text, "stopped     after {}: {why}", duration(plan.trace.seconds));
    }
    text
}
