//! Winner-take-all competitive learning.

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::{all_finite, check_size};
use crate::integrate::Outcome;
use crate::kernels::Kernels;
use crate::rules::Instar;
use crate::{
    Competition, Count, Definition, Facts, InputNeeds, InputScale, Network, NetworkParams, Parameters,
    Probability, Rate, Result, Seed, State, Weights,
};

/// The model `competitive`.
pub const COMPETITIVE: Definition<CompetitiveParams> =
    Definition::online("competitive", CompetitiveParams::default, facts)
        .described(
            "A layer in which one winner takes all",
            "Rumelhart and Zipser (1985), as described in section 4 of Földiák (1990)",
        )
        .in_python("Competitive");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![COMPETITIVE.into()]
}

fn facts(params: &CompetitiveParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Winners)
        .tuned_by(&["rate"])
        .with_needs(InputNeeds::patterns(InputScale::Length))
}

/// The parameters of a [`Competitive`] network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompetitiveParams {
    /// The number of clusters.
    pub units: Count,
    /// The winner's learning rate.
    pub rate: Rate,
    /// The fraction of that rate at which the losers learn, which draws unused units toward the data.
    pub loser_share: Probability,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for CompetitiveParams {
    fn default() -> Self {
        Self {
            units: Count::preset(16),
            rate: Rate::preset(0.02),
            loser_share: Probability::preset(0.01),
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for CompetitiveParams {
    type Network = Competitive;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Competitive> {
        let stream = &mut seed.stream("forward weights");
        let mut forward = Weights::uniform(self.units.get(), inputs, 0.0, 1.0, stream)?;
        forward.normalise_rows();
        Ok(Competitive { params: self.clone(), forward, age: 0 })
    }
}

/// A winner-take-all layer: only the unit with the largest weighted sum fires, so each input gets a code of one bit.
///
/// The winner moves toward the input by the [`Instar`] rule. Input and weights are scaled to length 1,
/// so that a unit wins by direction and not by size. A blank input has no winner.
///
/// After Rumelhart and Zipser (1985), as described in section 4 of Földiák (1990).
#[derive(Clone, Debug)]
pub struct Competitive {
    params: CompetitiveParams,
    forward: Weights,
    age: u64,
}

impl Network for Competitive {
    /// The scaled input, then each unit's share of the learning rate.
    type Scratch = Vec<f32>;

    const STABILITY: &'static str = "`rate`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> Vec<f32> {
        vec![0.0; self.forward.ncols() + self.forward.nrows()]
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], _: &mut Vec<f32>) -> Result<Outcome> {
        self.params.kernels.drive(&self.forward, input, rates)?;
        if !all_finite(rates) {
            return Ok(Outcome::Diverged);
        }
        let winner =
            (1..rates.len()).fold(0, |best, unit| if rates[unit] > rates[best] { unit } else { best });
        rates.fill(0.0);
        rates[winner] = f32::from(input.iter().any(|x| *x != 0.0));
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], scratch: &mut Vec<f32>) -> Result<()> {
        check_size("values of scratch", input.len() + rates.len(), scratch.len())?;
        let length = input.iter().map(|&x| f64::from(x) * f64::from(x)).sum::<f64>().sqrt();
        if length > 0.0 {
            let (direction, shares) = scratch.split_at_mut(input.len());
            direction.iter_mut().zip(input).for_each(|(d, &x)| *d = (f64::from(x) / length) as f32);
            shares.iter_mut().zip(rates).for_each(|(share, y)| *share = y.max(self.params.loser_share.get()));
            Instar::new(self.params.rate).apply(&mut self.forward, direction, shares)?;
            self.forward.normalise_rows();
        }
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age).with("forward", self.forward.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.forward)
    }
}
