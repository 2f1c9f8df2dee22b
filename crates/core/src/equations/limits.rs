//! What is done to weights after their rule: they are bounded, masked and normalised.

use antihebb_linalg::vectorised;

use super::system::{Norm, Route};
use crate::Weights;

/// The limits of one matrix of weights.
#[derive(Clone, Debug)]
pub(super) struct Limits {
    pub(super) route: Route,
    /// The least and the most weight.
    pub(super) bounds: [f32; 2],
    pub(super) norm: Option<Norm>,
    /// Zero where there is no synapse, in the layout of the weights.
    pub(super) mask: Option<Weights>,
}

impl Limits {
    /// The bounds of weights that have none.
    pub(super) const UNBOUNDED: [f32; 2] = [f32::MIN, f32::MAX];

    /// Removes the synapses that do not exist, bounds the rest, and normalises them. Returns whether all were finite.
    pub(super) fn apply(&self, weights: &mut Weights) -> bool {
        self.apply_with(weights, self.bounds, self.norm)
    }

    /// Applies these limits, but with other `bounds` and another `norm`.
    pub(super) fn apply_with(
        &self,
        weights: &mut Weights,
        [least, most]: [f32; 2],
        norm: Option<Norm>,
    ) -> bool {
        let mut is_finite = true;
        for (at, row) in weights.rows_mut().enumerate() {
            let gap = self.route.gap(at);
            let mask = self.mask.as_ref().map(|mask| mask.row(at));
            for (column, weight) in row.iter_mut().enumerate() {
                let exists = !gap.contains(&column) && mask.is_none_or(|mask| mask[column] != 0.0);
                is_finite &= weight.is_finite() || !exists;
                *weight = if exists { weight.clamp(least, most) } else { 0.0 };
            }
        }
        is_finite
            && norm.is_none_or(|norm| normalise(weights, self.route, norm, &mut vec![0.0; weights.nrows()]))
    }

    /// Finishes the `padded` row with this number, whose first `columns` a kernel has changed and bounded. Returns
    /// whether the size by which it was normalised was finite.
    #[inline(always)]
    pub(super) fn finish_row(&self, row: usize, padded: &mut [f32], columns: usize) -> bool {
        let (weights, padding) = padded.split_at_mut(columns);
        for unused in [&mut weights[self.route.gap(row)], padding] {
            match unused {
                [] => {}
                [only] => *only = 0.0,
                many => many.fill(0.0),
            }
        }
        if let Some(mask) = &self.mask {
            for (weight, exists) in weights.iter_mut().zip(mask.row(row)) {
                *weight = if *exists == 0.0 { 0.0 } else { *weight };
            }
        }
        let Some(norm) = self.norm.filter(|_| !self.route.is_lateral()) else { return true };
        let size = norm.of(weights);
        weights.iter_mut().for_each(|weight| *weight *= reciprocal(size));
        size.is_finite()
    }

    /// Finishes `weights` whose rows are finished. A unit's lateral weights are a column, and are normalised here.
    /// `sizes` is scratch space for each unit. Returns whether they were finite.
    pub(super) fn finish_columns(&self, weights: &mut Weights, sizes: &mut [f32]) -> bool {
        self.norm
            .filter(|_| self.route.is_lateral())
            .is_none_or(|norm| normalise(weights, self.route, norm, sizes))
    }
}

/// Scales each unit's weights to size 1, unless they are all 0. `sizes` is scratch space for each unit. Returns
/// whether the weights were finite.
fn normalise(weights: &mut Weights, route: Route, norm: Norm, sizes: &mut [f32]) -> bool {
    measure(weights, route, norm, sizes);
    let is_finite = crate::checks::all_finite(sizes);
    sizes.iter_mut().for_each(|size| *size = reciprocal(*size));
    for (row, own) in weights.rows_mut().zip(&*sizes) {
        match route {
            Route::Lateral(_) => row.iter_mut().zip(&*sizes).for_each(|(weight, gain)| *weight *= gain),
            _ => row.iter_mut().for_each(|weight| *weight *= own),
        }
    }
    is_finite
}

/// The factor that brings weights of this size to 1.
#[inline(always)]
fn reciprocal(size: f32) -> f32 {
    if size.is_normal() { size.recip() } else { 1.0 }
}

/// The size of each unit's weights.
pub(super) fn measure(weights: &Weights, route: Route, norm: Norm, sizes: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            if !route.is_lateral() {
                return sizes.iter_mut().zip(weights.rows()).for_each(|(size, row)| *size = norm.of(row));
            }
            sizes.fill(0.0);
            for row in weights.rows() {
                sizes.iter_mut().zip(row).for_each(|(sum, weight)| *sum += norm.part(*weight));
            }
            sizes.iter_mut().for_each(|sum| *sum = norm.whole(*sum));
        },
    );
}

impl Norm {
    #[inline(always)]
    fn of(self, values: &[f32]) -> f32 {
        // Sums that do not wait for each other.
        let mut sums = [0.0; 32];
        let (blocks, rest) = values.as_chunks::<32>();
        for block in blocks {
            sums.iter_mut().zip(block).for_each(|(sum, value)| *sum += self.part(*value));
        }
        sums.iter_mut().zip(rest).for_each(|(sum, value)| *sum += self.part(*value));
        let sums: [f32; 8] =
            std::array::from_fn(|at| (sums[at] + sums[at + 8]) + (sums[at + 16] + sums[at + 24]));
        self.whole(sums.iter().sum())
    }

    #[inline(always)]
    fn part(self, value: f32) -> f32 {
        if self == Self::Length { value * value } else { value.abs() }
    }

    #[inline(always)]
    fn whole(self, sum: f32) -> f32 {
        if self == Self::Length { sum.sqrt() } else { sum }
    }
}
