//! What surrounds every view: the header, the notices under it, and the line of keys.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::fitted;
use crate::report::figures::{duration, number, percent, percent_at_most};
use crate::report::{optimality_gap, text};
use crate::solver::Stage;
use crate::tui::app::{App, View};
use crate::tui::page::Detail;
use crate::tui::player::Goal;
use crate::tui::prompt::Question;
use crate::tui::screen::Targets;
use crate::tui::theme::{ACCENT, GOOD, QUIET, SELECTED, STRONG, WARM};

/// A piece of a line. Where not all fit, those with the highest rank go first.
type Part = (u8, Vec<Span<'static>>);

fn joined(mut parts: Vec<Part>, separator: &'static str, width: usize) -> Line<'static> {
    let total = |parts: &[Part]| {
        parts.iter().flat_map(|(_, spans)| spans).map(Span::width).sum::<usize>()
            + separator.width() * parts.len().saturating_sub(1)
    };
    while let Some(last) =
        (0..parts.len()).max_by_key(|&place| parts[place].0).filter(|_| total(&parts) > width && parts.len() > 1)
    {
        parts.remove(last);
    }
    parts
        .into_iter()
        .flat_map(|(_, spans)| std::iter::once(Span::styled(separator, QUIET)).chain(spans))
        .skip(1)
        .collect()
}

fn plain(rank: u8, text: String) -> Part {
    (rank, vec![text.into()])
}

fn labelled(rank: u8, label: &'static str, value: Span<'static>) -> Part {
    (rank, vec![Span::styled(label, QUIET), " ".into(), value])
}

pub(in crate::tui) fn header(app: &App, area: Rect, buffer: &mut Buffer) {
    let (problem, width) = (app.scenario.problem(), usize::from(area.width) - 2);
    let state = joined(state(app), " · ", (width / 2).max(38));
    let name = vec![Span::styled(fitted(&problem.network.name, width / 4), ACCENT.patch(STRONG))];
    let model = fitted(&problem.model.in_words(), width.saturating_sub(state.width() + name[0].width() + 5));
    let about = vec![
        (0, name),
        plain(2, text::size(problem)),
        plain(1, model),
        (3, vec![Span::styled(problem.model.to_string(), QUIET)]),
    ];
    buffer.set_line(area.x + 1, area.y, &joined(about, " · ", width.saturating_sub(state.width() + 2)), width as u16);
    buffer.set_line(area.right().saturating_sub(state.width() as u16 + 1), area.y, &state, width as u16);
    buffer.set_line(
        area.x + 1,
        area.y + 1,
        &joined(figures(app), if width < 100 { "  " } else { "   " }, width),
        width as u16,
    );
}

fn state(app: &App) -> Vec<Part> {
    let (history, player) = (&app.scenario.history, &app.scenario.player);
    let (word, style) = match player.goal {
        _ if history.is_done() => ("done", GOOD),
        Goal::Pause => ("paused", WARM),
        _ => ("running", ACCENT),
    };
    let now = history.point();
    let stage = now.map(|now| {
        if now.stage == Stage::Muc { format!("MUC iteration {}", now.iteration) } else { now.stage.title().into() }
    });
    let parts = [
        Some((0, vec![Span::styled(word, style.patch(STRONG))])),
        player.speed_label().map(|speed| plain(1, speed)),
        stage.map(|stage| plain(2, stage)),
        Some(plain(0, format!("step {}", now.map_or(0, |now| now.step)))),
        now.map(|now| plain(3, duration(now.seconds))),
    ];
    parts.into_iter().flatten().collect()
}

fn figures(app: &App) -> Vec<Part> {
    let (now, best) =
        (app.scenario.history.point(), app.scenario.job.reference.as_ref().map(|reference| &reference.best));
    let or_dash = |figure: Option<String>| figure.unwrap_or("-".into());
    let gap = or_dash(now.zip(best).and_then(|(now, best)| best.gap(now.cost)).map(percent));
    let is_record = now.zip(best).is_some_and(|(now, best)| best.is_beaten_by(now.cost));
    let parts = [
        Some(labelled(0, "cost", Span::styled(or_dash(now.map(|now| number(now.cost))), STRONG))),
        Some(labelled(
            if best.is_some() { 1 } else { 5 },
            "best known",
            or_dash(best.map(|best| number(best.cost))).into(),
        )),
        best.map(|best| (6, vec![Span::styled(format!("({})", text::provenance(best)), QUIET)])),
        Some(labelled(0, "gap", Span::styled(gap, STRONG))),
        is_record.then(|| (2, vec![Span::styled("beats the best known", GOOD.patch(STRONG))])),
        now.map(|now| labelled(4, "bound", number(now.bound).into())),
        now.map(|now| {
            (
                3,
                vec![
                    Span::styled("at most ", QUIET),
                    percent_at_most(optimality_gap(now.cost, now.bound)).into(),
                    Span::styled(" from optimal", QUIET),
                ],
            )
        }),
    ];
    parts.into_iter().flatten().collect()
}

/// The tabs, with what the user should know beside them, and the what-if at hand on a line of its own.
pub(in crate::tui) fn notices(app: &App, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let mut x = area.x;
    for view in View::ALL {
        let tab = Span::styled(format!(" {view:?} "), if view == app.view { SELECTED.patch(STRONG) } else { QUIET });
        targets.tabs.push((Rect::new(x, area.y, tab.width() as u16, 1), view));
        (x, _) = buffer.set_span(x, area.y, &tab, area.width);
    }
    let (problem, room) = (app.scenario.problem(), usize::from(area.right().saturating_sub(x + 3)));
    let ignored = problem.ignored().into_iter().map(|(what, option)| format!("ignoring {what} ({option})"));
    // One change that a what-if made has its own line already.
    let changes = Some(text::changes(problem)).filter(|changes| changes.len() > app.earlier.len().min(1));
    let assumed = text::assumed(problem).map(|assumed| format!("{assumed} (? says more)"));
    let notes = assumed
        .into_iter()
        .chain(changes.map(|changes| changes.join(", ")))
        .chain(ignored)
        .chain(problem.network.notes.iter().cloned())
        .map(|note| (1, vec![Span::styled(fitted(&note, room), WARM)]));
    let notes = joined(notes.collect(), " · ", room);
    buffer.set_line(area.right().saturating_sub(notes.width() as u16 + 1), area.y, &notes, room as u16);
    if let (Some(what), Some(earlier)) = (&app.scenario.what_if, app.earlier.last()) {
        let before = earlier.history.point().map_or(0.0, |point| point.cost);
        // A difference says something about the what-if only if the search before it had run its course.
        let difference = |cost: f64| match earlier.history.is_done() {
            true => format!(" ({}{})", if cost >= before { "+" } else { "" }, number(cost - before)),
            false => String::new(),
        };
        let after =
            app.scenario.history.point().map_or("no design".into(), |now| number(now.cost) + &difference(now.cost));
        let unfinished = if earlier.history.is_done() { "" } else { " (unfinished)" };
        let costs = format!(": cost before {}{unfinished}, after {after}", number(before));
        let also = if app.earlier.len() > 1 { " also" } else { "" };
        let what = fitted(&format!("What if{also} {what}"), usize::from(area.width - 2).saturating_sub(costs.len()));
        let parts = vec![
            (0, vec![Span::styled(what, WARM.patch(STRONG)), costs.into()]),
            (1, vec![Span::styled("u undoes", QUIET)]),
        ];
        buffer.set_line(area.x + 1, area.y + 1, &joined(parts, " · ", usize::from(area.width - 2)), area.width - 2);
    }
}

pub(in crate::tui) fn footer(app: &App, area: Rect, buffer: &mut Buffer) {
    let run = if app.scenario.player.goal == Goal::Pause { "run" } else { "pause" };
    let first = if app.scenario.history.is_done() { (1, "m", "more time") } else { (1, "space", run) };
    let what_ifs = [(5, "f", "fail"), (5, "x", "forbid"), (5, "z", "freeze")];
    let keys = match app.pages.last().map(|page| &page.detail) {
        Some(Detail::Link(..)) => [
            &[(1, "esc", "back"), (2, "enter", "demand's paths")][..],
            &what_ifs,
            &[(6, "n", "step"), (6, "b", "back a step")],
        ]
        .concat(),
        Some(Detail::Failure(_)) => {
            vec![(1, "esc", "back"), (2, "enter", "demand's paths"), (3, "x", "forbid the link")]
        }
        Some(Detail::Demand(_)) => vec![(1, "esc", "back"), (2, "n", "step"), (2, "b", "back a step")],
        None => {
            let steps = [
                first,
                (2, "n", "step"),
                (4, "N", "iteration"),
                (2, "b", "back"),
                (3, "enter", "inspect"),
                (3, "w", "write"),
            ];
            [
                &steps[..],
                &[
                    (5, "tab", "views"),
                    (6, "s", "sort"),
                    (6, "/", "filter"),
                    (7, "f", "fail"),
                    (7, "x", "forbid"),
                    (8, "+/-", "speed"),
                ],
            ]
            .concat()
        }
    };
    let keys = keys.into_iter().chain([(0, "?", "help"), (0, "q", "quit")]);
    let keys: Vec<Part> =
        keys.map(|(rank, key, meaning)| (rank, vec![Span::styled(key, ACCENT), " ".into(), meaning.into()])).collect();
    let line = match (&app.prompt, &app.message) {
        (Some(prompt), _) if prompt.question == Question::Filter => Line::from(vec![
            format!("Filter: {}", prompt.text).into(),
            Span::styled(" ", SELECTED),
            Span::styled("  enter keeps it, esc clears it", QUIET),
        ]),
        (_, Some(message)) => Line::styled(fitted(message, usize::from(area.width - 1)), STRONG),
        _ => joined(keys, if area.width < 90 { "  " } else { " · " }, usize::from(area.width - 1)),
    };
    buffer.set_line(area.x + 1, area.y, &line, area.width - 1);
}
