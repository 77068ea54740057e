//! SNDlib's planning models: the eight letters that say what a design may do and what it costs.

use std::fmt;
use std::str::FromStr;

/// The rules of a problem, written as SNDlib's eight letters. The default is `U-U-M-N-C-A-N-N`.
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LinkModel {
    /// Both directions share a link's capacity
    #[default]
    Undirected,
    /// Each direction has the full capacity, paid once
    Bidirected,
    /// A link carries traffic from its source to its target only
    Directed,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CapacityModel {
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

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum RoutingModel {
    /// A demand may split in any way
    #[default]
    Continuous,
    /// A demand splits in whole routing units
    Integer,
    /// A demand takes one path
    SinglePath,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Survivability {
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

/// One of the eight places of a code: its key in a model file, and each letter with the value that spells it out.
pub(crate) struct Place {
    pub key: &'static str,
    pub values: &'static [(char, &'static str)],
}

pub(crate) const PLACES: [Place; 8] = [
    Place { key: "DEMAND_MODEL", values: &[('U', "UNDIRECTED"), ('D', "DIRECTED")] },
    Place { key: "LINK_MODEL", values: &[('U', "UNDIRECTED"), ('B', "BIDIRECTED"), ('D', "DIRECTED")] },
    Place {
        key: "LINK_CAPACITY_MODEL",
        values: &[
            ('M', "MODULAR_LINK_CAPACITIES"),
            ('S', "SINGLE_MODULAR_CAPACITIES"),
            ('E', "EXPLICIT_LINK_CAPACITIES"),
            ('L', "LINEAR_LINK_CAPACITIES"),
        ],
    },
    Place { key: "FIXED_CHARGE_MODEL", values: &[('N', "NO"), ('Y', "YES")] },
    Place { key: "ROUTING_MODEL", values: &[('C', "CONTINUOUS"), ('I', "INTEGER"), ('S', "SINGLE_PATH")] },
    Place { key: "ADMISSIBLE_PATH_MODEL", values: &[('A', "ALL_PATHS"), ('E', "EXPLICIT_LIST")] },
    Place { key: "HOP_LIMIT_MODEL", values: &[('N', "IGNORE_HOP_LIMITS"), ('Y', "INDIVIDUAL_HOP_LIMITS")] },
    Place {
        key: "SURVIVABILITY_MODEL",
        values: &[
            ('N', "NO_SURVIVABILITY"),
            ('P', "ONE_PLUS_ONE_PROTECTION"),
            ('S', "SHARED_PATH_PROTECTION"),
            ('U', "UNRESTRICTED_FLOW_RECONFIGURATION"),
        ],
    },
];

impl Model {
    /// Each place's choice, as a position in `PLACES`. The enums list their variants in that order.
    pub(crate) fn choices(self) -> [usize; 8] {
        [
            usize::from(self.links != LinkModel::Undirected),
            self.links as usize,
            self.capacities as usize,
            usize::from(self.setup_costs),
            self.routing as usize,
            usize::from(self.listed_paths),
            usize::from(self.hop_limits),
            self.survivability as usize,
        ]
    }

    /// The first choice follows from the second, and is not read.
    pub(crate) fn of_choices(choices: [usize; 8]) -> Self {
        use {CapacityModel as C, LinkModel as L, RoutingModel as R, Survivability as S};
        Self {
            links: [L::Undirected, L::Bidirected, L::Directed][choices[1]],
            capacities: [C::Modular, C::Single, C::Explicit, C::Linear][choices[2]],
            setup_costs: choices[3] == 1,
            routing: [R::Continuous, R::Integer, R::SinglePath][choices[4]],
            listed_paths: choices[5] == 1,
            hop_limits: choices[6] == 1,
            survivability: [S::None, S::Dedicated, S::Shared, S::Unrestricted][choices[7]],
        }
    }

    pub(crate) fn validated(self) -> Result<Self, ModelError> {
        if self.survivability == Survivability::Dedicated && self.routing != RoutingModel::SinglePath {
            return Err(ModelError(format!("model {self} is not supported: 1+1 protection needs single-path routing")));
        }
        Ok(self)
    }

    /// Whether no design can cost less under it than the optimum under `other`.
    pub(crate) fn is_as_strict_as(self, other: Self) -> bool {
        use {CapacityModel::*, Survivability as S};
        let has_fewer_modules =
            matches!((other.capacities, self.capacities), (Linear, _) | (Modular, Single | Explicit));
        let protects_more = matches!(
            (other.survivability, self.survivability),
            (S::None, _) | (S::Unrestricted | S::Shared, S::Dedicated) | (S::Unrestricted, S::Shared)
        );
        self.links == other.links
            && (self.capacities == other.capacities || has_fewer_modules)
            && self.routing as usize >= other.routing as usize
            && (self.survivability == other.survivability || protects_more)
            && [
                self.setup_costs >= other.setup_costs,
                self.listed_paths >= other.listed_paths,
                self.hop_limits >= other.hop_limits,
            ] == [true; 3]
    }

    /// Whether each failure has a routing, and so a load, of its own.
    pub(crate) fn restores(self) -> bool {
        matches!(self.survivability, Survivability::Shared | Survivability::Unrestricted)
    }

    pub(crate) fn survives(self) -> bool {
        self.survivability != Survivability::None
    }

    pub(crate) fn in_words(self) -> String {
        let words = [
            ["undirected", "bidirected", "directed"][self.links as usize],
            ["modular", "smallest module only", "one module a link", "linear"][self.capacities as usize],
            if self.setup_costs { "setup costs" } else { "" },
            ["", "integer flows", "single paths"][self.routing as usize],
            if self.listed_paths { "listed paths" } else { "" },
            if self.hop_limits { "hop limits" } else { "" },
            ["", "1+1 protection", "shared protection", "unrestricted restoration"][self.survivability as usize],
        ];
        words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let letters = PLACES.iter().zip(self.choices()).map(|(place, choice)| place.values[choice].0.to_string());
        f.pad(&letters.collect::<Vec<_>>().join("-"))
    }
}

impl FromStr for Model {
    type Err = ModelError;

    fn from_str(code: &str) -> Result<Self, ModelError> {
        let shown = code.escape_debug();
        let letters: Vec<char> = code.trim().to_uppercase().chars().filter(|&letter| letter != '-').collect();
        if letters.len() != PLACES.len() {
            return Err(ModelError(format!(
                "`{shown}` is not a model code: it needs eight letters, like U-U-M-N-C-A-N-N"
            )));
        }
        let mut choices = [0; 8];
        for ((choice, place), letter) in choices.iter_mut().zip(&PLACES).zip(letters) {
            *choice = place.values.iter().position(|&(known, _)| known == letter).ok_or_else(|| {
                let known: Vec<_> = place.values.iter().map(|(letter, value)| format!("{letter} ({value})")).collect();
                ModelError(format!("model {shown} is not supported: its {} must be {}", place.key, known.join(", ")))
            })?;
        }
        let model = Self::of_choices(choices);
        if model.choices() != choices {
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
