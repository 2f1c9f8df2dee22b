//! Mutual information by nearest neighbours, for codes that mix exact values with continuous ones.

mod estimator;
mod gaussian;
mod line;
mod marginal;
mod pair;
mod plane;
mod sort;
mod space;

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use antihebb_derive::Builders;
use antihebb_rows::progress::{Progress, report};
use ndarray::{Array2, ArrayView1, ArrayView2};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use serde::Serialize;

use crate::error::{check_enough, check_size, require};
use crate::input::{check, check_pairs, mean};
use crate::{Real, Result};
use estimator::Estimator;
use marginal::Marginal;

pub(crate) use gaussian::gaussian_copula;

/// The two estimators of Kraskov, Stögbauer and Grassberger (2004). With ε the distance to a point's k-th
/// neighbour in the maximum norm, and ψ the digamma function:
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Kraskov {
    /// `ψ(k) + ψ(n) − ⟨ψ(n_x + 1) + ψ(n_y + 1)⟩`, counting the points closer than ε in each variable.
    #[default]
    First,
    /// `ψ(k) − 1/k + ψ(n) − ⟨ψ(n_x) + ψ(n_y)⟩`, counting the points within the neighbours' own extent.
    Second,
}

/// How mutual information is estimated. Results are in nats, and may fall below zero by chance.
///
/// The samples are taken to be independent: [`analysis::information`](crate::analysis::information) first deals with
/// copies and with time.
///
/// Each unit is standardised, so its scale and sign do not matter. Ties need no option. A value that occurs
/// at least `2√n` times, such as the zero of a sparse code or a common spike count, is an *atom*. With A
/// and B naming the atom of X and of Y, or "c" for any other value, the chain rule gives exactly
///
/// ```text
/// I(X;Y) = I(A;B) + P(A=c) I(X;B | A=c) + P(B=c) I(Y;A | B=c) + P(A=B=c) I(X;Y | A=B=c)
/// ```
///
/// The first term is counted, with ψ for the logarithm to remove its bias; the next two use the estimator
/// of Ross (2014), and the last uses [`Kraskov`]. Rarer ties, as in a rounded table, are spread evenly over
/// the gap to the next value, which changes no information.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Builders)]
#[non_exhaustive]
pub struct InformationParams {
    /// The number of neighbours. More give less noise and more bias.
    pub k: usize,
    /// The one of Kraskov's two estimators to use.
    pub algorithm: Kraskov,
    /// Replace values by their ranks first, so that heavy tails do not bias the estimate.
    pub ranks: bool,
    /// Shuffle each variable's samples from this seed first. What is left is the estimator's own noise.
    pub shuffle: Option<u64>,
    /// Theiler's (1986) window: samples this near in time, round the ends too, are never neighbours. Above 0, atoms
    /// are spread over an interval like other ties, which is noisier and slower. The window biases autocorrelated
    /// samples downward, so whatever four shifted copies of the data give below zero is taken off.
    #[serde(skip_serializing_if = "is_zero")]
    pub theiler: usize,
}

impl Default for InformationParams {
    fn default() -> Self {
        Self { k: 3, algorithm: Kraskov::First, ranks: true, shuffle: None, theiler: 0 }
    }
}

fn is_zero(window: &usize) -> bool {
    *window == 0
}

/// The mutual information of every pair of units.
#[derive(Clone, Debug, PartialEq)]
pub struct Pairwise {
    /// `units x units`, symmetric. It is 0 for a constant unit, and the diagonal is set to 0.
    pub matrix: Array2<f64>,
    /// The mean over distinct pairs of units that vary.
    pub mean: Option<f64>,
}

impl InformationParams {
    /// The estimator as Kraskov et al. and Wiltschut and Hamker use it: on the values, and not on their ranks.
    pub fn published() -> Self {
        Self { ranks: false, ..Self::default() }
    }

    /// Estimates the information between two variables of any dimension, each `samples x dimensions`.
    ///
    /// With more than one dimension, atoms are spread over an interval like other ties. That is noisier, and
    /// the estimate falls short as the dimension grows.
    pub fn between<T: Real>(&self, x: ArrayView2<T>, y: ArrayView2<T>) -> Result<f64> {
        let estimator = self.estimator(x)?;
        check(y, 1)?;
        check_size("samples in the second variable", x.nrows(), y.nrows())?;
        let marginals = |values: ArrayView2<T>, variable: usize| -> Vec<Marginal> {
            let prepare = |column| self.marginal(values.column(column), variable, 2 * column + variable);
            (0..values.ncols()).into_par_iter().map(prepare).filter(Marginal::varies).collect()
        };
        let (x, y) = rayon::join(|| marginals(x, 0), || marginals(y, 1));
        Ok(match (&x[..], &y[..]) {
            ([], _) | (_, []) => 0.0,
            ([x], [y]) => estimator.information(x, y)?,
            _ => space::information(&estimator, &Vec::from_iter(&x), &Vec::from_iter(&y))?,
        })
    }

