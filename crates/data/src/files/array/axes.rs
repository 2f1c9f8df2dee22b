//! Which axes of an array hold the samples, and which the units.

use std::ops::Range;

use antihebb_rows::{Axis, AxisRole, FileHint, FileOption, Warning};
use ndarray::{Array2, ArrayD, Ix2};

use super::whole;
use crate::files::table::has_word;
use crate::files::{AxisChoice, Parsed, ReadOptions, Values, refusal, without_path};
use crate::{Error, with_values};

/// What a file says that an axis counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::files) enum AxisKind {
    #[default]
    Unknown,
    Time,
    /// Trials, pictures, tokens or anything else that counts samples.
    Samples,
    Units,
    /// The rows, columns, planes or colours of a picture.
    Space,
    /// The channels of a movie, of which one must be chosen.
    Channel,
}

/// What a file states about an axis.
#[derive(Clone, Debug, Default)]
pub(in crate::files) struct StatedAxis {
    pub(in crate::files) name: String,
    pub(in crate::files) kind: AxisKind,
    /// A name for each step along it, or none.
    pub(in crate::files) labels: Vec<String>,
}

impl StatedAxis {
    pub(in crate::files) fn new(name: &str, kind: AxisKind) -> Self {
        Self { name: name.into(), kind, labels: Vec::new() }
    }

    /// Axes whose `names` state their kinds, as the dimensions of xarray and netCDF do.
    pub(in crate::files) fn named(names: &[String]) -> Vec<Self> {
        const KINDS: [(&str, AxisKind); 4] = [
            ("time timestamp timepoint frame bin t", AxisKind::Time),
            (
                "unit neuron neuroid cell roi channel cluster electrode sensor component feature voxel hidden embedding",
                AxisKind::Units,
            ),
            (
                "sample trial sweep repeat repetition batch token sequence seq position presentation stimulus image obs",
                AxisKind::Samples,
            ),
            ("x y z height width plane", AxisKind::Space),
        ];
        let kind = |name: &str| KINDS.iter().find(|(words, _)| has_word(name, words)).map(|(_, kind)| *kind);
        let mut axes: Vec<_> =
            names.iter().map(|name| Self::new(name, kind(name).unwrap_or_default())).collect();
        let has = |kind| axes.iter().any(|axis| axis.kind == kind);
        if has(AxisKind::Time) && has(AxisKind::Space) {
            for axis in axes.iter_mut().filter(|axis| has_word(&axis.name, "channel")) {
                axis.kind = AxisKind::Channel;
            }
        }
        axes
    }
}

/// How an array becomes `samples x units`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrangement {
    /// The shape of the array.
    pub shape: Vec<usize>,
    /// The axes that count the samples, the last fastest.
    pub samples: Vec<usize>,
    /// The axes that count the units, the last fastest.
    pub units: Vec<usize>,
    /// The axis of a movie's channels, and the one that is read, from 0.
    pub channel: Option<(usize, usize)>,
    /// Whether an option or the names of the axes say so. Else it is only the usual layout.
    pub is_stated: bool,
    /// Whether time runs from one sample to the next.
    pub is_in_time: bool,
}

impl Arrangement {
    /// The arrangement that `options` give an array of this `shape`, whose axes have these `names`, or none.
    ///
    /// ```
    /// use antihebb_data::files::{Arrangement, ReadOptions};
    ///
    /// let names = ["unit_id", "frame"].map(String::from);
    /// let found = Arrangement::of_named(&[12, 60], &names, &ReadOptions::default())?;
    /// assert_eq!((found.samples, found.units), (vec![1], vec![0]));
    /// # Ok::<(), antihebb_data::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the options name an axis or a channel that it does not have, or if a movie's channel is not chosen.
    pub fn of_named(shape: &[usize], names: &[String], options: &ReadOptions) -> crate::Result<Self> {
        let mut axes = StatedAxis::named(names);
        axes.resize(shape.len(), StatedAxis::default());
        Self::new(shape, &axes, options, &mut Vec::new()).map_err(without_path)
    }

