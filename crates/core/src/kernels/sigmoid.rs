//! The layer of Földiák's network, which Fomin and Lőrincz's share.

use pulp::{Arch, Simd, WithSimd};

use super::Kernels;
use super::lanes::{load, logistic, store};
use super::senders::spread_all;
use super::weights::WIDE;
use crate::checks::{all_finite, check_size};
use crate::integrate::{Dynamics, Outcome, Solver};
use crate::models::LayerScratch;
use crate::{Positive, Result, Weights};

/// `dy/dt = σ·f(Qx + Wy − t) − y`, with `f(u) = 1/(1 + exp(−λu))`.
pub(crate) struct SigmoidLayer<'a> {
    pub(crate) forward: &'a Weights,
    pub(crate) lateral: &'a Weights,
    pub(crate) thresholds: &'a [f32],
    /// σ. Empty if it is 1 for every unit.
    pub(crate) saturations: &'a [f32],
    pub(crate) gain: Positive,
    pub(crate) kernels: Kernels,
}

impl SigmoidLayer<'_> {
    /// From rest.
    pub(crate) fn settle(
        &self,
        solver: &Solver,
        input: &[f32],
        rates: &mut [f32],
        scratch: &mut LayerScratch,
    ) -> Result<Outcome> {
        check_size("units", self.thresholds.len(), rates.len())?;
        let LayerScratch { drive, solver: workspace, .. } = scratch;
        self.kernels.drive(self.forward, input, drive)?;
        drive.iter_mut().zip(self.thresholds).for_each(|(drive, threshold)| *drive -= threshold);
        // The logistic function would hide an infinite drive.
        if !all_finite(drive) {
            return Ok(Outcome::Diverged);
        }
        rates.fill(0.0);
        solver.run(&mut Settling { layer: self, drive }, rates, workspace)
    }
}

struct Settling<'a> {
    layer: &'a SigmoidLayer<'a>,
    /// `Qx − t`.
    drive: &'a [f32],
}

impl Dynamics for Settling<'_> {
    #[inline(always)]
    fn slope(&mut self, rates: &[f32], slope: &mut [f32]) -> Result<()> {
        let SigmoidLayer { lateral, saturations, gain, kernels, .. } = *self.layer;
        if kernels == Kernels::Tuned && rates.len() <= WIDE {
            Arch::new().dispatch(Slope { settling: self, rates, slope });
            return Ok(());
        }
        kernels.spread(lateral, rates, slope)?;
        slope.iter_mut().zip(self.drive).for_each(|(u, drive)| *u += drive);
        kernels.logistic(gain.get(), slope);
        slope.iter_mut().zip(saturations).for_each(|(f, saturation)| *f *= saturation);
        slope.iter_mut().zip(rates).for_each(|(f, y)| *f -= y);
        Ok(())
    }

    fn leak(&self) -> f32 {
        1.0
    }
}

/// The slope of [`Settling`] in one pass, with the same bits.
struct Slope<'a> {
    settling: &'a Settling<'a>,
    rates: &'a [f32],
    slope: &'a mut [f32],
}

impl WithSimd for Slope<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { settling, rates, slope } = self;
        let SigmoidLayer { lateral, saturations, gain, .. } = *settling.layer;
        spread_all(simd, lateral, rates, slope);
        for index in 0..rates.len().div_ceil(S::F32_LANES) {
            let input = simd.add_f32s(load(simd, slope, index), load(simd, settling.drive, index));
            let mut output = logistic(simd, gain.get(), input);
            if !saturations.is_empty() {
                output = simd.mul_f32s(output, load(simd, saturations, index));
            }
            store(simd, slope, index, simd.sub_f32s(output, load(simd, rates, index)));
        }
    }
}

/// A small [`SigmoidLayer`] with its state, which takes one Euler step at a time and gives the same bits.
///
/// Every vector is padded to whole registers. A unit of the padding has a saturation of 0, and so stays at rest.
pub(crate) struct PaddedLayer {
    lateral: Weights,
    gain: f32,
    /// Each of these has one row.
    saturations: Weights,
    drive: Weights,
    rates: Weights,
    slope: Weights,
}

