//! HDF5, and MAT v7.3, which is HDF5 with its axes reversed and MATLAB's classes in attributes.

mod chunks;
mod links;
mod scaling;
mod stored;

use std::collections::BTreeSet;

use hdf5_reader::error::Error;
use hdf5_reader::group::Group;
use hdf5_reader::messages::link::LinkTarget;
use hdf5_reader::{ByteOrder, Dataset, Datatype, Hdf5File, OpenOptions};
use ndarray::{ArrayD, IxDyn};

use super::mat4::lines;
use super::{COMPLEX, Visitor, sparse};
use crate::files::content::Content;
use crate::files::scalar::{Kind, Packing, Scalar};
use crate::files::source::{Source, read_all};
use crate::files::strided::Strided;
use crate::files::{Entry, Parsed, ReadOptions, Values, damaged};
use chunks::Storage;
use scaling::Scaling;
use stored::{Chunked, Meant};

const DEEPEST: usize = 64;

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let limit = usize::try_from(visitor.options.max_size).unwrap_or(usize::MAX);
    let options = OpenOptions {
        chunk_cache_bytes: 0,
        max_read_bytes: limit,
        max_chunk_bytes: limit,
        filter_registry: Some(chunks::filters()),
        ..Default::default()
    };
    let file = match source {
        _ if is_early_matlab(source)? => Hdf5File::from_vec_with_options(
            with_first_layouts(read_all(source.reader()?, visitor.options)?),
            options,
        ),
        Source::Memory(bytes) => Hdf5File::from_bytes_with_options(bytes, options),
        Source::File(path, _) | Source::Folder(path) => Hdf5File::open_with_options(path, options),
        Source::Unnamed(..) => unreachable!("only a table's numbers are copied to a file with no name"),
    };
    let file = file.map_err(damaged)?;
    let mut walk =
        Walk { file: &file, source, is_matlab: source.bytes_at(0, 6)? == b"MATLAB", seen: BTreeSet::new() };
    walk.group(&file.root_group().map_err(damaged)?, "", 0, visitor)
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

