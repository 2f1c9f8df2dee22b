#![doc = include_str!("../README.md")]

mod error;
mod fit;
mod inputs;
pub mod memory;
pub mod overrides;
mod prepared;
mod preprocessed;
mod registry;
mod stack_file;
mod statistics;
mod table;
mod text_file;
mod trained;

pub use antihebb_core::{Callback, Trainee, Trainer};
pub use error::{Error, Result};
pub use fit::{Checkpoints, Fit, FitOutcome, Prepare, ResumableFit, suited_gain};
pub use inputs::{PROBES, kept_rows, probes, subsample};
pub use preprocessed::Preprocessed;
pub use registry::Registry;
pub use table::Table;
pub use trained::{Record, Trained};
