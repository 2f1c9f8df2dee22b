//! The measures that one pass over the samples gives.

use antihebb_derive::Builders;
use antihebb_linalg::{BLOCK, add_gram};
use antihebb_rows::{Block, Rows, pass, rows_in, with_block};
use ndarray::{Array2, ArrayView2};
use serde::{Deserialize, Serialize};

use super::moments::{Columns, Moments, PANEL};
use super::vectors::{Hasher, Measure, Sums};
use crate::error::{check_enough, check_size, require};
use crate::input::{Widened, check_block, check_pairs, check_rows};
use crate::{PerVector, Real, Result};

/// What an [`Accumulator`] keeps beyond a few sums for each unit. The default is nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Builders)]
#[non_exhaustive]
pub struct AccumulatorParams {
    /// The measures that are taken of each sample.
    pub population: Vec<Measure>,
    /// Each sample's value of those, and not only their mean: 16 bytes each.
    pub values: bool,
    /// Whether to keep what finds silent and repeated samples, which takes 8 bytes for each sample.
    pub repeats: bool,
    /// The products of every pair of units, for their correlations.
    pub pairs: bool,
}

/// Measures a code batch by batch. How the samples are split, and whether parts are [merged](Self::merge), changes
/// only the rounding.
///
/// ```
/// use antihebb_metrics::ndarray::array;
/// use antihebb_metrics::{Accumulator, AccumulatorParams, Measure};
///
/// let mut all = Accumulator::new(AccumulatorParams::default().with_population(vec![Measure::Hoyer]));
/// all.update(array![[1.0, 0.0]].view())?;
/// all.update(array![[0.0, 3.0], [0.0, 0.0]].view())?;
/// let found = all.population(Measure::Hoyer)?;
/// assert_eq!((found.mean, found.silent), (Some(1.0), 1));
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Accumulator {
    params: AccumulatorParams,
    totals: Totals,
    each: PerSample,
}

/// Sums over the samples, in which their order does not matter.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Totals {
    columns: Columns,
    /// The lower triangle of the scaled deviations' products.
    pairs: Option<Array2<f64>>,
}

/// What is taken of each sample.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct PerSample {
    /// One for each measure.
    tallies: Vec<Tally>,
    /// The hashes of the samples that are not silent.
    hashes: Vec<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
struct Tally {
    sum: f64,
    defined: usize,
    values: Vec<Option<f64>>,
}

/// So many matrices of `units x units` are summed side by side.
pub(crate) fn lanes_for_pairs(units: usize) -> usize {
    if units > 1024 { 2 } else { 8 }
}

/// The rows of a tile that stays in the second cache.
pub(crate) fn small_tile(units: usize) -> usize {
    rows_in(1 << 16, units).next_multiple_of(PANEL).min(rows_in(1 << 21, units))
}

impl AccumulatorParams {
    /// Measures all of `codes`, in one pass. The bits depend on its values alone, and not on how they are stored.
    pub fn measure(&self, codes: &dyn Rows) -> Result<Accumulator> {
        let (samples, units) = check_rows(codes, 1)?;
        let (tile, lanes) = match self.pairs {
            true => check_pairs(units).map(|()| (BLOCK, lanes_for_pairs(units)))?,
            false => (small_tile(units), rows_in(1 << 19, units).clamp(2, 16)),
        };
        let mut lanes = vec![Totals::default(); lanes];
        let mut all = Accumulator::new(self.clone());
        let hasher = self.repeats.then(|| Hasher::new(units));
        all.each.hashes.reserve_exact(if self.repeats { samples } else { 0 });
        all.each.tallies.iter_mut().filter(|_| self.values).for_each(|own| own.values.reserve_exact(samples));
        let work = |lane: &mut Totals, first, block: Block| -> Result<PerSample> {
            lane.add(&block, self.pairs);
            if !lane.columns.are_finite() {
                check_block(&block, first)?;
            }
            Ok(with_block!(&block, values => self.of_samples(values.view(), hasher.as_ref())))
        };
        pass(codes, tile, &mut lanes, work, |each| {
            all.each.append(&each);
            Ok(())
        })?;
        lanes.into_iter().for_each(|lane| all.totals.merge(&lane));
        Ok(all)
    }

