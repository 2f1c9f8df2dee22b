//! The entropy of a binary code, and how far its bits are from independent.

use std::collections::BTreeMap;

use ndarray::ArrayView2;
use serde::Serialize;

use crate::error::{check_size, require};
use crate::input::check;
use crate::{Real, Result};

/// The entropies of a binary code, in bits.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Redundancy {
    /// E: the entropy of the code words.
    pub entropy: f64,
    /// e: the sum of the entropies of the single bits.
    pub bit_entropy: f64,
    /// `(e − E)/E`: 0 for independent bits. Undefined if there is only one code word.
    pub redundancy: Option<f64>,
    /// The number of distinct code words.
    pub words: usize,
    /// The fraction of samples whose word occurs only once, which estimates the probability of the words
    /// that were never seen (Good 1953). Unless it is small, E is too low and the redundancy too high.
    pub unseen: f64,
}

/// The higher-order redundancy `R = (e − E)/E` of `samples x units` (Barlow et al. 1989, as given in
/// Földiák 1990, section 9). A unit's bit is 1 where its value is not zero.
///
/// These are the entropies of the samples as they stand. [`analysis::redundancy`](crate::analysis::redundancy) gives
/// them only if they also estimate those of the source.
pub fn redundancy<T: Real>(codes: ArrayView2<T>) -> Result<Redundancy> {
    let words = count_words(codes, &vec![1.0; codes.nrows()])?;
    let singles = words.values().filter(|count| **count == 1.0).count();
    Ok(Redundancy { unseen: singles as f64 / codes.nrows() as f64, ..entropies(&words, codes.ncols()) })
}

/// Computes the [`redundancy`] of a known distribution, in which row i has probability proportional to `weights[i]`.
pub fn weighted_redundancy<T: Real>(codes: ArrayView2<T>, weights: &[f64]) -> Result<Redundancy> {
    check_size("weights, one for each row", codes.nrows(), weights.len())?;
    let total: f64 = weights.iter().sum();
    require(weights.iter().all(|weight| *weight >= 0.0) && total > 0.0 && total.is_finite(), || {
        "weights must be finite and not negative, and at least one must be above zero".into()
    })?;
    Ok(entropies(&count_words(codes, weights)?, codes.ncols()))
}

/// The weight of each word, packed into bytes. The map is ordered so that sums are repeatable.
fn count_words<T: Real>(codes: ArrayView2<T>, weights: &[f64]) -> Result<BTreeMap<Vec<u8>, f64>> {
    check(codes, 1)?;
    let mut words = BTreeMap::new();
    for (code, weight) in codes.rows().into_iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
        let mut word = vec![0; code.len().div_ceil(8)];
        code.iter()
            .enumerate()
            .for_each(|(unit, &value)| word[unit / 8] |= u8::from(value.into() != 0.0) << (unit % 8));
        *words.entry(word).or_default() += weight;
    }
    Ok(words)
}

fn entropies(words: &BTreeMap<Vec<u8>, f64>, units: usize) -> Redundancy {
    let total: f64 = words.values().sum();
    let information = |p: f64| if p > 0.0 && p < 1.0 { -p * p.log2() } else { 0.0 };
    let mut on = vec![0.0; units];
    for (word, weight) in words {
        on.iter_mut()
            .enumerate()
            .for_each(|(unit, on)| *on += weight * f64::from(word[unit / 8] >> (unit % 8) & 1));
    }
    let entropy: f64 = words.values().map(|weight| information(weight / total)).sum();
    let bit_entropy: f64 = on.iter().map(|on| information(on / total) + information(1.0 - on / total)).sum();
    let redundancy = (entropy > 0.0).then(|| (bit_entropy - entropy) / entropy);
    Redundancy { entropy, bit_entropy, redundancy, words: words.len(), unseen: 0.0 }
}
