//! Krotov and Hopfield's competition by rank.

use ndarray::ArrayView2;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::kernels::filters::drive_once;
use crate::kernels::screen::Screen;
use crate::kernels::{Kernels, Term};
use crate::rules::activity::Activity;
use crate::{
    BatchRule, Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Facts,
    FixedPoint, InputMean, InputNeeds, InputScale, MiniBatch, NetworkParams, Order, Parameters, Positive,
    Rate, Result, Seed, State, Weights,
};

/// The model `krotov`.
pub const KROTOV: Definition<KrotovParams> = Definition::online("krotov", KrotovParams::default, facts)
    .described("The strongest unit moves toward a sample, and a runner-up away", "Krotov and Hopfield (2019)")
    .in_python("KrotovHopfield");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![KROTOV.into()]
}

fn facts(params: &KrotovParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Winners)
        .tuned_by(&["rate"])
        // Under a common mean, the push drives most units of a small layer below zero for every sample.
        .with_needs(InputNeeds::new(InputScale::Peak, InputMean::Zero))
        .with_default_run(
            DefaultRun::new(DefaultUnits::InputsUpTo(100), 1_000_000)
                .with_schedule(vec![("horizon", 1_000_000.into())]),
        )
        .with_forward_matrices(2)
        .with_batch(params.batch.get())
        .with_fixed_point(FixedPoint::UnitNorm(params.norm.get()))
}

/// The parameters of a [`Krotov`] network. The defaults are the paper's for MNIST.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct KrotovParams {
    /// The size of the layer.
    pub units: Count,
    /// p, the order of the norm in which rows tend to 1.
    pub norm: Count,
    /// The rank of the unit that is pushed away; in a smaller layer, the last. At 1 there is none.
    pub rank: Count,
    /// Δ, the strength of that push.
    pub repulsion: Rate,
    /// The largest change of any weight in one batch, at the start.
    pub rate: Rate,
    /// The samples over which the rate falls evenly. It then stays at its last value.
    pub horizon: Count,
    /// The number of steps in which it falls: the paper's epochs.
    pub stages: Count,
    /// n, the power to which the code raises each positive weighted sum.
    pub code_power: Positive,
    /// The samples from which each change of the weights is computed.
    pub batch: Count,
    /// How the samples are picked: at random, in shuffled epochs, or as they stand.
    pub order: Order,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for KrotovParams {
    fn default() -> Self {
        Self {
            units: Count::preset(2_000),
            norm: Count::preset(3),
            rank: Count::preset(7),
            repulsion: Rate::preset(0.4),
            rate: Rate::preset(0.04),
            horizon: Count::preset(60_000_000),
            stages: Count::preset(1_000),
            code_power: Positive::preset(4.5),
            batch: Count::preset(100),
            order: Order::Epochs,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for KrotovParams {
    type Network = MiniBatch<Krotov>;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network> {
        let start = Weights::normal(self.units.get(), inputs, 1.0, &mut seed.stream("forward weights"))?;
        let currents = Screen::new(start, self.norm.get() - 1, self.kernels)?;
        Ok(MiniBatch::new(Krotov { params: self.clone(), currents }, self.batch, self.order))
    }
}

/// Units are ranked by their currents `I = Σ sign(w)·|w|^(p−1)·x`. The first has `g = 1`, the one of the given rank
/// `g = −Δ`, and all others 0.
///
/// A row moves along the batch's sum of `g·(x − I·w)`, scaled so that the largest change in the layer is the rate.
/// The code is `max(0, w·x)^n`. A unit that never reaches either rank keeps its random start, whose norm is far
/// above 1.
///
/// Krotov and Hopfield (2019), in the fast form that ranks the currents and integrates no lateral dynamics.
#[derive(Clone, Debug)]
pub struct Krotov {
    params: KrotovParams,
    currents: Screen,
}

impl Krotov {
    /// The units that learn, each with its g, from the `leaders` down to the rank that is pushed away.
    fn learners(&self, leaders: &[Term]) -> Vec<Term> {
        let repulsion = self.params.repulsion.get();
        let loser = leaders[1..].last().filter(|_| repulsion > 0.0).map(|(unit, _)| (*unit, -repulsion));
        [(leaders[0].0, 1.0)].into_iter().chain(loser).collect()
    }

    fn rate(&self, seen: u64) -> f32 {
        let stages = self.params.stages.get() as u128;
        let horizon = self.params.horizon.get() as u128;
        let stage = (u128::from(seen) * stages / horizon).min(stages - 1);
        self.params.rate.get() * ((stages - stage) as f32 / stages as f32)
    }
}

impl BatchRule for Krotov {
    fn forward(&self) -> ArrayView2<'_, f32> {
        self.currents.weights().view()
    }

    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded> {
        let mut codes = drive_once(self.currents.weights(), inputs, self.params.kernels)?;
        let power = self.params.code_power.get();
        codes.mapv_inplace(|sum| if sum > 0.0 { libm::powf(sum, power) } else { 0.0 });
        Ok(Encoded::direct(codes))
    }

    fn update(&mut self, batch: ArrayView2<f32>, seen: u64) -> Result<Convergence> {
        let batch = Weights::from_view(batch)?;
        let units = self.params.units.get();
        let rate = self.rate(seen);
        let leaders = self.currents.leaders(&batch, self.params.rank.get().min(units))?;
        let learners = leaders.iter().map(|leaders| self.learners(leaders)).collect();
        let current = |sample: usize, unit| match leaders[sample][..] {
            [(winner, _), .., (_, current)] if winner as usize != unit => current,
            _ => leaders[sample][0].1,
        };
        let activity = Activity::new(learners, units, self.params.kernels);
        let directions = activity.directions(self.currents.weights(), &batch, current);
        self.currents.change(
            #[inline(always)]
            |unit, row| directions.step(unit, row, |_| rate),
        )?;
        Ok(Convergence::default())
    }

    fn save(&self, state: State) -> State {
        state.with("forward", self.currents.weights().view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.currents.load(state)
    }
}
