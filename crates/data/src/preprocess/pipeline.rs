//! The steps from a user's data to a model's input, as a value that can be stored with the model.

use antihebb_derive::Builders;
use antihebb_rows::{Block, FileHint};
use ndarray::{Array2, ArrayView2, CowArray, Ix2};
use rand::Rng;
use serde::{Deserialize, Serialize};

use super::{Resize, Whitening, on_minus_off, on_off};
use crate::error::require;
use crate::generators::scenes::{check_side, random_patches};
use crate::{Error, Result, Scenes};

/// What is done to each sample, in the order of the fields. The default does nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Builders)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Preprocessing {
    /// Rows and columns of a sample, if it is a picture.
    pub shape: Option<(usize, usize)>,
    /// The channels of such a picture, which stand before its rows. `None` is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channels: Option<usize>,
    /// Samples are square patches of that shape, cut from larger pictures. Those are whitened whole, as
    /// [`Scenes`] are, and the patches are not whitened again.
    pub patches: bool,
    /// Resize by this factor, and clip to grey levels from 0 to 1.
    pub resize: Option<f64>,
    /// The cut-off of [`Whitening`], in cycles a pixel.
    pub whitening: Option<f64>,
    /// A factor for every value.
    pub gain: f32,
    /// Split into ON and OFF channels.
    pub on_off: bool,
}

impl Default for Preprocessing {
    fn default() -> Self {
        Self {
            shape: None,
            channels: None,
            patches: false,
            resize: None,
            whitening: None,
            gain: 1.0,
            on_off: false,
        }
    }
}

