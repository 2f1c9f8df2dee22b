//! The arguments that several measures take.

use std::sync::Arc;

use antihebb_metrics::analysis::{self, Samples};
use antihebb_metrics::{Accumulator, IdColumn, NullParams, Surrogate};
use antihebb_rows::Rows;
use pyo3::prelude::*;

use crate::accumulator::Sums;
use crate::frame::Ids;
use crate::source::{Detached, Source};
use crate::work::Caller;

/// What `antihebb._frames.Code` holds.
#[derive(FromPyObject)]
pub(crate) struct Code<'py> {
    values: Source<'py>,
    names: Vec<String>,
    ids: Vec<Ids>,
    rows_are_samples: bool,
    columns_are_units: bool,
}

/// A [`Code`] that needs no GIL. Its rows are `Detached` until the work has a [`Caller`].
pub(super) struct Described<'a, R> {
    rows: R,
    names: &'a [String],
    ids: Vec<IdColumn>,
    rows_are_samples: bool,
    columns_are_units: bool,
}

impl Code<'_> {
    pub(super) fn detach(&self, py: Python) -> Described<'_, Detached<'_>> {
        let ids =
            self.ids.iter().cloned().map(|(name, is_certain, values)| IdColumn { name, is_certain, values });
        Described {
            rows: self.values.detach(py),
            names: &self.names,
            ids: ids.collect(),
            rows_are_samples: self.rows_are_samples,
            columns_are_units: self.columns_are_units,
        }
    }
}

impl<'a> Described<'a, Detached<'a>> {
    pub(super) fn open(self, caller: &'a Caller) -> Described<'a, Box<dyn Rows + 'a>> {
        let Self { rows, names, ids, rows_are_samples, columns_are_units } = self;
        Described { rows: rows.rows(caller), names, ids, rows_are_samples, columns_are_units }
    }
}

impl Described<'_, Box<dyn Rows + '_>> {
    pub(super) fn samples(&self) -> Samples<'_> {
        let Self { rows, names, ids, rows_are_samples, columns_are_units } = self;
        Samples {
            rows: &**rows,
            names,
            ids,
            rows_are_samples: *rows_are_samples,
            columns_are_units: *columns_are_units,
        }
    }
}

/// The input of a measure that takes one pass: a code, or sums with the names of their units.
#[derive(FromPyObject)]
pub(crate) enum OnePass<'py> {
    Sums(Bound<'py, Sums>, Vec<String>),
    Code(Code<'py>),
}

/// A [`OnePass`] that needs no GIL.
pub(super) enum DetachedPass<'a> {
    Sums(Arc<Accumulator>, &'a [String]),
    Code(Described<'a, Detached<'a>>),
}

impl OnePass<'_> {
    pub(super) fn detach(&self, py: Python) -> DetachedPass<'_> {
        match self {
            Self::Sums(sums, names) => DetachedPass::Sums(sums.get().snapshot(), names),
            Self::Code(code) => DetachedPass::Code(code.detach(py)),
        }
    }
}

impl DetachedPass<'_> {
    pub(super) fn measure<T>(self, caller: &Caller, measure: impl FnOnce(analysis::Source) -> T) -> T {
        match self {
            Self::Sums(sums, names) => measure(analysis::Source::Sums(&sums, names)),
            Self::Code(code) => measure(code.open(caller).samples().into()),
        }
    }
}

/// Whether surrogates are shifted or shuffled, and their number.
pub(crate) type Null = Option<(bool, usize)>;

pub(super) fn null_params(null: Null, seed: u64) -> Option<NullParams> {
    let (is_shift, count) = null?;
    Some(
        NullParams::new(if is_shift { Surrogate::Shift } else { Surrogate::Shuffle }, seed).with_count(count),
    )
}
