//! What a search tells of itself: what was tried, why, and what changed.

use super::heuristic::Heuristic;
use crate::design::Change;
use crate::problem::{DemandId, LinkId, Modules, Path, Scenario};

/// The stages of a search. They compare by the order in which they run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Working Capacity Search, the paper's greedy start.
    Wcs,
    /// A given design, or the first metrics, in the place of WCS.
    Start,
    /// Maximum Unused Capacity, the paper's local search.
    Muc,
    /// Changes of one link's metrics at a time, in the place of MUC.
    Descent,
    /// The deep search, which also proves the bound.
    Deep,
}

/// Why a search is over.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Ending {
    Optimal,
    /// The algorithm has nothing left to try.
    Finished,
    IterationLimit,
    TimeLimit,
    Interrupted,
    /// A saved run has no more steps.
    Replayed,
    /// No design exists, for this reason.
    Infeasible(String),
    NoneFound,
}

#[expect(clippy::large_enum_variant, reason = "it is only ever returned, one at a time")]
pub(crate) enum Progress {
    Step(Step),
    /// Work was done, and at most the bound has changed.
    Quiet,
    /// MUC has handed over before its own end, to leave time for the deep search.
    MucCutShort,
    Ended(Ending),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    /// MUC's iteration, or the deep search's round.
    pub iteration: usize,
    /// Of the best design after this step, by the independent check: its cost or its peak, as the objective is.
    pub value: f64,
    pub reason: Reason,
    pub change: Change,
    /// With the first step, if the settings ask for it.
    pub construction: Option<Box<Construction>>,
}

impl Step {
    pub fn new(iteration: usize, value: f64, reason: Reason, change: Change) -> Self {
        Self { iteration, value, reason, change, construction: None }
    }
}

/// How WCS built the first design.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Construction {
    pub placements: Vec<Placement>,
    /// Leads from the first design back to the one that WCS left, if that had to be repaired.
    pub repair: Change,
}

/// One step of WCS.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Placement {
    pub demand: DemandId,
    pub purchases: Vec<Purchase>,
    /// Of all that is placed so far.
    pub cost: f64,
}

/// A link's modules before WCS made up for a lack of capacity, after that, and after ImproveModule.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Purchase {
    pub link: LinkId,
    pub lack: f64,
    pub before: Modules,
    pub bought: Modules,
    pub after: Modules,
}

impl Purchase {
    #[cfg(feature = "cli")]
    pub fn is_improved(&self) -> bool {
        self.bought != self.after
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Reason {
    /// A search of so many periods found it, and all others were fitted in.
    Periods {
        stage: Stage,
        searched: usize,
    },
    Wcs {
        repaired: bool,
    },
    Start {
        repaired: bool,
    },
    Muc(Attempt),
    Deep(Finding),
    Metrics {
        stage: Stage,
        origin: MetricOrigin,
    },
    /// A better answer about years or a budget. It takes the place of a change to the design.
    Rollout {
        stage: Stage,
        method: PlanningMethod,
    },
}

/// How such an answer was found. Years are counted from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PlanningMethod {
    FirstPlan,
    YearByYear,
    YearAlone(usize),
    /// The years from the first to the second.
    Rerouted(usize, usize),
    Budget,
}

/// Where a design's metrics came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MetricOrigin {
    Today,
    /// Those of the design that the search starts from.
    Given,
    /// Each link is as long as its capacity is dear.
    Prices,
    Descent,
    Annealing,
}

/// One step of MUC.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Attempt {
    pub link: LinkId,
    /// The rule that picked it, and the moves that were to be tried.
    pub heuristic: Heuristic,
    /// Whether no link at all had more unused capacity.
    pub has_most_unused: bool,
    pub unused: f64,
    pub capacity: f64,
    /// That of the next cheaper level, which the step tried, if there is one.
    pub smaller: Option<f64>,
    pub extra_hops: usize,
    pub outcome: Outcome,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Outcome {
    Saved {
        moves: Vec<Move>,
        saving: f64,
    },
    /// No move found room for this much flow.
    NoRoom {
        flow: f64,
        /// Only where someone watches, since finding it takes time.
        hindrance: Option<Box<Hindrance>>,
    },
    /// The flow found room, but the total cost did not fall.
    NoSaving {
        tried: Move,
        extra: f64,
    },
}

