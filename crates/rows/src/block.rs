//! Some rows, in memory.

use std::ops::Range;

use ndarray::{Array2, ArrayView2, Axis, CowArray, Ix2, s};

/// `samples x units` in either precision, borrowed or owned, in any layout.
#[derive(Clone, Debug, PartialEq)]
pub enum Block<'a> {
    /// Single precision.
    F32(CowArray<'a, f32, Ix2>),
    /// Double precision.
    F64(CowArray<'a, f64, Ix2>),
}

/// Evaluates an expression on the array inside a [`Block`], whichever type it has.
#[macro_export]
macro_rules! with_block {
    ($block:expr, $array:pat => $body:expr) => {
        match $block {
            $crate::Block::F32($array) => $body,
            $crate::Block::F64($array) => $body,
        }
    };
}

macro_rules! from {
    ($variant:ident, $($array:ty),*) => {$(
        impl<'a> From<$array> for Block<'a> {
            fn from(array: $array) -> Self {
                Self::$variant(array.into())
            }
        }
    )*};
}
from!(F32, Array2<f32>, ArrayView2<'a, f32>, CowArray<'a, f32, Ix2>);
from!(F64, Array2<f64>, ArrayView2<'a, f64>, CowArray<'a, f64, Ix2>);

impl<'a> Block<'a> {
    /// Samples and units.
    pub fn dim(&self) -> (usize, usize) {
        with_block!(self, values => values.dim())
    }

    /// A view of some rows.
    pub fn rows(&self, rows: Range<usize>) -> Block<'_> {
        with_block!(self, values => values.slice(s![rows, ..]).into())
    }

    /// The first so many `rows`, with no copy.
    #[must_use]
    pub fn into_first(self, rows: usize) -> Self {
        with_block!(self, values => values.slice_move(s![..rows, ..]).into())
    }

    /// A copy of any `rows`, in their order and with their repeats.
    pub fn select<'b>(&self, rows: &[usize]) -> Block<'b> {
        with_block!(self, values => {
            let mut all = Array2::zeros((rows.len(), values.ncols()));
            all.outer_iter_mut().zip(rows).for_each(|(mut out, &row)| out.assign(&values.row(row)));
            all.into()
        })
    }

    /// The values in memory of their own.
    pub fn into_owned<'b>(self) -> Block<'b> {
        with_block!(self, values => values.into_owned().into())
    }

    /// The values in single precision, rounded if need be.
    pub fn into_f32(self) -> CowArray<'a, f32, Ix2> {
        match self {
            Self::F32(values) => values,
            Self::F64(values) => values.mapv(|value| value as f32).into(),
        }
    }

    /// The values in double precision.
    pub fn into_f64(self) -> CowArray<'a, f64, Ix2> {
        match self {
            Self::F32(values) => values.mapv(f64::from).into(),
            Self::F64(values) => values,
        }
    }

    /// Returns the block in standard layout: each row is one piece of memory, after the row before it.
    #[must_use]
    pub fn into_standard(self) -> Self {
        with_block!(self, values => {
            if values.is_standard_layout() {
                return values.into();
            }
            let mut out = Array2::zeros(values.dim());
            // A few columns at a time, so that both sides stay in the cache.
            let strips = out.axis_chunks_iter_mut(Axis(1), 16).zip(values.axis_chunks_iter(Axis(1), 16));
            strips.for_each(|(mut out, values)| out.assign(&values));
            out.into()
        })
    }

    /// Returns so many `rows` of zeros, with the width and the precision of this block.
    #[must_use]
    pub fn zeros_like<'b>(&self, rows: usize) -> Block<'b> {
        match self {
            Self::F32(values) => Array2::<f32>::zeros((rows, values.ncols())).into(),
            Self::F64(values) => Array2::<f64>::zeros((rows, values.ncols())).into(),
        }
    }

    /// Overwrites the rows from `first` with `other`. If that has double precision, so has this afterwards.
    pub fn write(&mut self, first: usize, other: &Block) {
        let place = s![first..first + other.dim().0, ..];
        match (&mut *self, other) {
            (Self::F32(own), Block::F32(other)) => own.slice_mut(place).assign(other),
            (Self::F64(own), Block::F64(other)) => own.slice_mut(place).assign(other),
            (Self::F64(own), Block::F32(other)) => {
                own.slice_mut(place).zip_mut_with(other, |own, &other| *own = other.into());
            }
            (Self::F32(own), Block::F64(_)) => {
                *self = own.mapv(f64::from).into();
                self.write(first, other);
            }
        }
    }
}
