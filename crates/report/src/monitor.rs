//! The page of the monitors: how a model's values moved as it learned, and how it responds.

use antihebb_core::Trace;
use antihebb_plot::{Axis, Chart, Colour, Figure, Heat, Mosaic, Series, Shading};
use antihebb_training::{Glimpse, Recording, Trained};
use maud::html;
use ndarray::{Array2, ArrayView2, ArrayViewD, s};

use crate::{Result, page};

/// The most lines in a chart, and the most points of a line.
const LINES: usize = 16;
const POINTS: usize = 400;

/// The most moments at which the fields are drawn.
const MOMENTS: usize = 6;

/// The most values that a histogram counts.
const COUNTED: usize = 200_000;

/// What the page of the monitors shows.
pub struct MonitorPage<'a> {
    /// What the model is called.
    pub name: &'a str,
    /// The model at the end, or the last good one of a run that diverged.
    pub trained: Option<&'a Trained>,
    /// The record of its training, which may be empty.
    pub recording: &'a Recording,
    /// Its responses, which may be empty.
    pub glimpse: &'a Glimpse,
    /// What went wrong, if anything did.
    pub warnings: &'a [String],
}

impl MonitorPage<'_> {
    /// Draws a self-contained HTML page.
    pub fn html(&self) -> Result<String> {
        let title = format!("Inside {}", self.name);
        let mut figures = Vec::new();
        if !self.recording.samples_seen.is_empty() {
            figures.extend([courses(self.recording)?, histograms(self.recording)?, fields(self.recording)?]);
        }
        if !self.glimpse.codes.is_empty() {
            figures.push(raster(self.glimpse)?);
        }
        if self.glimpse.traces.iter().any(moves) {
            figures.push(response(self.glimpse)?);
        }
        let body = html! {
            h1 { (title) }
            p.soft {
                "antihebb " (env!("CARGO_PKG_VERSION"))
                @if let Some(trained) = self.trained {
                    " · seed " (trained.seed().get()) " · " (trained.samples_seen()) " samples seen"
                }
            }
            @for warning in self.warnings { p.warning { (warning) } }
            @if let Some(history) = self.trained.map(|trained| &trained.record.history).filter(|all| !all.is_empty()) {
                p { "What was done to the model:" }
                ul { @for intervention in history { li { (intervention) } } }
            }
            @for (figure, number) in figures.iter().zip(1..) { (page::figure(figure, &figure.name, number)) }
        };
        Ok(page::page(&title, &body))
    }
}

/// One number for each moment and unit: the value itself, or the length of the unit's row.
fn by_unit(array: &ArrayViewD<f32>) -> Array2<f64> {
    let moments = array.shape()[0];
    let units = array.shape().get(1).copied().unwrap_or(1);
    let values = array.as_slice().expect("standard layout");
    let row = values.len() / (moments * units).max(1);
    Array2::from_shape_fn((moments, units), |(moment, unit)| {
        let own = values[(moment * units + unit) * row..][..row].iter().map(|value| f64::from(*value));
        if array.ndim() > 2 { own.map(|value| value * value).sum::<f64>().sqrt() } else { own.sum() }
    })
}

/// Draws some evenly spaced columns of `values` against `times`, and the mean of all.
fn lines(x: &str, y: &str, times: &[f64], values: ArrayView2<f64>) -> Chart {
    let last = times.len() - 1;
    let shown = Vec::from_iter((0..last).step_by(last.div_ceil(POINTS).max(1)).chain([last]));
    let line = |name, colour, value: &dyn Fn(usize) -> f64| {
        let points = shown.iter().map(|&at| (times[at], value(at)));
        if last == 0 { Series::dots(name, colour, points) } else { Series::line(name, colour, points) }
    };
    let units = (0..values.ncols()).step_by(values.ncols().div_ceil(LINES).max(1));
    let thin = units.map(|unit| line("", Colour::Sky, &|at| values[(at, unit)]).thin());
    let mean = line("", Colour::Black, &|at| values.row(at).mean().unwrap_or(0.0));
    Chart::new(Axis::new(x), Axis::new(y)).small(220).with(thin).with([mean])
}

