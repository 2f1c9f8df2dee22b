//! What a measure reports beside its values.

/// A sentence about the data, or about how it was measured. It never stands beside a value that it makes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    /// What it is about.
    pub kind: WarningKind,
    /// Whether it is only a note on the method.
    pub is_note: bool,
    /// The finding.
    pub text: String,
    /// The option that changes what was done.
    pub hint: Option<Hint>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WarningKind {
    /// Units are silent, constant or copies of others.
    Units,
    /// Samples are copies of others.
    Copies,
    /// Neighbouring samples resemble each other.
    Autocorrelation,
    /// Labels were ignored, or cannot be predicted.
    Labels,
    /// Only some of the samples or units were measured.
    Subset,
    /// Samples were kept together in folds.
    Folds,
    /// A covariance was shrunk.
    Shrinkage,
    /// A value cannot be estimated, and is absent.
    Undefined,
    /// Noise would score about as well.
    Chance,
    /// How the axes of an array were read.
    Axes,
    /// How fields were read or fitted.
    Fields,
}

/// The option that settles a refusal, or that turns off what a [`Warning`] reports. A program words it for its users,
/// as a flag or a keyword.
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
}

/// A unit as its user knows it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum UnitName {
    /// The name of its column.
    Name(String),
    /// Its place, from 0.
    Index(usize),
}

impl UnitName {
    pub(crate) fn of(unit: usize, names: &[String]) -> Self {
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

impl Warning {
    pub(crate) fn new(kind: WarningKind, text: impl Into<String>) -> Self {
        Self { kind, is_note: false, text: text.into(), hint: None }
    }

    pub(crate) fn note(kind: WarningKind, text: impl Into<String>) -> Self {
        Self { is_note: true, ..Self::new(kind, text) }
    }

    pub(crate) fn with_hint(self, hint: Hint) -> Self {
        Self { hint: Some(hint), ..self }
    }

    /// The text, with the hint in the words of `advise`.
    pub fn worded(&self, advise: impl Fn(&Hint) -> String) -> String {
        match &self.hint {
            Some(hint) => format!("{}: {}", self.text, advise(hint)),
            None => self.text.clone(),
        }
    }
}

/// The first twenty `items`, and how many more there are.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 20;
    let more = if items.len() > SHOWN { format!(" and {} more", items.len() - SHOWN) } else { String::new() };
    items.take(SHOWN).collect::<Vec<_>>().join(", ") + &more
}
