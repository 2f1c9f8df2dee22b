//! Olshausen and Field's sparse coding.

use antihebb_linalg::vectorised;
use ndarray::parallel::prelude::*;
use ndarray::{ArrayView1, ArrayView2, Axis, aview1};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::all_finite;
use crate::kernels::filters::DIVERGED;
use crate::kernels::{Kernels, Term, dot};
use crate::model::trace::{History, trace_descent};
use crate::rules::dictionary::Dictionary;
use crate::{
    BatchRule, Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Facts,
    InputNeeds, InputScale, MiniBatch, NetworkParams, Order, Parameters, Positive, Probability, Rate, Result,
    Seed, State, Trace, Weights,
};

/// The model `sparsenet`.
pub const SPARSENET: Definition<SparsenetParams> =
    Definition::online("sparsenet", SparsenetParams::default, facts)
        .described("Atoms that rebuild each sample from few large coefficients", "Olshausen and Field (1996)")
        .in_python("Sparsenet");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![SPARSENET.into()]
}

fn facts(params: &SparsenetParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::ExplainingAway)
        .tuned_by(&["rate"])
        .with_needs(InputNeeds::patterns(InputScale::Variance))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(192), 200_000))
        .with_forward_matrices(2)
        .with_lateral_matrices(1)
        .with_batch(params.batch.get())
}

/// The steps of each line search.
const SEARCH: usize = 4;

/// The lengths between which an atom stays, so that one which is never used remains an atom.
const GAINS: (f32, f32) = (1e-6, 1e6);

