//! Spikes in arrays: a pair of lists, a list for each unit, or two columns.

use antihebb_rows::{FileHint, FileOption, Warning};

use super::table::UNIT_WORDS;
use super::{Events, Spike, TRIAL_WORDS};
use crate::files::array::OpenArray;
use crate::files::table::{Frame, has_word, natural_order, ticks_per_second};
use crate::files::{AxisChoice, Parsed, ReadOptions, Variable, refusal};

/// Several entries of a file that together hold its spikes, by their places.
pub(in crate::files) enum Arrays {
    /// The time and the unit of each spike, and perhaps its trial and the rate of the clock.
    Paired { times: usize, units: usize, trials: Option<usize>, rate: Option<usize> },
    /// The times of one unit each.
    Trains(Vec<usize>),
}

impl Arrays {
    /// Finds them among `entries`, within the group, struct or dict that the options name, if they name one.
    pub(in crate::files) fn find(entries: &[Variable], options: &ReadOptions) -> Option<Self> {
        let asked = options.var.as_deref().map(|name| name.trim_matches('/'));
        let parent = |place: usize| Variable::split_name(&entries[place].name).0;
        let own = |place: usize| Variable::split_name(&entries[place].name).1;
        let is_meant =
            |place: &usize| asked.is_none_or(|name| parent(*place).trim_end_matches(['/', '.']) == name);
        let is_list = |place: &usize| entries[*place].is_numeric() && entries[*place].list_length().is_some();
        let lists: Vec<_> = (0..entries.len()).filter(is_list).collect();
        let beside = |times: usize, fits: &dyn Fn(&str) -> bool| {
            let is_alike = |place: usize| {
                parent(place) == parent(times) && entries[place].list_length() == entries[times].list_length()
            };
            only(lists.iter().copied().filter(|&place| place != times && is_alike(place) && fits(own(place))))
        };
        let paired = |times: usize, units: usize| {
            let is_rate = |place: &usize| {
                entries[*place].list_length() == Some(1) && has_word(own(*place), "fs sample sampling")
            };
            let rate = only(lists.iter().copied().filter(is_rate));
            Self::Paired { times, units, trials: beside(times, &|name| has_word(name, TRIAL_WORDS)), rate }
        };
        if let Some([unit, time]) = options.pivot.as_deref() {
            let named =
                |name: &str| {
                    only(lists.iter().copied().filter(|place| {
                        entries[*place].name == name || is_meant(place) && own(*place) == name
                    }))
                };
            return Some(paired(named(time)?, named(unit)?));
        }
        let is_time = |place: &usize| {
            let is_asked = is_meant(place) || asked == Some(entries[*place].name.as_str());
            is_asked && has_word(own(*place), "time timestamp t ts st")
        };
        // Kilosort keeps the templates beside the clusters, which are the same after sorting by hand.
        let units_of = |times: usize| {
            let kinds = ["unit neuron cell cluster", UNIT_WORDS, "id i idx index label template"];
            let names_units = |words| move |name: &str| has_word(name, words) && !has_word(name, TRIAL_WORDS);
            kinds.into_iter().find_map(|words| beside(times, &names_units(words)))
        };
        let pairs = lists.iter().copied().filter(is_time).filter_map(|times| Some((times, units_of(times)?)));
        if let Some((times, units)) = only(pairs) {
            return Some(paired(times, units));
        }
        let members: Vec<_> =
            (0..entries.len()).filter(|place| is_meant(place) && entries[*place].is_numeric()).collect();
        let without_digits =
            |place: usize| entries[place].name.replace(|letter: char| letter.is_ascii_digit(), "");
        let are_trains = members
            .iter()
            .all(|place| is_list(place) && without_digits(*place) == without_digits(members[0]));
        (members.len() > 1 && are_trains).then_some(Self::Trains(members))
    }

    /// The places of the entries that must be read.
    pub(in crate::files) fn places(&self) -> Vec<usize> {
        match self {
            Self::Paired { times, units, trials, rate } => {
                [Some(*times), Some(*units), *trials, *rate].into_iter().flatten().collect()
            }
            Self::Trains(places) => places.clone(),
        }
    }

