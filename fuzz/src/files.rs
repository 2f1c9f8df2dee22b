//! Any bytes as a user's file. The format is told from the content, so this reaches every parser.

#![no_main]

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::LazyLock;

use antihebb_data::files::{AxisChoice, Pool, ReadOptions, Stream, Window, inspect, read_labels, read_matrix, read_pictures};
use tempfile::NamedTempFile;



static FILE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = FILE.path();
    std::fs::write(path, bytes).unwrap();
    // The bytes choose the options too.
    let mut hasher = DefaultHasher::new();
    bytes.hash(&mut hasher);
    let mut one_of = |count: usize| {
        hasher.write_u8(0);
        hasher.finish() as usize % count
    };
    let mut options = ReadOptions::default();
    options.max_size = 1 << 20;
    let entries = inspect(path, &options).map_or(Vec::new(), |found| found.entries);
    options.var = (entries.len() > 1 && one_of(4) > 0).then(|| entries[one_of(entries.len())].name.clone());
    options.transpose = one_of(4) == 0;
    options.drop_invalid = one_of(3) == 0;
    if let Ok(matrix) = read_matrix(path, &options) {
        assert!(matrix.values.into_f64().iter().all(|value| value.is_finite()));
    }
    options.in_memory = 0;
    options.units_axis = (one_of(2) == 0).then(|| AxisChoice::Index(one_of(4) as isize - 1));
    options.pool = (one_of(4) == 0).then_some(Pool::Mean);
    options.mask = (one_of(8) == 0).then(|| (path.into(), options.var.clone()));
    options.channel = (one_of(6) == 0).then(|| 1 + one_of(2));
    options.bin = (one_of(4) == 0).then_some(0.1);
    options.ticks_per_second = (one_of(2) == 0).then_some(1.0);
    options.window = (one_of(3) == 0).then_some(Window { from: -0.5, to: Some(2.0) });
    if let Ok(matrix) = Stream::open(path, &options, |_, _| {}).and_then(Stream::into_matrix) {
        assert!(matrix.description.groups.iter().all(|groups| groups.ids.len() == matrix.dim().0));
    }
    if let Ok((labels, _)) = read_labels(path, 3, &options) {
        assert_eq!(labels.len(), 3);
    }
    let _ = read_pictures(path, &options);
});
