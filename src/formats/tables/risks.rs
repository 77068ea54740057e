//! Risk groups: a table with a row for each link of each group, or a column of the links. A cell may list several.

use std::collections::{HashMap, HashSet};

use super::cells::{has_figure, is_blank, is_unknown};
use super::sheet::Sheet;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::headings::{Column, Holds};
use crate::formats::source::Field;
use crate::problem::LinkId;

pub(super) const COLUMNS: &[Column] = &[
    Column::new(
        Holds::Names,
        &["group", "risk_group", "srlg", "srg", "risk", "duct", "groups", "risk_groups", "srlgs", "risks", "ducts"],
    )
    .required(),
    Column::new(Holds::Names, &["link", "edge", "span", "links", "edges", "spans", "members"]).required(),
];

/// In a table of links.
pub(super) const OF_LINKS: Column = Column::new(
    Holds::Names,
    &["risk_group", "srlg", "srg", "risk_groups", "srlgs", "shared_risk", "shared_risk_group"],
);

/// Spaces part only such names as each have a digit.
fn listed(cell: &str) -> Vec<&str> {
    let parts = cell
        .split([',', ';', '|', '/', '+', '&', '\n'])
        .map(|part| part.trim_matches(|mark: char| mark.is_whitespace() || "[]{}'\"".contains(mark)));
    let words = |part| {
        let words: Vec<&str> = str::split_whitespace(part).collect();
        if words.iter().all(|word| has_figure(word)) { words } else { vec![part] }
    };
    parts.flat_map(words).collect()
}

/// `may_be_lists` is false beside links that muc wrote, where a name is a name.
pub(super) fn read(sheet: &Sheet, may_be_lists: bool, builder: &mut Assembler) -> Result<(), ReadError> {
    builder.know_links_by_any_name();
    let mut members = Vec::new();
    for row in sheet.rows() {
        let cell = row.cell("link");
        let each = || listed(cell.text).into_iter().map(|text| builder.find_link(cell.with_text(text))).collect();
        let links: Vec<LinkId> = match builder.find_link(cell) {
            Err(_) if cell.text.contains([',', ';', '|', ' ']) && listed(cell.text).len() > 1 => each(),
            link => link.map(|link| vec![link]),
        }?;
        members.extend(links.into_iter().map(|link| (row.cell("group"), link)));
    }
    members.retain(|(group, _)| group.text.is_empty() || !may_be_lists || says_a_group(group.text));
    add(&members, may_be_lists, builder)
}

pub(super) fn says_a_group(cell: &str) -> bool {
    !(is_blank(cell) && !cell.eq_ignore_ascii_case("x") || is_unknown(cell) || cell == "[]")
}

/// A cell is taken for a list if another shares a part with it. Otherwise its parts would fail together anyway.
pub(super) fn add(members: &[(Field, LinkId)], may_be_lists: bool, builder: &mut Assembler) -> Result<(), ReadError> {
    let mut cells_with: HashMap<&str, HashSet<&str>> = HashMap::new();
    for (cell, _) in members {
        for part in listed(cell.text) {
            cells_with.entry(part).or_default().insert(cell.text);
        }
    }
    let is_list = |cell: &Field| {
        let parts = listed(cell.text);
        parts != [cell.text] && parts.iter().any(|part| cells_with[part].len() > 1)
    };
    if let Some((cell, _)) = members.iter().find(|(cell, _)| is_list(cell)) {
        let reading = if may_be_lists { "a list of risk groups" } else { "one risk group; give each its own row" };
        builder.note(cell.note(format!("{cell} and its like were read as {reading}")));
    }
    for &(cell, link) in members {
        let groups = if may_be_lists && is_list(&cell) { listed(cell.text) } else { vec![cell.text] };
        for group in groups {
            builder.risk(cell.with_text(group), link)?;
        }
    }
    Ok(())
}
