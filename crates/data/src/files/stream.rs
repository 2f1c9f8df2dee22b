//! Samples from files of any size.

use std::ops::Range;
use std::path::{Path, PathBuf};

use antihebb_rows::internal::{gather_runs, rows_in};
use antihebb_rows::{Block, Rows, with_block};
use ndarray::{Axis, Ix2, s};

use super::content::Content;
use super::matrix::dropped_note;
use super::options::Stay;
use super::shard::Shard;
use super::shards::Shards;
use super::source::Stamp;
use super::{GroupColumn, Matrix, ReadOptions, Values, in_file, paths, read_content};
use crate::datasets::sha256;
use crate::{Error, Result, with_values};

/// Reads `samples x units`. A list is one unit, and axes after the first are flattened, the last fastest. With
/// `transpose`, the samples lie along the last axis instead.
pub fn read_matrix(path: &Path, options: &ReadOptions) -> Result<Matrix> {
    let options = ReadOptions { in_memory: u64::MAX, ..options.clone() };
    Stream::open_as(path, &options, Stay::Never, Box::new(|_, _| {}))?.into_matrix()
}

/// Is told the bytes that a pass has read, and those of all files.
type Progress<'a> = Box<dyn Fn(u64, u64) + Sync + 'a>;

/// What [`read_matrix`] gives, as [`Rows`] that stay in their files if they are many.
///
/// NPY, HDF5, safetensors, PyTorch, Parquet, text, TIFF stacks and binned spikes can stay, and so can the shards in a
/// folder or of a pattern, in any format. A value that is not finite, and a file that has changed, are errors once they
/// are read.
pub struct Stream<'a> {
    /// All but the values, of which it has either all or none.
    outline: Matrix,
    shards: Option<Shards>,
    path: PathBuf,
    options: ReadOptions,
    progress: Progress<'a>,
}

