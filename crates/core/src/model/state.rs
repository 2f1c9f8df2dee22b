//! Everything that a model has learned, as named arrays.

use std::collections::BTreeMap;

use ndarray::{Array2, ArrayD, ArrayView, ArrayViewD, Dimension, Ix2};
use serde::{Deserialize, Serialize};

use crate::{Error, Result, Weights};

/// A snapshot of a model. With the model's parameters it restores the model bit for bit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    inputs: usize,
    samples_seen: u64,
    arrays: BTreeMap<String, ArrayD<f32>>,
}

impl State {
    /// A state with no arrays yet.
    pub fn new(inputs: usize, samples_seen: u64) -> Self {
        Self { inputs, samples_seen, arrays: BTreeMap::new() }
    }

    /// Adds a copy of `array`.
    #[must_use]
    pub fn with<'a, D: Dimension>(mut self, name: &str, array: impl Into<ArrayView<'a, f32, D>>) -> Self {
        self.arrays.insert(name.to_owned(), array.into().as_standard_layout().into_owned().into_dyn());
        self
    }

    /// Adds `values` as a matrix with so many `columns`.
    #[must_use]
    pub(crate) fn with_rows(self, name: &str, values: &[f32], columns: usize) -> Self {
        self.with(name, ArrayView::from_shape((values.len() / columns, columns), values).expect("whole rows"))
    }

    /// Adds an integer as its four digits in base 2^16, from the lowest, since arrays hold only `f32`.
    #[must_use]
    pub(crate) fn with_number(self, name: &str, number: u64) -> Self {
        self.with(name, &[0, 16, 32, 48].map(|shift| f32::from((number >> shift) as u16)))
    }

    /// The inverse of [`with_number`](Self::with_number).
    pub(crate) fn number(&self, name: &str) -> Result<u64> {
        Ok(self
            .array(name, &[4])?
            .iter()
            .zip([0, 16, 32, 48])
            .map(|(digit, shift)| u64::from(*digit as u16) << shift)
            .sum())
    }

    /// Adds the arrays of `part`, each under `prefix` and its name.
    #[must_use]
    pub(crate) fn with_part(mut self, prefix: &str, part: Self) -> Self {
        self.arrays.extend(part.arrays.into_iter().map(|(name, array)| (format!("{prefix}{name}"), array)));
        self
    }

    /// The inverse of [`with_part`](Self::with_part).
    pub(crate) fn part(&self, prefix: &str, inputs: usize, samples_seen: u64) -> Self {
        let own = self
            .arrays
            .iter()
            .filter_map(|(name, array)| Some((name.strip_prefix(prefix)?.into(), array.clone())));
        Self { inputs, samples_seen, arrays: own.collect() }
    }

    /// Removes the array `name`, and returns it if there was one.
    pub fn remove(&mut self, name: &str) -> Option<ArrayD<f32>> {
        self.arrays.remove(name)
    }

    /// The array `name`, whatever its shape and its values.
    pub fn get(&self, name: &str) -> Option<ArrayViewD<'_, f32>> {
        self.arrays.get(name).map(|array| array.view())
    }

    /// The number of inputs of the model.
    pub fn inputs(&self) -> usize {
        self.inputs
    }

    /// The number of samples that the model has learned from.
    pub fn samples_seen(&self) -> u64 {
        self.samples_seen
    }

    /// Every array, in the order of the names.
    pub fn arrays(&self) -> impl Iterator<Item = (&str, ArrayViewD<'_, f32>)> {
        self.arrays.iter().map(|(name, array)| (name.as_str(), array.view()))
    }

    /// The array `name`, if it has this `shape` and is finite.
    pub fn array(&self, name: &str, shape: &[usize]) -> Result<ArrayViewD<'_, f32>> {
        let array = self.arrays.get(name).ok_or_else(|| invalid(name, "is missing"))?;
        if array.shape() != shape {
            return Err(invalid(name, format!("has shape {:?}, not {shape:?}", array.shape())));
        }
        if !is_finite(array) {
            return Err(invalid(name, "holds NaN or infinity"));
        }
        Ok(array.view())
    }

    /// Whether it has an array of this `name`.
    pub fn contains(&self, name: &str) -> bool {
        self.arrays.contains_key(name)
    }

    /// A copy of the matrix `name`, which has these `columns` and at least one row.
    pub fn matrix(&self, name: &str, columns: usize) -> Result<Array2<f32>> {
        let rows =
            self.arrays.get(name).and_then(|array| array.shape().first()).map_or(1, |&rows| rows.max(1));
        Ok(self
            .array(name, &[rows, columns])?
            .into_dimensionality::<Ix2>()
            .expect("the shape has two axes")
            .to_owned())
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.arrays.values().all(is_finite)
    }

    /// Overwrites `weights` with the array `name`.
    pub fn read_weights(&self, name: &str, weights: &mut Weights) -> Result<()> {
        let array = self.array(name, &[weights.nrows(), weights.ncols()])?;
        *weights = Weights::from_view(array.into_dimensionality::<Ix2>().expect("the shape has two axes"))?;
        Ok(())
    }

    /// [`read_weights`](Self::read_weights), for weights that must not be negative.
    pub(crate) fn read_non_negative(&self, name: &str, weights: &mut Weights) -> Result<()> {
        self.read_weights(name, weights)?;
        if weights.rows().flatten().any(|weight| weight.is_sign_negative()) {
            return Err(invalid(name, "holds a negative weight"));
        }
        Ok(())
    }

    /// Overwrites `values` with the array `name`.
    pub fn read_vector(&self, name: &str, values: &mut [f32]) -> Result<()> {
        let array = self.array(name, &[values.len()])?;
        values.iter_mut().zip(array).for_each(|(value, saved)| *value = *saved);
        Ok(())
    }
}

fn is_finite(array: &ArrayD<f32>) -> bool {
    array.fold(true, |finite, value| finite & value.is_finite())
}

fn invalid(name: &str, problem: impl Into<String>) -> Error {
    Error::State { name: name.to_owned(), problem: problem.into() }
}
