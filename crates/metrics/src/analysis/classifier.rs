//! The classifiers of a read-out, behind one call that fits and predicts.

use antihebb_rows::Rows;

use crate::input::counts;
use crate::readout::validation::Folds;
use crate::{LdaParams, PenaltyTrial, ProbeParams, Result};

/// What reads the labels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Classifier {
    /// Linear discriminant analysis.
    Lda(LdaParams),
    /// Logistic or ridge regression. Its seed is replaced by that of the [`Context`](super::Context).
    Probe(ProbeParams),
}

/// What one fit of a classifier chose.
#[derive(Default)]
pub(super) struct Fit {
    pub shrinkage: Option<f64>,
    pub rank: Option<usize>,
    pub penalty: Option<f64>,
    pub trials: Option<Vec<PenaltyTrial>>,
}

impl Classifier {
    /// Learns from `train`, whose rows fall into these `groups`, and answers for each row of `test`.
    pub(super) fn predict(
        self,
        train: &dyn Rows,
        labels: &[usize],
        groups: &[usize],
        test: &dyn Rows,
        seed: u64,
    ) -> Result<(Fit, Vec<usize>)> {
        match self {
            Self::Lda(params) => {
                let lda = params.fit(train, labels)?;
                let fit = Fit { shrinkage: Some(lda.shrinkage()), rank: Some(lda.rank()), ..Fit::default() };
                Ok((fit, lda.predict(test)?))
            }
            Self::Probe(params) => {
                let params = params.with_seed(seed);
                let probe = match held_out_groups(labels, groups) {
                    Some(held_out) => params.fit_holding_out(train, labels, &held_out)?,
                    None => params.fit(train, labels)?,
                };
                let fit = Fit {
                    penalty: Some(probe.penalty()),
                    trials: Some(probe.trials().into()),
                    ..Fit::default()
                };
                Ok((fit, probe.predict(test)?))
            }
        }
    }
}

/// About a fifth of the `groups`, on which a probe can choose its penalty. `None` if they are single rows, or too few.
fn held_out_groups(labels: &[usize], groups: &[usize]) -> Option<Vec<bool>> {
    if counts(groups).len() == groups.len() {
        return None;
    }
    let folds = Folds::of_groups(labels, groups, 5);
    let leaves_every_class = |held_out: &Vec<bool>| {
        let mut left = counts(labels);
        let present = left.iter().filter(|size| **size > 0).count();
        for (&label, &is_held_out) in labels.iter().zip(held_out) {
            left[label] -= usize::from(is_held_out);
        }
        left.iter().filter(|size| **size > 0).count() == present
    };
    (0..folds.count()).map(|fold| folds.mask(fold)).find(leaves_every_class)
}
