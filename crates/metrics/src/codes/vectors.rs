//! The measures of one vector, from its sums.

use antihebb_linalg::scramble;
use pulp::{Arch, Scalar, Simd, WithSimd};
use serde::{Deserialize, Serialize};

use super::moments::{Moments, scale_for};
use super::wide::Wide;
use crate::Real;

/// A measure of each sample or of each unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Measure {
    /// Hoyer's sparseness, as in [`hoyer_sparseness`](crate::hoyer_sparseness).
    Hoyer,
    /// Treves and Rolls's sparseness, as in [`treves_rolls_sparseness`](crate::treves_rolls_sparseness).
    TrevesRolls,
    /// Treves and Rolls's sparseness with signs, as in
    /// [`signed_treves_rolls_sparseness`](crate::signed_treves_rolls_sparseness).
    SignedTrevesRolls,
    /// The excess kurtosis, as in [`kurtosis`](crate::kurtosis).
    Kurtosis,
}

/// The sums of a vector that has been scaled so that no power of it overflows or vanishes.
pub(crate) struct Sums {
    length: f64,
    sum: f64,
    magnitudes: f64,
    squares: f64,
    /// The sums of the deviations' squares and fourth powers, unless it is constant.
    central: Option<[f64; 2]>,
}

impl Measure {
    pub(crate) fn of(self, sums: &Sums) -> Option<f64> {
        let n = sums.length;
        let is_active = sums.squares > 0.0;
        let ratio = sums.magnitudes / sums.squares.sqrt();
        match self {
            Self::Hoyer => is_active.then(|| ((n.sqrt() - ratio) / (n.sqrt() - 1.0)).clamp(0.0, 1.0)),
            Self::TrevesRolls => is_active.then(|| ((n - ratio * ratio) / (n - 1.0)).clamp(0.0, 1.0)),
            Self::SignedTrevesRolls => {
                is_active.then(|| (n - sums.sum * sums.sum / sums.squares).max(0.0) / (n - 1.0))
            }
            Self::Kurtosis => sums.central.map(|[second, fourth]| n * fourth / (second * second) - 3.0),
        }
    }
}

/// The sums of the values, magnitudes and squares of `scale · x`, or with a `mean` of the second and fourth powers of
/// its deviations.
#[derive(Clone, Copy)]
struct Sweep<'a, T> {
    values: &'a [T],
    scale: f64,
    mean: Option<f64>,
}

impl<T: Real> Sweep<'_, T> {
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, values: &[T], [first, second, third]: [Wide<S>; 3]) -> [Wide<S>; 3] {
        let x = Wide::widened(simd, values) * self.scale;
        match self.mean {
            None => [first + x, second + x.abs(), x.mul_add(x, third)],
            Some(mean) => {
                let square = (x - mean) * (x - mean);
                [first + square, square.mul_add(square, second), third]
            }
        }
    }
}

impl<T: Real> WithSimd for Sweep<'_, T> {
    type Output = [f64; 3];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> [f64; 3] {
        // Two sets of sums, so that additions need not wait for each other.
        let [mut a, mut b] = [[Wide::splat(simd, 0.0); 3]; 2];
        let mut rest = [Wide::splat(Scalar, 0.0); 3];
        let pairs = self.values.chunks_exact(2 * S::F64_LANES);
        for value in pairs.remainder().chunks(1) {
            rest = self.add(Scalar, value, rest);
        }
        for pair in pairs {
            a = self.add(simd, pair, a);
            b = self.add(simd, &pair[S::F64_LANES..], b);
        }
        [
            (a[0] + b[0]).sum() + rest[0].sum(),
            (a[1] + b[1]).sum() + rest[1].sum(),
            (a[2] + b[2]).sum() + rest[2].sum(),
        ]
    }
}

impl Sums {
    pub(crate) fn of_unit(unit: &Moments, length: f64) -> Self {
        let Moments { magnitudes, squares, .. } = *unit;
        let [second, _, fourth] = unit.central;
        Self {
            length,
            sum: unit.mean * length,
            magnitudes,
            squares,
            central: unit.varies().then_some([second, fourth]),
        }
    }

    /// The central sums take a second sweep, and are left out unless they are wanted.
    pub(crate) fn of_sample<T: Real>(values: &[T], with_central: bool) -> Self {
        let arch = Arch::new();
        let mut sweep = Sweep { values, scale: 1.0, mean: None };
        let length = values.len() as f64;
        let mut sums = arch.dispatch(sweep);
        if sums[1] != 0.0 && scale_for(sums[1]) != 1.0 {
            sweep.scale = scale_for(values.iter().fold(0.0, |peak, x| x.widen().abs().max(peak)));
            sums = arch.dispatch(sweep);
        }
        let [sum, magnitudes, squares] = sums;
        let varies =
            with_central && magnitudes > 0.0 && values.iter().any(|x| x.widen() != values[0].widen());
        let central = varies.then(|| arch.dispatch(Sweep { mean: Some(sum / length), ..sweep }));
        Self {
            length,
            sum,
            magnitudes,
            squares,
            central: central.map(|[second, fourth, _]| [second, fourth]),
        }
    }
}

/// Reports samples apart by 64 bits.
pub(crate) struct Hasher(Vec<u64>);

impl Hasher {
    pub(crate) fn new(units: usize) -> Self {
        Self((0..units as u64).map(scramble).collect())
    }

    /// `None` for a silent sample.
    pub(crate) fn of<T: Real>(&self, values: &[T]) -> Option<u64> {
        let mixed = |(value, key): (&T, &u64)| {
            // Adding zero turns its negative twin into it.
            let product = u128::from((value.widen() + 0.0).to_bits() ^ key) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        let is_active = values.iter().any(|value| value.widen() != 0.0);
        is_active.then(|| values.iter().zip(&self.0).map(mixed).fold(0, u64::wrapping_add))
    }
}
