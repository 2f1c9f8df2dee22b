//! Picture files, and folders of them, as grey levels or as three planes of colour.

mod tiff;

use std::fs;
use std::io::BufRead;
use std::path::{Path, PathBuf};

use image::codecs::png::PngDecoder;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use ndarray::{Array2, Array3, Axis, Dimension, Ix3, stack};

use super::Visitor;
use super::signatures::is_tiff;
use crate::files::content::Content;
use crate::files::grey::{LUMA, Planes, mix, require_finite};
use crate::files::source::Source;
use crate::files::{Array, Entry, Parsed, ReadOptions, Values, damaged};
use crate::with_values;

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    visitor.offer(Entry::unsized_as("", if options.colour { "colour levels" } else { "grey levels" }), || {
        let is_one = !matches!(source, Source::Folder(_)) && is_tiff(&source.bytes_at(0, 4)?);
        let movie = is_one.then(|| tiff::Movie::open(source, options)).transpose()?;
        if let Some(stored) = movie.as_ref().and_then(tiff::Movie::stored) {
            return Content::stored(stored, options);
        }
        let mut array = as_array(source, options)?;
        array.notes.extend(movie.into_iter().flat_map(|movie| movie.notes));
        Ok(Content::Numbers(array))
    })
}

pub(super) fn each(source: &Source, options: &ReadOptions) -> Parsed<Planes> {
    match source {
        Source::Folder(folder) => in_folder(folder, options),
        _ => Ok(Planes { planes: pages(source, options, &mut false)?, ..Planes::default() }),
    }
}

/// One grey picture as `rows x columns`, and several as `pictures x rows x columns`. Colour adds an axis after the first.
fn as_array(source: &Source, options: &ReadOptions) -> Parsed<Array> {
    if !options.colour && !matches!(source, Source::Folder(_)) {
        let values: Values = with_values!(stack_of(source, options, &mut false)?, stack => {
            if stack.shape()[0] == 1 && !options.is_for_shard() { stack.remove_axis(Axis(0)) } else { stack }.into()
        });
        return Ok(values.into());
    }
    let found = each(source, options)?;
    let stack = found.stacked(options)?.into_dyn();
    let stack = if options.colour { stack } else { stack.remove_axis(Axis(1)) };
    Ok(Array { notes: found.notes, ..Values::F32(stack).into() })
}

/// `planes x rows x columns`.
fn stack_of(source: &Source, options: &ReadOptions, lost_colour: &mut bool) -> Parsed<Values> {
    if !is_tiff(&source.bytes_at(0, 4)?) {
        return Ok(decode(source, options, lost_colour)?.into_dyn().into());
    }
    let movie = tiff::Movie::open(source, options)?;
    if !options.colour {
        return movie.all(&LUMA);
    }
    let planes = CHANNELS.iter().map(|weights| Ok(movie.all(weights)?.into_f32()));
    let planes = planes.collect::<Parsed<Vec<_>>>()?;
    let all = stack(Axis(1), &Vec::from_iter(planes.iter().map(|plane| plane.view())))?;
    let shape = [3 * all.shape()[0], all.shape()[2], all.shape()[3]];
    Ok(all.into_shape_clone(&shape[..])?.into())
}

fn pages(source: &Source, options: &ReadOptions, lost_colour: &mut bool) -> Parsed<Vec<Array2<f32>>> {
    let stack = stack_of(source, options, lost_colour)?.into_f32();
    require_finite(&stack)?;
    let stack = stack.into_dimensionality::<Ix3>()?;
    options.admit(stack.shape(), 4)?;
    Ok(stack.outer_iter().map(|page| page.as_standard_layout().into_owned()).collect())
}

