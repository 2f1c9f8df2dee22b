//! The suites, for shipped models and for Python's own.

use std::path::PathBuf;
use std::sync::Arc;

use antihebb_bench::suites::{Suite, SuiteResults};
use antihebb_data::write_atomically;
use antihebb_rows::{Warning, WarningKind};
use antihebb_training::Registry;
use numpy::IntoPyArray;
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::choices::{Choices, observer};
use crate::convert::{Array, Object, changes, object};
use crate::failure::{Failure, Result};
use crate::learner::PythonLearner;
use crate::work::run;

/// A model's name, measures and fields, and their shape unless they are grey squares.
type Found<'py> = (String, Object<'py>, Array<'py>, Option<[usize; 3]>);

/// `model` is a label, a name and parameters. Without a
/// `foreign` object, the name is a shipped one.
#[pyfunction]
pub(crate) fn suite<'py>(
    py: Python<'py>,
    suite: (String, String),
    model: (String, String, String),
    foreign: Option<Py<PyAny>>,
    choices: Choices,
    compare: bool,
    out: Option<PathBuf>,
) -> Result<Vec<Found<'py>>> {
    let (label, name, params) = model;
    let comparison = run(py, |caller| {
        let settings = choices.settings()?;
        let observe = observer(caller);
        let suite = Suite::named(&suite.0, settings.scale, &changes(&suite.1)?)?;
        let mut comparison = match foreign {
            Some(adapter) => {
                let learner = PythonLearner { adapter: Arc::new(adapter), caller };
                SuiteResults::run(
                    &suite,
                    &label,
                    &serde_json::from_str::<Value>(&params)?,
                    &learner,
                    &settings,
                    &observe,
                )?
            }
            None => {
                let params = Registry::shipped().params(&name, &changes(&params)?)?;
                caller.warn(
                    params
                        .facts()
                        .remarks
                        .into_iter()
                        .map(|text| Warning::new(WarningKind::Parameters, text)),
                );
                SuiteResults::run(&suite, &label, &params.to_json(), &params, &settings, &observe)?
            }
        };
        if compare {
            comparison.add_shipped(&settings, &observe)?;
        }
        if let Some(folder) = out {
            let page = antihebb_report::suite_page(&comparison).map_err(Failure::value)?;
            comparison.save(&folder)?;
            write_atomically(&folder.join("report.html"), |file| file.write_all(page.as_bytes()))?;
        }
        caller.warn(comparison.warnings.clone());
        Ok(comparison)
    })?;
    let entries = comparison.models.into_iter();
    entries
        .map(|entry| {
            Ok((
                entry.name,
                object(py, &json!(entry.outcome.measures))?,
                entry.outcome.fields.into_pyarray(py),
                entry.outcome.shape,
            ))
        })
        .collect()
}
