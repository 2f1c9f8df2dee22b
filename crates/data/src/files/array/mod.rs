//! Arrays of any number of axes that are read a region at a time. Every format opens as one.

mod axes;
mod scalar;
mod strided;

use std::ops::Range;

use antihebb_rows::{FileHint, Groups, Time, Warning};
use ndarray::Slice;

use super::{Column, Line, Parsed, ReadOptions, Values};
use crate::with_values;

pub use axes::Arrangement;
pub(super) use axes::{AxisKind, StatedAxis};
pub(super) use scalar::{Kind, Packing, Scalar, reserve};
pub(super) use strided::Strided;

/// The most values that are kept so that a compressed piece need not be decoded again.
pub(super) const BAND: usize = 1 << 24;

/// A range along each axis.
pub(super) type Region = [Range<usize>];

/// The numbers of an array, wherever they lie.
pub(super) trait ArraySource: Send + Sync {
    fn shape(&self) -> &[usize];

    /// The values in a `region`, with all their axes. Missing ones are NaN.
    fn read(&self, region: &Region) -> Parsed<Values>;

    /// Scattered `rows`, if there is a quicker way than to read each. Rows are counted along the `axes`, the last
    /// fastest. In the result they lie along the first of those.
    fn pick(&self, _axes: &[usize], _rows: &[usize]) -> Parsed<Option<Values>> {
        Ok(None)
    }

    /// The steps along `axis` that cost about as much to read as one.
    fn chunk_rows(&self, _axis: usize) -> usize {
        1
    }

    /// The steps along `axis` that are worth reading in place of these, if its pieces are uneven. They hold the first
    /// of these.
    fn widen(&self, _axis: usize, _steps: Range<usize>) -> Option<Range<usize>> {
        None
    }

    /// Is called with `steps` along `axis` that will be read soon.
    fn prefetch(&self, _axis: usize, _steps: Range<usize>) {}

    /// Whether it takes memory in proportion to its size.
    fn is_in_memory(&self) -> bool;

    /// Why a cell of a table holds no finite number, in the terms of its file.
    fn fault(&self, _row: usize, _column: usize) -> Option<String> {
        None
    }

    /// A name for each row of a table, or none. It may take a pass over the file.
    fn row_names(&self) -> Parsed<Vec<String>> {
        Ok(Vec::new())
    }
}

impl ArraySource for Values {
    fn shape(&self) -> &[usize] {
        Values::shape(self)
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        Ok(with_values!(self, values => {
            values.slice_each_axis(|own| Slice::from(region[own.axis.0].clone())).to_owned().into()
        }))
    }

    fn is_in_memory(&self) -> bool {
        true
    }
}

/// All of an array of this `shape`.
pub(super) fn whole(shape: &[usize]) -> Vec<Range<usize>> {
    shape.iter().map(|&length| 0..length).collect()
}

/// The part of some `values` that lies in `region`, with no copy.
pub(super) fn cropped(mut values: Values, region: &Region) -> Values {
    with_values!(&mut values, values => values.slice_each_axis_inplace(|own| Slice::from(region[own.axis.0].clone())));
    values
}

/// `steps` out to the nearest multiples of `chunk_rows`, within `all`.
pub(super) fn aligned(steps: Range<usize>, chunk_rows: usize, all: usize) -> Range<usize> {
    steps.start / chunk_rows * chunk_rows..steps.end.next_multiple_of(chunk_rows).min(all)
}

/// An array, with all that its file states about it.
pub(super) struct OpenArray {
    pub(super) source: Box<dyn ArraySource>,
    /// One for each axis.
    pub(super) axes: Vec<StatedAxis>,
    /// Whether it was made as `samples x units`, from a table or from spikes. The options have then chosen its axes and
    /// its columns already.
    pub(super) is_arranged: bool,
    /// The columns that are units, if such an array has others.
    pub(super) units: Option<Vec<usize>>,
    /// The axis along which time runs, and what is known of it.
    pub(super) time: Option<(usize, Time)>,
    /// The groups of the steps along the first axis.
    pub(super) groups: Vec<Groups>,
    pub(super) trials: Option<Trials>,
    pub(super) recorded: Option<Recorded>,
    /// Every column of a table, whether it was read or not.
    pub(super) columns: Vec<Column>,
    /// The rows of a table that are no samples.
    pub(super) lines: Vec<Line>,
    /// What was skipped or inferred.
    pub(super) notes: Vec<Warning>,
}

/// The trials of binned spikes, which follow each other.
#[derive(Default)]
pub(super) struct Trials {
    /// The first row of each.
    pub(super) starts: Vec<usize>,
    /// The trial of each row of the table of spikes, if they come from one.
    pub(super) of_spikes: Vec<u32>,
}

/// The rows of an array that hold samples, where others are padding or lie in invalid time.
pub(super) struct Recorded {
    /// The axes along which the rows are counted.
    pub(super) axes: Vec<usize>,
    pub(super) rows: Vec<Range<usize>>,
    /// Why no other axes can hold the samples.
    pub(super) refusal: (&'static str, FileHint),
}

impl OpenArray {
    /// An array about which nothing is stated.
    pub(super) fn new(source: impl ArraySource + 'static) -> Self {
        Self::boxed(Box::new(source))
    }

    pub(super) fn boxed(source: Box<dyn ArraySource>) -> Self {
        Self {
            axes: vec![StatedAxis::default(); source.shape().len()],
            source,
            is_arranged: false,
            units: None,
            time: None,
            groups: Vec::new(),
            trials: None,
            recorded: None,
            columns: Vec::new(),
            lines: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// All values with their axes, if they are within the size limit.
    pub(super) fn load(&self, options: &ReadOptions) -> Parsed<Values> {
        options.admit(self.source.shape(), 4)?;
        self.source.read(&whole(self.source.shape()))
    }

    /// All values in one list, the last axis fastest.
    pub(super) fn load_list(&self, options: &ReadOptions) -> Parsed<Vec<f64>> {
        Ok(self.load(options)?.into_f64().into_iter().collect())
    }
}
