//! Arrays as colours, on labelled axes.

use maud::html;
use ndarray::{Array2, ArrayView2, s};
use plotters::prelude::{RGBColor, ViridisRGB};

use crate::figure::FONT;
use crate::picture::Picture;
use crate::{Axis, Chart, Panel, Result, number};

/// A heat map whose first row is at the bottom.
pub struct Heat {
    picture: Picture,
    chart: Chart,
    ends: (f64, f64),
    unit: String,
}

type Side<'a> = (&'a str, (f64, f64));

pub(crate) fn colour(fraction: f64) -> [u8; 3] {
    let RGBColor(red, green, blue) =
        ViridisRGB::get_color(if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) });
    [red, green, blue]
}

impl Heat {
    /// Each side is a label and the values at its two edges. A large array is thinned to about 1,000 a side.
    pub fn new(values: ArrayView2<f64>, x: Side, y: Side, unit: &str) -> Self {
        let [down, across] = [values.nrows(), values.ncols()].map(|length| (length / 1000).max(1) as isize);
        let values = values.slice(s![..;-down, ..;across]);
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        let axis = |(label, (start, end)): Side| Axis::new(label).exactly(start, end);
        Self {
            picture: Picture(values.mapv(|value| colour((value - low) / (high - low)))),
            chart: Chart::new(axis(x), axis(y)).small(250),
            ends: (low, high),
            unit: unit.into(),
        }
    }

    /// A conditional histogram of a `quantity` with this `range`.
    pub fn conditional(scaled: ArrayView2<f64>, range: (f64, f64), quantity: &str) -> Self {
        let x = format!("{quantity} of one unit");
        let y = format!("{quantity} of another");
        // The root shows the tails, which a sparse code's zeros would hide.
        Self::new(scaled.sqrt().view(), (&x, range), (&y, range), "√share")
    }

    /// Sets the size of the map and its axes, in pixels.
    pub fn sized(mut self, width: u32, height: u32) -> Self {
        self.chart.size = (width, height);
        self
    }

    /// Draws the map and its colour bar under this `title`.
    pub fn panel(&self, title: &str) -> Result<Panel> {
        let (width, height) = self.chart.size;
        let (axes, (x, y)) = self.chart.render(title)?;
        let bar = Picture(Array2::from_shape_fn((1, 64), |(_, step)| colour(step as f64 / 63.0)));
        let body = html! {
            (axes)
            (self.picture.element((x.start, y.start), (x.len() as u32, y.len() as u32))?)
            (bar.element((x.start, height as i32 + 4), (x.len() as u32, 8))?)
            g font-family=(FONT) font-size="12" transform=(format!("translate(0 {})", height + 26)) {
                text x=(x.start) { (number(Some(self.ends.0))) }
                text x=((x.start + x.end) / 2) text-anchor="middle" { (self.unit) }
                text x=(x.end) text-anchor="end" { (number(Some(self.ends.1))) }
            }
        };
        Ok(Panel::new(title, width, height + 30, body))
    }
}
