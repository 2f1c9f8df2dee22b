//! The samples of several files, one after another.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use antihebb_rows::Block;
use ndarray::{Ix2, s};

use super::shard::Shard;
use super::{GroupColumn, Values};
use crate::{Error, Result, with_values};

/// A shard's number, some of its rows, and their values.
type Band = (usize, Range<usize>, Values<Ix2>);

pub(super) struct Shards {
    pub(super) all: Vec<Shard>,
    /// The first row of each, and then the number of all.
    starts: Vec<usize>,
    /// What was decoded last, since the next rows are often in it.
    kept: Mutex<Option<Band>>,
}

impl Shards {
    pub(super) fn new(all: Vec<Shard>) -> Self {
        let mut starts = vec![0];
        all.iter().for_each(|shard| starts.push(starts[starts.len() - 1] + shard.rows));
        Self { all, starts, kept: Mutex::new(None) }
    }

    pub(super) fn dim(&self) -> (usize, usize) {
        (self.starts[self.all.len()], self.all[0].units.columns.len())
    }

    pub(super) fn keep_units(&mut self, units: &[usize]) {
        self.kept = Mutex::new(None);
        for shard in &mut self.all {
            shard.units.columns = units.iter().map(|&unit| shard.units.columns[unit]).collect();
        }
    }

    /// Each shard that holds some of `rows`, and which of its own they are.
    fn spans(&self, rows: Range<usize>) -> impl Iterator<Item = (usize, Range<usize>)> {
        let first = self.starts.partition_point(|start| *start <= rows.start) - 1;
        (first..self.all.len()).map_while(move |number| {
            let (start, end) = (self.starts[number], self.starts[number + 1]);
            (start.max(rows.start) < rows.end)
                .then(|| (number, rows.start.max(start) - start..rows.end.min(end) - start))
        })
    }

    pub(super) fn approach(&self, rows: Range<usize>) {
        self.spans(rows).for_each(|(number, rows)| self.all[number].body.approach(rows));
    }

    /// Missing values are NaN.
    pub(super) fn read<'a>(&self, rows: Range<usize>) -> Result<Block<'a>> {
        let (mut all, mut done) = (None::<Block>, 0);
        for (number, mut own) in self.spans(rows.clone()) {
            let (shard, mut kept) =
                (&self.all[number], self.kept.lock().unwrap_or_else(PoisonError::into_inner).take());
            while !own.is_empty() {
                let (_, wide, values) =
                    match kept.take().filter(|kept| kept.0 == number && kept.1.contains(&own.start)) {
                        Some(kept) => kept,
                        None => {
                            let wide = shard.body.widen(own.clone());
                            (number, wide.clone(), shard.reading(|| shard.body.read(wide, &shard.units))?)
                        }
                    };
                if wide == own && own.len() == rows.len() {
                    return Ok(with_values!(values, values => values.into()));
                }
                let end = own.end.min(wide.end);
                let part: Block = with_values!(&values, values => values.slice(s![own.start - wide.start..end - wide.start, ..]).into());
                let part = part.into_standard();
                all.get_or_insert_with(|| part.zeros_like(rows.len())).write(done, &part);
                (done, own.start) = (done + end - own.start, end);
                drop(part);
                kept = Some((number, wide, values));
            }
            *self.kept.lock().unwrap_or_else(PoisonError::into_inner) = kept;
        }
        Ok(all.expect("at least one row"))
    }

    /// Scattered `rows`, each with its place in the result and in their order, if their shards can pick them.
    pub(super) fn pick<'a>(&self, rows: &[(usize, usize)]) -> Result<Option<Block<'a>>> {
        let (mut all, shard_of) =
            (None::<Block>, |row: usize| self.starts.partition_point(|start| *start <= row) - 1);
        for some in rows.chunk_by(|a, b| shard_of(a.0) == shard_of(b.0)) {
            let (shard, start) = (&self.all[shard_of(some[0].0)], self.starts[shard_of(some[0].0)]);
            let own = Vec::from_iter(some.iter().map(|(row, _)| row - start));
            let Some(values) = shard.reading(|| shard.body.pick(&own, &shard.units))? else {
                return Ok(None);
            };
            let part: Block = with_values!(values, values => values.into());
            let all = all.get_or_insert_with(|| part.zeros_like(rows.len()));
            (0..).zip(some).for_each(|(at, &(_, place))| all.write(place, &part.rows(at..at + 1)));
        }
        Ok(all)
    }

    /// The error for a `value` that is not finite.
    pub(super) fn refusal(&self, row: usize, column: usize, value: f64) -> Error {
        let (number, rows) = self.spans(row..row + 1).next().expect("a row that was read");
        let shard = &self.all[number];
        let plain = || format!("row {}, column {column} (from 0) holds {value}", rows.start);
        let fault = shard.body.fault(rows.start, &shard.units).unwrap_or_else(plain);
        Error::File {
            path: shard.path.clone(),
            problem: format!("{fault}: mend it, or pass --drop-invalid to drop such rows"),
        }
    }

    /// The groups that every shard has.
    pub(super) fn groups(&self) -> Result<Vec<GroupColumn>> {
        let mut all = Vec::new();
        for first in &self.all[0].groups {
            let mut cells = Vec::new();
            for shard in &self.all {
                let Some(place) = shard.groups.iter().position(|own| own.name == first.name) else { break };
                match shard.units.groups.get(place) {
                    Some(&column) => cells.extend(shard.reading(|| shard.body.texts(column))?),
                    None => cells.extend_from_slice(&shard.groups[place].cells),
                }
            }
            if cells.len() == self.dim().0 {
                all.push(GroupColumn { name: first.name.clone(), is_certain: first.is_certain, cells });
            }
        }
        Ok(all)
    }

    /// Empty unless every shard names its samples.
    pub(super) fn sample_names(&self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for shard in &self.all {
            match shard.units.ids.filter(|_| shard.sample_names.is_empty()) {
                Some(column) => names.extend(shard.reading(|| shard.body.texts(column))?),
                None => names.extend_from_slice(&shard.sample_names),
            }
        }
        let are_distinct = || std::collections::BTreeSet::from_iter(&names).len() == names.len();
        Ok(if names.len() == self.dim().0 && are_distinct() { names } else { Vec::new() })
    }
}
