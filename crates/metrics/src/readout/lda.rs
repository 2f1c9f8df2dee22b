//! Linear discriminant analysis.

use antihebb_derive::Builders;
use antihebb_linalg::{BLOCK, add_gram, mirror, product, symmetric_eigen};
use antihebb_rows::{Block, Rows, pass};
use ndarray::{Array1, Array2, Axis, s};
use serde::Serialize;

use super::confusion::classes;
use crate::codes::accumulator::{lanes_for_pairs, small_tile};
use crate::codes::centring::Centring;
use crate::error::{check_enough, check_size, not_decomposed, require};
use crate::input::{check_pairs, check_rows};
use crate::{AccumulatorParams, Result};

/// Directions are dropped whose within-class variance is below this fraction of the largest, once every unit
/// is standardised. Rounding to `f32` leaves about 1e-14 in a direction that should have none.
const RANK_TOLERANCE: f64 = 1e-10;

/// With fewer samples for each unit that varies, the covariance is shrunk by default.
const ENOUGH_SAMPLES: usize = 10;

/// Adds to a sum, given the first row of a tile and its centred codes.
type Add<'a> = dyn Fn(&mut Array2<f64>, usize, Array2<f64>) + Sync + 'a;

/// How likely each class is before a sample is seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Priors {
    /// All equal, as in MATLAB's `classify`.
    Uniform,
    /// Classes are as frequent as in the training set, as in scikit-learn.
    #[default]
    Empirical,
}

/// The options of an [`Lda`].
///
/// ```
/// use antihebb_metrics::LdaParams;
/// use antihebb_metrics::ndarray::array;
///
/// let codes = array![[0.0, 1.0], [0.2, 0.7], [0.1, 1.2], [1.0, 0.1], [0.8, 0.0], [1.1, 0.3]];
/// let lda = LdaParams::default().fit(codes.view(), &[0, 0, 0, 1, 1, 1])?;
/// assert_eq!(lda.predict(array![[0.9, 0.2], [0.1, 0.9]].view())?, [1, 0]);
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Builders)]
#[non_exhaustive]
pub struct LdaParams {
    /// How likely each class is.
    pub priors: Priors,
    /// The weight, from 0 to 1, with which the covariance is shrunk toward its diagonal. With `None` it is Ledoit and
    /// Wolf's (2004) estimate if there are under ten samples a unit, and else 0.
    pub shrinkage: Option<f64>,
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
    shrinkage: f64,
}

impl LdaParams {
    /// The settings of MATLAB's `classify`: classes are equally likely, and nothing is shrunk.
    pub fn matlab() -> Self {
        Self { priors: Priors::Uniform, shrinkage: Some(0.0) }
    }

    /// Fits the classifier to `samples x units`, with one label for each sample. It takes three or four passes over `codes`,
    /// and makes no copy of them.
    pub fn fit(&self, codes: impl Rows, labels: &[usize]) -> Result<Lda> {
        self.fit_in_passes(&codes, labels)
    }

