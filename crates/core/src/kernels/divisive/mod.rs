//! The iteration of divisive input modulation.
//!
//! `e = x/(ε1 + Vᵀy)` and then `y ← (ε2 + y)·(We)`, where each row of V is scaled by one of `scales`.

mod batch;
mod layer;

use pulp::{Arch, Simd, WithSimd};

use self::layer::{Inputs, Layer};
use super::{Kernels, Selection, plain};
use crate::{Result, Weights};

/// The first iterations, in which every unit still changes fast.
const EXACT: usize = 10;
/// The longest that a unit's update is put off.
const LONGEST: usize = 16;
/// A unit is put off while its rate stays under this fraction of ε1, beside which it hardly shows.
const FAINT: f32 = 0.35;

/// A shorter run ends while faint units still move fast, so none of them is put off.
const FEWEST_ITERATIONS: usize = 200;

pub(crate) struct Divisive<'a> {
    pub(crate) weights: &'a Weights,
    /// V, unless it is W.
    pub(crate) feedback: Option<&'a Weights>,
    pub(crate) scales: &'a [f32],
    pub(crate) error_floor: f32,
    pub(crate) rate_floor: f32,
    pub(crate) iterations: usize,
}

/// Working memory, which also holds the error units' last activity.
#[derive(Clone, Debug)]
pub(crate) struct DivisiveScratch {
    /// e, for every input.
    pub(crate) errors: Vec<f32>,
    /// The inputs that are not zero. The others have no error, and so no effect.
    active_inputs: Selection,
    /// W at those inputs, row after row, each of whole blocks.
    packed: Weights,
    /// V in the form of `packed`, unless it is W.
    packed_feedback: Option<Weights>,
    /// The memory of the sample's [`Inputs`].
    vectors: Weights,
    /// Each unit's last `We`.
    gains: Vec<f32>,
    /// The highest rate that each may soon reach.
    outlooks: Vec<f32>,
    strong: Vec<u32>,
    faint: Vec<u32>,
    /// The units that change sides after a window.
    moved: Vec<u32>,
}

impl DivisiveScratch {
    pub(crate) fn new(weights: &Weights, feedback: Option<&Weights>) -> Self {
        let units = weights.nrows();
        let inputs = weights.ncols();
        Self {
            errors: vec![0.0; inputs],
            active_inputs: Selection::new(inputs),
            packed: weights.clone(),
            packed_feedback: feedback.cloned(),
            vectors: Weights::zeros(Inputs::ROWS, inputs).expect("five rows fit where the weights did"),
            gains: vec![0.0; units],
            outlooks: vec![0.0; units],
            moved: Vec::with_capacity(units),
            strong: Vec::with_capacity(units),
            faint: Vec::with_capacity(units),
        }
    }
}

impl Divisive<'_> {
    /// Runs one sample from `y = 0`, and leaves its errors in `scratch`. The input must not be negative.
    pub(crate) fn run(
        &self,
        kernels: Kernels,
        input: &[f32],
        rates: &mut [f32],
        scratch: &mut DivisiveScratch,
    ) -> Result<()> {
        super::check_senders(self.weights, rates, input)?;
        crate::checks::check_size("inputs of scratch", input.len(), scratch.errors.len())?;
        rates.fill(0.0);
        match kernels {
            Kernels::Tuned => Arch::new().dispatch(Tuned { dynamics: self, input, rates, scratch }),
            Kernels::Plain => self.plain(input, rates, scratch, |_, _| {}),
        }
        Ok(())
    }

    /// Returns the number of first iterations that every unit takes exactly: the `usual` one, or all of a short run.
    fn opening(&self, usual: usize) -> usize {
        if self.iterations < FEWEST_ITERATIONS { self.iterations } else { usual }
    }

    /// Returns the number of iterations for which faint units are put off, once so many are `done`.
    fn window(&self, done: usize) -> usize {
        let window = if done == 0 { self.opening(EXACT) } else { (done / 2).min(LONGEST) };
        window.min(self.iterations - done)
    }

    /// Iterates as the equations read, from the `rates` as they are. `watch` is called with the errors and the rates
    /// after each iteration.
    pub(crate) fn plain(
        &self,
        input: &[f32],
        rates: &mut [f32],
        scratch: &mut DivisiveScratch,
        mut watch: impl FnMut(&[f32], &[f32]),
    ) {
        let DivisiveScratch { errors, gains, .. } = scratch;
        for _ in 0..self.iterations {
            gains.iter_mut().zip(self.scales).zip(&*rates).for_each(|((out, scale), y)| *out = scale * y);
            plain::spread(self.feedback.unwrap_or(self.weights), gains, errors);
            errors.iter_mut().zip(input).for_each(|(e, x)| *e = x / (self.error_floor + *e));
            plain::drive(self.weights, errors, gains);
            rates.iter_mut().zip(&*gains).for_each(|(y, gain)| *y = (self.rate_floor + *y) * gain);
            watch(errors, rates);
        }
    }
}

