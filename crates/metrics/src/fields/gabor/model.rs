//! The Gabor function's misfit and its derivatives, a register of pixels at a time.

use std::array::from_fn;
use std::cell::RefCell;
use std::f64::consts::{FRAC_1_PI, PI, TAU};

use pulp::{Arch, Simd, WithSimd};

use crate::codes::wide::{WIDEST, Wide};

/// x, y, σx, σy, f, θ, φ and A.
pub(super) type Params = [f64; 8];

/// A kernel, padded to whole registers.
pub(super) struct Target {
    pub(super) shape: (usize, usize),
    columns: Vec<f64>,
    rows: Vec<f64>,
    pixels: Vec<f64>,
    /// 0 in the padding.
    weights: Vec<f64>,
    /// Working memory: the eight derivatives and the residual at each pixel, with slack to align them.
    terms: RefCell<Vec<f64>>,
}

/// With r the residuals and J their Jacobian: `rᵀr`, `Jᵀr`, and the lower triangle of `JᵀJ`.
pub(super) struct Misfit {
    pub(super) ssd: f64,
    pub(super) gradient: Params,
    pub(super) curvature: [Params; 8],
}

impl Target {
    pub(super) fn new(pixels: &[f64], shape: (usize, usize)) -> Self {
        let each =
            |value: &dyn Fn(usize) -> f64| (0..pixels.len().next_multiple_of(WIDEST)).map(value).collect();
        Self {
            shape,
            terms: RefCell::new(vec![0.0; 9 * pixels.len().next_multiple_of(WIDEST) + WIDEST]),
            columns: each(&|pixel| (pixel % shape.1) as f64),
            rows: each(&|pixel| (pixel / shape.1) as f64),
            pixels: each(&|pixel| pixels.get(pixel).copied().unwrap_or(0.0)),
            weights: each(&|pixel| f64::from(pixel < pixels.len())),
        }
    }

    pub(super) fn misfit(&self, params: &Params) -> Misfit {
        Arch::new().dispatch(Evaluation { target: self, params })
    }
}

struct Evaluation<'a> {
    target: &'a Target,
    params: &'a Params,
}

impl WithSimd for Evaluation<'_> {
    type Output = Misfit;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Misfit {
        let Target { columns, rows, pixels, weights, .. } = self.target;
        let [x, y, sigma_x, sigma_y, frequency, orientation, phase, amplitude] = *self.params;
        let (sin, cos) = orientation.sin_cos();
        let per_x = sigma_x.recip();
        let per_y = sigma_y.recip();
        let wavenumber = TAU * frequency;
        let mut memory = self.target.terms.borrow_mut();
        let start = memory.as_ptr().align_offset(WIDEST * size_of::<f64>()).min(WIDEST);
        let all_terms = &mut memory[start..][..9 * pixels.len()];
        for (out, at) in all_terms.chunks_exact_mut(9 * S::F64_LANES).zip((0..).step_by(S::F64_LANES)) {
            let dx = Wide::load(simd, &columns[at..]) - x;
            let dy = Wide::load(simd, &rows[at..]) - y;
            let across = dx * cos + dy * sin;
            let along = dy * cos - dx * sin;
            let u = across * per_x;
            let v = along * per_y;
            let envelope = Wide::load(simd, &weights[at..]) * exp((u * u + v * v) * -0.5);
            let (wave_sin, wave_cos) = sin_cos(across * wavenumber - phase);
            let value = envelope * wave_cos * amplitude;
            let quadrature = envelope * wave_sin * amplitude;
            let by_across = value * u * -per_x - quadrature * wavenumber;
            let by_along = value * v * -per_y;
            let terms = [
                by_along * sin - by_across * cos,
                by_along * -cos - by_across * sin,
                value * u * u * per_x,
                value * v * v * per_y,
                quadrature * across * -TAU,
                by_across * along - by_along * across,
                quadrature,
                envelope * wave_cos,
                value - Wide::load(simd, &pixels[at..]),
            ];
            for term in 0..9 {
                terms[term].store(&mut out[term * S::F64_LANES..]);
            }
        }
        // Their products as a lower triangle, a few rows at a time so that the sums stay in registers.
        let mut products = [[0.0; 9]; 9];
        three_rows::<S, 0, 3>(simd, all_terms, &mut products);
        three_rows::<S, 3, 6>(simd, all_terms, &mut products);
        three_rows::<S, 6, 9>(simd, all_terms, &mut products);
        let row = |i: usize| from_fn(|j| products[i][j]);
        Misfit { ssd: products[8][8], gradient: row(8), curvature: from_fn(row) }
    }
}

