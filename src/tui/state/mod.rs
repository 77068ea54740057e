//! The state of the screen.

mod availability;
pub(super) mod background;
pub(super) mod browser;
mod changes;
pub(super) mod editor;
pub(super) mod form;
mod listing;
mod names;
mod page;
mod player;
mod prompt;
pub(super) mod rows;
mod study;
mod targets;
mod typed_path;
mod viewport;

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub(super) use availability::NOTHING_OWNED;
use browser::Browser;
pub(super) use changes::{ChangedLink, Changes};
use crossbeam_channel::{Receiver, RecvTimeoutError};
use editor::Editor;
use form::Form;
pub(super) use listing::{Cursor, Listing, Selection};
pub(super) use page::{FailurePage, LinkPage, NodePage, Page, Scroll};
pub(super) use player::{Goal, is_at_gain};
pub(super) use prompt::{Prompt, PromptKind};
use rows::{BY_NEW_MONEY, BY_USAGE};
pub(super) use rows::{Role, Row, Subject, demand_columns, paths_of};
pub(super) use study::{NamedWhatIf, Study, WhatIf};
pub(super) use targets::{Grip, Target, Targets};
pub(super) use typed_path::typed_path;
pub(super) use viewport::{Colouring, Projection, Viewport};

use super::action::{Action, View};
use super::{Job, LastState, Opener, Preferences};
use crate::design::{Baseline, Renumbering};
use crate::evaluation::Loss;
use crate::problem::{DemandId, LinkId, Objective, Problem, Scenario};
use crate::report::links::LinkRow;
use crate::report::{Format, Report, text};
use crate::run::{Position, SolveError};
use crate::solver::{Attempt, Stage};

/// The formats that hold the named what-ifs.
pub(super) const REPORTS: [Format; 2] = [Format::Page, Format::Workbook];

pub(super) enum Dialog {
    Help(Scroll),
    Prompt(Prompt),
    Browser(Browser),
    Form(Box<Form>),
    Editor(Editor),
    /// Whether to go through with an action that loses what is not saved.
    Confirm(Action),
}

/// A request that is being carried out in the background.
pub(super) struct Work {
    pub what: &'static str,
    /// It is not given up on quitting.
    pub is_writing: bool,
    pub outcome: Receiver<Update>,
}

pub(super) type Update = Box<dyn FnOnce(&mut App) + Send>;

#[derive(Default)]
pub(super) struct Tables {
    pub links: Listing<LinkRow>,
    pub demands: Listing<DemandId>,
    pub losses: Listing<Loss>,
    pub changes: Listing<ChangedLink>,
    pub statistics: Cursor,
    pub log: Cursor,
}

pub(super) struct App {
    pub study: Study,
    /// The studies that what-ifs have branched from. The last is solved to its end beside the one on screen.
    pub earlier: Vec<Study>,
    /// What that one ended with.
    before: Option<Arc<Baseline>>,
    pub pinned: Option<Arc<Baseline>>,
    pub changes: Changes,
    pub named: Vec<NamedWhatIf>,
    /// The edits of the network as it was opened, and as it was each time that it was saved.
    pub saved_edits: Vec<Vec<String>>,
    /// The networks that were open before this one.
    pub closed: Vec<LastState>,
    pub view: View,
    pub tables: Tables,
    pub viewport: Viewport,
    pub pages: Vec<Page>,
    pub dialog: Option<Dialog>,
    pub has_log_axis: bool,
    /// Shown until the next key: in the dialog, as the reason why its answer would not do, or else in the footer.
    pub message: Option<String>,
    pub grip: Option<Grip>,
    pub work: Option<Work>,
    pub preferences: Preferences,
    pub opener: Opener,
    pub inputs: Vec<PathBuf>,
    pub written: Vec<PathBuf>,
    /// What the tables were made for.
    listed_for: Option<(Option<Position>, Option<Stage>, u64, bool)>,
}

impl Tables {
    pub fn of(problem: &Problem) -> Self {
        let mut tables = Self::default();
        match problem.objective() {
            Objective::Peak => tables.links.selection.sort(BY_USAGE),
            Objective::Cost if problem.owns_capacity() => tables.changes.selection.sort(BY_NEW_MONEY),
            Objective::Cost => {}
        }
        tables
    }
}

