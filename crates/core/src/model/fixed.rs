//! What the controls share: rows that no local rule has learned, and a response that takes no iteration.

use antihebb_linalg::{mean_row, vectorised};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use crate::checks::{check_memory, check_samples};
use crate::kernels::batch::map_blocks;
use crate::kernels::filters::Filters;
use crate::kernels::{Kernels, dot};
use crate::rules::activity::each_sample;
use crate::{Convergence, Encoded, Error, Fitted, Model, Result, State, Weights};

/// What becomes of `u = w·(x − mean) + bias`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Response {
    Linear,
    Rectified,
    /// The code is how far the distance from x to w is under the mean distance. With `bias = −‖w‖²/2`, that distance
    /// follows from u.
    Triangle,
}

/// The model of every control: [`random`](crate::models::RandomParams), [`random-gabor`](crate::models::RandomGaborParams),
/// [`pca`](crate::models::PcaParams) and [`kmeans`](crate::models::KMeansParams).
#[derive(Clone, Debug)]
pub struct FixedCode {
    mean: Array1<f32>,
    forward: Filters,
    bias: Vec<f32>,
    response: Response,
    samples: u64,
}

pub(crate) fn mean_sample(samples: ArrayView2<f32>) -> Array1<f32> {
    mean_row(samples).mapv(|mean| mean as f32)
}

impl FixedCode {
    pub(crate) fn new(
        samples: usize,
        mean: Array1<f32>,
        (forward, bias): (Weights, Vec<f32>),
        response: Response,
        kernels: Kernels,
    ) -> Result<Self> {
        Ok(Self { mean, forward: Filters::new(forward, kernels)?, bias, response, samples: samples as u64 })
    }

    pub(crate) fn fitted(self) -> Result<Fitted<Self>> {
        Fitted::checked(self, Convergence::default())
    }

    pub(crate) fn restore(state: &State, response: Response, kernels: Kernels) -> Result<Self> {
        let forward = Weights::from_view(state.matrix("forward", state.inputs())?.view())?;
        let mut mean = vec![0.0; state.inputs()];
        let mut bias = vec![0.0; forward.nrows()];
        state.read_vector("mean", &mut mean)?;
        state.read_vector("bias", &mut bias)?;
        Self::new(state.samples_seen() as usize, mean.into(), (forward, bias), response, kernels)
    }

    /// The samples less the mean, and their u.
    pub(crate) fn drive(&self, samples: ArrayView2<f32>) -> Result<(Array2<f32>, Array2<f32>)> {
        let centred = samples.as_standard_layout().into_owned() - &self.mean;
        let drives = self.forward.drive(centred.view())? + ndarray::aview1(&self.bias);
        Ok((centred, drives))
    }

    fn respond(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        let (centred, mut codes) = self.drive(samples)?;
        match self.response {
            Response::Linear => {}
            Response::Rectified => codes.mapv_inplace(|u| u.max(0.0)),
            Response::Triangle => {
                let squares = centred.map_axis(Axis(1), |x| x.to_slice().map_or(0.0, |x| dot(x, x)));
                codes.zip_mut_with(&squares.insert_axis(Axis(1)), |u, square| *u = square - 2.0 * *u);
                each_sample(&mut codes, |code| {
                    vectorised(
                        #[inline(always)]
                        || {
                            code.iter_mut()
                                .for_each(|square| *square = square.clamp(0.0, f32::INFINITY).sqrt());
                            let mean =
                                (code.iter().map(|&z| f64::from(z)).sum::<f64>() / code.len() as f64) as f32;
                            code.iter_mut().for_each(|z| *z = (mean - *z).clamp(0.0, f32::INFINITY));
                        },
                    );
                });
            }
        }
        Encoded::direct(codes).checked()
    }
}

impl Model for FixedCode {
    fn inputs(&self) -> usize {
        self.mean.len()
    }

    fn units(&self) -> usize {
        self.bias.len()
    }

    fn fields(&self) -> Array2<f32> {
        self.forward.view().to_owned()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        check_samples(samples, self.inputs())?;
        check_memory(samples.nrows(), self.units())?;
        let mut codes = Array2::zeros((samples.nrows(), self.units()));
        let blocks = map_blocks(&mut codes, |rows, mut out| {
            let renumbered = |error| match error {
                Error::Diverged { sample, parameter } => {
                    Error::Diverged { sample: rows.start as u64 + sample, parameter }
                }
                other => other,
            };
            self.respond(samples.slice(s![rows.clone(), ..]))
                .map(|block| out.assign(&block.codes))
                .map_err(renumbered)
        });
        blocks.into_iter().collect::<Result<()>>().map(|()| Encoded::direct(codes))
    }

    fn state(&self) -> State {
        let state = State::new(self.inputs(), self.samples).with("forward", self.forward.view());
        state.with("mean", &self.mean).with("bias", &self.bias)
    }
}
