//! The measures of several codes of the same samples.

use std::path::PathBuf;

use antihebb_data::write_atomically;
use antihebb_metrics::analysis::{self, Analysis, Context, Samples, SimilarityOptions};
use antihebb_report::{MeasuresPage, summaries_json};
use antihebb_rows::Warning;
use pyo3::prelude::*;

use super::input::Code;
use super::{analyse, dict, dict_of};
use crate::convert::Object;
use crate::failure::{Failure, Result};
use crate::wording::warning_text;

/// Takes a `measure` of the named `codes`.
fn analyse_all<T: Send>(
    py: Python,
    codes: &[(String, Code)],
    seed: u64,
    measure: impl FnOnce(&[(&str, Samples)], &Context) -> antihebb_metrics::Result<Analysis<T>> + Send,
) -> Result<Analysis<T>> {
    let detached = Vec::from_iter(codes.iter().map(|(name, code)| (name.as_str(), code.detach(py))));
    analyse(py, seed, |caller, context| {
        let opened = Vec::from_iter(detached.into_iter().map(|(name, code)| (name, code.open(caller))));
        measure(&Vec::from_iter(opened.iter().map(|(name, code)| (*name, code.samples()))), context)
    })
}

#[pyfunction]
pub(crate) fn similarity<'py>(
    py: Python<'py>,
    codes: Vec<(String, Code)>,
    stride: usize,
    procrustes: bool,
    seed: u64,
) -> Result<Object<'py>> {
    let options = SimilarityOptions { stride, procrustes };
    dict(py, &analyse_all(py, &codes, seed, |codes, context| analysis::similarity(codes, options, context))?)
}

/// Returns the summary of one code, or those of several and their similarity, and draws them in any `report`.
#[pyfunction]
pub(crate) fn summary<'py>(
    py: Python<'py>,
    codes: Vec<(String, Code)>,
    are_named: bool,
    subsample: Option<usize>,
    seed: u64,
    report: Option<PathBuf>,
) -> Result<Object<'py>> {
    let found = analyse_all(py, &codes, seed, |codes, context| {
        let mut summaries = Vec::new();
        let mut warnings = Vec::new();
        for (name, samples) in codes {
            let named =
                |warning: &Warning| if are_named { warning.clone().about(name) } else { warning.clone() };
            let own = Context { on_warning: &|warning| (context.on_warning)(&named(warning)), ..*context };
            let summary = analysis::summary(*samples, subsample, &own);
            let summary = summary.map_err(|error| if are_named { error.about(name) } else { error })?;
            warnings.extend(summary.warnings.iter().map(named));
            summaries.push((name.to_string(), summary));
        }
        let mut similarity = None;
        if codes.len() > 1 {
            let found = analysis::similarity_for_summary(codes, context)?;
            warnings.extend(found.warnings);
            similarity = found.values;
        }
        Ok(Analysis { samples: 0, units: 0, values: (summaries, similarity), warnings })
    })?;
    let (codes, similarity) = &found.values;
    if let Some(path) = report {
        let texts = |are_notes: bool| {
            Vec::from_iter(found.warnings.iter().filter(|own| own.is_note == are_notes).map(warning_text))
        };
        let [warnings, notes] = &[false, true].map(texts);
        let page = MeasuresPage { codes, similarity: similarity.as_ref(), fields: None, warnings, notes };
        let page = page.html().map_err(Failure::value)?;
        write_atomically(&path, |file| file.write_all(page.as_bytes()))?;
    }
    let values = match &codes[..] {
        [(_, only)] if !are_named => antihebb_report::measures_json(only),
        _ => summaries_json(codes, similarity.as_ref()),
    };
    dict_of(py, values, &found.warnings)
}
