//! The iteration of divisive input modulation, for one sample.
//!
//! `e = x/(ε1 + Vᵀy)` and then `y ← (ε2 + y)·(We)`, where each row of V is scaled by one of `scales`.

use pulp::{Arch, Simd, WithSimd};

use super::weights::LANES;
use super::{Kernels, plain};
use crate::{Result, Weights};

/// The first iterations, in which every unit still changes fast.
const EXACT: usize = 10;
/// The longest that a unit's update is put off.
const LONGEST: usize = 16;
/// A unit is put off while its rate stays under this fraction of ε1, beside which it hardly shows.
const FAINT: f32 = 0.35;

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
    lit: Vec<u32>,
    /// W at those inputs, row after row, each of whole blocks.
    packed: Weights,
    /// V in the form of `packed`, unless it is W.
    packed_feedback: Option<Weights>,
    /// At those inputs: x, e, the sum of e, and the strong and the faint units' shares of `Vᵀy`.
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
            lit: Vec::with_capacity(inputs),
            packed: weights.clone(),
            packed_feedback: feedback.cloned(),
            vectors: Weights::zeros(5, inputs).expect("five rows fit where the weights did"),
            gains: vec![0.0; units],
            outlooks: vec![0.0; units],
            moved: Vec::with_capacity(units),
            strong: Vec::with_capacity(units),
            faint: Vec::with_capacity(units),
        }
    }
}

impl Divisive<'_> {
    /// Runs from `y = 0`. The input must not be negative.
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
            lit,
            packed,
            packed_feedback,
            vectors,
            gains,
            outlooks,
            strong,
            faint,
            moved,
        } = scratch;
        lit.clear();
        lit.extend((0..input.len() as u32).filter(|&i| input[i as usize] != 0.0));
        let width = lit.len().next_multiple_of(LANES).max(LANES);
        let stride = vectors.stride();
        let pack = |from: &[f32], to: &mut [f32]| {
            // The bound spares a check, and lets the loop unroll.
            let Some(last) = from.len().checked_sub(1) else { return };
            to.iter_mut().zip(&*lit).for_each(|(to, &i)| *to = from[last.min(i as usize)]);
            to[lit.len()..].fill(0.0);
        };
        let both = [Some((dynamics.weights, &mut *packed)), dynamics.feedback.zip(packed_feedback.as_mut())];
        for (whole, packed) in both.into_iter().flatten() {
            whole
                .rows()
                .zip(packed.padded_mut().chunks_exact_mut(width))
                .for_each(|(from, to)| pack(from, to));
        }
        vectors.padded_mut().fill(0.0);
        let mut vectors = vectors.padded_mut().chunks_exact_mut(stride).map(|vector| &mut vector[..width]);
        let [x, errors, error_sums, own, background] =
            std::array::from_fn(|_| vectors.next().expect("five rows"));
        pack(input, x);
        let feedback = packed_feedback.as_ref().unwrap_or(packed).padded();
        let layer = Layer { simd, dynamics, forward: packed.padded(), feedback, width };

        strong.clear();
        faint.clear();
        strong.extend(0..rates.len() as u32);
        let mut done = 0;
        let limit = FAINT * dynamics.error_floor;
        while done < dynamics.iterations {
            let window =
                if done == 0 { EXACT } else { (done / 2).min(LONGEST) }.min(dynamics.iterations - done);
            error_sums.fill(0.0);
            for _ in 0..window {
                let x = &x[..width];
                let background = &background[..width];
                for i in 0..width {
                    errors[i] = x[i] / (dynamics.error_floor + own[i] + background[i]);
                    error_sums[i] += errors[i] * (window as f32).recip();
                }
                // A few rows at a time, so that they are still in the nearest cache when they are needed again.
                own.fill(0.0);
                for units in strong.chunks(16) {
                    layer.update(units, errors, 1, gains, rates);
                    layer.predict(units, rates, own);
                }
            }
            done += window;
            background.fill(0.0);
            for units in faint.chunks(16) {
                layer.update(units, error_sums, window, gains, rates);
                layer.predict(units, rates, background);
            }

            for ((outlook, rate), gain) in outlooks.iter_mut().zip(&*rates).zip(&*gains) {
                // It must stay faint for some windows to come, even if its gain rises a little.
                let growth = (0..5).fold(gain + 0.01, |growth, _| growth * growth);
                *outlook = rate * if growth > 1.0 { growth } else { 1.0 };
            }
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
                background.iter_mut().zip(&*own).for_each(|(sum, part)| *sum = (*sum - part).max(0.0));
                layer.predict(faded, rates, background);
                own.fill(0.0);
                layer.predict(strong, rates, own);
            }
        }
        all_errors.fill(0.0);
        lit.iter().zip(&*errors).for_each(|(&i, e)| all_errors[i as usize] = *e);
    }
}

struct Layer<'a, S> {
    simd: S,
    dynamics: &'a Divisive<'a>,
    forward: &'a [f32],
    feedback: &'a [f32],
    width: usize,
}

impl<S: Simd> Layer<'_, S> {
    #[inline(always)]
    fn row<'a>(&self, packed: &'a [f32], unit: u32) -> &'a [f32] {
        &packed[unit as usize * self.width..][..self.width]
    }

    /// `steps` iterations of the `units` under fixed errors.
    #[inline(always)]
    fn update(&self, units: &[u32], errors: &[f32], steps: usize, gains: &mut [f32], rates: &mut [f32]) {
        // Eight at a time, so that their sums do not wait for each other.
        for group in units.chunks(8) {
            let mut rows = [errors; 8];
            let mut y = [0.0; 8];
            for (n, &unit) in group.iter().enumerate() {
                rows[n] = self.row(self.forward, unit);
                y[n] = rates[unit as usize];
            }
            let found = super::tuned::dots(self.simd, rows, errors);
            for _ in 0..steps {
                for n in 0..8 {
                    y[n] = (self.dynamics.rate_floor + y[n]) * found[n];
                }
            }
            for (n, &unit) in group.iter().enumerate() {
                rates[unit as usize] = y[n];
                gains[unit as usize] = found[n];
            }
        }
    }

    /// Adds the `units`' share of `Vᵀy`.
    #[inline(always)]
    fn predict(&self, units: &[u32], rates: &[f32], out: &mut [f32]) {
        let out = S::as_mut_simd_f32s(out).0;
        let mut at = 0;
        while at < out.len() {
            at += match out.len() - at {
                9.. => self.strip::<9>(units, rates, at, out),
                4.. => self.strip::<4>(units, rates, at, out),
                _ => self.strip::<1>(units, rates, at, out),
            };
        }
    }

    #[inline(always)]
    fn strip<const N: usize>(&self, units: &[u32], rates: &[f32], at: usize, out: &mut [S::f32s]) -> usize {
        let mut sums: [S::f32s; N] = out[at..at + N].try_into().expect("N registers");
        for &unit in units {
            let rate = self.simd.splat_f32s(rates[unit as usize] * self.dynamics.scales[unit as usize]);
            let weights = &S::as_simd_f32s(self.row(self.feedback, unit)).0[at..at + N];
            for n in 0..N {
                sums[n] = self.simd.mul_add_f32s(weights[n], rate, sums[n]);
            }
        }
        out[at..at + N].copy_from_slice(&sums);
        N
    }
}
