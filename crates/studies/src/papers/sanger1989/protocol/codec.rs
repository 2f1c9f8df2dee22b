//! Transform coding of a picture: blocks, bit allocation and uniform quantisers.

use antihebb_core::ndarray::{Array2, ArrayView1, ArrayView2};

pub(super) const SIDE: usize = 8;

/// A picture as 8x8 blocks from left to right and top to bottom, less its mean.
pub(super) struct Blocks {
    pub(super) values: Array2<f32>,
    mean: f32,
    /// Blocks down and across.
    grid: (usize, usize),
}

impl Blocks {
    /// Rows and columns past the last whole block are left out.
    pub(super) fn of(picture: ArrayView2<f32>) -> Self {
        let grid = (picture.nrows() / SIDE, picture.ncols() / SIDE);
        let pixel = |(block, pixel): (usize, usize)| {
            picture[(block / grid.1 * SIDE + pixel / SIDE, block % grid.1 * SIDE + pixel % SIDE)]
        };
        let values = Array2::from_shape_fn((grid.0 * grid.1, SIDE * SIDE), pixel);
        let mean = values.mean().unwrap_or(0.0);
        Self { values: values - mean, mean, grid }
    }

    /// The picture that `blocks` of this shape make.
    pub(super) fn picture(&self, blocks: ArrayView2<f32>) -> Array2<f32> {
        let pixel = |(row, column): (usize, usize)| {
            self.mean + blocks[(row / SIDE * self.grid.1 + column / SIDE, row % SIDE * SIDE + column % SIDE)]
        };
        Array2::from_shape_fn((self.grid.0 * SIDE, self.grid.1 * SIDE), pixel)
    }

    /// The mean squared error of `blocks` over the picture's mean square, as in the paper's formula, and over its
    /// variance, as in its text.
    pub(super) fn errors(&self, blocks: ArrayView2<f32>) -> [f64; 2] {
        let square =
            |values: Array2<f32>| values.mapv(|value| f64::from(value).powi(2)).mean().unwrap_or(0.0);
        let error = square(&self.values - &blocks);
        let variance = square(self.values.clone());
        [error / (variance + f64::from(self.mean).powi(2)), error / variance]
    }
}

/// Allocates `total` bits to the columns of `coefficients`, each to the one with the most variance left. A bit quarters it.
pub(super) fn allocate(coefficients: ArrayView2<f32>, total: u32) -> Vec<u32> {
    let mut left: Vec<_> = coefficients.columns().into_iter().map(|column| column.var(0.0)).collect();
    let mut bits = vec![0; left.len()];
    for _ in 0..total {
        let most =
            (1..left.len()).fold(0, |most, column| if left[column] > left[most] { column } else { most });
        bits[most] += 1;
        left[most] /= 4.0;
    }
    bits
}

/// `2^bits` even levels.
#[derive(Clone, Copy)]
struct Quantiser {
    lowest: f32,
    step: f32,
    highest_index: f32,
}

impl Quantiser {
    /// The one with the least squared error: from the best of ever narrower ranges about the mean, by turns of
    /// assigning the values and fitting the levels to them.
    fn suiting(values: ArrayView1<f32>, bits: u32) -> Self {
        let (low, high) =
            values.fold((f32::MAX, f32::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let mean = values.mean().unwrap_or(0.0);
        let levels = 2f32.powi(bits as i32);
        let candidate = |shrinks: i32| {
            let fraction = 0.85f32.powi(shrinks);
            let step = (fraction * (high - low) / levels).max(f32::MIN_POSITIVE);
            Self { lowest: mean + fraction * (low - mean) + step / 2.0, step, highest_index: levels - 1.0 }
        };
        let best = |candidates: &mut dyn Iterator<Item = Self>| {
            let error = |own: Self| {
                values.fold(0.0, |sum, &value| sum + (own.value(own.index(value)) - value).powi(2))
            };
            candidates
                .map(|own| (error(own), own))
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .expect("there are candidates")
                .1
        };
        let refit = |own: &Self| {
            let indices = values.mapv(|value| own.index(value) as f32);
            let middle = indices.mean()?;
            let step = (&indices - middle).dot(&values) / (&indices - middle).pow2().sum();
            (step > 0.0).then_some(Self { lowest: mean - step * middle, step, ..*own })
        };
        best(&mut std::iter::successors(Some(best(&mut (0..24).map(candidate))), refit).take(12))
    }

    fn index(self, value: f32) -> u32 {
        ((value - self.lowest) / self.step).round().clamp(0.0, self.highest_index) as u32
    }

    fn value(self, index: u32) -> f32 {
        self.lowest + self.step * index as f32
    }
}

/// The coefficients as a receiver gets them, after each column has been sent in so many `bits`.
pub(super) fn transmit(coefficients: ArrayView2<f32>, bits: &[u32]) -> Array2<f32> {
    let mut received = coefficients.to_owned();
    for (mut column, &bits) in received.columns_mut().into_iter().zip(bits) {
        let quantiser = Quantiser::suiting(column.view(), bits);
        column.mapv_inplace(|value| quantiser.value(quantiser.index(value)));
    }
    received
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_follow_the_variance_and_a_uniform_source_loses_a_twelfth_of_a_squared_step() {
        let ramps =
            Array2::from_shape_fn((4_096, 2), |(row, column)| (row as f32 / 4_095.0) * [4.1, 1.0][column]);
        assert_eq!(allocate(ramps.view(), 8), [5, 3]);
        let received = transmit(ramps.view(), &[5, 3]);
        let levels: std::collections::BTreeSet<_> =
            received.column(1).iter().map(|value| value.to_bits()).collect();
        let error = (&received - &ramps).column(1).pow2().mean().unwrap();
        assert!(levels.len() == 8 && (error * 12.0 * 64.0 - 1.0).abs() < 0.01);

        let picture = Array2::from_shape_fn((16, 24), |(row, column)| (24 * row + column) as f32);
        let blocks = Blocks::of(picture.view());
        assert_eq!(blocks.picture(blocks.values.view()), picture);
    }
}
