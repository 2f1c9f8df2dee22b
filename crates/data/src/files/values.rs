//! Numbers in memory, in single or double precision.

use ndarray::{Array as Grid, Dimension, Ix2, IxDyn};

/// Numbers in the narrower of two types that holds them.
#[derive(Clone, Debug, PartialEq)]
pub enum Values<D: Dimension = IxDyn> {
    /// Single precision, from floats of up to 32 bits, integers of up to 16, and booleans.
    F32(Grid<f32, D>),
    /// Double precision, from all other types and from tables.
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

impl From<Values<Ix2>> for antihebb_rows::Block<'_> {
    fn from(values: Values<Ix2>) -> Self {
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

impl Values<Ix2> {
    /// These `columns` in this order, with no copy if they are all.
    pub(super) fn with_columns(self, columns: &[usize]) -> Self {
        if columns.iter().copied().eq(0..self.shape()[1]) {
            return self;
        }
        with_values!(self, values => {
            let mut all = Vec::with_capacity(values.nrows() * columns.len());
            for row in values.rows() {
                all.extend(columns.iter().map(|&column| row[column]));
            }
            Grid::from_shape_vec((values.nrows(), columns.len()), all).expect("whole rows").into()
        })
    }

    pub(super) fn into_dyn(self) -> Values {
        with_values!(self, values => values.into_dyn().into())
    }
}
