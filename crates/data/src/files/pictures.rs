//! Grey pictures, from picture files, folders and stacks.

use std::fs;
use std::path::Path;

use image::{ImageFormat, ImageReader, Limits};
use ndarray::{Array2, Axis, Ix3, stack};

use super::source::Source;
use super::{Array, Parsed, ReadOptions, Values, damaged, formats, in_file};
use crate::Result;

/// The weights of red, green and blue in grey (ITU-R BT.601), as in MATLAB and Pillow.
const LUMA: [f32; 3] = [0.299, 0.587, 0.114];

/// The pictures in a picture file, a folder of them, or an array, and notes on how they were read.
///
/// Files give grey levels from 0 to 1, without their transparency; arrays give their own values. A stack counts
/// its pictures along its first axis, or along its last if that is the shorter of the two.
pub fn read_pictures(path: &Path, options: &ReadOptions) -> Result<(Vec<Array2<f32>>, Vec<String>)> {
    in_file(path, || {
        let source = Source::open(path, options)?;
        if let Source::Folder(folder) = &source {
            return in_folder(folder, options);
        }
        let Array { values, mut notes, .. } = formats::load(&source, options)?.into_array(options)?;
        let mut values = values.into_f32();
        if let Some((place, value)) = values.indexed_iter().find(|(_, value)| !value.is_finite()) {
            return Err(format!("it holds {value} at {place:?} (from 0): fill that pixel").into());
        }
        let stack = match *values.shape() {
            [_, _] if !values.is_empty() => values.insert_axis(Axis(0)),
            [_, _, _, 3] if !values.is_empty() => {
                values.map_axis(Axis(3), |colour| colour.dot(&ndarray::aview1(&LUMA)))
            }
            [first, _, last] if !values.is_empty() => {
                let is_last = options.transpose || last < first && values.shape()[1] != last;
                notes
                    .push(format!("the {} axis counts the pictures", if is_last { "last" } else { "first" }));
                if is_last {
                    values = values.permuted_axes(&[2, 0, 1][..]);
                }
                values
            }
            _ => {
                return Err(
                    format!("an array of {:?} is not a picture or a stack of them", values.shape()).into()
                );
            }
        };
        let stack = stack.into_dimensionality::<Ix3>()?;
        Ok((stack.outer_iter().map(|picture| picture.as_standard_layout().into_owned()).collect(), notes))
    })
}

pub(crate) fn shipped_picture(bytes: &[u8]) -> Array2<f32> {
    decode(&Source::Memory(bytes.into()), &ReadOptions::default()).expect("the shipped pictures are intact")
}

pub(super) fn is_picture(head: &[u8]) -> bool {
    match image::guess_format(head) {
        // A table's header may begin "P1,P2" or "P1 P2".
        Ok(ImageFormat::Pnm) => {
            head[2..].first().is_some_and(u8::is_ascii_whitespace)
                && head[2..]
                    .trim_ascii_start()
                    .first()
                    .is_some_and(|next| next.is_ascii_digit() || *next == b'#')
                && head[1] != b'7'
        }
        Ok(format) => matches!(format, ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Tiff),
        Err(_) => false,
    }
}

/// One picture as `rows x columns`; a folder as `pictures x rows x columns`.
pub(super) fn as_array(source: &Source, options: &ReadOptions) -> Parsed<Array> {
    let Source::Folder(folder) = source else {
        return Ok(Values::F32(decode(source, options)?.into_dyn()).into());
    };
    let (pictures, notes) = in_folder(folder, options)?;
    let views: Vec<_> = pictures.iter().map(|picture| picture.view()).collect();
    let stack = stack(Axis(0), &views)
        .map_err(|_| "its pictures differ in size: give them one size, or cut patches from them")?;
    Ok(Array { notes, ..Values::F32(stack.into_dyn()).into() })
}

fn decode(source: &Source, options: &ReadOptions) -> Parsed<Array2<f32>> {
    let reader = || -> Parsed<_> {
        let (mut reader, mut limits) =
            (ImageReader::new(source.reader()?).with_guessed_format()?, Limits::no_limits());
        limits.max_alloc = Some(options.max_size.max(1 << 24));
        reader.limits(limits);
        Ok(reader)
    };
    let (width, height) = reader()?.into_dimensions().map_err(damaged)?;
    options.admit(&[height as usize, width as usize], 4)?;
    if reader()?.format() == Some(ImageFormat::Tiff) && has_second_page(source)? {
        return Err(
            "this TIFF file has several pages: save each as a file in a folder, or all as an NPY stack"
                .into(),
        );
    }
    let picture = reader()?.decode().map_err(damaged)?;
    let levels = if picture.color().has_color() {
        picture
            .into_rgb32f()
            .pixels()
            .map(|pixel| pixel.0.iter().zip(LUMA).map(|(level, weight)| level * weight).sum())
            .collect()
    } else {
        picture.into_luma16().iter().map(|&level| f32::from(level) / 65535.0).collect()
    };
    Ok(Array2::from_shape_vec((height as usize, width as usize), levels)?)
}

/// A page is a count of 12-byte fields, the fields, and the offset of the next page.
fn has_second_page(source: &Source) -> Parsed<bool> {
    let is_little = source.bytes_at(0, 1)? == b"I";
    let number = |offset: u64, size: u64| -> Parsed<u64> {
        let mut bytes = source.bytes_at(offset, size)?;
        if is_little {
            bytes.reverse();
        }
        Ok(bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte)))
    };
    let page = number(4, 4)?;
    Ok(number(2, 2)? == 42 && number(page + 2 + 12 * number(page, 2)?, 4)? != 0)
}

/// In the order of their names.
fn in_folder(folder: &Path, options: &ReadOptions) -> Parsed<(Vec<Array2<f32>>, Vec<String>)> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Parsed<Vec<_>>>()?;
    paths.sort();
    let (mut pictures, mut others, mut pixels) = (Vec::new(), Vec::new(), 0);
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let format = ImageFormat::from_path(&path).ok();
        if name.starts_with('.') || !path.is_file() || !format.is_some_and(|format| format.reading_enabled())
        {
            others.push(format!("{name:?}"));
            continue;
        }
        let picture = Source::open(&path, options).and_then(|source| decode(&source, options));
        let picture = picture.map_err(|problem| format!("{name:?}: {problem}"))?;
        pixels = options.admit(&[pixels + picture.len()], 4)?;
        pictures.push(picture);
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
