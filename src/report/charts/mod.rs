//! Pictures as SVG, and the axes that the screen's curve shares with them.

pub(crate) mod axis;
mod canvas;
mod convergence;
mod map;
mod timeline;
mod traffic;

pub(super) use canvas::{Canvas, Stroke, WIDTH};
pub(super) use convergence::convergence;
pub(super) use map::{map, marks_orders, order_map, usage_map};
#[cfg(feature = "cli")]
pub(crate) use timeline::Segment;
pub(crate) use timeline::{Timeline, staircase};
pub(super) use traffic::traffic;
