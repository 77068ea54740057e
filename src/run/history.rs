//! A run that can be replayed: the design at any step, forward and back, in bounded memory.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Event, Plan, Point, Trace};
use crate::design::{Change, Design};
use crate::problem::{LinkId, Modules, Problem};
use crate::solver::{Progress, Reason, Stage};

/// Beyond this, the oldest changes are forgotten, and stepping back stops short of them.
const MAX_BYTES: usize = 64 << 20;

/// One step, as it is told.
pub(crate) struct Moment {
    pub point: Point,
    pub reason: Reason,
    pub links: Vec<LinkChange>,
    pub rerouted: usize,
    /// Leads from the design before this step to the design after it, or back, whichever is not at hand.
    change: Change,
}

pub(crate) struct LinkChange {
    pub link: LinkId,
    pub before: Modules,
    pub after: Modules,
}

pub(crate) struct History {
    problem: Arc<Problem>,
    /// Events that have arrived, and have not been shown yet.
    pending: VecDeque<Event>,
    /// Of all that has been shown.
    pub trace: Trace,
    moments: Vec<Moment>,
    /// The design after `applied` moments.
    design: Design,
    applied: usize,
    known_steps: (usize, usize),
    /// The fewest moments that can be applied.
    earliest: usize,
    bytes: usize,
    max_bytes: usize,
}

impl History {
    pub fn new(problem: &Arc<Problem>) -> Self {
        Self {
            problem: problem.clone(),
            pending: VecDeque::new(),
            trace: Trace::default(),
            moments: Vec::new(),
            design: Design::empty(problem),
            applied: 0,
            known_steps: (0, 0),
            earliest: 1,
            bytes: 0,
            max_bytes: MAX_BYTES,
        }
    }

    pub fn receive(&mut self, event: Event) {
        if let Progress::Step(step) = &event.progress
            && step.reason.stage() < Stage::Deep
        {
            self.known_steps =
                (self.known_steps.0 + 1, self.known_steps.1 + usize::from(!step.change.modules.is_empty()));
        }
        self.pending.push_back(event);
        self.catch_up();
    }

    /// Takes in the events that are not steps, as far as they follow on from the moment at hand.
    fn catch_up(&mut self) {
        while self.is_at_latest()
            && self.pending.front().is_some_and(|event| !matches!(event.progress, Progress::Step(_)))
        {
            if let Some(event) = self.pending.pop_front() {
                self.trace.record(&event, &self.problem, (self.applied > 0).then_some(&self.design));
            }
        }
    }

    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The moments up to the one at hand.
    pub fn moments(&self) -> &[Moment] {
        &self.moments[..self.applied]
    }

    pub fn is_at_latest(&self) -> bool {
        self.applied == self.moments.len()
    }

    /// Where the run stood at the moment at hand.
    pub fn point(&self) -> Option<Point> {
        self.moments().last().map(|moment| if self.is_at_latest() { self.trace.last() } else { moment.point })
    }

    /// How many steps before the deep search are known, shown or not, and how many of them change the design.
    pub fn known_steps(&self) -> (usize, usize) {
        self.known_steps
    }

    pub fn is_done(&self) -> bool {
        self.is_at_latest() && self.trace.ending.is_some()
    }

    #[cfg(test)]
    pub fn has_heard_the_end(&self) -> bool {
        self.trace.ending.is_some()
            || self.pending.back().is_some_and(|event| matches!(event.progress, Progress::Ended(_)))
    }

    /// Whether no more steps of this stage can come.
    pub fn has_finished(&self, stage: Stage) -> bool {
        self.upcoming().is_none()
            && self.trace.stages.iter().any(|result| result.stage == stage && result.statistics.is_some())
    }

    /// Why the next step will be taken, and in which iteration, if it is known yet.
    pub fn upcoming(&self) -> Option<(&Reason, usize)> {
        match (self.moments.get(self.applied), self.pending.front().map(|event| &event.progress)) {
            (Some(moment), _) => Some((&moment.reason, moment.point.iteration)),
            (None, Some(Progress::Step(step))) => Some((&step.reason, step.iteration)),
            _ => None,
        }
    }

