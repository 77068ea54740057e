//! Colours and characters. Text keeps the terminal's own colours, and the accents are mid-tones that show on light
//! and dark backgrounds. They differ in the blue-orange direction, which the colour-blind can see.

use ratatui::buffer::Buffer;
use ratatui::style::{Color, Modifier, Style};

use crate::report::UsageBand;

pub(super) const ACCENT: Style = Style::new().fg(Color::Indexed(32));
pub(super) const WARM: Style = Style::new().fg(Color::Indexed(166));
pub(super) const GOOD: Style = Style::new().fg(Color::Indexed(30));
pub(super) const QUIET: Style = Style::new().fg(Color::Indexed(244));
pub(super) const STRONG: Style = Style::new().add_modifier(Modifier::BOLD);
pub(super) const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);
/// The link in question, and the route that takes its traffic.
pub(super) const FOCUS: Style = Style::new().fg(Color::Indexed(162)).add_modifier(Modifier::BOLD);
pub(super) const DETOUR: Style = Style::new().fg(Color::Reset).add_modifier(Modifier::BOLD);

pub(super) fn usage(band: Option<UsageBand>) -> Style {
    match band {
        None => QUIET,
        Some(UsageBand::Low) => ACCENT,
        Some(UsageBand::Medium) => Style::new().fg(Color::Indexed(101)),
        Some(UsageBand::High) => WARM,
    }
}

/// A bar of `width` cells, filled to `share`.
pub(super) fn bar(share: f64, width: usize) -> String {
    let eighths = (share.clamp(0.0, 1.0) * width as f64 * 8.0).round() as usize;
    let part = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8];
    format!("{:width$}", "█".repeat(eighths / 8) + part)
}

/// Takes every colour off a finished frame. Without colours, crossterm leaves bold and reverse video alone.
pub(super) fn strip_colour(buffer: &mut Buffer) {
    buffer.content.iter_mut().for_each(|cell| (cell.fg, cell.bg) = (Color::Reset, Color::Reset));
}

/// Respells a finished frame in ASCII.
pub(super) fn to_ascii(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        let Some(symbol) = cell.symbol().chars().next().filter(|_| !cell.symbol().is_ascii()) else { continue };
        cell.set_char(match symbol {
            '\u{2800}' | '▏' | '▎' | '▍' => ' ',
            '\u{2801}'..='\u{28ff}' => ['.', '\'', ':'][dots(symbol)],
            '─' | '–' | '┄' => '-',
            '│' | '┊' | '·' => '|',
            '\u{2500}'..='\u{257f}' => '+',
            '\u{2580}'..='\u{259f}' => '#',
            '●' => 'o',
            '×' => 'x',
            '→' | '›' => '>',
            '←' => '<',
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

/// Whether a braille pattern has dots in its lower half only (0), its upper half only (1), or both (2).
fn dots(pattern: char) -> usize {
    const UPPER: u32 = 0b0001_1011;
    let bits = u32::from(pattern) & 0xff;
    usize::from(bits & UPPER != 0) + usize::from(bits & UPPER != 0 && bits & !UPPER != 0)
}
