//! The SIMD kernels. Every lane does the same operations in the same order whatever the register's
//! width, which is why the instruction sets agree bit for bit.

use pulp::{Simd, WithSimd};

use super::INHIBITION_CAP;
use super::active::for_each_active;
use super::lanes::{add_to, exp, ln_ratio, load, store};
use crate::Weights;
use crate::weights::LANES;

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
    let ((blocks, rest), all) = (input.as_chunks::<LANES>(), rows.as_chunks::<LANES>().0);
    let (width, mut rows) = (all.len() / N, [blocks; N]);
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

#[inline(always)]
fn add_products<S: Simd>(simd: S, sums: &mut [f32; LANES], a: &[f32; LANES], b: &[f32; LANES]) {
    let factors = S::as_simd_f32s(a).0.iter().zip(S::as_simd_f32s(b).0);
    for (sum, (a, b)) in S::as_mut_simd_f32s(sums).0.iter_mut().zip(factors) {
        *sum = simd.mul_add_f32s(*a, *b, *sum);
    }
}

/// The rows of a matrix that belong to active units.
#[derive(Clone, Copy)]
struct Senders<'a, S: Simd> {
    registers: &'a [S::f32s],
    /// Registers in a row.
    width: usize,
    rates: &'a [f32],
    active: &'a [u16],
}

impl<'a, S: Simd> Senders<'a, S> {
    /// The rate of `unit` in every lane, and N registers of its row from number `at`.
    #[inline(always)]
    fn row<const N: usize>(&self, simd: S, unit: u16, at: usize) -> (S::f32s, &'a [S::f32s]) {
        let start = usize::from(unit) * self.width + at;
        (simd.splat_f32s(self.rates[usize::from(unit)]), &self.registers[start..start + N])
    }
}

/// A sum over senders for a strip of receivers, narrow enough to stay in registers.
trait Strip {
    /// Adds the senders' part to the N registers of `out` from number `at`.
    fn add<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]);
}

#[inline(always)]
fn sum_over_senders<S: Simd, K: Strip>(simd: S, weights: &Weights, rates: &[f32], out: &mut [f32]) {
    let registers = S::as_simd_f32s(weights.padded()).0;
    let (width, used) = (weights.stride() / S::F32_LANES, out.len().div_ceil(S::F32_LANES));
    out.fill(0.0);
    for_each_active(
        rates,
        #[inline(always)]
        |first, active| {
            let senders =
                Senders { registers: &registers[first * width..], width, rates: &rates[first..], active };
            let mut at = 0;
            // Two running values for each of six registers leave four of AVX2's sixteen free.
            while at + 6 <= used {
                K::add::<S, 6>(simd, senders, at, out);
                at += 6;
            }
            while at + 2 <= used {
                K::add::<S, 2>(simd, senders, at, out);
                at += 2;
            }
            if at < used {
                K::add::<S, 1>(simd, senders, at, out);
            }
        },
    );
}

pub(super) struct Spread<'a> {
    pub(super) weights: &'a Weights,
    pub(super) rates: &'a [f32],
    pub(super) out: &'a mut [f32],
}

impl WithSimd for Spread<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        sum_over_senders::<S, Self>(simd, self.weights, self.rates, self.out);
    }
}

impl Strip for Spread<'_> {
    #[inline(always)]
    fn add<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]) {
        let mut sums = [simd.splat_f32s(0.0); N];
        for &unit in senders.active {
            let (rate, weights) = senders.row::<N>(simd, unit, at);
            for n in 0..N {
                sums[n] = simd.mul_add_f32s(weights[n], rate, sums[n]);
            }
        }
        for (n, sum) in sums.into_iter().enumerate() {
            add_to(simd, out, at + n, sum);
        }
    }
}

pub(super) struct Inhibition<'a> {
    pub(super) weights: &'a Weights,
    pub(super) rates: &'a [f32],
    pub(super) out: &'a mut [f32],
}

impl WithSimd for Inhibition<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        sum_over_senders::<S, Self>(simd, self.weights, self.rates, self.out);
    }
}

