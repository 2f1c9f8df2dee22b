//! The forward product for an input that is largely zero, with the bits of the dense one.

use pulp::{Simd, WithSimd};

use super::lanes::store;
use super::weights::LANES;
use crate::Weights;

/// The inputs that are not zero, sorted by which of the dense product's sixteen partial sums they belong to.
#[derive(Clone, Debug)]
pub(crate) struct ActiveInputs {
    places: Vec<u32>,
    /// Where each sum's places begin and end.
    limits: [usize; LANES + 1],
}

impl ActiveInputs {
    pub(crate) fn new(inputs: usize) -> Self {
        Self { places: vec![0; inputs], limits: [0; LANES + 1] }
    }

    pub(crate) fn find(&mut self, input: &[f32]) {
        self.places.resize(input.len(), 0);
        let mut count = 0;
        for lane in 0..LANES {
            for place in (lane..input.len()).step_by(LANES) {
                self.places[count] = place as u32;
                count += usize::from(input[place] != 0.0);
            }
            self.limits[lane + 1] = count;
        }
    }
}

pub(super) struct Drive<'a> {
    pub(super) lit: &'a ActiveInputs,
    pub(super) by_input: &'a Weights,
    pub(super) input: &'a [f32],
    pub(super) out: &'a mut [f32],
}

impl WithSimd for Drive<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let mut at = 0;
        let used = self.out.len().div_ceil(S::F32_LANES);
        while at < used {
            at += match used - at {
                18.. if S::REGISTER_COUNT >= 32 => self.strip::<S, 18>(simd, at),
                9.. => self.strip::<S, 9>(simd, at),
                3.. => self.strip::<S, 3>(simd, at),
                _ => self.strip::<S, 1>(simd, at),
            };
        }
    }
}

impl Drive<'_> {
    /// Writes N registers from number `at`.
    #[inline(always)]
    fn strip<S: Simd, const N: usize>(&mut self, simd: S, at: usize) -> usize {
        let registers = S::as_simd_f32s(self.by_input.padded()).0;
        let width = self.by_input.stride() / S::F32_LANES;
        let mut parts = [[simd.splat_f32s(0.0); N]; LANES];
        for (part, limits) in parts.iter_mut().zip(self.lit.limits.windows(2)) {
            let mut sums = [simd.splat_f32s(0.0); N];
            for &place in &self.lit.places[limits[0]..limits[1]] {
                let x = simd.splat_f32s(self.input[place as usize]);
                let start = place as usize * width + at;
                for (sum, weight) in sums.iter_mut().zip(&registers[start..start + N]) {
                    *sum = simd.mul_add_f32s(*weight, x, *sum);
                }
            }
            *part = sums;
        }
        for half in [8, 4, 2, 1] {
            let (low, high) = parts.split_at_mut(half);
            for (low, high) in low.as_flattened_mut().iter_mut().zip(high.as_flattened()) {
                *low = simd.add_f32s(*low, *high);
            }
        }
        for (n, total) in parts[0].into_iter().enumerate() {
            store(simd, self.out, at + n, total);
        }
        N
    }
}
