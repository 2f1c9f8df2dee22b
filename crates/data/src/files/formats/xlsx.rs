//! Excel workbooks. Each sheet becomes tab-separated text, and is then read as any other table.

use std::fmt::Write;

use calamine::{DataRef, Reader, Xlsx};
use zip::ZipArchive;

use super::Visitor;
use crate::files::array::Content;
use crate::files::source::{Input, Source};
use crate::files::table::Table;
use crate::files::{Entry, Parsed, ReadOptions, damaged};

pub(super) fn is_workbook(source: &Source) -> Parsed<bool> {
    Ok(ZipArchive::new(source.reader()?).map_err(damaged)?.index_for_name("xl/workbook.xml").is_some())
}

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    // The shared strings are unpacked whole, and XML is many times the size of the numbers in it.
    let unpacked = ZipArchive::new(source.reader()?).map_err(damaged)?.decompressed_size().unwrap_or(0);
    options.admit(&[usize::try_from(unpacked / 8).unwrap_or(usize::MAX)], 1)?;
    let mut workbook = Xlsx::new(source.reader()?).map_err(damaged)?;
    for name in workbook.sheet_names() {
        if has_values(&mut workbook, &name)? {
            visitor.offer(Entry::unsized_as(&name, "sheet"), || {
                Ok(Content::Table(Table::from_sheet(as_text(&mut workbook, &name, options)?, options)))
            })?;
        }
    }
    Ok(())
}

fn has_values(workbook: &mut Xlsx<impl Input>, sheet: &str) -> Parsed<bool> {
    let mut cells = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(false),
        other => other.map_err(damaged)?,
    };
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        if *cell.get_value() != DataRef::Empty {
            return Ok(true);
        }
    }
    Ok(false)
}

fn as_text(workbook: &mut Xlsx<impl Input>, sheet: &str, options: &ReadOptions) -> Parsed<String> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut text, mut row, mut column) = (String::new(), 0, 0);
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (to_row, to_column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if (to_row, to_column) < (row, column) || to_row >= 1 << 20 || to_column >= 1 << 14 {
            return Err(damaged("its cells are out of order").into());
        }
        if to_row > row {
            text.extend((row..to_row).map(|_| '\n'));
            (row, column) = (to_row, 0);
        }
        text.extend((column..to_column).map(|_| '\t'));
        column = to_column;
        let quoted = |words: &str| format!("\"{}\"", words.replace(['\n', '\r'], " ").replace('"', "\"\""));
        match cell.get_value() {
            DataRef::Int(number) => write!(text, "{number}"),
            DataRef::Float(number) => write!(text, "{number}"),
            DataRef::Bool(truth) => write!(text, "{truth}"),
            DataRef::String(words) => write!(text, "{}", quoted(words)),
            DataRef::SharedString(words) => write!(text, "{}", quoted(words)),
            DataRef::Error(error) => write!(text, "{error}"),
            // A date's serial number is not a measurement.
            DataRef::DateTime(date) => write!(text, "date {date}"),
            DataRef::DateTimeIso(date) | DataRef::DurationIso(date) => write!(text, "{}", quoted(date)),
            DataRef::Empty => Ok(()),
        }?;
        options.admit(&[text.len()], 1)?;
    }
    Ok(text + "\n")
}
