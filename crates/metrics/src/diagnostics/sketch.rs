//! Samples in a few dimensions, in which their distances are about kept.

use std::collections::BTreeSet;

use antihebb_linalg::scramble;
use antihebb_rows::{Block, Rows, rows_in, with_block};
use ndarray::{Array2, ArrayView1};

use crate::codes::centring::Centring;
use crate::input::{generator, random_subset};
use crate::{Accumulator, Real, Result};

/// The most dimensions of a sketch.
const DIMENSIONS: usize = 64;

/// Distances are summed in so many lanes, to which a sketch is padded.
pub(super) const LANES: usize = 8;

/// The most by which a sample is moved, so that two which differ at all stay apart in single precision.
pub(super) const DITHER: f32 = 1e-5;

/// The steps between a unit's quantiles.
const STEPS: usize = 16;

/// A unit's values at evenly spaced ranks, from its least to its largest.
type Quantiles = [f64; STEPS + 1];

/// Adds each standardised unit, with a random sign, to one of a few dimensions.
///
/// Units that span many scales, as the outputs of a softmax do, are ranked first: samples would else look alike only
/// because most of their values are small. Others are not, since ranks would magnify noise on a sparse code's zeros.
pub(super) struct Sketch {
    centring: Centring,
    /// The quantiles of each unit, if the units are ranked.
    quantiles: Option<Vec<Quantiles>>,
    /// The dimension of each unit.
    places: Vec<usize>,
    /// The dimensions that are used.
    dimensions: usize,
}

impl Sketch {
    /// For `codes`, whose `sums` are given.
    pub(super) fn new(codes: &dyn Rows, sums: &Accumulator, seed: u64) -> Result<Self> {
        let (rows, units) = codes.dim();
        let mut centring = Centring::by_spread(sums.columns(1)?);
        let mut varying: Vec<_> = (0..units).filter(|&unit| centring.gains[unit] > 0.0).collect();
        limit_gains(&mut centring.gains);
        varying.sort_by_key(|&unit| scramble(scramble(seed) ^ unit as u64));
        let mut places = vec![0; units];
        for (order, &unit) in varying.iter().enumerate() {
            places[unit] = order % DIMENSIONS;
            centring.gains[unit] *= if scramble(!seed ^ unit as u64).is_multiple_of(2) { 1.0 } else { -1.0 };
        }
        let count = rows_in(1 << 20, units).clamp(64, 512);
        let some = codes.gather(&random_subset(rows, count, &mut generator(seed, "quantiles")))?.into_f64();
        let quantiles: Vec<_> = some.columns().into_iter().map(quantiles).collect();
        let scale_free = quantiles.iter().filter(|unit| spans_many_scales(unit)).count();
        Ok(Self {
            centring,
            quantiles: (2 * scale_free > varying.len()).then_some(quantiles),
            places,
            dimensions: varying.len().clamp(1, DIMENSIONS),
        })
    }

    pub(super) fn dimensions(&self) -> usize {
        self.dimensions
    }

    /// The dimensions with their padding.
    pub(super) fn width(&self) -> usize {
        self.dimensions.next_multiple_of(LANES)
    }

    /// A row for each sample of `block`.
    pub(super) fn of(&self, block: &Block) -> Array2<f32> {
        let mut points = Array2::zeros((block.dim().0, self.width()));
        with_block!(block, values => for (code, mut point) in values.rows().into_iter().zip(points.rows_mut()) {
            let mut bits = 0u64;
            for (unit, value) in code.iter().enumerate() {
                point[self.places[unit]] += self.standardised(unit, value.widen()) as f32;
                bits = bits.rotate_left(7) ^ value.widen().abs().to_bits();
            }
            point[0] += DITHER * (scramble(bits) as f32 / u64::MAX as f32);
        });
        points
    }

    #[inline]
    fn standardised(&self, unit: usize, value: f64) -> f64 {
        let gain = self.centring.gains[unit];
        match &self.quantiles {
            Some(quantiles) => (rank(&quantiles[unit], value) - 0.5) * 12f64.sqrt().copysign(gain),
            None => (value - self.centring.means[unit]) * gain,
        }
    }
}

/// Among many units, magnifies none more than the median one. Noise on a picture's empty border would else count as
/// much as its content.
fn limit_gains(gains: &mut [f64]) {
    const MANY: usize = 32;
    let mut positive: Vec<_> = gains.iter().copied().filter(|gain| *gain > 0.0).collect();
    if positive.len() >= MANY {
        let middle = positive.len() / 2;
        let median = *positive.select_nth_unstable_by(middle, f64::total_cmp).1;
        gains.iter_mut().for_each(|gain| *gain = gain.min(median));
    }
}

fn quantiles(unit: ArrayView1<f64>) -> Quantiles {
    let mut values = unit.to_vec();
    values.sort_unstable_by(f64::total_cmp);
    std::array::from_fn(|step| values[step * (values.len() - 1) / STEPS])
}

/// Whether the steps between a unit's `quantiles` fall into many octaves. A sparse unit with noise has only two
/// scales, however far apart they are.
fn spans_many_scales(quantiles: &Quantiles) -> bool {
    const MANY: usize = 8;
    let steps = quantiles.windows(2).map(|pair| pair[1] - pair[0]).filter(|step| *step > 0.0);
    steps.map(|step| step.log2().floor() as i32).collect::<BTreeSet<_>>().len() >= MANY
}

/// The fraction of a unit's values that lie under `value`, interpolated between its `quantiles`.
fn rank(quantiles: &Quantiles, value: f64) -> f64 {
    match quantiles.partition_point(|quantile| *quantile < value) {
        0 => 0.0,
        above @ 1..=STEPS => {
            let shortfall = (quantiles[above] - value) / (quantiles[above] - quantiles[above - 1]);
            (above as f64 - shortfall) / STEPS as f64
        }
        _ => 1.0,
    }
}
