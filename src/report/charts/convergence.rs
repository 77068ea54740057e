//! How the cost or the peak fell, and the bound rose.

use maud::Markup;

use super::{Canvas, Stroke, Timeline, WIDTH, axis, staircase};
use crate::report::Report;
use crate::report::figures::money;
use crate::run::Point;

const LEFT: f64 = 80.0;
const RIGHT: f64 = WIDTH - 170.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = 260.0;

struct Series {
    corners: Vec<(f64, f64)>,
    stroke: Stroke,
    label: String,
}

impl Series {
    fn end(&self) -> (f64, f64) {
        self.corners[self.corners.len() - 1]
    }
}

pub fn convergence(report: &Report) -> Markup {
    let trace = &report.plan.trace;
    let objective = report.plan.problem.objective();
    let now = trace.last();
    let timeline = Timeline::of(trace, 0, now.seconds);
    let corners = |figure: fn(&Point) -> f64| {
        staircase(trace.points.iter().chain([&now]).map(|point| (timeline.x(point), figure(point))))
    };
    let values = corners(|point| point.value);
    let bounds = corners(|point| point.bound);
    let best = report.best_known().map(|best| best.cost);

    let high = values.iter().fold(best.unwrap_or(0.0), |high, &(_, value)| value.max(high));
    let low = now.bound.min(values[0].1).min(best.unwrap_or(f64::INFINITY));
    // The first bound may be far below all else, and gets half of the height at most.
    let low = bounds[0].1.max(low - (high - low)).min(low);
    let (low, high) = axis::range(low, high);
    let span = 1.12 * (high - low);
    let low = low - 0.08 * (high - low);
    let x = |share: f64| LEFT + share * (RIGHT - LEFT);
    let y = |value: f64| BOTTOM - ((value - low) / span).max(0.0) * (BOTTOM - TOP);

    let mut canvas = Canvas::default();
    for (value, text) in axis::ticks(low, low + span, 6) {
        canvas.grid_line([LEFT, RIGHT], y(value), &text);
    }
    for segment in timeline.segments(12) {
        let from = x(segment.from);
        canvas.line([(from, TOP - 18.0), (from, BOTTOM)], Stroke::solid("#999", 1.0));
        canvas.label((from + 5.0, TOP - 8.0), "start", "#444", segment.titles[0]);
        for (share, text) in segment.ticks {
            canvas.tick((x(share), BOTTOM), &text);
        }
    }

    let reached = format!("{} {}", objective.name(), objective.figure(now.value));
    let proven = format!("bound {}", objective.figure(now.bound));
    let mut series = vec![
        Series { corners: values, stroke: Stroke::solid("#0072b2", 2.0), label: reached },
        Series { corners: bounds, stroke: Stroke::solid("#d55e00", 2.0), label: proven },
    ];
    if let Some(best) = best {
        let label = format!("best known {}", money(best));
        series.push(Series { corners: vec![(0.0, best), (1.0, best)], stroke: Stroke::dashed("#555", 2.0), label });
    }
    // From the top down, so that each label can be pushed below the one before it.
    series.sort_by(|a, b| b.end().1.total_cmp(&a.end().1));
    let mut free_below = 0.0_f64;
    for series in series {
        let height = (y(series.end().1) + 4.0).max(free_below);
        canvas.line(series.corners.iter().map(|&(share, value)| (x(share), y(value))), series.stroke);
        canvas.label((RIGHT + 6.0, height), "start", series.stroke.colour, &series.label);
        free_below = height + 15.0;
    }
    canvas.picture("Convergence", BOTTOM + 30.0)
}
