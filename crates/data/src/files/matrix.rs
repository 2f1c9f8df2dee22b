//! From any array to finite `samples x units`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use ndarray::{Array2, Axis, Ix2};

use super::array::Origin;
use super::columns::{Frame, Head, Reading, find, listed};
use super::{Array, GroupColumn, Parsed, ReadOptions, Values, in_file};
use crate::{Error, Result, with_values};

/// Finite numbers with a row for each sample and a column for each unit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Matrix {
    /// The numbers.
    pub values: Values<Ix2>,
    /// The shape of a sample before it was flattened.
    pub sample_shape: Vec<usize>,
    /// The names of the units, if the file gives them. Those of an array that has lost some are `column 1` and so on.
    pub names: Vec<String>,
    /// The names of the samples, with those that were dropped, if the file gives them.
    pub sample_names: Vec<String>,
    /// The columns that may tell which samples belong together, with those that were dropped.
    pub groups: Vec<GroupColumn>,
    /// The samples that were dropped, by their place in the file from 0.
    pub dropped: Vec<usize>,
    /// What was skipped or inferred.
    pub notes: Vec<String>,
}

impl Matrix {
    /// Samples and units.
    pub fn dim(&self) -> (usize, usize) {
        with_values!(&self.values, values => values.dim())
    }

    /// Puts the units in the order of `names`, if they have just those names. Says whether they do.
    pub fn reorder(&mut self, names: &[String]) -> bool {
        let places = places(&self.names, names).ok().filter(|places| places.len() == self.dim().1);
        places.inspect(|places| self.keep(places)).is_some()
    }

    fn keep(&mut self, units: &[usize]) {
        if units.iter().copied().eq(0..self.dim().1) {
            return;
        }
        if self.names.is_empty() {
            self.names = numbered(self.dim().1);
        }
        self.values = with_values!(&self.values, values => values.select(Axis(1), units).into());
        self.names = units.iter().map(|&unit| self.names[unit].clone()).collect();
        self.sample_shape = vec![units.len()];
    }

    /// Takes the units that other data has, by name. Gives their places, if it had to look for them.
    fn agree_with(&mut self, expected: &[String]) -> Parsed<Option<Vec<usize>>> {
        let is_numbered = |names: &[String]| names.iter().all(|name| name.starts_with(NUMBERED));
        let own = if self.names.is_empty() && expected.len() != self.dim().1 {
            &numbered(self.dim().1)
        } else {
            &self.names
        };
        if expected.is_empty()
            || own.is_empty()
            || own == expected
            || is_numbered(own) != is_numbered(expected)
        {
            return Ok(None);
        }
        let units = places(own, expected).map_err(|missing| {
            let [missing, own] = [&missing, own].map(|names| listed(names.iter().map(|name| format!("{name:.40?}"))));
            format!("it must have each of the units {missing} once, and has {own}: rename them, or pass --by-position")
        })?;
        let left = own.len() - units.len();
        let left = if left > 0 { format!(", and left out {left} others") } else { String::new() };
        self.notes.push(format!("matched {} units by name{left}", units.len()));
        self.keep(&units);
        Ok(Some(units))
    }

    /// Drops the units with no valid value, unless they are none or all. Gives the others.
    pub(super) fn drop_units(&mut self, is_lost: impl Fn(usize) -> bool) -> Option<Vec<usize>> {
        let (lost, kept): (Vec<_>, Vec<_>) = (0..self.dim().1).partition(|&unit| is_lost(unit));
        (!lost.is_empty() && !kept.is_empty()).then(|| {
            let lost = self.describe(&lost);
            self.notes.push(format!("dropped {lost}, with no valid value"));
            self.keep(&kept);
            kept
        })
    }

    fn describe(&self, units: &[usize]) -> String {
        listed(units.iter().map(|&unit| match self.names.get(unit) {
            Some(name) if name.starts_with(NUMBERED) => name.clone(),
            Some(name) => format!("{NUMBERED}{name:.40?}"),
            None => format!("{NUMBERED}{}", unit + 1),
        }))
    }
}

