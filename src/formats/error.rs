//! What is wrong with an input, and where.

use std::fmt::Display;

use super::printable;

/// Why an input was refused. Its message names the file, the line and the cause, and often a remedy.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct ReadError {
    message: String,
    kind: ReadErrorKind,
    line: Option<usize>,
}

/// The kinds of fault in an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// A file could not be opened or read.
    Unreadable,
    /// A name stands for nothing that is defined.
    UnknownName,
    /// Two things of one kind have the same name.
    RepeatedName,
    /// A figure is missing, is not a number, or is out of range.
    BadNumber,
    /// Any other fault. Later releases may give some of these a kind of their own.
    Other,
}

impl ReadError {
    pub(crate) fn new(message: impl Display) -> Self {
        Self { message: printable(&message.to_string()), kind: ReadErrorKind::Other, line: None }
    }

    /// What kind of fault it is; of several, the first.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// The line of the file at which it was found, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(super) fn of_kind(self, kind: ReadErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub(super) fn at_line(self, line: usize, text: &str) -> Self {
        Self { line: Some(line), ..self.detail(format!("line {line}"), text) }
    }

    /// Several faults, one under the other.
    pub(super) fn all(errors: impl Iterator<Item = Self>) -> Self {
        let joined = errors.reduce(|first, next| Self { message: format!("{first}\nand: {next}"), ..first });
        joined.unwrap_or_else(|| Self::new(""))
    }

    pub(super) fn detail(self, label: impl Display, text: &str) -> Self {
        Self { message: format!("{self}\n  {label}: {}", printable(text)), ..self }
    }

    pub(crate) fn hint(self, hint: impl AsRef<str>) -> Self {
        self.detail("hint", hint.as_ref())
    }
}
