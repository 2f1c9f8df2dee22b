//! A data set's chunks, which are found and decoded here so that any region can be read, on several threads.

use hdf5_reader::btree_v1::{BTreeV1Key, collect_btree_v1_leaves_storage};
use hdf5_reader::chunk_index::{
    ChunkEntry, collect_implicit_chunk_entries, collect_v2_chunk_entries_storage, single_chunk_entry,
};
use hdf5_reader::extensible_array::collect_extensible_array_chunk_entries_storage;
use hdf5_reader::filters::apply_pipeline_with_limit;
use hdf5_reader::fixed_array::collect_fixed_array_chunk_entries_storage;
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::HdfMessage;
use hdf5_reader::messages::filter_pipeline::FilterDescription;
use hdf5_reader::messages::layout::{ChunkIndexing, DataLayout};
use hdf5_reader::{Dataset, FilterRegistry, Hdf5File};
use ndarray::{ArrayD, AxisDescription, Slice};
use rayon::prelude::*;

use crate::files::array::{ArraySource, Packing, Region, Scalar};
use crate::files::source::Source;
use crate::files::{DAMAGED, Parsed, ReadOptions, Values};

const LZF: u16 = 32000;

pub(super) fn filters() -> FilterRegistry {
    let mut filters = FilterRegistry::new();
    let damaged = || hdf5_reader::error::Error::InvalidData("a chunk is not LZF".into());
    filters.register(LZF, Box::new(move |_, packed, _| unpack_lzf(packed).ok_or_else(damaged)));
    filters
}

/// A control byte below 32 is followed by that many bytes and one more; any other repeats earlier ones.
fn unpack_lzf(mut packed: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some(control) = packed.split_off_first().map(|&byte| usize::from(byte)) {
        if control < 32 {
            bytes.extend(packed.split_off(..control + 1)?);
            continue;
        }
        let more = if control >> 5 == 7 { usize::from(*packed.split_off_first()?) } else { 0 };
        let start =
            bytes.len().checked_sub(((control & 31) << 8 | usize::from(*packed.split_off_first()?)) + 1)?;
        // The copy may overlap its own end.
        for at in start..start + (control >> 5) + more + 2 {
            bytes.push(bytes[at]);
        }
    }
    Some(bytes)
}

/// How a data set is stored.
pub(super) struct Storage {
    /// `None` if the values lie in other files.
    layout: Option<DataLayout>,
    pipeline: Vec<FilterDescription>,
}

impl Storage {
    pub(super) fn of(file: &Hdf5File, dataset: &Dataset) -> Parsed<Self> {
        let mut found = Self { layout: None, pipeline: Vec::new() };
        let mut is_external = false;
        for message in &file.get_or_parse_header(dataset.address())?.messages {
            match message {
                HdfMessage::FilterPipeline(own) => found.pipeline.clone_from(&own.filters),
                HdfMessage::DataLayout(own) => found.layout = Some(own.layout.clone()),
                HdfMessage::ExternalFiles(_) => is_external = true,
                _ => {}
            }
        }
        if let Some(filter) =
            found.pipeline.iter().find(|filter| ![1, 2, 3, 4, 5, 6, LZF, 32004].contains(&filter.id))
        {
            let name = filter.name.as_deref().and_then(|name| name.split([';', ':']).next()).unwrap_or("");
            return Err(format!(
                "its filter {} ({name:.40?}) is not read: save it with gzip, LZF or none",
                filter.id
            )
            .into());
        }
        found.layout.take_if(|_| is_external);
        Ok(found)
    }

    /// Where its values start in the file, if they lie there in one piece.
    pub(super) fn start(&self, file: &Hdf5File) -> Option<u64> {
        let Some(DataLayout::Contiguous { address, .. }) = self.layout else { return None };
        let is_written = !Cursor::is_undefined_offset(address, file.superblock().offset_size);
        file.superblock().base_address.checked_add(address).filter(|_| is_written)
    }

