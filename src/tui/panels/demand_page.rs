//! One demand: its working paths and its backups.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::map::{self, Marks};
use super::surface::Surface;
use super::table::{Table, figure, text};
use crate::problem::{DemandId, crosses};
use crate::report::figures::{brief, number, whole_percent};
use crate::report::{ends, route};
use crate::tui::state::{App, Cursor, Role, paths_of};
use crate::tui::theme::QUIET;

pub(in crate::tui) fn demand_page(
    app: &App,
    id: DemandId,
    cursor: &Cursor,
    area: Rect,
    surface: &mut Surface,
) -> Marks {
    let problem = app.study.problem();
    let (network, demand) = (&problem.network, &problem.network[id]);
    let (flows, count) = (app.study.routes().flows(id), app.study.routes().path_count(id));
    let paths = paths_of(&flows);
    let [upper, middle, lower] = Layout::vertical([Length(3), Fill(1), Length(6)]).areas(area);
    let unit = if demand.unit == 1.0 { String::new() } else { format!(", in units of {}", number(demand.unit)) };
    let limits = problem.limits(id);
    let hops = if limits.hops < usize::MAX { format!(", at most {} links", limits.hops) } else { String::new() };
    let limit = if limits.delay.is_finite() { format!("{hops}, at most {} ms", number(limits.delay)) } else { hops };
    let about =
        format!("{}: traffic {}{unit}{limit}", ends(problem, (demand.source, demand.target)), number(demand.traffic()));
    surface.paragraph(&format!("Demand {}", demand.name), vec![about.into()], upper);
    let cells = |row: usize| {
        let (role, amount, path) = paths[row];
        let role = match role {
            Role::Working => "working".into(),
            Role::Backup(None) => "backup".into(),
            Role::Backup(Some(failed)) => format!("backup for {}", network.what_fails(failed)),
        };
        let delay = Some(problem.delay(path)).filter(|delay| delay.is_finite()).map(brief).unwrap_or_default();
        [
            role,
            brief(amount),
            whole_percent(amount / demand.traffic()),
            path.len().to_string(),
            delay,
            route(problem, path),
        ]
        .map(Span::from)
        .into()
    };
    let columns =
        [text("path", 0), figure("flow", 0), figure("share", 2), figure("links", 1), figure("ms", 0), text("route", 0)];
    let title = match count > paths.len() as f64 {
        true => format!("{} paths, which load the links as these do", brief(count)),
        false => "Paths".into(),
    };
    Table { if_empty: "It has no path.", ..Table::plain(&title, &columns, paths.len(), Some(cursor)) }
        .draw(cells, middle, surface);
    let Some(&(role, _, path)) = paths.get(cursor.row) else { return Marks::default() };
    let links: Vec<_> = path.iter().map(|hop| network[hop.link()].name.to_string()).collect();
    surface.paragraph(
        "Selected path",
        vec![route(problem, path).into(), Line::styled(format!("over {}", links.join(", ")), QUIET)],
        lower,
    );
    let failed = if let Role::Backup(failed) = role { failed } else { None };
    let marks = Marks::default().naming([demand.source, demand.target]);
    let others =
        paths.iter().filter(|(role, ..)| *role == Role::Working).flat_map(|(.., path)| *path).map(|hop| hop.link());
    let marks = marks.with_failure(map::Role::Failed, "failed", network, failed).with_routes("selected path", [path]);
    marks.with(
        map::Role::Changed,
        "its other paths",
        others.filter(|&link| role == Role::Working && !crosses(path, link)),
    )
}
