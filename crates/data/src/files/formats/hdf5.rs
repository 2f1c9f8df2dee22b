//! HDF5, and MAT v7.3, which is HDF5 with its axes reversed and MATLAB's classes in attributes.

use std::collections::BTreeSet;

use hdf5_reader::group::Group;
use hdf5_reader::{ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions};
use ndarray::{ArrayD, IxDyn};

use super::mat4::lines;
use super::{COMPLEX, Visitor, sparse};
use crate::files::array::Content;
use crate::files::scalar::{Kind, Packing, Scalar};
use crate::files::source::{Source, read_all};
use crate::files::{Entry, Parsed, ReadOptions, Values, damaged};

pub(super) const MATLAB_OBJECT: &str = "it is a MATLAB object, or a cell in a v7.3 file: convert it with double, char, table2array or cell2mat, and save that";

const DEEPEST: usize = 64;

/// The signature may follow a block of the user's own, of 512 bytes times a power of two.
pub(super) fn is_hdf5(source: &Source) -> Parsed<bool> {
    for offset in
        [0].into_iter().chain((9..21).map(|power| 1 << power)).take_while(|offset| *offset < source.len())
    {
        if source.bytes_at(offset, 8)? == b"\x89HDF\r\n\x1a\n" {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let limit = usize::try_from(visitor.options.max_size).unwrap_or(usize::MAX);
    let options = OpenOptions {
        chunk_cache_bytes: 0,
        max_read_bytes: limit,
        max_chunk_bytes: limit,
        ..Default::default()
    };
    let file = match source {
        _ if is_early_matlab(source)? => Hdf5File::from_vec_with_options(
            with_first_layouts(read_all(source.reader()?, visitor.options)?),
            options,
        ),
        Source::Memory(bytes) => Hdf5File::from_bytes_with_options(bytes, options),
        Source::File(path, _) | Source::Folder(path) => Hdf5File::open_with_options(path, options),
    };
    let root = file.and_then(|file| file.root_group()).map_err(damaged)?;
    Walk { is_matlab: source.bytes_at(0, 6)? == b"MATLAB", seen: BTreeSet::new() }
        .group(&root, "", 0, visitor)
}

fn is_early_matlab(source: &Source) -> Parsed<bool> {
    Ok(String::from_utf8_lossy(&source.bytes_at(0, 128)?).contains("HDF5 schema 0."))
}

/// Early MATLAB wrote version 2 of the layout message, which `hdf5-reader` 0.13 misreads. Version 1 has the same
/// fields, so each is renumbered.
fn with_first_layouts(mut bytes: Vec<u8>) -> Vec<u8> {
    let words = bytes.as_chunks_mut::<8>().0;
    for index in 1..words.len() {
        if let ([8, 0, _, 0, _, 0, 0, 0], [2, 1..=33, 1 | 2, 0, 0, 0, 0, 0]) =
            (words[index - 1], words[index])
        {
            words[index][0] = 1;
        }
    }
    bytes
}

struct Walk {
    is_matlab: bool,
    /// Links may form a circle.
    seen: BTreeSet<u64>,
}

impl Walk {
    fn group(&mut self, group: &Group, prefix: &str, depth: usize, visitor: &mut Visitor) -> Parsed<()> {
        let (groups, datasets) = group.members().map_err(damaged)?;
        let name = |own: &str| format!("{prefix}{}", own.rsplit('/').next().unwrap_or(own));
        for dataset in &datasets {
            self.dataset(dataset, &name(dataset.name()), visitor)?;
        }
        for group in &groups {
            let name = name(group.name());
            if let Ok(rows) = group.attribute("MATLAB_sparse").and_then(|rows| rows.read_as_f64()) {
                sparse_matrix(group, &name, rows as usize, visitor)?;
            } else if !(self.is_matlab && name.starts_with('#'))
                && depth < DEEPEST
                && self.seen.insert(group.address())
            {
                self.group(
                    group,
                    &format!("{name}{}", if self.is_matlab { '.' } else { '/' }),
                    depth + 1,
                    visitor,
                )?;
            }
        }
        Ok(())
    }

    fn dataset(&self, dataset: &Dataset, name: &str, visitor: &mut Visitor) -> Parsed<()> {
        let options = visitor.options;
        let class =
            dataset.attribute("MATLAB_class").and_then(|class| class.read_string()).unwrap_or_default();
        let mut shape = shape(dataset);
        if self.is_matlab {
            shape.reverse();
        }
        let entry = |kind: &str| Entry::new(name, &shape, kind);
        match (dataset.dtype(), scalar(dataset)) {
            // Its values are its lengths.
            _ if dataset.attribute("MATLAB_empty").is_ok() => visitor
                .offer(Entry::new(name, &[0, 0], class), || {
                    Ok(Values::F64(ArrayD::zeros(IxDyn(&[0, 0]))).into())
                }),
            _ if class == "cell" || dataset.attribute("MATLAB_object_decode").is_ok() => {
                visitor.refuse(entry(&class), MATLAB_OBJECT)
            }
            (_, Some(_)) if class == "char" => visitor.offer(entry(Entry::TEXT), || {
                Ok(Content::Text(lines(
                    &values(dataset, options)?.reversed_axes().into_f64().into_dimensionality()?,
                )))
            }),
            (_, Some(scalar)) => visitor.offer(entry(&scalar.name()), || {
                let values = values(dataset, options)?;
                Ok(if self.is_matlab { values.reversed_axes() } else { values }.into())
            }),
            (Datatype::String { .. } | Datatype::VarLen { .. }, _) => {
                visitor.offer(entry(Entry::TEXT), || {
                    options.admit(&shape, size_of::<String>())?;
                    Ok(Content::Text(dataset.read_strings().map_err(damaged)?))
                })
            }
            (Datatype::Compound { fields, .. }, _)
                if fields.iter().any(|field| field.name == "imag" || field.name == "i") =>
            {
                visitor.refuse(entry("complex"), COMPLEX)
            }
            _ => visitor
                .refuse(entry("compound"), "its type is not a plain number: save it as a numeric data set"),
        }
    }
}

fn shape(dataset: &Dataset) -> Vec<usize> {
    dataset.shape().iter().map(|&length| usize::try_from(length).unwrap_or(usize::MAX)).collect()
}

fn scalar(dataset: &Dataset) -> Option<Scalar> {
    // h5py stores booleans as an enumeration.
    let stored = if let Datatype::Enum { base, .. } = dataset.dtype() { base } else { dataset.dtype() };
    let (kind, size, order) = match *stored {
        Datatype::FixedPoint { size, signed: true, byte_order } => (Kind::Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } | Datatype::Bitfield { size, byte_order } => {
            (Kind::Unsigned, size, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => {
            // Byte 13 of the type's description is the number of bits in the exponent.
            let is_brain = size == 2 && dataset.raw_datatype().ok()?.get(13) == Some(&8);
            (if is_brain { Kind::BrainFloat } else { Kind::Float }, size, byte_order)
        }
        _ => return None,
    };
    Scalar::new(kind, size.into(), order == ByteOrder::BigEndian)
}

fn values(dataset: &Dataset, options: &ReadOptions) -> Parsed<Values> {
    let (scalar, shape) = (scalar(dataset).ok_or(COMPLEX)?, shape(dataset));
    options.admit(&shape, scalar.size.max(4))?;
    let bytes = dataset.read_raw_bytes().map_err(|error| {
        format!("cannot decode it ({error}). If it is intact, save it with gzip compression or none")
    })?;
    scalar.read(&mut &bytes[..], bytes.len() as u64, Packing { shape: &shape, column_major: false }, options)
}

fn sparse_matrix(group: &Group, name: &str, rows: usize, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let starts = shape(&group.dataset("jc").map_err(damaged)?).into_iter().max().unwrap_or(0);
    let shape = [rows, starts.saturating_sub(1)];
    // A matrix of zeros has neither rows nor values.
    let list = |part: &str| -> Parsed<Vec<f64>> {
        group
            .dataset(part)
            .map_or(Ok(Vec::new()), |dataset| Ok(values(&dataset, options)?.into_f64().into_iter().collect()))
    };
    visitor.offer(Entry::new(name, &shape, "sparse"), || {
        sparse::from_columns(&shape, [list("ir")?, list("jc")?, list("data")?], options)
    })
}
