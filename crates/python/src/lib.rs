//! `antihebb._native`. It only converts: the package's own modules check arguments, and hold the documentation.

mod convert;
mod failure;
mod metrics;
mod model;
mod suites;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::metrics::{
        cloud_distance, conditional, correlation, dead, dispersal, gabor, geometry, information,
        information_between, information_with_labels, lda, reconstruction_error, redundancy,
        reverse_correlation, sparseness, subspace_overlap, summary, template_match,
    };
    #[pymodule_export]
    use crate::model::{Trained, defaults};
    #[pymodule_export]
    use crate::suites::{dataset, on_off, suite};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
