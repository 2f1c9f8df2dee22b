//! Following a trained model through each step of its response.

use std::path::Path;

use antihebb_core::checks::check_size;
use antihebb_core::{Annotations, Cursor, Model, Trace};
use antihebb_data::npz;
use antihebb_rows::progress::{Progress, report};
use antihebb_rows::{Hint, Rows};
use ndarray::{Array2, Array3, Axis, s};

use super::{MONITOR_LIMIT, check_limit, check_names};
use crate::{Result, Trained};

/// The name of the numbers of steps in a trace's file.
const STEPS: &str = "steps_taken";

/// The rows that are read at a time.
const ROWS: usize = 256;

/// The most samples and variables of a [`Glimpse`].
const GLIMPSE: (usize, usize) = (200, 16);

/// Some variables after each step of the responses to some samples.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Traces {
    /// Each name, and its values as `samples x steps x units`. A response that ends early keeps its last values.
    pub arrays: Vec<(String, Array3<f32>)>,
    /// The steps of each response.
    pub steps_taken: Vec<u64>,
}

impl Traces {
    /// Writes an NPZ file with an array for each name, and `steps_taken`. It replaces any file that is there.
    pub fn save(&self, path: &Path) -> Result<()> {
        let arrays =
            Vec::from_iter(self.arrays.iter().map(|(name, array)| (name.as_str(), array.view().into_dyn())));
        Ok(npz::write(path, &arrays, (STEPS, &self.steps_taken))?)
    }

    /// Joins the traces of each sample, which has one for each name.
    fn join(mut samples: Vec<Vec<Trace>>) -> Self {
        let steps_of = |traces: &Vec<Trace>| traces.first().map_or(0, |trace| trace.values.nrows());
        let steps_taken = samples.iter().map(|traces| steps_of(traces) as u64).collect();
        let longest = samples.iter().map(steps_of).max().unwrap_or(0);
        let mut arrays = Vec::new();
        for at in 0..samples.first().map_or(0, Vec::len) {
            let mut array = Array3::zeros((samples.len(), longest, samples[0][at].values.ncols()));
            for (mut out, traces) in array.outer_iter_mut().zip(&mut samples) {
                let values = std::mem::take(&mut traces[at].values);
                let steps = values.nrows();
                out.slice_mut(s![..steps, ..]).assign(&values);
                out.slice_mut(s![steps.., ..]).assign(&values.row(steps - 1));
            }
            arrays.push((samples[0][at].name.clone(), array));
        }
        Self { arrays, steps_taken }
    }
}

/// What a page shows of a model's responses.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Glimpse {
    /// The codes of the first samples: `samples x units`.
    pub codes: Array2<f32>,
    /// The row whose response is traced.
    pub row: usize,
    /// The variables of that response.
    pub traces: Vec<Trace>,
}

impl Trained {
    /// Follows the variables with these `names` through the response to each of the first `count` rows of `inputs`,
    /// which have had their preprocessing. State carries from row to row as it does in encoding.
    ///
    /// # Errors
    /// If a name is unknown, or the traces would take more than [`MONITOR_LIMIT`].
    pub fn trace(
        &self,
        inputs: &dyn Rows,
        count: usize,
        annotations: &Annotations,
        names: &[String],
        progress: &Progress,
    ) -> Result<Traces> {
        check_names(names, STEPS)?;
        let count = count.min(inputs.dim().0);
        let mut samples = Vec::new();
        self.each_trace(inputs, count, annotations, &|_| names, |row, traces| {
            let size = traces.iter().map(|trace| trace.values.len()).sum::<usize>().max(1);
            let most = MONITOR_LIMIT as usize / 4 / size;
            check_limit(
                "the traces",
                count as f64 * size as f64,
                (most > 0).then_some(Hint::TraceSamples(most)),
            )?;
            samples.push(traces);
            Ok(report(progress, row, count)?)
        })?;
        Ok(Traces::join(samples))
    }

    /// Encodes the first rows of `inputs`, which have had their preprocessing, and traces the first of them to which any
    /// unit responds. With no `names`, it takes the first variables that are no arrays of the model.
    pub fn glimpse(&self, inputs: &dyn Rows, annotations: &Annotations, names: &[String]) -> Result<Glimpse> {
        let (most_samples, most_variables) = GLIMPSE;
        if !self.model().can_encode() {
            return Ok(Glimpse::default());
        }
        let rows = 0..inputs.dim().0.min(most_samples);
        let first = inputs.read(rows.clone())?;
        let codes =
            self.encode_next(first, None, &annotations.rows(rows), &mut Cursor::default(), &|_| true)?.codes;
        let row =
            codes.axis_iter(Axis(0)).position(|code| code.iter().any(|value| *value != 0.0)).unwrap_or(0);
        let mut names = names.to_vec();
        if names.is_empty() {
            let state = self.model().state();
            let sample = self.preparation().apply(inputs.read(0..1)?)?;
            // Some variables need a label.
            let is_known = |name: &String| {
                let name = std::slice::from_ref(name);
                self.model().trace(sample.row(0), name, Annotations::NONE, &mut Cursor::default()).is_ok()
            };
            let moving = self
                .model()
                .traceable()
                .into_iter()
                .filter(|name| !state.contains(name) || self.params().facts().is_sequence);
            names = moving.filter(is_known).take(most_variables).collect();
        }
        let mut glimpse = Glimpse { codes, row, traces: Vec::new() };
        self.each_trace(
            inputs,
            row + 1,
            annotations,
            &|own| if own == row { &names } else { &[] },
            |_, traces| {
                glimpse.traces = traces;
                Ok(())
            },
        )?;
        Ok(glimpse)
    }

    /// Hands `take` the traces of each of the first `count` rows, for the names that `names_of` gives for that row.
    fn each_trace<'a>(
        &self,
        inputs: &dyn Rows,
        count: usize,
        annotations: &Annotations,
        names_of: &dyn Fn(usize) -> &'a [String],
        mut take: impl FnMut(usize, Vec<Trace>) -> Result<()>,
    ) -> Result<()> {
        check_size("columns (rows are samples, columns are inputs)", self.inputs(), inputs.dim().1)?;
        annotations.check(inputs.dim().0)?;
        let mut cursor = Cursor::default();
        for first in (0..count).step_by(ROWS) {
            let samples = self.preparation().apply(inputs.read(first..count.min(first + ROWS))?)?;
            for (row, sample) in (first..).zip(samples.rows()) {
                let traces =
                    self.model().trace(sample, names_of(row), &annotations.rows(row..row + 1), &mut cursor);
                take(row, traces.map_err(|error| error.in_rows(|_| row))?)?;
            }
        }
        Ok(())
    }
}
