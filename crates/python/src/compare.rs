//! The comparison, for shipped models and for Python's own.

use std::path::PathBuf;

use antihebb_bench::compare::{Competitors, Leaderboard};
use antihebb_bench::jobs::CellSelection;
use antihebb_data::write_atomically;
use antihebb_report::{compare_page, compare_places, compare_summary};
use antihebb_training::Registry;
use pyo3::prelude::*;
use serde_json::json;

use crate::choices::{Choices, observer};
use crate::convert::{Object, changes, object};
use crate::entrant::params_of;
use crate::failure::{Failure, Result};
use crate::work::run;

/// A model's label, the name or the file of a shipped one, its parameters as JSON, and any Python object that it is.
type Entry = (String, String, String, Option<Py<PyAny>>);

/// Returns the results as `compare.json` has them, with the `standings` and the `tables` that sum them up.
#[pyfunction]
pub(crate) fn compare<'py>(
    py: Python<'py>,
    entries: Vec<Entry>,
    choices: Choices,
    alone: bool,
    out: Option<PathBuf>,
) -> Result<Object<'py>> {
    let leaderboard = run(py, |caller| {
        let registry = Registry::shipped();
        let mut settings = choices.settings()?;
        // A Python class may have been edited since its cells were kept.
        if entries.iter().all(|(.., entrant)| entrant.is_none()) {
            settings.parts = out.as_ref().map(|folder| folder.join("parts"));
        }
        let joins_shipped = !alone && !entries.is_empty();
        let mut competitors =
            if entries.is_empty() { Competitors::all(&registry)? } else { Competitors::default() };
        for (label, name, json, entrant) in entries {
            let params = match entrant {
                Some(entrant) => params_of(entrant, &json)?,
                None => registry.params(&name, &changes(&json)?)?,
            };
            competitors = competitors.with(&label, params)?;
        }
        let mut leaderboard = competitors.run(CellSelection::All, &settings, &observer(caller))?;
        if joins_shipped {
            leaderboard.add_shipped(&competitors);
        }
        if let Some(folder) = out {
            let page = compare_page(&leaderboard).map_err(Failure::value)?;
            leaderboard.save(&folder)?;
            write_atomically(&folder.join("report.html"), |file| file.write_all(page.as_bytes()))?;
        }
        caller.warn(leaderboard.warnings.clone());
        Ok(leaderboard)
    })?;
    let mut results = json!(leaderboard);
    results["standings"] = json!(leaderboard.standings());
    results["tables"] = json!(tables(&leaderboard));
    Ok(object(py, &results)?)
}

/// Returns where each of the user's models stands among the shipped ones, or else what holds on each suite.
fn tables(leaderboard: &Leaderboard) -> Vec<Vec<Vec<String>>> {
    let own = leaderboard.own_models();
    if own.is_empty() {
        return vec![compare_summary(leaderboard)];
    }
    own.into_iter().map(|model| compare_places(leaderboard, model)).collect()
}
