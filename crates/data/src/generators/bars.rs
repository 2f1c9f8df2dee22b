//! Random horizontal and vertical lines (Földiák 1990, section 8).

use ndarray::Array2;
use rand::{Rng, RngExt};

use crate::Result;
use crate::error::require;

/// Square images in which each row and each column is lit independently.
///
/// The default is Földiák's: 8x8, each line with probability 1/8.
///
/// ```
/// use antihebb_data::Bars;
/// use rand::SeedableRng;
///
/// let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
/// let patterns = Bars::default().sample(100, &mut random);
/// assert_eq!(patterns.images.dim(), (100, 64));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bars {
    side: usize,
    probability: f64,
}

/// Images, and the lines that made them.
#[derive(Clone, Debug, PartialEq)]
pub struct BarPatterns {
    /// `patterns x pixels`: 1 on a line, also where two cross, and 0 elsewhere.
    pub images: Array2<f32>,
    /// `patterns x lines`: 1 where that line was drawn.
    pub lines: Array2<f32>,
}

impl Default for Bars {
    fn default() -> Self {
        Self { side: 8, probability: 0.125 }
    }
}

impl Bars {
    /// Images of `side x side` pixels, in which each line appears with `probability`.
    pub fn new(side: usize, probability: f64) -> Result<Self> {
        require((1..=1024).contains(&side), || format!("bars need a side from 1 to 1024, not {side}"))?;
        require((0.0..=1.0).contains(&probability), || {
            format!("{probability} is not a probability from 0 to 1")
        })?;
        Ok(Self { side, probability })
    }

    /// The width and height of an image.
    pub fn side(&self) -> usize {
        self.side
    }

    /// Each line alone, the horizontal ones first: `lines x pixels`.
    pub fn components(&self) -> Array2<f32> {
        let side = self.side;
        Array2::from_shape_fn((2 * side, side * side), |(line, pixel)| {
            f32::from(line == pixel / side || line == side + pixel % side)
        })
    }

    /// Draws `count` patterns.
    pub fn sample(&self, count: usize, rng: &mut impl Rng) -> BarPatterns {
        let side = self.side;
        let lines =
            Array2::from_shape_simple_fn((count, 2 * side), || f32::from(rng.random_bool(self.probability)));
        let images = Array2::from_shape_fn((count, side * side), |(pattern, pixel)| {
            lines[(pattern, pixel / side)].max(lines[(pattern, side + pixel % side)])
        });
        BarPatterns { images, lines }
    }
}
