//! TIFF, which microscopes use for numbers of any type and for stacks.

use std::borrow::Cow;
use std::io::{Read, Seek};
use std::ops::Range;

use ndarray::{Array2, ArrayD, Axis};
use tiff::decoder::{ChunkType, Decoder, DecodingResult, Limits};
use tiff::tags::{ByteOrder, Tag};
use tiff::{ColorType, TiffError};

use super::upright;
use crate::files::grey::LUMA;
use crate::files::scalar::{Kind, Packing, Scalar, reserve};
use crate::files::source::{Source, read_all};
use crate::files::stored::Slab;
use crate::files::{Array, DAMAGED, Parsed, ReadOptions, Values, damaged};

const PALETTE: u16 = 3;

fn explained(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(kind) => {
            format!(
                "this kind of TIFF is not read ({kind}): save it as grey or RGB, with deflate, LZW or no compression"
            )
        }
        // The crate fails on some intact tiles that overhang the picture.
        other if other.to_string().contains("lzw end code") => {
            "it is cut off, or has LZW tiles that are not read: save it in strips, or with deflate".into()
        }
        other => damaged(other),
    }
}

/// The pages of a file.
pub(super) struct Movie<'a> {
    source: Cow<'a, Source>,
    options: ReadOptions,
    limits: Limits,
    /// The directory of each. Only the first has one if `are_described` is false.
    directories: Vec<usize>,
    are_described: bool,
    /// `pages x rows x columns`.
    shape: [usize; 3],
    /// The bytes of a value, and those that decoding a page takes.
    costs: (f64, f64),
    pub(super) notes: Vec<String>,
}

impl<'a> Movie<'a> {
    pub(super) fn open(source: &'a Source, options: &ReadOptions) -> Parsed<Self> {
        let mut limits = Limits::default();
        // A tag's values cannot outnumber the file's bytes, and each takes 32 in memory.
        let length = source.len() as usize;
        (limits.decoding_buffer_size, limits.ifd_value_size, limits.intermediate_buffer_size) =
            (32 * length, 32 * length, length);
        let mut decoder = Decoder::new(source.reader()?).map_err(explained)?.with_limits(limits.clone());
        let (mut pages, mut palettes) = (Vec::new(), Vec::new());
        for index in 0.. {
            let mut number = |tag| decoder.find_tag_unsigned::<u32>(tag).map_err(explained);
            // A thumbnail, or a level of a pyramid.
            let is_reduced = number(Tag::NewSubfileType)?.is_some_and(|kind| kind & 1 == 1);
            if number(Tag::PhotometricInterpretation)? == Some(PALETTE.into()) {
                palettes.extend(decoder.ifd_pointer().map(|directory| directory.0 as usize));
            }
            if !is_reduced || pages.is_empty() && !decoder.more_images() {
                pages.push((index, decoder.dimensions().map_err(explained)?));
            }
            if !decoder.more_images() {
                break;
            }
            decoder.next_image().map_err(explained)?;
        }
        let (width, height) = pages[0].1;
        if pages.iter().any(|page| page.1 != (width, height)) {
            return Err("its pages differ in size: save each as a file of its own".into());
        }
        let patched = (!palettes.is_empty())
            .then(|| as_grey(read_all(source.reader()?, options)?, &palettes))
            .transpose()?;
        let source = patched.map_or(Cow::Borrowed(source), Cow::Owned);
        let mut decoder = Decoder::new(source.reader()?).map_err(explained)?.with_limits(limits.clone());
        decoder.seek_to_image(pages[0].0).map_err(explained)?;
        let described = decoder.get_tag_ascii_string(Tag::ImageDescription).unwrap_or_default();
        let stated = |key: &str| {
            described.lines().find_map(|line| line.strip_prefix(key)?.trim().parse::<usize>().ok())
        };
        let (images, axes) =
            (stated("images="), ["channels=", "slices=", "frames="].map(|key| stated(key).unwrap_or(1)));
        let notes = Vec::from_iter((axes[0] > 1 || axes[1].min(axes[2]) > 1).then(|| {
            format!(
                "its pages take turns among {} channels and {} slices, and each is read as a sample",
                axes[0], axes[1]
            )
        }));
        // Beyond 4 GiB, and on request, ImageJ describes only the first picture, and the others follow its bytes.
        let images = images.filter(|images| described.starts_with("ImageJ=") && *images > pages.len());
        let count = images.unwrap_or(pages.len());
        let layout = decoder.image_buffer_layout().map_err(explained)?;
        let is_wide = decoder.colortype().map_err(explained)?.bit_depth() > 16;
        limits.decoding_buffer_size = limits.decoding_buffer_size.max(layout.complete_len);
        let is_turned = decoder
            .find_tag_unsigned::<u8>(Tag::Orientation)
            .map_err(explained)?
            .is_some_and(|own| (5..=8).contains(&own));
        let [rows, columns] =
            if is_turned { [width, height] } else { [height, width] }.map(|length| length as usize);
        drop(decoder);
        Ok(Self {
            source,
            options: options.clone(),
            limits,
            directories: pages.iter().map(|page| page.0).collect(),
            are_described: images.is_none(),
            shape: [count, rows, columns],
            costs: (if is_wide { 3.0 } else { 1.0 }, 9.0 * layout.complete_len as f64),
            notes,
        })
    }

