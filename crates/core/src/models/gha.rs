//! Sanger's Generalized Hebbian Algorithm.

use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::integrate::Outcome;
use crate::kernels::Kernels;
use crate::rules::Sanger;
use crate::rules::streaming::{Moments, Schedule};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Facts, FixedPoint, InputNeeds, Network,
    NetworkParams, Parameters, Result, Seed, State, Weights,
};

/// The model `oja`.
pub const OJA: Definition<GhaParams> = Definition::online("oja", GhaParams::oja, facts)
    .described("The first principal component, from a stream", "Oja (1982), as described in Sanger (1989)")
    .in_python("Oja");

/// The model `gha`.
pub const GHA: Definition<GhaParams> = Definition::online("gha", GhaParams::default, facts)
    .described(
        "The Generalized Hebbian Algorithm: principal components in order, from a stream",
        "Sanger (1989), Optimal unsupervised learning in a single-layer linear feedforward neural network",
    )
    .in_python("GHA");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![OJA.into(), GHA.into()]
}

fn facts(params: &GhaParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Linear)
        .tuned_by(&["schedule.rate"])
        .with_needs(InputNeeds::self_centring())
        .with_default_run(
            DefaultRun::new(DefaultUnits::Components, 500_000)
                .with_schedule(vec![("schedule.halving", 20_000.into())]),
        )
        .with_fixed_point(FixedPoint::Components { centred: params.centre })
}

/// The parameters of a [`Gha`] network.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GhaParams {
    /// The number of components.
    pub units: Count,
    /// The learning rate.
    pub schedule: Schedule,
    /// Take off the input's running mean.
    pub centre: bool,
    /// Tuned is the rule's local form, and plain its matrix form.
    pub kernels: Kernels,
}

impl GhaParams {
    /// One unit, for which the rule is Oja's (1982).
    pub fn oja() -> Self {
        Self { units: Count::preset(1), ..Self::default() }
    }
}

impl Default for GhaParams {
    fn default() -> Self {
        Self {
            units: Count::preset(8),
            schedule: Schedule::default(),
            centre: true,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for GhaParams {
    type Network = Gha;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Gha> {
        let mut forward =
            Weights::uniform(self.units.get(), inputs, -1.0, 1.0, &mut seed.stream("forward weights"))?;
        forward.normalise_rows();
        // Short rows, since random ones are not orthogonal and would take too much from each other.
        forward.rows_mut().flatten().for_each(|weight| *weight *= 0.3);
        Ok(Gha {
            params: self.clone(),
            variances: vec![0.0; forward.nrows()],
            forward,
            moments: Moments::new(inputs, self.centre),
        })
    }
}

/// Linear units `y = Cx` whose weights converge, by [`Sanger`]'s rule, to the input's principal components in order.
///
/// It is a streaming PCA that needs no more memory than its weights.
///
/// Sanger (1989), "Optimal unsupervised learning in a single-layer linear feedforward neural network".
#[derive(Clone, Debug)]
pub struct Gha {
    params: GhaParams,
    forward: Weights,
    variances: Vec<f32>,
    moments: Moments,
}

impl Gha {
    /// Each unit's mean squared output of late, which tends to its eigenvalue.
    pub fn explained_variance(&self) -> &[f32] {
        &self.variances
    }

    /// The samples that `samples x units` stand for.
    pub fn decode(&self, codes: ArrayView2<f32>) -> Result<Array2<f32>> {
        self.moments.decode(codes, self.forward.view())
    }
}

impl Network for Gha {
    /// The centred input.
    type Scratch = Vec<f32>;

    const STABILITY: &'static str = "`schedule.rate`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.moments.age
    }

    fn scratch(&self) -> Vec<f32> {
        vec![0.0; self.forward.ncols()]
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], centred: &mut Vec<f32>) -> Result<Outcome> {
        self.moments.centre(input, centred)?;
        self.params.kernels.drive(&self.forward, centred, rates)?;
        Ok(Outcome::Steady)
    }

    fn adapt(&mut self, _: &[f32], rates: &[f32], centred: &mut Vec<f32>) -> Result<()> {
        let rule = Sanger::new(self.moments.observe(centred, self.params.schedule));
        self.variances
            .iter_mut()
            .zip(rates)
            .for_each(|(variance, y)| *variance += self.moments.recency() * (y * y - *variance));
        match self.params.kernels {
            Kernels::Tuned => rule.apply(&mut self.forward, centred, rates),
            Kernels::Plain => rule.apply_as_matrices(&mut self.forward, centred, rates),
        }
    }

    fn save(&self) -> State {
        self.moments.save().with("forward", self.forward.view()).with("variances", &self.variances)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.moments.load(state)?;
        state.read_vector("variances", &mut self.variances)?;
        state.read_weights("forward", &mut self.forward)
    }
}
