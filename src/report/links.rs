//! The table of a design's links. Every output that lists links takes its columns from here.

use super::document::Value::{Amount, Bar, Figure, Money, Percent};
use super::document::{By, ColumnOrder, Columns, Qualifier, Table, Value};
use super::figures::{modules, number, tidy, whole_percent};
use super::names::{Failure, link_ends};
use super::{metrics, periods};
use crate::design::LinkUse;
use crate::evaluation::Evaluation;
use crate::formats;
use crate::problem::{LinkId, LinkModel, MetricPair, Modules, Objective, Problem, Restriction};
use crate::run::Plan;

/// One link of a design.
#[derive(Clone)]
pub(crate) struct LinkRow {
    pub link: LinkId,
    /// What is bought.
    pub modules: Modules,
    pub metrics: Option<MetricPair>,
    pub used: LinkUse,
}

/// Who the table is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Medium {
    /// The page of a design.
    Costs,
    /// The summary and the page of a network as it stands.
    Loads,
    Screen,
    /// A CSV file or a workbook.
    Sheet,
    /// The edges of GraphML and GeoJSON.
    Graph,
    /// JSON and Python.
    Record,
}

/// In the order of `Medium`.
#[rustfmt::skip]
const LAYOUTS: [ColumnOrder; 6] = [
    &["link", "between", "modules", "sized_by", "fullest without", "least preinstalled", "capacity", "load", "unused",
        "whole usage", "cost"],
    &["link", "between", "fullest without", "sized_by", "metrics", "capacities", "traffic", "reverse_traffic",
        "at worst", "usage_percent"],
    &["link", "between", "decision", "holdings", "metrics", "load", "spare", "capacity", "unused", "usage_percent",
        "bar", "cost"],
    &["link", "source", "target", "modules", "preinstalled", "forward capacity", "load", "working", "spare", "unused",
        "rounded usage", "cost", "metric", "reverse_metric", "traffic", "reverse_traffic", "sized_by",
        "reverse_capacity", "capacity_unit", "currency"],
    &["modules", "preinstalled", "forward capacity", "load", "working", "spare", "unused", "rounded usage", "cost",
        "metric", "reverse_metric", "reverse_capacity"],
    &["name", "source", "target", "modules", "capacity", "load", "worst_period", "worst_failure", "cost",
        "usage_percent", "traffic", "reverse_traffic", "metric", "reverse_metric"],
];