impl App {
    pub fn new(job: Job, preferences: Preferences, opener: Opener) -> io::Result<Self> {
        let mut study = Study::start(job, None)?;
        study.player.aim(if preferences.paused { Goal::Pause } else { Goal::Run });
        Ok(Self {
            inputs: study.job.problem.network.provenance.sources.clone(),
            tables: Tables::of(&study.job.problem),
            saved_edits: vec![study.job.problem.network.provenance.edits.clone()],
            study,
            earlier: Vec::new(),
            before: None,
            pinned: None,
            changes: Changes::default(),
            named: Vec::new(),
            closed: Vec::new(),
            view: View::Overview,
            viewport: Viewport::default(),
            pages: Vec::new(),
            dialog: None,
            has_log_axis: false,
            message: None,
            grip: None,
            work: None,
            preferences,
            opener,
            written: Vec::new(),
            listed_for: None,
        })
    }

    pub fn switch_to(&mut self, study: Study) -> Study {
        self.pages.clear();
        self.study.ranking.cancel();
        (self.before, self.changes) = Default::default();
        let old = &self.study.job.problem.network;
        let new = &study.job.problem.network;
        if old.provenance.edits != new.provenance.edits {
            self.viewport.node = self.viewport.node.and_then(|node| Renumbering::between(old, new).nodes[node]);
            let Tables { links, demands, losses, changes, .. } = &mut self.tables;
            links.empty();
            demands.empty();
            losses.empty();
            changes.empty();
        }
        self.invalidate();
        std::mem::replace(&mut self.study, study)
    }

    pub fn invalidate(&mut self) {
        self.listed_for = None;
    }

    /// Whether something goes on that sends no event of the study on screen.
    pub fn is_working(&self) -> bool {
        self.work.is_some()
            || self.study.ranking.is_running()
            || self.pages.last().is_some_and(Page::is_working)
            || self.earlier.last().is_some_and(|earlier| earlier.player.goal != Goal::Pause)
    }

    /// Moves all that is under way along. Returns whether there may be anything new to draw.
    pub fn advance(&mut self) -> bool {
        let mut has_changed = self.is_working() | self.study.advance();
        self.take_outcome(Duration::ZERO);
        let may_run = self.study.player.is_running() || self.study.history.is_done();
        if let Some(earlier) = self.earlier.last_mut().filter(|_| self.study.tried_on().is_none()) {
            earlier.player.aim(if may_run { Goal::End } else { Goal::Pause });
            if earlier.history.trace.ending.is_some() {
                earlier.history.go_to_latest();
            }
            earlier.advance();
            let is_one_design = earlier.job.problem.rules.horizon.is_none();
            if self.before.is_none() && earlier.history.is_done() && earlier.has_design() && is_one_design {
                self.before = Some(earlier.as_baseline("the design before the what-if".into()));
                self.listed_for = None;
                has_changed = true;
            }
        }
        has_changed
    }

    pub fn take_outcome(&mut self, wait: Duration) {
        match self.work.as_ref().map(|work| work.outcome.recv_timeout(wait)) {
            Some(Ok(outcome)) => {
                self.work = None;
                self.message = None;
                outcome(self);
            }
            Some(Err(RecvTimeoutError::Disconnected)) => {
                self.work = None;
                self.message = Some("The system has no thread to spare for that.".into());
            }
            _ => {}
        }
    }

    pub fn finish_writing(&mut self) {
        if self.work.as_ref().is_some_and(|work| work.is_writing) {
            self.take_outcome(Duration::MAX);
        }
    }

    /// Brings what is in sight up to the moment on screen.
    pub fn refresh(&mut self) {
        self.study.refigure();
        let history = &self.study.history;
        let now = Some((
            history.position(),
            history.point().map(|point| point.stage),
            self.study.version(),
            history.is_done(),
        ));
        let colouring = self.colouring();
        let Tables { links, demands, losses, changes, log, .. } = &mut self.tables;
        if std::mem::replace(&mut self.listed_for, now) != now {
            let tables = [&mut links.selection, &mut demands.selection, &mut losses.selection, &mut changes.selection];
            tables.into_iter().for_each(Selection::invalidate);
            self.pages.iter_mut().for_each(Page::invalidate);
        }
        let shows_losses = self.view == View::Failures || self.view == View::Map && colouring == Colouring::Loss;
        if !shows_losses || !self.study.has_design() {
            self.study.ranking.cancel();
        } else if self.study.rank_failures() {
            losses.selection.invalidate();
        }
        let study = &self.study;
        log.row = study.log_row();
        let promising = study.attempt().filter(|_| !study.history.is_done());
        let all_links = || study.problem().links().map(|link| LinkRow::of(&study.evaluation, link)).collect();
        links.refresh(study, promising.map(|attempt| Subject::Link(attempt.link)), all_links);
        match (self.pages.last_mut(), self.view) {
            (Some(page), _) => page.refresh(study),
            (None, View::Demands) => demands.refresh(study, None, || study.problem().demands().collect()),
            (None, View::Failures) => losses.refresh(study, None, || {
                let ranking = study.ranking.value().filter(|_| study.has_design());
                ranking.cloned().unwrap_or_default()
            }),
            (None, View::Changes) => {
                let baseline = self.pinned.clone().or_else(|| study.previous_year()).or_else(|| self.baseline());
                self.changes = Changes::of(study, baseline.as_deref(), self.pinned.is_some());
                self.tables.changes.refresh(study, None, || self.changes.rows());
            }
            _ => {}
        }
    }

