//! Tidy tables of measurements.

use std::io;

use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Named columns of numbers and text. An undefined value is `null`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Table {
    /// The names of the columns.
    pub columns: Vec<String>,
    /// One value for each column in each row.
    pub rows: Vec<Vec<Value>>,
}

impl Table {
    /// Each of `rows` has a value for each of `columns`.
    pub fn new(columns: &[&str], rows: impl IntoIterator<Item = Vec<Value>>) -> Self {
        let rows: Vec<_> = rows.into_iter().collect();
        debug_assert!(rows.iter().all(|row| row.len() == columns.len()));
        Self { columns: columns.iter().map(|&name| name.into()).collect(), rows }
    }

    /// A column as numbers, with NaN for any other value. `None` if there is no such column.
    pub fn numbers(&self, column: &str) -> Option<Vec<f64>> {
        Some(self.column(column)?.map(|value| value.as_f64().unwrap_or(f64::NAN)).collect())
    }

    /// A column as text. `None` if there is no such column.
    pub fn texts(&self, column: &str) -> Option<Vec<String>> {
        Some(self.column(column)?.map(text).collect())
    }

    /// Each row as an object with the columns' names.
    pub fn records(&self) -> Vec<Value> {
        self.rows.iter().map(|row| self.columns.iter().cloned().zip(row.iter().cloned()).collect()).collect()
    }

    /// The rows in which `column` reads `wanted`.
    #[must_use]
    pub fn only(&self, column: &str, wanted: &str) -> Self {
        self.select(column, |text| text == wanted)
    }

    /// Returns the rows in which `column` does not read `unwanted`.
    #[must_use]
    pub fn except(&self, column: &str, unwanted: &str) -> Self {
        self.select(column, |text| text != unwanted)
    }

    fn select(&self, column: &str, keep: impl Fn(&str) -> bool) -> Self {
        let rows = self.rows.iter().zip(self.texts(column).unwrap_or_default());
        Self {
            columns: self.columns.clone(),
            rows: rows.filter(|(_, text)| keep(text)).map(|(row, _)| row.clone()).collect(),
        }
    }

    /// One table for each value of `column`, in the order in which they first appear.
    pub fn groups(&self, column: &str) -> Vec<(String, Self)> {
        let mut groups: Vec<(String, Self)> = Vec::new();
        for name in self.texts(column).unwrap_or_default() {
            if groups.iter().all(|(seen, _)| *seen != name) {
                groups.push((name.clone(), self.only(column, &name)));
            }
        }
        groups
    }

    /// Writes the table as CSV. Text that a spreadsheet would run as a formula gets a leading apostrophe.
    pub fn write_csv(&self, out: impl io::Write) -> io::Result<()> {
        let defuse = |text: &str| {
            let is_formula = text.len() > 1 && text.starts_with(['=', '+', '-', '@', '\t', '\r']);
            if is_formula { format!("'{text}") } else { text.to_owned() }
        };
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.columns.iter().map(|name| defuse(name)))?;
        for row in &self.rows {
            writer
                .write_record(row.iter().map(|value| value.as_str().map_or_else(|| text(value), defuse)))?;
        }
        writer.flush()
    }

    fn column(&self, name: &str) -> Option<impl Iterator<Item = &Value>> {
        let index = self.columns.iter().position(|column| column == name)?;
        Some(self.rows.iter().map(move |row| row.get(index).unwrap_or(&Value::Null)))
    }
}

fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_csv_and_numbers_stay_numbers() {
        let table = Table::new(
            &["name", "x"],
            [("=A1", Value::from(-1.5)), ("a,\"b", Value::Null), ("-", 2.into())]
                .map(|(name, x)| vec![name.into(), x]),
        );
        let mut csv = Vec::new();
        table.write_csv(&mut csv).unwrap();
        assert_eq!(String::from_utf8(csv).unwrap(), "name,x\n'=A1,-1.5\n\"a,\"\"b\",\n-,2\n");
    }
}
