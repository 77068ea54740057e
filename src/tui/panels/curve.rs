//! The convergence curve: cost, bound and best-known cost, with the stages marked.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::symbols::Marker;
use ratatui::text::Span;
use ratatui::widgets::Widget;
use ratatui::widgets::canvas::{Canvas, Line};

use super::{boxed, caption};
use crate::report::Curve;
use crate::report::figures::{brief, number};
use crate::tui::app::App;
use crate::tui::theme::{ACCENT, GOOD, QUIET, WARM};

/// The vertical axis. On a log axis, distance from `origin` counts by its logarithm, so late, small gains still show.
struct Axis {
    origin: f64,
    /// Distances much below this count in proportion.
    knee: f64,
    /// The scale under the origin, where only the bound is.
    below: f64,
    low: f64,
    high: f64,
}

impl Axis {
    fn new(low: f64, high: f64, origin: f64, is_log: bool) -> Self {
        let span = if high > low { high - low } else { (high * 0.05).max(1.0) };
        let (knee, below) = if is_log { (0.06 * (high - origin).max(span / 4.0), 0.4) } else { (1e3 * span, 1.0) };
        let mut axis = Self { origin, knee, below, low: 0.0, high: 1.0 };
        (axis.low, axis.high) = (axis.height(low), axis.height(low + span));
        axis
    }

    /// From 0 at the bottom to 1 at the top.
    fn height(&self, cost: f64) -> f64 {
        let scale = if cost < self.origin { self.below } else { 1.0 };
        (scale * ((cost - self.origin) / self.knee).asinh() - self.low) / (self.high - self.low)
    }

    fn cost(&self, height: f64) -> f64 {
        let level = self.low + height * (self.high - self.low);
        self.origin + self.knee * (level / if level < 0.0 { self.below } else { 1.0 }).sinh()
    }
}

pub(in crate::tui) fn curve(app: &App, area: Rect, buffer: &mut Buffer) {
    let (scenario, history) = (&app.scenario, &app.scenario.history);
    let inner = boxed(if app.has_log_axis { "Convergence, log gap" } else { "Convergence" }, area, buffer);
    let Some(now) = history.point().filter(|_| inner.height > 2 && inner.width > 20) else { return };
    let seconds =
        scenario.time_limit.filter(|_| history.trace.ending.is_none()).unwrap_or(0.0).max(history.trace.seconds);
    // The axis doubles as the run goes on, so that the first steps, which gain most, can be told apart.
    let steps =
        (history.trace.last().step + 1).next_power_of_two().max(32).min(history.known_steps().0.saturating_sub(1));
    let curve = Curve::of(&history.trace.points, now, steps, seconds);
    let best = scenario.job.reference.as_ref().map(|reference| reference.best.cost);
    let origin = best.unwrap_or(f64::INFINITY).min(history.trace.last().cost);
    let high = curve.cost[0].1.max(best.unwrap_or(0.0));
    // A weak bound would squeeze the curve, so it is left below the axis.
    let deepest = origin - 1.5 * (high - origin).max(0.02 * high);
    let is_bound_near = best.is_none() || now.bound >= deepest;
    let low = if is_bound_near { curve.bound[0].1.max(deepest).min(now.bound).min(origin) } else { origin };
    let axis = Axis::new(low, high, origin, app.has_log_axis);

    let rows = inner.height - 1;
    let label = |row: u16| match axis.cost(1.0 - f64::from(row) / f64::from(rows - 1)) {
        cost if cost >= 1e3 => number(cost.round()),
        cost => brief(cost),
    };
    let margin = (label(0).len() as u16 + 1).max(5).min(inner.width / 2);
    let plot = Rect::new(inner.x + margin, inner.y + 1, inner.width - margin, rows);
    for row in (0..rows).filter(|&row| row == rows - 1 || row % 3 == 0 && row + 2 < rows) {
        buffer.set_stringn(
            inner.x,
            plot.y + row,
            format!("{:>1$}", label(row), usize::from(margin - 1)),
            usize::from(margin - 1),
            QUIET,
        );
    }
    let column = |x: f64| plot.x + (x * f64::from(plot.width - 1)).round() as u16;
    for (&(x, stage), end) in
        curve.stages.iter().zip(curve.stages.iter().skip(1).map(|next| column(next.0)).chain([plot.right()]))
    {
        let title = stage.title();
        let start =
            if x == 0.0 { column(x).min(end.saturating_sub(title.len() as u16)).max(inner.x) } else { column(x) + 1 };
        buffer.set_stringn(start, inner.y, title, inner.right().saturating_sub(start).into(), QUIET);
        (inner.y..plot.bottom()).filter(|_| x > 0.0).for_each(|y| buffer.set_string(column(x), y, "┊", QUIET));
    }
    let dashes =
        (0..plot.width).step_by(2).map(|cell| [cell, cell + 1].map(|edge| f64::from(edge) / f64::from(plot.width)));
    let dashes =
        best.into_iter().flat_map(|best| dashes.clone().map(move |[from, to]| ([(from, best), (to, best)], GOOD)));
    let segments =
        |points: &[(f64, f64)], style| points.windows(2).map(|pair| ([pair[0], pair[1]], style)).collect::<Vec<_>>();
    let lines: Vec<_> = dashes.chain(segments(&curve.bound, WARM)).chain(segments(&curve.cost, ACCENT)).collect();
    let canvas =
        Canvas::default().marker(Marker::Braille).x_bounds([0.0, 1.0]).y_bounds([-0.001, 1.001]).paint(|context| {
            for &([(x1, from), (x2, to)], style) in lines.iter().filter(|(ends, _)| axis.height(ends[1].1) >= -0.001) {
                context.draw(&Line::new(
                    x1,
                    axis.height(from).clamp(0.0, 1.0),
                    x2,
                    axis.height(to).clamp(0.0, 1.0),
                    style.fg.unwrap_or_default(),
                ));
            }
        });
    canvas.render(plot, buffer);
    let bound = if now.bound < low { "─ bound ↓" } else { "─ bound" };
    let legend = [
        Some(Span::styled("─ cost", ACCENT)),
        best.map(|_| Span::styled("┄ best known", GOOD)),
        Some(Span::styled(bound, WARM)),
        Some(Span::styled(if app.has_log_axis { "(l: linear)" } else { "(l: log)" }, QUIET)),
    ];
    caption(legend.into_iter().flatten().collect(), area, buffer);
}
