//! What a link is called in a sentence. A name that is just the two ends is not said twice.

use crate::problem::{LinkId, Problem};
use crate::report::link_ends;

/// The place is left out if it is empty.
pub(super) fn with_place(name: impl ToString, separator: &str, place: String) -> String {
    if place.is_empty() { name.to_string() } else { name.to_string() + separator + &place }
}

pub(super) fn link_name(problem: &Problem, link: LinkId) -> String {
    with_place(&problem.network[link].name, " ", link_ends(problem, link))
}
