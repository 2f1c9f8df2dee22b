//! Charts with two labelled axes.

use std::ops::Range;

use maud::{Markup, PreEscaped, html};
use plotters::prelude::*;

use super::legend::legend;
use super::series::Drawn;
use super::{Axis, FONT, Panel, Series};
use crate::{Error, Result};

type Area = (Range<i32>, Range<i32>);

/// Room at the left of the plot for the y axis.
const LEFT: u32 = 58;

/// Series on common axes.
pub(crate) struct Chart {
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    pub(super) size: (u32, u32),
}

impl Chart {
    pub(crate) fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, series: Vec::new(), size: (420, 280) }
    }

    /// Three of these fit across a page.
    pub(crate) fn small(self, height: u32) -> Self {
        Self { size: (285, height), ..self }
    }

    pub(crate) fn with(mut self, series: impl IntoIterator<Item = Series>) -> Self {
        self.series.extend(series);
        self
    }

    pub(crate) fn panel(&self, title: &str) -> Result<Panel> {
        let (axes, _) = self.render(title)?;
        let (width, height) = self.size;
        let (key, key_height) = legend(&self.series, LEFT, width, height);
        Ok(Panel::new(title, width, height + key_height, html! { (axes) (key) }))
    }

    /// The axes with their series, and the pixels that lie between the axes.
    pub(super) fn render(&self, title: &str) -> Result<(Markup, Area)> {
        let mut svg = String::new();
        let area = self.draw(&mut svg).map_err(|error| Error(format!("{title}: {error}")))?;
        Ok((PreEscaped(svg), area))
    }

    fn draw(&self, svg: &mut String) -> Drawn<Area> {
        let extent: Vec<_> = self.series.iter().flat_map(Series::extent).collect();
        let (x, y) = (
            self.x.range(extent.iter().map(|point| point.0)),
            self.y.range(extent.iter().map(|point| point.1)),
        );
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
