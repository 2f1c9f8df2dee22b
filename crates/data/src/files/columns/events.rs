//! Tables with a row for each spike.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::names::{Meaning, Name, seconds_in};
use super::select::find;
use crate::files::spikes::Trains;
use crate::files::{Parsed, ReadOptions};

impl Frame {
    /// The spikes of each unit, with the units in the order of their numbers or names.
    pub(in crate::files) fn trains(&self, options: &ReadOptions, notes: &mut Vec<String>) -> Parsed<Trains> {
        let named = options.pivot.as_deref().filter(|list| !list.is_empty());
        let columns = named.map(|list| find(list, &self.names, self.width())).transpose()?;
        let Some([unit, time]) = columns.map_or_else(|| self.unit_and_time(), |own| own.try_into().ok())
        else {
            return Err(
                "--bin needs a column of units and one of times: name them, as --pivot=UNIT,TIME".into()
            );
        };
        notes.push(format!(
            "took {} as the units and {} as the times",
            self.describe(unit),
            self.describe(time)
        ));
        let seconds = seconds_in(self.name(time));
        if let Some(seconds) = seconds.filter(|seconds| *seconds != 1.0) {
            notes.push(format!("multiplied the times by {seconds} to make seconds, as their name says"));
        } else if seconds.is_none() && self.course(time).is_whole() {
            notes
                .push("the times are whole numbers: if they count samples, give --bin in samples too".into());
        }
        let is_trial = |column: &usize| {
            ["trial", "sweep", "session"].iter().any(|word| self.name(*column).to_lowercase().contains(word))
        };
        notes.extend((0..self.width()).find(is_trial).map(|column| {
            format!(
                "{} was not used: if the times start anew in each, their spikes are added up",
                self.describe(column)
            )
        }));
        let mut trains = BTreeMap::<_, Vec<_>>::new();
        for (row, name) in self.texts(unit).into_iter().enumerate() {
            match name.is_empty() {
                true if options.drop_invalid => {}
                true => {
                    return Err(format!(
                        "row {} has no unit: mend it, or pass --drop-invalid",
                        self.line(row)
                    )
                    .into());
                }
                false => {
                    trains.entry(name).or_default().push(self.grid[(row, time)] * seconds.unwrap_or(1.0))
                }
            }
        }
        let nameless = self.height() - trains.values().map(Vec::len).sum::<usize>();
        notes.extend((nameless > 0).then(|| format!("dropped {nameless} spikes with no unit")));
        let mut trains = Vec::from_iter(trains);
        let number = |name: &str| name.parse().unwrap_or(f64::INFINITY);
        trains
            .sort_by(|a, b| number(&a.0).total_cmp(&number(&b.0)).then(super::names::naturally(&a.0, &b.0)));
        Ok(trains)
    }

    fn unit_and_time(&self) -> Option<[usize; 2]> {
        let only = |fits: &dyn Fn(usize) -> bool| {
            let mut those = (0..self.width()).filter(|&column| fits(column));
            those.next().filter(|_| those.next().is_none())
        };
        let meaning = |column: usize| Name::of(self.name(column)).meaning;
        let time = only(&|column| {
            matches!(meaning(column), Meaning::Time | Meaning::Letter('t')) && !self.is_wordy(column)
        })
        .or_else(|| only(&|column| !self.course(column).is_whole()).filter(|_| self.width() == 2))?;
        let is_named = |column: usize| column != time && meaning(column) != Meaning::Blank;
        let unit = only(&|column| meaning(column) == Meaning::Entity)
            .or_else(|| only(&|column| column != time))
            .or_else(|| only(&is_named))?;
        (unit != time && self.course(unit).is_whole()).then_some([unit, time])
    }

    /// Whether its first rows leave open that it is a long table, which only all rows can tell.
    pub(in crate::files) fn may_be_long(&self) -> bool {
        (0..self.width()).any(|column| {
            self.width() <= 5 && self.course(column).is_whole()
                || self.width() <= 100 && Name::of(self.name(column)).meaning == Meaning::Entity
        })
    }
}
