//! The results of finished jobs, on disk.
//!
//! Each result is a file of three lines: the name of the code that computed it, its hash, and the result as JSON.

use std::path::{Path, PathBuf};
use std::{fs, io};

use antihebb_data::datasets::sha256;
use antihebb_data::write_atomically;

use crate::Result;

/// What a [`CacheFile`] holds.
pub(super) enum Cached {
    /// The JSON of a result that this code computed.
    Current(String),
    /// The JSON of a result that another version of the code computed.
    Stale(String),
    Damaged,
    Absent,
}

pub(super) struct CacheFile<'a> {
    pub(super) path: PathBuf,
    build: &'a str,
}

impl<'a> CacheFile<'a> {
    /// Names the file in `folder` for the result of `stage` that has this `key`. `build` names the present code.
    pub(super) fn new(folder: &Path, build: &'a str, stage: &str, key: &[u8]) -> Self {
        let stage = stage.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        Self { path: folder.join(format!("{stage}-{}.part", &sha256(key)[..24])), build }
    }

    pub(super) fn load(&self) -> Cached {
        let text = match fs::read_to_string(&self.path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => return Cached::Damaged,
            Err(_) => return Cached::Absent,
        };
        match text.splitn(3, '\n').collect::<Vec<_>>()[..] {
            [_, hash, json] if hash != sha256(json.as_bytes()) => Cached::Damaged,
            [build, _, json] if build == self.build => Cached::Current(json.into()),
            [_, _, json] => Cached::Stale(json.into()),
            _ => Cached::Damaged,
        }
    }

    pub(super) fn save(&self, json: &str) -> Result<()> {
        Ok(write_atomically(&self.path, |out| {
            write!(out, "{}\n{}\n{json}", self.build, sha256(json.as_bytes()))
        })?)
    }
}
