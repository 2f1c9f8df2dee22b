//! SAILnet: spiking units with three local rules.

use antihebb_linalg::vectorised;
use ndarray::{Array2, ArrayView2, Axis, aview1};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::all_finite;
use crate::kernels::filters::{DIVERGED, Filters};
use crate::kernels::{Kernels, Term, terms};
use crate::model::trace::History;
use crate::rules::activity::{Activity, each_sample};
use crate::{
    BatchRule, Competition, Convergence, Count, DefaultRun, DefaultUnits, Definition, Encoded, Facts,
    FixedPoint, InputMean, InputNeeds, InputScale, MiniBatch, NetworkParams, OUTPUT, Order, Parameters,
    Positive, Probability, Rate, Result, Seed, State, Trace, Weights,
};

/// The model `sailnet`.
pub const SAILNET: Definition<SailnetParams> = Definition::online("sailnet", SailnetParams::default, facts)
    .described(
        "Spiking units with learned inhibition and thresholds",
        "Zylberberg, Murphy and DeWeese (2011)",
    )
    .in_python("SAILnet");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![SAILNET.into()]
}

fn facts(params: &SailnetParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Inhibition)
        .tuned_by(&["forward_rate", "lateral_rate", "threshold_rate"])
        .with_needs(InputNeeds::new(InputScale::Any, InputMean::Moderate))
        .with_default_run(DefaultRun::new(DefaultUnits::InputsUpTo(256), 200_000))
        .with_forward_matrices(2)
        .with_lateral_matrices(1)
        .with_batch(params.batch.get())
        .with_fixed_point(FixedPoint::MeanRate(params.spikes.get()))
}

/// The parameters of a [`Sailnet`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SailnetParams {
    /// The size of the layer. The default is six times a patch of 16x16.
    pub units: Count,
    /// p, the mean number of spikes of a unit for a sample.
    pub spikes: Rate,
    /// α, the rate of the lateral weights.
    pub lateral_rate: Rate,
    /// β, the rate of the forward weights.
    pub forward_rate: Rate,
    /// γ, the rate of the thresholds.
    pub threshold_rate: Rate,
    /// The samples after which all three rates are a tenth, which quiets the weights. `None` is never.
    pub slow_after: Option<Count>,
    /// Every threshold at the start.
    pub initial_threshold: Positive,
    /// The steps of time for which a sample is shown.
    pub steps: Count,
    /// The length of a step, in time constants.
    pub step: Probability,
    /// Bring each sample to mean 0 and variance 1, as the rates assume. A flat sample becomes zeros.
    pub standardise: bool,
    /// The samples from which each change of the weights is computed.
    pub batch: Count,
    /// How the samples are picked: at random, in shuffled epochs, or as they stand.
    pub order: Order,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for SailnetParams {
    fn default() -> Self {
        Self {
            units: Count::preset(1_536),
            spikes: Rate::preset(0.05),
            lateral_rate: Rate::preset(1.0),
            forward_rate: Rate::preset(0.01),
            threshold_rate: Rate::preset(0.1),
            slow_after: None,
            initial_threshold: Positive::preset(2.0),
            steps: Count::preset(50),
            step: Probability::preset(0.1),
            standardise: true,
            batch: Count::preset(100),
            order: Order::Random,
            kernels: Kernels::default(),
        }
    }
}

impl NetworkParams for SailnetParams {
    type Network = MiniBatch<Sailnet>;

    fn build(&self, inputs: usize, seed: Seed) -> Result<Self::Network> {
        let units = self.units.get();
        let lateral = Weights::zeros(self.units.get(), self.units.get())?;
        let mut start = Weights::normal(units, inputs, 1.0, &mut seed.stream("forward weights"))?;
        start.normalise_rows();
        let forward = Filters::new(start, self.kernels)?;
        let thresholds = vec![self.initial_threshold.get(); units];
        Ok(MiniBatch::new(
            Sailnet { params: self.clone(), forward, lateral, thresholds },
            self.batch,
            self.order,
        ))
    }
}

