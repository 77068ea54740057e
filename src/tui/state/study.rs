//! One problem being solved: its solver thread, its history, and the figures of the moment on screen.

use std::cell::OnceCell;
use std::io;
use std::sync::Arc;

use crossbeam_channel::Sender;

use super::background::Derived;
use super::player::{Goal, Player};
use crate::design::{Baseline, Design, LinkUse, Routes, Shift, Statistics};
use crate::evaluation::{Evaluation, Loss};
use crate::library::Job;
use crate::problem::{Id, LinkMap, NodeId, Objective, PeriodId, Problem};
use crate::report::Layout;
use crate::report::alternatives::Alternative;
use crate::run::{Answer, Command, History, Moment, Position, SolverThread};
use crate::solver::{Algorithm, Attempt, Reason, Stage};

pub(in crate::tui) struct Study {
    pub job: Job,
    pub layout: Arc<Layout>,
    pub history: History,
    pub player: Player,
    pub solver: SolverThread,
    command: Command,
    /// The job's, until more time takes the run into the deep search.
    algorithm: Algorithm,
    /// The solver time at which the run will end, if the clock ends it.
    pub time_limit: Option<f64>,
    pub what_if: Option<WhatIf>,
    /// Where the user left it for a what-if.
    pub left_at: Option<Position>,
    /// The design last written as a solution, and the file.
    pub saved: Option<(Arc<Design>, String)>,
    /// The one that is paged to. With none, loads are the largest of all periods, and routes those of the busiest.
    pub period: Option<PeriodId>,
    /// The problem and the design in that period alone.
    in_period: Option<(Arc<Problem>, Arc<Design>)>,
    /// How often the user has paged.
    turns: u64,
    pub evaluation: Evaluation,
    routes: OnceCell<Routes>,
    shift: OnceCell<Shift>,
    /// The version of the design that these three are for.
    figured_for: u64,
    pub ranking: Derived<Vec<Loss>>,
    /// Whether it has nodes and risk groups, although the rules do not ask to survive them.
    pub ranks_all: bool,
}

/// A design that the user has kept under a name, and what it takes to return to it.
pub(in crate::tui) struct NamedWhatIf {
    pub figures: Alternative,
    pub job: Job,
    pub layout: Arc<Layout>,
    /// Whether a report has been written with it.
    pub is_reported: bool,
}

/// What a study changes in the one before it.
pub(in crate::tui) struct WhatIf {
    pub what: String,
    /// It cannot lower the optimum.
    pub only_tightens: bool,
    /// Where a metric is tried by hand: the design that was on screen. The search before it then stays paused.
    pub tried_on: Option<Arc<Baseline>>,
}

impl WhatIf {
    pub fn new(what: String, only_tightens: bool) -> Self {
        Self { what, only_tightens, tried_on: None }
    }
}

impl Study {
    pub fn start(mut job: Job, layout: Option<Arc<Layout>>) -> io::Result<Self> {
        job.options = job.options.record_steps();
        let history = History::new(&job.problem, &job.options.settings);
        let evaluation = Evaluation::of(&job.problem, history.design());
        if job.problem.objective() == Objective::Peak {
            job.baseline = Some(Arc::new(Baseline::with_uses(
                "today's metrics".into(),
                &job.problem,
                history.design(),
                evaluation.links().clone(),
            )));
        }
        Ok(Self {
            solver: SolverThread::spawn(&job.problem, &job.options)?,
            layout: layout.unwrap_or_else(|| Arc::new(Layout::of(&job.problem.network))),
            player: Player::new(Goal::Pause, job.options.settings.algorithm),
            command: Command::Hold,
            algorithm: job.options.settings.algorithm,
            time_limit: job.options.limit().map(|limit| limit.as_secs_f64()),
            what_if: None,
            left_at: None,
            saved: None,
            period: None,
            in_period: None,
            turns: 0,
            evaluation,
            routes: OnceCell::new(),
            shift: OnceCell::new(),
            figured_for: history.version(),
            ranking: Derived::default(),
            ranks_all: false,
            history,
            job,
        })
    }

    /// With the demands of the design and the period on screen.
    pub fn problem(&self) -> &Problem {
        self.shown().0
    }

    pub fn shown(&self) -> (&Arc<Problem>, &Arc<Design>) {
        self.in_period
            .as_ref()
            .map_or((self.history.problem(), self.history.design()), |(problem, design)| (problem, design))
    }

    /// It grows whenever those change.
    pub fn version(&self) -> u64 {
        self.history.version() + self.turns
    }

    /// All periods together come before the first and after the last.
    pub fn turn_period(&mut self, by: isize) {
        let pages = self.history.problem().network.periods.as_ref().map_or(0, |periods| periods.names().len()) + 1;
        let page = (self.period.map_or(0, |period| period.position() + 1) + pages).saturating_add_signed(by) % pages;
        self.period = page.checked_sub(1).map(PeriodId::at);
        self.turns += 1;
    }

    /// Takes in the solver's events, shows the steps that are due, and tells the solver whether to go on.
    /// Returns whether there is anything new to draw.
    pub fn advance(&mut self) -> bool {
        let shown = self.history.position();
        let events = self.solver.events.try_iter().take(1000).map(|event| self.history.receive(event)).count();
        self.player.play(&mut self.history);
        let command = self.player.command(&self.history);
        if std::mem::replace(&mut self.command, command) != command {
            self.solver.send(command);
        }
        events > 0 || self.history.position() != shown
    }

