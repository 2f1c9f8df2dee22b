//! One function for each measure, from samples and options to values and warnings. The command and the Python package
//! only convert to and from these.
//!
//! Where a check finds that the plain computation would be wrong, a measure does the right one and reports that, or
//! leaves the value out and gives the reason, or is [refused](crate::Error::Refused) with the option that settles it.
//!
//! ```
//! use antihebb_metrics::analysis::{self, Context, Samples};
//! use antihebb_metrics::ndarray::array;
//!
//! let codes = array![[1.0, 2.0, 0.0], [2.0, 1.0, 0.0], [3.0, 3.0, 0.0]];
//! let found = analysis::correlation(Samples::new(&codes.view()), None, &Context::default())?;
//! assert!((found.values.pairs.mean.unwrap() - 0.5).abs() < 1e-12);
//! assert!(found.warnings[0].text.starts_with("silent units"));
//! # Ok::<(), antihebb_metrics::Error>(())
//! ```

mod chance;
mod classifier;
mod codes;
mod context;
mod definition;
mod estimator;
mod fields;
mod independent;
mod information;
mod labels;
mod measures;
mod readout;
mod similarity;
mod summary;

pub use chance::{ChanceLevels, VectorLevels};
pub use classifier::Classifier;
pub use codes::{
    Conditional, Correlation, Histogram, Source, Sparseness, SparsenessOptions, conditional, correlation,
    kurtosis, sparseness,
};
pub use context::{Analysis, Context, Samples};
pub use definition::{Compute, MeasureDefinition, MeasureOption, OptionKind, OptionValues};
pub use fields::{
    CloudDistance, FieldLayout, GaborFits, GaborMedians, Geometry, Reconstruction, Subspace, cloud_distance,
    gabor, geometry, reconstruction, subspace,
};
pub use information::{Against, Information, InformationOptions, information};
pub use labels::{IgnoredLabel, Labels, number_labels};
pub use measures::*;
pub use readout::{Labelled, ReadOut, ReadOutOptions, read_out};
pub use similarity::{
    PairMatrix, PlainSimilarity, Similarity, SimilarityIntervals, SimilarityOptions, similarity,
};
pub use summary::{Summary, similarity_for_summary, summary};