/// Writes the three rows from `FROM` to before `TO` of the lower triangle.
#[inline(always)]
fn three_rows<S: Simd, const FROM: usize, const TO: usize>(
    simd: S,
    all_terms: &[f64],
    products: &mut [[f64; 9]; 9],
) {
    let zero = Wide::splat(simd, 0.0);
    let mut a = [zero; TO];
    let mut b = [zero; TO];
    let mut c = [zero; TO];
    for terms in all_terms.chunks_exact(9 * S::F64_LANES) {
        let mut loaded = [zero; TO];
        for j in 0..TO {
            loaded[j] = Wide::load(simd, &terms[j * S::F64_LANES..]);
        }
        let terms = loaded;
        for j in 0..TO {
            // The compiler drops those past the diagonal, which are never read.
            a[j] = terms[FROM].mul_add(terms[j], a[j]);
            b[j] = terms[FROM + 1].mul_add(terms[j], b[j]);
            c[j] = terms[FROM + 2].mul_add(terms[j], c[j]);
        }
    }
    for j in 0..FROM + 1 {
        products[FROM][j] = a[j].sum();
    }
    for j in 0..FROM + 2 {
        products[FROM + 1][j] = b[j].sum();
    }
    for j in 0..TO {
        products[FROM + 2][j] = c[j].sum();
    }
}

/// Horner's scheme for `Σ x^n/divisors[n]`.
#[inline(always)]
fn series<S: Simd, const N: usize>(x: Wide<S>, divisors: [f64; N]) -> Wide<S> {
    let mut sum = x.all(divisors[N - 1].recip());
    for n in (0..N - 1).rev() {
        sum = sum.mul_add(x, x.all(divisors[n].recip()));
    }
    sum
}

/// For `x ≤ 0`, within 2e-9, as `exp(x/32)^32`.
#[inline(always)]
fn exp<S: Simd>(x: Wide<S>) -> Wide<S> {
    let mut power =
        series(x.max(x.all(-30.0)) * (1.0 / 32.0), [1.0, 1.0, 2.0, 6.0, 24.0, 120.0, 720.0, 5040.0]);
    for _ in 0..5 {
        power = power * power;
    }
    power
}

/// Within 2e-9, from the sine and cosine of half the angle.
#[inline(always)]
fn sin_cos<S: Simd>(x: Wide<S>) -> (Wide<S>, Wide<S>) {
    // Adding this rounds to an integer.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let half = x * 0.5 - (x * (0.5 * FRAC_1_PI) + ROUNDER - ROUNDER) * PI;
    let square = -(half * half);
    let sin = half * series(square, [1.0, 6.0, 120.0, 5040.0, 362_880.0, 39_916_800.0, 6_227_020_800.0]);
    let cos = series(square, [1.0, 2.0, 24.0, 720.0, 40_320.0, 3_628_800.0, 479_001_600.0, 87_178_291_200.0]);
    (sin * cos * 2.0, cos * cos - sin * sin)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fields::gabor::descent::to_gabor;

    #[test]
    fn the_fast_functions_agree_with_the_library() {
        for x in (0..10_000).map(|step| -0.0137 * f64::from(step)) {
            let one = |x| Wide::splat(pulp::Scalar::new(), x);
            let (sin, cos) = sin_cos(one(x + 50.0));
            let errors =
                [exp(one(x)).sum() - x.exp(), sin.sum() - (x + 50.0).sin(), cos.sum() - (x + 50.0).cos()];
            assert!(errors.iter().all(|error| error.abs() < 2e-9), "{x}: {errors:?}");
        }
    }

    #[test]
    fn the_gradient_is_that_of_the_plain_function() {
        let shape = (5, 7);
        let params = [3.2, 1.7, 1.4, 2.2, 0.2, 0.8, 0.5, 1.3];
        let pixels: Vec<_> = (0..35).map(|pixel| f64::from(pixel).sin()).collect();
        let ssd = |params| -> f64 {
            to_gabor(&params).render(shape).iter().zip(&pixels).map(|(a, b)| (a - b).powi(2)).sum()
        };
        let misfit = Target::new(&pixels, shape).misfit(&params);
        assert!((misfit.ssd - ssd(params)).abs() < 1e-7);
        for index in 0..8 {
            let moved =
                |step: f64| ssd(from_fn(|other| params[other] + if other == index { step } else { 0.0 }));
            assert!(
                (2.0 * misfit.gradient[index] - (moved(1e-5) - moved(-1e-5)) / 2e-5).abs() < 1e-5,
                "{index}"
            );
        }
    }
}
