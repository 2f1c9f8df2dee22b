//! Training several small networks at once, with the same results as one after another.
//!
//! Each Euler step of a small layer waits for the one before it, which leaves most of the processor idle. Here the
//! networks take their steps in turn, so that the steps of different networks overlap. The forward weights are kept in
//! blocks of sixteen inputs, and a block is visited only when one of its inputs is not zero.

use ndarray::{ArrayView2, CowArray, Ix2};
use pulp::{Arch, Simd, WithSimd};

use super::{Fomin, FominParams, write_effects};
use crate::checks::{all_finite, check_samples, check_size};
use crate::integrate::Method;
use crate::kernels::sigmoid::PaddedLayer;
use crate::kernels::weights::{LANES, WIDE};
use crate::kernels::{Kernels, add_products};
use crate::rules::Trace;
use crate::{Convergence, Error, Model, Network, Online, Result, Weights};

/// The units whose forward weights decay together, in registers.
const GROUP: usize = 12;

impl Fomin {
    /// Shows each of `networks` its own `samples`, and returns how each settled.
    ///
    /// The result equals that of [`learn`](Online::learn) for each. It is faster for about four small networks that
    /// settle to a tolerance in fixed Euler steps, above all on sparse input.
    ///
    /// # Errors
    ///
    /// If the samples do not fit their network, or a network diverges.
    pub fn learn_side_by_side(
        networks: &mut [Self],
        samples: &[ArrayView2<f32>],
    ) -> Result<Vec<Convergence>> {
        check_size("sets of samples", networks.len(), samples.len())?;
        if !networks.iter().all(|network| suits(&network.params)) {
            return networks
                .iter_mut()
                .zip(samples)
                .map(|(network, samples)| network.learn(*samples))
                .collect();
        }
        let mut learners = Vec::new();
        for (network, samples) in networks.iter_mut().zip(samples) {
            check_samples(*samples, network.inputs())?;
            learners.push(Learner::new(network, samples)?);
        }
        Arch::new().dispatch(InTurn(&mut learners))?;
        learners.into_iter().map(Learner::finish).collect()
    }
}

fn suits(params: &FominParams) -> bool {
    let solver = &params.solver;
    params.kernels == Kernels::Tuned
        && solver.method == Method::Euler
        && solver.fixed_step
        && solver.tolerance.is_some()
        && params.forward_rate.get() <= 1.0
        && params.units.get() <= WIDE
}

struct InTurn<'a, 'b>(&'a mut [Learner<'b>]);

impl WithSimd for InTurn<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Result<()> {
        let mut unfinished = 0;
        for learner in self.0.iter_mut().filter(|learner| !learner.is_finished()) {
            learner.present(simd)?;
            unfinished += 1;
        }
        while unfinished > 0 {
            for learner in self.0.iter_mut().filter(|learner| !learner.is_finished()) {
                let Some(is_steady) = learner.step(simd) else { continue };
                learner.adapt(simd, is_steady)?;
                if learner.is_finished() {
                    unfinished -= 1;
                } else {
                    learner.present(simd)?;
                }
            }
        }
        Ok(())
    }
}

/// One network on its way through its samples.
struct Learner<'a> {
    network: &'a mut Fomin,
    /// In standard layout.
    samples: CowArray<'a, f32, Ix2>,
    /// The number of samples that it has learned from.
    learned: usize,
    /// The Euler steps that it has taken for the present sample.
    steps: usize,
    convergence: Convergence,
    /// The present sample, padded to whole blocks.
    input: Vec<[f32; LANES]>,
    /// The blocks of the present sample that are not all zero.
    active_blocks: Vec<usize>,
    blocks: Vec<Block>,
    /// `S1(Q)` of one block.
    effects: Weights,
    /// Each unit's sixteen partial sums of `S1(Q)x`.
    sums: Weights,
    layer: PaddedLayer,
    threshold_steps: Vec<f32>,
}

/// The forward weights of sixteen inputs, with a row for each unit and padded to whole groups of units.
struct Block {
    weights: Weights,
    limits: Weights,
    /// The number of samples whose changes the weights include.
    learned: usize,
}

impl Block {
    /// Copies the block with this `index` from `network`.
    fn new(network: &Fomin, index: usize) -> Result<Self> {
        let copy = |whole: &Weights| -> Result<Weights> {
            let mut block = Weights::zeros(whole.nrows().next_multiple_of(GROUP), LANES)?;
            for (row, whole_row) in block.rows_mut().zip(whole.padded_rows()) {
                row.copy_from_slice(&whole_row[index * LANES..][..LANES]);
            }
            Ok(block)
        };
        Ok(Self { weights: copy(&network.forward)?, limits: copy(&network.forward_limits)?, learned: 0 })
    }

