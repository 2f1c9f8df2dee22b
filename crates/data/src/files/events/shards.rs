//! Spikes in several files: those of other units, of later times, or of other trials.

use std::collections::HashMap;
use std::path::Path;

use antihebb_rows::FileHint;

use super::{Events, Numbered, Spike, TRIAL_WORDS, one_file};
use crate::files::folder::Files;
use crate::files::table::has_word;
use crate::files::{Empty, Parsed, ReadOptions, in_file, refusal};

/// Words in the names of files that a program has split one table into.
const PART_WORDS: &str = "part chunk shard rank";

/// The spikes of all `files`, with units and trials matched by name.
pub(super) fn read(files: &Files, options: &ReadOptions) -> Parsed<Events> {
    let mut shards = Vec::new();
    let mut count = 0;
    for path in &files.paths {
        let read = || match files.content(path, options).and_then(|content| one_file::read(content, options))
        {
            Err(problem) if problem.is::<Empty>() => Ok(None),
            outcome => outcome.map(Some),
        };
        if let Some(events) = in_file(path, read)? {
            count += events.spikes.len();
            options.admit(&[count], size_of::<Spike>())?;
            shards.push((path.as_path(), events));
        }
    }
    if shards.len() > 1 && shards.iter().any(|(_, events)| events.session.is_some()) {
        return Err("each of its files is a session, with a clock and units of its own: give one".into());
    }
    if shards.iter().any(|(_, events)| events.ticks_per_second != shards[0].1.ticks_per_second) {
        return Err("its files state different units of time: save them alike".into());
    }
    if shards.len() <= 1 {
        return Ok(shards.pop().ok_or("none of its files holds a spike")?.1);
    }
    for (path, events) in &mut shards {
        name_by_path(events, files, path, options);
    }
    if !options.join {
        check_overlap(&shards, files)?;
    }
    let mut events = merged(shards.into_iter().map(|(_, events)| events).collect());
    events.notes.splice(..0, files.notes.iter().cloned());
    check_simultaneous(&events)?;
    Ok(events)
}

/// Names a unit that has no name after its file, and a trial after the parts of its path that identify one.
fn name_by_path(events: &mut Events, files: &Files, path: &Path, options: &ReadOptions) {
    let relative = files.relative(path);
    let stem = relative.rsplit_once('.').map_or(relative.as_str(), |(stem, _)| stem);
    let (trial_parts, other_parts): (Vec<_>, Vec<_>) =
        stem.split('/').partition(|part| has_word(part, TRIAL_WORDS));
    if let [unit] = &mut events.units[..]
        && unit.is_empty()
    {
        let partition = files.partitions(path).into_iter().find(|(key, _)| !has_word(key, TRIAL_WORDS));
        *unit = partition.map_or_else(|| other_parts.join("/"), |(_, value)| value);
    }
    let trials: Vec<_> = trial_parts.into_iter().flat_map(trial_in).collect();
    if !trials.is_empty() && !options.join {
        events.trials.resize(events.trials.len().max(1), String::new());
        for name in events.trials.iter_mut() {
            *name = format!("{} {name}", trials.join(" "));
        }
    }
}

/// The number after each word for a trial in a part of a path, as in `trial_3_rank0` or `session=2`.
fn trial_in(part: &str) -> Vec<String> {
    if let Some((_, value)) = part.split_once('=') {
        return vec![value.into()];
    }
    let letters: Vec<_> = part.chars().collect();
    let runs: Vec<String> =
        letters.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_iter).collect();
    runs.windows(2).filter(|pair| has_word(&pair[0], TRIAL_WORDS)).map(|pair| pair[1].clone()).collect()
}

/// Refuses two shards that both have spikes of one unit in the same time, unless they are named as parts of one table.
fn check_overlap(shards: &[(&Path, Events)], files: &Files) -> Parsed<()> {
    let mut seen = HashMap::<_, (f64, f64, &Path)>::new();
    for (path, events) in shards.iter().filter(|(path, _)| !has_word(&files.relative(path), PART_WORDS)) {
        let mut spans = HashMap::new();
        for spike in &events.spikes {
            let key = (&events.units[spike.unit as usize], events.trials.get(spike.trial as usize));
            let (first, last) = spans.entry(key).or_insert((spike.time, spike.time));
            *first = spike.time.min(*first);
            *last = spike.time.max(*last);
        }
        let mut spans = Vec::from_iter(spans);
        spans.sort_by_key(|(key, _)| *key);
        for (key, (first, last)) in spans {
            if let Some((earlier_first, earlier_last, earlier)) = seen.insert(key, (first, last, path))
                && first < earlier_last
                && last > earlier_first
            {
                let [earlier, later] = [earlier, path].map(|path| files.relative(path));
                return Err(refusal(
                    format!(
                        "{earlier:?} and {later:?} both have spikes of unit {:.40?} in the same time",
                        key.0
                    ),
                    FileHint::JoinSpikes,
                ));
            }
        }
    }
    Ok(())
}

fn merged(mut shards: Vec<Events>) -> Events {
    let numbered = |names: fn(&Events) -> &Vec<String>| {
        let all: Vec<_> = shards.iter().flat_map(names).collect();
        Numbered::of(all.iter(), |place| all[place].clone())
    };
    let units = numbered(|events| &events.units);
    let trials = numbered(|events| &events.trials);
    let mut spikes = Vec::new();
    let mut units_before = 0;
    let mut trials_before = 0;
    for shard in &mut shards {
        spikes.extend(std::mem::take(&mut shard.spikes).into_iter().map(|spike| Spike {
            time: spike.time,
            unit: units.of_rows[units_before + spike.unit as usize],
            trial: trials.of_rows.get(trials_before + spike.trial as usize).copied().unwrap_or(0),
        }));
        units_before += shard.units.len();
        trials_before += shard.trials.len();
    }
    let are_rows = shards.iter().all(|shard| shard.are_rows);
    Events { units: units.names, trials: trials.names, spikes, are_rows, ..shards.swap_remove(0) }
}

/// Refuses trials of which no two share a unit.
fn check_simultaneous(events: &Events) -> Parsed<()> {
    let mut trial_of_unit = vec![None; events.units.len()];
    let is_confined =
        |spike: &Spike| *trial_of_unit[spike.unit as usize].get_or_insert(spike.trial) == spike.trial;
    if events.trials.len() > 1 && events.spikes.iter().all(is_confined) {
        return Err(refusal(
            "its files are named as trials or sessions, and share no unit",
            FileHint::JoinUnits,
        ));
    }
    Ok(())
}
