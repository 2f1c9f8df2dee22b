//! The files that a folder or a pattern stands for.

use std::fs;
use std::path::{Path, PathBuf};

use super::Parsed;
use super::columns::{listed, naturally};

const SHARDS: [&str; 17] = [
    "npy",
    "npz",
    "h5",
    "hdf5",
    "hdf",
    "nwb",
    "mat",
    "safetensors",
    "pt",
    "pth",
    "parquet",
    "pq",
    "feather",
    "arrow",
    "csv",
    "tsv",
    "xlsx",
];
const PICTURES: [&str; 9] = ["png", "jpg", "jpeg", "tif", "tiff", "pgm", "ppm", "pbm", "pam"];

fn ends_in(path: &Path, endings: &[&str]) -> bool {
    let name = name(path).to_lowercase();
    let ending = name.trim_end_matches(".gz").rsplit_once('.').map(|(_, ending)| ending);
    ending.is_some_and(|ending| endings.contains(&ending))
}

/// Whether a folder of pictures would give a file of this name.
pub fn is_picture_name(path: &Path) -> bool {
    ends_in(path, &PICTURES)
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn members(folder: &Path) -> Parsed<Vec<PathBuf>> {
    let all = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Parsed<Vec<_>>>()?;
    Ok(all.into_iter().filter(|path| !name(path).starts_with(['.', '_'])).collect())
}

/// The shards in the order of their names, with numbers by their size, and notes. There are none for a single file, or
/// for a folder of pictures.
pub(super) fn shards(path: &Path) -> Parsed<(Vec<PathBuf>, Vec<String>)> {
    let pattern = path.to_str().filter(|text| text.contains(['*', '?', '[']) && !path.exists());
    let (mut found, others): (Vec<_>, Vec<_>) = if let Some(pattern) = pattern {
        let options = glob::MatchOptions { require_literal_leading_dot: true, ..glob::MatchOptions::new() };
        let found = glob::glob_with(pattern, options)?.collect::<Result<Vec<_>, _>>()?;
        if found.iter().all(|path| path.is_dir()) {
            return Err("there is no such file, and none matches it as a pattern".into());
        }
        found.into_iter().partition(|path| !path.is_dir())
    } else if path.is_dir() {
        let (all, are_pictures) =
            (members(path)?, |paths: &[PathBuf]| paths.iter().any(|own| ends_in(own, &PICTURES)));
        let is_class = |own: &PathBuf| own.is_dir() && members(own).is_ok_and(|paths| are_pictures(&paths));
        if are_pictures(&all) || all.iter().any(is_class) {
            return Ok(Default::default());
        }
        all.into_iter().partition(|path| !path.is_dir() && ends_in(path, &SHARDS))
    } else {
        return Ok(Default::default());
    };
    found.sort_by(|a, b| naturally(&a.to_string_lossy(), &b.to_string_lossy()));
    let mut notes = Vec::from_iter(found.first().zip(found.last()).map(|(first, last)| {
        format!("read {} shards, from {:?} to {:?}", found.len(), name(first), name(last))
    }));
    let mut others: Vec<_> = others.iter().map(|path| format!("{:?}", name(path))).collect();
    others.sort();
    notes.extend((!others.is_empty()).then(|| format!("skipped {}", listed(others.into_iter()))));
    Ok((found, notes))
}
