//! A trained model.

use std::path::PathBuf;
use std::sync::{PoisonError, RwLock, RwLockReadGuard};

use antihebb_core::models::{AnyParams, EquationsParams};
use antihebb_core::parameters::to_json;
use antihebb_core::{Competition, Model, ModelFile, Seed, Training};
use antihebb_training::internal::probes;
use antihebb_training::{
    self as training, Checkpoints, DEFAULT_SAMPLES, Registry, ResumableFit, Trainer, scale_advice,
};
use numpy::{IntoPyArray, PyReadonlyArray2};
use pyo3::prelude::*;
use pyo3::sync::RwLockExt;
use serde_json::json;

use crate::convert::{Array, Object, changes, object};
use crate::failure::Result;
use crate::source::Source;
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
    training::internal::subsample(all, count, Seed::new(seed))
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
}

#[pymethods]
impl Trained {
    #[new]
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Ok(Self::new(training::Trained::from_file(&ModelFile::from_bytes(bytes)?)?))
    }

    /// For `pickle`.
    fn __getnewargs__(&self, py: Python) -> Result<(Vec<u8>,)> {
        Ok((self.read(py).to_file()?.to_bytes()?,))
    }

    #[staticmethod]
    fn fit(
        py: Python,
        model: &str,
        params: &str,
        inputs: Source,
        samples: Option<u64>,
        seed: u64,
        names: Vec<String>,
    ) -> Result<Self> {
        let (params, inputs) = (Registry::shipped().params(model, &changes(params)?)?, inputs.detach(py));
        let training = Training::new(
            samples.unwrap_or(if params.is_online() { DEFAULT_SAMPLES } else { u64::MAX }),
            Seed::new(seed),
        );
        run(py, |caller| {
            let inputs = &*inputs.rows(caller);
            caller.warn(scale_advice(&params, probes(inputs)?.view()));
            let mut trained = training::Trained::fit_rows(params, inputs, &training, &caller.go_on())?;
            trained.record.names = names;
            if training.samples > 0 {
                caller.warn_of(trained.diagnose_rows(inputs)?);
            }
            Ok(Self::new(trained))
        })
    }

    /// [`fit`](Self::fit) that goes on from the file of `checkpoint`, and saves to it after so many samples.
    #[staticmethod]
    fn resume(
        py: Python,
        model: (String, String),
        inputs: Source,
        samples: Option<u64>,
        seed: u64,
        names: Vec<String>,
        checkpoint: (PathBuf, Option<u64>),
    ) -> Result<Self> {
        let (params, inputs) =
            (Registry::shipped().params(&model.0, &changes(&model.1)?)?, inputs.detach(py));
        let plan =
            ResumableFit::new(checkpoint.0, params, Seed::new(seed)).with_samples(samples).with_names(names);
        run(py, |caller| {
            let inputs = &*inputs.rows(caller);
            caller.warn(scale_advice(&plan.params, probes(inputs)?.view()));
            let earlier = plan.path.exists().then(|| training::Trained::load(&plan.path)).transpose()?;
            let go_on = caller.go_on();
            let mut trained = plan.start_rows(earlier, inputs, &go_on)?;
            if plan.params.is_online() {
                let training = Training::new(trained.record.goal, plan.seed);
                let checkpoints = &mut Checkpoints::new(&plan.path, checkpoint.1);
                Trainer::new().with_progress(&go_on).with_callback(checkpoints).draw_rows(
                    &mut trained,
                    inputs,
                    &training,
                )?;
            }
            let warnings = trained.diagnose_rows(inputs)?;
            trained.save(&plan.path)?;
            caller.warn_of(warnings);
            Ok(Self::new(trained))
        })
    }

    fn learn(&self, py: Python, samples: PyReadonlyArray2<f32>) -> Result<()> {
        let samples = samples.as_array();
        let trained = &mut *self.0.write_py_attached(py).unwrap_or_else(PoisonError::into_inner);
        run(py, |caller| {
            let convergence = trained.learn(samples, &caller.go_on())?;
            caller.raise_warnings(trained.convergence_warning(convergence).map(|text| (text, true)));
            Ok(())
        })
    }

    #[pyo3(signature = (samples, prepared, layer = None))]
    fn encode<'py>(
        &self,
        py: Python<'py>,
        samples: PyReadonlyArray2<f32>,
        prepared: bool,
        layer: Option<usize>,
    ) -> Result<Array<'py>> {
        let samples = samples.as_array();
        let trained = &*self.read(py);
        let codes = run(py, |caller| {
            let inputs = if prepared { samples.into() } else { trained.preprocessing.apply(samples)? };
            let encoded = match layer {
                Some(layer) => trained.encode_layer(layer, inputs.view(), &caller.go_on()),
                None => trained.encode_prepared(inputs.view(), &caller.go_on()),
            }?;
            caller.warn_of(trained.diagnose_codes(inputs.view(), encoded.convergence));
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
        let trained = self.read(py);
        let model = trained.model();
        model.kernels().map_or_else(|| model.fields(), |(kernels, _)| kernels).into_pyarray(py)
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
        let layers = match trained.params() {
            AnyParams::Stack(stack) => stack.layers.iter().map(|layer| &layer.model).collect(),
            own => vec![own],
        };
        let linear: Vec<_> =
            layers.iter().map(|own| own.facts().competition == Some(Competition::Linear)).collect();
        let facts = json!({
            "shapes": trained.stack().map(|stack| stack.shapes()), "linear": linear, "joint": trained.params().facts().joint_codes.is_some(),
            "model": trained.params().name(), "params": trained.params().in_full(), "seed": trained.seed(),
            "inputs": model.inputs(), "units": model.units(), "sample_width": trained.sample_width(),
            "samples_seen": trained.samples_seen(), "goal": trained.record.goal, "names": trained.record.names,
            "preprocessing": to_json(&trained.preprocessing), "warning": trained.unfinished_warning(),
        });
        object(py, &facts)
    }
}
