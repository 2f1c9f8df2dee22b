//! PNG, JPEG and PGM: one picture, which is decoded when it is read.

use std::io::BufRead;

use antihebb_rows::Warning;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use ndarray::Array3;

use super::{Colours, STORED_INDICES, is_colour_map, upright, upright_size};
use crate::files::array::{ArraySource, OpenArray, Region, cropped};
use crate::files::grey::{made_grey, mix};
use crate::files::source::Source;
use crate::files::{Parsed, ReadOptions, Values, damaged};

struct Still {
    source: Source,
    shape: Vec<usize>,
    colours: Colours,
    /// Whether it is a PNG file whose indices are its values.
    has_colour_map: bool,
    orientation: u8,
    /// The most bytes that its decoder may take.
    limit: u64,
}

pub(super) fn open(source: &Source, options: &ReadOptions) -> Parsed<OpenArray> {
    let limit = options.max_size.max(1 << 24);
    let (format, mut decoder) = decoder(source, limit)?;
    let has_colour_map = format == Some(ImageFormat::Png) && inspect_png(source)?;
    let has_colour = decoder.color_type().has_color() && !has_colour_map;
    let colours = Colours::new(has_colour, options);
    let orientation = decoder.orientation().map_or(1, |orientation| orientation.to_exif());
    let (axes, shape) = colours.axes(Vec::new(), upright_size(decoder.dimensions(), orientation));
    // The decoded pixels, the levels, and a copy of those in what is made of them.
    options.require_memory(decoder.total_bytes() as f64 + 2.5 * options.within_limit(&shape, 4)?)?;
    let mut notes = Vec::new();
    if has_colour && colours == Colours::Mixed {
        notes.push(made_grey());
    }
    if has_colour_map {
        notes.push(Warning::file(STORED_INDICES));
    }
    let still = Still { source: source.clone(), shape, colours, has_colour_map, orientation, limit };
    Ok(OpenArray { axes, notes, ..OpenArray::new(still) })
}

fn decoder(source: &Source, limit: u64) -> Parsed<(Option<ImageFormat>, impl ImageDecoder + use<>)> {
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(limit);
    let mut reader = ImageReader::new(source.reader()?).with_guessed_format()?;
    reader.limits(limits);
    Ok((reader.format(), reader.into_decoder().map_err(damaged)?))
}

/// Refuses an animation, and says whether the palette is a colour map.
fn inspect_png(source: &Source) -> Parsed<bool> {
    let reader = png::Decoder::new(source.reader()?).read_info().map_err(damaged)?;
    let info = reader.info();
    if info.animation_control.is_some() {
        return Err(
            "this PNG file is animated: save its frames as a TIFF stack, or as files in a folder".into()
        );
    }
    let has_byte_indices =
        (info.color_type, info.bit_depth) == (png::ColorType::Indexed, png::BitDepth::Eight);
    Ok(has_byte_indices && info.palette.as_ref().is_some_and(|palette| is_colour_map(palette.as_chunks().0)))
}

impl Still {
    /// `planes x rows x columns`, as they are stored.
    fn decode(&self) -> Parsed<Array3<f32>> {
        let planes = self.colours.weights();
        let (format, decoder) = decoder(&self.source, self.limit)?;
        if format == Some(ImageFormat::Jpeg) && !has_jpeg_end(self.source.reader()?) {
            return Err(damaged("its JPEG data has no end").into());
        }
        let (width, height) = decoder.dimensions();
        let levels = if self.has_colour_map {
            let mut indices = vec![0; width as usize * height as usize];
            png::Decoder::new(self.source.reader()?)
                .read_info()
                .and_then(|mut png| png.next_frame(&mut indices))
                .map_err(damaged)?;
            Vec::from_iter(indices.into_iter().map(|index| f32::from(index) / 255.0)).repeat(planes.len())
        } else {
            let picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
            match picture.color() {
                colour if !colour.has_color() => {
                    Vec::from_iter(picture.into_luma16().iter().map(|&level| f32::from(level) / 65535.0))
                        .repeat(planes.len())
                }
                colour if colour.bytes_per_pixel() <= 4 => mixed(&picture.into_rgb8(), 255.0, planes),
                _ => mixed(&picture.into_rgb16(), 65535.0, planes),
            }
        };
        Ok(Array3::from_shape_vec((planes.len(), height as usize, width as usize), levels)?)
    }
}

impl ArraySource for Still {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        let levels = upright(self.decode()?, self.orientation).into_shape_with_order(&self.shape[..])?;
        Ok(cropped(levels.into(), region))
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        self.shape[axis]
    }

    fn is_in_memory(&self) -> bool {
        self.source.is_in_memory()
    }
}

/// Each of `planes` in turn, from pixels of red, green and blue.
fn mixed<T: Copy + Into<f32>>(levels: &[T], full: f32, planes: &[[f32; 3]]) -> Vec<f32> {
    let plane = |weights| {
        levels.as_chunks().0.iter().map(move |pixel| mix(pixel.map(|level| level.into() / full), weights))
    };
    planes.iter().flat_map(plane).collect()
}

/// The decoder fills in what is missing. Segments are passed over by their lengths, since a thumbnail has an end too.
fn has_jpeg_end(stream: impl BufRead) -> bool {
    let mut bytes = stream.bytes().map_while(std::io::Result::ok);
    let mut last = 0;
    while let Some(byte) = bytes.next() {
        match (std::mem::replace(&mut last, byte), byte) {
            (0xff, 0xd9) => return true,
            (0xff, 0xc0..=0xcf | 0xda..=0xfe) => {
                let length = bytes.by_ref().take(2).fold(0, |length, byte| length << 8 | usize::from(byte));
                bytes.by_ref().take(length.saturating_sub(2)).for_each(drop);
            }
            _ => {}
        }
    }
    false
}
