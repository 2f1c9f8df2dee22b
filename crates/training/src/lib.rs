#![doc = include_str!("../README.md")]

mod error;
mod fit;
mod input;
pub mod memory;
mod monitor;
mod record;
mod registry;
mod table;
mod trained;

pub use antihebb_core::{Callback, Trainee, Trainer};
pub use error::{Error, Result};
pub use fit::{
    Checkpoints, Fit, FitOutcome, Prepare, ResumableFit, fit_prepared, open_schedule, preparation_for,
    suited_gain, with_changes,
};
pub use input::annotations::{Labels, sequence_starts};
pub use input::preprocessed::Preprocessed;
pub use input::sampling::{PROBES, kept_rows, probes, subsample};
pub use monitor::{Glimpse, MONITOR_LIMIT, Recorder, Recording, Traces};
pub use record::{Action, Intervention, Record, Snapshot, curve_marks};
pub use registry::Registry;
pub use registry::overrides;
pub use table::Table;
pub use trained::Trained;
