//! A column of tensors or of lists of lists, as an array whose first axis is the rows.

use std::ops::Range;

use antihebb_rows::{FileHint, rows_in};
use arrow_array::Array;
use arrow_schema::{DataType, Field};
use ndarray::ArrayD;
use serde::Deserialize;

use super::store::Store;
use super::types::{Items, item_type, lists, numbers};
use crate::files::array::{ArraySource, OpenArray, Recorded, Region, StatedAxis, cropped};
use crate::files::{DAMAGED, Parsed, ReadOptions, Values};

/// What Arrow's type for tensors of one shape states.
#[derive(Deserialize)]
struct Tensors {
    shape: Vec<usize>,
    #[serde(default)]
    dim_names: Vec<String>,
    #[serde(default)]
    permutation: Vec<usize>,
}

impl Tensors {
    fn of(field: &Field) -> Option<Self> {
        let stated = field
            .extension_type_metadata()
            .filter(|_| field.extension_type_name() == Some("arrow.fixed_shape_tensor"))?;
        serde_json::from_str(stated).ok().filter(|tensors: &Self| tensors.shape.len() > 1)
    }
}

/// Whether each cell of a `field` holds numbers along several axes.
pub(super) fn is_nested(field: &Field) -> bool {
    let has_lists_of_lists = item_type(field.data_type()).and_then(item_type).is_some();
    Items::of(field.data_type()).are_numbers() && (has_lists_of_lists || Tensors::of(field).is_some())
}

struct Nested {
    store: Store,
    /// The place of its field in the file.
    stored: usize,
    /// The lengths of the lists, the outermost first.
    lengths: Vec<usize>,
    shape: Vec<usize>,
}

/// The array in one field of a `store`. Sequences of several lengths are padded, and the padding is left out.
pub(super) fn open(store: Store, stored: usize, options: &ReadOptions) -> Parsed<OpenArray> {
    store.require_rows()?;
    let rows = store.rows();
    let field = store.schema.field(stored).clone();
    if let (Some(tensors), &DataType::FixedSizeList(_, size)) = (Tensors::of(&field), field.data_type()) {
        if !tensors.permutation.is_sorted() {
            return Err("its tensors are stored with permuted axes: save a contiguous copy of them".into());
        }
        options.admit_piece(&tensors.shape, 8)?;
        if tensors.shape.iter().product::<usize>() != size as usize {
            return Err(DAMAGED.into());
        }
        let shape = [&[rows], &tensors.shape[..]].concat();
        let mut array = OpenArray::new(Nested { store, stored, lengths: vec![size as usize], shape });
        if tensors.dim_names.len() == tensors.shape.len() {
            array.axes = StatedAxis::named(&[vec!["sample".into()], tensors.dim_names].concat());
        }
        return Ok(array);
    }
    let (lengths, of_rows) = measure(&store, stored, options)?;
    let shape = [&[rows], &lengths[..]].concat();
    options.admit_piece(&lengths, 8)?;
    let longest = lengths[0];
    // A missing cell is kept, so that it is refused or dropped as any missing value is.
    let run =
        |(row, length): (usize, &Option<usize>)| row * longest..row * longest + length.unwrap_or(longest);
    let recorded = of_rows.iter().flatten().any(|length| *length < longest).then(|| Recorded {
        axes: vec![0, 1],
        rows: of_rows.iter().enumerate().map(run).collect(),
        refusal: ("its lists differ in length", FileHint::ListItems),
    });
    Ok(OpenArray { recorded, ..OpenArray::new(Nested { store, stored, lengths, shape }) })
}

/// The longest list at each depth, and the length of the outermost list in each row that has one. It takes a pass.
fn measure(store: &Store, stored: usize, options: &ReadOptions) -> Parsed<(Vec<usize>, Vec<Option<usize>>)> {
    /// Each row may hold millions of numbers.
    const BATCH: usize = 8;
    options.admit_piece(&[store.rows()], 32)?;
    let mut longest = Vec::new();
    let mut of_rows = Vec::new();
    store.each_batch(0..store.rows(), &[stored], BATCH, |batch| {
        let mut column = batch.column(0).clone();
        let mut depth = 0;
        while let Some((items, starts)) = lists(&column) {
            let lengths = starts.windows(2).map(|ends| ends[1] - ends[0]);
            if depth == 0 {
                of_rows.extend(
                    lengths.clone().enumerate().map(|(row, length)| column.is_valid(row).then_some(length)),
                );
            }
            longest.resize(longest.len().max(depth + 1), 0);
            longest[depth] = lengths.fold(longest[depth], usize::max);
            column = items;
            depth += 1;
        }
        Ok(())
    })?;
    Ok((longest, of_rows))
}

impl Nested {
    /// The values in a row.
    fn width(&self) -> usize {
        self.lengths.iter().product()
    }

    fn rows<T>(&self, rows: Range<usize>, convert: impl Fn(f64) -> T) -> Parsed<ArrayD<T>> {
        let mut all = Vec::with_capacity(rows.len() * self.width());
        self.store.each_batch(rows.clone(), &[self.stored], rows_in(1 << 15, self.width()), |batch| {
            all.extend(numbers(batch.column(0), &self.lengths, true).into_iter().map(&convert));
            Ok(())
        })?;
        Ok(ArrayD::from_shape_vec([&[rows.len()], &self.shape[1..]].concat(), all)?)
    }
}

impl ArraySource for Nested {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        let rows = region[0].clone();
        ReadOptions::unlimited().admit(&[rows.len(), self.width()], 8)?;
        let values = match Items::of(self.store.schema.field(self.stored).data_type()) {
            Items::Narrow => self.rows(rows.clone(), |value| value as f32)?.into(),
            _ => self.rows(rows.clone(), |value| value)?.into(),
        };
        let mut within = region.to_vec();
        within[0] = 0..rows.len();
        Ok(cropped(values, &within))
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        if axis == 0 { self.store.chunk_rows(self.width()) } else { self.shape[axis].max(2) }
    }

    fn widen(&self, axis: usize, steps: Range<usize>) -> Option<Range<usize>> {
        (axis == 0).then(|| self.store.widen(steps, self.width()))
    }

    fn is_in_memory(&self) -> bool {
        self.store.is_in_memory()
    }
}
