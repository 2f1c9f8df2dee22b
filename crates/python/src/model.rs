//! A trained model.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use antihebb_core::models::EquationsParams;
use antihebb_core::parameters::to_json;
use antihebb_core::{Competition, Model, ModelFile, Seed};
use antihebb_rows::{Warning, WarningKind};
use antihebb_training::{self as training, Fit, FitOutcome, Prepare, Registry, ResumableFit};
use numpy::{IntoPyArray, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use serde_json::json;

use crate::convert::{Array, Matrix, Object, changes, object};
use crate::failure::{Failure, Result};
use crate::source::Source;
use crate::wording::warning_text;
use crate::work::run;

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

/// What `antihebb._base` asks of a fit.
#[derive(FromPyObject)]
pub(crate) struct Plan {
    model: String,
    /// The parameters that differ from the model's defaults, as JSON.
    changes: String,
    samples: Option<u64>,
    seed: u64,
    prepare: bool,
    names: Vec<String>,
}

impl Plan {
    fn fit(self) -> Result<Fit> {
        let changes = changes(&self.changes)?;
        Ok(Fit::new(Registry::shipped().params(&self.model, &changes)?, Seed::new(self.seed))
            .with_samples(self.samples)
            .with_picks_units(changes.iter().all(|(key, _)| key != "units"))
            .with_prepare(if self.prepare { Prepare::AsNeeded } else { Prepare::Never })
            .with_names(self.names))
    }
}

/// Any thread may use it at any time: while one learns, the others wait without the GIL.
#[pyclass(frozen, module = "antihebb._native")]
pub(crate) struct Trained(RwLock<training::Trained>);

impl Trained {
    fn new(trained: training::Trained) -> Self {
        Self(RwLock::new(trained))
    }

    fn read(&self, py: Python) -> RwLockReadGuard<'_, training::Trained> {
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

    /// Trains a new model. With a `checkpoint` it resumes from that file, and saves to it after so many samples.
    #[staticmethod]
    fn fit(
        py: Python,
        plan: Plan,
        inputs: Source,
        checkpoint: Option<(PathBuf, Option<u64>)>,
    ) -> Result<Self> {
        let fit = plan.fit()?;
        let inputs = inputs.detach(py);
        run(py, |caller| {
            let inputs = &*inputs.rows(caller);
            let FitOutcome { trained, warnings, .. } = match checkpoint {
                Some((path, every)) => {
                    let earlier = path
                        .exists()
                        .then(|| training::Trained::load(&path, &Registry::shipped()))
                        .transpose()?;
                    ResumableFit::of(path, fit, every).run(earlier, inputs, &|_| true, None)?
                }
                None => fit.run(inputs, &|_| true)?,
            };
            caller.warn(
                trained.preparation_note().map(|note| {
                    Warning::new(WarningKind::Input, note + " (prepare=False keeps it as it is)")
                }),
            );
            caller.warn(warnings);
            Ok(Self::new(trained))
        })
    }

    /// Keeps what was learned, and takes the parameters of `plan`.
    fn set_params(&self, py: Python, plan: Plan) -> Result<()> {
        let fit = plan.fit()?;
        let trained = &mut *self.write(py);
        if fit.prepare == Prepare::Never && !trained.preparation().is_identity() {
            return Err(Failure::value(
                "the model has learned from prepared input: fit it anew with prepare=False",
            ));
        }
        Ok(trained.set_params(fit.params_after(trained.params())?)?)
    }

    fn learn(&self, py: Python, samples: Matrix) -> Result<()> {
        let samples = samples.block();
        let trained = &mut *self.write(py);
        run(py, |caller| {
            let convergence = trained.learn(samples, &|_| true)?;
            caller.warn(trained.convergence_warning(convergence));
            Ok(())
        })
    }

    fn set_weights(&self, py: Python, arrays: Vec<(String, PyReadonlyArrayDyn<f32>)>) -> Result<()> {
        let arrays: Vec<_> = arrays.iter().map(|(name, array)| (name.clone(), array.as_array())).collect();
        Ok(self.write(py).set_weights(&arrays)?)
    }

    #[pyo3(signature = (samples, preprocessed, layer = None))]
    fn encode<'py>(
        &self,
        py: Python<'py>,
        samples: Matrix,
        preprocessed: bool,
        layer: Option<usize>,
    ) -> Result<Array<'py>> {
        let samples = samples.block();
        let trained = &*self.read(py);
        let codes = run(py, |caller| {
            let inputs =
                if preprocessed { samples } else { trained.preprocessing.apply_to_block(samples)? };
            let rows = inputs.dim().0;
            let encoded = trained.encode_preprocessed(inputs.rows(0..rows), layer, &|_| true)?;
            caller.warn(trained.diagnose_codes(inputs.into_f32().view(), encoded.convergence));
            Ok(encoded.codes)
        })?;
        Ok(codes.into_pyarray(py))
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
