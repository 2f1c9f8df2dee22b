//! From any source of spikes to their counts.

use antihebb_rows::{FileHint, FileOption};

use super::{bins, needs_bins, one_file, shards, sorter};
use crate::files::array::OpenArray;
use crate::files::folder::{Files, FilesKind};
use crate::files::{Parsed, ReadOptions, refusal};

/// The spikes in `files`, counted in bins as `bins x units`.
pub(in crate::files) fn read(files: &Files, options: &ReadOptions) -> Parsed<OpenArray> {
    let width = options.bin.ok_or_else(needs_bins)?;
    if !(width.is_finite() && width > 0.0) {
        return Err(refusal("the width of a bin must be a number of seconds above 0", FileHint::Bin));
    }
    if options.transpose {
        return Err(refusal("binned spikes cannot be transposed", FileHint::Omit(FileOption::Transpose)));
    }
    let events = match files.kind {
        FilesKind::Single => one_file::read(files.content(&files.given, options)?, options)?,
        FilesKind::Sorter => sorter::read(&files.paths[0], options)?,
        FilesKind::Shards | FilesKind::Pictures => shards::read(files, options)?,
    };
    bins::count(events, width, options)
}
