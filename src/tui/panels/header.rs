//! What stands over every view: the problem and the run, their figures, the tabs, and what the user should know.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::result::answer;
use super::surface::{Part, Surface, fitted, joined};
use crate::design::CostParts;
use crate::problem::Task;
use crate::report::figures::{
    counted, duration, in_currency, in_traffic_unit, money, number, percent, percent_at_least, share,
};
use crate::report::rules::planning_rules;
use crate::report::{metrics, orders, rollout, text};
use crate::run::Position;
use crate::solver::Stage;
use crate::tui::action::View;
use crate::tui::state::{App, Goal, Study, Target, WhatIf};
use crate::tui::theme::{BOUND, BROKEN, COST, GIVEN_UP, NOTICE, QUIET, SELECTED, STRONG};

/// Notes that would have less room than this beside the tabs get a line of their own.
const LEAST_ROOM_FOR_NOTES: usize = 36;

fn plain(rank: u8, text: String) -> Part {
    (rank, vec![text.into()])
}

fn labelled(rank: u8, label: &'static str, value: Span<'static>) -> Part {
    (rank, vec![Span::styled(label, QUIET), " ".into(), value])
}

/// Returns how many lines it took.
pub(in crate::tui) fn header(app: &App, area: Rect, surface: &mut Surface) -> u16 {
    let (problem, width) = (app.study.problem(), usize::from(area.width) - 2);
    let state = joined(state(&app.study), " · ", (width / 2).max(38));
    let name = vec![Span::styled(fitted(&problem.network.name, width / 4), STRONG)];
    // The rules come first, so that they are the last to be cut.
    let rules = [planning_rules(problem), vec![problem.model.in_words()]].concat().join(", ");
    let model = fitted(&rules, width.saturating_sub(state.width() + name[0].width() + 5));
    let traffic = format!("traffic {}", in_traffic_unit(&problem.network, problem.total_traffic()));
    let code = (4, vec![Span::styled(problem.model.to_string(), QUIET)]);
    let about = joined(
        vec![(0, name), plain(2, text::size(app.study.history.problem())), plain(1, model), plain(3, traffic), code],
        " · ",
        width.saturating_sub(state.width() + 2),
    );
    let room = width.saturating_sub(tabs(app, Rect { y: area.y + 2, ..area }, surface).into());
    let beside_tabs = Some(notes(app, room)).filter(|notes| room >= LEAST_ROOM_FOR_NOTES || notes.width() == 0);
    let mut lines =
        vec![about, joined(figures(&app.study), if width < 100 { "  " } else { "   " }, width), Line::default()];
    lines.extend(beside_tabs.is_none().then(|| notes(app, width)));
    lines.extend(
        app.study
            .what_if
            .as_ref()
            .zip(app.earlier.last())
            .map(|(what_if, earlier)| outcome(app, what_if, earlier, width)),
    );
    (area.y..).zip(&lines).for_each(|(y, line)| _ = surface.buffer.set_line(area.x + 1, y, line, width as u16));
    for (y, line) in [(area.y, state), (area.y + 2, beside_tabs.unwrap_or_default())] {
        surface.buffer.set_line(area.right().saturating_sub(line.width() as u16 + 1), y, &line, width as u16);
    }
    lines.len() as u16
}

