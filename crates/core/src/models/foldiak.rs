//! Földiák's network of binary units.

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::{AnyParams, LayerScratch};
use crate::integrate::{Method, Outcome, Solver};
use crate::kernels::Kernels;
use crate::kernels::sigmoid::SigmoidLayer;
use crate::rules::{AntiHebbian, Homeostasis, Instar};
use crate::{
    Competition, Count, Definition, Facts, FixedPoint, InputNeeds, InputScale, Network, NetworkParams,
    OUTPUT, Parameters, Positive, Probability, Rate, Result, Seed, State, Trace, Weights,
};

/// The model `foldiak`.
pub const FOLDIAK: Definition<FoldiakParams> = Definition::online("foldiak", FoldiakParams::lines, facts)
    .described(
        "Binary units with Hebbian weights, anti-Hebbian inhibition and moving thresholds",
        "Földiák (1990), Forming sparse representations by local anti-Hebbian learning",
    )
    .in_python("Foldiak");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![FOLDIAK.into()]
}

fn facts(params: &FoldiakParams) -> Facts {
    Facts::recurrent(params.units)
        .with_competition(Competition::Inhibition)
        .tuned_by(&["forward_rate", "lateral_rate", "threshold_rate"])
        .with_needs(InputNeeds::patterns(InputScale::Length))
        .with_fixed_point(FixedPoint::MeanRate(params.bit_probability.get()))
}

/// The parameters of a [`Foldiak`] network. The default is [`lines`](Self::lines).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FoldiakParams {
    /// n: the size of the layer.
    pub units: Count,
    /// α: the rate of the anti-Hebbian rule.
    pub lateral_rate: Rate,
    /// β: the rate of the Hebbian rule.
    pub forward_rate: Rate,
    /// γ: the rate of the threshold rule.
    pub threshold_rate: Rate,
    /// p: how often each unit should fire.
    pub bit_probability: Probability,
    /// λ: the steepness of the logistic function.
    pub gain: Positive,
    /// The number of first samples, from which only the thresholds learn.
    pub warm_up: u64,
    /// γ during the warm-up.
    pub warm_up_rate: Rate,
    /// How the layer settles. The paper names no method.
    pub solver: Solver,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl FoldiakParams {
    /// The paper's first example, learning lines (Figure 3).
    pub fn lines() -> Self {
        Self {
            units: Count::preset(16),
            lateral_rate: Rate::preset(0.1),
            forward_rate: Rate::preset(0.02),
            threshold_rate: Rate::preset(0.02),
            bit_probability: Probability::preset(0.125),
            gain: Positive::preset(10.0),
            warm_up: 100,
            warm_up_rate: Rate::preset(0.1),
            solver: Solver::new(Method::Euler, Positive::preset(0.1), Count::preset(2_000))
                .until(Positive::preset(1e-3)),
            kernels: Kernels::default(),
        }
    }

    /// The paper's second example, learning the alphabet (Table 1).
    pub fn letters() -> Self {
        Self {
            lateral_rate: Rate::preset(0.01),
            forward_rate: Rate::preset(0.001),
            threshold_rate: Rate::preset(0.01),
            bit_probability: Probability::preset(0.1),
            ..Self::lines()
        }
    }
}

impl Default for FoldiakParams {
    fn default() -> Self {
        Self::lines()
    }
}

impl NetworkParams for FoldiakParams {
    type Network = Foldiak;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Foldiak> {
        let units = self.units.get();
        let lateral = Weights::zeros(units, units)?;
        let mut forward = Weights::uniform(units, inputs, 0.0, 1.0, &mut seed.stream("forward weights"))?;
        forward.normalise_rows();
        Ok(Foldiak { params: self.clone(), forward, lateral, thresholds: vec![0.0; units], age: 0 })
    }
}

/// Hebbian forward weights Q, anti-Hebbian lateral weights W and adaptive thresholds t, which together
/// learn a sparse binary code.
///
/// The layer settles from rest under `dy/dt = f(Qx + Wy − t) − y`, with `f(u) = 1/(1 + exp(−λu))`, and y
/// is then rounded to 0 or 1. It learns by [`Instar`], [`AntiHebbian`] and [`Homeostasis`].
///
/// Földiák (1990), "Forming sparse representations by local anti-Hebbian learning", section 7.
#[derive(Clone, Debug)]
pub struct Foldiak {
    params: FoldiakParams,
    forward: Weights,
    lateral: Weights,
    thresholds: Vec<f32>,
    age: u64,
}

impl Foldiak {
    /// W: `units x units`, symmetric and never positive.
    pub fn lateral(&self) -> ArrayView2<'_, f32> {
        self.lateral.view()
    }

    /// t, one for each unit.
    pub fn thresholds(&self) -> &[f32] {
        &self.thresholds
    }
}

impl Network for Foldiak {
    type Scratch = LayerScratch;

    const STABILITY: &'static str = "`forward_rate` or `solver.step`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> LayerScratch {
        LayerScratch::new(self.thresholds.len())
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], scratch: &mut LayerScratch) -> Result<Outcome> {
        let FoldiakParams { kernels, gain, solver, .. } = self.params;
        let layer = SigmoidLayer {
            forward: &self.forward,
            lateral: &self.lateral,
            thresholds: &self.thresholds,
            saturations: &[],
            gain,
            kernels,
        };
        let outcome = layer.settle(&solver, input, rates, scratch)?;
        rates.iter_mut().for_each(|y| *y = f32::from(*y > 0.5));
        Ok(outcome)
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let v = LayerScratch::steps_of(self.thresholds.len(), |rates, scratch| {
            self.respond(input, rates, scratch)
        })?;
        let output = v.mapv(|v| f32::from(v > 0.5));
        Ok(vec![Trace::of_units("v", v), Trace::of_units(OUTPUT, output)])
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], _: &mut LayerScratch) -> Result<()> {
        let params = &self.params;
        let threshold_rate = if self.age < params.warm_up {
            params.warm_up_rate
        } else {
            Instar::new(params.forward_rate).apply(&mut self.forward, input, rates)?;
            AntiHebbian::new(params.lateral_rate, params.bit_probability).apply(&mut self.lateral, rates)?;
            params.threshold_rate
        };
        Homeostasis::new(threshold_rate, params.bit_probability).apply(&mut self.thresholds, rates)?;
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age)
            .with("forward", self.forward.view())
            .with("lateral", self.lateral.view())
            .with("thresholds", &self.thresholds)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.forward)?;
        state.read_weights("lateral", &mut self.lateral)?;
        state.read_vector("thresholds", &mut self.thresholds)
    }
}
