//! The error of reading rows.

use crate::Hint;
use crate::progress::Cancelled;

/// The result of reading rows.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why rows could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The source failed.
    #[error("{message}")]
    Source {
        /// A sentence that names the source and the cause.
        message: String,
        /// The option that resolves it.
        hint: Option<Hint>,
    },
    /// A pass over the rows was cancelled.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl Error {
    /// Creates the error of a source from a sentence that names it, the cause and the fix.
    pub fn new(message: impl ToString) -> Self {
        Self::Source { message: message.to_string(), hint: None }
    }

    /// Returns the option that resolves the error, if there is one.
    pub fn hint(&self) -> Option<&Hint> {
        match self {
            Self::Source { hint, .. } => hint.as_ref(),
            Self::Cancelled(_) => None,
        }
    }
}
