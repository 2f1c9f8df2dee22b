#![doc = include_str!("../README.md")]

mod batch;
pub mod conformance;
mod error;
pub mod integrate;
pub mod kernels;
mod model;
mod model_file;
pub mod models;
mod network;
mod quantity;
pub mod rules;
mod seed;
mod state;
mod training;
mod weights;

pub use batch::Principal;
pub use error::{Error, Result};
pub use model::{Convergence, Encoded, Fitted, GoOn, Learner, Model, Online};
pub use model_file::ModelFile;
pub use ndarray;
pub use network::{Network, NetworkParams};
pub use quantity::{Count, Positive, Probability, Rate};
pub use seed::{Seed, Stream};
pub use state::State;
pub use training::{Training, train};
pub use weights::Weights;
