//! An order, added up by size of module.

use crate::design::Order;
use crate::report::document::Columns;
use crate::report::document::Value::{Amount, Money};
use crate::report::figures::brief;
use crate::report::orders::{SizeTotal, by_size};

/// A size of module, the setups or the total, in an order.
pub(super) struct SizeRow {
    item: String,
    bought: f64,
    cost: f64,
    given_up: f64,
}

pub(super) fn columns() -> Columns<'static, SizeRow> {
    let mut table = Columns::<SizeRow>::new();
    table.add("", |row| row.item.clone()).rank(0);
    table.add("to order", |row| Amount(row.bought)).rank(0);
    table.add("cost", |row| Money(row.cost)).rank(0);
    table.add("given up", |row| Amount(row.given_up)).rank(1);
    table
}

/// A row for each size of module, the largest first, one for setups if there are any, and the total.
pub(super) fn rows(order: &Order) -> Vec<SizeRow> {
    let bought = by_size(order.links.iter().map(|link| &link.bought));
    let given_up = by_size(order.links.iter().map(|link| &link.given_up));
    let mut rows = Vec::new();
    for size in by_size(order.links.iter().flat_map(|link| [&link.bought, &link.given_up])).iter().rev() {
        let among =
            |sizes: &[SizeTotal]| sizes.iter().copied().find(|own| own.capacity == size.capacity).unwrap_or_default();
        let SizeTotal { count, cost, .. } = among(&bought);
        rows.push(SizeRow { item: brief(size.capacity), bought: count, cost, given_up: among(&given_up).count });
    }
    let setups: Vec<f64> = order.links.iter().map(|link| link.setup).filter(|&setup| setup > 0.0).collect();
    if !setups.is_empty() {
        rows.push(SizeRow {
            item: "setup".into(),
            bought: setups.len() as f64,
            cost: setups.iter().sum(),
            given_up: 0.0,
        });
    }
    let count = |sizes: &[SizeTotal]| sizes.iter().fold(0.0, |sum, size| sum + size.count);
    rows.push(SizeRow { item: "total".into(), bought: count(&bought), cost: order.cost(), given_up: count(&given_up) });
    rows
}
