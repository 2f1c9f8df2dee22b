//! How much of a vector's weight lies in few of its entries.

use ndarray::ArrayView2;
use serde::Serialize;

use crate::error::check_enough;
use crate::{Accumulator, AccumulatorParams, Across, Measure, PerVector, Real, Result};

/// Hoyer's sparseness `(√n − ‖r‖₁/‖r‖₂)/(√n − 1)` of each vector r of n entries (Hoyer 2004).
///
/// It is 0 when all entries have the same magnitude and 1 when only one is not zero. A silent vector has
/// no sparseness, and is counted apart.
pub fn hoyer_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    of_vectors(codes, across, Measure::Hoyer)
}

/// Treves and Rolls's (1991) activity ratio `a = (Σ|r|/n)²/(Σr²/n)`, as the sparseness `(1 − a)/(1 − 1/n)`
/// (Vinje and Gallant 2000). Its ends, and silent vectors, are as in [`hoyer_sparseness`].
pub fn treves_rolls_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    of_vectors(codes, across, Measure::TrevesRolls)
}

/// Computes [`treves_rolls_sparseness`] with `Σr` for `Σ|r|`, as they printed it for rates that cannot be negative. A
/// vector whose mean is zero counts as the sparsest, at `n/(n − 1)`.
pub fn signed_treves_rolls_sparseness<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    of_vectors(codes, across, Measure::SignedTrevesRolls)
}

/// The excess kurtosis `m₄/m₂² − 3` of each vector, from its central moments with no correction for the
/// sample's size, as in SciPy. It is 0 for a Gaussian. A constant vector has none, and is counted apart.
pub fn kurtosis<T: Real>(codes: ArrayView2<T>, across: Across) -> Result<PerVector> {
    of_vectors(codes, across, Measure::Kurtosis)
}

fn of_vectors<T: Real>(codes: ArrayView2<T>, across: Across, measure: Measure) -> Result<PerVector> {
    let population = Vec::from_iter((across == Across::Units).then_some(measure));
    let mut found =
        AccumulatorParams::default().with_population(population).with_values(true).measure_array(codes)?;
    match across {
        Across::Units => {
            check_enough("units", 2, codes.ncols()).and_then(|()| found.take_population(measure))
        }
        Across::Samples => check_enough("samples", 2, codes.nrows()).and_then(|()| found.lifetime(measure)),
    }
}

/// A measure across units and across samples. Across a single one it is undefined, and has no values.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct BothWays {
    /// The measure of each sample.
    pub population: PerVector,
    /// The measure of each unit.
    pub lifetime: PerVector,
}

impl Accumulator {
    /// A `measure` of each sample and of each unit. The values of the samples are moved out, since they may be many.
    pub(crate) fn take_both_ways(&mut self, measure: Measure) -> Result<BothWays> {
        Ok(BothWays { lifetime: self.lifetime(measure)?, population: self.take_population(measure)? })
    }
}
