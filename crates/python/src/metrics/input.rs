//! The arguments that several measures take.

use std::sync::Arc;

use antihebb_metrics::analysis::{self, Samples};
use antihebb_metrics::{Accumulator, NullParams, Surrogate};
use antihebb_rows::{Axis, AxisRole, Description, Groups, Rows, Time};
use pyo3::prelude::*;

use crate::accumulator::Sums;
use crate::frame::{Clock, Ids};
use crate::source::{Detached, Source};
use crate::work::Caller;

/// What `antihebb._codes.Code` holds.
#[derive(FromPyObject)]
pub(crate) struct Code<'py> {
    values: Source<'py>,
    names: Vec<String>,
    ids: Vec<Ids>,
    time: Option<Clock>,
    sample_axes: Vec<usize>,
    sample_shape: Vec<usize>,
    rows_are_samples: bool,
    columns_are_units: bool,
}

/// A [`Code`] that needs no GIL. Its rows are `Detached` until the work has a [`Caller`].
pub(super) struct Described<R> {
    rows: R,
    description: Description,
}

impl Code<'_> {
    pub(super) fn detach(&self, py: Python) -> Described<Detached<'_>> {
        let axis = |&length: &usize| Axis { name: String::new(), length, role: AxisRole::Samples };
        let description = Description {
            axes: self.sample_axes.iter().map(axis).collect(),
            sample_shape: self.sample_shape.clone(),
            names: self.names.clone(),
            groups: self
                .ids
                .iter()
                .cloned()
                .map(|(name, is_certain, ids)| Groups { name, is_certain, ids })
                .collect(),
            time: self.time.clone().map(|(step, order)| Time { step, order }),
            rows_are_samples: self.rows_are_samples,
            columns_are_units: self.columns_are_units,
        };
        Described { rows: self.values.detach(py), description }
    }
}

impl<'a> Described<Detached<'a>> {
    pub(super) fn open(self, caller: &'a Caller) -> Described<Box<dyn Rows + 'a>> {
        Described { rows: self.rows.rows(caller), description: self.description }
    }
}

impl Described<Box<dyn Rows + '_>> {
    pub(super) fn samples(&self) -> Samples<'_> {
        Samples { rows: &*self.rows, description: &self.description }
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
    Code(Box<Described<Detached<'a>>>),
}

impl OnePass<'_> {
    pub(super) fn detach(&self, py: Python) -> DetachedPass<'_> {
        match self {
            Self::Sums(sums, names) => DetachedPass::Sums(sums.get().snapshot(), names),
            Self::Code(code) => DetachedPass::Code(Box::new(code.detach(py))),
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