const NUMBERED: &str = "column ";

fn numbered(width: usize) -> Vec<String> {
    (1..=width).map(|number| format!("{NUMBERED}{number}")).collect()
}

/// Where each of `wanted` stands in `own`, or else those that do not stand once in both.
fn places(own: &[String], wanted: &[String]) -> std::result::Result<Vec<usize>, Vec<String>> {
    let mut places = BTreeMap::new();
    for (place, name) in own.iter().enumerate() {
        places.entry(name).and_modify(|only| *only = None).or_insert(Some(place));
    }
    let found: Vec<_> = wanted.iter().map(|name| places.remove(name).flatten()).collect();
    let missing =
        || wanted.iter().zip(&found).filter(|(_, place)| place.is_none()).map(|(name, _)| name.clone());
    found.iter().copied().collect::<Option<_>>().ok_or_else(|| missing().collect())
}

impl Frame {
    /// What [`read_matrix`](super::read_matrix) makes of a table with these cells. What is in doubt is an [`Error::Doubt`].
    pub fn into_matrix(self, options: &ReadOptions) -> Result<Matrix> {
        let read =
            || Reading::of(Head::of(self, options)?, options).choose(&options.columns)?.0.samples(options);
        read().map_err(|problem| {
            problem.downcast().map_or_else(|other| Error::Argument(other.to_string()), |own| *own)
        })
    }
}

impl Array {
    /// What [`read_matrix`](super::read_matrix) makes of an array that was read from `path`.
    pub fn into_matrix(self, path: &Path, options: &ReadOptions) -> Result<Matrix> {
        in_file(path, || self.samples(options))
    }

    /// An array whose columns are numbered, made wide.
    pub(super) fn pivoted(self, options: &ReadOptions) -> Parsed<Self> {
        let values = self
            .values
            .into_f64()
            .into_dimensionality()
            .map_err(|_| "--pivot needs a table: leave it out")?;
        Ok(Reading::new(Frame::new(Vec::new(), values)?, options)?.choose(&options.columns)?.0)
    }

    /// An array with the units that the options choose, which is then flat.
    pub(super) fn with_chosen_units(self, options: &ReadOptions) -> Parsed<Self> {
        if options.columns.is_empty() && options.skip_columns.is_empty() {
            return Ok(self);
        }
        let mut flat = self.flat(options.transpose)?;
        let (width, columns) = (flat.dim().1, |list| find(list, &flat.names, flat.dim().1));
        let mut units =
            if options.columns.is_empty() { (0..width).collect() } else { columns(&options.columns)? };
        let skipped: BTreeSet<_> = columns(&options.skip_columns)?.into_iter().collect();
        units.retain(|unit| !skipped.contains(unit));
        flat.keep(&units);
        let values: Values = with_values!(flat.values, values => values.into_dyn().into());
        let (notes, origin) = (flat.notes, Origin { columns: units, ..Origin::default() });
        Ok(match options.transpose {
            true => Self { row_names: flat.names, notes, origin, ..values.reversed_axes().into() },
            false => Self { names: flat.names, notes, origin, ..values.into() },
        })
    }

    fn flat(self, transpose: bool) -> Parsed<Matrix> {
        let Self { values, names, row_names, groups, notes, .. } = self;
        if values.shape().contains(&0) {
            return Err(format!("the array is empty: its shape is {:?}", values.shape()).into());
        }
        let (names, sample_names) = if transpose { (row_names, names) } else { (names, row_names) };
        let (values, sample_shape) = values.flat(transpose)?;
        Ok(Matrix { values, sample_shape, names, sample_names, groups, dropped: Vec::new(), notes })
    }

