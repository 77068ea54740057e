//! The convergence curve: cost, bound and best-known cost, or the two gaps on a log scale.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::pen::{Dash, Nib, Pen};
use super::surface::{Part, Surface};
use crate::problem::Objective;
use crate::report::charts::axis::{range, round_step, tick_label, ticks};
use crate::report::charts::{Segment, Timeline, staircase};
use crate::report::optimality_gap;
use crate::run::{Point, Position};
use crate::tui::state::{App, Target};
use crate::tui::theme::{BOUND, COST, PLAIN, QUIET};

/// The log scale goes no lower than ten to this power, in percent.
const LEAST_GAP: f64 = -2.0;

/// The vertical axis. It is linear, and its ticks fall on whole rows.
struct Axis {
    /// The value of the lowest row, and of the height of a row.
    bottom: f64,
    unit: f64,
    /// Rows from the bottom, with their labels.
    ticks: Vec<(u16, String)>,
}

impl Axis {
    /// The closest fit to the range that has round ticks.
    fn of_costs(low: f64, high: f64, rows: u16) -> Self {
        let (low, high) = range(low, high);
        let span = high - low;
        let last = f64::from(rows - 1);
        let spacings = if rows < 7 { 1..=2 } else { 2..=(rows / 3).min(6) };
        let fit = |spacing: u16| {
            let steps = std::iter::successors(Some(round_step(span * f64::from(spacing) / last)), |step| {
                Some(round_step(step * 1.1))
            });
            let mut units = steps.take(9).map(|step| step / f64::from(spacing));
            Some((units.find(|unit| (high / unit).round() - (low / unit).round() <= last)?, spacing))
        };
        let (unit, spacing) = spacings.filter_map(fit).min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((span, 1));
        let spare = last - ((high / unit).round() - (low / unit).round());
        let first = ((low / unit).round() - (spare / 2.0).floor()).max(0.0);
        let on_ticks = (0..rows).filter(|&row| (first + f64::from(row)) % f64::from(spacing) == 0.0);
        let label = |row: u16| tick_label((first + f64::from(row)) * unit, unit * f64::from(spacing), high);
        Self { bottom: first * unit, unit, ticks: on_ticks.map(|row| (row, label(row))).collect() }
    }

    /// Whole decades of percentages, whose logarithms run from `low` to `high`.
    fn of_gaps(low: f64, high: f64, rows: u16) -> Self {
        let first = low.floor();
        let last = f64::from(rows - 1);
        let span = (high - first).max(1.0);
        let unit = if span <= last { 1.0 / (last / span).floor() } else { (span / last).ceil() };
        let label = |row: u16| {
            let power = first + f64::from(row) * unit;
            let [decade, half] = [power.round(), power.floor() + 3_f64.log10()];
            let tick = [decade]
                .into_iter()
                .chain((unit <= 0.25).then_some(half))
                .find(|tick| (power - tick).abs() < unit / 2.0)?;
            let value = 10_f64.powf(tick);
            Some((
                row,
                format!(
                    "{}{}%",
                    if tick <= LEAST_GAP { "<" } else { "" },
                    tick_label(value, 10_f64.powf(tick.floor()), 0.0)
                ),
            ))
        };
        Self { bottom: first, unit, ticks: (0..rows).filter_map(label).collect() }
    }
}

struct Series {
    name: &'static str,
    pen: Pen,
    corners: Vec<(f64, f64)>,
}

struct Chart {
    axis: Axis,
    series: Vec<Series>,
    /// Where the step on screen is. What lies to its right has been stepped back from.
    now: f64,
}

pub(in crate::tui) fn curve(app: &App, area: Rect, surface: &mut Surface) {
    let study = &app.study;
    let history = &app.study.history;
    let title = match history.position() {
        Some(Position::Placed(_)) => "Cost so far",
        _ if study.problem().rules.budget.is_some() => "Demands that the budget covers",
        _ if app.has_log_axis => "Gap, log scale",
        _ if study.problem().objective() == Objective::Peak => "Peak usage, %",
        _ => "Cost",
    };
    let inner = surface.boxed(title, area);
    let (Some(position), Some(rows @ 2..)) =
        (history.position(), inner.height.checked_sub(1 + u16::from(inner.height > 5)))
    else {
        return;
    };
    let seconds = study.time_limit.filter(|_| history.trace.ending.is_none()).unwrap_or(0.0);
    // The axis grows with the run, so that the first steps, which gain most, can be told apart.
    let steps = round_step(history.trace.last().step as f64 + 1.0).max(20.0) as usize;
    let timeline = Timeline::of(&history.trace, steps.min(history.known_steps().0.saturating_sub(1)), seconds);
    let (chart, timeline) = match (position, history.point()) {
        (_, Some(now)) if study.problem().rules.budget.is_some() => {
            (of_budget(app, &now, timeline, rows), Some(timeline))
        }
        (_, Some(now)) => (of_run(app, &now, timeline, rows), Some(timeline)),
        (Position::Placed(count), _) => (of_wcs(app, count, rows), None),
        _ => return,
    };
    let margin = chart.axis.ticks.iter().map(|(_, label)| label.chars().count() as u16 + 1).max().unwrap_or(1);
    if inner.width < margin + 8 {
        return;
    }
    let plot = Rect::new(inner.x + margin, inner.bottom() - 1 - rows, inner.width - margin - 1, rows);
    let room = usize::from(plot.width / 7);
    let segments =
        timeline.map_or_else(|| vec![by_demand(history.placements().len(), room)], |timeline| timeline.segments(room));
    draw_axes(&chart.axis, &segments, inner, plot, surface);
    draw_series(&chart, plot, surface);
    surface.targets.add(Rect { y: inner.y, height: inner.height, ..plot }, Target::Curve(timeline));
    let legend: Vec<Part> = (chart.series.iter().rev().zip(0..))
        .map(|(series, rank)| {
            (
                rank,
                series.pen.key(if area.width > 46 {
                    series.name.replace("best", "best known")
                } else {
                    series.name.into()
                }),
            )
        })
        .collect();
    surface.caption(legend, area);
}

