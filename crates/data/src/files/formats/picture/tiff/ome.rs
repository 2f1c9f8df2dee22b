//! OME-XML, which gives the time, the depth and the channel of each page.

use std::collections::{BTreeMap, BTreeSet};

use antihebb_rows::Warning;
use roxmltree::{Document, Node};

use super::layout::{Layout, planes_of};
use super::pages::Page;
use crate::files::{CUT_OFF, Empty, Parsed, ReadOptions, damaged};

/// The letters of the axes, in the order in which a movie has them.
const LETTERS: [char; 3] = ['T', 'Z', 'C'];

/// A step along each of those axes.
type Position = [usize; 3];

/// Pages that follow each other.
struct Run {
    first_page: usize,
    /// `None` is all that the image has.
    count: Option<usize>,
    start: Position,
}

/// One image of a file. Other files may hold some of its planes.
pub(super) struct Image {
    pub(super) name: String,
    /// The steps along each axis. The samples of a pixel count as one channel.
    sizes: Position,
    /// The axes, the fastest first.
    order: Vec<usize>,
    runs: Vec<Run>,
    step: Option<f64>,
}

fn children<'a, 'b>(node: Node<'a, 'b>, name: &'static str) -> impl Iterator<Item = Node<'a, 'b>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}

fn number(node: Node, attribute: &str) -> Option<usize> {
    node.attribute(attribute)?.trim().parse().ok()
}

/// The images that have planes in the file with this `description`. There is none unless it is OME-XML.
pub(super) fn images(description: &str) -> Parsed<Vec<Image>> {
    if !description.trim_end().ends_with("OME>") {
        return Ok(Vec::new());
    }
    let document =
        Document::parse(description).map_err(|error| damaged(format!("its OME-XML is not XML: {error}")))?;
    let root = document.root_element();
    let mut images: Vec<_> =
        children(root, "Image").filter_map(|image| Image::parse(image, root.attribute("UUID"))).collect();
    let are_distinct = BTreeSet::from_iter(images.iter().map(|image| &image.name)).len() == images.len();
    for (place, image) in
        images.iter_mut().enumerate().filter(|(_, image)| !are_distinct || image.name.is_empty())
    {
        image.name = format!("Image{place}");
    }
    Ok(images)
}

impl Image {
    /// `None` unless it has planes in the file that has this `uuid`.
    fn parse(image: Node, uuid: Option<&str>) -> Option<Self> {
        let pixels = children(image, "Pixels").next()?;
        let mut sizes = LETTERS.map(|letter| number(pixels, &format!("Size{letter}")).unwrap_or(1).max(1));
        let samples =
            children(pixels, "Channel").find_map(|channel| number(channel, "SamplesPerPixel")).unwrap_or(1);
        sizes[2] = (sizes[2] / samples.max(1)).max(1);
        let stated_order = pixels.attribute("DimensionOrder").unwrap_or("XYCZT");
        let mut order = vec![0, 1, 2];
        order.sort_by_key(|&axis| stated_order.find(LETTERS[axis]));
        let is_here = |data: &Node| {
            children(*data, "UUID")
                .next()
                .zip(uuid)
                .is_none_or(|(own, uuid)| own.text().map(str::trim) == Some(uuid))
        };
        let run = |data: Node| Run {
            first_page: number(data, "IFD").unwrap_or(0),
            count: number(data, "PlaneCount")
                .or_else(|| number(data, "NumPlanes"))
                .or_else(|| number(data, "IFD").map(|_| 1)),
            start: LETTERS.map(|letter| number(data, &format!("First{letter}")).unwrap_or(0)),
        };
        let mut runs: Vec<_> = children(pixels, "TiffData").filter(is_here).map(run).collect();
        if children(pixels, "TiffData").next().is_none() {
            runs.push(Run { first_page: 0, count: None, start: [0; 3] });
        }
        let are_seconds = pixels.attribute("TimeIncrementUnit").is_none_or(|unit| unit == "s");
        let step =
            pixels.attribute("TimeIncrement").and_then(|step| step.parse().ok()).filter(|_| are_seconds);
        (!runs.is_empty()).then(|| Self {
            name: image.attribute("Name").unwrap_or("").into(),
            sizes,
            order,
            runs,
            step,
        })
    }

    /// The position of the plane after this one, if there is such.
    fn next(&self, mut position: Position) -> Option<Position> {
        for &axis in &self.order {
            position[axis] = position[axis].saturating_add(1);
            if position[axis] < self.sizes[axis] {
                return Some(position);
            }
            position[axis] = 0;
        }
        None
    }

    /// The page at each position, of a file with so many `pages`.
    fn pages_by_position(&self, pages: usize) -> Parsed<BTreeMap<Position, usize>> {
        let mut found = BTreeMap::new();
        let mut visited = 0;
        for run in &self.runs {
            let positions = std::iter::successors(Some(run.start), |&position| self.next(position));
            for (position, page) in positions.zip(run.first_page..pages).take(run.count.unwrap_or(pages)) {
                found.insert(position, page);
                visited += 1;
            }
            if visited > 2 * pages {
                return Err(damaged("its OME-XML names its pages over and over").into());
            }
        }
        Ok(found)
    }

    /// Locates the image's planes among the `pages` of the file.
    pub(super) fn layout(&self, pages: &[Page], options: &ReadOptions) -> Parsed<Layout> {
        let mut found = self.pages_by_position(pages.len())?;
        let steps = |found: &BTreeMap<Position, usize>, axis: usize| {
            Vec::from_iter(BTreeSet::from_iter(found.keys().map(|own| own[axis])))
        };
        let [mut times, depths, channels] = [0, 1, 2].map(|axis| steps(&found, axis));
        let mut notes = Vec::new();
        // A recording may have been stopped within its last volume.
        if found.len() != times.len() * depths.len() * channels.len() && times.len() > 1 {
            let last = times.pop();
            found.retain(|position, _| Some(position[0]) != last);
            notes.push(Warning::file("left out its last step in time, which it holds only in part"));
        }
        if found.is_empty() || found.len() != times.len() * depths.len() * channels.len() {
            return Err(CUT_OFF.into());
        }
        let mut places: Vec<_> = found.into_values().collect();
        let mut channel_count = channels.len();
        // Each channel may have files of its own. Only the chosen one is read, so it may stand for all.
        if channel_count < self.sizes[2] && (options.is_shard || options.channel.is_some()) {
            let own = options
                .channel
                .map_or(Some(0), |wanted| channels.iter().position(|channel| channel + 1 == wanted));
            let own = own.ok_or_else(|| Empty("the channel that was chosen lies in another file".into()))?;
            options.admit_piece(&[places.len(), self.sizes[2]], 32)?;
            places = places
                .chunks(channel_count)
                .flat_map(|all| std::iter::repeat_n(all[own], self.sizes[2]))
                .collect();
            channel_count = self.sizes[2];
        }
        let planes: Vec<_> = places.iter().flat_map(|&place| planes_of(pages, place, false)).collect();
        let in_page = planes.len() / places.len();
        if in_page * places.len() != planes.len() {
            return Err("its pages differ in type: save each as a file of its own".into());
        }
        let axes = vec![('T', times.len()), ('Z', depths.len()), ('C', channel_count * in_page)];
        Ok(Layout { axes, planes, step: self.step, notes })
    }
}
