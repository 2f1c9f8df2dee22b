//! The code of one sample, which depends on no other.

use ndarray::{Array1, ArrayView2, Axis};

use crate::integrate::relaxation::{Quadratic, Relaxation};
use crate::kernels::Kernels;
use crate::kernels::filters::Filters;
use crate::rules::activity::each_sample;
use crate::{Encoded, Result, Weights};

/// Finds the code h ≥ 0 of a sample x that minimises `‖x − B·h‖²`.
///
/// The problem is convex. It is solved for basis vectors of length 1, one coordinate at a time.
#[derive(Clone, Debug)]
pub(super) struct Encoder {
    /// The basis vectors at length 1, as rows.
    directions: Filters,
    /// Their products with each other.
    overlaps: Weights,
    /// One over each basis vector's length, or 0 if it has none.
    inverse_lengths: Array1<f32>,
    kernels: Kernels,
}

impl Encoder {
    /// For a `basis` of `inputs x units`.
    pub(super) fn new(basis: ArrayView2<f32>, kernels: Kernels) -> Result<Self> {
        let inverse_lengths = basis.map_axis(Axis(0), |vector| {
            let length = vector.fold(0.0, |sum, &weight| sum + f64::from(weight).powi(2)).sqrt();
            if length > 1e-30 { length.recip() as f32 } else { 0.0 }
        });
        let directions = Filters::new(Weights::from_view((&basis * &inverse_lengths).t())?, kernels)?;
        let mut overlaps = directions.overlaps()?;
        // A vector of zeros has no drive, and must not be divided by.
        overlaps.rows_mut().enumerate().for_each(|(unit, row)| row[unit] = 1.0);
        Ok(Self { directions, overlaps, inverse_lengths, kernels })
    }

    pub(super) fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        let layer = Quadratic {
            coupling: &self.overlaps,
            threshold: 0.0,
            non_negative: true,
            solver: Relaxation::default(),
            kernels: self.kernels,
        };
        let mut codes = self.directions.drive(samples)?;
        let endings = each_sample(&mut codes, |code| layer.descend(code, None));
        Encoded::new(codes * &self.inverse_lengths, endings.into_iter().sum()).checked()
    }
}
