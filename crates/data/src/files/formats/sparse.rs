//! MATLAB's sparse matrices, made full.

use ndarray::{Array2, ShapeBuilder};

use crate::files::array::Content;
use crate::files::scalar::reserve;
use crate::files::{DAMAGED, Parsed, ReadOptions, Values};

/// From `(row, column, value)`, counted from 0.
pub(super) fn from_entries(
    shape: &[usize],
    entries: impl Iterator<Item = (f64, f64, f64)>,
    options: &ReadOptions,
) -> Parsed<Content> {
    let &[rows, columns] = shape else { return Err(DAMAGED.into()) };
    let mut zeros = reserve(options.admit(shape, 8)?)?;
    zeros.resize(rows * columns, 0.0);
    let mut full = Array2::from_shape_vec((rows, columns).f(), zeros)?;
    for (row, column, value) in entries {
        *full
            .get_mut((row as usize, column as usize))
            .filter(|_| row >= 0.0 && column >= 0.0)
            .ok_or(DAMAGED)? += value;
    }
    Ok(Values::F64(full.into_dyn()).into())
}

/// From each value's row, and the index at which each column's values start.
pub(super) fn from_columns(
    shape: &[usize],
    [rows, starts, values]: [Vec<f64>; 3],
    options: &ReadOptions,
) -> Parsed<Content> {
    let count = starts.last().map_or(0, |&end| end as usize);
    if Some(starts.len()) != shape.get(1).map(|columns| columns + 1)
        || !starts.is_sorted()
        || count > rows.len().min(values.len())
    {
        return Err(DAMAGED.into());
    }
    let columns = starts
        .windows(2)
        .zip(0..)
        .flat_map(|(ends, column)| (ends[0] as usize..ends[1] as usize).map(move |at| (at, column)));
    from_entries(shape, columns.map(|(at, column)| (rows[at], f64::from(column), values[at])), options)
}
