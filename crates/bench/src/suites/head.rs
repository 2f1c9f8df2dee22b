//! The read-out of Journé et al. (2023), for codes that are too wide for the probe: a softmax that Adam trains under
//! dropout. Codes are stored in two bytes a value.

use antihebb_core::ndarray::{ArrayView2, Axis};
use antihebb_core::{Model, Order, Seed};
use antihebb_linalg::readout::{Adam, add_gradient, narrow, score, widen};
use antihebb_linalg::{scramble, winner};
use antihebb_metrics::confusion;
use antihebb_rows::progress::{Progress, report};
use antihebb_training::memory::require;
use rayon::prelude::*;
use serde::Serialize;

use crate::Result;
use crate::inputs::Pictures;

const BATCH: usize = 64;

/// The values of a code that one task takes, and the codes that it widens at a time. They fit the second cache.
const BLOCK: usize = 992;
const ROWS: usize = 16;

/// The rate is halved after each of these percentages of the epochs.
const HALVINGS: [usize; 7] = [20, 35, 50, 60, 70, 80, 90];

/// The authors' rate, and the factor by which others differ from it.
const RATES: (f32, f32) = (1e-3, 4.0);

/// Codes in bfloat16.
pub struct Codes {
    halves: Vec<u16>,
    width: usize,
}

impl Codes {
    /// Encodes `samples` with `model`, and keeps the codes in half the memory.
    pub fn of(model: &dyn Model, samples: ArrayView2<f32>, progress: &Progress) -> Result<Self> {
        let width = model.units();
        let rows = samples.nrows();
        require("the codes", 2.0 * rows as f64 * width as f64)?;
        let mut halves = Vec::with_capacity(rows * width);
        for some in samples.axis_chunks_iter(Axis(0), 1024) {
            let fraction = halves.len() as f64 / (rows * width) as f64;
            let codes = model.encode_with_progress(some, &|_| progress(fraction))?.codes;
            narrow(codes.as_standard_layout().as_slice().expect("standard layout"), &mut halves);
        }
        Ok(Self { halves, width })
    }

    /// One `block` of each of some `rows`, in single precision.
    fn widened<'a>(
        &self,
        rows: &[usize],
        block: usize,
        dropout: Option<u64>,
        scratch: &'a mut [f32],
    ) -> Vec<&'a [f32]> {
        let width = BLOCK.min(self.width - block * BLOCK);
        let one = |(&row, out): (&usize, &'a mut [f32])| {
            let first = row * self.width + block * BLOCK;
            widen(&self.halves[first..][..width], dropout.map(|key| key.wrapping_add(first as u64)), out);
            &*out
        };
        rows.iter().zip(scratch.chunks_exact_mut(width)).map(one).collect()
    }
}

/// The settings of a linear softmax classifier that Adam trains.
#[derive(Clone, Copy, Serialize)]
pub struct Head {
    /// The number of passes over the training codes.
    pub epochs: usize,
    /// Drop half of each code's values while it learns.
    pub dropout: bool,
}

/// A head that has learned.
pub struct Readout {
    /// The weights from each block of the code.
    blocks: Vec<Adam>,
    biases: Adam,
    /// The learning rate that was chosen.
    pub rate: f32,
}

impl Head {
    /// Learns from some `rows` of `codes`. Its rate is the best on a sixth of them, after a tenth of the epochs on the
    /// others: the search goes down from the authors' rate while that helps, and else up.
    pub fn fit(
        &self,
        codes: &Codes,
        rows: &[usize],
        labels: &[usize],
        seed: Seed,
        progress: &Progress,
    ) -> Result<Readout> {
        let shuffled: Vec<_> = Order::Epochs
            .rows(rows.len(), seed.child("held out", 0), 0)
            .take(rows.len())
            .map(|at| rows[at])
            .collect();
        let (held_out, kept) = shuffled.split_at(rows.len() / 6);
        let trial = |rate| -> Result<_> {
            let short = Self { epochs: self.epochs.div_ceil(10), ..*self };
            let answers =
                short.train(codes, kept, labels, rate, seed, &|_| progress(0.0))?.answers(codes, held_out);
            Ok((rate, answers.iter().zip(held_out).filter(|(answer, row)| **answer == labels[**row]).count()))
        };
        let mut best = trial(RATES.0)?;
        for factor in [RATES.1.recip(), RATES.1] {
            while best.0 == RATES.0 || (best.0 < RATES.0) == (factor < 1.0) {
                let next = trial(best.0 * factor)?;
                if next.1 <= best.1 {
                    break;
                }
                best = next;
            }
        }
        self.train(codes, rows, labels, best.0, seed, progress)
    }

    /// Trains the head on the model's codes of the training pictures. Returns its accuracy on the test pictures, and
    /// its learning rate.
    pub fn test(
        &self,
        model: &dyn Model,
        pictures: &Pictures,
        seed: Seed,
        progress: &Progress,
    ) -> Result<(f64, f32)> {
        let train = Codes::of(model, pictures.train.view(), &|fraction| progress(0.6 * fraction))?;
        let rows: Vec<_> = (0..pictures.train_labels.len()).collect();
        let readout = self
            .fit(&train, &rows, &pictures.train_labels, seed, &|fraction| progress(0.7 + 0.3 * fraction))?;
        drop(train);
        let answers = readout.predict(&Codes::of(model, pictures.test.view(), &|_| progress(1.0))?);
        Ok((confusion(&pictures.test_labels, &answers)?.accuracy, readout.rate))
    }

