//! What an entry of a file holds.

use super::columns::{Frame, Head, Reading};
use super::spikes::{Spikes, Trains};
use super::stored::{Body, Samples, Slab};
use super::table::Table;
use super::{Array, Parsed, ReadOptions, Values};

pub(super) enum Content {
    Numbers(Array),
    Text(Vec<String>),
    Table(Table),
    /// A table whose cells have types.
    Frame(Head),
    /// The first samples, and the way to all. Only options that allow it give this.
    Stored(Box<Self>, Box<dyn Body>),
}

impl From<Values> for Content {
    fn from(values: Values) -> Self {
        Self::Numbers(values.into())
    }
}

impl Content {
    pub(super) fn stored(slab: impl Slab + 'static, options: &ReadOptions) -> Parsed<Self> {
        let (head, samples) = Samples::of(slab, options)?;
        Ok(Self::Stored(Box::new(Self::Numbers(head)), Box::new(samples)))
    }

    pub(super) fn of_spikes(trains: Trains, notes: Vec<String>, options: &ReadOptions) -> Parsed<Self> {
        let spikes = Spikes::new(trains, notes, options)?;
        if options.may_stay(spikes.shape()) {
            return Self::stored(spikes, options);
        }
        options.admit(spikes.shape(), 4).map_err(|problem| format!("{problem}, or raise --bin"))?;
        Ok(Self::Numbers(spikes.read(0, 0..spikes.shape()[0])?))
    }

    /// A table of unit and time as counts.
    pub(super) fn binned(self, options: &ReadOptions) -> Parsed<Self> {
        let plain = ReadOptions { pivot: None, tolerate_doubts: true, ..options.clone() };
        let Head { frame, mut notes, .. } = match self {
            Self::Table(table) => table.samples(&plain)?.into_head(),
            Self::Frame(head) => head,
            Self::Numbers(array) if array.values.shape().len() == 2 => {
                Frame::new(Vec::new(), array.values.into_f64().into_dimensionality()?)?.into()
            }
            _ => {
                return Err(
                    "--bin needs an NWB table of units, or a table of unit and time: leave it out".into()
                );
            }
        };
        Self::of_spikes(frame.trains(options, &mut notes)?, notes, options)
    }

    /// Makes one column of a table stand for it.
    pub(super) fn choose_column(&mut self, column: Option<&str>) {
        match self {
            Self::Table(Table { column: own, .. }) | Self::Frame(Head { column: own, .. }) => {
                *own = column.map(String::from)
            }
            Self::Stored(head, _) => head.choose_column(column),
            _ => {}
        }
    }

    /// The names of a table's columns.
    pub(super) fn names(&self, options: &ReadOptions) -> Parsed<Vec<String>> {
        Ok(match self {
            Self::Table(table) => table.samples(options)?.frame.names,
            Self::Frame(head) => head.frame.names.clone(),
            Self::Stored(head, _) => head.names(options)?,
            _ => Vec::new(),
        })
    }

    /// Of stored values, the first.
    pub(super) fn into_array(self, options: &ReadOptions) -> Parsed<Array> {
        match self {
            Self::Table(table) => table.into_array(options),
            Self::Frame(head) => {
                let asked =
                    head.column.clone().map_or_else(|| options.columns.clone(), |column| vec![column]);
                Ok(Reading::of(head, options).choose(&asked)?.0)
            }
            Self::Stored(head, _) => head.into_array(options),
            Self::Text(_) => Err("it holds text, not numbers: save a numeric array".into()),
            Self::Numbers(array) if options.pivot.is_some() && options.bin.is_none() => {
                array.pivoted(options)
            }
            Self::Numbers(array) => array.with_colours_first(options).with_chosen_units(options),
        }
    }
}
