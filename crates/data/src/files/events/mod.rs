//! Spike times. Every source becomes one table of events, and one binner counts them.

mod arrays;
mod bins;
mod one_file;
mod recorded;
mod shards;
mod sorter;
mod sources;
mod table;
mod time_unit;

use std::collections::HashMap;
use std::hash::Hash;
use std::ops::Range;

use antihebb_rows::{FileHint, Warning};

use super::Parsed;
use super::table::natural_order;
use crate::files::{Problem, refusal};

pub(super) use arrays::{Arrays, trains_of_cells};
pub(super) use sources::read;

pub(super) fn needs_bins() -> Problem {
    refusal("it holds spike times", FileHint::Bin)
}

/// The words by which a column, an array or a file is known to identify trials, or recordings that follow each other.
const TRIAL_WORDS: &str = "trial sweep repeat repetition rep presentation episode epoch block run session recording day \
                           subject animal mouse rat monkey";

/// One spike.
#[derive(Clone, Copy)]
pub(super) struct Spike {
    pub(super) time: f64,
    /// The spike's places among the names of the units and of the trials.
    pub(super) unit: u32,
    pub(super) trial: u32,
}

/// A stretch of time, in seconds.
pub(super) type Span = Range<f64>;

/// The spikes of a recording.
#[derive(Default)]
pub(super) struct Events {
    pub(super) units: Vec<String>,
    /// The trials that the spikes name, or none.
    pub(super) trials: Vec<String>,
    pub(super) spikes: Vec<Spike>,
    /// How many steps of the times make a second, if the source says so.
    pub(super) ticks_per_second: Option<f64>,
    pub(super) session: Option<Session>,
    /// Whether each spike is a row of a table, in order.
    pub(super) are_rows: bool,
    /// The columns of that table, which the options may skip.
    pub(super) column_names: Vec<String>,
    pub(super) notes: Vec<Warning>,
}

/// What a file that holds a whole session states about its time.
#[derive(Default)]
pub(super) struct Session {
    /// For each unit, when it was observed. A unit with no span was observed throughout.
    pub(super) observed: Vec<Vec<Span>>,
    pub(super) invalid: Vec<Span>,
    pub(super) trials: Vec<Span>,
}

impl Events {
    /// Events from the name and the times of each unit.
    pub(super) fn of_trains(trains: impl IntoIterator<Item = (String, Vec<f64>)>) -> Self {
        let mut events = Self::default();
        for (unit, (name, times)) in (0..).zip(trains) {
            events.units.push(name);
            events.spikes.extend(times.into_iter().map(|time| Spike { time, unit, trial: 0 }));
        }
        events
    }

    /// Events from the time, the number of the unit and any number of the trial of each spike.
    pub(super) fn of_lists(times: &[f64], units: &[f64], trials: Option<&[f64]>) -> Parsed<Self> {
        if times.len() != units.len() {
            return Err(format!(
                "it has {} spike times, and {} units of spikes: give one for each",
                times.len(),
                units.len()
            )
            .into());
        }
        if let Some(place) = units.iter().position(|unit| unit.fract() != 0.0) {
            return Err(
                format!("spike {place} (from 0) has the unit {}: give whole numbers", units[place]).into()
            );
        }
        let numbered = |values: &[f64]| {
            Numbered::of(values.iter().map(|value| (value + 0.0).to_bits()), |row| {
                (values[row] + 0.0).to_string()
            })
        };
        Ok(Self::of_columns(times.iter().copied(), numbered(units), trials.map(numbered)))
    }

    fn of_columns(times: impl Iterator<Item = f64>, units: Numbered, trials: Option<Numbered>) -> Self {
        let trial = |row: usize| trials.as_ref().map_or(0, |trials| trials.of_rows[row]);
        let spikes = times
            .enumerate()
            .map(|(row, time)| Spike { time, unit: units.of_rows[row], trial: trial(row) })
            .collect();
        let trials = trials.map_or(Vec::new(), |trials| trials.names);
        Self { units: units.names, trials, spikes, are_rows: true, ..Self::default() }
    }

    /// Keeps the units at these `places`, in this order.
    fn keep_units(&mut self, places: &[usize]) {
        let mut new_places = vec![None; self.units.len()];
        for (new, &old) in (0..).zip(places) {
            new_places[old] = Some(new);
        }
        self.spikes.retain_mut(|spike| new_places[spike.unit as usize].map(|new| spike.unit = new).is_some());
        self.units = places.iter().map(|&place| self.units[place].clone()).collect();
        if let Some(session) = self.session.as_mut().filter(|session| !session.observed.is_empty()) {
            session.observed = places.iter().map(|&place| session.observed[place].clone()).collect();
        }
    }
}

/// Distinct keys, numbered in the order of their names.
struct Numbered {
    names: Vec<String>,
    of_rows: Vec<u32>,
}

impl Numbered {
    /// Numbers the key of each row. `name` is called with the first row of each key.
    fn of<K: Hash + Eq>(keys: impl Iterator<Item = K>, name: impl Fn(usize) -> String) -> Self {
        let mut seen = HashMap::new();
        let mut names = Vec::new();
        let mut of_rows = Vec::new();
        for (row, key) in keys.enumerate() {
            of_rows.push(*seen.entry(key).or_insert_with(|| {
                names.push((name(row), names.len()));
                names.len() as u32 - 1
            }));
        }
        let number = |name: &str| name.parse().unwrap_or(f64::INFINITY);
        names.sort_by(|a, b| number(&a.0).total_cmp(&number(&b.0)).then_with(|| natural_order(&a.0, &b.0)));
        let mut places = vec![0; names.len()];
        for (place, (_, first_seen)) in (0..).zip(&names) {
            places[*first_seen] = place;
        }
        for number in of_rows.iter_mut() {
            *number = places[*number as usize];
        }
        Self { names: names.into_iter().map(|(name, _)| name).collect(), of_rows }
    }

    /// Whether the key of a row follows from its key in `other`.
    fn follows_from(&self, other: &Self) -> bool {
        let mut own_of_other = vec![None; other.names.len()];
        self.of_rows
            .iter()
            .zip(&other.of_rows)
            .all(|(own, &key)| *own_of_other[key as usize].get_or_insert(own) == own)
    }
}
