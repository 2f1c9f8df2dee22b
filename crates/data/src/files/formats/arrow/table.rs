//! The columns of a Parquet or Feather file, as the cells of a table.

use std::ops::Range;

use antihebb_rows::rows_in;
use ndarray::{Array2, ArrayView2, Axis, Ix2, s};
use rayon::prelude::*;

use super::nested::is_nested;
use super::store::Store;
use super::types::{Items, item_type, lists, numbers, words};
use crate::files::table::{Cells, Frame, Origin, Table};
use crate::files::{Parsed, ReadOptions, Role, Values};

/// The number of rows from which the length of lists is inferred.
const FIRST_ROWS: usize = 16;

/// The fields that are decoded together. Each holds a page and a dictionary, which may take a megabyte each.
const TOGETHER: usize = 16;

/// The values that are decoded at a time.
const BATCH: usize = 1 << 15;

/// A column of the file. A list of numbers makes as many columns of the table as it has items.
struct Field {
    /// The field's place in the file.
    stored: usize,
    name: String,
    items: Items,
    /// The length of its lists, if it has such.
    length: Option<usize>,
    /// The field's columns in the table.
    columns: Range<usize>,
    /// Whether it is the index of a pandas frame.
    is_index: bool,
}

struct Columns {
    store: Store,
    /// With any index first.
    fields: Vec<Field>,
    width: usize,
}

/// The table in a `store`.
pub(super) fn open(store: Store, options: &ReadOptions) -> Parsed<Table> {
    store.require_rows()?;
    let pandas = store
        .schema
        .metadata()
        .get("pandas")
        .and_then(|text| serde_json::from_str::<serde_json::Value>(text).ok());
    let index = pandas.as_ref().and_then(|pandas| pandas["index_columns"].as_array());
    let mut fields = Vec::new();
    for (stored, field) in store.schema.fields().iter().enumerate() {
        let name = field.name().clone();
        let items = if is_nested(field) { Items::Unread } else { Items::of(field.data_type()) };
        let has_lists = items.are_numbers() && item_type(field.data_type()).is_some();
        let length = has_lists.then(|| longest_list(&store, stored)).transpose()?;
        options.admit_piece(length.as_slice(), name.len() + 64)?;
        let is_index = index.is_some_and(|index| index.iter().any(|own| *own == name));
        fields.push(Field { stored, name, items, length, columns: 0..0, is_index });
    }
    fields.sort_by_key(|field| !field.is_index);
    let mut width = 0;
    for field in &mut fields {
        field.columns = width..width + field.length.unwrap_or(1);
        width = field.columns.end;
    }
    let columns = Columns { store, fields, width };
    let head = columns.frame(0..rows_in(1 << 20, width).clamp(FIRST_ROWS, 1 << 14).min(columns.height()))?;
    Ok(Table::new(columns, head))
}

/// The length of the longest list in the first rows of a field, and at least 1.
fn longest_list(store: &Store, stored: usize) -> Parsed<usize> {
    let mut longest = 1;
    store.each_batch(0..store.rows().min(FIRST_ROWS), &[stored], FIRST_ROWS, |batch| {
        let starts = lists(batch.column(0)).map_or(Vec::new(), |(_, starts)| starts);
        longest = starts.windows(2).fold(longest, |longest, ends| longest.max(ends[1] - ends[0]));
        Ok(())
    })?;
    Ok(longest)
}

impl Field {
    fn names(&self) -> Vec<String> {
        match self.length {
            Some(length) => (0..length).map(|item| format!("{}_{item}", self.name)).collect(),
            None if self.name.starts_with("__index_level_") => vec![String::new()],
            None => vec![self.name.clone()],
        }
    }

    fn has_values(&self) -> bool {
        self.items.are_numbers() || self.items == Items::Times
    }
}

impl Columns {
    fn field_of(&self, column: usize) -> &Field {
        &self.fields[self.fields.partition_point(|field| field.columns.start <= column) - 1]
    }

    /// The values of some `columns`, in this order.
    fn values(&self, rows: Range<usize>, columns: &[usize], may_be_narrow: bool) -> Parsed<Values<Ix2>> {
        let mut fields: Vec<_> = columns.iter().map(|&column| self.field_of(column)).collect();
        fields.sort_by_key(|field| field.stored);
        fields.dedup_by_key(|field| field.stored);
        let mut firsts = vec![0; self.fields.len()];
        let mut next = 0;
        for field in &fields {
            firsts[field.stored] = next;
            next += field.columns.len();
        }
        let place = |&column: &usize| {
            firsts[self.field_of(column).stored] + column - self.field_of(column).columns.start
        };
        let values: Values<Ix2> =
            match may_be_narrow && fields.iter().all(|field| field.items == Items::Narrow) {
                true => self.side_by_side(rows, &fields, |value| value as f32)?.into(),
                false => self.side_by_side(rows, &fields, |value| value)?.into(),
            };
        Ok(values.with_columns(&Vec::from_iter(columns.iter().map(place))))
    }

