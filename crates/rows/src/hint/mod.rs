//! Typed advice. The libraries never name a flag or a keyword: each front end words a [`Hint`] for its own users.

mod file;

pub use file::{FileHint, FileOption};

/// What the user can change to resolve an error, or to turn off what a [`Warning`](crate::Warning) reports.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    /// Say whether the rows are samples or units.
    Transpose,
    /// Say which axis holds the units, or that all but the first do.
    UnitsAxis,
    /// Leave out this column, or say that it is a unit.
    DoubtfulColumn(UnitName),
    /// Leave out this column, or allow units that the labels determine.
    LabelColumn(UnitName),
    /// Give fewer units, or transpose them.
    FewerUnits,
    /// Allow more samples in memory.
    MaxSize,
    /// Set the size of the subsample.
    Subsample,
    /// Give groups, or say that the rows are independent.
    Groups,
    /// Say that the rows are independent.
    FoldsByRows,
    /// Keep what belongs together in one set, or say that the rows are independent.
    SplitApart,
    /// Say whether this label marks samples without a class.
    IgnoreLabel(String),
    /// Count every label as a class.
    IgnoreNoLabel,
    /// Test against copies that are shifted in time.
    NullShift,
    /// Set the Theiler window.
    Theiler,
    /// Set the step between the rows that are taken.
    Stride,
    /// Measure copies as samples of their own.
    KeepCopies,
    /// Give fewer columns, or use the Gaussian copula.
    Gaussian,
    /// Take the entropy of the samples as they stand.
    PlugIn,
    /// Set the shrinkage.
    Shrinkage,
    /// Give a larger penalty.
    Penalty,
    /// Fit fields without a baseline.
    NoBaseline,
    /// Give the shape of a field.
    Shape,
    /// Say that fields have ON and OFF halves.
    OnOff,
    /// Split the input into ON and OFF channels, or shift it.
    SplitOnOff,
    /// Give each sample's class or reward.
    Labels,
    /// Record at longer intervals.
    RecordEvery(u64),
    /// Trace at most so many samples.
    TraceSamples(usize),
    /// Resume the training that a checkpoint belongs to.
    Resume,
    /// Name the directory that holds the data sets.
    DataDirectory,
    /// Change how a file is read.
    File(FileHint),
}

impl From<FileHint> for Hint {
    fn from(hint: FileHint) -> Self {
        Self::File(hint)
    }
}

/// A unit as its user knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UnitName {
    /// The name of its column.
    Name(String),
    /// The index of its column, from 0.
    Index(usize),
}

impl UnitName {
    /// Names the `unit` at this index by `names`, or by the index if it has no name there.
    pub fn of(unit: usize, names: &[String]) -> Self {
        names.get(unit).map_or(Self::Index(unit), |name| Self::Name(name.clone()))
    }
}

impl std::fmt::Display for UnitName {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Name(name) => write!(out, "unit {name:.40?}"),
            Self::Index(index) => write!(out, "unit {index} (from 0)"),
        }
    }
}

/// Finishes the message for an unknown name: it suggests the closest of the `known` names, and then lists them all.
pub fn suggest(given: &str, known: &[&str]) -> String {
    let likeness =
        |name: &str| strsim::jaro_winkler(given, name).max(if name.contains(given) { 0.85 } else { 0.0 });
    let closest =
        known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).filter(|name| likeness(name) > 0.75);
    format!(
        ".{} Choose from: {}",
        closest.map_or(String::new(), |name| format!(" Did you mean {name:?}?")),
        known.join(", ")
    )
}
