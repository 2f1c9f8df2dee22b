//! From stored numbers to the values that they stand for, as NWB and netCDF define them.

use std::ops::Range;

use antihebb_rows::Warning;
use hdf5_reader::Dataset;
use ndarray::{Axis, aview1};

use crate::files::array::{ArraySource, OpenArray, Region};
use crate::files::{Parsed, Values};

struct Scaled {
    stored: Box<dyn ArraySource>,
    factor: f64,
    offset: f64,
    /// The number that marks a missing value.
    fill: Option<f64>,
    /// NWB's factors for the second axis.
    channels: Option<Vec<f64>>,
}

/// The `stored` numbers of a `dataset` as its attributes and any factors of its `channels` scale them.
pub(super) fn scaled(
    stored: Box<dyn ArraySource>,
    dataset: &Dataset,
    channels: Option<Vec<f64>>,
) -> Parsed<OpenArray> {
    let number = |name: &str| dataset.attribute(name).and_then(|own| own.read_as_f64()).ok();
    // Other files use the word `offset` for other things.
    let nwb = number("conversion").map(|factor| (factor, number("offset").unwrap_or(0.0)));
    let (factor, offset) =
        nwb.unwrap_or_else(|| (number("scale_factor").unwrap_or(1.0), number("add_offset").unwrap_or(0.0)));
    if channels.as_ref().is_some_and(|channels| stored.shape().get(1) != Some(&channels.len())) {
        return Err("its channel_conversion does not have a factor for each column: mend the file".into());
    }
    let scaled =
        Scaled { stored, factor, offset, fill: number("_FillValue").filter(|fill| !fill.is_nan()), channels };
    let mut notes = Vec::from_iter(
        scaled.fill.map(|fill| Warning::file(format!("took its fill value, {fill}, as missing"))),
    );
    if scaled.changes_numbers() {
        let each = if scaled.channels.is_some() { " and by each channel's factor" } else { "" };
        notes.push(Warning::file(format!(
            "multiplied the stored numbers by {factor}{each} and added {offset}, as the file says"
        )));
    }
    Ok(OpenArray { notes, ..OpenArray::new(scaled) })
}

impl Scaled {
    fn changes_numbers(&self) -> bool {
        (self.factor, self.offset) != (1.0, 0.0) || self.channels.is_some()
    }

    /// The meaning of some `values`, whose `channels` have these factors.
    fn apply(&self, mut values: Values, channels: Option<&[f64]>) -> Values {
        match (&mut values, self.fill) {
            (Values::F32(values), Some(fill)) => {
                values.mapv_inplace(|value| if f64::from(value) == fill { f32::NAN } else { value })
            }
            (Values::F64(values), Some(fill)) => {
                values.mapv_inplace(|value| if value == fill { f64::NAN } else { value })
            }
            (_, None) => {}
        }
        if !self.changes_numbers() {
            return values;
        }
        let mut values = values.into_f64();
        if let Some(factors) = channels {
            for mut lane in values.lanes_mut(Axis(1)) {
                lane *= &aview1(factors);
            }
        }
        values.mapv_into(|value| value * self.factor + self.offset).into()
    }
}

impl ArraySource for Scaled {
    fn shape(&self) -> &[usize] {
        self.stored.shape()
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        Ok(self.apply(
            self.stored.read(region)?,
            self.channels.as_ref().map(|factors| &factors[region[1].clone()]),
        ))
    }

    fn pick(&self, axes: &[usize], rows: &[usize]) -> Parsed<Option<Values>> {
        if self.channels.is_some() && axes.contains(&1) {
            return Ok(None);
        }
        Ok(self.stored.pick(axes, rows)?.map(|values| self.apply(values, self.channels.as_deref())))
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        self.stored.chunk_rows(axis)
    }

    fn prefetch(&self, axis: usize, steps: Range<usize>) {
        self.stored.prefetch(axis, steps);
    }

    fn is_in_memory(&self) -> bool {
        self.stored.is_in_memory()
    }
}