    fn train(
        &self,
        codes: &Codes,
        rows: &[usize],
        labels: &[usize],
        rate: f32,
        seed: Seed,
        progress: &Progress,
    ) -> Result<Readout> {
        let classes = labels.iter().max().map_or(1, |last| last + 1);
        let widths = (0..codes.width).step_by(BLOCK).map(|first| BLOCK.min(codes.width - first));
        let blocks = widths.map(|width| Adam::new(classes * width)).collect();
        let mut readout = Readout { blocks, biases: Adam::new(classes), rate };
        let mut key = seed.child("dropout", 0).get();
        let mut order = Order::Epochs.rows(rows.len(), seed.child("head", 0), 0).map(|at| rows[at]);
        // On a thread of the pool, from which each parallel loop starts at once.
        rayon::scope(|_| -> Result<()> {
            for epoch in 0..self.epochs {
                report(progress, epoch, self.epochs)?;
                let halvings =
                    HALVINGS.iter().filter(|&&percent| epoch >= (self.epochs * percent / 100).max(1)).count();
                for batch in Vec::from_iter(order.by_ref().take(rows.len())).chunks(BATCH) {
                    key = scramble(key);
                    let dropout = self.dropout.then_some(key);
                    let mut errors = readout.scores(codes, batch, dropout);
                    for (scores, &row) in errors.chunks_exact_mut(classes).zip(batch) {
                        cross_entropy_slopes(scores, labels[row], batch.len());
                    }
                    readout.step(codes, batch, dropout, &errors, rate * 0.5f32.powi(halvings as i32));
                }
            }
            Ok(())
        })?;
        Ok(readout)
    }
}

/// Turns `scores` into the slopes of the mean loss of a `batch`.
fn cross_entropy_slopes(scores: &mut [f32], label: usize, batch: usize) {
    let top = scores[winner(&*scores)];
    // A floor keeps their products with the codes from turning subnormal.
    scores.iter_mut().for_each(|score| *score = (*score - top).max(-30.0).exp());
    let total: f32 = scores.iter().sum();
    scores[label] -= total;
    scores.iter_mut().for_each(|score| *score /= total * batch as f32);
}

fn scratch() -> Vec<f32> {
    vec![0.0; ROWS * BLOCK]
}

impl Readout {
    fn scores(&self, codes: &Codes, batch: &[usize], dropout: Option<u64>) -> Vec<f32> {
        let classes = self.biases.weights.len();
        let part = |scratch: &mut Vec<f32>, (block, adam): (usize, &Adam)| {
            let mut scores = vec![0.0; batch.len() * classes];
            for (rows, scores) in batch.chunks(ROWS).zip(scores.chunks_mut(ROWS * classes)) {
                score(&codes.widened(rows, block, dropout, scratch), &adam.weights, scores);
            }
            scores
        };
        let mut scores = self.biases.weights.repeat(batch.len());
        for part in self.blocks.par_iter().enumerate().map_init(scratch, part).collect::<Vec<_>>() {
            scores.iter_mut().zip(part).for_each(|(score, part)| *score += part);
        }
        scores
    }

    /// It widens the codes again, which is quicker than fetching them wide from a far cache.
    fn step(&mut self, codes: &Codes, batch: &[usize], dropout: Option<u64>, errors: &[f32], rate: f32) {
        let classes = self.biases.weights.len();
        self.blocks.par_iter_mut().enumerate().for_each_init(scratch, |scratch, (block, adam)| {
            for (rows, errors) in batch.chunks(ROWS).zip(errors.chunks(ROWS * classes)) {
                add_gradient(&codes.widened(rows, block, dropout, scratch), errors, &mut adam.gradient);
            }
            adam.step(rate);
        });
        errors.iter().enumerate().for_each(|(at, error)| self.biases.gradient[at % classes] += error);
        self.biases.step(rate);
    }

    fn answers(&self, codes: &Codes, rows: &[usize]) -> Vec<usize> {
        let classes = self.biases.weights.len();
        let batch = |batch| Vec::from_iter(self.scores(codes, batch, None).chunks_exact(classes).map(winner));
        rows.chunks(BATCH).flat_map(batch).collect()
    }

    /// The class of each code.
    pub fn predict(&self, codes: &Codes) -> Vec<usize> {
        self.answers(codes, &Vec::from_iter(0..codes.halves.len() / codes.width))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    /// Makes samples of three classes, each of which adds `signal` to every hundredth value.
    fn noisy(rows: usize, signal: f32, scale: f32, purpose: &str) -> (Codes, Vec<usize>) {
        let stream = &mut Seed::new(1).stream(purpose);
        let width = BLOCK + 40;
        let mut halves = Vec::new();
        for row in 0..rows {
            let value =
                |at: usize| scale * (stream.random::<f32>() + signal * f32::from(at % 100 == row % 3));
            narrow(&Vec::from_iter((0..width).map(value)), &mut halves);
        }
        (Codes { halves, width }, (0..rows).map(|row| row % 3).collect())
    }

    #[test]
    fn it_finds_a_signal_at_any_scale_and_none_in_noise() {
        let accuracy = |signal, scale, threads| {
            let (train, labels) = noisy(300, signal, scale, "train");
            let (test, truth) = noisy(300, signal, scale, "test");
            let fit = || {
                Head { epochs: 20, dropout: true }.fit(
                    &train,
                    &Vec::from_iter(0..300),
                    &labels,
                    Seed::new(2),
                    &|_| true,
                )
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let answers = pool.install(fit).unwrap().predict(&test);
            (answers.iter().zip(truth).filter(|(answer, truth)| **answer == *truth).count(), answers)
        };
        assert!([0.01, 1.0, 100.0].into_iter().all(|scale| accuracy(2.0, scale, 1).0 >= 295));
        let chance = accuracy(0.0, 1.0, 1);
        assert!(chance.0.abs_diff(100) < 33 && chance == accuracy(0.0, 1.0, 3));
    }
}
