//! What can go wrong.

use std::path::PathBuf;

use antihebb_rows::Hint;
use antihebb_rows::progress::Cancelled;

use crate::Snapshot;

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a model or a study could not be run, saved or opened. A claim that fails is a result, not an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A model failed.
    #[error(transparent)]
    Model(#[from] antihebb_core::Error),
    /// Data could not be read, prepared or written.
    #[error(transparent)]
    Data(#[from] antihebb_data::Error),
    /// Samples could not be read.
    #[error(transparent)]
    Read(#[from] antihebb_rows::Error),
    /// A measure could not be taken.
    #[error(transparent)]
    Metric(#[from] antihebb_metrics::Error),
    /// A stored file cannot be used.
    #[error("{}: {problem}", path.display())]
    Stored {
        /// The file.
        path: PathBuf,
        /// What is wrong, and what to do.
        problem: String,
    },
    /// Training ended with a model that is of no use: dead, collapsed, unmoved, or far from its fixed point.
    #[error("{0}")]
    Unusable(String),
    /// Training diverged.
    #[error("{cause}")]
    Diverged {
        /// What stopped being finite, and when.
        cause: antihebb_core::Error,
        /// The model shortly before it ran away.
        last_good: Box<Snapshot>,
    },
    /// A record or a trace would take more than [`MONITOR_LIMIT`](crate::MONITOR_LIMIT).
    #[error("{problem}")]
    OverLimit {
        /// What would be too large, and its size.
        problem: String,
        /// What would fit, if anything does.
        hint: Option<Hint>,
    },
    /// Training ended early or badly, and left a checkpoint.
    #[error("{cause}. {} holds the checkpoint of sample {samples}", path.display())]
    Checkpointed {
        /// The model file.
        path: PathBuf,
        /// The samples that the model in it has seen.
        samples: u64,
        /// Why training ended.
        cause: Box<Error>,
    },
    /// A setting is out of range, or does not suit the data.
    #[error("{0}")]
    Setting(String),
}

impl Error {
    /// Returns whether a [`Progress`](antihebb_rows::progress::Progress) function cancelled the work.
    pub fn is_cancelled(&self) -> bool {
        use antihebb_core::Error as Model;
        use antihebb_metrics::Error as Metric;
        use antihebb_rows::Error as Read;

        match self {
            Self::Model(Model::Cancelled(_)) | Self::Metric(Metric::Cancelled(_)) => true,
            Self::Read(error) | Self::Model(Model::Read(error)) | Self::Metric(Metric::Read(error)) => {
                matches!(error, Read::Cancelled(_))
            }
            _ => false,
        }
    }

    /// Returns the last good model of a run that has [diverged](Self::Diverged).
    pub fn last_good(&self) -> Option<&Snapshot> {
        match self {
            Self::Diverged { last_good, .. } => Some(last_good),
            Self::Checkpointed { cause, .. } => cause.last_good(),
            _ => None,
        }
    }

    /// Returns the option that resolves the error, if there is one.
    pub fn hint(&self) -> Option<&Hint> {
        match self {
            Self::Model(error) => error.hint(),
            Self::Data(error) => error.hint(),
            Self::Read(error) => error.hint(),
            Self::Metric(error) => error.hint(),
            Self::Checkpointed { cause, .. } => cause.hint(),
            Self::OverLimit { hint, .. } => hint.as_ref(),
            Self::Diverged { .. } | Self::Stored { .. } | Self::Unusable(_) | Self::Setting(_) => None,
        }
    }
}

impl From<Cancelled> for Error {
    fn from(cancelled: Cancelled) -> Self {
        Self::Model(cancelled.into())
    }
}