    /// Estimates the information between each unit of `samples x units` and a label for each sample.
    pub fn with_labels<T: Real>(&self, codes: ArrayView2<T>, labels: &[usize]) -> Result<Vec<f64>> {
        let estimator = self.estimator(codes)?;
        check_size("labels, one for each sample", codes.nrows(), labels.len())?;
        let labels = Marginal::of_labels(labels);
        let of = |unit| estimator.information(&self.marginal(codes.column(unit), unit, unit), &labels);
        Ok((0..codes.ncols()).into_par_iter().map(of).collect::<Result<_, _>>()?)
    }

    /// Estimates the mutual information of each pair of columns of `codes`.
    pub fn pairwise<T: Real>(&self, codes: ArrayView2<T>, progress: &Progress) -> Result<Pairwise> {
        let estimator = self.estimator(codes)?;
        let units = codes.ncols();
        check_pairs(units)?;
        let prepare = |unit| self.marginal(codes.column(unit), unit, unit);
        // Sorted units take up to five times their own memory, so only a block of them is in memory at a time.
        let budget = (codes.len() * size_of::<T>() * 7 / 8).max(16 << 20);
        let mut matrix = Array2::zeros((units, units));
        let mut varies = Vec::new();
        let done = AtomicUsize::new(0);
        let pairs = units * (units - 1) / 2;
        while varies.len() < units {
            let first = varies.len();
            let mut block = Vec::new();
            while first + block.len() < units && block.iter().map(Marginal::bytes).sum::<usize>() < budget {
                let next = first + block.len();
                block.par_extend(
                    (next..units.min(next + rayon::current_num_threads())).into_par_iter().map(prepare),
                );
            }
            let against_block = |unit: usize| {
                let other = block.get(unit - first).is_none().then(|| prepare(unit));
                let other = other.as_ref().unwrap_or_else(|| &block[unit - first]);
                let earlier = &block[..block.len().min(unit - first)];
                let row = earlier
                    .iter()
                    .map(|own| estimator.information(own, other))
                    .collect::<Result<Vec<_>, _>>()?;
                report(progress, done.fetch_add(row.len(), Relaxed) + row.len(), pairs)?;
                Ok((unit, row))
            };
            // Longest first and one at a time, so that the threads finish together.
            let rows =
                (first + 1..units).rev().par_bridge().map(against_block).collect::<Result<Vec<_>>>()?;
            for (unit, row) in rows {
                for (own, value) in (first..).zip(row) {
                    matrix[(own, unit)] = value;
                    matrix[(unit, own)] = value;
                }
            }
            varies.extend(block.iter().map(Marginal::varies));
        }
        let counted = matrix.indexed_iter().filter(|&((i, j), _)| i < j && varies[i] && varies[j]);
        Ok(Pairwise { mean: mean(counted.map(|(_, value)| *value)), matrix })
    }

    fn estimator<T: Real>(&self, values: ArrayView2<T>) -> Result<Estimator> {
        check(values, 1)?;
        require(self.k > 0, || "k must be at least 1".into())?;
        check_enough("samples (one more than k)", self.k.saturating_add(1), values.nrows())?;
        require(values.nrows() < 1 << 30, || "this measure takes fewer than 2^30 samples".into())?;
        require(self.theiler <= (values.nrows() - self.k - 1) / 2, || {
            format!(
                "a Theiler window of {} leaves too few of {} samples: shorten it",
                self.theiler,
                values.nrows()
            )
        })?;
        Ok(Estimator { theiler: self.theiler, ..Estimator::new(self.k, self.algorithm, values.nrows()) })
    }

    /// Columns of one `variable` are shuffled alike. Those of one `stream` break their ties alike.
    fn marginal<T: Real>(&self, column: ArrayView1<T>, variable: usize, stream: usize) -> Marginal {
        let mut values: Vec<f64> = column.iter().map(|&value| value.into()).collect();
        if let Some(seed) = self.shuffle {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            rng.set_stream(variable as u64);
            values.shuffle(&mut rng);
        }
        Marginal::new(values, self.ranks, stream)
    }
}
