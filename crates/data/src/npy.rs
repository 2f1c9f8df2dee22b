//! NumPy's NPY format.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use ndarray::{ArrayD, ArrayViewD};
use npyz::WriterBuilder;

use crate::{Error, Result, write_atomically};

/// Writes `array` atomically, as little-endian `float32` in C order.
pub fn write(path: &Path, array: ArrayViewD<f32>) -> Result<()> {
    let shape: Vec<u64> = array.shape().iter().map(|&length| length as u64).collect();
    write_atomically(path, |out| {
        let mut writer = npyz::WriteOptions::new().default_dtype().shape(&shape).writer(out).begin_nd()?;
        writer.extend(array.iter().copied())?;
        writer.finish()
    })
}

/// Reads what [`write()`] wrote.
pub fn read(path: &Path) -> Result<ArrayD<f32>> {
    let attempt = || {
        let file = npyz::NpyFile::new(BufReader::new(File::open(path)?))?;
        if file.order() != npyz::Order::C {
            return Err(io::Error::other("it is not in C order"));
        }
        let shape: Vec<usize> = file.shape().iter().map(|&length| length as usize).collect();
        ArrayD::from_shape_vec(shape, file.into_vec()?).map_err(io::Error::other)
    };
    attempt().map_err(Error::io("read", path))
}
