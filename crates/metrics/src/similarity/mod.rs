//! How alike codes or fields are, and the geometry of one code's samples.

pub(crate) mod angles;
pub(crate) mod centred;
pub(crate) mod distances;
pub(crate) mod intrinsic;
pub(crate) mod jackknife;
pub(crate) mod procrustes;
pub(crate) mod products;
