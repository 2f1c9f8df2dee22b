//! From any source of spikes to their counts.

use super::{NEEDS_BINS, bins, one_file, shards, sorter};
use crate::files::array::OpenArray;
use crate::files::folder::{Files, FilesKind};
use crate::files::{Parsed, ReadOptions};

/// The spikes in `files`, counted in bins as `bins x units`.
pub(in crate::files) fn read(files: &Files, options: &ReadOptions) -> Parsed<OpenArray> {
    let width = options.bin.ok_or(NEEDS_BINS)?;
    if !(width.is_finite() && width > 0.0) || options.transpose {
        return Err("--bin takes a number of seconds above 0, and no --transpose".into());
    }
    let events = match files.kind {
        FilesKind::Single => one_file::read(files.content(&files.given, options)?, options)?,
        FilesKind::Sorter => sorter::read(&files.paths[0], options)?,
        FilesKind::Shards | FilesKind::Pictures => shards::read(files, options)?,
    };
    bins::count(events, width, options)
}