impl<'a> Stream<'a> {
    /// Opens a file, a folder or a pattern. It holds the values if they take no more than
    /// [`in_memory`](ReadOptions::in_memory), or cannot stay.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        Self::open_with(path, options, |_, _| {})
    }

    /// The same, and every pass tells `progress` the bytes that it has read, and those of all files.
    pub fn open_with(
        path: &Path,
        options: &ReadOptions,
        progress: impl Fn(u64, u64) + Sync + 'a,
    ) -> Result<Self> {
        Self::open_as(path, options, Stay::IfLarge, Box::new(progress))
    }

    fn open_as(path: &Path, options: &ReadOptions, stay: Stay, progress: Progress<'a>) -> Result<Self> {
        let (paths, notes) = super::with_path(path, || paths::shards(path))?;
        if options.bin.is_some() && paths.len() > 1 {
            return in_file(path, || {
                Err("--bin takes one file, since each has its own time zero: give one".into())
            });
        }
        let all = paths.iter().filter_map(|path| path.metadata().ok()).map(|about| about.len()).sum::<u64>();
        let (first, own) = match paths.first() {
            Some(first) => (first.as_path(), ReadOptions { stay: Stay::FirstShard, ..options.clone() }),
            None => (path, ReadOptions { stay, ..options.clone() }),
        };
        let (outline, shard) = in_file(first, || {
            let stamp = Stamp::of(first);
            match read_content(first, &own)? {
                whole if paths.is_empty() && !matches!(whole, Content::Stored(..)) => {
                    Ok((Err(whole.into_array(&own)?.samples(&own)?), None))
                }
                content => {
                    let stamp = stamp.unwrap_or_default();
                    let (shard, outline) = Shard::new((first, stamp), content, &own, &|done| {
                        progress(done, all.max(stamp.length))
                    })?;
                    Ok((Ok(outline), Some(shard)))
                }
            }
        })?;
        let (path, options) = (path.to_owned(), options.clone());
        let outline = match outline {
            Ok(outline) => outline,
            Err(whole) => return Ok(Self { outline: whole, shards: None, path, options, progress }),
        };
        let (mut shards, own) = (Vec::from_iter(shard), ReadOptions { stay: Stay::LaterShard, ..own });
        let mut before = 0;
        for next in paths.iter().skip(1) {
            before += shards[shards.len() - 1].stamp.length;
            progress(before, all);
            shards.push(in_file(next, || {
                Shard::following(next, &outline, &own, &|done| progress(before + done, all))
            })?);
        }
        let mut outline = outline.head;
        outline.values = with_values!(outline.values, values => values.select(Axis(0), &[]).into());
        outline.notes.splice(..0, notes);
        if shards.len() > 1 && outline.dim().1 == 1 {
            outline
                .notes
                .push("each shard holds samples of one unit: if it is one sample, save it as a row".into());
        }
        let mut stream = Self { outline, shards: Some(Shards::new(shards)), path, options, progress };
        if stream.options.drop_invalid {
            stream.drop_invalid()?;
        }
        if !paths.is_empty() && stream.bytes() <= stream.options.in_memory.min(stream.options.max_size) as f64
        {
            (stream.outline, stream.shards) = (stream.load()?, None);
        }
        Ok(stream)
    }

    /// Finds the units with no valid value, and then the rows with an invalid one.
    fn drop_invalid(&mut self) -> Result<()> {
        let Some(mut shards) = self.shards.take() else { return Ok(()) };
        let bytes = shards.all.iter().map(|shard| shard.stamp.length).sum::<u64>();
        loop {
            let ((rows, units), mut dropped) = (shards.dim(), Vec::new());
            let (mut is_valid, step) = (vec![false; units], rows_in(1 << 22, units));
            for start in (0..rows).step_by(step) {
                (self.progress)((bytes as f64 * start as f64 / rows as f64) as u64, bytes);
                with_block!(shards.read(start..rows.min(start + step))?.into_standard(), values => {
                    for (row, sample) in (start..).zip(values.as_slice().expect("standard layout").chunks(units)) {
                        is_valid.iter_mut().zip(sample).for_each(|(is_valid, value)| *is_valid |= value.is_finite());
                        dropped.extend((!sample.iter().all(|value| value.is_finite())).then_some(row));
                    }
                });
            }
            match self.outline.drop_units(|unit| !is_valid[unit]) {
                Some(kept) => shards.keep_units(&kept),
                None if dropped.len() == rows => {
                    let problem =
                        "every row has an invalid value: mend them, or choose units with --columns".into();
                    return Err(Error::File { path: self.path.clone(), problem });
                }
                None => {
                    self.outline.notes.extend(dropped_note(&dropped));
                    (self.outline.dropped, self.shards) = (dropped, Some(shards));
                    return Ok(());
                }
            }
        }
    }

    /// The names of the units, if the file gives them.
    pub fn names(&self) -> &[String] {
        &self.outline.names
    }

    /// The shape of a sample before it was flattened.
    pub fn sample_shape(&self) -> &[usize] {
        &self.outline.sample_shape
    }

    /// The samples that were dropped, by their place in the files from 0.
    pub fn dropped(&self) -> &[usize] {
        &self.outline.dropped
    }

    /// What was skipped or inferred.
    pub fn notes(&self) -> &[String] {
        &self.outline.notes
    }

    /// The names of the samples, with those that were dropped, if the files give them. It may take a pass.
    pub fn sample_names(&self) -> Result<Vec<String>> {
        self.shards.as_ref().map_or_else(|| Ok(self.outline.sample_names.clone()), Shards::sample_names)
    }

    /// The columns that may tell which samples belong together, with those that were dropped. Each may take a pass.
    pub fn groups(&self) -> Result<Vec<GroupColumn>> {
        self.shards.as_ref().map_or_else(|| Ok(self.outline.groups.clone()), Shards::groups)
    }

    fn bytes(&self) -> f64 {
        self.dim().0 as f64 * self.dim().1 as f64 * self.value_size() as f64
    }

    fn value_size(&self) -> usize {
        if matches!(self.outline.values, Values::F32(_)) { 4 } else { 8 }
    }

    /// Whether [`into_matrix`](Self::into_matrix) would be within the size limit, and find room.
    pub fn fits(&self) -> bool {
        self.is_held() || self.options.admit(&[self.dim().0, self.dim().1], self.value_size()).is_ok()
    }

    /// All samples, in memory.
    pub fn into_matrix(self) -> Result<Matrix> {
        if self.is_held() { Ok(self.outline) } else { self.load() }
    }

    fn load(&self) -> Result<Matrix> {
        let values = self.values(self.dim().0, |rows| self.finite(rows))?;
        Ok(Matrix {
            values,
            sample_names: self.sample_names()?,
            groups: self.groups()?,
            ..self.outline.clone()
        })
    }

    /// Some samples, in memory and in the order of `rows`. They have no names.
    pub fn select(&self, rows: &[usize]) -> Result<Matrix> {
        let values = self.values(rows.len(), |part| Ok(self.gather(&rows[part])?))?;
        let Matrix { sample_shape, names, notes, .. } = &self.outline;
        let (sample_shape, names, notes) = (sample_shape.clone(), names.clone(), notes.clone());
        Ok(Matrix {
            values,
            sample_shape,
            names,
            notes,
            sample_names: Vec::new(),
            groups: Vec::new(),
            dropped: Vec::new(),
        })
    }

    fn values<'b>(
        &'b self,
        rows: usize,
        read: impl Fn(Range<usize>) -> Result<Block<'b>>,
    ) -> Result<Values<Ix2>> {
        super::with_path(&self.path, || self.options.admit(&[rows, self.dim().1], self.value_size()))?;
        let none: Block = with_values!(&self.outline.values, values => values.view().into());
        let (mut all, step) = (none.zeros_like(rows), rows_in(1 << 22, self.dim().1));
        for start in (0..rows).step_by(step) {
            self.tell(start as f64 / rows as f64);
            all.write(start, &read(start..rows.min(start + step))?);
        }
        self.tell(1.0);
        Ok(with_block!(all, values => values.into_owned().into()))
    }

    fn tell(&self, share: f64) {
        if let Some(shards) = &self.shards {
            let bytes = shards.all.iter().map(|shard| shard.stamp.length).sum::<u64>();
            (self.progress)((share * bytes as f64) as u64, bytes);
        }
    }

    /// Where `rows` lie in the files, with any that were dropped between them.
    fn in_files(&self, rows: Range<usize>) -> Range<usize> {
        let place = |row: usize| {
            let (dropped, mut before) = (self.dropped(), 0..self.dropped().len());
            while !before.is_empty() {
                let middle = before.start.midpoint(before.end);
                before = if dropped[middle] - middle <= row {
                    middle + 1..before.end
                } else {
                    before.start..middle
                };
            }
            row + before.start
        };
        place(rows.start)..place(rows.end - 1) + 1
    }

    fn finite(&self, rows: Range<usize>) -> Result<Block<'_>> {
        let Some(shards) = &self.shards else {
            return Ok(with_values!(&self.outline.values, values => values.slice(s![rows, ..]).into()));
        };
        let span = self.in_files(rows.clone());
        if span.len() > rows.len() {
            // Stretch by stretch, since the rows between may be many.
            let (mut all, mut start) = (None::<Block>, rows.start);
            while start < rows.end {
                let place = self.in_files(start..start + 1).start;
                let next = self
                    .dropped()
                    .get(place - start)
                    .map_or(rows.end, |next| rows.end.min(start + next - place));
                let part = self.finite(start..next)?;
                all.get_or_insert_with(|| part.zeros_like(rows.len())).write(start - rows.start, &part);
                start = next;
            }
            return Ok(all.expect("at least one row"));
        }
        let block = shards.read(span.clone())?;
        check(shards, block, |row| span.start + row)
    }
}

