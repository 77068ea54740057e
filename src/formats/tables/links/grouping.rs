//! Which rows of a table of links belong to one link.

use std::collections::{HashMap, HashSet};

use super::row::{has_only_ends, is_for_sale};
use crate::formats::printable;
use crate::formats::tables::sheet::{Row, Sheet};

/// Each further row of a link with no name is compared with all before it.
const MAX_ROWS_A_LINK: usize = 1000;

pub(super) struct Grouping<'a> {
    /// The rows of each link.
    pub links: Vec<Vec<Row<'a>>>,
    /// Whether the table names the links.
    pub is_named: bool,
}

impl<'a> Grouping<'a> {
    pub fn of(sheet: &'a Sheet) -> Self {
        let rows: Vec<Row> = sheet.rows().filter(|row| !row.is_total("target")).collect();
        let is_named = sheet.has("link") && (!sheet.is_label("link") || labels_tell_apart(&rows));
        let names_both_ways = is_named && names_both_ways(&rows);
        let mut links: Vec<Vec<Row>> = Vec::new();
        let mut places = HashMap::<_, usize>::new();
        for row in rows {
            let has_name = is_named && !has_only_ends(row);
            let (source, target) = ends(row);
            let key = if has_name {
                (printable(row.cell("link").text), if names_both_ways { source } else { "" })
            } else {
                (source.to_owned(), target)
            };
            match places.get(&key) {
                Some(&place) if has_name || adds_a_module(row, &links[place]) => links[place].push(row),
                _ => {
                    places.insert(key, links.len());
                    links.push(vec![row]);
                }
            }
        }
        Self { links, is_named }
    }
}

fn ends(row: Row<'_>) -> (&str, &str) {
    (row.cell("source").text, row.cell("target").text)
}

/// With no names, a row that offers another module belongs to the link before it; any other is a parallel link.
fn adds_a_module(row: Row, link: &[Row]) -> bool {
    is_for_sale(row)
        && link.len() < MAX_ROWS_A_LINK
        && link.iter().all(|other| other.cell("capacity").text != row.cell("capacity").text)
}

/// Whether each row has a label, and no label stands between other ends than it did first.
fn labels_tell_apart(rows: &[Row]) -> bool {
    let mut first_ends = HashMap::new();
    rows.iter().all(|&row| {
        row.filled("link").is_some_and(|label| {
            *first_ends.entry(label.text).or_insert(ends(row)) == ends(row) || row.filled("source").is_none()
        })
    })
}

/// Whether each name stands on a row for each direction of its link.
fn names_both_ways(rows: &[Row]) -> bool {
    let ways: HashSet<[&str; 3]> =
        rows.iter().map(|row| ["link", "source", "target"].map(|name| row.cell(name).text)).collect();
    let names: HashSet<&str> = ways.iter().map(|&[name, ..]| name).collect();
    ways.len() == 2 * names.len()
        && ways.iter().all(|&[name, source, target]| source != target && ways.contains(&[name, target, source]))
}
