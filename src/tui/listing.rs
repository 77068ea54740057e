//! The order, filter and selection of a table.

use std::cell::Cell;
use std::cmp::Ordering;

use super::action::Motion;
use super::scenario::Scenario;
use crate::design::working_paths;
use crate::problem::{DemandId, Id, LinkId, Name, NodeId};

/// A place in a list.
#[derive(Default)]
pub(super) struct Cursor {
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
}

/// A way to sort: its name, and the figure that it puts largest first.
pub(super) type Order<I> = (&'static str, fn(&Scenario, I) -> f64);

pub(super) trait Listed: Id + PartialEq {
    const ORDERS: &'static [Order<Self>];
    fn count(scenario: &Scenario) -> usize;
    fn name_and_ends(self, scenario: &Scenario) -> (&Name, (NodeId, NodeId));
}

impl Listed for LinkId {
    const ORDERS: &'static [Order<Self>] = &[
        (
            "unused capacity",
            |scenario, link| if scenario.uses[link].is_installed() { scenario.uses[link].unused() } else { -1.0 },
        ),
        ("usage", |scenario, link| scenario.uses[link].usage()),
        ("cost", |scenario, link| scenario.uses[link].cost.total()),
        ("load", |scenario, link| scenario.uses[link].load),
        ("capacity", |scenario, link| scenario.uses[link].capacity),
        ("file order", |_, _| 0.0),
    ];

    fn count(scenario: &Scenario) -> usize {
        scenario.uses.len()
    }

    fn name_and_ends(self, scenario: &Scenario) -> (&Name, (NodeId, NodeId)) {
        (&scenario.problem().network[self].name, scenario.problem().network.ends(self))
    }
}

impl Listed for DemandId {
    const ORDERS: &'static [Order<Self>] = &[
        ("traffic", |scenario, demand| scenario.problem().traffic(demand)),
        ("number of paths", |scenario, demand| working_paths(&scenario.history.design().flows[demand]).len() as f64),
        ("longest path", |scenario, demand| {
            scenario.history.design().flows[demand].iter().map(|flow| flow.path.len()).max().unwrap_or(0) as f64
        }),
        ("file order", |_, _| 0.0),
    ];

    fn count(scenario: &Scenario) -> usize {
        scenario.problem().network.demands.len()
    }

    fn name_and_ends(self, scenario: &Scenario) -> (&Name, (NodeId, NodeId)) {
        let demand = &scenario.problem().network[self];
        (&demand.name, (demand.source, demand.target))
    }
}

pub(super) struct Listing<I> {
    pub rows: Vec<I>,
    pub cursor: Cursor,
    pub filter: String,
    order: usize,
    is_reversed: bool,
    /// The item that the user has moved to. The cursor stays on it as the rows change places.
    chosen: Option<I>,
    is_stale: bool,
}

impl<I: Listed> Listing<I> {
    pub fn new() -> Self {
        Self {
            rows: Vec::new(),
            cursor: Cursor::default(),
            filter: String::new(),
            order: 0,
            is_reversed: false,
            chosen: None,
            is_stale: true,
        }
    }

    pub fn selected(&self) -> Option<I> {
        self.rows.get(self.cursor.row).copied()
    }

    pub fn is_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    pub fn go(&mut self, motion: Motion) {
        self.cursor.go(motion, self.rows.len());
        self.chosen = self.selected();
    }

    pub fn choose(&mut self, item: Option<I>) {
        (self.chosen, self.is_stale) = (item, true);
    }

    /// Goes on to the next order, or turns this one round, and returns to the top.
    pub fn sort(&mut self, reverse: bool) {
        self.order = (self.order + usize::from(!reverse)) % I::ORDERS.len();
        (self.is_reversed, self.cursor.row) = (reverse && !self.is_reversed, 0);
        self.choose(None);
    }

    pub fn set_filter(&mut self, filter: &str) {
        (self.filter, self.cursor.row) = (filter.to_owned(), 0);
        self.choose(None);
    }

    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    pub fn description(&self) -> String {
        let filter = if self.filter.is_empty() {
            String::new()
        } else {
            format!(", {} with \"{}\"", self.rows.len(), self.filter)
        };
        format!("by {}{}{filter}", I::ORDERS[self.order].0, if self.is_reversed { ", reversed" } else { "" })
    }

    pub fn refresh(&mut self, scenario: &Scenario) {
        if !std::mem::take(&mut self.is_stale) {
            return;
        }
        let plain = |text: &str| {
            if text.is_ascii() { text.to_ascii_lowercase() } else { deunicode::deunicode(text).to_ascii_lowercase() }
        };
        let (network, words) = (&scenario.problem().network, plain(&self.filter));
        let matches = |item: &I| {
            let (name, (source, target)) = item.name_and_ends(scenario);
            words.split_whitespace().all(|word| {
                [name, &network[source].name, &network[target].name].iter().any(|name| plain(&name.text).contains(word))
            })
        };
        let mut keyed: Vec<(f64, I)> = (0..I::count(scenario))
            .map(I::at)
            .filter(matches)
            .map(|item| (I::ORDERS[self.order].1(scenario, item), item))
            .collect();
        keyed.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(Ordering::Equal));
        self.rows = keyed.into_iter().map(|(_, item)| item).collect();
        if self.is_reversed {
            self.rows.reverse();
        }
        let is_named = |&item: &I| !words.is_empty() && plain(&item.name_and_ends(scenario).0.text) == words.trim();
        self.chosen = self.chosen.or_else(|| self.rows.iter().copied().find(is_named));
        let row = self.rows.iter().position(|&item| Some(item) == self.chosen).unwrap_or(self.cursor.row);
        self.cursor.go(Motion::To(row), self.rows.len());
    }
}
