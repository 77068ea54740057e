//! One demand: its working paths and its backups.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::map::{self, Marks};
use super::surface::Surface;
use super::table::Table;
use crate::problem::{DemandId, Path, Problem, crosses};
use crate::report::document::Columns;
use crate::report::document::Value::{Amount, Percent};
use crate::report::figures::{brief, number};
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
    let network = &problem.network;
    let demand = &network[id];
    let flows = app.study.routes().flows(id);
    let count = app.study.routes().path_count(id);
    let paths = paths_of(&flows);
    let [upper, middle, lower] = Layout::vertical([Length(3), Fill(1), Length(6)]).areas(area);
    let unit = if demand.unit == 1.0 { String::new() } else { format!(", in units of {}", number(demand.unit)) };
    let limits = problem.limits(id);
    let hops = if limits.hops < usize::MAX { format!(", at most {} links", limits.hops) } else { String::new() };
    let limit = if limits.delay.is_finite() { format!("{hops}, at most {} ms", number(limits.delay)) } else { hops };
    let about =
        format!("{}: traffic {}{unit}{limit}", ends(problem, (demand.source, demand.target)), number(demand.traffic()));
    surface.paragraph(&format!("Demand {}", demand.name), vec![about.into()], upper);
    let title = if count > paths.len() as f64 {
        format!("{} paths, which load the links as these do", brief(count))
    } else {
        "Paths".into()
    };
    let table = Table::plain(&title, columns(problem, id), paths.len(), Some(cursor));
    Table { if_empty: "It has no path.", ..table }.draw(|row| paths[row], middle, surface);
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

fn columns<'a>(problem: &'a Problem, demand: DemandId) -> Columns<'a, (Role, f64, &'a Path)> {
    let purpose = |role: Role| match role {
        Role::Working => "working".into(),
        Role::Backup(None) => "backup".into(),
        Role::Backup(Some(failed)) => format!("backup for {}", problem.network.what_fails(failed)),
    };
    let mut table = Columns::<(Role, f64, &Path)>::new();
    table.add("path", move |&(role, ..)| purpose(role)).rank(0);
    table.add("flow", |&(_, amount, _)| Amount(amount)).rank(0);
    table.add("share", move |&(_, amount, _)| Percent(100.0 * amount / problem.traffic(demand))).rank(2);
    table.add("links", |(.., path)| path.len()).rank(1);
    table.add("ms", |(.., path)| Some(problem.delay(path)).filter(|delay| delay.is_finite()).map(Amount)).rank(0);
    table.add("route", |(.., path)| route(problem, path)).rank(0);
    table
}
