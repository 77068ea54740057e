//! SNDlib's planning models: the eight letters that say what a design may do and what it costs.

use std::fmt;
use std::str::FromStr;

/// The rules of a problem, read from SNDlib's eight letters or built from named parts. The default is `U-U-M-N-C-A-N-N`.
///
/// ```
/// use muc::{LinkModel, Model, Survivability};
///
/// let model = Model::default().links(LinkModel::Bidirected).survivability(Survivability::Shared);
/// assert_eq!(model.to_string(), "D-B-M-N-C-A-N-S");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Model {
    pub(crate) links: LinkModel,
    pub(crate) capacities: CapacityModel,
    pub(crate) setup_costs: bool,
    pub(crate) routing: RoutingModel,
    pub(crate) listed_paths: bool,
    pub(crate) hop_limits: bool,
    pub(crate) survivability: Survivability,
}

/// Which ways a link carries traffic.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum LinkModel {
    /// Both directions share a link's capacity
    #[default]
    Undirected,
    /// Each direction has the full capacity, paid once
    Bidirected,
    /// A link carries traffic from its source to its target only
    Directed,
}

/// Which modules may be bought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum CapacityModel {
    /// Whole numbers of any modules
    #[default]
    Modular,
    /// Whole numbers of each link's smallest module
    Single,
    /// At most one module a link
    Explicit,
    /// Fractions of modules
    Linear,
}

/// How a demand may split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum RoutingModel {
    /// A demand may split in any way
    #[default]
    Continuous,
    /// A demand splits in whole routing units
    Integer,
    /// A demand takes one path
    SinglePath,
    /// Shortest paths with equal splits, as OSPF and IS-IS route; the metrics are chosen too
    Ecmp,
}

/// How finely a demand may be divided among paths. Most code needs to know no more of a kind of routing than this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Splitting {
    Free,
    WholeUnits,
    Never,
}

impl RoutingModel {
    pub(crate) fn splitting(self) -> Splitting {
        match self {
            Self::Continuous | Self::Ecmp => Splitting::Free,
            Self::Integer => Splitting::WholeUnits,
            Self::SinglePath => Splitting::Never,
        }
    }
}

/// How a design survives any single link failure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Survivability {
    /// Failures are not planned for
    #[default]
    None,
    /// 1+1 protection: a reserved, disjoint backup path (needs single-path routing)
    Dedicated,
    /// Shared path protection: only the paths that a failure hits move
    Shared,
    /// After a failure any routing will do
    Unrestricted,
}

/// Why a model code was refused.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ModelError(String);

/// One of the eight places of a code.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Place {
    /// It follows from the links.
    Demands,
    Links,
    Capacities,
    SetupCosts,
    Routing,
    Paths,
    HopLimits,
    Survivability,
}

impl Place {
    pub const ALL: [Self; 8] = {
        use Place::*;
        [Demands, Links, Capacities, SetupCosts, Routing, Paths, HopLimits, Survivability]
    };

    /// In a model file.
    pub fn key(self) -> &'static str {
        match self {
            Self::Demands => "DEMAND_MODEL",
            Self::Links => "LINK_MODEL",
            Self::Capacities => "LINK_CAPACITY_MODEL",
            Self::SetupCosts => "FIXED_CHARGE_MODEL",
            Self::Routing => "ROUTING_MODEL",
            Self::Paths => "ADMISSIBLE_PATH_MODEL",
            Self::HopLimits => "HOP_LIMIT_MODEL",
            Self::Survivability => "SURVIVABILITY_MODEL",
        }
    }
}

impl Model {
    /// With this kind of link.
    #[must_use]
    pub fn links(self, links: LinkModel) -> Self {
        Self { links, ..self }
    }

    /// With this kind of capacity.
    #[must_use]
    pub fn capacities(self, capacities: CapacityModel) -> Self {
        Self { capacities, ..self }
    }

    /// Whether each used link's setup cost counts.
    #[must_use]
    pub fn setup_costs(self, setup_costs: bool) -> Self {
        Self { setup_costs, ..self }
    }

    /// With this kind of routing.
    #[must_use]
    pub fn routing(self, routing: RoutingModel) -> Self {
        Self { routing, ..self }
    }

    /// Whether only the paths that the network lists may be used.
    #[must_use]
    pub fn listed_paths(self, listed_paths: bool) -> Self {
        Self { listed_paths, ..self }
    }

    /// Whether each demand's hop limit is obeyed.
    #[must_use]
    pub fn hop_limits(self, hop_limits: bool) -> Self {
        Self { hop_limits, ..self }
    }

