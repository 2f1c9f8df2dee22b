//! From any array to finite `samples x units`.

use std::path::Path;

use ndarray::{Array2, ArrayD, Axis, Ix2};

use super::{Array, Parsed, ReadOptions, Values, in_file, read_array};
use crate::{Result, with_values};

/// Finite numbers with a row for each sample and a column for each unit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// The numbers.
    pub values: Values<Ix2>,
    /// The shape of a sample before it was flattened.
    pub sample_shape: Vec<usize>,
    /// The names of the units, if the file gives them.
    pub names: Vec<String>,
    /// The samples that were dropped, by their place in the file from 0.
    pub dropped: Vec<usize>,
    /// What was skipped or inferred.
    pub notes: Vec<String>,
}

impl Matrix {
    /// Samples and units.
    pub fn dim(&self) -> (usize, usize) {
        with_values!(&self.values, values => values.dim())
    }
}

/// Reads `samples x units`. A list is one unit, and axes after the first are flattened, the last fastest. With
/// `transpose`, the samples lie along the last axis instead.
pub fn read_matrix(path: &Path, options: &ReadOptions) -> Result<Matrix> {
    read_array(path, options)?.into_matrix(path, options)
}

impl Array {
    /// What [`read_matrix`] makes of an array that was read from `path`.
    pub fn into_matrix(self, path: &Path, options: &ReadOptions) -> Result<Matrix> {
        in_file(path, || self.samples(options))
    }

    fn samples(self, options: &ReadOptions) -> Parsed<Matrix> {
        let Self { values, mut names, mut notes, fault } = self;
        if values.shape().contains(&0) {
            return Err(format!("the array is empty: its shape is {:?}", values.shape()).into());
        }
        if options.transpose {
            names.clear();
        }
        let (values, sample_shape, dropped) = with_values!(values, array => {
            let (flat, sample_shape) = flatten(array, options.transpose)?;
            let (finite, dropped) = keep_finite(flat, fault, options)?;
            (finite.into(), sample_shape, dropped)
        });
        if let Some(first) = dropped.first() {
            notes.push(format!(
                "dropped {} rows that hold invalid values, from row {first} (from 0)",
                dropped.len()
            ));
        }
        Ok(Matrix { values, sample_shape, names, dropped, notes })
    }
}

fn flatten<T: Clone>(mut array: ArrayD<T>, transpose: bool) -> Parsed<(Array2<T>, Vec<usize>)> {
    while array.ndim() < 2 {
        array.insert_axis_inplace(Axis(array.ndim()));
    }
    let mut axes: Vec<_> = (0..array.ndim()).collect();
    axes.rotate_right(transpose.into());
    let array = array.permuted_axes(axes);
    let (samples, sample_shape) = (array.shape()[0], array.shape()[1..].to_vec());
    let flat = match array.ndim() {
        2 => array.into_dimensionality()?,
        _ => array.into_shape_clone((samples, sample_shape.iter().product::<usize>()))?,
    };
    Ok((flat, sample_shape))
}

fn keep_finite<T: Copy + Into<f64>>(
    values: Array2<T>,
    fault: Option<String>,
    options: &ReadOptions,
) -> Parsed<(Array2<T>, Vec<usize>)> {
    let is_bad = |value: &T| !(*value).into().is_finite();
    if !values.fold(false, |any, value| any | is_bad(value)) {
        return Ok((values, Vec::new()));
    }
    let (dropped, kept): (Vec<_>, Vec<_>) =
        (0..values.nrows()).partition(|&row| values.row(row).iter().any(is_bad));
    if options.drop_invalid && !kept.is_empty() {
        return Ok((values.select(Axis(0), &kept), dropped));
    }
    let (row, column) = (dropped[0], values.row(dropped[0]).iter().position(is_bad).unwrap_or(0));
    let fault = fault.unwrap_or_else(|| {
        format!("row {row}, column {column} (from 0) holds {}", values[(row, column)].into())
    });
    Err(if kept.is_empty() {
        format!("{fault}, and every row has such a value: mend or remove that column")
    } else {
        format!(
            "{fault}: mend it, or pass --drop-invalid to drop such rows ({} of {})",
            dropped.len(),
            values.nrows()
        )
    }
    .into())
}
