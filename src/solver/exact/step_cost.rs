//! A link's cost as a function of its load, routing included, and the convex envelope of a stretch of it.

use super::PARAMETERS;
use crate::problem::{Ladder, Level, LinkId, Problem};
use crate::solver::tolerance::LAST_DIGITS;

/// The steps are the ladder's levels. Where those are not all known, or are a continuum, one last step, the tail,
/// stands for the rest, at a cost that is never too high.
#[derive(Clone, Copy)]
pub(super) struct StepCost<'a> {
    problem: &'a Problem,
    link: LinkId,
    ladder: &'a Ladder,
    tail: usize,
    /// Every load is a multiple of this, unless it is zero.
    grain: f64,
}

/// The steps that a link may still take, and the loads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub first: usize,
    pub last: usize,
    pub least: f64,
    pub most: f64,
}

/// A column of a link. Every load on the steps from `first` to `last` is a mix of their vertices that costs no more.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub load: f64,
    pub cost: f64,
    /// None of the steps holds more.
    pub capacity: f64,
    pub first: usize,
    pub last: usize,
}

impl Vertex {
    pub fn is_same_column(&self, other: &Self) -> bool {
        (self.load, self.cost, self.capacity) == (other.load, other.cost, other.capacity)
    }
}

impl<'a> StepCost<'a> {
    pub fn of(problem: &'a Problem, link: LinkId, grain: f64) -> Self {
        let ladder = &problem.ladders[link];
        Self { problem, link, ladder, tail: ladder.first_inexact().unwrap_or(usize::MAX), grain }
    }

    fn routing_cost(self) -> f64 {
        self.problem.network[self.link].routing_cost
    }

    /// The lowest step that holds the load, or the highest if none does.
    pub fn step(self, load: f64) -> usize {
        if self.ladder.is_linear() {
            usize::from(load - self.problem.tolerance > self.ladder.ground().capacity)
        } else {
            self.ladder.position(load - self.problem.tolerance).min(self.tail)
        }
    }

    pub fn has_whole_loads(self) -> bool {
        self.grain > 0.0
    }

    /// The largest load that the step can have.
    pub fn capacity(self, step: usize) -> f64 {
        let capacity = if step < self.tail { self.ladder.level(step).capacity } else { f64::INFINITY };
        if self.has_whole_loads() {
            ((capacity + self.problem.tolerance) / self.grain).floor() * self.grain
        } else {
            capacity
        }
    }

    /// No smaller load needs the step.
    pub fn threshold(self, step: usize) -> f64 {
        step.checked_sub(1).map_or(0.0, |below| self.capacity(below) + self.grain)
    }

    pub fn cost(self, step: usize, load: f64) -> f64 {
        let level = self.ladder.level(step.min(self.tail - 1));
        let cost = if step < self.tail { level.cost } else { level.cost.max(self.ladder.linear_level(load).cost) };
        self.problem.link_cost(self.link, Level { cost, ..level }, load)
    }

    /// The least that the link costs on a step, with a load of `least` or more.
    pub fn least_cost(self, step: usize, least: f64) -> f64 {
        self.cost(step, least.max(self.threshold(step)))
    }

    /// Takes from the span the steps and loads that cost more than `budget`. Its first step must be within it.
    pub fn limit_to(self, budget: f64, span: &mut Span) {
        let mut affordable = span.first;
        while affordable < span.last && self.least_cost(span.last, span.least) > budget {
            let middle = affordable + (span.last - affordable).div_ceil(2);
            if self.least_cost(middle, span.least) > budget { span.last = middle - 1 } else { affordable = middle }
        }
        let most_at = |rate: f64| if rate > 0.0 { budget / rate } else { f64::INFINITY };
        let most_bought = self.ladder.ground().capacity + most_at(self.ladder.rate());
        span.most = span.most.min(self.capacity(span.last)).min(most_at(self.routing_cost())).min(most_bought);
    }

    /// The vertices of the steps from `first` to `last`, for loads up to `most`. No two make the same column.
    pub fn vertices(self, first: usize, last: usize, most: f64) -> Vec<Vertex> {
        let vertex = |step: usize, load: f64| {
            let load = load.min(most);
            Vertex { load, cost: self.cost(step, load), capacity: self.capacity(step), first: step, last: step }
        };
        // Without routing costs, a step that is not full is no cheaper.
        let emptiest = |step: usize| (self.routing_cost() > 0.0).then(|| vertex(step, self.threshold(step)));
        let fullest = |step: usize| vertex(step, self.capacity(step));
        let unlisted = first.saturating_add(PARAMETERS.listed_levels);
        let top = last.min(self.tail - 1);
        let listed = first..=top.min(unlisted - 1);
        let mut vertices: Vec<Vertex> =
            listed.flat_map(|step| emptiest(step).into_iter().chain([fullest(step)])).collect();
        if unlisted <= top {
            // Rounded to whole loads, the levels no longer repeat. Unrounded, they are never dearer for their load.
            let is_all = self.ladder.extreme_positions(unlisted, top).count() > top - unlisted;
            let rest = if is_all { self } else { Self { grain: 0.0, ..self } };
            let ends = self.ladder.extreme_positions(unlisted, top).map(|step| vertex(step, rest.capacity(step)));
            let all = (self.routing_cost() > 0.0)
                .then(|| vertex(unlisted, self.capacity(unlisted - 1)))
                .into_iter()
                .chain(ends);
            let widened = |vertex| Vertex { capacity: f64::INFINITY, first: unlisted, last: top, ..vertex };
            vertices.extend(lower_hull(all).into_iter().map(widened));
        }
        if last == self.tail {
            let Level { capacity, cost } = self.ladder.level(top);
            // The tail is flat until the straight line catches up with the last level.
            let lead = cost - self.ladder.linear_level(capacity).cost;
            let kink = (lead > 0.0).then(|| capacity + lead / self.ladder.rate());
            let least = self.threshold(last);
            let loads = [least].into_iter().chain(kink.filter(|&kink| kink > least)).chain([most]);
            vertices.extend(loads.map(|load| vertex(last, load)));
        }
        vertices.dedup_by(|next, kept| {
            let is_same = next.is_same_column(kept);
            kept.last = if is_same { next.last } else { kept.last };
            is_same
        });
        vertices
    }
}

/// The vertices must come in ascending load.
fn lower_hull(vertices: impl Iterator<Item = Vertex>) -> Vec<Vertex> {
    let mut hull: Vec<Vertex> = Vec::new();
    for next in vertices {
        while let [.., a, b] = hull[..]
            && (b.cost - a.cost) * (next.load - a.load)
                >= (next.cost - a.cost) * (b.load - a.load) * (1.0 - LAST_DIGITS)
            && b.load < next.load
        {
            hull.pop();
        }
        if hull.last().is_none_or(|last| last.load < next.load) {
            hull.push(next);
        }
    }
    hull
}
