//! From a 28x28 picture to the 288 inputs of a model (Kermani Kolankeh et al. 2015, section 2.1).

use antihebb_rows::statistics::median_peak;
use ndarray::{Array2, ArrayView2};

use super::Preprocessing;
use crate::datasets::SIDE;
use crate::{Error, Result};

const SHRINK: f64 = 0.4;

/// The preprocessing of Kermani Kolankeh et al. (2015): a picture of 28x28 pixels is shrunk to 12x12, whitened, and split
/// into 144 ON and 144 OFF inputs.
#[derive(Clone, Debug)]
pub struct Retina(pub Preprocessing);

impl Retina {
    /// The cut-off of the whitening filter that the studies use, in cycles a pixel.
    pub const CUTOFF: f64 = 0.4;

    /// The largest input of the median picture that the studies use.
    pub const PEAK: f64 = 1.0;

    /// Chooses the gain under which the median of `pictures` has `peak` as its largest input.
    pub fn calibrated(pictures: ArrayView2<f32>, cutoff: f64, peak: f64) -> Result<Self> {
        let mut steps = Self::shrinking().with_whitening(cutoff).with_on_off(true);
        let gain = median_peak(steps.apply(pictures)?.view()).map(|median| (peak / median) as f32);
        steps.gain = gain
            .filter(|gain| gain.is_finite() && *gain > 0.0)
            .ok_or_else(|| Error::Argument(format!("the pictures cannot be scaled to peak at {peak}")))?;
        Ok(Self(steps))
    }

    /// Shrinks pictures from 28x28 to 12x12 pixels.
    pub fn shrink(&self, pictures: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(Self::shrinking().apply(pictures)?.into_owned())
    }

    /// Turns pictures of 12x12 pixels into 144 ON and 144 OFF inputs.
    pub fn transduce(&self, small: ArrayView2<f32>) -> Result<Array2<f32>> {
        let rest = self.0.clone().with_shape(self.0.field_shape()).with_resize(None);
        Ok(rest.apply(small)?.into_owned())
    }

    /// Turns pictures of 28x28 pixels into 144 ON and 144 OFF inputs.
    pub fn apply(&self, pictures: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(self.0.apply(pictures)?.into_owned())
    }

    fn shrinking() -> Preprocessing {
        Preprocessing::default().with_shape((SIDE, SIDE)).with_resize(SHRINK)
    }
}