    /// All columns of some `fields`, which are in the order of the file. Those that hold no values are NaN.
    fn side_by_side<T: Copy + Default + Send>(
        &self,
        rows: Range<usize>,
        fields: &[&Field],
        convert: impl Fn(f64) -> T + Sync,
    ) -> Parsed<Array2<T>> {
        let width = |fields: &[&Field]| fields.iter().map(|field| field.columns.len()).sum::<usize>();
        let mut all = Array2::default((rows.len(), width(fields)));
        let mut rest = all.view_mut();
        let mut parts = Vec::new();
        for fields in
            fields.chunk_by(|a, b| a.has_values() == b.has_values()).flat_map(|alike| alike.chunks(TOGETHER))
        {
            let out;
            (out, rest) = rest.split_at(Axis(1), width(fields));
            parts.push((fields, out));
        }
        parts.into_par_iter().try_for_each(|(fields, mut out)| {
            if !fields[0].has_values() {
                out.fill(convert(f64::NAN));
                return Ok(());
            }
            let stored: Vec<_> = fields.iter().map(|field| field.stored).collect();
            let mut done = 0;
            self.store.each_batch(rows.clone(), &stored, rows_in(BATCH, out.ncols()), |batch| {
                let mut part = Array2::zeros((batch.num_rows(), out.ncols()));
                let mut first = 0;
                for (field, column) in fields.iter().zip(batch.columns()) {
                    let values = numbers(column, field.length.as_slice(), false);
                    let width = field.columns.len();
                    part.slice_mut(s![.., first..first + width])
                        .assign(&ArrayView2::from_shape((column.len(), width), &values)?);
                    first += width;
                }
                out.slice_mut(s![done..done + part.nrows(), ..])
                    .zip_mut_with(&part, |out, &value| *out = convert(value));
                done += part.nrows();
                Ok(())
            })
        })?;
        Ok(all)
    }

    /// The cells of some `rows` of one `column`, as text.
    fn column_texts(&self, rows: Range<usize>, column: usize) -> Parsed<Vec<String>> {
        let field = self.field_of(column);
        if field.items != Items::Words {
            let text = |number: f64| if number.is_nan() { String::new() } else { (number + 0.0).to_string() };
            return Ok(self.values(rows, &[column], false)?.into_f64().into_iter().map(text).collect());
        }
        let mut all = Vec::new();
        self.store.each_batch(rows, &[field.stored], BATCH, |batch| {
            all.extend(words(batch.column(0)));
            Ok(())
        })?;
        Ok(all)
    }
}

impl Cells for Columns {
    fn height(&self) -> usize {
        self.store.rows()
    }

    fn frame(&self, rows: Range<usize>) -> Parsed<Frame> {
        let grid = self.values(rows.clone(), &Vec::from_iter(0..self.width), false)?.into_f64();
        let mut frame = Frame::new(self.fields.iter().flat_map(Field::names).collect(), grid)?;
        frame.first_row = rows.start;
        for field in &self.fields {
            let first = field.columns.start;
            match field.items {
                Items::Words => frame = frame.with_words(first, self.column_texts(rows.clone(), first)?)?,
                Items::Times => frame = frame.with_seconds(first)?,
                Items::Unread => frame.known.push((first, Role::Metadata)),
                _ if field.length.is_some() => {
                    frame = frame.with_list(field.name.clone(), field.columns.clone())?
                }
                _ => {}
            }
            if field.is_index {
                frame.known.push((first, Role::Id));
            }
        }
        Ok(frame)
    }

    fn numbers(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        self.values(rows, &units.columns, true)
    }

    fn texts(&self, rows: Range<usize>, columns: &[usize]) -> Parsed<Vec<Vec<String>>> {
        columns.iter().map(|&column| self.column_texts(rows.clone(), column)).collect()
    }

    fn chunk_rows(&self) -> usize {
        self.store.chunk_rows(self.width)
    }

    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        self.store.widen(rows, self.width)
    }

    fn is_in_memory(&self) -> bool {
        self.store.is_in_memory()
    }
}
