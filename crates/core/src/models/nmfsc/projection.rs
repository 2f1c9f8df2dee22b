//! Hoyer's projection onto the vectors of a given sparseness.

use pulp::{Arch, Simd, WithSimd};

use crate::checks::all_finite;
use crate::kernels::weights::LANES;
use crate::{Error, Probability, Rate, Result};

/// Replaces `values` by the closest vector that is not negative and has this Euclidean `length` and this
/// `sparseness` (Hoyer 2004, section 3.3).
///
/// The answer is `gain · (values − threshold)+`. For the entries above a trial threshold the right one has a closed
/// form, and raising it until no more entries drop out is Hoyer's iteration. Ties go to the earlier entry.
pub fn project_sparse(values: &mut [f32], sparseness: Probability, length: Rate) -> Result<()> {
    if values.is_empty() || !all_finite(values) {
        return Err(Error::Degenerate("a sparse projection needs finite values, and at least one"));
    }
    let count = values.len() as f64;
    let root = (values.len() as f64).sqrt();
    // ‖v‖₁/‖v‖₂.
    let ratio = root - f64::from(sparseness.get()) * (root - 1.0);
    let peak = f32::from_bits(values.iter().fold(1 << 23, |peak, value| peak.max(value.abs().to_bits())));
    values.iter_mut().for_each(|value| *value *= peak.recip());
    let excess =
        |values: &[f32], threshold: f64| Arch::new().dispatch(Excess { values, threshold: threshold as f32 });

    // Most of the iteration is spared if the answer is known to lie above zero.
    let mut threshold = 0.0;
    let mut above = excess(values, 0.0);
    if above.sum * above.sum <= ratio * ratio * above.squares {
        threshold = -1.5;
        above = excess(values, -1.5);
    }
    let mut ramps = 0;
    loop {
        let mean = above.sum / above.count;
        let slack = above.count - ratio * ratio;
        let variance = above.squares / above.count - mean * mean;
        if slack <= 1e-6 * above.count {
            // The survivors must all be equal.
            values.iter_mut().for_each(|value| *value = f32::from(*value > threshold as f32));
            break;
        }
        if variance <= 1e-5 * mean * mean && ramps < 8 {
            // Too alike to tell apart: stretch the survivors, and break their ties.
            let top = f64::from(values.iter().fold(f32::MIN, |top, value| top.max(*value)));
            let spread = values
                .iter()
                .filter(|value| **value > threshold as f32)
                .fold(0.0, |spread, &value| (top - f64::from(value)).max(spread));
            for (value, index) in values.iter_mut().zip(0..) {
                let place =
                    if spread > 0.0 { (f64::from(*value) - top) / spread } else { -f64::from(index) / count };
                *value = if *value > threshold as f32 { place as f32 } else { f32::MIN };
            }
            threshold = -1.5;
            above = excess(values, -1.5);
            ramps += 1;
            continue;
        }
        threshold = f64::from((threshold + mean - ratio * (variance.max(0.0) / slack).sqrt()) as f32);
        let before = std::mem::replace(&mut above, excess(values, threshold));
        if above.count >= before.count || above.count == 0.0 {
            values.iter_mut().for_each(|value| *value = (*value - threshold as f32).max(0.0));
            break;
        }
    }
    let gain = (f64::from(length.get()) / excess(values, 0.0).squares.sqrt().max(1e-30)) as f32;
    values.iter_mut().for_each(|value| *value *= gain);
    Ok(())
}

/// The moments of the amounts by which values exceed a threshold.
struct Moments {
    count: f64,
    sum: f64,
    squares: f64,
}

struct Excess<'a> {
    values: &'a [f32],
    threshold: f32,
}

impl WithSimd for Excess<'_> {
    type Output = Moments;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Moments {
        let [threshold, zero, one] = [self.threshold, 0.0, 1.0].map(|value| simd.splat_f32s(value));
        let (blocks, rest) = self.values.as_chunks::<LANES>();
        let mut last = [self.threshold; LANES];
        last[..rest.len()].copy_from_slice(rest);
        let mut totals = [[0.0f64; LANES]; 3];
        // Short runs in single precision, and always sixteen partial sums, in however many registers.
        for run in blocks.chunks(32).chain([std::slice::from_ref(&last)]) {
            let mut sums = [[0.0f32; LANES]; 3];
            for register in 0..LANES / S::F32_LANES {
                let mut count = zero;
                let mut sum = zero;
                let mut squares = zero;
                for block in run {
                    let excess =
                        simd.max_f32s(simd.sub_f32s(S::as_simd_f32s(block).0[register], threshold), zero);
                    count =
                        simd.add_f32s(count, simd.select_f32s(simd.less_than_f32s(zero, excess), one, zero));
                    sum = simd.add_f32s(sum, excess);
                    squares = simd.mul_add_f32s(excess, excess, squares);
                }
                for (sums, value) in sums.iter_mut().zip([count, sum, squares]) {
                    S::as_mut_simd_f32s(sums).0[register] = value;
                }
            }
            totals
                .as_flattened_mut()
                .iter_mut()
                .zip(sums.as_flattened())
                .for_each(|(total, &sum)| *total += f64::from(sum));
        }
        let [count, sum, squares] = totals.map(|lanes| lanes.iter().sum());
        Moments { count, sum, squares }
    }
}
