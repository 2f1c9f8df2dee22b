//! A linear read-out with a penalty on its weights.

mod descent;
mod problem;

use antihebb_derive::Builders;
use antihebb_linalg::{BLOCK, scramble};
use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis, s};
use serde::Serialize;

use crate::confusion::{classes, winners};
use crate::correlation::Centring;
use crate::error::{check_enough, check_size, require};
use crate::folds::by_class;
use crate::input::check;
use crate::{Classifier, Error, Real, Result};
use descent::Descent;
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
#[non_exhaustive]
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
    /// A fit stops when its steps promise less than this share of the objective.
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
#[non_exhaustive]
pub struct PenaltyTrial {
    /// λ.
    pub penalty: f64,
    /// Their mean loss, by which the penalty is chosen.
    pub loss: f64,
    /// The share of them that were classified rightly.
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
    converged: bool,
}

impl ProbeParams {
    /// Learns from `samples x units`, with one label for each sample. It holds a copy of them in single precision.
    pub fn fit<T: Real>(&self, codes: ArrayView2<T>, labels: &[usize]) -> Result<Probe> {
        check(codes, 1)?;
        check_size("labels, one for each sample", codes.nrows(), labels.len())?;
        for (name, value) in [("penalty", self.penalty.unwrap_or(1.0)), ("tolerance", self.tolerance)] {
            require(value.is_finite() && value > 0.0, || format!("the {name} must be above 0, not {value}"))?;
        }
        let classes = classes(labels)?;
        check_enough("classes", 2, classes.len())?;
        let (order, kept) = self.dealt(labels);
        require(kept < order.len() || self.penalty.is_some(), || {
            "no class has a second sample on which to choose the penalty: give a penalty, or more samples"
                .into()
        })?;
        let (centring, design) = standardised(codes, &order)?;
        let targets: Vec<_> =
            order.iter().map(|&row| classes.partition_point(|class| *class < labels[row])).collect();
        let whole = Problem { design: design.view(), targets: &targets, readout: self.readout };
        let (training, held_out) = whole.split_at(kept);

        let (descent, mut trials) = (Descent::new(&whole, classes.len(), self), Vec::<PenaltyTrial>::new());
        let (mut weights, mut penalty) =
            (Array2::zeros((classes.len(), design.ncols())), self.penalty.unwrap_or(0.0));
        for tried in
            EXPONENTS.rev().map(|exponent| 10f64.powi(exponent)).take_while(|_| self.penalty.is_none())
        {
            let found = descent.minimise(&training, tried, weights.clone()).0;
            let fit = held_out.evaluate(&found);
            let best = trials.iter().fold(f64::INFINITY, |best, trial| trial.loss.min(best));
            trials.push(PenaltyTrial { penalty: tried, loss: fit.loss, accuracy: fit.accuracy });
            if fit.loss <= best {
                (weights, penalty) = (found, tried);
            } else if fit.loss > RISE * best {
                break;
            }
        }
        let (weights, converged) = descent.minimise(&whole, penalty, weights);
        Ok(Probe { classes, centring, weights, penalty, trials, converged })
    }

    /// About how many bytes it takes to [`fit`](Self::fit) `samples x units` with these `labels`.
    pub fn memory(&self, (samples, units): (usize, usize), labels: &[usize]) -> f64 {
        let classes = classes(labels).map_or(0, |classes| classes.len()) as f64;
        let correlated = if units < descent::CORRELATED.0 { units as f64 } else { 0.0 };
        units as f64 * (4.0 * samples as f64 + 24.0 * correlated + 400.0 * classes)
    }

    /// The rows in a random order, with the held-out ones last, and the number of the others. Every class keeps one.
    fn dealt(&self, labels: &[usize]) -> (Vec<usize>, usize) {
        let order = by_class(labels, self.seed);
        let classes = order.chunk_by(|&a, &b| labels[a] == labels[b]);
        let mut rows: Vec<_> = classes
            .flat_map(|rows| rows.iter().zip(0..).map(|(&row, place)| (place % HELD_OUT == 1, row)))
            .collect();
        rows.sort_by_key(|&(is_held, row)| (is_held, scramble(self.seed ^ row as u64)));
        (rows.iter().map(|(_, row)| *row).collect(), rows.partition_point(|(is_held, _)| !is_held))
    }
}

/// The rows `order` of `codes` with mean 0 and variance 1 and a last column of ones, and what makes them so.
fn standardised<T: Real>(codes: ArrayView2<T>, order: &[usize]) -> Result<(Centring, Array2<f32>)> {
    let (mut centring, units) = (Centring::of(codes), codes.ncols());
    require(centring.gains.iter().any(|gain| *gain > 0.0), || {
        "every unit is constant, so nothing tells the classes apart".into()
    })?;
    let mut design = Array2::zeros((order.len(), units + 1));
    let fill = |(block, mut rows): (usize, ndarray::ArrayViewMut2<f32>)| {
        let (mut centred, mut squares) = (vec![0.0; units], vec![0.0; units]);
        for (mut out, &row) in rows.rows_mut().into_iter().zip(&order[block * BLOCK..]) {
            centring.apply(codes.row(row), &mut centred);
            let out = out.as_slice_mut().expect("rows are contiguous");
            for ((out, square), value) in out.iter_mut().zip(&mut squares).zip(&centred) {
                (*out, *square) = (*value as f32, *square + value * value);
            }
            out[units] = 1.0;
        }
        squares
    };
    let blocks: Vec<_> =
        design.axis_chunks_iter_mut(Axis(0), BLOCK).into_par_iter().enumerate().map(fill).collect();
    let mut factors = ndarray::Array1::ones(units + 1);
    for (unit, gain) in centring.gains.iter_mut().enumerate().filter(|(_, gain)| **gain > 0.0) {
        factors[unit] =
            (order.len() as f64 / blocks.iter().map(|squares| squares[unit]).sum::<f64>()).sqrt() as f32;
        *gain *= f64::from(factors[unit]);
    }
    design.axis_chunks_iter_mut(Axis(0), BLOCK).into_par_iter().for_each(|mut rows| rows *= &factors);
    Ok((centring, design))
}

/// A fit that does not converge is an error here, since nothing else could tell of it.
impl Classifier for ProbeParams {
    fn classify<T: Real>(
        &self,
        train: ArrayView2<T>,
        labels: &[usize],
        test: ArrayView2<T>,
    ) -> Result<Vec<usize>> {
        let probe = self.fit(train, labels)?;
        probe.warning().map_or_else(|| probe.predict(test), |warning| Err(Error::Invalid(warning)))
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

    /// A sentence if the last fit stopped at its limit of steps.
    pub fn warning(&self) -> Option<String> {
        (!self.converged).then(|| "the probe stopped before it converged: give a larger penalty".into())
    }

    /// Each class's score for each row of `samples x units`. Those of a logistic probe are its logits.
    pub fn scores<T: Real>(&self, codes: ArrayView2<T>) -> Result<Array2<f64>> {
        check(codes, 0)?;
        check_size("units, as in training", self.weights.ncols() - 1, codes.ncols())?;
        Ok(self.centring.project(codes, self.weights.slice(s![.., ..-1]).t())
            + self.weights.slice(s![.., -1]))
    }

    /// The label of each row of `samples x units`.
    pub fn predict<T: Real>(&self, codes: ArrayView2<T>) -> Result<Vec<usize>> {
        Ok(winners(self.scores(codes)?.view(), &self.classes))
    }
}
