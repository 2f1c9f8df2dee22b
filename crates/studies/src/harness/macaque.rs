//! The shapes of macaque simple cells (Ringach 2002), shipped or the user's own.

use antihebb_bench::jobs::Run;
use antihebb_core::ndarray::{Array2, Axis};
use antihebb_data::files::{ReadOptions, inspect, read_array};
use antihebb_rows::Warning;

use crate::{Error, Event, Result};

/// `cells x 2`.
pub(super) fn read(run: &Run) -> Result<Array2<f64>> {
    let Some((path, var)) = &run.settings.macaque else { return Ok(antihebb_data::macaque_cells()) };
    let refuse = |problem: &str| Error::Stored {
        path: path.clone(),
        problem: format!("{problem}: give fields nx and ny, or two columns"),
    };
    let warn = |warning: Warning| run.emit(Event::Warning(warning.about(path.display())));
    let read = |var: Option<String>| -> Result<_> {
        let mut options = ReadOptions::default();
        options.var = var;
        let array = read_array(path, &options)?;
        array.notes.into_iter().for_each(warn);
        Ok((array.values.into_f64(), array.names))
    };
    let entries = inspect(path, &ReadOptions::default())?.entries;
    let is_named = |name: &str| entries.iter().any(|entry| entry.name == name);
    let prefixes = [var.as_ref().map_or("db.".into(), |var| format!("{var}.")), String::new()];
    let columns: Vec<Vec<f64>> = match prefixes.iter().find(|prefix| is_named(&format!("{prefix}nx"))) {
        Some(prefix) => ["nx", "ny"]
            .iter()
            .map(|field| Ok(read(Some(format!("{prefix}{field}")))?.0.into_iter().collect()))
            .collect::<Result<_>>()?,
        None => {
            let (table, names) = read(var.clone())?;
            let named =
                ["nx", "ny"].map(|wanted| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
            let (axis, chosen) = match (named, table.shape()) {
                ([Some(nx), Some(ny)], _) => (1, [nx, ny]),
                (_, [_, 2]) => (1, [0, 1]),
                (_, [2, _]) => (0, [0, 1]),
                (_, shape) => return Err(refuse(&format!("its shape is {shape:?}"))),
            };
            chosen
                .iter()
                .map(|&index| table.index_axis(Axis(axis), index).iter().copied().collect())
                .collect()
        }
    };
    let cells: Vec<[f64; 2]> = columns[0]
        .iter()
        .zip(&columns[1])
        .map(|(nx, ny)| [*nx, *ny])
        .filter(|cell| cell.iter().all(|n| n.is_finite()))
        .collect();
    if columns[0].len() != columns[1].len()
        || cells.is_empty()
        || cells.as_flattened().iter().any(|n| *n < 0.0)
    {
        return Err(refuse("it does not hold pairs of numbers of 0 or more"));
    }
    if cells.len() < columns[0].len() {
        warn(Warning::file(format!(
            "left out {} cells with a missing value",
            columns[0].len() - cells.len()
        )));
    }
    Ok(cells.into())
}
