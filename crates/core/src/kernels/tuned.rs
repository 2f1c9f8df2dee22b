//! The SIMD kernels. Every lane does the same operations in the same order whatever the register's
//! width, which is why the instruction sets agree bit for bit.

use pulp::{Simd, WithSimd};

use super::INHIBITION_CAP;
use super::lanes::{exp, ln_ratio, load, logistic, store};
use super::weights::LANES;
use crate::Weights;

pub(super) struct Drive<'a> {
    pub(super) weights: &'a Weights,
    pub(super) input: &'a [f32],
    pub(super) out: &'a mut [f32],
}

impl WithSimd for Drive<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        // Four rows at a time, so that their sums do not wait for each other.
        let (fours, rest) = self.out.as_chunks_mut::<4>();
        let (early, late) = self.weights.padded().split_at(4 * fours.len() * self.weights.stride());
        for (out, rows) in fours.iter_mut().zip(early.chunks_exact(4 * self.weights.stride())) {
            *out = drive_rows(simd, rows, self.input);
        }
        for (out, row) in rest.iter_mut().zip(late.chunks_exact(self.weights.stride())) {
            [*out] = drive_rows(simd, row, self.input);
        }
    }
}

/// The products of N padded `rows` with `input`.
#[inline(always)]
fn drive_rows<S: Simd, const N: usize>(simd: S, rows: &[f32], input: &[f32]) -> [f32; N] {
    let (blocks, rest) = input.as_chunks::<LANES>();
    let all = rows.as_chunks::<LANES>().0;
    let width = all.len() / N;
    let mut rows = [blocks; N];
    for n in 0..N {
        rows[n] = &all[n * width..][..blocks.len()];
    }
    // Always sixteen partial sums, in however many registers that takes.
    let mut sums = [[0.0; LANES]; N];
    for (at, input) in blocks.iter().enumerate() {
        for n in 0..N {
            add_products(simd, &mut sums[n], &rows[n][at], input);
        }
    }
    if !rest.is_empty() {
        let mut last = [0.0; LANES];
        last[..rest.len()].copy_from_slice(rest);
        for n in 0..N {
            add_products(simd, &mut sums[n], &all[n * width + blocks.len()], &last);
        }
    }
    let mut totals = [0.0; N];
    for (total, sums) in totals.iter_mut().zip(sums) {
        let sums: [f32; 8] = std::array::from_fn(|lane| sums[lane] + sums[lane + 8]);
        let sums: [f32; 4] = std::array::from_fn(|lane| sums[lane] + sums[lane + 4]);
        *total = (sums[0] + sums[2]) + (sums[1] + sums[3]);
    }
    totals
}

/// The products of eight `rows` with `input`, all of the same whole number of blocks.
#[inline(always)]
pub(super) fn dots<S: Simd>(simd: S, rows: [&[f32]; 8], input: &[f32]) -> [f32; 8] {
    let input = S::as_simd_f32s(input).0;
    let mut registers = [input; 8];
    for n in 0..8 {
        registers[n] = &S::as_simd_f32s(rows[n]).0[..input.len()];
    }
    let mut sums = [simd.splat_f32s(0.0); 8];
    for (at, input) in input.iter().enumerate() {
        for n in 0..8 {
            sums[n] = simd.mul_add_f32s(registers[n][at], *input, sums[n]);
        }
    }
    let mut totals = [0.0; 8];
    for n in 0..8 {
        totals[n] = simd.reduce_sum_f32s(sums[n]);
    }
    totals
}

/// Adds each product of `a` and `b` to its own one of `sums`.
#[inline(always)]
pub(crate) fn add_products<S: Simd>(simd: S, sums: &mut [f32; LANES], a: &[f32; LANES], b: &[f32; LANES]) {
    let factors = S::as_simd_f32s(a).0.iter().zip(S::as_simd_f32s(b).0);
    for (sum, (a, b)) in S::as_mut_simd_f32s(sums).0.iter_mut().zip(factors) {
        *sum = simd.mul_add_f32s(*a, *b, *sum);
    }
}

pub(super) struct LogOdds<'a> {
    pub(super) values: &'a mut [f32],
}

impl WithSimd for LogOdds<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let one = simd.splat_f32s(1.0);
        let cap = simd.splat_f32s(INHIBITION_CAP);
        for index in 0..self.values.len().div_ceil(S::F32_LANES) {
            let z = simd.min_f32s(load(simd, self.values, index), cap);
            store(simd, self.values, index, ln_ratio(simd, simd.add_f32s(one, z), simd.sub_f32s(one, z)));
        }
    }
}

pub(super) struct Raise<'a> {
    pub(super) power: f32,
    pub(super) values: &'a mut [f32],
}

impl WithSimd for Raise<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let least = simd.splat_f32s(1e-30);
        let limit = simd.splat_f32s(80.0);
        for index in 0..self.values.len().div_ceil(S::F32_LANES) {
            let value = load(simd, self.values, index);
            let x = simd.mul_f32s(simd.splat_f32s(self.power), ln_ratio(simd, value, simd.splat_f32s(1.0)));
            let fits = simd
                .and_m32s(simd.less_than_f32s(x, limit), simd.less_than_f32s(value, simd.splat_f32s(1e37)));
            let result = exp(simd, simd.max_f32s(simd.min_f32s(x, limit), simd.splat_f32s(-69.0)));
            let result = simd.select_f32s(fits, result, simd.splat_f32s(f32::INFINITY));
            let result = simd.select_f32s(simd.less_than_f32s(value, least), simd.splat_f32s(0.0), result);
            store(simd, self.values, index, result);
        }
    }
}

pub(super) struct Exponentials<'a> {
    pub(super) reach: f32,
    pub(super) values: &'a mut [f32],
}

impl WithSimd for Exponentials<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let least = simd.splat_f32s(-self.reach);
        for index in 0..self.values.len().div_ceil(S::F32_LANES) {
            let x = load(simd, self.values, index);
            let counts = simd.less_than_f32s(least, x);
            let result = exp(simd, simd.max_f32s(x, least));
            store(simd, self.values, index, simd.select_f32s(counts, result, simd.splat_f32s(0.0)));
        }
    }
}

pub(super) struct Logistic<'a> {
    pub(super) gain: f32,
    pub(super) values: &'a mut [f32],
}

impl WithSimd for Logistic<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for index in 0..self.values.len().div_ceil(S::F32_LANES) {
            let result = logistic(simd, self.gain, load(simd, self.values, index));
            store(simd, self.values, index, result);
        }
    }
}
