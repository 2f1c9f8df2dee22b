//! The inner loops of the networks, each in a tuned and a plain version.
//!
//! The tuned kernels pick AVX-512, AVX2, NEON or scalar code at run time and those that are public
//! give the same bits with each. They skip silent units and never allocate. Threads share the
//! inhibition of a wide layer.

pub(crate) mod batch;
pub(crate) mod filters;
pub(crate) mod screen;
pub(crate) mod sigmoid;
pub(crate) mod weights;
mod active;
mod convolution;
mod dense;
mod divisive;
mod lanes;
mod active_inputs;
mod panels;
mod plain;
mod row_change;
mod selection;
mod senders;
#[cfg(test)]
mod tests;
mod tuned;
mod winograd;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use pulp::Arch;
use serde::{Deserialize, Serialize};

use crate::checks::check_size;
use crate::{Parameters, Result, Weights};

pub(crate) use active::terms;
pub(crate) use active_inputs::ActiveInputs;
pub(crate) use convolution::Tiles;
pub(crate) use divisive::{Divisive, DivisiveScratch};
pub(crate) use panels::{Block, Factors, STRIP, Term};
pub(crate) use row_change::RowChange;
pub(crate) use selection::Selection;
pub(crate) use tuned::add_products;

/// The largest argument of the inhibition's non-linearity, which has a pole at 1.
pub const INHIBITION_CAP: f32 = 0.999;

/// The version of the inner loops that runs: tuned for speed, or plain as in the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Kernels {
    /// SIMD, visiting active units only.
    Tuned,
    /// The equations as written, summed in `f64`: slow, and the reference for the tuned version.
    Plain,
}

static PLAIN_BY_DEFAULT: AtomicBool = AtomicBool::new(false);

impl Default for Kernels {
    fn default() -> Self {
        if PLAIN_BY_DEFAULT.load(Relaxed) { Self::Plain } else { Self::Tuned }
    }
}

impl Kernels {
    /// Becomes the default of every model in this process, so that none in a study can be overlooked. For the command.
    pub fn make_default(self) {
        PLAIN_BY_DEFAULT.store(self == Self::Plain, Relaxed);
    }

    /// What each row receives from the columns: `out[j] = Σ_i weights[j][i]·input[i]`.
    pub fn drive(self, weights: &Weights, input: &[f32], out: &mut [f32]) -> Result<()> {
        check_size("inputs", weights.ncols(), input.len())?;
        check_size("units", weights.nrows(), out.len())?;
        match self {
            Self::Tuned => Arch::new().dispatch(tuned::Drive { weights, input, out }),
            Self::Plain => plain::drive(weights, input, out),
        }
        Ok(())
    }

    /// Computes [`drive`](Self::drive) from weights with a row for each input, where only the `lit` inputs are not
    /// zero.
    pub(crate) fn drive_from(
        self,
        lit: &ActiveInputs,
        by_input: &Weights,
        input: &[f32],
        out: &mut [f32],
    ) -> Result<()> {
        check_senders(by_input, input, out)?;
        match self {
            Self::Tuned => Arch::new().dispatch(active_inputs::Drive { lit, by_input, input, out }),
            Self::Plain => plain::spread(by_input, input, out),
        }
        Ok(())
    }

    /// What each column receives from the rows: `out[j] = Σ_k weights[k][j]·rates[k]`.
    #[inline]
    pub fn spread(self, weights: &Weights, rates: &[f32], out: &mut [f32]) -> Result<()> {
        check_senders(weights, rates, out)?;
        match self {
            Self::Tuned => Arch::new().dispatch(senders::Spread { weights, rates, out }),
            Self::Plain => plain::spread(weights, rates, out),
        }
        Ok(())
    }

    /// Supralinear inhibition: `out[j] = Σ_k ln((1 + z)/(1 − z))` with `z = weights[k][j]·rates[k]`,
    /// capped at [`INHIBITION_CAP`] (Kermani Kolankeh et al. 2015, equation A2, without its factor).
    ///
    /// Weights and rates must not be negative. The tuned sum is within `2e-7 · active units + 1e-6 · sum`
    /// of the exact one.
    #[inline]
    pub fn inhibition(self, weights: &Weights, rates: &[f32], out: &mut [f32]) -> Result<()> {
        check_senders(weights, rates, out)?;
        match self {
            Self::Tuned => senders::Inhibition { weights, rates, out }.run(Arch::new()),
            Self::Plain => plain::inhibition(weights, rates, out),
        }
        Ok(())
    }

    /// Writes `a·b` into the first rows of `out`.
    pub(crate) fn product(self, a: &Weights, b: &Weights, out: &mut Weights) {
        out.padded_mut().fill(0.0);
        match self {
            Self::Tuned => Arch::new().dispatch(dense::Product::<false> { a, b, rows: 0..a.nrows(), out }),
            Self::Plain => plain::add_product(a.view(), b, out),
        }
    }

    /// Adds `aᵀ·b` to `out`, taking as many rows of `a` as `b` has.
    pub(crate) fn add_transposed_product(self, a: &Weights, b: &Weights, out: &mut Weights) {
        self.add_transposed_block(a, 0, b, out);
    }

