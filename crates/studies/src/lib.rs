#![doc = include_str!("../README.md")]

mod error;
mod foldiak1990;
mod kermani2015;
pub mod results;
mod run;
mod settings;
mod study;
mod suites;

pub use error::{Error, Result};
pub use results::{Results, Verdict};
pub use run::{Event, Observer};
pub use settings::{Scale, Settings};
pub use study::{Study, reproduce};
