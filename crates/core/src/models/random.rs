//! Codes that learn nothing but the mean sample.

use std::f32::consts::TAU;

use ndarray::ArrayView2;
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::checks::check_training;
use crate::kernels::Kernels;
use crate::model::fixed::{FixedCode, Response, mean_sample};
use crate::{
    Competition, Count, Definition, Error, Facts, Fitted, InputMean, InputNeeds, InputScale, Learner,
    Parameters, Positive, Rate, Result, State, Stream, Training, Weights,
};

/// The model `random`.
pub const RANDOM: Definition<RandomParams> =
    Definition::batch("random", RandomParams::default, |params| facts(params.units))
        .described(
            "A control: rectified random projections, dense or localised",
            "Illing, Gerstner and Brea (2019)",
        )
        .in_python("RandomProjections");

/// The model `random-gabor`.
pub const RANDOM_GABOR: Definition<RandomGaborParams> =
    Definition::batch("random-gabor", RandomGaborParams::default, |params| facts(params.units))
        .described("A control: rectified Gabor filters at random places", "Illing, Gerstner and Brea (2019)")
        .in_python("RandomGabors");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![RANDOM.into(), RANDOM_GABOR.into()]
}

fn facts(units: Count) -> Facts {
    Facts::new(units)
        .with_competition(Competition::Absent)
        .with_needs(InputNeeds::new(InputScale::Peak, InputMean::Representable))
        .with_forward_matrices(2)
}

/// The parameters of random projections, whose code is `max(0, w·(x − mean) + bias)`.
///
/// A unit that sees n inputs has normal weights with a deviation of `0.1/√n`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RandomParams {
    /// The size of the layer.
    pub units: Count,
    /// The side of the one square, at a random place, that each unit sees. `None` is the whole input; the paper has 10.
    pub patch: Option<Count>,
    /// Biases are uniform from 0 to this.
    pub bias: Rate,
    /// The channels, rows and columns of a sample. `None` is the input's own, a square of up to three channels, or one row.
    pub shape: Option<Vec<Count>>,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for RandomParams {
    fn default() -> Self {
        Self {
            units: Count::preset(5_000),
            patch: None,
            bias: Rate::preset(0.1),
            shape: None,
            kernels: Kernels::default(),
        }
    }
}

/// The parameters of random Gabor filters, whose code is `max(0, w·(x − mean) + bias)`.
///
/// Each is centred on its square, at any angle. Every channel has the same filter; of two, which are taken for ON and
/// OFF, the second has its negative. The authors optimised the default ranges for MNIST.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RandomGaborParams {
    /// The size of the layer.
    pub units: Count,
    /// The side of the one square, at a random place, that each unit sees.
    pub patch: Count,
    /// The least wavelength, in pixels.
    pub shortest: Positive,
    /// The greatest.
    pub longest: Positive,
    /// The least width of the envelope, in pixels.
    pub narrowest: Positive,
    /// The greatest.
    pub widest: Positive,
    /// Phases are uniform from 0 to this, in radians.
    pub phase: Rate,
    /// The sum of a filter's magnitudes in one channel.
    pub amplitude: Positive,
    /// Biases are uniform from 0 to this.
    pub bias: Rate,
    /// The channels, rows and columns of a sample. `None` is the input's own, a square of up to three channels, or one row.
    pub shape: Option<Vec<Count>>,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for RandomGaborParams {
    fn default() -> Self {
        Self {
            units: Count::preset(5_000),
            patch: Count::preset(10),
            shortest: Positive::preset(4.6),
            longest: Positive::preset(10.3),
            narrowest: Positive::preset(3.8),
            widest: Positive::preset(5.0),
            phase: Rate::preset(4.8),
            amplitude: Positive::preset(2.1),
            bias: Rate::preset(0.1),
            shape: None,
            kernels: Kernels::default(),
        }
    }
}

/// What both draw in the same way.
struct Layout<'a> {
    units: Count,
    patch: Option<Count>,
    bias: Rate,
    shape: Option<&'a [Count]>,
    kernels: Kernels,
}

