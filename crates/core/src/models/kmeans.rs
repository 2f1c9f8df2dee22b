//! Lloyd's k-means, with Coates' triangle code.

use antihebb_linalg::{BLOCK, winner};
use ndarray::parallel::prelude::*;
use ndarray::{Array1, Array2, ArrayView2, Axis, aview_mut1};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::fixed::{FixedCode, Response, mean_sample};
use crate::activity::each_sample;
use crate::checks::{check_go_on, check_training};
use crate::kernels::{Kernels, dot};
use crate::{
    Competition, Convergence, Count, Definition, Facts, Fitted, GoOn, Learner, Order, Parameters, Positive,
    Result, State, Training, Weights,
};

pub(super) const KMEANS: Definition<KMeansParams> = Definition::batch("kmeans", KMeansParams::default, facts)
    .described(
        "A control: cluster centres, and how much nearer each is than the average",
        "Coates, Lee and Ng (2011)",
    )
    .in_python("KMeans");

fn facts(params: &KMeansParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Winners)
        .with_forward_matrices(2)
        .peer_on("compare", 1, json!({ "initial_deviation": null }))
        .peer_on("classify", 2, json!({ "units": 100, "initial_deviation": null }))
}

/// The parameters of k-means. With z the distances from a sample to the centres, its code is `max(0, mean(z) − z)`.
///
/// The centres are stored less the mean sample. That of an empty cluster is set to the mean.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct KMeansParams {
    /// The number of centres.
    pub units: Count,
    /// The rounds of Lloyd's algorithm. It stops sooner if no sample changes its cluster.
    pub iterations: Count,
    /// The deviation of the centres' normal start, which suits whitened input. With `None` they start at samples.
    pub initial_deviation: Option<Positive>,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for KMeansParams {
    fn default() -> Self {
        Self {
            units: Count::preset(1_600),
            iterations: Count::preset(50),
            initial_deviation: Some(Positive::preset(0.1)),
            kernels: Kernels::default(),
        }
    }
}

impl KMeansParams {
    fn start(&self, samples: ArrayView2<f32>, mean: &Array1<f32>, training: &Training) -> Result<Weights> {
        let (deviation, stream) =
            (self.initial_deviation.map_or(0.0, Positive::get), &mut training.seed.stream("centres"));
        let mut centres = Weights::normal(self.units.get(), samples.ncols(), deviation, stream)?;
        let rows = Order::Epochs.rows(samples.nrows(), training.seed, 0).take_while(|_| deviation == 0.0);
        centres
            .rows_mut()
            .zip(rows)
            .for_each(|(centre, row)| aview_mut1(centre).assign(&(&samples.row(row) - mean)));
        Ok(centres)
    }
}

/// The cluster of each sample. Of equally near centres it takes the first.
fn nearest(model: &FixedCode, samples: ArrayView2<f32>) -> Result<Vec<usize>> {
    let blocks = samples.axis_chunks_iter(Axis(0), BLOCK / 8).into_par_iter();
    let blocks: Result<Vec<_>> =
        blocks.map(|block| Ok(each_sample(&mut model.drive(block)?.1, |u| winner(&*u)))).collect();
    blocks
        .map(|blocks| blocks.concat())
        .map_err(|_| crate::Error::Degenerate("the distances overflowed: scale the input toward 1"))
}

impl Learner for KMeansParams {
    type Model = FixedCode;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<FixedCode>> {
        self.fit_with(samples, training, &|_| true)
    }

    fn fit_with(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        go_on: &GoOn,
    ) -> Result<Fitted<FixedCode>> {
        check_training(samples)?;
        let (mean, units) = (mean_sample(samples), self.units.get());
        let with_centres = |centres: Weights| {
            let bias = centres.rows().map(|centre| -0.5 * dot(centre, centre)).collect();
            FixedCode::new(samples.nrows(), mean.clone(), (centres, bias), Response::Triangle, self.kernels)
        };
        let (mut model, mut clusters) = (with_centres(self.start(samples, &mean, training)?)?, Vec::new());
        for round in 0..self.iterations.get() {
            check_go_on(go_on, round, self.iterations.get())?;
            if std::mem::replace(&mut clusters, nearest(&model, samples)?) == clusters {
                break;
            }
            let (mut sums, mut sizes) = (Array2::<f64>::zeros((units, samples.ncols())), vec![0.0; units]);
            for (sample, &cluster) in samples.rows().into_iter().zip(&clusters) {
                sums.row_mut(cluster).zip_mut_with(&sample, |sum, &x| *sum += f64::from(x));
                sizes[cluster] += 1.0;
            }
            let centre = |(unit, input): (usize, usize)| match sizes[unit] {
                0.0 => 0.0,
                size => (sums[(unit, input)] / size - f64::from(mean[input])) as f32,
            };
            model = with_centres(Weights::from_view(Array2::from_shape_fn(sums.dim(), centre).view())?)?;
        }
        Fitted::checked(model, Convergence::default())
    }

    fn restore(&self, state: &State) -> Result<FixedCode> {
        FixedCode::restore(state, Response::Triangle, self.kernels)
    }
}
