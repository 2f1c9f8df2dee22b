//! The locally competitive algorithm, with a dictionary that learns.

use ndarray::{ArrayView2, Axis, aview1};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::integrate::relaxation::{Descent, Quadratic, Relaxation};
use crate::kernels::Kernels;
use crate::model::trace::{History, trace_descent};
use crate::rules::activity::each_sample;
use crate::rules::dictionary::Dictionary;
use crate::{
    BatchRule, Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Facts,
    InputNeeds, InputScale, MiniBatch, NetworkParams, Order, Parameters, Rate, Result, Seed, State, Trace,
    Weights,
};

/// The model `lca`.
pub const LCA: Definition<LcaParams> = Definition::online("lca", LcaParams::default, facts)
    .described(
        "Sparse codes with exact zeros, from units that inhibit by their overlap",
        "Rozell et al. (2008)",
    )
    .in_python("LCA");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![LCA.into()]
}

fn facts(params: &LcaParams) -> Facts {
    Facts::recurrent(params.units)
        .with_competition(Competition::ExplainingAway)
        .tuned_by(&["rate"])
        .with_needs(InputNeeds::patterns(InputScale::Variance))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(256), 100_000))
        .with_forward_matrices(2)
        .with_batch(params.batch.get())
}

/// The parameters of [`Lca`]. The paper learns no dictionary, so the defaults are those in common use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LcaParams {
    /// The number of atoms.
    pub units: Count,
    /// λ.
    pub threshold: Rate,
    /// Pass a state above the threshold whole, and not less the threshold. This always takes Euler's steps.
    pub hard: bool,
    /// Allow no negative code.
    pub non_negative: bool,
    /// η, the factor of the batch's sum. Whitened scenes bear 0.1, and are learned sooner with it.
    pub rate: Rate,
    /// How the layer comes to rest.
    pub solver: Relaxation,
    /// The samples from which each change of the weights is computed.
    pub batch: Count,
    /// How the samples are picked: at random, in shuffled epochs, or as they stand.
    pub order: Order,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for LcaParams {
    fn default() -> Self {
        Self {
            units: Count::preset(256),
            threshold: Rate::preset(0.1),
            hard: false,
            non_negative: false,
            rate: Rate::preset(0.01),
            solver: Relaxation::default(),
            batch: Count::preset(100),
            order: Order::Random,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for LcaParams {
    type Network = MiniBatch<Lca>;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network> {
        let start = Weights::normal(self.units.get(), inputs, 1.0, &mut seed.stream("forward weights"))?;
        let dictionary = Dictionary::new(start, self.kernels)?;
        Ok(MiniBatch::new(Lca { params: self.clone(), dictionary }, self.batch, self.order))
    }
}

/// The locally competitive algorithm. With atoms of length 1 as the rows of A, `du/dt = Ax − u − (AAᵀ − I)·s`, and the
/// code s is u after a threshold.
///
/// The soft threshold comes to rest at the minimum of `½·‖x − Aᵀs‖² + λ·‖s‖₁`, the lasso. The hard one finds a local
/// minimum where each active unit costs `λ²/2`. Each atom then gains `η·Σ s·(x − Aᵀs)`, and is scaled back to length 1.
///
/// Rozell, Johnson, Baraniuk and Olshausen (2008).
#[derive(Clone, Debug)]
pub struct Lca {
    params: LcaParams,
    dictionary: Dictionary,
}

impl Lca {
    /// Returns the function that replaces one sample's drives by its code.
    fn settler(&self) -> impl Fn(&mut [f32], Option<&mut History>) -> Convergence + Sync {
        let LcaParams { threshold, hard, non_negative, solver, kernels, .. } = self.params;
        let coupling = &self.dictionary.overlaps;
        let layer = Quadratic { coupling, threshold: threshold.get(), non_negative, solver, kernels };
        let euler_steps = (solver.method == Descent::Euler || hard).then(|| layer.steps(0.1));
        move |code, history| {
            let Some(steps) = euler_steps else { return layer.descend(code, history) };
            let output = |u| if hard && layer.passes(u) { u } else { layer.soft(u) };
            layer.integrate(code, history, steps, output, |step, u, net| u + step * (net + output(u) - u))
        }
    }
}

impl BatchRule for Lca {
    const STABILITY: &'static str = "`solver.step` or `rate`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.dictionary.atoms.view()
    }

    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded> {
        let mut codes = self.dictionary.atoms.drive(inputs)?;
        let settle = self.settler();
        let endings = each_sample(&mut codes, |code| settle(code, None));
        Encoded::new(codes, endings.into_iter().sum()).checked()
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let drives = self.dictionary.atoms.drive(aview1(input).insert_axis(Axis(0)))?;
        trace_descent(drives, self.settler())
    }

    fn update(&mut self, batch: ArrayView2<f32>, _: u64) -> Result<Convergence> {
        let Encoded { mut codes, convergence } = self.respond(batch)?;
        self.dictionary.learn(batch, &mut codes, self.params.rate.get(), |_| 1.0)?;
        Ok(convergence)
    }

    fn save(&self, state: State) -> State {
        state.with("forward", self.forward())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.dictionary.load(state)
    }
}
