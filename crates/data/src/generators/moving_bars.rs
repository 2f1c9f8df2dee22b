//! Bars that sweep across a retina of oriented line detectors (Földiák 1991, section 4).

use ndarray::Array2;
use rand::{Rng, RngExt};

/// Frames in the order of time, and what each shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Frames {
    /// `frames x inputs`.
    pub values: Array2<f32>,
    /// The stimulus that each frame shows, wherever that is.
    pub stimuli: Vec<usize>,
    /// The number of the sweep that each frame belongs to.
    pub sweeps: Vec<usize>,
}

/// One bar after another, each of which moves across 8x8 places in eight frames.
///
/// A frame has a channel of 8x8 detectors for each of four orientations: horizontal, rising, vertical and falling. A
/// bar lights eight detectors of its own channel. Diagonal bars wrap around the edges, so that all are equally long. No
/// two places of a bar share a detector, so only time shows which belong together.
///
/// ```
/// use antihebb_data::MovingBars;
/// use rand::SeedableRng;
///
/// let frames = MovingBars.sample(16, &mut rand_chacha::ChaCha8Rng::seed_from_u64(1));
/// assert_eq!((frames.values.dim(), frames.values.sum()), ((16, 256), 128.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MovingBars;

impl MovingBars {
    /// The places along each side, and the frames of a sweep.
    pub const SIDE: usize = 8;

    /// The orientations, each of which is a channel and a stimulus.
    pub const ORIENTATIONS: usize = 4;

    /// Draws `count` frames. Each sweep has a random orientation and one of two directions.
    pub fn sample(&self, count: usize, rng: &mut impl Rng) -> Frames {
        let side = Self::SIDE;
        let mut values = Array2::zeros((count, Self::ORIENTATIONS * side * side));
        let mut stimuli = Vec::with_capacity(count);
        for mut sweep in values.axis_chunks_iter_mut(ndarray::Axis(0), side) {
            let orientation = rng.random_range(0..Self::ORIENTATIONS);
            let is_forward = rng.random_bool(0.5);
            for (time, mut frame) in sweep.rows_mut().into_iter().enumerate() {
                let place = if is_forward { time } else { side - 1 - time };
                for along in 0..side {
                    let (row, column) = match orientation {
                        0 => (place, along),
                        1 => ((place + side - along) % side, along),
                        2 => (along, place),
                        _ => ((place + along) % side, along),
                    };
                    frame[(orientation * side + row) * side + column] = 1.0;
                }
                stimuli.push(orientation);
            }
        }
        Frames { values, stimuli, sweeps: (0..count).map(|frame| frame / side).collect() }
    }
}