    fn fit_in_passes(&self, codes: &dyn Rows, labels: &[usize]) -> Result<Lda> {
        let (samples, units) = check_rows(codes, 1)?;
        check_size("labels, one for each sample", samples, labels.len())?;
        if let Some(shrinkage) = self.shrinkage {
            require((0.0..=1.0).contains(&shrinkage), || {
                format!("shrinkage must be from 0 to 1, not {shrinkage}")
            })?;
        }
        check_pairs(units)?;
        let classes = classes(labels)?;
        check_enough("classes", 2, classes.len())?;
        check_enough("samples (one more than the classes)", classes.len() + 1, labels.len())?;
        let class_of = |row: usize| classes.partition_point(|class| *class < labels[row]);

        let centring = Centring::by_range(AccumulatorParams::default().measure(codes)?.columns(1)?);
        // A matrix of so many `rows`, to which each tile of centred codes adds.
        let summed = |rows, tile, add: &Add| -> Result<_> {
            let mut lanes =
                vec![Array2::zeros((rows, units)); lanes_for_pairs(units).min(samples.div_ceil(tile))];
            let work = |sum: &mut _, first, block: Block| {
                add(sum, first, centring.apply(&block));
                Result::<()>::Ok(())
            };
            pass(codes, tile, &mut lanes, work, Ok)?;
            Ok(lanes.into_iter().reduce(|total, sum| total + sum).expect("a sample has a lane"))
        };
        let mut counts = Array1::<f64>::zeros(classes.len());
        (0..samples).for_each(|row| counts[class_of(row)] += 1.0);
        let means = summed(classes.len(), small_tile(units), &|sums, first, centred| {
            (first..)
                .zip(centred.rows())
                .for_each(|(row, code)| sums.row_mut(class_of(row)).scaled_add(1.0, &code));
        })? / counts.view().insert_axis(Axis(1));
        let mut scatter = summed(units, BLOCK, &|sum, first, mut centred| {
            (first..).zip(centred.rows_mut()).for_each(|(row, mut code)| code -= &means.row(class_of(row)));
            add_gram(sum, centred.view());
        })?;
        mirror(&mut scatter);

        let covariance = scatter / (labels.len() - classes.len()) as f64;
        let (gains, mut correlation) = standardised(covariance, &centring)?;
        let varying = gains.iter().filter(|gain| **gain > 0.0).count();
        let shrinkage = match self.shrinkage {
            Some(given) => given,
            None if samples - classes.len() >= ENOUGH_SAMPLES * varying => 0.0,
            None => {
                let fourth_powers = summed(1, small_tile(units), &|sum, first, centred| {
                    for (row, code) in (first..).zip(centred.rows()) {
                        let residual = (&code - &means.row(class_of(row))) * &gains;
                        sum[(0, 0)] += residual.dot(&residual).powi(2);
                    }
                })?;
                ledoit_wolf(&correlation, fourth_powers[(0, 0)], samples, classes.len())
            }
        };
        for (_, entry) in correlation.indexed_iter_mut().filter(|((i, j), _)| i != j) {
            *entry *= 1.0 - shrinkage;
        }
        let whitening = whitening(&correlation, gains)?;
        let white_means = product(means.view(), whitening.view());
        let mut offsets = white_means.map_axis(Axis(1), |mean| -0.5 * mean.dot(&mean));
        if self.priors == Priors::Empirical {
            offsets += &counts.ln();
        }
        let weights = product(whitening.view(), white_means.t());
        Ok(Lda { classes, centring, weights, offsets, rank: whitening.ncols(), shrinkage })
    }
}

/// One over each unit's deviation, or 0 if it is constant; and the units' correlations.
fn standardised(covariance: Array2<f64>, centring: &Centring) -> Result<(Array1<f64>, Array2<f64>)> {
    // A unit that varies between classes but not within them is a perfect clue. This floor on its
    // variance, against a range of 1, keeps it from being dropped with the constant units.
    const FLOOR: f64 = 1e-16;
    let varies = |unit: usize| centring.gains[unit] > 0.0;
    require((0..covariance.nrows()).any(varies), || {
        "every unit is constant, so nothing tells the classes apart".into()
    })?;
    let scales = covariance.diag().mapv(|variance| variance.max(FLOOR).sqrt());
    let correlation = Array2::from_shape_fn(covariance.dim(), |(i, j)| {
        if i == j { f64::from(varies(i)) } else { covariance[(i, j)] / (scales[i] * scales[j]) }
    });
    let gains = Array1::from_shape_fn(scales.len(), |unit| f64::from(varies(unit)) / scales[unit]);
    Ok((gains, correlation))
}

/// Ledoit and Wolf's shrinkage: the sampling variance of the `correlation` over its squared distance from its diagonal.
/// `fourth_powers` sums the fourth powers of the lengths of the standardised residuals.
fn ledoit_wolf(correlation: &Array2<f64>, fourth_powers: f64, samples: usize, classes: usize) -> f64 {
    let count = samples as f64;
    // The residuals were standardised over `samples − classes`, and their formula has `samples`.
    let mean_fourth_power = fourth_powers / count * (count / (samples - classes) as f64).powi(2);
    let squares = correlation.pow2().sum();
    let distance = squares - correlation.diag().sum();
    let variance = (mean_fourth_power - squares) / count;
    if distance > 0.0 { (variance / distance).clamp(0.0, 1.0) } else { 0.0 }
}

/// A matrix A of `units x rank` with `AAᵀ = Σ⁺`.
fn whitening(correlation: &Array2<f64>, gains: Array1<f64>) -> Result<Array2<f64>> {
    let (variances, axes) = symmetric_eigen(correlation.view())?.ok_or_else(not_decomposed)?;
    let rank = variances.iter().filter(|variance| **variance > RANK_TOLERANCE * variances[0]).count();
    Ok(&axes.slice(s![.., ..rank]) / &variances.slice(s![..rank]).sqrt() * gains.insert_axis(Axis(1)))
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

    /// How far the covariance was drawn toward its diagonal.
    pub fn shrinkage(&self) -> f64 {
        self.shrinkage
    }

    /// Predicts the label of each row of `samples x units`, in one pass.
    pub fn predict(&self, codes: impl Rows) -> Result<Vec<usize>> {
        self.centring.predict(&codes, self.weights.view(), self.offsets.view(), &self.classes)
    }
}
