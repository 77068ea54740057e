//! One problem being solved: its solver thread, its history, and the figures of the moment on screen.

use std::io;

use super::Job;
use super::player::{Goal, Player};
use crate::design::{LinkUse, Statistics, link_uses};
use crate::problem::{LinkMap, Problem};
use crate::report::Report;
use crate::run::{Command, History, SolverThread};

pub(super) struct Scenario {
    pub job: Job,
    pub history: History,
    pub player: Player,
    pub solver: SolverThread,
    command: Command,
    /// The solver time at which the run will end, if the clock ends it.
    pub time_limit: Option<f64>,
    /// What this scenario changes in the one before it.
    pub what_if: Option<String>,
    /// The cost of the design last written as a solution, and the file.
    pub saved: Option<(f64, String)>,
    pub uses: LinkMap<LinkUse>,
    pub statistics: Statistics,
    /// The number of moments that `uses` and `statistics` are for.
    figured_for: usize,
}

impl Scenario {
    pub fn start(job: Job, goal: Goal) -> io::Result<Self> {
        let history = History::new(&job.problem);
        Ok(Self {
            solver: SolverThread::spawn(&job.problem, &job.options)?,
            player: Player::new(goal, job.options.settings.algorithm),
            command: Command::Hold,
            time_limit: job.options.limit().map(|limit| limit.as_secs_f64()),
            what_if: None,
            saved: None,
            uses: link_uses(&job.problem, history.design()),
            statistics: Statistics::of(&job.problem, history.design()),
            figured_for: 0,
            history,
            job,
        })
    }

    pub fn problem(&self) -> &Problem {
        &self.job.problem
    }

    /// Takes in the solver's events, shows the steps that are due, and tells the solver whether to go on.
    /// Returns whether there is anything new to draw.
    pub fn advance(&mut self) -> bool {
        let shown = self.history.moments().len();
        let events = self.solver.events.try_iter().take(1000).map(|event| self.history.receive(event)).count();
        self.player.play(&mut self.history);
        let command = self.player.command(&self.history);
        if std::mem::replace(&mut self.command, command) != command {
            self.solver.send(command);
        }
        events > 0 || self.history.moments().len() != shown
    }

    /// Brings the figures up to the moment on screen, and says whether they changed.
    pub fn refigure(&mut self) -> bool {
        let shown = self.history.moments().len();
        let is_new = std::mem::replace(&mut self.figured_for, shown) != shown;
        if is_new {
            self.uses = link_uses(self.problem(), self.history.design());
            self.statistics = Statistics::of(self.problem(), self.history.design());
        }
        is_new
    }

    pub fn give_more_time(&mut self) {
        let time = self.job.options.extension();
        self.time_limit = Some(self.history.trace.seconds + time.as_secs_f64());
        self.history.trace.ending = None;
        self.solver.send(Command::Extend(time));
        self.player.aim(Goal::Run);
    }

    /// Of the design on screen.
    pub fn report(&self) -> Option<Report> {
        Some(Report { plan: self.history.plan()?, reference: self.job.reference.clone() })
    }
}
