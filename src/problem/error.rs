//! Why a model and rules cannot be applied to a network.

/// Why a model or a rule cannot be applied to a network.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{message}")]
pub struct ProblemError {
    kind: ProblemErrorKind,
    message: String,
}

/// The kinds of [`ProblemError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemErrorKind {
    /// The problem, or a figure in it, is over a limit.
    TooLarge,
    /// A rule's own figure is out of range, or the parts of the model do not go together.
    BadRule,
    /// The network lacks what the model or a rule needs: whole demands, listed paths, risk groups, delays or traffic.
    Unsuited,
}

impl ProblemErrorKind {
    pub(crate) fn because(self, message: impl Into<String>) -> ProblemError {
        ProblemError { kind: self, message: message.into() }
    }
}

impl ProblemError {
    /// What kind of fault it is.
    pub fn kind(&self) -> ProblemErrorKind {
        self.kind
    }
}
