//! The pages of a TIFF file, and decoders that begin at one of them.

use std::collections::BTreeSet;
use std::io::{self, Read, Seek, SeekFrom};

use tiff::TiffError;
use tiff::decoder::{Decoder, IfdDecoder, Limits};
use tiff::tags::{IfdPointer, Tag, Type, ValueBuffer};

use crate::files::source::{Input, Source};
use crate::files::{DAMAGED, Parsed, damaged};

// What the numbers of a page stand for.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u16 = 3;

/// What the directory of a page states.
pub(super) struct Page {
    /// Where its directory lies in the file.
    directory: u64,
    /// Whether it is a thumbnail, or a lower level of a pyramid.
    pub(super) is_reduced: bool,
    /// The page's width and height.
    pub(super) size: (u32, u32),
    pub(super) orientation: u8,
    /// The numbers in a pixel.
    pub(super) samples: usize,
    /// Whether each of those has a plane of its own.
    pub(super) is_planar: bool,
    pub(super) bits: usize,
    /// 1 for unsigned numbers, 2 for signed ones and 3 for floats.
    pub(super) format: u16,
    photometric: u16,
    /// The page's description, if those of all pages were asked for.
    pub(super) description: String,
}

impl Page {
    /// Whether its pixels are made of colours.
    pub(super) fn has_colour(&self) -> bool {
        !matches!(self.photometric, WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE)
    }

    pub(super) fn has_palette(&self) -> bool {
        self.photometric == PALETTE
    }

    pub(super) fn pixels(&self) -> usize {
        self.size.0 as usize * self.size.1 as usize
    }

    /// A decoder that stands at this page, and gives its numbers as they are stored.
    pub(super) fn decoder(&self, source: &Source) -> Parsed<Decoder<Patched>> {
        let header = source.bytes_at(0, 4)?;
        let is_big = header[2..].contains(&43);
        let bytes_of = |number: u64, size: usize| match header[0] {
            b'I' => number.to_le_bytes()[..size].to_vec(),
            _ => number.to_be_bytes()[8 - size..].to_vec(),
        };
        let pointer = if is_big { 8 } else { 4 };
        let mut patches = vec![(pointer as u64, bytes_of(self.directory, pointer))];
        // The library inverts the one, and refuses the other.
        if matches!(self.photometric, WHITE_IS_ZERO | PALETTE) {
            /// The tags of a directory rise, so this one is among the first.
            const FIRST_ENTRIES: usize = 64;
            let start = self.directory + if is_big { 8 } else { 2 };
            let size = 4 + 2 * pointer;
            let tag = bytes_of(Tag::PhotometricInterpretation.to_u16().into(), 2);
            let entries = source.bytes_at(start, (FIRST_ENTRIES * size) as u64)?;
            if let Some(place) = entries.chunks_exact(size).position(|entry| entry[..2] == tag) {
                let short = bytes_of(Type::SHORT.to_u16().into(), 2);
                let entry = [tag, short, bytes_of(1, pointer), bytes_of(BLACK_IS_ZERO.into(), 2)].concat();
                patches.push((start + (place * size) as u64, entry));
            }
        }
        let mut limits = limits(source);
        limits.decoding_buffer_size =
            limits.decoding_buffer_size.max(self.pixels().saturating_mul(self.samples * 8));
        Ok(Decoder::new(Patched { input: source.reader()?, position: 0, patches })
            .map_err(explained)?
            .with_limits(limits))
    }
}

/// A tag's values cannot outnumber the file's bytes, and each takes 32 in memory.
fn limits(source: &Source) -> Limits {
    let length = source.len() as usize;
    let mut limits = Limits::default();
    limits.decoding_buffer_size = 32 * length;
    limits.ifd_value_size = 32 * length;
    limits.intermediate_buffer_size = length;
    limits
}

/// The description of the first page, and the name and settings of the program that wrote it.
pub(super) fn first_texts(source: &Source) -> Parsed<[String; 2]> {
    let mut decoder = Decoder::new(source.reader()?).map_err(explained)?.with_limits(limits(source));
    Ok([Tag::ImageDescription, Tag::Software].map(|tag| text(&mut decoder.image_ifd(), tag, source)))
}

/// The text of a `tag`, which is empty if there is none. Programs write it in any encoding.
fn text(tags: &mut IfdDecoder, tag: Tag, source: &Source) -> String {
    let mut bytes = ValueBuffer::empty(Type::BYTE);
    if tags.find_entry(tag).is_none_or(|entry| entry.count() > source.len())
        || tags.find_tag_buf(tag, &mut bytes).is_err()
    {
        return String::new();
    }
    String::from_utf8_lossy(bytes.as_bytes()).trim_end_matches('\0').into()
}

/// Every page of a file. Their descriptions can be long, and are read only `with_descriptions`.
pub(super) fn all(source: &Source, with_descriptions: bool) -> Parsed<Vec<Page>> {
    let mut decoder =
        Decoder::new(source.buffered_at(0, 512)?).map_err(explained)?.with_limits(limits(source));
    let mut pages = Vec::<Page>::new();
    let mut seen = BTreeSet::new();
    let mut next = decoder.ifd_pointer();
    while let Some(IfdPointer(place)) = next {
        if !seen.insert(place) {
            return Err(damaged("its pages form a circle").into());
        }
        let directory = decoder.read_directory(IfdPointer(place)).map_err(explained)?;
        next = directory.next();
        let tags = &mut decoder.read_directory_tags(&directory);
        let description =
            if with_descriptions { text(tags, Tag::ImageDescription, source) } else { String::new() };
        let mut number =
            |tag| tags.find_tag_unsigned_vec::<u32>(tag).map(|all| all?.first().copied()).map_err(explained);
        pages.push(Page {
            directory: place,
            is_reduced: number(Tag::NewSubfileType)?.is_some_and(|kind| kind & 1 == 1),
            size: (number(Tag::ImageWidth)?.ok_or(DAMAGED)?, number(Tag::ImageLength)?.ok_or(DAMAGED)?),
            orientation: number(Tag::Orientation)?.unwrap_or(1) as u8,
            samples: usize::from(number(Tag::SamplesPerPixel)?.unwrap_or(1) as u16).max(1),
            is_planar: number(Tag::PlanarConfiguration)? == Some(2),
            bits: number(Tag::BitsPerSample)?.unwrap_or(1) as usize,
            format: number(Tag::SampleFormat)?.unwrap_or(1) as u16,
            photometric: number(Tag::PhotometricInterpretation)?.map_or(BLACK_IS_ZERO, |own| own as u16),
            description,
        });
    }
    Ok(pages)
}

/// The bytes of a file, with some of them replaced.
pub(super) struct Patched {
    input: Box<dyn Input>,
    position: u64,
    /// Where each replacement begins, and its bytes.
    patches: Vec<(u64, Vec<u8>)>,
}

impl Read for Patched {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(out)?;
        let end = self.position + count as u64;
        for (start, bytes) in &self.patches {
            for place in self.position.max(*start)..end.min(start + bytes.len() as u64) {
                out[(place - self.position) as usize] = bytes[(place - start) as usize];
            }
        }
        self.position = end;
        Ok(count)
    }
}

impl Seek for Patched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.position = self.input.seek(to)?;
        Ok(self.position)
    }
}

pub(super) fn explained(error: TiffError) -> String {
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
