//! The columns of a Parquet or Feather file, as those of a table.

use arrow_array::RecordBatch;
use arrow_schema::Schema;
use ndarray::{Array2, ArrayView2, s};

use super::cells::{Cells, is_list, lists, numbers, words};
use crate::files::columns::Frame;
use crate::files::{Parsed, ReadOptions, Role};

/// A column of the file. A list of numbers makes as many of the table as it has items.
pub(super) struct Field {
    /// Its place in the file, and that of its first column in the table.
    pub(super) stored: usize,
    pub(super) first: usize,
    pub(super) width: usize,
    pub(super) cells: Cells,
    names: Vec<String>,
    is_index: bool,
}

/// With pandas' index first. The `first` rows tell the lists' lengths.
pub(super) fn fields(schema: &Schema, first: &RecordBatch, options: &ReadOptions) -> Parsed<Vec<Field>> {
    let pandas =
        schema.metadata().get("pandas").and_then(|text| serde_json::from_str::<serde_json::Value>(text).ok());
    let index = pandas.as_ref().and_then(|pandas| pandas["index_columns"].as_array());
    let mut all = Vec::new();
    for (stored, field) in schema.fields().iter().enumerate() {
        let (name, cells) = (field.name().as_str(), Cells::of(field.data_type()));
        let names = match lists(first.column(stored))
            .filter(|_| is_list(field.data_type()) && cells.are_numbers())
        {
            Some((_, starts)) => {
                let width =
                    starts.windows(2).map(|ends| ends[1].saturating_sub(ends[0])).max().unwrap_or(0).max(1);
                options.unlimited().admit(&[width], name.len() + 64)?;
                (0..width).map(|item| format!("{name}_{item}")).collect()
            }
            None => vec![if name.starts_with("__index_level_") { "" } else { name }.to_owned()],
        };
        let is_index = index.is_some_and(|index| index.iter().any(|own| own == name));
        all.push(Field { stored, first: 0, width: names.len(), cells, names, is_index });
    }
    all.sort_by_key(|field| !field.is_index);
    let mut first = 0;
    all.iter_mut().for_each(|field| (field.first, first) = (first, first + field.width));
    Ok(all)
}

pub(super) fn width(fields: &[Field]) -> usize {
    fields.last().map_or(0, |last| last.first + last.width)
}

/// Of batches that have every field.
pub(super) fn frame(fields: &[Field], batches: &[RecordBatch]) -> Parsed<Frame> {
    let mut grid =
        Array2::from_elem((batches.iter().map(RecordBatch::num_rows).sum(), width(fields)), f64::NAN);
    let mut start = 0;
    for batch in batches {
        let rows = start..start + batch.num_rows();
        for field in fields.iter().filter(|field| field.cells.are_numbers()) {
            let values = numbers(batch.column(field.stored), field.width);
            let values = ArrayView2::from_shape((rows.len(), field.width), &values)?;
            grid.slice_mut(s![rows.clone(), field.first..field.first + field.width]).assign(&values);
        }
        start = rows.end;
    }
    let mut frame = Frame::new(fields.iter().flat_map(|field| field.names.clone()).collect(), grid)?;
    for field in fields {
        if matches!(field.cells, Cells::Words | Cells::Dates) {
            frame = frame.with_words(
                field.first,
                batches.iter().flat_map(|batch| words(batch.column(field.stored))).collect(),
            )?;
        }
        let role = match field.cells {
            _ if field.is_index => Some(Role::Id),
            Cells::Unread => Some(Role::Metadata),
            _ => (field.width > 1).then_some(Role::Unit),
        };
        frame
            .known
            .extend((field.first..field.first + field.width).filter_map(|column| Some((column, role?))));
    }
    Ok(frame)
}
