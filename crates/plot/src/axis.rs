//! An axis: its range and its ticks.

use std::ops::Range;

/// What an axis shows.
#[derive(Clone)]
pub struct Axis {
    pub(crate) label: String,
    /// Values that it takes in besides the data.
    anchors: Vec<f64>,
    /// The fraction of its span that is added at each end.
    margin: f64,
    /// What to write at 0, 1, 2 and so on, if not numbers.
    names: Vec<String>,
    /// Whether values are the exponents of ten.
    is_logarithmic: bool,
}

impl Axis {
    /// Creates a linear axis with this `label`, whose range follows the data.
    pub fn new(label: &str) -> Self {
        Self {
            label: label.into(),
            anchors: Vec::new(),
            margin: 0.03,
            names: Vec::new(),
            is_logarithmic: false,
        }
    }

    /// Creates an axis for values that are the logarithms, to base ten, of what it shows.
    pub fn logarithmic(label: &str) -> Self {
        Self { is_logarithmic: true, margin: 0.06, ..Self::new(label) }
    }

    /// Creates an axis whose steps 0, 1, 2 and so on have these `names`.
    pub fn named(label: &str, names: Vec<String>) -> Self {
        let axis = Self::new(label).exactly(-0.4, names.len() as f64 - 0.6);
        Self { names, ..axis }
    }

    pub(crate) fn tick(&self, value: f64, range: &Range<f64>) -> String {
        if self.is_logarithmic {
            let power = 10f64.powf(value);
            let is_shown = (value - value.round()).abs() < 1e-6 || range.end - range.start < 2.0;
            return if is_shown {
                format!("{power:.1e}").parse().unwrap_or(power).to_string()
            } else {
                String::new()
            };
        }
        if self.names.is_empty() {
            return tick(value, range);
        }
        let is_step = (value - value.round()).abs() < 1e-6;
        self.names.get(value.round() as usize).filter(|_| is_step).cloned().unwrap_or_default()
    }

    /// Widens the range to take in these `values`.
    pub fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.anchors.extend(values);
        self
    }

    pub(crate) fn exactly(self, start: f64, end: f64) -> Self {
        Self { margin: 0.0, ..self.including([start, end]) }
    }

    pub(crate) fn range(&self, values: impl Iterator<Item = f64>) -> Range<f64> {
        let values = values.chain(self.anchors.iter().copied()).filter(|value| value.is_finite());
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        // Plotters never ends its search for ticks on a range that is empty or too wide to subtract.
        let (low, high) = if low > high { (0.0, 1.0) } else { (low.max(-1e300), high.min(1e300)) };
        let size = low.abs().max(high.abs());
        let margin = if high - low > 1e-9 * size && size > 1e-300 {
            self.margin * (high - low)
        } else {
            0.05 * size.max(1.0)
        };
        low - margin..high + margin
    }
}

fn tick(value: f64, range: &Range<f64>) -> String {
    let span = range.end - range.start;
    let text = if value.abs() < 1e-9 * span {
        "0".into()
    } else if (1e-3..1e6).contains(&span) {
        format!("{value:.5}").trim_end_matches('0').trim_end_matches('.').to_owned()
    } else {
        format!("{value:.1e}").replace(".0e", "e")
    };
    text.replace('-', "−")
}
