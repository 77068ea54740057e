//! The steps so far, from the first of WCS on. Its cursor is the step on screen.

use ratatui::layout::Rect;

use super::names::link_name;
use super::story::{method, origin_of};
use super::surface::Surface;
use super::table::Table;
use super::{metric_step, muc_step};
use crate::problem::Objective;
use crate::report::document::{Columns, Value};
use crate::report::ends;
use crate::report::figures::counted;
use crate::report::rollout::scale;
use crate::run::Position;
use crate::solver::{Purchase, Reason};
use crate::tui::state::{App, Study, Target};
use crate::tui::theme::{COST, PLAIN, QUIET};

struct Entry {
    stage: &'static str,
    step: usize,
    subject: String,
    what: String,
    saving: f64,
    /// The cost or the peak after it.
    value: f64,
    has_changed: bool,
}

pub(in crate::tui) fn log(app: &App, area: Rect, surface: &mut Surface) {
    let study = &app.study;
    let objective = study.problem().objective();
    // The space keeps the column in its place while no step in sight saves.
    let saving =
        |entry: &Entry| if entry.saving > 0.0 { Value::Money(entry.saving) } else { Value::Figure(" ".into()) };
    let mut columns = Columns::<Entry>::new();
    columns.add("stage", |entry| entry.stage).rank(3);
    columns.add("step", |entry| entry.step).rank(0);
    columns.add("", |entry| entry.subject.clone()).rank(0);
    columns.add("", |entry| entry.what.clone()).rank(1);
    columns.add("saving", saving).titled(if objective == Objective::Cost { "saves" } else { "gains" }).rank(0);
    columns.add(objective.name(), |entry| Value::Figure(objective.figure(entry.value))).rank(2);
    let style = |entry: &Entry, column: &str| match column {
        "saving" => COST,
        _ if entry.has_changed => PLAIN,
        _ => QUIET,
    };
    let target = |row| Target::Step(study.position_of_log_row(row));
    let entry = |row| match study.position_of_log_row(row) {
        Position::Placed(count) => of_placement(study, count),
        Position::Step(step) => of_step(study, step),
    };
    let table = Table::plain("Log of steps", columns, study.log_rows(), Some(&app.tables.log));
    Table { style: &style, target: Some(&target), ..table }.draw(entry, area, surface);
}

fn of_placement(study: &Study, count: usize) -> Entry {
    let placement = &study.history.placements()[count - 1];
    let demand = &study.problem().network[placement.demand];
    let what = match placement.purchases.len() {
        _ if placement.purchases.iter().any(Purchase::is_improved) => "ImproveModule".into(),
        0 => "has room".into(),
        links => format!("buys on {}", counted(links, "link")),
    };
    Entry {
        stage: "WCS",
        step: count,
        subject: ends(study.problem(), (demand.source, demand.target)),
        what,
        saving: 0.0,
        value: placement.cost,
        has_changed: !placement.purchases.is_empty(),
    }
}

fn of_step(study: &Study, step: usize) -> Entry {
    let moment = &study.history.all_moments()[step];
    let (subject, what) = match &moment.reason {
        Reason::Wcs { repaired } | Reason::Start { repaired } => {
            ("the first design".into(), if *repaired { "repaired" } else { "" })
        }
        Reason::Rollout { method: origin, .. } => {
            match moment.rollout.as_ref().and_then(|rollout| rollout.affordable) {
                Some(affordable) => (format!("demands {}", scale(affordable.scale)), ""),
                None => (origin_of(*origin), ""),
            }
        }
        Reason::Metrics { origin, .. } => (metric_step::in_short(study, step), metric_step::method(*origin)),
        Reason::Periods { searched, .. } => (format!("{} searched", counted(*searched, "period")), "fitted to all"),
        Reason::Deep(finding) => (counted(moment.links.len(), "link"), method(*finding)),
        Reason::Muc(attempt) => (link_name(study.problem(), attempt.link), muc_step::verdict(attempt)),
    };
    Entry {
        stage: moment.point.stage.title(),
        step,
        subject,
        what: what.into(),
        saving: moment.saving,
        value: moment.point.value,
        has_changed: step == 0 || moment.saving > 0.0 || moment.rollout.is_some() || !moment.metrics.is_empty(),
    }
}
