//! Linear discriminant analysis.

use std::collections::BTreeMap;

use antihebb_derive::Builders;
use antihebb_linalg::{BLOCK, gram, product, symmetric_eigen};
use ndarray::parallel::prelude::*;
use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use serde::Serialize;

use crate::confusion::classes;
use crate::correlation::Centring;
use crate::error::{check_enough, check_size, not_decomposed, require};
use crate::input::{check, check_pairs, scramble};
use crate::{Real, Result};

/// Directions are dropped whose within-class variance is below this share of the largest, once every unit
/// is standardised. Rounding to `f32` leaves about 1e-14 in a direction that should have none.
const RANK_TOLERANCE: f64 = 1e-10;

/// How likely each class is before a sample is seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Priors {
    /// All equal, as in MATLAB's `classify`.
    #[default]
    Uniform,
    /// As frequent as in the training set, as in scikit-learn.
    Empirical,
}

/// The options of an [`Lda`]. The default is MATLAB's `classify`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Builders)]
#[non_exhaustive]
pub struct LdaParams {
    /// How likely each class is.
    pub priors: Priors,
    /// From 0 to 1: how far the covariance is drawn toward its diagonal. It helps when samples are few.
    pub shrinkage: f64,
}

/// A classifier that takes each class to be Gaussian, with one covariance Σ for all.
///
/// A sample x goes to the class k with the largest `μ_kᵀΣ⁺x − ½μ_kᵀΣ⁺μ_k + ln π_k` (Fisher 1936). Σ is pooled
/// over `samples − classes`. It may be singular: `Σ⁺` is its pseudo-inverse, taken after the units are
/// standardised, so that no unit's scale matters.
#[derive(Clone, Debug)]
pub struct Lda {
    classes: Vec<usize>,
    centring: Centring,
    /// `units x classes`.
    weights: Array2<f64>,
    offsets: Array1<f64>,
    rank: usize,
}

impl LdaParams {
    /// Learns from `samples x units`, with one label for each sample.
    pub fn fit<T: Real>(&self, codes: ArrayView2<T>, labels: &[usize]) -> Result<Lda> {
        check(codes, 1)?;
        check_size("labels, one for each sample", codes.nrows(), labels.len())?;
        require((0.0..=1.0).contains(&self.shrinkage), || {
            format!("shrinkage must be from 0 to 1, not {}", self.shrinkage)
        })?;
        check_pairs(codes.ncols())?;
        let classes = classes(labels)?;
        check_enough("classes", 2, classes.len())?;
        check_enough("samples (one more than the classes)", classes.len() + 1, labels.len())?;
        let class_of = |row: usize| classes.partition_point(|class| *class < labels[row]);

        let centring = Centring::of(codes);
        let (mut means, mut counts) =
            (Array2::zeros((classes.len(), codes.ncols())), Array1::<f64>::zeros(classes.len()));
        let mut centred = vec![0.0; codes.ncols()];
        for (row, code) in codes.rows().into_iter().enumerate() {
            centring.apply(code, &mut centred);
            means.row_mut(class_of(row)).scaled_add(1.0, &ndarray::aview1(&centred));
            counts[class_of(row)] += 1.0;
        }
        means /= &counts.view().insert_axis(Axis(1));
        let scatter = gram(codes.dim(), &|row, out| {
            centring.apply(codes.row(row), out);
            out.iter_mut().zip(means.row(class_of(row))).for_each(|(value, mean)| *value -= mean);
        });

        let covariance = scatter / (labels.len() - classes.len()) as f64;
        let whitening = self.whitening(covariance, &centring)?;
        let white_means = product(means.view(), whitening.view());
        let mut offsets = white_means.map_axis(Axis(1), |mean| -0.5 * mean.dot(&mean));
        if self.priors == Priors::Empirical {
            offsets += &counts.ln();
        }
        let weights = product(whitening.view(), white_means.t());
        Ok(Lda { classes, centring, weights, offsets, rank: whitening.ncols() })
    }

    /// A label for each sample, from a classifier that has not seen it. Each class is dealt evenly into the
    /// `folds`, in an order that comes from `seed`.
    pub fn cross_validate<T: Real>(
        &self,
        codes: ArrayView2<T>,
        labels: &[usize],
        folds: usize,
        seed: u64,
    ) -> Result<Vec<usize>> {
        check_size("labels, one for each sample", codes.nrows(), labels.len())?;
        check_enough("folds", 2, folds)?;
        check_enough("samples (one for each fold)", folds, labels.len())?;
        check(codes, 1)?;
        let mut order: Vec<usize> = (0..labels.len()).collect();
        order.sort_by_key(|&row| (labels[row], scramble(scramble(seed) ^ row as u64)));
        let dealt: Vec<_> = order.into_iter().zip((0..folds).cycle()).collect();
        self.predict_folds(codes, labels, &dealt, folds)
    }

