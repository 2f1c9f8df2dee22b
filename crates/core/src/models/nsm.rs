//! Non-negative similarity matching.

use ndarray::{ArrayView2, Axis, aview1};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::integrate::relaxation::{Descent, Quadratic, Relaxation};
use crate::kernels::filters::{DIVERGED, Filters};
use crate::kernels::{Kernels, tidy};
use crate::model::trace::{History, trace_descent};
use crate::rules::activity::{Activity, each_sample};
use crate::{
    BatchRule, Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Facts,
    InputNeeds, InputScale, MiniBatch, NetworkParams, Order, Parameters, Probability, Result, Seed, State,
    Trace, Weights,
};

/// The model `nsm`.
pub const NSM: Definition<NsmParams> = Definition::online("nsm", NsmParams::default, facts)
    .described(
        "Rectified codes whose dot products match those of the samples",
        "Pehlevan and Chklovskii (2014); Pehlevan, Sengupta and Chklovskii (2018)",
    )
    .in_python("NSM");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![NSM.into()]
}

fn facts(params: &NsmParams) -> Facts {
    Facts::recurrent(params.units)
        .with_competition(Competition::Inhibition)
        .tuned_by(&["forward_rate", "lateral_rate"])
        .with_needs(InputNeeds::patterns(InputScale::Length))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(50), 200_000))
        .with_forward_matrices(2)
        .with_batch(params.batch.get())
}

/// A silent unit's weight on itself decays, and its answer is divided by it. It stops at this fraction of the mean.
const FLOOR: f32 = 1e-4;

/// The parameters of [`Nsm`]. The rates are those of the authors' example on MNIST.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NsmParams {
    /// The size of the layer.
    pub units: Count,
    /// The rate of the forward weights, 2η.
    pub forward_rate: Probability,
    /// The rate of the lateral weights, η/τ.
    pub lateral_rate: Probability,
    /// How the layer comes to rest. The authors take 40 Euler steps of 1, which are too long if M has an eigenvalue above 2.
    pub solver: Relaxation,
    /// The samples from which each change of the weights is computed.
    pub batch: Count,
    /// How the samples are picked: at random, in shuffled epochs, or as they stand.
    pub order: Order,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for NsmParams {
    fn default() -> Self {
        Self {
            units: Count::preset(50),
            forward_rate: Probability::preset(0.004),
            lateral_rate: Probability::preset(0.02),
            solver: Relaxation::default(),
            batch: Count::preset(100),
            order: Order::Epochs,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for NsmParams {
    type Network = MiniBatch<Nsm>;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network> {
        let units = self.units.get();
        let size = (inputs as f32).sqrt().recip();
        let start = Weights::uniform(units, inputs, -size, size, &mut seed.stream("forward weights"))?;
        let mut lateral = Weights::zeros(units, units)?;
        lateral.rows_mut().enumerate().for_each(|(unit, row)| row[unit] = 1.0);
        let rule = Nsm { params: self.clone(), forward: Filters::new(start, self.kernels)?, lateral };
        Ok(MiniBatch::new(rule, self.batch, self.order))
    }
}

/// The code y is where `y ← max(0, y + h·(Wx − My))` comes to rest. W then moves toward the batch's `⟨y·xᵀ⟩`, and M
/// toward its `⟨y·yᵀ⟩`.
///
/// Pehlevan and Chklovskii (2014), in the form of Pehlevan, Sengupta and Chklovskii (2018).
#[derive(Clone, Debug)]
pub struct Nsm {
    params: NsmParams,
    forward: Filters,
    lateral: Weights,
}

impl Nsm {
    /// Returns the function that replaces one sample's drives by its code.
    fn settler(&self) -> impl Fn(&mut [f32], Option<&mut History>) -> Convergence + Sync {
        let NsmParams { solver, kernels, .. } = self.params;
        let layer =
            Quadratic { coupling: &self.lateral, threshold: 0.0, non_negative: true, solver, kernels };
        let euler_steps = (solver.method == Descent::Euler).then(|| layer.steps(f32::MAX));
        move |code, history| {
            let Some(steps) = euler_steps else { return layer.descend(code, history) };
            layer.integrate(
                code,
                history,
                steps,
                |y| y,
                |step, y, net| (y + step * net).clamp(0.0, f32::INFINITY),
            )
        }
    }
}

impl BatchRule for Nsm {
    const STABILITY: &'static str = "`solver.step` or `lateral_rate`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded> {
        let mut codes = self.forward.drive(inputs)?;
        let settle = self.settler();
        let endings = each_sample(&mut codes, |code| settle(code, None));
        Encoded::new(codes, endings.into_iter().sum()).checked()
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let drives = self.forward.drive(aview1(input).insert_axis(Axis(0)))?;
        trace_descent(drives, self.settler())
    }

    fn update(&mut self, batch: ArrayView2<f32>, _: u64) -> Result<Convergence> {
        let Encoded { mut codes, convergence } = self.respond(batch)?;
        let activity = Activity::of(&mut codes, self.params.kernels);
        let share = (batch.nrows() as f32).recip();
        let approach = |unit: usize, row: &mut [f32], senders: &Weights, rate: Probability| {
            let sums = activity.hebbian(unit, senders);
            row.iter_mut()
                .zip(sums)
                .for_each(|(weight, sum)| *weight += rate.get() * (share * sum - *weight));
            tidy(row)
        };
        let batch = Weights::from_view(batch)?;
        let codes = Weights::from_view(codes.view())?;
        self.forward.change(|unit, row| approach(unit, row, &batch, self.params.forward_rate) | true)?;
        let rows = self.lateral.par_rows_mut().enumerate();
        let finite = rows
            .map(|(unit, row)| approach(unit, row, &codes, self.params.lateral_rate))
            .reduce(|| true, |a, b| a & b);
        let diagonal = self.lateral.rows().enumerate().map(|(unit, row)| row[unit] / row.len() as f32);
        let floor = (FLOOR * diagonal.sum::<f32>()).max(1e-15);
        self.lateral.rows_mut().enumerate().for_each(|(unit, row)| row[unit] = row[unit].max(floor));
        if finite { Ok(convergence) } else { Err(DIVERGED) }
    }

    fn save(&self, state: State) -> State {
        state.with("forward", self.forward.view()).with("lateral", self.lateral.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        state.read_weights("lateral", &mut self.lateral)?;
        self.forward.load(state)
    }
}
