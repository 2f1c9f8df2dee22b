//! From Arrow's typed columns to numbers and words.

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, ArrowPrimitiveType, types as t};
use arrow_schema::{DataType, TimeUnit};

/// What the items of a column are, within however many lists.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Items {
    /// Numbers that single precision holds.
    Narrow,
    Wide,
    Words,
    /// Dates, times of day and durations, which are read as seconds.
    Times,
    /// Bytes, records, and lists of anything but numbers.
    Unread,
}

impl Items {
    pub(super) fn of(kind: &DataType) -> Self {
        use DataType::*;
        match kind {
            Null | Boolean | Int8 | Int16 | UInt8 | UInt16 | Float16 | Float32 => Self::Narrow,
            Int32 | Int64 | UInt32 | UInt64 | Float64 => Self::Wide,
            Decimal32(..) | Decimal64(..) | Decimal128(..) | Decimal256(..) => Self::Wide,
            Utf8 | LargeUtf8 | Utf8View => Self::Words,
            Timestamp(..) | Date32 | Date64 | Time32(_) | Time64(_) | Duration(_) => Self::Times,
            Dictionary(_, values) if item_type(values).is_none() => Self::of(values),
            _ => item_type(kind).map(Self::of).filter(|items| items.are_numbers()).unwrap_or(Self::Unread),
        }
    }

    pub(super) fn are_numbers(self) -> bool {
        matches!(self, Self::Narrow | Self::Wide)
    }
}

/// The type of the items, if this `kind` is a list.
pub(super) fn item_type(kind: &DataType) -> Option<&DataType> {
    match kind {
        DataType::List(item) | DataType::LargeList(item) | DataType::FixedSizeList(item, _) => {
            Some(item.data_type())
        }
        _ => None,
    }
}

/// The items of a column of lists, and where those of each row lie among them.
pub(super) fn lists(column: &dyn Array) -> Option<(ArrayRef, Vec<usize>)> {
    let (items, mut starts): (_, Vec<_>) = match column.data_type() {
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
    };
    // A slice of a column still has the items of all of it.
    let first = starts[0];
    for start in starts.iter_mut() {
        *start -= first;
    }
    Some((items.slice(first, starts[column.len()]), starts))
}

/// The numbers in each row of a column, whose lists have these `lengths`, the outermost first.
///
/// What is missing is NaN, and so is all of a list of another length. With `pad`, an outermost list may be shorter.
pub(super) fn numbers(column: &dyn Array, lengths: &[usize], pad: bool) -> Vec<f64> {
    let width: usize = lengths.iter().product();
    let mut all = match (lengths, lists(column)) {
        ([length, inner @ ..], Some((items, starts))) => {
            let items = numbers(&items, inner, false);
            let size = width / length;
            if starts.windows(2).all(|ends| ends[1] - ends[0] == *length) {
                items
            } else {
                let mut all = vec![f64::NAN; column.len() * width];
                for (row, ends) in all.chunks_mut(width).zip(starts.windows(2)) {
                    let own = &items[ends[0] * size..ends[1] * size];
                    if own.len() == width || pad && own.len() < width {
                        row[..own.len()].copy_from_slice(own);
                    }
                }
                all
            }
        }
        _ => scalars(column),
    };
    if column.null_count() > 0 {
        let missing = all.chunks_mut(width).enumerate().filter(|(row, _)| column.is_null(*row));
        missing.for_each(|(_, cells)| cells.fill(f64::NAN));
    }
    all
}

/// One number for each row, whatever a missing row holds.
fn scalars(column: &dyn Array) -> Vec<f64> {
    fn each<T: ArrowPrimitiveType>(column: &dyn Array, convert: impl Fn(T::Native) -> f64) -> Vec<f64> {
        column.as_primitive::<T>().values().iter().map(|&value| convert(value)).collect()
    }
    let power = |scale: i8| 10f64.powi(scale.into());
    match *column.data_type() {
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
        DataType::Decimal32(_, scale) => {
            each::<t::Decimal32Type>(column, |value| f64::from(value) / power(scale))
        }
        DataType::Decimal64(_, scale) => {
            each::<t::Decimal64Type>(column, |value| value as f64 / power(scale))
        }
        DataType::Decimal128(_, scale) => {
            each::<t::Decimal128Type>(column, |value| value as f64 / power(scale))
        }
        DataType::Decimal256(_, scale) => each::<t::Decimal256Type>(column, |value| {
            let (low, high) = value.to_parts();
            value.to_i128().map_or(high as f64 * 2f64.powi(128) + low as f64, |own| own as f64) / power(scale)
        }),
        DataType::Boolean => column.as_boolean().values().iter().map(f64::from).collect(),
        DataType::Dictionary(..) => looked_up(column, |values| numbers(values, &[], false), f64::NAN),
        DataType::Date32 => each::<t::Date32Type>(column, |days| f64::from(days) * 86_400.0),
        DataType::Date64 => seconds(column, TimeUnit::Millisecond),
        DataType::Timestamp(unit, _)
        | DataType::Time32(unit)
        | DataType::Time64(unit)
        | DataType::Duration(unit) => seconds(column, unit),
        _ => vec![f64::NAN; column.len()],
    }
}

/// A column of whole steps of this `unit`, in seconds.
fn seconds(column: &dyn Array, unit: TimeUnit) -> Vec<f64> {
    let steps_per_second = match unit {
        TimeUnit::Second => 1.0,
        TimeUnit::Millisecond => 1e3,
        TimeUnit::Microsecond => 1e6,
        TimeUnit::Nanosecond => 1e9,
    };
    let data = column.to_data();
    match column.data_type() {
        DataType::Time32(_) => data.buffer::<i32>(0)[..data.len()]
            .iter()
            .map(|&steps| f64::from(steps) / steps_per_second)
            .collect(),
        _ => {
            data.buffer::<i64>(0)[..data.len()].iter().map(|&steps| steps as f64 / steps_per_second).collect()
        }
    }
}

/// The cells of a column of text. A missing one is empty.
pub(super) fn words(column: &dyn Array) -> Vec<String> {
    let owned = |word: Option<&str>| word.unwrap_or("").to_owned();
    match column.data_type() {
        DataType::Utf8 => column.as_string::<i32>().iter().map(owned).collect(),
        DataType::LargeUtf8 => column.as_string::<i64>().iter().map(owned).collect(),
        DataType::Dictionary(..) => looked_up(column, words, String::new()),
        _ => column.as_string_view().iter().map(owned).collect(),
    }
}

fn looked_up<T: Clone>(column: &dyn Array, read: impl Fn(&dyn Array) -> Vec<T>, missing: T) -> Vec<T> {
    let keys = numbers(column.as_any_dictionary().keys(), &[], false);
    let values = read(column.as_any_dictionary().values());
    keys.into_iter()
        .map(|key| values.get(key as usize).filter(|_| !key.is_nan()).unwrap_or(&missing).clone())
        .collect()
}