    /// With this kind of survivability. [`crate::Problem::new`] refuses parts that do not go together.
    #[must_use]
    pub fn survivability(self, survivability: Survivability) -> Self {
        Self { survivability, ..self }
    }

    /// Its letter at this place, and the value that spells that out in a model file.
    pub(crate) fn spelling(self, place: Place) -> (char, &'static str) {
        match place {
            Place::Demands => match self.links {
                LinkModel::Undirected => ('U', "UNDIRECTED"),
                LinkModel::Bidirected | LinkModel::Directed => ('D', "DIRECTED"),
            },
            Place::Links => match self.links {
                LinkModel::Undirected => ('U', "UNDIRECTED"),
                LinkModel::Bidirected => ('B', "BIDIRECTED"),
                LinkModel::Directed => ('D', "DIRECTED"),
            },
            Place::Capacities => match self.capacities {
                CapacityModel::Modular => ('M', "MODULAR_LINK_CAPACITIES"),
                CapacityModel::Single => ('S', "SINGLE_MODULAR_CAPACITIES"),
                CapacityModel::Explicit => ('E', "EXPLICIT_LINK_CAPACITIES"),
                CapacityModel::Linear => ('L', "LINEAR_LINK_CAPACITIES"),
            },
            Place::SetupCosts if self.setup_costs => ('Y', "YES"),
            Place::SetupCosts => ('N', "NO"),
            Place::Routing => match self.routing {
                RoutingModel::Continuous => ('C', "CONTINUOUS"),
                RoutingModel::Integer => ('I', "INTEGER"),
                RoutingModel::SinglePath => ('S', "SINGLE_PATH"),
                RoutingModel::Ecmp => ('E', "OSPF_EQUAL_SPLIT_PATH"),
            },
            Place::Paths if self.listed_paths => ('E', "EXPLICIT_LIST"),
            Place::Paths => ('A', "ALL_PATHS"),
            Place::HopLimits if self.hop_limits => ('Y', "INDIVIDUAL_HOP_LIMITS"),
            Place::HopLimits => ('N', "IGNORE_HOP_LIMITS"),
            Place::Survivability => match self.survivability {
                Survivability::None => ('N', "NO_SURVIVABILITY"),
                Survivability::Dedicated => ('P', "ONE_PLUS_ONE_PROTECTION"),
                Survivability::Shared => ('S', "SHARED_PATH_PROTECTION"),
                Survivability::Unrestricted => ('U', "UNRESTRICTED_FLOW_RECONFIGURATION"),
            },
        }
    }

    /// The same model with each of the choices at this place.
    pub(crate) fn alternatives(self, place: Place) -> Vec<Self> {
        use {CapacityModel as C, LinkModel as L, RoutingModel as R, Survivability as S};
        match place {
            Place::Demands => [L::Undirected, L::Directed].map(|links| self.links(links)).into(),
            Place::Links => [L::Undirected, L::Bidirected, L::Directed].map(|links| self.links(links)).into(),
            Place::Capacities => {
                [C::Modular, C::Single, C::Explicit, C::Linear].map(|kind| self.capacities(kind)).into()
            }
            Place::SetupCosts => [false, true].map(|count| self.setup_costs(count)).into(),
            Place::Routing => [R::Continuous, R::Integer, R::SinglePath, R::Ecmp].map(|kind| self.routing(kind)).into(),
            Place::Paths => [false, true].map(|only| self.listed_paths(only)).into(),
            Place::HopLimits => [false, true].map(|obey| self.hop_limits(obey)).into(),
            Place::Survivability => {
                [S::None, S::Dedicated, S::Shared, S::Unrestricted].map(|kind| self.survivability(kind)).into()
            }
        }
    }

    pub(crate) fn validated(self) -> Result<Self, ModelError> {
        let refuse = |why: &str| Err(ModelError(format!("model {self} is not supported: {why}")));
        let is_dedicated = self.survivability == Survivability::Dedicated;
        match self.routing {
            RoutingModel::Ecmp if is_dedicated => {
                refuse("shortest-path routing cannot go with 1+1 protection, since routers reserve no backup")
            }
            RoutingModel::Ecmp if self.listed_paths => {
                refuse("shortest-path routing cannot go with listed paths, since the metrics decide the paths")
            }
            RoutingModel::Continuous | RoutingModel::Integer if is_dedicated => {
                refuse("1+1 protection needs single-path routing")
            }
            _ => Ok(self),
        }
    }

    /// Whether metrics decide the routing.
    pub(crate) fn has_metrics(self) -> bool {
        self.routing == RoutingModel::Ecmp
    }

