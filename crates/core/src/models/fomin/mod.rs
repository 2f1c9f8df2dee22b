//! Fomin and Lőrincz's traditional and growth networks.

mod side_by_side;

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::{AnyParams, LayerScratch};
use crate::integrate::{Method, Outcome, Solver};
use crate::kernels::Kernels;
use crate::kernels::sigmoid::SigmoidLayer;
use crate::rules::{Homeostasis, Trace};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Facts, InputMean, InputNeeds, InputScale,
    Network, NetworkParams, OUTPUT, Parameters, Positive, Probability, Rate, Result, Seed, State, Weights,
};

const PAPER: &str = "Fomin and Lőrincz (1995), Robustness of Hebbian and anti-Hebbian learning";

/// The model `fomin-traditional`.
pub const FOMIN_TRADITIONAL: Definition<FominParams> =
    Definition::online("fomin-traditional", FominParams::traditional, facts)
        .described("Local fields whose inhibition shows their geometry, with parts that may be uneven", PAPER)
        .in_python("FominTraditional");

/// The model `fomin-growth`.
pub const FOMIN_GROWTH: Definition<FominParams> =
    Definition::online("fomin-growth", FominParams::growth, facts)
        .described("Local fields and their geometry, from connections that take effect as they grow", PAPER)
        .in_python("FominGrowth");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![FOMIN_TRADITIONAL.into(), FOMIN_GROWTH.into()]
}

fn facts(params: &FominParams) -> Facts {
    // A connection grows past its threshold only if its own input is large, however many others there are.
    let scale = if params.forward_growth.is_some() { InputScale::Peak } else { InputScale::Length };
    Facts::recurrent(params.units)
        .with_competition(Competition::Inhibition)
        .tuned_by(&["forward_rate", "lateral_rate", "threshold_rate"])
        .with_needs(InputNeeds::new(scale, InputMean::Small))
        .with_default_run(
            DefaultRun::new(DefaultUnits::Preset, 150_000)
                .with_schedule(vec![("solver.steps", 2_000.into())]),
        )
        .with_forward_matrices(2)
        .with_lateral_matrices(2)
}

/// `S(z) = height/(1 + exp(−gain·(z − threshold)))`: the effect of a connection that has grown to z (equation 4).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
pub struct Growth {
    /// δ: the largest effect.
    pub height: Positive,
    /// λ: the steepness.
    pub gain: Positive,
    /// Θ: the weight that has half the effect.
    pub threshold: Rate,
}

/// Writes the effect of each of `weights`, times `sign`. Without `growth` a weight acts as it is.
#[inline(always)]
fn write_effects(growth: Option<Growth>, sign: f32, kernels: Kernels, weights: &[f32], effects: &mut [f32]) {
    let Some(growth) = growth else {
        effects.iter_mut().zip(weights).for_each(|(effect, weight)| *effect = sign * weight);
        return;
    };
    effects.iter_mut().zip(weights).for_each(|(effect, weight)| *effect = weight - growth.threshold.get());
    kernels.logistic(growth.gain.get(), effects);
    effects.iter_mut().for_each(|effect| *effect *= sign * growth.height.get());
}

/// How uneven a network is. A spread of 0.2 multiplies a parameter by factors drawn uniformly from 0.8 to 1.2.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
pub struct Spreads {
    /// The spread of each unit's largest output (equation 9).
    pub saturation: Probability,
    /// The spread of the forward learning rate α.
    pub forward: Probability,
    /// The spread of the lateral learning rate β.
    pub lateral: Probability,
    /// The spread of each unit's γ, taken as a time constant unless `as_rate` is set.
    pub threshold: Probability,
    /// Draw α and β for each weight, and not once for each unit.
    pub per_weight: bool,
    /// Spread each threshold's rate, and not its time constant.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub as_rate: bool,
}

