//! Finding what would make a measure wrong: a doubtful layout, autocorrelation, copies, and labels among the units.

mod autocorrelation;
mod copies;
mod layout;
pub(crate) mod listing;
mod neighbours;
mod overlap;
mod segmentation;
mod sets;
mod sketch;
mod units;

pub(crate) use autocorrelation::{Autocorrelation, Baseline, are_in_runs};
pub(crate) use copies::{Copies, Purpose};
pub(crate) use layout::{check_columns, check_flattening, check_orientation};
pub(crate) use overlap::{Overlap, Split};
pub(crate) use sets::DisjointSets;
pub(crate) use units::{is_continuous, label_unit, monotone_copies};