impl Layout<'_> {
    fn shape(&self, inputs: usize, own: Option<[usize; 3]>) -> Result<[usize; 3]> {
        let Some(shape) = self.shape else {
            let own =
                own.filter(|own| own.iter().fold(1usize, |all, size| all.saturating_mul(*size)) == inputs);
            return Ok(own.or_else(|| crate::stack::maps::square_shape(inputs)).unwrap_or([1, 1, inputs]));
        };
        let shape = <[Count; 3]>::try_from(shape).map_err(|_| Error::Size {
            what: "numbers in `shape` (channels, rows, columns)",
            expected: 3,
            found: shape.len(),
        })?;
        let expected = shape.iter().fold(1usize, |all, size| all.saturating_mul(size.get()));
        crate::checks::check_size("inputs, as `shape` says", expected, inputs).map(|()| shape.map(Count::get))
    }

    /// `filter` gives the weights of one unit, for the channels, rows and columns of its patch.
    fn draw(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        filter: impl Fn([usize; 3], &mut Stream) -> Vec<f32>,
    ) -> Result<Fitted<FixedCode>> {
        check_training(samples)?;
        let [channels, rows, columns] = self.shape(samples.ncols(), training.shape)?;
        let stream = &mut training.seed.stream("filters");
        let [height, width] =
            [rows, columns].map(|whole| self.patch.map_or(whole, |side| whole.min(side.get())));
        let mut forward = Weights::zeros(self.units.get(), samples.ncols())?;
        for weights in forward.rows_mut() {
            let [top, left] =
                [rows - height, columns - width].map(|slack| stream.random_range(0..=slack as u64) as usize);
            for (line, values) in filter([channels, height, width], stream).chunks(width).enumerate() {
                let start = (line / height * rows + top + line % height) * columns + left;
                weights[start..start + width].copy_from_slice(values);
            }
        }
        let bias = (0..self.units.get()).map(|_| self.bias.get() * stream.random::<f32>()).collect();
        FixedCode::new(
            samples.nrows(),
            mean_sample(samples),
            (forward, bias),
            Response::Rectified,
            self.kernels,
        )?
        .fitted()
    }
}

impl Learner for RandomParams {
    type Model = FixedCode;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<FixedCode>> {
        let Self { units, patch, bias, kernels, .. } = *self;
        Layout { units, patch, bias, shape: self.shape.as_deref(), kernels }.draw(
            samples,
            training,
            |shape, stream| {
                let count: usize = shape.iter().product();
                (0..count)
                    .map(|_| 0.1 / (count as f32).sqrt() * stream.sample::<f32, _>(StandardNormal))
                    .collect()
            },
        )
    }

    fn restore(&self, state: &State) -> Result<FixedCode> {
        FixedCode::restore(state, Response::Rectified, self.kernels)
    }
}

impl RandomGaborParams {
    fn filter(&self, [channels, height, width]: [usize; 3], stream: &mut Stream) -> Vec<f32> {
        let ranges = [
            (self.shortest.get(), self.longest.get()),
            (self.narrowest.get(), self.widest.get()),
            (0.0, self.phase.get()),
            (0.0, TAU),
        ];
        let [wavelength, spread, phase, angle] =
            ranges.map(|(low, high)| low + (high - low) * stream.random::<f32>());
        let (sin, cos) = libm::sincosf(angle);
        let gabor = |pixel: usize| {
            let [y, x] = [(pixel / width, height), (pixel % width, width)]
                .map(|(at, side)| at as f32 - (side - 1) as f32 / 2.0);
            let envelope = libm::expf(-(x * x + y * y) / (2.0 * spread * spread));
            envelope * libm::cosf(TAU * (x * cos + y * sin) / wavelength + phase)
        };
        let plane: Vec<_> = (0..height * width).map(gabor).collect();
        let gain = self.amplitude.get() / plane.iter().map(|weight| weight.abs()).sum::<f32>().max(1e-30);
        let gains = (0..channels).map(|channel| if (channel, channels) == (1, 2) { -gain } else { gain });
        gains.flat_map(|gain| plane.iter().map(move |weight| gain * weight)).collect()
    }
}

impl Learner for RandomGaborParams {
    type Model = FixedCode;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<FixedCode>> {
        let Self { units, patch, bias, kernels, .. } = *self;
        let layout = Layout { units, patch: Some(patch), bias, shape: self.shape.as_deref(), kernels };
        layout.draw(samples, training, |shape, stream| self.filter(shape, stream))
    }

    fn restore(&self, state: &State) -> Result<FixedCode> {
        FixedCode::restore(state, Response::Rectified, self.kernels)
    }
}