    /// The spikes. `list` gives the values of the entry at a place.
    pub(in crate::files) fn read(
        &self,
        entries: &[Variable],
        mut list: impl FnMut(usize) -> Parsed<Vec<f64>>,
    ) -> Parsed<Events> {
        let name = |place: usize| entries[place].name.as_str();
        match *self {
            Self::Paired { times, units, trials, rate } => {
                let of_trials = trials.map(&mut list).transpose()?;
                let mut events = Events::of_lists(&list(times)?, &list(units)?, of_trials.as_deref())?;
                let counts_samples = events.spikes.iter().all(|spike| spike.time.fract() == 0.0);
                let rate = rate.filter(|_| counts_samples).map(list).transpose()?.map(|rate| rate[0]);
                events.ticks_per_second = ticks_per_second(Variable::split_name(name(times)).1).or(rate);
                let and_trials =
                    trials.map_or(String::new(), |trials| format!(", {:.40?} as the trials", name(trials)));
                events.notes.push(Warning::file(format!(
                    "took {:.40?} as the units, {:.40?} as the times{and_trials}",
                    name(units),
                    name(times)
                )));
                Ok(events)
            }
            Self::Trains(ref places) => {
                let mut places = places.clone();
                places.sort_by(|&a, &b| natural_order(name(a), name(b)));
                if has_word(name(places[0]), TRIAL_WORDS) {
                    return Err(
                        "its lists are trials, and name no unit: save a table of unit, time and trial".into(),
                    );
                }
                let trains = places
                    .iter()
                    .map(|&place| Ok((Variable::split_name(name(place)).1.into(), list(place)?)));
                let mut events = Events::of_trains(trains.collect::<Parsed<Vec<_>>>()?);
                events.notes.push(Warning::file(format!(
                    "took each of its {} lists as the times of a unit",
                    places.len()
                )));
                Ok(events)
            }
        }
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// The spikes in one `array`: the times of one unit, or a row or a column for each spike.
pub(super) fn of_one(array: &OpenArray, options: &ReadOptions) -> Parsed<Events> {
    let values = array.load(options)?.into_f64();
    let grid = match *values.shape() {
        [count] => values.into_shape_clone((count, 1))?,
        [1 | 2, (4..)] => values.into_dimensionality()?.reversed_axes(),
        [_, _] => values.into_dimensionality()?,
        _ => {
            return Err(refusal(
                "only spike times can be binned, such as a table of unit and time",
                FileHint::Omit(FileOption::Bin),
            ));
        }
    };
    super::table::read(&Frame::new(Vec::new(), grid)?, options)
}

/// The spikes in MATLAB's cells of this `shape`, whose `trains` run down its columns. A list of cells has one for each
/// unit, and a matrix one for each unit in each trial.
pub(in crate::files) fn trains_of_cells(
    shape: &[usize],
    trains: Vec<Vec<f64>>,
    options: &ReadOptions,
) -> Parsed<Events> {
    let numbers = |count: usize| (1..=count).map(|number| number.to_string());
    let lengths: Vec<_> = shape.iter().copied().filter(|length| *length > 1).collect();
    let (rows, columns) = match lengths[..] {
        [] | [_] => return Ok(Events::of_trains(numbers(trains.len()).zip(trains))),
        [rows, columns] => (rows, columns),
        _ => return Err("its cells have more than two axes: save them as units x trials".into()),
    };
    let are_rows_units = match options.units_axis {
        Some(AxisChoice::Index(0 | -2)) => true,
        Some(AxisChoice::Index(1 | -1)) => false,
        _ => {
            return Err(refusal(
                format!("it has {rows} x {columns} cells of spike times"),
                FileHint::TrialAxis,
            ));
        }
    };
    let (units, trials) = if are_rows_units { (rows, columns) } else { (columns, rows) };
    let mut events =
        Events { units: numbers(units).collect(), trials: numbers(trials).collect(), ..Events::default() };
    for (cell, times) in trains.into_iter().enumerate() {
        let row = (cell % rows) as u32;
        let column = (cell / rows) as u32;
        let (unit, trial) = if are_rows_units { (row, column) } else { (column, row) };
        events.spikes.extend(times.into_iter().map(|time| Spike { time, unit, trial }));
    }
    Ok(events)
}