/// A new column is one more line here, and every output then ends with it. Name it in `LAYOUTS` to choose its places.
pub(crate) fn columns(evaluation: &Evaluation, medium: Medium) -> Columns<'_, LinkRow> {
    let problem = &*evaluation.problem;
    let network = &problem.network;
    let model = problem.model;
    // Records have the same fields whatever the problem is, and other outputs only those that mean something.
    let shows_metrics = model.has_metrics() || medium == Medium::Record;
    let shows_purchases = problem.objective() == Objective::Cost || medium != Medium::Screen;
    let has_way_back = model.links != LinkModel::Directed;
    let is_uneven = evaluation.links().values().any(|used| used.capacities[0] != used.capacities[1]);
    // Loads are sums and differences, whose last digits would be noise in a file.
    let is_file = matches!(medium, Medium::Sheet | Medium::Graph);
    let rounded = move |figure: f64| if is_file { (figure * 1e9).round() / 1e9 } else { figure };
    let amount = move |figure: f64| Amount(rounded(figure));

    let mut table = Columns::<LinkRow>::new();
    table.add("name", |row| &network[row.link].name);
    table.add("link", |row| &network[row.link].name).rank(0).sorts_by(By::Name);
    table.add("source", |row| &network[network.ends(row.link).0].name);
    table.add("target", |row| &network[network.ends(row.link).1].name);
    table.add("between", |row| link_ends(problem, row.link)).rank(3).sorts_by(By::Ends);
    table.add("decision", |row| decision(problem, row.link)).titled("").rank(1);

    table.add("modules", |row| Value::Modules(row.modules.clone()));
    table
        .add("holdings", |row| holdings(problem, row.link, &row.modules))
        .titled("modules")
        .when(shows_purchases)
        .rank(2)
        .sorts_by(By::Figure("capacity"))
        .sort_figure(|row| row.used.capacity);
    table.add("preinstalled", |row| Amount(network[row.link].capacities()[0]));
    table.add("least preinstalled", |row| Amount(network[row.link].preinstalled)).titled("pre-installed");
    table.add("capacity", |row| Amount(row.used.capacity)).rank(5);
    table.add("capacities", |row| Figure(capacities(&row.used))).titled("capacity");
    table.add("forward capacity", move |row| amount(row.used.capacities[0])).named("capacity");
    table.add("reverse_capacity", |row| Amount(row.used.capacities[1])).when(is_uneven);
    table.add("capacity_unit", |_| network.traffic_unit()).when(network.traffic_unit().is_some());
    table.add("cost", move |row| Money(rounded(row.used.cost.total()))).when(shows_purchases).rank(6);
    table.add("currency", |_| network.currency()).when(network.currency().is_some());

    table.add("load", move |row| row.in_service(amount(row.used.load))).rank(1);
    table.add("at worst", |row| Amount(row.used.load)).when(model.survives());
    table.add("working", move |row| amount(row.used.working));
    table.add("traffic", move |row| amount(tidy(row.used.by_direction[0]))).titled("load there").when(shows_metrics);
    table
        .add("reverse_traffic", move |row| amount(tidy(row.used.by_direction[1])))
        .titled("back")
        .when(shows_metrics && (has_way_back || medium != Medium::Loads));
    table
        .add("spare", move |row| row.in_service(amount(row.used.spare)))
        .when(model.survives() || medium != Medium::Screen)
        .rank(7)
        .sorts_by(By::Figure("spare capacity"));
    table
        .add("unused", move |row| row.in_service(amount(row.used.unused)))
        .rank(0)
        .sorts_by(By::Figure("unused capacity"));
    table.add("usage_percent", |row| row.in_service(Percent(100.0 * row.used.usage()))).titled("usage").rank(0);
    table.add("rounded usage", |row| Percent((row.used.usage() * 1e4).round() / 1e2)).named("usage_percent");
    table.add("whole usage", |row| Figure(whole_percent(row.used.usage()))).titled("usage");
    table.add("bar", |row| Bar(row.used.usage())).titled("").rank(4);

    table.add("fullest without", |row| row.used.worst_failure.map(|failed| network.what_fails(failed)));
    table.add("worst_failure", |row| Value::nested(row.used.worst_failure.map(|failed| Failure::of(network, failed))));
    table.add("worst_period", |row| periods::name(network, row.used.worst_period));
    table
        .add("sized_by", |row| periods::sizing(problem, &row.used))
        .titled(if medium == Medium::Loads { "in period" } else { "sized by" })
        .when(network.periods.is_some());

    table.add("metric", |row| metrics::by_direction(problem, row.metrics)[0]).when(shows_metrics);
    table
        .add("reverse_metric", |row| metrics::by_direction(problem, row.metrics)[1])
        .when(shows_metrics && (has_way_back || medium != Medium::Graph));
    table
        .add("metrics", |row| Figure(metrics::in_words(problem, row.metrics)))
        .titled("metric")
        .when(shows_metrics)
        .rank(1)
        .sort_figure(|row| row.metrics.map_or(-1.0, |[along, back]| along.max(back).into()));
    table.laid_out(LAYOUTS[medium as usize], &LAYOUTS)
}

impl LinkRow {
    pub fn of(evaluation: &Evaluation, link: LinkId) -> Self {
        let design = &evaluation.design;
        Self {
            link,
            modules: design.modules[link].clone(),
            metrics: design.metrics_of(link),
            used: evaluation.links()[link],
        }
    }

    fn in_service(&self, value: Value) -> Value {
        value.qualified((!self.used.is_in_service()).then_some(Qualifier::OutOfService))
    }
}

fn rows(evaluation: &Evaluation, is_listed: fn(&LinkUse) -> bool) -> Vec<LinkRow> {
    let listed = evaluation.links().iter().filter(|(_, used)| is_listed(used));
    listed.map(|(link, _)| LinkRow::of(evaluation, link)).collect()
}

