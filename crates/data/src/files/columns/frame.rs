//! A table's cells below its header.

use ndarray::{Array2, Axis};

use super::course::Course;
use super::names::{Meaning, Name, may_name_groups, names_groups};
use crate::Result;
use crate::error::require;
use crate::files::array::{Origin, Role};

/// Columns of numbers or words with their names, such as a data frame from another library.
#[derive(Clone, Debug)]
pub struct Frame {
    /// One for each column, or none.
    pub(in crate::files) names: Vec<String>,
    /// NaN where a cell holds no number.
    pub(in crate::files) grid: Array2<f64>,
    /// For each column, the rows that hold words, in order.
    pub(in crate::files) words: Vec<Vec<(usize, String)>>,
    /// The line of each row in its file, if it has one.
    pub(in crate::files) lines: Vec<u64>,
    /// The columns with no name and nothing in them.
    pub(in crate::files) margins: Vec<usize>,
    /// The columns whose role their file tells.
    pub(in crate::files) known: Vec<(usize, Role)>,
    /// What the user knows a column as.
    pub(in crate::files) noun: &'static str,
}

impl Frame {
    /// From `rows x columns`, with a name for each column or for none.
    pub fn new(names: Vec<String>, values: Array2<f64>) -> Result<Self> {
        require(names.is_empty() || names.len() == values.ncols(), || {
            format!("there are {} names for {} columns: give one for each", names.len(), values.ncols())
        })?;
        let words = vec![Vec::new(); values.ncols()];
        Ok(Self {
            names,
            grid: values,
            words,
            lines: Vec::new(),
            margins: Vec::new(),
            known: Vec::new(),
            noun: "column",
        })
    }

    /// Puts a word in place of each number of one column, counted from 0. An empty word is a missing value.
    pub fn with_words(mut self, column: usize, words: Vec<String>) -> Result<Self> {
        require(column < self.width() && words.len() == self.height(), || {
            format!(
                "column {column} with {} words does not fit a frame of {:?}",
                words.len(),
                self.grid.dim()
            )
        })?;
        self.grid.column_mut(column).fill(f64::NAN);
        self.words[column] = words.into_iter().enumerate().filter(|(_, word)| !word.is_empty()).collect();
        Ok(self)
    }

    pub(in crate::files) fn width(&self) -> usize {
        self.grid.ncols()
    }

    pub(in crate::files) fn height(&self) -> usize {
        self.grid.nrows()
    }

    /// The first column that is no margin.
    pub(super) fn first(&self) -> usize {
        self.margins.iter().enumerate().take_while(|(place, column)| place == *column).count()
    }

    pub(super) fn course(&self, column: usize) -> Course<'_, f64> {
        Course(self.grid.column(column))
    }

    pub(in crate::files) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// Whether a column holds more words than numbers.
    pub(in crate::files) fn is_wordy(&self, column: usize) -> bool {
        let words = self.words[column].len();
        words > 0 && self.course(column).numbers().nth(words - 1).is_none()
    }

    pub(super) fn word(&self, row: usize, column: usize) -> Option<&str> {
        let words = &self.words[column];
        words.binary_search_by_key(&row, |word| word.0).ok().map(|found| words[found].1.as_str())
    }

    /// Every cell of a column as text.
    pub(in crate::files) fn texts(&self, column: usize) -> Vec<String> {
        let text = |(row, number): (usize, &f64)| match self.word(row, column) {
            None if !number.is_nan() => (number + 0.0).to_string(),
            word => word.unwrap_or("").into(),
        };
        self.grid.column(column).iter().enumerate().map(text).collect()
    }

    /// The columns that may tell which rows belong together, and whether the name of each says so.
    pub(in crate::files) fn group_columns(&self) -> impl Iterator<Item = (usize, bool)> {
        (0..self.names.len()).filter_map(|column| {
            let name = self.name(column);
            let is_discrete = self.is_wordy(column) || self.course(column).is_whole();
            let is_possible = may_name_groups(name)
                && (self.is_wordy(column) || Name::of(name).meaning != Meaning::Unknown);
            (is_discrete && (names_groups(name) || is_possible)).then(|| (column, names_groups(name)))
        })
    }

    /// A column by its number and name, for a message.
    pub(in crate::files) fn describe(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("{} {}", self.noun, column + 1),
            name => format!("{} {} ({name:.40?})", self.noun, column + 1),
        }
    }

    /// Up to five columns, for a message.
    pub(super) fn describe_all(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&column| self.describe(column)))
    }

    pub(super) fn line(&self, row: usize) -> u64 {
        self.lines.get(row).copied().unwrap_or(row as u64 + 1)
    }

    /// The column that keeps a row from being a sample of these `units`.
    pub(in crate::files) fn bad_cell(&self, row: usize, units: &Origin) -> Option<usize> {
        let missing = units.columns.iter().find(|&&column| !self.grid[(row, column)].is_finite());
        missing.or_else(|| units.clocks.iter().find(|&&column| self.word(row, column).is_some())).copied()
    }

    /// The values of these `units`. A row that is no sample is NaN.
    pub(in crate::files) fn take(self, units: &Origin) -> Array2<f64> {
        let mut values = crate::files::stored::selected(self.grid.into(), &units.columns).into_f64();
        let strays = units.clocks.iter().flat_map(|&column| &self.words[column]);
        strays.for_each(|&(row, _)| values.row_mut(row).fill(f64::NAN));
        values
    }

    pub(super) fn truncate(&mut self, rows: usize) {
        self.grid.slice_axis_inplace(Axis(0), (..rows).into());
        self.lines.truncate(rows);
        self.words.iter_mut().for_each(|words| words.retain(|word| word.0 < rows));
    }
}

/// The first five, and how many more there are.
pub(in crate::files) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = if items.len() > 5 { format!(" and {} more", items.len() - 5) } else { String::new() };
    items.take(5).collect::<Vec<_>>().join(", ") + &more
}
