//! Protocols that can measure any model.

pub(crate) mod bars;
pub(crate) mod occlusion;
