//! What happens in one failure.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::map::{Marks, Role};
use super::names::with_place;
use super::surface::{Lines, Surface, height_for};
use super::table::Table;
use crate::evaluation::{Accuracy, Hit, Loss};
use crate::problem::Problem;
use crate::report::failures::{overloads_in_words, qualified};
use crate::report::figures::{counted, number, percent, share};
use crate::report::periods::during;
use crate::report::whereabouts;
use crate::tui::state::{App, FailurePage};
use crate::tui::theme::{BROKEN, PLAIN, STRONG};

fn effects(problem: &Problem, loss: &Loss) -> Lines {
    let network = &problem.network;
    let alarm = |words: String| Line::styled(words, STRONG.patch(BROKEN));
    let hit = counted(loss.demands, "demand");
    let at_least = if loss.accuracy == Accuracy::AtMost { "at least " } else { "" };
    let carried = format!("{at_least}{}", number(loss.carried()));
    let mut lines = vec![
        format!("It hits {hit}, with traffic of {}{}.", number(loss.traffic), during(network, loss.period)).into(),
        match loss.congestion {
            Some(_) => format!("The routers find other paths for {carried}.").into(),
            None => format!("Spare capacity can still carry {carried}.").into(),
        },
    ];
    if loss.lost > 0.0 {
        let lost = qualified(loss, number(loss.lost));
        lines.push(alarm(format!("It loses {lost}: {} of all traffic.", share(loss.lost, loss.all_traffic))));
    } else if loss.overloads().is_empty() {
        lines.push(Line::styled(qualified(loss, "Nothing is lost".into()) + ".", STRONG));
    }
    let Some(congestion) = &loss.congestion else { return lines };
    let when = during(network, congestion.peak_period);
    if !congestion.overloads.is_empty() {
        lines.push(alarm(format!("It overloads {}{when}.", overloads_in_words(problem, &congestion.overloads))));
        let when = during(network, congestion.over_capacity_period);
        lines.push(alarm(format!("{} is over capacity{when}, and is dropped.", number(congestion.over_capacity))));
    } else if let Some(link) = congestion.fullest {
        let peak = percent(congestion.peak);
        lines.push(format!("The fullest link is then {}, at {peak}{when}.", network[link].name).into());
    }
    lines
}

pub(in crate::tui) fn failure_page(app: &App, page: &FailurePage, area: Rect, surface: &mut Surface) -> Marks {
    let problem = app.study.problem();
    let network = &problem.network;
    let hits = &page.hits;
    let title =
        with_place(format!("If {} fails", network.what_fails(page.failed)), ": ", whereabouts(problem, page.failed));
    let marks = Marks::alone().with_failure(Role::Failed, "failed", network, Some(page.failed));
    let Some(impact) = page.impact.value().filter(|_| page.impact.is_of(app.study.version())) else {
        surface.paragraph(&title, vec!["Rerouting its traffic…".into()], area);
        return marks;
    };
    let marks = marks.with(Role::Step, "overloaded", impact.loss.overloads().iter().map(|&(link, _)| link));
    let mut lines = effects(problem, &impact.loss);
    if impact.excused > 0.0 {
        lines.push(format!("Its own traffic of {} is gone with it, and not counted.", number(impact.excused)).into());
    }
    let [upper, lower] = Layout::vertical([Length(height_for(&lines, area.width)), Fill(1)]).areas(area);
    surface.paragraph(&title, lines, upper);
    let style = |hit: &Hit, column: &str| if column == "lost" && hit.lost() > 0.0 { BROKEN } else { PLAIN };
    let table = Table { style: &style, ..Table::of("Demands hit", &app.study, hits, "No working path crosses it.") };
    table.draw(|row| &hits.rows[row], lower, surface);
    match hits.selected() {
        Some(hit) if hit.rerouted.is_empty() => {
            let flows = app.study.routes().flows(hit.demand);
            let paths = flows.iter().map(|flow| &flow.path);
            let cut = paths.filter(|path| network.hits(page.failed, path));
            marks.with(Role::Lost, "lost path", cut.flatten().map(|hop| hop.link()))
        }
        hit => marks.with_routes("new path", hit.into_iter().flat_map(|hit| &hit.rerouted).map(|(_, path)| path)),
    }
}