    /// The same, if it may stay in its file.
    pub(super) fn stored(&self) -> Option<Movie<'static>> {
        let (options, is_stack) = (&self.options, self.shape[0] > 1 || self.options.is_for_shard());
        (is_stack && self.source.keeps(&self.shape, options) && !options.transpose && !options.colour).then(
            || Movie {
                source: Cow::Owned(Source::clone(&self.source)),
                options: options.unlimited(),
                limits: self.limits.clone(),
                directories: self.directories.clone(),
                notes: self.notes.clone(),
                ..*self
            },
        )
    }

    /// `pages x rows x columns`, with red, green and blue mixed by these weights.
    pub(super) fn all(&self, mix: &[f32; 3]) -> Parsed<Values> {
        self.pages(0..self.shape[0], mix)
    }

    fn pages(&self, pages: Range<usize>, mix: &[f32; 3]) -> Parsed<Values> {
        let (source, options, count) = (&*self.source, &self.options, pages.len());
        let bytes = options.within_limit(&[count, self.shape[1], self.shape[2]], 4)?;
        options.require_room(bytes * self.costs.0 + self.costs.1)?;
        let mut decoder = Decoder::new(source.reader()?).map_err(explained)?.with_limits(self.limits.clone());
        let (mut narrow, mut wide, mut shape) = (Vec::new(), Vec::new(), [count, 0, 0]);
        for index in pages.clone() {
            if self.are_described || index == pages.start {
                decoder
                    .seek_to_image(self.directories[if self.are_described { index } else { 0 }])
                    .map_err(explained)?;
            }
            let page = match self.are_described {
                true => page(&mut decoder, mix)?,
                false => following_page(&mut decoder, source, index as u64, options, mix)?,
            };
            let orientation = decoder.find_tag_unsigned(Tag::Orientation).map_err(explained)?.unwrap_or(1);
            let (page, is_narrow) = (upright(page.0, orientation), page.1);
            if index == pages.start {
                (shape[1], shape[2]) = page.dim();
                if is_narrow {
                    narrow = reserve(count * page.len())?
                } else {
                    wide = reserve(count * page.len())?
                }
            }
            if is_narrow { narrow.extend(page.iter().map(|&value| value as f32)) } else { wide.extend(&page) }
        }
        let mixed = |_| "its pages differ in type: save each as a file of its own";
        Ok(match wide.is_empty() {
            true => ArrayD::from_shape_vec(&shape[..], narrow).map_err(mixed)?.into(),
            false => ArrayD::<f64>::from_shape_vec(&shape[..], wide).map_err(mixed)?.into(),
        })
    }
}

