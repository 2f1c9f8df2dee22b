//! A probe's loss on some samples, and its gradient, in one pass over them.

use antihebb_linalg::readout::{add_gradient, score};
use antihebb_rows::{Block, Rows, pass};
use ndarray::Array2;

use super::Readout;
use crate::Result;
use crate::codes::accumulator::small_tile;

/// Samples whose units stay in the second cache between their two products.
const GROUP: usize = 16;

/// A fixed number of sums, added in order, keeps rounding the same on any number of threads.
const LANES: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) design: &'a dyn Rows,
    pub(super) targets: &'a [usize],
    pub(super) readout: Readout,
    /// Whether a row is one of its samples.
    pub(super) takes: &'a (dyn Fn(usize) -> bool + Sync),
}

/// Means over the samples.
pub(super) struct Evaluation {
    pub(super) loss: f64,
    pub(super) accuracy: f64,
    /// The loss's second derivative by one score.
    pub(super) curvature: f64,
    pub(super) gradient: Array2<f64>,
}

impl Problem<'_> {
    pub(super) fn evaluate(&self, weights: &Array2<f64>) -> Result<Evaluation> {
        let (classes, units) = weights.dim();
        let rows = self.targets.len();
        let narrow: Vec<_> = weights.iter().map(|&w| w as f32).collect();
        let tile = small_tile(units).min(rows.div_ceil(LANES)).max(8 * GROUP);
        let work = |gradient: &mut Vec<f64>, first: usize, block: Block| -> Result<_> {
            let design = block.into_f32();
            let all = (first..).zip(design.as_slice().expect("standard layout").chunks_exact(units));
            let (targets, samples): (Vec<_>, Vec<_>) = all
                .filter(|(row, _)| (self.takes)(*row))
                .map(|(row, sample)| (self.targets[row], sample))
                .unzip();
            let mut totals = [0.0, 0.0, 0.0, samples.len() as f64];
            let mut sums = vec![0.0; narrow.len()];
            let mut scores = vec![0.0; GROUP * classes];
            for (samples, targets) in samples.chunks(GROUP).zip(targets.chunks(GROUP)) {
                let scores = &mut scores[..samples.len() * classes];
                score(samples, &narrow, scores);
                for (scores, &target) in scores.chunks_exact_mut(classes).zip(targets) {
                    totals.iter_mut().zip(self.judge(scores, target)).for_each(|(total, own)| *total += own);
                }
                add_gradient(samples, scores, &mut sums);
            }
            gradient.iter_mut().zip(sums).for_each(|(all, sum)| *all += f64::from(sum));
            Ok(totals)
        };
        let mut lanes = vec![vec![0.0; narrow.len()]; LANES.min(rows.div_ceil(tile))];
        let mut totals = [0.0; 4];
        pass(self.design, tile, &mut lanes, work, |own| {
            totals.iter_mut().zip(own).for_each(|(total, own)| *total += own);
            Ok(())
        })?;
        let [loss, accuracy, curvature, _] = totals.map(|sum| sum / totals[3]);
        let mut gradient = Array2::zeros(weights.dim());
        for sums in lanes {
            let cells = gradient.as_slice_mut().expect("standard layout").iter_mut().zip(sums);
            cells.for_each(|(mean, sum): (&mut f64, _)| *mean += sum);
        }
        Ok(Evaluation { loss, accuracy, curvature, gradient: gradient / totals[3] })
    }

    /// One sample's loss, rightness and curvature. Each score is replaced by the loss's derivative.
    fn judge(&self, scores: &mut [f32], target: usize) -> [f64; 3] {
        let own = scores[target];
        let top = scores.iter().fold(f32::MIN, |top, score| score.max(top));
        let is_right = f64::from(scores.iter().position(|score| *score == top) == Some(target));
        let squares = |values: &[f32]| values.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>();
        if self.readout == Readout::Ridge {
            scores[target] -= 1.0;
            return [0.5 * squares(scores), is_right, 1.0];
        }
        // Smaller shares would only be slow.
        scores.iter_mut().for_each(|score| *score = (*score - top).max(-40.0).exp());
        let total: f64 = scores.iter().map(|&share| f64::from(share)).sum();
        scores.iter_mut().for_each(|share| *share /= total as f32);
        let curvature = (1.0 - squares(scores)).max(0.0) / (scores.len() - 1) as f64;
        scores[target] -= 1.0;
        [total.ln() + f64::from(top - own), is_right, curvature]
    }
}
