#![doc = include_str!("../README.md")]

mod draw;
mod figures;
mod measures;
mod page;
mod reproduction;

pub use measures::{Fields, array_picture, fields_picture, measures_page, measures_table, number};
pub use reproduction::reproduction;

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
