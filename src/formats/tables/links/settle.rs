//! Which rows and columns of a table of links count.

use std::collections::HashSet;

use super::row::unpriced;
use crate::formats::headings::{self, letters};
use crate::formats::opposites::opposite_pairs;
use crate::formats::tables::cells::{is_out_of_use, is_planned};
use crate::formats::tables::sheet::{Row, Sheet};
use crate::formats::text::some_of;
use crate::problem::Note;

/// What muc writes of a design's links, besides what a network has.
const OF_A_DESIGN: [&str; 9] =
    ["load", "usage_percent", "modules", "working", "spare", "unused", "traffic", "reverse_traffic", "assumed"];

impl Sheet<'_> {
    /// Whether it is a design that muc wrote. Its capacities and costs are then totals of what is built.
    pub fn is_design(&self) -> bool {
        (self.has("capacity") || self.heading("preinstalled") == "capacity")
            && OF_A_DESIGN[..2].iter().all(|own| self.header.texts().any(|heading| heading == *own))
    }

    pub fn settle_links(&mut self) {
        if self.is_design() {
            self.take_design_as_built();
        }
        self.leave_out_those_out_of_use();
        self.leave_out_unknown_setup_costs();
        self.leave_out_open_ends();
        self.name_netbox_unit();
        if let Some(place) = self.lone_weight().filter(|&place| !self.is_read(place)) {
            self.helping.push(place);
        }
    }

    fn take_design_as_built(&mut self) {
        for (place, heading) in self.header.texts().enumerate() {
            if OF_A_DESIGN.contains(&heading) || heading == "preinstalled" {
                self.helping.push(place);
            }
        }
        self.columns.retain(|(column, _)| column.name() != "preinstalled");
        for (column, _) in &mut self.columns {
            *column = match column.name() {
                "capacity" => headings::PREINSTALLED,
                "cost" => headings::PREINSTALLED_COST,
                _ => *column,
            };
        }
        self.notes.push(Note::new(
            "this is a design, so what it built counts as pre-installed, at its cost; \
             it has none of its network's offers, delays or risk groups",
        ));
        if let Some(place) = self.header.texts().position(|heading| heading == "assumed")
            && let Some(first) = self.body.first()
        {
            self.notes.push(Note::new(format!("when it was made, {}", first.text(place))));
        }
    }

    /// In a table with a row for each direction, the opposites of such rows go too.
    fn leave_out_those_out_of_use(&mut self) {
        let had_both_ways = self.has("metric") && self.has("status") && !self.one_way_rows().contains(&true);
        let is_absent = |row: Row| {
            let status = row.cell("status").text;
            is_out_of_use(status) || is_planned(status) && is_there_already(row)
        };
        self.leave_out(is_absent, |row| format!("a status like {} says that a link is out of use", row.cell("status")));
        if had_both_ways {
            let mut is_one_way = self.one_way_rows().into_iter();
            let why = "routers do not use a link whose other direction is out of use";
            self.leave_out(|_| is_one_way.next() == Some(true), |_| why.into());
        }
    }

    /// By row: whether it has none in the opposite direction. Of parallel rows that are alike, the first is left over.
    fn one_way_rows(&self) -> Vec<bool> {
        let mut rows: Vec<Row> = self.rows().collect();
        rows.reverse();
        let mut is_one_way = vec![true; rows.len()];
        for (one, other) in opposite_pairs(
            &rows,
            |row| (row.cell("source").text, row.cell("target").text),
            |row| [row.cell("capacity").text, row.cell("preinstalled").text],
        ) {
            is_one_way[one] = false;
            is_one_way[other] = false;
        }
        is_one_way.reverse();
        is_one_way
    }

    fn leave_out_unknown_setup_costs(&mut self) {
        let identity = |row: Row| ["link", "source", "target"].map(|name| row.cell(name).text.to_owned());
        let has_unknown_cost = |row: &Row| row.is_unknown("setup_cost") || row.is_unknown("setup_cost_per_km");
        let mut links: HashSet<_> = self.rows().filter(has_unknown_cost).map(identity).collect();
        if links.is_empty() {
            return;
        }
        for row in self.rows().filter(|&row| is_there_already(row)) {
            links.remove(&identity(row));
        }
        let why = "a link whose setup cost is not known is not on offer";
        self.leave_out(|row| links.contains(&identity(row)), |_| why.into());
    }

    /// A list of circuits also has those that leave the network, such as transit. They have a name and just one end.
    fn leave_out_open_ends(&mut self) {
        let name = |row: Row| row.cell("link").text.to_owned();
        let is_open = |row: &Row| {
            row.filled("link").and(row.filled("source")).is_some()
                && row.filled("target").is_none()
                && !row.is_total("target")
        };
        let whole: HashSet<String> = self.rows().filter(|row| row.filled("target").is_some()).map(name).collect();
        let open: Vec<String> = self.rows().filter(is_open).map(name).filter(|name| !whole.contains(name)).collect();
        self.leave_out(
            |row| is_open(&row) && !whole.contains(row.cell("link").text),
            |_| format!("a link needs two ends, and there is no target for {}", some_of(&open, 10)),
        );
    }

    /// NetBox gives a circuit's rate in kbit/s, and its export does not say so.
    fn name_netbox_unit(&mut self) {
        let has = |wanted: &str| self.header.texts().any(|heading| letters(heading) == wanted);
        let is_netbox = has("provider") && (has("sidea") || has("terminationa"));
        let place = self.place("capacity").filter(|_| is_netbox && letters(self.heading("capacity")) == "commitrate");
        if let Some(place) = place {
            self.header.cells[place].append(" (kbit/s)");
            self.notes.push(Note::new("these are NetBox's circuits, whose commit rate is in kbit/s"));
        }
    }

    /// The place of a `weight` or a `cost` that could be the metric: there is no other, it holds whole numbers, and the
    /// capacity beside it has no other price.
    pub(super) fn lone_weight(&self) -> Option<usize> {
        if self.has("metric") || self.has("cost_per_km") && !self.has("preinstalled") {
            return None;
        }
        let is_mapped = |heading: &str| self.mappings.iter().any(|mapping| mapping.fits(heading));
        let headed = |word: &str| {
            self.header.texts().position(|heading| heading.eq_ignore_ascii_case(word) && !is_mapped(heading))
        };
        let is_installed = self.has("preinstalled") || self.has("capacity") && !self.has("cost");
        let has_one_capacity = self.has("preinstalled") != self.has("capacity");
        let place = match headed("weight") {
            Some(place) if is_installed => place,
            None if has_one_capacity && !self.is_design() => headed("cost")?,
            _ => return None,
        };
        let mut cells = self.rows().map(|row| row.at(place)).filter(|cell| !cell.text.is_empty()).peekable();
        (cells.peek().is_some() && cells.all(|cell| cell.metric().is_ok())).then_some(place)
    }

    /// Whether it offers modules, or describes a network that runs.
    pub(in crate::formats::tables) fn has_capacity(&self) -> bool {
        let is_priced = self.has("cost") || self.has("cost_per_km");
        self.has("preinstalled") || self.has("capacity") && (is_priced || self.has("metric"))
    }
}

fn is_there_already(row: Row) -> bool {
    row.figure("preinstalled").is_some_and(|cell| cell.text != "0") || unpriced(row).is_some()
}