/// Refuses a value that is not finite. `place` gives a row's place in the files.
fn check<'a>(shards: &Shards, block: Block<'a>, place: impl Fn(usize) -> usize) -> Result<Block<'a>> {
    with_block!(&block, values => if !values.as_slice_memory_order().is_some_and(are_small)
        && let Some(((row, column), &value)) = values.indexed_iter().find(|(_, value)| !value.is_finite())
    {
        #[allow(clippy::useless_conversion)]
        return Err(shards.refusal(place(row), column, value.into()));
    });
    Ok(block)
}

/// Whether the sum is finite, and so every value. That is the quickest test, and only huge values fail it wrongly.
fn are_small<T: Copy + Default + std::ops::Add<Output = T> + Into<f64>>(values: &[T]) -> bool {
    let (mut sums, (whole, rest)) = ([T::default(); 32], values.as_chunks::<32>());
    for chunk in whole {
        sums = std::array::from_fn(|at| sums[at] + chunk[at]);
    }
    sums.iter().chain(rest).all(|&value| value.into().is_finite())
}

impl Rows for Stream<'_> {
    fn dim(&self) -> (usize, usize) {
        let stored = |shards: &Shards| (shards.dim().0 - self.dropped().len(), shards.dim().1);
        self.shards.as_ref().map_or_else(|| self.outline.dim(), stored)
    }

    fn read(&self, rows: Range<usize>) -> antihebb_rows::Result<Block<'_>> {
        self.finite(rows).map_err(antihebb_rows::Error::new)
    }

    fn gather(&self, rows: &[usize]) -> antihebb_rows::Result<Block<'_>> {
        let Some(shards) = self.shards.as_ref().filter(|_| self.grain() == 1) else {
            return gather_runs(self, rows);
        };
        let place = |row: usize| self.in_files(row..row + 1).start;
        let mut order: Vec<_> = rows.iter().map(|&row| place(row)).zip(0..).collect();
        order.sort_unstable();
        let near = rows_in(1 << 12, self.dim().1);
        let are_scattered = 8 * order.chunk_by(|a, b| b.0 - a.0 <= near).count() > rows.len();
        let picked =
            are_scattered.then(|| shards.pick(&order)).transpose().map_err(antihebb_rows::Error::new)?;
        match picked.flatten() {
            Some(block) => check(shards, block, |at| place(rows[at])).map_err(antihebb_rows::Error::new),
            None => gather_runs(self, rows),
        }
    }

    fn grain(&self) -> usize {
        self.shards.iter().flat_map(|shards| &shards.all).map(|shard| shard.body.grain()).max().unwrap_or(1)
    }

    fn is_held(&self) -> bool {
        self.shards.is_none()
    }

    fn approach(&self, rows: Range<usize>) {
        self.tell(rows.start as f64 / self.dim().0 as f64);
        if let Some(shards) = self.shards.as_ref().filter(|_| !rows.is_empty()) {
            shards.approach(self.in_files(rows));
        }
    }

    fn stamp(&self) -> Option<String> {
        let of = |shard: &Shard| format!("{:?} {:?} {}", shard.stamp, shard.units.columns, shard.rows);
        let shards = &self
            .shards
            .as_ref()
            .filter(|shards| shards.all.iter().all(|own| own.stamp != Stamp::default()))?
            .all;
        let (var, dropped) = (&self.options.var, self.dropped());
        Some(sha256(format!("{} {var:?} {dropped:?}", shards.iter().map(of).collect::<String>()).as_bytes()))
    }
}
