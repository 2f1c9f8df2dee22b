//! The products `Σ K_ij·L_ij` of the Gram matrices of pairs of codes, by either of two routes.
//!
//! The route through units takes time in proportion to the samples, and holds matrices of `units x units`. The route
//! through samples takes time in proportion to their square, and holds only tiles.

use std::ops::Range;

use antihebb_linalg::{add_gram, product};
use antihebb_rows::progress::check_cancelled;
use antihebb_rows::rows_in;
use ndarray::{Array1, Array2, ArrayView2, ArrayViewMut2, Axis, s};
use rayon::prelude::*;

use super::centred::{Centred, Precision, STRIP, eigenvalues};
use crate::Result;

/// The most values of all codes that are centred at a time.
const PANEL: usize = 1 << 26;

/// The most rows whose products are summed before they are added in double precision.
const PANEL_ROWS: usize = 4096;

/// The most values of the matrices of `units x units` that one pass fills.
const MATRICES: usize = 1 << 27;

/// The side of a tile of a Gram matrix.
const TILE: usize = 512;

/// The numbers of two codes. They may be equal.
pub(crate) type Pair = [usize; 2];

/// Receives the fraction of the work that is done.
pub(crate) type Report<'a> = dyn Fn(f64) -> Result<()> + 'a;

/// What two codes with the Gram matrices K and L have in common.
pub(crate) struct Products {
    /// `Σ K_ij·L_ij`.
    pub(crate) total: f64,
    /// `Σ_j K_ij·L_ij` for each probe i: one of the samples from which intervals are estimated.
    pub(crate) of_probes: Array1<f64>,
    /// The singular values of `Xᵀ·Y` from the largest, if they were asked for.
    pub(crate) singular_values: Option<Array1<f64>>,
}

/// Some rows of each of several codes, centred and in strips. A code that is not needed has no strips.
type Panel<T> = Vec<Vec<Array2<T>>>;

/// Returns the rows of a panel of `codes`.
fn panel_rows(codes: &[Centred]) -> usize {
    rows_in(PANEL, codes.iter().map(|code| code.dim().1).sum()).min(PANEL_ROWS)
}

fn spans(length: usize, step: usize) -> Vec<Range<usize>> {
    (0..length).step_by(step).map(|first| first..length.min(first + step)).collect()
}

fn panel<T: Send>(
    codes: &[Centred],
    pairs: &[Pair],
    read: impl Fn(&Centred) -> Result<Vec<Array2<T>>> + Sync,
) -> Result<Panel<T>> {
    let is_needed = |number: usize| pairs.iter().any(|pair| pair.contains(&number));
    let of_code = |(number, code)| if is_needed(number) { read(code) } else { Ok(Vec::new()) };
    codes.par_iter().enumerate().map(of_code).collect()
}

/// Returns the multiplications that each route takes for all `pairs` of `codes`: through units, and through samples.
pub(crate) fn costs(codes: &[Centred], pairs: &[Pair]) -> [f64; 2] {
    let samples = codes[0].dim().0 as f64;
    let units = |code: usize| codes[code].dim().1 as f64;
    let of_pairs: f64 = pairs.iter().map(|&[first, second]| units(first) * units(second)).sum();
    // A product of two tiles is bound by memory, and counts as several multiplications.
    let of_codes = (0..codes.len()).map(units).sum::<f64>() + 16.0 * pairs.len() as f64;
    [samples * of_pairs, 0.5 * samples * samples * of_codes]
}

/// Returns about the most bytes that either route holds.
pub(crate) fn memory(codes: &[Centred]) -> f64 {
    let units: usize = codes.iter().map(|code| code.dim().1).sum();
    let panel = panel_rows(codes).min(codes[0].dim().0) * units;
    8.0 * (2 * panel + MATRICES.min(units.saturating_mul(units))) as f64
}

