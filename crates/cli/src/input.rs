//! The flags for reading users' files, and the warnings that reading gives.

use std::path::{Path, PathBuf};

use antihebb_data::files::{
    Decimal, Matrix, ReadOptions, Stream, read_groups, read_labels, read_matrix, read_pictures,
};
use antihebb_data::ndarray::Array2;
use antihebb_metrics::IdColumn;
use antihebb_metrics::analysis::Samples;
use antihebb_rows::Rows;
use anyhow::{Result, ensure};
use bytesize::ByteSize;
use clap::Args;

use crate::console::Console;
use crate::parsers::{named, one_of, positive};

#[derive(Args, Clone)]
#[command(next_help_heading = "Reading files")]
pub(crate) struct ReadArgs {
    /// The variable, data set, tensor or sheet to read; any file can also be given as FILE:NAME
    #[arg(long, global = true, value_name = "NAME")]
    var: Option<String>,
    /// The file has a row for each unit and a column for each sample
    #[arg(long, global = true)]
    transpose: bool,
    /// The file has a row for each sample, however it looks
    #[arg(long, global = true, conflicts_with = "transpose")]
    no_transpose: bool,
    /// Drop units with no valid value, then rows that hold NaN, infinity or a bad cell, and say how many
    #[arg(long, global = true)]
    drop_invalid: bool,
    /// The most bytes of values to hold whole, such as 500M or 16G
    #[arg(long, global = true, value_name = "SIZE", default_value = "4G", value_parser = size)]
    pub(crate) max_size: u64,
    /// Values of more bytes than this are read in blocks, where the format and the command allow it
    #[arg(long, global = true, value_name = "SIZE", default_value = "64M", value_parser = size)]
    in_memory: u64,
    /// Count spikes in bins of this width from time zero: an NWB file's units, or a table of unit and time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = positive, conflicts_with = "transpose")]
    bin: Option<f64>,
    /// A table's first row holds names
    #[arg(long, global = true, conflicts_with = "no_header")]
    header: bool,
    /// A table's first row is data
    #[arg(long, global = true)]
    no_header: bool,
    /// The number of rows in a table's header
    #[arg(long, global = true, value_name = "N", conflicts_with = "no_header")]
    header_rows: Option<usize>,
    /// The number of rows at the end of a table that are no samples
    #[arg(long, global = true, value_name = "N")]
    skip_footer: Option<usize>,
    /// A table's first column names or counts the rows
    #[arg(long, global = true, conflicts_with = "no_index")]
    index: bool,
    /// A table's first column is data
    #[arg(long, global = true)]
    no_index: bool,
    /// The character between cells, or `tab` or `space`
    #[arg(long, global = true, value_name = "CHAR", value_parser = delimiter)]
    delimiter: Option<u8>,
    /// The decimal mark
    #[arg(long, global = true, value_name = "MARK", value_parser = one_of(&[Decimal::Point, Decimal::Comma], mark))]
    decimal: Option<Decimal>,
    /// A table's encoding, such as windows-1251
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<String>,
    /// Lines to pass over at the top of a table
    #[arg(long, global = true, value_name = "N", default_value_t = 0, hide_default_value = true)]
    skip_lines: usize,
    /// The columns to read: names, numbers from 1, ranges such as 3-9, or patterns such as 'Mean*'
    #[arg(long, global = true, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
    /// The columns to leave out
    #[arg(long, global = true, value_name = "LIST", value_delimiter = ',')]
    skip_columns: Vec<String>,
    /// The columns that are units, though they look like time, ids or labels
    #[arg(long, global = true, value_name = "LIST", value_delimiter = ',')]
    keep_columns: Vec<String>,
    /// Make a long table wide, by these columns [default: worked out]
    #[arg(long, global = true, value_name = "UNIT,SAMPLE,VALUE", value_delimiter = ',', num_args = 0..=1, require_equals = true)]
    pivot: Option<Vec<String>>,
    /// Match the columns of two files, or of a file and a model, by their order and not by their names
    #[arg(long, global = true)]
    by_position: bool,
    /// Pictures keep their red, green and blue, in the order channels, rows, columns
    #[arg(long, global = true, alias = "color")]
    pub(crate) colour: bool,
}

fn mark(decimal: Decimal) -> &'static str {
    if decimal == Decimal::Point { "point" } else { "comma" }
}

fn delimiter(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] => Ok(byte),
        _ => Err("give one ASCII character, `tab` or `space`".into()),
    }
}

