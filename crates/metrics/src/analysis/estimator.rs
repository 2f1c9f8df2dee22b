//! Estimating mutual information from an array, and checking that the estimate can be trusted.

use std::collections::HashSet;

use antihebb_rows::Hint;
use antihebb_rows::progress::{Progress, report};
use ndarray::{Array1, Array2, ArrayView1, ArrayView2, Axis, s};

use super::labels::pick;
use crate::diagnostics::is_continuous;
use crate::error::refuse;
use crate::information::gaussian_copula;
use crate::input::{generator, mean, random_subset};
use crate::{InformationParams, Real, Result};

/// What is estimated from an array in memory.
pub(super) enum Target {
    /// The information of every two columns.
    Pairs,
    /// The information of each column with these labels.
    Labels(Vec<usize>),
    /// The information of so many of the first columns with the others.
    Split(usize),
}

/// An estimator of one [`Target`].
#[derive(Clone, Copy)]
pub(super) struct Estimator<'a> {
    pub(super) params: InformationParams,
    pub(super) target: &'a Target,
    /// The number of interleaved series.
    pub(super) series: usize,
    pub(super) gaussian: bool,
    /// The pairs whose information is infinite.
    pub(super) infinite: &'a [(usize, usize)],
}

impl Estimator<'_> {
    /// The mean, and the single values.
    pub(super) fn measure<T: Real>(
        &self,
        codes: ArrayView2<T>,
        progress: &Progress,
    ) -> Result<(Option<f64>, Array2<f64>)> {
        let mut values = self.of_series(codes, 0, progress)?;
        for offset in 1..self.series {
            values += &self.of_series(codes, offset, progress)?;
        }
        values /= self.series as f64;
        let varies: Vec<_> = codes.columns().into_iter().map(varies).collect();
        if let Target::Pairs = self.target {
            for &(a, b) in self.infinite {
                values[(a, b)] = f64::INFINITY;
                values[(b, a)] = f64::INFINITY;
            }
        }
        let is_counted = |(row, unit): (usize, usize)| match self.target {
            Target::Pairs => row < unit && varies[row] && varies[unit],
            Target::Labels(_) => varies[unit],
            Target::Split(_) => true,
        };
        let counted = values.indexed_iter().filter(|(place, value)| is_counted(*place) && value.is_finite());
        Ok((mean(counted.map(|(_, value)| *value)), values))
    }

    /// The single values from the series that starts at row `offset`.
    fn of_series<T: Real>(
        &self,
        codes: ArrayView2<T>,
        offset: usize,
        progress: &Progress,
    ) -> Result<Array2<f64>> {
        let progress = |share: f64| progress((offset as f64 + share) / self.series as f64);
        report(&progress, 0, 1)?;
        let codes = codes.slice(s![offset..;self.series, ..]);
        Ok(match *self.target {
            Target::Pairs => self.params.pairwise(codes, &progress)?.matrix,
            Target::Labels(ref labels) => {
                let labels: Vec<_> = labels[offset..].iter().copied().step_by(self.series).collect();
                Array1::from(self.params.with_labels(codes, &labels)?).insert_axis(Axis(0))
            }
            Target::Split(first) if self.gaussian => {
                Array2::from_elem((1, 1), gaussian_copula(codes.mapv(Real::widen).view(), first)?)
            }
            Target::Split(first) => {
                let (x, y) = codes.split_at(Axis(1), first);
                Array2::from_elem((1, 1), self.params.between(x, y)?)
            }
        })
    }

    /// Refuses more dimensions than nearest neighbours can resolve: d of them need 4^d independent samples.
    pub(super) fn check_dimensions<T: Real>(&self, codes: ArrayView2<T>) -> Result<()> {
        let dimensions = codes.columns().into_iter().filter(|unit| varies(*unit)).count();
        let samples = codes.nrows() / self.series;
        let is_short = dimensions > 2 && 4f64.powf(dimensions as f64) > samples as f64;
        if matches!(self.target, Target::Split(_)) && !self.gaussian && is_short {
            return refuse(
                format!(
                    "{dimensions} dimensions are too many for {samples} independent samples, and the estimate would fall short"
                ),
                Hint::Gaussian,
            );
        }
        Ok(())
    }

    /// Refuses information that lies mostly in clusters of a few samples, and so vanishes with more neighbours. In few
    /// dimensions, near copies lie too close to other samples to be found one by one.
    pub(super) fn check_clusters<T: Real>(&self, codes: ArrayView2<T>, seed: u64) -> Result<()> {
        /// With fewer samples for each neighbour, real structure such as a ring would vanish too.
        const SAMPLES_PER_NEIGHBOUR: usize = 64;
        /// The least share of the information that must be left.
        const LEFT: f64 = 0.35;
        /// Copies show in every pair, so a few units are enough.
        const UNITS: usize = 3;
        let samples = codes.nrows() / self.series;
        let k = self.params.k;
        let many = (samples / SAMPLES_PER_NEIGHBOUR).min(16 * k);
        let mut units: Vec<_> = (0..codes.ncols()).collect();
        match self.target {
            _ if self.gaussian || many < 3 * k => return Ok(()),
            Target::Labels(_) => return Ok(()),
            Target::Split(_) => {}
            Target::Pairs => {
                let repeating: HashSet<_> = self.infinite.iter().map(|(_, later)| *later).collect();
                units.retain(|unit| varies(codes.column(*unit)) && !repeating.contains(unit));
                units = pick(&units, &random_subset(units.len(), UNITS, &mut generator(seed, "clusters")));
            }
        }
        if units.len() < 2 {
            return Ok(());
        }
        let some = codes.select(Axis(1), &units);
        let with_neighbours = |k: usize| -> Result<f64> {
            let estimator = Self { params: InformationParams { k, ..self.params }, infinite: &[], ..*self };
            Ok(estimator.measure(some.view(), &|_| true)?.0.unwrap_or(0.0))
        };
        // Several times the estimator's own noise.
        let margin = 0.05 + 2.0 / (samples as f64).sqrt();
        let fine = with_neighbours(k)?;
        if fine < margin {
            return Ok(());
        }
        let coarse = with_neighbours(many)?;
        if fine - coarse > margin && coarse < LEFT * fine {
            let cause = format!(
                "the rows lie in small clusters, as near copies do, which would inflate mutual information: it falls \
                 from {fine:.2} to {coarse:.2} nats with {many} neighbours in place of {k}"
            );
            return refuse(cause, Hint::KeepCopies);
        }
        Ok(())
    }

    /// Refuses an `observed` value in several dimensions that lies clearly under the Gaussian copula's lower bound.
    pub(super) fn check_against_bound<T: Real>(
        &self,
        codes: ArrayView2<T>,
        observed: Option<f64>,
    ) -> Result<()> {
        let is_bounded = matches!(self.target, Target::Split(_)) && !self.gaussian && codes.ncols() > 2;
        if !is_bounded || !codes.columns().into_iter().all(is_continuous) {
            return Ok(());
        }
        let bound = Self { gaussian: true, ..*self }.measure(codes, &|_| true)?.1[(0, 0)];
        match observed {
            Some(observed) if observed < 0.9 * bound - 0.1 => refuse(
                format!(
                    "the samples are too few for so strong a dependence: the estimate is {observed:.2} nats, under a lower bound of {bound:.2}"
                ),
                Hint::Gaussian,
            ),
            _ => Ok(()),
        }
    }
}

fn varies<T: Real>(unit: ArrayView1<T>) -> bool {
    unit.iter().any(|value| value.widen() != unit[0].widen())
}
