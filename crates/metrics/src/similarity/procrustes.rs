//! How well one code can be rotated into another, and how well it could be by chance.

use std::f64::consts::PI;

use ndarray::ArrayView1;

use super::distances::Moments;
use super::jackknife::fisher_interval;

/// Above this chance level the rotation mostly fits noise.
const HIGHEST_CHANCE: f64 = 0.5;

/// The most of a value that may be owed to chance.
const LARGEST_BIAS: f64 = 0.15;

/// The Procrustes similarity of two centred codes X and Y: the sum of the singular values of `Xᵀ·Y`, over `‖X‖·‖Y‖`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Procrustes {
    /// The value for the samples as they stand.
    pub(crate) plain: f64,
    /// The expected value if the rows of one code were shuffled.
    pub(crate) chance: f64,
    /// A 95% interval of the value for the samples' source.
    pub(crate) interval: [f64; 2],
}

impl Procrustes {
    /// `spectra` are the eigenvalues of `Xᵀ·X` and `Yᵀ·Y`. So many of the samples are `independent`.
    pub(crate) fn new(
        singular_values: ArrayView1<f64>,
        spectra: [ArrayView1<f64>; 2],
        moments: &Moments,
        independent: usize,
    ) -> Self {
        let norms = (moments.traces[0] * moments.traces[1]).sqrt();
        let plain = (singular_values.sum() / norms).min(1.0);
        let chance = (nuclear_norm_by_chance(spectra, moments.samples - 1) / norms).min(1.0);
        // The error is at most that of one correlation, which heavy tails raise by this factor.
        let tails = moments.samples as f64 * moments.diagonal / norms.powi(2) / (1.0 + 2.0 * plain * plain);
        let [low, high] = fisher_interval(plain, 1.96 * (tails.max(1.0) / (independent - 3) as f64).sqrt());
        let mut found = Self { plain, chance, interval: [low.max(0.0), high] };
        if !found.is_exact() {
            // By the triangle inequality, the error of the covariance adds no more than its own norm.
            found.interval[0] = (low - chance).max(0.0);
        }
        found
    }

    /// The share of the misfit of shuffled rows that remains.
    fn misfit(&self) -> f64 {
        (1.0 - self.plain) / (1.0 - self.chance).max(f64::MIN_POSITIVE)
    }

    /// Whether one code is a rotated copy of the other, which even few samples show.
    fn is_exact(&self) -> bool {
        self.misfit() < 1e-4
    }

    /// Returns the plain value, unless the samples are too few for it to be an estimate.
    pub(crate) fn estimate(&self) -> Option<f64> {
        let is_informative = self.chance <= HIGHEST_CHANCE && self.chance * self.misfit() <= LARGEST_BIAS;
        (is_informative || self.is_exact()).then_some(self.plain)
    }
}

/// Returns the expected sum of the singular values of `Xᵀ·Q·Y`, for a random rotation Q in so many `dimensions`.
///
/// The squares of these values follow the free multiplicative convolution of the two `spectra`. With
/// `φ(a) = Σ aλ/(1 + aλ) / dimensions` for either spectrum, and a(u) and b(u) their inverses, the sum is
/// `dimensions · 2/π · ∫ √(u / ((1 − u)·a(u)·b(u))) du`. This is exact for many dimensions, and 6% high for single units.
fn nuclear_norm_by_chance(spectra: [ArrayView1<f64>; 2], dimensions: usize) -> f64 {
    const POINTS: usize = 32;
    let rank = |spectrum: &ArrayView1<f64>| spectrum.iter().filter(|value| **value > 0.0).count();
    let largest = rank(&spectra[0]).min(rank(&spectra[1])).min(dimensions) as f64;
    let mut sum = 0.0;
    // The midpoint rule in t, with dimensions · u = largest · t⁴, which crowds the points where the integrand is steep.
    for point in 0..POINTS {
        let t = (point as f64 + 0.5) / POINTS as f64;
        let count = largest * t.powi(4);
        let [a, b] = spectra.map(|spectrum| gain_for(spectrum, count));
        sum += 4.0 * largest * t.powi(3) * (count / (dimensions as f64 - count) / (a * b)).sqrt();
    }
    2.0 / PI * sum / POINTS as f64
}

/// Returns the a for which `Σ aλ/(1 + aλ)` over the `spectrum` is `count`.
fn gain_for(spectrum: ArrayView1<f64>, count: f64) -> f64 {
    // The sum is concave in a, so Newton's steps rise to the root from below.
    let mut gain = 0.0;
    for _ in 0..200 {
        let mut sum = 0.0;
        let mut slope = 0.0;
        for value in spectrum {
            let share = value / (1.0 + gain * value);
            sum += gain * share;
            slope += share / (1.0 + gain * value);
        }
        let step = (count - sum) / slope;
        gain += step;
        if step <= 1e-12 * gain {
            break;
        }
    }
    gain
}
