//! Results on disk: `results.json`, and a folder for each study with its tables and arrays.

use std::fs;
use std::path::{Path, PathBuf};

use antihebb_core::checks::check_format;
use antihebb_data::files::{ReadOptions, read_array};
use antihebb_data::{npy, write_atomically};
use serde::Deserialize;

use super::{FORMAT, Results};
use crate::{Error, Result};

const FILE: &str = "results.json";

impl Results {
    /// Checks that [`save`](Self::save) would overwrite nothing in `folder` but earlier results.
    pub fn check_destination(folder: &Path) -> Result<()> {
        let path = folder.join(FILE);
        if path.exists() { read_json(&path).map(drop) } else { Ok(()) }
    }

    /// Writes every file atomically, `results.json` last.
    pub fn save(&self, folder: &Path) -> Result<()> {
        Self::check_destination(folder)?;
        for study in &self.studies {
            for (name, table) in &study.tables {
                write_atomically(&member(folder, &study.name, name, "csv")?, |out| table.write_csv(out))?;
            }
            for (name, array) in &study.arrays {
                npy::write(&member(folder, &study.name, name, "npy")?, array.view())?;
            }
        }
        Ok(write_atomically(&folder.join(FILE), |out| {
            serde_json::to_writer_pretty(&mut *out, self)?;
            writeln!(out)
        })?)
    }

    /// Reads what this release or an earlier one saved in `folder`.
    pub fn load(folder: &Path) -> Result<Self> {
        let path = folder.join(FILE);
        let json = read_json(&path)?;
        let mut results = Self::deserialize(&json)
            .map_err(|error| stored(&path, format!("it is damaged ({error}): run the studies again")))?;
        for (index, study) in results.studies.iter_mut().enumerate() {
            member(folder, &study.name, "figures", "svg")?;
            for (name, array) in &mut study.arrays {
                let path = member(folder, &study.name, name, "npy")?;
                *array = read_array(&path, &ReadOptions::default())?.values.into_f32();
                if json["studies"][index]["arrays"][name] != serde_json::json!(array.shape()) {
                    return Err(stored(&path, "it belongs to another run: run the studies again"));
                }
            }
        }
        Ok(results)
    }
}

/// The content of a results file of a format that this release knows.
fn read_json(path: &Path) -> Result<serde_json::Value> {
    let bytes = fs::read(path).map_err(|error| stored(path, format!("cannot read it: {error}")))?;
    let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
    match json["format"].as_u64().filter(|_| json["claims"].is_array()) {
        format @ Some(_) => match check_format(format, FORMAT.into()) {
            Ok(()) => Ok(json),
            Err(error) => Err(stored(path, format!("{error}, or use another folder"))),
        },
        None => Err(stored(path, "it is damaged or not from antihebb: move it away, or use another folder")),
    }
}

/// The path of a study's file. Names are checked, since they may come from someone else's results.
fn member(folder: &Path, study: &str, name: &str, extension: &str) -> Result<PathBuf> {
    let is_plain = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    match [study, name].into_iter().find(|name| !is_plain(name)) {
        Some(name) => Err(stored(&folder.join(FILE), format!("{name:?} is not a plain file name"))),
        None => Ok(folder.join(study).join(format!("{name}.{extension}"))),
    }
}

fn stored(path: &Path, problem: impl Into<String>) -> Error {
    Error::Stored { path: path.into(), problem: problem.into() }
}

/// Arrays as their shapes. They come back empty, for [`Results::load`] to fill.
pub(super) mod shapes {
    use std::collections::BTreeMap;

    use antihebb_core::ndarray::{Array1, ArrayD};
    use serde::{Deserialize, Deserializer, Serializer};

    type Arrays = BTreeMap<String, ArrayD<f32>>;

    pub(in super::super) fn serialize<S: Serializer>(arrays: &Arrays, out: S) -> Result<S::Ok, S::Error> {
        out.collect_map(arrays.iter().map(|(name, array)| (name, array.shape())))
    }

    pub(in super::super) fn deserialize<'a, D: Deserializer<'a>>(source: D) -> Result<Arrays, D::Error> {
        let shapes = BTreeMap::<String, Vec<usize>>::deserialize(source)?;
        Ok(shapes.into_keys().map(|name| (name, Array1::zeros(0).into_dyn())).collect())
    }
}