    /// The same with `folds` unbroken stretches of the samples, so that few have a neighbour in training.
    pub fn cross_validate_blocks<T: Real>(
        &self,
        codes: ArrayView2<T>,
        labels: &[usize],
        folds: usize,
    ) -> Result<Vec<usize>> {
        let blocks: Vec<_> =
            (0..labels.len()).map(|row| row * folds.min(labels.len()) / labels.len()).collect();
        self.cross_validate_groups(codes, labels, &blocks, folds)
    }

    /// The same with each of the `groups`, such as a trial or an animal, whole in one fold. Each goes to the fold
    /// that has the fewest samples of its classes so far, the largest first.
    pub fn cross_validate_groups<T: Real>(
        &self,
        codes: ArrayView2<T>,
        labels: &[usize],
        groups: &[usize],
        folds: usize,
    ) -> Result<Vec<usize>> {
        check_size("labels, one for each sample", codes.nrows(), labels.len())?;
        check_size("groups, one for each sample", codes.nrows(), groups.len())?;
        check_enough("folds", 2, folds)?;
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
        self.predict_folds(codes, labels, &dealt, folds)
    }

    /// `dealt` holds each row with its fold.
    fn predict_folds<T: Real>(
        &self,
        codes: ArrayView2<T>,
        labels: &[usize],
        dealt: &[(usize, usize)],
        folds: usize,
    ) -> Result<Vec<usize>> {
        let mut predicted = vec![0; labels.len()];
        for fold in 0..folds {
            let rows = |held_out: bool| -> Vec<usize> {
                dealt.iter().filter(|(_, own)| (*own == fold) == held_out).map(|(row, _)| *row).collect()
            };
            let (train, test) = (rows(false), rows(true));
            let known: Vec<_> = train.iter().map(|&row| labels[row]).collect();
            let classifier = self.fit(codes.select(Axis(0), &train).view(), &known)?;
            let answers = classifier.predict(codes.select(Axis(0), &test).view())?;
            test.into_iter().zip(answers).for_each(|(row, answer)| predicted[row] = answer);
        }
        Ok(predicted)
    }

    /// A matrix A of `units x rank` with `AAᵀ = Σ⁺`.
    fn whitening(&self, covariance: Array2<f64>, centring: &Centring) -> Result<Array2<f64>> {
        // A unit that varies between classes but not within them is a perfect clue. This floor on its
        // variance, against a range of 1, keeps it from being dropped with the constant units.
        const FLOOR: f64 = 1e-16;
        let varies = |unit: usize| centring.gains[unit] > 0.0;
        require((0..covariance.nrows()).any(varies), || {
            "every unit is constant, so nothing tells the classes apart".into()
        })?;
        let scales = covariance.diag().mapv(|variance| variance.max(FLOOR).sqrt());
        let correlation = Array2::from_shape_fn(covariance.dim(), |(i, j)| {
            if i == j {
                f64::from(varies(i))
            } else {
                (1.0 - self.shrinkage) * covariance[(i, j)] / (scales[i] * scales[j])
            }
        });
        let (variances, axes) = symmetric_eigen(correlation.view()).ok_or_else(not_decomposed)?;
        let rank = variances.iter().filter(|variance| **variance > RANK_TOLERANCE * variances[0]).count();
        let gains = Array1::from_shape_fn(scales.len(), |unit| f64::from(varies(unit)) / scales[unit]);
        Ok(&axes.slice(s![.., ..rank]) / &variances.slice(s![..rank]).sqrt() * gains.insert_axis(Axis(1)))
    }
}

impl Lda {
    /// The labels seen in training, in increasing order.
    pub fn classes(&self) -> &[usize] {
        &self.classes
    }

    /// The number of independent directions that the classifier uses.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The label of each row of `samples x units`.
    pub fn predict<T: Real>(&self, codes: ArrayView2<T>) -> Result<Vec<usize>> {
        check(codes, 0)?;
        check_size("units, as in training", self.weights.nrows(), codes.ncols())?;
        let predict_block = |codes: ArrayView2<T>| {
            let mut centred = Array2::zeros(codes.dim());
            for (code, mut out) in codes.rows().into_iter().zip(centred.rows_mut()) {
                self.centring.apply(code, out.as_slice_mut().expect("rows are contiguous"));
            }
            let scores = product(centred.view(), self.weights.view()) + &self.offsets;
            scores.map_axis(Axis(1), |scores| {
                self.classes[(1..scores.len())
                    .fold(0, |best, class| if scores[class] > scores[best] { class } else { best })]
            })
        };
        let blocks: Vec<_> =
            codes.axis_chunks_iter(Axis(0), BLOCK).into_par_iter().map(predict_block).collect();
        Ok(blocks.into_iter().flatten().collect())
    }
}
