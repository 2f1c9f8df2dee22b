#![doc = include_str!("../README.md")]

// The derive macros name this crate.
extern crate self as antihebb_core;

mod activity;
mod any_model;
mod batch;
pub mod checks;
pub mod conformance;
mod definition;
mod equations;
mod error;
mod facts;
mod filters;
pub mod integrate;
pub mod kernels;
mod maps;
mod mini_batch;
mod model;
mod model_file;
pub mod models;
mod needs;
mod network;
pub mod parameters;
mod preparation;

mod quantity;
pub mod rules;
mod screen;
mod seed;
mod state;
mod train;
mod weights;

pub use antihebb_derive::Parameters;
pub use batch::Principal;
pub use definition::{About, Definition, FindModel, ModelParams};
pub use error::{Error, Result};
pub use facts::{Competition, DefaultRun, DefaultUnits, Facts, FixedPoint};
pub use mini_batch::{BatchRule, MiniBatch};
pub use model::{Convergence, Encoded, Fitted, Learner, Model, Online, OnlineLearner};
pub use model_file::ModelFile;
pub use ndarray;
pub use needs::{InputMean, InputNeeds, InputScale};
pub use network::{Network, NetworkParams};
pub use parameters::Parameters;
pub use preparation::Preparation;

pub use quantity::{Count, Positive, Probability, Rate};
pub use seed::{Seed, Stream};
pub use state::State;
pub use train::{Callback, Order, Trainee, Trainer, Training, train};
pub use weights::Weights;
