//! A table's cells below its header.

use std::ops::Range;

use ndarray::{Array2, Axis, concatenate, s};

use super::course::Course;
use super::names::{Meaning, Name, may_name_groups, names_groups};
use super::{Origin, Role};
use crate::Result;
use crate::error::require;
use crate::files::{Parsed, Values};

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
    /// The columns whose role their file states.
    pub(in crate::files) known: Vec<(usize, Role)>,
    /// The name and the columns of each list of numbers that the cells of one column of the file hold.
    pub(in crate::files) lists: Vec<(String, Range<usize>)>,
    /// The columns of dates and durations, which hold seconds.
    pub(in crate::files) in_seconds: Vec<usize>,
    /// The rows of its table that come before it.
    pub(in crate::files) first_row: usize,
    /// What the user knows a column as.
    pub(in crate::files) noun: &'static str,
}

impl Frame {
    /// Creates a frame from `rows x columns`, with a name for each column or for none.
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
            lists: Vec::new(),
            in_seconds: Vec::new(),
            first_row: 0,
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

    /// Says that some `columns` hold the items of the lists in one column of this `name`.
    pub fn with_list(mut self, name: String, columns: Range<usize>) -> Result<Self> {
        require(!columns.is_empty() && columns.end <= self.width(), || {
            format!("the columns {columns:?} do not fit a frame of {:?}", self.grid.dim())
        })?;
        self.lists.push((name, columns));
        Ok(self)
    }

    /// Says that a `column` holds dates or durations, in seconds.
    pub fn with_seconds(mut self, column: usize) -> Result<Self> {
        require(column < self.width(), || {
            format!("a frame of {:?} has no column {column}", self.grid.dim())
        })?;
        self.in_seconds.push(column);
        self.known.push((column, Role::Time));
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

    pub(in crate::files) fn course(&self, column: usize) -> Course<'_, f64> {
        Course(self.grid.column(column))
    }

    pub(in crate::files) fn name(&self, column: usize) -> &str {
        self.names.get(column).map_or("", String::as_str)
    }

    /// Whether some `columns` hold only integers.
    pub(super) fn are_whole(&self, columns: &Range<usize>) -> bool {
        columns.clone().all(|column| self.course(column).is_whole())
    }

    /// Whether a column holds more words than numbers.
    pub(in crate::files) fn is_wordy(&self, column: usize) -> bool {
        let words = self.words[column].len();
        words > 0 && self.course(column).numbers().nth(words - 1).is_none()
    }

    pub(in crate::files) fn word(&self, row: usize, column: usize) -> Option<&str> {
        let words = &self.words[column];
        words.binary_search_by_key(&row, |word| word.0).ok().map(|found| words[found].1.as_str())
    }

    /// One cell as text.
    pub(in crate::files) fn text(&self, row: usize, column: usize) -> String {
        match (self.word(row, column), self.grid[(row, column)]) {
            (None, number) if !number.is_nan() => (number + 0.0).to_string(),
            (word, _) => word.unwrap_or("").into(),
        }
    }

    /// Every cell of a column as text.
    pub(in crate::files) fn texts(&self, column: usize) -> Vec<String> {
        (0..self.height()).map(|row| self.text(row, column)).collect()
    }

    /// The columns that may identify which rows belong together, and whether the name of each says so.
    pub(in crate::files) fn group_columns(&self) -> impl Iterator<Item = (usize, bool)> {
        let is_listed = |column: &usize| self.lists.iter().any(|(_, columns)| columns.contains(column));
        (0..self.names.len()).filter(move |column| !is_listed(column)).filter_map(|column| {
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
    pub(in crate::files) fn describe_all(&self, columns: &[usize]) -> String {
        listed(columns.iter().map(|&column| self.describe(column)))
    }

    pub(in crate::files) fn line(&self, row: usize) -> u64 {
        self.lines.get(row).copied().unwrap_or((self.first_row + row) as u64 + 1)
    }

    /// The column that keeps a row from being a sample of these `units`.
    pub(in crate::files) fn bad_cell(&self, row: usize, units: &Origin) -> Option<usize> {
        let missing = units.columns.iter().find(|&&column| !self.grid[(row, column)].is_finite());
        missing.or_else(|| units.clocks.iter().find(|&&column| self.word(row, column).is_some())).copied()
    }

    /// The values of these `units`. A row that is no sample is NaN.
    pub(in crate::files) fn take(self, units: &Origin) -> Array2<f64> {
        let mut values = Values::from(self.grid).with_columns(&units.columns).into_f64();
        let strays = units.clocks.iter().flat_map(|&column| &self.words[column]);
        strays.for_each(|&(row, _)| values.row_mut(row).fill(f64::NAN));
        values
    }

    /// A copy of some of its `rows`.
    pub(in crate::files) fn slice(&self, rows: Range<usize>) -> Self {
        let words_in_rows = |words: &Vec<(usize, String)>| {
            let [start, end] = [rows.start, rows.end].map(|edge| words.partition_point(|word| word.0 < edge));
            words[start..end].iter().map(|(row, word)| (row - rows.start, word.clone())).collect()
        };
        Self {
            names: self.names.clone(),
            grid: self.grid.slice(s![rows.clone(), ..]).to_owned(),
            words: self.words.iter().map(words_in_rows).collect(),
            lines: self.lines.get(rows.clone()).unwrap_or_default().into(),
            margins: self.margins.clone(),
            known: self.known.clone(),
            lists: self.lists.clone(),
            in_seconds: self.in_seconds.clone(),
            first_row: self.first_row + rows.start,
            noun: self.noun,
        }
    }

    /// Appends the rows of the `others`, which have the same columns.
    pub(in crate::files) fn followed_by(mut self, others: Vec<Self>) -> Parsed<Self> {
        let grids: Vec<_> = [&self].into_iter().chain(&others).map(|frame| frame.grid.view()).collect();
        let grid = concatenate(Axis(0), &grids)?;
        let mut before = self.height();
        for other in others {
            let height = other.height();
            for (words, more) in self.words.iter_mut().zip(other.words) {
                words.extend(more.into_iter().map(|(row, word)| (before + row, word)));
            }
            self.lines.extend(other.lines);
            before += height;
        }
        Ok(Self { grid, ..self })
    }
}

/// The first five, and how many more there are.
pub(in crate::files) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = if items.len() > 5 { format!(" and {} more", items.len() - 5) } else { String::new() };
    items.take(5).collect::<Vec<_>>().join(", ") + &more
}
