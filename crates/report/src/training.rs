//! How a model learned: its learning curve, and its fields as they formed.

use antihebb_plot::{Axis, Chart, Colour, Figure, Mosaic, Series, Shading, first};
use antihebb_training::Table;
use ndarray::{Array2, ArrayView2};

use crate::columns::numbers;
use crate::{Error, Result};

/// An SVG file of a model's learning curve.
pub fn curve_picture(curve: &Table) -> Result<String> {
    let panel = |(column, title): (&str, &str)| {
        let points = numbers(curve, "samples")?.into_iter().zip(numbers(curve, column)?);
        let line = Series::line("", Colour::Blue, points);
        Chart::new(Axis::new("Samples seen"), Axis::new(title).including([0.0]))
            .small(240)
            .with([line])
            .panel(title)
    };
    let measures = [
        ("reconstruction_error", "Reconstruction error"),
        ("sparseness", "Population sparseness"),
        ("activity", "Share of active units"),
    ];
    let panels = measures.into_iter().map(panel).collect::<Result<_>>()?;
    Ok(Figure::new("curve", "Measured on a fixed part of the training input.", panels).svg())
}

/// The first fields of a model at several times of its training.
#[derive(Clone, Debug)]
pub struct Animation {
    shape: (usize, usize),
    frames: Vec<(f64, Array2<f32>)>,
}

impl Animation {
    const FIELDS: usize = 100;
    /// The height of the bar that shows the time, with its margin.
    const BAR: usize = 10;

    /// Creates an animation with no frame, for fields of `shape` (rows, columns).
    pub fn new(shape: (usize, usize)) -> Self {
        Self { shape, frames: Vec::new() }
    }

    /// Adds the rows of `fields` as they are when this `fraction` of the training is done.
    pub fn push(&mut self, fraction: f64, fields: ArrayView2<f32>) {
        self.frames.push((fraction, first(fields, Self::FIELDS).to_owned()));
    }

    /// A GIF file that rests on its last frame, and then repeats.
    pub fn gif(&self) -> Result<Vec<u8>> {
        let failed = |error: gif::EncodingError| Error::new(error.to_string());
        let frames = self.frames.iter().map(|(fraction, fields)| self.frame(*fraction, fields.view()));
        let mut frames = frames.collect::<Result<Vec<_>>>()?;
        let last = frames.last_mut().ok_or_else(|| Error::new("the animation has no frame"))?;
        last.delay = 250;
        let mut encoder = gif::Encoder::new(Vec::new(), last.width, last.height, &[]).map_err(failed)?;
        encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
        frames.iter().try_for_each(|frame| encoder.write_frame(frame)).map_err(failed)?;
        encoder.into_inner().map_err(failed)
    }

    fn frame(&self, fraction: f64, fields: ArrayView2<f32>) -> Result<gif::Frame<'static>> {
        let (greys, palette) =
            Mosaic::compact(self.shape, fields.nrows(), Shading::Signed).draw(fields)?.indexed();
        let zoom = (480 / greys.ncols().max(greys.nrows())).max(1);
        let height = zoom * greys.nrows();
        let width = zoom * greys.ncols();
        let pixels = Array2::from_shape_fn((height + Self::BAR, width), |(row, column)| {
            match row.checked_sub(height) {
                None => greys[(row / zoom, column / zoom)],
                Some(below) if 2 * below >= Self::BAR && (column as f64) < fraction * width as f64 => 0,
                Some(_) => 255,
            }
        });
        let side = |length: usize| {
            u16::try_from(length).map_err(|_| Error::new("the fields are too large for a GIF"))
        };
        let height = side(pixels.nrows())?;
        let width = side(width)?;
        Ok(gif::Frame {
            delay: 12,
            palette: Some(palette),
            ..gif::Frame::from_indexed_pixels(width, height, pixels.into_raw_vec_and_offset().0, None)
        })
    }
}