    pub fn forward(&mut self) -> bool {
        if let Some(moment) = self.moments.get_mut(self.applied) {
            moment.change.swap(&mut self.design);
        } else if self.upcoming().is_some() {
            self.reveal();
        } else {
            return false;
        }
        self.applied += 1;
        self.catch_up();
        true
    }

    fn reveal(&mut self) {
        let Some(mut event) = self.pending.pop_front() else { return };
        let Progress::Step(step) = &mut event.progress else { return };
        let (mut change, reason) = (std::mem::take(&mut step.change), step.reason.clone());
        change.swap(&mut self.design);
        self.trace.record(&event, &self.problem, Some(&self.design));
        let links = change.modules.iter().map(|(link, before)| LinkChange {
            link: *link,
            before: before.clone(),
            after: self.design.modules[*link].clone(),
        });
        self.bytes += change.bytes();
        self.moments.push(Moment {
            point: self.trace.last(),
            reason,
            links: links.collect(),
            rerouted: change.flows.len(),
            change,
        });
        while self.bytes > self.max_bytes && self.earliest < self.applied {
            self.bytes = self.bytes.saturating_sub(std::mem::take(&mut self.moments[self.earliest].change).bytes());
            self.earliest += 1;
        }
    }

    pub fn back(&mut self) -> bool {
        let can_go_back = self.applied > self.earliest;
        if can_go_back {
            self.applied -= 1;
            self.moments[self.applied].change.swap(&mut self.design);
        }
        can_go_back
    }

    /// Returns to the latest moment that has been shown.
    pub fn go_to_latest(&mut self) {
        while !self.is_at_latest() && self.forward() {}
    }

    /// The design at hand, with the trace that led to it.
    pub fn plan(&self) -> Option<Plan> {
        let (point, mut trace) = (self.point()?, self.trace.clone());
        if !self.is_at_latest() {
            trace.points.retain(|other| other.step <= point.step);
            trace.stages.retain(|result| result.stage <= point.stage);
            let earlier: f64 = trace.stages.iter().rev().skip(1).map(|result| result.seconds).sum();
            trace
                .stages
                .last_mut()
                .into_iter()
                .for_each(|result| (result.cost, result.seconds) = (point.cost, point.seconds - earlier));
            (trace.seconds, trace.ending) = (point.seconds, None);
        }
        Some(Plan { problem: self.problem.clone(), design: self.design.clone(), trace })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::run::{Driver, Options};
    use crate::testing::{any_problem, bundled, seeded};

    fn received(problem: &Arc<Problem>) -> History {
        let options = Options::default().threads(1).iterations(2).time_limit(std::time::Duration::from_secs(2));
        let mut driver = Driver::new(problem, &options, Arc::default());
        let mut history = History::new(problem);
        loop {
            let event = driver.step();
            let has_ended = matches!(event.progress, Progress::Ended(_));
            history.receive(event);
            if has_ended {
                return history;
            }
        }
    }

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn forward_then_back_is_the_identity(problem in any_problem()) {
            let problem = Arc::new(problem);
            let (mut history, mut designs) = (received(&problem), Vec::new());
            while history.forward() {
                prop_assert_eq!(history.design().checked_cost(&problem), history.point().map(|point| point.cost));
                designs.push(history.design().clone());
            }
            for design in designs.iter().rev().skip(1) {
                prop_assert!(history.back());
                prop_assert_eq!(history.design(), design);
            }
            prop_assert!(!history.back());
            history.go_to_latest();
            prop_assert_eq!(history.plan().map(|plan| plan.design), designs.pop());
        }
    }

    #[test]
    fn a_full_history_forgets_its_oldest_changes_and_stays_sound() {
        let problem = Arc::new(bundled("iberia"));
        let mut history = History { max_bytes: 20_000, ..received(&problem) };
        while history.forward() {}
        while history.back() {}
        let point = history.point().unwrap();
        assert!(point.step > 0);
        assert_eq!(history.design().checked_cost(&problem), Some(point.cost));
    }
}
