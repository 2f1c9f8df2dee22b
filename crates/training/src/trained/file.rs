//! A trained model on disk.

use std::fs;
use std::io::Read;
use std::path::Path;

use antihebb_core::parameters::to_json;
use antihebb_core::{Learner, Model, ModelFile};
use antihebb_data::write_atomically;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Trained;
use crate::{Error, Registry, Result};

impl Trained {
    /// Writes the model file atomically. It replaces any file that is there.
    pub fn save(&self, path: &Path) -> Result<()> {
        let bytes = self.to_file()?.to_bytes()?;
        Ok(write_atomically(path, |out| out.write_all(&bytes))?)
    }

    /// Reads a shipped model's file, of this release or an earlier one.
    pub fn load(path: &Path) -> Result<Self> {
        Self::load_with(path, &Registry::shipped())
    }

    /// The same for any model that `registry` knows.
    pub fn load_with(path: &Path, registry: &Registry) -> Result<Self> {
        let _span = tracing::info_span!("read", ?path).entered();
        let stored = |problem: String| Error::Stored { path: path.into(), problem };
        let bytes = fs::read(path).map_err(|error| stored(format!("cannot read it: {error}")))?;
        let file = ModelFile::from_bytes(&bytes).map_err(|error| stored(error.to_string()))?;
        Self::from_file_with(&file, registry).map_err(|error| stored(error.to_string()))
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
        let mut file =
            ModelFile::new(self.params.name(), &self.params.to_json(), self.model.state(), self.seed)?;
        (file.preprocessing, file.training) = (to_json(&self.preprocessing), to_json(&self.record));
        Ok(file)
    }

    /// The inverse of [`to_file`](Self::to_file).
    pub fn from_file(file: &ModelFile) -> Result<Self> {
        Self::from_file_with(file, &Registry::shipped())
    }

    /// The same for any model that `registry` knows.
    pub fn from_file_with(file: &ModelFile, registry: &Registry) -> Result<Self> {
        let params = registry.stored(file)?;
        Self::check_size(&params, (1, file.state.inputs()))?;
        Ok(Self {
            model: params.restore(&file.state)?,
            params,
            seed: file.seed,
            preprocessing: part("preprocessing", &file.preprocessing)?,
            record: part("record of training", &file.training)?,
            outlier: None,
        })
    }
}

fn part<T: DeserializeOwned + Default>(name: &str, value: &Value) -> Result<T> {
    let unknown = |error| {
        Error::Setting(format!(
            "its {name} cannot be read here ({error}): open it with the program that wrote it"
        ))
    };
    if value.is_null() { Ok(T::default()) } else { T::deserialize(value).map_err(unknown) }
}
