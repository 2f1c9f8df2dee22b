//! A linear read-out with a penalty on its weights.

mod descent;
mod design;
mod problem;

use antihebb_derive::Builders;
use antihebb_rows::{Hint, Rows};
use ndarray::{Array2, ArrayView2, s};
use serde::Serialize;

use super::confusion::classes;
use super::validation::by_class;
use crate::codes::centring::Centring;
use crate::error::{check_enough, check_size, refuse, require};
use crate::input::{Widened, check_rows};
use crate::{AccumulatorParams, Real, Result};
use descent::Descent;
use design::Design;
use problem::Problem;

/// One sample in so many of each class is held out while the penalty is chosen.
const HELD_OUT: usize = 5;

/// The penalties that are tried, as powers of ten.
const EXPONENTS: std::ops::RangeInclusive<i32> = -7..=2;

/// The search ends at a held-out loss this many times the best. A smaller rise may be noise, with the signal still
/// hidden in directions of little variance.
const RISE: f64 = 1.02;

/// What a [`Probe`] minimises for each sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Readout {
    /// The cross-entropy of a softmax: multinomial logistic regression.
    #[default]
    Logistic,
    /// Half the squared distance from 1 for its class and 0 for the others.
    Ridge,
}

/// The options of a [`Probe`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Builders)]
#[non_exhaustive]
pub struct ProbeParams {
    /// The loss.
    pub readout: Readout,
    /// λ. With `None` it is the power of ten that does best on a held-out fifth of the training samples.
    pub penalty: Option<f64>,
    /// Decides which samples are held out.
    pub seed: u64,
    /// A fit stops when its steps promise less than this fraction of the objective.
    pub tolerance: f64,
    /// The most steps of a fit.
    pub iterations: usize,
}

impl Default for ProbeParams {
    fn default() -> Self {
        Self { readout: Readout::Logistic, penalty: None, seed: 1, tolerance: 1e-4, iterations: 1_000 }
    }
}

/// How a penalty did on the held-out samples.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct PenaltyTrial {
    /// λ.
    pub penalty: f64,
    /// The mean loss of the held-out samples, by which the penalty is chosen.
    pub loss: f64,
    /// The fraction of them that were classified rightly.
    pub accuracy: f64,
}

/// A linear classifier that minimises the mean loss plus `λ/2` times its squared weights.
///
/// Units are first brought to mean 0 and variance 1, so that no unit's scale matters. The offsets have no penalty.
/// With n samples, λ is `1/(C·n)` of scikit-learn's `LogisticRegression`, and `alpha/n` of its `RidgeClassifier`.
#[derive(Clone, Debug)]
pub struct Probe {
    classes: Vec<usize>,
    centring: Centring,
    /// `classes x units`, with the offsets as a last column.
    weights: Array2<f64>,
    penalty: f64,
    trials: Vec<PenaltyTrial>,
}

impl ProbeParams {
    /// Fits the probe to `samples x units`, with one label for each sample. Codes that are in memory are copied in single
    /// precision; others are read again at every step, with the same result.
    ///
    /// # Errors
    ///
    /// If the codes or the labels are invalid, or the fit does not converge.
    pub fn fit(&self, codes: impl Rows, labels: &[usize]) -> Result<Probe> {
        self.fit_holding_out(&codes, labels, &self.held_out(labels))
    }

