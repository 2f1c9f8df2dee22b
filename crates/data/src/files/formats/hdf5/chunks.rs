//! A data set's bytes, where `hdf5-reader` 0.13 needs help with its chunks or filters.

use hdf5_reader::chunk_index::collect_implicit_chunk_entries;
use hdf5_reader::filters::apply_pipeline_with_limit;
use hdf5_reader::fixed_array::collect_fixed_array_chunk_entries_storage;
use hdf5_reader::io::Cursor;
use hdf5_reader::messages::HdfMessage;
use hdf5_reader::messages::layout::{ChunkIndexing, DataLayout};
use hdf5_reader::{Dataset, FilterRegistry, Hdf5File};
use ndarray::{ArrayD, ArrayViewD, Slice};

use crate::files::{DAMAGED, Parsed, ReadOptions};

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
        (start..start + (control >> 5) + more + 2).for_each(|at| bytes.push(bytes[at]));
    }
    Some(bytes)
}

/// In C order.
pub(super) fn bytes(file: &Hdf5File, dataset: &Dataset, options: &ReadOptions) -> Parsed<Vec<u8>> {
    let header = file.get_or_parse_header(dataset.address())?;
    let (mut pipeline, mut index) = (&[][..], None);
    for message in &header.messages {
        match message {
            HdfMessage::FilterPipeline(own) => pipeline = &own.filters,
            HdfMessage::DataLayout(own) => {
                if let DataLayout::Chunked { address, chunk_indexing: Some(kind), .. } = &own.layout {
                    index = Some((*address, kind));
                }
            }
            _ => {}
        }
    }
    if let Some(filter) = pipeline.iter().find(|filter| ![1, 2, 3, 4, 5, 6, LZF, 32004].contains(&filter.id))
    {
        let name = filter.name.as_deref().and_then(|name| name.split([';', ':']).next()).unwrap_or("");
        return Err(format!(
            "its filter {} ({name:.40?}) is not read: save it with gzip, LZF or none",
            filter.id
        )
        .into());
    }
    let (storage, offset, length) =
        (file.storage(), file.superblock().offset_size, file.superblock().length_size);
    let largest = dataset.max_dims().filter(|largest| *largest != dataset.shape());
    let (
        Some((address, kind @ (ChunkIndexing::FixedArray { .. } | ChunkIndexing::Implicit))),
        Some(largest),
        Some(chunk),
    ) = (
        index.filter(|(address, _)| !Cursor::is_undefined_offset(*address, offset)),
        largest,
        dataset.chunks(),
    )
    else {
        return Ok(dataset.read_raw_bytes()?);
    };
    // These two indexes number their chunks by the largest shape, where the crate takes the present one.
    let size = dataset.raw_element_size()?;
    let counts = largest.iter().zip(&chunk).map(|(&all, &one)| all.div_ceil(one.max(1).into()) as usize);
    options.admit(&counts.collect::<Vec<_>>(), 64)?;
    let entries = match kind {
        ChunkIndexing::Implicit => {
            collect_implicit_chunk_entries(address, largest, &chunk, size, None, storage.len())
        }
        _ => {
            collect_fixed_array_chunk_entries_storage(storage, address, offset, length, largest, &chunk, None)
        }
    }?;
    // The bytes of a value are one more axis.
    let shape: Vec<_> = dataset.shape().iter().map(|&length| length as usize).chain([size]).collect();
    let chunk: Vec<_> = chunk.iter().map(|&length| length as usize).chain([size]).collect();
    let (chunk_bytes, filters) = (options.admit(&chunk, 1)?, filters());
    let mut all = ArrayD::zeros(shape.clone());
    if let Some(fill) =
        dataset.fill_value().and_then(|fill| fill.value.as_ref()).filter(|fill| fill.len() == size)
    {
        all.assign(&ndarray::aview1(fill));
    }
    for entry in
        entries.iter().filter(|entry| entry.offsets.iter().zip(dataset.shape()).all(|(at, end)| at < end))
    {
        let stored = storage
            .read_range(entry.address, if entry.size == 0 { chunk_bytes } else { entry.size as usize })?;
        let limit = Some(chunk_bytes + chunk_bytes / 8 + 1024);
        let plain =
            apply_pipeline_with_limit(&stored, pipeline, entry.filter_mask, size, Some(&filters), limit)?;
        let plain = ArrayViewD::from_shape(chunk.clone(), &plain).map_err(|_| DAMAGED)?;
        let start = |axis: usize| entry.offsets.get(axis).map_or(0, |&start| start as usize);
        let extent = |axis: usize| chunk[axis].min(shape[axis] - start(axis));
        all.slice_each_axis_mut(|own| Slice::from(start(own.axis.0)..start(own.axis.0) + extent(own.axis.0)))
            .assign(&plain.slice_each_axis(|own| Slice::from(..extent(own.axis.0))));
    }
    Ok(all.into_raw_vec_and_offset().0)
}
