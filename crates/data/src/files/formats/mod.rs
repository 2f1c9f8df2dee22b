//! Telling the formats apart, listing their entries and opening one.

#[cfg(feature = "readers")]
mod arrow;
mod choose;
#[cfg(feature = "readers")]
mod excel;
#[cfg(feature = "readers")]
mod hdf5;
mod json;
mod market;
mod mat4;
mod mat5;
mod npy;
#[cfg(feature = "readers")]
mod picture;
mod safetensors;
mod signatures;
mod sparse;
mod text;
mod torch;

use std::collections::{BTreeMap, BTreeSet};

use super::content::Content;
use super::events::Arrays;
use super::source::{CHANGED, Source};
use super::{Parsed, ReadOptions, Variable};
use crate::files::Problem;
use signatures::{has_member, is_hdf5, is_picture};

#[cfg(feature = "readers")]
pub(super) use arrow::ParquetWriter;
pub(super) use choose::choose;
pub(super) use text::{Text, Words, respell_numbers};

const MATLAB_OBJECT: &str = "it is a MATLAB object, or a cell in a v7.3 file: convert it with double, char, table2array or cell2mat, and save that";
const COMPLEX: &str = "it holds complex numbers: save their magnitudes or real parts instead";
const PICKLED: &str = "it holds pickled Python objects, which are never opened because they can run code: save \
                       numbers with numpy.save(path, numpy.asarray(x, dtype=float)), or text with dtype=str";
const OLD_FEATHER: &str =
    "it is Feather of version 1, which is not read: save it with a recent pyarrow or pandas";

/// A reader that comes with the feature `readers`.
#[cfg(feature = "readers")]
macro_rules! optional {
    ($reader:path) => {
        $reader
    };
}

#[cfg(not(feature = "readers"))]
macro_rules! optional {
    ($reader:path) => {
        |_, _| {
            Err("this build reads no HDF5, Parquet, Feather, Excel or picture files: build it with the feature `readers`"
                .into())
        }
    };
}

/// Is shown each entry of a file in turn, and opens those that it wants.
struct Visitor<'a> {
    options: &'a ReadOptions,
    entries: Vec<Variable>,
    /// The places of the entries to open.
    wanted: BTreeSet<usize>,
    opened: BTreeMap<usize, Content>,
    /// Whether the entries that are offered now only serve others.
    are_auxiliary: bool,
}

impl<'a> Visitor<'a> {
    fn new(wanted: impl IntoIterator<Item = usize>, options: &'a ReadOptions) -> Self {
        Self {
            options,
            entries: Vec::new(),
            wanted: wanted.into_iter().collect(),
            opened: BTreeMap::new(),
            are_auxiliary: false,
        }
    }

    fn offer(&mut self, entry: Variable, open: impl FnOnce() -> Parsed<Content>) -> Parsed<()> {
        let place = self.entries.len();
        if self.wanted.contains(&place) {
            self.opened.insert(place, open()?);
        }
        self.entries.push(Variable { is_auxiliary: self.are_auxiliary, ..entry });
        Ok(())
    }

    /// Calls `visit`. If `condition` holds, the entries that it offers are auxiliary.
    fn auxiliary_if(&mut self, condition: bool, visit: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let before = self.are_auxiliary;
        self.are_auxiliary |= condition;
        let outcome = visit(self);
        self.are_auxiliary = before;
        outcome
    }

    /// The content of the wanted entry at this `place`.
    fn take(&mut self, place: usize) -> Parsed<Content> {
        Ok(self.opened.remove(&place).ok_or(CHANGED)?)
    }

    /// Lists an entry that cannot be read.
    fn refuse(&mut self, entry: Variable, problem: impl Into<Problem>) -> Parsed<()> {
        let problem = problem.into();
        self.offer(Variable { problem: Some(problem.to_string()), ..entry }, || Err(problem))
    }
}

type Reader = fn(&Source, &mut Visitor) -> Parsed<()>;

fn detect(source: &Source) -> Parsed<(&'static str, Reader)> {
    let head = source.bytes_at(0, 128)?;
    Ok(match head[..] {
        [] => return Err("the file is empty".into()),
        [0x93, b'N', ..] => ("NPY", npy::visit),
        [b'P', b'K', 3 | 5, ..] if has_member(source, "xl/workbook.xml")? => {
            ("xlsx", optional!(excel::visit))
        }
        [b'P', b'K', 3 | 5, ..] if has_member(source, "/data.pkl")? => ("PyTorch", torch::visit),
        // A table's header may begin so too, but not with a byte that is no text.
        [b'P', b'A', b'R', b'1', ..=0x1f, ..] if !b"\t\n\r".contains(&head[4]) => {
            ("Parquet", optional!(arrow::visit_parquet))
        }
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] | [0xff, 0xff, 0xff, 0xff, ..] => {
            ("Feather", optional!(arrow::visit_feather))
        }
        [b'F', b'E', b'A', b'1', 0, ..] => return Err(OLD_FEATHER.into()),
        [b'P', b'K', 3 | 5, ..] => ("NPZ", npy::visit_archive),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("xls", optional!(excel::visit_old)),
        _ if is_hdf5(source)? => {
            (if head.starts_with(b"MATLAB") { "MAT v7.3" } else { "HDF5" }, optional!(hdf5::visit))
        }
        _ if mat5::is_mat5(&head) => ("MAT v5", mat5::visit),
        [_, _, _, _, 0, 0, 0, 0, b'{', ..] => ("safetensors", safetensors::visit),
        [0x80, 2..=5, ..] => ("PyTorch", torch::visit_old),
        _ if is_picture(&head) => ("picture", optional!(picture::visit)),
        _ if mat4::is_mat4(&head) => ("MAT v4", mat4::visit),
        _ if head.to_ascii_lowercase().starts_with(b"%%matrixmarket") => ("Matrix Market", market::visit),
        _ if json::is_json(&head) => ("JSON", json::visit),
        _ => ("text", visit_text),
    })
}

fn visit_text(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    visitor.offer(Variable::unsized_as("", Variable::TABLE), || Ok(Content::Text(Text::of_file(source))))
}

/// The name of the format of a file, and its entries.
pub(super) fn list(source: &Source, options: &ReadOptions) -> Parsed<(&'static str, Vec<Variable>)> {
    let (format, read) = detect(source)?;
    let mut visitor = Visitor::new([], options);
    read(source, &mut visitor)?;
    Ok((format, visitor.entries))
}

/// Opens the entry that the `options` choose, or the arrays that together hold the spikes to bin.
pub(super) fn load(source: &Source, options: &ReadOptions) -> Parsed<Content> {
    let (format, read) = detect(source)?;
    let visit = |wanted: Vec<usize>| {
        let mut visitor = Visitor::new(wanted, options);
        read(source, &mut visitor).map(|()| visitor)
    };
    let entries = visit(Vec::new())?.entries;
    tracing::debug!(format, entries = entries.len(), "listed");
    if options.bin.is_some() {
        if let Some(place) = choose::spikes(&entries, options.var.as_deref()) {
            return visit(vec![place])?.take(place);
        }
        if let Some(arrays) = Arrays::find(&entries, options) {
            let mut visitor = visit(arrays.places())?;
            let list = |place| visitor.take(place)?.into_array(&ReadOptions::default())?.load_list(options);
            return arrays.read(&entries, list).map(Content::Events);
        }
    }
    let (place, column) = choose::with_column(&entries, options.var.as_deref())?;
    let mut content = visit(vec![place])?.take(place)?;
    content.choose_column(column);
    Ok(content)
}