fn courses(recording: &Recording) -> Result<Figure> {
    // Longer numbers would run into each other.
    let (label, unit) = match recording.samples_seen.last() {
        Some(10_000_000..) => ("Millions of samples seen", 1e6),
        Some(10_000..) => ("Thousands of samples seen", 1e3),
        _ => ("Samples seen", 1.0),
    };
    let times = Vec::from_iter(recording.samples_seen.iter().map(|seen| *seen as f64 / unit));
    let panel = |(name, array): (&str, ArrayViewD<f32>)| {
        let quantity = if array.ndim() > 2 { "Length of a row" } else { "Value" };
        lines(label, quantity, &times, by_unit(&array).view()).panel(name)
    };
    let caption = "Each value as training went, for up to 16 units in blue, with the mean of all in black. A variable of the response is that of one sample at each moment.";
    Ok(Figure::new("courses", caption, recording.arrays().into_iter().map(panel).collect::<Result<_>>()?))
}

fn histograms(recording: &Recording) -> Result<Figure> {
    let last = recording.samples_seen.len() - 1;
    let mut panels = Vec::new();
    for (name, array) in recording.arrays() {
        for moment in (0..=last).step_by(last.max(1)) {
            let all = array.index_axis(ndarray::Axis(0), moment);
            let some = all.iter().step_by(all.len().div_ceil(COUNTED).max(1));
            let values = Vec::from_iter(some.map(|value| f64::from(*value)));
            let colour = if moment == last { Colour::Blue } else { Colour::Orange };
            let bars = Series::histogram("", colour, &values).scaled(100.0 / values.len() as f64);
            let chart = Chart::new(Axis::new("Value"), Axis::new("Share (%)")).sized(205, 170).with([bars]);
            panels.push(chart.panel(&format!("{name} at {}", recording.samples_seen[moment]))?);
        }
    }
    Ok(Figure::new(
        "histograms",
        "All values of each name at the first moment, in orange, and at the last, in blue.",
        panels,
    ))
}

fn fields(recording: &Recording) -> Result<Figure> {
    // The start, and the latest moments, since those that are kept crowd at the start.
    let later = recording.fields.iter().skip(1.max((recording.fields.len() + 1).saturating_sub(MOMENTS)));
    let panel = |(seen, fields): &(u64, Array2<f32>)| {
        let mosaic = Mosaic::compact(recording.field_shape, fields.nrows(), Shading::Signed);
        mosaic.draw(fields.view())?.panel(&format!("After {seen} samples"), 250)
    };
    let panels = recording.fields.iter().take(1).chain(later).map(panel).collect::<Result<_>>()?;
    Ok(Figure::new("fields", "The first fields, each scaled to its own peak with zero in grey.", panels))
}

fn raster(glimpse: &Glimpse) -> Result<Figure> {
    let codes = glimpse.codes.slice(s![.., ..glimpse.codes.ncols().min(200)]);
    let side = |label, length: usize| (label, (-0.5, length as f64 - 0.5));
    let heat = Heat::new(
        codes.t().mapv(f64::from).view(),
        side("Sample", codes.nrows()),
        side("Unit", codes.ncols()),
        "output",
    );
    let caption =
        "The response of each of the first units to each of the first samples, with learning frozen.";
    Ok(Figure::new("raster", caption, vec![heat.sized(700, 300).panel("The code")?]))
}

/// Whether a variable changes from step to step.
fn moves(trace: &Trace) -> bool {
    trace.values.rows().into_iter().any(|step| step != trace.values.row(0))
}

fn response(glimpse: &Glimpse) -> Result<Figure> {
    let panel = |Trace { name, values, .. }: &Trace| {
        if name == "spike" {
            let fired = values.indexed_iter().filter(|(_, value)| **value != 0.0);
            let dots = Series::dots(
                "",
                Colour::Vermilion,
                fired.map(|((step, unit), _)| (step as f64 + 1.0, unit as f64)),
            );
            let steps = Axis::new("Step").including([0.0, values.nrows() as f64]);
            let units = Axis::new("Unit").including([0.0, values.ncols() as f64]);
            return Chart::new(steps, units).small(220).with([dots.thin()]).panel(name);
        }
        let steps = Vec::from_iter((1..=values.nrows()).map(|step| step as f64));
        lines("Step", "Value", &steps, values.mapv(f64::from).view()).panel(name)
    };
    let caption = format!(
        "What moves in each step of the response to sample {} (from 0), for up to 16 units in blue, with the mean of all in black. A spike is a dot.",
        glimpse.row
    );
    Ok(Figure::new(
        "response",
        caption,
        glimpse.traces.iter().filter(|trace| moves(trace)).map(panel).collect::<Result<_>>()?,
    ))
}
