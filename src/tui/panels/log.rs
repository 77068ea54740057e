//! The steps so far, from the first of WCS on. Its cursor is the step on screen.

use ratatui::layout::Rect;
use ratatui::text::Span;

use super::names::link_name;
use super::story::{method, origin_of};
use super::surface::Surface;
use super::table::{Table, figure, text};
use super::{metric_step, muc_step};
use crate::report::ends;
use crate::report::figures::{counted, money};
use crate::report::rollout::scale;
use crate::report::text::{objective, valued};
use crate::run::Position;
use crate::solver::{Purchase, Reason};
use crate::tui::state::{App, Study, Target};
use crate::tui::theme::{COST, PLAIN, QUIET};

pub(in crate::tui) fn log(app: &App, area: Rect, surface: &mut Surface) {
    let study = &app.study;
    let columns = [
        text("stage", 3),
        figure("step", 0),
        text("", 0),
        text("", 1),
        figure(if study.problem().buys() { "saves" } else { "gains" }, 0),
        figure(objective(study.problem()), 2),
    ];
    let table = Table::plain("Log of steps", &columns, study.log_rows(), Some(&app.tables.log));
    let target = |row| Target::Step(study.position_of_log_row(row));
    Table { target: Some(&target), ..table }.draw(|row| cells(study, study.position_of_log_row(row)), area, surface);
}

fn cells(study: &Study, position: Position) -> Vec<Span<'static>> {
    let (problem, network) = (study.problem(), &study.problem().network);
    let (stage, step, subject, what, saving, cost, has_changed) = match position {
        Position::Placed(count) => {
            let placement = &study.history.placements()[count - 1];
            let (demand, purchases) = (&network[placement.demand], &placement.purchases);
            let what = match purchases.len() {
                _ if purchases.iter().any(Purchase::is_improved) => "ImproveModule".into(),
                0 => "has room".into(),
                links => format!("buys on {}", counted(links, "link")),
            };
            (
                "WCS",
                count,
                ends(problem, (demand.source, demand.target)),
                what,
                0.0,
                placement.cost,
                !purchases.is_empty(),
            )
        }
        Position::Step(step) => {
            let moment = &study.history.all_moments()[step];
            let (subject, what) = match &moment.reason {
                Reason::Wcs { repaired } | Reason::Start { repaired } => {
                    ("the first design".into(), if *repaired { "repaired" } else { "" })
                }
                Reason::Rollout { origin, .. } => {
                    let affordable = moment.rollout.as_ref().and_then(|rollout| rollout.affordable);
                    (
                        affordable.map_or_else(
                            || origin_of(*origin),
                            |affordable| format!("demands {}", scale(affordable.scale)),
                        ),
                        "",
                    )
                }
                Reason::Metrics { origin, .. } => (metric_step::in_short(study, step), metric_step::method(*origin)),
                Reason::Periods { searched, .. } => {
                    (format!("{} searched", counted(*searched, "period")), "fitted to all")
                }
                Reason::Deep(finding) => (counted(moment.links.len(), "link"), method(*finding)),
                Reason::Muc(attempt) => (link_name(problem, attempt.link), muc_step::verdict(attempt)),
            };
            (
                moment.point.stage.title(),
                step,
                subject,
                what.to_owned(),
                moment.saving,
                moment.point.value,
                step == 0 || moment.saving > 0.0 || moment.rollout.is_some() || !moment.metrics.is_empty(),
            )
        }
    };
    let style = if has_changed { PLAIN } else { QUIET };
    let words = [stage.into(), step.to_string(), subject, what].map(|word: String| Span::styled(word, style));
    let saving = Span::styled(if saving > 0.0 { money(saving) } else { " ".into() }, COST);
    words.into_iter().chain([saving, Span::styled(valued(problem, cost), style)]).collect()
}
