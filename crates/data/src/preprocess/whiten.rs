//! Olshausen and Field's whitening filter.

use std::sync::Arc;

use ndarray::parallel::prelude::*;
use ndarray::{Array2, ArrayView2, Axis};
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use super::{check_images, check_shape};
use crate::Result;
use crate::error::require;

/// The zero-phase filter `R(f) = f·exp(−(f/f0)⁴)`, which flattens the spectrum of natural images and
/// removes their mean (Olshausen and Field 1997).
///
/// Frequencies are in cycles a pixel. Images wrap around at their edges.
#[derive(Clone)]
pub struct Whitening {
    shape: (usize, usize),
    /// Column by column, and divided by the number of pixels for the inverse transform.
    gains: Vec<f64>,
    /// Along rows and along columns.
    forward: [Arc<dyn Fft<f64>>; 2],
    inverse: [Arc<dyn Fft<f64>>; 2],
}

impl Whitening {
    /// Creates the filter for images of `shape` (rows, columns). The papers' `cutoff` f0 is about 0.4: 200 cycles in
    /// 512 pixels.
    pub fn new(shape: (usize, usize), cutoff: f64) -> Result<Self> {
        check_shape(shape)?;
        require(cutoff > 0.0, || format!("the cut-off must be above 0 cycles a pixel, not {cutoff}"))?;
        let (height, width) = shape;
        let frequency = |index: usize, length: usize| index.min(length - index) as f64 / length as f64;
        let gain = |index: usize| {
            let f = frequency(index / height, width).hypot(frequency(index % height, height));
            f * (-(f / cutoff).powi(4)).exp() / (height * width) as f64
        };
        let mut planner = FftPlanner::new();
        Ok(Self {
            shape,
            gains: (0..height * width).map(gain).collect(),
            forward: [width, height].map(|length| planner.plan_fft_forward(length)),
            inverse: [width, height].map(|length| planner.plan_fft_inverse(length)),
        })
    }

    /// Filters each row of `images`.
    pub fn apply(&self, images: ArrayView2<f32>) -> Result<Array2<f32>> {
        check_images(images, self.shape)?;
        let (height, width) = self.shape;
        let scratch = self.forward.iter().chain(&self.inverse).map(|fft| fft.get_inplace_scratch_len()).max();
        let lengths = [height * width, height * width, scratch.unwrap_or(0)];
        let mut filtered = images.as_standard_layout().into_owned();
        filtered.axis_iter_mut(Axis(0)).into_par_iter().for_each_init(
            || lengths.map(|length| vec![Complex64::ZERO; length]),
            |[by_rows, by_columns, scratch], mut image| {
                by_rows.iter_mut().zip(&image).for_each(|(z, &x)| *z = f64::from(x).into());
                self.forward[0].process_with_scratch(by_rows, scratch);
                transpose(by_rows, width, by_columns);
                self.forward[1].process_with_scratch(by_columns, scratch);
                by_columns.iter_mut().zip(&self.gains).for_each(|(z, gain)| *z *= gain);
                self.inverse[1].process_with_scratch(by_columns, scratch);
                transpose(by_columns, height, by_rows);
                self.inverse[0].process_with_scratch(by_rows, scratch);
                image.iter_mut().zip(by_rows).for_each(|(x, z)| *x = z.re as f32);
            },
        );
        Ok(filtered)
    }
}

/// The squared magnitude of a picture's Fourier transform over its number of pixels, with frequency zero in the middle.
pub fn power_spectrum(picture: ArrayView2<f32>) -> Result<Array2<f32>> {
    let (height, width) = picture.dim();
    check_shape((height, width))?;
    let mut by_rows: Vec<Complex64> = picture.iter().map(|&pixel| f64::from(pixel).into()).collect();
    let mut by_columns = by_rows.clone();
    let mut planner = FftPlanner::new();
    planner.plan_fft_forward(width).process(&mut by_rows);
    transpose(&by_rows, width, &mut by_columns);
    planner.plan_fft_forward(height).process(&mut by_columns);
    let shifted = |index: usize, length: usize| (index + length.div_ceil(2)) % length;
    let power = |(row, column)| {
        by_columns[shifted(column, width) * height + shifted(row, height)].norm_sqr() / picture.len() as f64
    };
    Ok(Array2::from_shape_fn((height, width), |place| power(place) as f32))
}

fn transpose(from: &[Complex64], width: usize, to: &mut [Complex64]) {
    let height = from.len() / width;
    for (row, values) in from.chunks_exact(width).enumerate() {
        values.iter().enumerate().for_each(|(column, value)| to[column * height + row] = *value);
    }
}
