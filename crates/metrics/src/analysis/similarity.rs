//! How alike several codes of the same samples are.

use antihebb_linalg::product;
use antihebb_rows::progress::report;
use antihebb_rows::{Rows, Warning, WarningKind, rows_in};
use ndarray::{Array2, Axis};
use serde::Serialize;

use super::context::{Analysis, Context, Measuring, Samples};
use super::independent::Taken;
use super::labels::pick;
use crate::error::{check_enough, require};
use crate::input::{distinct, numbered};
use crate::similarity::centred::{Centred, LARGEST_SIDE, Precision};
use crate::similarity::distances::{DistanceSums, Moments, Share, Statistic, normalised};
use crate::similarity::jackknife::Jackknife;
use crate::similarity::procrustes::Procrustes;
use crate::similarity::products::{self, Pair, Products};
use crate::{Error, Result};

/// A value for every two codes, as `codes x codes`. One that is undefined is `None`.
pub type PairMatrix<T = f64> = Vec<Vec<Option<T>>>;

/// The options of [`similarity`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SimilarityOptions {
    /// The step between the rows that are taken. With 0 all are, unless they are autocorrelated.
    pub stride: usize,
    /// Whether to measure the Procrustes similarity, which takes most of the time.
    pub procrustes: bool,
}

impl Default for SimilarityOptions {
    fn default() -> Self {
        Self { stride: 0, procrustes: true }
    }
}

/// The similarity of every two codes. Each measure is 1 for codes that differ only by a rotation, a scale and an offset.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Similarity {
    /// The name of each code.
    pub codes: Vec<String>,
    /// The number of each code's units.
    pub widths: Vec<usize>,
    /// Linear centred kernel alignment, from unbiased estimates of its three terms. It is 0 on
    /// average for unrelated codes.
    pub cka: PairMatrix,
    /// Pearson's correlation of the squared Euclidean distances between all pairs of samples.
    pub rsa: PairMatrix,
    /// The cosine of two codes once one is rotated to fit the other best. It is absent if the samples are too few.
    pub procrustes: PairMatrix,
    /// The ends of each value's 95% interval.
    pub intervals: SimilarityIntervals,
    /// The values of the samples as they stand, which are too high for their source.
    pub plain: PlainSimilarity,
    /// The plain Procrustes similarity that is expected if the rows of one code are shuffled.
    pub procrustes_chance: PairMatrix,
    /// The number of rows that were measured.
    pub samples_taken: usize,
    /// The number of those rows, or of their groups, that the intervals take to be independent.
    pub independent: usize,
}

/// The 95% intervals of a [`Similarity`].
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SimilarityIntervals {
    /// The jackknife's interval of CKA.
    pub cka: PairMatrix<[f64; 2]>,
    /// The jackknife's interval of RSA.
    pub rsa: PairMatrix<[f64; 2]>,
    /// An interval of the Procrustes similarity, whose lower end allows for all that chance may have added.
    pub procrustes: PairMatrix<[f64; 2]>,
}

/// Similarities with no correction for the number of samples.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct PlainSimilarity {
    /// Linear CKA from the biased estimates.
    pub cka: PairMatrix,
    /// The Procrustes similarity, however few the samples.
    pub procrustes: PairMatrix,
}

