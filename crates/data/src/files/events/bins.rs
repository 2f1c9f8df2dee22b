//! Counting spikes in bins.

use std::ops::Range;

use antihebb_rows::{FileHint, Groups, Time, Warning};
use ndarray::Array2;
use rayon::prelude::*;

use super::recorded::{Plan, Timeline, bin_of};
use super::time_unit::to_seconds;
use super::{Events, Spike};
use crate::files::array::{ArraySource, AxisKind, OpenArray, Region, StatedAxis, Trials, cropped};
use crate::files::stream::Units;
use crate::files::{Parsed, ReadOptions, Values, refusal};

/// The most bins: eleven days at a millisecond each.
const MOST_BINS: f64 = 1e9;

/// Bins that follow each other in time.
struct Run {
    /// The time at which the first begins.
    start: f64,
    rows: Range<usize>,
    /// The places of the spikes that lie in them.
    spikes: Range<usize>,
    trial: Option<usize>,
}

/// `bins x units`, of which only the spikes are in memory.
struct Counts {
    shape: [usize; 2],
    width: f64,
    /// In the order of their times, within each trial if it has a clock of its own.
    spikes: Vec<Spike>,
    runs: Vec<Run>,
}

/// The `events` in bins of this `width`.
pub(super) fn count(mut events: Events, width: f64, options: &ReadOptions) -> Parsed<OpenArray> {
    let of_spikes =
        if events.are_rows { events.spikes.iter().map(|spike| spike.trial).collect() } else { Vec::new() };
    choose_units(&mut events, options)?;
    drop_invalid(&mut events, options)?;
    to_seconds(&mut events, options)?;
    events.spikes.par_sort_unstable_by(|a, b| a.time.total_cmp(&b.time));
    let mut notes = std::mem::take(&mut events.notes);
    let plan = Timeline { events: &events, width, options }.plan(&mut notes)?;
    if plan.has_trial_clocks {
        events.spikes.par_sort_by_key(|spike| spike.trial);
    }
    let counts = Counts::new(events.spikes, events.units.len(), &plan, width)?;
    notes.extend(counts.describe(&plan, options));

    let trial_starts: Vec<_> =
        events.session.iter().flat_map(|session| &session.trials).map(|span| span.start).collect();
    let groups =
        if options.skip_groups { None } else { counts.groups(&plan, &events.trials, trial_starts)? };
    let trials = (plan.trials > 0).then(|| Trials {
        starts: (0..plan.trials).map(|trial| counts.first_row_of(trial)).collect(),
        of_spikes: if events.session.is_none() { of_spikes } else { Vec::new() },
    });
    let names = if events.units == [""] { Vec::new() } else { events.units };
    Ok(OpenArray {
        axes: vec![
            StatedAxis::new("bin", AxisKind::Time),
            StatedAxis { labels: names, ..StatedAxis::new("unit", AxisKind::Units) },
        ],
        is_arranged: true,
        time: Some((0, Time { step: Some(width), order: None })),
        groups: groups.into_iter().collect(),
        trials,
        notes,
        ..OpenArray::new(counts)
    })
}

fn choose_units(events: &mut Events, options: &ReadOptions) -> Parsed<()> {
    let unwanted: Vec<_> =
        options.skip_columns.iter().filter(|item| !events.column_names.contains(item)).cloned().collect();
    let mut units = Units::all(events.units.len(), events.units.clone());
    units.choose(&options.columns, &unwanted)?;
    if let Some(places) = units.chosen {
        events.keep_units(&places);
    }
    Ok(())
}

fn drop_invalid(events: &mut Events, options: &ReadOptions) -> Parsed<()> {
    if let Some(spike) = events.spikes.iter().find(|spike| !spike.time.is_finite()) {
        if !options.drop_invalid {
            let unit = &events.units[spike.unit as usize];
            return Err(refusal(
                format!("unit {unit:.40?} has a spike at {}", spike.time),
                FileHint::DropSpikes,
            ));
        }
        let before = events.spikes.len();
        events.spikes.retain(|spike| spike.time.is_finite());
        events.notes.push(Warning::file(format!(
            "dropped {} spikes with no valid time",
            before - events.spikes.len()
        )));
    }
    if events.spikes.is_empty() { Err("it holds no spike".into()) } else { Ok(()) }
}

