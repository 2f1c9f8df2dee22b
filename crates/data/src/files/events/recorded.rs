//! Which time was recorded, and so is binned.
//!
//! What a file states decides. Else time runs from zero to the last spike, less any silence of all units that chance
//! does not explain.

use antihebb_rows::{FileHint, FileOption, Warning};

use super::{Events, Session, Span, Spike};
use crate::files::{Parsed, ReadOptions, Window, refusal};

/// A silence was not recorded if so many spikes would be expected in it. By chance that happens once in 160,000 times.
const UNRECORDED: f64 = 12.0;

/// Time that is binned without a break.
pub(super) struct Stretch {
    /// It ends with its last whole bin.
    pub(super) span: Span,
    /// The trial that it belongs to, if trials are binned one by one.
    pub(super) trial: Option<usize>,
}

/// What is binned.
pub(super) struct Plan {
    pub(super) stretches: Vec<Stretch>,
    /// Whether each trial has a clock of its own. Else a spike belongs to every stretch that holds its time.
    pub(super) has_trial_clocks: bool,
    /// The number of trials, if they are binned one by one.
    pub(super) trials: usize,
}

/// The bin that holds `time`, of those of this `width` from `start`.
pub(super) fn bin_of(time: f64, start: f64, width: f64) -> f64 {
    // A spike on an edge starts the later bin, even if the division falls just short, as 0.3/0.1 does.
    ((time - start) / width + 4.0 * f64::EPSILON * (time.abs() + start.abs()) / width).floor()
}

/// The spikes of a recording in the order of their times, and the bins that they are to be counted in.
pub(super) struct Timeline<'a> {
    pub(super) events: &'a Events,
    pub(super) width: f64,
    pub(super) options: &'a ReadOptions,
}