    /// With its units chosen and in order, and where they come from. Values may still be missing.
    pub(super) fn arranged(mut self, options: &ReadOptions) -> Parsed<(Matrix, Origin)> {
        let (mut origin, is_table) = (std::mem::take(&mut self.origin), !self.columns.is_empty());
        let mut matrix = self.flat(options.transpose)?;
        let width = matrix.dim().1;
        if origin.columns.is_empty() {
            origin = Origin::all(width);
        }
        if is_table && options.transpose {
            // Its rows are columns now, and one of them may be time.
            let frame = Frame { noun: "row", ..Frame::new(matrix.names, matrix.values.into_f64())? };
            let plain = ReadOptions {
                keep_columns: options.keep_columns.clone(),
                units: options.units.clone(),
                transpose: true,
                skip_footer: Some(0),
                tolerate_doubts: options.tolerate_doubts,
                ..ReadOptions::default()
            };
            let again = Reading::new(frame, &plain)?.choose(&[])?.0;
            origin = Origin { columns: again.origin.columns.clone(), ..Origin::default() };
            let again = again.flat(false)?;
            matrix = Matrix {
                sample_names: matrix.sample_names,
                notes: [matrix.notes, again.notes].concat(),
                ..again
            };
        }
        if let Some(units) = matrix.agree_with(&options.units)? {
            origin.columns = units.iter().map(|&unit| origin.columns[unit]).collect();
        }
        Ok((matrix, origin))
    }

    pub(super) fn samples(mut self, options: &ReadOptions) -> Parsed<Matrix> {
        // Only a table has a fault.
        let (mut fault, width) =
            (self.fault.take(), self.values.shape().get(usize::from(!options.transpose)).copied());
        let mut matrix = self.arranged(options)?.0;
        if options.drop_invalid {
            let lost: Vec<_> = with_values!(&matrix.values, values => {
                values.columns().into_iter().map(|unit| unit.iter().all(|value| !value.is_finite())).collect()
            });
            matrix.drop_units(|unit| lost[unit]);
        }
        fault.take_if(|_| Some(matrix.dim().1) != width);
        (matrix.values, matrix.dropped) = with_values!(matrix.values, values => {
            let (finite, dropped) = keep_finite(values, fault, options)?;
            (finite.into(), dropped)
        });
        matrix.notes.extend(dropped_note(&matrix.dropped));
        Ok(matrix)
    }
}

pub(super) fn dropped_note(rows: &[usize]) -> Option<String> {
    Some(format!("dropped {} rows that hold invalid values, from row {} (from 0)", rows.len(), rows.first()?))
}

fn keep_finite<T: Copy + Into<f64>>(
    values: Array2<T>,
    fault: Option<String>,
    options: &ReadOptions,
) -> Parsed<(Array2<T>, Vec<usize>)> {
    let is_bad = |value: &T| !(*value).into().is_finite();
    if !values.fold(false, |any, value| any | is_bad(value)) {
        return Ok((values, Vec::new()));
    }
    let (dropped, kept): (Vec<_>, Vec<_>) =
        (0..values.nrows()).partition(|&row| values.row(row).iter().any(is_bad));
    if options.drop_invalid && !kept.is_empty() {
        return Ok((values.select(Axis(0), &kept), dropped));
    }
    let (row, column) = (dropped[0], values.row(dropped[0]).iter().position(is_bad).unwrap_or(0));
    let fault = fault.unwrap_or_else(|| {
        format!("row {row}, column {column} (from 0) holds {}", values[(row, column)].into())
    });
    let is_lost = |unit: ndarray::ArrayView1<T>| unit.iter().all(is_bad);
    Err(if !options.drop_invalid && values.columns().into_iter().any(is_lost) && !values.iter().all(is_bad) {
        format!("{fault}, and a unit has no valid value at all: mend it, or pass --drop-invalid to drop it")
    } else if kept.is_empty() {
        format!("{fault}, and every row has such a value: mend them, or choose units with --columns")
    } else {
        format!(
            "{fault}: mend it, or pass --drop-invalid to drop such rows ({} of {})",
            dropped.len(),
            values.nrows()
        )
    }
    .into())
}
