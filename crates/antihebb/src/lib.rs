#![doc = include_str!("../README.md")]

pub use antihebb_bench as bench;
#[cfg(feature = "cli")]
pub use antihebb_cli as cli;
pub use antihebb_core::*;
pub use antihebb_data as data;
// In place of core's macro, which would name a crate that the caller lacks.
pub use antihebb_derive::FacadeParameters as Parameters;
pub use antihebb_metrics as metrics;
pub use antihebb_plot as plot;
pub use antihebb_report as report;
pub use antihebb_rows as rows;
pub use antihebb_studies as studies;
pub use antihebb_training as training;
pub use {serde, serde_json};

/// What most programs use: `use antihebb::prelude::*`.
pub mod prelude {
    pub use serde::{Deserialize, Serialize};

    #[cfg(feature = "cli")]
    pub use crate::cli::Program;
    pub use crate::integrate::Outcome;
    pub use crate::models::*;
    pub use crate::ndarray::{Array2, ArrayView2};
    pub use crate::training::{Fit, Registry, Trained};
    pub use crate::{
        Count, Definition, Facts, Learner, Model, Network, NetworkParams, Online, Parameters, Positive,
        Probability, Rate, Result, Seed, State, Trainer, Training, Weights, data, metrics,
    };
}
