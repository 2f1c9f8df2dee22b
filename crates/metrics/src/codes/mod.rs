//! The formulas that measure a code: sparseness, dependence between units, and efficiency.

pub(crate) mod accumulator;
pub(crate) mod centring;
pub(crate) mod conditional;
pub(crate) mod correlation;
pub(crate) mod efficiency;
pub(crate) mod moments;
pub(crate) mod invariance;
pub(crate) mod null;
pub(crate) mod redundancy;
pub(crate) mod sparseness;
pub(crate) mod survey;
pub(crate) mod vectors;
pub(crate) mod wide;