/// Writes the highest rate that each unit may reach in the next few windows, even if its gain rises a little.
#[inline(always)]
fn write_outlooks(rates: &[f32], gains: &[f32], outlooks: &mut [f32]) {
    for ((outlook, rate), gain) in outlooks.iter_mut().zip(rates).zip(gains) {
        let growth = (0..5).fold(gain + 0.01, |growth, _| growth * growth);
        *outlook = rate * if growth > 1.0 { growth } else { 1.0 };
    }
}

/// Most units soon fall to a faint rate. The strong ones are iterated exactly; the faint ones catch up after a
/// window of iterations, from the mean error in it.
struct Tuned<'a> {
    dynamics: &'a Divisive<'a>,
    input: &'a [f32],
    rates: &'a mut [f32],
    scratch: &'a mut DivisiveScratch,
}

impl WithSimd for Tuned<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { dynamics, input, rates, scratch } = self;
        let DivisiveScratch {
            errors: all_errors,
            active_inputs,
            packed,
            packed_feedback,
            vectors,
            gains,
            outlooks,
            strong,
            faint,
            moved,
        } = scratch;
        active_inputs.choose_where(input, |x| x != 0.0);
        let width = active_inputs.width();
        active_inputs.pack(dynamics.weights.padded_rows(), packed.padded_mut());
        if let Some((feedback, packed)) = dynamics.feedback.zip(packed_feedback.as_mut()) {
            active_inputs.pack(feedback.padded_rows(), packed.padded_mut());
        }
        let mut inputs = Inputs::new(vectors, width);
        active_inputs.pack([input].into_iter(), inputs.x);
        let layer = Layer {
            simd,
            error_floor: dynamics.error_floor,
            rate_floor: dynamics.rate_floor,
            forward: packed.padded(),
            feedback: packed_feedback.as_ref().unwrap_or(packed).padded(),
            scales: dynamics.scales,
            width,
        };

        strong.clear();
        faint.clear();
        strong.extend(0..rates.len() as u32);
        let mut done = 0;
        let limit = FAINT * dynamics.error_floor;
        while done < dynamics.iterations {
            let window = dynamics.window(done);
            layer.iterate(window, strong, &mut inputs, gains, rates);
            done += window;
            let Inputs { mean_errors, own, background, .. } = &mut inputs;
            background.fill(0.0);
            for units in faint.chunks(16) {
                layer.update(units, mean_errors, window, gains, rates);
                layer.predict(units, rates, background);
            }

            write_outlooks(rates, gains, outlooks);
            let is_faint = |unit: u32| outlooks[unit as usize] < limit;
            moved.clear();
            moved.extend(faint.iter().filter(|&&unit| !is_faint(unit)));
            let woken = moved.len();
            moved.extend(strong.iter().filter(|&&unit| is_faint(unit)));
            if !moved.is_empty() {
                let (woken, faded) = moved.split_at(woken);
                strong.retain(|&unit| !is_faint(unit));
                strong.extend(woken);
                faint.retain(|&unit| is_faint(unit));
                faint.extend(faded);
                own.fill(0.0);
                layer.predict(woken, rates, own);
                background.iter_mut().zip(own.iter()).for_each(|(sum, part)| *sum = (*sum - part).max(0.0));
                layer.predict(faded, rates, background);
                own.fill(0.0);
                layer.predict(strong, rates, own);
            }
        }
        all_errors.fill(0.0);
        active_inputs.columns().iter().zip(&*inputs.errors).for_each(|(&i, e)| all_errors[i as usize] = *e);
    }
}
