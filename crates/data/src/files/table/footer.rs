//! Rows of statistics or notes below the samples.

use std::ops::Range;
use std::sync::Arc;

use antihebb_rows::FileHint;
use ndarray::{Array1, ArrayView1, s};

use super::names::summary;
use super::{Frame, Line, LineRole, Table};
use crate::Error;
use crate::files::{Parsed, ReadOptions, refusal};

/// A footer is never longer.
const LONGEST: usize = 30;

/// The last rows that may hold a statistic without a name, and the fewest samples above them.
const UNNAMED: usize = 4;
const FEWEST_SAMPLES: usize = 5;

/// The statistics that a row may hold. Samples hold extremes too, so those two count only in a row with a name.
const STATISTICS: [&str; 6] = ["means", "sums", "deviations", "deviations", "minima", "maxima"];

impl Table {
    /// Takes off the rows that the user or their names call a footer, and refuses a statistic without a name.
    pub(super) fn cut_footer(&mut self, options: &ReadOptions) -> Parsed<()> {
        let tail = match self.is_small() {
            true => self.head.clone(),
            false => Arc::new(
                self.cells
                    .frame(self.rows - self.head.height().max(2 * LONGEST).min(self.rows)..self.rows)?,
            ),
        };
        let footer = options.skip_footer.map_or_else(|| self.named_footer(&tail), Ok)?;
        if footer >= self.rows {
            return Err(refusal(format!("it has only {} rows", self.rows), FileHint::ShorterFooter));
        }
        let end = tail.height().saturating_sub(footer);
        for row in end..tail.height() {
            let opening = (0..tail.width()).find_map(|column| tail.word(row, column)).unwrap_or("");
            self.lines.push(Line::new(tail.line(row), LineRole::Footer, opening));
        }
        self.rows -= footer;
        if self.head.height() > self.rows {
            self.head = Arc::new(self.head.slice(0..self.rows));
        }
        if options.skip_footer.is_none() {
            options.settle(self.check_unnamed_footer(&tail, end)?, &mut self.notes)?;
        }
        Ok(())
    }

    /// The number of rows at the end of its `tail` that say in words that they are no samples.
    fn named_footer(&self, tail: &Frame) -> Parsed<usize> {
        let height = tail.height();
        let run: Vec<_> =
            (1..height).rev().take(LONGEST).map_while(|row| tail.is_named_footer(row)).collect();
        // A table whose rows are all statistics has no footer.
        if run.len() + 1 == height && height > 2 && tail.is_named_footer(0).is_some() {
            return Ok(0);
        }
        for rows in (1..=run.len()).rev() {
            let first = self.rows - rows;
            if run[..rows].contains(&true) || self.statistic_in(first..first + 1, STATISTICS.len())?.is_some()
            {
                return Ok(rows);
            }
        }
        Ok(0)
    }

    /// Refuses one of the last rows that holds a statistic of those above it. They lie before `end` in the `tail`.
    fn check_unnamed_footer(&self, tail: &Frame, end: usize) -> Parsed<Result<(), Error>> {
        let count = UNNAMED.min(self.rows.saturating_sub(FEWEST_SAMPLES)).min(end);
        if count == 0 || !self.is_small() && !self.may_hold_statistic(tail, end - count..end)? {
            return Ok(Ok(()));
        }
        let Some((row, statistic)) = self.statistic_in(self.rows - count..self.rows, 4)? else {
            return Ok(Ok(()));
        };
        let rows = self.rows - row;
        let problem = format!("row {} holds the {statistic} of the rows above it", tail.line(end - rows));
        Ok(Err(Error::refused(problem, FileHint::SkipFooter(rows))))
    }

    /// Whether one of the `last` rows of the `tail` is near enough to the statistics of a sample of all rows to be worth
    /// a pass over them.
    fn may_hold_statistic(&self, tail: &Frame, last: Range<usize>) -> Parsed<bool> {
        const WINDOWS: usize = 8;
        const TOLERANCE: f64 = 0.3;
        let length = self.head.height().div_ceil(WINDOWS);
        let mut windows = vec![tail.slice(last.start.saturating_sub(length)..last.start)];
        // Parts of a row group are slow to reach.
        if self.cells.chunk_rows() <= length {
            for start in (1..WINDOWS).map(|window| window * (self.rows - length) / WINDOWS) {
                windows.push(self.frame(start..start + length)?);
            }
        }
        let sample = self.head.slice(0..length).followed_by(windows)?;
        let is_near = |row: usize| {
            let mut judged = 0;
            let mut near = [0; 3];
            let mut is_outside = false;
            for (column, &own) in tail.grid.row(row).indexed_iter() {
                let values = Array1::from_iter(sample.course(column).numbers());
                let deviation = if values.is_empty() { 0.0 } else { values.std(0.0) };
                if !own.is_finite() || deviation == 0.0 || self.head.course(column).ticks() {
                    continue;
                }
                judged += 1;
                is_outside |=
                    values.iter().all(|value| *value < own) || values.iter().all(|value| *value > own);
                let is_common = 10 * values.iter().filter(|value| **value == own).count() > values.len();
                let mean = values.sum() / values.len() as f64;
                for (count, miss) in
                    near.iter_mut().zip([own - mean, own - deviation, own / self.rows as f64 - mean])
                {
                    *count += usize::from(miss.abs() <= TOLERANCE * deviation && !is_common);
                }
            }
            let [means, deviations, sums] = near.map(|count| judged > 0 && 4 * count >= 3 * judged);
            means || deviations || sums && is_outside
        };
        Ok(last.into_iter().any(is_near))
    }