impl Preprocessing {
    /// Turns `samples x values` into `samples x inputs`, with no copy if there is nothing to do.
    pub fn apply<'a>(&self, samples: impl Into<CowArray<'a, f32, Ix2>>) -> Result<CowArray<'a, f32, Ix2>> {
        let mut samples = samples.into();
        require(self.gain.is_finite() && self.gain > 0.0, || {
            format!("the gain must be above 0, not {}", self.gain)
        })?;
        if let Some(factor) = self.resize {
            // Cubic interpolation overshoots, and MATLAB clips that on 8-bit pictures.
            let resize = Resize::new(self.picture()?, factor)?;
            let small = self.by_channel(samples.view(), |planes| resize.apply(planes))?;
            samples = small.mapv_into(|level| level.clamp(0.0, 1.0)).into();
        }
        if let Some(cutoff) = self.whitening.filter(|_| !self.patches) {
            let whitening = Whitening::new(self.field_shape().map_or_else(|| self.picture(), Ok)?, cutoff)?;
            samples = self.by_channel(samples.view(), |planes| whitening.apply(planes))?.into();
        }
        if self.gain != 1.0 {
            samples = (samples.into_owned() * self.gain).into();
        }
        Ok(if self.on_off { on_off(samples.view()).into() } else { samples })
    }

    /// Applies the steps to samples of either precision. Double precision is kept where single would lose their
    /// spread beside their mean, unless a step needs pictures or splits the samples.
    pub fn apply_to_block<'a>(&self, samples: Block<'a>) -> Result<Block<'a>> {
        let only_scales = self.resize.is_none() && (self.whitening.is_none() || self.patches) && !self.on_off;
        match samples {
            Block::F64(values) if only_scales && self.gain == 1.0 => Ok(values.into()),
            Block::F64(values) if only_scales => Ok(values.mapv(|value| scaled(value, self.gain)).into()),
            other => Ok(self.apply(other.into_f32())?.into()),
        }
    }

    /// Has `step` take each channel of each sample as a row of its own.
    fn by_channel(
        &self,
        samples: ArrayView2<f32>,
        step: impl Fn(ArrayView2<f32>) -> Result<Array2<f32>>,
    ) -> Result<Array2<f32>> {
        let (rows, width) = samples.dim();
        let channels = self.planes();
        let planes = samples.to_shape((rows.saturating_mul(channels), width / channels));
        let done = step(
            planes
                .map_err(|_| Error::Argument(format!("{width} values do not make {channels} channels")))?
                .view(),
        )?;
        let width = done.ncols() * channels;
        Ok(done.into_shape_clone((rows, width)).expect("whole samples"))
    }

    fn planes(&self) -> usize {
        self.channels.unwrap_or(1).max(1)
    }

    /// The cut-off at which whole pictures are whitened.
    fn scene_cutoff(&self) -> Result<Option<f64>> {
        if self.whitening.is_some() && self.planes() > 1 {
            return Err(Error::refused("only grey scenes are whitened", FileHint::GreyScenes));
        }
        Ok(self.whitening)
    }

    /// The channels, rows and columns of the input, if it is a picture. OFF channels follow the ON channels.
    pub fn input_shape(&self) -> Option<[usize; 3]> {
        self.field_shape().map(|(rows, columns)| {
            [self.planes().saturating_mul(1 + usize::from(self.on_off)), rows, columns]
        })
    }

    /// Returns the preprocessing that does nothing to the same samples. Patches of whitened pictures stay so.
    #[must_use]
    pub fn without_steps(&self) -> Self {
        Self {
            shape: self.shape,
            channels: self.channels,
            patches: self.patches,
            whitening: self.whitening.filter(|_| self.patches),
            ..Self::default()
        }
    }

    /// `count` patches from random places of `pictures`, whose channels follow each other, for [`apply`](Self::apply).
    pub fn random_patches(
        &self,
        pictures: Vec<Array2<f32>>,
        count: usize,
        rng: &mut impl Rng,
    ) -> Result<Array2<f32>> {
        let side = self.picture()?.0;
        match self.scene_cutoff()? {
            Some(cutoff) => Scenes::with_cutoff(pictures, cutoff)?.patches(count, side, rng),
            None => random_patches(&pictures, self.planes(), count, side, 0, rng),
        }
    }

    /// The patches that tile each of `pictures` from its top left, row by row. What is left at the right and at
    /// the bottom is not used.
    pub fn tiles(&self, mut pictures: Vec<Array2<f32>>) -> Result<Array2<f32>> {
        let side = self.picture()?.0;
        check_side(&pictures, side, 0)?;
        if let Some(cutoff) = self.scene_cutoff()? {
            pictures =
                Scenes::with_cutoff(pictures, cutoff)?.pictures().map(|picture| picture.to_owned()).collect();
        }
        let mut pixels = Vec::new();
        let width = self.planes() * side * side;
        for planes in pictures.chunks_exact(self.planes()) {
            let mut tiles: Vec<_> =
                planes.iter().map(|plane| plane.exact_chunks((side, side)).into_iter()).collect();
            while let Some(tile) = tiles.iter_mut().map(Iterator::next).collect::<Option<Vec<_>>>() {
                pixels.extend(tile.iter().flatten());
            }
        }
        Ok(Array2::from_shape_vec((pixels.len() / width, width), pixels).expect("whole tiles"))
    }

    /// Rows and columns of one channel of the input, if it is a picture.
    pub fn field_shape(&self) -> Option<(usize, usize)> {
        match self.resize {
            Some(factor) => Some(Resize::new(self.shape?, factor).ok()?.output_shape()),
            None => self.shape,
        }
    }

    /// Inputs or fields with their OFF channel taken from their ON channel.
    pub fn signed(&self, values: ArrayView2<f32>) -> Result<Array2<f32>> {
        if self.on_off { on_minus_off(values) } else { Ok(values.to_owned()) }
    }

    fn picture(&self) -> Result<(usize, usize)> {
        self.shape.ok_or_else(|| Error::refused("this step needs pictures", FileHint::PictureShape))
    }
}

/// `gain · value`. A value that single precision holds to a thousandth is multiplied in that, as in
/// [`Preprocessing::apply`], so that both give a model the same bits.
fn scaled(value: f64, gain: f32) -> f64 {
    if value.abs() < 16_384.0 { f64::from(value as f32 * gain) } else { value * f64::from(gain) }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn tiles_run_row_by_row_and_are_then_scaled_and_split() {
        let steps = Preprocessing {
            shape: Some((2, 2)),
            patches: true,
            gain: 2.0,
            on_off: true,
            ..Default::default()
        };
        let picture = array![[1.0, -2.0, 3.0, 4.0, 9.0], [5.0, 6.0, 7.0, 8.0, 9.0], [9.0; 5]];
        let tiles = steps.tiles(vec![picture]).unwrap();
        assert_eq!(tiles, array![[1.0, -2.0, 5.0, 6.0], [3.0, 4.0, 7.0, 8.0]]);
        assert_eq!(
            steps.apply(tiles.view()).unwrap().row(0),
            array![2.0, 0.0, 10.0, 12.0, 0.0, 4.0, 0.0, 0.0]
        );
        assert!(Preprocessing::default().apply(tiles.view()).unwrap().is_view());
    }
}
