//! Names the code that computes results, so that kept parts outlive a rebuild and not an edit.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{fs, io};

fn add(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut paths = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.sort();
        return paths.iter().try_for_each(|path| add(path, hasher));
    }
    fs::read(path).map(|bytes| hasher.write(&bytes))
}

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    // In a published crate the others are not at hand, and their version stands for them.
    for folder in ["src", "../core/src", "../data/src", "../linalg/src", "../metrics/src", "../training/src"]
    {
        if Path::new(folder).is_dir() {
            println!("cargo::rerun-if-changed={folder}");
            add(Path::new(folder), &mut hasher)?;
        }
    }
    println!("cargo::rustc-env=SOURCE_HASH={:016x}", hasher.finish());
    Ok(())
}
