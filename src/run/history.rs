//! A run that can be replayed: the design at any step, forward and back, in bounded memory.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Event, Plan, Point, Trace};
use crate::design::{Change, Design, Flow, Rollout, Routing, Year};
use crate::evaluation::Evaluation;
use crate::problem::{DemandId, LinkId, MetricPair, Modules, Problem};
use crate::solver::{Construction, Placement, Progress, Reason, Settings, Stage};

/// Beyond this, the oldest changes are forgotten, and stepping back stops short of them.
const MAX_BYTES: usize = 64 << 20;

/// One step, as it is told.
pub(crate) struct Moment {
    pub point: Point,
    pub reason: Reason,
    pub links: Vec<LinkChange>,
    /// Each link whose metrics change, with those that it had before.
    pub metrics: Vec<(LinkId, Option<MetricPair>)>,
    pub rerouted: usize,
    /// By how much the cost fell.
    pub saving: f64,
    pub rollout: Option<Arc<Rollout>>,
    /// Leads from the design before this step to the design after it, or back, whichever is not at hand.
    change: Change,
}

pub(crate) struct LinkChange {
    pub link: LinkId,
    pub before: Modules,
    pub after: Modules,
}

/// A place in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Position {
    /// Within WCS, with this many demands placed.
    Placed(usize),
    Step(usize),
}

pub(crate) struct History {
    problem: Arc<Problem>,
    /// Events that have arrived, and have not been shown yet.
    pending: VecDeque<Event>,
    /// Of all that has been shown.
    pub trace: Trace,
    moments: Vec<Moment>,
    /// The design after `applied` moments.
    design: Arc<Design>,
    /// Changes whenever the design does.
    version: u64,
    /// The year that is shown, where the moments are plans.
    year: usize,
    applied: usize,
    construction: Construction,
    /// While the design at hand is part of WCS's: the flows of the demands still to be placed, the next one last.
    unplaced: Option<Vec<Vec<Flow>>>,
    known_steps: (usize, usize),
    /// The fewest moments that can be applied.
    earliest: usize,
    bytes: usize,
    max_bytes: usize,
}

