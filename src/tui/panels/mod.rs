//! The panels, one a file. They read the state and draw; none changes anything.

mod changes;
mod curve;
mod demand_page;
mod demands;
mod dialog;
mod explanation;
mod failure_page;
mod failures;
mod footer;
mod header;
mod help;
mod link_page;
mod links;
mod log;
mod map;
mod metric_step;
mod pen;
mod statistics;
mod step_lines;
mod story;
mod surface;
mod table;
mod years;

pub(super) use changes::changes;
pub(super) use curve::curve;
pub(super) use demand_page::demand_page;
pub(super) use demands::demands;
pub(super) use dialog::dialog;
pub(super) use explanation::explanation;
pub(super) use failure_page::failure_page;
pub(super) use failures::failures;
pub(super) use footer::footer;
#[cfg(test)]
pub(super) use footer::hints;
pub(super) use header::header;
pub(super) use link_page::link_page;
pub(super) use links::links;
pub(super) use log::log;
pub(super) use map::{Marks, map, map_view};
pub(super) use statistics::statistics;
pub(super) use story::story;
pub(super) use surface::Surface;
pub(super) use years::years;
