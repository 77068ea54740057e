//! Playing a run: when the next step is shown, and when the solver may work.

use std::time::{Duration, Instant};

use crate::run::{Command, History};
use crate::solver::{Algorithm, Stage};

/// At normal speed, MUC is spread over about this long: if it is all there is, and if the deep search follows.
const WATCHING_TIMES: [Duration; 2] = [Duration::from_secs(12), Duration::from_secs(8)];
const LONGEST_STEP: Duration = Duration::from_millis(700);
/// Each is a multiple of normal speed. Beyond the last, steps are not paced at all.
const SPEEDS: [f64; 8] = [0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 16.0];
const NORMAL: usize = 4;
/// The most time spent on showing steps before keys are looked at again.
const SLICE: Duration = Duration::from_millis(15);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    Pause,
    Run,
    /// Pause once this many moments are shown.
    Moments(usize),
    /// Pause at the end of the iteration that the next step belongs to.
    Iteration(Option<(Stage, usize)>),
}

pub(super) struct Player {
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
        (self.goal, self.shown_at) = (goal, Instant::now());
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

    /// How long the step on screen stays. Steps that save something stay longer than those that fail.
    fn dwell(&self, history: &History) -> Duration {
        let (Goal::Run, Some(speed), Some(moment)) = (self.goal, SPEEDS.get(self.speed), history.moments().last())
        else {
            return Duration::ZERO;
        };
        if history.is_at_latest() && history.upcoming().is_some_and(|(reason, _)| reason.stage() == Stage::Deep) {
            return Duration::ZERO;
        }
        let weight = |has_changed: bool| if has_changed { 4 } else { 1 };
        let (steps, gains) = history.known_steps();
        let unit = self.watching_time / (steps + (weight(true) - 1) * gains).max(1) as u32;
        (unit * weight(!moment.links.is_empty()) as u32).min(LONGEST_STEP).div_f64(*speed)
    }

    /// When `play` next has something to do, unless an event comes first.
    pub fn due(&self, history: &History) -> Option<Instant> {
        let is_wanted = self.goal != Goal::Pause || history.moments().is_empty();
        history.upcoming().filter(|_| is_wanted).map(|_| self.shown_at + self.dwell(history))
    }

    /// Shows the steps that are due.
    pub fn play(&mut self, history: &mut History) {
        let now = Instant::now();
        while let Some(due) = self.due(history).filter(|&due| due <= now && now.elapsed() < SLICE) {
            let iteration =
                |history: &History| history.upcoming().map(|(reason, iteration)| (reason.stage(), iteration));
            if self.goal == Goal::Iteration(None) && !history.moments().is_empty() {
                self.goal = Goal::Iteration(iteration(history));
            }
            history.forward();
            self.shown_at = due.max(now.checked_sub(SLICE * 8).unwrap_or(now));
            self.goal = match self.goal {
                Goal::Moments(count) if history.moments().len() >= count => Goal::Pause,
                Goal::Iteration(Some((Stage::Deep, _))) => Goal::Pause,
                Goal::Iteration(Some(wanted))
                    if iteration(history).is_some_and(|next| next != wanted) || history.has_finished(wanted.0) =>
                {
                    Goal::Pause
                }
                goal => goal,
            };
        }
        if history.is_done() {
            self.goal = Goal::Pause;
        }
    }
}
