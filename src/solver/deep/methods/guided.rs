//! Neighbourhood search guided by the Lagrangian.

use fastrand::Rng;

use super::Method;
use crate::problem::LinkId;
use crate::solver::deep::shared::Shared;
use crate::solver::deep::tree::{Advance, Parameters, Rule, Tree, TreeState};
use crate::solver::effort::Effort;
use crate::solver::relaxation::{Lagrangian, Relaxation};
use crate::solver::step::Finding;

pub(super) struct Guided {
    state: TreeState,
}

impl Method for Guided {
    fn new(shared: &Shared, rng: Rng) -> Option<Self> {
        None
    }
    fn share(&self, shared: &Shared, success: f64) -> f64 {
        0.0
    }
    fn run(&mut self, shared: &Shared, effort: &mut Effort) -> bool {
        false
    }
}
