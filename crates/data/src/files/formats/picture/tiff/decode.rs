//! The levels of one plane of a TIFF file.

use antihebb_rows::{FileHint, FileOption};
use ndarray::Array3;
use tiff::ColorType;
use tiff::decoder::{ChunkType, DecodingResult};
use tiff::tags::{ByteOrder, Tag};

use super::pages::{Page, explained};
use crate::files::array::{Kind, Packing, Scalar};
use crate::files::formats::picture::upright;
use crate::files::source::Source;
use crate::files::{DAMAGED, Parsed, ReadOptions, refusal};

/// One picture of a movie.
#[derive(Clone, Copy)]
pub(super) enum Plane {
    /// A page, by its place.
    Page(usize),
    /// One sample of each pixel of a page.
    Sample(usize, usize),
    /// A picture with no directory, whose bytes follow those of a page and of so many others less one.
    Following(usize, usize),
}

impl Plane {
    pub(super) fn page(self) -> usize {
        let (Self::Page(page) | Self::Sample(page, _) | Self::Following(page, _)) = self;
        page
    }
}

/// The numbers of a page as they are stored.
struct Stored {
    numbers: Vec<f64>,
    /// Whether each sample has a plane of its own.
    is_planar: bool,
    colour: ColorType,
    has_alpha: bool,
}

impl Page {
    /// Whether single precision holds its numbers.
    pub(super) fn is_narrow(&self) -> bool {
        self.bits <= 16 || self.bits == 32 && self.format == 3
    }

    /// The number that stands for full brightness. Signed, wide and floating-point numbers are not scaled.
    fn full(&self) -> f64 {
        if self.bits <= 16 && self.format == 1 { f64::from((1 << self.bits) - 1) } else { 1.0 }
    }

    /// Returns the page's palette as red, green and blue from 0 to 1, if it has one.
    pub(super) fn palette(&self, source: &Source) -> Parsed<Option<Vec<[f64; 3]>>> {
        if !self.has_palette() || self.bits > 16 || self.format != 1 {
            return Ok(None);
        }
        let levels = self.decoder(source)?.find_tag_unsigned_vec::<u16>(Tag::ColorMap).map_err(explained)?;
        let count = 1 << self.bits;
        let colour = |levels: &[u16], index: usize| {
            [0, 1, 2].map(|own| f64::from(levels[own * count + index]) / 65535.0)
        };
        Ok(levels
            .filter(|levels| levels.len() == 3 * count)
            .map(|levels| (0..count).map(|index| colour(&levels, index)).collect()))
    }

    /// Where its bytes begin and how they are stored, if they are plain grey or RGB with no compression.
    fn plain_bytes(&self, source: &Source) -> Parsed<Option<(u64, Scalar, ColorType)>> {
        let mut decoder = self.decoder(source)?;
        let colour = decoder.colortype().map_err(explained)?;
        let kind = [Kind::Unsigned, Kind::Signed, Kind::Float][usize::from(self.format.clamp(1, 3)) - 1];
        let scalar = Scalar::new(kind, self.bits / 8, decoder.byte_order() == ByteOrder::BigEndian);
        let mut number = |tag| {
            decoder.find_tag_unsigned_vec::<u64>(tag).map(|all| all?.first().copied()).map_err(explained)
        };
        let is_plain = number(Tag::Compression)?.is_none_or(|kind| kind == 1)
            && matches!(colour, ColorType::Gray(_) | ColorType::RGB(_));
        Ok(number(Tag::StripOffsets)?
            .zip(scalar)
            .filter(|_| is_plain)
            .map(|(start, scalar)| (start, scalar, colour)))
    }

    /// Returns the number of pictures like this one that fit in the file, from its first byte on.
    pub(super) fn pictures_that_fit(&self, source: &Source) -> Parsed<usize> {
        let Some((start, scalar, _)) = self.plain_bytes(source)? else { return Ok(1) };
        let bytes = self.pixels().saturating_mul(self.samples * scalar.size).max(1);
        Ok(source.len().saturating_sub(start) as usize / bytes)
    }

    fn following(&self, source: &Source, number: usize) -> Parsed<Stored> {
        let (start, scalar, colour) = self.plain_bytes(source)?.ok_or(DAMAGED)?;
        let count = self.pixels() * self.samples;
        let start = start + (number * count * scalar.size) as u64;
        let packing = Packing { shape: &[count], column_major: false };
        let values = scalar.read(
            &mut source.reader_at(start)?,
            source.len().saturating_sub(start),
            packing,
            ReadOptions::unlimited(),
        )?;
        Ok(Stored {
            numbers: values.into_f64().into_raw_vec_and_offset().0,
            is_planar: self.is_planar,
            colour,
            has_alpha: false,
        })
    }

