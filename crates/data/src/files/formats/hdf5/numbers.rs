//! The numbers that a data set stores.

use hdf5_reader::group::Group;
use hdf5_reader::{ByteOrder, Dataset, Datatype};

use super::File;
use super::chunks::{Storage, undecodable};
use crate::files::Parsed;
use crate::files::array::{ArraySource, Kind, OpenArray, Packing, Scalar, Strided};

pub(super) const NO_NUMBERS: &str = "its type is not a plain number: save it as a numeric data set";

impl File<'_> {
    /// The numbers of a `dataset`. They stay in the file, unless they lie in its header or were never written.
    pub(super) fn stored(&self, dataset: &Dataset) -> Parsed<Box<dyn ArraySource>> {
        let scalar = scalar(dataset).ok_or(NO_NUMBERS)?;
        let shape = shape(dataset);
        let packing = Packing { shape: &shape, column_major: false };
        let storage = Storage::of(&self.file, dataset)?;
        if let Some(start) = storage.start(&self.file) {
            return Ok(Box::new(
                Strided::packed(scalar, packing, start..self.source.len())?.in_source(self.source),
            ));
        }
        let explained = |problem: crate::files::Problem| match problem.downcast::<hdf5_reader::error::Error>()
        {
            Ok(error) => undecodable(error).into(),
            Err(own) => own,
        };
        let chunks =
            storage.chunks(&self.file, dataset, scalar, self.source, self.options).map_err(explained)?;
        if let Some(chunks) = chunks.filter(|_| !shape.is_empty()) {
            return Ok(Box::new(chunks));
        }
        // The stored bytes, the library's own copy of them, and the values.
        self.options.require_memory(3.0 * self.options.within_limit(&shape, scalar.size.max(4))?)?;
        let bytes = dataset.read_raw_bytes().map_err(undecodable)?;
        Ok(Box::new(scalar.read(&mut &bytes[..], bytes.len() as u64, packing, self.options)?))
    }

    /// All numbers of a `dataset`, the last axis fastest.
    pub(super) fn list(&self, dataset: &Dataset) -> Parsed<Vec<f64>> {
        OpenArray::boxed(self.stored(dataset)?).load_list(self.options)
    }

    /// All numbers of the data set with this `name` in a `group`, if it has one.
    pub(super) fn list_in(&self, group: &Group, name: &str) -> Parsed<Option<Vec<f64>>> {
        group.dataset(name).ok().map(|dataset| self.list(&dataset)).transpose()
    }
}

/// The text of an attribute, which is empty if there is no such.
pub(super) fn text_attribute(dataset: &Dataset, name: &str) -> String {
    dataset.attribute(name).and_then(|own| own.read_string()).unwrap_or_default()
}

pub(super) fn shape(dataset: &Dataset) -> Vec<usize> {
    dataset.shape().iter().map(|&length| usize::try_from(length).unwrap_or(usize::MAX)).collect()
}

pub(super) fn scalar(dataset: &Dataset) -> Option<Scalar> {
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
