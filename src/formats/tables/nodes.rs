//! The table of nodes.

use std::collections::HashSet;

use super::cells::is_total;
use super::sheet::{Row, Sheet};
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::headings::{Column, Holds, LATITUDE, LONGITUDE, WEIGHT, bare};
use crate::formats::names::Naming;

pub(in crate::formats) const COLUMNS: &[Column] = &[
    Column::new(Holds::Names, &["node", "name", "id", "site", "city", "label", "location", "town", "router", "code"])
        .required(),
    // Where there is both an id and a name, other tables may use either.
    Column::new(Holds::Names, &["alias", "id", "name", "node", "site", "city", "label", "code"]),
    LONGITUDE,
    LATITUDE,
    WEIGHT,
];

pub(super) fn read(sheet: &Sheet, builder: &mut Assembler) -> Result<(), ReadError> {
    let is_unique = |column: &str| {
        let mut seen = HashSet::new();
        sheet.rows().all(|row| row.filled(column).is_some_and(|cell| seen.insert(cell.text)))
    };
    let is_swapped = bare(sheet.heading("node")) != "node" && !is_unique("node") && is_unique("alias");
    let [name, alias] = if is_swapped { ["alias", "node"] } else { ["node", "alias"] };
    let weight = |row: Row| row.figure("weight").and_then(|cell| cell.amount("weight").ok()).unwrap_or(0.0);
    let sum: f64 = sheet.rows().map(weight).sum();
    let adds_up_the_rest = |row: Row| is_total(row.cell(name).text) && (sum / weight(row) - 2.0).abs() < 1e-3;
    for row in sheet.rows().filter(|&row| !adds_up_the_rest(row)) {
        let position = [row.cell("longitude"), row.cell("latitude")];
        let is_known = !row.is_unknown("longitude") && !row.is_unknown("latitude");
        let is_placed = is_known && row.figure("longitude").or(row.figure("latitude")).is_some();
        let node = builder.node(Naming::Text(row.cell(name)), is_placed.then_some(position))?;
        if let Some(alias) = row.filled(alias) {
            builder.alias(node, alias.text);
        }
        builder.weight(node, row.figure("weight"));
    }
    Ok(())
}