/// The links that have capacity.
pub(super) fn installed(evaluation: &Evaluation) -> Vec<LinkRow> {
    rows(evaluation, LinkUse::is_installed)
}

/// The links that are up.
pub(super) fn fullest_first(evaluation: &Evaluation) -> Vec<LinkRow> {
    let mut rows = rows(evaluation, LinkUse::is_in_service);
    rows.sort_by_cached_key(|row| std::cmp::Reverse(tidy(row.used.usage()).to_bits()));
    rows
}

/// The links that files list. Routers do not see a forbidden link, so under metrics it is left out.
pub(super) fn in_files(evaluation: &Evaluation) -> Vec<LinkRow> {
    rows(
        evaluation,
        if evaluation.problem.model.has_metrics() { LinkUse::is_in_service } else { LinkUse::is_installed },
    )
}

pub(super) fn table(evaluation: &Evaluation, medium: Medium, rows: Vec<LinkRow>) -> Table {
    columns(evaluation, medium).table(rows)
}

pub(super) fn sheet(evaluation: &Evaluation) -> formats::OutputSheet {
    super::with_assumptions(
        columns(evaluation, Medium::Sheet).sheet("links", in_files(evaluation)),
        &evaluation.problem,
    )
}

impl Plan {
    /// For JSON and Python.
    pub(crate) fn link_records(&self) -> Vec<serde_json::Value> {
        columns(&self.evaluation, Medium::Record).records(&installed(&self.evaluation))
    }
}

fn decision(problem: &Problem, link: LinkId) -> &'static str {
    match problem.restrictions[link] {
        Restriction::Free | Restriction::Kept(_) => "",
        Restriction::Forbidden => "forbidden",
        Restriction::Frozen(_) => "frozen",
    }
}

/// `100`, or `100/40` where the way back differs.
pub(crate) fn capacities(used: &LinkUse) -> String {
    let [along, back] = used.capacities;
    if along == back { number(along) } else { format!("{}/{}", number(along), number(back)) }
}

/// The modules of a link, with the capacity that it has anyway.
pub(crate) fn holdings(problem: &Problem, link: LinkId, bought: &Modules) -> String {
    match (problem.network[link].preinstalled > 0.0, bought.is_empty()) {
        (true, true) => "pre".into(),
        (true, false) => format!("pre + {}", modules(bought)),
        (false, _) => modules(bought),
    }
}

/// How full an installed link is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum UsageBand {
    Low,
    Medium,
    High,
    /// Only where nothing is bought, or in a failure that was not planned for.
    Over,
}

impl UsageBand {
    /// Those that a legend needs.
    pub fn shown(objective: Objective) -> &'static [Self] {
        match objective {
            Objective::Cost => &[Self::Low, Self::Medium, Self::High],
            Objective::Peak => &[Self::Low, Self::Medium, Self::High, Self::Over],
        }
    }

    pub fn of(link: &LinkUse) -> Option<Self> {
        match link.usage() {
            _ if !link.is_in_service() => None,
            _ if link.is_overloaded() => Some(Self::Over),
            0.9.. => Some(Self::High),
            0.6.. => Some(Self::Medium),
            _ => Some(Self::Low),
        }
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Low => "<60%",
            Self::Medium => "60-90%",
            Self::High => ">90%",
            Self::Over => ">100%",
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::bundled;
    use crate::{Algorithm, Options};

    #[test]
    fn records_hold_all_that_the_librarys_links_do() {
        let problem = bundled("nordic-day");
        let problem = problem.changed_to(problem.model, problem.rules.survive_nodes(), problem.task).unwrap();
        let plan = crate::solve(&problem, &Options::default().algorithm(Algorithm::Wcs)).unwrap();
        let links = plan.links();
        assert!(links.iter().any(|link| link.worst_failure.is_some() && link.worst_period.is_some()));
        assert_eq!(plan.link_records().len(), links.len());
        for (link, record) in links.iter().zip(plan.link_records()) {
            for (field, value) in serde_json::json!(link).as_object().unwrap() {
                assert_eq!(record.get(field), Some(value), "{field}");
            }
        }
    }
}
