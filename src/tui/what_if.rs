//! What-ifs. Each starts a new scenario from the design on screen, and the old one waits to be returned to.

use std::sync::Arc;

use super::Job;
use super::app::App;
use super::page::{Detail, Page};
use super::player::Goal;
use super::scenario::Scenario;
use crate::formats::BestKnown;
use crate::problem::{Problem, Restriction};
use crate::report::Reference;
use crate::report::figures::{modules, number};
use crate::solver::Impact;

impl App {
    pub(super) fn fail_link(&mut self) {
        if matches!(self.pages.last(), Some(Page { detail: Detail::Failure(_), .. })) {
            self.pages.pop();
        } else if let Some(link) = self.selected_link() {
            self.scenario.player.aim(Goal::Pause);
            self.open_page(Detail::Failure(Impact::of(
                &self.scenario.job.problem,
                self.scenario.history.design(),
                link,
            )));
        }
    }

    /// Forbids or freezes the selected link, or lifts that if it is so already.
    pub(super) fn restrict_link(&mut self, forbid: bool) -> Result<(), String> {
        let Some(link) = self.selected_link() else { return Ok(()) };
        let (problem, held) = (self.scenario.problem(), &self.scenario.history.design().modules[link]);
        let (restriction, what) = match (&problem.restrictions[link], forbid) {
            (Restriction::Forbidden, true) => (Restriction::Free, "is allowed again".into()),
            (Restriction::Frozen(_), false) => (Restriction::Free, "is thawed".into()),
            (_, true) => (Restriction::Forbidden, "is forbidden".into()),
            (_, false) => (Restriction::Frozen(held.clone()), format!("is frozen at {}", modules(held))),
        };
        self.branch(problem.restricted(link, restriction), format!("{} {what}", problem.network[link].name))?;
        self.links.choose(Some(link));
        Ok(())
    }

    /// Takes a factor like `1.3`, or a percentage like `30%`.
    pub(super) fn grow(&mut self, text: &str) -> Result<(), String> {
        let text = text.trim().replace(',', ".");
        let factor = match text.strip_suffix('%') {
            Some(percent) => percent.trim().parse::<f64>().map(|percent| 1.0 + percent / 100.0),
            None if text.parse().is_ok_and(|factor: f64| factor >= 10.0) => {
                return Err(format!("Type {text}% for that much growth, or x{text} for that factor."));
            }
            None => text.trim_start_matches(['x', '×']).parse(),
        };
        let factor = factor
            .ok()
            .filter(|factor| factor.is_finite() && *factor > 0.0)
            .ok_or("Type a factor above zero, like 1.3, or a percentage, like 30%.")?;
        let problem = self.scenario.problem().scaled(factor).map_err(|error| error.to_string())?;
        self.branch(problem, format!("demands are ×{}", number(factor)))
    }

    fn branch(&mut self, problem: Problem, what: String) -> Result<(), String> {
        let reference = BestKnown::of(&problem).map(|best| Reference { best, statistics: None });
        let mut job = Job { problem: Arc::new(problem), reference, ..self.scenario.job.clone() };
        job.options.settings.start = Some(self.scenario.history.design().clone());
        let mut scenario = Scenario::start(job, Goal::Run).map_err(|error| error.to_string())?;
        // The question is what it costs, so the answer is not paced.
        scenario.player.change_speed(isize::MAX);
        scenario.what_if = Some(what);
        self.scenario.player.aim(Goal::Pause);
        self.scenario.advance();
        let earlier = self.switch_to(scenario);
        self.earlier.push(earlier);
        Ok(())
    }

    pub(super) fn undo(&mut self) {
        if matches!(self.pages.last(), Some(Page { detail: Detail::Failure(_), .. })) {
            return self.fail_link();
        }
        let undone = self.earlier.pop().and_then(|earlier| self.switch_to(earlier).what_if);
        self.message = Some(undone.map_or("There is no what-if to undo.".into(), |what| format!("Undone: {what}.")));
    }
}
