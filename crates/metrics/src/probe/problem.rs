//! A probe's loss on some samples, and its gradient, in one pass over them.

use antihebb_linalg::readout::{add_gradient, score};
use antihebb_linalg::stop::checkpoint;
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis};

use super::Readout;

/// Samples whose units stay in the second cache between their two products.
const TILE: usize = 16;

/// A fixed number of parts, added in order, keeps rounding the same on any number of threads.
const PARTS: usize = 16;

pub(super) struct Problem<'a> {
    /// `samples x units`, in standard layout.
    pub(super) design: ArrayView2<'a, f32>,
    pub(super) targets: &'a [usize],
    pub(super) readout: Readout,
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
    pub(super) fn split_at(&self, row: usize) -> (Self, Self) {
        let (designs, targets) = (self.design.split_at(Axis(0), row), self.targets.split_at(row));
        (
            Self { design: designs.0, targets: targets.0, ..*self },
            Self { design: designs.1, targets: targets.1, ..*self },
        )
    }

    pub(super) fn evaluate(&self, weights: &Array2<f64>) -> Evaluation {
        let ((classes, units), narrow) =
            (weights.dim(), weights.iter().map(|&w| w as f32).collect::<Vec<_>>());
        let size = self.targets.len().div_ceil(PARTS).max(8 * TILE);
        let part = |(index, design): (usize, ArrayView2<f32>)| {
            checkpoint();
            let samples: Vec<_> = design.to_slice().expect("standard layout").chunks_exact(units).collect();
            let (mut totals, mut sums, mut scores) =
                ([0.0; 3], vec![0.0; narrow.len()], vec![0.0; TILE * classes]);
            for (samples, targets) in samples.chunks(TILE).zip(self.targets[index * size..].chunks(TILE)) {
                let scores = &mut scores[..samples.len() * classes];
                score(samples, &narrow, scores);
                for (scores, &target) in scores.chunks_exact_mut(classes).zip(targets) {
                    totals.iter_mut().zip(self.judge(scores, target)).for_each(|(total, own)| *total += own);
                }
                add_gradient(samples, scores, &mut sums);
            }
            (totals, sums)
        };
        let parts: Vec<_> =
            self.design.axis_chunks_iter(Axis(0), size).into_par_iter().enumerate().map(part).collect();
        let (share, mut gradient) = ((self.targets.len() as f64).recip(), Array2::zeros(weights.dim()));
        for (_, sums) in &parts {
            let cells = gradient.as_slice_mut().expect("standard layout").iter_mut().zip(sums);
            cells.for_each(|(mean, &sum): (&mut f64, _)| *mean += share * f64::from(sum));
        }
        let [loss, accuracy, curvature] =
            [0, 1, 2].map(|index| share * parts.iter().map(|part| part.0[index]).sum::<f64>());
        Evaluation { loss, accuracy, curvature, gradient }
    }

    /// One sample's loss, rightness and curvature. Each score is replaced by the loss's derivative.
    fn judge(&self, scores: &mut [f32], target: usize) -> [f64; 3] {
        let (own, top) = (scores[target], scores.iter().fold(f32::MIN, |top, score| score.max(top)));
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
