//! The convergence curve, ready to draw.
//!
//! MUC takes many steps in no time and the deep search few steps in much, so the horizontal axis counts steps
//! through MUC and then seconds.

use crate::run::Point;
use crate::solver::Stage;

/// The share of the width that the first two stages get, once the deep search has begun.
const PAPER_SHARE: f64 = 0.4;

pub(crate) struct Curve {
    /// Staircases, with x from 0 to 1.
    pub cost: Vec<(f64, f64)>,
    pub bound: Vec<(f64, f64)>,
    /// Where each stage begins.
    pub stages: Vec<(f64, Stage)>,
}

impl Curve {
    /// Draws `points` up to `now`. The axis has room for at least `steps` steps, and for the deep search until `seconds`.
    pub fn of(points: &[Point], now: Point, steps: usize, seconds: f64) -> Self {
        let last_early = points.iter().rfind(|point| point.stage < Stage::Deep).unwrap_or(&now);
        let is_deep = now.stage == Stage::Deep || points.last().is_some_and(|point| point.stage == Stage::Deep);
        let (share, steps) = if is_deep { (PAPER_SHARE, last_early.step) } else { (1.0, steps.max(last_early.step)) };
        let x = |point: &Point| match point.stage {
            // The root gives the first moments, in which most happens, more room.
            Stage::Deep => {
                share
                    + (1.0 - share)
                        * ((point.seconds - last_early.seconds) / (seconds - last_early.seconds).max(1e-9))
                            .clamp(0.0, 1.0)
                            .sqrt()
            }
            _ => share * (point.step as f64 + 1.0) / (steps as f64 + 1.0),
        };
        let shown =
            || points.iter().filter(|point| point.step <= now.step && point.seconds <= now.seconds).chain([&now]);
        let staircase = |value: fn(&Point) -> f64| {
            let mut corners: Vec<(f64, f64)> = shown().take(1).map(|first| (0.0, value(first))).collect();
            for point in shown() {
                let held = corners[corners.len() - 1].1;
                if held != value(point) {
                    corners.extend([(x(point), held), (x(point), value(point))]);
                }
            }
            corners.push((x(&now), value(&now)));
            corners
        };
        let first = points.first().unwrap_or(&now);
        let mut stages = vec![(0.0, first.stage)];
        stages.extend(shown().any(|point| point.stage == Stage::Muc).then(|| (x(first), Stage::Muc)));
        stages.extend((now.stage == Stage::Deep).then_some((share, Stage::Deep)));
        Self { cost: staircase(|point| point.cost), bound: staircase(|point| point.bound), stages }
    }
}
