//! The demand table.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Span;

use super::Marks;
use super::table::{Table, figure, text};
use crate::design::working_paths;
use crate::report::figures::brief;
use crate::report::{ends, route};
use crate::tui::app::App;
use crate::tui::page::paths_of;
use crate::tui::screen::Targets;

pub(in crate::tui) fn demands(app: &App, area: Rect, buffer: &mut Buffer, targets: &mut Targets) -> Marks {
    let (problem, flows) = (app.scenario.problem(), &app.scenario.history.design().flows);
    let columns = [
        text("demand", 3),
        text("between", 0),
        figure("traffic", 0),
        figure("paths", 1),
        figure("backups", 1),
        figure("longest", 2),
        text("main route", 4),
    ];
    let cells = |row: usize| {
        let id = app.demands.rows[row];
        let (demand, paths) = (&problem.network[id], working_paths(&flows[id]));
        let backups = paths_of(&flows[id]).len() - paths.len();
        let main = paths.iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, path)| route(problem, path));
        let cells = [
            demand.name.to_string(),
            ends(problem, (demand.source, demand.target)),
            brief(demand.traffic()),
            paths.len().to_string(),
            if problem.model.survives() { backups.to_string() } else { String::new() },
            paths.iter().map(|(_, path)| path.len()).max().unwrap_or(0).to_string(),
            main.unwrap_or_default(),
        ];
        cells.map(Span::from).into()
    };
    let title = format!("Demands, {}", app.demands.description());
    let if_empty = if app.demands.filter.is_empty() {
        "There are no demands."
    } else {
        "No demand matches. esc clears the filter."
    };
    Table { title: &title, columns: &columns, rows: app.demands.rows.len(), cursor: &app.demands.cursor, if_empty }
        .draw(cells, area, buffer, targets);
    let routes = app.demands.selected().into_iter().flat_map(|demand| &flows[demand]).map(|flow| flow.path.clone());
    Marks { routes: routes.collect(), route_label: "its paths", ..Marks::default() }
}
