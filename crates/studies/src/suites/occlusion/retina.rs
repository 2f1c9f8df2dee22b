//! From a 28x28 picture to the 288 inputs of a model (Kermani Kolankeh et al. 2015, section 2.1).

use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_data::datasets::SIDE;
use antihebb_data::preprocess::Preprocessing;
use antihebb_training::internal::median_peak;

use crate::{Error, Result};

const SHRINK: f64 = 0.4;

pub(crate) struct Retina(pub(crate) Preprocessing);

impl Retina {
    /// The retina under which the median of `pictures` has `peak` as its largest input.
    pub(crate) fn calibrated(pictures: ArrayView2<f32>, cutoff: f64, peak: f64) -> Result<Self> {
        let mut steps = Self::shrinking().with_whitening(cutoff).with_on_off(true);
        let gain = median_peak(steps.apply(pictures)?.view()).map(|median| (peak / median) as f32);
        steps.gain = gain
            .filter(|gain| gain.is_finite() && *gain > 0.0)
            .ok_or_else(|| Error::Setting(format!("the pictures cannot be scaled to peak at {peak}")))?;
        Ok(Self(steps))
    }

    /// 28x28 to 12x12.
    pub(crate) fn shrink(&self, pictures: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(Self::shrinking().apply(pictures)?.into_owned())
    }

    /// 12x12 to 144 ON and 144 OFF inputs.
    pub(crate) fn transduce(&self, small: ArrayView2<f32>) -> Result<Array2<f32>> {
        let rest = self.0.clone().with_shape(self.0.field_shape()).with_resize(None);
        Ok(rest.apply(small)?.into_owned())
    }

    pub(crate) fn see(&self, pictures: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(self.0.apply(pictures)?.into_owned())
    }

    fn shrinking() -> Preprocessing {
        Preprocessing::default().with_shape((SIDE, SIDE)).with_resize(SHRINK)
    }
}