impl Slab for Movie<'static> {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, _: usize, range: Range<usize>) -> Parsed<Array> {
        let values = self.pages(range, &LUMA)?;
        if values.shape()[1..] != self.shape[1..] {
            return Err("its pages differ in orientation: save each as a file of its own".into());
        }
        Ok(Array { notes: self.notes.clone(), ..values.into() })
    }

    /// A page is found by way of all before it, which costs about as much as a thousandth of them do to decode.
    fn grain(&self, _: usize) -> usize {
        2 + self.shape[0] / 1000
    }
}

/// The `tiff` crate refuses a palette, so those directories are made to say "grey", and the indices looked up later.
fn as_grey(mut bytes: Vec<u8>, directories: &[usize]) -> Parsed<Source> {
    let (is_little, is_big) = (bytes[0] == b'I', bytes[2..4].contains(&43));
    let short = |number: u16| if is_little { number.to_le_bytes() } else { number.to_be_bytes() };
    let (count, entry, value) = if is_big { (8, 20, 12) } else { (2, 12, 8) };
    for directory in directories {
        let mut entries = bytes.get_mut(directory + count..).ok_or(DAMAGED)?.chunks_exact_mut(entry);
        let entry = entries
            .find(|entry| entry[..2] == short(Tag::PhotometricInterpretation.to_u16()))
            .ok_or(DAMAGED)?;
        entry[value..].iter_mut().filter(|byte| u16::from(**byte) == PALETTE).for_each(|byte| *byte = 1);
    }
    Ok(Source::Memory(bytes))
}

/// The values of a page, and whether `f32` holds them.
type Page = (Array2<f64>, bool);

fn page(decoder: &mut Decoder<impl Read + Seek>, mix: &[f32; 3]) -> Parsed<Page> {
    let ((width, height), colour) =
        (decoder.dimensions().map_err(explained)?, decoder.colortype().map_err(explained)?);
    let (width, height, bits) = (width as usize, height as usize, colour.bit_depth());
    let weights: &[f32] = match colour {
        ColorType::YCbCr(8) if mix.contains(&1.0) => {
            return Err(
                "the colours of a YCbCr TIFF are not read: save it as RGB, or leave out --colour".into()
            );
        }
        ColorType::Gray(_) | ColorType::GrayA(_) | ColorType::YCbCr(8) => &[1.0],
        ColorType::Multiband { num_samples: 2, .. } if has_alpha(decoder) => &[1.0],
        ColorType::RGB(_) | ColorType::RGBA(_) | ColorType::CMYK(8 | 16) => mix,
        other => {
            return Err(format!(
                "a TIFF of {other:?} is not read: save it as grey or RGB, or a page for each channel"
            )
            .into());
        }
    };
    if !matches!((bits, colour), (8 | 16 | 32 | 64, _) | (1 | 2 | 4, ColorType::Gray(_))) {
        return Err(format!("a TIFF of {bits} bits is not read: save it with 8 or 16").into());
    }
    // The crate fails on these.
    if decoder.get_chunk_type() == ChunkType::Tile
        && decoder.image_buffer_layout().map_err(explained)?.planes > 1
    {
        return Err(
            "a TIFF with tiles for each colour is not read: save it in strips, or with contiguous colours"
                .into(),
        );
    }
    let mut stored = DecodingResult::U8(Vec::new());
    let layout = decoder.read_image_to_buffer(&mut stored).map_err(explained)?;
    macro_rules! widened {
        ($($kind:ident)*) => {
            match &stored {
                DecodingResult::U8(bytes) if bits < 8 => unpacked(bytes, bits.into(), width),
                DecodingResult::F16(values) => values.iter().map(|value| value.to_f64()).collect(),
                $(DecodingResult::$kind(values) => values.iter().map(|&value| value as f64).collect(),)*
            }
        };
    }
    let numbers: Vec<f64> = widened!(U8 U16 U32 U64 F32 F64 I8 I16 I32 I64);
    let is_level = matches!(stored, DecodingResult::U8(_) | DecodingResult::U16(_));
    let is_narrow = bits <= 16 || matches!(stored, DecodingResult::F32(_));
    let (pixels, full) = (width * height, if is_level { f64::from((1 << bits) - 1) } else { 1.0 });
    let channels = numbers.len() / pixels.max(1);
    let channel = |pixel: usize, channel: usize| {
        numbers[if layout.planes > 1 { channel * pixels + pixel } else { pixel * channels + channel }] / full
    };
    let palette = decoder.find_tag_unsigned_vec::<u16>(Tag::ColorMap).map_err(explained)?;
    let palette = palette.filter(|palette| is_level && channels == 1 && palette.len() == 3 << bits);
    let grey = |pixel: usize| {
        let level = |own: usize| match &palette {
            Some(palette) => f64::from(palette[(own << bits) + numbers[pixel] as usize]) / 65535.0,
            None if matches!(colour, ColorType::CMYK(_)) => {
                (1.0 - channel(pixel, own)) * (1.0 - channel(pixel, 3))
            }
            None => channel(pixel, own),
        };
        let weights = if palette.is_some() { mix } else { weights };
        weights.iter().enumerate().map(|(own, &weight)| f64::from(weight) * level(own)).sum()
    };
    Ok((Array2::from_shape_vec((height, width), (0..pixels).map(grey).collect())?, is_narrow))
}

