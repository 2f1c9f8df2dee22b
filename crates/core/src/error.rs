//! What can go wrong.

use antihebb_rows::progress::Cancelled;
use antihebb_rows::{Hint, suggest};

/// The result of anything in this crate that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed. Rows, columns and samples count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A number is outside its range.
    #[error("{value} is out of range: give {expected}")]
    OutOfRange {
        /// The number that was given.
        value: f64,
        /// What would do.
        expected: &'static str,
    },
    /// An array does not have the size that its partner needs.
    #[error("expected {expected} {what}, found {found}")]
    Size {
        /// What was counted.
        what: &'static str,
        /// The count that would fit.
        expected: usize,
        /// The count that was given.
        found: usize,
    },
    /// There is nothing to learn from.
    #[error("the input has no samples or no columns: give at least one of each")]
    Empty,
    /// The input holds NaN or infinity.
    #[error("the input holds {value} at row {row}, column {column} (from 0): drop or fill that row")]
    NotFinite {
        /// The sample.
        row: usize,
        /// The input.
        column: usize,
        /// What stands there.
        value: f32,
    },
    /// The model takes no negative input.
    #[error("this model takes no negative input, and row {row}, column {column} (from 0) holds {value}")]
    Negative {
        /// The sample.
        row: usize,
        /// The input.
        column: usize,
        /// What stands there.
        value: f32,
    },
    /// A rule reads labels, and the samples have none.
    #[error("this rule reads `label`, and the samples have none")]
    NoLabels,
    /// The data does not let the method work.
    #[error("{0}")]
    Degenerate(&'static str),
    /// Activity or weights stopped being finite.
    #[error("the network diverged by sample {sample}: lower {parameter}, or scale the input down")]
    Diverged {
        /// The number of samples seen so far when learning, or the row when encoding.
        sample: u64,
        /// The parameters that govern stability.
        parameter: &'static str,
    },
    /// A matrix does not fit in memory.
    #[error("{rows} x {columns} weights need {:.1} GiB, which is not available: use fewer units", *.rows as f64 * *.columns as f64 * 4.0 / 1024f64.powi(3))]
    TooLarge {
        /// Rows asked for.
        rows: usize,
        /// Columns asked for.
        columns: usize,
    },
    /// A saved state does not belong to this model.
    #[error("the saved array `{name}` {problem}: restore it with the parameters that it was trained with")]
    State {
        /// The array's name.
        name: String,
        /// What is wrong with it.
        problem: String,
    },
    /// Bytes are not a model file that this release can open.
    #[error("{0}")]
    File(String),
    /// Samples could not be read.
    #[error(transparent)]
    Read(#[from] antihebb_rows::Error),
    /// The caller asked for the work to end.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// An error of a model defined outside this crate.
    #[error("{0}")]
    Other(String),
    /// A parameter that is known by name is outside its range.
    #[error("{name} cannot be {value}: give {expected}")]
    Parameter {
        /// The parameter.
        name: &'static str,
        /// The number that was given.
        value: f64,
        /// What would do.
        expected: &'static str,
    },
    /// A file of equations has a mistake.
    #[error("line {line}, column {column}: {problem}\n{excerpt}")]
    Equations {
        /// The line of the mistake, from 1.
        line: usize,
        /// The column of the mistake, in characters from 1.
        column: usize,
        /// The cause and the fix.
        problem: String,
        /// The line, and below it a mark at the symbol.
        excerpt: String,
    },
    /// A variable of a file of equations stopped being finite.
    #[error("`{variable}` diverged at sample {sample} (from 0), to NaN or infinity: {fix}")]
    VariableDiverged {
        /// The variable's name in the equations.
        variable: String,
        /// The number of samples seen so far when learning, or the row when encoding.
        sample: u64,
        /// What may help.
        fix: &'static str,
    },
    /// One layer of a stack failed.
    #[error("{}: {cause}", layer_name(.layer - 1, .shapes))]
    Layer {
        /// The number of the layer, from 1.
        layer: usize,
        /// The channels, rows and columns of the stack's input and of each output before this layer, if they are known.
        shapes: Vec<[usize; 3]>,
        /// What went wrong.
        cause: Box<Error>,
    },
}

pub(crate) fn as_text([channels, rows, columns]: [usize; 3]) -> String {
    format!("{channels}x{rows}x{columns}")
}

/// The layer with this `index`, and the `shapes` that lead to it.
pub(crate) fn layer_name(index: usize, shapes: &[[usize; 3]]) -> String {
    let path = shapes.iter().copied().map(as_text).collect::<Vec<_>>().join(" → ");
    format!("layer {}{}", index + 1, if path.is_empty() { path } else { format!(" ({path})") })
}

impl Error {
    /// Returns the option that resolves the error, if there is one.
    pub fn hint(&self) -> Option<&Hint> {
        match self {
            Self::Negative { .. } => Some(&Hint::SplitOnOff),
            Self::NoLabels => Some(&Hint::Labels),
            Self::Read(error) => error.hint(),
            _ => None,
        }
    }

    /// Says that the model has no `kind` of thing with this `name`, and lists those that are `known`.
    pub fn unknown(kind: &str, name: &str, known: &[&str]) -> Self {
        Self::Other(format!("the model has no {kind} {name:?}{}", suggest(name, known)))
    }

    /// Whether activity or weights stopped being finite.
    pub fn is_divergence(&self) -> bool {
        match self {
            Self::Layer { cause, .. } => cause.is_divergence(),
            other => matches!(other, Self::Diverged { .. } | Self::VariableDiverged { .. }),
        }
    }

    /// Wraps the error as that of the layer with this `index`, in a stack of these `shapes`.
    #[must_use]
    pub fn in_layer(self, index: usize, shapes: &[[usize; 3]]) -> Self {
        // Rows and columns would count patches, which the user never sees.
        let cause = match self {
            Self::Cancelled(_) => return self,
            Self::Negative { .. } => Self::Degenerate(
                "its model takes no negative input: rectify what comes before it or split that into ON and OFF channels, and leave out its normalising",
            ),
            Self::NotFinite { .. } => Self::Degenerate("its patches overflowed: scale the input toward 1"),
            other => other,
        };
        Self::Layer {
            layer: index + 1,
            shapes: shapes.iter().copied().take(index + 1).collect(),
            cause: cause.into(),
        }
    }

    #[must_use]
    pub(crate) fn at_sample(self, sample: u64) -> Self {
        match self {
            Self::VariableDiverged { variable, fix, .. } => Self::VariableDiverged { variable, sample, fix },
            Self::Diverged { parameter, .. } => Self::Diverged { sample, parameter },
            other => other,
        }
    }

    /// Names the parameter that is out of range. For the derived builders.
    #[must_use]
    pub fn of_parameter(self, name: &'static str) -> Self {
        match self {
            Self::OutOfRange { value, expected } => Self::Parameter { name, value, expected },
            other => other,
        }
    }

    /// Renumbers the row of an error that arose in a part of the input. `row_of` maps a row of the part to its row in
    /// the whole.
    #[must_use]
    pub fn in_rows(self, row_of: impl Fn(usize) -> usize) -> Self {
        match self {
            Self::Negative { row, column, value } => Self::Negative { row: row_of(row), column, value },
            Self::NotFinite { row, column, value } => Self::NotFinite { row: row_of(row), column, value },
            other => other,
        }
    }
}
