//! Whether a formula has a model.

use crate::limits::Stop;

/// What a call found out. There will never be a fourth kind of answer, so a match can be complete.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub enum Answer {
    /// The clauses and assumptions have a model.
    Sat,
    /// They have none.
    Unsat,
    /// A limit or an interrupt came first.
    Unknown(Stop),
}

impl Answer {
    /// Whether there is a model, or why that is not known; for use with `?`.
    ///
    /// # Errors
    /// If the answer is [`Answer::Unknown`].
    pub fn decided(self) -> Result<bool, Stop> {
        match self {
            Self::Sat => Ok(true),
            Self::Unsat => Ok(false),
            Self::Unknown(stop) => Err(stop),
        }
    }
}
