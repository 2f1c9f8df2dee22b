//! A text table that stays in its source, and is parsed a piece at a time.

use std::io::Read;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8};
use ndarray::{Axis, Ix2, concatenate};
use rayon::prelude::*;

use super::Text;
use super::delimited::Delimited;
use super::layout::Layout;
use super::lines::decode;
use crate::files::source::{CHANGED, Source};
use crate::files::table::{Cells, Frame, Origin, Table};
use crate::files::{Decimal, Empty, Parsed, ReadOptions, Values};

/// The bytes from which the layout and the columns' roles are worked out, and the fewest lines. They are the first piece.
pub(super) const HEAD_BYTES: u64 = 4 << 20;
const HEAD_LINES: usize = 16;

/// The bytes of a later piece, unless its lines are longer.
const PIECE: u64 = 1 << 18;

/// Where a piece starts.
#[derive(Clone, Copy, Default)]
struct Start {
    byte: u64,
    /// The lines and the samples before it.
    lines: u64,
    rows: usize,
}

struct Pieces {
    source: Source,
    encoding: &'static Encoding,
    delimiter: u8,
    /// `None` if neither the user nor the head settles it, so that it is inferred for each piece.
    decimal: Option<Decimal>,
    /// The lines that are passed over at the top.
    skipped: usize,
    layout: Layout,
    /// With one more for the end.
    starts: Vec<Start>,
}

/// Parses the head of `text`, and counts its other rows.
pub(super) fn open(text: &Text, options: &ReadOptions, progress: &dyn Fn(u64)) -> Parsed<Table> {
    let mut notes = Vec::new();
    let mut source = text.source.clone();
    let mut encoding = text.encoding(options)?;
    let start = source.bytes_at(0, 1 << 16)?;
    // Neither UTF-16 nor the line ends of the first Macintosh can be cut at a byte.
    let marked = Encoding::for_bom(&start).map_or(encoding, |(marked, _)| marked);
    if !marked.is_ascii_compatible() || has_bare_return(&start) {
        source = text.decode_all(options, &mut notes)?.into_bytes().into();
        encoding = UTF_8;
    }
    let bytes = lines_at(&source, 0, HEAD_BYTES, HEAD_LINES.saturating_add(options.skip_lines))?;
    let (beginning, encoding) = decode(&bytes, encoding, &mut notes)?;
    let beginning = text.delimited(beginning, options, &mut notes)?;
    let header_rows = options.header_rows.or(text.has_header.then_some(1));
    let layout = match beginning.layout(&ReadOptions { header_rows, ..options.clone() }, &mut notes) {
        Err(problem) if beginning.rows().nth(1).is_none() && !problem.is::<crate::Error>() => {
            return Err(Empty(problem.to_string()).into());
        }
        layout => layout?,
    };
    let decimal =
        if options.decimal.is_some() { options.decimal } else { beginning.detect_decimal(&layout)? };
    let head = beginning.frame(&layout, decimal.or(Some(Decimal::Point)))?;
    let second = Start { byte: bytes.len() as u64, lines: line_ends(&bytes) as u64, rows: head.height() };
    let lines = layout.lines.clone();
    let mut pieces = Pieces {
        source,
        encoding,
        delimiter: beginning.delimiter,
        decimal,
        skipped: beginning.skipped,
        layout,
        starts: vec![Start::default(), second],
    };
    pieces.count_rows(progress)?;
    let mut table = Table::new(pieces, head);
    table.lines = lines;
    table.notes = notes;
    Ok(table)
}

