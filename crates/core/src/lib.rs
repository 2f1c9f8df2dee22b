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
mod network;
mod order;
pub mod parameters;
mod progress;
mod quantity;
pub mod rules;
mod sampling;
mod screen;
mod seed;
mod state;
mod training;
mod weights;

pub use antihebb_derive::Parameters;
pub use batch::Principal;
pub use definition::{About, Definition, ModelParams};
pub use error::{Error, Result};
pub use facts::{Competition, Facts, FixedPoint, InputScale, Peer};
pub use mini_batch::{BatchRule, MiniBatch};
pub use model::{Convergence, Encoded, Fitted, Learner, Model, Online};
pub use model_file::ModelFile;
pub use ndarray;
pub use network::{Network, NetworkParams};
pub use order::Order;
pub use parameters::Parameters;
pub use progress::GoOn;
pub use quantity::{Count, Positive, Probability, Rate};
pub use sampling::train;
pub use seed::{Seed, Stream};
pub use state::State;
pub use training::Training;
pub use weights::Weights;
