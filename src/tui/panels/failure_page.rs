//! What happens if one link fails.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::{Line, Span};

use super::table::{Table, figure, text};
use super::{Marks, paragraph};
use crate::problem::crosses;
use crate::report::ends;
use crate::report::figures::{brief, counted, number, percent};
use crate::solver::{Hit, Impact};
use crate::tui::app::App;
use crate::tui::listing::Cursor;
use crate::tui::screen::Targets;
use crate::tui::theme::{GOOD, STRONG, WARM};

pub(in crate::tui) fn failure_page(
    app: &App,
    impact: &Impact,
    cursor: &Cursor,
    area: Rect,
    buffer: &mut Buffer,
    targets: &mut Targets,
) -> Marks {
    let (problem, network) = (app.scenario.problem(), &app.scenario.problem().network);
    let [upper, lower] = Layout::vertical([Length(5), Fill(1)]).areas(area);
    let loss = match impact.lost() {
        0.0 => Line::styled("Nothing is lost.", GOOD.patch(STRONG)),
        lost => Line::styled(
            format!("{} is lost: {} of all traffic.", number(lost), percent(100.0 * lost / problem.total_traffic())),
            WARM.patch(STRONG),
        ),
    };
    let lines = vec![
        format!("It hits {}, with traffic of {}.", counted(impact.hits.len(), "demand"), number(impact.traffic()))
            .into(),
        format!("Spare capacity can still carry {}.", number(impact.traffic() - impact.lost())).into(),
        loss,
    ];
    paragraph(
        &format!("If {} fails: {}", network[impact.link].name, ends(problem, network.ends(impact.link))),
        lines,
        upper,
        buffer,
    );
    let cells = |row: usize| {
        let (hit, demand) = (&impact.hits[row], &network[impact.hits[row].demand]);
        let lost = Span::styled(brief(hit.lost()), if hit.lost() > 0.0 { WARM } else { Default::default() });
        let cells = [
            demand.name.to_string(),
            ends(problem, (demand.source, demand.target)),
            brief(hit.traffic),
            brief(hit.carried()),
        ];
        cells.into_iter().map(Span::from).chain([lost]).collect()
    };
    let columns = [text("demand", 1), text("between", 0), figure("hit", 0), figure("rerouted", 0), figure("lost", 0)];
    let table = Table {
        title: "Demands hit, by traffic lost",
        columns: &columns,
        rows: impact.hits.len(),
        cursor,
        if_empty: "No working path crosses it.",
    };
    table.draw(cells, lower, buffer, targets);
    let cut_paths = |hit: &Hit| {
        let flows = app.scenario.history.design().flows[hit.demand].iter();
        flows.map(|flow| &flow.path).filter(|path| crosses(path, impact.link))
    };
    let (routes, route_label) = match impact.hits.get(cursor.row) {
        Some(hit) if hit.rerouted.is_empty() => (cut_paths(hit).cloned().collect(), "lost path"),
        hit => (hit.into_iter().flat_map(|hit| &hit.rerouted).map(|(_, path)| path.clone()).collect(), "new path"),
    };
    let hit = impact.hits.iter().flat_map(cut_paths).flatten().map(|hop| hop.link()).collect();
    Marks { links: vec![impact.link], link_label: "failed", routes, route_label, hit }
}