/// Computes the products of `pairs` from `Xᵀ·Y`, and its singular values if they are `wanted`.
pub(crate) fn through_units<T: Precision>(
    codes: &[Centred],
    pairs: &[Pair],
    probes: &[usize],
    wants_singular_values: bool,
    report: &Report,
) -> Result<Vec<Products>> {
    let shape = |pair: &Pair| (codes[pair[0]].dim().1, codes[pair[1]].dim().1);
    let largest = pairs.iter().map(shape).map(|(rows, columns)| rows * columns).max().unwrap_or(1);
    let passes = pairs.len().div_ceil(rows_in(MATRICES, largest));
    let blocks = spans(codes[0].dim().0, panel_rows(codes));
    let mut all = Vec::new();
    for (pass, pairs) in pairs.chunks(pairs.len().div_ceil(passes)).enumerate() {
        let mut crossed = Vec::from_iter(pairs.iter().map(|pair| Array2::zeros(shape(pair))));
        for (number, rows) in blocks.iter().enumerate() {
            report((pass as f64 + number as f64 / blocks.len() as f64) / passes as f64)?;
            let panel = panel::<T>(codes, pairs, |code| code.read(rows.clone()))?;
            crossed
                .par_iter_mut()
                .zip(pairs)
                .try_for_each(|(sum, pair)| add_cross_products(sum, &panel, *pair))?;
        }
        for (sum, _) in crossed.iter_mut().zip(pairs).filter(|(_, pair)| pair[0] == pair[1]) {
            mirror_strips(sum);
        }

        let mut of_probes = vec![Vec::new(); pairs.len()];
        for rows in probes.chunks(panel_rows(codes)) {
            let panel = panel::<T>(codes, pairs, |code| code.gather(rows))?;
            of_probes.par_iter_mut().zip(&crossed).zip(pairs).for_each(|((values, crossed), pair)| {
                values.extend(bilinear_forms(&panel[pair[0]], crossed.view(), &panel[pair[1]]));
            });
        }
        let finish = |((crossed, of_probes), pair): ((Array2<f64>, Vec<f64>), &Pair)| {
            check_cancelled()?;
            let total = crossed.rows().into_iter().map(|row| row.dot(&row)).sum();
            let singular_values = match pair {
                _ if !wants_singular_values => None,
                [first, second] if first == second => Some(eigenvalues(crossed)?),
                _ => Some(singular_values(crossed)?),
            };
            Ok(Products { total, of_probes: of_probes.into(), singular_values })
        };
        let finished = crossed.into_par_iter().zip(of_probes).zip(pairs).with_max_len(1).map(finish);
        all.extend(finished.collect::<Result<Vec<_>>>()?);
    }
    Ok(all)
}

/// Adds `Xᵀ·Y` of a `panel` to `sum`. For a code with itself, the strips above the diagonal are left out.
fn add_cross_products<T: Precision>(
    sum: &mut Array2<f64>,
    panel: &Panel<T>,
    [first, second]: Pair,
) -> Result<()> {
    let bands = Vec::from_iter(sum.axis_chunks_iter_mut(Axis(0), STRIP));
    let add_band = |(number, mut band): (usize, ArrayViewMut2<f64>)| {
        let strips = if first == second { &panel[second][..=number] } else { &panel[second] };
        for (mut block, strip) in band.axis_chunks_iter_mut(Axis(1), STRIP).zip(strips) {
            check_cancelled()?;
            let part = product(panel[first][number].t(), strip.view());
            block.zip_mut_with(&part, |sum, part| *sum += part.widen());
        }
        Ok(())
    };
    bands.into_par_iter().enumerate().try_for_each(add_band)
}

/// Fills the strips above the diagonal of a symmetric matrix.
fn mirror_strips(matrix: &mut Array2<f64>) {
    for first in (STRIP..matrix.nrows()).step_by(STRIP) {
        let band = first..matrix.nrows().min(first + STRIP);
        let (mut upper, lower) = matrix.multi_slice_mut((s![..first, band.clone()], s![band, ..first]));
        upper.assign(&lower.t());
    }
}

/// Returns `xᵀ·matrix·y` for each row x of the strips `left`, and the row y of `right` beside it.
fn bilinear_forms<T: Precision>(
    left: &[Array2<T>],
    matrix: ArrayView2<f64>,
    right: &[Array2<T>],
) -> Array1<f64> {
    let mut forms = Array1::zeros(left[0].nrows());
    for (band, x) in matrix.axis_chunks_iter(Axis(0), STRIP).zip(left) {
        for (block, y) in band.axis_chunks_iter(Axis(1), STRIP).zip(right) {
            let mapped = product(x.view(), block.mapv(T::round).view());
            for ((form, mapped), y) in forms.iter_mut().zip(mapped.rows()).zip(y.rows()) {
                *form += mapped.dot(&y).widen();
            }
        }
    }
    forms
}

/// Returns the singular values of `matrix`, as the roots of the eigenvalues of its smaller square.
fn singular_values(matrix: Array2<f64>) -> Result<Array1<f64>> {
    let tall = if matrix.nrows() < matrix.ncols() { matrix.reversed_axes() } else { matrix };
    let mut square = Array2::zeros((tall.ncols(), tall.ncols()));
    add_gram(&mut square, tall.view());
    drop(tall);
    Ok(eigenvalues(square)?.sqrt())
}

