//! Some rows of some columns at a time, from a Parquet file or from the batches of a Feather file.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::PathBuf;

use antihebb_rows::rows_in;
use arrow_array::RecordBatch;
use arrow_schema::{ArrowError, SchemaRef};
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ParquetRecordBatchReaderBuilder};
use parquet::errors::ParquetError;
use parquet::file::reader::{ChunkReader, Length};

use crate::files::array::{BAND, aligned};
use crate::files::source::Source;
use crate::files::{DAMAGED, Empty, Parsed, ReadOptions, damaged};

fn explained(error: impl ToString) -> String {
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

enum Backing {
    Parquet(Input, ArrowReaderMetadata),
    Batches(Vec<RecordBatch>),
}

/// The rows of a file, in groups that are decoded on their own.
pub(super) struct Store {
    backing: Backing,
    pub(super) schema: SchemaRef,
    /// The first row of each group, and then the number of all.
    starts: Vec<usize>,
}

impl Store {
    pub(super) fn of_parquet(source: &Source) -> Parsed<Self> {
        let input = match source {
            Source::Memory(bytes) => Input::Memory(Bytes::from_owner(bytes.clone())),
            Source::File(path, length) => Input::File(path.clone(), *length),
            Source::Unnamed(..) => unreachable!("only a table's numbers are copied to a file with no name"),
        };
        let about = ArrowReaderMetadata::load(&input, Default::default()).map_err(explained)?;
        let mut starts = vec![0usize];
        for group in about.metadata().row_groups() {
            let end = usize::try_from(group.num_rows())
                .ok()
                .and_then(|rows| rows.checked_add(starts[starts.len() - 1]));
            starts.push(end.ok_or(DAMAGED)?);
        }
        Ok(Self { schema: about.schema().clone(), backing: Backing::Parquet(input, about), starts })
    }

    /// Holds all `batches`, if their cells are within the size limit.
    pub(super) fn of_batches(
        schema: SchemaRef,
        batches: impl Iterator<Item = Result<RecordBatch, ArrowError>>,
        options: &ReadOptions,
    ) -> Parsed<Self> {
        let mut all = Vec::new();
        let mut starts = vec![0usize];
        for batch in batches {
            let batch = batch.map_err(explained)?;
            let end = starts[starts.len() - 1].saturating_add(batch.num_rows());
            options.require_memory(2.0 * options.within_limit(&[end, batch.num_columns()], 8)?)?;
            starts.push(end);
            all.push(batch);
        }
        Ok(Self { backing: Backing::Batches(all), schema, starts })
    }

    pub(super) fn rows(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    pub(super) fn require_rows(&self) -> Parsed<()> {
        if self.rows() == 0 || self.schema.fields().is_empty() {
            return Err(Empty("the table has no rows: save one with a row for each sample".into()).into());
        }
        Ok(())
    }

    pub(super) fn is_in_memory(&self) -> bool {
        !matches!(self.backing, Backing::Parquet(Input::File(..), _))
    }

    fn group_of(&self, row: usize) -> usize {
        self.starts.partition_point(|start| *start <= row) - 1
    }

    /// Calls `take` with some `rows` of the `fields`, which rise, in batches of at most `size` rows.
    pub(super) fn each_batch(
        &self,
        rows: Range<usize>,
        fields: &[usize],
        size: usize,
        mut take: impl FnMut(RecordBatch) -> Parsed<()>,
    ) -> Parsed<()> {
        if rows.is_empty() {
            return Ok(());
        }
        let (input, about) = match &self.backing {
            Backing::Parquet(input, about) => (input, about),
            Backing::Batches(batches) => {
                let mut start = rows.start;
                while start < rows.end {
                    let group = self.group_of(start);
                    let count = size.min(rows.end.min(self.starts[group + 1]) - start);
                    take(batches[group].project(fields)?.slice(start - self.starts[group], count))?;
                    start += count;
                }
                return Ok(());
            }
        };
        let groups = self.group_of(rows.start)..=self.group_of(rows.end - 1);
        let builder = ParquetRecordBatchReaderBuilder::new_with_metadata(input.clone(), about.clone())
            .with_projection(ProjectionMask::roots(about.parquet_schema(), fields.iter().copied()))
            .with_offset(rows.start - self.starts[*groups.start()])
            .with_limit(rows.len());
        let mut count = 0;
        for batch in
            builder.with_row_groups(groups.collect()).with_batch_size(size).build().map_err(explained)?
        {
            let batch = batch.map_err(explained)?;
            count += batch.num_rows();
            take(batch)?;
        }
        if count == rows.len() { Ok(()) } else { Err(DAMAGED.into()) }
    }

    /// The rows of so many values each that cost about as much to read as one.
    pub(super) fn chunk_rows(&self, width: usize) -> usize {
        (self.rows() / (self.starts.len() - 1)).min(rows_in(BAND, width)).max(2)
    }

    /// Some `rows` of so many values each, out to whole groups, or to equal parts of a group that is too large.
    pub(super) fn widen(&self, rows: Range<usize>, width: usize) -> Range<usize> {
        let [first, last] = [rows.start, rows.end - 1].map(|row| {
            let group = self.group_of(row);
            let start = self.starts[group];
            let length = self.starts[group + 1] - start;
            let part = aligned(
                row - start..row - start + 1,
                length.div_ceil(length.div_ceil(rows_in(BAND, width))),
                length,
            );
            start + part.start..start + part.end
        });
        // One part at a time, if they are large.
        first.start..if first.len() * width > BAND / 8 { first.end } else { last.end }
    }
}
