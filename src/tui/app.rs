//! The state of the screen, and what each action does to it.

use std::io;
use std::path::PathBuf;

use crossterm::event::{KeyEvent, KeyEventKind};

use super::action::{Action, Motion};
use super::listing::{Cursor, Listing};
use super::page::{Detail, Page};
use super::player::Goal;
use super::prompt::{Prompt, Question};
use super::scenario::Scenario;
use super::{Farewell, Job, Opener, Preferences};
use crate::formats::BUNDLED;
use crate::problem::{DemandId, LinkId};
use crate::report::{Layout, statistics_rows, text};
use crate::run::{History, SolveError};
use crate::solver::{Ending, Impact, Reason};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum View {
    Overview,
    Links,
    Demands,
    Statistics,
}

impl View {
    pub const ALL: [Self; 4] = [Self::Overview, Self::Links, Self::Demands, Self::Statistics];
}

pub(super) struct App {
    pub scenario: Scenario,
    /// The scenarios that what-ifs have branched from.
    pub earlier: Vec<Scenario>,
    /// The networks that were open before this one.
    pub closed: Vec<Farewell>,
    pub layout: Layout,
    pub view: View,
    pub links: Listing<LinkId>,
    pub demands: Listing<DemandId>,
    pub statistics: Cursor,
    pub pages: Vec<Page>,
    pub prompt: Option<Prompt>,
    pub shows_help: bool,
    pub has_log_axis: bool,
    /// Shown until the next key.
    pub message: Option<String>,
    pub preferences: Preferences,
    pub opener: Opener,
    pub inputs: Vec<PathBuf>,
    pub written: Vec<PathBuf>,
    is_stale: bool,
}

impl App {
    pub fn new(job: Job, preferences: Preferences, opener: Opener) -> io::Result<Self> {
        let scenario = Scenario::start(job, if preferences.paused { Goal::Pause } else { Goal::Run })?;
        Ok(Self {
            layout: Layout::of(&scenario.problem().network),
            inputs: scenario.job.inputs.clone(),
            scenario,
            earlier: Vec::new(),
            closed: Vec::new(),
            view: View::Overview,
            links: Listing::new(),
            demands: Listing::new(),
            statistics: Cursor::default(),
            pages: Vec::new(),
            prompt: None,
            shows_help: false,
            has_log_axis: true,
            message: None,
            preferences,
            opener,
            written: Vec::new(),
            is_stale: true,
        })
    }

    /// Starts over with another network.
    pub fn begin_with(&mut self, scenario: Scenario) {
        let farewell = self.farewell();
        self.closed.push(farewell);
        self.inputs.extend(scenario.job.inputs.clone());
        self.layout = Layout::of(&scenario.problem().network);
        (self.links, self.demands, self.preferences.file_name) = (Listing::new(), Listing::new(), None);
        self.earlier.clear();
        self.written.clear();
        self.switch_to(scenario);
    }

    pub fn switch_to(&mut self, scenario: Scenario) -> Scenario {
        self.pages.clear();
        self.is_stale = true;
        std::mem::replace(&mut self.scenario, scenario)
    }

    /// Brings all that is derived from the design up to the moment on screen.
    pub fn refresh(&mut self) {
        if self.scenario.refigure() | std::mem::take(&mut self.is_stale) {
            self.links.invalidate();
            self.demands.invalidate();
            for page in &mut self.pages {
                page.refresh(&self.scenario);
            }
        }
        self.links.refresh(&self.scenario);
        if self.view == View::Demands {
            self.demands.refresh(&self.scenario);
        }
    }

    /// Handles a key, and returns the action if it is the caller's to carry out.
    pub fn press(&mut self, key: KeyEvent) -> Option<Action> {
        if key.kind == KeyEventKind::Release {
            return None;
        }
        if let Some(action) = Action::of_control_key(key) {
            return Some(action);
        }
        self.message = None;
        match self.prompt.take() {
            Some(prompt) => self.type_in(prompt, key),
            None if std::mem::take(&mut self.shows_help) => {
                return Action::of_key(key).filter(|&action| action == Action::Quit);
            }
            None => return self.act(Action::of_key(key)?),
        }
        None
    }

    pub fn act(&mut self, action: Action) -> Option<Action> {
        if !matches!(action, Action::Step | Action::Back) {
            self.refresh();
        }
        let turn = |view: View, by: usize| View::ALL[(view as usize + by) % View::ALL.len()];
        match action {
            Action::RunOrPause | Action::Step | Action::Iteration | Action::MoreTime => self.go_on(action),
            Action::Back | Action::BackIteration => self.go_back(action == Action::BackIteration),
            Action::Faster => self.scenario.player.change_speed(1),
            Action::Slower => self.scenario.player.change_speed(-1),
            Action::NextView => self.show(turn(self.view, 1)),
            Action::PreviousView => self.show(turn(self.view, View::ALL.len() - 1)),
            Action::Move(motion) => self.go(motion),
            Action::Inspect => self.inspect(),
            Action::Close if self.pages.pop().is_none() => self.set_filter(""),
            Action::Close => {}
            Action::Sort | Action::Reverse | Action::Filter
                if !self.pages.is_empty() || self.view == View::Statistics => {}
            Action::Sort | Action::Reverse if self.view == View::Demands => {
                self.demands.sort(action == Action::Reverse)
            }
            Action::Sort | Action::Reverse => self.links.sort(action == Action::Reverse),
            Action::Filter => {
                self.prompt = Some(Prompt::new(
                    Question::Filter,
                    if self.view == View::Demands { &self.demands.filter } else { &self.links.filter },
                ))
            }
            Action::Zoom => self.has_log_axis ^= true,
            Action::Fail | Action::Forbid | Action::Freeze | Action::Grow | Action::Write
                if self.scenario.history.point().is_none() =>
            {
                self.message = Some("There is no design for that.".into());
            }
            Action::Fail | Action::Forbid | Action::Freeze if self.selected_link().is_none() => {
                self.message = Some("Select a link first, in the Overview or Links view.".into());
            }
            Action::Fail => self.fail_link(),
            Action::Forbid | Action::Freeze => self.message = self.restrict_link(action == Action::Forbid).err(),
            Action::Grow => self.prompt = Some(Prompt::new(Question::Growth, "1.3")),
            Action::Undo => self.undo(),
            Action::Write => {
                self.prompt = Some(Prompt::new(Question::Write, &self.offered_file_name().to_string_lossy()))
            }
            Action::Open => {
                self.prompt = Some(Prompt::new(
                    Question::Open,
                    BUNDLED[usize::from(self.scenario.problem().network.name == BUNDLED[0].name)].name,
                ))
            }
            Action::Help => self.shows_help = true,
            Action::Quit | Action::Interrupt | Action::Suspend | Action::Redraw => return Some(action),
        }
        None
    }