fn pen(app: &App, dash: Dash, style: Style) -> Pen {
    let plain = match dash {
        Dash::Sparse | Dash::Dotted => Nib::Character('.'),
        Dash::Dashed => Nib::Character('='),
        Dash::Solid => Nib::Slope,
    };
    Pen { nib: if app.preferences.ascii { plain } else { Nib::Dots(1 + u8::from(dash == Dash::Solid), dash) }, style }
}

fn of_run(app: &App, now: &Point, timeline: Timeline, rows: u16) -> Chart {
    let trace = &app.study.history.trace;
    let best = app.study.job.reference.as_ref().map(|reference| &reference.best);
    let series = |name, dash, style, value: &dyn Fn(&Point) -> f64| {
        let points = trace.points.iter().copied().chain([trace.last()]);
        Series {
            name,
            pen: pen(app, dash, style),
            corners: staircase(points.map(|point| (timeline.x(&point), value(&point)))),
        }
    };
    let level =
        |name, cost| Series { name, pen: pen(app, Dash::Dotted, PLAIN), corners: vec![(0.0, cost), (1.0, cost)] };
    let log = |gap: f64| gap.max(0.0).log10().max(LEAST_GAP);
    let series: Vec<Series> = if app.has_log_axis {
        let proven = series("to bound", Dash::Dashed, BOUND, &|point| log(optimality_gap(point.value, point.bound)));
        let known =
            best.map(|best| series("to best", Dash::Solid, COST, &|point| log(best.gap(point.value).unwrap_or(0.0))));
        [proven].into_iter().chain(known).collect()
    } else {
        let bound = series("bound", Dash::Dashed, BOUND, &|point| point.bound);
        let cost = series(app.study.problem().objective().name(), Dash::Solid, COST, &|point| point.value);
        best.map(|best| level("best", best.cost)).into_iter().chain([bound, cost]).collect()
    };
    let values = || series.iter().flat_map(|series| &series.corners).map(|&(_, value)| value);
    let high = values().fold(f64::MIN, f64::max);
    let axis = if app.has_log_axis {
        Axis::of_gaps(values().fold(high, f64::min), high, rows)
    } else {
        // The bound on screen is always on the axis, so that what is left to gain has its true size.
        Axis::of_costs(best.map_or(now.bound, |best| best.cost.min(now.bound)), high, rows)
    };
    Chart { axis, series, now: if app.study.history.is_at_latest() { 1.0 } else { timeline.x(now) } }
}

fn of_budget(app: &App, now: &Point, timeline: Timeline, rows: u16) -> Chart {
    let history = &app.study.history;
    let known = history
        .all_moments()
        .iter()
        .filter_map(|moment| Some((timeline.x(&moment.point), moment.rollout.as_ref()?.affordable?)));
    let known: Vec<_> =
        known.clone().chain(known.rev().take(1).map(|(_, last)| (timeline.x(&history.trace.last()), last))).collect();
    let bounds = staircase(known.iter().map(|(x, known)| (*x, known.bound)).filter(|(_, bound)| bound.is_finite()));
    let scales = staircase(known.iter().map(|(x, known)| (*x, known.scale)));
    let high = [&bounds, &scales]
        .into_iter()
        .filter_map(|corners| corners.last())
        .fold(0.0, |high, &(_, scale)| scale.max(high));
    let series = vec![
        Series { name: "bound", pen: pen(app, Dash::Dashed, BOUND), corners: bounds },
        Series { name: "factor", pen: pen(app, Dash::Solid, PLAIN), corners: scales },
    ];
    Chart {
        axis: Axis::of_costs(0.0, high, rows),
        series,
        now: if history.is_at_latest() { 1.0 } else { timeline.x(now) },
    }
}

