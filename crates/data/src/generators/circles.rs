//! Discs at random places (Fomin and Lőrincz 1995, section 3).

use ndarray::Array2;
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
}
