//! What stands over every view: the problem and the run, their figures, the tabs, and what the user should know.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::result::effect_of;
use super::surface::{Part, Surface, fitted, joined};
use crate::design::CostParts;
use crate::problem::{Objective, Problem};
use crate::report::figures::{
    counted, duration, in_currency, in_traffic_unit, money, number, percent, percent_at_least, share,
};
use crate::report::rules::planning_rules;
use crate::report::{Reference, metrics, orders, rollout, text};
use crate::run::{Answer, CostAnswer, PeakAnswer, Position};
use crate::solver::Stage;
use crate::tui::action::View;
use crate::tui::state::{App, Goal, Study, Target, WhatIf};
use crate::tui::theme::{BOUND, BROKEN, COST, GIVEN_UP, NOTICE, QUIET, SELECTED, STRONG};

/// Notes that would have less room than this beside the tabs get a line of their own.
const LEAST_ROOM_FOR_NOTES: usize = 36;

fn plain(rank: u8, text: String) -> Part {
    (rank, vec![text.into()])
}

fn styled(rank: u8, text: String, style: Style) -> Part {
    (rank, vec![Span::styled(text, style)])
}

fn labelled(rank: u8, label: &'static str, value: Span<'static>) -> Part {
    (rank, vec![Span::styled(label, QUIET), " ".into(), value])
}

/// Returns how many lines it took.
pub(in crate::tui) fn header(app: &App, area: Rect, surface: &mut Surface) -> u16 {
    let problem = app.study.problem();
    let width = usize::from(area.width) - 2;
    let state = joined(state(&app.study), " · ", (width / 2).max(38));
    let name = vec![Span::styled(fitted(&problem.network.name, width / 4), STRONG)];
    // The rules come first, so that they are the last to be cut.
    let rules = [planning_rules(problem), vec![problem.model.in_words()]].concat().join(", ");
    let model = fitted(&rules, width.saturating_sub(state.width() + name[0].width() + 5));
    let traffic = format!("traffic {}", in_traffic_unit(&problem.network, problem.total_traffic()));
    let code = styled(4, problem.model.to_string(), QUIET);
    let about = joined(
        vec![(0, name), plain(2, text::size(app.study.history.problem())), plain(1, model), plain(3, traffic), code],
        " · ",
        width.saturating_sub(state.width() + 2),
    );
    let room = width.saturating_sub(tabs(app, Rect { y: area.y + 2, ..area }, surface).into());
    let beside_tabs = Some(notes(app, room)).filter(|notes| room >= LEAST_ROOM_FOR_NOTES || notes.width() == 0);
    let mut lines =
        vec![about, joined(figures(&app.study), if width < 100 { "  " } else { "   " }, width), Line::default()];
    if beside_tabs.is_none() {
        lines.push(notes(app, width));
    }
    if let (Some(what_if), Some(earlier)) = (&app.study.what_if, app.earlier.last()) {
        lines.push(outcome(app, what_if, earlier, width));
    }
    for (y, line) in (area.y..).zip(&lines) {
        surface.buffer.set_line(area.x + 1, y, line, width as u16);
    }
    for (y, line) in [(area.y, state), (area.y + 2, beside_tabs.unwrap_or_default())] {
        surface.buffer.set_line(area.right().saturating_sub(line.width() as u16 + 1), y, &line, width as u16);
    }
    lines.len() as u16
}

fn state(study: &Study) -> Vec<Part> {
    let history = &study.history;
    let player = &study.player;
    let now = study.history.point();
    let word = match player.goal {
        _ if history.is_done() => "done",
        Goal::Pause => "paused",
        _ => "running",
    };
    let (stage, step) = match (history.position(), now) {
        (Some(Position::Placed(count)), _) => (
            Some("WCS".into()),
            format!("demand {} of {}", number(count as f64), number(history.placements().len() as f64)),
        ),
        (_, Some(now)) if now.stage == Stage::Muc => {
            (Some(format!("MUC iteration {}", now.iteration)), format!("step {}", now.step))
        }
        _ => (now.map(|now| now.stage.title().into()), format!("step {}", now.map_or(0, |now| now.step))),
    };
    let parts = [
        Some((0, vec![Span::styled(word, STRONG)])),
        player.speed_label().filter(|_| !history.is_done()).map(|speed| plain(1, speed)),
        study.problem().rules.horizon.map(|horizon| {
            (0, vec![Span::styled(format!("year {} of {}", history.year() + 1, horizon.years), STRONG)])
        }),
        history.problem().network.periods.as_ref().map(|periods| {
            let name = study.period.map(|period| format!("period {}", fitted(&periods.names()[period].text, 19)));
            (0, vec![Span::styled(name.unwrap_or("all periods".into()), STRONG)])
        }),
        stage.map(|stage| plain(2, stage)),
        Some(plain(0, step)),
        now.map(|now| plain(3, duration(now.seconds))),
    ];
    parts.into_iter().flatten().collect()
}

fn figures(study: &Study) -> Vec<Part> {
    match (study.answer(), study.problem().objective()) {
        (Some(Answer::Cost(answer)), _) => cost_figures(study, &answer),
        (Some(Answer::Peak(answer)), _) => peak_figures(study, answer),
        (None, Objective::Peak) => vec![labelled(0, "peak", "-".into())],
        (None, Objective::Cost) if study.history.position().is_some() => {
            vec![priced(study, "cost so far", CostParts::of(study.uses()).total()), best_known(study)]
        }
        (None, Objective::Cost) => vec![labelled(0, "cost", "-".into()), best_known(study)],
    }
}

fn priced(study: &Study, label: &'static str, cost: f64) -> Part {
    labelled(0, label, Span::styled(in_currency(&study.problem().network, cost), STRONG.patch(COST)))
}

