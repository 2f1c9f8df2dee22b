//! Charts with two labelled axes.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::prelude::*;

use crate::figure::FONT;
use crate::legend::legend;
use crate::series::Drawn;
use crate::{Axis, Error, Panel, Result, Series};

type Area = (Range<i32>, Range<i32>);

/// Room at the left of the plot for the y axis.
const LEFT: u32 = 58;

/// Series on common axes.
pub struct Chart {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    pub(crate) size: (u32, u32),
}

impl Chart {
    /// Creates a chart with no series.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new(), size: (420, 280) }
    }

    /// Three of these fit across a page.
    pub fn small(self, height: u32) -> Self {
        Self { size: (285, height), ..self }
    }

    /// Sets the size of the plot and its axes, in pixels.
    pub fn sized(self, width: u32, height: u32) -> Self {
        Self { size: (width, height), ..self }
    }

    /// Adds `series`, which are drawn in order.
    pub fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    /// Draws the chart and its key under this `title`.
    pub fn panel(&self, title: &str) -> Result<Panel> {
        self.labelled_panel(title, &[])
    }

    /// Draws the chart with short `labels` beside some points, each on the side where it covers least.
    pub fn labelled_panel(&self, title: &str, labels: &[(String, (f64, f64))]) -> Result<Panel> {
        let (axes, area) = self.render(title)?;
        let (x, y) = self.ranges();
        let pixel = |value: f64, range: &Range<f64>, from: i32, to: i32| {
            f64::from(from) + f64::from(to - from) * (value - range.start) / (range.end - range.start)
        };
        let place = |(_, point): &(String, (f64, f64))| {
            (pixel(point.0, &x, area.0.start, area.0.end), pixel(point.1, &y, area.1.end, area.1.start))
        };
        let mut taken: Vec<_> = labels.iter().map(place).collect();
        for index in 0..labels.len() {
            let sides = [(11, 0), (-11, 0), (0, -10), (0, 10), (9, -8), (-9, -8), (9, 8), (-9, 8)];
            let spots =
                sides.map(|(dx, dy)| (taken[index].0 + f64::from(dx), taken[index].1 + f64::from(dy)));
            let cover = |spot: &(f64, f64)| -> f64 {
                let shared = |a: f64, b: f64, size: f64| (size - (a - b).abs()).max(0.0);
                taken.iter().map(|other| shared(spot.0, other.0, 11.0) * shared(spot.1, other.1, 9.0)).sum()
            };
            taken.extend(spots.into_iter().min_by(|a, b| cover(a).total_cmp(&cover(b))));
        }
        let (width, height) = self.size;
        let (key, key_height) = legend(&self.series, LEFT, width, height);
        let body = html! {
            (axes) (key)
            @for ((label, _), (x, y)) in labels.iter().zip(&taken[labels.len()..]) {
                text x=(format!("{x:.0}")) y=(format!("{:.0}", y + 3.5)) text-anchor="middle" font-family=(FONT) font-size="10" { (label) }
            }
        };
        Ok(Panel::new(title, width, height + key_height, body))
    }

    fn ranges(&self) -> (Range<f64>, Range<f64>) {
        let extent: Vec<_> = self.series.iter().flat_map(Series::extent).collect();
        (self.x.range(extent.iter().map(|point| point.0)), self.y.range(extent.iter().map(|point| point.1)))
    }

    /// The axes with their series, and the pixels that lie between the axes.
    pub(crate) fn render(&self, title: &str) -> Result<(Markup, Area)> {
        let mut svg = String::new();
        let area = self.draw(&mut svg).map_err(|error| Error::new(format!("{title}: {error}")))?;
        Ok((PreEscaped(svg), area))
    }

    fn draw(&self, svg: &mut String) -> Drawn<Area> {
        let (x, y) = self.ranges();
        let area = SVGBackend::with_string(svg, self.size).into_drawing_area();
        let mut plot = ChartBuilder::on(&area)
            .margin_top(6)
            .margin_right(16)
            .x_label_area_size(42)
            .y_label_area_size(LEFT)
            .build_cartesian_2d(x.clone(), y.clone())?;
        plot.configure_mesh()
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .x_labels(self.size.0 as usize / 55)
            .y_labels((self.size.1 as usize / 35).max(4))
            .x_label_formatter(&|value| self.x.tick(*value, &x))
            .y_label_formatter(&|value| self.y.tick(*value, &y))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 16))
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .draw()?;
        self.series.iter().try_for_each(|series| series.draw(&mut plot))?;
        area.present()?;
        Ok(plot.plotting_area().get_pixel_range())
    }
}
