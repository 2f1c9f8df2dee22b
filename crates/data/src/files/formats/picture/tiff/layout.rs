//! How the planes of a TIFF file make a movie.

use antihebb_rows::{FileHint, Warning};

use super::decode::Plane;
use super::pages::Page;
use crate::files::array::{AxisKind, StatedAxis};
use crate::files::source::Source;
use crate::files::{CUT_OFF, Parsed, ReadOptions};

/// The most steps along an axis that is taken for channels without a clear statement.
const MOST_CHANNELS: usize = 4;

/// Planes along some axes.
#[derive(Default)]
pub(super) struct Layout {
    /// The letter and the length of each axis, the slowest first. `T` is time, `Z` depth and `C` the channel. Any
    /// other letter means nothing.
    pub(super) axes: Vec<(char, usize)>,
    /// The last axis runs fastest.
    pub(super) planes: Vec<Plane>,
    /// The seconds from one step in time to the next.
    pub(super) step: Option<f64>,
    pub(super) notes: Vec<Warning>,
}

impl Layout {
    /// Planes about which nothing is stated.
    pub(super) fn plain(planes: Vec<Plane>) -> Self {
        Self { axes: vec![('I', planes.len())], planes, ..Self::default() }
    }

    /// By default, tifffile and others call the only axis of a stack its channels. Takes those for pages, unless one
    /// is chosen, or they are few and may be one frame of a movie in several files.
    pub(super) fn correct_lone_channels(&mut self, options: &ReadOptions) {
        let mut long = self.axes.iter_mut().filter(|(_, length)| *length > 1);
        let (Some((letter @ 'C', count)), None) = (long.next(), long.next()) else { return };
        let may_be_channels = *count <= MOST_CHANNELS;
        if options.channel.is_none() && !(may_be_channels && (options.is_shard || options.colour)) {
            *letter = 'I';
            if may_be_channels {
                self.notes.push(
                    Warning::file(format!("took each of its {count} channels as a sample"))
                        .with_hint(FileHint::Channel { count: *count }.into()),
                );
            }
        }
    }

    /// Returns the axes that have several steps, with their lengths.
    pub(super) fn stated_axes(&self, options: &ReadOptions) -> Vec<(StatedAxis, usize)> {
        let axes: Vec<_> = self.axes.iter().copied().filter(|(_, length)| *length > 1).collect();
        let has = |wanted: char| axes.iter().any(|(letter, _)| *letter == wanted);
        let counts_samples =
            axes.iter().position(|(letter, _)| if has('T') { *letter == 'T' } else { *letter != 'C' });
        let stated = |(place, &(letter, length)): (usize, &(char, usize))| {
            let may_be_channels =
                options.channel.is_some() || length <= MOST_CHANNELS && !options.no_transpose;
            let (name, kind) = match letter {
                'T' => ("time", AxisKind::Time),
                'C' => ("channel", AxisKind::Channel),
                'Z' if counts_samples == Some(place) => ("z", AxisKind::Samples),
                'Z' => ("z", AxisKind::Space),
                _ if counts_samples == Some(place) => ("page", AxisKind::Samples),
                _ if place + 1 == axes.len() && !has('C') && may_be_channels => ("", AxisKind::Channel),
                _ => ("", AxisKind::Unknown),
            };
            (StatedAxis::new(name, kind), length)
        };
        axes.iter().enumerate().map(stated).collect()
    }
}

/// The planes of the page at this `place`: its samples if they `are_split`, or else itself.
pub(super) fn planes_of(pages: &[Page], place: usize, are_split: bool) -> Vec<Plane> {
    match &pages[place] {
        page if page.is_planar && page.samples > 1 && (are_split || !page.has_colour()) => {
            (0..page.samples).map(|sample| Plane::Sample(place, sample)).collect()
        }
        _ => vec![Plane::Page(place)],
    }
}

/// So many planes, of which only the first has a directory, at this `place`.
pub(super) fn following(pages: &[Page], place: usize, count: usize, source: &Source) -> Parsed<Vec<Plane>> {
    if pages[place].pictures_that_fit(source)? < count {
        return Err(CUT_OFF.into());
    }
    Ok((0..count).map(|number| Plane::Following(place, number)).collect())
}

/// The value of the first line of `text` that reads `KEY = VALUE`, and whose key fits.
pub(super) fn setting(text: &str, fits: impl Fn(&str) -> bool) -> Option<&str> {
    let mut settings = text.split(['\n', '\r']).filter_map(|line| line.split_once('='));
    settings.find(|(key, _)| fits(key.trim())).map(|(_, value)| value.trim())
}
