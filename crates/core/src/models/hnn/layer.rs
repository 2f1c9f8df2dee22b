//! The dynamics of the HNN's layer.

use super::HnnParams;
use crate::integrate::Dynamics;
use crate::{Result, Weights};

/// Equation A4.
#[inline(always)]
pub(super) fn transfer(potentials: &[f32], rates: &mut [f32]) {
    let mut saturated = false;
    for (rate, &m) in rates.iter_mut().zip(potentials) {
        *rate = if m > 0.0 { m } else { 0.0 };
        saturated |= m > 1.0;
    }
    // Rare, and kept apart so that the loop above vectorises.
    if saturated {
        for rate in rates.iter_mut().filter(|rate| **rate > 1.0) {
            *rate = 0.5 + 1.0 / (1.0 + libm::expf(-3.5 * (*rate - 1.0)));
        }
    }
}

pub(super) struct Layer<'a> {
    pub(super) params: &'a HnnParams,
    pub(super) lateral: &'a Weights,
    /// `Σ_i w_ij x_i − r̄_j`.
    pub(super) drive: &'a [f32],
    pub(super) rates: &'a mut [f32],
    /// Each unit's lowest rate so far, unless this is empty.
    pub(super) least: &'a mut [f32],
}

impl Dynamics for Layer<'_> {
    /// Equation A1.
    #[inline(always)]
    fn slope(&mut self, potentials: &[f32], slope: &mut [f32]) -> Result<()> {
        let (gain, leak) = (self.params.inhibition_gain.get(), self.leak());
        if gain == 0.0 {
            slope.fill(0.0);
        } else {
            transfer(potentials, self.rates);
            self.params.kernels.inhibition(self.lateral, self.rates, slope)?;
        }
        for (least, &rate) in self.least.iter_mut().zip(&*self.rates) {
            *least = if rate < *least { rate } else { *least };
        }
        for ((slope, drive), m) in slope.iter_mut().zip(self.drive).zip(potentials) {
            *slope = (drive - gain * *slope - m) * leak;
        }
        Ok(())
    }

    #[inline(always)]
    fn leak(&self) -> f32 {
        1.0 / self.params.time_constant.get()
    }
}