    /// Applies the decay that was put off while its inputs were zero, up to so many `learned` samples.
    #[inline(always)]
    fn catch_up(&mut self, rule: Trace, learned: usize) {
        if learned == self.learned {
            return;
        }
        for group in self.weights.padded_mut().as_chunks_mut::<{ GROUP * LANES }>().0 {
            rule.decay(group, learned - self.learned);
        }
        self.learned = learned;
    }
}

impl<'a> Learner<'a> {
    fn new(network: &'a mut Fomin, samples: &'a ArrayView2<f32>) -> Result<Self> {
        let units = network.units();
        let blocks = network.inputs().div_ceil(LANES);
        Ok(Self {
            samples: samples.as_standard_layout(),
            learned: 0,
            steps: 0,
            convergence: Convergence::default(),
            input: vec![[0.0; LANES]; blocks],
            active_blocks: Vec::with_capacity(blocks),
            blocks: (0..blocks).map(|index| Block::new(network, index)).collect::<Result<_>>()?,
            effects: Weights::zeros(units, LANES)?,
            sums: Weights::zeros(units, LANES)?,
            layer: PaddedLayer::new(&network.inhibition, &network.saturations, network.params.gain)?,
            threshold_steps: vec![0.0; units],
            network,
        })
    }

    #[inline(always)]
    fn is_finished(&self) -> bool {
        self.learned == self.samples.nrows()
    }

    fn divergence(&self) -> Error {
        Error::Diverged { sample: self.network.age, parameter: Fomin::STABILITY }
    }

    /// Computes the drive of the next sample, and puts the layer at rest.
    #[inline(always)]
    fn present<S: Simd>(&mut self, simd: S) -> Result<()> {
        let FominParams { forward_growth, forward_rate, kernels, .. } = self.network.params;
        let sample = self.samples.row(self.learned);
        self.input.as_flattened_mut()[..sample.len()]
            .copy_from_slice(sample.as_slice().expect("standard layout"));
        self.active_blocks.clear();
        for (index, inputs) in self.input.iter().enumerate() {
            if inputs.iter().fold(false, |any, x| any | (*x != 0.0)) {
                self.active_blocks.push(index);
            }
        }

        self.sums.padded_mut().fill(0.0);
        for &index in &self.active_blocks {
            let block = &mut self.blocks[index];
            block.catch_up(Trace::new(forward_rate), self.learned);
            let weights = &block.weights.padded()[..self.effects.padded().len()];
            write_effects(forward_growth, 1.0, kernels, weights, self.effects.padded_mut());
            for (sums, effects) in
                blocks_mut(self.sums.padded_mut()).iter_mut().zip(blocks(self.effects.padded()))
            {
                add_products(simd, sums, effects, &self.input[index]);
            }
        }

        let drive = self.layer.restart();
        kernels.drive(&self.sums, &[1.0; LANES], drive)?;
        drive.iter_mut().zip(&self.network.thresholds).for_each(|(drive, threshold)| *drive -= threshold);
        self.steps = 0;
        if all_finite(drive) { Ok(()) } else { Err(self.divergence()) }
    }

    /// Takes one Euler step. Once the layer has stopped, it returns whether that was in a steady state.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S) -> Option<bool> {
        let solver = &self.network.params.solver;
        let is_steady =
            self.layer.find_slope(simd, solver.tolerance.map_or(0.0, |tolerance| tolerance.get()));
        if is_steady || self.steps == solver.steps.get() {
            return Some(is_steady);
        }
        self.layer.advance(simd, solver.step.get());
        self.steps += 1;
        None
    }

    /// Changes the weights and the thresholds by the settled rates.
    #[inline(always)]
    fn adapt<S: Simd>(&mut self, simd: S, is_steady: bool) -> Result<()> {
        let FominParams { forward_rate, lateral_rate, lateral_growth, kernels, .. } = self.network.params;
        let padded_rates = self.layer.padded_rates();
        let rates = &padded_rates[..self.threshold_steps.len()];
        if !all_finite(rates) {
            return Err(self.divergence());
        }
        self.learned += 1;
        self.convergence += Convergence::of_one(is_steady);

        for &index in &self.active_blocks {
            let block = &mut self.blocks[index];
            let rows = blocks_mut(block.weights.padded_mut()).iter_mut().zip(blocks(block.limits.padded()));
            for ((weights, limits), &rate) in rows.zip(rates) {
                change(simd, Trace::new(forward_rate), weights, limits, rate, &self.input[index]);
            }
            block.learned = self.learned;
        }

        let network = &mut *self.network;
        let stride = network.lateral.stride();
        let rows = network.lateral.padded_mut().chunks_exact_mut(stride);
        for ((row, limits), &rate) in rows.zip(network.lateral_limits.padded_rows()).zip(rates) {
            for ((weights, limits), others) in
                blocks_mut(row).iter_mut().zip(blocks(limits)).zip(blocks(padded_rates))
            {
                change(simd, Trace::new(lateral_rate), weights, limits, rate, others);
            }
        }
        network.adapt_thresholds(rates, &mut self.threshold_steps)?;
        network.age += 1;

        let inhibition = self.layer.padded_lateral();
        write_effects(lateral_growth, -1.0, kernels, network.lateral.padded(), inhibition);
        for unit in 0..network.thresholds.len() {
            inhibition[unit * stride + unit] = 0.0;
            network.lateral.padded_mut()[unit * stride + unit] = 0.0;
        }
        Ok(())
    }

    /// Writes the forward weights back into the network.
    fn finish(mut self) -> Result<Convergence> {
        let rule = Trace::new(self.network.params.forward_rate);
        for (index, block) in self.blocks.iter_mut().enumerate() {
            block.catch_up(rule, self.learned);
            for (row, learned) in self.network.forward.rows_mut().zip(block.weights.rows()) {
                row[index * LANES..].iter_mut().zip(learned).for_each(|(weight, learned)| *weight = *learned);
            }
        }
        self.network.take_effect();
        if self.network.save().is_finite() { Ok(self.convergence) } else { Err(self.divergence()) }
    }
}

