//! The samples that a mask keeps.

use std::path::Path;

use antihebb_rows::{AxisRole, Description, FileHint};

use super::open::Joined;
use super::selection::Selection;
use crate::files::folder::Files;
use crate::files::{Parsed, ReadOptions, in_file, refusal};

/// The rows of `data` for which the array `name` in the files at `path` is true. It has a value for each row, or for
/// each sequence.
pub(super) fn read(
    path: &Path,
    name: Option<&str>,
    data: &Joined,
    options: &ReadOptions,
) -> crate::Result<Selection> {
    let options = &ReadOptions {
        var: name.map(String::from),
        max_size: options.max_size,
        in_memory: options.in_memory,
        encoding: options.encoding.clone(),
        join: options.join,
        is_list: true,
        skip_groups: true,
        tolerate_doubts: true,
        ..ReadOptions::default()
    };
    in_file(path, || {
        let mask = Joined::open(&Files::list(path, options)?, options, &|_, _| {})?;
        let count = mask.parts.rows();
        let rows = data.parts.rows();
        let own = sample_lengths(&mask.description);
        let wanted = sample_lengths(&data.description);
        if count == rows && (own == wanted || own.len() < 2 || wanted.len() < 2) {
            return true_values(&mask);
        }
        if count == data.sequences.len() {
            let start = |sequence: usize| data.sequences.get(sequence).copied().unwrap_or(rows);
            return Ok(true_values(&mask)?
                .sources()
                .map(|sequence| start(sequence)..start(sequence + 1))
                .collect());
        }
        let problem = format!(
            "the mask has {count} values in the shape {own:?}, and there are {rows} samples in {wanted:?}"
        );
        if data.description.is_flattened() {
            Err(refusal(problem, FileHint::SampleAxes))
        } else {
            Err(format!("{problem}: give a value for each").into())
        }
    })
}

/// The lengths of the axes that hold several samples.
pub(super) fn sample_lengths(description: &Description) -> Vec<usize> {
    let axes =
        description.axes.iter().filter(|axis| matches!(axis.role, AxisRole::Samples | AxisRole::Pooled));
    axes.map(|axis| axis.length).filter(|length| *length > 1).collect()
}

fn true_values(mask: &Joined) -> Parsed<Selection> {
    const STEP: usize = 1 << 20;
    let count = mask.parts.rows();
    let mut kept = Selection::default();
    for start in (0..count).step_by(STEP) {
        for (place, value) in (start..).zip(mask.parts.read(start..count.min(start + STEP))?.into_f64()) {
            if value == 1.0 {
                kept.push(place..place + 1);
            } else if value != 0.0 {
                return Err(format!(
                    "value {place} (from 0) of the mask is {value}: give true and false, or 1 and 0"
                )
                .into());
            }
        }
    }
    if kept.len() == 0 {
        return Err("the mask is false everywhere: it must be true for the samples to keep".into());
    }
    Ok(kept)
}