fn has_alpha(decoder: &mut Decoder<impl Read + Seek>) -> bool {
    matches!(decoder.find_tag_unsigned::<u16>(Tag::ExtraSamples), Ok(Some(1 | 2)))
}

/// Each row begins a new byte, and the first pixel has the highest bits.
fn unpacked(bytes: &[u8], bits: usize, width: usize) -> Vec<f64> {
    let pixel = |row: &[u8], at: usize| {
        f64::from(row[at * bits / 8] >> (8 - bits - at * bits % 8) & ((1 << bits) - 1))
    };
    bytes
        .chunks_exact((width * bits).div_ceil(8))
        .flat_map(|row| (0..width).map(move |at| pixel(row, at)))
        .collect()
}

fn following_page(
    decoder: &mut Decoder<impl Read + Seek>,
    source: &Source,
    index: u64,
    options: &ReadOptions,
    mix: &[f32; 3],
) -> Parsed<Page> {
    let ((width, height), colour) =
        (decoder.dimensions().map_err(explained)?, decoder.colortype().map_err(explained)?);
    let mut number =
        |tag| decoder.find_tag_unsigned_vec::<u64>(tag).map(|own| own.and_then(|own| own.first().copied()));
    let (start, format) = (number(Tag::StripOffsets)?.ok_or(DAMAGED)?, number(Tag::SampleFormat)?);
    let is_plain = number(Tag::Compression)?.is_none_or(|kind| kind == 1)
        && number(Tag::PhotometricInterpretation)? != Some(0);
    let kind = [Kind::Unsigned, Kind::Signed, Kind::Float][format.unwrap_or(1).clamp(1, 3) as usize - 1];
    let (bits, channels) = (colour.bit_depth(), usize::from(colour.num_samples()));
    let scalar = Scalar::new(kind, usize::from(bits) / 8, decoder.byte_order() == ByteOrder::BigEndian)
        .filter(|_| is_plain && matches!(colour, ColorType::Gray(_) | ColorType::RGB(_)))
        .ok_or("it holds fewer pages than its ImageJ description says: save it again as plain grey or RGB")?;
    let shape = [height as usize, width as usize, channels];
    let start = start + index * (shape.iter().product::<usize>() * scalar.size) as u64;
    let packing = Packing { shape: &shape, column_major: false };
    let values =
        scalar.read(&mut source.reader_at(start)?, source.len().saturating_sub(start), packing, options)?;
    let (is_narrow, is_level) = (matches!(values, Values::F32(_)), kind == Kind::Unsigned && bits <= 16);
    let weights = ndarray::aview1(if channels == 3 { mix } else { &[1.0] }).mapv(f64::from);
    let full = if is_level { f64::from((1 << bits) - 1) } else { 1.0 };
    let grey = values.into_f64().map_axis(Axis(2), |pixel| pixel.dot(&weights) / full);
    Ok((grey.into_dimensionality()?, is_narrow))
}
