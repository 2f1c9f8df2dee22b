//! What an entry of a file holds.

use antihebb_rows::{FileHint, FileOption};

use super::array::OpenArray;
use super::events::Events;
use super::formats::Text;
use super::table::{Frame, Table};
use super::{Parsed, ReadOptions, Values};
use crate::files::refusal;

pub(super) enum Content {
    /// One array, or the batches of one.
    Arrays(Vec<OpenArray>),
    /// A list of words.
    Words(Vec<String>),
    /// Delimited text, which may be a table of samples or one of words alone.
    Text(Text),
    /// A table whose columns have types.
    Table(Table),
    Events(Events),
}

impl From<Values> for Content {
    fn from(values: Values) -> Self {
        OpenArray::new(values).into()
    }
}

impl From<OpenArray> for Content {
    fn from(array: OpenArray) -> Self {
        Self::Arrays(vec![array])
    }
}

impl Content {
    /// Makes one column of a table stand for it.
    pub(super) fn choose_column(&mut self, column: Option<&str>) {
        if let Self::Text(Text { column: own, .. }) | Self::Table(Table { column: own, .. }) = self {
            *own = column.map(String::from);
        }
    }

    /// This content with any text parsed into a table. `progress` is called with the bytes that have been read.
    pub(super) fn parsed(self, options: &ReadOptions, progress: &dyn Fn(u64)) -> Parsed<Self> {
        match self {
            Self::Text(text) => Ok(Self::Table(text.to_table(options, progress)?)),
            other => Ok(other),
        }
    }

    /// The samples, as one array or as its batches.
    pub(super) fn into_arrays(self, options: &ReadOptions) -> Parsed<Vec<OpenArray>> {
        let table = match self {
            Self::Arrays(arrays) if options.pivot.is_none() => return Ok(arrays),
            Self::Arrays(_) => {
                let values = self.into_array(&ReadOptions::default())?.load(options)?.into_f64();
                let grid = values
                    .into_dimensionality()
                    .map_err(|_| refusal("only a table can be pivoted", FileHint::Omit(FileOption::Pivot)))?;
                Table::in_memory(Frame::new(Vec::new(), grid)?)
            }
            Self::Words(_) => return Err("it holds text, not numbers: save a numeric array".into()),
            Self::Events(_) => return Err(super::events::needs_bins()),
            Self::Text(text) => text.to_table(options, &|_| {})?,
            Self::Table(table) => table,
        };
        Ok(vec![table.into_array(options)?])
    }

    /// The samples as one array.
    pub(super) fn into_array(self, options: &ReadOptions) -> Parsed<OpenArray> {
        let only: Result<[_; 1], _> = self.into_arrays(options)?.try_into();
        let [array] =
            only.map_err(|_| refusal("it is a list of batches", FileHint::Array { listing: String::new() }))?;
        Ok(array)
    }
}
