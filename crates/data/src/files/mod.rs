//! Arrays, labels and pictures from the files that people bring.
//!
//! The format is told from the content, not from the name: NPY, NPZ, MAT (v4 to v7.3), HDF5, NWB, safetensors, PyTorch,
//! Parquet, Feather, Matrix Market, JSON, delimited text, xlsx, xls, PNG, JPEG, TIFF and PGM, any of them gzipped. The
//! path `-` is standard input. A folder is a stack of its pictures, or of those in its subfolders, or else its files
//! are shards, as are those of a pattern. Whatever is skipped or inferred is told in the result's `notes`, and what
//! cannot be told apart safely is an error that names the option which settles it.
//!
//! A [`Stream`] reads files that are too large to hold.

#![cfg_attr(not(feature = "readers"), allow(dead_code))]

mod array;
mod columns;
mod content;
mod formats;
mod grey;
mod groups;
mod labels;
mod matrix;
mod options;
mod paths;
mod pictures;
mod scalar;
mod shard;
mod shards;
mod source;
mod spikes;
mod stored;
mod stream;
mod strided;
mod table;
mod writer;

use std::path::{Path, PathBuf};

pub use array::{Array, Column, Entry, Line, LineRole, Role, Values};
pub use columns::{Frame, GroupColumn};
pub(crate) use grey::shipped_picture;
pub use groups::read_groups;
pub use labels::read_labels;
pub use matrix::Matrix;
pub use options::{Decimal, ReadOptions};
pub use paths::is_picture_name;
pub(crate) use pictures::read_classes;
pub use pictures::read_pictures;
pub use stream::{Stream, read_matrix};
pub use writer::RowWriter;

use crate::{Error, Result};
use content::Content;
use source::{Source, Stamp};

/// What is wrong with a file, and what to do about it. [`Error::File`] adds the path.
type Parsed<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Everything that a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Listing {
    /// The name of its format.
    pub format: &'static str,
    /// Its variables, data sets, tensors or sheets.
    pub entries: Vec<Entry>,
    /// The array that [`read_array`] would give, if the options single one out.
    pub array: Option<Array>,
}

/// Lists a file, and reads its array if it is clear which one is meant.
pub fn inspect(path: &Path, options: &ReadOptions) -> Result<Listing> {
    in_file(path, || {
        let source = Source::open(path, options)?;
        let (format, entries) = formats::list(&source, options)?;
        let is_clear =
            options.var.is_some() || options.bin.is_some() || formats::choose(&entries, None).is_ok();
        let array = is_clear.then(|| formats::load(&source, options)?.into_array(options)).transpose()?;
        Ok(Listing { format, entries, array })
    })
}

/// The numbers in a file, with all their axes. Missing values are NaN.
pub fn read_array(path: &Path, options: &ReadOptions) -> Result<Array> {
    in_file(path, || read_content(path, options)?.into_array(options))
}

/// The files that a folder or a pattern stands for, in order. There are none for one file, or a folder of pictures.
pub fn shards(path: &Path) -> Result<Vec<PathBuf>> {
    with_path(path, || Ok(paths::shards(path)?.0))
}

fn read_content(path: &Path, options: &ReadOptions) -> Parsed<Content> {
    let (stamp, source) = (Stamp::of(path), Source::open(path, options)?);
    let content = formats::load(&source, options);
    stamp.and_then(|stamp| stamp.check(path)).and(content)
}

fn in_file<T>(path: &Path, read: impl FnOnce() -> Parsed<T>) -> Result<T> {
    let _span = tracing::info_span!("read", path = ?shown(path)).entered();
    with_path(path, read)
}

fn shown(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("standard input") } else { path }
}

fn with_path<T>(path: &Path, read: impl FnOnce() -> Parsed<T>) -> Result<T> {
    let path = shown(path);
    // The decoders of other crates are not all proof against damaged files.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read));
    outcome.unwrap_or_else(|_| Err(DAMAGED.into())).map_err(|problem| {
        let is_cut = problem
            .downcast_ref()
            .is_some_and(|error: &std::io::Error| error.kind() == std::io::ErrorKind::UnexpectedEof);
        Error::File { path: path.into(), problem: if is_cut { CUT_OFF.into() } else { problem.to_string() } }
    })
}

const CUT_OFF: &str = "the file is cut off: its header promises more than it holds. Copy or save it again";
const DAMAGED: &str = "the file is damaged: copy or save it again";

/// A decoder's own complaint, with what to do about it.
fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the file is cut off or damaged ({cause}): copy or save it again")
}
