//! The nodes of a map, and their names. A name lies nearer to its own node than to any other, and covers as little of
//! the links as it can.
//!
//! A node that has no such place beside it shows a number, if it must be named or the map has room to spare. The name
//! then stands after the same number in the nearest free place, or on the upper edge of the box.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use crate::problem::{Network, NodeId, NodeMap};
use crate::tui::panels::surface::fitted;
use crate::tui::theme::{PLAIN, QUIET, SELECTED, STRONG};

const LONGEST_NAME: usize = 16;
/// Any other node is this much further from a name than its own: in columns, of which a row counts for two.
const CLEARANCE: f64 = 1.5;
/// The eye ties a name to a node in its own row first, from as far as this.
const ROW_REACH: f64 = 7.0;
/// So a name in its own node's row needs less clearance from nodes in other rows.
const CLEARANCE_OFF_ROW: f64 = 0.5;
/// The furthest that a name beside its node stands from it.
const WIDEST_GAP: i32 = 4;
/// A crowded map has a name for each so many cells at most.
const CELLS_A_NAME: usize = 90;
/// With so many cells for each node, a map has room for names that stand apart.
const ROOMY: usize = 60;
/// All names together may cover one in so many of the cells that links take.
const COVERED_ONE_IN: usize = 5;
/// A cell of a marked link counts as so many of another.
const MARKED_WEIGHT: usize = 4;

pub(super) struct Labels<'a> {
    network: &'a Network,
    cells: NodeMap<Option<Position>>,
    focus: Option<NodeId>,
    area: Rect,
    /// The marked links alone.
    marked: &'a Buffer,
    buffer: &'a mut Buffer,
    /// How many more cells of links the names may cover.
    may_cover: usize,
    markers: Vec<Position>,
    /// Each with its node's cell, unless a number ties the two.
    names: Vec<(Rect, Option<Position>)>,
}

fn distance(name: Rect, cell: Position) -> f64 {
    let across = name.x.saturating_sub(cell.x).max(cell.x.saturating_sub(name.right() - 1));
    f64::hypot(across.into(), 2.0 * f64::from(name.y.abs_diff(cell.y)))
}

/// Whether nobody would take the name for that of the node at `other`.
fn is_clear(name: Rect, own: Option<Position>, other: Position) -> bool {
    let is_own_row = own.is_some_and(|own| own.y == name.y);
    let own_distance = own.map_or(2.0, |own| distance(name, own));
    let least = match (is_own_row, other.y == name.y) {
        (false, true) => ROW_REACH,
        (true, false) => own_distance + CLEARANCE_OFF_ROW,
        _ => own_distance + CLEARANCE,
    };
    Some(other) == own || distance(name, other) >= least
}

impl<'a> Labels<'a> {
    /// The links have been drawn, and `marked` has the area of the map.
    pub fn new(
        network: &'a Network,
        cells: NodeMap<Option<Position>>,
        focus: Option<NodeId>,
        marked: &'a Buffer,
        buffer: &'a mut Buffer,
    ) -> Self {
        let area = marked.area;
        let may_cover = area.positions().filter(|&cell| buffer[cell].symbol() != " ").count() / COVERED_ONE_IN;
        Self { network, cells, focus, area, marked, buffer, may_cover, markers: Vec::new(), names: Vec::new() }
    }

    /// Names all of `named`, and as many of `others` as have room, in their order.
    pub fn draw(mut self, named: &[NodeId], others: &[NodeId], is_crowded: bool) {
        let mut is_listed = self.network.per_node(|_| false);
        let [named, others] = [named, others].map(|nodes| {
            let fresh = nodes.iter().filter(|&&node| !std::mem::replace(&mut is_listed[node], true));
            fresh.filter_map(|&node| Some((node, self.cells[node]?))).collect::<Vec<_>>()
        });
        for &(_, cell) in named.iter().chain(others.iter().filter(|_| !is_crowded)) {
            self.mark(cell);
        }
        let mut numbered = Vec::new();
        for &(node, cell) in &named {
            let style = if self.focus == Some(node) { SELECTED.patch(STRONG) } else { STRONG };
            if !self.name(cell, &self.full_name(node), style) {
                numbered.push((node, cell));
            }
        }
        let mut shown = Vec::new();
        self.number(&numbered, &mut shown, true);
        let mut nameless = Vec::new();
        for (node, cell) in others {
            if is_crowded && self.names.len() * CELLS_A_NAME > self.area.area() as usize {
                break;
            }
            let is_clear = |&(name, own): &(Rect, Option<Position>)| is_clear(name, own, cell);
            let may_show = !is_crowded || self.names.iter().all(is_clear) && !self.markers.contains(&cell);
            match may_show && self.name(cell, &self.full_name(node), QUIET) {
                true if is_crowded => self.mark(cell),
                false if !is_crowded => nameless.push((node, cell)),
                _ => {}
            }
        }
        let is_roomy = self.markers.len() * ROOMY <= self.area.area() as usize;
        if is_roomy {
            self.number(&nameless, &mut shown, false);
        }
        for (node, cell) in nameless.into_iter().filter(|(_, cell)| !shown.contains(cell)) {
            self.short_names(node).iter().any(|name| self.name(cell, name, QUIET));
        }
    }