    /// `None` unless it has some.
    pub(super) fn chunks(
        self,
        file: &Hdf5File,
        dataset: &Dataset,
        scalar: Scalar,
        source: &Source,
        options: &ReadOptions,
    ) -> Parsed<Option<Chunks>> {
        let storage = file.storage();
        let offset = file.superblock().offset_size;
        let length = file.superblock().length_size;
        let (Some(DataLayout::Chunked { address, chunk_indexing, .. }), Some(chunk)) =
            (self.layout, dataset.chunks())
        else {
            return Ok(None);
        };
        let shape = dataset.shape();
        let axes = dataset.shape().len();
        if Cursor::is_undefined_offset(address, offset) || chunk.len() != axes || chunk.contains(&0) {
            return Ok(None);
        }
        let chunk_shape: Vec<_> = chunk.iter().map(|&length| length as usize).collect();
        options.admit_piece(&chunk_shape, scalar.size.max(4))?;
        // Two indexes number their chunks by the largest shape that the data set may grow to.
        let largest = dataset.max_dims().unwrap_or(shape);
        let check_fits = |shape: &[u64]| {
            let counts = shape.iter().zip(&chunk).map(|(&all, &one)| all.div_ceil(one.into()) as usize);
            options.admit_piece(&counts.collect::<Vec<_>>(), 64)
        };
        check_fits(shape)?;
        let mut entries = match chunk_indexing {
            Some(ChunkIndexing::SingleChunk { filtered_size, filters }) => {
                vec![single_chunk_entry(address, filtered_size, filters, axes)]
            }
            Some(ChunkIndexing::Implicit) => {
                check_fits(largest)?;
                collect_implicit_chunk_entries(address, largest, &chunk, scalar.size, None, storage.len())?
            }
            Some(ChunkIndexing::FixedArray { .. }) => {
                check_fits(largest)?;
                collect_fixed_array_chunk_entries_storage(
                    storage, address, offset, length, largest, &chunk, None,
                )?
            }
            Some(ChunkIndexing::ExtensibleArray { .. }) => collect_extensible_array_chunk_entries_storage(
                storage,
                address,
                offset,
                length,
                shape,
                dataset.max_dims(),
                &chunk,
                None,
            )?,
            Some(ChunkIndexing::BTreeV2) => {
                collect_v2_chunk_entries_storage(storage, address, offset, length, axes as u32, &chunk, None)?
            }
            None => {
                let entry = |(key, address)| match key {
                    BTreeV1Key::RawData { chunk_size, filter_mask, offsets } => {
                        Ok(ChunkEntry { address, size: chunk_size.into(), filter_mask, offsets })
                    }
                    _ => Err(DAMAGED),
                };
                let leaves = collect_btree_v1_leaves_storage(
                    storage,
                    address,
                    offset,
                    length,
                    Some(axes as u32),
                    &chunk,
                    None,
                )?;
                leaves.into_iter().map(entry).collect::<Result<_, _>>()?
            }
        };
        // A data set that has shrunk may keep chunks beyond its end.
        entries.retain(|entry| {
            entry.offsets.len() >= axes && entry.offsets.iter().zip(shape).all(|(at, end)| at < end)
        });
        entries.sort_by(|a, b| a.offsets.cmp(&b.offsets));
        let fill =
            dataset.fill_value().and_then(|fill| fill.value.clone()).filter(|fill| fill.len() == scalar.size);
        Ok(Some(Chunks {
            shape: shape.iter().map(|&length| length as usize).collect(),
            chunk: chunk_shape,
            source: source.clone(),
            scalar,
            fill: fill.unwrap_or_else(|| vec![0; scalar.size]),
            pipeline: self.pipeline,
            base: file.superblock().base_address,
            entries,
        }))
    }
}

pub(super) struct Chunks {
    source: Source,
    shape: Vec<usize>,
    chunk: Vec<usize>,
    scalar: Scalar,
    /// The value of what was never written.
    fill: Vec<u8>,
    pipeline: Vec<FilterDescription>,
    /// Where the file's addresses count from.
    base: u64,
    /// In the order of their places.
    entries: Vec<ChunkEntry>,
}

