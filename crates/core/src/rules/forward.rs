//! Rules for forward weights, which have a row for each unit and a column for each input.

use antihebb_linalg::vectorised;

use crate::checks::check_size;
use crate::{Rate, Result, Weights};

/// Smaller weights have no effect, and on their way to zero they would turn subnormal, which is slow.
const TINY: f32 = 1e-20;

/// Földiák's Hebbian rule: an active unit moves its weights toward the input.
///
/// `Δq[j][i] = rate · y[j] · (x[i] − q[j][i])` (Földiák 1990, section 7).
#[derive(Clone, Copy, Debug)]
pub struct Instar {
    /// β in the paper.
    rate: Rate,
}

impl Instar {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate }
    }

    /// Takes one step.
    pub fn apply(&self, weights: &mut Weights, input: &[f32], output: &[f32]) -> Result<()> {
        check_ends(weights, input, output)?;
        for (row, &y) in weights.rows_mut().zip(output).filter(|(_, y)| **y != 0.0) {
            let step = self.rate.get() * y;
            row.iter_mut().zip(input).for_each(|(q, x)| *q += step * (x - *q));
        }
        Ok(())
    }
}

/// Oja's rule: Hebbian growth with a decay that holds each unit's weights near length 1.
///
/// `Δq[j][i] = rate · y[j] · (x[i] − y[j]·q[j][i])` (Oja 1982).
#[derive(Clone, Copy, Debug)]
pub struct Oja {
    rate: Rate,
}

impl Oja {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate }
    }

    /// Takes one step.
    pub fn apply(&self, weights: &mut Weights, input: &[f32], output: &[f32]) -> Result<()> {
        check_ends(weights, input, output)?;
        for (row, &y) in weights.rows_mut().zip(output).filter(|(_, y)| **y != 0.0) {
            let step = self.rate.get() * y;
            row.iter_mut().zip(input).for_each(|(q, x)| *q += step * (x - y * *q));
        }
        Ok(())
    }
}

/// The covariance rule with Oja's decay: only units above their layer's mean learn.
///
/// `Δw[j][i] = rate · P[j] · ((x[i] − mean x) − α[j]·P[j]·w[j][i])`, with `P[j] = (y[j] − mean y)+`
/// (Wiltschut and Hamker 2009, "Learning rules").
#[derive(Clone, Copy, Debug)]
pub struct Covariance {
    /// The time step over τ_l in the paper.
    rate: Rate,
    /// The least that `x[i] − mean x` counts for.
    floor: f32,
}

impl Covariance {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate, floor: f32::MIN }
    }

    /// The rule with `(x[i] − mean x)+`, under which weights stay positive, as the paper's feedback weights do.
    #[must_use]
    pub fn excitatory(self) -> Self {
        Self { floor: 0.0, ..self }
    }

    /// The units whose rows a step changes.
    pub(crate) fn learners(output: &[f32]) -> impl Iterator<Item = usize> {
        let mean = mean(output);
        (0..output.len()).filter(move |&unit| output[unit] - mean > 0.0)
    }

    /// Takes one step. `decay` holds each unit's α: the larger it is, the shorter its weight vector.
    pub fn apply(&self, weights: &mut Weights, input: &[f32], output: &[f32], decay: &[f32]) -> Result<()> {
        check_ends(weights, input, output)?;
        check_size("decay factors", output.len(), decay.len())?;
        let mean_x = mean(input);
        let mean_y = mean(output);
        for ((row, y), &alpha) in weights.rows_mut().zip(output).zip(decay) {
            let p = y - mean_y;
            if p > 0.0 {
                let step = self.rate.get() * p;
                let floor = self.floor;
                let at_least = move |value: f32| if value < floor { floor } else { value };
                vectorised(
                    #[inline(always)]
                    move || {
                        row.iter_mut().zip(input).for_each(|(w, x)| {
                            *w = at_least(*w + step * (at_least(x - mean_x) - alpha * p * *w))
                        })
                    },
                );
            }
        }
        Ok(())
    }
}

