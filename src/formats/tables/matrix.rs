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
use crate::problem::{LinkModel, NodeId, NoteKind};

const SHAPES: &str = "a list has the columns source, target and value, which --column can name; \
    a matrix has node names along its top and left; a table of periods has pairs like A>B along its top";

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
    let is_matrix = matches!(&rows[..], [top, one, other] if top.texts().skip(1).eq([one.text(0), other.text(0)]));
    rows.first().is_some_and(|first| first.cells.len() == 3 && has_figure(first.text(2))) && !is_matrix
}

pub(super) fn read(sheet: &Sheet, links: LinkModel, builder: &mut Assembler) -> Result<(), ReadError> {
    let layout = Layout::of(sheet, builder)?;
    let to = nodes(layout.columns.iter().map(|&(_, heading)| heading), "column", builder)?;
    let from = nodes(layout.rows.iter().map(|row| row.at(layout.name_place)), "row", builder)?;
    if !layout.unread.is_empty() {
        builder.note(sheet.note(format!("columns and rows not used: {}", some_of(&layout.unread, 10))));
    }
    let mut values = HashMap::new();
    for (row, &source) in layout.rows.iter().zip(&from) {
        for (&(place, heading), &target) in layout.columns.iter().zip(&to) {
            let value = row.at(place);
            let amount =
                if is_blank(value.text) || is_unknown(value.text) { 0.0 } else { value.amount("demand value")? };
            if amount > 0.0 {
                let ends = [row.at(layout.name_place), Field { line: value.line, ..heading }];
                builder.traffic(None, ends, DemandFigures { unit: None, value, max_hops: None })?;
                if source != target {
                    values.insert((source, target), amount);
                }
            }
        }
    }
    if from.len() != to.len() && !layout.has_totals {
        let shape = format!("the matrix is not square: it has {} rows and {} columns", from.len(), to.len());
        if to.starts_with(&from) {
            return Err(sheet.source.error_at(sheet.source.last_line(), shape).hint("it may have been cut short"));
        }
        builder.note(sheet.note(shape).of_kind(NoteKind::MatrixNotSquare));
    }
    let is_symmetric =
        !values.is_empty() && values.iter().all(|(&(from, to), value)| values.get(&(to, from)) == Some(value));
    if is_symmetric && links == LinkModel::Undirected {
        let remedy = "give one triangle, or --links bidirected if a link has its capacity each way";
        builder.note(sheet.note(format!("the matrix is symmetric, so each pair counts twice; {remedy}")));
    }
    Ok(())
}

/// Where a sheet has its matrix.
struct Layout<'a> {
    /// Of the column that names the sources.
    name_place: usize,
    rows: Vec<Row<'a>>,
    /// The place and the heading of each target's.
    columns: Vec<(usize, Field<'a>)>,
    /// What heads the columns and rows that hold only remarks.
    unread: Vec<Field<'a>>,
    has_totals: bool,
}

impl<'a> Layout<'a> {
    fn of(sheet: &'a Sheet, builder: &Assembler) -> Result<Self, ReadError> {
        let width = sheet.header.cells.len();
        let heading = |place: usize| sheet.header.field(place, sheet.source);
        let is_node = |name: Field| builder.find_node_quietly(name.text).is_some();
        let holds_names = |place: usize| sheet.rows().any(|row| is_node(row.at(place)) && !row.has_number_at(place));
        // The names stand just left of the first node's column; an index may stand left of them.
        let first = (1..width).find(|&place| is_node(heading(place)) || !holds_names(place));
        let has_nodes_on_both_edges = |&first: &usize| {
            (first..width).any(|place| is_node(heading(place))) && sheet.rows().any(|row| is_node(row.at(first - 1)))
        };
        let Some(first) = first.filter(has_nodes_on_both_edges) else {
            let cause = "this is neither a list of demands nor a matrix of them";
            return Err(sheet.source.error_at(sheet.header.number, cause).hint(SHAPES));
        };
        let name_place = first - 1;
        let is_sum =
            |name: Field| !is_node(name) && (name.text.is_empty() || is_total(name.text) || is_summary(name.text));
        let mut layout =
            Self { name_place, rows: Vec::new(), columns: Vec::new(), unread: Vec::new(), has_totals: false };
        for place in (first..width).filter(|&place| !is_sum(heading(place))) {
            if is_node(heading(place)) || sheet.rows().any(|row| row.has_number_at(place)) {
                layout.columns.push((place, heading(place)));
            } else {
                layout.unread.push(heading(place));
            }
        }
        for row in sheet.rows() {
            let name = row.at(name_place);
            if is_sum(name) {
                layout.has_totals |= is_total(name.text);
            } else if is_node(name) || layout.columns.iter().any(|&(place, _)| row.has_number_at(place)) {
                layout.rows.push(row);
            } else {
                layout.unread.push(name);
            }
        }
        Ok(layout)
    }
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
