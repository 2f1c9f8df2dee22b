//! Results that are stored as JSON.

use std::fs;
use std::path::Path;

use antihebb_core::checks::check_format;

use crate::{Error, Result};

/// Reads a JSON file of a `format` up to this one. `fix` says what to do about a damaged one.
pub(crate) fn read_versioned<T: serde::de::DeserializeOwned>(
    path: &Path,
    format: u32,
    fix: &str,
) -> Result<T> {
    let stored = |problem: String| Error::Stored { path: path.into(), problem };
    let bytes = fs::read(path).map_err(|error| stored(format!("cannot read it: {error}")))?;
    let json: serde_json::Value = serde_json::from_slice(&bytes).unwrap_or_default();
    check_format(json["format"].as_u64(), format.into()).map_err(|error| stored(error.to_string()))?;
    T::deserialize(json).map_err(|error| stored(format!("it is damaged ({error}): {fix}")))
}

/// Stores warnings as their texts, for `#[serde(with)]`.
pub(crate) mod warning_texts {
    use antihebb_rows::{Warning, WarningKind};
    use serde::{Deserialize, Deserializer, Serializer};

    pub(crate) fn serialize<S: Serializer>(warnings: &[Warning], out: S) -> Result<S::Ok, S::Error> {
        out.collect_seq(warnings.iter().map(|warning| &warning.text))
    }

    pub(crate) fn deserialize<'a, D: Deserializer<'a>>(source: D) -> Result<Vec<Warning>, D::Error> {
        let texts = Vec::<String>::deserialize(source)?;
        Ok(texts.into_iter().map(|text| Warning::new(WarningKind::Run, text)).collect())
    }
}