/// Measures how alike every two of the named `codes` are. They have the same samples in the same order, and any numbers
/// of units. They are read in blocks, and no matrix of more than 4,096 samples squared is held.
///
/// ```
/// use antihebb_metrics::analysis::{Context, Samples, SimilarityOptions, similarity};
/// use antihebb_metrics::ndarray::{Array2, array};
///
/// let code = Array2::from_shape_fn((50, 2), |(row, unit)| ((row * row * (unit + 1)) as f64).sin());
/// let turned = code.dot(&array![[3.0, 4.0], [-4.0, 3.0]]) + 7.0;
/// let [code, turned] = [code.view(), turned.view()];
/// let both = [("code", Samples::new(&code)), ("turned", Samples::new(&turned))];
/// let found = similarity(&both, SimilarityOptions::default(), &Context::default())?.values;
/// assert!([found.cka, found.rsa, found.procrustes].iter().all(|matrix| matrix[0][1] > Some(0.999_999)));
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
///
/// # Errors
///
/// If the codes differ in their numbers of rows, their groups or their order in time, or one is constant.
pub fn similarity(
    codes: &[(&str, Samples)],
    options: SimilarityOptions,
    context: &Context,
) -> Result<Analysis<Similarity>> {
    let mut work = Measuring::new(context);
    check_enough("codes", 2, codes.len())?;
    for (name, samples) in codes {
        if let Some(warning) = samples.check_layout().map_err(|error| error.about(name))? {
            work.report(warning.about(name));
        }
        check_same_rows(codes[0], (name, *samples))?;
    }
    let all = Vec::from_iter(codes.iter().map(|(_, samples)| *samples));
    check_enough("samples", 5, all[0].rows.dim().0)?;
    let taken = Taken::new(&all, options.stride, &mut work)?;
    let rows = Vec::from_iter(all.iter().map(|samples| taken.of(samples.rows)));
    let count = rows[0].dim().0;
    check_enough("samples", 5, count)?;
    let ids = Jackknife::ids(all.iter().map(|samples| samples.description));
    let ids = ids.map(|ids| taken.rows.as_ref().map_or_else(|| ids.to_vec(), |rows| pick(ids, rows)));
    let jackknife = Jackknife::new(count, ids, context.seed);

    let names = Vec::from_iter(codes.iter().map(|(name, _)| name.to_string()));
    let sums = Sums::of(&rows, &names, &jackknife, options.procrustes, &work)?;
    let widths = Vec::from_iter(all.iter().map(|samples| samples.rows.dim().1));
    let dim = (all[0].rows.dim().0, widths.iter().sum());
    let values = sums.similarity(names, widths, &jackknife);
    report_doubts(&values, options, &mut work);
    Ok(work.finish(dim, values))
}

/// Refuses two codes whose rows are known not to match.
fn check_same_rows((first_name, first): (&str, Samples), (name, other): (&str, Samples)) -> Result<()> {
    let [expected, found] = [first, other].map(|samples| samples.rows.dim().0);
    require(expected == found, || {
        format!(
            "{first_name} has {expected} samples and {name} has {found}: give each the same samples, in one order"
        )
    })?;
    for groups in &first.description.groups {
        let is_unlike = other
            .description
            .groups
            .iter()
            .any(|own| own.name == groups.name && !are_alike(&own.ids, &groups.ids));
        require(!is_unlike, || {
            format!("the rows of {first_name} and {name} differ in their {:?}: sort them alike", groups.name)
        })?;
    }
    let are_timed = first.description.time.is_some() && other.description.time.is_some();
    require(!are_timed || first.description.time_order() == other.description.time_order(), || {
        format!("the rows of {first_name} and {name} are in different orders of time: sort them alike")
    })
}

/// Whether two lists of ids are equal, or group their rows alike under ids of their own, as the sequences of two files do.
fn are_alike(ids: &[usize], others: &[usize]) -> bool {
    ids == others || (distinct(ids).is_disjoint(&distinct(others)) && numbered(ids) == numbered(others))
}

/// All that the measures need of some codes.
struct Sums {
    /// Every two codes, the earlier first, and each code with itself.
    pairs: Vec<Pair>,
    products: Vec<Products>,
    /// The squared length of each sample: `samples x codes`.
    lengths: Array2<f64>,
    /// For each code with the Gram matrix K, `Σ_j K_ij·lengths[j, c]`: `probes x codes`.
    weighted: Vec<Array2<f64>>,
}