/// What stood in the way of each of MUC's two moves, if it was tried.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Hindrance {
    /// The failure in which DeleteModule looked for its detour.
    pub failed: Option<Scenario>,
    pub detour: Option<Detour>,
    pub second_routes: Option<SecondRoutes>,
}

/// The nearest that DeleteModule came to a detour.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Detour {
    /// Nothing else joins the link's ends.
    Missing,
    /// Even this one, the shortest, is over the length limit.
    TooLong(Path),
    /// Of those within the limit, this one has the most room, and its narrowest link has too little for `flow`.
    Blocked { path: Path, flow: f64, link: LinkId, capacity: f64, load: f64 },
    /// It has room, but the demands' own rules keep too many of them off it.
    Unfit(Path),
}

/// Why the Demand move fell short.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SecondRoutes {
    /// Only so much of the link's load has one within the length limit, however much room there were.
    TooFew { flow: f64 },
    /// So much had found room when the move gave up.
    TooFull { found: f64 },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Move {
    /// Other modules hold the same load for less.
    CheaperModules,
    DeleteModule {
        flow: f64,
        detour: Path,
    },
    /// `route` is the first of the new routes.
    Demands {
        demands: usize,
        route: Path,
    },
}

/// How the deep search came by a better design.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Finding {
    Annealing,
    /// All sources' trees and all levels, negotiated together.
    SourceTrees,
    /// Working and spare capacity, with a price for each link in each failure.
    SpareCapacity,
    /// A search where the Lagrangian's solution differs from the design, on this many links.
    Guided {
        links: usize,
    },
    /// The Lagrangian's solution, driven to whole levels.
    SlopeScaling,
    /// Local search on the levels, under learnt metric inequalities.
    Covering,
    /// Branch and cut on all links.
    Tree,
    /// Branch and bound on the levels and on every admissible path.
    AllPaths,
}

/// No design has a cost, or a peak, under `value`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Bound {
    pub value: f64,
    pub proof: Proof,
}

/// What a bound rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Proof {
    /// All traffic pays each link's lowest rate.
    #[default]
    Rates,
    /// The linear relaxation, with rounded cut-sets.
    CutSets,
    /// Branch and cut on the levels.
    BranchAndCut,
    /// The Lagrangian relaxation with strong linking, and rounded cut-sets.
    Lagrangian,
    /// Branching on the levels, with the Lagrangian at each node.
    LagrangianBranching,
    /// Branch and bound on the levels and on every admissible path, in every failure state.
    AllPaths,
    /// The linear program of the lowest peak, with traffic that may go any way.
    FreeRouting,
    /// Today's metrics decide each link's load, and so its cheapest modules.
    FixedMetrics,
}

impl Stage {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Wcs => "wcs",
            Self::Start => "start",
            Self::Muc => "muc",
            Self::Deep => "deep",
            Self::Descent => "descent",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Wcs => "WCS",
            Self::Start => "Start",
            Self::Muc => "MUC",
            Self::Deep => "Deep",
            Self::Descent => "Descent",
        }
    }
}

impl Finding {
    pub fn name(self) -> &'static str {
        match self {
            Self::Annealing => "annealing",
            Self::SourceTrees => "source_trees",
            Self::SpareCapacity => "spare_capacity",
            Self::Guided { .. } => "guided",
            Self::SlopeScaling => "slope_scaling",
            Self::Covering => "covering",
            Self::Tree => "branch_and_cut",
            Self::AllPaths => "all_paths",
        }
    }
}

impl Proof {
    pub fn name(self) -> &'static str {
        match self {
            Self::Rates => "rates",
            Self::CutSets => "cut_sets",
            Self::BranchAndCut => "branch_and_cut",
            Self::Lagrangian => "lagrangian",
            Self::LagrangianBranching => "lagrangian_branching",
            Self::AllPaths => "all_paths",
            Self::FreeRouting => "free_routing",
            Self::FixedMetrics => "fixed_metrics",
        }
    }
}

impl Reason {
    pub fn stage(&self) -> Stage {
        match self {
            Self::Wcs { .. } => Stage::Wcs,
            Self::Start { .. } => Stage::Start,
            Self::Muc(_) => Stage::Muc,
            Self::Deep(_) => Stage::Deep,
            Self::Metrics { stage, .. } | Self::Rollout { stage, .. } | Self::Periods { stage, .. } => *stage,
        }
    }
}
