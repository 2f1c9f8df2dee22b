//! The iteration for many samples at once, under fixed weights.
//!
//! With one sample, a pass over all units waits for their weights from the cache. Here each such pass is a product of
//! matrices, which reads a weight once for many samples: the first iterations, and the faint units' update after each
//! window. Only the few strong units are iterated sample by sample. No sample's rates depend on the others.

use ndarray::{ArrayView2, ArrayViewMut2};
use pulp::{Arch, Simd, WithSimd};

use super::layer::{Inputs, Layer};
use super::{Divisive, write_outlooks};
use crate::kernels::weights::LANES;
use crate::kernels::{Kernels, Selection};
use crate::{Result, Weights};

/// The first iterations, which every unit takes exactly. Until then most units are strong.
const EXACT: usize = 22;
/// The longest that a unit's update is put off. Each window costs two products, so they are longer than for one sample.
const LONGEST: usize = 32;
/// A unit is put off while its rate stays under this fraction of ε1. It is lower than for one sample, to make up for
/// the longer windows.
const FAINT: f32 = 0.25;

impl Divisive<'_> {
    /// Writes the rates of each of `samples`, which are clipped at 1 and must not be negative.
    pub(crate) fn run_batch(&self, samples: ArrayView2<f32>, mut rates: ArrayViewMut2<f32>) -> Result<()> {
        let mut batch = Batch::new(self, samples)?;
        Arch::new().dispatch(&mut batch);
        rates.assign(&batch.rates.view());
        Ok(())
    }
}

/// Each matrix but the weights has a row for each sample.
struct Batch<'a> {
    dynamics: &'a Divisive<'a>,
    /// W, with a row for each input.
    by_input: Weights,
    x: Weights,
    /// The inputs of each sample that are not zero.
    active_inputs: Vec<Selection>,
    /// The units of each sample that are iterated exactly.
    strong: Vec<Selection>,
    rates: Weights,
    /// The rates of the units that predict, each times the scale of its row of V.
    predicting: Weights,
    /// Their `Vᵀy`, which becomes the errors.
    errors: Weights,
    /// `We`.
    gains: Weights,
    /// The rates of each sample's strong units at the end of the window, and then their gains.
    strong_results: Weights,
    memory: StrongMemory,
}

/// The working memory for one sample's strong units.
struct StrongMemory {
    forward: Weights,
    feedback: Weights,
    inputs: Weights,
    scales: Vec<f32>,
    outlooks: Vec<f32>,
    /// The numbers from 0.
    numbers: Vec<u32>,
}

impl WithSimd for &mut Batch<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let dynamics = self.dynamics;
        let mut done = dynamics.opening(EXACT);
        for iteration in 0..done {
            self.iterate_all(iteration == 0);
        }
        while done < dynamics.iterations {
            let window = (done / 2).min(LONGEST).min(dynamics.iterations - done);
            self.choose_strong();
            self.predict();
            for sample in 0..self.x.nrows() {
                self.iterate_strong(simd, sample, window);
            }
            self.catch_up(window);
            done += window;
        }
    }
}

impl<'a> Batch<'a> {
    fn new(dynamics: &'a Divisive<'a>, samples: ArrayView2<f32>) -> Result<Self> {
        let (count, inputs) = samples.dim();
        let units = dynamics.weights.nrows();
        let mut by_input = Weights::zeros(inputs, units)?;
        by_input.transpose_from(dynamics.weights);
        let mut x = Weights::from_view(samples)?;
        x.padded_mut().iter_mut().for_each(|x| *x = x.clamp(0.0, 1.0));
        let mut active_inputs = vec![Selection::new(inputs); count];
        active_inputs.iter_mut().zip(x.rows()).for_each(|(active, x)| active.choose_where(x, |x| x != 0.0));
        let by_unit = Weights::zeros(count, units)?;
        Ok(Self {
            dynamics,
            by_input,
            x,
            active_inputs,
            strong: vec![Selection::new(units); count],
            rates: by_unit.clone(),
            predicting: by_unit.clone(),
            errors: Weights::zeros(count, inputs)?,
            gains: by_unit,
            strong_results: Weights::zeros(count, 2 * units)?,
            memory: StrongMemory {
                forward: Weights::zeros(units, inputs)?,
                feedback: Weights::zeros(units, inputs)?,
                // Unpacking reads one block further.
                inputs: Weights::zeros(Inputs::ROWS, inputs + LANES)?,
                scales: vec![0.0; units],
                outlooks: vec![0.0; units],
                numbers: (0..units as u32).collect(),
            },
        })
    }

