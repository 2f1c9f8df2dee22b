//! Discs at random places (Fomin and Lőrincz 1995, section 3).

use ndarray::{Array2, ArrayView2, Zip};
use rand::{Rng, RngExt};

/// Images of 20x20 pixels that each hold one disc of radius 3, with an edge that fades over one pixel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Circles;

impl Circles {
    /// The width and height of an image.
    pub const SIDE: usize = 20;

    /// Draws `count` images, with each centre uniform between the outermost pixels.
    pub fn sample(&self, count: usize, rng: &mut impl Rng) -> Array2<f32> {
        const REACH: f32 = 3.5;
        let mut images = Array2::zeros((count, Self::SIDE * Self::SIDE));
        for mut image in images.rows_mut() {
            let [x, y] = [(); 2].map(|()| rng.random_range(0.0..(Self::SIDE - 1) as f32));
            let near =
                |centre: f32| (centre - REACH).ceil() as usize..Self::SIDE.min((centre + REACH) as usize + 1);
            for (row, column) in near(y).flat_map(|row| near(x).map(move |column| (row, column))) {
                let distance = ((row as f32 - y).powi(2) + (column as f32 - x).powi(2)).sqrt();
                image[row * Self::SIDE + column] = (REACH - distance).clamp(0.0, 1.0);
            }
        }
        images
    }

    /// Draws noise for `count` images, which is uniform from −1 to 1 in each pixel.
    pub fn noise(&self, count: usize, rng: &mut impl Rng) -> Array2<f32> {
        let mut bits = vec![0u32; count * Self::SIDE * Self::SIDE];
        rng.fill(&mut bits[..]);
        // The top 24 bits are a fraction from 0 to 1.
        let values =
            bits.into_iter().map(|bits| 2.0 * ((bits >> 8) as f32 / (1 << 24) as f32) - 1.0).collect();
        Array2::from_shape_vec((count, Self::SIDE * Self::SIDE), values).expect("a value for each pixel")
    }

    /// Returns `images` with `level` times the `noise` added, and with no pixel below zero.
    ///
    /// # Panics
    ///
    /// If their shapes differ.
    pub fn with_noise(images: ArrayView2<f32>, noise: ArrayView2<f32>, level: f32) -> Array2<f32> {
        Zip::from(images).and(noise).map_collect(|pixel, noise| (pixel + level * noise).max(0.0))
    }
}