/// Whole lines from `start`: about `size` bytes, and at `least` so many lines.
fn lines_at(source: &Source, start: u64, size: u64, least: usize) -> Parsed<Vec<u8>> {
    let mut input = source.reader_at(start)?;
    let mut bytes = Vec::with_capacity(size.min(source.len()) as usize);
    loop {
        let more = size.max(bytes.len() as u64);
        ReadOptions::unlimited().require_memory(8.0 * more as f64)?;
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

fn line_ends(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| **byte == b'\n').count()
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
    /// Finds the start of each further piece.
    fn count_rows(&mut self, progress: &dyn Fn(u64)) -> Parsed<()> {
        let mut at = self.starts[1];
        while at.byte < self.source.len() {
            let bytes = lines_at(&self.source, at.byte, PIECE, 1)?;
            let lines = line_ends(&bytes);
            let rows = match bytes.last() {
                None => return Err(CHANGED.into()),
                Some(b'\n') if is_plain(&bytes) => lines,
                Some(_) => self.delimited(&bytes, at)?.rows().count(),
            };
            at = Start {
                byte: at.byte + bytes.len() as u64,
                lines: at.lines + lines as u64,
                rows: at.rows + rows,
            };
            self.starts.push(at);
            progress(at.byte);
        }
        Ok(())
    }

    fn delimited(&self, bytes: &[u8], start: Start) -> Parsed<Delimited> {
        let text = decode(bytes, self.encoding, &mut Vec::new())?.0;
        Ok(Delimited::of_piece(
            text,
            self.delimiter,
            if start.byte == 0 { self.skipped } else { 0 },
            start.lines,
        ))
    }

    fn parse(&self, piece: usize) -> Parsed<(Delimited, Frame)> {
        let start = self.starts[piece];
        let end = self.starts[piece + 1];
        let text = self.delimited(&self.source.bytes_at(start.byte, end.byte - start.byte)?, start)?;
        let frame = text.frame(&self.layout, self.decimal)?;
        if frame.height() == end.rows - start.rows { Ok((text, frame)) } else { Err(CHANGED.into()) }
    }

    fn piece_of(&self, row: usize) -> usize {
        self.starts.partition_point(|start| start.rows <= row) - 1
    }

    /// What `take` makes of the part of each piece that lies in `rows`.
    fn each<T: Send>(&self, rows: Range<usize>, take: impl Fn(Frame) -> T + Sync) -> Parsed<Vec<T>> {
        let of_piece = |piece: usize| {
            let frame = self.parse(piece)?.1;
            let first = self.starts[piece].rows;
            let own = rows.start.saturating_sub(first)..frame.height().min(rows.end - first);
            Ok(take(if own.len() == frame.height() { frame } else { frame.slice(own) }))
        };
        let pieces = self.piece_of(rows.start)..=self.piece_of(rows.end - 1);
        // In two steps, so that the error is that of the first piece.
        let outcomes: Vec<_> = pieces.into_par_iter().map(of_piece).collect();
        outcomes.into_iter().collect()
    }
}

impl Cells for Pieces {
    fn height(&self) -> usize {
        self.starts[self.starts.len() - 1].rows
    }

    fn frame(&self, rows: Range<usize>) -> Parsed<Frame> {
        let mut frames = self.each(rows, |frame| frame)?;
        frames.remove(0).followed_by(frames)
    }

    fn numbers(&self, rows: Range<usize>, units: &Origin) -> Parsed<Values<Ix2>> {
        let parts = self.each(rows, |frame| frame.take(units))?;
        Ok(concatenate(Axis(0), &Vec::from_iter(parts.iter().map(|part| part.view())))?.into())
    }

    fn chunk_rows(&self) -> usize {
        (self.height() / self.starts.len()).max(2)
    }

    fn widen(&self, rows: Range<usize>) -> Range<usize> {
        self.starts[self.piece_of(rows.start)].rows..self.starts[self.piece_of(rows.end - 1) + 1].rows
    }

    fn prefetch(&self, rows: Range<usize>) {
        let [start, end] = [rows.start, rows.end - 1].map(|row| self.piece_of(row));
        self.source.read_ahead(self.starts[start].byte..self.starts[end + 1].byte);
    }

    fn is_in_memory(&self) -> bool {
        self.source.is_in_memory()
    }

    fn fault(&self, row: usize, units: &Origin) -> Option<String> {
        let piece = self.piece_of(row);
        let (text, frame) = self.parse(piece).ok()?;
        let row = row - self.starts[piece].rows;
        let column = frame.bad_cell(row, units)?;
        Some(text.describe_fault(&self.layout, row, column, &frame.describe(column)))
    }
}
