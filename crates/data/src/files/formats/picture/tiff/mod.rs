//! TIFF, which microscopes use for numbers of any type, for stacks and for movies.

mod decode;
mod imagej;
mod layout;
mod ome;
mod pages;
mod scanimage;
mod shaped;

use antihebb_rows::{Time, Warning};
use ndarray::{ArrayD, s};
use rayon::prelude::*;

use super::{Colours, STORED_INDICES, is_colour_map, upright_size};
use crate::files::array::{ArraySource, AxisKind, OpenArray, Region};
use crate::files::formats::Visitor;
use crate::files::grey::made_grey;
use crate::files::source::Source;
use crate::files::{DAMAGED, Parsed, ReadOptions, Values, Variable};
use decode::Plane;
use layout::{Layout, planes_of};
use pages::Page;

/// Offers the movie in a file as an entry of this `kind`, or each of several that its OME-XML describes.
pub(super) fn visit(source: &Source, kind: &str, visitor: &mut Visitor) -> Parsed<()> {
    let options = visitor.options;
    let [description, software] = pages::first_texts(source)?;
    let images = ome::images(&description)?;
    for image in &images {
        let name = if images.len() > 1 { &image.name } else { "" };
        visitor.offer(Variable::unsized_as(name, kind), || {
            let pages = pages::all(source, false)?;
            let layout = image.layout(&pages, options)?;
            Ok(open(source, pages, layout, true, options)?.into())
        })?;
    }
    if !images.is_empty() {
        return Ok(());
    }
    visitor.offer(Variable::unsized_as("", kind), || {
        let pages = pages::all(source, shaped::is_shaped(&description))?;
        let mut places: Vec<_> = (0..pages.len()).filter(|&place| !pages[place].is_reduced).collect();
        if places.is_empty() {
            places.push(0);
        }
        let planes: Vec<_> = places.iter().flat_map(|&place| planes_of(&pages, place, false)).collect();
        let stated = match imagej::layout(&description, &pages, &planes, source)? {
            None => scanimage::layout(&description, &software, &planes)?,
            found => found,
        };
        let stated =
            if stated.is_some() { stated } else { shaped::layout(&pages, &places, source, options)? };
        let is_measured = stated.is_some() || planes.len() > 1 || description.starts_with("ImageJ=");
        let layout = stated.unwrap_or_else(|| {
            let in_page = planes.len() / places.len();
            let axes = if in_page * places.len() == planes.len() {
                vec![('I', places.len()), ('C', in_page)]
            } else {
                vec![('I', planes.len())]
            };
            Layout { axes, ..Layout::plain(planes) }
        });
        Ok(open(source, pages, layout, is_measured, options)?.into())
    })
}

/// Planes that are decoded when they are read.
struct Movie {
    source: Source,
    pages: Vec<Page>,
    planes: Vec<Plane>,
    /// The axes of the planes, any axis of colours, the rows and the columns.
    shape: Vec<usize>,
    colours: Colours,
    /// The colours that the numbers stand for, if those are indices.
    palette: Option<Vec<[f64; 3]>>,
}

