//! A column that tells which samples belong together.

use super::names::names_groups;

/// A column beside the units that may tell the trial, animal or recording of each sample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GroupColumn {
    /// Its name.
    pub name: String,
    /// Whether its name says that it holds such ids. Else it may as well hold a condition.
    pub is_certain: bool,
    /// Its text for each sample.
    pub cells: Vec<String>,
}

impl GroupColumn {
    /// The column, if `name` says that it holds the ids of groups.
    pub fn if_named_so(name: &str, cells: Vec<String>) -> Option<Self> {
        names_groups(name).then(|| Self { name: name.into(), is_certain: true, cells })
    }
}
