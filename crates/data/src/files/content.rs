//! What an entry of a file holds.

use super::table::Table;
use super::{Array, Parsed, ReadOptions, Values};

pub(super) enum Content {
    Numbers(Array),
    Text(Vec<String>),
    Table(Table),
}

impl From<Values> for Content {
    fn from(values: Values) -> Self {
        Self::Numbers(values.into())
    }
}

impl Content {
    pub(super) fn into_array(self, options: &ReadOptions) -> Parsed<Array> {
        match self {
            Self::Table(table) => table.into_array(options),
            Self::Text(_) => Err("it holds text, not numbers: save a numeric array".into()),
            Self::Numbers(array) if options.pivot.is_some() => array.pivoted(options),
            Self::Numbers(array) => array.with_chosen_units(options),
        }
    }
}