fn of_wcs(app: &App, placed: usize, rows: u16) -> Chart {
    let placements = app.study.history.placements();
    let x = |count: usize| count as f64 / placements.len().max(1) as f64;
    let sampled = placements.iter().zip(1..placements.len() + 1).rev().step_by(1 + placements.len() / 1000).rev();
    let corners = staircase(sampled.map(|(placement, count)| (x(count), placement.cost)));
    let axis = Axis::of_costs(0.0, corners.iter().fold(0.0, |high, &(_, cost)| cost.max(high)), rows);
    Chart { axis, series: vec![Series { name: "cost", pen: pen(app, Dash::Solid, COST), corners }], now: x(placed) }
}

fn by_demand(demands: usize, room: usize) -> Segment {
    let ticks =
        ticks(0.0, demands as f64, room.min(demands)).into_iter().map(|(count, label)| (count / demands as f64, label));
    Segment { from: 0.0, titles: ["WCS, by demand", "WCS: demand"], ticks: ticks.collect() }
}

fn column(x: f64, plot: Rect) -> f64 {
    f64::from(plot.x) + x * f64::from(plot.width - 1)
}

fn draw_axes(axis: &Axis, segments: &[Segment], inner: Rect, plot: Rect, surface: &mut Surface) {
    let buffer = &mut *surface.buffer;
    let starts: Vec<u16> =
        segments.iter().map(|segment| column(segment.from, plot).round() as u16).chain([inner.right() + 1]).collect();
    let mut free_from = inner.x;
    for (place, segment) in segments.iter().enumerate() {
        let start = starts[place];
        let end = starts[place + 1];
        let edge = if place == 0 { start - 1 } else { start };
        for y in inner.y..plot.bottom() + u16::from(place > 0) {
            buffer.set_string(edge, y, if place == 0 { "│" } else { "┊" }, QUIET);
        }
        let title = segment.titles.into_iter().find(|title| edge + 1 + title.len() as u16 <= end.min(inner.right()));
        if plot.y > inner.y {
            buffer.set_stringn(
                edge + 1,
                inner.y,
                title.unwrap_or(segment.titles[1]),
                (end.min(inner.right()) - edge - 1).into(),
                QUIET,
            );
        }
        free_from = free_from.max(if place == 0 { 0 } else { start + 1 });
        for (x, label) in &segment.ticks {
            let width = label.len() as u16;
            let left = (column(*x, plot).round() as u16)
                .saturating_sub((width - 1) / 2)
                .min(inner.right().saturating_sub(width));
            if left >= free_from && left + width <= end {
                buffer.set_string(left, plot.bottom(), label, QUIET);
                free_from = left + width + 1;
            }
        }
    }
    for (row, label) in &axis.ticks {
        buffer.set_string(
            plot.x - 1 - label.chars().count() as u16,
            plot.bottom() - 1 - row,
            format!("{label}┤"),
            QUIET,
        );
    }
}

fn draw_series(chart: &Chart, plot: Rect, surface: &mut Surface) {
    let spot = |(x, value): (f64, f64)| {
        (column(x, plot), f64::from(plot.bottom() - 1) - (value - chart.axis.bottom) / chart.axis.unit)
    };
    let now = column(chart.now, plot).round() as u16;
    if chart.now < 1.0 {
        for y in plot.y..plot.bottom() {
            surface.buffer.set_string(now, y, "│", PLAIN);
        }
    }
    let past = Rect { width: now + 1 - plot.x, ..plot };
    let ahead = Rect { x: past.right(), width: plot.width - past.width, ..plot };
    for Series { pen, corners, .. } in &chart.series {
        for (pen, area) in [(*pen, past), (Pen { style: QUIET, ..*pen }, ahead)] {
            for pair in corners.windows(2) {
                pen.line(spot(pair[0]), spot(pair[1]), area, surface.buffer);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_axis_holds_the_range_and_each_label_is_the_value_of_its_row() {
        for (low, high) in
            [(22_460.0, 35_990.0), (0.0, 0.0), (5.0, 5.0), (0.0, 7.3e11), (0.101, 0.118), (86_492_100.0, 86_492_900.0)]
        {
            for rows in 2..50 {
                let Axis { bottom, unit, ticks } = Axis::of_costs(low, high, rows);
                assert!(
                    bottom - unit * 0.51 <= low
                        && high <= bottom + unit * (f64::from(rows) - 0.49)
                        && !ticks.is_empty()
                );
                for (row, label) in ticks {
                    let value: f64 = label.replace(',', "").replace('M', "e6").replace('G', "e9").parse().unwrap();
                    assert!(
                        (value - bottom - f64::from(row) * unit).abs() < unit * 1e-3,
                        "{label} from {low} to {high}"
                    );
                }
            }
        }
        let labels: Vec<_> = Axis::of_gaps(-2.0, 1.6, 9).ticks;
        assert_eq!(
            labels,
            [(0, "<0.01%"), (2, "0.1%"), (4, "1%"), (6, "10%"), (8, "100%")].map(|(row, label)| (row, label.into()))
        );
    }
}