/// The rule of divisive input modulation: an active unit's weight grows where the input is under-predicted.
///
/// `w[j][i] ← w[j][i] · (1 + rate · y[j] · (e[i] − 1))+` (Spratling, De Meyer and Kompass 2009).
#[derive(Clone, Copy, Debug)]
pub struct Modulation {
    /// β in the paper.
    rate: Rate,
    /// A unit whose output is above this gains `rate` in the factor of every weight.
    ceiling: f32,
}

impl Modulation {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate, ceiling: f32::INFINITY }
    }

    /// The rule for feedback weights. Those of a unit whose output is above 1 also grow, which brings its output down.
    #[must_use]
    pub(crate) fn for_feedback(self) -> Self {
        Self { ceiling: 1.0, ..self }
    }

    /// Takes one step. `errors` holds each input over its reconstruction.
    pub fn apply(&self, weights: &mut Weights, errors: &[f32], output: &[f32]) -> Result<()> {
        check_ends(weights, errors, output)?;
        vectorised(
            #[inline(always)]
            || {
                for (row, y) in weights.rows_mut().zip(output) {
                    let step = self.rate.get() * y;
                    let base = if *y > self.ceiling { 1.0 + self.rate.get() } else { 1.0 };
                    for (w, e) in row.iter_mut().zip(errors) {
                        let changed = *w * (base + step * (e - 1.0));
                        *w = if changed < TINY { 0.0 } else { changed };
                    }
                }
            },
        );
        Ok(())
    }
}

/// Weights that are running means of their two ends' product.
///
/// `Δq[j][i] = rate · (limit[j][i]·y[j]·x[i] − q[j][i])` (Fomin and Lőrincz 1995, equations 5 and 6).
#[derive(Clone, Copy, Debug)]
pub struct Trace {
    /// 1/ε in the paper.
    rate: Rate,
}

impl Trace {
    /// The rule with this learning rate.
    pub fn new(rate: Rate) -> Self {
        Self { rate }
    }

    /// Returns `weight` after one step toward `target`, which is its limit times the activity at its two ends.
    #[inline(always)]
    pub(crate) fn changed(&self, weight: f32, target: f32) -> f32 {
        let changed = weight + self.rate.get() * (target - weight);
        if changed.abs() < TINY { 0.0 } else { changed }
    }

    /// Takes so many `steps` with `weights` whose input is zero. The rate must not be above 1.
    #[inline(always)]
    pub(crate) fn decay<const N: usize>(&self, weights: &mut [f32; N], steps: usize) {
        let mut decayed = *weights;
        for _ in 0..steps {
            for weight in &mut decayed {
                *weight -= self.rate.get() * *weight;
            }
        }
        // A weight only shrinks, so one test at the end equals a test after each step.
        for (weight, decayed) in weights.iter_mut().zip(decayed) {
            *weight = if steps > 0 && decayed.abs() < TINY { 0.0 } else { decayed };
        }
    }

    /// Takes one step. `limits` holds each weight's α or β.
    pub fn apply(
        &self,
        weights: &mut Weights,
        limits: &Weights,
        input: &[f32],
        output: &[f32],
    ) -> Result<()> {
        check_ends(weights, input, output)?;
        check_ends(limits, input, output)?;
        vectorised(
            #[inline(always)]
            || {
                for ((row, limits), y) in weights.rows_mut().zip(limits.rows()).zip(output) {
                    for ((q, limit), x) in row.iter_mut().zip(limits).zip(input) {
                        *q = self.changed(*q, limit * y * x);
                    }
                }
            },
        );
        Ok(())
    }
}

pub(super) fn check_ends(weights: &Weights, input: &[f32], output: &[f32]) -> Result<()> {
    check_size("inputs", weights.ncols(), input.len())?;
    check_size("units", weights.nrows(), output.len())
}

fn mean(values: &[f32]) -> f32 {
    values.iter().sum::<f32>() / values.len() as f32
}
