//! The labels of a model's input, and the sequences that its rows form.

use std::collections::{BTreeSet, HashMap, HashSet};

use antihebb_core::Annotations;
use antihebb_rows::{Description, Groups};

use crate::{Error, Result};

/// A class or a reward for each sample, for a rule that reads `label`.
#[derive(Clone, Debug, PartialEq)]
pub enum Labels {
    /// Rewards, or the numbers of classes, which the rule reads as they are.
    Numbers(Vec<f32>),
    /// The names of classes. They are numbered from 0, in alphabetical order.
    Names(Vec<String>),
}

impl Labels {
    /// Takes `cells` of text as numbers if they all are, with true as 1 and false as 0, and else as names.
    ///
    /// # Errors
    /// If only some are numbers, since the others may as well be missing rewards as classes. If a name starts with a
    /// digit, since `12%` or `3 ml` may as well be a reward.
    pub fn of_cells(cells: Vec<String>) -> Result<Self> {
        let number = |cell: &String| {
            cell.parse().ok().or_else(|| cell.to_lowercase().parse::<bool>().ok().map(f32::from))
        };
        let numbers = Vec::from_iter(cells.iter().filter_map(number));
        let is_quantity =
            |cell: &&String| cell.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit());
        match cells.iter().position(|cell| number(cell).is_none()) {
            None => Ok(Self::Numbers(numbers)),
            Some(_) if numbers.is_empty() => match cells.iter().find(is_quantity) {
                Some(cell) => Err(Error::Setting(format!(
                    "the label {cell:.40?} may be a reward or a name: give plain numbers, or names that start with a letter"
                ))),
                None => Ok(Self::Names(cells)),
            },
            Some(row) => Err(Error::Setting(format!(
                "some labels are numbers, and that of row {row} (from 0) is {:.40?}: give all a number, or all a name",
                cells[row]
            ))),
        }
    }

    /// The numbers that a rule reads. A name has its place in `classes`, to which new names are added.
    pub(crate) fn numbered(&self, classes: &mut Vec<String>) -> Vec<f32> {
        let names = match self {
            Self::Numbers(numbers) => return numbers.clone(),
            Self::Names(names) => names,
        };
        let known: HashSet<_> = classes.iter().cloned().collect();
        classes.extend(BTreeSet::from_iter(names).into_iter().filter(|name| !known.contains(*name)).cloned());
        let places: HashMap<_, _> = classes.iter().zip(0usize..).collect();
        names.iter().map(|name| places[name] as f32).collect()
    }
}

/// Whether a sequence starts at each of the rows with this `description`: wherever any of its certain groups changes.
/// The list is empty if there are no such groups.
///
/// # Errors
/// If neighbouring rows are not neighbours in time.
pub fn sequence_starts(description: &Description) -> Result<Vec<bool>> {
    let groups = Vec::from_iter(description.groups.iter().filter(|groups| groups.is_certain));
    let rows = groups.first().map_or(0, |groups| groups.ids.len());
    let key = |row: usize| Groups::id(Vec::from_iter(groups.iter().map(|groups| groups.ids[row])));
    let keys = Vec::from_iter((0..rows).map(key));
    let starts = Annotations::of_groups(&keys).starts;
    let runs = starts.iter().filter(|starts| **starts).count();
    if 2 * runs > rows && HashSet::<_>::from_iter(&keys).len() < runs {
        let names = Vec::from_iter(groups.iter().map(|groups| groups.name.as_str())).join(", ");
        return Err(Error::Setting(format!(
            "the rule takes the rows as time, and the rows of one group ({names}) do not follow each other: sort them by group, and then by time"
        )));
    }
    if let Some(order) = description.time_order() {
        let mut latest = HashMap::new();
        let is_early =
            |&&row: &&usize| latest.insert(keys.get(row), row).is_some_and(|earlier| earlier > row);
        if let Some(row) = order.iter().find(is_early) {
            return Err(Error::Setting(format!(
                "the rule takes the rows as time, and row {row} (from 0) has a later time than a row below it: sort them by time"
            )));
        }
    }
    Ok(starts)
}