impl History {
    pub fn new(problem: &Arc<Problem>, settings: &Settings) -> Self {
        Self {
            problem: problem.clone(),
            pending: VecDeque::new(),
            trace: Trace::new(settings),
            moments: Vec::new(),
            design: Arc::new(Design::empty(problem)),
            version: 0,
            construction: Construction::default(),
            unplaced: None,
            year: 0,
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
            let (steps, changes) = &mut self.known_steps;
            *steps += 1;
            *changes += usize::from(!step.change.is_empty() || event.rollout.is_some());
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
                self.trace.record(&event);
                // What is proven of an answer grows while its designs stay.
                if let Some(moment) = self.moments.last_mut() {
                    moment.rollout = event.rollout.clone();
                }
            }
        }
    }

    pub fn rollout(&self) -> Option<&Arc<Rollout>> {
        self.moments().last()?.rollout.as_ref()
    }

    pub fn year(&self) -> usize {
        self.year
    }

    pub fn show_year(&mut self, year: usize) {
        self.year = year;
        self.version += 1;
    }

    fn year_at_hand(&self) -> Option<&Year> {
        self.rollout()?.years.get(self.year)
    }

    pub fn design(&self) -> &Arc<Design> {
        self.year_at_hand().map_or(&self.design, |year| &year.design)
    }

    /// With the demands that the design at hand is for.
    pub fn problem(&self) -> &Arc<Problem> {
        self.year_at_hand().map_or(&self.problem, |year| &year.problem)
    }

    pub fn version(&self) -> u64 {
        self.version
    }

    /// `None` until there is a first design.
    pub fn position(&self) -> Option<Position> {
        match &self.unplaced {
            Some(unplaced) => Some(Position::Placed(self.placements().len() - unplaced.len())),
            None => self.applied.checked_sub(1).map(Position::Step),
        }
    }

    pub fn position_after(&self, position: Position) -> Position {
        match position {
            Position::Placed(count) if count < self.placements().len() => Position::Placed(count + 1),
            Position::Placed(_) => Position::Step(0),
            Position::Step(step) => Position::Step(step + 1),
        }
    }

    /// All steps of WCS.
    pub fn placements(&self) -> &[Placement] {
        &self.construction.placements
    }

    /// The step of WCS at hand, if it is one.
    pub fn placement(&self) -> Option<&Placement> {
        let Position::Placed(count) = self.position()? else { return None };
        self.placements()[..count].last()
    }

    /// The moments up to the one at hand. Within WCS there are none.
    pub fn moments(&self) -> &[Moment] {
        &self.moments[..if self.unplaced.is_some() { 0 } else { self.applied }]
    }

    /// The demands that the step at hand rerouted, each with the flows that it had before.
    pub fn former_flows(&self) -> &[(DemandId, Vec<Flow>)] {
        self.moments().last().map_or(&[], |moment| &moment.change.flows)
    }

    /// The moments that have ever been at hand, each at the place of its step.
    pub fn all_moments(&self) -> &[Moment] {
        &self.moments
    }

    pub fn is_at_latest(&self) -> bool {
        self.moments().len() == self.moments.len()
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

    /// The stage and the iteration of the next step, if it is known yet.
    pub fn upcoming(&self) -> Option<(Stage, usize)> {
        match (self.moments.get(self.moments().len()), self.pending.front().map(|event| &event.progress)) {
            (Some(moment), _) => Some((moment.point.stage, moment.point.iteration)),
            (None, Some(Progress::Step(step))) => Some((step.reason.stage(), step.iteration)),
            _ => None,
        }
    }

    pub fn forward(&mut self) -> bool {
        if let Some(Position::Placed(count)) = self.position() {
            self.place(count);
        } else if let Some(moment) = self.moments.get_mut(self.applied) {
            apply(&mut moment.change, &mut self.design, &mut self.version);
            self.version += u64::from(moment.rollout.is_some());
            self.applied += 1;
        } else if self.upcoming().is_some() {
            self.reveal();
            self.applied += 1;
        } else {
            return false;
        }
        self.catch_up();
        true
    }

    fn reveal(&mut self) {
        let Some(mut event) = self.pending.pop_front() else { return };
        self.trace.record(&event);
        let Progress::Step(step) = &mut event.progress else { return };
        let mut change = std::mem::take(&mut step.change);
        let reason = step.reason.clone();
        if let Some(construction) = step.construction.take() {
            self.construction = *construction;
        }
        let saving = self.moments.last().map_or(0.0, |before| before.point.value - step.value);
        apply(&mut change, &mut self.design, &mut self.version);
        let changed = |(link, before): &(LinkId, Modules)| LinkChange {
            link: *link,
            before: before.clone(),
            after: self.design.modules[*link].clone(),
        };
        let links = change.modules.iter().map(changed).collect();
        let point = self.trace.last();

        let rerouted = change.flows.len();
        let metrics = change.metrics.clone();
        // The first change is never taken back.
        let change = if self.moments.is_empty() { Change::default() } else { change };
        self.bytes += change.bytes() + bytes_of(&event.rollout);
        self.version += u64::from(event.rollout.is_some());
        self.moments.push(Moment { point, reason, links, metrics, rerouted, saving, rollout: event.rollout, change });
        while self.bytes > self.max_bytes && self.earliest < self.applied {
            let change = std::mem::take(&mut self.moments[self.earliest].change);
            let rollout = self.moments[self.earliest - 1].rollout.take();
            self.bytes = self.bytes.saturating_sub(change.bytes() + bytes_of(&rollout));
            self.earliest += 1;
        }
    }

    pub fn can_go_back(&self) -> bool {
        match self.position() {
            Some(Position::Placed(count)) => count > 0,
            Some(Position::Step(0)) => !self.placements().is_empty(),
            _ => self.applied > self.earliest,
        }
    }

    pub fn back(&mut self) -> bool {
        match self.position().filter(|_| self.can_go_back()) {
            None => return false,
            Some(Position::Placed(count)) => self.unplace(count - 1),
            Some(Position::Step(0)) => {
                apply(&mut self.construction.repair, &mut self.design, &mut self.version);
                self.unplaced = Some(Vec::new());
            }
            Some(Position::Step(step)) => {
                apply(&mut self.moments[step].change, &mut self.design, &mut self.version);
                self.version += u64::from(self.moments[step].rollout.is_some());
                self.applied -= 1;
            }
        }
        true
    }

    /// Takes the step of WCS at this place; after the last, the repair.
    fn place(&mut self, place: usize) {
        let Some(flows) = self.unplaced.as_mut().and_then(Vec::pop) else {
            self.unplaced = None;
            return apply(&mut self.construction.repair, &mut self.design, &mut self.version);
        };
        let design = Arc::make_mut(&mut self.design);
        let placement = &self.construction.placements[place];
        if let Routing::Flows(placed) = &mut design.routing {
            placed[placement.demand] = flows;
        }
        for purchase in &placement.purchases {
            design.modules[purchase.link] = purchase.after.clone();
        }
        self.version += 1;
    }

    fn unplace(&mut self, place: usize) {
        let design = Arc::make_mut(&mut self.design);
        let placement = &self.construction.placements[place];
        if let Routing::Flows(placed) = &mut design.routing {
            self.unplaced.get_or_insert_default().push(std::mem::take(&mut placed[placement.demand]));
        }
        for purchase in placement.purchases.iter().rev() {
            design.modules[purchase.link] = purchase.before.clone();
        }
        self.version += 1;
    }

    /// Goes as near to the position as the moments that have been at hand, and are still in memory, allow.
    pub fn seek(&mut self, position: Position) {
        while self.position() > Some(position) && self.back() {}
        while self.position() < Some(position) && !self.is_at_latest() && self.forward() {}
    }

    pub fn go_to_latest(&mut self) {
        self.seek(Position::Step(usize::MAX));
    }

    /// The design at hand, with the trace that led to it.
    pub fn plan(&self) -> Option<Plan> {
        let point = self.point()?;
        let mut trace = self.trace.clone();
        if !self.is_at_latest() {
            trace.points.retain(|other| other.step <= point.step);
            trace.stages.retain(|result| result.stage <= point.stage);
            let earlier: f64 = trace.stages.iter().rev().skip(1).map(|result| result.seconds).sum();
            if let Some(result) = trace.stages.last_mut() {
                result.value = point.value;
                result.seconds = point.seconds - earlier;
            }
            trace.seconds = point.seconds;
            trace.ending = None;
        }
        trace.rollout = self.rollout().cloned();
        Some(Plan::new(Arc::new(Evaluation::of(self.problem(), self.design())), trace))
    }
}

