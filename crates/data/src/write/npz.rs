//! NumPy's NPZ format, for arrays of `float32` beside one list of counts.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use ndarray::{Array1, ArrayD, ArrayViewD};
use ndarray_npy::{ReadNpyExt, WriteNpyExt};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use crate::{Error, Result, write_atomically};

/// Writes named `arrays` atomically, and after them some named `counts` as `int64`.
pub fn write(path: &Path, arrays: &[(&str, ArrayViewD<f32>)], (name, counts): (&str, &[u64])) -> Result<()> {
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let counts = Array1::from_iter(counts.iter().map(|&count| count as i64));
    write_atomically(path, |out| {
        let mut archive = ZipWriter::new_stream(out);
        for (name, array) in arrays {
            archive.start_file(format!("{name}.npy"), options)?;
            array.write_npy(&mut archive).map_err(io::Error::other)?;
        }
        archive.start_file(format!("{name}.npy"), options)?;
        counts.write_npy(&mut archive).map_err(io::Error::other)?;
        Ok(archive.finish().map(drop)?)
    })
}

/// Reads back the arrays with these `names`, and the `counts`, from a file that [`write()`] wrote.
pub fn read(path: &Path, names: &[String], counts: &str) -> Result<(Vec<ArrayD<f32>>, Vec<u64>)> {
    let read_all = || -> Result<_, Box<dyn std::error::Error>> {
        let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
        let mut arrays = Vec::new();
        for name in names {
            let entry =
                archive.by_name(&format!("{name}.npy")).map_err(|_| format!("it has no array {name:?}"))?;
            arrays.push(ArrayD::read_npy(entry)?);
        }
        let counts = Array1::<i64>::read_npy(archive.by_name(&format!("{counts}.npy"))?)?;
        Ok((arrays, counts.iter().map(|&count| count as u64).collect()))
    };
    read_all().map_err(|cause| Error::Argument(format!("{}: {cause}", path.display())))
}
