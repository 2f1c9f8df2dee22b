//! A run of training, with its monitors.

use std::path::PathBuf;

use antihebb_data::write_atomically;
use antihebb_report::MonitorPage;
use antihebb_rows::{Rows, Warning, WarningKind};
use antihebb_training::{self as training, Callback, Fit, FitOutcome, Recorder, Registry, ResumableFit};
use numpy::IntoPyArray;
use numpy::ndarray::ArrayD;
use pyo3::prelude::*;

use crate::convert::Object;
use crate::failure::{Failure, Result};
use crate::model::Trained;
use crate::plan::{Plan, RowAnnotations};
use crate::source::Source;
use crate::watchers::Watchers;
use crate::wording::{warning_text, with_advice};
use crate::work::{Caller, run};

/// What to record of a run, and where to draw it.
#[derive(FromPyObject)]
pub(crate) struct Monitor {
    names: Vec<String>,
    every: Option<u64>,
    report: Option<PathBuf>,
    /// What the page calls the model.
    label: String,
}

/// The samples seen at each moment of a record, and its arrays.
type Record<A> = Option<(Vec<u64>, Vec<(String, A)>)>;

/// How a run ended: its model, or else its last good one if it diverged; its record; and its error.
type Ending<A> = (Option<Trained>, Record<A>, Option<PyErr>);

/// Trains a new model, or goes on from a `base`. With a `checkpoint` it resumes from that file, and saves to it after
/// so many samples. An error of the training itself is returned and not raised, so that the record outlasts it.
#[pyfunction]
pub(crate) fn fit<'py>(
    py: Python<'py>,
    plan: Plan,
    inputs: Source,
    annotations: RowAnnotations,
    base: Option<&Trained>,
    checkpoint: Option<(PathBuf, Option<u64>)>,
    monitor: Option<Monitor>,
) -> Result<Ending<Object<'py>>> {
    let has_curve = plan.curve;
    let fit = match base.map(|base| base.read(py)) {
        None => plan.fit()?,
        Some(base) => {
            let Fit { params, samples, seed, order, frozen, .. } = plan.fit_after(&base)?;
            Fit::continuing(&base)?
                .with_params(params)
                .with_samples(samples)
                .with_seed(seed)
                .with_order(order)
                .with_frozen(frozen)
        }
    };
    let fit = fit.with_labels(annotations.labels()?).with_starts(annotations.starts);
    let inputs = inputs.detach(py);
    let (trained, record, error) =
        run(py, |caller| watch(&fit, &*inputs.rows(caller), checkpoint, monitor, has_curve, caller))?;
    let to_numpy = |(name, array): (String, ArrayD<f32>)| (name, array.into_pyarray(py).into_any());
    Ok((
        trained,
        record.map(|(moments, arrays)| (moments, arrays.into_iter().map(to_numpy).collect())),
        error,
    ))
}

fn watch(
    fit: &Fit,
    inputs: &dyn Rows,
    checkpoint: Option<(PathBuf, Option<u64>)>,
    monitor: Option<Monitor>,
    has_curve: bool,
    caller: &Caller,
) -> Result<Ending<ArrayD<f32>>> {
    let mut watchers = Watchers {
        recorder: monitor
            .as_ref()
            .map(|monitor| Recorder::new(fit, inputs, monitor.names.clone(), monitor.every)),
        probes: has_curve.then(|| training::probes(inputs)).transpose()?,
        first: fit.first_sample(),
        marks: Vec::new(),
    };
    let is_watched = monitor.is_some() || has_curve;
    let outcome = train(fit, inputs, checkpoint, is_watched.then_some(&mut watchers as _));
    let recorder = watchers.recorder;
    let (trained, problems, error) =
        match outcome {
            Ok(FitOutcome { trained, warnings }) => {
                let problems = warnings.iter().map(warning_text).collect();
                let note = trained.preparation_note().filter(|_| fit.first_sample() == 0);
                caller.warn(note.map(|note| {
                    Warning::new(WarningKind::Input, note + " (prepare=False keeps it as it is)")
                }));
                caller.warn(warnings);
                (Some(trained), problems, None)
            }
            Err(error) => {
                let last_good = error.last_good().map(training::Snapshot::restore).transpose()?;
                (last_good, vec![with_advice(&error, error.hint())], Some(Failure::from(error).into()))
            }
        };
    let mut record = None;
    if let Some((recorder, monitor)) = recorder.filter(Recorder::has_started).zip(monitor) {
        let recording = recorder.recording();
        if let Some(path) = &monitor.report {
            let trained = trained.as_ref();
            let glimpse = &trained.map(|trained| recorder.glimpse(trained)).transpose()?.unwrap_or_default();
            let page = MonitorPage { name: &monitor.label, trained, recording, glimpse, warnings: &problems };
            let page = page.html().map_err(Failure::value)?;
            write_atomically(path, |file| file.write_all(page.as_bytes()))?;
        }
        record = Some(recorder.into_recording().into_arrays());
    }
    Ok((trained.map(Trained::new), record, error))
}

fn train(
    fit: &Fit,
    inputs: &dyn Rows,
    checkpoint: Option<(PathBuf, Option<u64>)>,
    callback: Option<&mut dyn Callback<training::Trained>>,
) -> training::Result<FitOutcome> {
    let Some((path, every)) = checkpoint else { return fit.run_watched(inputs, &|_| true, callback) };
    let earlier = path.exists().then(|| training::Trained::load(&path, &Registry::shipped())).transpose()?;
    ResumableFit::of(path, fit.clone(), every).run(earlier, inputs, &|_| true, callback)
}
