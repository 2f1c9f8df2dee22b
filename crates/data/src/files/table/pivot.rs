//! Long tables, which have a row for each unit at each sample.

use std::collections::{HashMap, HashSet};

use antihebb_rows::FileHint;
use ndarray::Array2;

use super::frame::Frame;
use super::names::Meaning;
use super::roles::{Judge, Verdict};
use super::select::find;
use crate::files::{Parsed, ReadOptions, Role, refusal};

/// The columns of a long table.
pub(super) struct LongTable {
    pub(super) unit: usize,
    samples: Vec<usize>,
    values: Vec<usize>,
}

/// Each row's group, numbered in the order of first appearance, and each group's first row.
struct Groups {
    of_row: Vec<usize>,
    firsts: Vec<usize>,
}

impl Groups {
    fn by<K: std::hash::Hash + Eq>(keys: impl Iterator<Item = K>) -> Self {
        let mut numbers = HashMap::new();
        let mut firsts = Vec::new();
        let number = |(row, key)| {
            *numbers.entry(key).or_insert_with(|| {
                firsts.push(row);
                firsts.len() - 1
            })
        };
        Self { of_row: keys.enumerate().map(number).collect(), firsts }
    }

    fn of(frame: &Frame, columns: &[usize]) -> Self {
        let cell = |row, column| (frame.word(row, column), (frame.grid[(row, column)] + 0.0).to_bits());
        Self::by((0..frame.height()).map(|row| columns.iter().map(|&c| cell(row, c)).collect::<Vec<_>>()))
    }

    fn len(&self) -> usize {
        self.firsts.len()
    }

    /// How many different pairs of a group here and a group there occur.
    fn pairs_with(&self, other: &Self) -> usize {
        self.of_row.iter().zip(&other.of_row).collect::<HashSet<_>>().len()
    }
}

impl LongTable {
    /// How a table is long, if it is.
    pub(super) fn recognise(frame: &Frame, judge: &Judge, verdicts: &[Verdict]) -> Option<Self> {
        let is_key = |column: &usize| matches!(verdicts[*column], Verdict::Sure(role) if role != Role::Unit);
        let (mut keys, mut values): (Vec<_>, Vec<_>) = (0..frame.width()).partition(is_key);
        let entity = keys.iter().copied().find(|&column| judge.names[column].meaning == Meaning::Entity);
        if entity.is_none() && values.len() > 3 {
            return None;
        }
        let repeats = |column: &usize| (2..frame.height()).contains(&Groups::of(frame, &[*column]).len());
        keys.retain(repeats);
        let unit = match entity.filter(repeats) {
            Some(entity) => entity,
            None => {
                let (unit, sample) = Self::grid_of(frame, judge, &keys, &values)?;
                keys.extend(Some(sample).filter(|sample| !keys.contains(sample)));
                values.retain(|column| ![unit, sample].contains(column));
                unit
            }
        };
        // What is the same throughout a unit describes the unit.
        let units = Groups::of(frame, &[unit]);
        let varies = |column: &usize| Groups::of(frame, &[*column]).pairs_with(&units) > units.len();
        keys.retain(|key| verdicts[*key] != Verdict::Sure(Role::Metadata) && varies(key));
        values.retain(varies);
        (!values.is_empty()).then_some(Self { unit, samples: keys, values })
    }

    /// Two columns whose every pair of values occurs once, beside one column of measurements.
    fn grid_of(frame: &Frame, judge: &Judge, keys: &[usize], values: &[usize]) -> Option<(usize, usize)> {
        let height = frame.height();
        let all = [keys, values].concat();
        let groups: Vec<_> =
            all.iter().take(12).map(|&column| (column, Groups::of(frame, &[column]))).collect();
        let pairs = groups.iter().flat_map(|unit| groups.iter().map(move |sample| (unit, sample)));
        let grids = pairs.filter(|((unit, units), (sample, samples))| {
            let are_named = keys.contains(unit) && keys.contains(sample);
            values.iter().filter(|&column| column != unit && column != sample).count() == 1
                && height >= if are_named { 4 } else { 12 }
                && units.len().min(samples.len()) > 1
                && units.len() * samples.len() <= if are_named { height + height / 4 } else { height }
                && units.pairs_with(samples) == height
        });
        let rank = |column: usize| (judge.names[column].meaning == Meaning::Time, !frame.is_wordy(column));
        grids
            .min_by_key(|((unit, units), _)| (rank(*unit), units.len()))
            .map(|(unit, sample)| (unit.0, sample.0))
    }

