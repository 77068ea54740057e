//! `links.csv`: a row for each module on offer.

use super::sheet::{Column, Row, Sheet};
use crate::formats::ReadError;
use crate::formats::builder::{LinkFigures, NetworkBuilder};
use crate::formats::names::Naming;
use crate::problem::LinkId;

pub(super) const COLUMNS: &[Column] = &[
    Column::text(&["link", "link_id", "id", "name"]).required(),
    Column::text(&["source", "from"]).required(),
    Column::text(&["target", "to", "destination"]).required(),
    Column::number(&["capacity", "module_capacity"]).required(),
    Column::number(&["cost", "module_cost", "price"]).required(),
    Column::number(&["preinstalled", "preinstalled_capacity"]),
    Column::number(&["preinstalled_cost"]),
    Column::number(&["setup_cost"]),
    Column::number(&["routing_cost"]),
];

pub(super) fn read(sheet: &Sheet, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let nodes_are_listed = builder.network().node_count() > 0;
    let mut rows_by_link: Vec<Vec<Row>> = Vec::new();
    let mut positions = std::collections::HashMap::new();
    for row in sheet.rows() {
        let position = *positions.entry(crate::formats::printable(row.cell("link").text)).or_insert(rows_by_link.len());
        rows_by_link.resize_with(rows_by_link.len().max(position + 1), Vec::new);
        rows_by_link[position].push(row);
    }
    for rows in &rows_by_link {
        let ends = [rows[0].cell("source"), rows[0].cell("target")];
        for end in ends {
            if !nodes_are_listed && !builder.has_node(end) {
                builder.node(Naming::Text(end), None)?;
            }
        }
        // A figure of the whole link may stand on any of its rows, or on all.
        let figure = |name: &str| {
            let mut cells = rows.iter().filter_map(|row| row.filled(name));
            let Some(first) = cells.next() else { return Ok(None) };
            for cell in cells {
                if cell.amount(name)? != first.amount(name)? {
                    let error = cell
                        .error(format!("{name} is {cell} here, but {first} on line {} for the same link", first.line));
                    return Err(error.hint("give it once, or the same on each of the link's rows"));
                }
            }
            Ok(Some(first))
        };
        let figures = LinkFigures {
            preinstalled: figure("preinstalled")?,
            preinstalled_cost: figure("preinstalled_cost")?,
            routing_cost: figure("routing_cost")?,
            setup_cost: figure("setup_cost")?,
        };
        let link = builder.link(Naming::Text(rows[0].cell("link")), ends, figures)?;
        rows.iter().try_for_each(|&row| read_module(row, link, builder))?;
    }
    Ok(())
}

fn read_module(row: Row, link: LinkId, builder: &mut NetworkBuilder) -> Result<(), ReadError> {
    let (source, target) = builder.network().ends(link);
    for (column, end) in [("source", source), ("target", target)] {
        if let Some(cell) = row.filled(column)
            && builder.find_node(cell)? != end
        {
            let first = &builder.network()[end].name;
            let error = cell
                .error(format!("link {} is repeated with another {column}: {cell}, not `{first}`", row.cell("link")));
            return Err(error.hint("rows of one link have the same ends; give another link another name"));
        }
    }
    let (capacity, cost) = (row.cell("capacity"), row.cell("cost"));
    let offers_nothing = capacity.text.is_empty() && cost.text.is_empty();
    if offers_nothing && row.filled("preinstalled").is_some() { Ok(()) } else { builder.module(link, capacity, cost) }
}
