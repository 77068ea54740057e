//! Rows of a list of demands that have the same pair: parts of its traffic, which add up, or its traffic at other times.

use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::Line;
use super::sheet::Sheet;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::headings::{Column, Holds};
use crate::problem::NoteKind;

/// What tells apart traffic that flows at the same time. A list may have several such columns, and none is read.
pub(super) const SERVICE: Column = Column::new(
    Holds::Names,
    &[
        "service",
        "service_type",
        "service_class",
        "customer",
        "client",
        "tenant",
        "account",
        "contract",
        "order",
        "product",
        "class",
        "traffic_class",
        "traffic_type",
        "class_of_service",
        "cos",
        "qos",
        "dscp",
        "priority",
        "application",
        "app",
        "protocol",
        "vpn",
        "vrf",
        "vlan",
        "lsp",
        "tunnel",
        "circuit",
        "interface",
        "port",
        "prefix",
        "kunde",
        "dienst",
        "klant",
        "cliente",
        "servicio",
        "servizio",
    ],
);

/// The rows that agree in some columns, in groups of two or more.
pub(super) struct Repeats<'a> {
    groups: Vec<Vec<&'a Line<'a>>>,
    all_rows: usize,
}

impl<'a> Repeats<'a> {
    /// Those that agree in their ends, and in the columns at these places.
    pub fn of(sheet: &'a Sheet, places: &[usize]) -> Self {
        let all = Self { groups: vec![sheet.body.iter().collect()], all_rows: sheet.body.len() };
        let ends = ["source", "target"].into_iter().filter_map(|end| sheet.place(end));
        ends.chain(places.iter().copied()).fold(all, |repeats, place| repeats.alike_in(place))
    }

    fn alike_in(self, place: usize) -> Self {
        let mut groups = Vec::new();
        for group in self.groups {
            let mut by_cell: FxHashMap<&str, Vec<&Line>> = FxHashMap::default();
            for line in group {
                by_cell.entry(line.text(place)).or_default().push(line);
            }
            groups.extend(by_cell.into_values().filter(|lines| lines.len() > 1));
        }
        Self { groups, ..self }
    }

    fn differing_in(&self, place: usize) -> impl Iterator<Item = &Vec<&'a Line<'a>>> {
        self.groups.iter().filter(move |group| group.iter().any(|line| line.text(place) != group[0].text(place)))
    }

    /// The first row that repeats an earlier one but for its cell at this place, and that earlier one.
    pub fn first_told_apart_by(&self, place: usize) -> Option<(&'a Line<'a>, &'a Line<'a>)> {
        let pairs = self.differing_in(place).filter_map(|group| {
            let repeat = group.iter().find(|line| line.text(place) != group[0].text(place))?;
            Some((*repeat, group[0]))
        });
        pairs.min_by_key(|(repeat, _)| repeat.number)
    }

    /// Whether half of the list's rows, or more, are repeats that the column at this place tells apart.
    pub fn are_mostly_told_apart_by(&self, place: usize) -> bool {
        2 * self.differing_in(place).map(Vec::len).sum::<usize>() >= self.all_rows.max(1)
    }
}

pub(super) fn service_places(sheet: &Sheet) -> Vec<usize> {
    let mut places = sheet.unread_places();
    places.retain(|&place| SERVICE.rank(sheet.header.text(place), sheet.mappings).is_some());
    places
}

/// The columns that name the parts of a pair's traffic. A database's `id` names a row, whatever that holds.
pub(super) fn naming_places(sheet: &Sheet) -> Vec<usize> {
    let mut seen = FxHashSet::default();
    let is_row_id = sheet.heading("demand").eq_ignore_ascii_case("id")
        && !sheet.is_mapped("demand")
        && sheet.rows().all(|row| seen.insert(row.cell("demand").text));
    let mut places = service_places(sheet);
    if !is_row_id {
        places.extend(sheet.place("demand"));
    }
    places
}

/// Refuses repeats that differ in a column whose meaning is not known, since they could be alternatives.
pub(super) fn ensure_they_add_up(sheet: &Sheet) -> Result<(), ReadError> {
    let mut known = naming_places(sheet);
    let mut unknown = sheet.unread_places();
    unknown.retain(|place| !known.contains(place));
    if unknown.is_empty() {
        return Ok(());
    }
    known.extend(sheet.place("period"));
    let repeats = Repeats::of(sheet, &known);
    // A few periods have repeats when the clocks go back.
    if sheet.has("period")
        && 2 * periods_among(sheet, repeats.groups.iter().map(|group| group[0])) <= periods_among(sheet, &sheet.body)
    {
        return Ok(());
    }
    for place in unknown {
        if let Some((repeat, first)) = repeats.first_told_apart_by(place) {
            return Err(unclear(sheet, place, repeat, first));
        }
    }
    Ok(())
}

fn periods_among<'a>(sheet: &Sheet, lines: impl IntoIterator<Item = &'a Line<'a>>) -> usize {
    let Some(place) = sheet.place("period") else { return 0 };
    lines.into_iter().map(|line| line.text(place)).collect::<FxHashSet<_>>().len()
}

fn unclear(sheet: &Sheet, place: usize, repeat: &Line, first: &Line) -> ReadError {
    let cause = format!(
        "the pair of line {} comes again with `{}` for `{}` under {}, and it is not clear whether the two add up",
        first.number,
        repeat.text(place),
        first.text(place),
        sheet.title_of(place)
    );
    let hint = match sheet.header.text(place) {
        "" => "head that column `period` if its rows are carried one at a time, or `service` if they add up".into(),
        heading => format!(
            "give --column 'period={heading}' if its rows are carried one at a time, or --column 'service={heading}' if they add up"
        ),
    };
    sheet.source.error_at(repeat.number, cause).hint(hint)
}

/// Once the list is read, says that repeats were added up, unless each has a name and nothing more is said of it.
pub(super) fn note_sums(sheet: &Sheet, builder: &mut Assembler) {
    if sheet.has("demand") && sheet.unread_places().is_empty() {
        return;
    }
    let network = builder.network();
    let mut seen = FxHashSet::default();
    let mut pairs = network.demands.values().map(|demand| (demand.source, demand.target));
    let Some((source, target)) = pairs.find(|&ends| !seen.insert(ends)) else { return };
    let pair = format!("{} to {}", network[source].name, network[target].name);
    let titles: Vec<String> = naming_places(sheet).into_iter().map(|place| sheet.title_of(place)).collect();
    let reason = if titles.is_empty() { String::new() } else { format!(" for each {}", titles.join(" and ")) };
    let note = sheet.note(format!("rows that repeat a pair{reason}, like {pair}, are added up"));
    builder.note(note.of_kind(NoteKind::PairsAddedUp));
}