    /// Whether no design can cost less under it than the optimum under `other`.
    #[cfg(feature = "cli")]
    pub(crate) fn is_as_strict_as(self, other: Self) -> bool {
        use {CapacityModel as C, RoutingModel as R, Survivability as S};
        let has_fewer_modules = match other.capacities {
            C::Linear => true,
            C::Modular => matches!(self.capacities, C::Modular | C::Single | C::Explicit),
            C::Single | C::Explicit => self.capacities == other.capacities,
        };
        let splits_less = match other.routing {
            R::Continuous => true,
            R::Integer => matches!(self.routing, R::Integer | R::SinglePath),
            R::SinglePath | R::Ecmp => self.routing == other.routing,
        };
        let protects_more = match other.survivability {
            S::None => true,
            S::Unrestricted => matches!(self.survivability, S::Unrestricted | S::Shared | S::Dedicated),
            S::Shared => matches!(self.survivability, S::Shared | S::Dedicated),
            S::Dedicated => self.survivability == other.survivability,
        };
        let obeys_more = self.setup_costs >= other.setup_costs
            && self.listed_paths >= other.listed_paths
            && self.hop_limits >= other.hop_limits;
        self.links == other.links && has_fewer_modules && splits_less && protects_more && obeys_more
    }

    /// Whether each failure has a routing, and so a load, of its own.
    pub(crate) fn restores(self) -> bool {
        match self.survivability {
            Survivability::Shared | Survivability::Unrestricted => true,
            Survivability::None | Survivability::Dedicated => false,
        }
    }

    pub(crate) fn survives(self) -> bool {
        self.survivability != Survivability::None
    }

    pub(crate) fn in_words(self) -> String {
        let words = [
            match self.links {
                LinkModel::Undirected => "undirected",
                LinkModel::Bidirected => "bidirected",
                LinkModel::Directed => "directed",
            },
            match self.capacities {
                CapacityModel::Modular => "modular",
                CapacityModel::Single => "smallest module only",
                CapacityModel::Explicit => "one module a link",
                CapacityModel::Linear => "linear",
            },
            if self.setup_costs { "setup costs" } else { "" },
            match self.routing {
                RoutingModel::Continuous => "",
                RoutingModel::Integer => "integer flows",
                RoutingModel::SinglePath => "single paths",
                RoutingModel::Ecmp => "shortest paths",
            },
            if self.listed_paths { "listed paths" } else { "" },
            if self.hop_limits { "hop limits" } else { "" },
            match self.survivability {
                Survivability::None => "",
                Survivability::Dedicated => "1+1 protection",
                Survivability::Shared | Survivability::Unrestricted if self.has_metrics() => "reconverging in failures",
                Survivability::Shared => "shared protection",
                Survivability::Unrestricted => "unrestricted restoration",
            },
        ];
        words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&Place::ALL.map(|place| self.spelling(place).0.to_string()).join("-"))
    }
}

impl FromStr for Model {
    type Err = ModelError;

    fn from_str(code: &str) -> Result<Self, ModelError> {
        let shown = code.escape_debug();
        let letters: Vec<char> = code.trim().to_uppercase().chars().filter(|&letter| letter != '-').collect();
        if letters.len() != Place::ALL.len() {
            return Err(ModelError(format!(
                "`{shown}` is not a model code: it needs eight letters, like U-U-M-N-C-A-N-N"
            )));
        }
        let mut model = Self::default();
        for (place, &letter) in Place::ALL.into_iter().zip(&letters) {
            let known = model.alternatives(place);
            model = *known.iter().find(|model| model.spelling(place).0 == letter).ok_or_else(|| {
                let spellings = known.iter().map(|model| model.spelling(place));
                let known: Vec<_> = spellings.map(|(letter, value)| format!("{letter} ({value})")).collect();
                ModelError(format!("model {shown} is not supported: its {} must be {}", place.key(), known.join(", ")))
            })?;
        }
        if model.spelling(Place::Demands).0 != letters[0] {
            return Err(ModelError(format!("model {shown} is not supported: it must begin with U-U, D-B or D-D")));
        }
        model.validated()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_read_back_as_written() {
        for code in ["U-U-M-N-C-A-N-N", "D-B-S-Y-S-E-N-P", "D-D-E-N-I-A-Y-U", "U-U-L-N-I-A-N-S"] {
            assert_eq!(code.to_lowercase().parse::<Model>().unwrap().to_string(), code);
        }
    }

    #[test]
    fn models_outside_sndlib_are_refused_by_name() {
        for code in ["U-B-M-N-C-A-N-N", "U-U-M-N-O-A-N-N", "U-U-M-N-C-A-N-P", "U-U-M"] {
            assert!(code.parse::<Model>().unwrap_err().to_string().contains(code));
        }
    }
}
