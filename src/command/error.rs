//! Why a request has no result.

use crate::input::Diagnostic;
use crate::limits::Stop;
use crate::proof::CheckError;

/// Why a request has no result.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be read.
    #[error(transparent)]
    Input(#[from] Diagnostic),
    /// The request does not suit its operands, or its options do not suit each other.
    #[error("{0}")]
    Unsuited(String),
    /// A limit came first, and the request is of a kind whose result cannot say so.
    #[error(transparent)]
    Stopped(#[from] Stop),
    /// The system has refused something, such as a write.
    #[error("{0}")]
    System(String),
    /// A fault of ours, caught before it became a wrong answer.
    #[error("internal error, please report it: {0}")]
    Internal(String),
}

impl Error {
    pub(super) fn unsuited(why: impl std::fmt::Display) -> Self {
        Self::Unsuited(why.to_string())
    }

    pub(super) fn internal(what: impl Into<String>) -> Self {
        Self::Internal(what.into())
    }

    #[expect(clippy::needless_pass_by_value, reason = "it is used with `map_err`")]
    pub(super) fn of_proof(error: std::io::Error) -> Self {
        Self::System(format!("cannot write the proof: {error}"))
    }
}

impl From<CheckError> for Error {
    fn from(error: CheckError) -> Self {
        match error {
            CheckError::Input(diagnostic) => Self::Input(diagnostic),
            CheckError::Stopped(stop) => Self::Stopped(stop),
            CheckError::Write(_) => Self::System(error.to_string()),
        }
    }
}
