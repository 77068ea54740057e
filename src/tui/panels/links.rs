//! The link table. The promising link leads it, with a row for how it was if the step changed it.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::surface::Surface;
use super::table::{Cell, Table};
use crate::design::CostParts;
use crate::report::links::{LinkRow, UsageBand};
use crate::tui::state::{App, Listing, Study};
use crate::tui::theme::{self, BROKEN, NOTICE, PLAIN, QUIET, STEP};

pub(in crate::tui) fn links(app: &App, area: Rect, surface: &mut Surface) {
    link_table(&app.study, "Links", &app.tables.links, area, surface);
}

pub(super) fn link_table(study: &Study, title: &str, listing: &Listing<LinkRow>, area: Rect, surface: &mut Surface) {
    let lead = listing.rows.first().filter(|_| listing.selection.has_lead).map(|row| row.link);
    let style = |row: &LinkRow, column: &str| match column {
        "link" | "between" if Some(row.link) == lead => STEP,
        "decision" => NOTICE,
        "bar" => theme::usage(UsageBand::of(&row.used)),
        _ if !row.used.is_in_service() => QUIET,
        "link" | "between" => PLAIN,
        // Only routers overload a link. Within WCS, a link that lacks room just waits for the repair.
        _ if row.used.is_overloaded() && row.metrics.is_some() => BROKEN,
        _ => PLAIN,
    };
    let mut table = Table { style: &style, ..Table::of(title, study, listing, "There are no links.") };
    if let Some(before) = lead.and_then(|_| before_the_step(study)) {
        let mut cells = table.cells(&before, area);
        for (cell, column) in cells.iter_mut().zip(table.columns.shown()) {
            match column.id {
                "link" => cell.span = Span::styled("was", QUIET),
                // The step does not tell how the load was shared between working and spare.
                "between" | "decision" | "spare" => *cell = Cell::default(),
                "bar" => {}
                _ => cell.span.style = QUIET,
            }
        }
        table.under_first = Some(cells);
    }
    table.draw(|place| &listing.rows[place], area, surface);
}

/// The promising link as it was, if the step on screen changed it.
fn before_the_step(study: &Study) -> Option<LinkRow> {
    let problem = study.problem();
    let attempt = study.attempt()?;
    let link = attempt.link;
    let modules = study.moment()?.links.iter().find(|changed| changed.link == link)?.before.clone();
    let mut used = study.uses()[link];
    used.capacity = problem.network[link].preinstalled + modules.capacity();
    used.load = attempt.capacity - attempt.unused;
    let unused = used.capacity - used.load;
    used.unused = if unused > problem.tolerance.max(used.capacity * 1e-12) { unused } else { 0.0 };
    // A level's cost holds what is pre-installed, and the setup.
    used.cost = CostParts {
        modules: problem.level_of(link, &modules).cost,
        routing: problem.network[link].routing_cost * used.load,
        ..CostParts::default()
    };
    Some(LinkRow { link, modules, metrics: None, used })
}
