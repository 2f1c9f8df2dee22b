//! Lloyd's k-means, with Coates' triangle code.

use antihebb_linalg::{BLOCK, vectorised, winner};
use antihebb_rows::progress::{Progress, report};
use ndarray::{Array1, Array2, ArrayView2, Axis};
use rand::RngExt;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::check_training;
use crate::kernels::{Kernels, dot};
use crate::model::fixed::{FixedCode, Response, mean_sample};
use crate::rules::activity::each_sample;
use crate::{
    Competition, Count, DefaultRun, DefaultUnits, Definition, Error, Facts, Fitted, InputNeeds, Learner,
    Order, Parameters, Positive, Result, Seed, State, Training, Weights,
};

/// The model `kmeans`.
pub const KMEANS: Definition<KMeansParams> = Definition::batch("kmeans", KMeansParams::default, facts)
    .described(
        "A control: cluster centres, and how much nearer each is than the average",
        "Coates, Lee and Ng (2011)",
    )
    .in_python("KMeans");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![KMEANS.into()]
}

fn facts(params: &KMeansParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Winners)
        .with_needs(InputNeeds::self_centring())
        .with_default_run(DefaultRun::default().with_units(DefaultUnits::InputsUpTo(100)))
        .with_forward_matrices(2)
}

/// The most rounds after the last, in which only the centres of empty clusters move.
const REFILLS: usize = 20;

/// The parameters of k-means. With z the distances from a sample to the centres, its code is `max(0, mean(z) − z)`.
///
/// The centres are stored less the mean sample. A cluster that loses all its samples takes the sample that is
/// furthest from its own centre, so none ends empty. If fewer samples differ than `units`, there are only so many.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct KMeansParams {
    /// The number of centres.
    pub units: Count,
    /// The rounds of Lloyd's algorithm. It stops sooner if no sample changes its cluster.
    pub iterations: Count,
    /// Start the centres normal about the mean with this deviation, as Coates does for whitened input. With `None` they
    /// start at samples that lie far apart (k-means++).
    pub initial_deviation: Option<Positive>,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for KMeansParams {
    fn default() -> Self {
        Self {
            units: Count::preset(1_600),
            iterations: Count::preset(50),
            initial_deviation: None,
            kernels: Kernels::default(),
        }
    }
}

/// Centres at samples that lie far apart, by greedy k-means++: of a few samples
/// that are drawn by their squared distance from the centres so far, the one that lowers the sum of those most is next.
fn spread_centres(
    samples: ArrayView2<f32>,
    mean: &Array1<f32>,
    units: usize,
    seed: Seed,
    progress: &Progress,
) -> Result<Array2<f32>> {
    let count = samples.nrows().min(units.saturating_mul(16).max(8_192));
    let rows: Vec<_> = Order::Epochs.rows(samples.nrows(), seed, 0).take(count).collect();
    let pool = Weights::from_view((samples.select(Axis(0), &rows) - mean).view())?;
    let stream = &mut seed.stream("centres");
    let trials = 2 + (units as f64).ln() as usize;
    let sum = |squares: &[f32]| squares.iter().map(|&square| f64::from(square)).sum::<f64>();
    let lowered = |squares: &[f32], centre: usize| -> Vec<f32> {
        let nearer = |(row, square): (&[f32], &f32)| square.min(squared_distance(row, pool.row(centre)));
        pool.rows().zip(squares).map(nearer).collect()
    };
    let mut chosen = vec![0];
    let mut squares = lowered(&vec![f32::INFINITY; count], 0);
    while chosen.len() < units {
        report(progress, 0, 1)?;
        let total = sum(&squares);
        let mut draw = || {
            let mut left = total * stream.random::<f64>();
            let reaches = |square: &f32| {
                left -= f64::from(*square);
                left < 0.0
            };
            squares.iter().position(reaches).unwrap_or(0)
        };
        let drawn: Vec<_> = (0..trials).map(|_| draw()).collect();
        let outcomes: Vec<_> =
            drawn.into_par_iter().map(|centre| (centre, lowered(&squares, centre))).collect();
        let (centre, lowest) =
            outcomes.into_iter().min_by(|a, b| sum(&a.1).total_cmp(&sum(&b.1))).expect("two trials or more");
        chosen.push(centre);
        squares = lowest;
    }
    Ok(pool.view().select(Axis(0), &chosen))
}

fn squared_distance(a: &[f32], b: &[f32]) -> f32 {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = [0.0; 16];
            for (a, b) in a.chunks(16).zip(b.chunks(16)) {
                sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (a, b))| *sum += (a - b) * (a - b));
            }
            sums.iter().sum()
        },
    )
}

/// The number of samples in each cluster.
fn sizes(clusters: &[usize], units: usize) -> Vec<usize> {
    let mut sizes = vec![0; units];
    clusters.iter().for_each(|&cluster| sizes[cluster] += 1);
    sizes
}

