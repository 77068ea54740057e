//! The traffic of each period, with a dot on those that decide the design.

use maud::Markup;

use super::{Canvas, Stroke, WIDTH, axis};
use crate::problem::Problem;
use crate::report::periods::PeriodUse;

const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 60.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = 230.0;
/// In letters.
const LONGEST_NAME: usize = 24;

pub fn traffic(problem: &Problem, periods: &[PeriodUse]) -> Markup {
    let high = 1.05 * periods.iter().fold(f64::MIN_POSITIVE, |high, period| period.traffic.max(high));
    let x = |place: usize| LEFT + place as f64 / (periods.len() - 1).max(1) as f64 * (RIGHT - LEFT);
    let y = |traffic: f64| BOTTOM - traffic / high * (BOTTOM - TOP);

    let mut canvas = Canvas::default();
    let unit = problem.network.traffic_unit().map(|unit| format!(", in {unit}")).unwrap_or_default();
    let caption = format!("All traffic{unit}. A dot marks a period that loads some link most.");
    canvas.label((LEFT, TOP - 14.0), "start", "#444", &caption);
    for (value, text) in axis::ticks(0.0, high, 5) {
        canvas.grid_line([LEFT, RIGHT], y(value), &text);
    }
    let letters = periods.iter().map(|period| period.name.chars().count().min(LONGEST_NAME)).max().unwrap_or(1);
    let name_width = letters as f64 * 7.5 + 20.0;
    let stride = (periods.len() as f64 * name_width / (RIGHT - LEFT)).ceil() as usize;
    for (place, period) in periods.iter().enumerate().step_by(stride) {
        canvas.tick((x(place), BOTTOM), &period.name.chars().take(LONGEST_NAME).collect::<String>());
    }

    // Of the periods that share a pixel, the least and the most are drawn.
    let points: Vec<(f64, f64)> =
        periods.iter().enumerate().map(|(place, period)| (x(place), y(period.traffic))).collect();
    let extremes = points.chunk_by(|a, b| a.0.floor() == b.0.floor()).flat_map(|near| {
        let heights = || near.iter().map(|&(_, y)| y);
        [heights().fold(TOP, f64::max), heights().fold(BOTTOM, f64::min)].map(|y| (near[0].0, y))
    });
    canvas.line(extremes, Stroke::solid("#0072b2", 1.5));
    for (&point, period) in points.iter().zip(periods) {
        if !period.sizes_links.is_empty() {
            canvas.dot(point, "#d55e00", &period.name);
        }
    }
    canvas.picture("Traffic over time", BOTTOM + 30.0)
}
