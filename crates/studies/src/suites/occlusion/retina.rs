//! From a 28x28 picture to the 288 inputs of a model (Kermani Kolankeh et al. 2015, section 2.1).

use antihebb_core::ndarray::{Array2, ArrayView2, Axis};
use antihebb_data::datasets::SIDE;
use antihebb_data::preprocess::{Resize, Whitening, on_off};

use crate::results::median;
use crate::{Error, Result};

const SHRINK: f64 = 0.4;

pub(crate) struct Retina {
    resize: Resize,
    whitening: Whitening,
    gain: f32,
}

impl Retina {
    /// The retina under which the median of `pictures` has `peak` as its largest input.
    pub(crate) fn calibrated(pictures: ArrayView2<f32>, cutoff: f64, peak: f64) -> Result<Self> {
        let resize = Resize::new((SIDE, SIDE), SHRINK)?;
        let retina = Self { whitening: Whitening::new(resize.output_shape(), cutoff)?, resize, gain: 1.0 };
        let peaks = retina.see(pictures)?.fold_axis(Axis(1), 0.0, |peak: &f64, &x| peak.max(x.into()));
        let gain =
            median(peaks).map(|median| (peak / median) as f32).filter(|gain| gain.is_finite() && *gain > 0.0);
        let gain =
            gain.ok_or_else(|| Error::Setting(format!("the pictures cannot be scaled to peak at {peak}")))?;
        Ok(Self { gain, ..retina })
    }

    /// 28x28 to 12x12. Cubic interpolation overshoots, and MATLAB clips that on 8-bit pictures.
    pub(crate) fn shrink(&self, pictures: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(self.resize.apply(pictures)?.mapv_into(|x| x.clamp(0.0, 1.0)))
    }

    /// 12x12 to 144 ON and 144 OFF inputs.
    pub(crate) fn transduce(&self, small: ArrayView2<f32>) -> Result<Array2<f32>> {
        Ok(on_off((self.whitening.apply(small)? * self.gain).view()))
    }

    pub(crate) fn see(&self, pictures: ArrayView2<f32>) -> Result<Array2<f32>> {
        self.transduce(self.shrink(pictures)?.view())
    }
}
