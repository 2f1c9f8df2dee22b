//! How a file is to be read.

use super::Parsed;

/// The mark between whole numbers and fractions in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
}

/// How a file is to be read. `None` means "work it out". Errors name each field as its command-line flag.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variable, data set, tensor or sheet; in a text table, one column. `db.nx` is a field of a struct.
    pub var: Option<String>,
    /// Whether the file has a row for each unit and a column for each sample.
    pub transpose: bool,
    /// Drop samples that hold NaN, infinity or a cell that is not a number, instead of failing.
    pub drop_invalid: bool,
    /// The most bytes of values to read; 4 GiB by default.
    pub max_size: u64,
    /// Whether a table's first row holds names.
    pub header: Option<bool>,
    /// Whether a table's first column holds the names or numbers of the rows.
    pub index: Option<bool>,
    /// The byte between cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The encoding of a table, such as `windows-1251`.
    pub encoding: Option<String>,
    /// Lines to pass over at the top of a table.
    pub skip_lines: usize,
    /// The columns of a table to read, by name or by number from 1. Empty means all.
    pub columns: Vec<String>,
    /// The columns to leave out.
    pub skip_columns: Vec<String>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            var: None,
            transpose: false,
            drop_invalid: false,
            max_size: 4 << 30,
            header: None,
            index: None,
            delimiter: None,
            decimal: None,
            encoding: None,
            skip_lines: 0,
            columns: Vec::new(),
            skip_columns: Vec::new(),
        }
    }
}

impl ReadOptions {
    /// The number of values in `shape`, if they are within the limit at `width` bytes each.
    pub(super) fn admit(&self, shape: &[usize], width: usize) -> Parsed<usize> {
        // An empty axis counts as 1: a loop over the others would still take their time.
        let bytes = shape.iter().fold(width.max(1) as f64, |bytes, &length| bytes * length.max(1) as f64);
        if bytes > self.max_size.min(isize::MAX as u64 / 2) as f64 {
            return Err(self.too_large(&format!("its values take {}", size(bytes))).into());
        }
        Ok(shape.iter().product())
    }

    pub(super) fn too_large(&self, what: &str) -> String {
        format!("{what}, and the limit is {}: raise it with --max-size", size(self.max_size as f64))
    }
}

fn size(bytes: f64) -> String {
    let units =
        [("GiB", 1 << 30), ("MiB", 1 << 20), ("KiB", 1 << 10)].map(|(name, size)| (name, f64::from(size)));
    let (name, size) = units.into_iter().find(|(_, size)| bytes >= *size).unwrap_or(("bytes", 1.0));
    format!("{} {name}", (bytes / size * 10.0).round() / 10.0)
}
