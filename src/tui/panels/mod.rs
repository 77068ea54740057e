//! The panels, one a file. They read the state and draw; none changes anything.

mod curve;
mod demand_page;
mod demands;
mod dialog;
mod failure_page;
mod frame;
mod link_page;
mod links;
mod map;
mod statistics;
mod table;

pub(super) use curve::curve;
pub(super) use demand_page::demand_page;
pub(super) use demands::demands;
pub(super) use dialog::dialog;
pub(super) use failure_page::failure_page;
pub(super) use frame::{footer, header, notices};
pub(super) use link_page::link_page;
pub(super) use links::links;
pub(super) use map::{Marks, map};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Color;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Padding, Paragraph, Widget, Wrap};
pub(super) use statistics::statistics;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::app::App;
use super::theme::{QUIET, STRONG};

/// Draws a box with a title, and returns the room inside it.
fn boxed(title: &str, area: Rect, buffer: &mut Buffer) -> Rect {
    let title =
        Span::styled(format!(" {} ", fitted(title, area.width.saturating_sub(4).into())), STRONG.fg(Color::Reset));
    let block = Block::bordered().border_type(BorderType::Rounded).border_style(QUIET).title(title);
    let inner = block.inner(area);
    block.render(area, buffer);
    inner
}

/// Writes a legend or a hint on the lower edge of a box, as many of its parts as fit.
fn caption(parts: Vec<Span>, area: Rect, buffer: &mut Buffer) {
    let mut line = Line::from(" ");
    for part in parts {
        if line.width() + part.width() + 3 > area.width.into() {
            break;
        }
        line.extend([part, " ".into()]);
    }
    if line.width() > 1 && area.height > 1 {
        buffer.set_line(area.x + 1, area.bottom() - 1, &line, area.width - 2);
    }
}

fn paragraph(title: &str, lines: Vec<Line>, area: Rect, buffer: &mut Buffer) {
    let margin = Block::new().padding(Padding::horizontal(u16::from(area.width > 44)));
    Paragraph::new(lines).wrap(Wrap { trim: false }).block(margin).render(boxed(title, area, buffer), buffer);
}

/// The text, cut to `width` columns with an ellipsis if it is wider.
fn fitted(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let mut used = 1;
    let fits = |c: &char| {
        used += c.width().unwrap_or(0);
        used <= width
    };
    text.chars().take_while(fits).chain((width > 0).then_some('…')).collect()
}

pub(super) fn story(app: &App, area: Rect, buffer: &mut Buffer) {
    let (title, lines) = super::story::story(&app.scenario);
    paragraph(title, lines, area, buffer);
}
