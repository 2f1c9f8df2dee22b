//! tifffile's description of an array, which stands in the first page of each series that it writes.

use antihebb_rows::{FileHint, Warning};
use serde::Deserialize;

use super::decode::Plane;
use super::layout::{Layout, following, planes_of};
use super::pages::Page;
use crate::files::source::Source;
use crate::files::{CUT_OFF, Parsed, ReadOptions};

#[derive(Default, Deserialize)]
struct Shaped {
    shape: Vec<usize>,
    /// A letter for each axis, or none.
    #[serde(default)]
    axes: String,
    /// Whether only its first page has a directory.
    #[serde(default)]
    truncated: bool,
}

impl Shaped {
    fn parse(description: &str) -> Option<Self> {
        let Some(list) = description.strip_prefix("shape=(") else {
            return serde_json::from_str(description).ok();
        };
        let lengths = list.trim_end_matches([')', ',']).split(',').map(|length| length.trim().parse().ok());
        Some(Self { shape: lengths.collect::<Option<_>>()?, ..Self::default() })
    }

    /// The axes along which its planes lie, if those have so many `values` each.
    fn leading_axes(&self, values: usize) -> Option<Vec<(char, usize)>> {
        let size = |axes: &[usize]| axes.iter().try_fold(1, |size: usize, &length| size.checked_mul(length));
        let count = (0..=self.shape.len()).find(|&count| size(&self.shape[count..]) == Some(values))?;
        size(&self.shape[..count]).filter(|planes| *planes > 0)?;
        let letters = self
            .axes
            .chars()
            .map(|letter| if letter == 'S' { 'C' } else { letter })
            .chain(std::iter::repeat('Q'));
        Some(letters.zip(self.shape[..count].iter().copied()).collect())
    }
}

pub(super) fn is_shaped(description: &str) -> bool {
    Shaped::parse(description).is_some()
}

/// The layout of the pages at these `places`, if tifffile wrote them. Series that were appended follow each other.
pub(super) fn layout(
    pages: &[Page],
    places: &[usize],
    source: &Source,
    options: &ReadOptions,
) -> Parsed<Option<Layout>> {
    // By default, tifffile writes an axis of 3 or 4 steps before the rows as the colours of one page.
    let first = &pages[places[0]];
    let is_movie = places.len() > 1 || options.is_shard || first.samples == 4;
    let has_grey = places.iter().any(|&place| !pages[place].has_colour());
    let are_split = !options.colour && (has_grey || first.bits > 8 && is_movie);
    let mut all = Vec::<Layout>::new();
    for series in places.chunk_by(|_, &next| !is_shaped(&pages[next].description)) {
        let page = &pages[series[0]];
        let Some(shaped) = Shaped::parse(&page.description) else { return Ok(None) };
        let mut planes: Vec<_> =
            series.iter().flat_map(|&place| planes_of(pages, place, are_split)).collect();
        let samples = if matches!(planes[0], Plane::Sample(..)) { 1 } else { page.samples };
        let Some(axes) = shaped.leading_axes(page.pixels().saturating_mul(samples)) else { return Ok(None) };
        let count = axes.iter().map(|(_, length)| length).product();
        if shaped.truncated && planes.len() == 1 {
            planes = following(pages, series[0], count, source)?;
        }
        match planes.len() {
            found if found == count => all.push(Layout { axes, planes, ..Layout::default() }),
            2.. if planes.len() < count => return Err(CUT_OFF.into()),
            // Another program has kept the description, and changed the pages.
            _ => return Ok(None),
        }
    }
    let mut layout = joined(all)?;
    if layout.planes.iter().any(|plane| matches!(plane, Plane::Sample(page, _) if pages[*page].has_colour()))
    {
        layout.notes.push(
            Warning::file("took the planes that tifffile stored as colours for pictures of their own")
                .with_hint(FileHint::Colour.into()),
        );
    }
    Ok(Some(layout))
}

/// Several `series` one after another.
fn joined(mut series: Vec<Layout>) -> Parsed<Layout> {
    if series.len() == 1 {
        return Ok(series.remove(0));
    }
    // The axes within one step of a series. Channels and slices are never joined.
    let inner = |layout: &Layout| {
        let counts_steps = layout.axes.first().is_some_and(|(letter, _)| !"CZ".contains(*letter));
        Vec::from_iter(
            layout.axes.iter().copied().skip(counts_steps.into()).filter(|(_, length)| *length > 1),
        )
    };
    let mut axes = inner(&series[0]);
    if series.iter().any(|layout| inner(layout) != axes) {
        return Err("it holds several arrays of different shapes: save each as a file of its own".into());
    }
    let letter = if series[0].axes.first().is_some_and(|(letter, _)| *letter == 'T') { 'T' } else { 'Q' };
    let planes: Vec<_> = series.into_iter().flat_map(|layout| layout.planes).collect();
    axes.insert(0, (letter, planes.len() / axes.iter().map(|(_, length)| length).product::<usize>()));
    Ok(Layout { axes, planes, ..Layout::default() })
}