/// Leaky integrate-and-fire units, whose code n is their counts of spikes.
///
/// At each step `v ← (1 − h)·v + h·(Wx − L·s)`, where s holds the spikes of the step before. A unit spikes if v
/// reaches its threshold θ, and is reset to 0 if v is above it. With means over the batch, the rules are
/// `ΔL = α·(⟨n·nᵀ⟩ − p²)` down to 0, `Δw = β·(⟨n·x⟩ − ⟨n²⟩·w)` and `Δθ = γ·(⟨n⟩ − p)`.
///
/// Zylberberg, Murphy and DeWeese (2011).
#[derive(Clone, Debug)]
pub struct Sailnet {
    params: SailnetParams,
    forward: Filters,
    lateral: Weights,
    thresholds: Vec<f32>,
}

impl Sailnet {
    /// The samples as the units receive them.
    pub fn prepared(&self, samples: ArrayView2<f32>) -> Array2<f32> {
        let mut samples = samples.as_standard_layout().into_owned();
        if self.params.standardise && samples.ncols() > 0 {
            each_sample(&mut samples, |sample| {
                let count = sample.len() as f64;
                let mean = sample.iter().map(|&x| f64::from(x)).sum::<f64>() / count;
                let squares: f64 = sample.iter().map(|&x| (f64::from(x) - mean).powi(2)).sum();
                // What is left of a flat sample is rounding.
                let gain = if squares > 1e-13 * count * mean * mean {
                    ((count - 1.0) / squares).sqrt()
                } else {
                    0.0
                };
                sample.iter_mut().for_each(|x| *x = ((f64::from(*x) - mean) * gain) as f32);
            });
        }
        samples
    }

    /// The units that spike under `drives`, with their counts. Only a spike's own row of lateral weights is read.
    /// `watch` is called after each step with the potentials, and the units that have fired in it.
    #[inline(always)]
    fn spike(&self, drives: &[f32], mut watch: impl FnMut(&[f32], &[Term])) -> Vec<Term> {
        // Few units spike at one step, so they are looked for in groups.
        const GROUP: usize = 64;
        let step = self.params.step.get();
        let units = drives.len();
        let grouped = |values: &[f32], filling: f32| {
            let mut groups = vec![[filling; GROUP]; units.div_ceil(GROUP)];
            groups.as_flattened_mut()[..values.len()].copy_from_slice(values);
            groups
        };
        let drives = grouped(drives, 0.0);
        let thresholds = grouped(&self.thresholds, f32::INFINITY);
        let mut potentials = grouped(&[], 0.0);
        let mut inhibition = grouped(&[], 0.0);
        let mut counts = vec![0.0; units];
        let mut fired = Vec::new();
        let mut was_inhibited = false;
        for _ in 0..self.params.steps.get() {
            if std::mem::replace(&mut was_inhibited, !fired.is_empty()) | !fired.is_empty() {
                self.params.kernels.combine(
                    &self.lateral,
                    &fired,
                    &mut inhibition.as_flattened_mut()[..units],
                );
            }
            fired.clear();
            let groups = potentials.iter_mut().zip(&drives).zip(&inhibition).zip(&thresholds);
            for (first, (((v, drive), inhibition), threshold)) in (0..).step_by(GROUP).zip(groups) {
                let mut reached = 0;
                for unit in 0..GROUP {
                    v[unit] = (1.0 - step) * v[unit] + step * (drive[unit] - inhibition[unit]);
                    // The sign of a difference is exact.
                    reached |= !(v[unit] - threshold[unit]).to_bits();
                }
                if reached >> 31 == 1 {
                    let mut spiking =
                        (0..GROUP).fold(0, |bits, unit| bits | u64::from(v[unit] >= threshold[unit]) << unit);
                    while spiking != 0 {
                        let unit = spiking.trailing_zeros() as usize;
                        spiking &= spiking - 1;
                        fired.push(((first + unit) as u32, 1.0));
                        counts[first + unit] += 1.0;
                        v[unit] = if v[unit] > threshold[unit] { 0.0 } else { v[unit] };
                    }
                }
            }
            watch(&potentials.as_flattened()[..units], &fired);
        }
        terms(&counts)
    }
}

impl BatchRule for Sailnet {
    const STABILITY: &'static str = "`forward_rate`";

