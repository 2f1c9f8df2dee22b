//! Writing NumPy's NPY format. [`files`](crate::files) reads it.

use std::path::Path;

use ndarray::ArrayViewD;
use npyz::WriterBuilder;

use crate::{Result, write_atomically};

/// Writes `array` atomically, as little-endian `float32` in C order.
pub fn write(path: &Path, array: ArrayViewD<f32>) -> Result<()> {
    write_any(path, array)
}

/// The same in `float64`.
pub fn write_f64(path: &Path, array: ArrayViewD<f64>) -> Result<()> {
    write_any(path, array)
}

/// Writes classes as a list of `int64`.
pub fn write_labels(path: &Path, labels: &[usize]) -> Result<()> {
    write_any(path, ndarray::aview1(labels).mapv(|label| label as i64).view().into_dyn())
}

fn write_any<T: npyz::AutoSerialize + Copy>(path: &Path, array: ArrayViewD<T>) -> Result<()> {
    let shape: Vec<u64> = array.shape().iter().map(|&length| length as u64).collect();
    write_atomically(path, |out| {
        let mut writer = npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
        writer.extend(array.iter().copied())?;
        writer.finish()
    })
}
