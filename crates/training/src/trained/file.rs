//! A trained model on disk.

use std::fs;
use std::io::Read;
use std::path::Path;

use antihebb_core::checks::check_size;
use antihebb_core::parameters::to_json;
use antihebb_core::{Learner, Model, ModelFile, Preparation, State};
use antihebb_data::write_atomically;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Trained;
use crate::{Error, Registry, Result};

/// The key of the preparation within the file's preprocessing.
const PREPARATION: &str = "preparation";

/// The array that holds the preparation's matrix.
const WHITENING: &str = "preparation.whitening";

impl Trained {
    /// Writes the model file atomically. It replaces any file that is there.
    pub fn save(&self, path: &Path) -> Result<()> {
        let bytes = self.to_file()?.to_bytes()?;
        Ok(write_atomically(path, |out| out.write_all(&bytes))?)
    }

    /// Reads a model file, of this release or an earlier one. `registry` must know its model.
    pub fn load(path: &Path, registry: &Registry) -> Result<Self> {
        let _span = tracing::info_span!("read", ?path).entered();
        let stored = |problem: String| Error::Stored { path: path.into(), problem };
        let bytes = fs::read(path).map_err(|error| stored(format!("cannot read it: {error}")))?;
        let file = ModelFile::from_bytes(&bytes).map_err(|error| stored(error.to_string()))?;
        Self::from_file(&file, registry).map_err(|error| stored(error.to_string()))
    }

    /// Whether `path` begins as a model file does.
    pub fn is_at(path: &Path) -> bool {
        let mut head = [0; 64];
        path.is_file()
            && fs::File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
            && ModelFile::recognises(&head)
    }

    /// What [`save`](Self::save) writes.
    pub fn to_file(&self) -> Result<ModelFile> {
        let mut state = self.model.state();
        if let Some(matrix) = self.preparation.whitening() {
            state = state.with(WHITENING, matrix);
        }
        let mut file = ModelFile::new(self.params.name(), &self.params.to_json(), state, self.seed)?;
        file.preprocessing = self.steps();
        file.training = to_json(&self.record);
        Ok(file)
    }

    /// All that is done to a sample before the model, as its file has it.
    ///
    /// The preparation stands within the preprocessing, so that a release which knows none refuses the file, and gives no
    /// wrong codes.
    pub fn steps(&self) -> Value {
        let mut steps = to_json(&self.preprocessing);
        if !self.preparation.is_identity() {
            steps[PREPARATION] = to_json(&self.preparation);
        }
        steps
    }

    /// Restores the model that [`to_file`](Self::to_file) stored. `registry` must know it.
    pub fn from_file(file: &ModelFile, registry: &Registry) -> Result<Self> {
        let params = file.params_among(&|name| registry.get(name).cloned())?;
        Self::check_size(&params, (1, file.state.inputs()))?;
        let mut steps = file.preprocessing.clone();
        let stored = steps.as_object_mut().and_then(|steps| steps.shift_remove(PREPARATION));
        Ok(Self {
            model: params.restore(&file.state)?,
            params,
            seed: file.seed,
            preprocessing: part("preprocessing", &steps)?,
            preparation: preparation(&stored.unwrap_or_default(), &file.state)?,
            record: part("record of training", &file.training)?,
        })
    }
}

/// The preparation that has this `json`, and any matrix in `state`.
fn preparation(json: &Value, state: &State) -> Result<Preparation> {
    let mut preparation: Preparation = part(PREPARATION, json)?;
    let width = state.inputs() / preparation.inputs_per_value();
    if !preparation.mean.is_empty() {
        check_size("means in its preparation", width, preparation.mean.len())?;
    }
    if state.contains(WHITENING) {
        state.array(WHITENING, &[width, width])?;
        preparation.set_whitening(state.matrix(WHITENING, width)?.view())?;
    }
    Ok(preparation)
}

fn part<T: DeserializeOwned + Default>(name: &str, value: &Value) -> Result<T> {
    let unknown = |error| {
        Error::Setting(format!(
            "its {name} cannot be read here ({error}): open it with the program that wrote it"
        ))
    };
    if value.is_null() { Ok(T::default()) } else { T::deserialize(value).map_err(unknown) }
}
