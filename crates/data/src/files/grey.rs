//! The levels of pictures.

use std::io::Cursor;

use antihebb_rows::{FileHint, Warning};
use ndarray::{Array2, ArrayD, Dimension};

use super::Parsed;

/// The weights of red, green and blue in grey (ITU-R BT.601), as in MATLAB and Pillow.
pub(super) const LUMA: [f32; 3] = [0.299, 0.587, 0.114];

pub(super) fn mix(levels: [f32; 3], weights: &[f32; 3]) -> f32 {
    levels.iter().zip(weights).map(|(level, weight)| level * weight).sum()
}

/// Returns the warning on pictures whose colours were mixed.
pub(super) fn made_grey() -> Warning {
    Warning::file("its pictures were made grey").with_hint(FileHint::Colour.into())
}

pub(super) fn require_finite(values: &ArrayD<f32>) -> Parsed<()> {
    if values.fold(true, |finite, value| finite & value.is_finite()) {
        return Ok(());
    }
    values.indexed_iter().find(|(_, value)| !value.is_finite()).map_or(Ok(()), |(place, value)| {
        Err(format!("it holds {value} at {:?} (from 0): fill that pixel", place.slice()).into())
    })
}

/// From a PNG file of 8 bits, in grey or in red, green and blue.
pub(crate) fn shipped_picture(bytes: &[u8]) -> Array2<f32> {
    let decode = || -> Parsed<_> {
        let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info()?;
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or(0)];
        let frame = reader.next_frame(&mut bytes)?;
        let level = |byte: u8| f32::from(byte) / 255.0;
        let levels = match frame.color_type {
            png::ColorType::Rgb => {
                bytes.as_chunks().0.iter().map(|pixel| mix(pixel.map(level), &LUMA)).collect()
            }
            _ => bytes.into_iter().map(level).collect(),
        };
        Ok(Array2::from_shape_vec((frame.height as usize, frame.width as usize), levels)?)
    };
    decode().expect("the shipped pictures are intact")
}
