//! Computing inhibition only for the units that can fire.
//!
//! A silent unit whose drive has never been above zero stays silent, since inhibition only lowers its slope. About half of
//! the units are such. The others, the candidates, inhibit each other through a smaller copy of the lateral weights. The
//! rates have the same bits as those of the whole layer.

use super::WiltschutParams;
use crate::integrate::Method;
use crate::kernels::weights::LANES;
use crate::kernels::{Kernels, Selection, peak};
use crate::{Result, Weights};

/// A unit is also a candidate if its drive is less than this fraction of the largest below zero. Feedback may soon
/// raise such a drive, and each new candidate costs a new copy.
const MARGIN: f32 = 0.01;

#[derive(Clone, Debug)]
pub(super) struct Candidates {
    units: Selection,
    is_candidate: Vec<bool>,
    /// The lateral weights among the candidates.
    lateral: Weights,
    /// The candidates' rates, which become their self-excitation.
    rates: Vec<f32>,
    inhibition: Vec<f32>,
}

impl Candidates {
    pub(super) fn new(lateral: &Weights) -> Self {
        let units = lateral.nrows();
        Self {
            units: Selection::new(units),
            is_candidate: vec![false; units],
            lateral: lateral.with_capacity_like(),
            rates: vec![0.0; lateral.stride() + LANES],
            inhibition: vec![0.0; lateral.stride() + LANES],
        }
    }

    /// Whether a network with these parameters may settle so, in steps of this length. The drive must not overshoot,
    /// and the slopes of silent units must not matter.
    pub(super) fn suit(params: &WiltschutParams, step: f32) -> bool {
        params.kernels == Kernels::Tuned
            && params.solver.method == Method::Euler
            && params.solver.tolerance.is_none()
            && 2.0 * step <= params.time_constant.get()
            && params.units.get() > 4 * LANES
    }

    /// Forgets the candidates, since a new response begins.
    pub(super) fn restart(&mut self) {
        self.units.choose([]);
        self.is_candidate.fill(false);
    }

    /// Admits the units that can fire while their drives move toward `targets`.
    pub(super) fn admit(&mut self, lateral: &Weights, targets: &[f32]) {
        let is_new = |(is_candidate, target): (&bool, &f32)| !is_candidate & (*target > 0.0);
        if !self.is_candidate.iter().zip(targets).fold(false, |any, unit| any | is_new(unit)) {
            return;
        }
        let floor = -MARGIN * peak(targets);
        for (is_candidate, &target) in self.is_candidate.iter_mut().zip(targets) {
            *is_candidate |= target > floor;
        }
        self.units.choose_where(&self.is_candidate, |is_candidate| is_candidate);
        self.units.pack_square(lateral, &mut self.lateral);
    }

    /// Writes `Σ_k f(c_kj r_k) − s·f(r_j)` of each candidate, without the factor of f, and 0 for the other units.
    #[inline(always)]
    pub(super) fn net_inhibition(
        &mut self,
        self_excitation: f32,
        rates: &[f32],
        out: &mut [f32],
    ) -> Result<()> {
        let count = self.units.columns().len();
        if count > 0 {
            self.units.pack([rates].into_iter(), &mut self.rates);
            let rates = &mut self.rates[..count];
            net_inhibition(
                Kernels::Tuned,
                &self.lateral,
                self_excitation,
                rates,
                &mut self.inhibition[..count],
            )?;
        }
        self.units.unpack(&self.inhibition, out);
        Ok(())
    }
}

/// Writes `Σ_k f(c_kj r_k) − s·f(r_j)`, without the factor of f. It overwrites the `rates`.
#[inline(always)]
pub(super) fn net_inhibition(
    kernels: Kernels,
    lateral: &Weights,
    self_excitation: f32,
    rates: &mut [f32],
    out: &mut [f32],
) -> Result<()> {
    kernels.inhibition(lateral, rates, out)?;
    if self_excitation != 0.0 {
        kernels.log_odds(rates);
        out.iter_mut().zip(rates).for_each(|(net, own)| *net -= self_excitation * *own);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use rand::RngExt;

    use super::*;
    use crate::{Model, NetworkParams, Online, Positive, Seed};

    #[test]
    fn a_network_learns_exactly_as_it_does_with_every_unit_settled() {
        let stream = &mut Seed::new(1).stream("test");
        let samples =
            Array2::from_shape_simple_fn((1_500, 50), || stream.random_range(-0.4..0.4f32).max(0.0));
        for units in [100, 160] {
            let mut params = WiltschutParams::default().with_units(units).unwrap();
            params.solver.fixed_step = true;
            // A tolerance that is never met changes no step, and rules out the shortcut.
            let mut whole_params = params.clone();
            whole_params.solver = params.solver.until(Positive::preset(1e-30));
            assert!(Candidates::suit(&params, 1.0) && !Candidates::suit(&whole_params, 1.0));

            let [short, whole] = [params, whole_params].map(|params| {
                let mut network = params.build(50, Seed::new(1)).unwrap();
                network.learn(samples.view()).unwrap();
                network
            });
            assert_eq!(short.state(), whole.state());
            assert!(short.lateral().sum() > 1.0);
        }
    }
}
