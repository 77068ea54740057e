//! The search: WCS, then MUC, then the deep search with its bound. It advances one step at a time, and knows nothing
//! of terminals, channels, files or the catalogue.

mod branching;
mod deep;
mod draft;
mod effort;
mod exact;
mod features;
mod first;
mod fitting;
mod heuristic;
mod incumbent;
mod lp;
mod metrics;
mod muc;
mod obstacle;
mod precision;
mod rate_bound;
mod relaxation;
mod rerouting;
mod restoration;
mod search;
mod settings;
mod simd;
mod sizes;
mod step;
mod stretch;
#[cfg(test)]
pub(crate) mod tests;
mod tolerance;
mod wcs;

pub(crate) use deep::Roster;
pub(crate) use effort::Stop;
pub(crate) use fitting::{Fitted, fit_all_periods, fit_in_time};
pub(crate) use heuristic::MoveKind;
pub use heuristic::{DemandOrder, Heuristic, LinkLength, Moves, PromisingLink};
pub(crate) use incumbent::Incumbent;
pub(crate) use metrics::{FailureCeiling, MetricSearch, Tuned};
pub(crate) use precision::Precision;
pub(crate) use rate_bound::routing_bound;
pub(crate) use rerouting::carry_most;
pub(crate) use search::Search;
pub use settings::Algorithm;
pub(crate) use settings::Settings;
#[cfg(feature = "cli")]
pub(crate) use step::Finding;
pub use step::Stage;
pub(crate) use step::{
    Attempt, Bound, Construction, Detour, Ending, Hindrance, MetricOrigin, Move, Outcome, Placement, PlanningMethod,
    Progress, Proof, Purchase, Reason, SecondRoutes, Step,
};
pub(crate) use stretch::widest_routing;
