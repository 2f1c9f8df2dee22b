#![doc = include_str!("../README.md")]

mod block;
mod description;
mod error;
mod hint;
pub mod memory;
mod pass;
pub mod progress;
mod source;
pub mod statistics;
mod subset;
mod warning;

pub use block::Block;
pub use description::{Axis, AxisRole, Description, Groups, Time};
pub use error::{Error, Result};
pub use hint::{FileHint, FileOption, Hint, UnitName, suggest};
pub use ndarray;
pub use pass::{each_tile, pass};
pub use source::{Rows, gather_runs, rows_in};
pub use subset::Subset;
pub use warning::{Warning, WarningKind};
