//! A trained model.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use antihebb_core::models::{EQUATIONS, EquationsParams};
use antihebb_core::parameters::to_json;
use antihebb_core::{Annotations, Competition, Model, ModelFile, Seed};
use antihebb_training::{self as training, Registry};
use numpy::{IntoPyArray, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use serde_json::json;

use crate::convert::{Array, Matrix, Object, changes, object};
use crate::failure::Result;
use crate::plan::{Plan, RowAnnotations};
use crate::wording::warning_text;
use crate::work::run;

type NamedArrays<'py> = Vec<(String, Object<'py>)>;

#[pyfunction]
#[pyo3(signature = (model, params = "{}"))]
pub(crate) fn defaults<'py>(py: Python<'py>, model: &str, params: &str) -> Result<Object<'py>> {
    Ok(object(py, &Registry::shipped().params(model, &changes(params)?)?.in_full())?)
}

/// The defaults of the equations in `source`, which is their text, or else a name or a path.
#[pyfunction]
pub(crate) fn equations<'py>(py: Python<'py>, source: &str, is_text: bool) -> Result<Object<'py>> {
    let params =
        if is_text { EquationsParams::parse(source)? } else { Registry::shipped().equations(source)? };
    Ok(object(py, &to_json(&params))?)
}

/// The rows that a batch method keeps, as the command line draws them.
#[pyfunction]
pub(crate) fn subsample(all: usize, count: usize, seed: u64) -> Vec<usize> {
    training::subsample(all, count, Seed::new(seed))
}

/// Whether the equations with this `text` take their rows as a sequence, and whether they read labels.
#[pyfunction]
pub(crate) fn annotations_read(text: &str) -> Result<(bool, bool)> {
    let facts = EQUATIONS.with(EquationsParams::parse(text)?).facts();
    Ok((facts.is_sequence, facts.reads_labels))
}

/// Where a pass over the blocks of an input stands.
#[pyclass(module = "antihebb._native")]
#[derive(Default)]
pub(crate) struct Cursor(antihebb_core::Cursor);

#[pymethods]
impl Cursor {
    #[new]
    fn new() -> Self {
        Self::default()
    }
}

/// Any thread may use it at any time: while one learns, the others wait without the GIL.
#[pyclass(frozen, module = "antihebb._native")]
pub(crate) struct Trained(RwLock<training::Trained>);

impl Trained {
    pub(crate) fn new(trained: training::Trained) -> Self {
        Self(RwLock::new(trained))
    }

    pub(crate) fn read(&self, py: Python) -> RwLockReadGuard<'_, training::Trained> {
        self.0.read_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self, py: Python) -> RwLockWriteGuard<'_, training::Trained> {
        self.0.write_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }
}

