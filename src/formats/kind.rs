//! The three kinds of SNDlib file.

use super::ReadError;
use super::source::Source;

/// What an SNDlib file holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Network,
    Model,
    Solution,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Network, Self::Model, Self::Solution];

    pub fn word(self) -> &'static str {
        match self {
            Self::Network => "network",
            Self::Model => "model",
            Self::Solution => "solution",
        }
    }

    pub fn named(word: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| word.eq_ignore_ascii_case(kind.word()))
    }

    /// Refuses a file of another kind.
    pub fn expect(self, found: Self, source: &Source, line: usize) -> Result<(), ReadError> {
        if found == self {
            return Ok(());
        }
        let hint = match found {
            Self::Network => "a network comes first on the command line",
            Self::Model => "give a model with --model",
            Self::Solution => "give a solution with --start, or as `muc check NETWORK SOLUTION`",
        };
        Err(source.error_at(line, format!("this is a {}, where a {} is needed", found.word(), self.word())).hint(hint))
    }
}
