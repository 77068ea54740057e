//! Which link to branch on.

use crate::problem::LinkId;
use crate::solver::branching::{Pseudocosts, Sides};
use crate::solver::relaxation::Relaxation;
use crate::solver::tolerance::{LEAST_DISTANCE, ROUNDING};

/// Until a link has been branched on, a branch is expected to gain this share of the distance that it moves.
const FIRST_GUESS: f64 = 0.3;

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub link: LinkId,
    /// The lowest choice of the upward branch.
    pub choice: usize,
    /// How far the solution has to move, in cost, and what that is expected to add to the bound.
    pub distances: Sides<f64>,
    pub estimates: Sides<f64>,
}

/// Of the links whose capacity costs more than the relaxation pays, the one expected to raise the bound most. For a
/// proof both sides should, which keeps the whole tree small. Else one should be cut off at once.
pub(super) fn choose(
    relaxation: &impl Relaxation,
    pseudocosts: &Pseudocosts<LinkId>,
    is_proof: bool,
) -> Option<Branch> {
    let score =
        |&Branch { estimates: Sides { down, up }, .. }: &Branch| if is_proof { down * up } else { down.max(up) };
    let branches = relaxation.domain().ranges.ids().filter_map(|link| on_link(relaxation, pseudocosts, link));
    branches.max_by(|a, b| score(a).total_cmp(&score(b)))
}

fn on_link(relaxation: &impl Relaxation, pseudocosts: &Pseudocosts<LinkId>, link: LinkId) -> Option<Branch> {
    let domain = Some(relaxation.domain()).filter(|domain| !domain.is_fixed(link))?;
    let choices = &domain.choices[link];
    let range = domain.range(link);
    let mix = relaxation.mix(link);
    let mean = choices.mean(&mix);
    let choice = relaxation.rounded_up(link);
    let share_below: f64 = mix.iter().filter(|&&(other, _)| other < choice).map(|(_, share)| share).sum();
    if choice <= *range.start() || share_below < ROUNDING {
        return None;
    }
    let lower = choices.levels[choice - 1];
    let upper = choices.levels[choice];
    let step = (upper.cost - lower.cost).max(upper.cost * ROUNDING).max(f64::MIN_POSITIVE);
    let (down, up) = if choice < choices.tail {
        ((mean.capacity - lower.capacity) / (upper.capacity - lower.capacity) * step, upper.cost - mean.cost)
    } else {
        ((1.0 - share_below) * step, share_below * step)
    };
    let distances = Sides { down: down.max(step * LEAST_DISTANCE), up };
    (up > ROUNDING * upper.cost).then(|| Branch {
        link,
        choice,
        distances,
        estimates: pseudocosts.estimates(link, distances, FIRST_GUESS),
    })
}

/// Where no link is fractional but the node is not settled: a branch on the link whose other choices cost least.
pub(super) fn closest_call(relaxation: &impl Relaxation) -> Option<Branch> {
    let domain = relaxation.domain();
    let calls = domain.ranges.ids().filter(|&link| !domain.is_fixed(link)).filter_map(|link| {
        let held = relaxation.rounded_up(link);
        let tail = domain.choices[link].tail;
        let others = domain.range(link).zip(relaxation.bounds_by_choice(link));
        let (other, bound) = others.filter(|&(other, _)| other.min(tail) != held).min_by(|a, b| a.1.total_cmp(&b.1))?;
        let estimates = Sides { down: f64::from(other < held), up: f64::from(other > held) };
        let choice = if other < held { held } else { held + 1 };
        Some((bound, Branch { link, choice, distances: Sides::default(), estimates }))
    });
    calls.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, branch)| branch)
}
