//! The keys, and what is known of the problem.

use ratatui::layout::Constraint::Length;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::surface::{Lines, Surface, height_for};
use crate::report::text;
use crate::tui::action::BINDINGS;
use crate::tui::state::{App, Scroll};
use crate::tui::theme::{NOTICE, QUIET, STRONG};

const COLUMN_WIDTH: u16 = 38;

pub(super) fn help(app: &App, scroll: &Scroll, screen: Rect, surface: &mut Surface) {
    let problem = &*app.study.job.problem;
    let columns = ((screen.width - 4) / COLUMN_WIDTH).clamp(1, 3);
    let mut lines = keys(columns.into(), screen.height >= 30);
    lines.push(Line::styled("This problem", STRONG));
    lines.push(format!("{}; model {}: {}.", text::size(problem), problem.model, text::rules(problem)).into());
    lines.push(format!("Given: {}.", text::totals(problem)).into());
    lines.extend(
        app.study
            .job
            .reference
            .iter()
            .map(|reference| format!("Best-known cost: {}.", text::provenance(&reference.best)).into()),
    );
    lines.extend(text::notes(problem).into_iter().map(|note| Line::styled(format!("Note: {note}."), NOTICE)));
    let width = if columns == 1 { screen.width } else { columns * COLUMN_WIDTH + 4 };
    let area = screen.centered(Length(width), Length(height_for(&lines, width)));
    Clear.render(area, surface.buffer);
    surface.scrolling("Keys", lines, scroll, area);
    surface.hint("↑ ↓ scroll · other keys close this", area);
}

/// The groups stay whole, and each goes to the column that is shortest so far.
fn keys(count: usize, is_airy: bool) -> Lines {
    let mut columns: Vec<Lines> = vec![Vec::new(); count];
    for (title, bindings) in BINDINGS {
        let keys = bindings.iter().map(|binding| {
            Line::from(vec![Span::styled(format!("{:8}", binding.keys), STRONG), binding.meaning.into()])
        });
        let lines = [Line::styled(title, QUIET)].into_iter().chain(keys).chain(is_airy.then(Line::default));
        for (column, lines) in columns.iter_mut().min_by_key(|column| column.len()).into_iter().zip([lines]) {
            column.extend(lines);
        }
    }
    let row = |row: usize| {
        let mut spans: Vec<Span> = Vec::new();
        for (place, cell) in columns
            .iter()
            .enumerate()
            .filter_map(|(place, column)| Some((place, column.get(row).filter(|cell| cell.width() > 0)?)))
        {
            spans.push(
                " ".repeat((place * usize::from(COLUMN_WIDTH)).saturating_sub(spans.iter().map(Span::width).sum()))
                    .into(),
            );
            spans.extend(cell.spans.iter().map(|span| span.clone().patch_style(cell.style)));
        }
        Line::from(spans)
    };
    (0..columns.iter().map(Vec::len).max().unwrap_or(0)).map(row).collect()
}