#[pymethods]
impl Trained {
    #[new]
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self::new(training::Trained::from_file(&ModelFile::from_bytes(bytes)?, &Registry::shipped())?))
    }

    /// For `pickle`.
    fn __getnewargs__(&self, py: Python) -> Result<(Vec<u8>,)> {
        Ok((self.read(py).to_file()?.to_bytes()?,))
    }

    /// Keeps what was learned, and takes the parameters of `plan`.
    fn set_params(&self, py: Python, plan: Plan) -> Result<()> {
        let trained = &mut *self.write(py);
        Ok(trained.set_params(plan.fit_after(trained)?.params)?)
    }

    fn learn(&self, py: Python, samples: Matrix, annotations: RowAnnotations) -> Result<()> {
        let samples = samples.block();
        let labels = annotations.labels()?;
        let starts = annotations.starts;
        let trained = &mut *self.write(py);
        run(py, |caller| {
            let convergence = trained.learn_annotated(samples, labels.as_ref(), starts, &|_| true)?;
            caller.warn(trained.convergence_warning(convergence));
            Ok(())
        })
    }

    fn freeze(&self, py: Python, names: Vec<String>) -> Result<()> {
        Ok(self.write(py).freeze(&names)?)
    }

    /// Lesions these `units`, and those of the `groups` with these names.
    fn lesion(&self, py: Python, mut units: Vec<usize>, groups: Vec<String>) -> Result<()> {
        let trained = &mut *self.write(py);
        for name in groups {
            units.extend(trained.population(&name)?);
        }
        Ok(trained.lesion(&units)?)
    }

    fn set_weights(&self, py: Python, arrays: Vec<(String, PyReadonlyArrayDyn<f32>)>) -> Result<()> {
        let arrays: Vec<_> = arrays.iter().map(|(name, array)| (name.clone(), array.as_array())).collect();
        Ok(self.write(py).set_weights(&arrays)?)
    }

    /// The codes of `samples` that follow those which the `cursor` has passed, of which some are the `starts` of sequences.
    fn encode<'py>(
        &self,
        py: Python<'py>,
        samples: Matrix,
        preprocessed: bool,
        layer: Option<usize>,
        starts: Vec<bool>,
        cursor: &mut Cursor,
    ) -> Result<Array<'py>> {
        let samples = samples.block();
        let annotations = Annotations { labels: Vec::new(), starts };
        let trained = &*self.read(py);
        let codes = run(py, |caller| {
            let inputs =
                if preprocessed { samples } else { trained.preprocessing.apply_to_block(samples)? };
            let rows = inputs.dim().0;
            let encoded =
                trained.encode_next(inputs.rows(0..rows), layer, &annotations, &mut cursor.0, &|_| true)?;
            caller.warn(trained.diagnose_codes(inputs.into_f32().view(), encoded.convergence));
            Ok(encoded.codes)
        })?;
        Ok(codes.into_pyarray(py))
    }

    /// The steps of each response to `samples`, and the trace of each of `names`.
    fn trace<'py>(
        &self,
        py: Python<'py>,
        samples: Matrix,
        preprocessed: bool,
        starts: Vec<bool>,
        names: Vec<String>,
    ) -> Result<(Vec<u64>, NamedArrays<'py>)> {
        let samples = samples.block();
        let annotations = Annotations { labels: Vec::new(), starts };
        let trained = &*self.read(py);
        let traces = run(py, |_| {
            let inputs =
                if preprocessed { samples } else { trained.preprocessing.apply_to_block(samples)? };
            Ok(trained.trace(&inputs.into_f64().view(), usize::MAX, &annotations, &names, &|_| true)?)
        })?;
        let arrays = traces.arrays.into_iter().map(|(name, array)| (name, array.into_pyarray(py).into_any()));
        Ok((traces.steps_taken, arrays.collect()))
    }

    /// Whether its preprocessing leaves samples as they are.
    fn takes_raw(&self, py: Python) -> bool {
        let trained = self.read(py);
        trained.preprocessing == trained.preprocessing.without_steps()
    }

    /// `samples` after the model's preprocessing.
    fn preprocess<'py>(&self, py: Python<'py>, samples: Object<'py>) -> Result<Object<'py>> {
        if self.takes_raw(py) {
            return Ok(samples);
        }
        let matrix: Matrix = samples.extract()?;
        let block = self.read(py).preprocessing.apply_to_block(matrix.block())?;
        Ok(block.into_f32().into_owned().into_pyarray(py).into_any())
    }

    /// The names of the variables that can be traced.
    fn traceable(&self, py: Python) -> Vec<String> {
        self.read(py).model().traceable()
    }

    /// What has been done to the model.
    fn history<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        object(py, &to_json(&self.read(py).record.history))
    }

    /// The codes that the model alone of a `layer`, from 1, gives to `patches`.
    fn respond<'py>(
        &self,
        py: Python<'py>,
        layer: usize,
        patches: PyReadonlyArray2<f32>,
    ) -> Result<Array<'py>> {
        let patches = patches.as_array();
        let trained = &*self.read(py);
        let encoded = py.detach(|| match trained.stack() {
            Some(stack) => stack.encode_patches(layer, patches),
            None => trained.model().encode(patches),
        });
        Ok(encoded?.codes.into_pyarray(py))
    }

    fn save(&self, py: Python, path: PathBuf) -> Result<()> {
        let trained = &*self.read(py);
        Ok(py.detach(|| trained.save(&path))?)
    }

    fn fields<'py>(&self, py: Python<'py>) -> Array<'py> {
        self.read(py).fields().into_pyarray(py)
    }

    /// The matrix of the preparation, if it whitens.
    fn whitening<'py>(&self, py: Python<'py>) -> Option<Array<'py>> {
        self.read(py).preparation().whitening().map(|matrix| matrix.to_owned().into_pyarray(py))
    }

    fn arrays<'py>(&self, py: Python<'py>) -> Vec<(String, Object<'py>)> {
        self.read(py)
            .model()
            .state()
            .arrays()
            .map(|(name, array)| (name.into(), array.to_owned().into_pyarray(py).into_any()))
            .collect()
    }

    /// Returns the points of the learning curve.
    fn curve<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        object(py, &json!(self.read(py).record)["curve"])
    }

    /// Returns the fields with any OFF channel taken from its ON channel, and the rows and columns in which to draw one.
    fn pictures<'py>(&self, py: Python<'py>) -> Result<(Array<'py>, (usize, usize))> {
        let trained = self.read(py);
        Ok((trained.signed_fields()?.into_pyarray(py), trained.field_shape()))
    }

    fn describe<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let trained = self.read(py);
        let model = trained.model();
        let facts = trained.params().facts();
        let layers = if facts.layers.is_empty() { std::slice::from_ref(&facts) } else { &facts.layers };
        let linear: Vec<_> =
            layers.iter().map(|layer| layer.competition == Some(Competition::Linear)).collect();
        let description = json!({
            "shapes": model.layer_shapes(),
            "linear": linear,
            "joint": facts.joint_codes.is_some(),
            "is_sequence": facts.is_sequence,
            "reads_labels": facts.reads_labels,
            "frozen": trained.frozen(),
            "model": trained.params().name(),
            "params": trained.params().in_full(),
            "seed": trained.seed(),
            "inputs": trained.inputs(),
            "model_inputs": model.inputs(),
            "units": model.units(),
            "sample_width": trained.sample_width(),
            "samples_seen": trained.samples_seen(),
            "goal": trained.record.goal,
            "names": trained.record.names,
            "preprocessing": trained.steps(),
            "warning": trained.unfinished_warning().as_ref().map(warning_text),
        });
        object(py, &description)
    }
}
