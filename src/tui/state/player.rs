//! Playing a run: when the next step is shown, and when the solver may work.

use std::time::{Duration, Instant};

use crate::run::{Command, History, Position};
use crate::solver::{Algorithm, Purchase, Stage};

/// At normal speed, the steps that gain are spread over about this long: if it is all there is, and if the deep search follows.
const WATCHING_TIMES: [Duration; 2] = [Duration::from_secs(12), Duration::from_secs(7)];
const LONGEST_STEP: Duration = Duration::from_millis(700);
/// The steps that fail share this time, and each has its own limit.
const FAILURES_TIME: Duration = Duration::from_millis(800);
const LONGEST_FAILURE: Duration = Duration::from_millis(20);
/// Each is a multiple of normal speed. Beyond the last, steps are not paced at all.
const SPEEDS: [f64; 8] = [0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 16.0];
const NORMAL: usize = 4;
/// The most time spent on showing steps before keys are looked at again.
const SLICE: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum Goal {
    Pause,
    Run,
    /// Run unpaced.
    End,
    Reach(Position),
    /// Pause at the next improvement.
    Gain,
    /// Pause at the end of the iteration that the next step belongs to.
    Iteration(Option<(Stage, usize)>),
}

pub(in crate::tui) struct Player {
    pub goal: Goal,
    watching_time: Duration,
    speed: usize,
    /// When the step on screen was due.
    shown_at: Instant,
}

impl Player {
    pub fn new(goal: Goal, algorithm: Algorithm) -> Self {
        Self {
            goal,
            watching_time: WATCHING_TIMES[usize::from(algorithm == Algorithm::Full)],
            speed: NORMAL,
            shown_at: Instant::now(),
        }
    }

    pub fn aim(&mut self, goal: Goal) {
        self.goal = goal;
        self.shown_at = Instant::now();
    }

    pub fn change_speed(&mut self, by: isize) {
        self.speed = self.speed.saturating_add_signed(by).min(SPEEDS.len());
    }

    pub fn speed_label(&self) -> Option<String> {
        let label =
            |&speed: &f64| if speed < 1.0 { format!("1/{} speed", 1.0 / speed) } else { format!("{speed}× speed") };
        (self.speed != NORMAL).then(|| SPEEDS.get(self.speed).map_or("unpaced".into(), label))
    }

    /// What the solver should be doing.
    pub fn command(&self, history: &History) -> Command {
        if self.goal != Goal::Pause && history.upcoming().is_none() { Command::Run } else { Command::Hold }
    }

    /// Whether it goes on until it is stopped.
    pub fn is_running(&self) -> bool {
        matches!(self.goal, Goal::Run | Goal::End)
    }

    /// How long the step on screen stays.
    fn dwell(&self, history: &History) -> Duration {
        let (Goal::Run, Some(speed), Some(position)) = (self.goal, SPEEDS.get(self.speed), history.position()) else {
            return Duration::ZERO;
        };
        let share = |time: Duration, steps: usize| time.div_f64(steps.max(1) as f64);
        let (steps, gains) = history.known_steps();
        let dwell = match position {
            _ if history.is_at_latest() && matches!(history.upcoming(), Some((Stage::Deep, _))) => Duration::ZERO,
            Position::Placed(_) => share(self.watching_time, history.placements().len()),
            _ if is_at_gain(history) => share(self.watching_time, gains),
            Position::Step(_) => share(FAILURES_TIME, steps - gains).min(LONGEST_FAILURE),
        };
        dwell.min(LONGEST_STEP).div_f64(*speed)
    }

    /// When `play` next has something to do, unless an event comes first.
    pub fn due(&self, history: &History) -> Option<Instant> {
        let is_wanted = self.goal != Goal::Pause || history.position().is_none();
        history.upcoming().filter(|_| is_wanted).map(|_| self.shown_at + self.dwell(history))
    }

    /// Shows the steps that are due.
    pub fn play(&mut self, history: &mut History) {
        let now = Instant::now();
        while let Some(due) = self.due(history).filter(|&due| due <= now && now.elapsed() < SLICE) {
            let has_begun = history.position().is_some();
            if self.goal == Goal::Iteration(None) && has_begun {
                self.goal = Goal::Iteration(history.upcoming());
            }
            history.forward();
            self.shown_at = due.max(now.checked_sub(SLICE * 12).unwrap_or(now));
            let is_reached = match self.goal {
                Goal::Reach(position) => history.position() >= Some(position),
                Goal::Gain => has_begun && is_at_gain(history),
                Goal::Iteration(Some((Stage::Deep, _))) => true,
                Goal::Iteration(Some(wanted)) => {
                    history.upcoming().is_some_and(|next| next != wanted) || history.has_finished(wanted.0)
                }
                _ => false,
            };
            if is_reached {
                self.goal = Goal::Pause;
            }
        }
        if history.is_done() {
            self.goal = Goal::Pause;
        }
    }
}

/// Whether the step at hand is the first design or a better one; within WCS, whether ImproveModule made a swap.
pub(in crate::tui) fn is_at_gain(history: &History) -> bool {
    match history.moments().last() {
        Some(moment) => {
            moment.point.step == 0 || moment.saving > 0.0 || moment.rollout.is_some() || !moment.metrics.is_empty()
        }
        None => history.placement().is_some_and(|placement| placement.purchases.iter().any(Purchase::is_improved)),
    }
}
