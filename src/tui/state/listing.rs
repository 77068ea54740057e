//! The order, filter and selection of a table.

use std::cell::Cell;

use super::names::{has_word, plain};
use super::rows::{Row, Subject};
use super::study::Study;
use crate::problem::{Network, NodeId};
use crate::report::document::By;
use crate::tui::action::Motion;

/// A place in a list.
#[derive(Default)]
pub(in crate::tui) struct Cursor {
    pub row: usize,
    /// The first row in sight. Only drawing knows how many rows fit, so drawing keeps it.
    pub top: Cell<usize>,
}

impl Cursor {
    pub fn go(&mut self, motion: Motion, rows: usize) {
        let row = match motion {
            Motion::By(step) => self.row.saturating_add_signed(step),
            Motion::To(row) => row,
        };
        self.row = row.min(rows.saturating_sub(1));
    }

    /// Scrolls no more than it must to keep the cursor among the `room` rows shown. Those before `first` do not scroll.
    pub fn in_sight(&self, rows: usize, room: usize, first: usize) -> std::ops::Range<usize> {
        let top = self.top.get().min(rows.saturating_sub(room)).min(self.row).max((self.row + 1).saturating_sub(room));
        self.top.set(top.max(first));
        self.top.get()..rows.min(self.top.get() + room)
    }
}

/// All that the user can do to a table, whatever its rows hold.
pub(in crate::tui) struct Selection {
    pub cursor: Cursor,
    pub filter: String,
    pub order: By,
    pub is_reversed: bool,
    orders: &'static [By],
    subjects: Vec<Subject>,
    /// What the user has moved to. The cursor stays on it as the rows change places.
    chosen: Option<Subject>,
    /// Whether the first row is there out of order, and must stay in sight.
    pub has_lead: bool,
    is_stale: bool,
}

pub(in crate::tui) struct Listing<R> {
    pub rows: Vec<R>,
    pub selection: Selection,
}

impl Selection {
    pub fn selected(&self) -> Option<Subject> {
        self.subjects.get(self.cursor.row).copied()
    }

    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, self.subjects.len());
        self.chosen = self.selected();
    }

    /// With `None`, the cursor returns to the top.
    pub fn choose(&mut self, subject: Option<Subject>) {
        if subject.is_some_and(|subject| !self.subjects.contains(&subject)) {
            self.filter.clear();
        }
        self.chosen = subject;
        self.cursor.row = 0;
        self.is_stale = true;
    }

    /// Sorts in this order, or turns it round if it is the order already.
    pub fn sort(&mut self, by: By) {
        self.is_reversed = self.order == by && !self.is_reversed;
        self.order = by;
        self.choose(None);
    }

    pub fn next_order(&self) -> By {
        let place = self.orders.iter().position(|&by| by == self.order);
        self.orders[place.map_or(0, |place| (place + 1) % self.orders.len())]
    }

    pub fn set_filter(&mut self, filter: &str) {
        self.filter = filter.to_owned();
        self.choose(None);
    }

    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    pub fn description(&self) -> String {
        let filter = match &self.filter[..] {
            "" => String::new(),
            filter => format!(", {} with \"{filter}\"", self.subjects.len()),
        };
        format!("by {}{}{filter}", self.order.label(), if self.is_reversed { ", reversed" } else { "" })
    }
}

impl<R: Row> Default for Listing<R> {
    fn default() -> Self {
        let selection = Selection {
            cursor: Cursor::default(),
            filter: String::new(),
            order: R::ORDERS[0],
            is_reversed: false,
            orders: R::ORDERS,
            subjects: Vec::new(),
            chosen: None,
            has_lead: false,
            is_stale: true,
        };
        Self { rows: Vec::new(), selection }
    }
}

impl<R: Row> Listing<R> {
    pub fn selected(&self) -> Option<&R> {
        self.rows.get(self.selection.cursor.row)
    }

    /// For another network, in which the rows' ids may mean something else or nothing.
    pub fn empty(&mut self) {
        self.rows.clear();
        self.selection.subjects.clear();
        self.selection.invalidate();
    }

    /// Lists the rows anew if they are stale. `lead` goes first, and so has the cursor until the user moves it.
    pub fn refresh(&mut self, study: &Study, lead: Option<Subject>, all: impl FnOnce() -> Vec<R>) {
        let selection = &mut self.selection;
        let network = &study.problem().network;
        if !std::mem::take(&mut selection.is_stale) {
            return;
        }
        let filter = plain(&selection.filter).to_ascii_lowercase();
        let mut rows = all();
        for word in filter.split_whitespace() {
            let in_node = network.per_node(|node| has_word(&network[node].name.text, word));
            rows.retain(|row| {
                let (name, (source, target)) = row.subject().name_and_ends(network);
                in_node[source] || in_node[target] || has_word(&name.text, word)
            });
        }
        rows = sorted(rows, study, selection.order);
        if selection.is_reversed {
            rows.reverse();
        }
        let lead = lead.and_then(|lead| rows.iter().position(|row| row.subject() == lead));
        if let Some(place) = lead {
            rows[..=place].rotate_right(1);
        }
        selection.subjects = rows.iter().map(Row::subject).collect();
        selection.has_lead = lead.is_some();
        self.rows = rows;
        if selection.chosen.is_none() && !filter.is_empty() {
            let is_named =
                |subject: &Subject| plain(&subject.name_and_ends(network).0.text).eq_ignore_ascii_case(filter.trim());
            selection.chosen = selection.subjects.iter().copied().find(is_named);
        }
        let row = selection.chosen.and_then(|chosen| selection.subjects.iter().position(|&subject| subject == chosen));
        selection.cursor.go(Motion::To(row.unwrap_or(selection.cursor.row)), self.rows.len());
    }
}

/// Sorts L2 before L10.
fn natural(name: &str) -> (&str, usize, &str) {
    let (stem, number) = name.split_at(name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len());
    (stem, number.len(), number)
}

fn by_ends<R: Row>(network: &Network) -> impl Fn(&R) -> (usize, usize) {
    let mut nodes = network.nodes().collect::<Vec<NodeId>>();
    let mut rank = network.per_node(|_| 0);
    nodes.sort_by_key(|&node| natural(&network[node].name.text));
    for (place, node) in nodes.into_iter().enumerate() {
        rank[node] = place;
    }
    move |row| {
        let (_, (source, target)) = row.subject().name_and_ends(network);
        (rank[source], rank[target])
    }
}

fn sorted<R: Row>(mut rows: Vec<R>, study: &Study, by: By) -> Vec<R> {
    let network = &study.problem().network;
    match by {
        By::File => rows.sort_by_key(Row::subject),
        By::Name => rows.sort_by_cached_key(|row| natural(&row.subject().name_and_ends(network).0.text)),
        By::Ends => rows.sort_by_cached_key(by_ends(network)),
        By::Figure(_) => {
            let columns = R::columns(study);
            // A what-if may have taken away the column that the user sorted by.
            let Some(column) = columns.sorting(by) else { return rows };
            let mut keyed: Vec<(f64, R)> = rows.into_iter().map(|row| (column.figure(&row), row)).collect();
            keyed.sort_by(|a, b| b.0.total_cmp(&a.0));
            rows = keyed.into_iter().map(|(_, row)| row).collect();
        }
    }
    rows
}
