//! A text table that stays in its file, and is parsed a piece at a time.

use std::io::Read;
use std::ops::Range;

use ndarray::{Axis, Ix2, concatenate};
use rayon::prelude::*;

use super::layout::Layout;
use super::{Table, text};
use crate::files::array::Origin;
use crate::files::columns::{Frame, Head};
use crate::files::source::{CHANGED, Source};
use crate::files::stored::Body;
use crate::files::{Decimal, Parsed, ReadOptions, Values};

/// The bytes from which the layout and the columns' roles are worked out, and the fewest lines.
const HEAD: (u64, usize) = (4 << 20, 16);

/// The bytes of a piece, unless its lines are longer.
const PIECE: u64 = 1 << 18;

/// Where a piece starts.
#[derive(Clone, Copy)]
struct Start {
    byte: u64,
    /// The lines and the samples before it.
    lines: u64,
    rows: usize,
}

pub(in crate::files) struct Pieces {
    source: Source,
    options: ReadOptions,
    delimiter: u8,
    layout: Layout,
    /// With one more for the end.
    starts: Vec<Start>,
    /// Without the footer.
    rows: usize,
}

/// Whole lines from `start`: about so many bytes, and at least so many lines.
fn lines_at(
    source: &Source,
    start: u64,
    (size, least): (u64, usize),
    options: &ReadOptions,
) -> Parsed<Vec<u8>> {
    let (mut input, mut bytes) = (source.reader_at(start)?, Vec::with_capacity(size as usize));
    loop {
        let more = size.max(bytes.len() as u64);
        options.require_room(16.0 * more as f64)?;
        if (input.by_ref().take(more).read_to_end(&mut bytes)? as u64) < more {
            return Ok(bytes);
        }
        let ends = || (0..bytes.len()).rev().filter(|&at| bytes[at] == b'\n');
        let quotes = |part: &[u8]| part.iter().filter(|byte| **byte == b'"').count();
        if let (Some(last), Some(_)) = (ends().next(), ends().nth(least - 1)) {
            // Not inside a quoted cell, unless the quote is a stray one.
            let open = quotes(&bytes[..last]) % 2;
            let end = ends().take(100).find(|&end| quotes(&bytes[end..last]) % 2 == open).unwrap_or(last);
            bytes.truncate(end + 1);
            return Ok(bytes);
        }
    }
}

/// Whether every line is sure to be one sample, so that they need only be counted.
fn is_plain(bytes: &[u8]) -> bool {
    let opens_well = |line: &[u8]| match line {
        [b'-' | b'+' | b'.', b'0'..=b'9' | b'.', ..] => true,
        [first, ..] => first.is_ascii_alphanumeric(),
        [] => false,
    };
    !bytes.contains(&b'"')
        && !has_bare_return(bytes)
        && bytes.split_inclusive(|byte| *byte == b'\n').all(opens_well)
}

fn has_bare_return(bytes: &[u8]) -> bool {
    bytes.contains(&b'\r') && bytes.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n')
}

impl Pieces {
    /// Also its first rows. `None` if it must be read whole.
    pub(in crate::files) fn open(source: &Source, options: &ReadOptions) -> Parsed<Option<(Head, Self)>> {
        let start = source.bytes_at(0, 1 << 16)?;
        // Neither UTF-16 nor the line ends of the first Macintosh can be cut at a byte.
        if start.contains(&0) || has_bare_return(&start) {
            return Ok(None);
        }
        let bytes = lines_at(source, 0, (HEAD.0, HEAD.1 + options.skip_lines), options)?;
        let (is_all, mut own) = (bytes.len() as u64 == source.len(), options.unlimited());
        own.skip_footer = if is_all { options.skip_footer } else { Some(0) };
        let table = Table::from_text(&Source::Memory(bytes.clone()), &own)?;
        let (layout, reading) = table.read(&own)?;
        let head = reading.into_head();
        if head.frame.may_be_long()
            && !options.transpose
            && options.within_limit(&[source.len() as usize], 4).is_ok()
        {
            return Ok(None);
        }
        let skipped = bytes.split_inclusive(|byte| *byte == b'\n').take(layout.first_line as usize - 1);
        let first = Start {
            byte: skipped.map(|line| line.len() as u64).sum(),
            lines: layout.first_line - 1,
            rows: 0,
        };
        let mut options = options.unlimited();
        // Whole numbers say nothing of the mark, so other pieces may know better.
        options.decimal =
            options.decimal.or(table.detect_decimal(&layout).ok().filter(|own| *own == Decimal::Comma));
        Ok(Some((
            head,
            Self {
                source: source.clone(),
                options,
                delimiter: table.delimiter,
                layout,
                starts: vec![first],
                rows: 0,
            },
        )))
    }