    /// About how many bytes the sums of so many `units` take while they are made.
    pub fn memory(&self, units: usize) -> f64 {
        let pairs = if self.pairs { 32.0 * (units as f64).powi(2) } else { 0.0 };
        // Three sets of sums for each unit.
        pairs + 400.0 * units as f64
    }

    pub(crate) fn measure_array<T: Real>(&self, codes: ArrayView2<T>) -> Result<Accumulator> {
        self.measure(&Widened(codes))
    }

    fn of_samples<T: Real>(&self, codes: ArrayView2<T>, hasher: Option<&Hasher>) -> PerSample {
        let mut each = PerSample::new(self);
        let with_central = self.population.contains(&Measure::Kurtosis);
        for code in codes.as_slice().expect("standard layout").chunks_exact(codes.ncols()) {
            each.hashes.extend(hasher.and_then(|hasher| hasher.of(code)));
            if self.population.is_empty() || code.len() == 1 {
                continue;
            }
            let sums = Sums::of_sample(code, with_central);
            for (tally, value) in each.tallies.iter_mut().zip(self.population.iter().map(|own| own.of(&sums)))
            {
                tally.sum += value.unwrap_or(0.0);
                tally.defined += usize::from(value.is_some());
                if self.values {
                    tally.values.push(value);
                }
            }
        }
        each
    }
}

impl PerSample {
    fn new(params: &AccumulatorParams) -> Self {
        Self { tallies: vec![Tally::default(); params.population.len()], hashes: Vec::new() }
    }

    fn append(&mut self, other: &Self) {
        self.hashes.extend(&other.hashes);
        for (own, other) in self.tallies.iter_mut().zip(&other.tallies) {
            (own.sum, own.defined) = (own.sum + other.sum, own.defined + other.defined);
            own.values.extend(&other.values);
        }
    }
}

impl Totals {
    fn add(&mut self, block: &Block, with_pairs: bool) {
        if !with_pairs {
            return self.columns.add(block);
        }
        let mut part = Self::default();
        part.columns.add(block);
        self.merge(&part);
        let of = |(all, own): (&Moments, &Moments)| (all.scale, own.mean * (all.scale / own.scale));
        let (scales, means): (Vec<_>, Vec<_>) =
            self.columns.units.iter().zip(&part.columns.units).map(of).unzip();
        let mut centred = Vec::with_capacity(block.dim().0 * means.len());
        with_block!(block, values => for code in values.as_slice().expect("standard layout").chunks(means.len()) {
            centred.extend(code.iter().zip(&scales).zip(&means).map(|((x, scale), mean)| x.widen() * scale - mean));
        });
        let centred = ArrayView2::from_shape(block.dim(), &centred).expect("whole rows");
        add_gram(self.pairs.get_or_insert_with(|| Array2::zeros([means.len(); 2])), centred);
    }

    fn merge(&mut self, other: &Self) {
        let own = &self.columns;
        let its = &other.columns;
        match &mut self.pairs {
            _ if its.units.is_empty() => return,
            Some(pairs) => {
                let weight = (own.count() * its.count() / (own.count() + its.count())).sqrt();
                // What rescales each side, and the step between their means.
                let change = |(a, b): (&Moments, &Moments)| {
                    let [of_a, of_b] = [a, b].map(|side| a.scale.min(b.scale) / side.scale);
                    [of_a, of_b, weight * (b.mean * of_b - a.mean * of_a)]
                };
                let changes: Vec<_> = own.units.iter().zip(&its.units).map(change).collect();
                for (i, (mut row, down)) in pairs.rows_mut().into_iter().zip(&changes).enumerate() {
                    for (j, (sum, across)) in row.iter_mut().zip(&changes[..=i]).enumerate() {
                        let more = other.pairs.as_ref().map_or(0.0, |pairs| pairs[(i, j)]);
                        *sum = *sum * down[0] * across[0] + more * down[1] * across[1] + down[2] * across[2];
                    }
                }
            }
            none => none.clone_from(&other.pairs),
        }
        self.columns.merge(its);
    }
}

impl Accumulator {
    /// Creates an accumulator that has seen no sample.
    pub fn new(params: AccumulatorParams) -> Self {
        Self { each: PerSample::new(&params), params, totals: Totals::default() }
    }

