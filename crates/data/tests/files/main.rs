//! The readers, on files from `scripts/make_file_fixtures.py` and on tables as people save them.
#![cfg(test)]

mod arrays;
mod pickles;
mod roles;
mod spikes;
mod streams;
mod tables;

use std::path::{Path, PathBuf};

use antihebb_data::Result;
use antihebb_data::files::ReadOptions;
use antihebb_data::ndarray::Array2;
use antihebb_rows::Warning;

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/files").join(name)
}

fn grid() -> Array2<f64> {
    Array2::from_shape_fn((3, 4), |(row, column)| (4 * row + column) as f64)
}

fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

/// What `read` makes of a file with this content.
fn saved<T>(content: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    read(file.path())
}

fn texts(warnings: &[Warning]) -> String {
    warnings.iter().map(|warning| warning.text.as_str()).collect()
}

/// Asserts that the error's message, or the debug form of its hint, has each of `words`.
#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &[&str]) {
    let error = result.unwrap_err();
    let message = format!("{error} {:?}", error.hint());
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