impl Sums {
    fn of(
        rows: &[Box<dyn Rows + '_>],
        names: &[String],
        jackknife: &Jackknife,
        procrustes: bool,
        work: &Measuring,
    ) -> Result<Self> {
        let count = rows[0].dim().0;
        let mut codes = Vec::new();
        let mut coordinates = Vec::new();
        for (rows, name) in rows.iter().zip(names) {
            let code = Centred::new(&**rows).map_err(|error| error.about(name))?;
            require(code.scale > 0.0, || {
                format!("every unit of {name} is constant, so it resembles nothing")
            })?;
            let is_reduced = count < code.dim().1 && count <= LARGEST_SIDE;
            if is_reduced {
                work.require_memory("the products of the samples", 48.0 * (count * count) as f64)?;
            }
            coordinates.push(is_reduced.then(|| code.principal_coordinates()).transpose()?);
            codes.push(code);
        }
        let views = Vec::from_iter(coordinates.iter().map(|own| Some(own.as_ref()?.view())));
        for (code, view) in codes.iter_mut().zip(&views) {
            if let Some(view) = view {
                *code = Centred::new(view)?;
            }
        }
        work.require_memory("comparing the codes", products::memory(&codes))?;

        let mut lengths = Array2::zeros((count, codes.len()));
        for (mut column, code) in lengths.columns_mut().into_iter().zip(&codes) {
            column.assign(&code.squared_lengths()?);
        }
        let weighted =
            codes.iter().map(|code| weighted(code, &lengths, &jackknife.probes)).collect::<Result<_>>()?;
        let pairs = Vec::from_iter(
            (0..codes.len()).flat_map(|second| (0..=second).map(move |first| [first, second])),
        );
        let route =
            if codes.iter().all(|code| code.is_single) { pair_products::<f32> } else { pair_products::<f64> };
        let products = route(&codes, &pairs, &jackknife.probes, procrustes, work.context)?;
        Ok(Self { pairs, products, lengths, weighted })
    }

    fn products(&self, pair: Pair) -> &Products {
        &self.products[self.pairs.iter().position(|own| *own == pair).expect("the earlier code comes first")]
    }

    fn moments(&self, pair: Pair) -> Moments {
        let [first, second] = pair.map(|code| self.lengths.column(code));
        Moments {
            samples: first.len(),
            traces: [first.sum(), second.sum()],
            diagonal: first.dot(&second),
            products: self.products(pair).total,
        }
    }

    /// Returns a normalised `statistic` of two codes, and its interval.
    fn correlation(
        &self,
        statistic: Statistic,
        [first, second]: Pair,
        jackknife: &Jackknife,
    ) -> Option<(f64, Option<[f64; 2]>)> {
        let terms = [[first, second], [first, first], [second, second]];
        let terms = terms.map(|pair| (pair, self.moments(pair), &self.products(pair).of_probes));
        let value = normalised(statistic, terms.map(|(_, moments, _)| moments.distances()))?;
        let without = |(probe, &row): (usize, &usize)| {
            let sums = terms.map(|([first, second], moments, of_probes)| {
                moments.distances_without(&Share {
                    lengths: [self.lengths[(row, first)], self.lengths[(row, second)]],
                    weighted: [self.weighted[first][(probe, second)], self.weighted[second][(probe, first)]],
                    products: of_probes[probe],
                })
            });
            normalised(statistic, sums)
        };
        let without: Option<Vec<_>> = jackknife.probes.iter().enumerate().map(without).collect();
        Some((value, without.and_then(|without| jackknife.interval(value, &without))))
    }

    fn procrustes(&self, pair: Pair, jackknife: &Jackknife) -> Option<Procrustes> {
        let values = |pair: Pair| Some(self.products(pair).singular_values.as_ref()?.view());
        let spectra = [values([pair[0]; 2])?, values([pair[1]; 2])?];
        Some(Procrustes::new(values(pair)?, spectra, &self.moments(pair), jackknife.independent))
    }

    fn similarity(&self, codes: Vec<String>, widths: Vec<usize>, jackknife: &Jackknife) -> Similarity {
        let count = codes.len();
        let cka = symmetric(count, |pair| self.correlation(DistanceSums::hsic, pair, jackknife));
        let rsa = symmetric(count, |pair| self.correlation(DistanceSums::covariance, pair, jackknife));
        let procrustes = symmetric(count, |pair| self.procrustes(pair, jackknife));
        let plain_cka = symmetric(count, |pair| {
            let [first, second] = pair.map(|code| self.products([code; 2]).total.sqrt());
            Some((self.products(pair).total / (first * second)).min(1.0))
        });
        Similarity {
            codes,
            widths,
            cka: mapped(&cka, |(value, _)| Some(value)),
            rsa: mapped(&rsa, |(value, _)| Some(value)),
            procrustes: mapped(&procrustes, |found| found.estimate()),
            intervals: SimilarityIntervals {
                cka: mapped(&cka, |(_, interval)| interval),
                rsa: mapped(&rsa, |(_, interval)| interval),
                procrustes: mapped(&procrustes, |found| Some(found.interval)),
            },
            plain: PlainSimilarity {
                cka: plain_cka,
                procrustes: mapped(&procrustes, |found| Some(found.plain)),
            },
            procrustes_chance: mapped(&procrustes, |found| Some(found.chance)),
            samples_taken: self.lengths.len_of(Axis(0)),
            independent: jackknife.independent,
        }
    }
}

/// Returns `K·lengths` at the rows of the `probes`, for the Gram matrix K of `code`.
fn weighted(code: &Centred, lengths: &Array2<f64>, probes: &[usize]) -> Result<Array2<f64>> {
    let sums = code.weighted_sums(lengths.view())?;
    let mut all = Array2::zeros((0, lengths.ncols()));
    for rows in probes.chunks(rows_in(1 << 22, code.dim().1)) {
        all.append(Axis(0), product(code.select(rows)?.view(), sums.t()).view()).expect("equal widths");
    }
    Ok(all)
}

/// Computes the products of all `pairs` by the quicker route that can give what is wanted. The singular values for
/// `procrustes` come only through units, and so not for a code that has too many.
fn pair_products<T: Precision>(
    codes: &[Centred],
    pairs: &[Pair],
    probes: &[usize],
    procrustes: bool,
    context: &Context,
) -> Result<Vec<Products>> {
    let progress = |fraction: f64| Ok::<_, Error>(report(context.progress, (1e3 * fraction) as usize, 1000)?);
    let is_narrow = |pair: &Pair| pair.iter().all(|&code| codes[code].dim().1 <= LARGEST_SIDE);
    let narrow = Vec::from_iter(pairs.iter().copied().filter(is_narrow));
    let [by_units, by_samples] = products::costs(codes, pairs);
    if narrow == pairs && (procrustes || by_units <= by_samples) {
        return products::through_units::<T>(codes, pairs, probes, procrustes, &progress);
    }
    let mut all = products::through_samples::<T>(codes, pairs, probes, &progress)?;
    if procrustes && narrow.len() > 1 {
        let decomposed = products::through_units::<T>(codes, &narrow, &[], true, &progress)?;
        let own = all.iter_mut().zip(pairs).filter(|(_, pair)| is_narrow(pair));
        for ((products, _), decomposed) in own.zip(decomposed) {
            products.singular_values = decomposed.singular_values;
        }
    }
    Ok(all)
}

/// Returns the matrix of so many codes whose entries at or above the diagonal are those of `value`.
fn symmetric<T: Copy>(count: usize, value: impl Fn(Pair) -> Option<T>) -> PairMatrix<T> {
    let mut matrix: PairMatrix<T> = Vec::new();
    for row in 0..count {
        let entry = |column: usize| if column < row { matrix[column][row] } else { value([row, column]) };
        let entries = (0..count).map(entry).collect();
        matrix.push(entries);
    }
    matrix
}

fn mapped<T: Copy, U>(matrix: &PairMatrix<T>, part: impl Fn(T) -> Option<U>) -> PairMatrix<U> {
    matrix.iter().map(|row| row.iter().map(|entry| entry.and_then(&part)).collect()).collect()
}

/// Reports the values that are absent, and the codes whose rows may be in another order.
fn report_doubts(found: &Similarity, options: SimilarityOptions, work: &mut Measuring) {
    let count = found.codes.len();
    let others = |own: usize| (0..count).filter(move |other| *other != own);
    for (own, name) in found.codes.iter().enumerate() {
        let is_unrelated = |other: usize| found.intervals.cka[own][other].is_some_and(|[low, _]| low <= 0.0);
        if found.cka[own][own].is_none() || found.rsa[own][own].is_none() {
            let text =
                format!("the distances between the samples of {name} have no pattern that could be compared");
            work.report(Warning::new(WarningKind::Undefined, text));
        } else if others(own).all(is_unrelated) && (count > 2 || own == 1) {
            let text = format!(
                "{name} is no more like any other code than by chance: check that its rows are in the same order"
            );
            work.report(Warning::new(WarningKind::Chance, text));
        }
    }
    if !options.procrustes {
        return;
    }
    let absent = |matrix: &PairMatrix| {
        (0..count).flat_map(|own| &matrix[own][..own]).filter(|value| value.is_none()).count()
    };
    let too_wide = absent(&found.plain.procrustes);
    let too_few = absent(&found.procrustes) - too_wide;
    for (pairs, reason) in [
        (too_wide, format!("a code has more than {LARGEST_SIDE} units and as many samples")),
        (too_few, format!("a rotation would fit much of the noise in {} samples", found.samples_taken)),
    ] {
        if pairs > 0 {
            let all = count * (count - 1) / 2;
            let text = format!(
                "the Procrustes similarity cannot be estimated for {pairs} of the {all} pairs, since {reason}"
            );
            work.report(Warning::new(WarningKind::Undefined, text));
        }
    }
}
