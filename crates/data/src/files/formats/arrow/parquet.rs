//! Parquet, some rows of some columns at a time.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;

use antihebb_rows::internal::rows_in;
use arrow_array::RecordBatch;
use bytes::Bytes;
use ndarray::{Array2, ArrayView2, Axis, Ix2, s};
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{
    ArrowReaderMetadata, ParquetRecordBatchReader, ParquetRecordBatchReaderBuilder,
};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};
use rayon::prelude::*;

use super::cells::{Cells, numbers, words};
use super::fields::{self, Field};
use crate::files::array::Origin;
use crate::files::columns::Frame;
use crate::files::source::Source;
use crate::files::stored::{BAND, Body, aligned, selected};
use crate::files::{DAMAGED, Parsed, ReadOptions, Values, damaged};

pub(super) const EMPTY: &str = "the table has no rows: save one with a row for each sample";

/// The rows that tell how long lists are.
pub(super) const FIRST: usize = 16;

/// The fields that are decoded together. Each holds a page and a dictionary, which may take a megabyte each.
const TOGETHER: usize = 16;

pub(super) fn explained(error: impl ToString) -> String {
    match error.to_string() {
        text if text.contains("Disabled feature") || text.contains("not supported") => {
            format!(
                "its compression or encoding is not read ({text}): save it with snappy, zstd, gzip, LZ4 or none"
            )
        }
        text => damaged(text),
    }
}

/// A file that is opened anew for each part, so that threads share no position in it.
#[derive(Clone)]
enum Input {
    File(PathBuf, u64),
    Memory(Bytes),
}

impl Length for Input {
    fn len(&self) -> u64 {
        match self {
            Self::File(_, length) => *length,
            Self::Memory(bytes) => bytes.len() as u64,
        }
    }
}

impl ChunkReader for Input {
    type T = Box<dyn Read>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        Ok(match self {
            Self::File(path, _) => Box::new(File::open(path)?.get_read(start)?),
            Self::Memory(bytes) => Box::new(bytes.get_read(start)?),
        })
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes, ParquetError> {
        match self {
            _ if start.saturating_add(length as u64) > self.len() => {
                Err(ParquetError::EOF("a part lies past its end".into()))
            }
            Self::File(path, _) => File::open(path)?.get_bytes(start, length),
            Self::Memory(bytes) => bytes.get_bytes(start, length),
        }
    }
}

pub(super) struct Parquet {
    input: Input,
    about: ArrowReaderMetadata,
    /// The first row of each row group, and then the number of all.
    starts: Vec<usize>,
    fields: Vec<Field>,
    /// Without the footer.
    rows: usize,
    footer: Option<String>,
}

impl Parquet {
    /// Also its first rows.
    pub(super) fn open(source: &Source, options: &ReadOptions) -> Parsed<(Self, RecordBatch)> {
        let input = match source {
            Source::Memory(bytes) => Input::Memory(Bytes::copy_from_slice(bytes)),
            Source::File(path, _) | Source::Folder(path) => Input::File(path.clone(), source.len()),
            Source::Unnamed(..) => unreachable!("only a table's numbers are copied to a file with no name"),
        };
        let (about, mut starts) =
            (ArrowReaderMetadata::load(&input, Default::default()).map_err(explained)?, vec![0usize]);
        for group in about.metadata().row_groups() {
            let rows = usize::try_from(group.num_rows())
                .ok()
                .and_then(|rows| rows.checked_add(starts[starts.len() - 1]));
            starts.push(rows.ok_or(DAMAGED)?);
        }
        let rows = Some(starts[starts.len() - 1])
            .filter(|rows| *rows > 0 && !about.schema().fields().is_empty())
            .ok_or(EMPTY)?;
        let mut file = Self { input, about, starts, fields: Vec::new(), rows, footer: None };
        let first = file.batch(0..rows.min(FIRST))?;
        file.fields = fields::fields(file.about.schema(), &first, options)?;
        Ok((file, first))
    }

    pub(super) fn dim(&self) -> (usize, usize) {
        (self.rows, fields::width(&self.fields))
    }

    fn group_of(&self, row: usize) -> usize {
        self.starts.partition_point(|start| *start <= row) - 1
    }

    /// Batches of so many `rows` of the `stored` fields, which rise.
    fn reader(
        &self,
        rows: Range<usize>,
        stored: impl Iterator<Item = usize>,
        size: usize,
    ) -> Parsed<ParquetRecordBatchReader> {
        let groups = self.group_of(rows.start)..=self.group_of(rows.end - 1);
        let builder =
            ParquetRecordBatchReaderBuilder::new_with_metadata(self.input.clone(), self.about.clone())
                .with_projection(ProjectionMask::roots(self.about.parquet_schema(), stored))
                .with_offset(rows.start - self.starts[*groups.start()])
                .with_limit(rows.len());
        Ok(builder.with_row_groups(groups.collect()).with_batch_size(size).build().map_err(explained)?)
    }

    /// A few rows of every field.
    fn batch(&self, rows: Range<usize>) -> Parsed<RecordBatch> {
        let (schema, mut columns) = (self.about.schema(), Vec::new());
        for first in (0..schema.fields().len()).step_by(TOGETHER) {
            let mut reader =
                self.reader(rows.clone(), first..schema.fields().len().min(first + TOGETHER), rows.len())?;
            columns.extend_from_slice(reader.next().ok_or(DAMAGED)?.map_err(explained)?.columns());
        }
        Ok(RecordBatch::try_new(schema.clone(), columns).map_err(explained)?)
    }

