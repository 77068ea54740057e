//! The table of links: a row for each link, or for each module on offer.

mod grouping;
mod link;
mod row;
mod settle;

use std::collections::HashSet;

use grouping::Grouping;
pub(super) use row::has_known_price;
use row::{has_only_ends, is_for_sale, unpriced};

use super::risks;
use super::sheet::{Row, Sheet};
use super::write::is_own_header;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::headings::{self, Column, Holds};
use crate::formats::own_model::unused_weight;
use crate::formats::source::Field;
use crate::formats::text::counted;
use crate::problem::LinkId;

pub(in crate::formats) const COLUMNS: &[Column] = &[
    Column::new(Holds::Names, &["link", "link_id", "id", "name", "edge", "arc", "span", "circuit", "cid", "label"]),
    headings::SOURCE,
    headings::TARGET,
    headings::CAPACITY,
    headings::COST,
    headings::COST_PER_KM,
    headings::PREINSTALLED,
    headings::REVERSE_PREINSTALLED,
    headings::PREINSTALLED_COST,
    headings::SETUP_COST,
    headings::SETUP_COST_PER_KM,
    headings::ROUTING_COST,
    headings::KM,
    headings::DELAY,
    headings::METRIC,
    headings::REVERSE_METRIC,
    headings::INTERFACE,
    headings::REVERSE_INTERFACE,
    Column::new(Holds::Names, &["new_route"]),
    Column::new(Holds::Names, &["reverse_link"]),
    headings::STATUS,
    risks::OF_LINKS,
];

/// Says what is lacking if neither the table nor a price list offers any capacity.
pub(super) fn missing_prices(sheet: &Sheet) -> Option<ReadError> {
    let missing: Vec<&str> = ["capacity", "cost"].into_iter().filter(|name| !sheet.has(name)).collect();
    let cause = format!("there is no column `{}`, and no price list", missing.join("`, nor `"));
    let hint = "give a list of modules with --prices FILE or in prices.csv (capacity, cost, cost_per_km); or name a column with --column; capacity that is already there is `preinstalled`";
    (!sheet.has_capacity() && sheet.lone_weight().is_none())
        .then(|| sheet.source.error_at(sheet.header.number.max(1), cause).hint(hint))
}

/// With `may_be_bare`, a link needs no capacity of its own, since a price list serves it.
pub(super) fn read(sheet: &Sheet, may_be_bare: bool, builder: &mut Assembler) -> Result<(), ReadError> {
    let grouping = Grouping::of(sheet);
    let weight_place = weight_place(sheet, &grouping, builder);
    let has_offers = sheet.rows().any(is_for_sale);
    note_unused_costs(sheet, weight_place, builder);
    note_unpriced(sheet, has_offers, builder);
    // In a running network, a link with no capacity is down.
    let may_be_bare = may_be_bare || sheet.has("metric") && !has_offers;
    let nodes_are_listed = builder.network().node_count() > 0;
    let mut members = Vec::new();
    let mut names = HashSet::new();
    for rows in &grouping.links {
        let ends = [rows[0].cell("source"), rows[0].cell("target")];
        if !nodes_are_listed {
            builder.implied_node(ends[0])?;
            builder.implied_node(ends[1])?;
        }
        let made_up = builder.link_name(ends);
        let is_written_in = grouping.is_named && has_only_ends(rows[0]);
        let own_name = rows[0].cell("link");
        let reverse_name = format!("{} back", own_name.text);
        let name = if !grouping.is_named || is_written_in {
            ends[0].with_text(&made_up)
        } else if names.insert(own_name.text) {
            own_name
        } else {
            own_name.with_text(&reverse_name)
        };
        let link = link::read(rows, name, ends, builder)?;
        if let Some(place) = weight_place {
            link::read_weight(sheet, rows, place, link, builder)?;
        }
        let looks_new = is_written_in && has_offers && builder.network()[link].preinstalled == 0.0;
        let stated = link::is_new_route(rows)?;
        builder.link_mut(link).is_new_route = stated.unwrap_or(looks_new);
        if looks_new && stated.is_none() {
            builder.note(name.note(format!("{name} has only its ends, and is taken for a new route")));
        }
        link::read_modules(sheet, rows, may_be_bare, link, builder)?;
        members.extend(risk_groups(rows).map(|cell| (cell, link)));
    }
    add_risks(sheet, &members, builder)?;
    if nodes_are_listed && is_own_header(&sheet.header) {
        builder.is_exported();
    } else if !sheet.is_design() || is_directed_design(sheet) {
        builder.look_for_directions();
    }
    builder.settle_model();
    Ok(())
}

/// That of a lone `weight` or `cost` which `route` may take for the metric.
fn weight_place(sheet: &Sheet, grouping: &Grouping, builder: &mut Assembler) -> Option<usize> {
    let place = sheet.lone_weight()?;
    if sheet.place("cost") == Some(place) && sheet.has("capacity") {
        // Several rows of one link offer modules, and their costs are prices.
        return grouping.links.iter().all(|rows| rows.len() == 1).then_some(place);
    }
    builder.note(unused_weight(sheet.header.text(place)).in_file(&sheet.source.name));
    Some(place)
}

fn note_unused_costs(sheet: &Sheet, weight_place: Option<usize>, builder: &mut Assembler) {
    for name in ["cost", "cost_per_km"] {
        let heading = sheet.heading(name);
        if !heading.is_empty() && !sheet.has("capacity") && sheet.place(name) != weight_place {
            let reason = "with no capacity it could be a setup_cost or a routing_cost";
            builder.note(sheet.note(format!("`{heading}` is not used, since {reason}; --column chooses")));
        }
    }
}

fn note_unpriced(sheet: &Sheet, has_offers: bool, builder: &mut Assembler) {
    let mut capacities = sheet.rows().filter_map(unpriced);
    let Some(first) = capacities.next() else { return };
    let rule = "a capacity with no price counts as pre-installed";
    if has_offers {
        let rows = counted(1 + capacities.count(), "row");
        builder.note(first.note(format!("{rule}, on {rows}; write n/a for a price that is not known")));
    } else {
        builder.note(sheet.note(rule));
    }
}

fn risk_groups<'a>(rows: &[Row<'a>]) -> impl Iterator<Item = Field<'a>> {
    rows.iter().filter_map(|row| row.filled("risk_group")).filter(|cell| risks::says_a_group(cell.text))
}

fn add_risks(sheet: &Sheet, members: &[(Field, LinkId)], builder: &mut Assembler) -> Result<(), ReadError> {
    if !members.is_empty() {
        risks::add(members, true, builder)?;
        let groups = counted(builder.network().risk_groups.len(), "risk group");
        builder.note(sheet.note(format!("`{}` puts links in {groups}", sheet.heading("risk_group"))));
    }
    Ok(())
}

/// A design on shortest paths has no reverse metrics only if its links are directed.
fn is_directed_design(sheet: &Sheet) -> bool {
    sheet.has("metric") && sheet.rows().all(|row| row.filled("reverse_metric").is_none())
}
