//! What each syntax of graphs is parsed into.

use std::collections::{HashMap, HashSet};

use crate::formats::grid::GridCell;
use crate::formats::tables::Line;

/// No more are looked at, since each is a column for all items.
const MAX_KEYS: usize = 200;

/// The value of an attribute that has attributes of its own.
pub(super) const NESTED: &str = "{…}";
pub(super) const FIRST_GRAPH: &str = "it holds several graphs, and only the first graph is read";

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Item<1>>,
    pub edges: Vec<Item<2>>,
    pub demands: Vec<Item<2>>,
    /// Its own attributes, and the sections of its file that are none of the above.
    pub about: Attributes,
    pub is_directed: bool,
    pub notes: Vec<String>,
}

/// A node with its id, or an edge or a demand with the ids of its ends.
pub(super) struct Item<const IDS: usize> {
    pub line: usize,
    pub ids: [String; IDS],
    pub attributes: Attributes,
    /// Where an editor has drawn a node.
    pub drawn_at: Option<[String; 2]>,
}

/// Keys with their values. Of a key that repeats, the first counts.
#[derive(Default)]
pub(super) struct Attributes(pub Vec<(String, String)>);

impl<const IDS: usize> Item<IDS> {
    pub fn new(line: usize, ids: [String; IDS], attributes: Attributes) -> Self {
        Self { line, ids, attributes, drawn_at: None }
    }
}

impl Attributes {
    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(other, _)| other == key).map(|(_, text)| text.as_str())
    }

    /// Makes `x` and `y` of a list of two numbers under `pos`, or of a longitude and a latitude under `coordinates`.
    pub fn split_position(&mut self) {
        for (key, axes) in [("pos", ["x", "y"]), ("position", ["x", "y"]), ("coordinates", ["longitude", "latitude"])] {
            let parts = self.get(key).unwrap_or_default().trim_matches(['(', ')', '[', ']']).split([';', ',']);
            let numbers: Vec<String> = parts.map(|part| part.trim().to_owned()).collect();
            if numbers.len() > 1 && numbers.iter().all(|number| number.parse::<f64>().is_ok()) {
                self.take(key);
                self.0.extend(axes.map(String::from).into_iter().zip(numbers));
            }
        }
    }

    pub fn take(&mut self, key: &str) -> Option<String> {
        self.0.extract_if(.., |(other, _)| other == key).map(|(_, text)| text).reduce(|first, _| first)
    }
}

/// In the order in which they first stand.
pub(super) fn keys<const N: usize>(items: &[Item<N>]) -> Vec<&str> {
    let all = items.iter().flat_map(|item| &item.attributes.0);
    let mut seen = HashSet::new();
    all.map(|(key, _)| key.as_str()).filter(|&key| seen.insert(key)).take(MAX_KEYS).collect()
}

/// A header, and a row for each item: its `first_cells`, and then its attributes.
pub(super) fn table<const N: usize>(
    first_headings: &[&str],
    first_cells: Vec<Vec<String>>,
    items: Vec<Item<N>>,
) -> (Line<'static>, Vec<Line<'static>>) {
    let header: Vec<String> = first_headings.iter().copied().chain(keys(&items)).map(Into::into).collect();
    let places: HashMap<&String, usize> = header.iter().zip(0..).skip(first_headings.len()).collect();
    let row = |(item, first_cells): (Item<N>, Vec<String>)| {
        let mut cells: Vec<GridCell> = first_cells.into_iter().map(GridCell::of_text).collect();
        for (key, text) in item.attributes.0.into_iter().rev() {
            if let Some(&place) = places.get(&key) {
                cells.resize(cells.len().max(place + 1), GridCell::Empty);
                cells[place] = GridCell::of_text(text.trim().to_owned());
            }
        }
        Line::new(item.line, cells)
    };
    let body = items.into_iter().zip(first_cells).map(row).collect();
    (Line::of_texts(0, header), body)
}
