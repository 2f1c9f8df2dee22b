//! The one training loop, and the order in which it shows samples.

mod feed;
mod order;
mod trainer;
mod training;

pub use order::Order;
pub use trainer::{Callback, Trainee, Trainer, train};
pub use training::Training;
