//! Straight lines, in braille dots or in plain characters.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::Span;

/// A column and a row. Whole numbers are the middles of cells.
pub(super) type Spot = (f64, f64);

const BRAILLE: u32 = 0x2800;
/// A cell's dots, by row and column.
const DOTS: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dash {
    Sparse,
    Dotted,
    Dashed,
    Solid,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nib {
    /// From one to three dots wide.
    Dots(u8, Dash),
    /// The one of `- | / \` that follows the line.
    Slope,
    Character(char),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Pen {
    pub nib: Nib,
    pub style: Style,
}

impl Pen {
    /// Draws the part of the line that lies in `area`.
    pub fn line(self, from: Spot, to: Spot, area: Rect, buffer: &mut Buffer) {
        let (across, down) = if let Nib::Dots(..) = self.nib { (2.0, 4.0) } else { (1.0, 1.0) };
        let scaled = |(x, y): Spot| (((x + 0.5) * across - 0.01).floor(), ((y + 0.5) * down - 0.01).floor());
        let (x, y) = scaled(from);
        let (to_x, to_y) = scaled(to);
        let dx = to_x - x;
        let dy = to_y - y;
        let is_flat = dx.abs() >= dy.abs();
        // Only the stretch of the longer axis that is in sight is walked, however far the line reaches.
        let (ends, edges) = if is_flat {
            ([x, to_x], [area.left(), area.right()].map(|edge| f64::from(edge) * across))
        } else {
            ([y, to_y], [area.top(), area.bottom()].map(|edge| f64::from(edge) * down))
        };
        for step in ends[0].min(ends[1]).max(edges[0]) as i32..=ends[0].max(ends[1]).min(edges[1]) as i32 {
            let share = if ends[0] == ends[1] { 0.0 } else { (f64::from(step) - ends[0]) / (ends[1] - ends[0]) };
            let x = (x + share * dx).round() as i32;
            let y = (y + share * dy).round() as i32;
            match self.nib {
                Nib::Dots(_, Dash::Sparse) if step % 4 != 0 => {}
                Nib::Dots(_, Dash::Dotted) if step % 2 != 0 => {}
                Nib::Dots(_, Dash::Dashed) if step % 6 >= 4 => {}
                Nib::Dots(width, _) => {
                    for offset in [0, 1, -1].into_iter().take(width.into()) {
                        let (x, y) = if is_flat { (x, y + offset) } else { (x + offset, y) };
                        self.mark(
                            (x >> 1, y >> 2),
                            |held| with_dot(held, DOTS[(y & 3) as usize][(x & 1) as usize]),
                            area,
                            buffer,
                        );
                    }
                }
                Nib::Slope => self.mark((x, y), |_| slope(dx, dy), area, buffer),
                Nib::Character(character) => self.mark((x, y), |_| character, area, buffer),
            }
        }
    }

    fn mark(self, (x, y): (i32, i32), over: impl Fn(char) -> char, area: Rect, buffer: &mut Buffer) {
        let cell = u16::try_from(x).ok().zip(u16::try_from(y).ok()).map(Position::from);
        if let Some(cell) = cell.filter(|&cell| area.contains(cell)).and_then(|cell| buffer.cell_mut(cell)) {
            let character = over(cell.symbol().chars().next().unwrap_or(' '));
            cell.set_char(character).set_style(Style::reset().patch(self.style));
        }
    }

    /// A short line for a legend, and what it stands for.
    pub fn key(self, meaning: impl Into<String>) -> Vec<Span<'static>> {
        let area = Rect::new(
            0,
            0,
            if matches!(self.nib, Nib::Dots(_, Dash::Sparse | Dash::Dotted | Dash::Dashed)) { 3 } else { 2 },
            1,
        );
        let mut buffer = Buffer::empty(area);
        self.line((-1.0, 0.0), (3.0, 0.0), area, &mut buffer);
        let sample: String = buffer.content.iter().map(|cell| cell.symbol()).collect();
        vec![Span::styled(format!("{sample} {}", meaning.into()), self.style)]
    }
}

fn with_dot(held: char, dot: u32) -> char {
    let dots = u32::from(held).checked_sub(BRAILLE).filter(|&dots| dots < 256).unwrap_or(0);
    char::from_u32(BRAILLE | dots | dot).unwrap_or(held)
}

fn slope(dx: f64, dy: f64) -> char {
    match dx / dy {
        ratio if dy == 0.0 || ratio.abs() > 2.5 => '-',
        ratio if ratio.abs() < 0.5 => '|',
        ratio if ratio > 0.0 => '\\',
        _ => '/',
    }
}
