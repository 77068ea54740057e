//! Every failure, ranked by the traffic that it loses.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::text::Line;

use super::map::{Marks, Role};
use super::surface::{Lines, Surface, height_for};
use super::table::Table;
use crate::evaluation::{Accuracy, Loss};
use crate::problem::{Objective, Scenario};
use crate::report::failures::{qualified, unrouted, worst_overload};
use crate::report::figures::{counted, percent, share};
use crate::tui::state::{App, Study};
use crate::tui::theme::{BROKEN, PLAIN, QUIET, STRONG};

pub(in crate::tui) fn failures(app: &App, area: Rect, surface: &mut Surface) -> Marks {
    let problem = app.study.problem();
    let network = &problem.network;
    let losses = &app.tables.losses;
    let summary = summary(&app.study);
    let [upper, lower] = Layout::vertical([Length(height_for(&summary, area.width)), Fill(1)]).areas(area);
    let all = app.study.ranks_all;
    let has_groups = matches!(problem.scenarios.all.last(), Some(Scenario::Group(_)));
    let others = match (all || problem.scenarios.has_nodes, has_groups || all && network.risk_groups.len() > 0) {
        (true, true) => ", node or risk group",
        (true, false) => " or node",
        (false, true) => " or risk group",
        (false, false) => "",
    };
    surface.paragraph(&format!("If one link{others} fails"), summary, upper);
    let style = |loss: &Loss, column: &str| match column {
        "lost" if loss.lost > 0.0 => BROKEN,
        "peak_usage_percent" | "over_capacity" | "overloads" if !loss.overloads().is_empty() => BROKEN,
        _ => PLAIN,
    };
    Table { style: &style, ..Table::of("Failures", &app.study, losses, "") }.draw(
        |row| &losses.rows[row],
        lower,
        surface,
    );
    Marks::default().with_failure(Role::Selected, "selected", network, app.selected_failure())
}

fn summary(study: &Study) -> Lines {
    let losses = match study.ranking.value() {
        _ if !study.has_design() => return vec!["There is no whole design to put to the test.".into()],
        None => return vec!["Rerouting the traffic of each failure…".into()],
        Some(losses) => losses,
    };
    let failures = counted(losses.len(), "failure");
    let losing = losses.iter().filter(|loss| loss.lost > 0.0).count();
    let overloading = losses.iter().filter(|loss| !loss.overloads().is_empty()).count();
    let with = |accuracy| losses.iter().filter(|loss| loss.accuracy == accuracy).count();
    let finding = if let Some(worst) = worst_overload(losses) {
        let cut_off = if losing > 0 { format!("; {losing} leave traffic with no path") } else { String::new() };
        let words = format!("{overloading} of {failures} overload links, up to {}{cut_off}.", percent(worst.peak()));
        Line::styled(words, STRONG.patch(BROKEN))
    } else if losing > 0 {
        let worst = qualified(&losses[0], share(losses[0].lost, losses[0].all_traffic));
        Line::styled(format!("{losing} of {failures} lose traffic, the worst {worst} of it."), STRONG.patch(BROKEN))
    } else if study.evaluation.unrouted().is_some() {
        Line::from(format!("None of its {failures} loses more."))
    } else {
        Line::styled(format!("The design survives each of its {failures}."), STRONG)
    };
    let estimates = with(Accuracy::AtMost);
    let remark = match losing {
        _ if !study.ranking.is_of(study.version()) => "That is of an earlier step; working on this one…".into(),
        _ if with(Accuracy::SomePeriods) > 0 => {
            "There was no time for every period, so ~ marks losses that may be more.".into()
        }
        _ if estimates > 0 && study.ranking.is_running() => {
            format!("{estimates} of these losses may yet turn out less…")
        }
        _ if overloading > 0 && study.problem().objective() == Objective::Peak => {
            "r makes the worst failure count in the peak.".into()
        }
        _ if overloading > 0 => "r redesigns the network to survive the selected kind.".into(),
        1.. if study.problem().rules.where_possible && !study.ranks_all => {
            "It is protected where possible: what is lost has no other path.".into()
        }
        0 if !study.ranks_all => "a adds the other kinds of failure.".into(),
        0 => "M changes the model, to see what another protection costs.".into(),
        _ => "r redesigns the network to survive the selected kind.".into(),
    };
    let today = unrouted(&study.evaluation).map(|words| Line::styled(words + ".", STRONG.patch(BROKEN)));
    today.into_iter().chain([finding, Line::styled(remark, QUIET)]).collect()
}
