//! The price list: modules that are on offer on any link.

use super::sheet::Sheet;
use crate::formats::ReadError;
use crate::formats::builder::MAX_MODULES;
use crate::formats::complete::Price;
use crate::formats::headings::{CAPACITY, COST, Column, Holds};

pub(super) const COLUMNS: &[Column] = &[
    CAPACITY.required(),
    Column::new(Holds::Numbers, &["cost", "price", "fixed_cost", "base_cost", "module_cost", "base_price", "capex"])
        .required(),
    Column::new(Holds::Numbers, &["cost_per_km", "price_per_km", "per_km", "km_cost", "cost_km", "price_km"]),
];

pub(super) fn read(sheet: &Sheet) -> Result<Vec<Price>, ReadError> {
    let mut prices: Vec<Price> = Vec::new();
    for row in sheet.rows() {
        let cell = row.cell(CAPACITY.name());
        let price = Price {
            capacity: cell.size("module capacity")?,
            cost: row.cell(COST.name()).amount("module cost")?,
            cost_per_km: row.figure("cost_per_km").map_or(Ok(0.0), |cell| cell.amount("cost per km"))?,
        };
        if prices.iter().any(|other| other.capacity == price.capacity) {
            return Err(cell.error(format!("there are two modules of capacity {cell}")).hint("keep one"));
        }
        if prices.len() == MAX_MODULES {
            return Err(cell.error(format!("there are more than {MAX_MODULES} modules, which is the limit")));
        }
        prices.push(price);
    }
    if prices.is_empty() { Err(sheet.source.error("the price list has no modules")) } else { Ok(prices) }
}
