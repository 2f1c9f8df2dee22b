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

impl Layer<'_> {
    /// Whether the step that led to `potentials` still moved the rates by a good part of their size. After three time
    /// constants, that comes from the length of the step and not from the equations.
    pub(super) fn swings(&self, potentials: &[f32]) -> bool {
        let HnnParams { solver, time_constant, inhibition_gain, .. } = self.params;
        let (mut change, mut size) = (0.0, 0.0);
        for (before, m) in self.rates.iter().zip(potentials).filter(|(before, m)| before.max(**m) > 0.0) {
            let (before, now) = (before.min(1.0), m.clamp(0.0, 1.0));
            (change, size) = (change + (now - before).abs(), size + now.max(before));
        }
        inhibition_gain.get() > 0.0
            && solver.steps.get() as f32 * solver.step.get() >= 3.0 * time_constant.get()
            && change > 0.2 * size + 0.01
    }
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

#[cfg(test)]
mod tests {
    use ndarray::Array2;

    use super::*;
    use crate::{Count, Learner, Model, Positive, State};

    /// Equal units under equal weights c settle at `r = d/(1 + 1.6(n − 1)c)`, and Euler steps of h are stable
    /// there only while `h(1 + 1.6(n − 1)c) < 2τ`.
    #[test]
    fn a_layer_that_swings_is_counted_and_shorter_steps_settle_it() {
        for (units, weight, is_stable) in [(101, 0.15, false), (101, 0.1, true), (601, 0.025, false)] {
            let lateral = Array2::from_shape_fn((units, units), |(k, j)| if k == j { 0.0 } else { weight });
            let state = State::new(1, 0)
                .with("forward", &Array2::ones((units, 1)))
                .with("lateral", &lateral)
                .with("thresholds", &vec![0.0; units])
                .with("decay", &vec![1.0; units]);
            let mut params = HnnParams { units: Count::new(units).unwrap(), ..HnnParams::default() };
            let encode = |params: &HnnParams| {
                params.restore(&state).unwrap().encode(ndarray::aview2(&[[0.5]])).unwrap()
            };
            assert_eq!(encode(&params).convergence.unconverged, u64::from(!is_stable));

            (params.solver.step, params.solver.steps) = (Positive::preset(0.5), Count::preset(200));
            let (found, expected) = (encode(&params), 0.5 / (1.0 + 1.6 * (units - 1) as f32 * weight));
            assert_eq!(found.convergence.unconverged, 0);
            assert!(found.codes.iter().all(|rate| (rate - expected).abs() < 1e-4));
        }
    }
}
