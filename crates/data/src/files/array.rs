//! What the formats have in common: named entries, and the arrays in them.

use ndarray::{Array as Grid, Axis, Dimension, Ix2, IxDyn};
use serde::Serialize;

use super::{GroupColumn, Parsed, ReadOptions};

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

impl From<Values<ndarray::Ix2>> for antihebb_rows::Block<'_> {
    fn from(values: Values<ndarray::Ix2>) -> Self {
        with_values!(values, values => values.into())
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

impl Values {
    /// `samples x units`, and the shape of a sample. With `transpose` the samples lie along the last axis.
    pub(super) fn flat(self, transpose: bool) -> Parsed<(Values<Ix2>, Vec<usize>)> {
        with_values!(self, mut array => {
            while array.ndim() < 2 {
                array.insert_axis_inplace(Axis(array.ndim()));
            }
            let mut axes: Vec<_> = (0..array.ndim()).collect();
            axes.rotate_right(transpose.into());
            let array = array.permuted_axes(axes);
            let (samples, sample_shape) = (array.shape()[0], array.shape()[1..].to_vec());
            let flat = match array.ndim() {
                2 => array.into_dimensionality::<Ix2>()?,
                _ => array.into_shape_clone((samples, sample_shape.iter().product::<usize>()))?,
            };
            Ok((flat.into(), sample_shape))
        })
    }
}

/// Where in its file an array's parts come from.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Origin {
    /// The column of each unit. An array that has lost none may leave it empty.
    pub(super) columns: Vec<usize>,
    /// The column that names the rows.
    pub(super) ids: Option<usize>,
    /// The columns of times or frame numbers. A word there marks a row that is no sample, such as a header that
    /// comes again.
    pub(super) clocks: Vec<usize>,
    /// The column of each of the array's groups.
    pub(super) groups: Vec<usize>,
}

impl Origin {
    pub(super) fn all(columns: usize) -> Self {
        Self { columns: (0..columns).collect(), ..Self::default() }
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
    /// A name for each row of a table, if a column gives them.
    pub row_names: Vec<String>,
    /// The columns of a table that may tell which rows belong together.
    pub groups: Vec<GroupColumn>,
    /// Every column of a table, whether it was read or not.
    pub columns: Vec<Column>,
    /// The rows of a table that are no samples.
    pub lines: Vec<Line>,
    /// Where a table's first bad cell is, in the terms of its file.
    pub(super) fault: Option<String>,
    pub(super) origin: Origin,
}

impl Array {
    /// Pictures with their colours before their rows, if they are asked for and stand last.
    pub(super) fn with_colours_first(mut self, options: &ReadOptions) -> Self {
        if options.colour && matches!(self.values.shape(), [_, 1 | 2 | 4.., _, 3]) {
            self.values = with_values!(self.values, values => {
                values.permuted_axes(&[0, 3, 1, 2][..]).as_standard_layout().into_owned().into()
            });
            self.notes.push("its last axis holds the colours".into());
        }
        self
    }
}

impl From<Values> for Array {
    fn from(values: Values) -> Self {
        let (names, notes, row_names, groups, columns, lines) = Default::default();
        Self {
            values,
            names,
            notes,
            row_names,
            groups,
            columns,
            lines,
            fault: None,
            origin: Origin::default(),
        }
    }
}

/// A column of a table, and what it was taken for.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Column {
    /// From 1.
    pub number: usize,
    /// Empty if it has none.
    pub name: String,
    /// What it was taken for.
    pub role: Role,
}

/// What a column of a table is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// The activity of one unit. Only these are read.
    Unit,
    /// When each sample was taken.
    Time,
    /// The name or number of a sample, or of its trial, session or subject.
    Id,
    /// The class of each sample.
    Label,
    /// Anything else.
    Metadata,
}

impl Role {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Unit => "a unit",
            Self::Time => "time",
            Self::Id => "an id",
            Self::Label => "a label",
            Self::Metadata => "metadata",
        }
    }
}

/// A row of a table that is no sample.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Line {
    /// Its line in the file, from 1.
    #[serde(rename = "line")]
    pub number: u64,
    /// What it was taken for.
    pub role: LineRole,
    /// Its first word or cell.
    pub text: String,
}

/// What a row that is no sample is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum LineRole {
    /// Words above the header.
    Title,
    /// The names of the columns.
    Header,
    /// Their units of measure, or their status.
    Units,
    /// Statistics or notes below the samples.
    Footer,
}

impl Line {
    pub(super) fn new(number: u64, role: LineRole, text: &str) -> Self {
        Self { number, role, text: text.into() }
    }
}

/// One named thing in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[doc(alias = "variable", alias = "dataset", alias = "tensor")]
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
    pub(super) const TABLE: &str = "table";
    pub(super) const SHEET: &str = "sheet";
    pub(super) const SPIKES: &str = "spike times";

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
