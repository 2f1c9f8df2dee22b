//! Tables as people save them: delimited text, and the sheets and JSON tables that are made into such.

mod cell;
mod delimited;
mod layout;
mod lines;
mod pieces;
mod rows;

use antihebb_rows::Warning;
use encoding_rs::{Encoding, UTF_8};

use crate::files::source::Source;
use crate::files::table::Table;
use crate::files::{Parsed, ReadOptions};
use delimited::Delimited;

pub(crate) use cell::respell_numbers;

/// A row's line in its file, and its cells.
pub(in crate::files) type Words = (u64, Vec<String>);

/// Text that is not yet parsed.
pub(in crate::files) struct Text {
    source: Source,
    /// Whether it was made here: in UTF-8, with tabs between its cells.
    is_sheet: bool,
    /// Whether its format knows its first row to be names.
    has_header: bool,
    /// The one column that was asked for by name.
    pub(in crate::files) column: Option<String>,
}

impl Text {
    pub(super) fn of_file(source: &Source) -> Self {
        Self { source: source.clone(), is_sheet: false, has_header: false, column: None }
    }

    /// From cells between tabs, in rows of one length.
    pub(super) fn of_sheet(text: String, has_header: bool) -> Self {
        Self { source: text.into_bytes().into(), is_sheet: true, has_header, column: None }
    }

    /// Words as one cell of a sheet.
    pub(super) fn quoted(words: &str) -> String {
        format!("\"{}\"", words.replace(char::is_control, " ").replace('"', "\"\""))
    }

    /// Whether it is more than a table's head.
    pub(in crate::files) fn is_large(&self) -> bool {
        self.source.len() > pieces::HEAD_BYTES
    }

    /// The table of samples that it holds. `progress` is called with the bytes whose rows have been counted.
    pub(in crate::files) fn to_table(&self, options: &ReadOptions, progress: &dyn Fn(u64)) -> Parsed<Table> {
        let mut table = pieces::open(self, options, progress)?;
        table.column.clone_from(&self.column);
        Ok(table)
    }

    /// Every row that is not empty, and notes on how they were read.
    pub(in crate::files) fn words(&self, options: &ReadOptions) -> Parsed<(Vec<Words>, Vec<Warning>)> {
        let mut notes = Vec::new();
        let text = self.decode_all(options, &mut notes)?;
        Ok((self.delimited(text, options, &mut notes)?.words(), notes))
    }

    fn encoding(&self, options: &ReadOptions) -> Parsed<&'static Encoding> {
        if self.is_sheet { Ok(UTF_8) } else { lines::encoding(options) }
    }

    fn decode_all(&self, options: &ReadOptions, notes: &mut Vec<Warning>) -> Parsed<String> {
        let length = self.source.len();
        options.admit(&[usize::try_from(length / 4).unwrap_or(usize::MAX)], 1)?;
        options.require_memory(2.0 * length as f64)?;
        Ok(lines::decode(&self.source.bytes_at(0, length)?, self.encoding(options)?, notes)?.0)
    }

    /// The `text` with which it begins, split into cells.
    fn delimited(&self, text: String, options: &ReadOptions, notes: &mut Vec<Warning>) -> Parsed<Delimited> {
        Delimited::of_beginning(text, self.is_sheet.then_some(b'\t').or(options.delimiter), options, notes)
    }
}
