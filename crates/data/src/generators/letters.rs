//! Characters on a small raster, as often as they occur in English (Földiák 1990, section 9).

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::ascii::{FONT_6X12, FONT_8X13, FONT_9X15};
use embedded_graphics::pixelcolor::BinaryColor;
use embedded_graphics::prelude::{OriginDimensions, Point};
use ndarray::{Array2, ArrayView2};
use rand::Rng;
use rand::distr::Distribution;
use rand::distr::weighted::WeightedIndex;

/// One of X11's fixed fonts, by the size of its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Font {
    /// 6x12. The entropies of its pixels sum to 25.4 bits, nearest to the 24.14 of Földiák's.
    Small,
    /// 8x13, with 36.5 bits.
    Medium,
    /// 9x15, with 43.4 bits.
    Large,
}

/// The characters of an English text, with space, capitals and punctuation, most frequent first.
#[derive(Clone, Debug)]
pub struct Letters {
    characters: Vec<char>,
    counts: Vec<u32>,
    images: Array2<f32>,
}

impl Letters {
    /// Rows and columns of a character. A smaller font stands at the top left; a ninth column is left out.
    pub const SHAPE: (usize, usize) = (15, 8);

    /// The characters of *Alice's Adventures in Wonderland*, in the X11 9x15 font.
    pub fn english() -> Self {
        Self::in_font(Font::Large)
    }

    /// Returns the characters of English in another `font`.
    pub fn in_font(font: Font) -> Self {
        let parse = |line: &str| {
            let (code_point, count) = line.split_once('\t')?;
            Some((char::from_u32(code_point.parse().ok()?)?, count.parse::<u32>().ok()?))
        };
        let rows = antihebb_assets::LETTER_COUNTS.lines().skip(1);
        let (characters, counts): (Vec<_>, Vec<_>) =
            rows.map(|line| parse(line).expect("the shipped table is well formed")).unzip();
        let (height, width) = Self::SHAPE;
        let images = Array2::from_shape_fn((characters.len(), height * width), |(index, pixel)| {
            f32::from(is_inked(font, characters[index], pixel / width, pixel % width))
        });
        Self { characters, counts, images }
    }

    /// The characters.
    pub fn characters(&self) -> &[char] {
        &self.characters
    }

    /// Each character's share of the text.
    pub fn probabilities(&self) -> Vec<f64> {
        let total = f64::from(self.counts.iter().sum::<u32>());
        self.counts.iter().map(|&count| f64::from(count) / total).collect()
    }

    /// `characters x pixels`: 1 for ink and 0 for paper.
    pub fn images(&self) -> ArrayView2<'_, f32> {
        self.images.view()
    }

    /// The images scaled to length 1, so that a heavy letter drives a unit no harder than a light one.
    /// The space stays blank.
    pub fn unit_images(&self) -> Array2<f32> {
        let mut images = self.images.clone();
        for mut image in images.rows_mut() {
            image /= image.sum().sqrt().max(1.0);
        }
        images
    }

    /// Draws the indices of `count` characters.
    pub fn sample(&self, count: usize, rng: &mut impl Rng) -> Vec<usize> {
        let distribution = WeightedIndex::new(&self.counts).expect("the shipped counts are positive");
        distribution.sample_iter(rng).take(count).collect()
    }
}

fn is_inked(font: Font, character: char, row: usize, column: usize) -> bool {
    let font = match font {
        Font::Small => &FONT_6X12,
        Font::Medium => &FONT_8X13,
        Font::Large => &FONT_9X15,
    };
    let sheet = &font.image;
    let cell = font.character_size;
    let index = font.glyph_mapping.index(character) as u32;
    let cells_in_a_row = sheet.size().width / cell.width;
    let x = index % cells_in_a_row * cell.width + column as u32;
    let y = index / cells_in_a_row * cell.height + row as u32;
    (column as u32) < cell.width
        && (row as u32) < cell.height
        && sheet.pixel(Point::new(x as i32, y as i32)) == Some(BinaryColor::On)
}
