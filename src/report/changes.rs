//! A design beside a baseline.

use super::document::Value::{self, Amount, Figure, Money};
use super::document::{ColumnOrder, Columns, Table};
use super::figures::{difference, is_same, money_difference};
use super::names::{add_link_ends, add_link_name};
use crate::design::{Comparison, LinkDifference};
use crate::formats;
use crate::problem::Problem;

const PAGE: ColumnOrder = &["link", "between", "baseline_modules", "modules", "capacity change", "cost change"];
#[rustfmt::skip]
const SHEET: ColumnOrder = &["link", "source", "target", "baseline_modules", "modules", "preinstalled", "baseline_capacity",
    "capacity", "baseline_cost", "cost"];

/// Like `+1,200.00 (+4.5%)`.
pub(crate) fn in_cost(before: f64, after: f64) -> String {
    match money_difference(before, after) {
        _ if is_same(before, after) => "no change".into(),
        change if before > 0.0 => format!("{change} ({:+.1}%)", 100.0 * (after - before) / before),
        change => change,
    }
}

/// One part of the cost.
pub(crate) struct CostRow {
    part: &'static str,
    before: f64,
    after: f64,
}

pub(crate) fn cost_columns() -> Columns<'static, CostRow> {
    let mut table = Columns::<CostRow>::new();
    table.add("cost", |row| row.part).on_screen("").rank(0);
    table.add("baseline", |row| Money(row.before)).rank(0);
    table.add("this design", |row| Money(row.after)).rank(0);
    table.add("change", |row| Figure(money_difference(row.before, row.after))).rank(1);
    table
}

/// The parts that either design pays for, and the total.
pub(crate) fn cost_rows(Comparison { before, after, .. }: &Comparison) -> Vec<CostRow> {
    let parts = before.named().into_iter().zip(after.named());
    let mut rows: Vec<CostRow> = parts.map(|((part, before), (_, after))| CostRow { part, before, after }).collect();
    rows.retain(|row| row.before > 0.0 || row.after > 0.0);
    rows.push(CostRow { part: "total", before: before.total(), after: after.total() });
    rows
}

fn link_columns<'a>(problem: &'a Problem, layout: ColumnOrder) -> Columns<'a, LinkDifference> {
    let mut table = Columns::<LinkDifference>::new();
    add_link_name(&mut table, problem, |row| row.link);
    add_link_ends(&mut table, problem, |row| row.link);
    table.add("baseline_modules", |row| Value::Modules(row.before.clone())).titled("baseline");
    table.add("modules", |row| Value::Modules(row.after.clone())).titled("this design");
    table.add("preinstalled", |row| Amount(problem.network[row.link].preinstalled));
    table.add("baseline_capacity", |row| Amount(row.capacity[0]));
    table.add("capacity", |row| Amount(row.capacity[1]));
    table.add("capacity change", |row| Figure(difference(row.capacity[0], row.capacity[1]))).titled("capacity");
    table.add("baseline_cost", |row| Money(row.cost[0]));
    table.add("cost", |row| Money(row.cost[1]));
    table.add("cost change", |row| Figure(money_difference(row.cost[0], row.cost[1]))).titled("cost");
    table.laid_out(layout, &[PAGE, SHEET])
}

pub(super) fn link_table(problem: &Problem, comparison: &Comparison) -> Table {
    link_columns(problem, PAGE).table(&comparison.links)
}

pub(super) fn sheet(problem: &Problem, comparison: &Comparison) -> formats::OutputSheet {
    link_columns(problem, SHEET).sheet("changes", &comparison.links)
}
