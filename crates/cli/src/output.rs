//! Checks on a file that is to be written, before any work is done.

use std::fs;
use std::path::Path;

use antihebb_data::files::shards;
use anyhow::{Context, Result, ensure};

/// Checks that `path` can be written, is none of `inputs`, and is new unless it may be replaced.
pub(crate) fn check(path: &Path, may_replace: bool, inputs: &[&Path]) -> Result<()> {
    let (name, files) =
        (path.display(), |input: &&Path| [shards(input).unwrap_or_default(), vec![input.into()]].concat());
    ensure!(!path.is_dir(), "{name} is a folder: give the name of a file");
    if let Ok(real) = path.canonicalize() {
        ensure!(path.is_file(), "{name} is not a regular file: give another path");
        ensure!(
            inputs.iter().flat_map(files).all(|input| input.canonicalize().ok().as_ref() != Some(&real)),
            "{name} is also the input: give another path"
        );
        ensure!(may_replace, "{name} exists: pass --force to replace it, or give another path");
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let probe = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
    probe.map(drop).with_context(|| format!("cannot write {name}"))
}

pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    Ok(antihebb_data::write_atomically(path, |out| out.write_all(content.as_ref()))?)
}
