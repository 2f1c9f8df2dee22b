//! Spratling's predictive coding/biased competition.

use antihebb_linalg::vectorised;
use ndarray::{ArrayView2, ArrayViewMut2};
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::check_size;
use crate::integrate::Outcome;
use crate::kernels::{Divisive, DivisiveScratch, Kernels, peak};
use crate::model::network::respond_to_each;
use crate::model::trace::History;
use crate::rules::Modulation;
use crate::{
    Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Error, Facts, InputNeeds,
    InputScale, Network, NetworkParams, OUTPUT, Parameters, Positive, Rate, Result, Seed, State, Stream,
    Trace, Weights,
};

/// The model `pcbc`.
pub const PCBC: Definition<PcbcParams> = Definition::online("pcbc", PcbcParams::default, facts)
    .described(
        "Predictive coding by divisive input modulation, for input from 0 to 1",
        "Spratling, De Meyer and Kompass (2009), as used by Kermani Kolankeh et al. (2015)",
    )
    .in_python("PCBC");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![PCBC.into()]
}

fn facts(params: &PcbcParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::ExplainingAway)
        .tuned_by(&["rate"])
        .with_needs(InputNeeds::patterns(InputScale::Peak).with_non_negative(true))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(288), 100_000))
        .with_forward_matrices(2)
}

/// The source of the feedback weights V of a [`Pcbc`] network.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Feedback {
    /// V has its own random start, and learns.
    Learned,
    /// V is W with each row scaled to a peak of 1. This learns far more slowly.
    Tied,
}

impl Feedback {
    fn tied() -> Self {
        Self::Tied
    }
}

/// The parameters of a [`Pcbc`] network. The size and the iterations are those of Kermani Kolankeh et al. (2015),
/// and all else is from Spratling's own program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PcbcParams {
    /// The number of prediction units.
    pub units: Count,
    /// The iterations for each sample. One switches competition off.
    pub iterations: Count,
    /// Whether the feedback weights learn, as in Spratling's program, or are tied to the forward weights.
    // Files from before this parameter had tied weights.
    #[serde(default = "Feedback::tied")]
    pub feedback: Feedback,
    /// β: the learning rate.
    pub rate: Rate,
    /// ε1, which keeps the errors finite. Inputs under it count for little.
    pub error_floor: Positive,
    /// ε2, which lets a silent unit wake.
    pub rate_floor: Positive,
    /// Twice the mean weight at the start. A unit's weights end with a sum near 1. They must start well above
    /// that, so that each winner shrinks and gives way; otherwise a few units take everything.
    pub initial_weight: Positive,
    /// The deviation of the weights' normal start. With `None` they start uniform between 0 and `initial_weight`.
    // Files that leave it out had a uniform start.
    #[serde(default)]
    pub initial_deviation: Option<Positive>,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for PcbcParams {
    fn default() -> Self {
        Self {
            units: Count::preset(288),
            iterations: Count::preset(200),
            feedback: Feedback::Learned,
            rate: Rate::preset(0.005),
            error_floor: Positive::preset(0.01),
            rate_floor: Positive::preset(1e-4),
            initial_weight: Positive::preset(1.0),
            initial_deviation: Some(Positive::preset(0.05)),
            kernels: Kernels::default(),
        }
    }
}

impl PcbcParams {
    fn initial_weights(&self, inputs: usize, stream: &mut Stream) -> Result<Weights> {
        let mut weights = Weights::uniform(self.units.get(), inputs, 0.0, self.initial_weight.get(), stream)?;
        if let Some(deviation) = self.initial_deviation {
            let mut draw = || {
                self.initial_weight.get() / 2.0 + deviation.get() * stream.sample::<f32, _>(StandardNormal)
            };
            weights.rows_mut().flatten().for_each(|weight| *weight = draw().max(0.0));
        }
        Ok(weights)
    }
}

impl NetworkParams for PcbcParams {
    type Network = Pcbc;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Pcbc> {
        let forward = self.initial_weights(inputs, &mut seed.stream("forward weights"))?;
        let feedback = match self.feedback {
            Feedback::Learned => Some(self.initial_weights(inputs, &mut seed.stream("feedback weights"))?),
            Feedback::Tied => None,
        };
        let scales = vec![1.0; forward.nrows()];
        let mut network = Pcbc { params: self.clone(), forward, feedback, scales, age: 0 };
        network.rescale();
        Ok(network)
    }
}