/// The `pages` of a file in this `layout`. If it `is_measured` data, any palette is only for display.
fn open(
    source: &Source,
    pages: Vec<Page>,
    mut layout: Layout,
    is_measured: bool,
    options: &ReadOptions,
) -> Parsed<OpenArray> {
    layout.correct_lone_channels(options);
    let page_of = |plane: &Plane| &pages[plane.page()];
    let first = page_of(&layout.planes[0]);
    let size = |page: &Page| upright_size(page.size, page.orientation);
    if layout.planes.iter().map(page_of).any(|page| size(page) != size(first)) {
        return Err("its pages differ in size: save each as a file of its own".into());
    }
    if layout.planes.iter().map(page_of).any(|page| page.is_narrow() != first.is_narrow()) {
        return Err("its pages differ in type: save each as a file of its own".into());
    }
    if first.pixels() == 0 {
        return Err(DAMAGED.into());
    }
    // The stored numbers, their copies in double precision, and the levels.
    let most_samples = layout.planes.iter().map(|plane| page_of(plane).samples).max().unwrap_or(1);
    options.admit_piece(&[first.pixels(), most_samples], 4)?;
    options.require_memory(24.0 * first.pixels() as f64 * most_samples as f64)?;

    let mut leading = layout.stated_axes(options);
    let mut notes = layout.notes;
    let mut palette = first.palette(source)?;
    let in_bytes = |colour: &[f64; 3]| colour.map(|level| (level * 255.0).round() as u8);
    if palette
        .take_if(|palette| is_measured || is_colour_map(&Vec::from_iter(palette.iter().map(in_bytes))))
        .is_some()
    {
        notes.push(Warning::file(STORED_INDICES));
    }
    let has_colour = palette.is_some()
        || layout
            .planes
            .iter()
            .any(|plane| page_of(plane).has_colour() && !matches!(plane, Plane::Sample(..)));
    let channels = leading.iter().find(|(axis, _)| axis.kind == AxisKind::Channel).map(|(_, count)| *count);
    let colours = match Colours::new(has_colour, options) {
        Colours::Channels if channels.is_some() => Colours::Mixed,
        // Three channels are the colours.
        Colours::Planes if channels == Some(3) && options.channel.is_none() => Colours::Mixed,
        colours => colours,
    };
    if has_colour && colours == Colours::Mixed {
        notes.push(made_grey());
    }
    // A file with one step in time is one sample, though it may be a volume.
    if options.is_shard && layout.step.is_some() && layout.axes.contains(&('T', 1)) {
        for (axis, _) in leading.iter_mut().filter(|(axis, _)| axis.name == "z") {
            axis.kind = AxisKind::Space;
        }
    }
    let (axes, shape) = colours.axes(leading, size(first));
    let time_axis = axes.iter().position(|axis| axis.kind == AxisKind::Time);
    let time = time_axis.map(|axis| {
        (axis, Time { step: layout.step.filter(|step| step.is_normal() && *step > 0.0), order: None })
    });
    let movie = Movie { source: source.clone(), pages, planes: layout.planes, shape, colours, palette };
    Ok(OpenArray { axes, time, notes, ..OpenArray::new(movie) })
}

impl Movie {
    /// The number of axes along which the planes lie.
    fn leading(&self) -> usize {
        self.shape.len() - if self.colours == Colours::Mixed { 2 } else { 3 }
    }

    fn levels<T: Copy + Default + Send>(
        &self,
        region: &Region,
        convert: impl Fn(f64) -> T + Sync,
    ) -> Parsed<ArrayD<T>> {
        let (leading, within) = region.split_at(self.leading());
        let mut places = vec![0];
        for (steps, length) in leading.iter().zip(&self.shape) {
            places = places
                .iter()
                .flat_map(|place| steps.clone().map(move |step| place * length + step))
                .collect();
        }
        let (mixes, rows, columns) = match within {
            [colours, rows, columns] => (&self.colours.weights()[colours.clone()], rows, columns),
            _ => (self.colours.weights(), &within[0], &within[1]),
        };
        let shape: Vec<_> = region.iter().map(ExactSizeIterator::len).collect();
        let mut all = vec![T::default(); ReadOptions::unlimited().admit(&shape, size_of::<T>())?];
        all.par_chunks_mut(mixes.len() * rows.len() * columns.len()).zip(places).try_for_each(
            |(out, place)| -> Parsed<()> {
                let plane = self.planes[place];
                let levels =
                    self.pages[plane.page()].levels(&self.source, plane, mixes, self.palette.as_deref())?;
                let wanted = levels.slice(s![.., rows.clone(), columns.clone()]);
                ndarray::aview_mut1(out)
                    .into_shape_with_order(wanted.dim())?
                    .zip_mut_with(&wanted, |out, &level| *out = convert(level));
                Ok(())
            },
        )?;
        Ok(ArrayD::from_shape_vec(shape, all)?)
    }
}

impl ArraySource for Movie {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        Ok(match self.pages[self.planes[0].page()].is_narrow() {
            true => self.levels(region, |level| level as f32)?.into(),
            false => self.levels(region, |level| level)?.into(),
        })
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        if axis < self.leading() { 1 } else { self.shape[axis] }
    }

    fn is_in_memory(&self) -> bool {
        self.source.is_in_memory()
    }
}
