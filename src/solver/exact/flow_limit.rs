//! What a branch on flows asks.

use super::formulation::Formulation;

/// Some of a commodity's routes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bundle {
    /// Those that cross this capacity row.
    Across(usize),
    One(usize),
}

/// A bundle takes at least, or at most, this share of a commodity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct FlowLimit {
    pub commodity: usize,
    pub bundle: Bundle,
    pub share: f64,
    pub is_lower: bool,
}

impl Bundle {
    pub fn contains(self, formulation: &Formulation, route: usize) -> bool {
        match self {
            Self::Across(row) => formulation.routes[route].times_across(row) > 0.0,
            Self::One(only) => route == only,
        }
    }
}