/// Takes one step of `rule` with sixteen `weights` of a unit that has this `rate`.
#[inline(always)]
fn change<S: Simd>(
    simd: S,
    rule: Trace,
    weights: &mut [f32; LANES],
    limits: &[f32; LANES],
    rate: f32,
    inputs: &[f32; LANES],
) {
    let mut targets = *limits;
    for (target, input) in S::as_mut_simd_f32s(&mut targets).0.iter_mut().zip(S::as_simd_f32s(inputs).0) {
        *target = simd.mul_f32s(simd.mul_f32s(*target, simd.splat_f32s(rate)), *input);
    }
    for (weight, target) in weights.iter_mut().zip(targets) {
        *weight = rule.changed(*weight, target);
    }
}

#[inline(always)]
fn blocks(values: &[f32]) -> &[[f32; LANES]] {
    values.as_chunks().0
}

#[inline(always)]
fn blocks_mut(values: &mut [f32]) -> &mut [[f32; LANES]] {
    values.as_chunks_mut().0
}

#[cfg(test)]
mod tests {
    use ndarray::Array2;
    use rand::RngExt;

    use super::*;
    use crate::{NetworkParams, Probability, Seed};

    /// Networks of several kinds and sizes, each with samples that have one patch of light.
    fn cases() -> (Vec<Fomin>, Vec<Array2<f32>>) {
        let kinds = [
            (FominParams::traditional(), 24, 400, 300),
            (FominParams::growth(), 24, 400, 200),
            (FominParams::growth().with_forward_rate(0.5).unwrap(), 7, 45, 400),
            (FominParams::traditional().with_lateral_rate(0.05).unwrap(), 40, 70, 250),
        ];
        let case = |(params, units, inputs, count): (FominParams, usize, usize, usize)| {
            let mut params = params.with_units(units).unwrap();
            params.solver.fixed_step = true;
            params.spread.saturation = Probability::preset(0.2);
            params.spread.lateral = Probability::preset(0.4);
            params.spread.threshold = Probability::preset(0.4);
            let stream = &mut Seed::new(1).stream("samples");
            let mut samples = Array2::zeros((count, inputs));
            for mut sample in samples.rows_mut() {
                let first = stream.random_range(0..inputs);
                sample.iter_mut().skip(first).take(9).for_each(|x| *x = stream.random());
            }
            (params.build(inputs, Seed::new(2)).unwrap(), samples)
        };
        kinds.into_iter().map(case).unzip()
    }

    #[test]
    fn networks_learn_side_by_side_exactly_as_they_do_alone() {
        let (mut together, samples) = cases();
        let mut alone = together.clone();
        let views = Vec::from_iter(samples.iter().map(|samples| samples.view()));
        assert!(together.iter().all(|network| suits(&network.params)));
        let mut unsettled = 0;
        for _ in 0..2 {
            let settled = Fomin::learn_side_by_side(&mut together, &views).unwrap();
            for (index, network) in alone.iter_mut().enumerate() {
                assert_eq!(network.learn(views[index]).unwrap(), settled[index]);
                assert_eq!(network.state(), together[index].state());
                assert_eq!(
                    network.encode(views[index]).unwrap(),
                    together[index].encode(views[index]).unwrap()
                );
                unsettled += settled[index].unconverged;
            }
        }
        assert!(unsettled > 0, "no sample reached the limit of steps");
    }

    #[test]
    fn samples_that_do_not_fit_or_overflow_are_refused() {
        let (mut networks, samples) = cases();
        assert!(Fomin::learn_side_by_side(&mut networks, &[samples[0].view()]).is_err());
        assert!(Fomin::learn_side_by_side(&mut networks[..1], &[samples[2].view()]).is_err());
        let huge = Array2::from_elem((2, 400), f32::MAX);
        let error = Fomin::learn_side_by_side(&mut networks[..1], &[huge.view()]).unwrap_err();
        assert!(error.is_divergence());
    }
}
