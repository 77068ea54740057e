//! One demand: its working paths and its backups.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::table::{Table, figure, text};
use super::{Marks, paragraph};
use crate::problem::DemandId;
use crate::report::figures::{brief, number};
use crate::report::{ends, route};
use crate::tui::app::App;
use crate::tui::listing::Cursor;
use crate::tui::page::{Role, paths_of};
use crate::tui::screen::Targets;
use crate::tui::theme::QUIET;

pub(in crate::tui) fn demand_page(
    app: &App,
    id: DemandId,
    cursor: &Cursor,
    area: Rect,
    buffer: &mut Buffer,
    targets: &mut Targets,
) -> Marks {
    let problem = app.scenario.problem();
    let (network, demand) = (&problem.network, &problem.network[id]);
    let paths = paths_of(&app.scenario.history.design().flows[id]);
    let [upper, middle, lower] = Layout::vertical([Length(3), Fill(1), Length(6)]).areas(area);
    let unit = if demand.unit == 1.0 { String::new() } else { format!(", in units of {}", number(demand.unit)) };
    let limit = demand
        .max_hops
        .filter(|_| problem.model.hop_limits)
        .map(|hops| format!(", at most {hops} links"))
        .unwrap_or_default();
    let about =
        format!("{}: traffic {}{unit}{limit}", ends(problem, (demand.source, demand.target)), number(demand.traffic()));
    paragraph(&format!("Demand {}", demand.name), vec![about.into()], upper, buffer);
    let cells = |row: usize| {
        let (role, amount, path) = paths[row];
        let role = match role {
            Role::Working => "working".into(),
            Role::Backup(None) => "backup".into(),
            Role::Backup(Some(failed)) => format!("backup for {}", network[failed].name),
        };
        [role, brief(amount), path.len().to_string(), route(problem, path)].map(Span::from).into()
    };
    let columns = [text("path", 0), figure("flow", 0), figure("links", 0), text("route", 0)];
    Table { title: "Paths", columns: &columns, rows: paths.len(), cursor, if_empty: "It has no traffic." }
        .draw(cells, middle, buffer, targets);
    let Some(&(role, _, path)) = paths.get(cursor.row) else { return Marks::default() };
    let links: Vec<_> = path.iter().map(|hop| network[hop.link()].name.to_string()).collect();
    paragraph(
        "Selected path",
        vec![route(problem, path).into(), Line::styled(format!("over {}", links.join(", ")), QUIET)],
        lower,
        buffer,
    );
    let failed = if let Role::Backup(failed) = role { failed } else { None };
    Marks {
        links: failed.into_iter().collect(),
        link_label: "failed",
        routes: vec![path.clone()],
        route_label: "selected path",
        ..Marks::default()
    }
}
