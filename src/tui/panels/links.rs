//! The link table.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::table::{Table, figure, text};
use crate::problem::Restriction;
use crate::report::figures::{brief, modules};
use crate::report::{UsageBand, ends};
use crate::tui::app::App;
use crate::tui::screen::Targets;
use crate::tui::theme::{self, FOCUS, QUIET, WARM};

pub(in crate::tui) fn links(app: &App, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let (scenario, problem) = (&app.scenario, app.scenario.problem());
    let columns = [
        text("link", 0),
        text("between", 2),
        text("", 1),
        text("modules", 4),
        figure("load", 1),
        figure("spare", 7),
        figure("capacity", 5),
        figure("unused", 0),
        text("usage", 3),
        figure("", 0),
        figure("cost", 6),
    ];
    let cells = |row: usize| {
        let link = app.links.rows[row];
        let (used, bought) = (&scenario.uses[link], &scenario.history.design().modules[link]);
        let ruling = match problem.restrictions[link] {
            Restriction::Free => "",
            Restriction::Forbidden => "forbidden",
            Restriction::Frozen(_) => "frozen",
        };
        let held = match (problem.network[link].preinstalled > 0.0, bought.is_empty()) {
            (true, true) => "pre".into(),
            (true, false) => format!("pre + {}", modules(bought)),
            (false, _) => modules(bought),
        };
        let style = if used.is_installed() { Default::default() } else { QUIET };
        let (name_style, usage) =
            (if app.promising_link() == Some(link) { FOCUS } else { style }, theme::usage(UsageBand::of(used)));
        vec![
            Span::styled(&problem.network[link].name.text, name_style),
            Span::styled(ends(problem, problem.network.ends(link)), name_style),
            Span::styled(ruling, WARM),
            Span::styled(held, style),
            Span::styled(brief(used.load), style),
            Span::styled(if problem.model.survives() { brief(used.spare()) } else { String::new() }, style),
            Span::styled(brief(used.capacity), style),
            Span::styled(brief(used.unused()), style),
            Span::styled(theme::bar(used.usage(), if area.width < 90 { 5 } else { 10 }), usage),
            Span::styled(format!("{:3.0}%", 100.0 * used.usage()), style),
            Span::styled(brief(used.cost.total()), style),
        ]
    };
    let title = format!("Links, {}", app.links.description());
    let if_empty = "No link matches. esc clears the filter.";
    Table { title: &title, columns: &columns, rows: app.links.rows.len(), cursor: &app.links.cursor, if_empty }
        .draw(cells, area, buffer, targets);
}
