//! From Arrow's typed columns to a table's cells.

use arrow_array::cast::AsArray;
use arrow_array::types as t;
use arrow_array::{Array, ArrowPrimitiveType};
use arrow_schema::DataType;

/// What the cells of a column are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cells {
    /// Numbers that single precision holds.
    Narrow,
    Wide,
    Words,
    Dates,
    /// Bytes, records, and lists of anything but numbers.
    Unread,
}

impl Cells {
    /// Of a list of numbers, those of its items.
    pub(super) fn of(kind: &DataType) -> Self {
        use DataType::*;
        match kind {
            Null | Boolean | Int8 | Int16 | UInt8 | UInt16 | Float16 | Float32 => Self::Narrow,
            Int32 | Int64 | UInt32 | UInt64 | Float64 | Decimal128(..) => Self::Wide,
            Utf8 | LargeUtf8 | Utf8View => Self::Words,
            Timestamp(..) | Date32 | Date64 | Time32(_) | Time64(_) | Duration(_) => Self::Dates,
            Dictionary(_, values) if !is_list(values) => Self::of(values),
            List(item) | LargeList(item) | FixedSizeList(item, _) if !is_list(item.data_type()) => {
                Some(Self::of(item.data_type())).filter(|cells| cells.are_numbers()).unwrap_or(Self::Unread)
            }
            _ => Self::Unread,
        }
    }

    pub(super) fn are_numbers(self) -> bool {
        matches!(self, Self::Narrow | Self::Wide)
    }
}

pub(super) fn is_list(kind: &DataType) -> bool {
    matches!(kind, DataType::List(_) | DataType::LargeList(_) | DataType::FixedSizeList(..))
}

/// The items of a list column, and where those of each row lie among them.
pub(super) fn lists(column: &dyn Array) -> Option<(&dyn Array, Vec<usize>)> {
    Some(match column.data_type() {
        DataType::List(_) => {
            let lists = column.as_list::<i32>();
            (lists.values(), lists.value_offsets().iter().map(|&at| at as usize).collect())
        }
        DataType::LargeList(_) => {
            let lists = column.as_list::<i64>();
            (lists.values(), lists.value_offsets().iter().map(|&at| at as usize).collect())
        }
        &DataType::FixedSizeList(_, width) => (
            column.as_fixed_size_list().values(),
            (0..=column.len()).map(|row| row * width as usize).collect(),
        ),
        _ => return None,
    })
}

/// So many numbers for each row. What is missing or no number is NaN, and so is all of a list of another length.
pub(super) fn numbers(column: &dyn Array, width: usize) -> Vec<f64> {
    fn each<T: ArrowPrimitiveType>(column: &dyn Array, convert: impl Fn(T::Native) -> f64) -> Vec<f64> {
        column.as_primitive::<T>().values().iter().map(|&value| convert(value)).collect()
    }
    let mut all = match column.data_type() {
        DataType::Float64 => each::<t::Float64Type>(column, |value| value),
        DataType::Float32 => each::<t::Float32Type>(column, f64::from),
        DataType::Float16 => each::<t::Float16Type>(column, f64::from),
        DataType::Int8 => each::<t::Int8Type>(column, f64::from),
        DataType::Int16 => each::<t::Int16Type>(column, f64::from),
        DataType::Int32 => each::<t::Int32Type>(column, f64::from),
        DataType::Int64 => each::<t::Int64Type>(column, |value| value as f64),
        DataType::UInt8 => each::<t::UInt8Type>(column, f64::from),
        DataType::UInt16 => each::<t::UInt16Type>(column, f64::from),
        DataType::UInt32 => each::<t::UInt32Type>(column, f64::from),
        DataType::UInt64 => each::<t::UInt64Type>(column, |value| value as f64),
        DataType::Decimal128(_, scale) => {
            each::<t::Decimal128Type>(column, |value| value as f64 / 10f64.powi((*scale).into()))
        }
        DataType::Boolean => column.as_boolean().values().iter().map(f64::from).collect(),
        DataType::Dictionary(..) => looked_up(column, |values| numbers(values, 1), f64::NAN),
        _ => match lists(column) {
            Some((items, starts)) => {
                let (items, none) = (numbers(items, 1), vec![f64::NAN; width]);
                let rows = starts.windows(2).map(|ends| {
                    items.get(ends[0]..ends[1]).filter(|row| row.len() == width).unwrap_or(&none)
                });
                rows.collect::<Vec<_>>().concat()
            }
            None => vec![f64::NAN; column.len() * width],
        },
    };
    if column.null_count() > 0 {
        all.chunks_mut(width)
            .enumerate()
            .filter(|(row, _)| column.is_null(*row))
            .for_each(|(_, cells)| cells.fill(f64::NAN));
    }
    all
}

/// A missing word is empty. Of a date, it matters only that it is one.
pub(super) fn words(column: &dyn Array) -> Vec<String> {
    let owned = |word: Option<&str>| word.unwrap_or("").to_owned();
    match column.data_type() {
        DataType::Utf8 => column.as_string::<i32>().iter().map(owned).collect(),
        DataType::LargeUtf8 => column.as_string::<i64>().iter().map(owned).collect(),
        DataType::Utf8View => column.as_string_view().iter().map(owned).collect(),
        DataType::Dictionary(..) => looked_up(column, words, String::new()),
        kind => {
            let (data, size) = (column.to_data(), kind.primitive_width().unwrap_or(8));
            let stamps = data.buffers()[0].chunks_exact(size).skip(data.offset()).take(data.len());
            let word = |(row, bytes): (usize, &[u8])| match column.is_valid(row) {
                true => {
                    format!("date {}", bytes.iter().rfold(0, |stamp, &byte| stamp << 8 | i64::from(byte)))
                }
                false => String::new(),
            };
            stamps.enumerate().map(word).collect()
        }
    }
}

fn looked_up<T: Clone>(column: &dyn Array, read: impl Fn(&dyn Array) -> Vec<T>, missing: T) -> Vec<T> {
    let (keys, values) =
        (numbers(column.as_any_dictionary().keys(), 1), read(column.as_any_dictionary().values()));
    keys.into_iter()
        .map(|key| values.get(key as usize).filter(|_| !key.is_nan()).unwrap_or(&missing).clone())
        .collect()
}
