//! How far a code stays the same while a stimulus moves, and still tells stimuli apart.

use antihebb_linalg::product;
use ndarray::{Array1, Array2, ArrayView2, Axis};
use serde::Serialize;

use crate::{Error, Result};

/// The frames whose distances from all others are computed at a time.
const BLOCK: usize = 256;

/// The invariance and the selectivity of a code.
///
/// Either is easy alone: a constant code never changes, and the input itself tells all stimuli apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Invariance {
    /// The product of invariance and selectivity, or 0 if either is not above 0.
    pub score: f64,
    /// One less the variance within sweeps over the variance of all frames, both summed over the units. It is 1 for a
    /// code that is constant in each sweep, near 0 for one that ignores sweeps, and `None` for one that never varies.
    pub invariance: Option<f64>,
    /// How often the frame with the nearest code shows the same stimulus, from 0 at chance to 1.
    pub selectivity: f64,
    /// The mean square of a unit's change from frame to frame within sweeps, over its variance, as the mean of the units
    /// that vary. It is 0 for constant sweeps and 2 for noise. Slow feature analysis minimises it.
    pub slowness: Option<f64>,
}

/// Measures `codes` of `frames x units`. The frames of each of the `sweeps` follow each other in time, and show one of
/// the `stimuli` at several places.
///
/// ```
/// use antihebb_metrics::invariance;
/// use antihebb_metrics::ndarray::array;
///
/// let sweeps = [0, 0, 1, 1];
/// let steady = invariance(array![[0.0], [0.0], [3.0], [3.0]].view(), &sweeps, &sweeps)?;
/// assert_eq!((steady.invariance, steady.selectivity, steady.score), (Some(1.0), 1.0, 1.0));
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
///
/// # Errors
/// If a value is not finite, the lists have other lengths than the frames, no sweep has two frames, or there is only one
/// stimulus.
pub fn invariance(codes: ArrayView2<f32>, sweeps: &[usize], stimuli: &[usize]) -> Result<Invariance> {
    let frames = codes.nrows();
    let refuse = |problem: &str| Err(Error::Invalid(problem.into()));
    if sweeps.len() != frames || stimuli.len() != frames {
        return refuse("give a sweep and a stimulus for each frame");
    }
    if !codes.iter().all(|value| value.is_finite()) {
        return refuse("the codes hold NaN or infinity");
    }
    let lengths = Vec::from_iter(sweeps.chunk_by(|a, b| a == b).map(<[_]>::len));
    if lengths.len() == frames || stimuli.iter().all(|stimulus| *stimulus == stimuli[0]) {
        return refuse("invariance needs sweeps of several frames, and several stimuli: give more frames");
    }
    // From the first frame, so that a constant unit is exactly 0.
    let mut centred = codes.mapv(f64::from) - codes.row(0).mapv(f64::from);
    centred -= &centred.mean_axis(Axis(0)).expect("there are frames");
    let variances = centred.pow2().sum_axis(Axis(0)) / (frames - 1) as f64;

    let mut within = 0.0;
    let mut changes = Array1::zeros(codes.ncols());
    let mut first = 0;
    for length in &lengths {
        let sweep = centred.slice_axis(Axis(0), (first..first + length).into());
        within += sweep.var_axis(Axis(0), 0.0).sum() * *length as f64;
        for step in 1..*length {
            changes += &(&sweep.row(step) - &sweep.row(step - 1)).pow2();
        }
        first += length;
    }
    let steps = (frames - lengths.len()) as f64;
    let live = changes.iter().zip(&variances).filter(|(_, variance)| **variance > 0.0);
    let slowness = Array1::from_iter(live.map(|(change, variance)| change / steps / variance)).mean();
    let invariance = slowness.map(|_| 1.0 - within / steps / variances.sum());
    let selectivity = selectivity(&centred, stimuli);
    let score = invariance.unwrap_or(0.0).max(0.0) * selectivity.max(0.0);
    Ok(Invariance { score, invariance, selectivity, slowness })
}

/// The accuracy of the nearest other frame, from 0 at chance to 1. Frames that are equally near share the vote.
fn selectivity(codes: &Array2<f64>, stimuli: &[usize]) -> f64 {
    let frames = codes.nrows();
    let squares = codes.pow2().sum_axis(Axis(1));
    let rounding = 1e-12 * squares.fold(0.0, |most, square| square.max(most));
    let mut right = 0.0;
    let mut by_chance = 0.0;
    for (block, some) in codes.axis_chunks_iter(Axis(0), BLOCK).enumerate() {
        for (frame, products) in (block * BLOCK..).zip(product(some, codes.t()).rows()) {
            // The frame's own square is the same for every other, and is left out.
            let distance = |other: usize| squares[other] - 2.0 * products[other];
            let others = (0..frames).filter(|other| *other != frame);
            let least = others.clone().map(distance).fold(f64::INFINITY, f64::min);
            right += share_of(
                stimuli[frame],
                others.clone().filter(|other| distance(*other) <= least + rounding),
                stimuli,
            );
            by_chance += share_of(stimuli[frame], others, stimuli);
        }
    }
    (right - by_chance) / (frames as f64 - by_chance)
}

/// The share of some `frames` that show this `stimulus`.
fn share_of(stimulus: usize, frames: impl Iterator<Item = usize> + Clone, stimuli: &[usize]) -> f64 {
    frames.clone().filter(|frame| stimuli[*frame] == stimulus).count() as f64 / frames.count() as f64
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_signal_in_noise_has_its_share_of_the_variance_and_the_trivial_codes_score_nothing() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let sweeps = Vec::from_iter((0..1600).map(|frame| frame / 8));
        let stimuli = Vec::from_iter(sweeps.iter().map(|sweep| sweep % 2));
        let measure = |codes: Array2<f32>| invariance(codes.view(), &sweeps, &stimuli).unwrap();

        // The stimulus has a variance of 1/4, and the noise of 1/12.
        let noisy = measure(Array2::from_shape_fn((1600, 1), |(frame, _)| {
            stimuli[frame] as f32 + rng.random::<f32>()
        }));
        assert!(
            (noisy.invariance.unwrap() - 0.75).abs() < 0.02 && (noisy.slowness.unwrap() - 0.5).abs() < 0.04
        );
        assert!(noisy.selectivity > 0.99);

        let noise = measure(Array2::from_shape_simple_fn((1600, 3), || rng.random()));
        assert!(noise.invariance.unwrap().abs() < 0.03 && noise.selectivity.abs() < 0.08);
        assert!((noise.slowness.unwrap() - 2.0).abs() < 0.1);

        let constant = measure(Array2::from_elem((1600, 2), 0.1));
        assert_eq!(constant, Invariance { score: 0.0, invariance: None, selectivity: 0.0, slowness: None });

        let by_place = Array2::from_shape_fn((1600, 16), |(frame, unit)| {
            f32::from(unit == 8 * stimuli[frame] + frame % 8)
        });
        let by_place = measure(by_place);
        assert_eq!((by_place.selectivity, by_place.score), (1.0, 0.0));
    }
}
