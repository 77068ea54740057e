//! Demands as a matrix or a pivot table: sources down the left, and targets along the top.

use std::collections::{HashMap, HashSet};

use super::cells::{has_figure, is_blank, is_total, is_unknown};
use super::header::Header;
use super::lines::lines;
use super::sheet::{Row, Sheet};
use crate::formats::ReadError;
use crate::formats::builder::{Assembler, DemandFigures};
use crate::formats::headings::Mapping;
use crate::formats::series::is_summary;
use crate::formats::source::{Field, Source};
use crate::formats::text::some_of;
use crate::problem::{LinkModel, NodeId};

pub(super) fn sheet<'a>(source: &'a Source, mappings: &'a [Mapping]) -> Result<Sheet<'a>, ReadError> {
    let mut sheet = Sheet::under(source, Header::of_matrix(source), mappings)?;
    settle(&mut sheet);
    Ok(sheet)
}

pub(super) fn settle(sheet: &mut Sheet) {
    super::period_column::join_leading_columns(sheet);
    sheet.separate_units();
}

/// Whether rows with no header are two ends and a value each, and no matrix of two nodes that have numbers for names.
pub(super) fn is_bare_list(source: &Source, delimiter: u8) -> bool {
    let rows: Vec<_> = lines(source, delimiter).filter(|line| !line.is_commented()).take(4).collect();
    let is_matrix = matches!(&rows[..], [top, one, other] if top.cells.get(1..) == Some(&[one.cell(0), other.cell(0)].map(String::from)));
    rows.first().is_some_and(|first| first.cells.len() == 3 && has_figure(first.cell(2))) && !is_matrix
}

pub(super) fn read(sheet: &Sheet, links: LinkModel, builder: &mut Assembler) -> Result<(), ReadError> {
    let (header, file) = (&sheet.header, &sheet.source.name);
    let heads: Vec<Field> = header.cells.iter().map(|cell| sheet.source.field(cell, header.number)).collect();
    let is_node = |name: Field| builder.find_node_quietly(name.text).is_some();
    // The names stand just left of the first node's column; an index may stand left of them.
    let first = (1..heads.len()).find(|&place| {
        is_node(heads[place])
            || sheet.rows().all(|row| !is_node(row.at(place)) || row.at(place).text.parse::<f64>().is_ok())
    });
    let Some(first) = first.filter(|&first| {
        heads[first..].iter().any(|&head| is_node(head)) && sheet.rows().any(|row| is_node(row.at(first - 1)))
    }) else {
        let error = sheet.source.error_at(header.number, "this is neither a list of demands nor a matrix of them");
        return Err(error.hint("a list has the columns source, target and value, which --column can name; a matrix has node names along its top and left; a table of periods has pairs like A>B along its top"));
    };
    let is_number = |cell: Field| cell.text.parse::<f64>().is_ok();
    let is_sum = |name: Field| !is_node(name) && (name.text.is_empty() || is_total(name.text) || is_summary(name.text));
    let (targets, remarks): (Vec<usize>, Vec<usize>) = (first..heads.len())
        .filter(|&place| !is_sum(heads[place]))
        .partition(|&place| is_node(heads[place]) || sheet.rows().any(|row| is_number(row.at(place))));
    let (rows, footnotes): (Vec<Row>, Vec<Row>) = (sheet.rows().filter(|row| !is_sum(row.at(first - 1))))
        .partition(|row| is_node(row.at(first - 1)) || targets.iter().any(|&place| is_number(row.at(place))));
    let unread = remarks.iter().map(|&place| heads[place]).chain(footnotes.iter().map(|row| row.at(first - 1)));
    let unread: Vec<String> = unread.map(|name| name.to_string()).collect();
    let has_totals = sheet.rows().any(|row| is_sum(row.at(first - 1)) && is_total(row.at(first - 1).text));
    let to = nodes(targets.iter().map(|&place| heads[place]), "column", builder)?;
    let from = nodes(rows.iter().map(|row| row.at(first - 1)), "row", builder)?;
    builder
        .note_all((!unread.is_empty()).then(|| format!("{file}: columns and rows not used: {}", some_of(unread, 10))));
    let mut values = HashMap::new();
    for (row, &source) in rows.iter().zip(&from) {
        for (&place, &target) in targets.iter().zip(&to) {
            let value = row.at(place);
            let amount =
                if is_blank(value.text) || is_unknown(value.text) { 0.0 } else { value.amount("demand value")? };
            if amount > 0.0 {
                let ends = [row.at(first - 1), Field { line: value.line, ..heads[place] }];
                builder.traffic(None, ends, DemandFigures { unit: None, value, max_hops: None })?;
                values.extend((source != target).then_some(((source, target), amount)));
            }
        }
    }
    if from.len() != to.len() && !has_totals {
        let shape = format!("the matrix is not square: it has {} rows and {} columns", from.len(), to.len());
        if to.starts_with(&from) {
            return Err(sheet.source.error_at(sheet.source.last_line(), shape).hint("it may have been cut short"));
        }
        builder.note_all(Some(format!("{file}: {shape}")));
    }
    let is_symmetric =
        !values.is_empty() && values.iter().all(|(&(from, to), value)| values.get(&(to, from)) == Some(value));
    builder.note_all((is_symmetric && links == LinkModel::Undirected).then(|| {
        format!("{file}: the matrix is symmetric, so each pair counts twice; give one triangle, or --links bidirected if a link has its capacity each way")
    }));
    Ok(())
}

fn nodes<'a>(
    names: impl Iterator<Item = Field<'a>>,
    edge: &str,
    builder: &Assembler,
) -> Result<Vec<NodeId>, ReadError> {
    let mut seen = HashSet::new();
    let node = |name: Field| match builder.find_node(name)? {
        node if seen.insert(node) => Ok(node),
        _ => Err(name.error(format!("node {name} heads a second {edge}")).hint("merge the two")),
    };
    names.map(node).collect()
}
