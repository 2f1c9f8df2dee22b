#![doc = include_str!("../README.md")]

mod accumulator;
mod assumptions;
mod centring;
mod conditional;
mod confusion;
mod correlation;
mod efficiency;
mod error;
mod folds;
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
mod summary;
mod survey;
mod vectors;
mod wide;

pub use accumulator::{Accumulator, AccumulatorParams};
pub use assumptions::{
    Autocorrelation, label_warning, label_warning_in, orientation_warning, orientation_warning_in,
    sign_warning,
};
pub use conditional::{ConditionalHistogram, conditional_histogram, conditional_variance};
pub use confusion::{Confusion, binomial_interval, confusion};
pub use correlation::{PairCorrelations, correlation_matrix, mean_absolute_correlation, pearson, spearman};
pub use efficiency::{
    Dispersal, TemplateMatch, cloud_distance, dispersal, reconstruction_error, signed_template_match,
    template_match, template_match_in,
};
pub use error::{Error, Result};
pub use folds::{Classifier, Folds};
pub use gabor::{Gabor, GaborFit, GaborParams, Kernels};
pub use geometry::{Disc, Neighbourhood, field_geometry, field_overlap, neighbourhood};
pub use information::{Against, Information, InformationParams, Kraskov, Pairwise};
pub use input::{Across, PerVector, Real, pair_bytes};
pub use lda::{Lda, LdaParams, Priors};
pub use ndarray;
pub use null::{NullParams, NullTest, Surrogate};
pub use probe::{PenaltyTrial, Probe, ProbeParams, Readout};
pub use redundancy::{Redundancy, redundancy, weighted_redundancy};
pub use reverse_correlation::reverse_correlation;
pub use similarity::{Match, best_matches, code_stability, cosine_matrix, subspace_overlap};
pub use sparseness::{hoyer_sparseness, kurtosis, signed_treves_rolls_sparseness, treves_rolls_sparseness};
pub use summary::{BothWays, Sparseness, Summary, sparseness, summary, summary_in};
pub use survey::{Survey, survey};
pub use vectors::Measure;
