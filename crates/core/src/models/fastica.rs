//! Hyvärinen and Oja's FastICA.

use antihebb_linalg::{product, vectorised};
use antihebb_rows::progress::{Progress, report};
use ndarray::{Array1, Array2, ArrayView2, Axis, azip, s};
use rand::RngExt;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::{check_samples, check_training};
use crate::kernels::Kernels;
use crate::kernels::batch::{Principal, project_rows, symmetric_eigen};
use crate::{
    Competition, Convergence, Count, Definition, Encoded, Facts, Fitted, InputNeeds, Learner, Model,
    Parameters, Positive, Result, State, Training, Weights,
};

/// The model `fastica`.
pub const FASTICA: Definition<FastIcaParams> = Definition::batch("fastica", FastIcaParams::default, facts)
    .described(
        "Independent components, at most as many as the input's rank",
        "Hyvärinen and Oja (1997); Hyvärinen (1999)",
    )
    .in_python("FastICA");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![FASTICA.into()]
}

fn facts(params: &FastIcaParams) -> Facts {
    Facts::new(params.units)
        .with_competition(Competition::Linear)
        .with_needs(InputNeeds::self_centring())
        .with_limits("`iterations`")
}

/// Samples that are worked on at a time: with their sources and the sums, they fit the second cache.
const TILE: usize = 128;

/// The function G whose mean measures how far a source is from Gaussian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Contrast {
    /// `G(u) = ln cosh u`: a good choice in general.
    Logcosh,
    /// `G(u) = −exp(−u²/2)`: the most robust against outliers.
    Exp,
    /// `G(u) = u⁴/4`: kurtosis.
    Cube,
}

/// How the sources are kept uncorrelated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Approach {
    /// All move at once, and then `W ← (WWᵀ)^(−1/2) W`.
    Symmetric,
    /// One after another, each orthogonal to those before.
    Deflation,
}

/// The parameters of [`FastIca`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct FastIcaParams {
    /// The most sources. If the input has a lower rank, there are that many: see [`Model::units`].
    pub units: Count,
    /// What is maximised.
    pub contrast: Contrast,
    /// How the sources are kept apart.
    pub approach: Approach,
    /// The most iterations; in deflation, for each source.
    pub iterations: Count,
    /// Stop when `1 − |cosine|` of each source's new and old direction is under this.
    pub tolerance: Positive,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for FastIcaParams {
    fn default() -> Self {
        Self {
            units: Count::preset(288),
            contrast: Contrast::Logcosh,
            approach: Approach::Symmetric,
            iterations: Count::preset(200),
            tolerance: Positive::preset(1e-4),
            kernels: Kernels::default(),
        }
    }
}

/// A linear map to sources of variance 1 that are as independent as can be.
///
/// The input is centred and whitened to z. Each direction w then follows the fixed-point rule
/// `w ← E[z·g(wᵀz)] − E[g′(wᵀz)]·w`, with `g = G′`. Its [`fields`](Model::fields) are the columns of the mixing
/// matrix. Reaching the limit of iterations is no error, and is reported in [`Fitted::convergence`].
///
/// Hyvärinen and Oja (1997); Hyvärinen (1999).
#[derive(Clone, Debug)]
pub struct FastIca {
    mean: Array1<f32>,
    unmixing: Array2<f32>,
    mixing: Array2<f32>,
    samples: u64,
}

impl FastIca {}