/// The mean of each cluster, less the `mean` of all samples. That of an empty one is zero.
fn cluster_means(
    samples: ArrayView2<f32>,
    mean: &Array1<f32>,
    clusters: &[usize],
    units: usize,
) -> Array2<f32> {
    let mut sums = Array2::<f64>::zeros((units, samples.ncols()));
    for (sample, &cluster) in samples.rows().into_iter().zip(clusters) {
        sums.row_mut(cluster).zip_mut_with(&sample, |sum, &x| *sum += f64::from(x));
    }
    let sizes = sizes(clusters, units);
    Array2::from_shape_fn(sums.dim(), |(unit, input)| match sizes[unit] {
        0 => 0.0,
        size => (sums[(unit, input)] / size as f64 - f64::from(mean[input])) as f32,
    })
}

/// Moves the centre of each empty cluster onto a sample of its own, from the furthest that lie off their centres.
/// Returns whether any centre moved.
fn fill_empty(
    samples: ArrayView2<f32>,
    mean: &Array1<f32>,
    clusters: &[usize],
    centres: &mut Array2<f32>,
) -> bool {
    let sizes = sizes(clusters, centres.nrows());
    let empty: Vec<_> = (0..sizes.len()).filter(|&unit| sizes[unit] == 0).collect();
    if empty.is_empty() {
        return false;
    }
    let centred = |row: usize| &samples.row(row) - mean;
    let offset = |row: usize| {
        let sample = centred(row);
        let square = (&sample - &centres.row(clusters[row])).pow2().sum();
        // A smaller distance would be lost in the rounding of the products that assign the clusters.
        if square > 1e-5 * sample.dot(&sample) { square } else { 0.0 }
    };
    let mut furthest: Vec<_> = (0..clusters.len()).into_par_iter().map(|row| (offset(row), row)).collect();
    furthest.sort_by(|a, b| b.0.total_cmp(&a.0));
    // Copies of a sample are equally far.
    furthest.dedup_by(|a, b| a.0 == b.0 && samples.row(a.1) == samples.row(b.1));
    furthest.retain(|(square, _)| *square > 0.0);
    for (&unit, &(_, row)) in empty.iter().zip(&furthest) {
        centres.row_mut(unit).assign(&centred(row));
    }
    !furthest.is_empty()
}

/// The cluster of each sample. Of equally near centres it takes the first.
fn nearest(model: &FixedCode, samples: ArrayView2<f32>) -> Result<Vec<usize>> {
    let blocks = samples.axis_chunks_iter(Axis(0), BLOCK / 8).into_par_iter();
    let blocks: Result<Vec<_>> =
        blocks.map(|block| Ok(each_sample(&mut model.drive(block)?.1, |u| winner(&*u)))).collect();
    blocks
        .map(|blocks| blocks.concat())
        .map_err(|_| Error::Degenerate("the distances overflowed: scale the input toward 1"))
}

impl Learner for KMeansParams {
    type Model = FixedCode;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<FixedCode>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<FixedCode>> {
        check_training(samples)?;
        let mean = mean_sample(samples);
        let units = self.units.get();
        let model = |centres: &Array2<f32>| {
            let centres = Weights::from_view(centres.view())?;
            let bias = centres.rows().map(|centre| -0.5 * dot(centre, centre)).collect();
            FixedCode::new(samples.nrows(), mean.clone(), (centres, bias), Response::Triangle, self.kernels)
        };
        let mut centres = match self.initial_deviation {
            Some(deviation) => {
                let stream = &mut training.seed.stream("centres");
                Weights::normal(units, samples.ncols(), deviation.get(), stream)?.view().to_owned()
            }
            None => spread_centres(samples, &mean, units.min(samples.nrows()), training.seed, progress)?,
        };
        let mut clusters = nearest(&model(&centres)?, samples)?;
        for round in 0..self.iterations.get() {
            report(progress, round, self.iterations.get())?;
            centres = cluster_means(samples, &mean, &clusters, centres.nrows());
            fill_empty(samples, &mean, &clusters, &mut centres);
            if std::mem::replace(&mut clusters, nearest(&model(&centres)?, samples)?) == clusters {
                break;
            }
        }
        // The last round may have emptied a cluster.
        for _ in 0..REFILLS {
            if !fill_empty(samples, &mean, &clusters, &mut centres) {
                break;
            }
            clusters = nearest(&model(&centres)?, samples)?;
        }
        let sizes = sizes(&clusters, centres.nrows());
        let used: Vec<_> = (0..sizes.len()).filter(|&unit| sizes[unit] > 0).collect();
        model(&centres.select(Axis(0), &used))?.fitted()
    }

    fn restore(&self, state: &State) -> Result<FixedCode> {
        FixedCode::restore(state, Response::Triangle, self.kernels)
    }
}