fn state(study: &Study) -> Vec<Part> {
    let (history, player, now) = (&study.history, &study.player, study.history.point());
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
    let (history, best) = (&study.history, study.job.reference.as_ref().map(|reference| &reference.best));
    let priced = |cost| in_currency(&study.problem().network, cost);
    let cost = |label, cost: f64| labelled(0, label, Span::styled(priced(cost), STRONG.patch(COST)));
    let best_known = labelled(
        if best.is_some() { 1 } else { 5 },
        "best known",
        best.map_or("-".into(), |best| money(best.cost)).into(),
    );
    if !study.problem().buys() {
        return peak_figures(study);
    }
    let Some(now) = history.point() else {
        let so_far = history.position().map(|_| cost("cost so far", CostParts::of(study.uses()).total()));
        return vec![so_far.unwrap_or(labelled(0, "cost", "-".into())), best_known];
    };
    if let Some(affordable) = history.rollout().and_then(|rollout| rollout.affordable) {
        let scale = labelled(0, "demands", Span::styled(rollout::scale(affordable.scale), STRONG));
        return vec![scale, cost("cost", now.value), (1, vec![Span::styled(rollout::scale_proof(affordable), BOUND)])];
    }
    let (problem, order) = (study.problem(), study.order());
    let is_told = orders::is_worth_telling(problem, order);
    let given_up = format!("gives up {}", money(order.given_up_worth()));
    let parts = [
        is_told.then(|| cost("new money", order.cost())),
        order.gives_up_anything().then(|| (1, vec![Span::styled(given_up, GIVEN_UP)])),
        Some(cost(if study.problem().rules.horizon.is_some() { "cost of all years" } else { "cost" }, now.value)),
        Some(best_known),
        best.map(|best| (6, vec![Span::styled(format!("({})", text::provenance(best)), QUIET)])),
        best.and_then(|best| best.gap(now.value)).map(|gap| labelled(0, "gap", Span::styled(percent(gap), STRONG))),
        best.filter(|best| best.is_beaten_by(now.value))
            .map(|_| (2, vec![Span::styled("beats the best known", STRONG.patch(COST))])),
        Some(labelled(4, "bound", Span::styled(money(now.bound), BOUND))),
        Some((3, vec![text::optimality(now.value, now.bound).into()])),
        history
            .trace
            .free_cost
            .filter(|_| history.is_at_latest())
            .map(|cost| labelled(5, "with free routing", money(cost).into())),
    ];
    parts.into_iter().flatten().collect()
}

fn peak_figures(study: &Study) -> Vec<Part> {
    let (history, problem) = (&study.history, study.problem());
    let Some(now) = history.point() else { return vec![labelled(0, "peak", "-".into())] };
    let overloaded = study.uses().values().filter(|used| used.is_overloaded()).count();
    let changed = history.design().metric_changes(problem).count();
    let is_tuned = problem.task == Task::Tune;
    let parts = [
        Some(labelled(0, "peak", Span::styled(percent(now.value), STRONG.patch(COST)))),
        study.evaluation.unrouted().map(|unrouted| {
            (0, vec![Span::styled(format!("{} has no path", share(unrouted.traffic, unrouted.all_traffic)), BROKEN)])
        }),
        (overloaded > 0)
            .then(|| (1, vec![Span::styled(format!("{} overloaded", counted(overloaded, "link")), BROKEN)])),
        history
            .trace
            .points
            .first()
            .filter(|_| is_tuned)
            .map(|first| labelled(3, "at first", percent(first.value).into())),
        (now.bound > 0.0).then(|| labelled(2, "bound", Span::styled(percent_at_least(now.bound), BOUND))),
        (is_tuned || changed > 0).then(|| labelled(1, "metrics changed", changed.to_string().into())),
    ];
    parts.into_iter().flatten().collect()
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

fn notes(app: &App, room: usize) -> Line<'static> {
    let problem = &app.study.job.problem;
    let ignored = problem.ignored().map(|part| part.in_words()).collect::<Vec<_>>().join(", ");
    // One change that a what-if made has its own line already.
    let changes = Some(text::changes(problem))
        .filter(|changes| changes.len() > app.earlier.len().min(1) || app.earlier.len() > 1 && !changes.is_empty());
    let notes = (text::assumed(problem).map(|assumed| format!("{assumed} (? says more)")).into_iter())
        .chain(app.study.job.options.replay.as_ref().map(|_| "a saved run".into()))
        .chain(changes.map(|changes| changes.join(", ")))
        .chain((!ignored.is_empty()).then(|| format!("ignoring {ignored} (M)")))
        .chain(metrics::notes(problem))
        .chain(problem.network.provenance.origins.iter().cloned().chain(problem.network.provenance.notes.texts()));
    joined(notes.map(|note| (1, vec![Span::styled(fitted(&note, room.max(1)), NOTICE)])).collect(), " · ", room)
}

fn outcome(app: &App, what_if: &WhatIf, earlier: &Study, width: usize) -> Line<'static> {
    let (cost_before, answer) = answer(app, what_if, earlier);
    let also = if app.earlier.len() > 1 { " also" } else { "" };
    let what = fitted(&format!("What if{also} {}", what_if.what), width.saturating_sub(answer.len() + 2));
    let parts = [
        Some((0, vec![Span::styled(what, STRONG.patch(NOTICE)), Span::styled(format!(": {answer}"), STRONG)])),
        cost_before.map(|before| labelled(1, "cost before", money(before).into())),
    ];
    joined(parts.into_iter().flatten().collect(), " · ", width)
}
