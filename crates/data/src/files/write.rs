//! Writing samples a block at a time.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use ndarray::ArrayView2;

use crate::error::require;
use crate::write::atomic::Pending;
use crate::{Error, Result, npy};

/// Writes `samples x units` in single precision, in the format that the path's ending names. The file appears only
/// once it is [finished](Self::finish).
///
/// A safetensors file has one tensor, `codes`. The columns of a table are named `unit_0`, `unit_1` and so on.
///
/// ```
/// use antihebb_data::files::RowWriter;
/// use antihebb_data::ndarray::array;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("codes.csv");
/// let mut writer = RowWriter::create(&path, (2, 2))?;
/// writer.write(array![[0.5, 1.5]].view())?;
/// writer.write(array![[2.5, 3.5]].view())?;
/// writer.finish()?;
/// assert_eq!(std::fs::read_to_string(path)?, "unit_0,unit_1\n0.5,1.5\n2.5,3.5\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct RowWriter {
    path: PathBuf,
    sink: Sink,
    /// The rows that are still to come, and their width.
    left: (usize, usize),
}

enum Sink {
    Packed(Pending),
    Text(Pending),
    #[cfg(feature = "readers")]
    Parquet(Box<super::formats::ParquetWriter<Pending>>),
}

impl RowWriter {
    /// The endings that name a format.
    pub const ENDINGS: [&str; 4] = ["npy", "safetensors", "csv", "parquet"];

    /// Creates the file at `path` for so many samples and units.
    pub fn create(path: &Path, (rows, units): (usize, usize)) -> Result<Self> {
        let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let names = || (0..units).map(|unit| format!("unit_{unit}"));
        let opened = |header: io::Result<Vec<u8>>| {
            let mut file = Pending::create(path)?;
            header.and_then(|header| file.write_all(&header)).map_err(Error::io("write", path)).map(|()| file)
        };
        let sink = match ending.as_str() {
            "npy" => Sink::Packed(opened(npy::header(&[rows, units]))?),
            "safetensors" => {
                let tensor = serde_json::json!({
                    "dtype": "F32",
                    "shape": [rows, units],
                    "data_offsets": [0, 4 * rows * units],
                });
                let text = serde_json::json!({ "codes": tensor }).to_string();
                let length = text.len().next_multiple_of(8);
                Sink::Packed(opened(Ok([
                    &(length as u64).to_le_bytes(),
                    format!("{text:length$}").as_bytes(),
                ]
                .concat()))?)
            }
            "csv" => Sink::Text(opened(Ok((Vec::from_iter(names()).join(",") + "\n").into()))?),
            #[cfg(feature = "readers")]
            "parquet" => {
                let writer = super::formats::ParquetWriter::new(Pending::create(path)?, names());
                Sink::Parquet(Box::new(writer.map_err(Error::io("write", path))?))
            }
            _ => {
                let problem = "give a path that ends in .npy, .safetensors or .csv, or with the feature `readers` in .parquet";
                return Err(Error::file(path, problem));
            }
        };
        Ok(Self { path: path.into(), sink, left: (rows, units) })
    }

    /// The next samples.
    pub fn write(&mut self, samples: ArrayView2<f32>) -> Result<()> {
        let (rows, units) = samples.dim();
        let left = self.left;
        require(rows <= left.0 && units == left.1, || {
            format!("{rows} x {units} values were given, and only {left:?} are left to write")
        })?;
        self.left.0 -= rows;
        let mut bytes = Vec::new();
        let written = match &mut self.sink {
            Sink::Packed(file) => samples.rows().into_iter().try_for_each(|sample| {
                bytes.clear();
                for value in sample.iter() {
                    bytes.extend(value.to_le_bytes());
                }
                file.write_all(&bytes)
            }),
            Sink::Text(file) => samples.rows().into_iter().try_for_each(|sample| {
                bytes.clear();
                sample.iter().try_for_each(|value| write!(bytes, "{value:?},"))?;
                if let Some(last) = bytes.last_mut() {
                    *last = b'\n';
                }
                file.write_all(&bytes)
            }),
            #[cfg(feature = "readers")]
            Sink::Parquet(writer) => writer.write(samples),
        };
        written.map_err(Error::io("write", &self.path))
    }

    /// Puts the file in its place.
    pub fn finish(self) -> Result<()> {
        require(self.left.0 == 0, || {
            format!("{} samples are missing from {}", self.left.0, self.path.display())
        })?;
        let file = match self.sink {
            Sink::Packed(file) | Sink::Text(file) => Ok(file),
            #[cfg(feature = "readers")]
            Sink::Parquet(writer) => writer.finish(),
        };
        file.and_then(Pending::commit).map_err(Error::io("write", &self.path))
    }
}
