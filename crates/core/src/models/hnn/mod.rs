//! The Hebbian neural network of Kermani Kolankeh, Teichmann and Hamker.

mod layer;
mod shortcut;

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::check_size;
use crate::integrate::{Method, Outcome, Solver, Workspace};
use crate::kernels::Kernels;
use crate::rules::{Coactivity, Covariance, Homeostasis, RunningMean};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Facts, InputNeeds, InputScale, Network,
    NetworkParams, OUTPUT, Parameters, Positive, Rate, Result, Seed, State, Trace, Weights,
};
use layer::{Layer, transfer};
use shortcut::Shortcut;

/// The model `hnn`.
pub const HNN: Definition<HnnParams> = Definition::online("hnn", HnnParams::default, facts)
    .described("Threshold-linear units that compete through learned, supralinear inhibition", "Kermani Kolankeh, Teichmann and Hamker (2015), Competition improves robustness against loss of information")
    .in_python("HNN");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![HNN.into()]
}

fn facts(params: &HnnParams) -> Facts {
    Facts::recurrent(params.units)
        .with_competition(Competition::Inhibition)
        .tuned_by(&["forward_rate", "lateral_rate", "threshold_rate", "decay_rate"])
        .with_needs(InputNeeds::patterns(InputScale::Length))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(288), 200_000))
}

