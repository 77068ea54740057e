//! How a rule is declared.

use serde_json::{Value, json};

use super::Rules;

/// A field of [`Rules`], and all that users are told of it.
#[derive(Clone, Copy)]
pub(crate) struct Rule {
    /// Its flag without the dashes. `survive-nodes` stands for `--survive nodes`.
    pub name: &'static str,
    pub topic: Topic,
    #[cfg(feature = "cli")]
    pub prompt: Prompt,
    /// What reports say when it is set. Its value follows, if it has one.
    pub words: &'static str,
    pub kind: RuleKind,
}

/// How the program asks for a rule.
#[cfg(feature = "cli")]
#[derive(Clone, Copy)]
pub(crate) struct Prompt {
    /// What `--help` says of it.
    pub help: &'static str,
    /// The name of its row on the screen's form.
    pub label: &'static str,
}

/// What a rule is about. That decides what it goes with, and where it is listed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Topic {
    /// It needs survivability, and implies shared protection where the model has none.
    Failures,
    /// It goes with every model. To set it, or to lower its value, never makes a design cheaper.
    Limits,
    /// It asks another question than the cheapest design, and a folder or a run is not saved with it.
    Spending,
    /// It needs shortest-path routing.
    Metrics,
}

/// The type of a rule's value, with the field that holds it.
#[derive(Clone, Copy)]
pub(crate) enum RuleKind {
    Switch {
        field: fn(&mut Rules) -> &mut bool,
        /// The form's words for off and for on.
        #[cfg(feature = "cli")]
        states: [&'static str; 2],
    },
    /// An amount that is not valid is refused with these words.
    Amount {
        field: fn(&mut Rules) -> &mut Option<f64>,
        measure: Measure,
        is_valid: fn(f64) -> bool,
        refusal: &'static str,
    },
    /// So many of `noun`. For none of them, reports say `zero` and no more.
    Count { field: fn(&mut Rules) -> &mut Option<usize>, noun: &'static str, zero: &'static str },
}

/// What an amount is measured in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure {
    Percent,
    Milliseconds,
    Money,
}

impl Measure {
    /// What stands behind a number. A currency is the network's to name.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Percent => "%",
            Self::Milliseconds => " ms",
            Self::Money => "",
        }
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Rule {
    pub fn about(topic: Topic) -> impl Iterator<Item = &'static Self> {
        Self::ALL.iter().filter(move |rule| rule.topic == topic)
    }

    /// Its name in JSON.
    pub fn key(&self) -> String {
        self.name.replace('-', "_")
    }

    /// The word with which `--survive` sets it, if it has no flag of its own.
    pub fn survived(&self) -> Option<&'static str> {
        self.name.strip_prefix("survive-")
    }

    /// The flag that sets it, without the dashes.
    pub fn flag(&self) -> &'static str {
        if self.survived().is_some() { "survive" } else { self.name }
    }

    pub fn is_set(&self, mut rules: Rules) -> bool {
        match self.kind {
            RuleKind::Switch { field, .. } => *field(&mut rules),
            RuleKind::Amount { field, .. } => field(&mut rules).is_some(),
            RuleKind::Count { field, .. } => field(&mut rules).is_some(),
        }
    }

    /// Where it is not set, that is `false` or `null`.
    pub fn value(&self, mut rules: Rules) -> Value {
        match self.kind {
            RuleKind::Switch { field, .. } => json!(field(&mut rules)),
            RuleKind::Amount { field, .. } => json!(field(&mut rules)),
            RuleKind::Count { field, .. } => json!(field(&mut rules)),
        }
    }

    pub fn copy(&self, mut from: Rules, to: &mut Rules) {
        match self.kind {
            RuleKind::Switch { field, .. } => *field(to) = *field(&mut from),
            RuleKind::Amount { field, .. } => *field(to) = *field(&mut from),
            RuleKind::Count { field, .. } => *field(to) = *field(&mut from),
        }
    }

    /// Whether, as a limit, it allows no more in `own` than in `other`.
    #[cfg(feature = "cli")]
    pub(super) fn is_as_tight(&self, mut own: Rules, mut other: Rules) -> bool {
        match self.kind {
            _ if !self.is_set(other) => true,
            _ if !self.is_set(own) => false,
            RuleKind::Switch { .. } => true,
            RuleKind::Amount { field, .. } => field(&mut own) <= field(&mut other),
            RuleKind::Count { field, .. } => field(&mut own) <= field(&mut other),
        }
    }
}
