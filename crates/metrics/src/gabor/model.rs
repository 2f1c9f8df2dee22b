//! The Gabor function's misfit and its derivatives, eight pixels at a time.

use std::array::from_fn;
use std::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, TAU};

use antihebb_linalg::vectorised;

/// x, y, σx, σy, f, θ, φ and A.
pub(super) type Params = [f64; 8];

const LANES: usize = 8;
type Lanes = [f64; LANES];

/// A kernel, in blocks of pixels.
pub(super) struct Target {
    pub(super) shape: (usize, usize),
    /// Column, row, value, and a weight that is 0 past the last pixel.
    blocks: Vec<[Lanes; 4]>,
}

/// With r the residuals and J their Jacobian: `rᵀr`, `Jᵀr`, and the lower triangle of `JᵀJ`.
pub(super) struct Misfit {
    pub(super) ssd: f64,
    pub(super) gradient: Params,
    pub(super) curvature: [Params; 8],
}

impl Target {
    pub(super) fn new(pixels: &[f64], shape: (usize, usize)) -> Self {
        let block = |first: usize| {
            [
                from_fn(|lane| ((first + lane) % shape.1) as f64),
                from_fn(|lane| ((first + lane) / shape.1) as f64),
                from_fn(|lane| pixels.get(first + lane).copied().unwrap_or(0.0)),
                from_fn(|lane| f64::from(first + lane < pixels.len())),
            ]
        };
        Self { shape, blocks: (0..pixels.len()).step_by(LANES).map(block).collect() }
    }

    /// `columns` is working memory: for each block, the eight derivatives and then the residual.
    pub(super) fn misfit(&self, params: &Params, columns: &mut Vec<[Lanes; 9]>) -> Misfit {
        columns.resize(self.blocks.len(), [[0.0; LANES]; 9]);
        vectorised(
            #[inline(always)]
            || {
                self.differentiate(params, columns);
                let mut products = [[0.0; 9]; 9];
                for (i, products) in products.iter_mut().enumerate() {
                    let mut sums = [[0.0; LANES]; 9];
                    for block in columns.iter() {
                        for (sum, other) in sums.iter_mut().zip(block) {
                            *sum = from_fn(|lane| sum[lane] + block[i][lane] * other[lane]);
                        }
                    }
                    for (product, sum) in products.iter_mut().zip(&sums).take(i + 1) {
                        *product =
                            ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
                    }
                }
                let row = |i: usize| from_fn(|j| products[i][j]);
                Misfit { ssd: products[8][8], gradient: row(8), curvature: from_fn(row) }
            },
        )
    }

    #[inline(always)]
    fn differentiate(&self, params: &Params, columns: &mut [[Lanes; 9]]) {
        let [x, y, sigma_x, sigma_y, frequency, orientation, phase, amplitude] = *params;
        let (sin, cos) = orientation.sin_cos();
        let (per_x, per_y, wavenumber) = (sigma_x.recip(), sigma_y.recip(), TAU * frequency);
        for ([column, row, pixel, weight], out) in self.blocks.iter().zip(columns) {
            for lane in 0..LANES {
                let (dx, dy) = (column[lane] - x, row[lane] - y);
                let (across, along) = (dx * cos + dy * sin, dy * cos - dx * sin);
                let (u, v) = (across * per_x, along * per_y);
                let envelope = weight[lane] * exp(-0.5 * (u * u + v * v));
                let (wave_sin, wave_cos) = sin_cos(wavenumber * across - phase);
                let (value, quadrature) = (amplitude * envelope * wave_cos, amplitude * envelope * wave_sin);
                let (by_across, by_along) =
                    (-value * u * per_x - quadrature * wavenumber, -value * v * per_y);
                out[0][lane] = by_along * sin - by_across * cos;
                out[1][lane] = -by_along * cos - by_across * sin;
                out[2][lane] = value * u * u * per_x;
                out[3][lane] = value * v * v * per_y;
                out[4][lane] = -quadrature * TAU * across;
                out[5][lane] = by_across * along - by_along * across;
                out[6][lane] = quadrature;
                out[7][lane] = envelope * wave_cos;
                out[8][lane] = value - pixel[lane];
            }
        }
    }
}

/// Adding this rounds to a whole number, which is left in the low bits.
const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

/// `Σ x^n/(first + step·n)!` over N terms.
#[inline(always)]
fn series<const N: usize, const FIRST: usize, const STEP: usize>(x: f64) -> f64 {
    let coefficients = const {
        let (mut coefficients, mut factorial, mut n) = ([0.0; N], 1.0, 0);
        while n < FIRST + STEP * N {
            if n >= FIRST && (n - FIRST) % STEP == 0 {
                coefficients[(n - FIRST) / STEP] = 1.0 / factorial;
            }
            n += 1;
            factorial *= n as f64;
        }
        coefficients
    };
    coefficients[..N - 1].iter().rev().fold(coefficients[N - 1], |sum, coefficient| sum * x + coefficient)
}

/// For `x ≤ 0`, within 1e-9. Unlike the library's, it vectorises.
#[inline(always)]
fn exp(x: f64) -> f64 {
    let x = if x > -80.0 { x } else { -80.0 };
    let rounded = x * LOG2_E + ROUNDER;
    let rest = series::<9, 0, 1>(x - (rounded - ROUNDER) * LN_2);
    f64::from_bits(rest.to_bits().wrapping_add(rounded.to_bits() << 52))
}

/// Within 1e-9. Each half turn that is taken off flips both signs.
#[inline(always)]
fn sin_cos(x: f64) -> (f64, f64) {
    let rounded = x * FRAC_1_PI + ROUNDER;
    let rest = x - (rounded - ROUNDER) * PI;
    let signed = |value: f64| f64::from_bits(value.to_bits() ^ rounded.to_bits() << 63);
    (signed(rest * series::<7, 1, 2>(-rest * rest)), signed(series::<8, 0, 2>(-rest * rest)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gabor::descent::to_gabor;

    #[test]
    fn the_fast_functions_agree_with_the_library() {
        for x in (0..10_000).map(|step| -0.0137 * f64::from(step)) {
            let (sin, cos) = sin_cos(x + 50.0);
            let errors = [exp(x) - x.exp(), sin - (x + 50.0).sin(), cos - (x + 50.0).cos()];
            assert!(errors.iter().all(|error| error.abs() < 1e-9), "{x}: {errors:?}");
        }
    }

    #[test]
    fn the_gradient_is_that_of_the_plain_function() {
        let (shape, params) = ((5, 7), [3.2, 1.7, 1.4, 2.2, 0.2, 0.8, 0.5, 1.3]);
        let pixels: Vec<_> = (0..35).map(|pixel| f64::from(pixel).sin()).collect();
        let ssd = |params| -> f64 {
            to_gabor(&params).render(shape).iter().zip(&pixels).map(|(a, b)| (a - b).powi(2)).sum()
        };
        let misfit = Target::new(&pixels, shape).misfit(&params, &mut Vec::new());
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
