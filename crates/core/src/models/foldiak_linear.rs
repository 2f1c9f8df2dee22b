//! The linear form of Földiák's network.

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::{AnyParams, LayerScratch};
use crate::integrate::{Dynamics, Method, Outcome, Solver};
use crate::kernels::Kernels;
use crate::rules::{Decorrelation, Oja};
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Facts, FixedPoint, InputMean, InputNeeds,
    InputScale, Network, NetworkParams, OUTPUT, Parameters, Positive, Rate, Result, Seed, State, Trace,
    Weights,
};

/// The model `foldiak-linear`.
pub const FOLDIAK_LINEAR: Definition<FoldiakLinearParams> =
    Definition::online("foldiak-linear", FoldiakLinearParams::default, facts)
        .described(
            "Linear units that decorrelate, and span the principal subspace",
            "Földiák (1989), as described in section 7 of Földiák (1990)",
        )
        .in_python("FoldiakLinear");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![FOLDIAK_LINEAR.into()]
}

fn facts(params: &FoldiakLinearParams) -> Facts {
    Facts::recurrent(params.units)
        .with_competition(Competition::Linear)
        .tuned_by(&["forward_rate", "lateral_rate"])
        .with_needs(InputNeeds::new(InputScale::Length, InputMean::Zero))
        .with_default_run(DefaultRun::new(DefaultUnits::Components, 200_000))
        .with_fixed_point(FixedPoint::Subspace { centred: false })
}

/// The parameters of a [`FoldiakLinear`] network.
///
/// The default rates suit input whose largest principal variance is near 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FoldiakLinearParams {
    /// The dimension of the subspace.
    pub units: Count,
    /// The rate of the anti-Hebbian rule. Keep it well above `forward_rate`, or the units merge.
    pub lateral_rate: Rate,
    /// The rate of Oja's rule.
    pub forward_rate: Rate,
    /// How the layer settles.
    pub solver: Solver,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for FoldiakLinearParams {
    fn default() -> Self {
        Self {
            units: Count::preset(4),
            lateral_rate: Rate::preset(0.01),
            forward_rate: Rate::preset(0.002),
            solver: Solver::new(Method::Euler, Positive::preset(0.25), Count::preset(2_000))
                .until(Positive::preset(1e-4)),
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for FoldiakLinearParams {
    type Network = FoldiakLinear;

    fn build(&self, inputs: usize, seed: Seed) -> Result<FoldiakLinear> {
        let units = self.units.get();
        let lateral = Weights::zeros(units, units)?;
        let mut forward = Weights::uniform(units, inputs, -1.0, 1.0, &mut seed.stream("forward weights"))?;
        forward.normalise_rows();
        Ok(FoldiakLinear { params: self.clone(), forward, lateral, age: 0 })
    }
}

/// Linear units that learn the principal subspace of zero-mean input, with uncorrelated outputs.
///
/// The layer settles under `dy/dt = Qx + Wy − y`, to `y = (I − W)⁻¹Qx`. Q learns by [`Oja`] and W by
/// [`Decorrelation`]. The rows of Q span the subspace, but need not be its eigenvectors.
///
/// Földiák (1989), as described in section 7 of Földiák (1990).
#[derive(Clone, Debug)]
pub struct FoldiakLinear {
    params: FoldiakLinearParams,
    forward: Weights,
    lateral: Weights,
    age: u64,
}

impl FoldiakLinear {
    /// W: `units x units`, symmetric.
    pub fn lateral(&self) -> ArrayView2<'_, f32> {
        self.lateral.view()
    }
}

struct Layer<'a> {
    network: &'a FoldiakLinear,
    /// `Qx`.
    drive: &'a [f32],
}

impl Dynamics for Layer<'_> {
    #[inline(always)]
    fn slope(&mut self, rates: &[f32], slope: &mut [f32]) -> Result<()> {
        self.network.params.kernels.spread(&self.network.lateral, rates, slope)?;
        slope.iter_mut().zip(self.drive).zip(rates).for_each(|((slope, drive), y)| *slope += drive - y);
        Ok(())
    }

    fn leak(&self) -> f32 {
        1.0
    }
}

impl Network for FoldiakLinear {
    type Scratch = LayerScratch;

    const STABILITY: &'static str = "`forward_rate`, `lateral_rate` or `solver.step`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn age(&self) -> u64 {
        self.age
    }

    fn scratch(&self) -> LayerScratch {
        LayerScratch::new(self.forward.nrows())
    }

    fn respond(&self, input: &[f32], rates: &mut [f32], scratch: &mut LayerScratch) -> Result<Outcome> {
        let LayerScratch { drive, solver, .. } = scratch;
        self.params.kernels.drive(&self.forward, input, drive)?;
        rates.fill(0.0);
        self.params.solver.run(&mut Layer { network: self, drive }, rates, solver)
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let v = LayerScratch::steps_of(self.forward.nrows(), |rates, scratch| {
            self.respond(input, rates, scratch)
        })?;
        Ok(vec![Trace::of_units("v", v.clone()), Trace::of_units(OUTPUT, v)])
    }

    fn adapt(&mut self, input: &[f32], rates: &[f32], _: &mut LayerScratch) -> Result<()> {
        Oja::new(self.params.forward_rate).apply(&mut self.forward, input, rates)?;
        Decorrelation::new(self.params.lateral_rate).apply(&mut self.lateral, rates)?;
        self.age += 1;
        Ok(())
    }

    fn save(&self) -> State {
        State::new(self.forward.ncols(), self.age)
            .with("forward", self.forward.view())
            .with("lateral", self.lateral.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.age = state.samples_seen();
        state.read_weights("forward", &mut self.forward)?;
        state.read_weights("lateral", &mut self.lateral)
    }
}
