//! Colours and characters. Text keeps the terminal's own colours, and the accents are mid-tones that show on light
//! and dark backgrounds. Each colour means one thing, and none is the only sign of it.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::report::links::UsageBand;

pub(super) const PLAIN: Style = Style::new().fg(Color::Reset);
pub(super) const QUIET: Style = Style::new().fg(Color::Indexed(244));
pub(super) const STRONG: Style = PLAIN.add_modifier(Modifier::BOLD);
pub(super) const SELECTED: Style = PLAIN.add_modifier(Modifier::REVERSED);
/// The cost, and what lowers it.
pub(super) const COST: Style = Style::new().fg(Color::Indexed(30));
pub(super) const BOUND: Style = Style::new().fg(Color::Indexed(98));
/// The links that the step on screen works on.
pub(super) const STEP: Style = Style::new().fg(Color::Indexed(162)).add_modifier(Modifier::BOLD);
/// The way that traffic takes.
pub(super) const ROUTE: Style = Style::new().fg(Color::Indexed(34)).add_modifier(Modifier::BOLD);
/// The problem is not quite that of the file: what-ifs, and what was assumed or ignored.
pub(super) const NOTICE: Style = Style::new().fg(Color::Indexed(136));
/// Something is broken: a failed link, lost traffic, an error.
pub(super) const BROKEN: Style = Style::new().fg(Color::Indexed(196));
/// Less than the baseline has, and more: the two ends of the scale.
pub(super) const GIVEN_UP: Style = SCALE[0];
pub(super) const ADDED: Style = SCALE[2];
/// Low, middle and high on a scale, and then beyond it. It runs from blue to orange, which the colour-blind can see.
pub(super) const SCALE: [Style; 4] = [
    Style::new().fg(Color::Indexed(32)),
    Style::new().fg(Color::Indexed(101)),
    Style::new().fg(Color::Indexed(166)),
    BROKEN.add_modifier(Modifier::BOLD),
];

pub(super) fn usage(band: Option<UsageBand>) -> Style {
    band.map_or(QUIET, |band| SCALE[band as usize])
}

/// A bar of `width` cells, filled to `share`.
pub(super) fn bar(share: f64, width: usize) -> String {
    let eighths = (share.clamp(0.0, 1.0) * width as f64 * 8.0).round() as usize;
    let part = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    format!("{:width$}", "█".repeat(eighths / 8) + part)
}

/// Takes every colour off a finished frame. Without colours, crossterm leaves bold and reverse video alone.
pub(super) fn strip_colour(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
    }
}

/// Respells a finished frame in ASCII.
pub(super) fn to_ascii(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        let Some(symbol) = cell.symbol().chars().next().filter(|_| !cell.symbol().is_ascii()) else { continue };
        cell.set_char(match symbol {
            '▏' | '▎' | '▍' => ' ',
            '─' | '–' | '┄' => '-',
            '│' | '┊' | '·' => '|',
            '\u{2500}'..='\u{257f}' => '+',
            '\u{2580}'..='\u{259f}' => '#',
            '●' => '@',
            '×' => 'x',
            '→' | '›' => '>',
            '←' | '‹' => '<',
            '↑' | '▲' => '^',
            '↓' | '▼' => 'v',
            '…' => '~',
            other => deunicode::deunicode_char(other)
                .and_then(|plain| plain.chars().next())
                .filter(char::is_ascii_graphic)
                .unwrap_or('?'),
        });
    }
}