impl FastIcaParams {
    /// Replaces each u of `values` by g(u). Adds each g′(u) to `slopes`, which stands for a row of them.
    fn apply_contrast(&self, values: &mut [f32], slopes: &mut [f32]) {
        let mut curve = Vec::new();
        for row in values.chunks_mut(slopes.len()) {
            curve.clear();
            curve.extend_from_slice(row);
            match self.contrast {
                Contrast::Logcosh => self.kernels.logistic(2.0, &mut curve),
                Contrast::Exp => {
                    curve.iter_mut().for_each(|u| *u *= -*u);
                    self.kernels.logistic(0.5, &mut curve);
                }
                Contrast::Cube => {}
            }
            vectorised(
                #[inline(always)]
                || {
                    let cells = row.iter_mut().zip(&curve).zip(&mut *slopes);
                    // With σ the logistic function, tanh u = 2σ(2u) − 1 and exp v = σ(v)/(1 − σ(v)).
                    match self.contrast {
                        Contrast::Logcosh => cells.for_each(|((u, s), slope)| {
                            (*u, *slope) = (2.0 * s - 1.0, *slope + 4.0 * s * (1.0 - s))
                        }),
                        Contrast::Exp => cells.for_each(|((u, s), slope)| {
                            (*u, *slope) = (*u * s / (1.0 - s), *slope + (1.0 - *u * *u) * s / (1.0 - s))
                        }),
                        Contrast::Cube => cells.for_each(|((u, _), slope)| {
                            (*u, *slope) = (*u * *u * *u, *slope + 3.0 * *u * *u)
                        }),
                    }
                },
            );
        }
    }

    /// The fixed-point rule for each row of `directions`.
    fn improve(&self, white: &[Weights], directions: &Array2<f64>) -> Result<Array2<f64>> {
        // A fixed number of parts, added in order, keeps rounding the same on any number of threads.
        const PARTS: usize = 8;
        let units = directions.nrows();
        let narrow = directions.mapv(|w| w as f32);
        let columns = Weights::from_view(narrow.t())?;
        let part = |tiles: &[Weights]| -> Result<(Weights, Vec<f32>)> {
            let mut sum = Weights::zeros(units, directions.ncols())?;
            let mut sources = Weights::zeros(TILE, units)?;
            let mut slopes = vec![0.0; sources.stride()];
            let mut source = [0.0; TILE];
            for tile in tiles {
                if units == 1 {
                    let source = &mut source[..tile.nrows()];
                    let mut slope = [0.0; TILE];
                    let mut mean = vec![0.0; tile.ncols()];
                    self.kernels.drive(tile, narrow.as_slice().expect("one row"), source)?;
                    self.apply_contrast(source, &mut slope);
                    self.kernels.spread(tile, source, &mut mean)?;
                    sum.padded_mut().iter_mut().zip(mean).for_each(|(sum, mean)| *sum += mean);
                    slopes[0] += slope.iter().sum::<f32>();
                } else {
                    self.kernels.product(tile, &columns, &mut sources);
                    self.apply_contrast(
                        &mut sources.padded_mut()[..tile.nrows() * slopes.len()],
                        &mut slopes,
                    );
                    self.kernels.add_transposed_product(&sources, tile, &mut sum);
                }
            }
            Ok((sum, slopes))
        };
        let parts: Vec<_> = white.par_chunks(white.len().div_ceil(PARTS)).map(part).collect::<Result<_>>()?;
        let mut next = Array2::zeros(directions.dim());
        for (sum, slopes) in parts {
            for (((next, sum), direction), slope) in
                next.rows_mut().into_iter().zip(sum.rows()).zip(directions.rows()).zip(slopes)
            {
                azip!((next in next, &sum in sum, w in direction) *next += f64::from(sum) - f64::from(slope) * w);
            }
        }
        Ok(next / white.iter().map(Weights::nrows).sum::<usize>() as f64)
    }

    /// Iterates `start`, making each result orthonormal by `tidy`.
    fn converge(
        &self,
        white: &[Weights],
        start: Array2<f64>,
        tidy: impl Fn(Array2<f64>) -> Result<Array2<f64>>,
        progress: &Progress,
    ) -> Result<(Array2<f64>, Convergence)> {
        let mut directions = tidy(start)?;
        for iteration in 0..self.iterations.get() {
            report(progress, iteration, self.iterations.get())?;
            let next = tidy(self.improve(white, &directions)?)?;
            let turn = (&next * &directions)
                .sum_axis(Axis(1))
                .fold(0.0, |turn, cosine| (1.0 - cosine.abs()).max(turn));
            directions = next;
            if turn < self.tolerance.get().into() {
                return Ok((directions, Convergence::of_one(true)));
            }
        }
        Ok((directions, Convergence::of_one(false)))
    }
}

