//! Telling the formats apart, and choosing an entry.

#[cfg(feature = "readers")]
mod arrow;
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
mod torch;

use super::content::Content;
use super::grey::Planes;
use super::source::Source;
use super::table::{Pieces, Table};
use super::{Entry, Parsed, ReadOptions};
#[cfg(feature = "readers")]
pub(super) use arrow::ParquetWriter;
use signatures::{has_member, is_hdf5, is_picture};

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

/// Is shown each entry of a file in turn, and loads the one that it wants.
struct Visitor<'a> {
    options: &'a ReadOptions,
    entries: Vec<Entry>,
    /// The number of an entry.
    wanted: Option<usize>,
    content: Option<Content>,
}

impl Visitor<'_> {
    fn offer(&mut self, entry: Entry, load: impl FnOnce() -> Parsed<Content>) -> Parsed<()> {
        if self.wanted == Some(self.entries.len()) {
            self.content = Some(load()?);
        }
        self.entries.push(entry);
        Ok(())
    }

    /// Lists an entry that cannot be read.
    fn refuse(&mut self, entry: Entry, problem: &str) -> Parsed<()> {
        self.offer(Entry { problem: Some(problem.into()), ..entry }, || Err(problem.into()))
    }
}

type Reader = fn(&Source, &mut Visitor) -> Parsed<()>;

fn detect(source: &Source) -> Parsed<(&'static str, Reader)> {
    if let Source::Folder(_) = source {
        return Ok(("folder of pictures", optional!(picture::visit)));
    }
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
        _ => ("text", text),
    })
}

/// `None` unless `source` is a picture file or a folder.
pub(super) fn pictures(source: &Source, options: &ReadOptions) -> Parsed<Option<Planes>> {
    let each: fn(&Source, &ReadOptions) -> Parsed<Planes> = optional!(picture::each);
    let is_one =
        matches!(source, Source::Folder(_)) || is_picture(&source.bytes_at(0, 128)?) && options.var.is_none();
    is_one.then(|| each(source, options)).transpose()
}

fn text(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    visitor.offer(Entry::unsized_as("", Entry::TABLE), || {
        // A digit and its delimiter become eight bytes.
        let may_stay =
            source.is_file() && options.may_table_stay(source.len() as f64, 4.0 * source.len() as f64);
        Ok(match may_stay.then(|| Pieces::open(source, options)).transpose()?.flatten() {
            Some((head, pieces)) => Content::Stored(Box::new(Content::Frame(head)), Box::new(pieces)),
            None => Content::Table(Table::from_text(source, options)?),
        })
    })
}

pub(super) fn list(source: &Source, options: &ReadOptions) -> Parsed<(&'static str, Vec<Entry>)> {
    let (format, read) = detect(source)?;
    let mut visitor = Visitor { options, entries: Vec::new(), wanted: None, content: None };
    read(source, &mut visitor)?;
    tracing::debug!(format, entries = visitor.entries.len(), "listed");
    Ok((format, visitor.entries))
}

pub(super) fn load(source: &Source, options: &ReadOptions) -> Parsed<Content> {
    let (_, entries) = list(source, options)?;
    let (wanted, column) = choose_with_column(&entries, options)?;
    let mut visitor = Visitor { options, entries: Vec::new(), wanted: Some(wanted), content: None };
    detect(source)?.1(source, &mut visitor)?;
    let mut content = visitor.content.ok_or("the file changed while it was read: try again")?;
    content.choose_column(column);
    if options.bin.is_some() && entries[wanted].kind != Entry::SPIKES {
        content.binned(options)
    } else {
        Ok(content)
    }
}

/// A name that is no entry's may be a column's, as `COLUMN` or `SHEET:COLUMN`.
fn choose_with_column<'a>(entries: &[Entry], options: &'a ReadOptions) -> Parsed<(usize, Option<&'a str>)> {
    let name = options.var.as_deref();
    if let Some(index) = spikes(entries, options) {
        return Ok((index, None));
    }
    choose(entries, name).map(|index| (index, None)).or_else(|error| {
        let table = |sheet, column| {
            let is_table =
                |index: &usize| [Entry::TABLE, Entry::SHEET].contains(&entries[*index].kind.as_str());
            Some((choose(entries, sheet).ok().filter(is_table)?, Some(column)))
        };
        let in_sheet =
            name.and_then(|name| name.split_once(':')).and_then(|(sheet, column)| table(Some(sheet), column));
        in_sheet.or_else(|| table(None, name?)).ok_or(error)
    })
}

/// The table of units that `--bin` means: the only one, or that of which a column is named.
fn spikes(entries: &[Entry], options: &ReadOptions) -> Option<usize> {
    let table =
        options.var.as_deref().map(|name| name.trim_start_matches('/').trim_end_matches("/spike_times"));
    let is_meant = |entry: &Entry| entry.kind == Entry::SPIKES && table.is_none_or(|name| name == entry.name);
    let mut those = (0..entries.len()).filter(|&index| options.bin.is_some() && is_meant(&entries[index]));
    those.next().filter(|_| those.next().is_none())
}

pub(super) fn choose(entries: &[Entry], name: Option<&str>) -> Parsed<usize> {
    let listed = || {
        let more = if entries.len() > 40 { "\n  ... (`antihebb inspect` lists all)" } else { "" };
        entries.iter().take(40).map(|entry| format!("\n  {entry}")).collect::<String>() + more
    };
    let numeric: Vec<_> = (0..entries.len()).filter(|&index| entries[index].is_numeric()).collect();
    match (name, entries, &numeric[..]) {
        (_, [], _) => Err("it holds no array".into()),
        (Some(name), [only], _) if only.name.is_empty() => {
            Err(format!("it holds one array with no name, so {name:?} names nothing: leave out --var").into())
        }
        (Some(name), ..) => {
            // An NWB time series is a group, which holds its values as `data`.
            let (own, series) = (name.trim_start_matches('/'), format!("/{}/data", name.trim_matches('/')));
            let exact = entries.iter().position(|entry| entry.name == own);
            let ending_as = |matches: &dyn Fn(&str) -> bool| -> Vec<_> {
                (0..entries.len()).filter(|&index| matches(&format!("/{}", entries[index].name))).collect()
            };
            let mut those = ending_as(&|path| path.ends_with(&series));
            if those.is_empty() {
                // A container, such as `Fluorescence`, stands for the series in it.
                let container = format!("/{}", name.trim_matches('/'));
                those = ending_as(&|path| {
                    let series = path.strip_suffix("/data").and_then(|series| series.rsplit_once('/'));
                    series.is_some_and(|(parent, _)| parent.ends_with(&container))
                });
            }
            match (exact, &those[..]) {
                (Some(only), _) | (_, &[only]) => Ok(only),
                (_, []) => {
                    Err(format!("it has no array {name:?}. Choose one with --var NAME:{}", listed()).into())
                }
                _ => {
                    let all: String = those.iter().map(|&index| format!("\n  {}", entries[index])).collect();
                    Err(format!("it has several series named {name:?}. Choose one with --var NAME:{all}")
                        .into())
                }
            }
        }
        (None, [_], _) => Ok(0),
        // An unreadable neighbour might be the one that is meant.
        (None, _, [only]) if entries.iter().all(|entry| entry.problem.as_deref() != Some(COMPLEX)) => {
            Ok(*only)
        }
        _ => Err(format!("it holds several arrays. Choose one with --var NAME or as FILE:NAME:{}", listed())
            .into()),
    }
}
