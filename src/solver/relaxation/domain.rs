//! The levels that all links may take, at one node of a search.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Choices;
use crate::problem::{Level, LinkId, LinkMap, Problem};

/// By link: the choices that are still allowed.
pub(in crate::solver) type Ranges = LinkMap<RangeInclusive<usize>>;

#[derive(Clone)]
pub(in crate::solver) struct Domain {
    pub choices: Arc<LinkMap<Choices>>,
    pub ranges: Ranges,
}

impl Domain {
    pub fn new(choices: LinkMap<Choices>) -> Self {
        Self { ranges: choices.map(|choices| 0..=choices.levels.len() - 1), choices: Arc::new(choices) }
    }

    /// Every level that could be of use.
    pub fn whole(problem: &Problem) -> Self {
        let most = problem.max_load();
        Self::new(problem.network.per_link(|link| Choices::all(problem, link, most)))
    }

    pub fn range(&self, link: LinkId) -> RangeInclusive<usize> {
        self.ranges[link].clone()
    }

    pub fn lowest(&self, link: LinkId) -> Level {
        self.choices[link].levels[*self.ranges[link].start()]
    }

    pub fn highest(&self, link: LinkId) -> Level {
        self.choices[link].levels[*self.ranges[link].end()]
    }

    /// The positions on the link's ladder that a whole domain allows.
    pub fn positions(&self, link: LinkId) -> RangeInclusive<usize> {
        let (lowest, highest) = self.range(link).into_inner();
        let tail = self.choices[link].tail;
        lowest.min(tail.saturating_sub(1))..=if highest < tail { highest } else { usize::MAX / 2 }
    }

    /// Whether nothing is left to branch on: the link has one level, or only its tail.
    pub fn is_fixed(&self, link: LinkId) -> bool {
        *self.ranges[link].start() >= self.choices[link].tail.min(*self.ranges[link].end())
    }

    /// The choices that both this domain and `other` allow the link, if there are any.
    pub fn overlap(&self, link: LinkId, other: &RangeInclusive<usize>) -> Option<RangeInclusive<usize>> {
        let own = &self.ranges[link];
        Some(*own.start().max(other.start())..=*own.end().min(other.end())).filter(|both| !both.is_empty())
    }
}
