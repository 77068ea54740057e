//! What-ifs. Each starts a new study from the design on screen, and the old one waits to be returned to.

use std::sync::Arc;

use super::{SlowTask, discard};
use crate::design::{Design, Renumbering, Routing};
use crate::library::{Edit, Job};
use crate::problem::{LinkId, MetricPair, Objective, Problem, ProblemError, Restriction, Rules, Task};
use crate::report::figures::{modules, number};
use crate::report::{Layout, metrics};
use crate::tui::state::form::{Choices, Form};
use crate::tui::state::{App, Goal, NOTHING_OWNED, Page, Study, Subject, WhatIf};

impl App {
    pub(super) fn fail(&mut self) {
        if let Some(failed) = self.selected_failure() {
            self.study.player.aim(Goal::Pause);
            self.toggle_page(Page::of_failure(failed));
        }
    }

    /// Forbids or freezes the selected link, or lifts that if it is so already.
    pub(super) fn restrict_link(&mut self, forbid: bool) {
        let Some(link) = self.selected_link() else { return };
        let problem = self.study.problem();
        let held = &self.study.history.design().modules[link];
        let owned = Some(&problem.existing.owned[link]).filter(|owned| problem.keeps_modules() && !owned.is_empty());
        let lifted = owned.cloned().map_or(Restriction::Free, Restriction::Kept);
        let (restriction, what) = match &problem.restrictions[link] {
            Restriction::Forbidden => (lifted, "is allowed again".into()),
            Restriction::Frozen(_) => (lifted, "is thawed".into()),
            _ if forbid => (Restriction::Forbidden, "is forbidden".into()),
            _ => (Restriction::Frozen(held.clone()), format!("is frozen at {}", modules(held))),
        };
        let what_if = WhatIf::new(
            format!("{} {what}", problem.network[link].name),
            problem.restrictions[link] == Restriction::Free,
        );
        self.tables.links.selection.choose(Some(Subject::Link(link)));
        self.carry_out(self.branch(what_if, move |problem| Ok(problem.restricted(link, restriction))), None);
    }

    /// Takes a factor like `1.3`, or a percentage like `30%`.
    pub(super) fn grow(&self, text: &str) -> Result<SlowTask, String> {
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
        if let Some(shown) = self.filtered_demands() {
            let demands = shown.iter().map(|&demand| self.study.problem().network[demand].name.text.clone()).collect();
            return Ok(self.edit(vec![Edit::ScaleDemands { demands, factor }]));
        }
        let what_if = WhatIf::new(format!("demands are ×{}", number(factor)), factor >= 1.0);
        Ok(self.branch(what_if, move |problem| problem.scaled(factor)))
    }

    /// Routes the design on screen as it stands, with other metrics on one link: `25`, or `25/10` for the two ways.
    pub(super) fn try_metric(&mut self, link: LinkId, text: &str) -> Result<SlowTask, String> {
        let most = self.study.problem().existing.max_metric;
        let metric = |text: &str| text.trim().parse().ok().filter(|metric| (1..=most).contains(metric));
        let (along, back) = text.split_once('/').unwrap_or((text, text));
        let pair = metric(along).zip(metric(back)).map(MetricPair::from);
        let pair = pair.ok_or(format!("Type a whole number from 1 to {most}, or one for each way, like 25/10."))?;
        let tried_on = Some(self.study.as_baseline("the metrics before the what-if".into()));
        let shown = self.study.history.problem().clone();
        let design = self.study.history.design().clone();
        if shown.network.on_shared_segments()[link] {
            return Err("That link stands for a shared segment, and has no metric of its own.".into());
        }
        let what = format!("{} has metric {}", shown.network[link].name, metrics::in_words(&shown, Some(pair)));
        let mut tried = shown.network.per_link(|link| design.metrics_of(link));
        tried[link] = Some(pair);
        let mut options = self.study.job.options.clone();
        let layout = self.study.layout.clone();
        options.settings.start =
            Some(Arc::new(Design { modules: design.modules.clone(), routing: Routing::Metrics(tried) }));
        Ok(SlowTask::new("Routing…", move || {
            let asymmetric_metrics = shown.rules.asymmetric_metrics || pair[0] != pair[1];
            let rules =
                Rules { budget: None, horizon: None, max_metric_changes: None, asymmetric_metrics, ..shown.rules };
            let routed = shown.changed_to(shown.model, rules, Task::Route).and_then(|routed| match shown.objective() {
                Objective::Cost => routed.running(design.modules.clone(), design.routing.metrics()),
                Objective::Peak => Ok(routed),
            });
            let job = Job::new(routed.map_err(|error| error.to_string())?, options);
            let mut study = Study::start(job, Some(layout)).map_err(|error| error.to_string())?;
            study.what_if = Some(WhatIf { what, only_tightens: false, tried_on });
            Ok(move |app: &mut App| {
                let pages = std::mem::take(&mut app.pages);
                app.study.player.aim(Goal::Pause);
                app.enter(study);
                app.study.player.aim(Goal::End);
                if pages.iter().any(|page| matches!(page, Page::Link(_))) {
                    app.pages.push(Page::of_link(link));
                }
            })
        }))
    }

    pub(super) fn tune(&mut self) {
        let what_if = WhatIf::new("the metrics are tuned".into(), false);
        self.carry_out(self.branch(what_if, |problem| problem.with_task(Task::Tune)), None);
    }

