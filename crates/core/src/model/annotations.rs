//! What is known of samples beside their values, and where a pass over them stands.

use std::ops::Range;

use crate::checks::check_size;
use crate::{Error, Result};

/// The labels of some rows, and the rows at which sequences start. The default knows neither.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Annotations {
    /// The class number or the reward of each row. Empty if there are none.
    pub labels: Vec<f32>,
    /// Whether each row is the first of a sequence. Empty if each row follows the one before.
    pub starts: Vec<bool>,
}

impl Annotations {
    /// The annotations of rows about which nothing is known.
    pub const NONE: &'static Self = &Self { labels: Vec::new(), starts: Vec::new() };

    /// Starts a sequence at the first row, and wherever a row's group is not that of the row before.
    ///
    /// ```
    /// use antihebb_core::Annotations;
    ///
    /// assert_eq!(Annotations::of_groups(&[7, 7, 3]).starts, [true, false, true]);
    /// ```
    pub fn of_groups<T: PartialEq>(groups: &[T]) -> Self {
        let starts = (0..groups.len()).map(|row| row == 0 || groups[row] != groups[row - 1]).collect();
        Self { labels: Vec::new(), starts }
    }

    /// The label of a `row`, if there are labels.
    #[inline]
    pub fn label(&self, row: usize) -> Option<f32> {
        self.labels.get(row).copied()
    }

    /// Whether a sequence starts at this `row`.
    #[inline]
    pub fn starts_at(&self, row: usize) -> bool {
        self.starts.get(row).copied().unwrap_or(false)
    }

    /// The annotations of some neighbouring `rows`.
    #[must_use]
    pub fn rows(&self, rows: Range<usize>) -> Self {
        Self {
            labels: self.labels.get(rows.clone()).unwrap_or_default().into(),
            starts: self.starts.get(rows).unwrap_or_default().into(),
        }
    }

    /// The annotations of the `rows` that a trainer has drawn. Sequences start only among rows that are drawn
    /// `in_sequence`, and then also whenever the first row comes round again.
    #[must_use]
    pub fn drawn(&self, rows: &[usize], in_sequence: bool) -> Self {
        let labels = rows.iter().filter_map(|&row| self.label(row)).collect();
        let starts = if in_sequence {
            rows.iter().map(|&row| row == 0 || self.starts_at(row)).collect()
        } else {
            Vec::new()
        };
        Self { labels, starts }
    }

    /// Checks that they suit so many `rows`, and that every label is finite.
    pub fn check(&self, rows: usize) -> Result<()> {
        for (what, count) in [("labels", self.labels.len()), ("groups", self.starts.len())] {
            if count > 0 {
                check_size(what, rows, count)?;
            }
        }
        match self.labels.iter().position(|label| !label.is_finite()) {
            Some(row) => Err(Error::Other(format!(
                "the label of row {row} (from 0) is {}: drop or fill that row",
                self.labels[row]
            ))),
            None => Ok(()),
        }
    }
}

/// Where a pass over samples stands, so that the next rows continue it. The default is the start.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cursor {
    /// The number of the next sample, from which its noise is drawn.
    pub(crate) sample: u64,
    /// The state that the last sample left, in the model's own layout. Empty at the start.
    pub(crate) state: Vec<Vec<f32>>,
}
