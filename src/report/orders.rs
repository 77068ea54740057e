//! What a design orders, gives up and consists of.

use std::collections::BTreeMap;

use super::document::Value::{self, Amount, Money};
use super::document::{Columns, Table};
use super::figures::{brief, counted, in_currency, modules, number};
use super::names::{add_link_ends, add_link_name};
use crate::design::{CostParts, LinkOrder, Order, Rollout};
use crate::evaluation::Evaluation;
use crate::formats;
use crate::problem::{LinkId, Modules, Problem};

pub(crate) const NEW_ROUTE: &str = "new route";

/// The modules of one capacity, over several links.
#[derive(Clone, Copy, Default)]
pub(crate) struct SizeTotal {
    pub capacity: f64,
    links: f64,
    pub count: f64,
    pub cost: f64,
}

/// The smallest first.
pub(crate) fn by_size<'a>(on_links: impl Iterator<Item = &'a Modules>) -> Vec<SizeTotal> {
    // By the bits of the capacity, which sort as positive numbers do.
    let mut sizes: BTreeMap<u64, SizeTotal> = BTreeMap::new();
    for (module, count) in on_links.flat_map(Modules::iter) {
        let size = sizes.entry(module.capacity.to_bits()).or_default();
        size.capacity = module.capacity;
        size.links += 1.0;
        size.count += count;
        size.cost += count * module.cost;
    }
    sizes.into_values().collect()
}

/// The modules of several links together: `3×100 + 1×10 on 4 links`.
fn in_short<'a>(on_links: impl Iterator<Item = &'a Modules> + Clone) -> String {
    let sizes = by_size(on_links.clone());
    let parts: Vec<_> =
        sizes.iter().rev().map(|size| format!("{}×{}", number(size.count), brief(size.capacity))).collect();
    let links = counted(on_links.count(), "link");
    match parts.len() {
        0 => "nothing".into(),
        1..=4 => format!("{} on {links}", parts.join(" + ")),
        sizes => format!("modules of {sizes} sizes on {links}"),
    }
}

/// What is to be bought, in a few words.
pub(crate) fn purchases(order: &Order) -> String {
    let words = in_short(order.purchases().map(|link| &link.bought));
    match order.purchases().filter(|link| link.is_new_route).count() {
        0 => words,
        routes => format!("{words}, with {}", counted(routes, NEW_ROUTE)),
    }
}

/// What is given up, if anything is.
pub(crate) fn disposals(problem: &Problem, order: &Order) -> Option<String> {
    let words = in_short(order.disposals().map(|link| &link.given_up));
    order
        .gives_up_anything()
        .then(|| format!("{words}, worth {}", in_currency(&problem.network, order.given_up_worth())))
}

/// Whether an order says more than the design's cost does.
pub(crate) fn is_worth_telling(problem: &Problem, order: &Order) -> bool {
    problem.owns_capacity() || order.purchases().any(|link| link.is_new_route)
}

/// The modules to buy on a link, and whether it must be built first.
pub(crate) fn on_link(order: &LinkOrder) -> String {
    if order.is_new_route { format!("{}, {NEW_ROUTE}", modules(&order.bought)) } else { modules(&order.bought) }
}

pub(super) fn purchase_table(problem: &Problem, order: &Order) -> Table {
    let setup = order.purchases().fold(0.0, |sum, link| sum + link.setup);
    let mut table = Columns::<LinkOrder>::new();
    add_link_name(&mut table, problem, |row| row.link);
    table.add("to order", on_link);
    table.add("modules", |row| Money(row.bought.cost())).when(setup > 0.0).total(Money(order.cost() - setup));
    table.add("setup", |row| Money(row.setup)).when(setup > 0.0).total(Money(setup));
    table.add("cost", |row| Money(row.cost())).total(Money(order.cost()));
    table.table(order.purchases())
}

