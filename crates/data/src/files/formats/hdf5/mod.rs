//! HDF5, and the formats that build on it: NWB, netCDF, SONATA and MAT v7.3.

mod chunks;
mod dimensions;
mod links;
mod matlab;
mod numbers;
mod nwb;
mod scaling;
mod spikes;

use std::collections::BTreeSet;

use hdf5_reader::error::Error;
use hdf5_reader::group::Group;
use hdf5_reader::messages::link::LinkTarget;
use hdf5_reader::{Dataset, Datatype, Hdf5File, OpenOptions};
use ndarray::{ArrayD, IxDyn};

use super::mat4::lines;
use super::{COMPLEX, MATLAB_OBJECT, Visitor, sparse};
use crate::files::array::OpenArray;
use crate::files::content::Content;
use crate::files::events::trains_of_cells;
use crate::files::source::{Source, read_all};
use crate::files::{Parsed, ReadOptions, Values, Variable, damaged};
use matlab::Reversed;
use numbers::{NO_NUMBERS, scalar, shape, text_attribute};
use spikes::SpikeGroup;

const DEEPEST: usize = 64;

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let file = File::open(source, visitor.options)?;
    let root = file.file.root_group().map_err(damaged)?;
    Walk { file: &file, seen: BTreeSet::new() }.group(&root, "", 0, visitor)
}

/// An open file, and the conventions that it follows.
struct File<'a> {
    file: Hdf5File,
    source: &'a Source,
    options: &'a ReadOptions,
    is_matlab: bool,
    is_nwb: bool,
    is_netcdf: bool,
    cell_names: matlab::CellNames,
}

impl<'a> File<'a> {
    fn open(source: &'a Source, options: &'a ReadOptions) -> Parsed<Self> {
        let limit = usize::try_from(options.max_size).unwrap_or(usize::MAX);
        let how = OpenOptions {
            chunk_cache_bytes: 0,
            max_read_bytes: limit,
            max_chunk_bytes: limit,
            filter_registry: Some(chunks::filters()),
            ..Default::default()
        };
        let file = match source {
            _ if matlab::is_early(source)? => Hdf5File::from_vec_with_options(
                matlab::with_first_layouts(read_all(source.reader()?, options)?),
                how,
            ),
            Source::Memory(bytes) => Hdf5File::from_owner(bytes.clone(), how),
            Source::File(path, _) => Hdf5File::open_with_options(path, how),
            Source::Unnamed(..) => unreachable!("only a table's numbers are copied to a file with no name"),
        };
        let file = file.map_err(damaged)?;
        let root = file.root_group().map_err(damaged)?;
        Ok(Self {
            is_matlab: source.bytes_at(0, 6)? == b"MATLAB",
            is_nwb: root.attribute("nwb_version").is_ok(),
            is_netcdf: root.attribute("_NCProperties").is_ok(),
            file,
            source,
            options,
            cell_names: matlab::CellNames::new(),
        })
    }

    fn strings(&self, dataset: &Dataset) -> Parsed<Vec<String>> {
        self.options.admit(&shape(dataset), size_of::<String>())?;
        Ok(dataset.read_strings().map_err(damaged)?)
    }

    /// The numbers of a `dataset` in this `group` as they are meant, with all that the file states about them.
    fn array(&self, dataset: &Dataset, group: &Group, is_series: bool) -> Parsed<OpenArray> {
        let stored = self.stored(dataset)?;
        if self.is_matlab {
            return Ok(OpenArray::new(Reversed::new(stored)));
        }
        let channels = if is_series { self.list_in(group, "channel_conversion")? } else { None };
        let mut array = scaling::scaled(stored, dataset, channels)?;
        if is_series {
            self.describe_series(&mut array, group)?;
        } else if let Some(axes) = self.named_axes(dataset, group) {
            array.axes = axes;
        }
        Ok(array)
    }

