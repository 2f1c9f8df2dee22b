//! What is done to weights after their rule: they are bounded, masked and normalised.

use pulp::{Arch, Simd, WithSimd};

use super::system::{Norm, Route};
use crate::Weights;
use crate::kernels::weights::LANES;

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
    pub(super) fn finish_row<S: Simd>(
        &self,
        simd: S,
        row: usize,
        padded: &mut [f32],
        columns: usize,
    ) -> bool {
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
        let size = norm.of(simd, padded);
        let gain = simd.splat_f32s(reciprocal(size));
        for weights in S::as_mut_simd_f32s(padded).0 {
            *weights = simd.mul_f32s(*weights, gain);
        }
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
    Arch::new().dispatch(Measure { weights, route, norm, sizes });
}

struct Measure<'a> {
    weights: &'a Weights,
    route: Route,
    norm: Norm,
    sizes: &'a mut [f32],
}

impl WithSimd for Measure<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { weights, route, norm, sizes } = self;
        if !route.is_lateral() {
            for (size, row) in sizes.iter_mut().zip(weights.padded().chunks_exact(weights.stride())) {
                *size = norm.of(simd, row);
            }
            return;
        }
        sizes.fill(0.0);
        for row in weights.rows() {
            sizes.iter_mut().zip(row).for_each(|(sum, weight)| *sum += norm.part(*weight));
        }
        sizes.iter_mut().for_each(|sum| *sum = norm.whole(*sum));
    }
}

impl Norm {
    /// The size of a `padded` row.
    #[inline(always)]
    fn of<S: Simd>(self, simd: S, padded: &[f32]) -> f32 {
        // Two blocks of sums, which do not wait for each other.
        let [mut even, mut odd] = [[0.0; LANES]; 2];
        let (pairs, rest) = padded.as_chunks::<LANES>().0.as_chunks::<2>();
        for [first, second] in pairs {
            self.add_parts(simd, &mut even, first);
            self.add_parts(simd, &mut odd, second);
        }
        if let [last] = rest {
            self.add_parts(simd, &mut even, last);
        }
        let sums: [f32; 8] = std::array::from_fn(|at| (even[at] + even[at + 8]) + (odd[at] + odd[at + 8]));
        self.whole(sums.iter().sum())
    }

    #[inline(always)]
    fn add_parts<S: Simd>(self, simd: S, sums: &mut [f32; LANES], block: &[f32; LANES]) {
        for (sum, &values) in S::as_mut_simd_f32s(sums).0.iter_mut().zip(S::as_simd_f32s(block).0) {
            let parts =
                if self == Self::Length { simd.mul_f32s(values, values) } else { simd.abs_f32s(values) };
            *sum = simd.add_f32s(*sum, parts);
        }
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