    /// Whether the view is in sight, with no page over it.
    pub fn is_on(&self, view: View) -> bool {
        self.pages.is_empty() && self.view == view
    }

    /// Once a run is done, only the pages that are about steps still tell of its last one.
    pub fn tells_step(&self) -> bool {
        !self.study.history.is_done() || matches!(self.pages.last(), Some(Page::Log | Page::Explanation(_)))
    }

    /// The step of MUC that the screen tells of.
    pub fn attempt(&self) -> Option<&Attempt> {
        self.study.attempt().filter(|_| self.tells_step())
    }

    /// Whether the user is reading MUC's steps one by one.
    pub fn is_stepping_muc(&self) -> bool {
        self.attempt().is_some() && !self.study.player.is_running()
    }

    /// A good design fills nearly every link, so usage tells links apart only where their capacities are given.
    pub fn colouring(&self) -> Colouring {
        self.viewport.colouring.unwrap_or(match self.study.problem().objective() {
            Objective::Cost => Colouring::Load,
            Objective::Peak => Colouring::Usage,
        })
    }

    /// The pinned step; else the design before the what-if, once its search has ended; else the `--start` design.
    pub fn baseline(&self) -> Option<Arc<Baseline>> {
        let unpinned = if self.earlier.is_empty() { &self.study.job.baseline } else { &self.before };
        self.pinned.as_ref().or(self.study.tried_on()).or(unpinned.as_ref()).cloned()
    }

    /// That of the table that has the cursor, if it can be sorted.
    pub fn selection(&self) -> Option<&Selection> {
        match (self.pages.last(), self.view) {
            (Some(Page::Link(page)), _) => Some(&page.users.selection),
            (Some(Page::Node(page)), _) => Some(&page.links.selection),
            (Some(Page::Failure(page)), _) => Some(&page.hits.selection),
            (Some(_), _) | (None, View::Statistics) => None,
            (None, View::Overview | View::Links | View::Map) => Some(&self.tables.links.selection),
            (None, View::Demands) => Some(&self.tables.demands.selection),
            (None, View::Failures) => Some(&self.tables.losses.selection),
            (None, View::Changes) => Some(&self.tables.changes.selection),
        }
    }

    pub fn selection_mut(&mut self) -> Option<&mut Selection> {
        match (self.pages.last_mut(), self.view) {
            (Some(Page::Link(page)), _) => Some(&mut page.users.selection),
            (Some(Page::Node(page)), _) => Some(&mut page.links.selection),
            (Some(Page::Failure(page)), _) => Some(&mut page.hits.selection),
            (Some(_), _) | (None, View::Statistics) => None,
            (None, View::Overview | View::Links | View::Map) => Some(&mut self.tables.links.selection),
            (None, View::Demands) => Some(&mut self.tables.demands.selection),
            (None, View::Failures) => Some(&mut self.tables.losses.selection),
            (None, View::Changes) => Some(&mut self.tables.changes.selection),
        }
    }

    /// The link that a what-if would apply to.
    pub fn selected_link(&self) -> Option<LinkId> {
        match (self.pages.last(), self.selection().and_then(Selection::selected)) {
            (
                Some(
                    Page::Link(LinkPage { link, .. }) | Page::Failure(FailurePage { failed: Scenario::Link(link), .. }),
                ),
                _,
            ) => Some(*link),
            (Some(Page::Log | Page::Explanation(_)), _) => self.study.attempt().map(|attempt| attempt.link),
            (None, _) if self.view == View::Map && self.viewport.node.is_some() => None,
            (None | Some(Page::Node(_)), Some(Subject::Link(link))) => Some(link),
            _ => None,
        }
    }

