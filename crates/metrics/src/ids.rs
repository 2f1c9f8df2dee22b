//! The ids that tell which samples belong together.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// A column of a table that may tell the trial, animal or recording of each sample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IdColumn {
    /// Its name.
    pub name: String,
    /// Whether its name says that it holds ids. Else it is used only if it cuts each class into several groups.
    pub is_certain: bool,
    /// A number for each sample, which is the same within a group, also between a training set and a test set.
    pub values: Vec<usize>,
}

impl IdColumn {
    /// From one cell for each sample.
    pub fn new(name: String, is_certain: bool, cells: &[String]) -> Self {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        Self { name, is_certain, values: cells.iter().map(|cell| hasher.hash_one(cell) as usize).collect() }
    }
}