/// The parameters of a [`Fomin`] network. The default is [`traditional`](Self::traditional).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FominParams {
    /// The size of the layer.
    pub units: Count,
    /// λ: the steepness of the logistic function.
    pub gain: Positive,
    /// p: each unit's mean output.
    pub bit_probability: Probability,
    /// α: the limit of the forward weights.
    pub forward_limit: Positive,
    /// β: the limit of the lateral weights.
    pub lateral_limit: Positive,
    /// 1/ε_q: the rate of the forward weights.
    pub forward_rate: Rate,
    /// 1/ε_w: the rate of the lateral weights.
    pub lateral_rate: Rate,
    /// 1/γ: the rate of the thresholds. *Filled in:* as a rate, the paper's 100 learns nothing.
    pub threshold_rate: Rate,
    /// S1, or `None` for forward weights that act as they are.
    pub forward_growth: Option<Growth>,
    /// S2, or `None` for lateral weights that act as they are.
    pub lateral_growth: Option<Growth>,
    /// How far the units differ, each as a fraction. The factors are drawn apart from the start, which they leave as it is.
    pub spread: Spreads,
    /// How the layer settles. The paper names no method.
    pub solver: Solver,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl FominParams {
    /// Equation 1, with the values of Table I.
    pub fn traditional() -> Self {
        let none = Probability::preset(0.0);
        Self {
            units: Count::preset(24),
            gain: Positive::preset(10.0),
            bit_probability: Probability::preset(0.0625),
            forward_limit: Positive::preset(10.0),
            lateral_limit: Positive::preset(100.0),
            forward_rate: Rate::preset(1e-4),
            lateral_rate: Rate::preset(4e-4),
            threshold_rate: Rate::preset(0.01),
            forward_growth: None,
            lateral_growth: None,
            spread: Spreads {
                saturation: none,
                forward: none,
                lateral: none,
                threshold: none,
                per_weight: false,
                as_rate: false,
            },
            solver: Solver::new(Method::Euler, Positive::preset(0.2), Count::preset(200))
                .until(Positive::preset(1e-3)),
            kernels: Kernels::default(),
        }
    }

    /// Equation 2, in which connections take effect as they grow.
    pub fn growth() -> Self {
        let growth = |height, gain, threshold| {
            Some(Growth {
                height: Positive::preset(height),
                gain: Positive::preset(gain),
                threshold: Rate::preset(threshold),
            })
        };
        Self {
            forward_rate: Rate::preset(4e-4),
            forward_growth: growth(0.3, 50.0, 0.15),
            lateral_growth: growth(2.0, 10.0, 1.0),
            ..Self::traditional()
        }
    }
}

impl Default for FominParams {
    fn default() -> Self {
        Self::traditional()
    }
}

impl NetworkParams for FominParams {
    type Network = Fomin;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Fomin> {
        let units = self.units.get();
        let spread = self.spread;
        let around = |centre: f32, spread: Probability, (rows, columns), purpose| {
            Weights::uniform(
                rows,
                columns,
                centre * (1.0 - spread.get()),
                centre * (1.0 + spread.get()),
                &mut seed.stream(purpose),
            )
        };
        let limits = |centre: Positive, own, columns, purpose| -> Result<Weights> {
            let mut limits = around(centre.get(), own, (units, columns), purpose)?;
            limits.rows_mut().filter(|_| !spread.per_weight).for_each(|row| {
                let first = row[0];
                row.fill(first);
            });
            Ok(limits)
        };
        let by_unit = |spread, purpose| -> Result<Vec<f32>> {
            Ok(around(1.0, spread, (1, units), purpose)?.view().row(0).to_vec())
        };
        let lateral = Weights::zeros(units, units)?;
        let forward = Weights::uniform(units, inputs, 0.0, 1.0, &mut seed.stream("forward weights"))?;
        let mut network = Fomin {
            params: self.clone(),
            forward_limits: limits(self.forward_limit, spread.forward, inputs, "forward limits")?,
            lateral_limits: limits(self.lateral_limit, spread.lateral, units, "lateral limits")?,
            saturations: by_unit(spread.saturation, "saturations")?,
            threshold_factors: by_unit(spread.threshold, "threshold rates")?
                .into_iter()
                .map(|factor| if spread.as_rate { factor } else { factor.recip() })
                .collect(),
            excitation: forward.clone(),
            inhibition: lateral.clone(),
            forward,
            lateral,
            thresholds: vec![0.0; units],
            age: 0,
        };
        network.take_effect();
        Ok(network)
    }
}

