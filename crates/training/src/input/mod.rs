//! A model's input: the samples that are kept of it, the steps that it takes, and its scale.

pub(crate) mod annotations;
pub(crate) mod prepared;
pub(crate) mod preprocessed;
pub(crate) mod sampling;
pub(crate) mod statistics;
