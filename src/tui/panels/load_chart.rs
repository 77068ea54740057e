//! A link's load over the periods, as bars.

use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::surface::{Surface, fitted};
use crate::design::LinkUse;
use crate::problem::{Id, LinkId, PeriodMap};
use crate::report::figures::brief;
use crate::report::links::UsageBand;
use crate::tui::state::Study;
use crate::tui::theme::{self, QUIET, STRONG};

const EIGHTHS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];

pub(super) fn load_chart(study: &Study, link: LinkId, loads: &PeriodMap<f64>, area: Rect, surface: &mut Surface) {
    let Some(periods) = &study.history.problem().network.periods else { return };
    let loads = loads.values().as_slice();
    let used = study.uses()[link];
    let room = usize::from(area.width.saturating_sub(4)).max(1);
    let height = usize::from(area.height.saturating_sub(3)).max(1);
    // Several periods share a bar, which shows the largest, or one has several columns.
    let a_bar = loads.len().div_ceil(room).max(1);
    let wide = (room / loads.len().max(1)).clamp(1, 4);
    let bars: Vec<f64> = loads.chunks(a_bar).map(|near| near.iter().copied().fold(0.0, f64::max)).collect();
    let top = bars.iter().copied().fold(used.capacity, f64::max);
    let shown = study.period.map(|period| period.position() / a_bar);
    let row = |row: usize| {
        Line::from_iter(bars.iter().enumerate().map(|(place, &load)| {
            let eighths = ((load / top * (8 * height) as f64).ceil() as usize).saturating_sub(8 * row).min(8);
            let is_shown = shown == Some(place);
            let style = theme::usage(UsageBand::of(&LinkUse { load, ..used }));
            let symbol = if is_shown && eighths == 0 { "│" } else { EIGHTHS[eighths] };
            Span::styled(symbol.repeat(wide), if is_shown { STRONG } else { style })
        }))
    };
    let width = bars.len() * wide;
    let ends = [periods.names().values().next(), periods.names().values().last()];
    let [first, last] = ends.map(|name| fitted(name.map_or("", |name| &name.text), (room - 1) / 2));
    let axis = Line::styled(format!("{first} {last:>0$}", width.saturating_sub(first.chars().count() + 1)), QUIET);
    surface.paragraph(
        &format!("Load by period, 0 to {}", brief(top)),
        (0..height).rev().map(row).chain([axis]).collect(),
        area,
    );
}