    /// [`fit`](Self::fit), where `is_held_out` marks the rows on which the penalty is chosen.
    pub(crate) fn fit_holding_out(
        &self,
        codes: &dyn Rows,
        labels: &[usize],
        is_held_out: &[bool],
    ) -> Result<Probe> {
        check_size("labels, one for each sample", check_rows(codes, 1)?.0, labels.len())?;
        for (name, value) in [("penalty", self.penalty.unwrap_or(1.0)), ("tolerance", self.tolerance)] {
            require(value.is_finite() && value > 0.0, || format!("the {name} must be above 0, not {value}"))?;
        }
        let classes = classes(labels)?;
        check_enough("classes", 2, classes.len())?;
        require(is_held_out.contains(&true) || self.penalty.is_some(), || {
            "no class has a second sample on which to choose the penalty: give a penalty, or more samples"
                .into()
        })?;
        let centring = Centring::by_spread(AccumulatorParams::default().measure(codes)?.columns(1)?);
        require(centring.gains.iter().any(|gain| *gain > 0.0), || {
            "every unit is constant, so nothing tells the classes apart".into()
        })?;
        let design = Design::new(codes, &centring)?;
        let targets: Vec<_> =
            labels.iter().map(|label| classes.partition_point(|class| class < label)).collect();
        let whole = Problem { design: &design, targets: &targets, readout: self.readout, takes: &|_| true };
        let training = Problem { takes: &|row| !is_held_out[row], ..whole };
        let held_out = Problem { takes: &|row| is_held_out[row], ..whole };

        let descent = Descent::new(&design, classes.len(), self)?;
        let mut trials = Vec::<PenaltyTrial>::new();
        let mut weights = Array2::zeros((classes.len(), design.dim().1));
        let mut penalty = self.penalty.unwrap_or(0.0);
        for tried in
            EXPONENTS.rev().map(|exponent| 10f64.powi(exponent)).take_while(|_| self.penalty.is_none())
        {
            let (found, converged) = descent.minimise(&training, tried, weights.clone())?;
            // Classes that can be separated have no minimum without a penalty, so a faint one may be out of reach.
            if !converged && !trials.is_empty() {
                break;
            }
            let fit = held_out.evaluate(&found)?;
            let best = trials.iter().fold(f64::INFINITY, |best, trial| trial.loss.min(best));
            trials.push(PenaltyTrial { penalty: tried, loss: fit.loss, accuracy: fit.accuracy });
            if fit.loss <= best {
                weights = found;
                penalty = tried;
            } else if fit.loss > RISE * best {
                break;
            }
        }
        let weights = loop {
            match descent.minimise(&whole, penalty, weights.clone())? {
                (found, true) => break found,
                _ if trials.first().is_some_and(|strongest| penalty < strongest.penalty) => penalty *= 10.0,
                _ => {
                    let text = format!("the probe did not converge at a penalty of {penalty:e}");
                    return refuse(text, Hint::Penalty);
                }
            }
        };
        Ok(Probe { classes, centring, weights, penalty, trials })
    }

    /// About how many bytes it takes to [`fit`](Self::fit) `samples x units` with these `labels`. Samples that are not
    /// in memory do not count.
    pub fn memory(&self, (samples, units): (usize, usize), labels: &[usize]) -> f64 {
        let classes = classes(labels).map_or(0, |classes| classes.len()) as f64;
        let correlated = if units < descent::CORRELATED.0 { units as f64 } else { 0.0 };
        units as f64 * (4.0 * samples as f64 + 36.0 * correlated + 530.0 * classes)
    }

    /// Whether each row is held out. Every class keeps one.
    fn held_out(&self, labels: &[usize]) -> Vec<bool> {
        let mut is_held_out = vec![false; labels.len()];
        for rows in by_class(labels, self.seed).chunk_by(|&a, &b| labels[a] == labels[b]) {
            rows.iter().skip(1).step_by(HELD_OUT).for_each(|&row| is_held_out[row] = true);
        }
        is_held_out
    }
}

impl Probe {
    /// The labels seen in training, in increasing order.
    pub fn classes(&self) -> &[usize] {
        &self.classes
    }

    /// The λ with which it was fitted to all training samples.
    pub fn penalty(&self) -> f64 {
        self.penalty
    }

    /// The penalties that were tried, from the strongest. None were if one was given.
    pub fn trials(&self) -> &[PenaltyTrial] {
        &self.trials
    }

    /// Each class's score for each row of `samples x units`. Those of a logistic probe are its logits.
    pub fn scores<T: Real>(&self, codes: ArrayView2<T>) -> Result<Array2<f64>> {
        let weights = self.weights.slice(s![.., ..-1]);
        let offsets = self.weights.slice(s![.., -1]);
        let all = self.centring.score(&Widened(codes), weights.t(), offsets, Vec::from_iter)?;
        Ok(Array2::from_shape_vec((codes.nrows(), self.classes.len()), all).expect("whole rows"))
    }

    /// Predicts the label of each row of `samples x units`, in one pass.
    pub fn predict(&self, codes: impl Rows) -> Result<Vec<usize>> {
        let weights = &self.weights;
        self.centring.predict(
            &codes,
            weights.slice(s![.., ..-1]).t(),
            weights.slice(s![.., -1]),
            &self.classes,
        )
    }
}
