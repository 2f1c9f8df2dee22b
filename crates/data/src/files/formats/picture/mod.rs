//! Picture files, and folders of them, as grey levels.

mod tiff;

use std::fs;
use std::io::BufRead;
use std::path::Path;

use image::codecs::png::PngDecoder;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use ndarray::{Array2, Axis, Ix3, stack};

use super::Visitor;
use super::signatures::is_tiff;
use crate::files::content::Content;
use crate::files::grey::{luma, require_finite};
use crate::files::source::Source;
use crate::files::{Array, Entry, Parsed, ReadOptions, Values, damaged};
use crate::with_values;

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    visitor.offer(Entry::unsized_as("", "grey levels"), || Ok(Content::Numbers(as_array(source, options)?)))
}

/// Each picture at its own size, and notes.
pub(super) fn each(source: &Source, options: &ReadOptions) -> Parsed<(Vec<Array2<f32>>, Vec<String>)> {
    match source {
        Source::Folder(folder) => in_folder(folder, options),
        _ => Ok((pages(source, options)?, Vec::new())),
    }
}

/// One picture as `rows x columns`; a folder or several pages as `pictures x rows x columns`.
fn as_array(source: &Source, options: &ReadOptions) -> Parsed<Array> {
    let Source::Folder(folder) = source else {
        let values: Values = with_values!(stack_of(source, options)?, stack => {
            if stack.shape()[0] == 1 { stack.remove_axis(Axis(0)) } else { stack }.into()
        });
        return Ok(values.into());
    };
    let (pictures, notes) = in_folder(folder, options)?;
    let views: Vec<_> = pictures.iter().map(|picture| picture.view()).collect();
    let stack = stack(Axis(0), &views)
        .map_err(|_| "its pictures differ in size: give them one size, or cut patches from them")?;
    Ok(Array { notes, ..Values::F32(stack.into_dyn()).into() })
}

fn stack_of(source: &Source, options: &ReadOptions) -> Parsed<Values> {
    if is_tiff(&source.bytes_at(0, 4)?) {
        return tiff::decode(source, options);
    }
    Ok(decode(source, options)?.insert_axis(Axis(0)).into_dyn().into())
}

fn pages(source: &Source, options: &ReadOptions) -> Parsed<Vec<Array2<f32>>> {
    let stack = stack_of(source, options)?.into_f32();
    require_finite(&stack)?;
    let stack = stack.into_dimensionality::<Ix3>()?;
    options.admit(stack.shape(), 4)?;
    Ok(stack.outer_iter().map(|page| page.as_standard_layout().into_owned()).collect())
}

fn decode(source: &Source, options: &ReadOptions) -> Parsed<Array2<f32>> {
    let (mut reader, mut limits) =
        (ImageReader::new(source.reader()?).with_guessed_format()?, Limits::no_limits());
    limits.max_alloc = Some(options.max_size.max(1 << 24));
    reader.limits(limits);
    let format = reader.format();
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    // The decoded pixels, the grey levels, and a copy of those in what is made of them.
    let levels = options.within_limit(&[height as usize, width as usize], 4)?;
    options.require_room(decoder.total_bytes() as f64 + 2.5 * levels)?;
    match format {
        Some(ImageFormat::Jpeg) if !has_jpeg_end(source.reader()?) => {
            return Err(damaged("its JPEG data has no end").into());
        }
        Some(ImageFormat::Png)
            if PngDecoder::new(source.reader()?).and_then(|png| png.is_apng()).map_err(damaged)? =>
        {
            return Err(
                "this PNG file is animated: save its frames as a TIFF stack, or as files in a folder".into(),
            );
        }
        _ => {}
    }
    let orientation = decoder.orientation().map_or(1, |orientation| orientation.to_exif());
    let picture = DynamicImage::from_decoder(decoder).map_err(damaged)?;
    let levels = match picture.color() {
        colour if !colour.has_color() => {
            picture.into_luma16().iter().map(|&level| f32::from(level) / 65535.0).collect()
        }
        colour if colour.bytes_per_pixel() <= 4 => picture
            .into_rgb8()
            .pixels()
            .map(|pixel| luma(pixel.0.map(|level| f32::from(level) / 255.0)))
            .collect(),
        _ => picture
            .into_rgb16()
            .pixels()
            .map(|pixel| luma(pixel.0.map(|level| f32::from(level) / 65535.0)))
            .collect(),
    };
    Ok(upright(Array2::from_shape_vec((height as usize, width as usize), levels)?, orientation))
}

/// As a viewer shows a picture with this EXIF orientation.
fn upright<T: Clone>(mut picture: Array2<T>, orientation: u8) -> Array2<T> {
    if (5..=8).contains(&orientation) {
        picture.swap_axes(0, 1);
    }
    for (axis, orientations) in [(0, [3, 4, 7, 8]), (1, [2, 3, 6, 7])] {
        if orientations.contains(&orientation) {
            picture.invert_axis(Axis(axis));
        }
    }
    if picture.is_standard_layout() { picture } else { picture.as_standard_layout().into_owned() }
}

/// The decoder fills in what is missing. Segments are passed over by their lengths, since a thumbnail has an end too.
fn has_jpeg_end(stream: impl BufRead) -> bool {
    let (mut bytes, mut last) = (stream.bytes().map_while(std::io::Result::ok), 0);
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

/// In the order of their names.
fn in_folder(folder: &Path, options: &ReadOptions) -> Parsed<(Vec<Array2<f32>>, Vec<String>)> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Parsed<Vec<_>>>()?;
    paths.sort();
    let (mut pictures, mut others, mut pixels) = (Vec::new(), Vec::new(), 0);
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let format = ImageFormat::from_path(&path).ok();
        if name.starts_with('.')
            || !path.is_file()
            || !format.is_some_and(|format| format.reading_enabled() || format == ImageFormat::Tiff)
        {
            others.push(format!("{name:?}"));
            continue;
        }
        let own = Source::open(&path, options).and_then(|source| pages(&source, options));
        let own = own.map_err(|problem| format!("{name:?}: {problem}"))?;
        pixels += own.iter().map(Array2::len).sum::<usize>();
        options.admit(&[pixels], 4)?;
        pictures.extend(own);
    }
    if pictures.is_empty() {
        return Err("the folder holds no PNG, JPEG, TIFF or PGM picture".into());
    }
    let note = || {
        format!(
            "skipped {} entries that are not pictures: {}",
            others.len(),
            others[..others.len().min(5)].join(", ")
        )
    };
    Ok((pictures, (!others.is_empty()).then(note).into_iter().collect()))
}
