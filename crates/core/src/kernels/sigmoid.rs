//! The layer of Földiák's network, which Fomin and Lőrincz's share.

use super::Kernels;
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
