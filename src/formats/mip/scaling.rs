//! Keeping a program's figures in the range that solvers handle.

use std::ops::Range;

use crate::problem::Problem;

/// Solvers take a millionth for nothing, and a whole number within that for whole. Figures in this range are safe.
pub(super) const WELL_SCALED: Range<f64> = 0.1..1e5;
/// Traffic of less than this share of a module, or of a commodity, could cross a link that is all but closed.
pub(super) const SLIGHT: f64 = 1e-3;

/// The power of ten that brings the figure into the safe range.
pub(super) fn scale_of(figure: f64) -> f64 {
    if figure == 0.0 || WELL_SCALED.contains(&figure) { 1.0 } else { 10_f64.powi(figure.log10().floor() as i32 - 1) }
}

pub(super) fn largest_module(problem: &Problem) -> f64 {
    let modules = problem.network.graph.edge_weights().flat_map(|link| &link.modules);
    modules.map(|module| module.capacity).fold(0.0, f64::max)
}
