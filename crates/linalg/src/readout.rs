//! The inner loops of a linear read-out, which has many inputs and few outputs. Samples are given one by one, so that a
//! batch need not be gathered.

// Loops over a few registers unroll only when they are written with indices.
#![allow(clippy::needless_range_loop)]

use pulp::{Arch, Simd, WithSimd};

/// Outputs that are worked on at a time: with two samples or registers each, they fill the registers.
const GROUP: usize = 5;

/// Writes `samples · weightsᵀ`. `weights` is `outputs x inputs`, and `scores` is `samples x outputs`.
pub fn score(samples: &[&[f32]], weights: &[f32], scores: &mut [f32]) {
    Arch::new().dispatch(Score { samples, weights, scores });
}

/// Adds `errorsᵀ · samples`. `errors` is `samples x outputs`, and `sums` is `outputs x inputs`.
pub fn add_gradient(samples: &[&[f32]], errors: &[f32], sums: &mut [f32]) {
    Arch::new().dispatch(Gradient { samples, errors, sums });
}

/// Weights that follow Adam (Kingma and Ba 2015), with its usual constants.
pub struct Adam {
    /// The weights, which start at zero.
    pub weights: Vec<f32>,
    /// What the next step follows, and then clears.
    pub gradient: Vec<f32>,
    means: Vec<f32>,
    squares: Vec<f32>,
    steps: i32,
}

impl Adam {
    /// Creates the optimiser of so many weights.
    pub fn new(size: usize) -> Self {
        let [weights, gradient, means, squares] = [(); 4].map(|()| vec![0.0; size]);
        Self { weights, gradient, means, squares, steps: 0 }
    }

    /// One step at this `rate`.
    pub fn step(&mut self, rate: f32) {
        self.steps = self.steps.saturating_add(1);
        let step = rate * (1.0 - 0.999f32.powi(self.steps)).sqrt() / (1.0 - 0.9f32.powi(self.steps));
        let moments = self.means.iter_mut().zip(&mut self.squares);
        let cells = self.weights.iter_mut().zip(&mut self.gradient).zip(moments);
        crate::vectorised(
            #[inline(always)]
            || {
                for ((weight, slope), (mean, square)) in cells {
                    // A trace of slope keeps both moments from turning subnormal.
                    let slope = std::mem::take(slope) + 1e-17;
                    *mean = *mean + 0.1 * (slope - *mean);
                    *square = *square + 0.001 * (slope * slope - *square);
                    *weight -= step * *mean / (square.sqrt() + 1e-8);
                }
            },
        );
    }
}

/// The upper halves of `values`, rounded: bfloat16. What is under 1e-12 becomes 0, so that no product is subnormal.
pub fn narrow(values: &[f32], halves: &mut Vec<u16>) {
    halves.extend(
        values
            .iter()
            .map(|value| ((value.to_bits() + 0x8000) >> 16) as u16 * u16::from(value.abs() >= 1e-12)),
    );
}

/// Converts bfloat16 values back to `f32`, which undoes [`narrow`]. With a `dropout` key, a random half of the values
/// is dropped and the rest doubled.
pub fn widen(halves: &[u16], dropout: Option<u64>, out: &mut [f32]) {
    crate::vectorised(
        #[inline(always)]
        || {
            let gain = if dropout.is_some() { 2.0 } else { 1.0 };
            let bits = |index: usize| {
                dropout.map_or(u32::MAX, |key| crate::scramble(key.wrapping_add(index as u64)) as u32)
            };
            let (whole, rest) = halves.as_chunks::<32>();
            let (out, out_rest) = out.as_chunks_mut::<32>();
            let mut rest_in = [0; 32];
            let mut rest_out = [0.0; 32];
            rest_in[..rest.len()].copy_from_slice(rest);
            let pairs = whole.iter().zip(out).chain([(&rest_in, &mut rest_out)]);
            for (index, (halves, out)) in pairs.enumerate() {
                let bits = bits(index);
                let halves = *halves;
                for lane in 0..32 {
                    let mask = ((bits << lane) as i32 >> 31) as u32;
                    out[lane] = gain * f32::from_bits(u32::from(halves[lane]) << 16 & mask);
                }
            }
            out_rest.copy_from_slice(&rest_out[..rest.len()]);
        },
    );
}

struct Score<'a> {
    samples: &'a [&'a [f32]],
    weights: &'a [f32],
    scores: &'a mut [f32],
}

impl WithSimd for Score<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let outputs = self.scores.len() / self.samples.len().max(1);
        for first in (0..outputs).step_by(GROUP) {
            for sample in (0..self.samples.len()).step_by(2) {
                match self.samples.len() - sample {
                    1 => self.tile::<S, 1>(simd, sample, first, outputs),
                    _ => self.tile::<S, 2>(simd, sample, first, outputs),
                }
            }
        }
    }
}