/// Földiák's layer with graded outputs, whose weights are running means of coactivity.
///
/// It settles from rest under `dy/dt = σ·f(S1(Q)x − S2(W)y − θ) − y`, with the logistic function f. Q and W then
/// learn by [`Trace`] (equations 5 and 6), and θ by [`Homeostasis`] (equation 7).
///
/// Fomin and Lőrincz (1995), "Robustness of Hebbian and anti-Hebbian learning".
#[derive(Clone, Debug)]
pub struct Fomin {
    params: FominParams,
    forward: Weights,
    lateral: Weights,
    thresholds: Vec<f32>,
    forward_limits: Weights,
    lateral_limits: Weights,
    saturations: Vec<f32>,
    threshold_factors: Vec<f32>,
    /// `S1(Q)`.
    excitation: Weights,
    /// `−S2(W)`.
    inhibition: Weights,
    age: u64,
}

impl Fomin {
    /// `S2(W)`: what the lateral weights do in the layer.
    pub fn inhibition(&self) -> Array2<f32> {
        self.inhibition.view().abs()
    }

    /// `S1(Q)`: what the forward weights do.
    pub fn excitation(&self) -> ArrayView2<'_, f32> {
        self.excitation.view()
    }

    /// W: `senders x receivers`, never negative.
    pub fn lateral(&self) -> ArrayView2<'_, f32> {
        self.lateral.view()
    }

    /// Equation 7, at each unit's own rate. `steps` is working memory, with a value for each unit.
    #[inline(always)]
    fn adapt_thresholds(&mut self, rates: &[f32], steps: &mut [f32]) -> Result<()> {
        steps.fill(0.0);
        Homeostasis::new(self.params.threshold_rate, self.params.bit_probability).apply(steps, rates)?;
        for ((threshold, step), factor) in self.thresholds.iter_mut().zip(steps).zip(&self.threshold_factors)
        {
            *threshold += factor * *step;
        }
        Ok(())
    }

    fn take_effect(&mut self) {
        let FominParams { forward_growth, lateral_growth, kernels, .. } = self.params;
        let both = [
            (&self.forward, &mut self.excitation, forward_growth, 1.0),
            (&self.lateral, &mut self.inhibition, lateral_growth, -1.0),
        ];
        antihebb_linalg::vectorised(
            #[inline(always)]
            || {
                for (weights, effects, growth, sign) in both {
                    for (weights, effects) in weights.rows().zip(effects.rows_mut()) {
                        write_effects(growth, sign, kernels, weights, effects);
                    }
                }
            },
        );
        self.inhibition.rows_mut().enumerate().for_each(|(unit, row)| row[unit] = 0.0);
    }
}

impl Network for Fomin {
    type Scratch = LayerScratch;

    const STABILITY: &'static str = "`forward_rate`, `lateral_rate` or `solver.step`";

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
        let FominParams { kernels, gain, solver, .. } = self.params;
        let layer = SigmoidLayer {
            forward: &self.excitation,
            lateral: &self.inhibition,
            thresholds: &self.thresholds,
            saturations: &self.saturations,
            gain,
            kernels,
        };
        layer.settle(&solver, input, rates, scratch)
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<crate::Trace>> {
        let v = LayerScratch::steps_of(self.forward.nrows(), |rates, scratch| {
            self.respond(input, rates, scratch)
        })?;
        Ok(vec![crate::Trace::of_units("v", v.clone()), crate::Trace::of_units(OUTPUT, v)])
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], scratch: &mut LayerScratch) -> Result<()> {
        let params = &self.params;
        Trace::new(params.forward_rate).apply(&mut self.forward, &self.forward_limits, input, rates)?;
        Trace::new(params.lateral_rate).apply(&mut self.lateral, &self.lateral_limits, rates, rates)?;
        self.lateral.rows_mut().enumerate().for_each(|(unit, row)| row[unit] = 0.0);

        self.adapt_thresholds(rates, &mut scratch.state)?;
        self.take_effect();
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age)
            .with("forward", self.forward.view())
            .with("lateral", self.lateral.view())
            .with("thresholds", &self.thresholds)
            .with("forward_limits", self.forward_limits.view())
            .with("lateral_limits", self.lateral_limits.view())
            .with("saturations", &self.saturations)
            .with("threshold_factors", &self.threshold_factors)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.forward)?;
        state.read_weights("lateral", &mut self.lateral)?;
        state.read_vector("thresholds", &mut self.thresholds)?;
        state.read_weights("forward_limits", &mut self.forward_limits)?;
        state.read_weights("lateral_limits", &mut self.lateral_limits)?;
        state.read_vector("saturations", &mut self.saturations)?;
        state.read_vector("threshold_factors", &mut self.threshold_factors)?;
        self.take_effect();
        Ok(())
    }
}
