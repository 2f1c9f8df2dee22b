//! The linear autoencoder with which Sanger compares his algorithm.

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::integrate::Outcome;
use crate::kernels::Kernels;
use crate::rules::streaming::{Moments, Schedule};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Facts, FixedPoint, InputNeeds, Network,
    NetworkParams, Parameters, Result, Seed, State, Weights,
};

/// The model `autoencoder`.
pub const AUTOENCODER: Definition<AutoencoderParams> =
    Definition::online("autoencoder", AutoencoderParams::default, facts)
        .described(
            "A linear autoencoder, which spans the principal subspace",
            "Baldi and Hornik (1989), as described in section 6.3 of Sanger (1989)",
        )
        .in_python("Autoencoder");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![AUTOENCODER.into()]
}

fn facts(params: &AutoencoderParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Linear)
        .tuned_by(&["schedule.rate"])
        .with_needs(InputNeeds::self_centring())
        .with_default_run(DefaultRun::new(DefaultUnits::Components, 200_000))
        .with_forward_matrices(2)
        .with_fixed_point(FixedPoint::Subspace { centred: params.centre })
}

/// The parameters of an [`Autoencoder`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AutoencoderParams {
    /// The number of hidden units.
    pub units: Count,
    /// The learning rate.
    pub schedule: Schedule,
    /// Take off the input's running mean.
    pub centre: bool,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for AutoencoderParams {
    fn default() -> Self {
        let schedule = Schedule {
            rate: crate::Rate::preset(0.1),
            halving: Some(Count::preset(20_000)),
            ..Schedule::default()
        };
        Self { units: Count::preset(8), schedule, centre: true, kernels: Kernels::default() }
    }
}

impl NetworkParams for AutoencoderParams {
    type Network = Autoencoder;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Autoencoder> {
        let reach = 0.5 / (inputs as f32).sqrt();
        let weights =
            |purpose| Weights::uniform(self.units.get(), inputs, -reach, reach, &mut seed.stream(purpose));
        Ok(Autoencoder {
            params: self.clone(),
            encoder: weights("encoder")?,
            decoder: weights("decoder")?,
            moments: Moments::new(inputs, self.centre),
        })
    }
}

/// Hidden units `y = Ax` and outputs `Bᵀy`, trained by back-propagation to repeat the input.
///
/// With `e = x − Bᵀy`, the steps are `ΔB = γ·y·eᵀ` and `ΔA = γ·(Be)·xᵀ`. It finds the principal subspace, in no
/// particular basis (Baldi and Hornik 1989; Sanger 1989, section 6.3).
#[derive(Clone, Debug)]
pub struct Autoencoder {
    params: AutoencoderParams,
    encoder: Weights,
    decoder: Weights,
    moments: Moments,
}

impl Autoencoder {
    /// The samples that `samples x units` stand for.
    pub fn decode(&self, codes: ArrayView2<f32>) -> Result<Array2<f32>> {
        self.moments.decode(codes, self.decoder.view())
    }
}

impl Network for Autoencoder {
    /// The centred input, its error, and the error at the hidden units.
    type Scratch = [Vec<f32>; 3];

    const STABILITY: &'static str = "`schedule.rate`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.encoder.view()
    }

    fn age(&self) -> u64 {
        self.moments.age
    }

    fn scratch(&self) -> Self::Scratch {
        [self.encoder.ncols(), self.encoder.ncols(), self.encoder.nrows()].map(|length| vec![0.0; length])
    }

    fn respond(
        &self,
        input: &[f32],
        rates: &mut [f32],
        [centred, ..]: &mut Self::Scratch,
    ) -> Result<Outcome> {
        self.moments.centre(input, centred)?;
        self.params.kernels.drive(&self.encoder, centred, rates)?;
        Ok(Outcome::Steady)
    }

    fn adapt(
        &mut self,
        _: &[f32],
        rates: &[f32],
        [centred, error, hidden]: &mut Self::Scratch,
    ) -> Result<()> {
        let rate = self.moments.observe(centred, self.params.schedule).get();
        self.params.kernels.spread(&self.decoder, rates, error)?;
        error.iter_mut().zip(&*centred).for_each(|(error, x)| *error = x - *error);
        self.params.kernels.drive(&self.decoder, error, hidden)?;
        for (weights, rows, columns) in
            [(&mut self.decoder, rates, &*error), (&mut self.encoder, hidden, centred)]
        {
            for (row, factor) in weights.rows_mut().zip(rows) {
                row.iter_mut().zip(columns).for_each(|(weight, other)| *weight += rate * factor * other);
            }
        }
        Ok(())
    }

    fn save(&self) -> State {
        self.moments.save().with("forward", self.encoder.view()).with("decoder", self.decoder.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.moments.load(state)?;
        state.read_weights("forward", &mut self.encoder)?;
        state.read_weights("decoder", &mut self.decoder)
    }
}
