//! The rows of several arrays, one after another.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use antihebb_rows::Block;

use super::part::Part;
use crate::Result;

/// Rows of one part that were decoded together.
struct Band {
    part: usize,
    rows: Range<usize>,
    values: Block<'static>,
}

pub(super) struct Parts {
    pub(super) all: Vec<Part>,
    /// The first row of each part, and then the number of all rows.
    starts: Vec<usize>,
    /// The [`Rows::chunk_rows`](antihebb_rows::Rows::chunk_rows) of all parts together.
    pub(super) chunk_rows: usize,
    /// Whether any holds feature maps, which are best read in large blocks.
    pub(super) has_maps: bool,
    /// What was decoded last, since the next rows are often in it.
    band: Mutex<Option<Band>>,
}

impl Default for Parts {
    fn default() -> Self {
        Self { all: Vec::new(), starts: vec![0], chunk_rows: 1, has_maps: false, band: Mutex::default() }
    }
}

impl Parts {
    pub(super) fn push(&mut self, part: Part) {
        self.starts.push(self.rows().saturating_add(part.rows()));
        self.chunk_rows = self.chunk_rows.max(part.chunk_rows());
        self.has_maps |= part.scattered_map_rows().is_some();
        self.all.push(part);
    }

    pub(super) fn rows(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// Lets go of the parts, whose rows are no longer needed. Their number stays known.
    pub(super) fn close(&mut self) {
        *self.band() = None;
        self.all.clear();
    }

    /// Keeps the units at these `places` among those that are read so far.
    pub(super) fn keep_units(&mut self, places: &[usize]) {
        *self.band() = None;
        for part in &mut self.all {
            part.units = Some(
                places.iter().map(|&place| part.units.as_ref().map_or(place, |own| own[place])).collect(),
            );
        }
    }

    /// The part that holds a `row`, and which of its own rows that is.
    pub(super) fn locate(&self, row: usize) -> (&Part, usize) {
        let number = self.part_of(row);
        (&self.all[number], row - self.starts[number])
    }

    fn part_of(&self, row: usize) -> usize {
        self.starts.partition_point(|start| *start <= row) - 1
    }

    /// The number of each part that holds some of `rows`, and which of its own they are.
    fn spans(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        (self.part_of(rows.start)..self.all.len()).map_while(move |number| {
            let start = self.starts[number];
            let own = rows.start.max(start)..rows.end.min(self.starts[number + 1]);
            (!own.is_empty()).then(|| (number, own.start - start..own.end - start))
        })
    }

    fn band(&self) -> MutexGuard<'_, Option<Band>> {
        self.band.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn prefetch(&self, rows: Range<usize>) {
        self.spans(rows).for_each(|(number, rows)| self.all[number].prefetch(rows));
    }

    /// Missing values are NaN.
    pub(super) fn read<'a>(&self, rows: Range<usize>) -> Result<Block<'a>> {
        let mut all = None::<Block>;
        let mut done = 0;
        for (number, mut wanted) in self.spans(rows.clone()) {
            let part = &self.all[number];
            while !wanted.is_empty() {
                let last = self
                    .band()
                    .take()
                    .filter(|band| band.part == number && band.rows.contains(&wanted.start));
                let band = match last {
                    Some(band) => part.reading(|| Ok(band))?,
                    None => {
                        let wide = part.widen(wanted.clone());
                        if wide == wanted && wanted.len() == rows.len() {
                            return part.read(wanted);
                        }
                        Band { part: number, values: part.read(wide.clone())?, rows: wide }
                    }
                };
                let end = wanted.end.min(band.rows.end);
                let block =
                    band.values.rows(wanted.start - band.rows.start..end - band.rows.start).into_standard();
                all.get_or_insert_with(|| block.zeros_like(rows.len())).write(done, &block);
                drop(block);
                done += end - wanted.start;
                wanted.start = end;
                *self.band() = Some(band);
            }
        }
        Ok(all.expect("at least one row"))
    }

    /// Scattered `rows`, which rise and each have a place in the result, if their parts can pick them.
    pub(super) fn pick<'a>(&self, rows: &[(usize, usize)]) -> Result<Option<Block<'a>>> {
        let mut all = None::<Block>;
        for some in rows.chunk_by(|a, b| self.part_of(a.0) == self.part_of(b.0)) {
            let number = self.part_of(some[0].0);
            let own: Vec<_> = some.iter().map(|(row, _)| row - self.starts[number]).collect();
            let Some(block) = self.all[number].pick(&own)? else { return Ok(None) };
            let all = all.get_or_insert_with(|| block.zeros_like(rows.len()));
            for (row, &(_, place)) in some.iter().enumerate() {
                all.write(place, &block.rows(row..row + 1));
            }
        }
        Ok(all)
    }

    /// The name of each row. There is none unless every part names its rows, and all differ.
    pub(super) fn row_names(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for part in &self.all {
            let own = part.reading(|| part.source.row_names())?;
            if own.len() != part.rows() {
                return Ok(Vec::new());
            }
            names.extend(own);
        }
        let are_distinct = std::collections::BTreeSet::from_iter(&names).len() == names.len();
        Ok(if are_distinct { names } else { Vec::new() })
    }
}