/// A sum of logarithms is the logarithm of a product: `Σ ln((1 + z)/(1 − z)) = ln(Π(1 + z)/Π(1 − z))`.
/// That costs four operations a synapse and one logarithm a receiver, with no series to cut short.
impl Strip for Inhibition<'_> {
    #[inline(always)]
    fn add<S: Simd, const N: usize>(simd: S, senders: Senders<S>, at: usize, out: &mut [f32]) {
        // `Π(1 + z)` is at most `1/Π(1 − z)`, so above this floor their ratio fits an `f32`.
        const FLOOR: f32 = 1e-18;
        let (above, below) = products::<S, N>(simd, senders, at);
        let mut least = below[0];
        let mut sums = above;
        for n in 0..N {
            least = simd.min_f32s(least, below[n]);
            sums[n] = ln_ratio(simd, above[n], below[n]);
        }
        if simd.reduce_min_f32s(least) < FLOOR {
            // Five factors at the cap still stay above the floor.
            let mut careful = [simd.splat_f32s(0.0); N];
            for active in senders.active.chunks(5) {
                let (above, below) = products::<S, N>(simd, Senders { active, ..senders }, at);
                for n in 0..N {
                    careful[n] = simd.add_f32s(careful[n], ln_ratio(simd, above[n], below[n]));
                }
            }
            for n in 0..N {
                let too_small = simd.less_than_f32s(below[n], simd.splat_f32s(FLOOR));
                sums[n] = simd.select_f32s(too_small, careful[n], sums[n]);
            }
        }
        for (n, sum) in sums.into_iter().enumerate() {
            add_to(simd, out, at + n, sum);
        }
    }
}

/// `Π(1 + z)` and `Π(1 − z)` over the senders.
#[inline(always)]
fn products<S: Simd, const N: usize>(
    simd: S,
    senders: Senders<S>,
    at: usize,
) -> ([S::f32s; N], [S::f32s; N]) {
    let cap = simd.splat_i32s(INHIBITION_CAP.to_bits() as i32);
    let mut above = [simd.splat_f32s(1.0); N];
    let mut below = above;
    for &unit in senders.active {
        let (rate, weights) = senders.row::<N>(simd, unit, at);
        for n in 0..N {
            // Floats that are not negative sort as integers do, and this leaves the multipliers free.
            let z = simd.transmute_i32s_u32s(simd.transmute_u32s_f32s(simd.mul_f32s(weights[n], rate)));
            let z = simd.transmute_f32s_u32s(simd.transmute_u32s_i32s(simd.min_i32s(z, cap)));
            above[n] = simd.mul_add_f32s(above[n], z, above[n]);
            below[n] = simd.negate_mul_add_f32s(below[n], z, below[n]);
        }
    }
    (above, below)
}

pub(super) struct LogOdds<'a> {
    pub(super) values: &'a mut [f32],
}

impl WithSimd for LogOdds<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (one, cap) = (simd.splat_f32s(1.0), simd.splat_f32s(INHIBITION_CAP));
        for index in 0..self.values.len().div_ceil(S::F32_LANES) {
            let z = simd.min_f32s(load(simd, self.values, index), cap);
            store(simd, self.values, index, ln_ratio(simd, simd.add_f32s(one, z), simd.sub_f32s(one, z)));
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
        // Past this the result is flat to 1e-13, and products of smaller rates would be subnormal.
        const LIMIT: f32 = 30.0;
        let one = simd.splat_f32s(1.0);
        for index in 0..self.values.len().div_ceil(S::F32_LANES) {
            let value = load(simd, self.values, index);
            let x = simd.mul_f32s(value, simd.splat_f32s(-self.gain));
            let x = simd.max_f32s(simd.min_f32s(x, simd.splat_f32s(LIMIT)), simd.splat_f32s(-LIMIT));
            let result = simd.div_f32s(one, simd.add_f32s(one, exp(simd, x)));
            // Clamping would turn NaN into a number.
            let result = simd.select_f32s(simd.equal_f32s(value, value), result, value);
            store(simd, self.values, index, result);
        }
    }
}
