//! Which link to branch on, by pseudocosts: what earlier branches on each link have added to the bound.

use crate::problem::{LinkId, LinkMap, Problem};
use crate::solver::relaxation::Relaxation;

/// Until a link has been branched on, a branch is expected to gain this share of the distance that it moves.
const FIRST_GUESS: f64 = 0.3;
/// What an observation leaves of the weight of earlier ones.
const MEMORY: f64 = 0.98;

/// By link, downward and upward: the gains for each unit of distance, and their number.
pub(in crate::solver::deep) struct Pseudocosts(LinkMap<[(f64, f64); 2]>);

#[derive(Clone, Copy)]
pub(in crate::solver::deep) enum Rule {
    /// Both sides should raise the bound, which keeps a whole tree small.
    BothSides,
    /// One side should be cut off at once, which makes the most of few nodes.
    OneSide,
}

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub link: LinkId,
    /// The lowest choice of the upward branch.
    pub choice: usize,
    /// Downward and upward: how far the solution has to move, in cost, and what that is expected to add to the bound.
    pub distances: [f64; 2],
    pub estimates: [f64; 2],
}

impl Pseudocosts {
    pub fn new(problem: &Problem) -> Self {
        Self(problem.network.per_link(|_| Default::default()))
    }

    pub(super) fn observe(&mut self, branch: &Branch, way: usize, gain: f64) {
        let (sum, count) = &mut self.0[branch.link][way];
        if branch.distances[way] > 0.0 {
            (*sum, *count) = (*sum * MEMORY + gain / branch.distances[way], *count * MEMORY + 1.0);
        }
    }

    /// Of the links whose capacity costs more than the relaxation pays, the one expected to raise the bound most.
    pub(super) fn choose(&self, relaxation: &impl Relaxation, rule: Rule) -> Option<Branch> {
        let score = |&Branch { estimates: [down, up], .. }: &Branch| match rule {
            Rule::BothSides => down * up,
            Rule::OneSide => down.max(up),
        };
        self.0.ids().filter_map(|link| self.branch(relaxation, link)).max_by(|a, b| score(a).total_cmp(&score(b)))
    }

    fn branch(&self, relaxation: &impl Relaxation, link: LinkId) -> Option<Branch> {
        let domain = Some(relaxation.domain()).filter(|domain| !domain.is_fixed(link))?;
        let (choices, range, mix) = (&domain.choices[link], domain.range(link), relaxation.mix(link));
        let mean = choices.mean(&mix);
        let choice = relaxation.rounded_up(link);
        let share_below: f64 = mix.iter().filter(|&&(other, _)| other < choice).map(|(_, share)| share).sum();
        if choice <= *range.start() || share_below < 1e-9 {
            return None;
        }
        let (lower, upper) = (choices.levels[choice - 1], choices.levels[choice]);
        let step = (upper.cost - lower.cost).max(upper.cost * 1e-9).max(f64::MIN_POSITIVE);
        let (down, up) = match choice < choices.tail {
            true => {
                ((mean.capacity - lower.capacity) / (upper.capacity - lower.capacity) * step, upper.cost - mean.cost)
            }
            false => ((1.0 - share_below) * step, share_below * step),
        };
        let distances = [down.max(step * 1e-6), up];
        let estimate = |way: usize| distances[way] * (self.0[link][way].0 + FIRST_GUESS) / (self.0[link][way].1 + 1.0);
        (up > 1e-9 * upper.cost).then(|| Branch { link, choice, distances, estimates: [estimate(0), estimate(1)] })
    }
}

/// Where no link is fractional but the node is not settled: a branch on the link whose other choices cost least.
pub(super) fn closest_call(relaxation: &impl Relaxation) -> Option<Branch> {
    let domain = relaxation.domain();
    let calls = domain.ranges.ids().filter(|&link| !domain.is_fixed(link)).filter_map(|link| {
        let (held, tail) = (relaxation.rounded_up(link), domain.choices[link].tail);
        let others = domain.range(link).zip(relaxation.bounds_by_choice(link));
        let (other, bound) = others.filter(|&(other, _)| other.min(tail) != held).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (choice, estimates) = if other < held { (held, [1.0, 0.0]) } else { (held + 1, [0.0, 1.0]) };
        Some((bound, Branch { link, choice, distances: [0.0; 2], estimates }))
    });
    calls.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, branch)| branch)
}
