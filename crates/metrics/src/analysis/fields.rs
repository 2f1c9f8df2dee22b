//! The measures of receptive fields, which have a row for each unit and a column for each pixel.

use antihebb_linalg::{BLOCK, product};
use antihebb_rows::{Hint, Warning, WarningKind};
use ndarray::{Array1, Array2, ArrayView2, ArrayViewD, Axis};
use rand::seq::SliceRandom;
use serde::Serialize;
use statrs::statistics::{Data, Median};

use super::context::{Analysis, Context, Measuring};
use crate::codes::efficiency::check_factors;
use crate::diagnostics::listing::listed;
use crate::input::{generator, random_subset};
use crate::similarity::angles::overlap_and_ranks;
use crate::{
    Disc, FieldPictures, GaborFit, GaborParams, Neighbourhood, Result, field_geometry, neighbourhood,
    reconstruction_error,
};

/// How an array holds its fields. See [`FieldPictures::arrange`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FieldLayout {
    /// The rows and columns of a field, if they are known.
    pub shape: Option<(usize, usize)>,
    /// Each field has an ON half and an OFF half, whose difference is taken.
    pub on_off: bool,
    /// Whether the rows of a table are known to be the fields.
    pub rows_are_fields: bool,
}

impl FieldLayout {
    /// The fields, and the rows and flattened columns of the `array` that they came from.
    fn arrange(
        self,
        array: ArrayViewD<f64>,
        work: &mut Measuring,
    ) -> Result<(FieldPictures, (usize, usize))> {
        let rows = array.shape().first().copied().unwrap_or(1);
        let dim = (rows, array.len() / rows.max(1));
        let kernels = FieldPictures::arrange(array, self.shape, self.on_off, self.rows_are_fields)?;
        for note in kernels.notes.iter() {
            work.report(note.clone());
        }
        Ok((kernels, dim))
    }
}

/// The Gabor functions that fit some fields best.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GaborFits {
    /// The rows and columns of a field.
    pub shape: (usize, usize),
    /// The medians over the fits.
    pub median: GaborMedians,
    /// The median share that the same fit explains of these fields with their pixels shuffled.
    pub chance_explained: Option<f64>,
    /// The fit of each field, unless it is all zero.
    pub fits: Vec<Option<GaborFit>>,
    /// The fields, as `fields x pixels`.
    #[serde(skip)]
    pub kernels: Array2<f64>,
}

/// The medians of the values of [`GaborFit`]s.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct GaborMedians {
    /// The frequency, in cycles a pixel.
    pub frequency: Option<f64>,
    /// The width, in periods.
    pub nx: Option<f64>,
    /// The length, in periods.
    pub ny: Option<f64>,
    /// The sum of squared differences.
    pub ssd: Option<f64>,
    /// The fraction explained.
    pub explained: Option<f64>,
}

fn median(fits: &[Option<GaborFit>], value: fn(&GaborFit) -> f64) -> Option<f64> {
    let values: Vec<_> = fits.iter().flatten().map(value).collect();
    (!values.is_empty()).then(|| Data::new(values).median())
}

