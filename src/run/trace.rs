//! The record of a run that reports are made from: its curve, its stages and its ending.

use std::sync::Arc;

use super::Event;
use crate::design::{Change, Rollout, Statistics};
use crate::solver::{Bound, Ending, Heuristic, Progress, Proof, Reason, Settings, Stage, Step};

/// Past this many points, every other point that is not a step goes.
const MAX_BOUND_POINTS: usize = 2000;
/// Of the changes that a saved run holds. Its replay ends with them.
const MAX_RECORDED_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    /// The first design is step 0. A point at which only the bound rose repeats the step before it.
    pub step: usize,
    pub stage: Stage,
    pub iteration: usize,
    pub seconds: f64,
    pub value: f64,
    pub bound: f64,
    pub proof: Proof,
}

#[derive(Clone, Debug)]
pub(crate) struct StageResult {
    pub stage: Stage,
    pub value: f64,
    pub seconds: f64,
    /// Of the design that it handed to the next stage.
    pub statistics: Option<Statistics>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    pub points: Vec<Point>,
    pub stages: Vec<StageResult>,
    pub seconds: f64,
    pub ending: Option<Ending>,
    /// Under metrics: the cost of the best design known with free routing.
    pub free_cost: Option<f64>,
    /// The best answer so far, where the question is about years or a budget.
    pub rollout: Option<Arc<Rollout>>,
    /// Whether MUC had to hand over early, to leave time for the deep search.
    has_cut_muc: bool,
    pub seed: u64,
    pub heuristic: Heuristic,
    /// By number. Of its change, a step has only the metrics, unless it is among those that are recorded.
    pub steps: Vec<Arc<Step>>,
    /// `None` unless the search explains its steps.
    pub recorded: Option<Recorded>,
}

/// The first steps, of WCS and MUC, that are kept whole so that they can be replayed.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Recorded {
    pub steps: usize,
    bytes: usize,
}

impl Trace {
    pub fn new(settings: &Settings) -> Self {
        let recorded = settings.explains.then(Recorded::default);
        Self { seed: settings.seed, heuristic: settings.heuristic, recorded, ..Self::default() }
    }

    /// The latest point; before the first design, one of infinite value.
    pub fn last(&self) -> Point {
        let none = Point {
            step: 0,
            stage: Stage::Wcs,
            iteration: 0,
            seconds: 0.0,
            value: f64::INFINITY,
            bound: 0.0,
            proof: Proof::default(),
        };
        let point = self.points.last().copied().unwrap_or(none);
        Point { seconds: self.seconds, stage: self.stages.last().map_or(point.stage, |result| result.stage), ..point }
    }

    pub fn record(&mut self, event: &Event) {
        let last = self.last();
        let Bound { value: bound, proof } = event.bound.unwrap_or_default();
        let mut point =
            Point { stage: event.stage.unwrap_or(last.stage), seconds: event.seconds, bound, proof, ..last };
        let has_design = !self.points.is_empty();
        self.ending = None;
        match &event.progress {
            Progress::Step(step) => {
                point.step += usize::from(has_design);
                point.iteration = step.iteration;
                point.value = step.value;
                self.points.push(point);
                self.add_step(step);
            }
            Progress::Quiet if has_design && bound > last.bound => self.add_bound_point(point),
            Progress::Quiet => {}
            Progress::MucCutShort => self.has_cut_muc = true,
            Progress::Ended(ending) => self.ending = Some(ending.clone()),
        }
        let is_new_stage = self.stages.last().is_none_or(|result| result.stage != point.stage);
        if is_new_stage && !self.points.is_empty() && self.ending.is_none() {
            self.stages.push(StageResult { stage: point.stage, value: point.value, seconds: 0.0, statistics: None });
        }
        if let Some(result) = self.stages.last_mut() {
            result.value = point.value;
            result.seconds = result.seconds + event.seconds - self.seconds;
            if let Some(statistics) = &event.statistics {
                result.statistics = Some(Statistics::clone(statistics));
            }
        }
        self.seconds = event.seconds;
        self.free_cost = event.free_cost;
        self.rollout.clone_from(&event.rollout);
    }

    fn add_step(&mut self, step: &Step) {
        let can_be_replayed = matches!(step.reason, Reason::Wcs { .. } | Reason::Start { .. } | Reason::Muc(_));
        let step = match &mut self.recorded {
            Some(Recorded { steps, bytes })
                if can_be_replayed && *steps == self.steps.len() && *bytes < MAX_RECORDED_BYTES =>
            {
                *steps += 1;
                *bytes += step.change.bytes();
                step.clone()
            }
            _ => {
                let change = Change { metrics: step.change.metrics.clone(), ..Change::default() };
                Step { reason: step.reason.clone(), change, construction: None, ..*step }
            }
        };
        self.steps.push(Arc::new(step));
    }

    fn add_bound_point(&mut self, point: Point) {
        if self.points.len() > point.step + MAX_BOUND_POINTS {
            let mut previous = None;
            let mut is_spared = false;
            self.points.retain(|point| {
                is_spared = previous.replace(point.step) != Some(point.step) || !is_spared;
                is_spared
            });
        }
        self.points.push(point);
    }

    /// Whether its steps are MUC's own. Those of years, budgets and periods each stand for whole searches.
    pub fn has_steps_of_muc(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.reason, Reason::Muc(_)))
    }

    /// Whether the time or the user ended MUC.
    pub fn is_muc_cut_short(&self) -> bool {
        let is_stopped = matches!(self.ending, Some(Ending::TimeLimit | Ending::Interrupted));
        self.has_cut_muc || is_stopped && self.last().stage == Stage::Muc
    }

    /// The cost at the end of each of MUC's iterations.
    pub fn cost_by_iteration(&self) -> Vec<f64> {
        let muc: Vec<&Point> = self.points.iter().filter(|point| point.stage == Stage::Muc).collect();
        muc.chunk_by(|a, b| a.iteration == b.iteration)
            .filter_map(|points| points.last())
            .map(|point| point.value)
            .collect()
    }
}
