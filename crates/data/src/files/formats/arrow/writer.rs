//! Writing Parquet.

use std::io::{self, Write};
use std::sync::Arc;

use antihebb_rows::rows_in;
use ndarray::ArrayView2;
use parquet::basic::{Compression, Repetition, Type as Physical};
use parquet::data_type::FloatType;
use parquet::errors::ParquetError;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;

use crate::files::array::BAND;

/// Columns of single precision.
pub(in crate::files) struct ParquetWriter<W: Write + Send> {
    file: SerializedFileWriter<W>,
    /// The next row group.
    columns: Vec<Vec<f32>>,
}

/// The system's own error, if that is the cause.
fn cause(error: ParquetError) -> io::Error {
    match error {
        ParquetError::External(inner) => inner.downcast().map_or_else(io::Error::other, |own| *own),
        other => io::Error::other(other),
    }
}

impl<W: Write + Send> ParquetWriter<W> {
    pub(in crate::files) fn new(out: W, names: impl Iterator<Item = String>) -> io::Result<Self> {
        let column = |name: String| {
            Type::primitive_type_builder(&name, Physical::FLOAT).with_repetition(Repetition::REQUIRED).build()
        };
        let fields =
            names.map(|name| column(name).map(Arc::new)).collect::<Result<Vec<_>, _>>().map_err(cause)?;
        let columns = vec![Vec::new(); fields.len()];
        let schema = Type::group_type_builder("schema").with_fields(fields).build().map_err(cause)?;
        let how = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_dictionary_enabled(false)
            .set_statistics_enabled(EnabledStatistics::None);
        Ok(Self {
            file: SerializedFileWriter::new(out, schema.into(), how.build().into()).map_err(cause)?,
            columns,
        })
    }

    pub(in crate::files) fn write(&mut self, samples: ArrayView2<f32>) -> io::Result<()> {
        for some in samples.axis_chunks_iter(ndarray::Axis(0), 64) {
            for (all, more) in self.columns.iter_mut().zip(some.columns()) {
                all.extend(more);
            }
            if self.columns[0].len() + 64 > rows_in(BAND, self.columns.len()) {
                self.flush().map_err(cause)?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<(), ParquetError> {
        if self.columns.iter().all(Vec::is_empty) {
            return Ok(());
        }
        let mut group = self.file.next_row_group()?;
        for values in &mut self.columns {
            let mut column = group.next_column()?.expect("one for each name");
            column.typed::<FloatType>().write_batch(values, None, None)?;
            column.close()?;
            values.clear();
        }
        group.close().map(drop)
    }

    pub(in crate::files) fn finish(mut self) -> io::Result<W> {
        self.flush().and_then(|()| self.file.into_inner()).map_err(cause)
    }
}
