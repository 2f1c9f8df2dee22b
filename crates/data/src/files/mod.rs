//! Samples, labels and pictures from the files that people bring.
//!
//! The format is inferred from the content, not from the name: NPY, NPZ, MAT (v4 to v7.3), HDF5, NWB, safetensors,
//! PyTorch, Parquet, Feather, Matrix Market, JSON, delimited text, xlsx, xls, PNG, JPEG, TIFF and PGM, any of them
//! gzipped. The path `-` is standard input. A folder or a pattern stands for its files. Whatever is skipped or
//! inferred is in the result's notes, and what is ambiguous is an error whose hint names the option that
//! settles it.
//!
//! Every file takes one path. Its format opens it as an array, with what it states about its axes; a table and spikes
//! become such arrays too. The options and those statements decide which axes hold the samples. A [`Stream`] joins
//! the arrays, and reads any of their rows. [`read_matrix`] reads them all.

#![cfg_attr(not(feature = "readers"), allow(dead_code, unused_imports))]

mod array;
mod content;
mod entry;
mod events;
mod folder;
mod formats;
mod grey;
mod inspect;
mod labels;
mod matrix;
mod options;
mod pictures;
mod source;
mod stream;
mod table;
mod values;
mod write;

use std::path::Path;

use antihebb_rows::{FileHint, Warning};

use crate::{Error, Result};
use content::Content;
use source::{Source, Stamp};
use table::Table;

pub use array::Arrangement;
pub use entry::Variable;
pub use folder::{files_of, is_picture_folder};
pub(crate) use grey::shipped_picture;
pub use inspect::{Inspection, inspect};
pub use labels::read_labels;
pub use matrix::Matrix;
pub use options::{AxisChoice, Decimal, Pool, ReadOptions, Window};
pub(crate) use pictures::read_classes;
pub use pictures::read_pictures;
pub use stream::{Statistics, Stream};
pub use table::{Column, Frame, Line, LineRole, Role, names_groups, natural_order};
pub use values::Values;
pub use write::RowWriter;

/// What is wrong with a file, and what to do about it. [`Error::File`] adds the path.
type Problem = Box<dyn std::error::Error + Send + Sync>;
type Parsed<T> = std::result::Result<T, Problem>;

/// Creates a problem that the option of `hint` resolves.
fn refusal(problem: impl Into<String>, hint: FileHint) -> Problem {
    Error::refused(problem, hint).into()
}

/// Reads all of a file, a folder or a pattern as `samples x units`.
///
/// Unless the file or the `options` say otherwise, the first axis holds the samples, and the others are flattened into
/// units, the last fastest. A list is one unit.
///
/// ```
/// use antihebb_data::files::{ReadOptions, read_matrix};
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("rates.csv");
/// std::fs::write(&path, "left,right\n0.5,1.5\n2.5,0.25\n0.75,3.5\n")?;
/// assert_eq!(read_matrix(&path, &ReadOptions::default())?.values.into_f64().dim(), (3, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If it cannot be read, can be read in two ways, holds a value that is not finite, or exceeds the size limit.
pub fn read_matrix(path: &Path, options: &ReadOptions) -> Result<Matrix> {
    Stream::open(path, &ReadOptions { in_memory: u64::MAX, ..options.clone() }, |_, _| {})?.into_matrix()
}

impl Frame {
    /// What [`read_matrix`] makes of a table with these cells.
    ///
    /// # Errors
    ///
    /// [`Error::Refused`] if it can be read in two ways.
    pub fn into_matrix(self, options: &ReadOptions) -> Result<Matrix> {
        let array = Table::in_memory(self).into_array(options).map_err(without_path)?;
        Stream::of_array(array, options).and_then(Stream::into_matrix).map_err(|error| match error {
            Error::File { problem, hint: Some(hint), .. } => Error::Refused { problem, hint },
            Error::File { problem, .. } => Error::Argument(problem),
            other => other,
        })
    }
}

/// An array as it is stored.
#[derive(Clone, Debug, PartialEq)]
pub struct Array {
    /// The numbers. Missing ones are NaN.
    pub values: Values,
    /// The names of a table's columns, if it has a header.
    pub names: Vec<String>,
    /// What was skipped or inferred.
    pub notes: Vec<Warning>,
}

/// The numbers in one file, with all their axes.
pub fn read_array(path: &Path, options: &ReadOptions) -> Result<Array> {
    in_file(path, || {
        let mut array = read_content(path, options)?.into_array(options)?;
        let names = array.axes.pop().map_or(Vec::new(), |axis| axis.labels);
        Ok(Array { values: array.load(options)?, names, notes: array.notes })
    })
}

fn read_content(path: &Path, options: &ReadOptions) -> Parsed<Content> {
    let stamp = Stamp::of(path);
    let content = formats::load(&Source::open(path, options)?, options);
    stamp.and_then(|stamp| stamp.check(path)).and(content)
}

fn in_file<T>(path: &Path, read: impl FnOnce() -> Parsed<T>) -> Result<T> {
    let _span = tracing::info_span!("read", path = ?shown(path)).entered();
    with_path(path, read)
}

fn shown(path: &Path) -> &Path {
    if path == Path::new("-") { Path::new("standard input") } else { path }
}

/// Returns any error of `read` the `path`, unless it names a file already.
fn with_path<T>(path: &Path, read: impl FnOnce() -> Parsed<T>) -> Result<T> {
    // The decoders of other crates are not all proof against damaged files.
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(read));
    outcome.unwrap_or_else(|_| Err(DAMAGED.into())).map_err(|problem| file_error(path, problem))
}

fn file_error(path: &Path, problem: Problem) -> Error {
    let is_cut = problem
        .downcast_ref()
        .is_some_and(|error: &std::io::Error| error.kind() == std::io::ErrorKind::UnexpectedEof);
    match without_path(problem) {
        named @ Error::File { .. } => named,
        _ if is_cut => Error::file(shown(path), CUT_OFF),
        other => {
            Error::File { path: shown(path).into(), problem: other.to_string(), hint: other.hint().cloned() }
        }
    }
}

/// The error for data that comes from no file.
fn without_path(problem: Problem) -> Error {
    problem.downcast().map_or_else(|other| Error::Argument(other.to_string()), |own| *own)
}

/// The problem of a file that holds no sample. Among shards it is passed over.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Empty(String);

const CUT_OFF: &str = "the file is cut off: its header promises more than it holds. Copy or save it again";
const DAMAGED: &str = "the file is damaged: copy or save it again";

/// A decoder's own complaint, with what to do about it.
fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the file is cut off or damaged ({cause}): copy or save it again")
}
