#![doc = include_str!("../README.md")]

mod compare;
mod draw;
mod figures;
mod measures;
mod number;
mod page;
mod pictures;
mod reproduction;
mod suite;
mod sweep;
mod training;

pub use compare::{compare_page, compare_table};
pub use measures::{NamedSummary, measures_json, measures_page, measures_table};
pub use number::number;
pub use pictures::{Favourites, array_picture, fields_picture, layers_picture};
pub use reproduction::{REPRODUCTION_TITLE, reproduction, unfinished_reproduction};
pub use suite::{suite_page, suite_table};
pub use sweep::sweep_picture;
pub use training::{Animation, curve_picture};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A figure could not be drawn from what it was given.
#[derive(Debug, thiserror::Error)]
#[error("cannot draw the report: {0}")]
pub struct Error(String);

/// A page or a figure, for the caller to write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// Relative to the output folder, with `/` between its parts.
    pub path: String,
    /// HTML or SVG.
    pub content: String,
}
