//! The 95% interval of an accuracy, over the groups of samples that are independent.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::input::{counts, distinct};
use crate::readout::confusion::clopper_pearson;

/// Clopper and Pearson's interval, for the number of independent samples that would vary as much as these `groups` do
/// (Korn and Graubard's method for clustered surveys).
///
/// In cross-validation each two groups meet twice, once on each side. At `chance` that doubles the variance, and the
/// excess fades as the answers cease to depend on the training set.
pub(crate) fn accuracy_interval(
    truth: &[usize],
    predicted: &[usize],
    groups: &[usize],
    cross_validated_chance: Option<f64>,
) -> [f64; 2] {
    let sizes = counts(groups);
    let samples = truth.len() as f64;
    let mut hits = vec![0.0; sizes.len()];
    for ((truth, predicted), &group) in truth.iter().zip(predicted).zip(groups) {
        hits[group] += f64::from(truth == predicted);
    }
    let accuracy = hits.iter().sum::<f64>() / samples;
    let inflation =
        cross_validated_chance.map_or(1.0, |chance| 1.0 + ((1.0 - accuracy) / (1.0 - chance)).min(1.0));
    let interval = |count: f64| clopper_pearson(accuracy * count, (1.0 - accuracy) * count);
    if sizes.len() == truth.len() {
        return interval(samples / inflation);
    }

    // Groups of unequal size count for fewer.
    let even_groups = samples * samples / sizes.iter().map(|&size| (size as f64).powi(2)).sum::<f64>();
    let Ok(student) = StudentsT::new(0.0, 1.0, even_groups - 1.0) else { return [0.0, 1.0] };
    let squares: f64 =
        hits.iter().zip(&sizes).map(|(hits, &size)| (hits - accuracy * size as f64).powi(2)).sum();
    let variance = squares / (samples * samples) * even_groups / (even_groups - 1.0);
    let effective =
        if variance > 0.0 { samples.min(accuracy * (1.0 - accuracy) / variance) } else { samples };
    let [low, high] = interval(effective * (1.96 / student.inverse_cdf(0.975)).powi(2) / inflation);

    // However well the groups agree, a fraction of their kind may differ wholly without one of them being drawn.
    let cells = distinct(groups.iter().zip(truth)).len() as f64;
    let unseen = clopper_pearson(0.0, cells)[1];
    [low.min(1.0 - unseen), high.max(unseen)]
}
