#![doc = include_str!("../README.md")]

pub mod claims;
mod harness;
mod papers;
mod reproduce;
pub mod results;
mod row;
mod shipped;

pub use antihebb_bench::{Error, Event, Observer, Result, Scale, Settings};
pub use claims::Verdict;
pub use harness::{Paper, ShownTable};
pub use papers::Study;
pub use reproduce::{Reproduction, reproduce};
pub use results::Results;
pub use shipped::Measurements;
