//! `antihebb._native`. It only converts: the package's own modules check arguments, and hold the documentation.

mod accumulator;
mod choices;
mod command;
mod compare;
mod convert;
mod datasets;
mod entrant;
mod failure;
mod fit;
mod frame;
mod learner;
mod logging;
mod metrics;
mod model;
mod plan;
mod source;
mod suites;
mod watchers;
mod wording;
mod work;

use std::alloc::System;

use antihebb_linalg::heap::CountingAllocator;

/// So that the wheel's `compare` can measure a model's memory.
#[global_allocator]
static ALLOCATOR: CountingAllocator<System> = CountingAllocator(System);

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::accumulator::Sums;
    #[pymodule_export]
    use crate::command::command;
    #[pymodule_export]
    use crate::compare::compare;
    #[pymodule_export]
    use crate::datasets::{dataset, on_off};
    #[pymodule_export]
    use crate::fit::fit;
    #[pymodule_export]
    use crate::frame::{arrangement, frame_units, index_ids};
    #[pymodule_export]
    use crate::learner::draw;
    #[pymodule_export]
    use crate::metrics::codes::{conditional, correlation, kurtosis, measure, sparseness};
    #[pymodule_export]
    use crate::metrics::fields::{
        cloud_distance, gabor, geometry, reconstruction, reverse_correlation, subspace,
    };
    #[pymodule_export]
    use crate::metrics::labelled::{information, read_out};
    #[pymodule_export]
    use crate::metrics::several::{similarity, summary};
    #[pymodule_export]
    use crate::model::{Cursor, Trained, annotations_read, defaults, equations, subsample};
    #[pymodule_export]
    use crate::plan::sequence_starts;
    #[pymodule_export]
    use crate::suites::suite;

    #[pymodule_export]
    const DEFAULT_SAMPLES: u64 = antihebb_core::DefaultRun::SAMPLES;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
