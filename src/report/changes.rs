//! A comparison with a baseline, in the words and rows that the screen and the reports share.

use std::collections::BTreeMap;

use super::figures::{brief, counted, difference, number, percent};
use crate::design::{Comparison, LinkDifference};
use crate::problem::Modules;

pub(crate) const COST_HEADER: [&str; 4] = ["Cost", "Baseline", "This design", "Change"];
pub(crate) const ORDER_HEADER: [&str; 4] = ["Module", "To order", "Cost", "Freed"];

/// Like `+1,200 (+4.5%)`.
pub(crate) fn in_cost(before: f64, after: f64) -> String {
    match difference(before, after) {
        change if change == "0" => "no change".into(),
        change if before > 0.0 => format!("{change} ({:+.1}%)", 100.0 * (after - before) / before),
        change => change,
    }
}

/// Like `peak 120.00% → 93.20%`.
pub(crate) fn in_peak(before: f64, after: f64) -> String {
    format!("peak {} → {}", percent(before), percent(after))
}

/// The parts that either design pays for, and the total.
pub(crate) fn cost_rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let (before, after) = (comparison.before, comparison.after);
    let parts = before.named().into_iter().zip(after.named()).map(|((part, before), (_, after))| (part, before, after));
    let paid = parts.filter(|&(_, before, after)| before > 0.0 || after > 0.0);
    paid.chain([("total", before.total(), after.total())])
        .map(|(part, before, after)| vec![part.into(), number(before), number(after), difference(before, after)])
        .collect()
}

/// By the bits of the capacity, which sort as positive numbers do: how many to order, their cost, and how many are freed.
fn by_size(comparison: &Comparison) -> BTreeMap<u64, [f64; 3]> {
    let mut sizes: BTreeMap<u64, [f64; 3]> = BTreeMap::new();
    for changed in &comparison.links {
        for (module, count) in changed.to_order().iter() {
            let [ordered, cost, _] = sizes.entry(module.capacity.to_bits()).or_default();
            (*ordered, *cost) = (*ordered + count, *cost + count * module.cost);
        }
        changed
            .freed()
            .iter()
            .for_each(|(module, count)| sizes.entry(module.capacity.to_bits()).or_default()[2] += count);
    }
    sizes
}

/// A row for each size of module, the largest first, and the total.
pub(crate) fn order_rows(comparison: &Comparison) -> Vec<Vec<String>> {
    let sizes = by_size(comparison);
    let total = [0, 1, 2].map(|column| sizes.values().fold(0.0, |sum, figures| sum + figures[column]));
    let rows = sizes.iter().rev().map(|(&size, &figures)| (brief(f64::from_bits(size)), figures));
    rows.chain([("total".into(), total)]).map(|(size, figures)| [&[size][..], &figures.map(number)].concat()).collect()
}

/// What is to be ordered, in a few words.
pub(crate) fn order(comparison: &Comparison) -> String {
    in_short(comparison.links.iter().map(LinkDifference::to_order))
}

/// The orders of several links together.
pub(super) fn in_short(orders: impl Iterator<Item = Modules>) -> String {
    let (orders, mut sizes): (Vec<Modules>, BTreeMap<u64, f64>) =
        (orders.filter(|order| !order.is_empty()).collect(), BTreeMap::new());
    orders
        .iter()
        .flat_map(Modules::iter)
        .for_each(|(module, count)| *sizes.entry(module.capacity.to_bits()).or_default() += count);
    let parts: Vec<String> = sizes
        .into_iter()
        .rev()
        .map(|(size, count)| format!("{}×{}", number(count), brief(f64::from_bits(size))))
        .collect();
    let links = counted(orders.len(), "link");
    match parts.len() {
        0 => "nothing".into(),
        1..=4 => format!("{} on {links}", parts.join(" + ")),
        sizes => format!("modules of {sizes} sizes on {links}"),
    }
}
