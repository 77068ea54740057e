//! One link, from its rows.

use super::row::{has_known_price, is_for_sale, unpriced};
use crate::formats::builder::{Assembler, LinkFigures};
use crate::formats::names::Naming;
use crate::formats::source::Field;
use crate::formats::tables::sheet::{Row, Sheet};
use crate::formats::{ReadError, printable};
use crate::problem::{LinkId, Price, Weighted, tidy};

/// All but its modules.
pub(super) fn read(rows: &[Row], name: Field, ends: [Field; 2], builder: &mut Assembler) -> Result<LinkId, ReadError> {
    let cells = |name: &'static str| rows.iter().filter_map(move |row| row.figure(name));
    let has_own = cells("preinstalled").any(|cell| cell.text != "0");
    let preinstalled = cells("preinstalled").filter(|_| has_own).chain(rows.iter().copied().filter_map(unpriced));
    let figures = LinkFigures {
        preinstalled: agreed(preinstalled, "preinstalled")?,
        preinstalled_cost: agreed(cells("preinstalled_cost"), "preinstalled_cost")?,
        routing_cost: agreed(cells("routing_cost"), "routing_cost")?,
        setup_cost: agreed(cells("setup_cost"), "setup_cost")?,
    };
    let link = builder.link(Naming::Text(name), ends, figures)?;
    if let Some(reverse) = agreed(cells("reverse_preinstalled"), "reverse_preinstalled")? {
        let is_offer = rows.iter().all(|&row| is_for_sale(row) && row.figure("capacity").is_some());
        if is_offer && cells("preinstalled").next().is_none() {
            let error = reverse.error(format!("link {name} has a reverse capacity, but its capacity is for sale"));
            return Err(error.hint("a module has one capacity both ways; what is there already is `preinstalled`"));
        }
        let link = builder.link_mut(link);
        link.set_capacities([link.preinstalled, reverse.amount("reverse capacity")?]);
    }
    let first_text = |name| rows.iter().find_map(|row| row.filled(name)).map(|cell| cell.text);
    builder.link_mut(link).reverse_name = first_text("reverse_link").map(printable);
    builder.length(link, cells("km").next());
    builder.delay(link, cells("delay").next());
    if let Some(per_km) = agreed(cells("setup_cost_per_km"), "setup_cost_per_km")? {
        let price = Price { fixed: builder.network()[link].setup_cost, per_km: per_km.amount("setup cost per km")? };
        let km = builder.length_for(link, per_km)?;
        builder.link_mut(link).setup_cost = tidy(price.at(km));
    }
    match (agreed(cells("metric"), "metric"), agreed(cells("reverse_metric"), "reverse_metric")) {
        (Ok(along), Ok(against)) => builder.metrics(link, [along, against]),
        (Err(error), _) | (_, Err(error)) => builder.take_metrics(link, Err(error)),
    }

    builder.interfaces(link, ["interface", "reverse_interface"].map(first_text));
    Ok(link)
}

/// With `may_be_bare`, a row need not offer one.
pub(super) fn read_modules(
    sheet: &Sheet,
    rows: &[Row],
    may_be_bare: bool,
    link: LinkId,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let may_be_bare =
        may_be_bare || builder.has_assumed_prices() || rows.iter().any(|row| row.figure("preinstalled").is_some());
    for &row in rows {
        ensure_same_ends(row, link, builder)?;
        let is_empty = row.figure("capacity").is_none() && !(is_for_sale(row) && sheet.has("capacity"));
        let is_known = !row.is_unknown("capacity") && has_known_price(row);
        if unpriced(row).is_none() && !(is_empty && may_be_bare) && is_known {
            read_module(row, link, builder)?;
        }
    }
    Ok(())
}

fn read_module(row: Row, link: LinkId, builder: &mut Assembler) -> Result<(), ReadError> {
    let Some(per_km) = row.figure("cost_per_km") else {
        return builder.module(link, row.cell("capacity"), row.cell("cost"));
    };
    let fixed = row.figure("cost").map_or(Ok(0.0), |cost| cost.amount("module cost"))?;
    let price = Price { fixed, per_km: per_km.amount("cost per km")? };
    let cost = tidy(price.at(builder.length_for(link, per_km)?));
    builder.module(link, row.cell("capacity"), Field { text: &cost.to_string(), number: Some(cost), ..per_km })
}

/// A figure of the whole link, which may stand on any of its rows, or on all.
fn agreed<'a>(mut cells: impl Iterator<Item = Field<'a>>, name: &str) -> Result<Option<Field<'a>>, ReadError> {
    let Some(first) = cells.next() else { return Ok(None) };
    for cell in cells {
        if cell.amount(name)? != first.amount(name)? {
            let error =
                cell.error(format!("{name} is {cell} here, but {first} on line {} for the same link", first.line));
            return Err(
                error.hint("give it once, or the same on each of the link's rows; a capacity with no price counts too")
            );
        }
    }
    Ok(Some(first))
}

fn ensure_same_ends(row: Row, link: LinkId, builder: &Assembler) -> Result<(), ReadError> {
    let (source, target) = builder.network().ends(link);
    let found = ["source", "target"].map(|column| row.filled(column).map(|cell| builder.find_node(cell)).transpose());
    let [from, to] = found;
    let found = [from?, to?];
    for (column, found, end) in [("source", found[0], source), ("target", found[1], target)] {
        if found.is_some_and(|found| found != end) {
            let cell = row.cell(column);
            let first = &builder.network()[end].name;
            let error = cell
                .error(format!("link {} is repeated with another {column}: {cell}, not `{first}`", row.cell("link")));
            return Err(error.hint("rows of one link have the same ends; give another link another name"));
        }
    }
    Ok(())
}

pub(super) fn read_weight(
    sheet: &Sheet,
    rows: &[Row],
    place: usize,
    link: LinkId,
    builder: &mut Assembler,
) -> Result<(), ReadError> {
    let Some(metric) = rows.iter().find_map(|row| row.at(place).metric().ok()) else { return Ok(()) };
    let capacities = match rows[0].figure("capacity") {
        Some(offered) if is_for_sale(rows[0]) && !sheet.has("preinstalled") => [offered.amount("capacity")?; 2],
        _ => builder.network()[link].capacities(),
    };
    builder.weighted(link, Weighted { capacities, metrics: [metric; 2] }, sheet.header.text(place));
    Ok(())
}

/// Whether the rows say so, if they say.
pub(super) fn is_new_route(rows: &[Row]) -> Result<Option<bool>, ReadError> {
    let Some(cell) = rows.iter().find_map(|row| row.filled("new_route")) else { return Ok(None) };
    match cell.text.to_lowercase().as_str() {
        "yes" | "y" | "true" | "1" | "x" => Ok(Some(true)),
        "no" | "n" | "false" | "0" | "-" => Ok(Some(false)),
        _ => Err(cell.error(format!("{cell} does not say whether this is a new route")).hint("write yes or no")),
    }
}
