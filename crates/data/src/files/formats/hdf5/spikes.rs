//! Groups that hold spikes: NWB's tables of units, and SONATA's populations.

use hdf5_reader::group::Group;

use super::File;
use super::numbers::text_attribute;
use crate::files::events::{Events, Session};
use crate::files::{DAMAGED, Parsed, damaged};

/// How a group holds its spikes.
#[derive(Clone, Copy)]
pub(super) enum SpikeGroup {
    /// All times in one list, and where those of each unit end.
    Units,
    /// The time of each spike, and its unit in the data set of this name.
    Sonata(&'static str),
}

impl SpikeGroup {
    /// From the names of the members of a group.
    pub(super) fn of(has_member: impl Fn(&str) -> bool) -> Option<Self> {
        if ["spike_times", "spike_times_index", "id"].into_iter().all(&has_member) {
            return Some(Self::Units);
        }
        ["node_ids", "gids"]
            .into_iter()
            .find(|units| has_member(units) && has_member("timestamps"))
            .map(Self::Sonata)
    }
}

impl File<'_> {
    pub(super) fn spikes(&self, group: &Group, kind: SpikeGroup) -> Parsed<Events> {
        let list = |name: &str| Parsed::Ok(self.list_in(group, name)?.ok_or(DAMAGED)?);
        match kind {
            SpikeGroup::Units => self.units(group, &list("id")?),
            SpikeGroup::Sonata(units) => {
                let mut events = Events::of_lists(&list("timestamps")?, &list(units)?, None)?;
                // The format prescribes milliseconds.
                let are_seconds = ["s", "sec", "seconds"]
                    .contains(&text_attribute(&group.dataset("timestamps")?, "units").as_str());
                events.ticks_per_second = Some(if are_seconds { 1.0 } else { 1000.0 });
                Ok(events)
            }
        }
    }

    /// The spikes in a `table` of units with these `ids`.
    fn units(&self, table: &Group, ids: &[f64]) -> Parsed<Events> {
        let trains = self.ragged(table, "spike_times", 1, ids.len())?.ok_or(DAMAGED)?;
        let observed = self.ragged(table, "obs_intervals", 2, ids.len())?.unwrap_or_default();
        let spans = |edges: &Vec<f64>| edges.as_chunks().0.iter().map(|&[start, end]| start..end).collect();
        let session = Session {
            observed: observed.iter().map(spans).collect(),
            invalid: self.intervals("invalid_times")?,
            trials: self.intervals("trials")?,
        };
        let events = Events::of_trains(ids.iter().map(f64::to_string).zip(trains));
        Ok(Events { ticks_per_second: Some(1.0), session: Some(session), ..events })
    }

    /// The numbers in each of so many `rows` of a `column`, whose index counts items of `width` numbers.
    fn ragged(
        &self,
        table: &Group,
        column: &str,
        width: usize,
        rows: usize,
    ) -> Parsed<Option<Vec<Vec<f64>>>> {
        let (Some(values), Some(ends)) =
            (self.list_in(table, column)?, self.list_in(table, &format!("{column}_index"))?)
        else {
            return Ok(None);
        };
        let ends: Vec<_> = ends.iter().map(|&end| (end as usize).saturating_mul(width)).collect();
        if ends.len() != rows || !ends.is_sorted() || ends.last().is_some_and(|end| *end != values.len()) {
            return Err(
                damaged(format!("its index of {} does not fit them", column.replace('_', " "))).into()
            );
        }
        let starts = [0].into_iter().chain(ends.iter().copied());
        Ok(Some(starts.zip(&ends).map(|(start, &end)| values[start..end].to_vec()).collect()))
    }
}