/// The weights of red, green and blue in each plane of a colour picture.
const CHANNELS: [[f32; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

fn decode(source: &Source, options: &ReadOptions, lost_colour: &mut bool) -> Parsed<Array3<f32>> {
    let planes: &[[f32; 3]] = if options.colour { &CHANNELS } else { &[LUMA] };
    let (mut reader, mut limits) =
        (ImageReader::new(source.reader()?).with_guessed_format()?, Limits::no_limits());
    limits.max_alloc = Some(options.max_size.max(1 << 24));
    reader.limits(limits);
    let format = reader.format();
    let mut decoder = reader.into_decoder().map_err(damaged)?;
    let (width, height) = decoder.dimensions();
    // The decoded pixels, the grey levels, and a copy of those in what is made of them.
    let levels = options.within_limit(&[planes.len(), height as usize, width as usize], 4)?;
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
    *lost_colour |= picture.color().has_color() && !options.colour;
    let levels = match picture.color() {
        colour if !colour.has_color() => {
            Vec::from_iter(picture.into_luma16().iter().map(|&level| f32::from(level) / 65535.0))
                .repeat(planes.len())
        }
        colour if colour.bytes_per_pixel() <= 4 => mixed(&picture.into_rgb8(), 255.0, planes),
        _ => mixed(&picture.into_rgb16(), 65535.0, planes),
    };
    let levels = Array3::from_shape_vec((planes.len(), height as usize, width as usize), levels)?;
    Ok(upright(levels, orientation))
}

/// Each of `planes` in turn, from pixels of red, green and blue.
fn mixed<T: Copy + Into<f32>>(levels: &[T], full: f32, planes: &[[f32; 3]]) -> Vec<f32> {
    let plane = |weights| {
        levels.as_chunks().0.iter().map(move |pixel| mix(pixel.map(|level| level.into() / full), weights))
    };
    planes.iter().flat_map(plane).collect()
}

/// As a viewer shows a picture with this EXIF orientation.
fn upright<T: Clone, D: Dimension>(
    mut picture: ndarray::Array<T, D>,
    orientation: u8,
) -> ndarray::Array<T, D> {
    let rows = picture.ndim() - 2;
    if (5..=8).contains(&orientation) {
        picture.swap_axes(rows, rows + 1);
    }
    for (axis, orientations) in [(rows, [3, 4, 7, 8]), (rows + 1, [2, 3, 6, 7])] {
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

/// What a folder holds, in the order of the names.
#[derive(Default)]
struct Listing {
    pictures: Vec<PathBuf>,
    folders: Vec<PathBuf>,
    others: Vec<PathBuf>,
}

fn list(folder: &Path) -> Parsed<Listing> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<Parsed<Vec<_>>>()?;
    paths.sort();
    let mut listing = Listing::default();
    for path in paths {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let is_known = |format: ImageFormat| format.reading_enabled() || format == ImageFormat::Tiff;
        match () {
            () if name.starts_with(b".") || name == b"__MACOSX" => listing.others.push(path),
            () if path.is_dir() => listing.folders.push(path),
            () if path.is_file() && ImageFormat::from_path(&path).is_ok_and(is_known) => {
                listing.pictures.push(path)
            }
            () => listing.others.push(path),
        }
    }
    Ok(listing)
}

/// A folder that has no picture of its own has a subfolder for each class.
fn in_folder(folder: &Path, options: &ReadOptions) -> Parsed<Planes> {
    let Listing { mut pictures, folders, mut others } = list(folder)?;
    let has_classes = pictures.is_empty();
    for class in folders {
        let own = if has_classes { list(&class)? } else { Listing::default() };
        if own.pictures.is_empty() {
            others.push(class);
        } else {
            pictures.extend(own.pictures);
            others.extend(own.folders.into_iter().chain(own.others));
        }
    }
    let name = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_string_lossy().into_owned();
    let (mut found, mut pixels, mut admitted, mut lost_colour) = (Planes::default(), 0, 0, false);
    for path in pictures {
        let own = Source::open(&path, options).and_then(|source| pages(&source, options, &mut lost_colour));
        let own = own.map_err(|problem| format!("{:?}: {problem}", name(&path)))?;
        pixels += own.iter().map(Array2::len).sum::<usize>();
        options.within_limit(&[pixels], 4)?;
        // Asking the system takes longer than reading a small picture.
        if pixels > admitted + admitted / 64 {
            admitted = options.admit(&[pixels], 4)?;
        }
        let class = path.parent().filter(|_| has_classes).map(name);
        found.classes.extend(class.into_iter().cycle().take(own.len() / options.channels()));
        found.planes.extend(own);
    }
    if found.planes.is_empty() {
        return Err("the folder holds no PNG, JPEG, TIFF or PGM picture, and nor do its subfolders, and it has no array or table file: of a data set, give `train` or `test`".into());
    }
    others.sort();
    let shown: Vec<_> = others.iter().take(5).map(|path| format!("{:?}", name(path))).collect();
    let skipped = format!("skipped {} entries that are not pictures: {}", others.len(), shown.join(", "));
    found.notes.extend((!others.is_empty()).then_some(skipped));
    found.notes.extend(
        (has_classes && lost_colour)
            .then(|| "its pictures were made grey: --colour keeps their channels".into()),
    );
    Ok(found)
}
