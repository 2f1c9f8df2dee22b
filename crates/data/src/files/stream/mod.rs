//! Samples from files of any size.
//!
//! The arrays of all files are joined into one list of rows. A mask and the dropping of invalid values select among
//! those, and pooling may then make one sample of each sequence.

mod align;
mod invalid;
mod mask;
mod open;
mod part;
mod parts;
mod pool;
mod selection;
mod units;

use std::ops::Range;
use std::path::{Path, PathBuf};

use antihebb_rows::{Block, Description, FileHint, Groups, Rows, Warning, gather_runs, rows_in, with_block};

use super::array::OpenArray;
use super::folder::{Files, FilesKind};
use super::source::Stamp;
use super::{Column, Line, Matrix, ReadOptions, with_path};
use crate::Result;
use crate::datasets::sha256;
use crate::files::refusal;
use pool::Pooling;
use selection::Selection;

pub use invalid::Statistics;
pub(super) use open::Joined;
pub(super) use part::Part;
pub(super) use units::Units;

/// Is called with the bytes that a pass has read, and those of all files.
type OnBytes<'a> = Box<dyn Fn(u64, u64) + Sync + 'a>;

/// A file, a folder or a pattern as [`Rows`], which stay in their files if they are many.
///
/// A value that is not finite, and a file that has changed, are errors once they are read.
///
/// ```no_run
/// use antihebb_data::files::{AxisChoice, ReadOptions, Stream};
/// use antihebb_rows::Rows;
///
/// let mut options = ReadOptions::default();
/// options.var = Some("states".into());
/// options.units_axis = Some(AxisChoice::Index(-1));
/// options.mask = Some(("batches".into(), Some("attention_mask".into())));
/// let tokens = Stream::open("batches".as_ref(), &options, |_, _| {})?;
/// assert_eq!(tokens.description().groups[0].name, "sequence");
/// # Ok::<(), antihebb_data::Error>(())
/// ```
pub struct Stream<'a> {
    path: PathBuf,
    options: ReadOptions,
    joined: Joined,
    /// The rows of `joined` that are neither masked nor dropped.
    kept: Selection,
    dropped: Vec<usize>,
    pooling: Option<Pooling>,
    /// No sample, in the precision of the first.
    precision: Block<'static>,
    /// All samples and the names of the rows, once they are in memory.
    loaded: Option<(Block<'static>, Vec<String>)>,
    on_bytes: OnBytes<'a>,
}

impl std::fmt::Debug for Stream<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Stream").field("path", &self.path).field("dim", &self.dim()).finish_non_exhaustive()
    }
}

impl<'a> Stream<'a> {
    /// Opens a file, a folder or a pattern. Its samples are loaded if they take no more than
    /// [`in_memory`](ReadOptions::in_memory), or if their format can only be read whole. Every pass
    /// calls `on_bytes` with the bytes that it has read and those of all files.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or can be read in two ways.
    pub fn open(path: &Path, options: &ReadOptions, on_bytes: impl Fn(u64, u64) + Sync + 'a) -> Result<Self> {
        let files = with_path(path, || Files::list(path, options))?;
        let mut stream = Self::of_files(&files, options, Box::new(on_bytes))?;
        // Decoding a picture anew for each draw would be slow.
        let is_better_loaded = files.kind == FilesKind::Pictures && path.is_dir()
            || files.is_single() && stream.joined.parts.all[0].source.is_in_memory();
        if stream.bytes() <= options.most_loaded() || is_better_loaded && stream.fits() {
            stream.load()?;
        }
        Ok(stream)
    }

    /// The samples of `files`, which are not yet read.
    pub(super) fn of_files(files: &Files, options: &ReadOptions, on_bytes: OnBytes<'a>) -> Result<Self> {
        let joined = Joined::open(files, options, &on_bytes)?;
        Self::new(&files.given, joined, options, on_bytes)
    }

