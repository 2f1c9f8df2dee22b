//! Cross-validation.

use std::collections::BTreeMap;

use antihebb_linalg::scramble;
use antihebb_rows::{Rows, Subset};
use ndarray::ArrayView2;

use crate::error::{check_enough, check_size, require};
use crate::input::{Widened, check, check_rows, columns_of};
use crate::{Real, Result};

/// The options of a classifier.
pub trait Classifier {
    /// Learns from `train` and its `labels`, and gives a label for each row of `test`.
    fn classify<T: Real>(
        &self,
        train: ArrayView2<T>,
        labels: &[usize],
        test: ArrayView2<T>,
    ) -> Result<Vec<usize>>;

    /// The same for samples that need not be in memory. Unless a classifier knows better, both sets are loaded.
    fn classify_rows(&self, train: &dyn Rows, labels: &[usize], test: &dyn Rows) -> Result<Vec<usize>> {
        let [train, test] = [train, test].map(|rows| columns_of(rows, rows.dim().1, 1));
        self.classify(train?.view(), labels, test?.view())
    }
}

/// How samples are dealt into folds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Folds<'a> {
    /// Each class evenly, in an order that comes from this seed.
    Random(u64),
    /// As unbroken stretches, so that few have a neighbour in training.
    Blocks,
    /// With each of these groups, such as a trial or an animal, whole in one fold. Each goes to the fold that has the
    /// fewest samples of its classes so far, the largest first.
    Groups(&'a [usize]),
}

impl Folds<'_> {
    /// A label for each sample, from a `classifier` that has learned from the other of so many `folds`.
    pub fn predict<T: Real>(
        self,
        classifier: &impl Classifier,
        codes: ArrayView2<T>,
        labels: &[usize],
        folds: usize,
    ) -> Result<Vec<usize>> {
        check(codes, 0)?;
        self.predict_rows(classifier, &Widened(codes), labels, folds)
    }

    /// The same for samples that need not be in memory.
    pub fn predict_rows(
        self,
        classifier: &impl Classifier,
        codes: &dyn Rows,
        labels: &[usize],
        folds: usize,
    ) -> Result<Vec<usize>> {
        check_size("labels, one for each sample", codes.dim().0, labels.len())?;
        check_enough("folds", 2, folds)?;
        let mut dealt = match self {
            Self::Random(seed) => {
                check_enough("samples (one for each fold)", folds, labels.len())?;
                by_class(labels, seed).into_iter().zip((0..folds).cycle()).collect()
            }
            Self::Blocks => {
                let block = |row| row * folds.min(labels.len()) / labels.len();
                deal_groups(labels, &(0..labels.len()).map(block).collect::<Vec<_>>(), folds)?
            }
            Self::Groups(groups) => deal_groups(labels, groups, folds)?,
        };
        check_rows(codes, 1)?;
        dealt.sort_unstable();
        let mut predicted = vec![0; labels.len()];
        for fold in 0..folds {
            let rows = |held_out: bool| -> Vec<usize> {
                dealt.iter().filter(|(_, own)| (*own == fold) == held_out).map(|(row, _)| *row).collect()
            };
            let (train, test) = (rows(false), rows(true));
            let known: Vec<_> = train.iter().map(|&row| labels[row]).collect();
            let answers = classifier.classify_rows(
                &Subset::new(codes, train),
                &known,
                &Subset::new(codes, test.clone()),
            )?;
            test.into_iter().zip(answers).for_each(|(row, answer)| predicted[row] = answer);
        }
        Ok(predicted)
    }
}

/// The rows class by class, and within each in a random order.
pub(crate) fn by_class(labels: &[usize], seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&row| (labels[row], scramble(scramble(seed) ^ row as u64)));
    order
}

/// Each row with its fold.
fn deal_groups(labels: &[usize], groups: &[usize], folds: usize) -> Result<Vec<(usize, usize)>> {
    check_size("groups, one for each sample", labels.len(), groups.len())?;
    let mut order: Vec<_> = (0..groups.len()).collect();
    order.sort_by_key(|&row| groups[row]);
    let mut members: Vec<_> = order.chunk_by(|&a, &b| groups[a] == groups[b]).collect();
    check_enough("groups (one for each fold)", folds, members.len())?;
    members.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    let (mut dealt, mut held) = (Vec::new(), vec![BTreeMap::<usize, usize>::new(); folds]);
    for rows in members {
        let burden = |fold: &usize| {
            let alike: usize = rows.iter().filter_map(|&row| held[*fold].get(&labels[row])).sum();
            (!held[*fold].is_empty(), alike, held[*fold].values().sum::<usize>())
        };
        let fold = (0..folds).min_by_key(burden).unwrap_or(0);
        rows.iter().for_each(|&row| *held[fold].entry(labels[row]).or_default() += 1);
        dealt.extend(rows.iter().map(|&row| (row, fold)));
    }
    let is_spread = |label: &usize| held.iter().filter(|fold| fold.contains_key(label)).count() > 1;
    require(held.iter().flat_map(BTreeMap::keys).all(is_spread), || {
        "a class lies wholly in one block or group, and so can never be learned: use more of them".into()
    })?;
    Ok(dealt)
}
