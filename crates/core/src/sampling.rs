//! Training an online model on rows drawn at random from a data set.

use ndarray::{Array2, ArrayView2, s};

use crate::checks::{check_go_on, check_training};
use crate::{Convergence, GoOn, Online, Result, Training};

/// Rows gathered for one call of [`Online::learn`].
const BATCH: u64 = 1024;

/// Shows `model` rows of `samples`, in its own [`order`](Online::order), until it has seen `training.samples`.
///
/// The n-th row drawn depends on the seed and n alone. Training in stages, or going on from a saved
/// state, therefore ends with the same weights as one unbroken run.
pub fn train<M: Online + ?Sized>(
    model: &mut M,
    samples: ArrayView2<f32>,
    training: &Training,
) -> Result<Convergence> {
    train_with(model, samples, training, &|_| true)
}

pub(crate) fn train_with<M: Online + ?Sized>(
    model: &mut M,
    samples: ArrayView2<f32>,
    training: &Training,
    go_on: &GoOn,
) -> Result<Convergence> {
    let mut seen = model.samples_seen();
    // Later stages need not pass over all rows again, since `learn` checks those that are drawn.
    if seen == 0 || samples.is_empty() {
        check_training(samples)?;
    }
    let mut order = training.rows(model.order(), samples.nrows(), seen);
    let mut batch =
        Array2::zeros((BATCH.min(training.samples.saturating_sub(seen)) as usize, samples.ncols()));
    let mut rows = [0; BATCH as usize];
    let mut convergence = Convergence::default();
    while seen < training.samples {
        let count = BATCH.min(training.samples - seen);
        let mut batch = batch.slice_mut(s![..count as usize, ..]);
        for ((mut row, drawn), next) in batch.rows_mut().into_iter().zip(&mut rows).zip(&mut order) {
            *drawn = next;
            row.assign(&samples.row(next));
        }
        convergence += model.learn(batch.view()).map_err(|error| error.in_rows(|row| rows[row]))?;
        seen += count;
        check_go_on(go_on, seen as usize, training.samples as usize)?;
    }
    Ok(convergence)
}