    /// The samples of an `array` that comes from no file.
    pub(super) fn of_array(array: OpenArray, options: &ReadOptions) -> Result<Self> {
        let path = Path::new("");
        let joined = with_path(path, || Joined::of_array(array, path, options))?;
        Self::new(path, joined, options, Box::new(|_, _| {}))
    }

    fn new(path: &Path, mut joined: Joined, options: &ReadOptions, on_bytes: OnBytes<'a>) -> Result<Self> {
        let mut kept = joined.recorded.clone();
        if let Some((file, name)) = &options.mask {
            kept = kept.intersection(&mask::read(file, name.as_deref(), &joined, options)?);
            joined.notes.push(Warning::file(format!(
                "the mask keeps {} of the {} rows",
                kept.len(),
                joined.recorded.len()
            )));
        }
        if kept.len() == 0 {
            return with_path(path, || {
                Err("none of its samples is both recorded and kept by any mask".into())
            });
        }
        let precision = joined.parts.read(0..1)?.zeros_like(0);
        let mut stream = Self {
            path: path.into(),
            options: options.clone(),
            joined,
            kept,
            dropped: Vec::new(),
            pooling: None,
            precision,
            loaded: None,
            on_bytes,
        };
        if options.drop_invalid {
            stream.drop_invalid()?;
        }
        stream.pool()?;
        stream.describe_samples();
        Ok(stream)
    }

    /// Makes one sample of each sequence, if the options ask for it.
    fn pool(&mut self) -> Result<()> {
        let Some(how) = self.options.pool else { return Ok(()) };
        let joined = &mut self.joined;
        if joined.sequences.is_empty() {
            if self.options.units_axis.is_none() || self.options.bin.is_some() {
                let problem = "pooling needs sequences, or spikes that are binned trial by trial";
                return with_path(&self.path, || Err(refusal(problem, FileHint::SampleAxes)));
            }
            joined.notes.push(Warning::file("it has only one axis of samples, so nothing was pooled"));
            return Ok(());
        }
        let pooling = Pooling::new(how, &joined.sequences, &self.kept);
        let empty = joined.sequences.len() - pooling.len();
        if empty > 0 {
            joined.notes.push(Warning::file(format!(
                "left out {empty} sequences or trials that have no row to pool"
            )));
        }
        joined.description.time = None;
        self.pooling = Some(pooling);
        Ok(())
    }

    /// Turns the groups and the time of all rows into those of the samples.
    fn describe_samples(&mut self) {
        if self.dim().0 == self.joined.parts.rows() {
            return;
        }
        let select = |groups: &Groups| groups.select(self.sources());
        self.joined.description.groups = self.joined.description.groups.iter().map(select).collect();
        let kept = &self.kept;
        if let Some(order) = self.joined.description.time.as_mut().and_then(|time| time.order.as_mut()) {
            order.retain(|&row| kept.kept_before(row + 1) > kept.kept_before(row));
            order.iter_mut().for_each(|row| *row = kept.kept_before(*row));
        }
    }

