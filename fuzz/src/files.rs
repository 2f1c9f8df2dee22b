//! Any bytes as a user's file. The format is told from the content, so this reaches every parser.

#![no_main]

use std::sync::LazyLock;

use antihebb_data::files::{ReadOptions, Stream, inspect, read_labels, read_matrix, read_pictures};
use tempfile::NamedTempFile;

static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (path, mut options) = (FILE.path(), ReadOptions::default());
    std::fs::write(path, bytes).unwrap();
    (options.max_size, options.transpose, options.drop_invalid) =
        (1 << 20, bytes.len() % 2 == 0, bytes.len() % 3 == 0);
    let entries = inspect(path, &options).map_or(Vec::new(), |listing| listing.entries);
    if entries.len() > 1 {
        options.var = Some(
            entries[bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % entries.len()].name.clone(),
        );
    }
    if let Ok(matrix) = read_matrix(path, &options) {
        assert!(matrix.values.into_f64().iter().all(|value| value.is_finite()));
    }
    (options.bin, options.in_memory) = ((bytes.len() % 7 == 0).then_some(0.1), 0);
    if let Ok(stream) = Stream::open(path, &options) {
        let _ = stream.into_matrix();
    }
    if let Ok((labels, _)) = read_labels(path, 3, &options) {
        assert_eq!(labels.len(), 3);
    }
    let _ = read_pictures(path, &options);
});
