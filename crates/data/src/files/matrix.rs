//! Samples in memory.

use antihebb_rows::{Description, Warning};
use ndarray::{Axis, Ix2};

use super::Values;
use super::table::match_names;
use crate::with_values;

/// Finite numbers with a row for each sample and a column for each unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    /// The numbers.
    pub values: Values<Ix2>,
    /// The samples' axes, names, groups and time. The units of an array that has lost some are named `column 1` and so
    /// on.
    pub description: Description,
    /// The names of the samples, with those that were masked or dropped, if the file gives them.
    pub sample_names: Vec<String>,
    /// The samples that were dropped as invalid, by their place in the file from 0.
    pub dropped: Vec<usize>,
    /// What was skipped or inferred.
    pub notes: Vec<Warning>,
}

impl Matrix {
    /// The numbers of samples and of units.
    pub fn dim(&self) -> (usize, usize) {
        with_values!(&self.values, values => values.dim())
    }

    /// The names of the units, if the file gives them.
    pub fn names(&self) -> &[String] {
        &self.description.names
    }

    /// Puts the units in the order of `names`, if they have just those names. Says whether they do.
    pub fn reorder(&mut self, names: &[String]) -> bool {
        match match_names(self.names(), names) {
            Ok(units) if units.len() == self.dim().1 => {
                self.values = with_values!(&self.values, values => values.select(Axis(1), &units).into());
                self.description.names = names.into();
                true
            }
            _ => false,
        }
    }
}
