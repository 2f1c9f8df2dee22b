//! ImageJ's description of a stack or a hyperstack.

use super::decode::Plane;
use super::layout::{Layout, following, setting};
use super::pages::Page;
use crate::files::source::Source;
use crate::files::{CUT_OFF, Parsed};

/// The layout of the `planes` of some `pages`, if ImageJ's `description` is theirs.
pub(super) fn layout(
    description: &str,
    pages: &[Page],
    planes: &[Plane],
    source: &Source,
) -> Parsed<Option<Layout>> {
    if !description.starts_with("ImageJ=") && !description.starts_with("SCIFIO=") {
        return Ok(None);
    }
    let value = |key: &str| setting(description, |own| own == key);
    let count = |key: &str| value(key).and_then(|count| count.parse::<usize>().ok()).unwrap_or(1).max(1);
    let first = planes[0].page();
    let planes = match count("images") {
        // A frame that was exported from a movie may keep the description of all of it.
        images if planes.len() == 1 && (images == 1 || pages[first].pictures_that_fit(source)? < 2) => {
            return Ok(None);
        }
        // Beyond 4 GiB, and on request, only the first picture has a directory.
        images if planes.len() == 1 => following(pages, first, images, source)?,
        _ => planes.to_vec(),
    };
    let mut axes = vec![('T', count("frames")), ('Z', count("slices")), ('C', count("channels"))];
    if let Some(order) = value("order").map(str::to_uppercase) {
        axes.sort_by_key(|(letter, _)| std::cmp::Reverse(order.find(*letter)));
    }
    // A part of a movie may keep the description of all of it too, and then its slowest axis is shorter.
    let slowest = axes.iter().position(|(letter, length)| *length > 1 && *letter != 'C').unwrap_or(0);
    let in_step = axes
        .iter()
        .enumerate()
        .filter(|(axis, _)| *axis != slowest)
        .fold(1, |all, (_, own)| own.1.saturating_mul(all));
    if !planes.len().is_multiple_of(in_step) {
        return Err(CUT_OFF.into());
    }
    if axes.iter().all(|(_, length)| *length == 1) {
        return Ok(Some(Layout::plain(planes)));
    }
    axes[slowest].1 = planes.len() / in_step;
    let are_seconds = value("tunit").is_none_or(|unit| ["s", "sec"].contains(&unit));
    let step = value("finterval").and_then(|step| step.parse().ok()).filter(|_| are_seconds);
    Ok(Some(Layout { axes, planes, step, notes: Vec::new() }))
}
