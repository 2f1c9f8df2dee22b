#![doc = include_str!("../README.md")]

mod checkpoints;
mod equations_file;
mod error;
mod memory;
mod overrides;
mod registry;
mod resume;
mod statistics;
mod table;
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
    pub use crate::memory::{require, require_for};
    pub use crate::overrides::{changed, leaves, suggest};
    pub use crate::statistics::{mean, median, median_peak};
}