/// The parameters of an [`Hnn`]. The default is the network of the paper.
///
/// Rates are steps for one sample. Values marked *filled in* are not printed in the paper.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HnnParams {
    /// The size of the layer.
    pub units: Count,
    /// τ_m, in ms.
    pub time_constant: Positive,
    /// d_nl: the strength of inhibition. Zero switches competition off. *Filled in.*
    pub inhibition_gain: Rate,
    /// The step of the covariance rule. *Filled in.*
    pub forward_rate: Rate,
    /// The step of the lateral rule. *Filled in.*
    pub lateral_rate: Rate,
    /// α_c: the decay of the lateral weights. *Filled in.*
    pub lateral_decay: Rate,
    /// The step of equation A3: 100 ms a sample over τ = 10,000 ms.
    pub threshold_rate: Rate,
    /// The step of equation A5. *Filled in.*
    pub decay_rate: Rate,
    /// Each unit's α at the start. *Filled in.*
    pub initial_decay: Rate,
    /// Forward weights start uniform between 0 and this. *Filled in.*
    pub initial_weight: Positive,
    /// Take equation A5 as it is printed, on the potential and not on its positive part. This is slower.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub unrectified: bool,
    /// Hold the forward weights at or above zero.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub excitatory: bool,
    /// How the layer settles: by default in 100 Euler steps of 1 ms.
    pub solver: Solver,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for HnnParams {
    fn default() -> Self {
        Self {
            units: Count::preset(288),
            time_constant: Positive::preset(10.0),
            inhibition_gain: Rate::preset(0.8),
            forward_rate: Rate::preset(0.02),
            lateral_rate: Rate::preset(0.02),
            lateral_decay: Rate::preset(0.1),
            threshold_rate: Rate::preset(0.01),
            decay_rate: Rate::preset(0.01),
            initial_decay: Rate::preset(3.0),
            initial_weight: Positive::preset(0.02),
            unrectified: false,
            excitatory: false,
            solver: Solver::new(Method::Euler, Positive::preset(1.0), Count::preset(100)),
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for HnnParams {
    type Network = Hnn;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Hnn> {
        let units = self.units.get();
        let stream = &mut seed.stream("forward weights");
        Ok(Hnn {
            params: self.clone(),
            lateral: Weights::zeros(units, units)?,
            forward: Weights::uniform(units, inputs, 0.0, self.initial_weight.get(), stream)?,
            thresholds: vec![0.0; units],
            decay: vec![self.initial_decay.get(); units],
            age: 0,
        })
    }
}

/// Threshold-linear units that compete through learned, supralinear lateral inhibition.
///
/// For each sample the potentials m start at rest and follow
///
/// ```text
/// τ dm_j/dt = Σ_i w_ij x_i − Σ_k f(c_kj r_k) − r̄_j − m_j                    A1
/// f(z) = d_nl ln((1 + z)/(1 − z))                                            A2
/// r_j = (m_j)+ up to m_j = 1, and 0.5 + 1/(1 + exp(−3.5(m_j − 1))) above    A4
/// ```
///
/// Then w learns by [`Covariance`], c by [`Coactivity`], the threshold r̄ by [`RunningMean`] (A3), and each
/// unit's decay α by [`Homeostasis`] on its squared rectified potential, toward `1/units` (A5).
///
/// From about 500 units, inhibition can overshoot in steps of 1 ms, and the rates then swing from one step to the next.
/// The [`Solver`] then shortens its step.
///
/// Kermani Kolankeh, Teichmann and Hamker (2015), "Competition improves robustness against loss of
/// information", appendix.
#[derive(Clone, Debug)]
pub struct Hnn {
    params: HnnParams,
    forward: Weights,
    lateral: Weights,
    thresholds: Vec<f32>,
    decay: Vec<f32>,
    age: u64,
}

impl Hnn {
    /// c: `senders x receivers`, never negative.
    pub fn lateral(&self) -> ArrayView2<'_, f32> {
        self.lateral.view()
    }

    /// r̄, one for each unit.
    pub fn thresholds(&self) -> &[f32] {
        &self.thresholds
    }

    /// Returns a copy of the network with its lateral weights and their gain set to zero (the paper's Figure 6).
    #[must_use]
    pub fn without_competition(&self) -> Self {
        let mut network = self.clone();
        network.lateral.rows_mut().for_each(|row| row.fill(0.0));
        network.params.inhibition_gain = Rate::preset(0.0);
        network
    }
}

/// The working memory of an [`Hnn`].
#[derive(Clone, Debug)]
pub struct HnnScratch {
    /// `Σ_i w_ij x_i − r̄_j`, which does not change while the layer settles.
    drive: Vec<f32>,
    potentials: Vec<f32>,
    solver: Workspace,
    shortcut: Shortcut,
}

impl Network for Hnn {
    type Scratch = HnnScratch;

    const STABILITY: &'static str = "`forward_rate` or `solver.step`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> HnnScratch {
        let drive = vec![0.0; self.thresholds.len()];
        let potentials = drive.clone();
        HnnScratch { drive, potentials, solver: Workspace::default(), shortcut: Shortcut::new(&self.lateral) }
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], scratch: &mut HnnScratch) -> Result<Outcome> {
        check_size("units", self.thresholds.len(), rates.len())?;
        let HnnScratch { drive, potentials, solver, shortcut } = scratch;
        self.params.kernels.drive(&self.forward, input, drive)?;
        drive.iter_mut().zip(&self.thresholds).for_each(|(drive, threshold)| *drive -= threshold);
        let mut layer = Layer { params: &self.params, lateral: &self.lateral, drive, rates, least: &mut [] };
        let outcome = self.params.solver.until_stable(|mut attempt| {
            potentials.fill(0.0);
            if Shortcut::suits(&self.params, &attempt) {
                shortcut.settle(attempt, &mut layer, potentials, solver)
            } else {
                attempt.finish(&mut layer, potentials, solver)
            }
        })?;
        transfer(potentials, rates);
        Ok(outcome)
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let HnnScratch { mut drive, mut potentials, .. } = self.scratch();
        self.params.kernels.drive(&self.forward, input, &mut drive)?;
        drive.iter_mut().zip(&self.thresholds).for_each(|(drive, threshold)| *drive -= threshold);
        // Every unit takes every step here, without the shortcut.
        let rates = &mut potentials.clone();
        let mut layer =
            Layer { params: &self.params, lateral: &self.lateral, drive: &drive, rates, least: &mut [] };
        let mut workspace = Workspace::tracing();
        self.params.solver.run(&mut layer, &mut potentials, &mut workspace)?;
        let v = workspace.steps(&potentials)?;
        let mut output = v.clone();
        transfer(v.as_slice().expect("standard layout"), output.as_slice_mut().expect("standard layout"));
        Ok(vec![Trace::of_units("v", v), Trace::of_units(OUTPUT, output)])
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], scratch: &mut HnnScratch) -> Result<()> {
        let params = &self.params;
        Covariance::new(params.forward_rate).apply(&mut self.forward, input, rates, &self.decay)?;
        if params.excitatory {
            let changed = self.forward.rows_mut().zip(rates).filter(|(_, rate)| **rate > 0.0);
            changed.for_each(|(row, _)| row.iter_mut().for_each(|w| *w = w.max(0.0)));
        }
        Coactivity::new(params.lateral_rate, params.lateral_decay).apply(&mut self.lateral, rates)?;
        RunningMean::new(params.threshold_rate).apply(&mut self.thresholds, rates)?;

        let squares = &mut scratch.potentials;
        let floor = if params.unrectified { f32::MIN } else { 0.0 };
        squares.iter_mut().for_each(|m| *m = m.max(floor) * m.max(floor));
        let target = Rate::new(1.0 / rates.len() as f32)?;
        Homeostasis::new(params.decay_rate, target).apply(&mut self.decay, squares)?;
        // A negative decay would make the weights grow without bound.
        self.decay.iter_mut().for_each(|alpha| *alpha = alpha.max(0.0));
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age)
            .with("forward", self.forward.view())
            .with("lateral", self.lateral.view())
            .with("thresholds", &self.thresholds)
            .with("decay", &self.decay)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.forward)?;
        state.read_non_negative("lateral", &mut self.lateral)?;
        state.read_vector("thresholds", &mut self.thresholds)?;
        state.read_vector("decay", &mut self.decay)
    }
}