/// Parses a size, in which K, M, G and T are powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let bare = text.trim_end_matches(['b', 'B']).trim_end_matches(['i', 'I']);
    let suffix = if bare.ends_with(char::is_alphabetic) { "iB" } else { "B" };
    let bytes = format!("{bare}{suffix}").parse::<ByteSize>().map_or(0, |size| size.as_u64());
    if bytes > 0 { Ok(bytes) } else { Err("give a size such as 500M or 16G") }
}

impl ReadArgs {
    /// The same for a model that takes so many `channels`: three are colours.
    pub(crate) fn for_channels(&self, channels: Option<usize>) -> Self {
        Self { colour: self.colour || channels == Some(3), ..self.clone() }
    }

    /// Whether the user has said which axis holds the samples.
    pub(crate) fn settles_orientation(&self) -> bool {
        self.transpose || self.no_transpose
    }

    /// The samples of a main input, with what these flags say of their layout.
    pub(crate) fn describe<'a>(&self, stream: &'a Stream) -> Samples<'a> {
        let is_plain_table = stream.sample_shape().len() == 1 && self.pivot.is_none() && self.bin.is_none();
        let are_chosen = !self.columns.is_empty() || !self.keep_columns.is_empty() || self.no_index;
        Samples {
            names: stream.names(),
            rows_are_samples: !is_plain_table || self.settles_orientation(),
            columns_are_units: !is_plain_table || are_chosen,
            ..Samples::new(stream)
        }
    }

    /// The file and the options for a command's main input.
    pub(crate) fn resolve(&self, given: &Path) -> (PathBuf, ReadOptions) {
        let (path, mut options) = self.resolve_other(given);
        options.var = options.var.or_else(|| self.var.clone());
        (options.columns, options.skip_columns) = (self.columns.clone(), self.skip_columns.clone());
        (options.keep_columns, options.pivot) = (self.keep_columns.clone(), self.pivot.clone());
        options.bin = self.bin;
        (path, options)
    }

    /// The same for a file of other things, to which the choice of variable and columns does not apply.
    pub(crate) fn resolve_other(&self, given: &Path) -> (PathBuf, ReadOptions) {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        let (path, mut options) = named(given);
        (options.transpose, options.drop_invalid, options.max_size) =
            (self.transpose, self.drop_invalid, self.max_size);
        (options.header, options.index) =
            (either(self.header, self.no_header), either(self.index, self.no_index));
        (options.delimiter, options.decimal, options.skip_lines) =
            (self.delimiter, self.decimal, self.skip_lines);
        (options.header_rows, options.skip_footer) = (self.header_rows, self.skip_footer);
        (options.encoding, options.colour) = (self.encoding.clone(), self.colour);
        options.in_memory = self.in_memory;
        (path, options)
    }
}

/// Reads a command's files, and gathers its warnings.
pub(crate) struct Reader<'a> {
    pub(crate) args: ReadArgs,
    console: &'a Console,
    pub(crate) warnings: Vec<String>,
    /// The files, or columns of files, that hold labels or groups.
    labels: Vec<(PathBuf, ReadOptions)>,
    /// The tables that were read, and how.
    read: Vec<(PathBuf, ReadOptions)>,
}

fn is_same(a: &Path, b: &Path) -> bool {
    a == b && a != Path::new("-") || a.canonicalize().is_ok_and(|a| b.canonicalize().is_ok_and(|b| a == b))
}

/// The `cells` of the rows that `data` kept.
fn without_dropped(mut cells: Vec<String>, data: &Stream) -> Vec<String> {
    let mut rows = 0..;
    cells.retain(|_| rows.next().is_some_and(|row| data.dropped().binary_search(&row).is_err()));
    cells
}

impl<'a> Reader<'a> {
    pub(crate) fn new(args: ReadArgs, console: &'a Console) -> Self {
        Self { args, console, warnings: Vec::new(), labels: Vec::new(), read: Vec::new() }
    }