    /// Options overrule what the `axes` state, and that overrules the usual layout, in which the first axis is samples.
    pub(in crate::files) fn new(
        shape: &[usize],
        axes: &[StatedAxis],
        options: &ReadOptions,
        notes: &mut Vec<Warning>,
    ) -> Parsed<Self> {
        let units_axis = options.units_axis.as_ref().map(|choice| find(choice, axes)).transpose()?;
        let channel = choose_channel(shape, axes, units_axis, options, notes)?;
        let free: Vec<_> = (0..shape.len()).filter(|&axis| channel.is_none_or(|own| own.0 != axis)).collect();
        let all_but =
            |those: &[usize]| Vec::from_iter(free.iter().copied().filter(|axis| !those.contains(axis)));
        let first = || Vec::from_iter(free.first().copied());
        let (samples, is_stated) = match units_axis {
            _ if options.is_list => (free.clone(), true),
            Some(axis) => (all_but(&[axis]), true),
            None if options.transpose => (Vec::from_iter(free.iter().skip(1).last().copied()), true),
            None if options.no_transpose => (first(), true),
            None => stated_samples(&free, axes, options.is_shard).unwrap_or_else(|| (first(), false)),
        };
        let mut units = all_but(&samples);
        if options.colour && samples == [0] && matches!(shape, [_, 1 | 2 | (4..), _, 3]) {
            units = vec![3, 1, 2];
            notes.push(Warning::file("its last axis holds the colours"));
        }
        let is_in_time = samples.last().is_some_and(|&axis| axes[axis].kind == AxisKind::Time);
        let is_stated = is_stated || options.colour;
        Ok(Self { shape: shape.into(), samples, units, channel, is_stated, is_in_time })
    }

    /// The number of samples.
    pub(in crate::files) fn rows(&self) -> usize {
        self.count(&self.samples)
    }

    /// The number of units.
    pub(in crate::files) fn width(&self) -> usize {
        self.count(&self.units)
    }

    /// The product of the lengths of some `axes`.
    pub(in crate::files) fn count(&self, axes: &[usize]) -> usize {
        axes.iter().fold(1, |count, &axis| self.shape[axis].saturating_mul(count))
    }

    pub(in crate::files) fn lengths(&self, axes: &[usize]) -> Vec<usize> {
        axes.iter().map(|&axis| self.shape[axis]).collect()
    }

    /// The slowest axis of samples that has several steps, and the rows in each of those.
    pub(in crate::files) fn outer_axis(&self) -> Option<(usize, usize)> {
        let place = self.samples.iter().position(|&axis| self.shape[axis] > 1)?;
        Some((self.samples[place], self.count(&self.samples[place + 1..])))
    }

    /// The rows in each map, if the array holds feature maps: its units lie between two axes of samples.
    pub(in crate::files) fn map_rows(&self) -> Option<usize> {
        let (outer, rows_in_step) = self.outer_axis()?;
        let inner = self.samples.iter().rfind(|&&axis| self.shape[axis] > 1)?;
        self.units.iter().any(|axis| (outer..*inner).contains(axis)).then_some(rows_in_step)
    }

    /// Each axis with what was made of it.
    pub(in crate::files) fn describe(&self, axes: &[StatedAxis], is_pooled: bool) -> Vec<Axis> {
        let role = |axis: usize| match self.samples.iter().position(|own| *own == axis) {
            Some(1..) if is_pooled => AxisRole::Pooled,
            Some(_) => AxisRole::Samples,
            None if self.units.contains(&axis) => AxisRole::Units,
            None => AxisRole::Chosen,
        };
        (0..axes.len())
            .map(|axis| Axis { name: axes[axis].name.clone(), length: self.shape[axis], role: role(axis) })
            .collect()
    }

    /// The largest region that holds the first of `rows` and only rows among them, and the number of its rows.
    pub(in crate::files) fn region(&self, rows: Range<usize>) -> (Vec<Range<usize>>, usize) {
        let mut region = whole(&self.shape);
        if let Some((axis, channel)) = self.channel {
            region[axis] = channel..channel + 1;
        }
        let mut rows_in_step = self.rows();
        for &axis in &self.samples {
            rows_in_step /= self.shape[axis];
            let step = rows.start / rows_in_step % self.shape[axis];
            if rows.start.is_multiple_of(rows_in_step) && rows.len() >= rows_in_step {
                let steps = (rows.len() / rows_in_step).min(self.shape[axis] - step);
                region[axis] = step..step + steps;
                return (region, steps * rows_in_step);
            }
            region[axis] = step..step + 1;
        }
        (region, 1)
    }

    /// The values of a region as `samples x units`.
    pub(in crate::files) fn flatten(&self, values: Values) -> Parsed<Values<Ix2>> {
        Ok(with_values!(values, values => self.flattened(values)?.into()))
    }