    /// The first of some `rows` that holds one of the first so many [`STATISTICS`] of all rows above it, too exactly for
    /// chance.
    fn statistic_in(&self, rows: Range<usize>, kinds: usize) -> Parsed<Option<(usize, &'static str)>> {
        let candidates = self.frame(rows.clone())?.grid;
        let mut columns: Vec<_> = (0..self.head.width())
            .map(|column| {
                Sums::around(self.head.grid.slice(s![..rows.start.min(self.head.height()), column]))
            })
            .collect();
        let mut add = |grid: ndarray::ArrayView2<f64>| {
            for row in grid.rows() {
                for ((sums, &value), wanted) in columns.iter_mut().zip(row).zip(candidates.columns()) {
                    sums.add(value, wanted);
                }
            }
        };
        if self.is_small() {
            add(self.head.grid.slice(s![..rows.start, ..]));
        } else {
            for block in self.blocks(rows.start) {
                add(self.frame(block)?.grid.view());
            }
        }
        for (place, row) in candidates.rows().into_iter().enumerate() {
            let evidence = |kind: usize| {
                let judged = (0..row.len()).filter(|&column| columns[column].varies(row[column]));
                let mut chance = 1.0;
                for column in judged.filter(|&column| !self.head.course(column).ticks()) {
                    chance *= columns[column].chance(kind, row[column], place)?;
                }
                Some(chance)
            };
            if let Some(kind) = (0..kinds).find(|&kind| evidence(kind).is_some_and(|chance| chance < 1e-6)) {
                return Ok(Some((rows.start + place, STATISTICS[kind])));
            }
            for ((sums, &value), wanted) in columns.iter_mut().zip(row).zip(candidates.columns()) {
                sums.add(value, wanted);
            }
        }
        Ok(None)
    }
}

impl Frame {
    /// Whether a row is surely a note or a statistic by its words; `false` if it may be one, and `None` if it is not.
    fn is_named_footer(&self, row: usize) -> Option<bool> {
        let words = || (0..self.width()).filter_map(|column| Some((column, self.word(row, column)?)));
        let is_misplaced = |column: usize| !self.is_wordy(column);
        if self.grid.row(row).iter().all(|value| value.is_nan()) {
            let mut sentences = words().filter(|(_, word)| word.starts_with(char::is_alphabetic));
            if sentences.any(|(column, word)| is_misplaced(column) || word.contains(' ')) {
                return Some(true);
            }
        }
        let is_new = |column: usize, word: &str| {
            self.words[column].iter().filter(|other| other.1 == word).count() == 1
        };
        let named = words().filter(|&(column, word)| is_new(column, word));
        named.filter_map(|(column, word)| Some(summary(word)? || is_misplaced(column))).max()
    }
}

/// The sums over one column, taken around a value that is near its mean.
struct Sums {
    centre: f64,
    count: f64,
    sum: f64,
    squares: f64,
    magnitudes: f64,
    low: f64,
    high: f64,
    /// Whether the column holds the value of each row that may be a statistic.
    has_candidate: [bool; UNNAMED],
}

impl Sums {
    /// No sums yet, around the mean of some `values`.
    fn around(values: ArrayView1<f64>) -> Self {
        let finite = Array1::from_iter(values.iter().copied().filter(|value| value.is_finite()));
        Self {
            centre: finite.mean().unwrap_or(0.0),
            count: 0.0,
            sum: 0.0,
            squares: 0.0,
            magnitudes: 0.0,
            low: f64::INFINITY,
            high: f64::NEG_INFINITY,
            has_candidate: [false; UNNAMED],
        }
    }

    fn add(&mut self, value: f64, candidates: ArrayView1<f64>) {
        if !value.is_finite() {
            return;
        }
        let deviation = value - self.centre;
        self.count += 1.0;
        self.sum += deviation;
        self.squares += deviation * deviation;
        self.magnitudes += deviation.abs();
        self.low = self.low.min(value);
        self.high = self.high.max(value);
        for (has, candidate) in self.has_candidate.iter_mut().zip(candidates) {
            *has |= value == *candidate;
        }
    }

    /// Whether the column varies enough to judge a value `own` that lies below it.
    fn varies(&self, own: f64) -> bool {
        own.is_finite() && self.magnitudes / self.count > 1e-12 * own.abs()
    }

    /// About how likely a sample would be as near to one `kind` of statistic as `own` is, which is the candidate at
    /// this `place`. `None` if it is not near.
    fn chance(&self, kind: usize, own: f64, place: usize) -> Option<f64> {
        let mean = self.centre + self.sum / self.count;
        let squares = self.squares - self.sum * self.sum / self.count;
        let deviations = [self.count - 1.0, self.count].map(|count| (squares / count).sqrt());
        let statistic = [mean, mean * self.count, deviations[0], deviations[1], self.low, self.high][kind];
        let miss = (own - statistic).abs() / (self.magnitudes / self.count);
        // A value that samples have too, such as zero, is no evidence.
        let is_common = kind < 4 && self.has_candidate[place];
        (miss <= 0.02).then_some(if is_common { 1.0 } else { miss.max(1e-9) })
    }
}
