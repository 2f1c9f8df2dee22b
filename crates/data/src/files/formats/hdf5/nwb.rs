//! What NWB states about a series: its axes, its time, its trials and its invalid times.

use antihebb_rows::{FileHint, FileOption, Groups, Time, Warning};
use hdf5_reader::group::Group;

use super::File;
use super::numbers::shape;
use crate::files::Parsed;
use crate::files::array::{ArraySource, AxisKind, OpenArray, Recorded, StatedAxis};
use crate::files::events::Span;

/// When the samples of a series were taken.
enum Clock {
    Steady { start: f64, rate: f64 },
    Stamps(Box<dyn ArraySource>),
}

impl Clock {
    fn time(&self, row: usize) -> Parsed<f64> {
        match self {
            Self::Steady { start, rate } => Ok(start + row as f64 / rate),
            Self::Stamps(stamps) => Ok(stamps.read(std::slice::from_ref(&(row..row + 1)))?.into_f64().sum()),
        }
    }

    /// The first of so many `rows` that was not taken before `time`.
    fn row_at(&self, time: f64, rows: usize) -> Parsed<usize> {
        let mut open = 0..rows;
        while !open.is_empty() {
            let middle = open.start.midpoint(open.end);
            open = if self.time(middle)? < time { middle + 1..open.end } else { open.start..middle };
        }
        Ok(open.start)
    }

    /// The median seconds from one of the first samples to the next.
    fn step(&self) -> Parsed<Option<f64>> {
        const FIRST: usize = 1024;
        let stamps = match self {
            Self::Steady { rate, .. } => return Ok(Some(1.0 / rate)),
            Self::Stamps(stamps) => {
                stamps.read(std::slice::from_ref(&(0..stamps.shape()[0].min(FIRST))))?.into_f64()
            }
        };
        let mut steps: Vec<_> =
            stamps.iter().zip(stamps.iter().skip(1)).map(|(earlier, later)| later - earlier).collect();
        steps.sort_by(f64::total_cmp);
        Ok(steps.get(steps.len() / 2).copied().filter(|step| *step > 0.0))
    }
}

impl File<'_> {
    /// The spans of time in a table of intervals, such as `trials`. There is none if the file has no such table.
    pub(super) fn intervals(&self, name: &str) -> Parsed<Vec<Span>> {
        let Ok(table) = self.file.group(&format!("intervals/{name}")) else { return Ok(Vec::new()) };
        let starts = self.list_in(&table, "start_time")?.unwrap_or_default();
        let stops = self.list_in(&table, "stop_time")?.unwrap_or_default();
        Ok(starts.into_iter().zip(stops).map(|(start, stop)| start..stop).collect())
    }

    /// Adds what the group of a `series` states to the `array` of its data.
    pub(super) fn describe_series(&self, array: &mut OpenArray, series: &Group) -> Parsed<()> {
        let lengths = array.source.shape().to_vec();
        let length_of = |name: &str| series.dataset(name).ok().and_then(|own| shape(&own).first().copied());
        let units = length_of("rois").or_else(|| length_of("electrodes"));
        let stamps = length_of("timestamps");
        let fits = |times: usize, columns: usize| {
            stamps.is_none_or(|own| own == times) && units.is_none_or(|own| own == columns)
        };
        let time_axis = match lengths[..] {
            [] => return Ok(()),
            [rows, columns] if !fits(rows, columns) && fits(columns, rows) => {
                array.notes.push(Warning::file(
                    "it is stored as units x time, as its numbers of units and of timestamps show",
                ));
                1
            }
            _ => 0,
        };
        let kind = series.attribute("neurodata_type").and_then(|own| own.read_string()).unwrap_or_default();
        let is_movie =
            ["ImageSeries", "PhotonSeries", "OpticalSeries"].iter().any(|ending| kind.ends_with(ending));
        match &mut array.axes[..] {
            [_, space @ ..] if is_movie => {
                for (axis, name) in space.iter_mut().zip(["x", "y", "z"]) {
                    *axis = StatedAxis::new(name, AxisKind::Space);
                }
            }
            both @ [_, _] => both[1 - time_axis] = StatedAxis::new("unit", AxisKind::Units),
            _ => {}
        }
        array.axes[time_axis] = StatedAxis::new("time", AxisKind::Time);
        let rows = lengths[time_axis];
        let Some(clock) = self.clock(series, rows)? else { return Ok(()) };
        array.time = Some((time_axis, Time { step: clock.step()?, order: None }));
        self.leave_out_invalid(array, &clock, time_axis)?;
        if time_axis == 0 && !self.options.skip_groups {
            array.groups.extend(self.trial_groups(&clock, rows)?);
        }
        Ok(())
    }

    fn clock(&self, series: &Group, rows: usize) -> Parsed<Option<Clock>> {
        if let Some(stamps) = series.dataset("timestamps").ok().filter(|stamps| shape(stamps) == [rows]) {
            return Ok(Some(Clock::Stamps(self.stored(&stamps)?)));
        }
        let Ok(start) = series.dataset("starting_time") else { return Ok(None) };
        let rate =
            start.attribute("rate").and_then(|rate| rate.read_as_f64()).ok().filter(|rate| *rate > 0.0);
        Ok(self.list(&start)?.first().zip(rate).map(|(&start, rate)| Clock::Steady { start, rate }))
    }

    fn leave_out_invalid(&self, array: &mut OpenArray, clock: &Clock, time_axis: usize) -> Parsed<()> {
        let count = array.source.shape()[time_axis];
        let mut invalid = self.intervals("invalid_times")?;
        invalid.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut rows = Vec::new();
        let mut next = 0;
        for span in invalid.into_iter().filter(|span| !span.is_empty()) {
            rows.push(next..clock.row_at(span.start, count)?.max(next));
            next = clock.row_at(span.end, count)?.max(next);
        }
        rows.push(next..count);
        let left_out = count - rows.iter().map(ExactSizeIterator::len).sum::<usize>();
        if left_out > 0 {
            array.notes.push(Warning::file(format!(
                "left out {left_out} samples in the intervals that it calls invalid"
            )));
            let refusal = (
                "some of its time is invalid, so only time can count its samples",
                FileHint::Omit(FileOption::Axes),
            );
            array.recorded = Some(Recorded { axes: vec![time_axis], rows, refusal });
        }
        Ok(())
    }

    /// For each of so many `rows`, the last trial that has begun, or the first.
    fn trial_groups(&self, clock: &Clock, rows: usize) -> Parsed<Option<Groups>> {
        let mut starts = self
            .intervals("trials")?
            .iter()
            .map(|trial| clock.row_at(trial.start, rows))
            .collect::<Parsed<Vec<_>>>()?;
        starts.retain(|start| *start < rows);
        starts.sort_unstable();
        starts.dedup();
        if starts.len() < 2 {
            return Ok(None);
        }
        self.options.admit_piece(&[rows], size_of::<usize>())?;
        let ids = (0..rows)
            .map(|row| Groups::id(starts.partition_point(|start| *start <= row).saturating_sub(1)))
            .collect();
        Ok(Some(Groups { name: "trial".into(), is_certain: true, ids }))
    }
}
