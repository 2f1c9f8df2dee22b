//! How a file is to be read.

use super::Parsed;
use crate::Error;
use crate::memory::{shortage, size};

/// The mark between whole numbers and fractions in a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
}

/// How a file is to be read. `None` means "work it out". Errors name each field as its command-line flag.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The variable, data set, tensor or sheet; in a text table, one column. `db.nx` is a field of a struct.
    pub var: Option<String>,
    /// Whether the file has a row for each unit and a column for each sample.
    pub transpose: bool,
    /// Drop samples that hold NaN, infinity or a cell that is not a number, instead of failing.
    pub drop_invalid: bool,
    /// The most bytes of values that are held whole; 4 GiB by default.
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
    /// The [`Matrix::names`](super::Matrix::names) of other data that this must agree with. If both have names, the
    /// units are taken by name and in this order.
    pub units: Vec<String>,
    /// The [`Matrix::sample_names`](super::Matrix::sample_names) that labels are wanted for. A table of labels
    /// that names the same samples is put in this order.
    pub sample_names: Vec<String>,
    /// Add a note if the rows are named like units.
    pub samples_expected: bool,
    /// Make a note of what is in doubt and read it as data, instead of failing.
    pub tolerate_doubts: bool,
    /// Pictures keep their red, green and blue, as three channels that stand before the rows.
    pub colour: bool,
    /// Count spikes in bins of so many seconds from time zero: those of an NWB table of units, or of a table of unit
    /// and time, whose columns `pivot` may name.
    pub bin: Option<f64>,
    /// A [`Stream`](super::Stream) holds values of up to so many bytes, and leaves more in their files; 64 MiB by default.
    pub in_memory: u64,
    pub(crate) stay: Stay,
}

// A `bin` of NaN is refused before it could matter.
impl Eq for ReadOptions {}

/// When values stay in their file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stay {
    Never,
    TablesOnly,
    IfLarge,
    FirstShard,
    LaterShard,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            var: None,
            transpose: false,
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
            in_memory: 64 << 20,
            stay: Stay::Never,
        }
    }
}

impl ReadOptions {
    pub(super) fn channels(&self) -> usize {
        if self.colour { 3 } else { 1 }
    }

    pub(super) fn is_for_shard(&self) -> bool {
        matches!(self.stay, Stay::FirstShard | Stay::LaterShard)
    }

    /// Whether an array of this shape is left where it is.
    pub(super) fn may_stay(&self, shape: &[usize]) -> bool {
        let values: f64 = shape.iter().map(|&length| length as f64).product();
        let can_be_cut =
            shape.len() > usize::from(self.transpose) && values > 0.0 && !(self.colour && self.transpose);
        let is_large = 4.0 * values > self.in_memory as f64 || 8.0 * values > self.max_size as f64;
        can_be_cut
            && (self.pivot.is_none() || self.bin.is_some())
            && (self.stay == Stay::IfLarge && is_large || self.is_for_shard())
    }

    /// The same for a table of so many bytes, whose values take at most `widest`. All rows tell its columns' roles better
    /// than the first do, so a small shard is read whole.
    pub(super) fn may_table_stay(&self, bytes: f64, widest: f64) -> bool {
        let most = if self.is_for_shard() { self.in_memory.min(4 << 20) } else { self.in_memory };
        let can_stay = self.bin.is_none() && self.pivot.is_none();
        can_stay && self.stay != Stay::Never && (bytes > most as f64 || widest > self.max_size as f64)
    }

    /// The samples of a stored array on which its units are judged.
    pub(super) fn head_rows(&self) -> usize {
        if self.stay == Stay::LaterShard { 1 } else { 1024 }
    }

    /// For a part of a file, to which the size limit does not apply.
    pub(super) fn unlimited(&self) -> Self {
        Self { max_size: u64::MAX, ..self.clone() }
    }

    /// The number of values in `shape`, if at `width` bytes each they are within the limit and fit in memory.
    pub(super) fn admit(&self, shape: &[usize], width: usize) -> Parsed<usize> {
        self.require_room(self.within_limit(shape, width)?)?;
        Ok(shape.iter().product())
    }

    /// The bytes of the values.
    pub(super) fn within_limit(&self, shape: &[usize], width: usize) -> Parsed<f64> {
        // An empty axis counts as 1: a loop over the others would still take their time.
        let bytes = shape.iter().fold(width.max(1) as f64, |bytes, &length| bytes * length.max(1) as f64);
        if bytes > self.max_size.min(isize::MAX as u64 / 2) as f64 {
            return Err(self.too_large(&format!("its values take {}", size(bytes))).into());
        }
        Ok(bytes)
    }

    pub(super) fn require_room(&self, bytes: f64) -> Parsed<()> {
        shortage(bytes).map_or(Ok(()), |shortage| {
            Err(format!(
                "it is too large: reading it takes {shortage}. Save a part of it, or allow more memory"
            )
            .into())
        })
    }

    /// Turns a doubt into a note, if that is allowed.
    pub(super) fn settle<T: Default>(&self, outcome: Result<T, Error>, notes: &mut Vec<String>) -> Parsed<T> {
        match outcome {
            Err(doubt) if self.tolerate_doubts => {
                notes.push(doubt.to_string());
                Ok(T::default())
            }
            outcome => Ok(outcome?),
        }
    }

    pub(super) fn too_large(&self, what: &str) -> String {
        format!("{what}, and the limit is {}: raise it with --max-size", size(self.max_size as f64))
    }
}
