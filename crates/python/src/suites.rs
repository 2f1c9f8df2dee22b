//! The data sets, and the suites for shipped models and for Python's own.

use std::path::PathBuf;
use std::sync::Arc;

use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::{self as core, Convergence, Encoded, Fitted, Learner, Model, State, Training};
use antihebb_data::datasets::{self, Sources};
use antihebb_data::{preprocess, write_atomically};
use antihebb_studies::overrides::{model_params, params_json};
use antihebb_studies::samples::{self, Selection};
use antihebb_studies::suites::{Comparison, Suite};
use antihebb_studies::{Event, Settings};
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::convert::{Object, changes, object};
use crate::failure::{Failure, Result};
use crate::work::{Caller, run};

type Array<'py> = Bound<'py, PyArray2<f32>>;

/// What becomes the [`Settings`].
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Choices {
    scale: String,
    seed: u64,
    dataset: String,
    images: Option<PathBuf>,
    data_dir: Option<PathBuf>,
    offline: bool,
}

impl Choices {
    fn settings(self, caller: &Caller) -> Result<Settings> {
        let mut settings = Settings::new(serde_json::from_value(self.scale.into())?, self.seed);
        settings.dataset = samples::stored(&self.dataset)
            .ok_or_else(|| Failure::value("dataset must be \"mnist\" or \"fashion-mnist\""))?;
        settings.sources = Sources::from_env();
        settings.sources.data_dir = self.data_dir.or(settings.sources.data_dir);
        (settings.sources.offline, settings.images, settings.stop) =
            (self.offline, self.images.map(|path| (path, None)), caller.stop.clone());
        Ok(settings)
    }
}

fn observer(caller: &Caller) -> impl Fn(Event) + Sync {
    |event| {
        if let Event::Warning(text) | Event::Data(datasets::Event::Warning(text)) = event {
            caller.warn([text]);
        }
    }
}

/// The samples, their labels, and the rows and columns of a channel.
type Loaded<'py> = (Array<'py>, Option<Vec<usize>>, Option<(usize, usize)>);

#[pyfunction]
pub(crate) fn dataset<'py>(
    py: Python<'py>,
    name: &str,
    count: Option<usize>,
    test: bool,
    raw: bool,
    choices: Choices,
) -> Result<Loaded<'py>> {
    let mut selection = Selection::default();
    (selection.count, selection.test) = (count, test);
    let (values, labels, shape) = run(py, |caller| {
        let samples = samples::load(name, selection, &choices.settings(caller)?, &observer(caller))?;
        let steps = if raw { samples.preprocessing.without_steps() } else { samples.preprocessing };
        Ok((steps.apply(samples.raw)?.into_owned(), samples.labels, steps.field_shape()))
    })?;
    Ok((values.into_pyarray(py), labels, shape))
}

#[pyfunction]
pub(crate) fn on_off<'py>(py: Python<'py>, samples: PyReadonlyArray2<f32>) -> Array<'py> {
    preprocess::on_off(samples.as_array()).into_pyarray(py)
}

/// Returns the measures and the fields of each model. Without a `foreign` object, `model` names a shipped one.
#[pyfunction]
pub(crate) fn suite<'py>(
    py: Python<'py>,
    suite: (String, String),
    model: (String, String),
    foreign: Option<Py<PyAny>>,
    choices: Choices,
    compare: bool,
    out: Option<PathBuf>,
) -> Result<Vec<(String, Object<'py>, Array<'py>)>> {
    let (name, params) = model;
    let comparison = run(py, |caller| {
        let (settings, observe) = (choices.settings(caller)?, observer(caller));
        let suite = Suite::named(&suite.0, settings.scale, &changes(&suite.1)?)?;
        let mut comparison = match foreign {
            Some(adapter) => {
                let learner = Foreign { adapter: Arc::new(adapter), caller };
                Comparison::run(
                    &suite,
                    &name,
                    &serde_json::from_str::<Value>(&params)?,
                    &learner,
                    &settings,
                    &observe,
                )?
            }
            None => {
                let params = model_params(&name, &changes(&params)?)?;
                Comparison::run(&suite, &name, &params_json(&params), &params, &settings, &observe)?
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
            ))
        })
        .collect()
}

/// A Python object whose `fit` returns fields and whose `transform` returns codes, each checked and in `float32`.
#[derive(Clone)]
struct Foreign<'a> {
    adapter: Arc<Py<PyAny>>,
    caller: &'a Caller,
}

impl Foreign<'_> {
    fn call(&self, method: &'static str, samples: ArrayView2<f32>) -> core::Result<Array2<f32>> {
        let (adapter, samples) = (self.adapter.clone(), samples.to_owned());
        let call = move |py: Python| {
            let answer = adapter.bind(py).call_method1(method, (samples.into_pyarray(py),))?;
            Ok(answer.extract::<PyReadonlyArray2<f32>>()?.as_array().as_standard_layout().into_owned())
        };
        self.caller.ask(call).ok_or(core::Error::Stopped)
    }
}

impl<'a> Learner for Foreign<'a> {
    type Model = ForeignModel<'a>;

    fn fit(&self, samples: ArrayView2<f32>, _: &Training) -> core::Result<Fitted<ForeignModel<'a>>> {
        Ok(Fitted::new(
            ForeignModel { object: self.clone(), fields: self.call("fit", samples)? },
            Convergence::default(),
        ))
    }

    fn restore(&self, _: &State) -> core::Result<ForeignModel<'a>> {
        Err(core::Error::Other("a Python object keeps its own state".into()))
    }
}

struct ForeignModel<'a> {
    object: Foreign<'a>,
    fields: Array2<f32>,
}

impl Model for ForeignModel<'_> {
    fn inputs(&self) -> usize {
        self.fields.ncols()
    }

    fn units(&self) -> usize {
        self.fields.nrows()
    }

    fn fields(&self) -> Array2<f32> {
        self.fields.clone()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> core::Result<Encoded> {
        Ok(Encoded::new(self.object.call("transform", samples)?, Convergence::default()))
    }

    fn state(&self) -> State {
        State::new(self.inputs(), 0).with("fields", &self.fields)
    }
}