fn best_known(study: &Study) -> Part {
    match &study.job.reference {
        Some(reference) => labelled(1, "best known", money(reference.best.cost).into()),
        None => labelled(5, "best known", "-".into()),
    }
}

fn cost_figures(study: &Study, answer: &CostAnswer) -> Vec<Part> {
    let CostAnswer { cost, bound, ref order, .. } = *answer;
    if let Some(affordable) = answer.affordable {
        let scale = labelled(0, "demands", Span::styled(rollout::scale(affordable.scale), STRONG));
        return vec![scale, priced(study, "cost", cost), styled(1, rollout::scale_proof(affordable), BOUND)];
    }
    let mut parts = Vec::new();
    if orders::is_worth_telling(study.problem(), order) {
        parts.push(priced(study, "new money", order.cost()));
    }
    if order.gives_up_anything() {
        parts.push(styled(1, format!("gives up {}", money(order.given_up_worth())), GIVEN_UP));
    }
    parts.push(priced(study, if answer.years.is_some() { "cost of all years" } else { "cost" }, cost));
    parts.push(best_known(study));
    if let Some(Reference { best, .. }) = &study.job.reference {
        parts.push(styled(6, format!("({})", text::provenance(best)), QUIET));
        parts.extend(best.gap(cost).map(|gap| labelled(0, "gap", Span::styled(percent(gap), STRONG))));
        if best.is_beaten_by(cost) {
            parts.push(styled(2, "beats the best known".into(), STRONG.patch(COST)));
        }
    }
    parts.push(labelled(4, "bound", Span::styled(money(bound), BOUND)));
    parts.push(plain(3, text::optimality(cost, bound)));
    if let Some(free) = answer.free_routing_cost.filter(|_| study.history.is_at_latest()) {
        parts.push(labelled(5, "with free routing", money(free).into()));
    }
    parts
}

fn peak_figures(study: &Study, PeakAnswer { peak, tuning }: PeakAnswer) -> Vec<Part> {
    let mut parts = vec![labelled(0, "peak", Span::styled(percent(peak), STRONG.patch(COST)))];
    if let Some(unrouted) = study.evaluation.unrouted() {
        parts.push(styled(0, format!("{} has no path", share(unrouted.traffic, unrouted.all_traffic)), BROKEN));
    }
    let overloaded = study.uses().values().filter(|used| used.is_overloaded()).count();
    if overloaded > 0 {
        parts.push(styled(1, format!("{} overloaded", counted(overloaded, "link")), BROKEN));
    }
    if let Some(tuning) = tuning {
        parts.push(labelled(3, "at first", percent(tuning.before).into()));
        if tuning.bound > 0.0 {
            parts.push(labelled(2, "bound", Span::styled(percent_at_least(tuning.bound), BOUND)));
        }
    }
    let changed = study.history.design().metric_changes(study.problem()).count();
    if tuning.is_some() || changed > 0 {
        parts.push(labelled(1, "metrics changed", changed.to_string().into()));
    }
    parts
}

/// Returns their width.
fn tabs(app: &App, area: Rect, surface: &mut Surface) -> u16 {
    let mut x = area.x;
    for (number, view) in (1..).zip(View::ALL) {
        let title = if area.width >= 78 { format!(" {number} {view:?} ") } else { format!(" {view:?} ") };
        let tab = Span::styled(title, if view == app.view { SELECTED.patch(STRONG) } else { QUIET });
        let width = tab.width() as u16 - u16::from(area.width < 64);
        surface.targets.add(Rect::new(x, area.y, width, 1), Target::Tab(view));
        surface.buffer.set_span(x, area.y, &tab, width);
        x += width;
    }
    x - area.x
}

/// A few words on what was made up, if anything was.
fn assumed(problem: &Problem) -> Option<String> {
    let subjects: Vec<&str> = problem.assumed().map(|(what, _)| what.subject()).collect();
    (!subjects.is_empty()).then(|| format!("assumed {}", subjects.join(", ")))
}

fn notes(app: &App, room: usize) -> Line<'static> {
    let problem = &app.study.job.problem;
    let ignored = problem.ignored().map(|part| part.in_words()).collect::<Vec<_>>().join(", ");
    // One change that a what-if made has its own line already.
    let changes = Some(text::changes(problem))
        .filter(|changes| changes.len() > app.earlier.len().min(1) || app.earlier.len() > 1 && !changes.is_empty());
    let notes = (assumed(problem).map(|assumed| format!("{assumed} (? says more)")).into_iter())
        .chain(app.study.job.options.replay.as_ref().map(|_| "a saved run".into()))
        .chain(changes.map(|changes| changes.join(", ")))
        .chain((!ignored.is_empty()).then(|| format!("ignoring {ignored} (M)")))
        .chain(metrics::notes(problem))
        .chain(problem.network.provenance.origins.iter().cloned().chain(problem.network.provenance.notes.texts()));
    joined(notes.map(|note| (1, vec![Span::styled(fitted(&note, room.max(1)), NOTICE)])).collect(), " · ", room)
}

fn outcome(app: &App, what_if: &WhatIf, earlier: &Study, width: usize) -> Line<'static> {
    let (cost_before, answer) = effect_of(app, what_if, earlier);
    let also = if app.earlier.len() > 1 { " also" } else { "" };
    let what = fitted(&format!("What if{also} {}", what_if.what), width.saturating_sub(answer.len() + 2));
    let parts = [
        Some((0, vec![Span::styled(what, STRONG.patch(NOTICE)), Span::styled(format!(": {answer}"), STRONG)])),
        cost_before.map(|before| labelled(1, "cost before", money(before).into())),
    ];
    joined(parts.into_iter().flatten().collect(), " · ", width)
}
