//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

use antihebb_rows::{FileHint, Hint, Warning};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument is outside its range, or has the wrong shape.
    #[error("{0}")]
    Argument(String),
    /// The operating system refused.
    #[error("cannot {action} {}: {cause}", path.display())]
    Io {
        /// What was tried.
        action: &'static str,
        /// The file that it was tried on.
        path: PathBuf,
        /// The system's answer.
        cause: io::Error,
    },
    /// A file cannot be read as it was asked to be.
    #[error("{}: {problem}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it, and what to do.
        problem: String,
        /// The option that resolves it.
        hint: Option<Hint>,
    },
    /// Samples could not be read.
    #[error(transparent)]
    Read(#[from] antihebb_rows::Error),
    /// Data can be read in two ways, or not as the options say.
    #[error("{problem}")]
    Refused {
        /// What was found.
        problem: String,
        /// The option that resolves it.
        hint: Hint,
    },
    /// No source had an intact copy of a data set.
    #[error("{dataset} is not available: found no intact {missing}. {advice}")]
    Unavailable {
        /// The data set's name.
        dataset: &'static str,
        /// The files that are lacking.
        missing: String,
        /// How to get them.
        advice: String,
    },
}

impl Error {
    /// Returns the option that resolves the error, if there is one.
    pub fn hint(&self) -> Option<&Hint> {
        match self {
            Self::File { hint, .. } => hint.as_ref(),
            Self::Refused { hint, .. } => Some(hint),
            Self::Read(error) => error.hint(),
            Self::Unavailable { .. } => Some(&Hint::DataDirectory),
            Self::Argument(_) | Self::Io { .. } => None,
        }
    }

    /// Turns the error into a warning, for work that continues in spite of it.
    pub fn into_warning(self) -> Warning {
        Warning { hint: self.hint().cloned(), ..Warning::file(self.to_string()) }
    }

    pub(crate) fn refused(problem: impl Into<String>, hint: FileHint) -> Self {
        Self::Refused { problem: problem.into(), hint: hint.into() }
    }

    /// Creates the error of the file at `path`, with no hint.
    pub(crate) fn file(path: impl Into<PathBuf>, problem: impl Into<String>) -> Self {
        Self::File { path: path.into(), problem: problem.into(), hint: None }
    }

    /// For `map_err`.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

impl From<Error> for antihebb_rows::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(error) => error,
            other => Self::Source { message: other.to_string(), hint: other.hint().cloned() },
        }
    }
}

pub(crate) fn require(holds: bool, message: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Argument(message())) }
}
