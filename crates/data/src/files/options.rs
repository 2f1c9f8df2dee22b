//! How a file is to be read.

use std::path::PathBuf;
use std::str::FromStr;
use std::sync::LazyLock;

use antihebb_rows::memory::{self, format_bytes};
use antihebb_rows::{FileHint, Warning};

use super::{Parsed, Role};
use crate::Error;
use crate::files::{Problem, refusal};

/// The mark between the integer and the fractional part of a number in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
}

/// One axis of an array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AxisChoice {
    /// The axis at this index, as in NumPy: 0 is the first, and -1 the last.
    Index(isize),
    /// The axis that its file gives this name.
    Name(String),
}

impl FromStr for AxisChoice {
    type Err = std::convert::Infallible;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(text.parse().map_or_else(|_| Self::Name(text.into()), Self::Index))
    }
}

/// How the rows of a sequence, a map or a trial become one sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pool {
    /// Each unit's mean.
    Mean,
    /// Each unit's maximum.
    Max,
}

/// The seconds to bin: of the recording, or from the start of each trial.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// The start of the first bin.
    pub from: f64,
    /// The end. `None` is that of the recording or of the trial.
    pub to: Option<f64>,
}

/// How a file is to be read. `None` means "work it out". Errors name each field as its command-line flag.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variable, data set, tensor or sheet; in a text table, one column. `db.nx` is a field of a struct.
    pub var: Option<String>,
    /// Whether the file has a row for each unit and a column for each sample.
    pub transpose: bool,
    /// Whether the first axis holds the samples, however the file looks and whatever it states.
    pub no_transpose: bool,
    /// The axis that holds the units. All others then hold samples.
    pub units_axis: Option<AxisChoice>,
    /// Makes one sample of each step along the first of those axes, or of each trial.
    pub pool: Option<Pool>,
    /// A file, and the name of an array in it, with a truth value for each sample. Only the true ones are kept.
    pub mask: Option<(PathBuf, Option<String>)>,
    /// The channel of a movie, from 1.
    pub channel: Option<usize>,
    /// Join the files of a folder or a pattern even if their names show several families.
    pub join: bool,
    /// Leave the groups out of the description, which saves their memory and a pass over a large table.
    pub skip_groups: bool,
    /// Drop samples that hold NaN, infinity or a cell that is not a number, instead of failing.
    pub drop_invalid: bool,
    /// The most bytes of values that are loaded into memory at once; 4 GiB by default.
    pub max_size: u64,
    /// Whether a table's first row holds names.
    pub header: Option<bool>,
    /// Whether a table's first column holds the names or numbers of the rows.
    pub index: Option<bool>,
    /// The byte between cells. A space stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The encoding of a table, such as `windows-1251`.
    pub encoding: Option<String>,
    /// Lines to pass over at the top of a table.
    pub skip_lines: usize,
    /// The columns to read, each item a name, a number from 1, a range such as `3-9` or a pattern such as `Mean*`.
    /// Empty means all that are units. In an array they count its units.
    pub columns: Vec<String>,
    /// The columns to leave out.
    pub skip_columns: Vec<String>,
    /// The columns that are units, whatever they look like.
    pub keep_columns: Vec<String>,
    /// The columns that hold labels, and so are never units.
    pub label_columns: Vec<String>,
    /// How many rows a table's header has.
    pub header_rows: Option<usize>,
    /// How many rows at the end of a table are no samples.
    pub skip_footer: Option<usize>,
    /// Makes a long table wide. Names the column of the unit, those of the sample, and that of the value; an
    /// empty list has them worked out.
    pub pivot: Option<Vec<String>>,
    /// The names of the units of other data that this must agree with. If both have names, the
    /// units are taken by name and in this order.
    pub units: Vec<String>,
    /// The [`Matrix::sample_names`](super::Matrix::sample_names) that labels are wanted for. A table of labels
    /// that names the same samples is put in this order.
    pub sample_names: Vec<String>,
    /// Refuse a table whose rows are named like units.
    pub samples_expected: bool,
    /// Make a note of what is in doubt and read it as data, instead of failing.
    pub tolerate_doubts: bool,
    /// Pictures keep their red, green and blue, as three channels that stand before the rows.
    pub colour: bool,
    /// Count spikes in bins of so many seconds. `pivot` may name the columns or arrays of the units and of the times.
    pub bin: Option<f64>,
    /// How many steps of the spike times make a second, such as 1,000 for milliseconds.
    pub ticks_per_second: Option<f64>,
    /// The part of the recording, or of each trial, that is binned.
    pub window: Option<Window>,
    /// A silence of all units that lasts longer than so many seconds was not recorded.
    pub max_gap: Option<f64>,
    /// A [`Stream`](super::Stream) holds values of up to so many bytes, and leaves more in their files; 64 MiB by default.
    pub in_memory: u64,
    /// The columns that are no units in the first shard, and so in this one.
    pub(crate) roles: Vec<(String, Role)>,
    /// Whether the file is one of several, in which a picture is one sample.
    pub(crate) is_shard: bool,
    /// Whether every value is a sample of its own, as in a mask.
    pub(crate) is_list: bool,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            var: None,
            transpose: false,
            no_transpose: false,
            units_axis: None,
            pool: None,
            mask: None,
            channel: None,
            join: false,
            skip_groups: false,
            drop_invalid: false,
            max_size: 4 << 30,
            header: None,
            index: None,
            delimiter: None,
            decimal: None,
            encoding: None,
            skip_lines: 0,
            columns: Vec::new(),
            skip_columns: Vec::new(),
            keep_columns: Vec::new(),
            label_columns: Vec::new(),
            header_rows: None,
            skip_footer: None,
            pivot: None,
            units: Vec::new(),
            sample_names: Vec::new(),
            samples_expected: false,
            tolerate_doubts: false,
            colour: false,
            bin: None,
            ticks_per_second: None,
            window: None,
            max_gap: None,
            in_memory: 64 << 20,
            roles: Vec::new(),
            is_shard: false,
            is_list: false,
        }
    }
}