/// Roughly the memory held.
fn bytes_of(rollout: &Option<Arc<Rollout>>) -> usize {
    rollout.iter().flat_map(|rollout| &rollout.years).map(|year| year.design.routing.bytes()).sum()
}

fn apply(change: &mut Change, design: &mut Arc<Design>, version: &mut u64) {
    if !change.is_empty() {
        change.swap(Arc::make_mut(design));
        *version += 1;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::design::{CostParts, link_uses};
    use crate::run::{Driver, Options};
    use crate::testing::{any_problem, bundled, seeded};

    fn received(problem: &Arc<Problem>) -> History {
        let mut options = Options::default().threads(1).iterations(2).time_limit(std::time::Duration::from_secs(2));
        options.settings.explains = true;
        let mut driver = Driver::new(problem, &options);
        let mut history = History::new(problem, &options.settings);
        loop {
            let event = driver.step(&options.interrupt);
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
    let mut history = received(&problem);
    let mut designs = Vec::new();
                while history.forward() {
                    prop_assert_eq!(history.design().checked_cost(&problem), history.point().map(|point| point.value));
                    designs.push(history.design().clone());
                }
                for design in designs.iter().rev().skip(1) {
                    prop_assert!(history.back());
                    prop_assert_eq!(history.design(), design);
                }
                while history.back() {
                    let cost = CostParts::of(&link_uses(&problem, history.design())).total();
                    let told = history.placement().map_or(cost, |placement| placement.cost);
                    prop_assert!((told - cost).abs() < 1e-6, "WCS says {told}, and has spent {cost}");
                }
                prop_assert!(history.placements().is_empty() || **history.design() == Design::empty(&problem));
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
        assert_eq!(history.design().checked_cost(&problem), Some(point.value));
    }
}
