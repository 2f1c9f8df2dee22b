#![doc = include_str!("../README.md")]

mod checkpoints;
mod error;
mod feed;
mod inputs;
mod memory;
mod overrides;
mod registry;
mod resume;
mod stack_file;
mod statistics;
mod table;
mod text_file;
mod trained;
mod trainer;
mod warning;

pub use checkpoints::Checkpoints;
pub use error::{Error, Result};
pub use overrides::settings;
pub use registry::Registry;
pub use resume::ResumableFit;
pub use table::Table;
pub use trained::{DEFAULT_SAMPLES, Record, Trained, scale_advice, suited_gain};
pub use trainer::{Callback, Trainee, Trainer};
pub use warning::{Warning, WarningKind};

/// What antihebb's other crates share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::inputs::{PROBES, kept_rows, probes, subsample};
    pub use crate::memory::{require, require_for, require_for_pictures};
    pub use crate::overrides::{changed, leaves, suggest};
    pub use crate::statistics::{mean, median, median_peak};
}