impl ReadOptions {
    pub(super) fn channels(&self) -> usize {
        if self.colour { 3 } else { 1 }
    }

    /// The options for a part of a file, to which the size limit does not apply.
    pub(super) fn unlimited() -> &'static Self {
        static UNLIMITED: LazyLock<ReadOptions> =
            LazyLock::new(|| ReadOptions { max_size: u64::MAX, ..ReadOptions::default() });
        &UNLIMITED
    }

    /// The most bytes of values that are loaded when a file is opened.
    pub(super) fn most_loaded(&self) -> f64 {
        self.in_memory.min(self.max_size) as f64
    }

    /// Refuses a `shape` that is the least that can be read at once, such as one picture, if it is far too large.
    pub(super) fn admit_piece(&self, shape: &[usize], width: usize) -> Parsed<()> {
        const ALWAYS_ADMITTED: f64 = (64 << 20) as f64;
        if shape.iter().fold(width as f64, |bytes, &length| bytes * length.max(1) as f64) > ALWAYS_ADMITTED {
            self.admit(shape, width)?;
        }
        Ok(())
    }

    /// The number of values in `shape`, if at `width` bytes each they are within the limit and fit in memory.
    pub(super) fn admit(&self, shape: &[usize], width: usize) -> Parsed<usize> {
        self.require_memory(self.within_limit(shape, width)?)?;
        Ok(shape.iter().product())
    }

    /// The bytes of the values.
    pub(super) fn within_limit(&self, shape: &[usize], width: usize) -> Parsed<f64> {
        // An empty axis counts as 1: a loop over the others would still take their time.
        let bytes = shape.iter().fold(width.max(1) as f64, |bytes, &length| bytes * length.max(1) as f64);
        if bytes > self.max_size.min(isize::MAX as u64 / 2) as f64 {
            return Err(self.too_large(&format!("its values take {}", format_bytes(bytes))));
        }
        Ok(bytes)
    }

    pub(super) fn require_memory(&self, bytes: f64) -> Parsed<()> {
        memory::require(bytes).map_err(|shortage| {
            format!("it is too large: reading it takes {shortage}. Save a part of it, or allow more memory")
                .into()
        })
    }

    /// Turns a doubt into a note, if that is allowed.
    pub(super) fn settle<T: Default>(
        &self,
        outcome: Result<T, Error>,
        notes: &mut Vec<Warning>,
    ) -> Parsed<T> {
        match outcome {
            Err(doubt) if self.tolerate_doubts => {
                notes.push(doubt.into_warning());
                Ok(T::default())
            }
            outcome => Ok(outcome?),
        }
    }

    pub(super) fn too_large(&self, what: &str) -> Problem {
        refusal(
            format!("{what}, and the limit is {}", format_bytes(self.max_size as f64)),
            FileHint::SizeLimit,
        )
    }
}
