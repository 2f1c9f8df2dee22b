#![doc = include_str!("../README.md")]

pub mod compare;
pub mod estimate;
mod event;
pub mod inputs;
pub mod jobs;
mod settings;
mod stored;
pub mod suites;
pub mod sweep;

pub use antihebb_training::{Error, Result};
pub use event::{Event, Observer};
pub use settings::{Scale, Settings};