pub(super) fn disposal_table(problem: &Problem, order: &Order) -> Table {
    let mut table = Columns::<LinkOrder>::new();
    add_link_name(&mut table, problem, |row| row.link);
    table.add("given up", |row| Value::Modules(row.given_up.clone()));
    table.add("worth", |row| Money(row.given_up.cost())).total(Money(order.given_up_worth()));
    table.table(order.disposals())
}

/// What the whole design costs, by size of module and by other kind of cost.
pub(super) fn bill(evaluation: &Evaluation) -> Table {
    let cost = CostParts::of(evaluation.links());
    let mut rows = Vec::new();
    for size in by_size(evaluation.design.modules.values()) {
        rows.push((format!("Module of {}", number(size.capacity)), Some(size), size.cost));
    }
    for (item, cost) in
        [("Pre-installed capacity", cost.preinstalled), ("Setup", cost.setup), ("Routing", cost.routing)]
    {
        if cost > 0.0 {
            rows.push((item.into(), None, cost));
        }
    }
    let mut table = Columns::<(String, Option<SizeTotal>, f64)>::new();
    table.add("item", |(item, ..)| item.clone());
    table.add("on links", |(_, size, _)| size.map(|size| Amount(size.links)));
    table.add("count", |(_, size, _)| size.map(|size| Amount(size.count)));
    table.add("cost", |&(.., cost)| Money(cost)).total(Money(cost.total()));
    table.table(rows)
}

/// A line of an order in a workbook: one size of module on one link, or a link's setup.
struct OrderLine {
    year: Option<usize>,
    link: LinkId,
    /// `None` for the setup.
    capacity: Option<f64>,
    count: f64,
    price: f64,
    is_new_route: bool,
}

fn lines_of(link: LinkId, modules: &Modules) -> impl Iterator<Item = OrderLine> {
    modules.iter().map(move |(module, count)| OrderLine {
        year: None,
        link,
        capacity: Some(module.capacity),
        count,
        price: module.cost,
        is_new_route: false,
    })
}

fn purchase_lines(order: &Order, year: Option<usize>) -> Vec<OrderLine> {
    let mut lines = Vec::new();
    for &LinkOrder { link, ref bought, setup, is_new_route, .. } in order.purchases() {
        lines.extend(lines_of(link, bought).map(|line| OrderLine { year, is_new_route, ..line }));
        if setup > 0.0 {
            lines.push(OrderLine { year, link, capacity: None, count: 1.0, price: setup, is_new_route });
        }
    }
    lines
}

/// `sum` is the heading of each line's count times its price.
fn line_columns<'a>(problem: &'a Problem, has_years: bool, sum: &'static str, total: f64) -> Columns<'a, OrderLine> {
    let mut table = Columns::<OrderLine>::new();
    table.add("year", |line| line.year).when(has_years);
    table.add("link", |line| &problem.network[line.link].name);
    add_link_ends(&mut table, problem, |line| line.link);
    table.add("module", |line| line.capacity.map_or("setup".into(), Amount));
    table.add("count", |line| Amount(line.count));
    table.add("price", |line| Money(line.price));
    table.add(sum, |line| Money(line.count * line.price)).total(Money(total));
    table.add("route", |line| line.is_new_route.then_some(NEW_ROUTE)).optional();
    table
}

/// What to order, and what is given up if anything is.
pub(super) fn sheets(problem: &Problem, order: &Order) -> Vec<formats::OutputSheet> {
    let mut sheets =
        vec![line_columns(problem, false, "cost", order.cost()).sheet("orders", purchase_lines(order, None))];
    if order.gives_up_anything() {
        let lines = order.disposals().flat_map(|link| lines_of(link.link, &link.given_up));
        sheets.push(line_columns(problem, false, "worth", order.given_up_worth()).sheet("given up", lines));
    }
    sheets
}

/// What to order in each year of a plan. `order` is that of all years together.
pub(super) fn sheet_of_years(rollout: &Rollout, order: &Order) -> formats::OutputSheet {
    let lines = (0..rollout.years.len()).flat_map(|year| purchase_lines(&rollout.order(year), Some(year + 1)));
    line_columns(&rollout.last().problem, true, "cost", order.cost()).sheet("years", lines)
}
