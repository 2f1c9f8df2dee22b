//! Points that are drawn alike.

use antihebb_rows::statistics::median;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;

use crate::{Axis, Colour};

type Point = (f64, f64);
type Plot<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
pub(crate) type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dashed,
    /// Dashes that never have markers.
    Level,
    Dots,
    /// Bars of this width, centred on x.
    Bars(f64),
}

/// Points that are drawn alike. Those that are not finite are left out.
pub struct Series {
    /// Empty to stay out of the key.
    pub(crate) name: String,
    pub(crate) colour: Colour,
    pub(crate) mark: Mark,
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

    /// Creates a line through `points`. A series with an empty `name` stays out of the key.
    pub fn line(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, colour, Mark::Line, points)
    }

    /// Creates thin dashes through `points` that stay out of the key, as for a chance level. A single point is widened.
    pub fn level(colour: Colour, mut points: Vec<Point>) -> Self {
        if let [(x, y)] = points[..] {
            points = vec![(x - 0.3, y), (x + 0.3, y)];
        }
        Self { mark: Mark::Level, ..Self::line("", colour, points).thin() }
    }

    /// Creates a marker at each of `points`.
    pub fn dots(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, colour, Mark::Dots, points)
    }

    /// Creates a bar of this `width` from zero to each of `points`.
    pub fn bars(name: &str, colour: Colour, width: f64, points: impl IntoIterator<Item = Point>) -> Self {
        Self::new(name, colour, Mark::Bars(width), points)
    }

    /// Bars that count `values` in even bins.
    pub fn histogram(name: &str, colour: Colour, values: &[f64]) -> Self {
        const BINS: usize = 30;
        let span = Axis::new("").range(values.iter().copied());
        let width = (span.end - span.start) / BINS as f64;
        let mut counts = [0.0; BINS];
        for value in values.iter() {
            counts[(((value - span.start) / width) as usize).min(BINS - 1)] += 1.0;
        }
        Self::bars(
            name,
            colour,
            width,
            (0..BINS).map(|bin| (span.start + (bin as f64 + 0.5) * width, counts[bin])),
        )
    }

    /// A line through the median at each x of repeated measurements, in a band that spans them all.
    pub fn over_repeats(name: &str, colour: Colour, points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = Self::dots(name, colour, points).points;
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut medians = Vec::new();
        let mut lower = Vec::new();
        let mut upper = Vec::new();
        for repeats in points.chunk_by(|a, b| a.0 == b.0) {
            let x = repeats[0].0;
            let values = || repeats.iter().map(|point| point.1);
            medians.extend(median(values()).map(|y| (x, y)));
            lower.extend(values().min_by(f64::total_cmp).map(|y| (x, y)));
            upper.extend(values().max_by(f64::total_cmp).map(|y| (x, y)));
        }
        let band = lower.into_iter().chain(upper.into_iter().rev()).collect();
        Self { band, ..Self::line(name, colour, medians) }
    }

    /// Multiplies the height of each point by `factor`.
    pub fn scaled(mut self, factor: f64) -> Self {
        self.points.iter_mut().for_each(|point| point.1 *= factor);
        self
    }

    /// Draws the line in dashes.
    pub fn dashed(self) -> Self {
        Self { mark: Mark::Dashed, ..self }
    }

    /// Draws the line thin, or the markers as small dots.
    pub fn thin(self) -> Self {
        Self { stroke: 1, ..self }
    }

    pub(crate) fn has_markers(&self) -> bool {
        self.mark == Mark::Dots || (self.mark != Mark::Level && (3..=30).contains(&self.points.len()))
    }

    /// The points that the axes must take in.
    pub(crate) fn extent(&self) -> Vec<Point> {
        match self.mark {
            Mark::Bars(width) => self
                .points
                .iter()
                .flat_map(|&(x, y)| [(x - width / 2.0, 0.0), (x + width / 2.0, y)])
                .collect(),
            _ => self.points.iter().chain(&self.band).copied().collect(),
        }
    }

    pub(crate) fn draw(&self, plot: &mut Plot) -> Drawn {
        let colour = self.colour.rgb();
        let points = self.points.iter().copied();
        if !self.band.is_empty() {
            plot.draw_series([Polygon::new(self.band.clone(), colour.mix(0.2))])?;
        }
        match self.mark {
            Mark::Line => {
                plot.draw_series(LineSeries::new(points.clone(), colour.stroke_width(self.stroke)))?;
            }
            Mark::Dashed | Mark::Level => {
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
