//! Finding what would make a measure wrong: a doubtful layout, autocorrelation, copies, and labels among the units.

mod autocorrelation;
mod copies;
mod layout;
mod neighbours;
mod sets;
mod units;

pub(crate) use autocorrelation::{Autocorrelation, Baseline, are_in_runs};
pub(crate) use copies::{Copies, Purpose, shared_rows};
pub(crate) use layout::{check_columns, check_orientation};
pub(crate) use sets::DisjointSets;
pub(crate) use units::{is_continuous, label_unit, monotone_copies};
