//! The horizontal axis of the convergence curve.
//!
//! MUC takes many steps in no time and the deep search few steps in much, so the axis has a segment that counts steps
//! and one that counts seconds. Each is linear, and has its own title and ticks.

use super::axis::ticks;
use crate::run::{Point, Trace};
use crate::solver::Stage;

/// The share of the width that the steps get, once the deep search has begun.
const STEPS_SHARE: f64 = 0.4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Timeline {
    /// None at all where the deep search follows straight on the first answer.
    steps: usize,
    /// Whether the steps are changes of metrics.
    is_descent: bool,
    /// Where the deep search begins and where its segment ends, once it has begun.
    seconds: Option<(f64, f64)>,
}

pub(crate) struct Segment {
    /// Like every x, from 0 to 1.
    pub from: f64,
    /// In full, and for little room.
    pub titles: [&'static str; 2],
    pub ticks: Vec<(f64, String)>,
}

impl Timeline {
    /// It has room for the trace, for at least `steps` steps until the deep search begins, and then until `seconds`.
    pub fn of(trace: &Trace, steps: usize, seconds: f64) -> Self {
        let last_early = trace.points.iter().rfind(|point| point.stage < Stage::Deep).copied().unwrap_or(trace.last());
        let is_deep = trace.last().stage == Stage::Deep;
        Self {
            is_descent: trace.stages.iter().any(|result| result.stage == Stage::Descent),
            steps: if is_deep { last_early.step } else { last_early.step.max(steps).max(1) },
            seconds: is_deep.then_some((last_early.seconds, seconds.max(trace.seconds).max(last_early.seconds + 1e-4))),
        }
    }

    fn steps_share(self) -> f64 {
        match (self.seconds, self.steps) {
            (None, _) => 1.0,
            (_, 0) => 0.0,
            _ => STEPS_SHARE,
        }
    }

    fn x_of_step(self, step: f64) -> f64 {
        self.steps_share() * step / self.steps.max(1) as f64
    }

    fn x_of_time(self, seconds: f64, (from, to): (f64, f64)) -> f64 {
        self.steps_share() + (1.0 - self.steps_share()) * ((seconds - from) / (to - from)).clamp(0.0, 1.0)
    }

    pub fn x(self, point: &Point) -> f64 {
        match self.seconds {
            Some(span) if point.stage == Stage::Deep => self.x_of_time(point.seconds, span),
            _ => self.x_of_step(point.step as f64),
        }
    }

    /// The step whose design was the best at `x`.
    #[cfg(feature = "cli")]
    pub fn step_at(self, x: f64, trace: &Trace) -> usize {
        match x / self.steps_share() {
            share @ ..=1.0 => (share.max(0.0) * self.steps as f64).round() as usize,
            _ => trace.points.iter().rfind(|point| self.x(point) <= x).map_or(0, |point| point.step),
        }
    }

    /// With about `room` ticks in all.
    pub fn segments(self, room: usize) -> Vec<Segment> {
        let intervals = |share: f64| (room as f64 * share) as usize;
        let steps = ticks(0.0, self.steps as f64, intervals(self.steps_share()).max(3).min(self.steps)).into_iter();
        let steps = steps.map(|(step, label)| (self.x_of_step(step), label)).collect();
        let seconds = self.seconds.map(|span @ (from, to)| {
            let (scale, unit) = if to < 1.0 { (1e3, "ms") } else { (1.0, "s") };
            let times = ticks(from * scale, to * scale, intervals(1.0 - self.steps_share()).max(2)).into_iter();
            let ticks = times.map(|(time, label)| (self.x_of_time(time / scale, span), format!("{label} {unit}")));
            Segment { from: self.steps_share(), titles: ["Deep search, by time", "Deep: time"], ticks: ticks.collect() }
        });
        let titles = if self.is_descent { ["Descent, by step", "Descent"] } else { ["MUC, by step", "MUC: step"] };
        [Segment { from: 0.0, titles, ticks: steps }].into_iter().filter(|_| self.steps > 0).chain(seconds).collect()
    }
}

/// The corners of a line that holds each value until the next.
pub(crate) fn staircase(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut corners: Vec<(f64, f64)> = Vec::new();
    for (x, value) in points {
        match &mut corners[..] {
            [] => corners.extend([(x, value); 2]),
            [.., (end, held)] => {
                *end = x;
                if *held != value {
                    corners.extend([(x, value); 2]);
                }
            }
        }
    }
    corners
}