    /// From the user's list: the unit, those that together name a sample, and the value.
    pub(super) fn named(frame: &Frame, list: &[String]) -> Parsed<Self> {
        match &find(list, &frame.names, frame.width())?[..] {
            [unit, samples @ .., value] => {
                Ok(Self { unit: *unit, samples: samples.into(), values: vec![*value] })
            }
            _ => Err(refusal("a long table needs at least three columns", FileHint::Pivot)),
        }
    }

    /// The flag that pivots it.
    pub(super) fn column_list(&self, frame: &Frame) -> String {
        let columns = [&[self.unit], &self.samples[..], &self.values[..1]].concat();
        let name = |&column: &usize| match frame.name(column) {
            name if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || c == '_') => {
                (column + 1).to_string()
            }
            name => name.into(),
        };
        columns.iter().map(name).collect::<Vec<_>>().join(",")
    }

    /// A row for each sample and a column for each unit, after as many columns as describe the samples.
    pub(super) fn pivot(&self, frame: &Frame, options: &ReadOptions) -> Parsed<(Frame, usize)> {
        let [value] = self.values[..] else {
            let problem = format!(
                "it has values in {}, and only one such column can be read",
                frame.describe_all(&self.values)
            );
            return Err(refusal(problem, FileHint::PivotBy(self.column_list(frame))));
        };
        let units = Groups::of(frame, &[self.unit]);
        let samples = if self.samples.is_empty() {
            let mut seen = vec![0; units.len()];
            Groups::by(units.of_row.iter().map(|&unit| (seen[unit] += 1, seen[unit])))
        } else {
            Groups::of(frame, &self.samples)
        };
        if units.pairs_with(&samples) < frame.height() {
            return Err(refusal("a unit has several values for one sample", FileHint::PivotSamples));
        }
        let describes = |&column: &usize| {
            column != value && Groups::of(frame, &[column]).pairs_with(&samples) == samples.len()
        };
        let kept: Vec<_> =
            (0..frame.width()).filter(|column| *column != self.unit).filter(describes).collect();
        // In the order of a column that has a number of its own for each, or else as they first appear.
        let places = |groups: &Groups, by: &[usize]| {
            let mut order: Vec<_> = (0..groups.len()).collect();
            if let Some(&column) = by.iter().find(|&&column| frame.course(column).distinct() == groups.len())
            {
                let key = |group: &usize| frame.grid[(groups.firsts[*group], column)];
                order.sort_by(|a, b| key(a).total_cmp(&key(b)));
            }
            let mut places = vec![0; order.len()];
            for (place, &group) in order.iter().enumerate() {
                places[group] = place;
            }
            (order.iter().map(|&group| groups.firsts[group]).collect::<Vec<_>>(), places)
        };
        let (unit_rows, across) = places(&units, &[self.unit]);
        let (sample_rows, down) = places(&samples, &self.samples);
        options.admit(&[samples.len(), kept.len() + units.len()], 8)?;
        let mut grid = Array2::from_elem((samples.len(), kept.len() + units.len()), f64::NAN);
        for (row, &number) in frame.grid.column(value).iter().enumerate() {
            grid[(down[samples.of_row[row]], kept.len() + across[units.of_row[row]])] = number;
        }
        let unit_names = frame.texts(self.unit);
        let names = kept.iter().map(|&column| frame.name(column).to_owned());
        let mut wide =
            Frame::new(names.chain(unit_rows.iter().map(|&row| unit_names[row].clone())).collect(), grid)?;
        for (place, &column) in kept.iter().enumerate() {
            for (sample, &row) in sample_rows.iter().enumerate() {
                wide.grid[(sample, place)] = frame.grid[(row, column)];
                wide.words[place].extend(frame.word(row, column).map(|word| (sample, word.into())));
            }
        }
        Ok((wide, kept.len()))
    }
}
