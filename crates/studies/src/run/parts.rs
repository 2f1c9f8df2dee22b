//! Finished parts of a run, on disk.
//!
//! A part is three lines: the build that made it, the hash of its result, and the result as JSON. It is a
//! cache, so a part from another build is replaced, never migrated.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use std::{env, fs, io};

use antihebb_data::datasets::sha256;
use antihebb_data::write_atomically;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Result;

/// The version number alone would let results outlive an edit of the code that made them.
static BUILD: LazyLock<String> = LazyLock::new(|| {
    let program = env::current_exe().and_then(fs::read).unwrap_or_default();
    format!("antihebb {} {}", env!("CARGO_PKG_VERSION"), sha256(&program))
});

pub(super) enum Kept<T> {
    Intact(T),
    /// With a warning for the user.
    Damaged(String),
    Absent,
}

pub(super) struct Part {
    path: PathBuf,
}

impl Part {
    pub(super) fn new(folder: &Path, stage: &str, key: &impl Serialize) -> Self {
        let hash = sha256(&serde_json::to_vec(&(stage, key)).expect("keys are plain data"));
        let stage = stage.replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        Self { path: folder.join(format!("{stage}-{}.part", &hash[..24])) }
    }

    pub(super) fn load<T: DeserializeOwned>(&self) -> Kept<T> {
        let damaged = || Kept::Damaged(format!("{} is damaged, and is computed again", self.path.display()));
        let text = match fs::read_to_string(&self.path) {
            Ok(text) => text,
            Err(error) if error.kind() == io::ErrorKind::InvalidData => return damaged(),
            Err(_) => return Kept::Absent,
        };
        match text.splitn(3, '\n').collect::<Vec<_>>()[..] {
            [build, _, _] if build != *BUILD => Kept::Absent,
            [_, hash, json] if hash == sha256(json.as_bytes()) => {
                serde_json::from_str(json).map_or_else(|_| damaged(), Kept::Intact)
            }
            _ => damaged(),
        }
    }

    pub(super) fn save(&self, value: &impl Serialize) -> Result<()> {
        Ok(write_atomically(&self.path, |out| {
            let json = serde_json::to_string(value)?;
            write!(out, "{}\n{}\n{json}", *BUILD, sha256(json.as_bytes()))
        })?)
    }
}
