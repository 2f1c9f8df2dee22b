//! How a classifier's answers compare with the truth.

use serde::Serialize;
use statrs::distribution::{Beta, ContinuousCDF};

use crate::Result;
use crate::error::{check_enough, check_size, require};
use crate::input::distinct;

/// Right and wrong answers, class by class.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Confusion {
    /// The fraction of right answers.
    pub accuracy: f64,
    /// The [`binomial_interval`] of the accuracy, which takes the samples to be independent.
    pub interval: [f64; 2],
    /// Every label that is true or predicted, in increasing order.
    pub classes: Vec<usize>,
    /// A row for each true class, and a column for each predicted one.
    pub counts: Vec<Vec<usize>>,
}

impl Confusion {
    /// The fraction of the largest true class: the accuracy of always answering with it.
    pub fn chance(&self) -> f64 {
        let sizes = || self.counts.iter().map(|row| row.iter().sum::<usize>());
        sizes().max().unwrap_or(0) as f64 / sizes().sum::<usize>() as f64
    }

    /// The mean over the true classes of the fraction of each that was answered rightly.
    pub fn balanced_accuracy(&self) -> f64 {
        let recalls = self.counts.iter().enumerate().filter_map(|(class, row)| {
            let size: usize = row.iter().sum();
            (size > 0).then(|| row[class] as f64 / size as f64)
        });
        crate::input::mean(recalls).expect("there is a sample")
    }
}

/// Compares `predicted` labels with the `truth`.
pub fn confusion(truth: &[usize], predicted: &[usize]) -> Result<Confusion> {
    check_size("labels, one for each sample", predicted.len(), truth.len())?;
    check_enough("samples", 1, truth.len())?;
    let classes = classes(truth.iter().chain(predicted))?;
    let index = |label: &usize| classes.partition_point(|class| class < label);
    let mut counts = vec![vec![0; classes.len()]; classes.len()];
    truth.iter().zip(predicted).for_each(|(truth, predicted)| counts[index(truth)][index(predicted)] += 1);
    let right: usize = (0..classes.len()).map(|class| counts[class][class]).sum();
    let accuracy = right as f64 / truth.len() as f64;
    let interval = binomial_interval(right, truth.len());
    Ok(Confusion { accuracy, interval, classes, counts })
}

/// Clopper and Pearson's 95% interval of a probability, from so many `hits` in so many `trials`.
pub fn binomial_interval(hits: usize, trials: usize) -> [f64; 2] {
    clopper_pearson(hits as f64, trials.saturating_sub(hits) as f64)
}

/// The 95% interval for counts that need not be whole.
pub(crate) fn clopper_pearson(hits: f64, misses: f64) -> [f64; 2] {
    let end = |a, b, p, or| Beta::new(a, b).map_or(or, |beta| beta.inverse_cdf(p));
    [end(hits, misses + 1.0, 0.025, 0.0), end(hits + 1.0, misses, 0.975, 1.0)]
}

/// The distinct labels, in increasing order.
pub(crate) fn classes<'a>(labels: impl IntoIterator<Item = &'a usize>) -> Result<Vec<usize>> {
    const MOST: usize = 10_000;
    let mut classes = Vec::from_iter(distinct(labels.into_iter().copied()));
    classes.sort_unstable();
    require(classes.len() <= MOST, || {
        format!("there are {} classes, and the limit is {MOST}: check that these are labels", classes.len())
    })?;
    Ok(classes)
}

/// For each row of `scores`, the first of `classes` with the highest.
pub(crate) fn winners(scores: ndarray::ArrayView2<f64>, classes: &[usize]) -> Vec<usize> {
    scores.rows().into_iter().map(|scores| classes[antihebb_linalg::winner(scores)]).collect()
}
