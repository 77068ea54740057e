//! What a click would hit in the frame that was last drawn.

use ratatui::layout::{Position as Cell, Rect};

use super::viewport::Projection;
use crate::problem::NodeId;
use crate::report::charts::Timeline;
use crate::report::document::By;
use crate::run::Position;
use crate::tui::action::View;

#[derive(Clone, Copy, Debug)]
pub(in crate::tui) enum Target {
    Tab(View),
    /// Of the table that has the cursor.
    Row {
        row: usize,
        is_selected: bool,
    },
    Heading(By),
    Step(Position),
    Year(usize),
    /// With no timeline, the curve is of WCS.
    Curve(Option<Timeline>),
    Map(Projection),
}

#[derive(Default)]
pub(in crate::tui) struct Targets(Vec<(Rect, Target)>);

impl Targets {
    pub fn add(&mut self, area: Rect, target: Target) {
        self.0.push((area, target));
    }

    pub fn at(&self, cell: Cell) -> Option<(Rect, Target)> {
        self.0.iter().copied().rfind(|(area, _)| area.contains(cell))
    }
}

/// A mouse button that is held down.
pub(in crate::tui) struct Grip {
    pub area: Rect,
    pub target: Target,
    pub from: Cell,
    /// Letting go without a move inspects what is selected.
    pub inspects: bool,
    /// Or it opens the page of this node.
    pub node: Option<NodeId>,
}