    /// Takes one exact iteration with every unit.
    #[inline(always)]
    fn iterate_all(&mut self, is_at_rest: bool) {
        let Divisive { error_floor, rate_floor, .. } = *self.dynamics;
        if !is_at_rest {
            self.scale_rates();
            self.predict();
        }
        for (error, x) in self.errors.padded_mut().iter_mut().zip(self.x.padded()) {
            *error = x / (error_floor + *error);
        }
        Kernels::Tuned.product(&self.errors, &self.by_input, &mut self.gains);
        for (rate, gain) in self.rates.padded_mut().iter_mut().zip(self.gains.padded()) {
            *rate = (rate_floor + *rate) * gain;
        }
    }

    /// Lets every unit predict.
    #[inline(always)]
    fn scale_rates(&mut self) {
        for (scaled, rates) in self.predicting.rows_mut().zip(self.rates.rows()) {
            for ((scaled, rate), scale) in scaled.iter_mut().zip(rates).zip(self.dynamics.scales) {
                *scaled = rate * scale;
            }
        }
    }

    /// Writes `Vᵀy` of the units that predict.
    fn predict(&mut self) {
        let feedback = self.dynamics.feedback.unwrap_or(self.dynamics.weights);
        Kernels::Tuned.product(&self.predicting, feedback, &mut self.errors);
    }

    /// Chooses each sample's strong units for the next window, and lets the others predict.
    #[inline(always)]
    fn choose_strong(&mut self) {
        self.scale_rates();
        let limit = FAINT * self.dynamics.error_floor;
        let outlooks = &mut self.memory.outlooks;
        for (sample, strong) in self.strong.iter_mut().enumerate() {
            write_outlooks(self.rates.row(sample), self.gains.row(sample), outlooks);
            strong.choose_where(outlooks, |outlook| outlook >= limit);
            let scaled = self.predicting.row_mut(sample);
            strong.columns().iter().for_each(|&unit| scaled[unit as usize] = 0.0);
        }
    }

    /// Takes a `window` of iterations with the strong units of one `sample`, and leaves its mean errors.
    #[inline(always)]
    fn iterate_strong<S: Simd>(&mut self, simd: S, sample: usize, window: usize) {
        let Divisive { weights, feedback, scales, error_floor, rate_floor, .. } = *self.dynamics;
        let memory = &mut self.memory;
        let active = &self.active_inputs[sample];
        let strong = self.strong[sample].columns();
        for (whole, packed) in
            [(weights, &mut memory.forward), (feedback.unwrap_or(weights), &mut memory.feedback)]
        {
            active.pack(strong.iter().map(|&unit| whole.row(unit as usize)), packed.padded_mut());
        }
        let (rates, gains) = self.strong_results.row_mut(sample).split_at_mut(weights.nrows());
        for (index, &unit) in strong.iter().enumerate() {
            rates[index] = self.rates.row(sample)[unit as usize];
            memory.scales[index] = scales[unit as usize];
        }
        let width = active.width();
        let mut inputs = Inputs::new(&mut memory.inputs, width);
        active.pack([self.x.row(sample)].into_iter(), inputs.x);
        active.pack([self.errors.row(sample)].into_iter(), inputs.background);

        let forward = memory.forward.padded();
        let feedback = memory.feedback.padded();
        let layer = Layer { simd, error_floor, rate_floor, forward, feedback, scales: &memory.scales, width };
        let numbers = &memory.numbers[..strong.len()];
        layer.predict(numbers, rates, inputs.own);
        layer.iterate(window, numbers, &mut inputs, gains, rates);
        active.unpack(memory.inputs.row(Inputs::MEAN_ERRORS), self.errors.row_mut(sample));
    }

    /// Takes a `window` of iterations with the faint units, under the mean errors.
    #[inline(always)]
    fn catch_up(&mut self, window: usize) {
        let rate_floor = self.dynamics.rate_floor;
        Kernels::Tuned.product(&self.errors, &self.by_input, &mut self.gains);
        for (sample, strong) in self.strong.iter().enumerate() {
            let rates = self.rates.row_mut(sample);
            let gains = self.gains.row_mut(sample);
            for _ in 0..window {
                rates.iter_mut().zip(&*gains).for_each(|(rate, gain)| *rate = (rate_floor + *rate) * gain);
            }
            let (strong_rates, strong_gains) = self.strong_results.row(sample).split_at(rates.len());
            for (index, &unit) in strong.columns().iter().enumerate() {
                rates[unit as usize] = strong_rates[index];
                gains[unit as usize] = strong_gains[index];
            }
        }
    }
}