    pub(super) fn all(&self) -> Parsed<ParquetRecordBatchReader> {
        self.reader(0..self.rows, 0..self.fields.len(), 4096)
    }

    /// The rows on which the columns are judged.
    pub(super) fn head(&self) -> Parsed<Frame> {
        let rows = rows_in(1 << 20, self.dim().1).clamp(FIRST, 1 << 14).min(self.rows);
        fields::frame(&self.fields, &[self.batch(0..rows)?])
    }

    pub(super) fn without_footer(mut self, options: &ReadOptions) -> Parsed<Self> {
        let has_words = self.fields.iter().any(|field| field.cells == Cells::Words);
        let last = (has_words && options.skip_footer.is_none())
            .then(|| self.batch(self.rows.saturating_sub(64)..self.rows));
        let named = last
            .map(|last| fields::frame(&self.fields, &[last?]))
            .transpose()?
            .map_or(0, |last| last.named_footer());
        self.footer = (named > 0).then(|| format!("took the last {named} rows as a footer"));
        let rows = self.rows.checked_sub(options.skip_footer.unwrap_or(named)).filter(|rows| *rows > 0);
        self.rows = rows.ok_or_else(|| format!("it has only {} rows: lower --skip-footer", self.rows))?;
        Ok(self)
    }

    fn field_of(&self, column: usize) -> usize {
        self.fields.partition_point(|field| field.first <= column) - 1
    }

    /// The columns of these `fields`, side by side.
    fn numbers<T: Copy + Default + Send>(
        &self,
        rows: Range<usize>,
        fields: &[&Field],
        convert: impl Fn(f64) -> T + Sync,
    ) -> Parsed<Array2<T>> {
        let width = |fields: &[&Field]| fields.iter().map(|field| field.width).sum::<usize>();
        let mut all = Array2::default((rows.len(), width(fields)));
        let (mut rest, mut parts) = (all.view_mut(), Vec::new());
        for fields in fields.chunks(TOGETHER) {
            let out;
            (out, rest) = rest.split_at(Axis(1), width(fields));
            parts.push((fields, out));
        }
        parts.into_par_iter().try_for_each(|(fields, mut out)| -> Parsed<()> {
            let (stored, mut done) = (fields.iter().map(|field| field.stored), 0);
            for batch in self.reader(rows.clone(), stored, rows_in(1 << 15, out.ncols()))? {
                let batch = batch.map_err(explained)?;
                let (mut part, mut first) = (Array2::zeros((batch.num_rows(), out.ncols())), 0);
                for (field, column) in fields.iter().zip(batch.columns()) {
                    let values = numbers(column, field.width);
                    part.slice_mut(s![.., first..first + field.width])
                        .assign(&ArrayView2::from_shape((column.len(), field.width), &values)?);
                    first += field.width;
                }
                out.slice_mut(s![done..done + part.nrows(), ..])
                    .zip_mut_with(&part, |out, &value| *out = convert(value));
                done += part.nrows();
            }
            if done == rows.len() { Ok(()) } else { Err(DAMAGED.into()) }
        })?;
        Ok(all)
    }
}

impl Body for Parquet {
    fn count(&mut self, _: &dyn Fn(u64), notes: &mut Vec<String>) -> Parsed<usize> {
        notes.extend(self.footer.take());
        Ok(self.rows)
    }

    fn read(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        let own = |column: &usize| &self.fields[self.field_of(*column)];
        let mut fields: Vec<_> = units.columns.iter().map(own).collect();
        fields.sort_by_key(|field| field.stored);
        fields.dedup_by_key(|field| field.stored);
        let (mut firsts, mut next) = (vec![0; self.fields.len()], 0);
        fields.iter().for_each(|field| (firsts[field.stored], next) = (next, next + field.width));
        let columns: Vec<_> = units
            .columns
            .iter()
            .map(|column| firsts[own(column).stored] + column - own(column).first)
            .collect();
        let values = match fields.iter().all(|field| field.cells == Cells::Narrow) {
            true => self.numbers(rows, &fields, |value| value as f32)?.into(),
            false => self.numbers(rows, &fields, |value| value)?.into(),
        };
        Ok(selected(values, &columns))
    }

    fn grain(&self) -> usize {
        (self.rows / (self.starts.len() - 1)).min(rows_in(BAND, self.dim().1)).max(2)
    }

    /// To whole row groups, or to equal parts of one that is too large.
    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        let [first, last] = [rows.start, rows.end - 1].map(|row| {
            let group = self.group_of(row);
            let (start, length) = (self.starts[group], self.starts[group + 1] - self.starts[group]);
            let part = aligned(
                row - start..row - start + 1,
                length.div_ceil(length.div_ceil(rows_in(BAND, self.dim().1))),
                length,
            );
            start + part.start..start + part.end
        });
        // One part at a time, if they are large.
        first.start..if first.len() * self.dim().1 > BAND / 8 { first.end } else { last.end }.min(self.rows)
    }

    fn texts(&self, column: usize) -> Parsed<Vec<String>> {
        let (field, mut all) = (&self.fields[self.field_of(column)], Vec::new());
        for batch in self.reader(0..self.rows, [field.stored].into_iter(), rows_in(1 << 15, field.width))? {
            let cells = batch.map_err(explained)?.column(0).clone();
            if matches!(field.cells, Cells::Words | Cells::Dates) {
                all.extend(words(&cells));
            } else {
                let own =
                    numbers(&cells, field.width).into_iter().skip(column - field.first).step_by(field.width);
                all.extend(
                    own.map(
                        |number| if number.is_nan() { String::new() } else { (number + 0.0).to_string() },
                    ),
                );
            }
        }
        Ok(all)
    }
}