    fn table(&self, bytes: Vec<u8>, lines: u64) -> Parsed<Table> {
        let text =
            text::clear_comments(text::decode(bytes, &self.options, &mut Vec::new())?, 0, &mut Vec::new()).0;
        Ok(Table { lines_before: lines, ..Table::new(text, self.delimiter) })
    }

    fn parse(&self, pieces: Range<usize>) -> Parsed<(Table, Frame)> {
        let (start, end) = (self.starts[pieces.start], self.starts[pieces.end]);
        let table = self.table(self.source.bytes_at(start.byte, end.byte - start.byte)?, start.lines)?;
        let decimal = self.options.decimal.map_or_else(|| table.detect_decimal(&self.layout), Ok)?;
        let frame = table.frame(&self.layout, decimal, &self.options)?;
        if frame.height() == end.rows - start.rows { Ok((table, frame)) } else { Err(CHANGED.into()) }
    }

    fn piece_of(&self, row: usize) -> usize {
        self.starts.partition_point(|start| start.rows <= row) - 1
    }

    /// What `take` makes of each piece that holds some of `rows`.
    fn each<T: Send>(&self, rows: &Range<usize>, take: impl Fn(Frame) -> T + Sync) -> Parsed<Vec<T>> {
        let pieces = (self.piece_of(rows.start)..=self.piece_of(rows.end - 1)).into_par_iter();
        let outcomes: Vec<_> = pieces.map(|piece| Ok(take(self.parse(piece..piece + 1)?.1))).collect();
        outcomes.into_iter().collect()
    }
}

impl Body for Pieces {
    fn count(&mut self, progress: &dyn Fn(u64), notes: &mut Vec<String>) -> Parsed<usize> {
        let mut at = self.starts[0];
        while at.byte < self.source.len() {
            let bytes = lines_at(&self.source, at.byte, (PIECE, 1), &self.options)?;
            let (length, ends) = (bytes.len() as u64, bytes.iter().filter(|byte| **byte == b'\n').count());
            let rows = match bytes.last() {
                None => return Err(CHANGED.into()),
                Some(b'\n') if is_plain(&bytes) => ends,
                Some(_) => self.table(bytes, 0)?.rows().count(),
            };
            at = Start { byte: at.byte + length, lines: at.lines + ends as u64, rows: at.rows + rows };
            self.starts.push(at);
            progress(at.byte);
        }
        let last = self.parse(self.piece_of(at.rows.saturating_sub(64))..self.starts.len() - 1)?.1;
        let footer = self.options.skip_footer.unwrap_or_else(|| last.named_footer());
        let note = format!("took the last {footer} rows as a footer");
        notes.extend(
            (footer > 0 && self.options.skip_footer.is_none() && !notes.concat().contains("a footer"))
                .then_some(note),
        );
        self.rows = at.rows.saturating_sub(footer);
        if self.rows > 0 {
            Ok(self.rows)
        } else {
            Err(format!("it has only {} rows: lower --skip-footer", at.rows).into())
        }
    }

    fn read(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        let parts = self.each(&rows, |frame| frame.take(units))?;
        let mut all = concatenate(Axis(0), &Vec::from_iter(parts.iter().map(|part| part.view())))?;
        let first = self.starts[self.piece_of(rows.start)].rows;
        all.slice_axis_inplace(Axis(0), (rows.start - first..rows.end - first).into());
        Ok(all.into())
    }

    fn grain(&self) -> usize {
        (self.rows / self.starts.len()).max(2)
    }

    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        self.starts[self.piece_of(rows.start)].rows
            ..self.starts[self.piece_of(rows.end - 1) + 1].rows.min(self.rows)
    }

    fn approach(&self, rows: Range<usize>) {
        let [start, end] = [rows.start, rows.end - 1].map(|row| self.piece_of(row));
        self.source.read_ahead(self.starts[start].byte..self.starts[end + 1].byte);
    }

    fn texts(&self, column: usize) -> Parsed<Vec<String>> {
        Ok(self
            .each(&(0..self.rows), |frame| frame.texts(column))?
            .into_iter()
            .flatten()
            .take(self.rows)
            .collect())
    }

    fn fault(&self, row: usize, units: &Origin) -> Option<String> {
        let piece = self.piece_of(row);
        let ((table, frame), row) = (self.parse(piece..piece + 1).ok()?, row - self.starts[piece].rows);
        let column = frame.bad_cell(row, units)?;
        Some(table.describe_fault(&self.layout, row, column, &frame.describe(column)))
    }
}
