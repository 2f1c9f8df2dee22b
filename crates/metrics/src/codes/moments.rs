//! Each unit's sums over the samples, in a form that can be merged (Chan et al. 1979; Pébay 2008).

use std::array::from_fn;

use antihebb_linalg::scramble;
use antihebb_rows::{Block, with_block};
use pulp::{Arch, Simd, WithSimd};
use serde::{Deserialize, Serialize};

use super::wide::{WIDEST, Wide};
use crate::Real;

/// The units and the samples that are worked on at a time. Together they stay in the first cache.
const STRIP: usize = 16;
pub(crate) const PANEL: usize = 128;

/// The random directions among the samples on which each unit is projected.
const DIRECTIONS: usize = 4;

/// A power of two that keeps the fourth powers of values up to `peak` from overflowing or vanishing. It is 1 for all
/// that single precision holds.
#[inline(always)]
pub(crate) fn scale_for(peak: f64) -> f64 {
    let exponent = ((peak.abs().to_bits() >> 52) as i64 - 1023).min(1023);
    f64::from_bits(((1023 - exponent / 128 * 128) as u64) << 52)
}

/// The moments of one unit. All fields after `scale` are of its values times that.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Moments {
    pub(crate) low: f64,
    pub(crate) high: f64,
    /// The values that are not zero.
    pub(crate) active: f64,
    pub(crate) scale: f64,
    pub(crate) mean: f64,
    pub(crate) magnitudes: f64,
    pub(crate) squares: f64,
    /// The sums of the second, third and fourth powers of the deviations from the mean.
    pub(crate) central: [f64; 3],
    /// The deviations' projections.
    pub(crate) along: [f64; DIRECTIONS],
}

/// What all units share.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Weights {
    count: f64,
    /// The sum of each direction's entries.
    sums: [f64; DIRECTIONS],
}

impl Moments {
    pub(crate) fn varies(&self) -> bool {
        self.low < self.high
    }

    #[inline(always)]
    fn rescale(&mut self, scale: f64) {
        if scale != self.scale {
            let factor = scale / self.scale;
            (self.scale, self.mean, self.magnitudes) = (scale, self.mean * factor, self.magnitudes * factor);
            self.squares *= factor * factor;
            self.central.iter_mut().zip(2..).for_each(|(sum, power)| *sum *= factor.powi(power));
            self.along = self.along.map(|sum| sum * factor);
        }
    }

    #[inline(always)]
    fn merge(&mut self, own: &Weights, mut other: Self, its: &Weights) {
        let scale = self.scale.min(other.scale);
        self.rescale(scale);
        other.rescale(scale);
        let all = own.count + its.count;
        let step = other.mean - self.mean;
        let p = own.count / all;
        let q = its.count / all;
        let [a2, a3, a4] = self.central;
        let [b2, b3, b4] = other.central;
        let between = step * step * all * p * q;
        self.central = [
            a2 + b2 + between,
            a3 + b3 + step * (between * (p - q) + 3.0 * (p * b2 - q * a2)),
            a4 + b4
                + step * step * (between * (p * p - p * q + q * q) + 6.0 * (p * p * b2 + q * q * a2))
                + 4.0 * step * (p * b3 - q * a3),
        ];
        self.along = from_fn(|k| self.along[k] + other.along[k] + step * (p * its.sums[k] - q * own.sums[k]));
        (self.low, self.high) = (self.low.min(other.low), self.high.max(other.high));
        (self.active, self.mean) = (self.active + other.active, self.mean + q * step);
        (self.magnitudes, self.squares) = (self.magnitudes + other.magnitudes, self.squares + other.squares);
    }
}

impl Weights {
    fn add(&mut self, other: &Self) {
        *self = Self { count: self.count + other.count, sums: from_fn(|k| self.sums[k] + other.sums[k]) };
    }
}

/// The [`Moments`] of every unit. There are none before the first sample.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Columns {
    pub(crate) units: Vec<Moments>,
    weights: Weights,
}

impl Columns {
    pub(crate) fn count(&self) -> f64 {
        self.weights.count
    }

    /// Whether every value so far was.
    pub(crate) fn are_finite(&self) -> bool {
        self.units.iter().all(|unit| unit.magnitudes.is_finite())
    }

    /// A unit's standard deviation, in its own scale.
    pub(crate) fn spread(&self, unit: &Moments) -> f64 {
        (unit.central[0] / self.count()).sqrt() / unit.scale
    }

    /// `block` is in standard layout.
    pub(crate) fn add(&mut self, block: &Block) {
        let width = block.dim().1;
        with_block!(block, values => {
            for values in values.as_slice().expect("standard layout").chunks(PANEL * width) {
                Arch::new().dispatch(Panel { columns: self, values, width });
            }
        });
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        if self.units.is_empty() {
            return self.clone_from(other);
        }
        // Both number their samples from 0, and so use the same directions until these are rotated.
        let turns = [0, 1].map(|plane| (2e3 * uniform(!(2 * self.count() as u64 + plane))).sin_cos());
        let rotated = |along: [f64; DIRECTIONS]| {
            from_fn(|k| turns[k / 2].1 * along[k] + turns[k / 2].0 * along[k ^ 1] * [-1.0, 1.0][k % 2])
        };
        let its = Weights { sums: rotated(other.weights.sums), ..other.weights };
        for (own, other) in self.units.iter_mut().zip(&other.units) {
            own.merge(&self.weights, Moments { along: rotated(other.along), ..*other }, &its);
        }
        self.weights.add(&its);
    }
}