    pub fn selected_demand(&self) -> Option<DemandId> {
        match (self.pages.last(), self.selection().and_then(Selection::selected)) {
            (Some(&Page::Demand(demand, _)), _) | (_, Some(Subject::Demand(demand))) => Some(demand),
            _ => None,
        }
    }

    /// The place of the named what-if that has the cursor.
    pub fn selected_name(&self) -> Option<usize> {
        let Some(Page::SideBySide(cursor)) = self.pages.last() else { return None };
        Some(cursor.row).filter(|&row| row < self.named.len())
    }

    /// The demands that the filter shows, while they are on screen.
    pub fn filtered_demands(&self) -> Option<&[DemandId]> {
        let Listing { rows, selection } = &self.tables.demands;
        (self.is_on(View::Demands) && !selection.filter.trim().is_empty()).then_some(rows)
    }

    pub fn has_unsaved_edits(&self) -> bool {
        !self.saved_edits.contains(&self.study.job.problem.network.provenance.edits)
    }

    /// What would be lost if the network were closed, in words. `--output` is written then.
    pub fn unsaved(&self) -> Vec<&'static str> {
        let is_written_as = |formats: &[Format]| self.preferences.outputs.iter().any(|format| formats.contains(format));
        let has_edits = self.has_unsaved_edits() && !is_written_as(&[Format::Folder]);
        let has_names = self.named.iter().any(|named| !named.is_reported) && !is_written_as(&REPORTS);
        let words = [
            has_edits.then_some("The edited network is not saved. w saves it, under a name that ends in /."),
            has_names.then_some("The named what-ifs are in no report. w writes one, as .html or .xlsx."),
        ];
        words.into_iter().flatten().collect()
    }

    /// What `f` would fail.
    pub fn selected_failure(&self) -> Option<Scenario> {
        let in_view = match self.pages.last() {
            Some(Page::Failure(page)) => Some(page.failed),
            Some(Page::Node(page)) => Some(Scenario::Node(page.node)),
            None if self.view == View::Map => self.viewport.node.map(Scenario::Node),
            None => self.selection().and_then(Selection::selected).and_then(Subject::scenario),
            Some(_) => None,
        };
        in_view.or(self.selected_link().map(Scenario::Link))
    }

    /// Whether the costs of the what-if and of the study before it are of the same kind.
    pub fn is_comparable(&self) -> bool {
        let question = |study: &Study| {
            let problem = &study.job.problem;
            (problem.objective(), problem.rules.horizon, problem.rules.budget.is_some())
        };
        self.earlier.last().is_some_and(|earlier| question(earlier) == question(&self.study))
    }

    /// Of the design on screen. It is compared with the `--start` design rather than with one that was never built.
    pub fn report(&self) -> Option<Report> {
        let plan = self.study.history.plan()?;
        let first = &self.earlier.first().unwrap_or(&self.study).job;
        let start = first.baseline.clone().filter(|_| first.problem.objective() == Objective::Cost);
        Some(Report {
            plan,
            posed: None,
            reference: self.study.job.reference.clone(),
            baseline: self.pinned.clone().or(start).or_else(|| self.baseline()),
            asked: self.study.job.asked.clone(),
            alternatives: self.named.iter().map(|named| named.figures.clone()).collect(),
        })
    }

    /// Notes how things stand with the network on screen, which the user is leaving.
    pub fn close(&mut self) {
        self.study.history.go_to_latest();
        self.study.history.show_year(self.study.job.problem.rules.horizon.map_or(0, |horizon| horizon.years - 1));
        let Study { history, saved, .. } = &self.study;
        let report = self.report();
        let problem = &self.study.job.problem;
        let first_rules = text::rules(self.earlier.first().map_or(problem, |first| &first.job.problem));
        let mut changes = text::changes(problem);
        changes.extend(Some(text::rules(problem)).filter(|rules| *rules != first_rules));
        let network = &problem.network.name;
        self.closed.push(LastState {
            name: if changes.is_empty() { network.clone() } else { format!("{network} ({})", changes.join(", ")) },
            saved_to: saved.clone().filter(|(design, _)| design == history.design()).map(|(_, file)| file),
            error: history.trace.ending.as_ref().filter(|_| report.is_none()).map(SolveError::of),
            report,
        });
    }
}
