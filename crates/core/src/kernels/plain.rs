//! The kernels as their equations read, in double precision. They leave out only terms that are exactly zero.

use antihebb_linalg::vectorised;

use super::INHIBITION_CAP;
use crate::Weights;

/// The receivers whose sums are kept at a time.
const TILE: usize = 128;

/// `a·b`, in sixteen partial sums so that it vectorises.
#[inline(always)]
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let product = |(&a, &b): (&f32, &f32)| f64::from(a) * f64::from(b);
    let (a, a_rest) = a.as_chunks::<16>();
    let (b, b_rest) = b.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, pair)| *sum += product(pair));
    }
    (sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(product).sum::<f64>()) as f32
}

pub(super) fn drive(weights: &Weights, input: &[f32], out: &mut [f32]) {
    vectorised(
        #[inline(always)]
        || {
            for (out, row) in out.iter_mut().zip(weights.rows()) {
                *out = dot(row, input);
            }
        },
    );
}

/// Adds `Σ factor·row` over the `terms` to `out`.
pub(super) fn add_rows<'a, I>(terms: impl Fn() -> I, out: &mut [f32])
where
    I: Iterator<Item = (&'a [f32], f32)>,
{
    vectorised(
        #[inline(always)]
        || {
            for (first, out) in (0..).step_by(TILE).zip(out.chunks_mut(TILE)) {
                let mut sums = [0.0; TILE];
                for (row, factor) in terms().filter(|(_, factor)| *factor != 0.0) {
                    for (sum, &w) in sums.iter_mut().zip(&row[first..]) {
                        *sum += f64::from(w) * f64::from(factor);
                    }
                }
                out.iter_mut().zip(sums).for_each(|(out, sum)| *out += sum as f32);
            }
        },
    );
}

pub(super) fn spread(weights: &Weights, rates: &[f32], out: &mut [f32]) {
    out.fill(0.0);
    add_rows(|| weights.rows().zip(rates.iter().copied()), out);
}

pub(super) fn add_product(a: ndarray::ArrayView2<f32>, b: &Weights, out: &mut Weights) {
    for (out, a) in out.rows_mut().zip(a.rows()) {
        add_rows(|| b.rows().zip(a.iter().copied()), out);
    }
}

pub(super) fn log_odds(z: f32) -> f64 {
    let z = f64::from(z.min(INHIBITION_CAP));
    ((1.0 + z) / (1.0 - z)).ln()
}

/// The sum of [`log_odds`], as the logarithm of a product.
pub(super) fn inhibition(weights: &Weights, rates: &[f32], out: &mut [f32]) {
    /// So many odds at the cap multiply to 1e211, which an `f64` holds.
    const FACTORS: usize = 64;
    vectorised(
        #[inline(always)]
        || {
            for (first, out) in (0..).step_by(TILE).zip(out.chunks_mut(TILE)) {
                let mut senders = weights.rows().zip(rates).filter(|(_, rate)| **rate != 0.0).peekable();
                let mut sums = [0.0; TILE];
                while senders.peek().is_some() {
                    let mut above = [1.0; TILE];
                    let mut below = [1.0; TILE];
                    for (row, rate) in senders.by_ref().take(FACTORS) {
                        for ((above, below), w) in above.iter_mut().zip(&mut below).zip(&row[first..]) {
                            let z = f64::from((w * rate).min(INHIBITION_CAP));
                            *above *= 1.0 + z;
                            *below *= 1.0 - z;
                        }
                    }
                    (0..out.len()).for_each(|j| sums[j] += (above[j] / below[j]).ln());
                }
                out.iter_mut().zip(sums).for_each(|(out, sum)| *out = sum as f32);
            }
        },
    );
}

pub(super) fn logistic(gain: f32, values: &mut [f32]) {
    for value in values {
        *value = (1.0 / (1.0 + f64::from(-gain * *value).exp())) as f32;
    }
}
