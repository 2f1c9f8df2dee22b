//! Picture files and movies, as grey levels or as three planes of colour.

mod still;
mod tiff;

use ndarray::{Axis, Dimension};

use super::Visitor;
use super::signatures::is_tiff;
use crate::files::array::{AxisKind, StatedAxis};
use crate::files::grey::LUMA;
use crate::files::source::Source;
use crate::files::{Parsed, ReadOptions, Variable};

pub(super) fn visit(source: &Source, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let kind = if options.colour { "colour levels" } else { "grey levels" };
    if is_tiff(&source.bytes_at(0, 4)?) {
        return tiff::visit(source, kind, visitor);
    }
    visitor.offer(Variable::unsized_as("", kind), || Ok(still::open(source, options)?.into()))
}

/// What becomes of red, green and blue.
#[derive(Clone, Copy, PartialEq)]
enum Colours {
    /// They are mixed into grey.
    Mixed,
    /// They are three planes of each picture.
    Planes,
    /// They are channels, of which one is chosen.
    Channels,
}

impl Colours {
    fn new(has_colour: bool, options: &ReadOptions) -> Self {
        match options.channel {
            Some(_) if has_colour => Self::Channels,
            _ if options.colour => Self::Planes,
            _ => Self::Mixed,
        }
    }

    /// The weights of red, green and blue in each plane.
    fn weights(self) -> &'static [[f32; 3]] {
        if self == Self::Mixed { &[LUMA] } else { &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] }
    }

    /// The axes and the shape of pictures of this `size`, which lie along some `leading` axes.
    fn axes(
        self,
        mut leading: Vec<(StatedAxis, usize)>,
        [rows, columns]: [usize; 2],
    ) -> (Vec<StatedAxis>, Vec<usize>) {
        if self == Self::Planes && leading.is_empty() {
            leading.push((StatedAxis::new("picture", AxisKind::Samples), 1));
        }
        match self {
            Self::Mixed => {}
            Self::Planes => leading.push((StatedAxis::new("colour", AxisKind::Space), 3)),
            Self::Channels => leading.push((StatedAxis::new("colour", AxisKind::Channel), 3)),
        }
        leading.extend([
            (StatedAxis::new("y", AxisKind::Space), rows),
            (StatedAxis::new("x", AxisKind::Space), columns),
        ]);
        leading.into_iter().unzip()
    }
}

/// The note on a picture whose palette is a colour map.
const STORED_INDICES: &str = "took its stored values, and not the colours that its palette shows them in";

/// Whether a `palette` is a colour map for the display of measured values. Else it holds the colours of a picture.
fn is_colour_map(palette: &[[u8; 3]]) -> bool {
    /// Neighbouring colours of a map differ by no more in any channel.
    const LARGEST_STEP: u8 = 16;
    if palette.len() != 256 {
        return false;
    }
    // Programs that shrink files list the greys of a picture in order, so only the inverted ramp counts among those.
    if palette.iter().all(|[red, green, blue]| red == green && green == blue) {
        return palette.iter().rev().zip(0..=u8::MAX).all(|(colour, level)| colour[0] == level);
    }
    let is_jump = |pair: &&[[u8; 3]]| pair[0].iter().zip(pair[1]).any(|(a, b)| a.abs_diff(b) > LARGEST_STEP);
    let changes = palette.windows(2).filter(|pair| pair[0] != pair[1]).count();
    palette.windows(2).filter(is_jump).count() <= 2 && changes > 128
}

/// The rows and columns of a picture of this `width` and `height`, once it is [`upright`].
fn upright_size((width, height): (u32, u32), orientation: u8) -> [usize; 2] {
    if (5..=8).contains(&orientation) { [width, height] } else { [height, width] }
        .map(|length| length as usize)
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