/// Up to [`PANEL`] more samples.
struct Panel<'a, T> {
    columns: &'a mut Columns,
    values: &'a [T],
    width: usize,
}

impl<T: Real> WithSimd for Panel<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { columns: Columns { units, weights }, values, width } = self;
        let rows = values.len() / width;
        let seen = weights.count as u64;
        let mut directions = [[0.0; DIRECTIONS]; PANEL];
        let mut strip = Strip([[0.0; STRIP]; PANEL]);
        let directions = &mut directions[..rows];
        let strip = &mut strip.0[..rows];
        let mut its = Weights::default();
        for (row, entries) in (seen..).zip(&mut *directions) {
            *entries = from_fn(|k| uniform(DIRECTIONS as u64 * row + k as u64));
            its.add(&Weights { count: 1.0, sums: *entries });
        }
        for first in (0..width).step_by(STRIP) {
            for (out, row) in strip.iter_mut().zip(values.chunks_exact(width)) {
                match row[first..].first_chunk::<STRIP>() {
                    Some(part) => *out = part.map(Real::widen),
                    None => out.iter_mut().zip(&row[first..]).for_each(|(out, value)| *out = value.widen()),
                }
            }
            for start in (0..STRIP.min(width - first)).step_by(S::F64_LANES) {
                let lanes = 0..S::F64_LANES.min(width - first - start);
                let mut sums = plain_sums(simd, strip, start);
                let [low, high, zeros, ..] = sums;
                let mut scales = [1.0; WIDEST];
                let mut is_extreme = false;
                for lane in lanes.clone() {
                    let before = units.get(first + start + lane).filter(|_| seen > 0);
                    let peak = high[lane].max(-low[lane]);
                    scales[lane] = scale_for(peak).min(before.map_or(f64::MAX, |unit| unit.scale));
                    is_extreme |= scales[lane] != 1.0 && peak > 0.0;
                }
                if is_extreme {
                    for row in &mut *strip {
                        (Wide::load(simd, &row[start..]) * Wide::load(simd, &scales))
                            .store(&mut row[start..]);
                    }
                    sums = plain_sums(simd, strip, start);
                }
                let [least, most, _, mut means, magnitudes, squares] = sums;
                let share = its.count.recip();
                // Within the range, so that a constant's mean is exact.
                (Wide::load(simd, &means) * share)
                    .max(Wide::load(simd, &least))
                    .min(Wide::load(simd, &most))
                    .store(&mut means);
                let central = central_sums(simd, strip, directions, start, &means);
                for lane in lanes {
                    let part = Moments {
                        low: low[lane],
                        high: high[lane],
                        active: its.count - zeros[lane],
                        scale: scales[lane],
                        mean: means[lane],
                        magnitudes: magnitudes[lane],
                        squares: squares[lane],
                        central: from_fn(|k| central[k][lane]),
                        along: from_fn(|k| central[3 + k][lane]),
                    };
                    match seen {
                        0 => units.push(part),
                        _ => units[first + start + lane].merge(weights, part, &its),
                    }
                }
            }
        }
        weights.add(&its);
    }
}

/// So that no register's load spans two lines of the cache.
#[repr(align(64))]
struct Strip([[f64; STRIP]; PANEL]);

#[inline(always)]
fn stored<S: Simd, const N: usize>(registers: [Wide<S>; N]) -> [[f64; WIDEST]; N] {
    let mut all = [[0.0; WIDEST]; N];
    for (out, register) in all.iter_mut().zip(registers) {
        register.store(out);
    }
    all
}

/// The least, the largest, the zeros, and the sums of the values, magnitudes and squares of a register of units.
#[inline(always)]
fn plain_sums<S: Simd>(simd: S, strip: &[[f64; STRIP]], start: usize) -> [[f64; WIDEST]; 6] {
    let zero = Wide::splat(simd, 0.0);
    let first = Wide::load(simd, &strip[0][start..]);
    let [mut low, mut high, mut zeros, mut sum, mut magnitudes, mut squares] =
        [first, first, zero, zero, zero, zero];
    for row in strip {
        let x = Wide::load(simd, &row[start..]);
        low = low.min(x);
        high = high.max(x);
        zeros = zeros + x.abs().if_at_most(zero, zero.all(1.0));
        sum = sum + x;
        magnitudes = magnitudes + x.abs();
        squares = x.mul_add(x, squares);
    }
    stored([low, high, zeros, sum, magnitudes, squares])
}

/// Their central sums, and their projections.
#[inline(always)]
fn central_sums<S: Simd>(
    simd: S,
    strip: &[[f64; STRIP]],
    directions: &[[f64; DIRECTIONS]],
    start: usize,
    means: &[f64],
) -> [[f64; WIDEST]; 3 + DIRECTIONS] {
    let mut sums = [Wide::splat(simd, 0.0); 3 + DIRECTIONS];
    let means = Wide::load(simd, means);
    for (row, entries) in strip.iter().zip(directions) {
        let deviation = Wide::load(simd, &row[start..]) - means;
        let square = deviation * deviation;
        (sums[0], sums[1], sums[2]) =
            (sums[0] + square, square.mul_add(deviation, sums[1]), square.mul_add(square, sums[2]));
        for (sum, &entry) in sums[3..].iter_mut().zip(entries) {
            *sum = deviation.mul_add(deviation.all(entry), *sum);
        }
    }
    stored(sums)
}

/// A fixed, random-looking number from −½ to ½.
#[inline(always)]
fn uniform(key: u64) -> f64 {
    scramble(key) as i64 as f64 / u64::MAX as f64
}
