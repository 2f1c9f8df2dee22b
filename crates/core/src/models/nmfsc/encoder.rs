//! The code of one sample, which depends on no other.

use antihebb_linalg::product;
use ndarray::{Array1, Array2, ArrayView2, Axis, aview1};

use crate::activity::each_sample;
use crate::filters::Filters;
use crate::kernels::Kernels;
use crate::models::relaxation::{Quadratic, Relaxation};
use crate::{Encoded, Result, Weights};

/// Finds the code h ≥ 0 of a sample x that minimises `½·‖x − B·h‖² + Σ threshold·h`.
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
    /// The thresholds for the `directions`.
    thresholds: Array1<f32>,
    kernels: Kernels,
}

impl Encoder {
    /// For a `basis` of `inputs x units`, with one of the `thresholds` for each unit.
    pub(super) fn new(basis: ArrayView2<f32>, thresholds: &[f32], kernels: Kernels) -> Result<Self> {
        let inverse_lengths = basis.map_axis(Axis(0), |vector| {
            let length = vector.fold(0.0, |sum, &weight| sum + f64::from(weight).powi(2)).sqrt();
            if length > 1e-30 { length.recip() as f32 } else { 0.0 }
        });
        let directions = Filters::new(Weights::from_view((&basis * &inverse_lengths).t())?, kernels)?;
        let mut overlaps = directions.overlaps()?;
        // A vector of zeros has no drive, and must not be divided by.
        overlaps.rows_mut().enumerate().for_each(|(unit, row)| row[unit] = 1.0);
        let thresholds = &aview1(thresholds) * &inverse_lengths;
        Ok(Self { directions, overlaps, inverse_lengths, thresholds, kernels })
    }

    pub(super) fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        let layer = Quadratic {
            coupling: &self.overlaps,
            threshold: 0.0,
            non_negative: true,
            solver: Relaxation::default(),
            kernels: self.kernels,
        };
        let mut codes = self.directions.drive(samples)? - &self.thresholds;
        let endings = each_sample(&mut codes, |code| layer.descend(code));
        Encoded::new(codes * &self.inverse_lengths, endings.into_iter().sum()).checked()
    }
}

/// For each unit, the threshold that stands in for the constraint on its sparseness in the fitted `codes`.
///
/// The constraint bounds the sum of a unit's codes. Its Lagrange multiplier is the match between the unit's basis
/// vector and what the fit leaves of a sample, at the point where the unit becomes active. That is the intercept of a
/// line through the matches of the samples in which it is active.
pub(super) fn thresholds(samples: ArrayView2<f32>, codes: &Array2<f32>, basis: ArrayView2<f32>) -> Vec<f32> {
    let matches = product(samples, basis) - product(codes.view(), product(basis.t(), basis).view());
    let intercept = |unit: usize| {
        let pairs = codes.column(unit).into_iter().zip(matches.column(unit));
        let active: Vec<_> = pairs
            .filter(|(code, _)| **code > 0.0)
            .map(|(&code, &own)| (f64::from(code), f64::from(own)))
            .collect();
        let mean = |of: &dyn Fn(f64, f64) -> f64| {
            active.iter().map(|&(code, own)| of(code, own)).sum::<f64>() / active.len().max(1) as f64
        };
        let mean_code = mean(&|code, _| code);
        let variance = mean(&|code, _| (code - mean_code).powi(2));
        let slope = if variance > 0.0 { mean(&|code, own| (code - mean_code) * own) / variance } else { 0.0 };
        (mean(&|_, own| own) - slope * mean_code).max(0.0) as f32
    };
    (0..codes.ncols()).map(intercept).collect()
}
