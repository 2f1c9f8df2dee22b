//! SoftHebb: a soft winner takes most.

use antihebb_linalg::vectorised;
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::kernels::filters::Filters;
use crate::kernels::{Kernels, Term, dot, triangle};
use crate::rules::activity::{Activity, each_sample};
use crate::{
    BatchRule, Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Facts,
    FixedPoint, InputNeeds, InputScale, MiniBatch, NetworkParams, Order, Parameters, Positive, Rate, Result,
    Seed, State, Weights,
};

/// The model `softhebb`.
pub const SOFTHEBB: Definition<SoftHebbParams> =
    Definition::online("softhebb", SoftHebbParams::default, facts)
        .described(
            "Units learn in proportion to a softmax of their drives",
            "Moraitis et al. (2022); Journé et al. (2023)",
        )
        .in_python("SoftHebb");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![SOFTHEBB.into()]
}

fn facts(params: &SoftHebbParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Winners)
        .tuned_by(&["rate"])
        .with_needs(InputNeeds::patterns(InputScale::Peak))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(100), 300_000))
        .with_forward_matrices(2)
        .with_batch(params.batch.get())
        .with_fixed_point(FixedPoint::UnitNorm(2))
}

/// The parameters of a [`SoftHebb`] layer. The defaults are the authors' for one dense layer on MNIST.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SoftHebbParams {
    /// The size of the layer.
    pub units: Count,
    /// τ, the inverse temperature of the softmax that governs learning.
    pub sharpness: Positive,
    /// The inverse temperature of the softmax that is the code. With `None` the code is the weighted sums.
    pub code_sharpness: Option<Positive>,
    /// η.
    pub rate: Rate,
    /// q: a row learns at η times the distance of its length from 1, to this power.
    pub length_power: Rate,
    /// Push every unit but the winner away, as the deep networks do.
    pub anti_hebbian: bool,
    /// Whether the rule and the code take `max(0, u − mean u)` for u, as the authors' network of two layers does.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub triangle: bool,
    /// About the length of a row at the start.
    pub initial_length: Positive,
    /// Start from normal weights, and not from uniform ones above 0.
    pub signed_start: bool,
    /// The samples from which each change of the weights is computed.
    pub batch: Count,
    /// How the samples are picked: at random, in shuffled epochs, or as they stand.
    pub order: Order,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for SoftHebbParams {
    fn default() -> Self {
        Self {
            units: Count::preset(2_000),
            sharpness: Positive::preset(12.0),
            code_sharpness: Some(Positive::preset(5.0)),
            rate: Rate::preset(0.045),
            length_power: Rate::preset(0.2),
            anti_hebbian: false,
            triangle: false,
            initial_length: Positive::preset(35.0),
            signed_start: false,
            batch: Count::preset(32),
            order: Order::Epochs,
            kernels: Kernels::default(),
        }
    }
}

impl SoftHebbParams {
    /// The tuned rule leaves out a unit whose share is e^−20 of the winner's, since single precision would lose its step.
    pub(crate) const NEGLIGIBLE: f32 = 20.0;

    /// The learning rate of a row of this `length`.
    pub(crate) fn rate_at(&self, length: f32) -> f32 {
        self.rate.get() * libm::powf((length - 1.0).abs() + 1e-10, self.length_power.get())
    }
}

impl NetworkParams for SoftHebbParams {
    type Network = MiniBatch<SoftHebb>;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network> {
        let units = self.units.get();
        let stream = &mut seed.stream("forward weights");
        let size = self.initial_length.get() / (inputs as f32).sqrt();
        let start = match self.signed_start {
            true => Weights::normal(units, inputs, size, stream),
            false => Weights::uniform(units, inputs, 0.0, 3f32.sqrt() * size, stream),
        };
        let forward = Filters::new(start?, self.kernels)?;
        Ok(MiniBatch::new(SoftHebb { params: self.clone(), forward }, self.batch, self.order))
    }
}

/// A soft winner-take-all layer. With `u = Wx` and `y = softmax(τ·u)`, a row moves along the batch's sum of `y·(x −
/// u·w)`.
///
/// The sums are divided by their largest entry in the layer, as in the authors' program. Each row then learns at
/// `η·(|‖w‖ − 1| + 1e-10)^q`, and so slows down as its length nears 1.
///
/// Moraitis et al. (2022); Journé et al. (2023).
#[derive(Clone, Debug)]
pub struct SoftHebb {
    params: SoftHebbParams,
    forward: Filters,
}

/// The softmax of `sharpness · drives`, for the units whose exponent is less than `reach` under the winner's.
/// The winner comes first.
fn softmax(drives: &[f32], sharpness: f32, reach: f32) -> Vec<Term> {
    let top = drives.iter().fold(f32::MIN, |top, &drive| if drive > top { drive } else { top });
    let exponents = (0..).zip(drives).map(|(unit, drive)| (unit, sharpness * (drive - top)));
    let mut shares: Vec<Term> = exponents.filter(|(_, exponent)| *exponent > -reach).collect();
    let winner = shares.iter().position(|(_, exponent)| *exponent == 0.0).unwrap_or(0);
    shares.swap(0, winner);
    shares.iter_mut().for_each(|(_, share)| *share = libm::expf(*share));
    let total = shares.iter().map(|(_, share)| f64::from(*share)).sum::<f64>() as f32;
    shares.iter_mut().for_each(|(_, share)| *share /= total);
    shares
}

impl SoftHebb {
    fn drives(&self, inputs: ArrayView2<f32>) -> Result<Array2<f32>> {
        let mut drives = self.forward.drive(inputs)?;
        if self.params.triangle {
            each_sample(&mut drives, triangle);
        }
        Ok(drives)
    }
}

impl BatchRule for SoftHebb {
    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded> {
        let mut codes = self.drives(inputs)?;
        if let Some(sharpness) = self.params.code_sharpness {
            each_sample(&mut codes, |code| {
                let shares = softmax(code, sharpness.get(), 3.0 * SoftHebbParams::NEGLIGIBLE);
                code.fill(0.0);
                shares.into_iter().for_each(|(unit, share)| code[unit as usize] = share);
            });
        }
        Ok(Encoded::direct(codes))
    }

    fn update(&mut self, batch: ArrayView2<f32>, _: u64) -> Result<Convergence> {
        let params = &self.params;
        let mut drives = self.drives(batch)?;
        let reach = if params.kernels == Kernels::Tuned { SoftHebbParams::NEGLIGIBLE } else { f32::INFINITY };
        let shares = each_sample(&mut drives, |drives| {
            let mut shares = softmax(drives, params.sharpness.get(), reach);
            shares.iter_mut().skip(1).filter(|_| params.anti_hebbian).for_each(|(_, share)| *share *= -1.0);
            shares
        });
        let rate = |row: &[f32]| {
            let length = vectorised(
                #[inline(always)]
                || dot(row, row),
            )
            .sqrt();
            params.rate_at(length)
        };
        let activity = Activity::new(shares, drives.ncols(), params.kernels);
        let drive = |sample, unit| drives[(sample, unit)];
        let directions = activity.directions(self.forward.weights(), &Weights::from_view(batch)?, drive);
        self.forward.change(
            #[inline(always)]
            |unit, row| directions.step(unit, row, rate),
        )?;
        Ok(Convergence::default())
    }

    fn save(&self, state: State) -> State {
        state.with("forward", self.forward.view())
    }

    fn load(&mut self, state: &State) -> Result<()> {
        self.forward.load(state)
    }
}