struct Walk<'a> {
    file: &'a Hdf5File,
    source: &'a Source,
    is_matlab: bool,
    /// Links may form a circle.
    seen: BTreeSet<u64>,
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, prefix: &str, depth: usize, visitor: &mut Visitor) -> Parsed<()> {
        self.seen.insert(group.address());
        self.spikes(group, prefix.trim_end_matches('/'), visitor)?;
        let (mark, asked) =
            (if self.is_matlab { '.' } else { '/' }, visitor.options.var.as_deref().unwrap_or(""));
        for (own, target) in links::links(self.file, group).map_err(damaged)? {
            let name = format!("{prefix}{own}");
            // What has a second name is listed under its first, unless the second is asked for.
            let is_asked = (asked.trim_start_matches('/').strip_prefix(&name))
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(mark));
            let unread = |kind: &str| Entry::unsized_as(&name, kind);
            match target {
                _ if self.is_matlab && name.starts_with('#') => {}
                LinkTarget::Soft { .. } if !is_asked => {}
                LinkTarget::External { filename, path } => {
                    visitor.refuse(
                        unread("link"),
                        &format!("it is a link to {path:?} in {filename:?}: read that file"),
                    )?;
                }
                _ => match (group.group(&own), group.dataset(&own)) {
                    (Ok(inner), _) => match sparse_format(&inner) {
                        Some((format, shape)) if !is_asked || asked.ends_with(&name) => {
                            self.sparse_matrix(&inner, &name, (&format, shape), visitor)?;
                        }
                        _ if depth < DEEPEST && (is_asked || !self.seen.contains(&inner.address())) => {
                            self.group(&inner, &format!("{name}{mark}"), depth + 1, visitor)?;
                        }
                        _ => {}
                    },
                    (_, Ok(dataset)) => self.dataset(&dataset, group, &name, visitor)?,
                    // A named type, or a link to nothing.
                    (_, Err(Error::DatasetNotFound(_))) => {}
                    (_, Err(error))
                        if error.to_string().contains(&Error::UnsupportedLayoutClass(3).to_string()) =>
                    {
                        visitor.refuse(
                            unread("virtual"),
                            "it is a virtual data set: read its sources, or save a copy of it",
                        )?;
                    }
                    (_, Err(error)) => visitor.refuse(unread("unknown"), &damaged(error))?,
                },
            }
        }
        Ok(())
    }

    fn values(&self, dataset: &Dataset, options: &ReadOptions) -> Parsed<Values> {
        let (scalar, shape) = (scalar(dataset).ok_or(COMPLEX)?, shape(dataset));
        // The stored bytes, the crate's own copy of them, and the values.
        let bytes = options.within_limit(&shape, scalar.size.max(4))?;
        options.require_room(3.0 * bytes)?;
        let storage = Storage::of(self.file, dataset)?;
        let chunks = storage.is_misread(dataset).then(|| storage.chunks(self.file, dataset, scalar, options));
        if let Some(chunks) =
            chunks.transpose().map_err(stored::explained)?.flatten().filter(|_| !shape.is_empty())
        {
            return chunks.read(self.source, 0, 0..shape[0], options).map_err(stored::explained);
        }
        let bytes = dataset.read_raw_bytes().map_err(|error| stored::explained(error.into()))?;
        scalar.read(
            &mut &bytes[..],
            bytes.len() as u64,
            Packing { shape: &shape, column_major: false },
            options,
        )
    }

    /// The numbers as they are meant, which stay in the file if they may and can.
    fn numbers(
        &self,
        dataset: &Dataset,
        scalar: Scalar,
        scaling: Scaling,
        options: &ReadOptions,
    ) -> Parsed<Content> {
        let (source, shape, is_matlab) = (self.source, shape(dataset), self.is_matlab);
        if source.keeps(&shape, options)
            && !(options.transpose && scaling.channels.is_some())
            && !is_early_matlab(source)?
        {
            let (storage, packing) =
                (Storage::of(self.file, dataset)?, Packing { shape: &shape, column_major: false });
            if let Some(start) = storage.start(self.file) {
                let slab = Strided::packed(scalar, packing, start..source.len())?.in_file(source, options);
                return Content::stored(Meant::new(slab, scaling, is_matlab), options);
            }
            let unlimited = options.unlimited();
            if let Some(chunks) =
                storage.chunks(self.file, dataset, scalar, &unlimited).map_err(stored::explained)?
            {
                return Content::stored(
                    Meant::new(Chunked(chunks, source.clone(), unlimited), scaling, is_matlab),
                    options,
                );
            }
        }
        let values = self.values(dataset, options)?;
        Ok(Content::Numbers(if is_matlab { values.reversed_axes().into() } else { scaling.apply(values)? }))
    }

    /// An NWB table of units has all their spike times in one list, and where each unit's end.
    fn spikes(&self, group: &Group, name: &str, visitor: &mut Visitor) -> Parsed<()> {
        let [Ok(times), Ok(ends), Ok(ids)] =
            ["spike_times", "spike_times_index", "id"].map(|own| group.dataset(own))
        else {
            return Ok(());
        };
        let options = visitor.options;
        visitor.offer(Entry::unsized_as(name, Entry::SPIKES), || {
            let (times, ends, mut start) = (self.list(&times, options)?, self.list(&ends, options)?, 0);
            let (ids, unsound) =
                (self.list(&ids, options)?, || damaged("its index of spike times does not fit them"));
            if ids.len() != ends.len() || ends.last().is_some_and(|end| *end != times.len() as f64) {
                return Err(unsound().into());
            }
            let train = |(id, end): (&f64, f64)| {
                let own = times.get(std::mem::replace(&mut start, end as usize)..end as usize);
                Ok((id.to_string(), own.ok_or_else(unsound)?.to_vec()))
            };
            let trains = ids.iter().zip(ends).map(train).collect::<Parsed<_>>()?;
            let note = group
                .dataset("obs_intervals")
                .map(|_| "bins outside a unit's obs_intervals count as silence".into());
            Content::of_spikes(trains, Vec::from_iter(note), options)
        })
    }

    fn list(&self, dataset: &Dataset, options: &ReadOptions) -> Parsed<Vec<f64>> {
        Ok(self.values(dataset, options)?.into_f64().into_iter().collect())
    }

    fn sparse_matrix(
        &self,
        group: &Group,
        name: &str,
        (format, shape): (&str, Vec<usize>),
        visitor: &mut Visitor,
    ) -> Parsed<()> {
        let options = visitor.options;
        let part = |name: &str| {
            let matlab = [("indices", "ir"), ("indptr", "jc")]
                .into_iter()
                .find(|names| self.is_matlab && names.0 == name);
            // A matrix of zeros has neither rows nor values.
            group
                .dataset(matlab.map_or(name, |names| names.1))
                .map_or(Ok(Vec::new()), |own| self.list(&own, options))
        };
        visitor.offer(Entry::new(name, &shape, "sparse"), || {
            Ok(sparse::from_scipy(format, &shape, part, options)?.into())
        })
    }

    fn dataset(&self, dataset: &Dataset, group: &Group, name: &str, visitor: &mut Visitor) -> Parsed<()> {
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
                visitor.refuse(entry(&class), super::MATLAB_OBJECT)
            }
            (_, Some(_)) if class == "char" => visitor.offer(entry(Entry::TEXT), || {
                Ok(Content::Text(lines(
                    &self.values(dataset, options)?.reversed_axes().into_f64().into_dimensionality()?,
                )))
            }),
            (_, Some(scalar)) => visitor.offer(entry(&scalar.name()), || {
                let channels = group
                    .dataset("channel_conversion")
                    .ok()
                    .filter(|_| name.rsplit('/').next() == Some("data"));
                let channels = channels.map(|channels| self.list(&channels, options)).transpose()?;
                self.numbers(dataset, scalar, Scaling::of(dataset, channels), options)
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
    // Bytes 8 to 11 of a type's description say which of its bits are used.
    let described = dataset.raw_datatype().ok()?;
    let leaves_bits = |size: u8| {
        stored == dataset.dtype() && described.get(8..12) != Some(&[0, 0, size.wrapping_mul(8), 0])
    };
    let (kind, size, order) = match *stored {
        Datatype::FixedPoint { size, signed, .. }
            if leaves_bits(size) && (signed || described.get(8) != Some(&0)) =>
        {
            return None;
        }
        Datatype::FloatingPoint { size: size @ ..=8, .. } if leaves_bits(size) => return None,
        Datatype::FixedPoint { size, signed: true, byte_order } => (Kind::Signed, size, byte_order),
        Datatype::FixedPoint { size, byte_order, .. } | Datatype::Bitfield { size, byte_order } => {
            (Kind::Unsigned, size, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => {
            // Byte 13 is the number of bits in the exponent.
            let is_brain = size == 2 && described.get(13) == Some(&8);
            (if is_brain { Kind::BrainFloat } else { Kind::Float }, size, byte_order)
        }
        _ => return None,
    };
    Scalar::new(kind, size.into(), order == ByteOrder::BigEndian)
}

/// The format and shape of a group that holds a sparse matrix, as MATLAB and AnnData write them.
fn sparse_format(group: &Group) -> Option<(String, Vec<usize>)> {
    if let Ok(rows) = group.attribute("MATLAB_sparse").and_then(|rows| rows.read_as_f64()) {
        let starts = shape(&group.dataset("jc").ok()?).into_iter().max()?;
        return Some(("csc".into(), vec![rows as usize, starts.saturating_sub(1)]));
    }
    let format = group.attribute("encoding-type").ok()?.read_string().ok()?;
    let shape = group.attribute("shape").ok()?.read_1d::<i64>().ok()?;
    Some((format.strip_suffix("_matrix")?.into(), shape.iter().map(|&length| length as usize).collect()))
}