/// Fits a Gabor function to each of the `fields`, and to shuffled fields for the chance level.
pub fn gabor(
    fields: ArrayViewD<f64>,
    layout: FieldLayout,
    params: GaborParams,
    context: &Context,
) -> Result<Analysis<GaborFits>> {
    let mut work = Measuring::new(context);
    let (FieldPictures { values: kernels, shape, .. }, dim) = layout.arrange(fields, &mut work)?;
    let fits = params.fit(kernels.view(), shape)?;
    let those = |applies: fn(&Option<GaborFit>) -> bool| {
        let rows: Vec<_> = (0..fits.len()).filter(|&row| applies(&fits[row])).collect();
        (!rows.is_empty()).then(|| listed(rows.iter().map(usize::to_string)))
    };
    if let Some(rows) = those(Option::is_none) {
        work.report(Warning::new(
            WarningKind::Units,
            format!("fields that are all zero, and have no fit (from 0): {rows}"),
        ));
    }
    if let Some(rows) = those(|fit| fit.is_some_and(|fit| !fit.converged)) {
        work.report(Warning::note(
            WarningKind::Fields,
            format!("fits that stopped at their limit of steps (from 0): {rows}"),
        ));
    }
    if let Some(rows) = those(|fit| fit.is_some_and(|fit| fit.baseline.is_some())) {
        let text = format!("a baseline was taken off the fields {rows} (from 0)");
        work.report(Warning::note(WarningKind::Fields, text).with_hint(Hint::NoBaseline));
    }
    let live: Vec<_> = (0..fits.len()).filter(|&row| fits[row].is_some()).collect();
    let chance_explained = match shuffled(kernels.view(), &live, context.seed) {
        Some(noise) => median(&params.fit(noise.view(), shape)?, |fit| fit.explained),
        None => None,
    };
    let median = GaborMedians {
        frequency: median(&fits, |fit| fit.gabor.frequency),
        nx: median(&fits, |fit| fit.nx),
        ny: median(&fits, |fit| fit.ny),
        ssd: median(&fits, |fit| fit.ssd),
        explained: median(&fits, |fit| fit.explained),
    };
    Ok(work.finish(dim, GaborFits { shape, median, chance_explained, fits, kernels }))
}

/// Enough of the `live` kernels for a steady median, each with its pixels shuffled. Few are taken several times.
fn shuffled(kernels: ArrayView2<f64>, live: &[usize], seed: u64) -> Option<Array2<f64>> {
    const MOST: usize = 128;
    /// Large fields need fewer, since noise varies less in them, and each takes longer.
    const PIXELS: usize = 8192;
    let rng = &mut generator(seed, "shuffled fields");
    let chosen = random_subset(live.len(), MOST, rng);
    let count = chosen.len().max((PIXELS / kernels.ncols()).clamp(3, MOST));
    let rows: Vec<_> = chosen.iter().cycle().take(count).map(|&place| live[place]).collect();
    let mut pixels = Vec::with_capacity(rows.len() * kernels.ncols());
    for &row in &rows {
        let mut field = kernels.row(row).to_vec();
        field.shuffle(rng);
        pixels.extend(field);
    }
    (!rows.is_empty())
        .then(|| Array2::from_shape_vec((rows.len(), kernels.ncols()), pixels).expect("whole rows"))
}

/// The positions and sizes of local fields.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Geometry {
    /// The number of fields that are not dead.
    pub live: usize,
    /// The centre and radius of each field.
    pub fields: Vec<Option<Disc>>,
    /// How well the lateral weights join neighbours, if they were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lateral: Option<Neighbourhood>,
}

/// The centre and radius of each of the `fields`, from the magnitudes of its weights, so that OFF regions count too.
pub fn geometry(
    fields: ArrayViewD<f64>,
    layout: FieldLayout,
    lateral: Option<ArrayView2<f64>>,
    context: &Context,
) -> Result<Analysis<Geometry>> {
    let mut work = Measuring::new(context);
    let (kernels, dim) = layout.arrange(fields, &mut work)?;
    let fields = field_geometry(kernels.values.abs().view(), kernels.shape)?;
    let lateral = lateral.map(|lateral| neighbourhood(&fields, lateral)).transpose()?;
    Ok(work.finish(dim, Geometry { live: fields.iter().flatten().count(), fields, lateral }))
}

/// How much of some inputs is lost when they are rebuilt from their codes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Reconstruction {
    /// `Σ(x − x̂)²/Σx²`. Undefined if the inputs are all zero.
    pub error: Option<f64>,
    /// The error of codes that say nothing, from which only the mean input is rebuilt.
    pub chance: Option<f64>,
    /// The error over that: the fraction of the inputs' variance that is lost.
    pub unexplained: Option<f64>,
    /// The factor by which `codes · fields` was multiplied.
    pub gain: Option<f64>,
}

