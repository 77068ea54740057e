//! A wide table of traffic, with a pair of nodes for each column and a period for each row, or the other way round.

use std::ops::Range;

use super::cells::{is_blank, is_total, is_unknown};
use super::periods::{self, Gaps};
use super::sheet::Sheet;
use crate::formats::ReadError;
use crate::formats::builder::Assembler;
use crate::formats::series::{Series, is_summary, is_time};
use crate::formats::source::Field;
use crate::formats::text::some_of;
use crate::problem::{Demand, Name, NodeId};

/// What may stand between the two nodes that head a column.
const JOINTS: [&str; 14] = ["->", "=>", "→", ">", "_to_", " to ", "_", "-", "–", ":", "/", "|", ",", " "];

/// Each way to read the heading as two nodes.
fn pairs(heading: &str, builder: &Assembler) -> Vec<(NodeId, NodeId)> {
    let node = |name: &str| builder.find_node_quietly(name.trim_matches([' ', '(', ')', '\'']));
    let places = JOINTS.iter().flat_map(|joint| heading.match_indices(joint)).filter(|_| heading.len() < 500);
    let mut pairs: Vec<_> =
        places.filter_map(|(at, joint)| node(&heading[..at]).zip(node(&heading[at + joint.len()..]))).collect();
    pairs.sort();
    pairs.dedup();
    pairs
}

pub(super) struct WideTable<'a> {
    sheet: &'a Sheet<'a>,

    has_pairs_on_top: bool,
}

impl<'a> WideTable<'a> {
    pub fn of(sheet: &'a Sheet, builder: &Assembler) -> Option<Self> {
        let is_node = |name: &str| builder.find_node_quietly(name).is_some();
        let is_pair = |name: &str| !pairs(name, builder).is_empty();
        let top = sheet.header.texts().skip(1);
        let left = sheet.body.iter().map(|line| line.text(0));
        if !sheet.is_matrix() || top.clone().any(is_node) {
            return None;
        }
        let has_pairs_on_top = top.clone().any(is_pair);
        let has_pairs_on_left = || top.clone().any(is_time) && left.clone().any(is_pair);
        (has_pairs_on_top || has_pairs_on_left()).then_some(Self { sheet, has_pairs_on_top })
    }

    /// Both count from 1, since the names of the pairs are period 0, and those of the periods pair 0.
    fn cell(&self, period: usize, pair: usize) -> Field<'a> {
        let (row, column) = if self.has_pairs_on_top { (period, pair) } else { (pair, period) };
        let line = if row == 0 { &self.sheet.header } else { &self.sheet.body[row - 1] };
        line.field(column, self.sheet.source)
    }

    fn periods(&self) -> Range<usize> {
        1..if self.has_pairs_on_top { self.sheet.body.len() + 1 } else { self.sheet.header.cells.len() }
    }

    fn pairs(&self) -> Range<usize> {
        1..if self.has_pairs_on_top { self.sheet.header.cells.len() } else { self.sheet.body.len() + 1 }
    }

    /// A demand for each pair, with its place.
    fn demands(&self, builder: &mut Assembler) -> Result<Vec<(usize, Demand)>, ReadError> {
        let mut demands = Vec::new();
        let mut unread = Vec::new();
        for place in self.pairs() {
            let head = self.cell(0, place);
            let has_figures = || self.periods().any(|period| self.cell(period, place).text.parse::<f64>().is_ok());
            match pairs(head.text, builder)[..] {
                [(source, target)] if source == target => {
                    builder.note_local_traffic(self.sheet.source);
                }
                [ends] => demands.push((place, Demand::new(Name::default(), ends, 0.0))),
                [] if is_total(head.text) || head.text.is_empty() && !has_figures() => {}
                [] if !has_figures() || is_summary(head.text) => unread.push(head),
                [] => return Err(head.error(format!("{head} is no pair of nodes")).hint("name each pair like A>B")),
                _ => {
                    let error = head.error(format!("{head} could be several pairs of nodes"));
                    return Err(error.hint("put > between the two"));
                }
            }
        }
        if !unread.is_empty() {
            let kind = if self.has_pairs_on_top { "columns" } else { "rows" };
            builder.note(self.sheet.note(format!("{kind} not used: {}", some_of(unread, 10))));
        }
        Ok(demands)
    }

    pub fn read(&self, gaps: Gaps, builder: &mut Assembler) -> Result<(), ReadError> {
        let corner = self.cell(0, 0);
        if !pairs(corner.text, builder).is_empty() {
            let error = corner.error(format!("the first column is a pair, {corner}, and must name the periods"));
            return Err(error.hint("move the column of times to the front, or add one"));
        }
        let mut demands = self.demands(builder)?;
        let network = builder.network();
        let mut series = Series::default();
        let mut unread = Vec::new();
        for place in self.periods().filter(|&place| !is_total(self.cell(place, 0).text)) {
            let name = self.cell(place, 0);
            if !self.has_pairs_on_top && !is_time(name.text) {
                unread.push(name);
                continue;
            }
            if name.text.is_empty() {
                return Err(name.error("the row names no period").hint("its first cell must"));
            }
            let period = series.begin(name.text, name.line);
            for (pair, demand) in &mut demands {
                let cell = self.cell(place, *pair);
                if !is_blank(cell.text) && !is_unknown(cell.text) {
                    demand.value = cell.amount("demand value")?;
                    let name = || format!("{}_{}", network[demand.source].name, network[demand.target].name);
                    series.add(period, demand, String::new(), name).map_err(|why| cell.error(why))?;
                }
            }
        }
        if !unread.is_empty() {
            builder.note(self.sheet.note(format!("columns not used: {}", some_of(unread, 10))));
        }
        periods::take(series, self.sheet, gaps, builder)
    }
}
