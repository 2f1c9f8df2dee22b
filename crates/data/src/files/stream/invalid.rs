//! Values that are not finite: refusing them, dropping them and counting them.

use std::ops::Range;

use antihebb_rows::{Block, FileHint, Warning, rows_in, with_block};

use super::Stream;
use super::selection::Selection;
use super::units::Units;
use crate::{Error, Result};

/// The range and the sum of the finite values of a file, and the number of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    /// The least finite value, or NaN if there is none.
    pub min: f64,
    /// The greatest finite value, or NaN if there is none.
    pub max: f64,
    /// The sum of the finite values.
    pub sum: f64,
    /// The number of values that are zero.
    pub zeros: usize,
    /// The number of finite values.
    pub finite: usize,
    /// The number of values that are missing or infinite.
    pub not_finite: usize,
}

/// Where the invalid values of a stream lie.
struct Survey {
    /// Whether each unit has any valid value.
    has_valid: Vec<bool>,
    /// The rows of the source that hold an invalid one.
    rows: Vec<usize>,
}

impl Stream<'_> {
    /// The statistics of all values that are not masked, before any pooling. It takes a pass over the files.
    pub fn statistics(&self) -> Result<Statistics> {
        let mut found =
            Statistics { min: f64::NAN, max: f64::NAN, sum: 0.0, zeros: 0, finite: 0, not_finite: 0 };
        self.each_unchecked_block(|_, block| {
            for value in block.into_f64() {
                if value.is_finite() {
                    found.min = found.min.min(value);
                    found.max = found.max.max(value);
                    found.sum += value;
                    found.zeros += usize::from(value == 0.0);
                    found.finite += 1;
                } else {
                    found.not_finite += 1;
                }
            }
        })?;
        Ok(found)
    }

    /// Calls `look` with the kept rows of each block, and their values in standard layout.
    fn each_unchecked_block(&self, mut look: impl FnMut(Range<usize>, Block)) -> Result<()> {
        let count = self.kept.len();
        let step = rows_in(1 << 22, self.joined.width);
        for start in (0..count).step_by(step) {
            self.report(start as f64 / count as f64);
            let rows = start..count.min(start + step);
            look(rows.clone(), self.read_unchecked(rows)?.into_standard());
        }
        Ok(())
    }

    fn survey(&self) -> Result<Survey> {
        let units = self.joined.width;
        let mut survey = Survey { has_valid: vec![false; units], rows: Vec::new() };
        self.each_unchecked_block(|rows, block| {
            with_block!(block, values => {
                for (row, sample) in rows.zip(values.as_slice().expect("standard layout").chunks(units)) {
                    survey.has_valid.iter_mut().zip(sample).for_each(|(has_valid, value)| *has_valid |= value.is_finite());
                    if !sample.iter().all(|value| value.is_finite()) {
                        survey.rows.push(self.kept.source(row));
                    }
                }
            });
        })?;
        Ok(survey)
    }

    /// Drops the units with no valid value, and then the rows with an invalid one.
    pub(super) fn drop_invalid(&mut self) -> Result<()> {
        let mut survey = self.survey()?;
        let (valid, lost): (Vec<_>, Vec<_>) =
            (0..self.joined.width).partition(|&unit| survey.has_valid[unit]);
        if !valid.is_empty() && !lost.is_empty() {
            let joined = &mut self.joined;
            let mut units = Units::all(joined.width, std::mem::take(&mut joined.description.names));
            joined
                .notes
                .push(Warning::file(format!("dropped {}, with no valid value", units.describe(&lost))));
            units.keep(&valid);
            joined.description.names = units.names;
            joined.description.sample_shape = vec![units.count];
            joined.width = units.count;
            joined.parts.keep_units(&valid);
            self.precision = joined.parts.read(0..1)?.zeros_like(0);
            survey = self.survey()?;
        }
        let Some(first) = survey.rows.first() else { return Ok(()) };
        if survey.rows.len() == self.kept.len() {
            return self.check(self.read_unchecked(0..1)?, |_| *first).map(drop);
        }
        self.joined.notes.push(Warning::file(format!(
            "dropped {} rows that hold invalid values, from row {first} (from 0)",
            survey.rows.len()
        )));
        let starts = [0].into_iter().chain(survey.rows.iter().map(|row| row + 1));
        let ends = survey.rows.iter().copied().chain([self.joined.parts.rows()]);
        let valid: Selection = starts.zip(ends).map(|(start, end)| start..end).collect();
        self.kept = self.kept.intersection(&valid);
        self.dropped = survey.rows;
        Ok(())
    }

    /// Refuses a `block` with a value that is not finite. `source` gives the place of each of its rows in the files.
    pub(super) fn check<'b>(&self, block: Block<'b>, source: impl Fn(usize) -> usize) -> Result<Block<'b>> {
        with_block!(&block, values => {
            if !values.as_slice_memory_order().is_some_and(has_finite_sum)
                && let Some(((row, unit), &value)) = values.indexed_iter().find(|(_, value)| !value.is_finite())
            {
                #[allow(clippy::useless_conversion)]
                return Err(self.refusal(source(row), unit, value.into()));
            }
        });
        Ok(block)
    }

    fn refusal(&self, row: usize, unit: usize, value: f64) -> Error {
        /// The most values that are read again to count how many are invalid.
        const MOST_SURVEYED: usize = 1 << 24;
        let (part, own_row) = self.joined.parts.locate(row);
        let fault = part.fault(own_row, unit, value);
        let count = self.kept.len();
        let is_small = count.saturating_mul(self.joined.width) <= MOST_SURVEYED;
        let (problem, hint) = match is_small.then(|| self.survey().ok()).flatten() {
            Some(survey) if survey.has_valid.contains(&false) && survey.has_valid.contains(&true) => {
                (format!("{fault}, and a unit has no valid value at all"), FileHint::DropUnit)
            }
            Some(survey) if survey.rows.len() < count => {
                let invalid = survey.rows.len();
                (format!("{fault} (invalid rows: {invalid} of {count})"), FileHint::DropRows)
            }
            None if !self.options.drop_invalid => (fault, FileHint::DropRows),
            _ => (format!("{fault}, and every row has such a value"), FileHint::ValidColumns),
        };
        Error::File { path: crate::files::shown(&part.path).into(), problem, hint: Some(hint.into()) }
    }
}

/// Whether the sum is finite, and so every value. That is the quickest test, and only huge values fail it wrongly.
fn has_finite_sum<T: Copy + Default + std::ops::Add<Output = T> + Into<f64>>(values: &[T]) -> bool {
    let (chunks, rest) = values.as_chunks::<32>();
    let mut sums = [T::default(); 32];
    for chunk in chunks {
        sums = std::array::from_fn(|at| sums[at] + chunk[at]);
    }
    sums.iter().chain(rest).all(|&value| value.into().is_finite())
}