    fn mark(&mut self, cell: Position) {
        let is_focus = self.focus.is_some_and(|node| self.cells[node] == Some(cell));
        self.write(cell, "●", if is_focus { SELECTED } else { PLAIN });
        self.markers.push(cell);
    }

    fn write(&mut self, at: Position, text: &str, style: Style) {
        self.buffer.set_string(at.x, at.y, text, Style::reset().patch(style));
    }

    fn full_name(&self, node: NodeId) -> String {
        fitted(&self.network[node].name.text, LONGEST_NAME)
    }

    /// Its beginnings that no other name shares, the longest first.
    fn short_names(&self, node: NodeId) -> Vec<String> {
        let name = &self.network[node].name.text;
        let beginnings =
            name.char_indices().skip(3).take(7).map(|(end, _)| &name[..end]).filter(|part| part.len() + 1 < name.len());
        let is_own = |part: &&str| {
            self.network.nodes().all(|other| other == node || !self.network[other].name.text.starts_with(part))
        };
        let mut names: Vec<String> = beginnings.filter(is_own).map(|part| format!("{}.", part.trim_end())).collect();
        names.reverse();
        names
    }

    /// Whether a name may stand here. `own` is its node's cell.
    fn is_free(&self, place: Rect, own: Option<Position>) -> bool {
        let with_margin = |name: &Rect| Rect::new(name.x.saturating_sub(1), name.y, name.width + 2, 1);
        self.area.intersection(place) == place
            && !self.names.iter().any(|(name, _)| with_margin(name).intersects(place))
            && self.markers.iter().all(|&cell| is_clear(place, own, cell))
    }

    fn covered(&self, place: Rect) -> impl Iterator<Item = Position> {
        place.positions().filter(|&cell| self.buffer[cell].symbol() != " ")
    }

    /// How much of the links a name would hide here.
    fn cover(&self, place: Rect) -> usize {
        let weight = |cell: Position| if self.marked[cell].symbol() == " " { 1 } else { MARKED_WEIGHT };
        self.covered(place).map(weight).sum()
    }

    /// Writes the name beside, over or under the cell, if there is room.
    fn name(&mut self, cell: Position, name: &str, style: Style) -> bool {
        let x = i32::from(cell.x);
        let y = i32::from(cell.y);
        let width = name.width().max(1) as i32;
        let mut starts: Vec<i32> = (x - width..=x + 1).collect();
        starts.sort_by_key(|start| (2 * (start - x) + width - 1).abs());
        let beside = |gap: i32| [(x + gap, y), (x + 1 - gap - width, y)];
        let over_or_under = starts.into_iter().flat_map(|x| [(x, y - 1), (x, y + 1)]);
        let places = beside(2).into_iter().chain(over_or_under).chain((3..=WIDEST_GAP).flat_map(beside));
        let places =
            places.filter_map(|(x, y)| Some(Rect::new(x.try_into().ok()?, y.try_into().ok()?, width as u16, 1)));
        let free = places.filter(|&place| place.width == width as u16 && self.is_free(place, Some(cell)));
        let best = free.map(|place| (self.cover(place), place)).min_by_key(|&(cover, _)| cover);
        let Some((_, place)) = best.filter(|&(cover, _)| cover <= self.may_cover) else { return false };
        self.may_cover -= self.covered(place).count();
        self.write(place.as_position(), name, style);
        self.names.push((place, Some(cell)));
        true
    }

    /// `shown` has the cells that bear a number so far.
    fn number(&mut self, nodes: &[(NodeId, Position)], shown: &mut Vec<Position>, are_marked: bool) {
        // The upper edge is filled from its right. The ends of the first link get half of it each, title and all.
        let mut edge_end = self.area.right();
        let reach = f64::from(self.area.width / 6).max(12.0);
        for &(node, cell) in nodes {
            let number = shown.iter().position(|&other| other == cell).unwrap_or(shown.len()) + 1;
            if number > 9 {
                continue;
            }
            let name = fitted(&self.full_name(node), usize::from(self.area.width / 2).saturating_sub(4));
            let width = name.width() as u16 + 2;
            let places = self.area.positions().map(|at| Rect::new(at.x, at.y, width, 1));
            let near = places
                .filter(|&place| distance(place, cell) < reach && self.is_free(place, None) && self.cover(place) == 0);
            let place = match near.min_by(|&a, &b| distance(a, cell).total_cmp(&distance(b, cell))) {
                Some(place) => place,
                None if are_marked && edge_end >= self.area.x + width + 2 + if shown.len() < 2 { 0 } else { 10 } => {
                    edge_end -= width + 1;
                    self.write(
                        Position::new(edge_end - 1, self.area.y - 1),
                        &" ".repeat(usize::from(width) + 2),
                        PLAIN,
                    );
                    Rect::new(edge_end, self.area.y - 1, width, 1)
                }
                None => continue,
            };
            if number > shown.len() {
                shown.push(cell);
            }
            self.write(place.as_position(), &format!("{number}={name}"), if are_marked { STRONG } else { QUIET });
            self.write(cell, &number.to_string(), SELECTED);
            self.names.push((place, None));
        }
    }
}
