//! What a measure gives by chance.

use antihebb_derive::Builders;
use ndarray::{Array2, ArrayView2};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde::Serialize;

use crate::error::check_enough;
use crate::input::{check, mean};
use crate::{Real, Result};

/// How a surrogate is made: a copy of the data in which nothing is related.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Surrogate {
    /// The samples in a random order. This suits independent samples only.
    Shuffle,
    /// The samples are shifted circularly by a random number of places, which keeps their course in time.
    Shift,
}

/// A test of a measure against its values on surrogates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Builders)]
#[non_exhaustive]
pub struct NullParams {
    /// How they are made.
    pub surrogate: Surrogate,
    /// How many. The least p-value is one over one more than this.
    pub count: usize,
    /// The seed of their orders.
    pub seed: u64,
}

/// The outcome of such a test.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct NullTest {
    /// The measure's mean over the surrogates.
    pub null_mean: Option<f64>,
    /// The fraction of them, with the data itself counted as one, that reach the data's value.
    pub p_value: Option<f64>,
}

impl NullParams {
    /// Creates a test against 99 surrogates.
    pub fn new(surrogate: Surrogate, seed: u64) -> Self {
        Self { surrogate, count: 99, seed }
    }

    /// Tests the `observed` value of a `measure` of how the units relate to each other, so each unit moves alone.
    pub fn between_units<T: Real>(
        &self,
        codes: ArrayView2<T>,
        observed: Option<f64>,
        measure: impl FnMut(ArrayView2<T>) -> Result<Option<f64>>,
    ) -> Result<NullTest> {
        self.test(codes, false, observed, measure)
    }

    /// Tests how the units relate to labels or to another code, so all units move together.
    pub(crate) fn against_other<T: Real>(
        &self,
        codes: ArrayView2<T>,
        observed: Option<f64>,
        measure: impl FnMut(ArrayView2<T>) -> Result<Option<f64>>,
    ) -> Result<NullTest> {
        self.test(codes, true, observed, measure)
    }

    fn test<T: Real>(
        &self,
        codes: ArrayView2<T>,
        together: bool,
        observed: Option<f64>,
        mut measure: impl FnMut(ArrayView2<T>) -> Result<Option<f64>>,
    ) -> Result<NullTest> {
        check(codes, 2)?;
        check_enough("surrogates", 1, self.count)?;
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let mut values = Vec::new();
        let mut order: Vec<_> = (0..codes.nrows()).collect();
        let mut moved: Array2<T> = codes.to_owned();
        for _ in 0..self.count {
            for (unit, mut column) in moved.columns_mut().into_iter().enumerate() {
                match self.surrogate {
                    _ if together && unit > 0 => {}
                    Surrogate::Shuffle => order.shuffle(&mut rng),
                    // Leaving out small shifts would make the test too eager.
                    Surrogate::Shift => order.rotate_left(rng.random_range(0..codes.nrows())),
                }
                column.iter_mut().zip(&order).for_each(|(value, &row)| *value = codes[(row, unit)]);
            }
            values.extend(measure(moved.view())?);
        }
        let reached = |observed: f64| values.iter().filter(|value| **value >= observed - 1e-12).count();
        let p_value = observed.map(|observed| (1 + reached(observed)) as f64 / (1 + values.len()) as f64);
        Ok(NullTest { null_mean: mean(values), p_value })
    }
}
