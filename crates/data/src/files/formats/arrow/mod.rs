//! Parquet and Feather, whose columns have names and types.

mod cells;
mod fields;
mod parquet;
mod writer;

use arrow_array::RecordBatch;
use arrow_ipc::reader::{FileReader, StreamReader, read_footer_length};
use arrow_schema::{ArrowError, Schema};

use super::Visitor;
use crate::files::columns::Head;
use crate::files::content::Content;
use crate::files::source::Source;
use crate::files::{CUT_OFF, Entry, Parsed, ReadOptions, damaged};
pub(in crate::files) use writer::ParquetWriter;

pub(super) fn visit_parquet(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    visitor.offer(Entry::unsized_as("", Entry::TABLE), || {
        let (file, first) = parquet::Parquet::open(source, options)?;
        let bytes = 8.0 * file.dim().0 as f64 * file.dim().1 as f64;
        if source.is_file() && options.may_table_stay(bytes, bytes) {
            let head = file.head()?;
            if !head.may_be_long() || options.transpose || bytes > options.max_size as f64 {
                return Ok(Content::Stored(
                    Box::new(Content::Frame(head.into())),
                    Box::new(file.without_footer(options)?),
                ));
            }
        }
        options.within_limit(&[file.dim().0, file.dim().1], 8)?;
        whole(&first.schema(), file.all()?, options)
    })
}

/// Feather is Arrow's own file. Its stream has no index at the end.
pub(super) fn visit_feather(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    visitor.offer(Entry::unsized_as("", Entry::TABLE), || {
        if source.bytes_at(0, 6)? != b"ARROW1" {
            let reader = StreamReader::try_new(source.reader()?, None).map_err(damaged)?;
            return whole(&reader.schema(), reader, options);
        }
        check_index(source)?;
        let reader = FileReader::try_new(source.reader()?, None).map_err(damaged)?;
        whole(&reader.schema(), reader, options)
    })
}

/// The library allocates whatever the index says.
fn check_index(source: &Source) -> Parsed<()> {
    let end = source.len().checked_sub(10).ok_or(CUT_OFF)?;
    let length = read_footer_length(source.bytes_at(end, 10)?.try_into().map_err(|_| CUT_OFF)?)
        .map_err(damaged)? as u64;
    let bytes = source.bytes_at(end.checked_sub(length).ok_or(CUT_OFF)?, length)?;
    let index = arrow_ipc::root_as_footer(&bytes).map_err(damaged)?;
    let mut blocks = [index.recordBatches(), index.dictionaries()].into_iter().flatten().flatten();
    let is_inside = |length: i64| u64::try_from(length).is_ok_and(|length| length <= end);
    if blocks.all(|block| is_inside(block.bodyLength()) && is_inside(block.metaDataLength().into())) {
        Ok(())
    } else {
        Err(CUT_OFF.into())
    }
}

fn whole(
    schema: &Schema,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>>,
    options: &ReadOptions,
) -> Parsed<Content> {
    let (mut all, mut rows, mut fields) = (Vec::new(), 0usize, None);
    for batch in batches {
        let batch = batch.map_err(parquet::explained)?;
        if batch.num_rows() > 0 {
            let own = fields.take().map_or_else(
                || fields::fields(schema, &batch.slice(0, batch.num_rows().min(parquet::FIRST)), options),
                Ok,
            )?;
            rows = rows.saturating_add(batch.num_rows());
            options.require_room(2.0 * options.within_limit(&[rows, fields::width(&own)], 8)?)?;
            fields = Some(own);
            all.push(batch);
        }
    }
    let frame = fields::frame(&fields.ok_or(parquet::EMPTY)?, &all)?;
    drop(all);
    Ok(Content::Frame(Head::of(frame, options)?))
}