/// The parameters of [`Sparsenet`]. The defaults are those of the authors' program.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SparsenetParams {
    /// The number of atoms.
    pub units: Count,
    /// The variance of the noise in a pixel.
    pub noise: Positive,
    /// β, the weight of the prior.
    pub sparsity: Rate,
    /// σ, the width of the prior.
    pub width: Positive,
    /// The most iterations of conjugate gradients.
    pub iterations: Count,
    /// The iterations stop when the energy changes by this fraction.
    pub tolerance: Rate,
    /// Count the energy's constant term `‖x‖²/(2·noise)` in that fraction, as the paper does. The authors' program leaves it
    /// out, and so stops sooner.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub whole_energy: bool,
    /// η, the factor of the batch's mean.
    pub rate: Rate,
    /// The variance at which each atom's length holds its coefficient.
    pub variance: Positive,
    /// The weight of each sample in the running variances.
    pub recency: Probability,
    /// The power of the gain control. After each batch an atom's length is multiplied by its running variance over the
    /// goal, to this power.
    pub gain_power: Rate,
    /// The samples from which each change of the weights is computed.
    pub batch: Count,
    /// How the samples are picked: at random, in shuffled epochs, or as they stand.
    pub order: Order,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for SparsenetParams {
    fn default() -> Self {
        Self {
            units: Count::preset(192),
            noise: Positive::preset(0.01),
            sparsity: Rate::preset(2.2),
            width: Positive::preset(0.316),
            iterations: Count::preset(10),
            tolerance: Rate::preset(0.01),
            whole_energy: false,
            rate: Rate::preset(1.0),
            variance: Positive::preset(0.1),
            recency: Probability::preset(0.001),
            gain_power: Rate::preset(0.02),
            batch: Count::preset(100),
            order: Order::Random,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for SparsenetParams {
    type Network = MiniBatch<Sparsenet>;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network> {
        let units = self.units.get();
        let start = Weights::uniform(units, inputs, -0.5, 0.5, &mut seed.stream("forward weights"))?;
        let dictionary = Dictionary::new(start, self.kernels)?;
        let variances = vec![self.variance.get(); units];
        let rule = Sparsenet { params: self.clone(), dictionary, gains: vec![1.0; units], variances };
        Ok(MiniBatch::new(rule, self.batch, self.order))
    }
}

/// Olshausen and Field's sparse coding. With atoms as the rows of A, the code s lowers `‖x − Aᵀs‖²/(2·noise) + β·Σ
/// ln(1 + (s/σ)²)`.
///
/// Polak and Ribière's conjugate gradients start from `a·x/‖a‖²`. Along each line, four times, the prior is replaced by
/// the parabola that touches it from above, and the minimum of that is taken. Each atom then gains `η·⟨s·(x − Aᵀs)⟩`,
/// and is scaled to a length that adapts. The code has no exact zeros.
///
/// Olshausen and Field (1996).
#[derive(Clone, Debug)]
pub struct Sparsenet {
    params: SparsenetParams,
    dictionary: Dictionary,
    gains: Vec<f32>,
    variances: Vec<f32>,
}

impl Sparsenet {
    /// The part of the energy that does not depend on the code, if it is counted.
    fn energy_at_zero(&self, input: ArrayView1<f32>) -> f32 {
        if self.params.whole_energy { 0.5 * input.dot(&input) } else { 0.0 }
    }

    /// Replaces the drives `Ax` by the code. The energy is counted in units of `1/noise`, with `constant` added.
    /// Any `history` gets the code after each iteration.
    #[inline(always)]
    fn infer(&self, code: &mut [f32], constant: f32, mut history: Option<&mut History>) {
        let params = &self.params;
        let overlaps = &self.dictionary.overlaps;
        let units = code.len();
        let weight = params.noise.get() * params.sparsity.get();
        let square = params.width.get().powi(2);
        let mut terms: Vec<Term> = Vec::with_capacity(units);
        let mut overlapping = |values: &[f32], out: &mut [f32]| {
            terms.clear();
            terms.extend((0..).zip(values.iter().copied()));
            params.kernels.combine(overlaps, &terms, out);
        };
        let drives = code.to_vec();
        let [mut excess, mut downhill, mut earlier, mut line, mut bend, mut pull] =
            [(); 6].map(|()| vec![0.0; units]);
        code.iter_mut()
            .enumerate()
            .for_each(|(unit, s)| *s /= overlaps.row(unit)[unit].max(f32::MIN_POSITIVE));
        // AAᵀs − Ax, the slope of the first term.
        overlapping(code, &mut excess);
        excess.iter_mut().zip(&drives).for_each(|(excess, drive)| *excess -= drive);
        let energy = |code: &[f32], excess: &[f32]| {
            let product =
                |some: &[f32]| some.iter().map(|s| f64::from(1.0 + s * s * square.recip())).product();
            let prior: f64 = code.chunks(8).map(|some| libm::log(product(some))).sum();
            0.5 * (dot(code, excess) - dot(code, &drives)) + weight * prior as f32
        };
        let mut level = energy(code, &excess);
        for _ in 0..params.iterations.get() {
            std::mem::swap(&mut downhill, &mut earlier);
            for ((down, excess), s) in downhill.iter_mut().zip(&excess).zip(&*code) {
                *down = -excess - 2.0 * weight * s / (square + s * s);
            }
            let before = dot(&earlier, &earlier);
            let kept = if before > 0.0 {
                (dot(&downhill, &downhill) - dot(&downhill, &earlier)) / before
            } else {
                0.0
            };
            line.iter_mut().zip(&downhill).for_each(|(line, down)| *line = down + kept * *line);
            overlapping(&line, &mut bend);
            let curvature = dot(&line, &bend);
            for _ in 0..SEARCH {
                for ((pull, line), s) in pull.iter_mut().zip(&line).zip(&*code) {
                    *pull = 2.0 * weight * line / (square + s * s);
                }
                let slope = dot(&line, &excess) + dot(&pull, code);
                let curvature = curvature + dot(&pull, &line);
                let length = if curvature <= 0.0 { 0.0 } else { -slope / curvature };
                code.iter_mut().zip(&line).for_each(|(s, line)| *s += length * line);
                excess.iter_mut().zip(&bend).for_each(|(excess, bend)| *excess += length * bend);
            }
            if let Some(history) = &mut history {
                history.push(code);
            }
            let before = std::mem::replace(&mut level, energy(code, &excess));
            let size = (level + constant).abs() + (before + constant).abs();
            if 2.0 * (level - before).abs() <= params.tolerance.get() * size {
                break;
            }
        }
    }
}

impl BatchRule for Sparsenet {
    fn forward(&self) -> ArrayView2<'_, f32> {
        self.dictionary.atoms.view()
    }

    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded> {
        let mut codes = self.dictionary.atoms.drive(inputs)?;
        let samples = codes.outer_iter_mut().into_par_iter().zip(inputs.outer_iter());
        samples.for_each(|(code, input)| {
            let code = code.into_slice().expect("standard layout");
            let constant = self.energy_at_zero(input);
            vectorised(
                #[inline(always)]
                || self.infer(code, constant, None),
            )
        });
        Encoded::direct(codes).checked()
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let drives = self.dictionary.atoms.drive(aview1(input).insert_axis(Axis(0)))?;
        trace_descent(drives, |code, history| self.infer(code, self.energy_at_zero(aview1(input)), history))
    }

    fn update(&mut self, batch: ArrayView2<f32>, _: u64) -> Result<Convergence> {
        let mut codes = self.respond(batch)?.codes;
        let params = &self.params;
        for code in codes.as_slice().expect("standard layout").chunks_exact(self.gains.len()) {
            let cells = self.variances.iter_mut().zip(code);
            cells.for_each(|(variance, s)| *variance += params.recency.get() * (s * s - *variance));
        }
        for (gain, variance) in self.gains.iter_mut().zip(&mut self.variances) {
            *variance = variance.clamp(1e-18, f32::INFINITY);
            let factor = libm::powf(*variance / params.variance.get(), params.gain_power.get());
            *gain = (*gain * factor).clamp(GAINS.0, GAINS.1);
        }
        let rate = params.rate.get() / batch.nrows() as f32;
        self.dictionary.learn(batch, &mut codes, rate, |unit| self.gains[unit])?;
        if all_finite(&self.variances) { Ok(Convergence::default()) } else { Err(DIVERGED) }
    }

    fn save(&self, state: State) -> State {
        state.with("forward", self.forward()).with("gains", &self.gains).with("variances", &self.variances)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        state.read_vector("gains", &mut self.gains)?;
        state.read_vector("variances", &mut self.variances)?;
        self.dictionary.load(state)
    }
}
