//! Parquet and Feather, whose columns have names and types.

mod nested;
mod store;
mod table;
mod types;
mod writer;

use arrow_array::RecordBatchReader;
use arrow_ipc::reader::{FileReader, StreamReader, read_footer_length};
use arrow_schema::Schema;

use super::Visitor;
use crate::files::content::Content;
use crate::files::source::Source;
use crate::files::{CUT_OFF, Parsed, Variable, damaged};
use store::Store;

pub(in crate::files) use writer::ParquetWriter;

pub(super) fn visit_parquet(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let store = Store::of_parquet(source)?;
    let schema = store.schema.clone();
    let mut opened = Some(store);
    offer(&schema, || opened.take().map_or_else(|| Store::of_parquet(source), Ok), visitor)
}

/// Feather is Arrow's own file. Its stream has no index at the end.
pub(super) fn visit_feather(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let open = || -> Parsed<Box<dyn RecordBatchReader>> {
        if source.bytes_at(0, 6)? != b"ARROW1" {
            return Ok(Box::new(StreamReader::try_new(source.reader()?, None).map_err(damaged)?));
        }
        check_index(source)?;
        Ok(Box::new(FileReader::try_new(source.reader()?, None).map_err(damaged)?))
    };
    let schema = open()?.schema();
    offer(&schema, || Store::of_batches(schema.clone(), open()?, options), visitor)
}

/// Offers the table of a file, and each column whose cells have several axes as an array.
fn offer(schema: &Schema, mut open: impl FnMut() -> Parsed<Store>, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let fields = schema.fields();
    let (arrays, others): (Vec<_>, Vec<_>) =
        (0..fields.len()).partition(|&stored| nested::is_nested(&fields[stored]));
    for &stored in &arrays {
        visitor.offer(Variable::unsized_as(fields[stored].name(), "nested lists"), || {
            Ok(nested::open(open()?, stored, options)?.into())
        })?;
    }
    // Beside such arrays, integers and words are their ids and labels.
    let has_fractions = others.iter().any(|&stored| {
        let kind = fields[stored].data_type();
        types::item_type(kind).unwrap_or(kind).is_floating()
    });
    let entry = Variable::unsized_as(if arrays.is_empty() { "" } else { "table" }, Variable::TABLE);
    visitor.auxiliary_if(!arrays.is_empty() && !has_fractions, |visitor| {
        visitor.offer(entry, || table::open(open()?, options).map(Content::Table))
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
