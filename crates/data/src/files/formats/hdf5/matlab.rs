//! What is particular to MAT v7.3: reversed axes, cells, and the layout of its first releases.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::ops::Range;

use hdf5_reader::Dataset;
use hdf5_reader::messages::link::LinkTarget;
use hdf5_reader::reference::read_object_references;

use super::numbers::{scalar, shape, text_attribute};
use super::{File, links};
use crate::files::array::{ArraySource, Region};
use crate::files::source::Source;
use crate::files::{Parsed, Values};

/// The group that holds the contents of all cells.
const CELLS: &str = "#refs#";

/// The name of each member of that group, by its address.
pub(super) type CellNames = OnceCell<HashMap<u64, String>>;

/// An array with its axes in MATLAB's order.
pub(super) struct Reversed {
    stored: Box<dyn ArraySource>,
    shape: Vec<usize>,
}

impl Reversed {
    pub(super) fn new(stored: Box<dyn ArraySource>) -> Self {
        Self { shape: stored.shape().iter().rev().copied().collect(), stored }
    }

    fn stored_axis(&self, axis: usize) -> usize {
        self.shape.len() - 1 - axis
    }
}

impl ArraySource for Reversed {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        Ok(self.stored.read(&Vec::from_iter(region.iter().rev().cloned()))?.reversed_axes())
    }

    fn pick(&self, axes: &[usize], rows: &[usize]) -> Parsed<Option<Values>> {
        let axes: Vec<_> = axes.iter().map(|&axis| self.stored_axis(axis)).collect();
        Ok(self.stored.pick(&axes, rows)?.map(Values::reversed_axes))
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        self.stored.chunk_rows(self.stored_axis(axis))
    }

    fn prefetch(&self, axis: usize, steps: Range<usize>) {
        self.stored.prefetch(self.stored_axis(axis), steps);
    }

    fn is_in_memory(&self) -> bool {
        self.stored.is_in_memory()
    }
}

/// An empty array stores its lengths in place of values.
pub(super) fn is_empty(dataset: &Dataset) -> bool {
    dataset.attribute("MATLAB_empty").is_ok()
}

impl File<'_> {
    /// The contents of some `cells`, down their columns, if they are several and each is a list of numbers.
    pub(super) fn lists_in_cells(&self, cells: &Dataset) -> Option<Vec<Dataset>> {
        self.options.admit(&shape(cells), size_of::<Dataset>()).ok()?;
        let group = self.file.group(CELLS).ok()?;
        let names = self.cell_names.get_or_init(|| {
            let members = links::links(&self.file, &group).unwrap_or_default().into_iter();
            members
                .filter_map(|(name, target)| {
                    if let LinkTarget::Hard { address } = target { Some((address, name)) } else { None }
                })
                .collect()
        });
        let is_list = |dataset: &Dataset| {
            let has_numbers = scalar(dataset).is_some() && text_attribute(dataset, "MATLAB_class") != "char";
            is_empty(dataset)
                || has_numbers && dataset.shape().iter().filter(|length| **length > 1).count() <= 1
        };
        let addresses = read_object_references(&cells.read_raw_bytes().ok()?, group.offset_size()).ok()?;
        let list = |address: &u64| group.dataset(names.get(address)?).ok().filter(is_list);
        addresses.iter().map(list).collect::<Option<Vec<_>>>().filter(|lists| lists.len() > 1)
    }
}

pub(super) fn is_early(source: &Source) -> Parsed<bool> {
    Ok(String::from_utf8_lossy(&source.bytes_at(0, 128)?).contains("HDF5 schema 0."))
}

/// Early MATLAB wrote version 2 of the layout message, which `hdf5-reader` 0.13 misreads. Version 1 has the same
/// fields, so each is renumbered.
pub(super) fn with_first_layouts(mut bytes: Vec<u8>) -> Vec<u8> {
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
