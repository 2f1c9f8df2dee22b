//! Sparse matrices, made full.

use ndarray::{Array2, ShapeBuilder};

use crate::files::array::reserve;
use crate::files::{DAMAGED, Parsed, ReadOptions, Values};

pub(super) struct Full(Array2<f64>);

impl Full {
    pub(super) fn zeros(shape: &[usize], options: &ReadOptions) -> Parsed<Self> {
        let &[rows, columns] = shape else { return Err(DAMAGED.into()) };
        let mut zeros = reserve(options.admit(shape, 8)?)?;
        zeros.resize(rows * columns, 0.0);
        Ok(Self(Array2::from_shape_vec((rows, columns).f(), zeros)?))
    }

    /// At a place counted from 0.
    pub(super) fn add(&mut self, row: f64, column: f64, value: f64) -> Parsed<()> {
        let is_place = [row, column].iter().all(|index| *index >= 0.0 && index.fract() == 0.0);
        *self.0.get_mut((row as usize, column as usize)).filter(|_| is_place).ok_or(DAMAGED)? += value;
        Ok(())
    }

    pub(super) fn into_values(self) -> Values {
        Values::F64(self.0.into_dyn())
    }
}

/// From `(row, column, value)`, counted from 0.
pub(super) fn from_entries(
    shape: &[usize],
    mut entries: impl Iterator<Item = (f64, f64, f64)>,
    options: &ReadOptions,
) -> Parsed<Values> {
    let mut full = Full::zeros(shape, options)?;
    entries.try_for_each(|(row, column, value)| full.add(row, column, value))?;
    Ok(full.into_values())
}

/// From the parts of one of SciPy's formats, which `part` gives by their names.
pub(super) fn from_scipy(
    format: &str,
    shape: &[usize],
    mut part: impl FnMut(&str) -> Parsed<Vec<f64>>,
    options: &ReadOptions,
) -> Parsed<Values> {
    let mut compressed =
        |shape: &[usize]| from_columns(shape, [part("indices")?, part("indptr")?, part("data")?], options);
    match (format, shape) {
        ("csc", _) => compressed(shape),
        ("csr", &[rows, columns]) => Ok(compressed(&[columns, rows])?.reversed_axes()),
        ("coo", [_, _]) => {
            let places = part("coords").or_else(|_| Parsed::Ok([part("row")?, part("col")?].concat()))?;
            let values = part("data")?;
            let (rows, columns) =
                places.split_at_checked(values.len()).filter(|(a, b)| a.len() == b.len()).ok_or(DAMAGED)?;
            from_entries(shape, (0..values.len()).map(|at| (rows[at], columns[at], values[at])), options)
        }
        _ => {
            Err(format!("a sparse {format:.10?} matrix of {shape:?} is not read: save a table with .tocsr()")
                .into())
        }
    }
}

/// From each value's row, and the index at which each column's values start.
pub(super) fn from_columns(
    shape: &[usize],
    [rows, starts, values]: [Vec<f64>; 3],
    options: &ReadOptions,
) -> Parsed<Values> {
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
