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
        let gain = self.params.inhibition_gain.get();
        let leak = self.leak();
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
    use crate::{Learner, Model, State};

    /// Equal units under equal weights c settle at `r = d/(1 + 1.6(n − 1)c)`, and Euler steps of h are stable
    /// there only while `h(1 + 1.6(n − 1)c) < 2τ`.
    #[test]
    fn a_layer_that_would_swing_reaches_its_steady_state() {
        for (units, weight, is_stable) in
            [(101, 0.15, false), (101, 0.1, true), (601, 0.025, false), (601, 0.1, false)]
        {
            let lateral = Array2::from_shape_fn((units, units), |(k, j)| if k == j { 0.0 } else { weight });
            let state = State::new(1, 0)
                .with("forward", &Array2::ones((units, 1)))
                .with("lateral", &lateral)
                .with("thresholds", &vec![0.0; units])
                .with("decay", &vec![1.0; units]);
            let encode = |fixed_step: bool| {
                let mut params = HnnParams::default().with_units(units).unwrap();
                params.solver.fixed_step = fixed_step;
                params.restore(&state).unwrap().encode(ndarray::aview2(&[[0.5]])).unwrap()
            };
            let [fixed, found] = [true, false].map(encode);
            assert_eq!(fixed.convergence.unconverged, u64::from(!is_stable));
            assert_eq!(fixed == found, is_stable);

            let expected = 0.5 / (1.0 + 1.6 * (units - 1) as f32 * weight);
            assert_eq!(found.convergence.unconverged, 0);
            assert!(found.codes.iter().all(|rate| (rate - expected).abs() < 1e-4));
        }
    }
}
