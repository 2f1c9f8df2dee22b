//! A file of equations or of layers on disk.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::{Error, Result};

/// The most that such a file may hold, so that a wrong path is not read whole.
const MOST_BYTES: u64 = 1 << 20;

/// What `parse` makes of its text.
pub(crate) fn read<T>(path: &Path, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    let _span = tracing::info_span!("read", ?path).entered();
    let stored = |problem: String| Error::Stored { path: path.into(), problem };
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| stored(format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(stored(
            "it holds more than the limit of 1 MiB: give a TOML file of equations or of layers".into(),
        ));
    }
    // This follows a byte-order mark, such as that of the UTF-16 which Windows PowerShell writes.
    let (text, _, is_malformed) = encoding_rs::UTF_8.decode(&bytes);
    if is_malformed || text.contains('\0') {
        return Err(stored(
            "it is not UTF-8 text: give a TOML file of equations or of layers, saved as UTF-8".into(),
        ));
    }
    parse(&text).map_err(|error| stored(error.to_string()))
}
