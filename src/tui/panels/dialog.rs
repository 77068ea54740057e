//! The boxes that open over the screen: the help, and questions.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph, Widget, Wrap};
use unicode_width::UnicodeWidthStr;

use super::{boxed, caption, paragraph};
use crate::formats::BUNDLED;
use crate::report::text;
use crate::tui::action::BINDINGS;
use crate::tui::app::App;
use crate::tui::prompt::{Prompt, Question};
use crate::tui::theme::{ACCENT, QUIET, SELECTED, STRONG, WARM};

const WIDTH: u16 = 78;

pub(in crate::tui) fn dialog(app: &App, screen: Rect, buffer: &mut Buffer) {
    match &app.prompt {
        Some(prompt) => question(prompt, screen, buffer),
        None if app.shows_help => help(app, screen, buffer),
        None => {}
    }
}

/// Clears room in the middle of the screen for these lines, wrapped, and `extra` rows more.
fn opening(lines: &[Line], extra: u16, screen: Rect, buffer: &mut Buffer) -> Rect {
    let width = usize::from(WIDTH.min(screen.width) - 8);
    let rows: usize = lines.iter().map(|line| line.width().div_ceil(width).max(1)).sum();
    let area = screen.centered(Length(WIDTH), Length(rows.min(200) as u16 + extra + 2));
    Clear.render(area, buffer);
    area
}

fn help(app: &App, screen: Rect, buffer: &mut Buffer) {
    let problem = app.scenario.problem();
    let mut about =
        vec![Line::from(format!("{}; model {}: {}.", text::size(problem), problem.model, problem.model.in_words()))];
    about.extend(
        app.scenario
            .job
            .reference
            .iter()
            .map(|reference| Line::from(format!("Best-known cost: {}.", text::provenance(&reference.best)))),
    );
    about.extend(text::notes(problem).into_iter().map(|note| Line::styled(format!("Note: {note}."), WARM)));
    let columns = [&BINDINGS[..2], &BINDINGS[2..]].map(|groups| {
        let lines = groups.iter().flat_map(|(title, bindings)| {
            let keys = bindings.iter().map(|binding| {
                Line::from(vec![Span::styled(format!("{:8}", binding.keys), ACCENT), binding.meaning.into()])
            });
            std::iter::once(Line::styled(*title, STRONG)).chain(keys)
        });
        lines.collect::<Vec<_>>()
    });
    let rows = columns.iter().map(Vec::len).max().unwrap_or(0) as u16 + 1;
    let area = opening(&about, rows, screen, buffer);
    let [keys, notes] =
        Layout::vertical([Length(rows), Fill(1)]).areas(boxed("Keys", area, buffer).inner(Margin::new(1, 0)));
    for (lines, half) in columns.into_iter().zip(Layout::horizontal([Fill(1), Fill(1)]).spacing(1).areas::<2>(keys)) {
        Paragraph::new(lines).render(half, buffer);
    }
    Paragraph::new(about).wrap(Wrap { trim: true }).render(notes, buffer);
    caption(vec![Span::styled("any key closes this", QUIET)], area, buffer);
}

fn question(prompt: &Prompt, screen: Rect, buffer: &mut Buffer) {
    let (title, advice): (&str, Vec<String>) = match prompt.question {
        Question::Filter => return,
        Question::Write => {
            ("Write the design on screen", vec![".txt or .xml solution, .html report, .svg map, .csv links".into()])
        }
        Question::Growth => (
            "What if the demands grow?",
            vec!["A factor like 1.3, or growth like 30%, on top of the demands on screen".into()],
        ),
        Question::Open => {
            let bundled = BUNDLED.iter().map(|bundled| format!("  {:8}{}", bundled.name, bundled.about));
            (
                "Open a network",
                std::iter::once("An SNDlib file, a folder of CSV files, or one of these:".into())
                    .chain(bundled)
                    .collect(),
            )
        }
    };
    let mut typed = prompt.text.chars();
    while typed.as_str().width() > usize::from(WIDTH.min(screen.width) - 8) {
        typed.next();
    }
    let typed = Span::styled(typed.as_str(), if prompt.is_offered { SELECTED } else { STRONG });
    let mut lines =
        vec![Line::from(vec![Span::styled("> ", ACCENT), typed, (if prompt.is_offered { "" } else { "_" }).into()])];
    match &prompt.complaint {
        Some(complaint) => lines.extend(complaint.lines().map(|line| Line::styled(line, WARM))),
        None => lines.extend(advice.into_iter().map(|line| Line::styled(line, QUIET))),
    }
    let area = opening(&lines, 0, screen, buffer);
    paragraph(title, lines, area, buffer);
    caption(vec![Span::styled("enter accepts · tab offers another · esc cancels", QUIET)], area, buffer);
}
