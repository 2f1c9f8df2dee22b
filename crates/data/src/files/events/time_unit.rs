//! From the steps of a clock to seconds.

use antihebb_rows::{FileHint, Warning};

use super::Events;
use crate::files::{Parsed, ReadOptions, refusal};

/// The median interval between a unit's spikes, in seconds, from which times are not believed: if nothing states their
/// unit, and if their file does.
const UNSTATED_LIMIT: f64 = 5.0;
const STATED_LIMIT: f64 = 60.0;

/// Fewer intervals are no evidence.
const FEWEST_INTERVALS: usize = 20;

/// Converts the times to seconds, and refuses times that cannot be seconds unless the user has given their unit.
pub(super) fn to_seconds(events: &mut Events, options: &ReadOptions) -> Parsed<()> {
    let ticks = options.ticks_per_second.or(events.ticks_per_second);
    if let Some(ticks) = ticks.filter(|ticks| *ticks != 1.0) {
        if !(ticks.is_finite() && ticks > 0.0) {
            return Err(refusal(format!("its clock has the impossible rate {ticks}"), FileHint::ClockRate));
        }
        for spike in events.spikes.iter_mut() {
            spike.time /= ticks;
        }
        if options.ticks_per_second.is_none() {
            events.notes.push(
                Warning::file(format!("divided the times by {ticks} to make seconds, as it says"))
                    .with_hint(FileHint::ClockRate.into()),
            );
        }
    }
    if options.ticks_per_second.is_some() {
        return Ok(());
    }

    let Some(interval) = median_interval(events) else { return Ok(()) };
    if ticks.is_none() && events.spikes.iter().all(|spike| spike.time.fract() == 0.0) {
        return Err(refusal("its times are all integers, as counts of samples are", FileHint::TimeUnit));
    }
    if interval >= if ticks.is_some() { STATED_LIMIT } else { UNSTATED_LIMIT } {
        return Err(refusal(
            format!(
                "its times cannot be seconds, since a unit's spikes would mostly lie over {interval:.0} s apart"
            ),
            FileHint::TimeUnit,
        ));
    }
    Ok(())
}

/// The median time from a spike to the next of its unit in its trial, if there are enough.
fn median_interval(events: &Events) -> Option<f64> {
    /// The spikes that are looked at. Of more, only those of some units are.
    const MOST: usize = 1 << 20;
    let step = events.spikes.len().div_ceil(MOST).max(1) as u32;
    let mut spikes: Vec<_> = events.spikes.iter().filter(|spike| spike.unit % step == 0).collect();
    spikes.sort_by(|a, b| (a.unit, a.trial).cmp(&(b.unit, b.trial)).then(a.time.total_cmp(&b.time)));
    let neighbours =
        spikes.windows(2).filter(|pair| (pair[0].unit, pair[0].trial) == (pair[1].unit, pair[1].trial));
    let mut intervals: Vec<_> = neighbours.map(|pair| pair[1].time - pair[0].time).collect();
    let middle = intervals.len() / 2;
    (intervals.len() >= FEWEST_INTERVALS).then(|| *intervals.select_nth_unstable_by(middle, f64::total_cmp).1)
}
