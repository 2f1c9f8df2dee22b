//! The measures. Each converts its arguments, calls its function in `analysis`, and converts the result.

pub(crate) mod codes;
pub(crate) mod fields;
mod input;
pub(crate) mod labelled;
pub(crate) mod several;

use antihebb_metrics::analysis::{Analysis, Context};
use antihebb_rows::Warning;
use pyo3::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use crate::convert::{Object, object};
use crate::failure::Result;
use crate::wording::warning_text;
use crate::work::{Caller, run};

/// Runs a `measure`, and gives its warnings to Python as they come.
fn analyse<T: Send>(
    py: Python,
    seed: u64,
    measure: impl FnOnce(&Caller, &Context) -> antihebb_metrics::Result<Analysis<T>> + Send,
) -> Result<Analysis<T>> {
    run(py, |caller| {
        let on_warning = |warning: &Warning| {
            if !warning.is_note {
                caller.warn([warning.clone()]);
            }
        };
        let context = Context { seed, on_warning: &on_warning, ..Context::default() };
        Ok(measure(caller, &context)?)
    })
}

/// A dict of the values that were `found`, with the notes on them.
fn dict<'py>(py: Python<'py>, found: &Analysis<impl Serialize>) -> Result<Object<'py>> {
    dict_of(py, json!(found), &found.warnings)
}

/// A dict of `values`, with the notes among the `warnings`.
fn dict_of<'py>(py: Python<'py>, mut values: Value, warnings: &[Warning]) -> Result<Object<'py>> {
    values["notes"] = warnings.iter().filter(|own| own.is_note).map(warning_text).collect();
    Ok(py.import("antihebb._display")?.call_method1("Measures", (object(py, &values)?,))?)
}
