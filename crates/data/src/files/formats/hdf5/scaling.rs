//! From stored numbers to the values that they stand for, as NWB and netCDF define them.

use hdf5_reader::Dataset;
use ndarray::{Array1, Axis};

use crate::files::{Array, Parsed, Values};

pub(super) struct Scaling {
    factor: f64,
    offset: f64,
    fill: Option<f64>,
    /// NWB's factors for the second axis.
    pub(super) channels: Option<Vec<f64>>,
}

impl Scaling {
    pub(super) fn of(dataset: &Dataset, channels: Option<Vec<f64>>) -> Self {
        let number = |name: &str| dataset.attribute(name).and_then(|own| own.read_as_f64()).ok();
        // Other files use the word `offset` for other things.
        let nwb = number("conversion").map(|factor| (factor, number("offset").unwrap_or(0.0)));
        let (factor, offset) = nwb
            .unwrap_or_else(|| (number("scale_factor").unwrap_or(1.0), number("add_offset").unwrap_or(0.0)));
        Self { factor, offset, fill: number("_FillValue"), channels }
    }

    pub(super) fn apply(&self, values: Values) -> Parsed<Array> {
        let (factor, offset, channels) = (self.factor, self.offset, self.channels.clone());
        let fill = self.fill.filter(
            |fill| crate::with_values!(&values, values => values.iter().any(|&value| equals(value, *fill))),
        );
        if (factor, offset) == (1.0, 0.0) && channels.is_none() && fill.is_none() {
            return Ok(values.into());
        }
        let (mut values, mut notes) = (values.into_f64(), Vec::new());
        if let Some(fill) = fill {
            values.mapv_inplace(|value| if value == fill { f64::NAN } else { value });
            notes.push(format!("took its fill value, {fill}, as missing"));
        }
        let each = if channels.is_some() { " and by each channel's factor" } else { "" };
        if let Some(channels) = channels.map(Array1::from) {
            if values.shape().get(1) != Some(&channels.len()) {
                return Err(
                    "its channel_conversion does not have a factor for each column: mend the file".into()
                );
            }
            values.lanes_mut(Axis(1)).into_iter().for_each(|mut lane| lane *= &channels);
        }
        if (factor, offset) != (1.0, 0.0) || !each.is_empty() {
            values.mapv_inplace(|value| value * factor + offset);
            notes.push(format!(
                "multiplied the stored numbers by {factor}{each} and added {offset}, as the file says"
            ));
        }
        Ok(Array { notes, ..Values::F64(values).into() })
    }
}

fn equals(value: impl Into<f64>, other: f64) -> bool {
    value.into() == other
}
