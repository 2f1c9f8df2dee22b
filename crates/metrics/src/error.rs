//! What can go wrong.

use antihebb_rows::Hint;
use antihebb_rows::memory::Shortage;
use antihebb_rows::progress::Cancelled;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a measure could not be taken. Rows and columns count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input holds NaN or infinity.
    #[error("the input holds {value} at row {row}, column {column} (from 0): drop or fill that row")]
    NotFinite {
        /// The sample.
        row: usize,
        /// The unit.
        column: usize,
        /// What stands there.
        value: f64,
    },
    /// Two arrays that belong together differ in size.
    #[error("expected {expected} {what}, found {found}")]
    Size {
        /// What was counted.
        what: &'static str,
        /// The count that would fit.
        expected: usize,
        /// The count that was given.
        found: usize,
    },
    /// There is too little to measure.
    #[error("this measure needs at least {needed} {what}, but there are {found}")]
    TooFew {
        /// What was counted.
        what: &'static str,
        /// The least that would do.
        needed: usize,
        /// The count that was given.
        found: usize,
    },
    /// The samples could not be read.
    #[error(transparent)]
    Read(#[from] antihebb_rows::Error),
    /// The caller asked for the work to end.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// The data can be read in two ways with different results, or the measure would be wrong for it.
    #[error("{cause}")]
    Refused {
        /// What was found.
        cause: String,
        /// The option that settles it.
        hint: Hint,
    },
    /// The work would not fit in memory.
    #[error("{what} would take {shortage}: measure a part, or allow more memory")]
    Memory {
        /// The work.
        what: String,
        /// What it takes, and what is available.
        shortage: Shortage,
    },
    /// An argument, or the data, is of a kind that the measure cannot take.
    #[error("{0}")]
    Invalid(String),
}

impl Error {
    /// Returns the option that resolves the error, if there is one.
    pub fn hint(&self) -> Option<&Hint> {
        match self {
            Self::Refused { hint, .. } => Some(hint),
            Self::Read(error) => error.hint(),
            _ => None,
        }
    }

    /// Puts the `name` of the input that it concerns before its text.
    #[must_use]
    pub fn about(self, name: &str) -> Self {
        match self {
            Self::Refused { cause, hint } => Self::Refused { cause: format!("{name}: {cause}"), hint },
            Self::NotFinite { .. } | Self::TooFew { .. } | Self::Invalid(_) => {
                Self::Invalid(format!("{name}: {self}"))
            }
            other => other,
        }
    }
}

pub(crate) fn refuse<T>(cause: impl Into<String>, hint: Hint) -> Result<T> {
    Err(Error::Refused { cause: cause.into(), hint })
}

pub(crate) fn not_decomposed() -> Error {
    Error::Invalid("the eigendecomposition did not converge: rescale the units".into())
}

pub(crate) fn check_size(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Size { what, expected, found }) }
}

pub(crate) fn check_enough(what: &'static str, needed: usize, found: usize) -> Result<()> {
    if found >= needed { Ok(()) } else { Err(Error::TooFew { what, needed, found }) }
}

pub(crate) fn require(holds: bool, message: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Invalid(message())) }
}
