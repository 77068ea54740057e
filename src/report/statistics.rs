//! The paper's general and routing statistics, of several designs side by side.

use super::document::{Table, Value};
use super::figures::{brief, money, number};
use crate::design::{PathStatistics, Spread, Statistics};

/// Each figure with its label. A label with a star stands for a minimum, a mean and a maximum.
pub(crate) fn rows(statistics: &Statistics) -> Vec<(String, String)> {
    let spread = |Spread { min, max, mean }: Spread| format!("{} / {} / {}", brief(min), brief(mean), brief(max));
    let mut rows = Vec::new();
    let mut add = |label: &str, figure: String| rows.push((label.to_owned(), figure));
    add("Cost", money(statistics.cost.total()));
    for (part, cost) in statistics.cost.named() {
        add(&format!("  {part}"), money(cost));
    }
    add("Installed links", number(statistics.installed_links as f64));
    add("Node degree *", spread(statistics.node_degree));
    add("Installed capacity", number(statistics.installed_capacity));
    add("Working capacity", number(statistics.working_capacity));
    if statistics.plans_for_failures {
        add("Spare capacity", number(statistics.spare_capacity));
    }
    add("Unused capacity", number(statistics.unused_capacity));
    add("Usage, % *", spread(statistics.usage_percent));
    for (kind, paths) in [("Path", Some(statistics.routing)), ("Backup path", statistics.backup)] {
        if let Some(PathStatistics { paths, paths_per_demand, path_length }) = paths {
            add(&format!("{kind}s"), number(paths as f64));
            add(&format!("{kind}s a demand *"), spread(paths_per_demand));
            add(&format!("{kind} length *"), spread(path_length));
        }
    }
    rows
}

/// A column for each design, under its title.
pub(super) fn table(designs: &[(&str, Statistics)]) -> Table {
    let columns: Vec<_> = designs.iter().map(|(_, statistics)| rows(statistics)).collect();
    let labels = columns.first().into_iter().flatten().map(|(label, _)| Value::Text(label.clone()));
    let rows = labels.enumerate().map(|(row, label)| {
        let figures = columns.iter().map(|column| Value::Figure(column[row].1.clone()));
        [label].into_iter().chain(figures).collect()
    });
    Table::new(["(* min / mean / max)"].into_iter().chain(designs.iter().map(|&(title, _)| title)), rows)
}
