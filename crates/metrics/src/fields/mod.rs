//! The formulas that measure receptive fields.

pub(crate) mod gabor;
pub(crate) mod geometry;
pub(crate) mod reverse_correlation;
