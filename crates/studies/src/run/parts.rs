//! Finished parts of a run, on disk.
//!
//! A part is three lines: the code that made it, the hash of its result, and the result as JSON.

use std::path::{Path, PathBuf};
use std::{fs, io};

use antihebb_data::datasets::sha256;
use antihebb_data::write_atomically;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;

/// The version number alone would let results outlive an edit of the code that made them.
pub(super) const BUILD: &str = concat!("antihebb ", env!("CARGO_PKG_VERSION"), " ", env!("SOURCE_HASH"));

pub(super) enum PartState<T> {
    Intact(T),
    /// Intact, and made by other code.
    Older(T),
    /// With a warning for the user.
    Damaged(String),
    Absent,
}

pub(super) struct PartFile {
    path: PathBuf,
    build: String,
}

impl PartFile {
    pub(super) fn new(folder: &Path, build: &str, stage: &str, key: &impl Serialize) -> Self {
        let hash = sha256(&serde_json::to_vec(&(stage, key)).expect("keys are plain data"));
        let stage = stage.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        Self { path: folder.join(format!("{stage}-{}.part", &hash[..24])), build: build.into() }
    }

    pub(super) fn load<T: DeserializeOwned>(&self) -> PartState<T> {
        let damaged =
            || PartState::Damaged(format!("{} is damaged, and is computed again", self.path.display()));
        let text = match fs::read_to_string(&self.path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => return damaged(),
            Err(_) => return PartState::Absent,
        };
        match text.splitn(3, '\n').collect::<Vec<_>>()[..] {
            [build, hash, json] if hash == sha256(json.as_bytes()) => match serde_json::from_str(json) {
                Ok(value) if build == self.build => PartState::Intact(value),
                Ok(value) => PartState::Older(value),
                Err(_) if build == self.build => damaged(),
                Err(_) => PartState::Absent,
            },
            _ => damaged(),
        }
    }

    pub(super) fn save(&self, value: &impl Serialize) -> Result<()> {
        Ok(write_atomically(&self.path, |out| {
            let json = serde_json::to_string(value)?;
            write!(out, "{}\n{}\n{json}", self.build, sha256(json.as_bytes()))
        })?)
    }
}
