#![doc = include_str!("../README.md")]

mod error;
mod foldiak1990;
mod fomin1995;
mod inputs;
mod kermani2015;
mod memory;
pub mod overrides;
pub mod results;
mod run;
pub mod samples;
mod sanger1989;
mod settings;
mod study;
pub mod suites;
pub mod sweep;
pub mod training;
mod wiltschut2009;

pub use error::{Error, Result};
pub use results::{Results, Verdict};
pub use run::{Event, Observer};
pub use settings::{Scale, Settings};
pub use study::{Study, reproduce};
