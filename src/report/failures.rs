//! What failures overload and lose, as a table.

use super::figures::{number, percent, whole_percent};
use super::table::Table;
use super::whereabouts;
use crate::problem::{LinkId, Problem};
use crate::solver::Loss;

/// Links with their usages, as many as fit a cell.
pub(crate) fn overloads_in_words(problem: &Problem, overloads: &[(LinkId, f64)]) -> String {
    let named = overloads
        .iter()
        .take(3)
        .map(|&(link, usage)| format!("{} {}", problem.network[link].name, whole_percent(usage / 100.0)));
    let rest = (overloads.len() > 3).then(|| format!("{} more", overloads.len() - 3));
    if overloads.is_empty() { "nothing".into() } else { named.chain(rest).collect::<Vec<_>>().join(", ") }
}

pub(super) fn failure_table(problem: &Problem, losses: &[&Loss]) -> Option<Table> {
    let rows = losses.iter().map(|loss| {
        let overloads = loss.crowding.as_ref().map_or(&[][..], |crowding| &crowding.overloads);
        let words = [
            problem.network.what_fails(loss.failed),
            whereabouts(problem, loss.failed),
            overloads_in_words(problem, overloads),
        ];
        [&words[..], &[percent(loss.peak()), number(loss.carried()), number(loss.lost)]].concat()
    });
    Table::new(["failed", "where", "overloads", "peak", "rerouted", "lost"], 3, rows).without_empty_columns()
}
