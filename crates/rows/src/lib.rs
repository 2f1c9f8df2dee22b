#![doc = include_str!("../README.md")]

mod block;
mod description;
mod pass;
mod source;
mod subset;

pub use block::Block;
pub use description::{Axis, AxisRole, Description, Groups, Time};
pub use ndarray;
pub use source::{Error, Result, Rows};
pub use subset::Subset;

/// What antihebb's other crates share with this one. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::pass::{each_tile, pass};
    pub use crate::source::{gather_runs, rows_in};
}
