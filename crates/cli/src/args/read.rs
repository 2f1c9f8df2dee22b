//! The flags for reading users' files.

use std::path::{Path, PathBuf};

use antihebb_data::files::{AxisChoice, Decimal, Pool, ReadOptions, Window};
use bytesize::ByteSize;
use clap::Args;

use super::parsers::{file_and_name, named, one_of, positive};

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
    /// The axis that holds the units, from 0, as -1 for the last, or by its name; all other axes hold samples
    #[arg(long, global = true, value_name = "AXIS", allow_negative_numbers = true, conflicts_with_all = ["transpose", "no_transpose"])]
    units_axis: Option<AxisChoice>,
    /// Make one sample of each step along the first axis, or of each trial of spikes
    #[arg(long, global = true, value_name = "HOW", value_parser = one_of(&[Pool::Mean, Pool::Max], pool_name))]
    pool: Option<Pool>,
    /// Keep only the samples for which this array is true, such as an attention mask
    #[arg(long, global = true, value_name = "FILE")]
    pub(crate) mask: Option<PathBuf>,
    /// The channel of a movie, from 1
    #[arg(long, global = true, value_name = "N", conflicts_with = "colour", value_parser = clap::value_parser!(u16).range(1..))]
    channel: Option<u16>,
    /// Join the files of a folder even if their names show several families
    #[arg(long, global = true)]
    join: bool,
    /// Drop units with no valid value, then rows that hold NaN, infinity or a bad cell, and say how many
    #[arg(long, global = true)]
    drop_invalid: bool,
    /// The most bytes of values to hold whole, such as 500M or 16G
    #[arg(long, global = true, value_name = "SIZE", default_value = "4G", value_parser = size)]
    pub(crate) max_size: u64,
    /// Values of more bytes than this are read in blocks, where the format and the command allow it
    #[arg(long, global = true, value_name = "SIZE", default_value = "64M", value_parser = size)]
    in_memory: u64,
    /// Count spikes in bins of this width, over the time that was recorded
    #[arg(long, global = true, value_name = "SECONDS", value_parser = positive, conflicts_with = "transpose")]
    bin: Option<f64>,
    /// The unit of the spike times, or the rate of their clock in Hz [default: as the file says, or seconds]
    #[arg(long, global = true, value_name = "s|ms|us|RATE", value_parser = time_unit, requires = "bin")]
    time_unit: Option<f64>,
    /// The seconds to bin, from the start of each trial if there are trials
    #[arg(long, global = true, value_name = "FROM:TO", value_parser = window, allow_hyphen_values = true, requires = "bin")]
    window: Option<Window>,
    /// A longer silence of all units was not recorded, and is left out; `inf` keeps all
    #[arg(long, global = true, value_name = "SECONDS", value_parser = longest_gap, requires = "bin")]
    max_gap: Option<f64>,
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
    pub(crate) decimal: Option<Decimal>,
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
    pub(crate) by_position: bool,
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

fn pool_name(pool: Pool) -> &'static str {
    if pool == Pool::Mean { "mean" } else { "max" }
}

/// Parses a unit of time as the number of its steps in a second.
fn time_unit(text: &str) -> Result<f64, &'static str> {
    match text {
        "s" => Ok(1.0),
        "ms" => Ok(1e3),
        "us" | "µs" => Ok(1e6),
        "ns" => Ok(1e9),
        rate => positive(rate).map_err(|_| "give s, ms, us, or the rate of the clock in Hz, such as 30000"),
    }
}

fn window(text: &str) -> Result<Window, &'static str> {
    let seconds = |text: &str| text.trim().parse::<f64>().ok().filter(|seconds| seconds.is_finite());
    let window = text.split_once(':').and_then(|(from, to)| {
        let from = if from.is_empty() { 0.0 } else { seconds(from)? };
        let to = if to.is_empty() { None } else { Some(seconds(to).filter(|to| *to > from)?) };
        Some(Window { from, to })
    });
    window.ok_or("give a start and a later end in seconds, such as -0.5:2, or 10: for no end")
}

fn longest_gap(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|seconds| *seconds > 0.0).ok_or("give seconds above 0, or `inf`")
}

impl ReadArgs {
    /// Returns these arguments for a model that takes so many `channels`. Three channels are colours.
    pub(crate) fn for_channels(&self, channels: Option<usize>) -> Self {
        Self { colour: self.colour || channels == Some(3), ..self.clone() }
    }

    /// Whether the user has said which axis holds the samples.
    pub(crate) fn settles_orientation(&self) -> bool {
        self.transpose || self.no_transpose || self.units_axis.is_some()
    }

    /// Whether the samples of a main input are other than the steps along one of its axes.
    pub(crate) fn changes_samples(&self) -> bool {
        self.units_axis.is_some() || self.mask.is_some() || self.pool.is_some()
    }

    /// The file and the options for a command's main input.
    pub(crate) fn resolve(&self, given: &Path) -> (PathBuf, ReadOptions) {
        let (path, mut options) = self.resolve_paired(given);
        options.var = options.var.or_else(|| self.var.clone());
        options.columns.clone_from(&self.columns);
        options.skip_columns.clone_from(&self.skip_columns);
        options.keep_columns.clone_from(&self.keep_columns);
        options.pivot.clone_from(&self.pivot);
        options.channel = self.channel.map(usize::from);
        options.bin = self.bin;
        options.ticks_per_second = self.time_unit;
        options.window = self.window;
        options.max_gap = self.max_gap;
        (path, options)
    }

    /// Resolves a second file that has the axes of the main input, but variables and columns of its own.
    pub(crate) fn resolve_paired(&self, given: &Path) -> (PathBuf, ReadOptions) {
        let (path, mut options) = self.resolve_other(given);
        options.units_axis.clone_from(&self.units_axis);
        options.pool = self.pool;
        options.mask = self.mask.as_deref().map(file_and_name);
        (path, options)
    }

    /// Resolves a file of other things than samples, such as fields.
    pub(crate) fn resolve_other(&self, given: &Path) -> (PathBuf, ReadOptions) {
        let either = |yes: bool, no: bool| (yes || no).then_some(yes);
        let (path, mut options) = self.resolve_labels(given);
        options.transpose = self.transpose;
        options.no_transpose = self.no_transpose;
        options.drop_invalid = self.drop_invalid;
        options.header = either(self.header, self.no_header);
        options.index = either(self.index, self.no_index);
        options.delimiter = self.delimiter;
        options.decimal = self.decimal;
        options.skip_lines = self.skip_lines;
        options.header_rows = self.header_rows;
        options.skip_footer = self.skip_footer;
        options.colour = self.colour;
        (path, options)
    }

    /// Resolves a file of labels, which has a layout of its own.
    pub(crate) fn resolve_labels(&self, given: &Path) -> (PathBuf, ReadOptions) {
        let (path, mut options) = named(given);
        options.max_size = self.max_size;
        options.in_memory = self.in_memory;
        options.encoding.clone_from(&self.encoding);
        options.join = self.join;
        (path, options)
    }
}
