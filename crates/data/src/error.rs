//! What can go wrong.

use std::io;
use std::path::{Path, PathBuf};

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
        /// On which file.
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
    },
    /// Samples could not be read.
    #[error(transparent)]
    Read(#[from] antihebb_rows::Error),
    /// A table can be read in two ways, and only its owner knows which is meant.
    #[error("{problem}: {fix}")]
    Doubt {
        /// What is unclear.
        problem: String,
        /// The flags that settle it.
        fix: String,
    },
    /// No source had an intact copy of a data set.
    #[error("{dataset} is not available: found no intact {missing}. {advice}")]
    Unavailable {
        /// Its name.
        dataset: &'static str,
        /// The files that are lacking.
        missing: String,
        /// How to get them.
        advice: String,
    },
}

impl Error {
    /// For `map_err`.
    pub(crate) fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

pub(crate) fn require(holds: bool, message: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Argument(message())) }
}
