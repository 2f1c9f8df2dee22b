//! Charts with two labelled axes.

use std::ops::Range;

use antihebb_studies::results::Estimate;
use maud::{Markup, PreEscaped, html};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use super::legend::legend;
use super::{Colour, FONT, Panel};
use crate::{Error, Result};

type Area = (Range<i32>, Range<i32>);
type Point = (f64, f64);
type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

/// Room at the left of the plot for the y axis.
const LEFT: u32 = 58;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashed,
    Dots,
    /// Of this width, centred on x.
    Bars(f64),
}

/// Points that are drawn alike. Those that are not finite are left out.
pub(crate) struct Series {
    /// Empty to stay out of the key.
    pub(super) name: String,
    pub(super) colour: Colour,
    pub(super) mark: Mark,
    points: Vec<Point>,
    /// The outline of the shaded area.
    band: Vec<Point>,
    stroke: u32,
}

impl Series {
    fn new(name: &str, colour: Colour, mark: Mark, points: impl IntoIterator<Item = Point>) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { name: name.into(), colour, mark, points, band: Vec::new(), stroke: 2 }
    }

    pub(crate) fn line(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, colour, Mark::Line, points)
    }

    pub(crate) fn dots(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, colour, Mark::Dots, points)
    }

    pub(crate) fn bars(
        name: &str,
        colour: Colour,
        width: f64,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        Self::new(name, colour, Mark::Bars(width), points)
    }

    /// Bars that count `values` in even bins.
    pub(crate) fn histogram(name: &str, colour: Colour, values: &[f64]) -> Self {
        const BINS: usize = 30;
        let span = Axis::new("").range(values.iter().copied());
        let (width, mut counts) = ((span.end - span.start) / BINS as f64, [0.0; BINS]);
        values
            .iter()
            .for_each(|value| counts[(((value - span.start) / width) as usize).min(BINS - 1)] += 1.0);
        Self::bars(
            name,
            colour,
            width,
            (0..BINS).map(|bin| (span.start + (bin as f64 + 0.5) * width, counts[bin])),
        )
    }

    /// A line through the median at each x of repeated measurements, in a band that spans them all.
    pub(crate) fn over_repeats(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = Self::dots(name, colour, points).points;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let summary = |same: &[Point]| Some((same[0].0, Estimate::median(same.iter().map(|point| point.1))?));
        let steps: Vec<_> = points.chunk_by(|a, b| a.0 == b.0).filter_map(summary).collect();
        let lower = steps.iter().map(|(x, y)| (*x, y.low));
        let band = lower.chain(steps.iter().rev().map(|(x, y)| (*x, y.high))).collect();
        Self { band, ..Self::line(name, colour, steps.iter().map(|(x, y)| (*x, y.value))) }
    }

    pub(crate) fn dashed(self) -> Self {
        Self { mark: Mark::Dashed, ..self }
    }

    pub(crate) fn thin(self) -> Self {
        Self { stroke: 1, ..self }
    }

    pub(super) fn has_markers(&self) -> bool {
        self.mark == Mark::Dots || (3..=30).contains(&self.points.len())
    }

    /// The points that the axes must take in.
    fn extent(&self) -> Vec<Point> {
        match self.mark {
            Mark::Bars(width) => self
                .points
                .iter()
                .flat_map(|&(x, y)| [(x - width / 2.0, 0.0), (x + width / 2.0, y)])
                .collect(),
            _ => self.points.iter().chain(&self.band).copied().collect(),
        }
    }

    fn draw(&self, plot: &mut Plot) -> Drawn {
        let (colour, points) = (self.colour.rgb(), self.points.iter().copied());
        if !self.band.is_empty() {
            plot.draw_series([Polygon::new(self.band.clone(), colour.mix(0.2))])?;
        }
        match self.mark {
            Mark::Line => {
                plot.draw_series(LineSeries::new(points.clone(), colour.stroke_width(self.stroke)))?;
            }
            Mark::Dashed => {
                plot.draw_series(DashedLineSeries::new(
                    points.clone(),
                    5,
                    4,
                    colour.stroke_width(self.stroke),
                ))?;
            }
            Mark::Bars(width) => {
                let bar = |(x, y)| {
                    Rectangle::new([(x - width / 2.0, 0.0), (x + width / 2.0, y)], colour.mix(0.8).filled())
                };
                return plot.draw_series(points.map(bar)).map(drop);
            }
            Mark::Dots if self.points.len() > 60 || self.stroke == 1 => {
                return plot
                    .draw_series(points.map(|point| Circle::new(point, 2, colour.mix(0.45).filled())))
                    .map(drop);
            }
            Mark::Dots => {}
        }
        if self.has_markers() {
            plot.draw_series(
                points.map(|point| EmptyElement::at(point) + Polygon::new(self.colour.marker(), colour)),
            )?;
        }
        Ok(())
    }
}

/// What an axis shows.
#[derive(Clone)]
pub(crate) struct Axis {
    label: String,
    /// Values that it takes in besides the data.
    anchors: Vec<f64>,
    /// The share of its span that is added at each end.
    margin: f64,
    /// What to write at 0, 1, 2 and so on, if not numbers.
    names: Vec<String>,
}

impl Axis {
    pub(crate) fn new(label: &str) -> Self {
        Self { label: label.into(), anchors: Vec::new(), margin: 0.03, names: Vec::new() }
    }

    /// With even steps that have these `names`.
    pub(crate) fn named(label: &str, names: Vec<String>) -> Self {
        let axis = Self::new(label).exactly(-0.4, names.len() as f64 - 0.6);
        Self { names, ..axis }
    }

    fn tick(&self, value: f64, range: &Range<f64>) -> String {
        if self.names.is_empty() {
            return tick(value, range);
        }
        let is_step = (value - value.round()).abs() < 1e-6;
        self.names.get(value.round() as usize).filter(|_| is_step).cloned().unwrap_or_default()
    }

    pub(crate) fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.anchors.extend(values);
        self
    }

    pub(super) fn exactly(self, start: f64, end: f64) -> Self {
        Self { margin: 0.0, ..self.including([start, end]) }
    }

    fn range(&self, values: impl Iterator<Item = f64>) -> Range<f64> {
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
