//! Columns of tables, for drawing.

use antihebb_training::Table;

use crate::{Error, Result};

pub(crate) fn numbers(table: &Table, column: &str) -> Result<Vec<f64>> {
    table.numbers(column).ok_or_else(|| Error::missing(column))
}

pub(crate) fn texts(table: &Table, column: &str) -> Result<Vec<String>> {
    table.texts(column).ok_or_else(|| Error::missing(column))
}
