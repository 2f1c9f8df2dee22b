//! Colours that readers with any common colour blindness can tell apart.

use plotters::style::RGBColor;

/// Okabe and Ito's palette.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// A dark blue, with a round marker.
    Blue,
    /// A red-orange, with a square marker.
    Vermilion,
    /// A bluish green, with a marker that points up.
    Green,
    /// A yellow-orange, with a diamond.
    Orange,
    /// A reddish purple, with a marker that points down.
    Purple,
    /// A light blue, with a marker that points right.
    Sky,
    /// A near black, with a small square.
    Black,
}

impl Colour {
    const ALL: [Self; 7] =
        [Self::Blue, Self::Vermilion, Self::Green, Self::Orange, Self::Purple, Self::Sky, Self::Black];

    /// Returns the colour for the series with this `index`. The colours repeat after seven.
    pub fn nth(index: usize) -> Self {
        Self::ALL[index % Self::ALL.len()]
    }

    pub(crate) fn rgb(self) -> RGBColor {
        match self {
            Self::Blue => RGBColor(0, 114, 178),
            Self::Vermilion => RGBColor(213, 94, 0),
            Self::Green => RGBColor(0, 158, 115),
            Self::Orange => RGBColor(230, 159, 0),
            Self::Purple => RGBColor(204, 121, 167),
            Self::Sky => RGBColor(86, 180, 233),
            Self::Black => RGBColor(30, 30, 30),
        }
    }

    /// The corners of its marker. Each colour has its own, so that a chart can be printed in grey.
    pub(crate) fn marker(self) -> Vec<(i32, i32)> {
        match self {
            Self::Blue => vec![(-3, -1), (-1, -3), (1, -3), (3, -1), (3, 1), (1, 3), (-1, 3), (-3, 1)],
            Self::Vermilion => vec![(-3, -3), (3, -3), (3, 3), (-3, 3)],
            Self::Green => vec![(0, -4), (4, 3), (-4, 3)],
            Self::Orange => vec![(0, -4), (4, 0), (0, 4), (-4, 0)],
            Self::Purple => vec![(0, 4), (4, -3), (-4, -3)],
            Self::Sky => vec![(4, 0), (-3, -4), (-3, 4)],
            Self::Black => vec![(-2, -2), (2, -2), (2, 2), (-2, 2)],
        }
    }
}

/// How the values of a tile become grey levels.
#[derive(Clone, Copy, Debug)]
pub enum Shading {
    /// Zero is mid-grey, and the tile's largest magnitude is white or black.
    Signed,
    /// The first value is black and the second white, in every tile.
    Between(f32, f32),
}

impl Shading {
    /// The values that are black and white in a tile of these values.
    pub(crate) fn ends<'a>(self, values: impl Iterator<Item = &'a f32>) -> (f32, f32) {
        match self {
            Self::Signed => {
                let peak = values.fold(f32::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
                (-peak, peak)
            }
            Self::Between(black, white) => (black, white),
        }
    }
}
