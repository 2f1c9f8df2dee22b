//! What the formats have in common: named entries, and the arrays in them.

use ndarray::{Array as Grid, Dimension, IxDyn};
use serde::Serialize;

use super::table::Table;
use super::{Parsed, ReadOptions};

/// Numbers in the narrower of two types that holds them.
#[derive(Clone, Debug, PartialEq)]
pub enum Values<D: Dimension = IxDyn> {
    /// From floats of up to 32 bits, integers of up to 16, and booleans.
    F32(Grid<f32, D>),
    /// From the rest, and from tables.
    F64(Grid<f64, D>),
}

/// Evaluates an expression on the array inside [`Values`](crate::files::Values), whichever type it has.
#[macro_export]
macro_rules! with_values {
    ($values:expr, $array:pat => $body:expr) => {
        match $values {
            $crate::files::Values::F32($array) => $body,
            $crate::files::Values::F64($array) => $body,
        }
    };
}

impl<D: Dimension> From<Grid<f32, D>> for Values<D> {
    fn from(array: Grid<f32, D>) -> Self {
        Self::F32(array)
    }
}

impl<D: Dimension> From<Grid<f64, D>> for Values<D> {
    fn from(array: Grid<f64, D>) -> Self {
        Self::F64(array)
    }
}

impl<D: Dimension> Values<D> {
    /// The length of each axis.
    pub fn shape(&self) -> &[usize] {
        with_values!(self, array => array.shape())
    }

    /// The values in single precision, rounded if need be.
    pub fn into_f32(self) -> Grid<f32, D> {
        match self {
            Self::F32(array) => array,
            Self::F64(array) => array.mapv(|value| value as f32),
        }
    }

    /// The values in double precision.
    pub fn into_f64(self) -> Grid<f64, D> {
        match self {
            Self::F32(array) => array.mapv(f64::from),
            Self::F64(array) => array,
        }
    }

    pub(super) fn reversed_axes(self) -> Self {
        with_values!(self, array => array.reversed_axes().into())
    }
}

/// An array as it is stored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Array {
    /// The numbers.
    pub values: Values,
    /// The names of a table's columns, if it has a header.
    pub names: Vec<String>,
    /// What was skipped or inferred.
    pub notes: Vec<String>,
    /// Where a table's first bad cell is, in the terms of its file.
    pub(super) fault: Option<String>,
}

impl From<Values> for Array {
    fn from(values: Values) -> Self {
        Self { values, names: Vec::new(), notes: Vec::new(), fault: None }
    }
}

/// One named thing in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// Empty in a format that holds only one array.
    pub name: String,
    /// The length of each axis, where it is known before reading.
    pub shape: Option<Vec<usize>>,
    /// Its type, such as `float32` or `text`.
    #[serde(rename = "type")]
    pub kind: String,
    /// Why it cannot be read, and how to save it instead.
    pub problem: Option<String>,
}

impl Entry {
    pub(super) const TEXT: &str = "text";

    pub(super) fn new(name: &str, shape: &[usize], kind: impl Into<String>) -> Self {
        Self { name: name.into(), shape: Some(shape.into()), kind: kind.into(), problem: None }
    }

    pub(super) fn unsized_as(name: &str, kind: &str) -> Self {
        Self { shape: None, ..Self::new(name, &[], kind) }
    }

    /// Whether it holds numbers that can be read.
    pub fn is_numeric(&self) -> bool {
        self.problem.is_none() && self.kind != Self::TEXT
    }
}

impl std::fmt::Display for Entry {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let lengths: Vec<_> = self.shape.iter().flatten().map(usize::to_string).collect();
        write!(
            out,
            "{} ({})",
            self.name.escape_debug(),
            format!("{} {}", lengths.join(" x "), self.kind).trim()
        )
    }
}

/// What an entry holds.
pub(super) enum Content {
    Numbers(Array),
    Text(Vec<String>),
    Table(Table),
}

impl From<Values> for Content {
    fn from(values: Values) -> Self {
        Self::Numbers(values.into())
    }
}

impl Content {
    pub(super) fn into_array(self, options: &ReadOptions) -> Parsed<Array> {
        match self {
            Self::Table(table) => table.into_array(options),
            Self::Text(_) => Err("it holds text, not numbers: save a numeric array".into()),
            Self::Numbers(_) if !options.columns.is_empty() || !options.skip_columns.is_empty() => {
                Err("--columns and --skip-columns are for tables, and this is an array: leave them out"
                    .into())
            }
            Self::Numbers(array) => Ok(array),
        }
    }
}
