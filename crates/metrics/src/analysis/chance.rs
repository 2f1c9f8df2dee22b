//! What a summary's measures give for a code whose structure is destroyed.

use ndarray::{Array2, ArrayView2};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde::Serialize;

use crate::input::generator;
use crate::{AccumulatorParams, Measure, Real, Result};

/// The most samples or units that are drawn, and the most values that they may hold.
const DRAWS: usize = 256;
const VALUES: usize = 1 << 22;

/// The chance levels of a [`Summary`](super::Summary).
///
/// For the measures of samples and of pairs, each unit's rates are shuffled over the samples. For the measures of
/// units, each sample's rates are shuffled over the units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct ChanceLevels {
    /// The levels of the measures of each sample.
    pub population: VectorLevels,
    /// The levels of the measures of each unit.
    pub lifetime: VectorLevels,
    /// The variance of the units' mean rates.
    pub variance_mean: Option<f64>,
    /// The mean absolute correlation of two units.
    pub correlation: Option<f64>,
    /// The mean mutual information of two units, in nats.
    pub information: Option<f64>,
    /// The variance of conditional variances.
    pub conditional_variance: Option<f64>,
}

/// The means of the measures of single vectors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct VectorLevels {
    /// Hoyer's sparseness.
    pub hoyer: Option<f64>,
    /// Treves and Rolls's sparseness.
    pub treves_rolls: Option<f64>,
    /// The excess kurtosis.
    pub kurtosis: Option<f64>,
}

impl ChanceLevels {
    /// Measures samples and units that are drawn from `codes`. The levels of pairs are left out.
    pub(super) fn of_vectors<T: Real>(codes: ArrayView2<T>, seed: u64) -> Result<Self> {
        let (samples, units) = codes.dim();
        let rng = &mut generator(seed, "chance");
        let draws = |length: usize| (VALUES / length).clamp(2, DRAWS);
        let drawn_samples = Array2::from_shape_fn((draws(units), units), |(_, unit)| {
            codes[(rng.random_range(0..samples), unit)].widen()
        });
        let drawn_units = Array2::from_shape_fn((samples, draws(samples).min(units)), |(row, _)| {
            codes[(row, rng.random_range(0..units))].widen()
        });
        let measures = [Measure::Hoyer, Measure::TrevesRolls, Measure::Kurtosis];
        let params = AccumulatorParams::default().with_population(measures.into());
        let mut of_samples = params.clone().measure(&drawn_samples.view())?;
        let mut of_units = params.measure(&drawn_units.view())?;
        let variance_mean = of_units.dispersal()?.variance_mean;
        let mut population = [None; 3];
        let mut lifetime = [None; 3];
        for (number, measure) in measures.into_iter().enumerate() {
            population[number] = of_samples.take_both_ways(measure)?.population.mean;
            lifetime[number] = of_units.take_both_ways(measure)?.lifetime.mean;
        }
        let levels = |[hoyer, treves_rolls, kurtosis]: [Option<f64>; 3]| VectorLevels {
            hoyer,
            treves_rolls,
            kurtosis,
        };
        Ok(Self {
            population: levels(population),
            lifetime: levels(lifetime),
            variance_mean,
            ..Self::default()
        })
    }
}

/// Returns the units of `codes`, each shuffled over the samples on its own. If the samples are `in_time`, each
/// is shifted instead, which keeps its course.
pub(super) fn unrelated_units<T: Real>(codes: ArrayView2<T>, in_time: bool, seed: u64) -> Array2<T> {
    let rng = &mut generator(seed, "unrelated units");
    let mut moved = codes.to_owned();
    let mut order = Vec::from_iter(0..codes.nrows());
    for (mut column, source) in moved.columns_mut().into_iter().zip(codes.columns()) {
        if in_time {
            order.rotate_left(rng.random_range(0..codes.nrows()));
        } else {
            order.shuffle(rng);
        }
        column.iter_mut().zip(&order).for_each(|(value, &row)| *value = source[row]);
    }
    moved
}
