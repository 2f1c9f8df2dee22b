//! The names of a data set's axes, as netCDF, xarray and h5py store them.

use std::collections::BTreeSet;

use hdf5_reader::Dataset;
use hdf5_reader::group::Group;
use hdf5_reader::messages::link::LinkTarget;
use hdf5_reader::reference::resolve_object_reference;

use super::numbers::text_attribute;
use super::{File, links};
use crate::files::array::{AxisKind, StatedAxis};

/// Whether a `dataset` only gives the coordinates along an axis of others.
pub(super) fn is_scale(dataset: &Dataset) -> bool {
    text_attribute(dataset, "CLASS") == "DIMENSION_SCALE"
}

impl File<'_> {
    /// The axes of a `dataset` in this `group`, if the file names them.
    pub(super) fn named_axes(&self, dataset: &Dataset, group: &Group) -> Option<Vec<StatedAxis>> {
        let scales = self.scales(dataset, group).unwrap_or_default();
        let labels =
            dataset.attribute("DIMENSION_LABELS").and_then(|own| own.read_strings()).unwrap_or_default();
        let name = |axis: usize| {
            let of_scale = || Some(scales.get(axis)?.as_ref()?.0.clone());
            labels.get(axis).filter(|label| !label.is_empty()).cloned().or_else(of_scale).unwrap_or_default()
        };
        let names: Vec<_> = (0..dataset.ndim()).map(name).collect();
        let mut axes = StatedAxis::named(&names);
        for ((axis, scale), &length) in axes.iter_mut().zip(&scales).zip(dataset.shape()) {
            if let (AxisKind::Units, Some((_, scale))) = (axis.kind, scale) {
                axis.labels = self
                    .coordinates(scale)
                    .filter(|labels| labels.len() as u64 == length)
                    .unwrap_or_default();
            }
        }
        names.iter().any(|name| !name.is_empty()).then_some(axes)
    }

    /// For each axis, the name and the data set of its first scale, which lies beside it or at the root.
    fn scales(&self, dataset: &Dataset, group: &Group) -> Option<Vec<Option<(String, Dataset)>>> {
        let references = dataset.attribute("DIMENSION_LIST").ok()?.raw_data;
        let root = self.file.root_group().ok()?;
        let size = group.offset_size();
        let scale = |reference: &[u8]| {
            let wanted = resolve_object_reference(
                &dataset.resolve_vlen_reference_bytes(reference, size.into()).ok()?,
                size,
            )
            .ok()?;
            [group, &root].into_iter().find_map(|group| {
                let mut members = links::links(&self.file, group).ok()?.into_iter();
                let (name, _) = members.find(
                    |(_, target)| matches!(*target, LinkTarget::Hard { address } if address == wanted),
                )?;
                group.dataset(&name).ok().map(|scale| (name, scale))
            })
        };
        Some(references.chunks_exact(dataset.vlen_reference_size()).take(dataset.ndim()).map(scale).collect())
    }

    /// The values of a `scale` as text. netCDF also writes one, with no values, for an axis that has no coordinates.
    fn coordinates(&self, scale: &Dataset) -> Option<Vec<String>> {
        if text_attribute(scale, "NAME").starts_with("This is a netCDF dimension") {
            return None;
        }
        let numbers = self.list(scale).map(|numbers| numbers.iter().map(f64::to_string).collect());
        numbers.or_else(|_| self.strings(scale)).ok()
    }

    /// The members of a `group` that others name as their coordinates.
    pub(super) fn coordinate_names(
        &self,
        group: &Group,
        members: &[(String, LinkTarget)],
    ) -> BTreeSet<String> {
        let datasets =
            members.iter().filter(|_| self.is_netcdf).filter_map(|(name, _)| group.dataset(name).ok());
        let lists: Vec<_> = datasets.map(|dataset| text_attribute(&dataset, "coordinates")).collect();
        lists.iter().flat_map(|list| list.split_whitespace()).map(String::from).collect()
    }
}
