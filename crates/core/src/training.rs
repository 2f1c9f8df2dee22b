//! What a fit is told beside its parameters and samples.

use serde::{Deserialize, Serialize};

use crate::Seed;

/// How long to train, and from which seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Training {
    /// Samples that an online model will have seen at the end. A batch method uses each row instead.
    pub samples: u64,
    /// Decides the random start and the order of the samples.
    pub seed: Seed,
}

impl Training {
    /// Train until `samples` have been seen.
    pub fn new(samples: u64, seed: Seed) -> Self {
        Self { samples, seed }
    }
}
