//! Excel workbooks. Each sheet becomes tab-separated text, and is then read as any other table.

use std::fmt::Write;

use calamine::{Data, DataRef, Reader, Xls, Xlsx};
use zip::ZipArchive;

use super::{Text, Visitor};
use crate::files::content::Content;
use crate::files::source::{Input, Source};
use crate::files::{Parsed, ReadOptions, Variable, damaged};

/// A function that is called with each cell that is not empty, row by row, and returns whether to continue.
type EachCell<'a> = &'a mut dyn FnMut((u32, u32), Data) -> Parsed<bool>;

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    // The shared strings are unpacked whole, and XML is many times the size of the numbers in it.
    let unpacked = ZipArchive::new(source.reader()?).map_err(damaged)?.decompressed_size().unwrap_or(0);
    visitor.options.admit(&[usize::try_from(unpacked / 8).unwrap_or(usize::MAX)], 1)?;
    let mut workbook = Xlsx::new(source.reader()?).map_err(damaged)?;
    workbook
        .sheet_names()
        .iter()
        .try_for_each(|name| sheet(name, |each| cells(&mut workbook, name, each), visitor))
}

pub(super) fn visit_old(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    visitor.options.admit(&[source.len() as usize], 4)?;
    let mut workbook = Xls::new(source.reader()?).map_err(|error| {
        format!(
            "it is a locked or damaged Excel file, or another of Office ({error}): save it as xlsx or CSV"
        )
    })?;
    for (name, range) in workbook.worksheets() {
        let (top, left) = range.start().unwrap_or_default();
        let cells = |each: EachCell| {
            for (row, column, cell) in range.used_cells() {
                if !each((top + row as u32, left + column as u32), cell.clone())? {
                    break;
                }
            }
            Ok(())
        };
        sheet(&name, cells, visitor)?;
    }
    Ok(())
}

/// Stands for a formula whose result the file does not hold.
const UNCOMPUTED: &str = "\0";

fn cells(workbook: &mut Xlsx<impl Input>, sheet: &str, each: EachCell) -> Parsed<()> {
    let mut cells = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(()),
        other => other.map_err(damaged)?,
    };
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let value = match cell.value {
            DataRef::Empty if cell.formula.is_some() => Data::String(UNCOMPUTED.into()),
            DataRef::Empty => continue,
            value => value.into(),
        };
        if !each(cell.pos, value)? {
            break;
        }
    }
    Ok(())
}

fn sheet(name: &str, mut cells: impl FnMut(EachCell) -> Parsed<()>, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let mut kind = None;
    cells(&mut |_, cell| {
        let is_word = matches!(&cell, Data::String(word) if word != UNCOMPUTED && word.trim().replace(',', ".").parse::<f64>().is_err());
        let is_text = is_word || matches!(cell, Data::DateTime(_) | Data::DateTimeIso(_));
        kind = Some(if is_text { Variable::TEXT } else { Variable::SHEET });
        Ok(is_text)
    })?;
    kind.map_or(Ok(()), |kind| {
        visitor.offer(Variable::unsized_as(name, kind), || {
            Ok(Content::Text(Text::of_sheet(as_text(cells, options)?, false)))
        })
    })
}

fn as_text(mut cells: impl FnMut(EachCell) -> Parsed<()>, options: &ReadOptions) -> Parsed<String> {
    // The text of each row that has any, with its number and its last column.
    let mut rows = Vec::<(u32, u32, String)>::new();
    let mut width = 0;
    cells(&mut |(row, column), cell| {
        if rows.last().is_some_and(|last| (row, column) <= (last.0, last.1))
            || row >= 1 << 20
            || column >= 1 << 14
        {
            return Err(damaged("its cells are out of order").into());
        }
        width = width.max(column);
        options.within_limit(&[row as usize + 1, width as usize + 1], 8)?;
        if rows.last().is_none_or(|last| last.0 < row) {
            rows.push((row, 0, String::new()));
        }
        let Some((_, reach, text)) = rows.last_mut() else { return Ok(true) };
        text.extend((std::mem::replace(reach, column)..column).map(|_| '\t'));
        match cell {
            Data::String(words) if words == UNCOMPUTED => {
                let place = format!("row {}, column {}", row + 1, column + 1);
                return Err(format!(
                    "{place} is a formula that was never computed: open the file in a spreadsheet and save it"
                )
                .into());
            }
            Data::String(words) | Data::DateTimeIso(words) | Data::DurationIso(words) => {
                *text += &Text::quoted(&words)
            }
            // A date's serial number is not a measurement.
            Data::DateTime(date) => write!(text, "date {date}")?,
            other => write!(text, "{other}")?,
        }
        Ok(true)
    })?;
    options.admit(&[rows.len(), width as usize + 1], 8)?;
    let mut text = String::new();
    let mut line = 0;
    for (row, reach, cells) in rows {
        text.extend((std::mem::replace(&mut line, row)..row).map(|_| '\n'));
        text += &cells;
        text.extend((reach..width).map(|_| '\t'));
    }
    Ok(text + "\n")
}