    /// Goes to the position and pauses there, waiting for the solver if need be.
    pub fn go_to(&mut self, position: Position) {
        self.history.seek(position);
        self.player.aim(if self.history.position() < Some(position) { Goal::Reach(position) } else { Goal::Pause });
        self.advance();
    }

    /// Brings the figures up to the design on screen.
    pub fn refigure(&mut self) {
        if self.figured_for != self.version() {
            let in_period =
                self.period.and_then(|period| self.history.design().in_period(self.history.problem(), Some(period)));
            self.in_period = in_period.map(|(problem, design)| (problem, Arc::new(design)));
            self.figured_for = self.version();
            self.evaluation = Evaluation::of(self.shown().0, self.shown().1);
            self.routes = OnceCell::new();
            self.shift = OnceCell::new();
        }
    }

    pub fn uses(&self) -> &LinkMap<LinkUse> {
        self.evaluation.links()
    }

    pub fn statistics(&self) -> &Statistics {
        self.evaluation.statistics()
    }

    pub fn routes(&self) -> &Routes {
        self.routes.get_or_init(|| Routes::of(self.shown().0, self.shown().1))
    }

    /// At the step on screen. `None` until there is a whole design.
    pub fn answer(&self) -> Option<Answer> {
        let history = &self.history;
        Some(Answer::at(history.point()?, &history.trace, history.problem(), history.design(), history.rollout()))
    }

    /// What the metrics that the step on screen changes did to the traffic.
    pub fn shift(&self) -> &Shift {
        self.shift.get_or_init(|| match self.history.design().routing.metrics().zip(self.history.moments().last()) {
            Some((metrics, moment)) => Shift::of(self.problem(), metrics, &moment.metrics),
            None => Shift::default(),
        })
    }

    /// Keeps the ranking of failures going. Returns whether it has changed.
    pub fn rank_failures(&mut self) -> bool {
        self.ranking.update(self.version(), |is_abandoned| {
            let evaluation = Evaluation::of(&self.evaluation.problem, &self.evaluation.design);
            let evaluation = if self.ranks_all { evaluation.with_all_failures() } else { evaluation };
            let evaluation = evaluation.cancel_on(is_abandoned);
            move |sender: Sender<_>| {
                _ = sender.send(evaluation.estimates().to_vec());
                _ = sender.send(evaluation.failures().to_vec());
            }
        })
    }

    pub fn tried_on(&self) -> Option<&Arc<Baseline>> {
        self.what_if.as_ref()?.tried_on.as_ref()
    }

    /// False before the first design, and within WCS.
    pub fn has_design(&self) -> bool {
        self.history.point().is_some()
    }

    /// The step on screen, unless the deep search has since begun and found nothing.
    pub fn moment(&self) -> Option<&Moment> {
        let now = self.history.point()?;
        self.history
            .moments()
            .last()
            .filter(|moment| now.stage < Stage::Deep || moment.point.stage == Stage::Deep || moment.rollout.is_some())
    }

    /// The step on screen, if it is one of MUC's.
    pub fn attempt(&self) -> Option<&Attempt> {
        if let Reason::Muc(attempt) = &self.moment()?.reason { Some(attempt) } else { None }
    }

    /// All nodes, by the load on their links.
    pub fn busiest_nodes(&self) -> Vec<NodeId> {
        let network = &self.problem().network;
        let mut loads = network.per_node(|_| 0.0);
        let mut nodes = network.nodes().collect::<Vec<_>>();
        for (link, used) in self.uses().iter() {
            for node in <[NodeId; 2]>::from(network.ends(link)) {
                loads[node] += used.load;
            }
        }
        nodes.sort_by(|&a, &b| f64::total_cmp(&loads[b], &loads[a]));
        nodes
    }

    /// Whether more time would start a stage that the user did not ask for.
    pub fn stops_before_deep_search(&self) -> bool {
        self.algorithm != Algorithm::Full
    }

    pub fn give_more_time(&mut self) {
        let time = self.job.options.extension();
        self.algorithm = Algorithm::Full;
        self.time_limit = Some(self.history.trace.seconds + time.as_secs_f64());
        self.history.trace.ending = None;
        self.solver.send(Command::Extend(time));
        self.player.aim(Goal::Run);
    }

    pub fn as_baseline(&self, name: String) -> Arc<Baseline> {
        Arc::new(Baseline::of(name, self.history.problem(), self.history.design()))
    }

    /// Of a plan: the year before the one on screen.
    pub fn previous_year(&self) -> Option<Arc<Baseline>> {
        let problem = self.history.problem();
        let year = self.history.year();
        let rollout = self.history.rollout().filter(|_| problem.rules.horizon.is_some())?;
        Some(Arc::new(match year.checked_sub(1) {
            Some(before) => Baseline::of(format!("year {year}"), problem, &rollout.years[before].design),
            None => {
                let owned = Design::new(problem, problem.existing.owned.clone(), Design::empty(problem).routing);
                Baseline::of(
                    if problem.owns_modules() { "what is owned" } else { "nothing bought" }.into(),
                    problem,
                    &owned,
                )
            }
        }))
    }

    /// The log has a row for each step of WCS, and then for each moment.
    pub fn log_rows(&self) -> usize {
        self.history.placements().len() + self.history.all_moments().len()
    }

    pub fn log_row(&self) -> usize {
        match self.history.position() {
            Some(Position::Placed(count)) => count.saturating_sub(1),
            Some(Position::Step(step)) => self.history.placements().len() + step,
            None => 0,
        }
    }

    pub fn position_of_log_row(&self, row: usize) -> Position {
        row.checked_sub(self.history.placements().len()).map_or(Position::Placed(row + 1), Position::Step)
    }
}
