//! What is known about rows beyond their numbers.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// The structure of [`Rows`](crate::Rows): their axes, the names of their units, their groups and their time.
///
/// A reader fills in what its file states. The default states nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    /// The axes of the array that the rows were made from, in its order.
    pub axes: Vec<Axis>,
    /// The shape of a sample before it was flattened.
    pub sample_shape: Vec<usize>,
    /// A name for each unit, or none.
    pub names: Vec<String>,
    /// Each way in which samples may belong together.
    pub groups: Vec<Groups>,
    /// The times at which the samples were taken, if they are a recording in time.
    pub time: Option<Time>,
    /// Whether the rows are known to be the samples. Else a measure refuses rows that look like units.
    pub rows_are_samples: bool,
    /// Whether every column is known to be a unit. Else a measure refuses one that looks like a clock or like labels.
    pub columns_are_units: bool,
}

impl Description {
    /// The description of rows about which nothing is known.
    pub fn unknown() -> &'static Self {
        static UNKNOWN: std::sync::LazyLock<Description> = std::sync::LazyLock::new(Description::default);
        &UNKNOWN
    }

    /// Whether several axes were flattened into the units.
    pub fn is_flattened(&self) -> bool {
        self.sample_shape.iter().filter(|length| **length > 1).count() > 1
    }

    /// Whether neighbouring rows are known to be neighbours in time, in a sequence or in a map.
    pub fn is_ordered(&self) -> bool {
        let sample_axes = self.axes.iter().filter(|axis| axis.role == AxisRole::Samples && axis.length > 1);
        self.time.is_some() || sample_axes.count() > 1
    }

    /// The rows from the earliest to the latest, if they are stored in another order.
    pub fn time_order(&self) -> Option<&[usize]> {
        self.time.as_ref()?.order.as_deref()
    }
}

/// One axis of an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axis {
    /// The axis's name, which is empty unless the source states one.
    pub name: String,
    /// The axis's length. If shards differ in it, this is the longest.
    pub length: usize,
    /// What was made of it.
    pub role: AxisRole,
}

/// What was made of an [`Axis`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AxisRole {
    /// The axis counts the rows, alone or with other axes.
    Samples,
    /// The axis counts the columns, alone or with other axes.
    Units,
    /// The mean or the maximum along the axis was taken.
    Pooled,
    /// One step along it was chosen, such as one channel of a movie.
    Chosen,
}

/// The trial, sequence, animal or recording of each sample.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Groups {
    /// The name of the column, axis or folder that gives them.
    pub name: String,
    /// Whether they are known to be ids. Else they may as well be conditions, and are used only if they cut each class
    /// into several groups.
    pub is_certain: bool,
    /// An [id](Self::id) for each sample.
    pub ids: Vec<usize>,
}

impl Groups {
    /// The id of the group with this `key`. Equal keys give equal ids, also between a training set and a test set.
    pub fn id(key: impl Hash) -> usize {
        BuildHasherDefault::<DefaultHasher>::default().hash_one(key) as usize
    }

    /// Groups from one cell of text for each sample.
    pub fn of_cells(name: String, is_certain: bool, cells: &[String]) -> Self {
        Self { name, is_certain, ids: cells.iter().map(Self::id).collect() }
    }

    /// The groups of some `rows`.
    #[must_use]
    pub fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let ids = rows.into_iter().map(|row| self.ids[row]).collect();
        Self { name: self.name.clone(), is_certain: self.is_certain, ids }
    }
}

/// The time of a recording.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Time {
    /// The seconds from one sample to the next, if the source states them.
    pub step: Option<f64>,
    /// The rows from the earliest to the latest, if they are stored in another order.
    pub order: Option<Vec<usize>>,
}
