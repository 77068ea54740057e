//! What is wrong with an input, and where.

use std::fmt::Display;

use super::printable;

/// Why an input was refused. Its message names the file, the line and the cause, and often a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

impl ReadError {
    pub(crate) fn new(message: impl Display) -> Self {
        Self(printable(&message.to_string()))
    }

    /// Several faults, one under the other.
    pub(super) fn all(errors: impl Iterator<Item = Self>) -> Self {
        Self(errors.map(|error| error.0).collect::<Vec<_>>().join("\nand: "))
    }

    pub(super) fn detail(self, label: impl Display, text: &str) -> Self {
        Self(format!("{}\n  {label}: {}", self.0, printable(text)))
    }

    pub(crate) fn hint(self, hint: impl AsRef<str>) -> Self {
        self.detail("hint", hint.as_ref())
    }
}
