//! How a classifier's answers compare with the truth.

use serde::Serialize;

use crate::Result;
use crate::error::{check_enough, check_size, require};

/// Right and wrong answers, class by class.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Confusion {
    /// The share of right answers.
    pub accuracy: f64,
    /// Every label that is true or predicted, in increasing order.
    pub classes: Vec<usize>,
    /// A row for each true class, and a column for each predicted one.
    pub counts: Vec<Vec<usize>>,
}

/// Compares `predicted` labels with the `truth`.
pub fn confusion(truth: &[usize], predicted: &[usize]) -> Result<Confusion> {
    check_size("labels, one for each sample", predicted.len(), truth.len())?;
    check_enough("samples", 1, truth.len())?;
    let classes = classes(&[truth, predicted].concat())?;
    let index = |label: &usize| classes.partition_point(|class| class < label);
    let mut counts = vec![vec![0; classes.len()]; classes.len()];
    truth.iter().zip(predicted).for_each(|(truth, predicted)| counts[index(truth)][index(predicted)] += 1);
    let right: usize = (0..classes.len()).map(|class| counts[class][class]).sum();
    Ok(Confusion { accuracy: right as f64 / truth.len() as f64, classes, counts })
}

/// The distinct labels, in increasing order.
pub(crate) fn classes(labels: &[usize]) -> Result<Vec<usize>> {
    const MOST: usize = 10_000;
    let mut classes = labels.to_vec();
    classes.sort_unstable();
    classes.dedup();
    require(classes.len() <= MOST, || {
        format!("there are {} classes, and the limit is {MOST}: check that these are labels", classes.len())
    })?;
    Ok(classes)
}