    /// Adds to `out` the rows of `aᵀ·b` from the `first`, as many as it has.
    pub(crate) fn add_transposed_block(self, a: &Weights, first: usize, b: &Weights, out: &mut Weights) {
        let rows = first..a.ncols().min(first + out.nrows());
        match self {
            Self::Tuned => Arch::new().dispatch(dense::Product::<true> { a, b, rows, out }),
            Self::Plain => plain::add_product(a.view().t().slice(ndarray::s![rows, ..]), b, out),
        }
    }

    /// Writes the product of `factors` with a [`STRIP`] of `panels`.
    pub(crate) fn project(self, factors: Factors, panels: &[f32], out: ndarray::ArrayViewMut2<f32>) {
        let work = panels::Project { factors, panels, out };
        match self {
            Self::Tuned => Arch::new().dispatch(work),
            Self::Plain => work.plainly(),
        }
    }

    /// Writes the sum of the `rows` that `terms` name, each times its factor.
    #[inline]
    pub(crate) fn combine(self, rows: &Weights, terms: &[Term], out: &mut [f32]) {
        let work = panels::Combine { rows, terms, out };
        match self {
            Self::Tuned => Arch::new().dispatch(work),
            Self::Plain => work.plainly(),
        }
    }

    /// `a·b`.
    #[inline(always)]
    pub(crate) fn dot(self, a: &[f32], b: &[f32]) -> f32 {
        match self {
            Self::Tuned => dot(a, b),
            Self::Plain => plain::dot(a, b),
        }
    }

    /// Replaces each z, which must not be negative, by `ln((1 + z)/(1 − z))` with the same cap.
    #[inline]
    pub(crate) fn log_odds(self, values: &mut [f32]) {
        match self {
            Self::Tuned => Arch::new().dispatch(tuned::LogOdds { values }),
            Self::Plain => values.iter_mut().for_each(|z| *z = plain::log_odds(*z) as f32),
        }
    }

    /// Raises each value, which must not be negative, to `power`. The tuned version holds from 1e-30 to 1e30.
    #[inline]
    pub(crate) fn raise(self, power: f32, values: &mut [f32]) {
        match self {
            _ if power == 1.0 => {}
            Self::Tuned => Arch::new().dispatch(tuned::Raise { power, values }),
            Self::Plain => values.iter_mut().for_each(|value| *value = libm::powf(*value, power)),
        }
    }

    /// Replaces each value u by `1/(1 + exp(−gain·u))`. The tuned version is within 3e-7.
    #[inline]
    pub fn logistic(self, gain: f32, values: &mut [f32]) {
        match self {
            Self::Tuned => Arch::new().dispatch(tuned::Logistic { gain, values }),
            Self::Plain => plain::logistic(gain, values),
        }
    }
}

/// The largest of `values`, and at least 0. Floats that are not negative sort as integers do, which vectorises.
#[inline(always)]
pub(crate) fn peak(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().fold(0, |peak, value| peak.max(value.to_bits() as i32)) as u32)
}

/// `a·b`, in sixteen partial sums so that it vectorises.
#[inline(always)]
pub(crate) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let (a, a_rest) = a.as_chunks::<16>();
    let (b, b_rest) = b.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f32>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// The sum of `values`, in sixteen parts so that it vectorises.
#[inline(always)]
pub(crate) fn total(values: &[f32]) -> f32 {
    let (whole, rest) = values.as_chunks::<16>();
    let mut sums = [0.0; 16];
    for values in whole {
        for lane in 0..16 {
            sums[lane] += values[lane];
        }
    }
    sums.iter().sum::<f32>() + rest.iter().sum::<f32>()
}

/// Replaces each value by its excess over their mean, or 0. NaN stays.
#[inline(always)]
pub(crate) fn triangle(values: &mut [f32]) {
    let mean = total(values) / values.len() as f32;
    for value in values {
        *value = (*value - mean).clamp(0.0, f32::INFINITY);
    }
}

/// Replaces each x, which must not be positive, by `exp(x)`, or by 0 if it is not above `-reach`.
#[inline]
pub(crate) fn exponentials(reach: f32, values: &mut [f32]) {
    Arch::new().dispatch(tuned::Exponentials { reach, values });
}

/// The largest magnitude among `values`.
#[inline(always)]
pub(crate) fn largest(values: &[f32]) -> f32 {
    f32::from_bits(values.iter().fold(0, |peak, value| peak.max(value.abs().to_bits())))
}

/// Sets what has all but decayed to 0, before it turns subnormal and slow. Returns whether all are finite.
#[inline(always)]
pub(crate) fn tidy(values: &mut [f32]) -> bool {
    // A factor, since a choice would become a masked store, which some processors are slow at.
    values.iter_mut().for_each(|value| *value *= f32::from(value.abs() >= 1e-18));
    crate::checks::all_finite(values)
}

#[inline]
fn check_senders(weights: &Weights, rates: &[f32], out: &[f32]) -> Result<()> {
    check_size("sending units", weights.nrows(), rates.len())?;
    check_size("receiving units", weights.ncols(), out.len())
}