/// Rebuilds `inputs` as `gain · codes · fields + offsets`, with the gain and each pixel's offset that fit best. So a
/// model may take off its input's mean, and its rates need no set scale.
///
/// `as_published` gives [`reconstruction_error`] instead.
pub fn reconstruction(
    inputs: ArrayView2<f64>,
    codes: ArrayView2<f64>,
    fields: ArrayView2<f64>,
    as_published: bool,
    context: &Context,
) -> Result<Analysis<Reconstruction>> {
    /// Offsets would fit a large part of fewer samples on their own.
    const FEWEST: usize = 10;
    let work = Measuring::new(context);
    if as_published {
        let error = reconstruction_error(inputs.view(), codes.view(), fields.view())?;
        return Ok(
            work.finish(codes.dim(), Reconstruction { error, chance: None, unexplained: None, gain: None })
        );
    }
    check_factors(inputs.view(), codes.view(), fields.view())?;
    let centre = |values: ArrayView2<f64>| match values.mean_axis(Axis(0)) {
        Some(mean) if values.nrows() >= FEWEST => mean,
        _ => Array1::zeros(values.ncols()),
    };
    let mean_input = centre(inputs);
    let mean_code = centre(codes);
    let mut spread = 0.0;
    let mut shared = 0.0;
    let mut rebuilt_spread = 0.0;
    for (inputs, codes) in inputs.axis_chunks_iter(Axis(0), BLOCK).zip(codes.axis_chunks_iter(Axis(0), BLOCK))
    {
        let centred = &inputs - &mean_input;
        let rebuilt = product((&codes - &mean_code).view(), fields);
        spread += centred.pow2().sum();
        shared += (&centred * &rebuilt).sum();
        rebuilt_spread += rebuilt.pow2().sum();
    }
    let gain = if rebuilt_spread > 0.0 { (shared / rebuilt_spread).max(0.0) } else { 0.0 };
    let lost = (spread - gain * shared).max(0.0);
    let total = inputs.fold(0.0, |sum, value| sum + value * value);
    let finite = |value: f64| value.is_finite().then_some(value);
    let values = Reconstruction {
        error: finite(lost / total),
        chance: finite(spread / total),
        unexplained: finite(lost / spread),
        gain: finite(gain),
    };
    Ok(work.finish(codes.dim(), values))
}

/// How far two clouds of points lie apart.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct CloudDistance {
    /// The points of the second cloud.
    pub other_samples: usize,
    /// The mean distance to the nearest point of the other cloud, as in [`cloud_distance`](crate::cloud_distance).
    pub distance: f64,
}

/// The mean distance from each row of either array to the nearest of the other.
pub fn cloud_distance(
    a: ArrayView2<f64>,
    b: ArrayView2<f64>,
    context: &Context,
) -> Result<Analysis<CloudDistance>> {
    let distance = crate::cloud_distance(a.view(), b.view())?;
    Ok(Measuring::new(context).finish(a.dim(), CloudDistance { other_samples: b.nrows(), distance }))
}

/// How far two spaces coincide.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Subspace {
    /// The rows of the second array.
    pub other_samples: usize,
    /// The overlap of the two spans, as in [`subspace_overlap`](crate::subspace_overlap).
    pub overlap: Option<f64>,
    /// The expected overlap of random spaces of these dimensions.
    pub chance: Option<f64>,
    /// The dimensions of the two spaces.
    pub ranks: [usize; 2],
}

/// The overlap of the spaces that the rows of `a` and of `b` span, with its chance level.
pub fn subspace(a: ArrayView2<f64>, b: ArrayView2<f64>, context: &Context) -> Result<Analysis<Subspace>> {
    let mut work = Measuring::new(context);
    let (overlap, ranks) = overlap_and_ranks(a.view(), b.view())?;
    let ambient = a.ncols();
    let chance = overlap.map(|_| ranks[0].min(ranks[1]) as f64 / ambient as f64);
    if let Some(chance) = chance.filter(|chance| *chance > 0.5) {
        let [a, b] = ranks;
        let text =
            format!("any two spaces of {a} and {b} in {ambient} dimensions overlap by about {chance:.2}");
        work.report(Warning::note(WarningKind::Chance, text));
    }
    Ok(work.finish(a.dim(), Subspace { other_samples: b.nrows(), overlap, chance, ranks }))
}
