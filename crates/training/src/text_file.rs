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
    let (stored, mut bytes) = (|problem: String| Error::Stored { path: path.into(), problem }, Vec::new());
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| stored(format!("cannot read it: {error}")))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(stored(
            "it holds more than the limit of 1 MiB: give a TOML file of equations or of layers".into(),
        ));
    }
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16(&Vec::from_iter(bytes.as_chunks().0.iter().copied().map(unit))).ok()
    };
    let text = match bytes[..] {
        // As Windows PowerShell writes what a command prints.
        [0xff, 0xfe, ..] => wide(u16::from_le_bytes).filter(|_| bytes.len() % 2 == 0),
        [0xfe, 0xff, ..] => wide(u16::from_be_bytes).filter(|_| bytes.len() % 2 == 0),
        _ => String::from_utf8(bytes).ok().filter(|text| !text.contains('\0')),
    };
    let text = text.ok_or_else(|| {
        stored("it is not UTF-8 text: give a TOML file of equations or of layers, saved as UTF-8".into())
    })?;
    parse(&text).map_err(|error| stored(error.to_string()))
}