    fn stored(&self, source: &Source) -> Parsed<Stored> {
        let mut decoder = self.decoder(source)?;
        let colour = decoder.colortype().map_err(explained)?;
        let bits = self.bits;
        if !matches!((bits, colour), (8 | 16 | 32 | 64, _) | (1 | 2 | 4, ColorType::Gray(_))) {
            return Err(format!("a TIFF of {bits} bits is not read: save it with 8 or 16").into());
        }
        // The library fails on these.
        if decoder.get_chunk_type() == ChunkType::Tile
            && decoder.image_buffer_layout().map_err(explained)?.planes > 1
        {
            return Err("a TIFF with tiles for each colour is not read: save it in strips, or with contiguous colours".into());
        }
        let mut stored = DecodingResult::U8(Vec::new());
        let layout = decoder.read_image_to_buffer(&mut stored).map_err(explained)?;
        macro_rules! widened {
            ($($kind:ident)*) => {
                match &stored {
                    DecodingResult::U8(bytes) if bits < 8 => unpacked(bytes, bits, self.size.0 as usize),
                    DecodingResult::F16(values) => values.iter().map(|value| value.to_f64()).collect(),
                    $(DecodingResult::$kind(values) => values.iter().map(|&value| value as f64).collect(),)*
                }
            };
        }
        let has_alpha = matches!(decoder.find_tag_unsigned::<u16>(Tag::ExtraSamples), Ok(Some(1 | 2)));
        Ok(Stored {
            numbers: widened!(U8 U16 U32 U64 F32 F64 I8 I16 I32 I64),
            is_planar: layout.planes > 1,
            colour,
            has_alpha,
        })
    }

    /// The levels of a `plane` of this page as `mixes x rows x columns`, upright. Each of the `mixes` weighs red, green and
    /// blue. The numbers are indices into the `palette`, if one is given.
    pub(super) fn levels(
        &self,
        source: &Source,
        plane: Plane,
        mixes: &[[f32; 3]],
        palette: Option<&[[f64; 3]]>,
    ) -> Parsed<Array3<f64>> {
        let stored = if let Plane::Following(_, number) = plane {
            self.following(source, number)?
        } else {
            self.stored(source)?
        };
        let pixels = self.pixels();
        let samples = stored.numbers.len() / pixels;
        let full = self.full();
        let sample = |pixel: usize, own: usize| {
            stored.numbers[if stored.is_planar { own * pixels + pixel } else { pixel * samples + own }] / full
        };
        let one_sample =
            |own: usize| Vec::from_iter((0..pixels).map(|pixel| sample(pixel, own))).repeat(mixes.len());
        let mixed = |colour: &dyn Fn(usize) -> [f64; 3]| {
            let mix = |pixel, weights: &[f32; 3]| {
                colour(pixel).iter().zip(weights).map(|(level, &weight)| f64::from(weight) * level).sum()
            };
            Vec::from_iter(mixes.iter().flat_map(|weights| (0..pixels).map(move |pixel| mix(pixel, weights))))
        };
        let levels = match (plane, stored.colour, palette) {
            (Plane::Sample(_, own), ..) if own < samples => one_sample(own),
            (Plane::Sample(..), ..) => return Err(DAMAGED.into()),
            (_, ColorType::Gray(_), Some(palette)) => mixed(&|pixel| palette[stored.numbers[pixel] as usize]),
            (_, ColorType::YCbCr(8), _) if mixes[0].contains(&1.0) => {
                return Err(refusal(
                    "the colours of a YCbCr TIFF are not read, unless it is saved as RGB",
                    FileHint::Omit(FileOption::Colour),
                ));
            }
            (_, ColorType::Gray(_) | ColorType::GrayA(_) | ColorType::YCbCr(8), _) => one_sample(0),
            (_, ColorType::Multiband { num_samples: 2, .. }, _) if stored.has_alpha => one_sample(0),
            (_, ColorType::RGB(_) | ColorType::RGBA(_), _) => {
                mixed(&|pixel| [0, 1, 2].map(|own| sample(pixel, own)))
            }
            (_, ColorType::CMYK(8 | 16), _) => {
                mixed(&|pixel| [0, 1, 2].map(|own| (1.0 - sample(pixel, own)) * (1.0 - sample(pixel, 3))))
            }
            (_, other, _) => {
                return Err(format!(
                    "a TIFF of {other:?} is not read: save it as grey or RGB, or a page for each channel"
                )
                .into());
            }
        };
        let (width, height) = self.size;
        Ok(upright(
            Array3::from_shape_vec((mixes.len(), height as usize, width as usize), levels)?,
            self.orientation,
        ))
    }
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
