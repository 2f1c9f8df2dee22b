//! Loads, stores and elementary functions on one SIMD register.

use std::f32::consts::{LN_2, LOG2_E};

use pulp::Simd;

/// Bits in the mantissa of an `f32`.
const MANTISSA: u32 = 23;

/// Register number `index` of `values`, with zeros past their end.
#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, values: &[f32], index: usize) -> S::f32s {
    let (whole, rest) = S::as_simd_f32s(values);
    match whole.get(index) {
        Some(register) => *register,
        None if index == whole.len() => simd.partial_load_f32s(rest),
        None => simd.splat_f32s(0.0),
    }
}

/// Stores as much of register number `index` as fits in `values`.
#[inline(always)]
pub(super) fn store<S: Simd>(simd: S, values: &mut [f32], index: usize, register: S::f32s) {
    let (whole, rest) = S::as_mut_simd_f32s(values);
    if index < whole.len() {
        whole[index] = register;
    } else if index == whole.len() {
        simd.partial_store_f32s(rest, register);
    }
}

/// Adds to register number `index` of `values`.
#[inline(always)]
pub(super) fn add_to<S: Simd>(simd: S, values: &mut [f32], index: usize, addend: S::f32s) {
    let sum = simd.add_f32s(load(simd, values, index), addend);
    store(simd, values, index, sum);
}

/// Horner's scheme, highest power first.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(simd: S, x: S::f32s, coefficients: [f32; N]) -> S::f32s {
    let mut sum = simd.splat_f32s(coefficients[0]);
    for &coefficient in &coefficients[1..] {
        sum = simd.mul_add_f32s(sum, x, simd.splat_f32s(coefficient));
    }
    sum
}

/// `ln(a/b)` for positive normal numbers whose ratio is within 2^±126, with one division.
///
/// The difference of the bit patterns is nearly `log2(a/b)`. Rounding it to e leaves
/// `ln(a/b) = e·ln 2 + 2·atanh(s)`, where `s = (a − 2^e·b)/(a + 2^e·b)` is within ±0.21.
#[inline(always)]
pub(super) fn ln_ratio<S: Simd>(simd: S, a: S::f32s, b: S::f32s) -> S::f32s {
    const TWO_TO_23: f32 = (1 << MANTISSA) as f32;
    let b_bits = simd.transmute_u32s_f32s(b);
    let difference = simd.sub_u32s(simd.transmute_u32s_f32s(a), b_bits);
    let rounded = simd.add_u32s(difference, simd.splat_u32s(1 << (MANTISSA - 1)));
    let shifted_e = simd.and_u32s(rounded, simd.splat_u32s(!0 << MANTISSA));
    let b = simd.transmute_f32s_u32s(simd.add_u32s(b_bits, shifted_e));

    // A small integer in the mantissa of 2^23 reads as 2^23 plus that number.
    let biased_e = simd.add_u32s(shifted_e, simd.splat_u32s(128 << MANTISSA));
    let biased_e = simd.wrapping_dyn_shr_u32s(biased_e, simd.splat_u32s(MANTISSA));
    let e = simd.transmute_f32s_u32s(simd.or_u32s(biased_e, simd.splat_u32s(TWO_TO_23.to_bits())));
    let e = simd.sub_f32s(e, simd.splat_f32s(TWO_TO_23 + 128.0));

    let s = simd.div_f32s(simd.sub_f32s(a, b), simd.add_f32s(a, b));
    let series = polynomial(simd, simd.mul_f32s(s, s), [2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]);
    simd.mul_add_f32s(e, simd.splat_f32s(LN_2), simd.mul_f32s(s, series))
}

/// `exp(x)` for `|x| ≤ 80`, as `2^n · exp(x − n·ln 2)`.
#[inline(always)]
pub(super) fn exp<S: Simd>(simd: S, x: S::f32s) -> S::f32s {
    // Adding 1.5·2^23 rounds to an integer, which is left in the low bits.
    let rounder = simd.splat_f32s(1.5 * (1 << MANTISSA) as f32);
    let rounded = simd.mul_add_f32s(x, simd.splat_f32s(LOG2_E), rounder);
    let rest = simd.mul_add_f32s(simd.sub_f32s(rounded, rounder), simd.splat_f32s(-LN_2), x);
    let series = polynomial(simd, rest, [1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0]);
    let shifted_n = simd.wrapping_dyn_shl_u32s(simd.transmute_u32s_f32s(rounded), simd.splat_u32s(MANTISSA));
    simd.transmute_f32s_u32s(simd.add_u32s(simd.transmute_u32s_f32s(series), shifted_n))
}

/// `1/(1 + exp(−gain·value))`. NaN stays.
#[inline(always)]
pub(super) fn logistic<S: Simd>(simd: S, gain: f32, value: S::f32s) -> S::f32s {
    // Past this the result is flat to 1e-13, and products of smaller rates would be subnormal.
    const LIMIT: f32 = 30.0;
    let one = simd.splat_f32s(1.0);
    let x = simd.mul_f32s(value, simd.splat_f32s(-gain));
    let x = simd.max_f32s(simd.min_f32s(x, simd.splat_f32s(LIMIT)), simd.splat_f32s(-LIMIT));
    let result = simd.div_f32s(one, simd.add_f32s(one, exp(simd, x)));
    // Clamping would turn NaN into a number.
    simd.select_f32s(simd.equal_f32s(value, value), result, value)
}