impl Timeline<'_> {
    pub(super) fn plan(&self, notes: &mut Vec<Warning>) -> Parsed<Plan> {
        if self.events.trials.len() > 1 {
            return self.of_named_trials(notes);
        }
        let unstated = Session::default();
        let session = self.events.session.as_ref().unwrap_or(&unstated);
        let window = self.options.window;
        let is_by_trial =
            !session.trials.is_empty() && (window.is_some() || self.are_all_within(&session.trials));
        let recorded = match (observed_by_all(&session.observed, window.is_some(), notes)?, window) {
            (Some(observed), _) => observed,
            (None, _) if is_by_trial => vec![self.around_spikes()],
            (None, Some(window)) => self.without_gaps(window.from, window.to, &session.invalid, notes)?,
            (None, None) => self.without_gaps(self.start(notes), None, &session.invalid, notes)?,
        };
        let invalid = merged(session.invalid.clone());
        let valid = intersection(&recorded, &complement(&invalid));
        if !invalid.is_empty() {
            notes.push(Warning::file(format!(
                "left out the {} intervals that it calls invalid",
                session.invalid.len()
            )));
        }
        let stretches_in = |span: Span, trial| {
            intersection(&valid, &[span]).into_iter().map(move |span| Stretch { span, trial })
        };
        if !is_by_trial {
            let all = window.map_or(f64::NEG_INFINITY..f64::INFINITY, |window| {
                window.from..window.to.unwrap_or(f64::INFINITY)
            });
            let stretches = stretches_in(all, None).map(|stretch| self.closed(stretch)).collect();
            return Ok(Plan { stretches, has_trial_clocks: false, trials: 0 });
        }
        let Window { from, to } = window.unwrap_or(Window { from: 0.0, to: None });
        let trials = session.trials.iter().enumerate();
        let stretches = trials.flat_map(|(trial, span)| {
            stretches_in(span.start + from..to.map_or(span.end, |to| span.start + to), Some(trial))
        });
        Ok(Plan { stretches: stretches.collect(), has_trial_clocks: false, trials: session.trials.len() })
    }

    fn spikes(&self) -> &[Spike] {
        &self.events.spikes
    }

    /// The first and the last time.
    fn ends(&self) -> (f64, f64) {
        (self.spikes()[0].time, self.spikes()[self.spikes().len() - 1].time)
    }

    /// The number of spikes in a `span`.
    fn count(&self, span: &Span) -> usize {
        let [start, end] =
            [span.start, span.end].map(|edge| self.spikes().partition_point(|spike| spike.time < edge));
        end.saturating_sub(start)
    }

    /// The start of the bin that holds `time`, among those from zero.
    fn edge_before(&self, time: f64) -> f64 {
        bin_of(time, 0.0, self.width) * self.width
    }

    /// The mean time between spikes, or infinity if there is only one time.
    fn mean_interval(&self) -> f64 {
        let (first, last) = self.ends();
        if last > first { (last - first) / (self.spikes().len() - 1) as f64 } else { f64::INFINITY }
    }

    /// Time zero, or the bin of the first spike if the recording plainly began later.
    fn start(&self, notes: &mut Vec<Warning>) -> f64 {
        let first = self.ends().0;
        if first <= 2.0 * UNRECORDED * self.mean_interval() || self.edge_before(first) == 0.0 {
            return 0.0;
        }
        notes.push(
            Warning::file(format!("began at the first spike, at {first} s"))
                .with_hint(FileHint::WindowFromZero.into()),
        );
        self.edge_before(first)
    }

    /// The time in which trials are believed to have been recorded.
    fn around_spikes(&self) -> Span {
        let (first, last) = self.ends();
        let margin = (2.0 * UNRECORDED * self.mean_interval())
            .max(self.options.window.map_or(0.0, |own| own.from.abs()) + 1.0);
        first - margin..last + margin
    }

    /// A stretch with no known end gets that of the bin of the last spike.
    fn closed(&self, Stretch { span, trial }: Stretch) -> Stretch {
        let bins = bin_of(self.ends().1, span.start, self.width) + 1.0;
        let end = if span.end.is_finite() { span.end } else { span.start + bins * self.width };
        Stretch { span: span.start..end, trial }
    }

    /// Whether hardly a spike lies outside the `trials`, which are then all that was recorded.
    fn are_all_within(&self, trials: &[Span]) -> bool {
        let within: usize = merged(trials.into()).iter().map(|span| self.count(span)).sum();
        100 * within >= 99 * self.spikes().len()
    }

    /// The time `from` a start `to` any end, less the silences that the options call unrecorded. Refuses silences that
    /// may have been unrecorded, unless they are `invalid` anyway.
    fn without_gaps(
        &self,
        from: f64,
        to: Option<f64>,
        invalid: &[Span],
        notes: &mut Vec<Warning>,
    ) -> Parsed<Vec<Span>> {
        let end = to.unwrap_or(f64::INFINITY);
        let [first, last] = [from, end].map(|edge| self.spikes().partition_point(|spike| spike.time < edge));
        let spikes = &self.spikes()[first..last.max(first)];
        let Some(longest) = self.options.max_gap else {
            if self.options.window.is_none() {
                self.check_silences(spikes, &complement(&merged(invalid.into())))?;
            }
            return Ok(vec![Span { start: from, end }]);
        };
        let gaps = spikes.windows(2).filter(|pair| pair[1].time - pair[0].time > longest);
        let gaps: Vec<_> = gaps
            .map(|pair| self.edge_before(pair[0].time) + self.width..self.edge_before(pair[1].time))
            .collect();
        if !gaps.is_empty() {
            notes.push(Warning::file(format!("left out {} silences of more than {longest} s", gaps.len())));
        }
        Ok(intersection(&[Span { start: from, end }], &complement(&merged(gaps))))
    }

    /// Refuses silences of all units in `valid` time that are far too long for chance, and that would fill many bins.
    fn check_silences(&self, spikes: &[Spike], valid: &[Span]) -> Parsed<()> {
        /// Shorter silences are usual in sleep and under anaesthesia.
        const SHORTEST: f64 = 2.0;
        /// Among a few spikes only a silence of over an hour stands out, as that before a stray time does.
        const FEW_SPIKES: usize = 50;
        const HOUR: f64 = 3600.0;
        let mut intervals: Vec<_> = spikes.windows(2).map(|pair| pair[1].time - pair[0].time).collect();
        let [first, .., last] = spikes else { return Ok(()) };
        let all = length(&intersection(valid, &[Span { start: first.time, end: last.time }]));
        let limit = if spikes.len() < FEW_SPIKES {
            HOUR.max(0.9 * all)
        } else {
            // A tenth of random intervals are over 2.3 times their mean.
            let rank = 9 * intervals.len() / 10;
            let mean = *intervals.select_nth_unstable_by(rank, f64::total_cmp).1 / 2.3;
            SHORTEST.max(4.0 * UNRECORDED * mean)
        };
        let long = spikes.windows(2).filter(|pair| pair[1].time - pair[0].time > limit);
        let silences = long.map(|pair| {
            (length(&intersection(valid, &[Span { start: pair[0].time, end: pair[1].time }])), pair)
        });
        let silences: Vec<_> =
            silences.filter(|(seconds, _)| *seconds > limit.max(2.0 * self.width)).collect();
        let silent: f64 = silences.iter().map(|(seconds, _)| seconds).sum();
        let Some((_, [before, after])) =
            silences.iter().max_by(|a, b| a.0.total_cmp(&b.0)).filter(|_| silent > 0.05 * all)
        else {
            return Ok(());
        };
        let problem = format!(
            "unit {:.40?} has a spike at {} s, after a silence of all units since {} s, and such silences fill {:.0}% of \
             the time",
            self.events.units[after.unit as usize],
            after.time,
            before.time,
            100.0 * silent / all
        );
        Err(refusal(problem, FileHint::MaxGap(limit.floor().to_string())))
    }

    /// The plan for spikes that each name their trial.
    fn of_named_trials(&self, notes: &mut Vec<Warning>) -> Parsed<Plan> {
        let trials = self.events.trials.len();
        // The first time, the last, and the number of spikes.
        let mut found: Vec<Option<(f64, f64, usize)>> = vec![None; trials];
        for spike in self.spikes() {
            let (_, last, count) = found[spike.trial as usize].get_or_insert((spike.time, spike.time, 0));
            *last = spike.time;
            *count += 1;
        }
        let changes = self.spikes().windows(2).filter(|pair| pair[0].trial != pair[1].trial).count();
        let share_one_clock = changes > 0 && changes + 1 == found.iter().flatten().count();
        let spans = match self.options.window {
            Some(_) if share_one_clock => {
                return Err(refusal(
                    "its trials share one clock, and it does not say when each began, so a window needs times that count from the start of each trial",
                    FileHint::Omit(FileOption::Window),
                ));
            }
            Some(Window { from, to: Some(to) }) => vec![from..to; trials],
            None if share_one_clock => self.consecutive_trials(&found, notes),
            window => self.aligned_trials(&found, window.map(|window| window.from), notes),
        };
        let stretches =
            spans.into_iter().enumerate().map(|(trial, span)| Stretch { span, trial: Some(trial) });
        Ok(Plan { stretches: stretches.collect(), has_trial_clocks: !share_one_clock, trials })
    }

    /// The spans of trials on one clock: from the first spike of each to its last, or on to the next trial if that
    /// follows at once.
    fn consecutive_trials(&self, found: &[Option<(f64, f64, usize)>], notes: &mut Vec<Warning>) -> Vec<Span> {
        let within: f64 = found.iter().flatten().map(|(first, last, _)| last - first).sum();
        let mean_interval = within / self.spikes().len() as f64;
        let first_of_all = self.ends().0;
        let start_of_all =
            if first_of_all < 0.0 { self.edge_before(first_of_all) } else { self.start(notes) };
        let span = |&(first, last, _): &(f64, f64, usize)| {
            let start = if first == first_of_all { start_of_all } else { self.edge_before(first) };
            let end = match self.spikes().get(self.spikes().partition_point(|spike| spike.time <= last)) {
                Some(next) if next.time - last <= (UNRECORDED * mean_interval).max(self.width) => {
                    self.edge_before(next.time)
                }
                _ => self.edge_before(last) + self.width,
            };
            start..end
        };
        found.iter().map(|own| own.as_ref().map_or(0.0..0.0, span)).collect()
    }

    /// The spans of trials whose clocks each start anew. All have the same, but for a trial that is silent at one end
    /// for far longer than the others are.
    fn aligned_trials(
        &self,
        found: &[Option<(f64, f64, usize)>],
        from: Option<f64>,
        notes: &mut Vec<Warning>,
    ) -> Vec<Span> {
        let (first_of_all, last_of_all) = self.ends();
        let start = from.unwrap_or_else(|| {
            if first_of_all < 0.0 { self.edge_before(first_of_all) } else { self.start(notes) }
        });
        let edge_before = |time: f64| start + bin_of(time, start, self.width) * self.width;
        let all = start..edge_before(last_of_all) + self.width;
        let span = |&(first, last, count): &(f64, f64, usize)| {
            // Its fraction of the spikes of all trials predicts how many it would have had before and after its own.
            let share = count as f64 / self.count(&(first..last.next_up())) as f64;
            let is_unrecorded = |span: Span| share * self.count(&span) as f64 > UNRECORDED && count > 1;
            let own_start = if from.is_none() && is_unrecorded(all.start..first) {
                edge_before(first)
            } else {
                all.start
            };
            own_start..if is_unrecorded(last.next_up()..all.end) {
                edge_before(last) + self.width
            } else {
                all.end
            }
        };
        let spans: Vec<_> = found.iter().map(|own| own.as_ref().map_or(all.clone(), span)).collect();
        let shorter = spans.iter().filter(|span| **span != all).count();
        if shorter > 0 {
            notes.push(
                Warning::file(format!("took {shorter} trials to be shorter than the longest"))
                    .with_hint(FileHint::Window.into()),
            );
        }
        spans
    }
}

