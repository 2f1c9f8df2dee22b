//! Writing NumPy's NPY format. [`files`](crate::files) reads it.

use std::io;
use std::path::Path;

use ndarray::{Array1, ArrayViewD};
use ndarray_npy::npy::header::{Header, Layout};
use ndarray_npy::{WritableElement, WriteNpyError, WriteNpyExt};

use crate::{Result, write_atomically};

/// Writes `array` atomically, as `float32` in C order.
pub fn write(path: &Path, array: ArrayViewD<f32>) -> Result<()> {
    write_any(path, array)
}

/// Writes `array` atomically, as `float64` in C order.
pub fn write_f64(path: &Path, array: ArrayViewD<f64>) -> Result<()> {
    write_any(path, array)
}

/// Writes classes atomically, as a list of `int64`.
pub fn write_labels(path: &Path, labels: &[usize]) -> Result<()> {
    let labels = Array1::from_iter(labels.iter().map(|&label| label as i64));
    write_any(path, labels.view().into_dyn())
}

fn write_any<T: WritableElement + Clone>(path: &Path, array: ArrayViewD<T>) -> Result<()> {
    write_atomically(path, |out| {
        array.as_standard_layout().write_npy(out).map_err(|error| match error {
            WriteNpyError::Io(cause) => cause,
            other => io::Error::other(other),
        })
    })
}

/// The header of little-endian `float32` values of this `shape`, in C order.
pub(crate) fn header(shape: &[usize]) -> io::Result<Vec<u8>> {
    let type_descriptor = "'<f4'".parse().map_err(io::Error::other)?;
    Header { type_descriptor, layout: Layout::Standard, shape: shape.into() }
        .to_bytes()
        .map_err(io::Error::other)
}