/// Computes the products of `pairs` from tiles of the Gram matrices. The `probes` are in rising order.
pub(crate) fn through_samples<T: Precision>(
    codes: &[Centred],
    pairs: &[Pair],
    probes: &[usize],
    report: &Report,
) -> Result<Vec<Products>> {
    let blocks = spans(codes[0].dim().0, panel_rows(codes));
    let empty = |_| Products { total: 0.0, of_probes: Array1::zeros(probes.len()), singular_values: None };
    let mut all = Vec::from_iter(pairs.iter().map(empty));
    for (number, own) in blocks.iter().enumerate() {
        report((number as f64 / blocks.len() as f64).powi(2))?;
        let lower = panel::<T>(codes, pairs, |code| code.read(own.clone()))?;
        for other in &blocks[..=number] {
            let read = (other != own).then(|| panel::<T>(codes, pairs, |code| code.read(other.clone())));
            let upper = read.transpose()?;
            let mut tiles = Vec::new();
            for rows in spans(own.len(), TILE) {
                for columns in spans(other.len(), TILE) {
                    let rows = Side { panel: &lower, first: own.start, rows: rows.clone() };
                    let columns =
                        Side { panel: upper.as_ref().unwrap_or(&lower), first: other.start, rows: columns };
                    if columns.samples().start <= rows.samples().start {
                        tiles.push([rows, columns]);
                    }
                }
            }
            let of_tile = |sides: &[Side<T>; 2]| tile_products(sides, pairs, probes);
            for tile in tiles.par_iter().with_max_len(1).map(of_tile).collect::<Result<Vec<_>>>()? {
                for (pair, sum) in all.iter_mut().enumerate() {
                    sum.total += tile.totals[pair];
                    for (probe, values) in &tile.of_probes {
                        sum.of_probes[*probe] += values[pair];
                    }
                }
            }
        }
    }
    Ok(all)
}

/// The samples along one side of a tile.
struct Side<'a, T> {
    panel: &'a Panel<T>,
    /// The number of the panel's first sample.
    first: usize,
    /// The rows of the panel.
    rows: Range<usize>,
}

impl<T> Side<'_, T> {
    fn samples(&self) -> Range<usize> {
        self.first + self.rows.start..self.first + self.rows.end
    }
}

/// What a tile adds to the [`Products`]. Each array has a value for each pair.
struct TileSums {
    totals: Array1<f64>,
    /// The sums of some probes, each with the probe's number.
    of_probes: Vec<(usize, Array1<f64>)>,
}

/// Returns what a tile and its mirror image add to the products of each of the `pairs`.
fn tile_products<T: Precision>(sides: &[Side<T>; 2], pairs: &[Pair], probes: &[usize]) -> Result<TileSums> {
    let [rows, columns] = sides;
    let mut grams = Vec::new();
    for (left, right) in rows.panel.iter().zip(columns.panel) {
        check_cancelled()?;
        let of_strips = |(left, right): (&Array2<T>, &Array2<T>)| {
            product(left.slice(s![rows.rows.clone(), ..]), right.slice(s![columns.rows.clone(), ..]).t())
        };
        grams.push(
            left.iter().zip(right).map(of_strips).reduce(|sum, part| sum + part).expect("every code is read"),
        );
    }
    // One line of every tile at a time, so that all pairs find theirs in the cache.
    let along = |axis: usize, index: usize| {
        let lines = Vec::from_iter(grams.iter().map(|gram| gram.index_axis(Axis(axis), index).to_owned()));
        Array1::from_iter(pairs.iter().map(|&[first, second]| lines[first].dot(&lines[second]).widen()))
    };
    let is_diagonal = rows.samples() == columns.samples();
    let mut totals = Array1::zeros(pairs.len());
    for row in 0..rows.rows.len() {
        totals.scaled_add(if is_diagonal { 1.0 } else { 2.0 }, &along(0, row));
    }
    let mut of_probes = Vec::new();
    for (axis, side) in sides.iter().enumerate().take(if is_diagonal { 1 } else { 2 }) {
        let samples = side.samples();
        let [from, to] = [samples.start, samples.end].map(|end| probes.partition_point(|probe| *probe < end));
        of_probes.extend((from..to).map(|probe| (probe, along(axis, probes[probe] - samples.start))));
    }
    Ok(TileSums { totals, of_probes })
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::input::generator;

    #[test]
    fn both_routes_give_the_products_of_the_whole_gram_matrices() {
        let rng = &mut generator(1, "codes");
        // Several panels and tiles, and then several strips.
        for (samples, widths) in [(PANEL_ROWS + 30, [3, 5]), (TILE + 9, [STRIP + 7, 4])] {
            let values =
                widths.map(|units| Array2::from_shape_simple_fn((samples, units), || rng.random::<f64>()));
            let views = values.each_ref().map(|values| values.view());
            let codes = views.each_ref().map(|view| Centred::new(view).unwrap());
            let whole = codes.each_ref().map(|code| code.select(&Vec::from_iter(0..samples)).unwrap());
            let pairs = [[0, 0], [0, 1], [1, 1]];
            let probes = [0, 17, TILE, samples - 1];
            for route in [
                through_units::<f64>(&codes, &pairs, &probes, false, &|_| Ok(())),
                through_samples::<f64>(&codes, &pairs, &probes, &|_| Ok(())),
            ] {
                for (found, [first, second]) in route.unwrap().iter().zip(pairs) {
                    let [x, y] = [&whole[first], &whole[second]];
                    assert!((found.total / x.t().dot(y).pow2().sum() - 1.0).abs() < 1e-10);
                    for (sum, probe) in found.of_probes.iter().zip(probes) {
                        let expected = x.dot(&x.row(probe)).dot(&y.dot(&y.row(probe)));
                        assert!((sum / expected - 1.0).abs() < 1e-8);
                    }
                }
            }
        }
    }
}
