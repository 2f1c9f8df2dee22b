#![doc = include_str!("../README.md")]

// The derive macros name this crate.
extern crate self as antihebb_core;

pub mod checks;
pub mod conformance;
mod equations;
mod error;
pub mod integrate;
pub mod kernels;
mod model;
pub mod models;
pub mod parameters;
pub mod rules;
mod stack;
mod train;

pub use antihebb_derive::Parameters;
pub use error::{Error, Result};
pub use kernels::batch::Principal;
pub use model::annotations::{Annotations, Cursor};
pub use model::definition::{About, Definition, FindModel, ModelParams};
pub use model::facts::{Competition, DefaultRun, DefaultUnits, Facts, FixedPoint};
pub use model::file::ModelFile;
pub use model::lesion::LESIONED;
pub use model::mini_batch::{BatchRule, MiniBatch};
pub use model::needs::{InputMean, InputNeeds, InputScale};
pub use model::network::{Network, NetworkParams};
pub use model::preparation::Preparation;
pub use model::trace::{OUTPUT, Trace};
pub use model::{Convergence, Encoded, Fitted, Learner, Model, Online, OnlineLearner};
pub use ndarray;
pub use parameters::Parameters;

pub use kernels::weights::Weights;
pub use model::state::State;
pub use parameters::quantity::{Count, Positive, Probability, Rate};
pub use parameters::seed::{Seed, Stream};
pub use train::{Callback, Order, Trainee, Trainer, Training, train};