    pub(super) fn change_model(&self, form: &Form) -> Result<SlowTask, String> {
        let Choices { model, rules, task, keeps } = form.read()?;
        let old = &self.study.job.problem;
        let words = form.changes();
        if words.is_empty() {
            return Err("Nothing has changed. ← and → change a choice; a number is typed.".into());
        }
        if keeps && !old.owns_modules() {
            return Err(NOTHING_OWNED.into());
        }
        let only_tightens = model.is_as_strict_as(old.model)
            && rules.is_as_strict_as(&old.rules)
            && keeps >= old.keeps_modules()
            && task == old.task;
        // The design on screen becomes the network that runs.
        let built = (old.task == Task::Design && task != Task::Design).then(|| self.study.history.design().clone());
        let change = move |problem: &Problem| {
            let problem = problem.keeping_owned(false)?.changed_to(model, rules, task)?.keeping_owned(keeps)?;
            match built {
                Some(design) => problem.running(design.modules.clone(), design.routing.metrics()),
                None => Ok(problem),
            }
        };
        Ok(self.branch(WhatIf::new(words.join(", "), only_tightens), change))
    }

    pub(super) fn keep_owned(&mut self) {
        let keeps = !self.study.job.problem.keeps_modules();
        let what_if = WhatIf::new(format!("what is owned {}", if keeps { "stays" } else { "may be given up" }), keeps);
        self.carry_out(self.branch(what_if, move |problem| problem.keeping_owned(keeps)), None);
    }

    pub(super) fn edit(&self, edits: Vec<Edit>) -> SlowTask {
        self.branch_with(move |old| {
            let problem = old.edit(&edits).map_err(|error| error.to_string())?;
            Ok((
                WhatIf::new(problem.network.provenance.edits[old.network.provenance.edits.len()..].join(", "), false),
                problem,
            ))
        })
    }

    fn branch(
        &self,
        what_if: WhatIf,
        change: impl FnOnce(&Problem) -> Result<Problem, ProblemError> + Send + 'static,
    ) -> SlowTask {
        self.branch_with(|old| Ok((what_if, change(old).map_err(|error| error.to_string())?)))
    }

    fn branch_with(
        &self,
        change: impl FnOnce(&Problem) -> Result<(WhatIf, Problem), String> + Send + 'static,
    ) -> SlowTask {
        let job = self.study.job.clone();
        let mut layout = self.study.layout.clone();
        let design = self.study.has_design().then(|| self.study.history.design().clone());
        Self::ask(move || {
            let old = &*job.problem;
            let (what_if, problem) = change(&job.problem)?;
            if problem.network.node_count() != old.network.node_count() {
                layout =
                    Arc::new(layout.carried(&Renumbering::between(&old.network, &problem.network), &problem.network));
            }
            Ok((what_if, job.changed_to(problem, design.as_ref().map(|design| (old, design))), layout))
        })
    }

    /// Starts the study of a what-if, which `prepare` sets up in the background.
    pub(super) fn ask(
        prepare: impl FnOnce() -> Result<(WhatIf, Job, Arc<Layout>), String> + Send + 'static,
    ) -> SlowTask {
        SlowTask::new("Setting up the what-if…", move || {
            let (what_if, job, layout) = prepare()?;
            let mut study = Study::start(job, Some(layout)).map_err(|error| error.to_string())?;
            // The question is what it costs, so the answer is not paced.
            study.player.change_speed(isize::MAX);
            study.what_if = Some(what_if);
            Ok(move |app: &mut App| app.enter(study))
        })
    }

    /// A pause carries over to the what-if.
    fn enter(&mut self, mut study: Study) {
        let was_paused = !self.study.player.is_running() && !self.study.history.is_done();
        study.player.aim(if was_paused { Goal::Pause } else { Goal::Run });
        if let Some(earlier) = self.earlier.last_mut() {
            earlier.player.aim(Goal::Pause);
            earlier.advance();
        }
        let new_link = study.problem().links().nth(self.study.problem().network.link_count());
        let mut earlier = self.switch_to(study);
        if let Some(link) = new_link {
            self.tables.links.selection.choose(Some(Subject::Link(link)));
        }
        earlier.left_at = earlier.history.position();
        self.earlier.push(earlier);
        self.advance();
    }

    pub(super) fn undo(&mut self) {
        if matches!(self.pages.last(), Some(Page::Failure(_))) {
            self.pages.pop();
        } else if let Some(mut earlier) = self.earlier.pop() {
            earlier.player.aim(Goal::Pause);
            if let Some(position) = earlier.left_at {
                earlier.go_to(position);
            }
            let mut undone = self.switch_to(earlier);
            self.message = undone.what_if.take().map(|what_if| format!("Undone: {}.", what_if.what));
            discard(undone);
            self.advance();
        }
    }

    /// Makes the design on screen the baseline, or lifts the pin if it is that already.
    pub(super) fn pin(&mut self) {
        let step = self.study.history.point().map_or(0, |point| point.step);
        let of_what_if = self.study.what_if.as_ref().map(|what_if| format!(" of \"what if {}\"", what_if.what));
        let of_year = self.study.problem().rules.horizon.map(|_| format!(", year {}", self.study.history.year() + 1));
        let name = format!("step {step}{}{}", of_what_if.unwrap_or_default(), of_year.unwrap_or_default());
        let baseline = self.study.as_baseline(name);
        let is_pinned = self.pinned.as_ref().is_some_and(|pinned| pinned.uses == baseline.uses);
        self.message = Some(if is_pinned {
            "The pin is lifted.".into()
        } else {
            format!("Step {step} is the baseline. View 7 compares with it; p here lifts the pin.")
        });
        self.pinned = (!is_pinned).then_some(baseline);
        self.invalidate();
    }
}
