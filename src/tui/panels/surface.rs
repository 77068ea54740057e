//! What panels draw on, and the boxes and lines that they all use.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Paragraph, Widget, Wrap};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::tui::state::{Scroll, Targets};
use crate::tui::theme::{QUIET, STRONG};

pub(super) type Lines = Vec<Line<'static>>;

/// A piece of a line. Where not all fit, those with the highest rank go first.
pub(super) type Part = (u8, Vec<Span<'static>>);

pub(in crate::tui) struct Surface<'a> {
    pub buffer: &'a mut Buffer,
    pub targets: Targets,
}

impl Surface<'_> {
    /// Draws a box with a title, and returns the room inside it.
    pub(super) fn boxed(&mut self, title: &str, area: Rect) -> Rect {
        let title = Span::styled(format!(" {} ", fitted(title, area.width.saturating_sub(4).into())), STRONG);
        let block = Block::bordered().border_type(BorderType::Rounded).border_style(QUIET).title(title);
        let inner = block.inner(area);
        block.render(area, self.buffer);
        inner
    }

    /// Writes a legend or a hint on the lower edge of a box.
    pub(super) fn caption(&mut self, parts: Vec<Part>, area: Rect) {
        let mut line = joined(parts, "  ", area.width.saturating_sub(4).into());
        if line.width() > 0 && line.width() + 4 <= area.width.into() && area.height > 1 {
            line.spans.insert(0, " ".into());
            line.spans.push(" ".into());
            self.buffer.set_line(area.x + 1, area.bottom() - 1, &line, area.width - 2);
        }
    }

    pub(super) fn hint(&mut self, text: &str, area: Rect) {
        self.caption(vec![(0, vec![Span::styled(text.to_owned(), QUIET)])], area);
    }

    /// Writes on the lower edge of a box, at its right.
    pub(super) fn corner(&mut self, text: &str, area: Rect) {
        if text.width() + 4 <= area.width.into() && area.height > 1 {
            self.buffer.set_string(
                area.right() - text.width() as u16 - 3,
                area.bottom() - 1,
                format!(" {text} "),
                QUIET,
            );
        }
    }

    /// Says so if the text is cut.
    pub(super) fn paragraph(&mut self, title: &str, lines: Lines, area: Rect) {
        if self.text(title, lines, &Scroll::default(), area) {
            self.corner("…", area);
        }
    }

    pub(super) fn scrolling(&mut self, title: &str, lines: Lines, scroll: &Scroll, area: Rect) {
        match (self.text(title, lines, scroll, area), scroll.0.get()) {
            (true, _) => self.corner("↓ more", area),
            (false, 1..) => self.corner("↑ more", area),
            (false, 0) => {}
        }
    }

    /// Returns whether there is more below.
    fn text(&mut self, title: &str, lines: Lines, scroll: &Scroll, area: Rect) -> bool {
        let inner = self.boxed(title, area).inner(Margin::new(padding(area.width), 0));
        let text = Paragraph::new(lines).wrap(Wrap { trim: false });
        let last = text.line_count(inner.width).saturating_sub(inner.height.into());
        scroll.0.set(scroll.0.get().min(last));
        text.scroll((scroll.0.get() as u16, 0)).render(inner, self.buffer);
        scroll.0.get() < last
    }
}

fn padding(width: u16) -> u16 {
    u16::from(width > 44)
}

/// The height of a box of this width that holds the lines.
pub(super) fn height_for(lines: &Lines, width: u16) -> u16 {
    let text = Paragraph::new(lines.clone()).wrap(Wrap { trim: false });
    text.line_count(width.saturating_sub(2 + 2 * padding(width))).min(1000) as u16 + 2
}

pub(super) fn joined(mut parts: Vec<Part>, separator: &'static str, width: usize) -> Line<'static> {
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

/// The text, cut to `width` columns with an ellipsis if it is wider.
pub(super) fn fitted(text: &str, width: usize) -> String {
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