fn orthonormal(directions: Array2<f64>) -> Result<Array2<f64>> {
    let (sizes, axes) = symmetric_eigen(product(directions.view(), directions.t()).view())?;
    let scaled = &axes / &sizes.mapv(|size| size.max(1e-15 * sizes[0]).sqrt());
    Ok(product(product(scaled.view(), axes.t()).view(), directions.view()))
}

impl Learner for FastIcaParams {
    type Model = FastIca;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<FastIca>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<FastIca>> {
        check_training(samples)?;
        let Principal { mean, variances, axes } = Principal::of(samples)?;
        let units = self.units.get().min(variances.len());
        let axes = axes.slice(s![..units, ..]);
        let deviations = variances.slice(s![..units]).sqrt().insert_axis(Axis(1));
        let whitening = &axes / &deviations;
        let tile = |samples| Weights::from_view(project_rows(samples, mean.view(), whitening.view())?.view());
        let white: Vec<_> =
            samples.axis_chunks_iter(Axis(0), TILE).into_par_iter().map(tile).collect::<Result<_>>()?;

        let stream = &mut training.seed.stream("directions");
        let mut directions = Array2::from_shape_simple_fn((units, units), || stream.random_range(-1.0..1.0));
        let mut convergence = Convergence::default();
        if self.approach == Approach::Symmetric {
            (directions, convergence) = self.converge(&white, directions, orthonormal, progress)?;
        } else {
            for unit in 0..units {
                let found = directions.slice(s![..unit, ..]);
                let tidy =
                    |w: Array2<f64>| orthonormal(&w - product(product(w.view(), found.t()).view(), found));
                let (direction, one) = self.converge(
                    &white,
                    directions.slice(s![unit..=unit, ..]).to_owned(),
                    tidy,
                    &|share| progress((unit as f64 + share) / units as f64),
                )?;
                directions.row_mut(unit).assign(&direction.row(0));
                convergence += one;
            }
        }
        let narrow = |basis: Array2<f64>| product(directions.view(), basis.view()).mapv(|w| w as f32);
        let model = FastIca {
            mean: mean.mapv(|x| x as f32),
            mixing: narrow(&axes * &deviations),
            unmixing: narrow(whitening),
            samples: samples.nrows() as u64,
        };
        Fitted::checked(model, convergence)
    }

    fn memory(&self, samples: usize, inputs: usize, encoded: usize) -> Option<f64> {
        let sources = self.units.get().min(inputs) as f64 * (samples as f64 + encoded as f64);
        Some(4.0 * (12.0 * (inputs as f64).powi(2) + sources))
    }

    fn restore(&self, state: &State) -> Result<FastIca> {
        let unmixing = state.matrix("unmixing", state.inputs())?;
        let mut mean = vec![0.0; state.inputs()];
        state.read_vector("mean", &mut mean)?;
        state.array("mixing", unmixing.shape())?;
        Ok(FastIca {
            mean: mean.into(),
            mixing: state.matrix("mixing", state.inputs())?,
            unmixing,
            samples: state.samples_seen(),
        })
    }
}

impl Model for FastIca {
    fn inputs(&self) -> usize {
        self.mean.len()
    }

    fn units(&self) -> usize {
        self.unmixing.nrows()
    }

    fn fields(&self) -> Array2<f32> {
        self.mixing.clone()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        check_samples(samples, self.inputs())?;
        let codes =
            project_rows(samples, self.mean.mapv(f64::from).view(), self.unmixing.mapv(f64::from).view())?;
        Ok(Encoded::new(codes, Convergence::default()))
    }

    fn state(&self) -> State {
        State::new(self.inputs(), self.samples)
            .with("mean", &self.mean)
            .with("unmixing", &self.unmixing)
            .with("mixing", &self.mixing)
    }
}
