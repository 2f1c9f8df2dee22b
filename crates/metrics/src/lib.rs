#![doc = include_str!("../README.md")]

pub mod analysis;
mod codes;
mod diagnostics;
mod error;
mod fields;
mod information;
mod input;
mod readout;
mod similarity;

pub use codes::accumulator::{Accumulator, AccumulatorParams};
pub use codes::conditional::{ConditionalHistogram, conditional_histogram, conditional_variance};
pub use codes::correlation::{
    PairCorrelations, correlation_matrix, mean_absolute_correlation, pearson, spearman,
};
pub use codes::efficiency::{
    Dispersal, Signs, TemplateMatch, cloud_distance, dispersal, reconstruction_error, template_match,
};
pub use codes::invariance::{Invariance, invariance};
pub use codes::null::{NullParams, NullTest, Surrogate};
pub use codes::redundancy::{Redundancy, redundancy, weighted_redundancy};
pub use codes::sparseness::{
    BothWays, hoyer_sparseness, kurtosis, signed_treves_rolls_sparseness, treves_rolls_sparseness,
};
pub use codes::survey::{Survey, survey};
pub use codes::vectors::Measure;
pub use error::{Error, Result};
pub use fields::gabor::{FieldPictures, Gabor, GaborFit, GaborParams};
pub use fields::geometry::{Disc, Neighbourhood, field_geometry, field_overlap, neighbourhood};
pub use fields::reverse_correlation::reverse_correlation;
pub use information::{InformationParams, Kraskov, Pairwise};
pub use input::{Across, PerVector, Real};
pub use ndarray;
pub use readout::confusion::{Confusion, binomial_interval, confusion};
pub use readout::lda::{Lda, LdaParams, Priors};
pub use readout::probe::{PenaltyTrial, Probe, ProbeParams, Readout};
pub use readout::validation::{FoldSpec, FoldsBy};
pub use similarity::angles::{Match, best_matches, code_stability, cosine_matrix, subspace_overlap};