impl Counts {
    fn new(spikes: Vec<Spike>, units: usize, plan: &Plan, width: f64) -> Parsed<Self> {
        let mut runs = Vec::new();
        let mut rows = 0;
        for stretch in &plan.stretches {
            let start = stretch.span.start;
            // A bin that was recorded only in part would look quiet.
            let bins = bin_of(stretch.span.end + 1e-9 * width, start, width).max(0.0);
            if bins.is_nan() || rows as f64 + bins > MOST_BINS {
                let end = stretch.span.end;
                return Err(refusal(
                    format!("its time up to {end} s makes over {MOST_BINS:e} bins"),
                    FileHint::WiderBins,
                ));
            }
            let trial = stretch.trial.filter(|_| plan.has_trial_clocks).map(|trial| trial as u32);
            let is_before = |spike: &Spike, bin: f64| match trial {
                Some(trial) if spike.trial != trial => spike.trial < trial,
                _ => bin_of(spike.time, start, width) < bin,
            };
            let [first, end] = [0.0, bins].map(|bin| spikes.partition_point(|spike| is_before(spike, bin)));
            if bins > 0.0 {
                runs.push(Run {
                    start,
                    rows: rows..rows + bins as usize,
                    spikes: first..end,
                    trial: stretch.trial,
                });
                rows += bins as usize;
            }
        }
        if runs.iter().all(|run| run.spikes.is_empty()) {
            return Err(refusal("no spike lies in a whole bin of the recorded time", FileHint::CheckBins));
        }
        Ok(Self { shape: [rows, units], width, spikes, runs })
    }

    /// Notes on what was counted, and on what was not.
    fn describe(&self, plan: &Plan, options: &ReadOptions) -> Vec<Warning> {
        let [bins, units] = self.shape;
        let counted: usize = self.runs.iter().map(|run| run.spikes.len()).sum();
        let place = match (plan.trials, &self.runs[..]) {
            (0, [only]) => format!("from {} s", only.start),
            (0, runs) => format!("in {} stretches", runs.len()),
            (trials, _) => format!("in {trials} trials that follow each other"),
        };
        let mut notes = vec![Warning::file(format!(
            "counted {counted} spikes of {units} units in {bins} bins of {} s, {place}",
            self.width
        ))];
        let early = self.runs[0].spikes.start;
        if early > 0 && plan.trials == 0 && self.runs[0].start == 0.0 && options.window.is_none() {
            notes.push(
                Warning::file(format!("left out {early} spikes before time zero"))
                    .with_hint(FileHint::Window.into()),
            );
        }
        notes
    }

    /// The first row of a `trial`, or of the next one if it has none.
    fn first_row_of(&self, trial: usize) -> usize {
        let run = self.runs.partition_point(|run| run.trial < Some(trial));
        self.runs.get(run).map_or(self.shape[0], |run| run.rows.start)
    }

    /// The trial of each bin. If all time was binned, a bin belongs to the last trial among those with these `starts`
    /// that has begun.
    fn groups(&self, plan: &Plan, names: &[String], mut starts: Vec<f64>) -> Parsed<Option<Groups>> {
        if plan.trials == 0 && starts.len() < 2 {
            return Ok(None);
        }
        ReadOptions::unlimited().admit(&self.shape[..1], size_of::<usize>())?;
        starts.sort_by(f64::total_cmp);
        let id = |run: &Run, bin: usize| match run.trial {
            Some(trial) => names.get(trial).map_or(Groups::id(trial), Groups::id),
            None => {
                let middle = run.start + (bin as f64 + 0.5) * self.width;
                Groups::id(starts.partition_point(|start| *start <= middle).saturating_sub(1))
            }
        };
        let ids = self.runs.iter().flat_map(|run| (0..run.rows.len()).map(move |bin| id(run, bin))).collect();
        Ok(Some(Groups { name: "trial".into(), is_certain: true, ids }))
    }
}

impl ArraySource for Counts {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        let rows = &region[0];
        let mut counts = Array2::<f32>::zeros((rows.len(), self.shape[1]));
        let first_run = self.runs.partition_point(|run| run.rows.end <= rows.start);
        for run in self.runs[first_run..].iter().take_while(|run| run.rows.start < rows.end) {
            let spikes = &self.spikes[run.spikes.clone()];
            let row_of = |spike: &Spike| run.rows.start + bin_of(spike.time, run.start, self.width) as usize;
            let [first, end] =
                [rows.start, rows.end].map(|edge| spikes.partition_point(|spike| row_of(spike) < edge));
            for spike in &spikes[first..end] {
                counts[(row_of(spike) - rows.start, spike.unit as usize)] += 1.0;
            }
        }
        Ok(cropped(counts.into_dyn().into(), &[0..rows.len(), region[1].clone()]))
    }

    fn is_in_memory(&self) -> bool {
        false
    }
}