    /// The row of the files that each sample is, or with which it begins.
    fn sources(&self) -> Box<dyn Iterator<Item = usize> + '_> {
        match &self.pooling {
            Some(pooling) => Box::new(pooling.first_rows().iter().map(|&row| self.kept.source(row))),
            None => Box::new(self.kept.sources()),
        }
    }

    /// The names of the units, if the file gives them.
    pub fn names(&self) -> &[String] {
        &self.description().names
    }

    /// The shape of a sample before it was flattened.
    pub fn sample_shape(&self) -> &[usize] {
        &self.description().sample_shape
    }

    /// Every column of a table, with what it was taken for.
    pub fn columns(&self) -> &[Column] {
        &self.joined.columns
    }

    /// The rows of a table that are no samples.
    pub fn lines(&self) -> &[Line] {
        &self.joined.lines
    }

    /// The samples that were dropped as invalid, by their place in the files from 0.
    pub fn dropped(&self) -> &[usize] {
        &self.dropped
    }

    /// What was skipped or inferred.
    pub fn notes(&self) -> &[Warning] {
        &self.joined.notes
    }

    /// The names of the samples, with those that were masked or dropped, if the files give them. It may take a pass.
    pub fn sample_names(&self) -> Result<Vec<String>> {
        self.loaded.as_ref().map_or_else(|| self.joined.parts.row_names(), |(_, names)| Ok(names.clone()))
    }

    /// Adds `groups` to the description. Each has an id for every sample.
    pub fn add_groups(&mut self, groups: Vec<Groups>) {
        self.joined.description.groups.extend(groups);
    }

    /// The size of all samples in memory.
    fn bytes(&self) -> f64 {
        self.dim().0 as f64 * self.dim().1 as f64 * self.value_size() as f64
    }

    fn value_size(&self) -> usize {
        if matches!(self.precision, Block::F32(_)) { 4 } else { 8 }
    }

    /// Whether [`into_matrix`](Self::into_matrix) would be within the size limit, and find memory.
    pub fn fits(&self) -> bool {
        self.is_in_memory() || self.options.admit(&[self.dim().0, self.dim().1], self.value_size()).is_ok()
    }

    /// Reads all samples into memory, and lets go of what their parts hold.
    fn load(&mut self) -> Result<()> {
        let values = self.collect(self.dim().0, |samples| self.read_samples(samples))?;
        self.loaded = Some((values, self.joined.parts.row_names()?));
        self.joined.parts.close();
        Ok(())
    }

    /// All samples, in memory.
    ///
    /// # Errors
    ///
    /// If they exceed the size limit, or cannot be read.
    pub fn into_matrix(mut self) -> Result<Matrix> {
        if self.loaded.is_none() {
            self.load()?;
        }
        let (values, sample_names) = self.loaded.expect("they were loaded");
        Ok(Matrix {
            values: with_block!(values, values => values.into_owned().into()),
            description: self.joined.description,
            sample_names,
            dropped: self.dropped,
            notes: self.joined.notes,
        })
    }

    /// Some samples, in memory and in the order of `rows`, if they are within the size limit.
    pub fn select(&self, rows: &[usize]) -> Result<Block<'static>> {
        self.collect(rows.len(), |some| Ok(self.gather(&rows[some])?))
    }

    /// So many samples, which `read` gives a block at a time.
    fn collect<'b>(
        &self,
        count: usize,
        read: impl Fn(Range<usize>) -> Result<Block<'b>>,
    ) -> Result<Block<'static>> {
        let units = self.joined.width;
        with_path(&self.path, || self.options.admit(&[count, units], self.value_size()))?;
        let step =
            rows_in(1 << 22, units * self.pooling.as_ref().map_or(1, |own| own.mean_length().div_ceil(8)));
        let mut all = self.precision.zeros_like(count);
        for start in (0..count).step_by(step) {
            self.report(start as f64 / count as f64);
            all.write(start, &read(start..count.min(start + step))?.into_standard());
        }
        self.report(1.0);
        Ok(all)
    }

    /// Reports the `share` of a pass that is done.
    fn report(&self, share: f64) {
        let bytes = self.joined.file_bytes;
        if self.loaded.is_none() {
            (self.on_bytes)((share * bytes as f64) as u64, bytes);
        }
    }

    fn read_samples(&self, samples: Range<usize>) -> Result<Block<'static>> {
        let read = |rows: Range<usize>| {
            self.check(self.read_unchecked(rows.clone())?, |row| self.kept.source(rows.start + row))
        };
        match &self.pooling {
            Some(pooling) => {
                pooling.read(samples, self.joined.width, self.joined.parts.chunk_rows == 1, &read)
            }
            None => read(samples),
        }
    }

    /// Some of the kept rows, in which missing values are NaN.
    fn read_unchecked(&self, rows: Range<usize>) -> Result<Block<'static>> {
        let parts = &self.joined.parts;
        let runs: Vec<_> = self.kept.runs(rows.clone()).collect();
        if let [only] = &runs[..] {
            return parts.read(only.clone());
        }
        // Reading a few rows for nothing is quicker than reading twice.
        let longest_gap = rows_in(1 << 12, self.joined.width);
        let longest_span = rows_in(1 << 20, self.joined.width);
        let mut all = self.precision.zeros_like(rows.len());
        let mut done = 0;
        for near in runs.chunk_by(|a, b| {
            b.start - a.end <= longest_gap && a.start / longest_span == b.start / longest_span
        }) {
            let first = near[0].start;
            let block = parts.read(first..near[near.len() - 1].end)?.into_standard();
            for run in near {
                all.write(done, &block.rows(run.start - first..run.end - first));
                done += run.len();
            }
        }
        Ok(all)
    }

    /// Scattered `samples`, if the files have a quicker way than to read each run of neighbours.
    fn pick(&self, samples: &[usize]) -> Result<Option<Block<'static>>> {
        let mut order: Vec<_> = samples.iter().map(|&row| self.kept.source(row)).zip(0..).collect();
        order.sort_unstable();
        let near = rows_in(1 << 12, self.joined.width);
        let are_scattered = 8 * order.chunk_by(|a, b| b.0 - a.0 <= near).count() > samples.len();
        let picked = if are_scattered { self.joined.parts.pick(&order)? } else { None };
        picked.map(|block| self.check(block, |row| self.kept.source(samples[row]))).transpose()
    }
}

