//! The price list: modules that are on offer on any link, and what a new route costs to build.

use super::links::has_known_price;
use super::sheet::{Row, Sheet};
use crate::formats::ReadError;
use crate::formats::builder::{Assembler, MAX_MODULES};
use crate::formats::headings::{CAPACITY, COST, COST_PER_KM, Column, Holds, SETUP_COST, SETUP_COST_PER_KM};
use crate::problem::{Price, PriceList};

pub(super) const COLUMNS: &[Column] = &[
    CAPACITY.required(),
    Column::new(
        Holds::Money,
        &[
            "cost",
            "price",
            "fixed_cost",
            "base_cost",
            "module_cost",
            "base_price",
            "capex",
            "unit_price",
            "monthly_cost",
            "monthly_price",
            "annual_cost",
            "annual_price",
            "mrc",
            "",
        ],
    )
    .required(),
    COST_PER_KM,
    SETUP_COST,
    SETUP_COST_PER_KM,
];

pub(super) fn read(sheet: &Sheet, builder: &mut Assembler) -> Result<PriceList, ReadError> {
    let amount = |row: Row, name, what| row.figure(name).map_or(Ok(0.0), |cell| cell.amount(what));
    let mut prices = PriceList::default();
    for row in sheet.rows() {
        let setup = [("setup_cost", &mut prices.setup.fixed), ("setup_cost_per_km", &mut prices.setup.per_km)];
        let mut has_setup = false;
        for (name, highest) in setup {
            if row.is_unknown(name) {
                let error =
                    row.cell(name).error(format!("the setup cost {} would make new routes free", row.cell(name)));
                return Err(error.hint("give an estimate, or 0"));
            }
            let cost = amount(row, name, "setup cost")?;
            if cost > 0.0 && *highest > 0.0 && cost != *highest {
                let words =
                    format!("`{}` differs by module; a route is built once, at the highest", sheet.heading(name));
                builder.note(sheet.note(words));
            }
            *highest = highest.max(cost);
            has_setup |= cost > 0.0;
        }
        let is_about_setup = has_setup && [CAPACITY.name(), COST.name()].iter().all(|name| row.figure(name).is_none());
        if is_about_setup || row.is_unknown(CAPACITY.name()) || !has_known_price(row) {
            continue;
        }
        let cell = row.cell(CAPACITY.name());
        let capacity = cell.size("module capacity")?;
        let price = Price {
            fixed: match row.figure("cost_per_km") {
                Some(_) => amount(row, COST.name(), "module cost")?,
                None => row.cell(COST.name()).amount("module cost")?,
            },
            per_km: amount(row, "cost_per_km", "cost per km")?,
        };
        if prices.modules.iter().any(|&(other, _)| other == capacity) {
            return Err(cell.error(format!("there are two modules of capacity {cell}")).hint("keep one"));
        }
        if prices.modules.len() == MAX_MODULES {
            return Err(cell.error(format!("there are more than {MAX_MODULES} modules, which is the limit")));
        }
        prices.modules.push((capacity, price));
    }
    if prices.modules.is_empty() {
        Err(sheet.source.error("the price list has no modules with a price"))
    } else {
        Ok(prices)
    }
}
