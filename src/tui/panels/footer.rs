//! The keys that do something just now, or a message in their place.

use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget, Wrap};

use super::surface::{Part, Surface, joined};
use crate::problem::Restriction;
use crate::tui::action::{Action, View};
use crate::tui::state::{App, Dialog, Goal, Page, PromptKind};
use crate::tui::theme::{QUIET, SELECTED, STRONG};

pub(in crate::tui) struct Hint {
    /// Where not all fit, those with the highest go first.
    rank: u8,
    pub key: &'static str,
    meaning: &'static str,
    action: Action,
}

/// Those of the run, and those of the view with the what-ifs.
pub(in crate::tui) fn hints(app: &App) -> [Vec<Hint>; 2] {
    use Action::*;
    let hint = |rank, key, meaning, action| Hint { rank, key, meaning, action };
    let page = app.pages.last();
    let is_about_run =
        matches!(page, Some(Page::Log | Page::Explanation(_))) || page.is_none() && app.view == View::Overview;
    let low = if is_about_run { 0 } else { 4 };
    let run = vec![
        hint(1 + low, "space", if app.study.player.goal == Goal::Pause { "run" } else { "pause" }, RunOrPause),
        hint(1 + low, "m", if app.study.stops_before_deep_search() { "deep search" } else { "more time" }, MoreTime),
        hint(1, "T", "tune", Tune),
        hint(1 + low, "n", "step", Step),
        hint(4 + low, "b", "back", Back),
        hint(4 + low, "]", "next gain", Gain),
        hint(7 + low, "[", "previous", BackGain),
        hint(7 + low, ">", "end", ToEnd),
        hint(7 + low, "<", "first", ToFirstDesign),
        hint(2 + low, "e", if matches!(page, Some(Page::Explanation(_))) { "close" } else { "explain" }, Explain),
        hint(6 + low, "t", if matches!(page, Some(Page::Log)) { "close" } else { "log" }, Log),
        hint(1, "y", "next year", Year(1)),
        hint(3, "Y", "year before", Year(-1)),
        hint(1, ".", "next period", Period(1)),
        hint(3, ",", "period before", Period(-1)),
        hint(12, "l", if app.has_log_axis { app.study.problem().objective().name() } else { "log gap" }, SwitchAxis),
    ];
    let mut own = match (page, app.view) {
        (Some(Page::Log | Page::Explanation(_)), _) => vec![],
        (Some(Page::Node(_)), _) => vec![hint(1, "esc", "back", Close), hint(2, "enter", "this link", Inspect)],
        (Some(Page::SideBySide(_)), _) => {
            vec![hint(1, "esc", "back", Close), hint(1, "enter", "return to it", Inspect), hint(2, "d", "drop", Remove)]
        }
        (Some(_), _) => vec![hint(1, "esc", "back", Close), hint(2, "enter", "its paths", Inspect)],
        (None, View::Map) => vec![
            hint(1, "i", "zoom in", ZoomIn),
            hint(2, "I", "out", ZoomOut),
            hint(2, "HJKL", "pan", Pan(0, 0)),
            hint(1, "c", "colour", Recolour),
            hint(2, "/", "find", Filter),
            hint(3, "h", "unbuilt", Unbuilt),
            hint(if app.viewport.node.is_some() { 1 } else { 3 }, "enter", "inspect", Inspect),
        ],
        (None, View::Failures) => {
            vec![
                hint(1, "r", "redesign to survive", Protect),
                hint(2, "a", if app.study.ranks_all { "fewer kinds" } else { "all kinds" }, AllFailures),
                hint(2, "enter", "inspect", Inspect),
            ]
        }
        (None, View::Changes) => {
            vec![hint(1, "p", "pin", Pin), hint(2, "w", "write", Write), hint(4, "enter", "inspect", Inspect)]
        }
        (None, View::Demands) => vec![hint(1, "enter", "inspect", Inspect), hint(3, "d", "remove", Remove)],
        (None, _) => vec![hint(5 - low, "enter", "inspect", Inspect)],
    };
    let restriction = app.selected_link().map(|link| &app.study.problem().restrictions[link]);
    if !matches!(page, Some(Page::Failure(_))) {
        own.push(hint(3, "f", "fail", Fail));
    }
    own.extend([
        hint(3, "x", if restriction == Some(&Restriction::Forbidden) { "allow" } else { "forbid" }, Forbid),
        hint(4, "z", if matches!(restriction, Some(Restriction::Frozen(_))) { "thaw" } else { "freeze" }, Freeze),
        hint(2, "v", "metric", TryMetric),
        hint(3, "g", "grow", Grow),
        hint(if app.study.history.is_done() { 2 } else { 4 }, "A", "add", Add),
        hint(if is_about_run { 6 } else { 3 }, "E", "edit", Edit),
        hint(2, "O", if app.study.problem().keeps_modules() { "let go" } else { "keep owned" }, Keep),
        hint(5, "M", "model", ChangeModel),
        hint(if app.earlier.is_empty() { 9 } else { 4 }, "W", "name", Name),
    ]);
    if !app.earlier.is_empty() {
        own.push(hint(1, "u", "undo", Undo));
    }
    if !app.named.is_empty() && app.selected_name().is_none() {
        own.push(hint(4, "8", "compare", SideBySide));
    }
    own.push(hint(9, "s", "sort", Sort));
    if !app.is_on(View::Map) {
        own.push(hint(9, "/", "filter", Filter));
    }
    if page.is_some() || app.view != View::Changes {
        own.push(hint(8, "w", "write", Write));
    }
    own.extend([hint(10, "o", "open", Open), hint(0, "?", "help", Help), hint(0, "q", "quit", Quit)]);
    [run, own].map(|hints| hints.into_iter().filter(|hint| app.refusal(hint.action).is_none()).collect())
}