/// The time in which every unit was observed, if the file says. Refuses if that is little, unless a window was asked for.
fn observed_by_all(
    observed: &[Vec<Span>],
    has_window: bool,
    notes: &mut Vec<Warning>,
) -> Parsed<Option<Vec<Span>>> {
    let stated = || observed.iter().filter(|spans| !spans.is_empty());
    let Some(by_all) = stated().map(|spans| merged(spans.clone())).reduce(|a, b| intersection(&a, &b)) else {
        return Ok(None);
    };
    let seconds = length(&by_all);
    let by_any = length(&merged(stated().flatten().cloned().collect()));
    if seconds < 0.5 * by_any && (!has_window || seconds == 0.0) {
        return Err(refusal(
            format!(
                "its units were observed at different times, and all together for only {seconds:.1} of {by_any:.1} s"
            ),
            FileHint::ObservedUnits,
        ));
    }
    notes.push(Warning::file(format!("binned only the {seconds:.1} s in which all units were observed")));
    Ok(Some(by_all))
}

fn length(spans: &[Span]) -> f64 {
    spans.iter().map(|span| span.end - span.start).sum()
}

/// Merges `spans` into ones that rise and do not touch.
fn merged(mut spans: Vec<Span>) -> Vec<Span> {
    spans.retain(|span| !span.is_empty());
    spans.sort_by(|a, b| a.start.total_cmp(&b.start));
    spans.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    spans
}

/// All time outside `spans`, which are merged.
fn complement(spans: &[Span]) -> Vec<Span> {
    let starts = [f64::NEG_INFINITY].into_iter().chain(spans.iter().map(|span| span.end));
    let ends = spans.iter().map(|span| span.start).chain([f64::INFINITY]);
    starts.zip(ends).map(|(start, end)| start..end).collect()
}

/// The time that lies in both `a` and `b`, which are merged.
fn intersection(a: &[Span], b: &[Span]) -> Vec<Span> {
    let mut shared = Vec::new();
    for span in b {
        let overlapping =
            a[a.partition_point(|own| own.end <= span.start)..].iter().take_while(|own| own.start < span.end);
        shared.extend(overlapping.map(|own| own.start.max(span.start)..own.end.min(span.end)));
    }
    shared
}