    fn forward(&self) -> ArrayView2<'_, f32> {
        self.forward.view()
    }

    fn respond(&self, inputs: ArrayView2<f32>) -> Result<Encoded> {
        let mut codes = self.forward.drive(self.prepared(inputs).view())?;
        each_sample(&mut codes, |code| {
            let counts = vectorised(
                #[inline(always)]
                || self.spike(code, |_, _| {}),
            );
            code.fill(0.0);
            counts.into_iter().for_each(|(unit, count)| code[unit as usize] = count);
        });
        Ok(Encoded::direct(codes))
    }

    fn settling(&self, input: &[f32]) -> Result<Vec<Trace>> {
        let drives = self.forward.drive(self.prepared(aview1(input).insert_axis(Axis(0))).view())?;
        let drives = drives.as_slice().expect("one row");
        let mut potentials = History::default();
        let mut spikes = History::default();
        self.spike(drives, |v, fired| {
            let mut spike = vec![0.0; v.len()];
            fired.iter().for_each(|&(unit, _)| spike[unit as usize] = 1.0);
            potentials.push(v);
            spikes.push(&spike);
        });
        let spike = spikes.steps(drives)?;
        let mut counts = spike.clone();
        counts.accumulate_axis_inplace(Axis(0), |before, own| *own += before);
        Ok(vec![
            Trace::of_units("v", potentials.steps(drives)?),
            Trace::of_units("spike", spike),
            Trace::of_units("spikes", counts.clone()),
            Trace::of_units(OUTPUT, counts),
        ])
    }

    fn update(&mut self, batch: ArrayView2<f32>, seen: u64) -> Result<Convergence> {
        let params = &self.params;
        let batch = self.prepared(batch);
        let mut drives = self.forward.drive(batch.view())?;
        let counts = each_sample(&mut drives, |drives| {
            vectorised(
                #[inline(always)]
                || self.spike(drives, |_, _| {}),
            )
        });
        let units = drives.ncols();
        let share = (batch.nrows() as f32).recip();
        let p = params.spikes.get();
        let activity = Activity::new(counts, units, params.kernels);
        let pace = if params.slow_after.is_some_and(|after| seen >= after.get() as u64) { 0.1 } else { 1.0 };
        let [alpha, beta, gamma] =
            [params.lateral_rate, params.forward_rate, params.threshold_rate].map(|rate| pace * rate.get());

        let change_row = |together: &mut Vec<f32>, (unit, row): (usize, &mut [f32])| {
            for &(sample, own) in activity.of_unit(unit) {
                let others = &activity.by_sample[sample as usize];
                others.iter().for_each(|&(other, count)| together[other as usize] += own * count);
            }
            together[unit] = 0.0;
            vectorised(
                #[inline(always)]
                || {
                    for (weight, together) in row.iter_mut().zip(together) {
                        let next = *weight + alpha * (share * std::mem::take(together) - p * p);
                        *weight = if next > 0.0 { next } else { 0.0 };
                    }
                    all_finite(row)
                },
            )
        };
        let rows = self.lateral.par_rows_mut().enumerate().map_init(|| vec![0.0; units], change_row);
        let finite = rows.reduce(|| true, |a, b| a & b);
        for (unit, threshold) in self.thresholds.iter_mut().enumerate() {
            *threshold += gamma * (share * activity.of_unit(unit).iter().map(|(_, n)| n).sum::<f32>() - p);
        }
        let batch = Weights::from_view(batch.view())?;
        self.forward.change(
            #[inline(always)]
            |unit, row| {
                let squares: f32 = activity.of_unit(unit).iter().map(|(_, n)| n * n).sum();
                if squares > 0.0 {
                    let sums = activity.hebbian(unit, &batch);
                    row.iter_mut().zip(sums).for_each(|(w, sum)| *w += beta * share * (sum - squares * *w));
                }
                squares > 0.0
            },
        )?;
        if finite && all_finite(&self.thresholds) { Ok(Convergence::default()) } else { Err(DIVERGED) }
    }

    fn save(&self, state: State) -> State {
        let state = state.with("forward", self.forward.view()).with("lateral", self.lateral.view());
        state.with("thresholds", &self.thresholds)
    }

    fn load(&mut self, state: &State) -> Result<()> {
        state.read_non_negative("lateral", &mut self.lateral)?;
        state.read_vector("thresholds", &mut self.thresholds)?;
        self.forward.load(state)
    }
}
