#![doc = include_str!("../README.md")]

mod error;
mod fit;
mod inputs;
mod memory;
mod overrides;
mod prepared;
mod preprocessed;
mod registry;
mod stack_file;
mod statistics;
mod table;
mod text_file;
mod trained;
mod warning;

pub use antihebb_core::{Callback, Trainee, Trainer};
pub use error::{Error, Result};
pub use fit::{Checkpoints, Fit, FitOutcome, Prepare, ResumableFit, suited_gain};
pub use overrides::settings;
pub use preprocessed::Preprocessed;
pub use registry::Registry;
pub use table::Table;
pub use trained::{Record, Trained};
pub use warning::{Warning, WarningKind};

/// What antihebb's other crates share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::inputs::{PROBES, kept_rows, probes, subsample};
    pub use crate::memory::{require, require_for, require_for_pictures};
    pub use crate::overrides::{changed, leaves, suggest};
    pub use crate::statistics::{mean, median, median_peak};
}