pub(in crate::tui) fn footer(app: &App, area: Rect, surface: &mut Surface) {
    let area = area.inner(Margin::new(1, 0));
    let line = |hints: Vec<Hint>| {
        let part = |hint: Hint| -> Part {
            (hint.rank, vec![Span::styled(hint.key, STRONG), Span::styled(format!(" {}", hint.meaning), QUIET)])
        };
        joined(hints.into_iter().map(part).collect(), "  ", area.width.into())
    };
    let lines = match (&app.dialog, app.message.as_deref().or(app.work.as_ref().map(|work| work.what))) {
        (Some(Dialog::Prompt(prompt)), _) if prompt.kind.is_search() => {
            let (label, advice) = match (prompt.kind, app.viewport.node) {
                (PromptKind::Filter, _) => ("Filter", "enter keeps it, esc clears it"),
                (_, None) if !prompt.text.trim().is_empty() => ("Find a node", "none has such a name"),
                _ => ("Find a node", "enter selects it, esc cancels"),
            };
            vec![Line::from(vec![
                format!("{label}: {}", prompt.text).into(),
                Span::styled(" ", SELECTED),
                Span::styled(format!("  {advice}"), QUIET),
            ])]
        }
        // A dialog names its own keys.
        (Some(_), _) => Vec::new(),
        (None, Some(message)) => vec![Line::styled(message.to_owned(), STRONG)],
        (None, None) if area.height > 1 => hints(app).map(line).into(),
        (None, None) => vec![line(hints(app).into_iter().flatten().collect())],
    };
    // A long message grows upward.
    let text = Paragraph::new(lines).wrap(Wrap { trim: true });
    let height = text.line_count(area.width).clamp(area.height.into(), 6) as u16;
    let area = Rect { y: area.bottom() - height, height, ..area };
    Clear.render(area.outer(Margin::new(1, 0)), surface.buffer);
    text.render(area, surface.buffer);
}
