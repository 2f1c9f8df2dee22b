#![doc = include_str!("../README.md")]

mod accumulator;
pub mod analysis;
mod centring;
mod conditional;
mod confusion;
mod correlation;
mod diagnostics;
mod efficiency;
mod error;
mod gabor;
mod geometry;
mod information;
mod input;
mod lda;
mod moments;
mod null;
mod probe;
mod redundancy;
mod reverse_correlation;
mod similarity;
mod sparseness;
mod survey;
mod validation;
mod vectors;

mod wide;

pub use accumulator::{Accumulator, AccumulatorParams};
pub use conditional::{ConditionalHistogram, conditional_histogram, conditional_variance};
pub use confusion::{Confusion, binomial_interval, confusion};
pub use correlation::{PairCorrelations, correlation_matrix, mean_absolute_correlation, pearson, spearman};
pub use efficiency::{
    Dispersal, Signs, TemplateMatch, cloud_distance, dispersal, reconstruction_error, template_match,
};
pub use error::{Error, Result};
pub use gabor::{Gabor, GaborFit, GaborParams, Kernels};
pub use geometry::{Disc, Neighbourhood, field_geometry, field_overlap, neighbourhood};
pub use information::{InformationParams, Kraskov, Pairwise};
pub use input::{Across, PerVector, Real};
pub use lda::{Lda, LdaParams, Priors};
pub use ndarray;
pub use null::{NullParams, NullTest, Surrogate};
pub use probe::{PenaltyTrial, Probe, ProbeParams, Readout};
pub use redundancy::{Redundancy, redundancy, weighted_redundancy};
pub use reverse_correlation::reverse_correlation;
pub use similarity::{Match, best_matches, code_stability, cosine_matrix, subspace_overlap};
pub use sparseness::{
    BothWays, hoyer_sparseness, kurtosis, signed_treves_rolls_sparseness, treves_rolls_sparseness,
};
pub use survey::{Survey, survey};
pub use validation::{FoldSpec, FoldsBy};
pub use vectors::Measure;
