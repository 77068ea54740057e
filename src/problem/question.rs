//! What is asked of a problem, and what its search makes small.

use super::{Horizon, Problem};

/// What is asked of a network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// The modules and the routing that cost least.
    #[default]
    Design,
    /// The loads of the network as it stands, on shortest paths. Nothing is bought, and links may be overloaded.
    Route,
    /// The same, under the metrics that give the lowest peak usage.
    Tune,
}

/// What a run answers. `run` picks its engine by this, and gives back an answer of the same kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    /// The cheapest design for the demands as they are.
    Design,
    /// The cheapest purchases over several years of growth.
    Plan(Horizon),
    /// The largest factor on all demands that the budget covers, in one design or in a plan over years.
    Budget { budget: f64, horizon: Option<Horizon> },
    /// The loads of the network as it stands.
    Route,
    /// The metrics that give the lowest peak usage.
    Tune,
}

/// What a search makes small, and so what its values and bounds measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Objective {
    /// Money.
    #[default]
    Cost,
    /// The load of the fullest link, in percent of its capacity.
    Peak,
}

impl Question {
    pub fn objective(self) -> Objective {
        match self {
            Self::Design | Self::Plan(_) | Self::Budget { .. } => Objective::Cost,
            Self::Route | Self::Tune => Objective::Peak,
        }
    }
}

impl Problem {
    pub(crate) fn question(&self) -> Question {
        match (self.task, self.rules.budget, self.rules.horizon) {
            (Task::Route, ..) => Question::Route,
            (Task::Tune, ..) => Question::Tune,
            (Task::Design, Some(budget), horizon) => Question::Budget { budget, horizon },
            (Task::Design, None, Some(horizon)) => Question::Plan(horizon),
            (Task::Design, None, None) => Question::Design,
        }
    }

    pub(crate) fn objective(&self) -> Objective {
        self.question().objective()
    }
}
