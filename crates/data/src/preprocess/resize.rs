//! MATLAB's `imresize` with its defaults.

use ndarray::{Array2, ArrayView2, Zip};

use super::{check_images, check_shape};
use crate::Result;
use crate::error::require;

/// Bicubic resizing by a factor, antialiased when it shrinks, with mirrored edges.
///
/// The cubic overshoots, so values can leave the range of the input.
#[derive(Clone, Debug)]
pub struct Resize {
    input: (usize, usize),
    rows: Vec<Taps>,
    columns: Vec<Taps>,
}

/// The input positions behind one output position, with their weights.
type Taps = Vec<(usize, f64)>;

impl Resize {
    /// Creates the resizing of images of `shape` (rows, columns). Each side becomes `ceil(scale · side)`.
    pub fn new(shape: (usize, usize), scale: f64) -> Result<Self> {
        require((1e-3..=1e3).contains(&scale), || {
            format!("the scale must be from 0.001 to 1000, not {scale}")
        })?;
        check_shape(shape)?;
        let rows = taps(shape.0, scale);
        let columns = taps(shape.1, scale);
        check_shape((rows.len(), columns.len()))?;
        Ok(Self { input: shape, rows, columns })
    }

    /// Rows and columns of the result.
    pub fn output_shape(&self) -> (usize, usize) {
        (self.rows.len(), self.columns.len())
    }

    /// Resizes each row of `images`.
    pub fn apply(&self, images: ArrayView2<f32>) -> Result<Array2<f32>> {
        check_images(images, self.input)?;
        let images = images.as_standard_layout();
        let mut resized = Array2::zeros((images.nrows(), self.rows.len() * self.columns.len()));
        Zip::from(images.rows()).and(resized.rows_mut()).par_for_each(|image, mut out| {
            let image = image.to_slice().expect("rows are contiguous");
            let width = self.input.1;
            let mut line = vec![0.0; width];
            for (row, taps) in self.rows.iter().enumerate() {
                line.fill(0.0);
                for &(source, weight) in taps {
                    line.iter_mut()
                        .zip(&image[source * width..])
                        .for_each(|(sum, &x)| *sum += weight * f64::from(x));
                }
                for (column, taps) in self.columns.iter().enumerate() {
                    let sum: f64 = taps.iter().map(|&(source, weight)| weight * line[source]).sum();
                    out[row * self.columns.len() + column] = sum as f32;
                }
            }
        });
        Ok(resized)
    }
}

fn taps(length: usize, scale: f64) -> Vec<Taps> {
    let stretch = scale.recip().max(1.0);
    let mirror = |position: i64| {
        let folded = position.rem_euclid(2 * length as i64) as usize;
        folded.min(2 * length - 1 - folded)
    };
    let for_output = |output: usize| {
        let centre = (output as f64 + 0.5) / scale - 0.5;
        let positions = (centre - 2.0 * stretch).ceil() as i64..=(centre + 2.0 * stretch).floor() as i64;
        let weight = |position: i64| keys_cubic((position as f64 - centre) / stretch);
        let total: f64 = positions.clone().map(weight).sum();
        positions.map(|position| (mirror(position), weight(position) / total)).collect()
    };
    (0..(length as f64 * scale).ceil() as usize).map(for_output).collect()
}

/// Keys' (1981) kernel with a = −0.5.
fn keys_cubic(x: f64) -> f64 {
    match x.abs() {
        x if x <= 1.0 => (1.5 * x - 2.5) * x * x + 1.0,
        x if x <= 2.0 => ((-0.5 * x + 2.5) * x - 4.0) * x + 2.0,
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_output_at_scale_0_4_has_matlabs_weights() {
        let taps = taps(28, 0.4);
        assert_eq!(taps.len(), 12);
        let weights = [-0.0018, -0.0250, -0.0162, 0.1158, 0.3262, 0.3906, 0.2250, 0.0274, -0.0294, -0.0126];
        let sources = [3, 2, 1, 0, 0, 1, 2, 3, 4, 5];
        assert_eq!(taps[0].iter().map(|tap| tap.0).collect::<Vec<_>>(), sources);
        assert!(taps[0].iter().zip(weights).all(|(tap, weight)| (tap.1 - weight).abs() < 1e-9));
    }
}
