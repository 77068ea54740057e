//! The choices of WCS and MUC that an experiment may vary.

use serde::{Deserialize, Serialize};

/// How WCS and MUC choose. The default is the paper's way. The fields are the program's flags of the same names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[non_exhaustive]
pub struct Heuristic {
    /// The order in which WCS places the demands.
    pub demand_order: DemandOrder,
    /// What WCS's shortest paths are short in.
    pub link_length: LinkLength,
    /// Which link MUC tries next.
    pub promising_link: PromisingLink,
    /// Which moves MUC tries, and in what order.
    pub moves: Moves,
}

/// The order in which WCS places the demands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum DemandOrder {
    /// As they stand in the network.
    #[default]
    File,
    /// The most traffic first.
    Largest,
    /// The least traffic first.
    Smallest,
    /// Shuffled by the seed.
    Random,
}

/// What WCS's shortest paths are short in. Under `Km`, a link with no length gets the mean of the others. Only under
/// `Marginal` does the order of the demands change many paths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum LinkLength {
    /// A link's lowest cost for a unit of traffic.
    #[default]
    Cost,
    /// Every link counts as one.
    Hops,
    /// A link's length.
    Km,
    /// What the demand would add to a link's cost, after those before it.
    Marginal,
}

/// Which of the links that an iteration of MUC has not tried comes next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum PromisingLink {
    /// The one with the most unused capacity.
    #[default]
    MostUnused,
    /// The one whose load is the least share of its capacity.
    LeastUsed,
    /// The one whose next smaller capacity saves most.
    MostSaving,
    /// Any, by the seed.
    Random,
}

/// Which moves MUC tries on a promising link. The first that saves is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
#[serde(rename_all = "kebab-case")]
pub enum Moves {
    /// DeleteModule, and then the Demand move.
    #[default]
    DeleteFirst,
    /// The Demand move, and then DeleteModule.
    DemandFirst,
    /// DeleteModule alone.
    DeleteOnly,
    /// The Demand move alone.
    DemandOnly,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum MoveKind {
    DeleteModule,
    Demand,
}

impl Moves {
    pub(crate) fn in_order(self) -> &'static [MoveKind] {
        match self {
            Self::DeleteFirst => &[MoveKind::DeleteModule, MoveKind::Demand],
            Self::DemandFirst => &[MoveKind::Demand, MoveKind::DeleteModule],
            Self::DeleteOnly => &[MoveKind::DeleteModule],
            Self::DemandOnly => &[MoveKind::Demand],
        }
    }
}

impl Heuristic {
    /// Each choice's field, with its value as the flag takes it.
    pub(crate) fn words(self) -> Vec<(String, String)> {
        let fields = serde_json::to_value(self).ok().and_then(|value| value.as_object().cloned()).unwrap_or_default();
        fields.into_iter().map(|(field, word)| (field, word.as_str().unwrap_or_default().into())).collect()
    }

    /// The flags that would ask for it, like `--moves demand-only`. None for the paper's.
    pub(crate) fn flags(self) -> Vec<String> {
        let papers = Self::default().words();
        let own = self.words().into_iter().filter(|choice| !papers.contains(choice));
        own.map(|(field, word)| format!("--{} {word}", field.replace('_', "-"))).collect()
    }

    pub(crate) fn is_random(self) -> bool {
        self.demand_order == DemandOrder::Random || self.promising_link == PromisingLink::Random
    }

    /// With MUC's choices as the paper has them.
    pub(crate) fn of_wcs(self) -> Self {
        Self { demand_order: self.demand_order, link_length: self.link_length, ..Self::default() }
    }

    /// With WCS's choices as the paper has them.
    pub(crate) fn of_muc(self) -> Self {
        Self { promising_link: self.promising_link, moves: self.moves, ..Self::default() }
    }
}