    fn flattened<T: Copy + Default>(&self, values: ArrayD<T>) -> Parsed<Array2<T>> {
        let width = self.width();
        let rows = values.len() / width;
        let are_units_adjacent = self.units.windows(2).all(|pair| pair[1] == pair[0] + 1);
        let inner = self.units.last().map_or(1, |&last| values.shape()[last + 1..].iter().product());
        if !(values.is_standard_layout() && are_units_adjacent) || inner == 1 {
            let order = self.channel.iter().map(|own| &own.0).chain(&self.samples).chain(&self.units);
            let values = values.permuted_axes(Vec::from_iter(order.copied()));
            return Ok(match values.shape() {
                [own, _] if *own == rows => values.into_dimensionality()?,
                _ => values.into_shape_clone((rows, width))?,
            });
        }
        // Feature maps have their units in the middle. Each is transposed on its own, a strip at a time.
        const STRIP: usize = 16;
        let maps = values.into_shape_with_order((rows / inner, width, inner))?;
        let mut flat = vec![T::default(); rows * width];
        for (map, out) in maps
            .as_slice()
            .ok_or("standard layout")?
            .chunks(width * inner)
            .zip(flat.chunks_mut(width * inner))
        {
            for (first, strip) in (0..).step_by(STRIP).zip(map.chunks(STRIP * inner)) {
                for (position, sample) in out.chunks_exact_mut(width).enumerate() {
                    for (value, unit) in sample[first..].iter_mut().zip(strip.chunks_exact(inner)) {
                        *value = unit[position];
                    }
                }
            }
        }
        Ok(Array2::from_shape_vec((rows, width), flat)?)
    }
}

/// The place of an axis among all.
fn find(choice: &AxisChoice, axes: &[StatedAxis]) -> Parsed<usize> {
    let count = axes.len();
    let (found, wanted) = match choice {
        AxisChoice::Index(index @ ..0) => (count.checked_add_signed(*index), index.to_string()),
        AxisChoice::Index(index) => (Some(*index as usize).filter(|index| *index < count), index.to_string()),
        AxisChoice::Name(name) => {
            (axes.iter().position(|axis| axis.name.eq_ignore_ascii_case(name)), format!("{name:.40?}"))
        }
    };
    found.ok_or_else(|| {
        let names: Vec<_> = axes.iter().map(|axis| &axis.name).filter(|name| !name.is_empty()).collect();
        refusal(
            format!("it has no axis {wanted}"),
            FileHint::AxisNumber { axes: count, names: names.iter().map(ToString::to_string).collect() },
        )
    })
}

/// The axis of a movie's channels, and the one that the options choose.
fn choose_channel(
    shape: &[usize],
    axes: &[StatedAxis],
    units_axis: Option<usize>,
    options: &ReadOptions,
    notes: &mut Vec<Warning>,
) -> Parsed<Option<(usize, usize)>> {
    let axis = axes.iter().position(|axis| axis.kind == AxisKind::Channel);
    let is_picture = axes.iter().any(|axis| axis.kind == AxisKind::Space);
    let count = axis.map_or(1, |axis| shape[axis]);
    match options.channel {
        Some(_) if !is_picture => {
            Err(refusal("it is no movie or picture", FileHint::Omit(FileOption::Channel)))
        }
        Some(_) if axis.is_some() && axis == units_axis => {
            Err(refusal("its channels are its units", FileHint::Omit(FileOption::Channel)))
        }
        Some(channel) if (1..=count).contains(&channel) => Ok(axis.map(|axis| (axis, channel - 1))),
        Some(channel) => Err(refusal(format!("it has no channel {channel}"), FileHint::Channel { count })),
        None if count == 1 || axis == units_axis || options.colour && count == 3 => Ok(None),
        None => {
            let problem = format!("it has {count} channels");
            options.settle(Err(Error::refused(problem, FileHint::Channel { count })), notes)
        }
    }
}

/// Returns the `free` axes that hold samples by their kinds, and whether that leaves no doubt about the units.
fn stated_samples(free: &[usize], axes: &[StatedAxis], is_shard: bool) -> Option<(Vec<usize>, bool)> {
    let of_kinds = |kinds: &[AxisKind]| {
        Vec::from_iter(free.iter().copied().filter(|&axis| kinds.contains(&axes[axis].kind)))
    };
    let samples = of_kinds(&[AxisKind::Time, AxisKind::Samples]);
    let space = of_kinds(&[AxisKind::Space, AxisKind::Channel]);
    if let ([units], []) = (&of_kinds(&[AxisKind::Units])[..], &space[..]) {
        return Some((free.iter().copied().filter(|axis| axis != units).collect(), true));
    }
    // One picture on its own is a table of levels.
    if space.len() == free.len() && !space.is_empty() && (is_shard || space.len() > 2) {
        return Some((Vec::new(), true));
    }
    let others = free.len() - samples.len();
    (!samples.is_empty() && (others > 0 || free.len() == 1))
        .then_some((samples, others <= 1 || others == space.len()))
}
