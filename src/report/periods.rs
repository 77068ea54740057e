//! How a design fares in each period, and which periods decide it.

use serde::Serialize;

use super::document::Value::{Amount, Percent};
use super::document::{ColumnOrder, Columns, Table};
use super::figures::{counted, number, tidy};
use crate::design::LinkUse;
use crate::evaluation::Evaluation;
use crate::formats::{self, some_of};
use crate::problem::{Network, PeriodId, Problem};
use crate::run::Plan;

const PAGE: ColumnOrder = &["name", "some links", "traffic", "peak_usage_percent"];
const SHEET: ColumnOrder = &["name", "traffic", "peak_usage_percent", "sizes_links"];

/// One period of a design.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PeriodUse {
    /// As in its file.
    pub name: String,
    /// Of all its demands.
    pub traffic: f64,
    /// Of the fullest link in the worst state, as the design routes the period.
    pub peak_usage_percent: f64,
    /// The links that no other period loads more. A period that has some decides the design.
    pub sizes_links: Vec<String>,
}

/// In the order of their file. None if there is one matrix.
pub(super) fn uses(evaluation: &Evaluation) -> Vec<PeriodUse> {
    let network = &evaluation.problem.network;
    let Some(periods) = &network.periods else { return Vec::new() };
    let mut sized = periods.names().map(|_| Vec::new());
    for (link, used) in evaluation.links().iter().filter(|(_, used)| used.load > 0.0) {
        sized[used.worst_period].push(network[link].name.to_string());
    }
    let record = |period: PeriodId| PeriodUse {
        name: periods.names()[period].to_string(),
        traffic: tidy(evaluation.problem.total_traffic_in(period)),
        peak_usage_percent: tidy(evaluation.peak_usage_in(period)),
        sizes_links: std::mem::take(&mut sized[period]),
    };
    periods.names().ids().map(record).collect()
}

/// Those that size a link, the one with most first.
fn deciding(uses: &[PeriodUse]) -> Vec<&PeriodUse> {
    let mut deciding: Vec<&PeriodUse> = uses.iter().filter(|period| !period.sizes_links.is_empty()).collect();
    deciding.sort_by(|a, b| b.sizes_links.len().cmp(&a.sizes_links.len()).then(b.traffic.total_cmp(&a.traffic)));
    deciding
}

/// `None` if there is one matrix.
pub(super) fn deciding_in_words(plan: &Plan) -> Option<String> {
    let uses = plan.periods();
    let deciding = deciding(&uses);
    let names =
        deciding.iter().map(|period| format!("{} ({})", period.name, counted(period.sizes_links.len(), "link")));
    let words = format!("{} of {} periods: {}", deciding.len(), number(uses.len() as f64), some_of(names, 5));
    (!deciding.is_empty()).then_some(words)
}

fn columns(layout: ColumnOrder) -> Columns<'static, PeriodUse> {
    let mut table = Columns::<PeriodUse>::new();
    table.add("name", |period| period.name.clone()).titled("period");
    table.add("traffic", |period| Amount(period.traffic));
    table.add("peak_usage_percent", |period| Percent(period.peak_usage_percent)).titled("peak usage");
    table.add("sizes_links", |period| period.sizes_links.join(", "));
    table.add("some links", |period| some_of(&period.sizes_links, 12)).titled("loads these links most");
    table.laid_out(layout, &[PAGE, SHEET])
}

pub(super) fn deciding_table(uses: &[PeriodUse]) -> Table {
    columns(PAGE).table(deciding(uses))
}

/// `None` if there is one matrix.
pub(super) fn sheet(plan: &Plan) -> Option<formats::OutputSheet> {
    let uses = plan.periods();
    (!uses.is_empty()).then(|| columns(SHEET).sheet("periods", uses))
}

/// `None` if there is one matrix.
pub(crate) fn name(network: &Network, period: PeriodId) -> Option<String> {
    network.periods.as_ref().map(|periods| periods.names()[period].to_string())
}

/// Words to follow a figure of that period. Empty if there is one matrix.
pub(crate) fn during(network: &Network, period: PeriodId) -> String {
    name(network, period).map_or(String::new(), |name| format!(" in period {name}"))
}

/// The period that loads the link most. Empty if there is one matrix.
pub(crate) fn sizing(problem: &Problem, used: &LinkUse) -> String {
    name(&problem.network, used.worst_period).filter(|_| used.load > 0.0).unwrap_or_default()
}

/// Words to follow a figure that is only of the busiest period. Empty if there is one matrix.
pub(crate) fn in_busiest(problem: &Problem) -> String {
    let periods = problem.network.periods.as_ref();
    periods.map_or(String::new(), |periods| format!(" in the busiest period, {}", periods.names()[periods.busiest()]))
}

impl Plan {
    /// In the order of their file; none if there is one matrix. [`Self::links`] and [`Self::failures`] are each of
    /// their worst period, and [`Self::flows`] are of the busiest.
    pub fn periods(&self) -> Vec<PeriodUse> {
        uses(&self.evaluation)
    }
}
