#![doc = include_str!("../README.md")]

mod algebra;
mod correlation;
mod error;
mod input;
mod lda;
mod redundancy;
mod reverse_correlation;
mod similarity;
mod sparseness;

pub use correlation::{correlation_matrix, mean_absolute_correlation, pearson, spearman};
pub use error::{Error, Result};
pub use input::{Across, PerVector, Real};
pub use lda::{Lda, LdaParams, Priors};
pub use ndarray;
pub use redundancy::{Redundancy, redundancy, weighted_redundancy};
pub use reverse_correlation::reverse_correlation;
pub use similarity::{Match, best_matches, code_stability, cosine_matrix};
pub use sparseness::hoyer_sparseness;
