//! L-BFGS (Liu and Nocedal 1989), which starts from the units' correlations as its guess of the curvature.

use std::collections::VecDeque;

use antihebb_linalg::{Cholesky, product, scramble};
use antihebb_rows::Rows;
use ndarray::parallel::prelude::*;
use ndarray::{Array2, Axis, s};

use super::ProbeParams;
use super::problem::{Evaluation, Problem};
use crate::Result;

/// The steps that are remembered.
const MEMORY: usize = 15;

/// The most units whose correlations are taken, and the samples for each that they are taken from.
pub(super) const CORRELATED: (usize, usize) = (6_000, 3);

pub(super) struct Descent<'a> {
    params: &'a ProbeParams,
    /// Only if factorising them costs less than the passes over the samples that it saves.
    correlations: Option<Array2<f64>>,
}

fn inner(a: &Array2<f64>, b: &Array2<f64>) -> f64 {
    a.flatten().dot(&b.flatten())
}

impl<'a> Descent<'a> {
    pub(super) fn new(design: &dyn Rows, classes: usize, params: &'a ProbeParams) -> Result<Self> {
        let (samples, units) = design.dim();
        let is_worthwhile = units <= CORRELATED.0 && 50 * samples * classes > units * units;
        // One at random from each of so many stretches.
        let count = samples.min((CORRELATED.1 * units).max(2_000));
        let row =
            |at: usize| at * samples / count + scramble(params.seed ^ at as u64) as usize % (samples / count);
        let some = is_worthwhile.then(|| design.gather(&Vec::from_iter((0..count).map(row)))).transpose()?;
        let correlations = some.map(|some| {
            let some = some.into_f32();
            let mut sums = Array2::zeros((units, units));
            let across = some.t();
            let blocks = sums.axis_chunks_iter_mut(Axis(0), 256).into_par_iter().enumerate();
            blocks.for_each(|(block, mut rows)| {
                let start = 256 * block;
                let end = 256 * block + rows.nrows();
                let products = product(across.slice(s![start..end, ..]), some.slice(s![.., ..end]));
                rows.slice_mut(s![.., ..end])
                    .assign(&products.mapv(|sum| f64::from(sum) / some.nrows() as f64));
            });
            for i in 0..units {
                (0..i).for_each(|j| sums[(j, i)] = sums[(i, j)]);
                // A rare unit may be silent in these samples, and few samples make small eigenvalues too small.
                sums[(i, i)] = sums[(i, i)].max(1.0) + 1e-4;
            }
            sums
        });
        Ok(Self { params, correlations })
    }

    /// The minimum, from `weights`, and whether it was reached.
    pub(super) fn minimise(
        &self,
        problem: &Problem,
        penalty: f64,
        mut weights: Array2<f64>,
    ) -> Result<(Array2<f64>, bool)> {
        let evaluate = |weights: &Array2<f64>| -> Result<_> {
            let mut found = problem.evaluate(weights)?;
            let penalised = weights.slice(s![.., ..-1]);
            found.loss += 0.5 * penalty * penalised.fold(0.0, |sum, w| sum + w * w);
            found.gradient.slice_mut(s![.., ..-1]).scaled_add(penalty, &penalised);
            Ok(found)
        };
        let mut here = evaluate(&weights)?;
        let mut calm = 0;
        let mut history = VecDeque::<[Array2<f64>; 2]>::new();
        let mut guess = self.guess(&here, penalty);
        for _ in 0..self.params.iterations {
            if here.curvature < 0.2 * guess.curvature && self.correlations.is_some() {
                guess = self.guess(&here, penalty);
            }
            let direction = -newton_step(&here.gradient, &history, &guess);
            let promise = -inner(&direction, &here.gradient);
            calm = if promise <= self.params.tolerance * here.loss { calm + 1 } else { 0 };
            if calm == 3 {
                return Ok((weights, true));
            }
            let attempt = |cuts: i32| {
                let length = 0.25f64.powi(cuts);
                let next = &weights + length * &direction;
                let helps = |there: &Evaluation| there.loss < here.loss - 1e-4 * length * promise;
                evaluate(&next).map(|there| helps(&there).then_some((next, there))).transpose()
            };
            // No step helps once the loss is lost in rounding.
            let Some((next, there)) = (0..if calm > 0 { 2 } else { 12 }).find_map(attempt).transpose()?
            else {
                return Ok((weights, promise <= 1e-4 * here.loss + 1e-7));
            };
            let change = [&next - &weights, &there.gradient - &here.gradient];
            if inner(&change[0], &change[1]) > 0.0 {
                history.push_front(change);
                history.truncate(MEMORY);
            }
            weights = next;
            here = there;
        }
        Ok((weights, false))
    }

    fn guess(&self, here: &Evaluation, penalty: f64) -> Guess {
        let curvature = here.curvature.max(1e-12);
        let factor = self.correlations.as_ref().and_then(|correlations| {
            let mut matrix = correlations * curvature;
            matrix.diag_mut().slice_move(s![..-1]).mapv_inplace(|entry| entry + penalty);
            Cholesky::of(matrix)
        });
        Guess { factor, curvature, penalty }
    }
}

/// `curvature · correlations + penalty`, where the correlations may be left out.
struct Guess {
    factor: Option<Cholesky>,
    curvature: f64,
    penalty: f64,
}

impl Guess {
    fn divide(&self, rows: &Array2<f64>) -> Array2<f64> {
        if let Some(factor) = &self.factor {
            return factor.solve(rows.t().to_owned()).reversed_axes();
        }
        let mut rows = rows / self.curvature;
        rows.slice_mut(s![.., ..-1])
            .mapv_inplace(|entry| entry * self.curvature / (self.curvature + self.penalty));
        rows
    }
}

/// The two loops of L-BFGS. `history` holds changes of the weights and of the gradient, the newest first.
fn newton_step(gradient: &Array2<f64>, history: &VecDeque<[Array2<f64>; 2]>, guess: &Guess) -> Array2<f64> {
    let mut step = gradient.clone();
    let mut shares = Vec::new();
    for [step_taken, gradient_change] in history {
        let along = inner(step_taken, gradient_change);
        let share = inner(step_taken, &step) / along;
        step.scaled_add(-share, gradient_change);
        shares.push((share, along));
    }
    let scale = history.front().map_or(1.0, |[step_taken, gradient_change]| {
        inner(step_taken, gradient_change) / inner(gradient_change, &guess.divide(gradient_change))
    });
    let mut step = guess.divide(&step) * scale;
    for ([step_taken, gradient_change], (share, along)) in history.iter().zip(shares).rev() {
        let back = inner(gradient_change, &step) / along;
        step.scaled_add(share - back, step_taken);
    }
    step
}