    /// Offers a `dataset` in this `group`, which may be the values of an NWB series.
    fn dataset(
        &self,
        dataset: &Dataset,
        group: &Group,
        name: &str,
        is_series: bool,
        visitor: &mut Visitor,
    ) -> Parsed<()> {
        let class = text_attribute(dataset, "MATLAB_class");
        let mut shape = shape(dataset);
        if self.is_matlab {
            shape.reverse();
        }
        let entry = |kind: &str| Variable::new(name, &shape, kind);
        match (dataset.dtype(), scalar(dataset)) {
            _ if matlab::is_empty(dataset) => visitor.offer(Variable::new(name, &[0, 0], class), || {
                Ok(Values::F64(ArrayD::zeros(IxDyn(&[0, 0]))).into())
            }),
            _ if class == "cell" => match self.lists_in_cells(dataset) {
                Some(lists) => visitor.offer(entry(Variable::SPIKES), || {
                    let times = |list: &Dataset| {
                        if matlab::is_empty(list) { Ok(Vec::new()) } else { self.list(list) }
                    };
                    trains_of_cells(&shape, lists.iter().map(times).collect::<Parsed<_>>()?, self.options)
                        .map(Content::Events)
                }),
                None => visitor.refuse(entry(&class), MATLAB_OBJECT),
            },
            _ if dataset.attribute("MATLAB_object_decode").is_ok() => {
                visitor.refuse(entry(&class), MATLAB_OBJECT)
            }
            (_, Some(_)) if class == "char" => visitor.offer(entry(Variable::TEXT), || {
                let characters = OpenArray::new(Reversed::new(self.stored(dataset)?)).load(self.options)?;
                Ok(Content::Words(lines(&characters.into_f64().into_dimensionality()?)))
            }),
            (_, Some(scalar)) => {
                visitor.offer(entry(&scalar.name()), || Ok(self.array(dataset, group, is_series)?.into()))
            }
            (Datatype::String { .. } | Datatype::VarLen { .. }, _) => {
                visitor.offer(entry(Variable::TEXT), || self.strings(dataset).map(Content::Words))
            }
            (Datatype::Compound { fields, .. }, _)
                if fields.iter().any(|field| field.name == "imag" || field.name == "i") =>
            {
                visitor.refuse(entry("complex"), COMPLEX)
            }
            _ => visitor.refuse(entry("compound"), NO_NUMBERS),
        }
    }

    fn sparse_matrix(
        &self,
        group: &Group,
        name: &str,
        format: &str,
        shape: &[usize],
        visitor: &mut Visitor,
    ) -> Parsed<()> {
        let part = |name: &str| {
            let matlab = [("indices", "ir"), ("indptr", "jc")]
                .into_iter()
                .find(|names| self.is_matlab && names.0 == name);
            // A matrix of zeros has neither rows nor values.
            Ok(self.list_in(group, matlab.map_or(name, |names| names.1))?.unwrap_or_default())
        };
        visitor.offer(Variable::new(name, shape, "sparse"), || {
            Ok(sparse::from_scipy(format, shape, part, self.options)?.into())
        })
    }
}

/// A visit to every group of a file.
struct Walk<'a> {
    file: &'a File<'a>,
    /// Links may form a circle.
    seen: BTreeSet<u64>,
}

impl Walk<'_> {
    fn group(&mut self, group: &Group, prefix: &str, depth: usize, visitor: &mut Visitor) -> Parsed<()> {
        let file = self.file;
        self.seen.insert(group.address());
        let members = links::links(&file.file, group).map_err(damaged)?;
        let has_member = |name: &str| members.iter().any(|(own, _)| own == name);
        let spikes = SpikeGroup::of(has_member);
        if let Some(kind) = spikes {
            let entry = Variable::unsized_as(prefix.trim_end_matches(['/', '.']), Variable::SPIKES);
            visitor.offer(entry, || file.spikes(group, kind).map(Content::Events))?;
        }
        let holds_series = file.is_nwb && (has_member("starting_time") || has_member("timestamps"))
            || has_member("channel_conversion");
        let coordinates = file.coordinate_names(group, &members);
        let mark = if file.is_matlab { '.' } else { '/' };
        let asked = file.options.var.as_deref().unwrap_or("");
        for (own, target) in &members {
            let name = format!("{prefix}{own}");
            // What has a second name is listed under its first, unless the second is asked for.
            let is_asked = (asked.trim_start_matches('/').strip_prefix(&name))
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(mark));
            let unread = |kind: &str| Variable::unsized_as(&name, kind);
            match target {
                _ if file.is_matlab && name.starts_with('#') || file.is_nwb && name == "specifications" => {}
                LinkTarget::Soft { .. } if !is_asked => {}
                LinkTarget::External { filename, path } => {
                    visitor.refuse(
                        unread("link"),
                        format!("it is a link to {path:?} in {filename:?}: read that file"),
                    )?;
                }
                _ => match (group.group(own), group.dataset(own)) {
                    (Ok(inner), _) => match sparse_format(&inner) {
                        Some((format, shape)) if !is_asked || asked.ends_with(&name) => {
                            file.sparse_matrix(&inner, &name, &format, &shape, visitor)?;
                        }
                        _ if depth < DEEPEST && (is_asked || !self.seen.contains(&inner.address())) => {
                            self.group(&inner, &format!("{name}{mark}"), depth + 1, visitor)?;
                        }
                        _ => {}
                    },
                    (_, Ok(dataset)) => {
                        let is_series = holds_series && own == "data";
                        let is_coordinate = coordinates.contains(own) || dimensions::is_scale(&dataset);
                        let is_auxiliary = file.is_nwb && !is_series || spikes.is_some() || is_coordinate;
                        visitor.auxiliary_if(is_auxiliary, |visitor| {
                            file.dataset(&dataset, group, &name, is_series, visitor)
                        })?;
                    }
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
                    (_, Err(error)) => visitor.refuse(unread("unknown"), damaged(error))?,
                },
            }
        }
        Ok(())
    }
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