    /// What it keeps.
    pub fn params(&self) -> &AccumulatorParams {
        &self.params
    }

    /// The samples so far, and their units.
    pub fn dim(&self) -> (usize, usize) {
        (self.totals.columns.count() as usize, self.totals.columns.units.len())
    }

    /// Adds `samples x units`. After an error it is as it was.
    pub fn update<T: Real>(&mut self, codes: ArrayView2<T>) -> Result<()> {
        if codes.nrows() == 0 { Ok(()) } else { self.merge(&self.params.measure_array(codes)?) }
    }

    /// Adds the samples of `other` after its own.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        require(self.params == other.params, || {
            "the accumulators keep different things: make them alike".into()
        })?;
        if self.dim().0 > 0 && other.dim().0 > 0 {
            check_size("units, as in the samples before", self.dim().1, other.dim().1)?;
        }
        self.totals.merge(&other.totals);
        self.each.append(&other.each);
        Ok(())
    }

    /// A `measure` of each unit. Of a single sample it has no values.
    pub fn lifetime(&self, measure: Measure) -> Result<PerVector> {
        let columns = self.columns(1)?;
        let units = columns.units.iter().filter(|_| columns.count() > 1.0);
        Ok(units.map(|unit| measure.of(&Sums::of_unit(unit, columns.count()))).collect())
    }

    /// A `measure` of each sample, which it was asked to take. Of a single unit it has no values.
    pub fn population(&self, measure: Measure) -> Result<PerVector> {
        Ok(self.each.tallies[self.place_of(measure)?].clone().finish(self.dim()))
    }

    /// [`population`](Self::population), which moves the values of the samples out instead of copying them.
    pub(crate) fn take_population(&mut self, measure: Measure) -> Result<PerVector> {
        let place = self.place_of(measure)?;
        let dim = self.dim();
        let tally = &mut self.each.tallies[place];
        Ok(Tally { values: std::mem::take(&mut tally.values), ..*tally }.finish(dim))
    }

    fn place_of(&self, measure: Measure) -> Result<usize> {
        self.columns(1)?;
        let place = self.params.population.iter().position(|own| *own == measure);
        place.ok_or_else(|| crate::Error::Invalid(not_kept("this measure of each sample", "population")))
    }

    /// Pearson's correlation of every pair of units, as in [`correlation_matrix`](crate::correlation_matrix).
    pub fn correlation_matrix(&self) -> Result<Array2<Option<f64>>> {
        let units = &self.columns(2)?.units;
        let pairs = self.totals.pairs.as_ref();
        let pairs = pairs.ok_or_else(|| crate::Error::Invalid(not_kept("the correlations", "pairs")))?;
        Ok(Array2::from_shape_fn(pairs.dim(), |(i, j)| {
            let scale = (pairs[(i, i)] * pairs[(j, j)]).sqrt();
            (units[i].varies() && units[j].varies() && scale > 0.0)
                .then(|| (pairs[(i.max(j), i.min(j))] / scale).clamp(-1.0, 1.0))
        }))
    }

    /// If it has seen so many `samples`.
    pub(crate) fn columns(&self, samples: usize) -> Result<&Columns> {
        check_enough("samples", samples, self.dim().0).map(|()| &self.totals.columns)
    }

    /// The silent samples, and the others that equal an earlier one.
    pub(crate) fn repeats(&self) -> Result<(usize, usize)> {
        require(self.params.repeats, || not_kept("the hashes that find repeated samples", "repeats"))?;
        let mut hashes = self.each.hashes.clone();
        hashes.sort_unstable();
        Ok((self.dim().0 - hashes.len(), hashes.windows(2).filter(|pair| pair[0] == pair[1]).count()))
    }
}

fn not_kept(what: &str, parameter: &str) -> String {
    format!("the accumulator has not kept {what}: ask for that with `{parameter}`")
}

impl Tally {
    fn finish(self, (samples, units): (usize, usize)) -> PerVector {
        let mean = (self.defined > 0).then(|| self.sum / self.defined as f64);
        PerVector { mean, silent: if units > 1 { samples - self.defined } else { 0 }, values: self.values }
    }
}