/// Prediction units that compete for their inputs, by dividing each input by its reconstruction.
///
/// For each sample, which is clipped at 1 and must not be negative, the rates y start at 0 and iterate
///
/// ```text
/// e = x / (ε1 + Vᵀy)
/// y ← (ε2 + y) · (We)
/// ```
///
/// Both sets of weights then learn by [`Modulation`]. With `δ = β·y·(e − 1)ᵀ`,
///
/// ```text
/// W ← (W · (1 + δ))+
/// V ← (V · (1 + δ + β·[y > 1]))+
/// ```
///
/// Spratling, De Meyer and Kompass (2009) and Spratling (2012), as used by Kermani Kolankeh et al. (2015).
#[derive(Clone, Debug)]
pub struct Pcbc {
    params: PcbcParams,
    forward: Weights,
    /// V, unless it is tied to W.
    feedback: Option<Weights>,
    /// The factor of each row of V: 1, or for tied weights one over the row's peak.
    scales: Vec<f32>,
    age: u64,
}

/// The working memory of a [`Pcbc`] network.
#[derive(Clone, Debug)]
pub struct PcbcScratch {
    clipped: Vec<f32>,
    iteration: DivisiveScratch,
}

impl Pcbc {
    /// Returns a copy of the network that stops after one iteration (Kermani Kolankeh et al. 2015, Figure 6).
    #[must_use]
    pub fn without_competition(&self) -> Self {
        Self { params: PcbcParams { iterations: Count::preset(1), ..self.params.clone() }, ..self.clone() }
    }

    fn dynamics(&self) -> Divisive<'_> {
        Divisive {
            weights: &self.forward,
            feedback: self.feedback.as_ref(),
            scales: &self.scales,
            error_floor: self.params.error_floor.get(),
            rate_floor: self.params.rate_floor.get(),
            iterations: self.params.iterations.get(),
        }
    }

    fn rescale(&mut self) {
        if self.feedback.is_some() {
            return;
        }
        vectorised(
            #[inline(always)]
            || {
                for (scale, row) in self.scales.iter_mut().zip(self.forward.rows()) {
                    let peak = peak(row);
                    *scale = if peak > 0.0 { peak.recip() } else { 0.0 };
                }
            },
        );
    }
}

impl Network for Pcbc {
    type Scratch = PcbcScratch;

    const STABILITY: &'static str = "`rate`";
    const NON_NEGATIVE: bool = true;

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> PcbcScratch {
        PcbcScratch {
            clipped: vec![0.0; self.forward.ncols()],
            iteration: DivisiveScratch::new(&self.forward, self.feedback.as_ref()),
        }
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], scratch: &mut PcbcScratch) -> Result<Outcome> {
        check_size("inputs", scratch.clipped.len(), input.len())?;
        scratch.clipped.iter_mut().zip(input).for_each(|(clipped, x)| *clipped = x.clamp(0.0, 1.0));
        self.dynamics().run(self.params.kernels, &scratch.clipped, rates, &mut scratch.iteration)?;
        Ok(Outcome::Elapsed)
    }

    fn respond_to_rows(
        &self,
        samples: ArrayView2<f32>,
        mut codes: ArrayViewMut2<f32>,
        first_row: usize,
    ) -> Result<Convergence> {
        if self.params.kernels == Kernels::Plain {
            return respond_to_each(self, samples, codes, first_row);
        }
        self.dynamics().run_batch(samples, codes.view_mut())?;
        if let Some(row) = codes.rows().into_iter().position(|code| code.iter().any(|rate| !rate.is_finite()))
        {
            return Err(Error::Diverged { sample: (first_row + row) as u64, parameter: Self::STABILITY });
        }
        Ok((0..samples.nrows()).map(|_| Convergence::of_one(true)).sum())
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let clipped = Vec::from_iter(input.iter().map(|x| x.clamp(0.0, 1.0)));
        let mut rates = vec![0.0; self.forward.nrows()];
        let mut all_errors = History::default();
        let mut all_rates = History::default();
        self.dynamics().plain(&clipped, &mut rates, &mut self.scratch().iteration, |errors, rates| {
            all_errors.push(errors);
            all_rates.push(rates);
        });
        Ok(vec![
            Trace::of_inputs("error", all_errors.steps(&clipped)?),
            Trace::of_units(OUTPUT, all_rates.steps(&rates)?),
        ])
    }

    fn adapt(&mut self, _: &[f32], rates: &[f32], scratch: &mut PcbcScratch) -> Result<()> {
        let rule = Modulation::new(self.params.rate);
        rule.apply(&mut self.forward, &scratch.iteration.errors, rates)?;
        if let Some(feedback) = &mut self.feedback {
            rule.for_feedback().apply(feedback, &scratch.iteration.errors, rates)?;
        }
        self.rescale();
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        let state = State::new(self.forward.ncols(), self.age).with("forward", self.forward.view());
        match &self.feedback {
            Some(feedback) => state.with("feedback", feedback.view()),
            None => state,
        }
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_non_negative("forward", &mut self.forward)?;
        if let Some(feedback) = &mut self.feedback {
            state.read_non_negative("feedback", feedback)?;
        }
        self.rescale();
        Ok(())
    }
}