impl Rows for Stream<'_> {
    fn dim(&self) -> (usize, usize) {
        (self.pooling.as_ref().map_or(self.kept.len(), Pooling::len), self.joined.width)
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        match &self.loaded {
            Some((values, _)) => Ok(values.rows(rows)),
            None => Ok(self.read_samples(rows).map_err(antihebb_rows::Error::from)?.into_owned()),
        }
    }

    fn description(&self) -> &Description {
        &self.joined.description
    }

    fn gather(&self, rows: &[usize]) -> antihebb_rows::Result<Block<'_>> {
        if let Some((values, _)) = &self.loaded {
            return Ok(values.select(rows));
        }
        let can_pick = self.joined.parts.chunk_rows == 1 && self.pooling.is_none();
        match can_pick.then(|| self.pick(rows)).transpose().map_err(antihebb_rows::Error::from)?.flatten() {
            Some(block) => Ok(block.into_owned()),
            None => gather_runs(self, rows),
        }
    }

    fn chunk_rows(&self) -> usize {
        match (self.joined.parts.chunk_rows, &self.pooling) {
            _ if self.is_in_memory() => 1,
            (chunk_rows @ 2.., Some(pooling)) => (chunk_rows / pooling.mean_length()).max(2),
            (1, None) if self.joined.parts.has_maps => 2,
            (chunk_rows, _) => chunk_rows,
        }
    }

    fn is_in_memory(&self) -> bool {
        self.loaded.is_some()
    }

    fn prefetch(&self, rows: Range<usize>) {
        self.report(rows.start as f64 / self.dim().0 as f64);
        if !rows.is_empty() && !self.is_in_memory() && self.pooling.is_none() {
            // A mask may have left few rows, far apart.
            let start = self.kept.source(rows.start);
            self.joined
                .parts
                .prefetch(start..(self.kept.source(rows.end - 1) + 1).min(start + 4 * rows.len()));
        }
    }

    fn stamp(&self) -> Option<String> {
        let parts = &self.joined.parts.all;
        if self.is_in_memory() || parts.iter().any(|part| part.stamp == Stamp::default()) {
            return None;
        }
        let of_part = |part: &Part| format!("{:?} {:?} {:?}", part.stamp, part.arrangement, part.units);
        let of_parts: String = parts.iter().map(of_part).collect();
        let name = &self.options.var;
        let pool = self.options.pool;
        Some(sha256(format!("{of_parts} {name:?} {pool:?} {}", Groups::id(&self.kept)).as_bytes()))
    }
}
