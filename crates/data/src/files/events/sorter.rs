//! The folder that Kilosort and phy write.

use std::path::Path;

use antihebb_rows::{FileHint, Warning};

use super::{Events, Session};
use crate::files::content::Content;
use crate::files::folder::{SORTED_SPIKES, name};
use crate::files::{Parsed, ReadOptions, in_file, read_content};

/// The spikes whose `times` are in this file, with the clusters and the rate that lie beside it.
pub(super) fn read(times: &Path, options: &ReadOptions) -> Parsed<Events> {
    let plain = &ReadOptions { max_size: options.max_size, ..ReadOptions::default() };
    let beside =
        |names: &[&str]| names.iter().map(|name| times.with_file_name(name)).find(|path| path.is_file());
    let list = |path: &Path| in_file(path, || read_content(path, plain)?.into_array(plain)?.load_list(plain));
    // phy's export for the International Brain Laboratory has its own names, and seconds.
    let is_export = name(times) == SORTED_SPIKES[1];
    let clusters = if is_export {
        beside(&["spikes.clusters.npy"])
    } else {
        beside(&["spike_clusters.npy", "spike_templates.npy"])
    };
    let clusters =
        clusters.ok_or("it has spike times, and no spike_clusters.npy beside them: copy that too")?;
    let mut events = Events::of_lists(&list(times)?, &list(&clusters)?, None)?;
    events.session = Some(Session::default());
    events.notes.push(Warning::file(format!("took {} as the units", name(&clusters))));
    if let Some(path) =
        beside(&["params.py"]).filter(|_| events.spikes.iter().all(|spike| spike.time.fract() == 0.0))
    {
        events.ticks_per_second = sample_rate(&String::from_utf8_lossy(&std::fs::read(path)?));
    }
    if let Some(path) = beside(&["cluster_group.tsv", "cluster_groups.csv", "cluster_info.tsv"]) {
        let noise = in_file(&path, || noise_clusters(&path, plain))?;
        let kept: Vec<_> =
            (0..events.units.len()).filter(|&unit| !noise.contains(&events.units[unit])).collect();
        if kept.len() < events.units.len() && options.columns.is_empty() {
            let count = events.units.len() - kept.len();
            events.notes.push(
                Warning::file(format!("left out {count} clusters that {} calls noise", name(&path)))
                    .with_hint(FileHint::Columns.into()),
            );
            events.keep_units(&kept);
        }
    }
    Ok(events)
}

/// The rate in the text of `params.py`, which is never run.
fn sample_rate(params: &str) -> Option<f64> {
    let mut assignments = params.lines().filter_map(|line| line.split('#').next()?.split_once('='));
    let (_, value) =
        assignments.rfind(|(key, _)| key.trim_start_matches('\u{feff}').trim() == "sample_rate")?;
    // NumPy prints its numbers as `np.float64(30000.0)`.
    value.rsplit('(').next()?.trim().trim_end_matches(')').parse().ok()
}

/// The clusters that a table of labels calls noise.
fn noise_clusters(path: &Path, options: &ReadOptions) -> Parsed<Vec<String>> {
    let Content::Text(text) = read_content(path, options)? else {
        return Err("it is no table of clusters".into());
    };
    let rows = text.words(options)?.0;
    let Some(((_, header), rows)) = rows.split_first() else { return Ok(Vec::new()) };
    let column = header.iter().position(|name| name == "group").unwrap_or(1);
    let noise = rows.iter().filter(|(_, cells)| cells.get(column).is_some_and(|label| label == "noise"));
    Ok(noise.map(|(_, cells)| cells[0].clone()).collect())
}
