//! From pictures to the input of a model. Each row of a batch is one image, flattened row by row.

mod pipeline;
mod resize;
mod retina;
mod whiten;

use ndarray::{Array2, ArrayView2, ArrayViewMut2, s};
use rand::Rng;
use rand::seq::SliceRandom;

use crate::Result;
use crate::error::require;

pub use pipeline::Preprocessing;
pub use resize::Resize;
pub use retina::Retina;
pub use whiten::{Whitening, power_spectrum};

/// Splits signed pixels into ON and OFF channels: the positive parts, then the sizes of the negative parts.
pub fn on_off(images: ArrayView2<f32>) -> Array2<f32> {
    let pixels = images.ncols();
    let mut split = Array2::zeros((images.nrows(), 2 * pixels));
    // Written so that NaN stays NaN, which `max` would not do.
    split.slice_mut(s![.., ..pixels]).zip_mut_with(&images, |on, &x| *on = if x <= 0.0 { 0.0 } else { x });
    split.slice_mut(s![.., pixels..]).zip_mut_with(&images, |off, &x| *off = if x >= 0.0 { 0.0 } else { -x });
    split
}

/// Subtracts the OFF channel from the ON channel, which undoes [`on_off`]. It also turns weights on the two channels
/// into one signed kernel.
pub fn on_minus_off(split: ArrayView2<f32>) -> Result<Array2<f32>> {
    let columns = split.ncols();
    require(columns.is_multiple_of(2), || format!("{columns} columns cannot be equal ON and OFF halves"))?;
    Ok(&split.slice(s![.., ..columns / 2]) - &split.slice(s![.., columns / 2..]))
}

/// Sets a random `share` of each image's non-zero pixels to zero, rounded to whole pixels
/// (Kermani Kolankeh et al. 2015, section 2.1).
pub fn occlude(mut images: ArrayViewMut2<f32>, share: f64, rng: &mut impl Rng) -> Result<()> {
    require((0.0..=1.0).contains(&share), || format!("occlusion is a share from 0 to 1, not {share}"))?;
    let mut lit = Vec::new();
    for mut image in images.rows_mut() {
        lit.clear();
        lit.extend((0..image.len()).filter(|&pixel| image[pixel] != 0.0));
        let count = (share * lit.len() as f64).round() as usize;
        lit.partial_shuffle(rng, count).0.iter().for_each(|&pixel| image[pixel] = 0.0);
    }
    Ok(())
}

fn check_shape((height, width): (usize, usize)) -> Result<()> {
    let fits = |side| (1..=1 << 15).contains(&side);
    require(fits(height) && fits(width), || {
        format!("an image needs sides from 1 to 32768, not {height}x{width}")
    })
}

/// A filter would smear one bad pixel over its neighbours, so it is refused here.
fn check_images(images: ArrayView2<f32>, (height, width): (usize, usize)) -> Result<()> {
    require(images.ncols() == height * width, || {
        format!(
            "a {height}x{width} image has {} pixels, but the rows have {}",
            height * width,
            images.ncols()
        )
    })?;
    for (row, image) in images.rows().into_iter().enumerate() {
        require(image.fold(true, |finite, x| finite & x.is_finite()), || {
            format!("image {row} (from 0) holds NaN or infinity: drop or fill it")
        })?;
    }
    Ok(())
}