    /// Keeps the columns that these name out of the units of their files.
    pub(crate) fn set_apart<'b>(&mut self, labels: impl IntoIterator<Item = &'b PathBuf>) {
        self.labels.extend(labels.into_iter().map(|given| named(given)));
    }

    pub(crate) fn main(&mut self, given: &Path) -> Result<Matrix> {
        self.matrix(self.args.resolve(given))
    }

    /// A main input whose rows should be samples.
    pub(crate) fn samples(&mut self, given: &Path) -> Result<Stream<'a>> {
        let (path, mut options) = self.args.resolve(given);
        options.samples_expected = !self.args.settles_orientation();
        self.stream((path, options))
    }

    /// A main input with the `units` of other data, by name if both have names.
    pub(crate) fn like(&mut self, given: &Path, units: &[String]) -> Result<Stream<'a>> {
        let (path, mut options) = self.args.resolve(given);
        options.units = if self.args.by_position { Vec::new() } else { units.into() };
        self.stream((path, options))
    }

    pub(crate) fn other(&mut self, given: &Path) -> Result<Matrix> {
        self.matrix(self.args.resolve_other(given))
    }

    /// Puts the columns of `matrix` in the order of `names` if it has those. If it has others, they keep their order.
    pub(crate) fn align(&mut self, given: &Path, matrix: &mut Matrix, names: &[String]) -> Result<()> {
        if self.args.by_position || names.is_empty() || matrix.names.is_empty() || matrix.names == names {
            return Ok(());
        }
        if matrix.reorder(names) {
            self.note(given, &["matched its columns by name".into()]);
            return Ok(());
        }
        let is_moved = |(own, other): (&String, &String)| own != other && names.contains(own);
        ensure!(
            !matrix.names.iter().zip(names).any(is_moved),
            "{}: it has some of the other file's columns, in other places: rename them, or pass --by-position",
            given.display()
        );
        self.note(
            given,
            &["its columns have other names, and were matched by position (--by-position says so)".into()],
        );
        Ok(())
    }

    pub(crate) fn pictures(&mut self, given: &Path) -> Result<Vec<Array2<f32>>> {
        let (path, options) = self.args.resolve(given);
        let (pictures, notes) = read_pictures(&path, &options)?;
        self.note(&path, &notes);
        Ok(pictures)
    }

    /// One label for each sample that `data` kept.
    pub(crate) fn labels(&mut self, given: &Path, data: &Stream) -> Result<Vec<String>> {
        let (path, options) = self.resolve_labels(given, data)?;
        let (labels, notes) = read_labels(&path, data.dim().0 + data.dropped().len(), &options)?;
        self.note(&path, &notes);
        Ok(without_dropped(labels, data))
    }

    /// The columns that may group the samples of `data`, which was read from `file`: its own, and those beside its `labels`.
    pub(crate) fn ids(&self, file: &Path, data: &Stream, labels: &Path) -> Result<Vec<IdColumn>> {
        let mut groups = data.groups()?;
        let (path, options) = self.resolve_labels(labels, data)?;
        if groups.is_empty() || !is_same(&named(file).0, &path) {
            groups.extend(read_groups(&path, data.dim().0 + data.dropped().len(), &options)?);
        }
        let columns = groups.into_iter();
        Ok(columns
            .map(|own| IdColumn::new(own.name, own.is_certain, &without_dropped(own.cells, data)))
            .collect())
    }

    fn resolve_labels(&self, given: &Path, data: &Stream) -> Result<(PathBuf, ReadOptions)> {
        let (path, mut options) = named(given);
        (options.max_size, options.encoding) = (self.args.max_size, self.args.encoding.clone());
        options.in_memory = self.args.in_memory;
        // A column of a table that was read has that table's rows.
        let own = self.read.iter().rfind(|(read, _)| is_same(read, &path));
        if let Some((_, own)) = own {
            let var = std::mem::replace(&mut options, own.clone()).var;
            (options.var, options.columns, options.skip_columns) = (var, Vec::new(), Vec::new());
            options.label_columns.clear();
            options.pivot.take_if(|_| options.bin.is_some());
            options.bin = None;
        }
        if own.is_none() || data.is_held() {
            options.sample_names = data.sample_names()?;
        }
        Ok((path, options))
    }

    fn matrix(&mut self, (path, options): (PathBuf, ReadOptions)) -> Result<Matrix> {
        let matrix = read_matrix(&path, &self.without_labels(&path, options))?;
        self.note(&path, &matrix.notes);
        Ok(matrix)
    }

    pub(crate) fn stream(&mut self, (path, options): (PathBuf, ReadOptions)) -> Result<Stream<'a>> {
        let stream =
            Stream::open_with(&path, &self.without_labels(&path, options), self.console.reading(&path))?;
        self.note(&path, stream.notes());
        Ok(stream)
    }

    /// Also remembers how the file is read.
    fn without_labels(&mut self, path: &Path, mut options: ReadOptions) -> ReadOptions {
        let own = self
            .labels
            .iter()
            .filter(|(file, _)| is_same(file, path))
            .filter_map(|(_, own)| own.var.as_deref());
        // A column of a workbook may follow the name of its sheet.
        options.label_columns = own
            .flat_map(|name| [name, name.split_once(':').map_or(name, |parts| parts.1)])
            .map(String::from)
            .collect();
        self.read.push((path.into(), options.clone()));
        options
    }

    fn note(&mut self, path: &Path, notes: &[String]) {
        self.warnings.extend(notes.iter().map(|note| format!("{}: {note}", path.display())));
    }
}
