//! Values that stay in their file until they are wanted.

use std::ops::Range;

use antihebb_rows::internal::rows_in;
use ndarray::{Axis, Ix2};

use super::array::Origin;
use super::{Array, Parsed, ReadOptions, Values};
use crate::with_values;

/// The samples of a file.
pub(super) trait Body: Send + Sync {
    /// How many there are. It is asked once, before all else, and tells how many bytes it has read for that.
    fn count(&mut self, progress: &dyn Fn(u64), notes: &mut Vec<String>) -> Parsed<usize>;

    /// Some of them, with these `units`. Missing values are NaN.
    fn read(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>>;

    /// The same for scattered rows, if it has a quicker way than to read each.
    fn pick(&self, _rows: &[usize], _units: &Origin) -> Parsed<Option<Values<Ix2>>> {
        Ok(None)
    }

    /// As in [`Rows::grain`](antihebb_rows::Rows::grain).
    fn grain(&self) -> usize;

    /// The rows that are worth reading and keeping in place of these. They hold the first of these.
    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        rows
    }

    /// These will be read soon.
    fn approach(&self, _rows: Range<usize>) {}

    /// Every cell of a table's column, as text.
    fn texts(&self, _column: usize) -> Parsed<Vec<String>> {
        Err("it is no table".into())
    }

    /// Where a row's bad cell is, in the terms of its file.
    fn fault(&self, _row: usize, _units: &Origin) -> Option<String> {
        None
    }
}

/// The most values that are kept so that a compressed piece need not be decoded again.
pub(super) const BAND: usize = 1 << 24;

/// `rows` out to the nearest multiples of `grain`, within `all`.
pub(super) fn aligned(rows: Range<usize>, grain: usize, all: usize) -> Range<usize> {
    rows.start / grain * grain..rows.end.next_multiple_of(grain).min(all)
}

/// An array that can be cut along an axis.
pub(super) trait Slab: Send + Sync {
    fn shape(&self) -> &[usize];

    fn read(&self, axis: usize, range: Range<usize>) -> Parsed<Array>;

    /// As in [`Body::pick`].
    fn pick(&self, _axis: usize, _steps: &[usize]) -> Parsed<Option<Array>> {
        Ok(None)
    }

    /// The steps along `axis` that cost about as much to read as one.
    fn grain(&self, axis: usize) -> usize;

    fn approach(&self, _axis: usize, _range: Range<usize>) {}
}

/// A [`Slab`] as samples.
pub(super) struct Samples {
    slab: Box<dyn Slab>,
    axis: usize,
    options: ReadOptions,
}

impl Samples {
    /// Also the first few, as an array with all its axes.
    pub(super) fn of(slab: impl Slab + 'static, options: &ReadOptions) -> Parsed<(Array, Self)> {
        let axis = if options.transpose { slab.shape().len() - 1 } else { 0 };
        let samples = Self { slab: Box::new(slab), axis, options: options.clone() };
        let first = options.head_rows().min(rows_in(1 << 22, samples.width())).min(samples.len());
        Ok((samples.slab.read(axis, 0..first)?, samples))
    }

    fn flat(&self, array: Array, units: &Origin) -> Parsed<Values<Ix2>> {
        Ok(selected(
            array.with_colours_first(&self.options).values.flat(self.options.transpose)?.0,
            &units.columns,
        ))
    }

    fn len(&self) -> usize {
        self.slab.shape()[self.axis]
    }

    fn width(&self) -> usize {
        let others = self.slab.shape().iter().enumerate().filter(|(axis, _)| *axis != self.axis);
        others.fold(1, |width, (_, length)| length.saturating_mul(width))
    }
}

impl Body for Samples {
    fn count(&mut self, _: &dyn Fn(u64), _: &mut Vec<String>) -> Parsed<usize> {
        Ok(self.len())
    }

    fn read(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        self.flat(self.slab.read(self.axis, rows)?, units)
    }

    fn pick(&self, rows: &[usize], units: &Origin) -> Parsed<Option<Values<Ix2>>> {
        self.slab.pick(self.axis, rows)?.map(|array| self.flat(array, units)).transpose()
    }

    fn grain(&self) -> usize {
        self.slab.grain(self.axis).clamp(1, rows_in(BAND, self.width()).max(2))
    }

    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        aligned(rows, self.grain(), self.len())
    }

    fn approach(&self, rows: Range<usize>) {
        self.slab.approach(self.axis, rows);
    }
}

/// With no copy, if those are all its `columns`.
pub(super) fn selected(values: Values<Ix2>, columns: &[usize]) -> Values<Ix2> {
    if columns.iter().copied().eq(0..values.shape()[1]) {
        return values;
    }
    with_values!(values, values => {
        let mut all = Vec::with_capacity(values.nrows() * columns.len());
        values.axis_iter(Axis(0)).for_each(|row| all.extend(columns.iter().map(|&column| row[column])));
        ndarray::Array2::from_shape_vec((values.nrows(), columns.len()), all).expect("whole rows").into()
    })
}