impl Chunks {
    fn numbers(&self, bytes: &[u8], shape: &[usize]) -> Parsed<Values> {
        self.scalar.read(
            &mut &*bytes,
            bytes.len() as u64,
            Packing { shape, column_major: false },
            ReadOptions::unlimited(),
        )
    }

    /// The size of a chunk once it is unpacked.
    fn chunk_bytes(&self) -> usize {
        self.chunk.iter().product::<usize>() * self.scalar.size
    }

    fn decode(&self, entry: &ChunkEntry, filters: &FilterRegistry) -> Parsed<Values> {
        let bytes = self.chunk_bytes();
        let length = if entry.size == 0 { bytes as u64 } else { entry.size };
        let stored = self.source.bytes_at(self.base.saturating_add(entry.address), length)?;
        if self.pipeline.is_empty() {
            return self.numbers(&stored, &self.chunk);
        }
        let limit = Some(bytes + bytes / 8 + 1024);
        let unpacked = apply_pipeline_with_limit(
            &stored,
            &self.pipeline,
            entry.filter_mask,
            self.scalar.size,
            Some(filters),
            limit,
        );
        self.numbers(&unpacked.map_err(undecodable)?, &self.chunk)
    }
}

impl ArraySource for Chunks {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        /// The bytes that are decoded together.
        const TOGETHER: usize = 8 << 20;
        let shape: Vec<_> = region.iter().map(ExactSizeIterator::len).collect();
        ReadOptions::unlimited().admit(&shape, self.scalar.size.max(4))?;
        let mut all: Values = crate::with_values!(self.numbers(&self.fill, &[1])?, fill => ArrayD::from_elem(shape, fill[0]).into());
        // The part of a chunk along an axis that is wanted.
        let shared = |entry: &ChunkEntry, axis: usize| {
            let start = entry.offsets[axis] as usize;
            start.max(region[axis].start)..(start + self.chunk[axis]).min(region[axis].end)
        };
        let [first, end] = [region[0].start.saturating_sub(self.chunk[0] - 1), region[0].end]
            .map(|edge| self.entries.partition_point(|entry| entry.offsets[0] < edge as u64));
        let is_wanted = |entry: &&ChunkEntry| (0..region.len()).all(|axis| !shared(entry, axis).is_empty());
        let entries: Vec<_> = self.entries[first..end].iter().filter(is_wanted).collect();
        let filters = filters();
        for entries in entries.chunks((TOGETHER / self.chunk_bytes()).max(2)) {
            let parts: Vec<_> = entries.par_iter().map(|entry| self.decode(entry, &filters)).collect();
            for (entry, part) in entries.iter().zip(parts) {
                let from = |own: AxisDescription, start: usize| {
                    let part = shared(entry, own.axis.0);
                    Slice::from(part.start - start..part.end - start)
                };
                let there = |own: AxisDescription| from(own, region[own.axis.0].start);
                let here = |own: AxisDescription| from(own, entry.offsets[own.axis.0] as usize);
                match (&mut all, part?) {
                    (Values::F32(all), Values::F32(part)) => {
                        all.slice_each_axis_mut(there).assign(&part.slice_each_axis(here))
                    }
                    (Values::F64(all), Values::F64(part)) => {
                        all.slice_each_axis_mut(there).assign(&part.slice_each_axis(here))
                    }
                    _ => unreachable!("both are of one scalar"),
                }
            }
        }
        Ok(all)
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        self.chunk[axis].max(2)
    }

    fn is_in_memory(&self) -> bool {
        self.source.is_in_memory()
    }
}

/// The library's complaint, with what to do about it.
pub(super) fn undecodable(error: impl std::fmt::Display) -> String {
    format!("cannot decode it ({error}). If it is intact, save it with gzip compression or none")
}