impl Score<'_> {
    /// Outputs past the end repeat the last.
    #[inline(always)]
    fn tile<S: Simd, const M: usize>(&mut self, simd: S, sample: usize, first: usize, outputs: usize) {
        let inputs = self.weights.len() / outputs;
        let registers = inputs / S::F32_LANES;
        let output = |n: usize| (first + n).min(outputs - 1);
        let row = |n: usize| &self.weights[output(n) * inputs..][..inputs];
        let mut x = [&[][..]; M];
        let mut w = [&[][..]; GROUP];
        for m in 0..M {
            x[m] = &S::as_simd_f32s(self.samples[sample + m]).0[..registers];
        }
        for n in 0..GROUP {
            w[n] = &S::as_simd_f32s(row(n)).0[..registers];
        }
        let mut sums = [[simd.splat_f32s(0.0); M]; GROUP];
        for at in 0..registers {
            for n in 0..GROUP {
                for m in 0..M {
                    sums[n][m] = simd.mul_add_f32s(x[m][at], w[n][at], sums[n][m]);
                }
            }
        }
        for n in 0..GROUP {
            for m in 0..M {
                let rest =
                    (registers * S::F32_LANES..inputs).map(|at| self.samples[sample + m][at] * row(n)[at]);
                self.scores[(sample + m) * outputs + output(n)] =
                    simd.reduce_sum_f32s(sums[n][m]) + rest.sum::<f32>();
            }
        }
    }
}

struct Gradient<'a> {
    samples: &'a [&'a [f32]],
    errors: &'a [f32],
    sums: &'a mut [f32],
}

impl WithSimd for Gradient<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let outputs = self.errors.len() / self.samples.len().max(1);
        (0..outputs / GROUP).for_each(
            #[inline(always)]
            |group| self.rows::<S, GROUP>(simd, group * GROUP, outputs),
        );
        for output in outputs - outputs % GROUP..outputs {
            self.rows::<S, 1>(simd, output, outputs);
        }
    }
}

impl Gradient<'_> {
    /// The sums of N outputs from `first`.
    #[inline(always)]
    fn rows<S: Simd, const N: usize>(&mut self, simd: S, first: usize, outputs: usize) {
        let inputs = self.sums.len() / outputs;
        let width = 2 * S::F32_LANES;
        let errors: Vec<[f32; N]> = self
            .errors
            .chunks_exact(outputs)
            .map(|errors| std::array::from_fn(|n| errors[first + n]))
            .collect();
        // Few rows at a time, so that the processor can follow them through memory.
        for (samples, errors) in self.samples.chunks(16).zip(errors.chunks(16)) {
            for at in (0..inputs - inputs % width).step_by(width) {
                let mut sums = [[simd.splat_f32s(0.0); 2]; N];
                for (sample, errors) in samples.iter().zip(errors) {
                    let x = S::as_simd_f32s(&sample[at..at + width]).0;
                    for n in 0..N {
                        for half in 0..2 {
                            sums[n][half] =
                                simd.mul_add_f32s(simd.splat_f32s(errors[n]), x[half], sums[n][half]);
                        }
                    }
                }
                for n in 0..N {
                    let out = S::as_mut_simd_f32s(&mut self.sums[(first + n) * inputs + at..][..width]).0;
                    for half in 0..2 {
                        out[half] = simd.add_f32s(out[half], sums[n][half]);
                    }
                }
            }
        }
        for (sample, errors) in self.samples.iter().zip(errors) {
            for (n, error) in errors.into_iter().enumerate() {
                (inputs - inputs % width..inputs)
                    .for_each(|at| self.sums[(first + n) * inputs + at] += error * sample[at]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;

    #[test]
    fn halves_keep_eight_bits_and_dropout_keeps_half_at_twice_the_size() {
        let values: Vec<_> = (0..4_010).map(|at| (at as f32 - 0.5) / 7.0).collect();
        let mut halves = Vec::new();
        narrow(&values, &mut halves);
        let [mut whole, mut thinned] = [(); 2].map(|()| vec![f32::NAN; values.len()]);
        widen(&halves, None, &mut whole);
        widen(&halves, Some(3), &mut thinned);
        assert!(values.iter().zip(&whole).all(|(a, b)| (a - b).abs() <= a.abs() / 256.0));
        assert!(whole.iter().zip(&thinned).all(|(a, b)| [0.0, 2.0 * a].contains(b)));
        // Four standard deviations.
        assert!(thinned.iter().filter(|value| **value == 0.0).count().abs_diff(2_005) < 127);
    }

    #[test]
    fn both_products_are_exact_on_whole_numbers_of_any_shape() {
        let matrix = |rows, columns| {
            Array2::from_shape_fn((rows, columns), |(i, j)| ((7 * i + j * j + rows) % 11) as f32 - 5.0)
        };
        for (samples, inputs, outputs) in [(1, 1, 1), (3, 37, 5), (20, 64, 12), (33, 7, 2)] {
            let x = matrix(samples, inputs);
            let w = matrix(outputs, inputs);
            let e = matrix(samples, outputs);
            let rows: Vec<_> = x.as_slice().unwrap().chunks(inputs).collect();
            let mut scores = e.clone();
            let mut sums = w.clone();
            score(&rows, w.as_slice().unwrap(), scores.as_slice_mut().unwrap());
            add_gradient(&rows, e.as_slice().unwrap(), sums.as_slice_mut().unwrap());
            assert_eq!((scores, sums), (x.dot(&w.t()), &w + &e.t().dot(&x)));
        }
    }
}