    fn go_on(&mut self, action: Action) {
        let Scenario { history, player, .. } = &mut self.scenario;
        match (action, history.is_done(), &history.trace.ending) {
            (_, true, Some(Ending::Optimal)) => {
                self.message = Some("The design is proven optimal, so more time cannot help.".into())
            }
            (_, true, Some(Ending::Infeasible(_))) => self.message = Some("It is proven that no design exists.".into()),
            (Action::MoreTime, true, _) => self.scenario.give_more_time(),
            (Action::MoreTime, false, _) => {
                self.message = Some("The run is not done yet; then m gives it more time.".into())
            }
            (_, true, _) => self.message = Some("The run is done. m gives it more time; b steps back.".into()),
            (Action::Step, ..) => player.aim(Goal::Moments(
                1 + if let Goal::Moments(count) = player.goal { count } else { history.moments().len().max(1) },
            )),
            (Action::Iteration, ..) => player.aim(Goal::Iteration(None)),
            _ => player.aim(if player.goal == Goal::Pause { Goal::Run } else { Goal::Pause }),
        }
        self.scenario.advance();
    }

    fn go_back(&mut self, whole_iteration: bool) {
        let Scenario { history, player, .. } = &mut self.scenario;
        let iteration =
            |history: &History| history.moments().last().map(|moment| (moment.point.stage, moment.point.iteration));
        let left = iteration(history);
        player.aim(Goal::Pause);
        if !history.back() {
            self.message = Some(
                if history.moments().len() > 1 {
                    "Earlier steps are no longer in memory."
                } else {
                    "This is the first step."
                }
                .into(),
            );
        }
        while whole_iteration && iteration(history) == left && history.back() {}
    }

    pub fn show(&mut self, view: View) {
        self.view = view;
        self.pages.clear();
    }

    pub fn set_filter(&mut self, filter: &str) {
        if self.view == View::Demands { self.demands.set_filter(filter) } else { self.links.set_filter(filter) }
    }

    fn go(&mut self, motion: Motion) {
        match (self.pages.last_mut(), self.view) {
            (Some(page), _) => page.cursor.go(motion, page.rows(&self.scenario)),
            (None, View::Overview | View::Links) => self.links.go(motion),
            (None, View::Demands) => self.demands.go(motion),
            (None, View::Statistics) => self.statistics.go(motion, statistics_rows(&self.scenario.statistics).len()),
        }
    }

    /// The link that a what-if would apply to.
    pub fn selected_link(&self) -> Option<LinkId> {
        match self.pages.last().map(|page| &page.detail) {
            Some(Detail::Link(link, _) | Detail::Failure(Impact { link, .. })) => Some(*link),
            None if matches!(self.view, View::Overview | View::Links) => self.links.selected(),
            _ => None,
        }
    }

    /// The link that the step on screen is about.
    pub fn promising_link(&self) -> Option<LinkId> {
        if let Reason::Muc(attempt) = &self.scenario.history.moments().last()?.reason {
            Some(attempt.link)
        } else {
            None
        }
    }

    fn inspect(&mut self) {
        let detail = match (self.pages.last(), self.view) {
            (Some(page), _) => page.selected_demand().map(Detail::Demand),
            (None, View::Demands) => self.demands.selected().map(Detail::Demand),
            (None, _) => self.selected_link().map(|link| Detail::Link(link, Vec::new())),
        };
        detail.into_iter().for_each(|detail| self.open_page(detail));
    }

    pub fn open_page(&mut self, detail: Detail) {
        let mut page = Page { detail, cursor: Cursor::default() };
        if let Detail::Link(..) = page.detail {
            page.refresh(&self.scenario);
        }
        self.pages.push(page);
    }

    /// Says how things stand with the network on screen.
    pub fn farewell(&mut self) -> Farewell {
        self.scenario.history.go_to_latest();
        let Scenario { history, saved, .. } = &self.scenario;
        let (report, problem) = (self.scenario.report(), self.scenario.problem());
        let (network, changes) = (&problem.network.name, text::changes(problem));
        Farewell {
            name: if changes.is_empty() { network.clone() } else { format!("{network} ({})", changes.join(", ")) },
            saved_to: saved.clone().filter(|(cost, _)| *cost == history.trace.last().cost).map(|(_, file)| file),
            error: history.trace.ending.as_ref().filter(|_| report.is_none()).map(SolveError::of),
            report,
        }
    }
}