impl PaddedLayer {
    pub(crate) fn new(lateral: &Weights, saturations: &[f32], gain: Positive) -> Result<Self> {
        let zeros = Weights::zeros(1, saturations.len())?;
        Ok(Self {
            lateral: lateral.clone(),
            gain: gain.get(),
            saturations: Weights::from_view(ndarray::aview1(saturations).insert_axis(ndarray::Axis(0)))?,
            drive: zeros.clone(),
            rates: zeros.clone(),
            slope: zeros,
        })
    }

    /// Puts the layer at rest, and returns the place for its drive `Qx − t`.
    #[inline(always)]
    pub(crate) fn restart(&mut self) -> &mut [f32] {
        self.rates.padded_mut().fill(0.0);
        self.drive.row_mut(0)
    }

    #[inline(always)]
    pub(crate) fn padded_rates(&self) -> &[f32] {
        self.rates.padded()
    }

    /// Returns W for a rule to change. Its padding may hold any finite values.
    #[inline(always)]
    pub(crate) fn padded_lateral(&mut self) -> &mut [f32] {
        self.lateral.padded_mut()
    }

    /// Computes `dy/dt`, and returns whether all of it is within the `tolerance`.
    #[inline(always)]
    pub(crate) fn find_slope<S: Simd>(&mut self, simd: S, tolerance: f32) -> bool {
        let width = self.lateral.stride() / S::F32_LANES;
        let mut is_steady = true;
        for at in (0..width - width % 2).step_by(2) {
            is_steady &= self.strip::<S, 2>(simd, at, tolerance);
        }
        if width % 2 == 1 {
            is_steady &= self.strip::<S, 1>(simd, width - 1, tolerance);
        }
        is_steady
    }

    /// Does the work of [`find_slope`](Self::find_slope) for N registers from number `at`.
    #[inline(always)]
    fn strip<S: Simd, const N: usize>(&mut self, simd: S, at: usize, tolerance: f32) -> bool {
        let width = self.lateral.stride() / S::F32_LANES;
        assert!(at < width && N <= width - at);
        let rows = S::as_simd_f32s(self.lateral.padded()).0.chunks_exact(width);
        let mut sums = [simd.splat_f32s(0.0); N];
        for (row, &rate) in rows.zip(self.rates.padded()) {
            for n in 0..N {
                sums[n] = simd.mul_add_f32s(row[at + n], simd.splat_f32s(rate), sums[n]);
            }
        }
        let drive = &S::as_simd_f32s(self.drive.padded()).0[at..][..N];
        let saturations = &S::as_simd_f32s(self.saturations.padded()).0[at..][..N];
        let rates = &S::as_simd_f32s(self.rates.padded()).0[at..][..N];
        let mut slopes = sums;
        for n in 0..N {
            let output = logistic(simd, self.gain, simd.add_f32s(sums[n], drive[n]));
            slopes[n] = simd.sub_f32s(simd.mul_f32s(output, saturations[n]), rates[n]);
        }
        S::as_mut_simd_f32s(self.slope.padded_mut()).0[at..][..N].copy_from_slice(&slopes);
        let slopes: &[f32] = bytemuck::cast_slice(&slopes);
        slopes.iter().fold(true, |small, slope| small & (slope.abs() <= tolerance))
    }

    /// Takes a `step` along the slope that was found last.
    #[inline(always)]
    pub(crate) fn advance<S: Simd>(&mut self, simd: S, step: f32) {
        let rates = S::as_mut_simd_f32s(self.rates.padded_mut()).0;
        for (rate, slope) in rates.iter_mut().zip(S::as_simd_f32s(self.slope.padded()).0) {
            *rate = simd.add_f32s(*rate, simd.mul_f32s(simd.splat_f32s(step), *slope));
        }
    }
}
