//! Writing NumPy's NPY format. [`files`](crate::files) reads it.

use std::path::Path;

use ndarray::ArrayViewD;

use crate::{Result, write_atomically};

/// Writes `array` atomically, as little-endian `float32` in C order.
pub fn write(path: &Path, array: ArrayViewD<f32>) -> Result<()> {
    write_any(path, array, "<f4", f32::to_le_bytes)
}

/// The same in `float64`.
pub fn write_f64(path: &Path, array: ArrayViewD<f64>) -> Result<()> {
    write_any(path, array, "<f8", f64::to_le_bytes)
}

/// Writes classes as a list of `int64`.
pub fn write_labels(path: &Path, labels: &[usize]) -> Result<()> {
    write_any(path, ndarray::aview1(labels).into_dyn(), "<i8", |label| (label as i64).to_le_bytes())
}

fn write_any<T: Copy, const SIZE: usize>(
    path: &Path,
    array: ArrayViewD<T>,
    descr: &str,
    bytes: impl Fn(T) -> [u8; SIZE],
) -> Result<()> {
    write_atomically(path, |out| {
        out.write_all(&header(array.shape(), descr)?)?;
        // In blocks, since each write is a dynamic call.
        let (mut values, mut block) = (array.iter(), Vec::new());
        while values.len() > 0 {
            block.clear();
            block.extend(values.by_ref().take(1 << 14).map(|&value| bytes(value)));
            out.write_all(block.as_flattened())?;
        }
        Ok(())
    })
}

pub(crate) fn header(shape: &[usize], descr: &str) -> std::io::Result<Vec<u8>> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let text = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    // With the two bytes of its length, it is padded so that the values start at a multiple of 64.
    let length = (MAGIC.len() + 2 + text.len() + 1).next_multiple_of(64) - MAGIC.len() - 2;
    let stated = u16::try_from(length).map_err(std::io::Error::other)?.to_le_bytes();
    Ok([MAGIC, &stated, format!("{text:width$}\n", width = length - 1).as_bytes()].concat())
}
