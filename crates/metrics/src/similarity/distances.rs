//! Sums over the squared distances between samples, from which CKA, RSA and the participation ratio follow.
//!
//! Take two centred codes with the Gram matrices K and L, whose diagonals are a and b. Their squared distances are
//! `D_ij = a_i + a_j − 2·K_ij`, and E likewise. Every sum here follows from a, b and `Σ K_ij·L_ij`, so no matrix of
//! `samples x samples` is needed.

/// A spread of distances under this fraction of their squared mean is rounding error.
const ROUNDING: f64 = 1e-11;

/// What two centred codes have in common, summed over the samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moments {
    pub(crate) samples: usize,
    /// `Σ a_i` and `Σ b_i`.
    pub(crate) traces: [f64; 2],
    /// `Σ a_i·b_i`.
    pub(crate) diagonal: f64,
    /// `Σ K_ij·L_ij`, with the diagonal.
    pub(crate) products: f64,
}

/// One sample's share of the [`Moments`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Share {
    /// `a_i` and `b_i`.
    pub(crate) lengths: [f64; 2],
    /// `Σ_j K_ij·b_j` and `Σ_j L_ij·a_j`.
    pub(crate) weighted: [f64; 2],
    /// `Σ_j K_ij·L_ij`.
    pub(crate) products: f64,
}

/// Sums over all ordered pairs of samples.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DistanceSums {
    samples: f64,
    /// `Σ D_ij` and `Σ E_ij`.
    totals: [f64; 2],
    /// `Σ D_ij·E_ij`.
    products: f64,
    /// `Σ_i (Σ_j D_ij)·(Σ_j E_ij)`.
    row_products: f64,
}

impl Moments {
    pub(crate) fn distances(&self) -> DistanceSums {
        let n = self.samples as f64;
        let [first, second] = self.traces;
        DistanceSums {
            samples: n,
            totals: self.traces.map(|trace| 2.0 * n * trace),
            products: 2.0 * n * self.diagonal + 2.0 * first * second + 4.0 * self.products,
            row_products: n * n * self.diagonal + 3.0 * n * first * second,
        }
    }

    /// Returns the sums over the pairs that remain when the sample with this `share` is left out.
    pub(crate) fn distances_without(&self, share: &Share) -> DistanceSums {
        let n = self.samples as f64;
        let all = self.distances();
        // The sums of the sample's rows of D and of E.
        let rows = [0, 1].map(|own| n * share.lengths[own] + self.traces[own]);
        // Σ_j D_ij·b_j, and Σ_j E_ij·a_j.
        let weighted = [0, 1]
            .map(|own| share.lengths[own] * self.traces[1 - own] + self.diagonal - 2.0 * share.weighted[own]);
        let products = n * share.lengths[0] * share.lengths[1] + weighted[0] + weighted[1] - self.diagonal
            + 4.0 * share.products;
        // Σ_j D_ij·(Σ_k E_jk), and the same with D and E exchanged.
        let crossed = [0, 1].map(|own| n * weighted[own] + self.traces[1 - own] * rows[own]);
        DistanceSums {
            samples: n - 1.0,
            totals: [0, 1].map(|own| all.totals[own] - 2.0 * rows[own]),
            products: all.products - 2.0 * products,
            row_products: all.row_products - rows[0] * rows[1] - crossed[0] - crossed[1] + products,
        }
    }
}

impl DistanceSums {
    /// Returns the unbiased estimate of the squared norm of the two codes' cross-covariance, which is their linear HSIC.
    /// For a code with itself it is the sum of the squared variances along its principal axes.
    pub(crate) fn hsic(&self) -> f64 {
        let n = self.samples;
        let totals = self.totals[0] * self.totals[1] / ((n - 1.0) * (n - 2.0));
        (self.products + totals - 2.0 * self.row_products / (n - 2.0)) / (4.0 * n * (n - 3.0))
    }

    /// Returns the unbiased estimate of the product of the two codes' total variances.
    pub(crate) fn variance_product(&self) -> f64 {
        let n = self.samples;
        let of_disjoint_pairs =
            self.totals[0] * self.totals[1] - 4.0 * self.row_products + 2.0 * self.products;
        of_disjoint_pairs / (4.0 * n * (n - 1.0) * (n - 2.0) * (n - 3.0))
    }

    /// Returns the covariance of D and E over the pairs of distinct samples.
    pub(crate) fn covariance(&self) -> f64 {
        self.products / self.pairs() - self.product_of_means()
    }

    /// Returns the value of a `statistic` of a code with itself, unless it is no more than rounding error.
    pub(crate) fn spread(&self, statistic: Statistic) -> Option<f64> {
        Some(statistic(self)).filter(|spread| *spread > ROUNDING * self.product_of_means())
    }

    fn pairs(&self) -> f64 {
        self.samples * (self.samples - 1.0)
    }

    fn product_of_means(&self) -> f64 {
        self.totals[0] * self.totals[1] / self.pairs().powi(2)
    }
}

/// An inner product of two codes' distances: [`DistanceSums::hsic`] or [`DistanceSums::covariance`].
pub(crate) type Statistic = fn(&DistanceSums) -> f64;

/// Returns a `statistic` of two codes, normalised by that of each with itself. It is `None` if all distances of either
/// are alike.
pub(crate) fn normalised(statistic: Statistic, [both, first, second]: [DistanceSums; 3]) -> Option<f64> {
    let scale = first.spread(statistic)?.sqrt() * second.spread(statistic)?.sqrt();
    Some((statistic(&both) / scale).clamp(-1.0, 1.0))
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, Axis};
    use rand::RngExt;

    use super::*;
    use crate::input::generator;

    fn gram(code: &Array2<f64>) -> Array2<f64> {
        let centred = code - code.mean_axis(Axis(0)).unwrap();
        centred.dot(&centred.t())
    }

    fn moments(k: &Array2<f64>, l: &Array2<f64>) -> Moments {
        let traces = [k.diag().sum(), l.diag().sum()];
        Moments { samples: k.nrows(), traces, diagonal: k.diag().dot(&l.diag()), products: (k * l).sum() }
    }

    #[test]
    fn leaving_a_sample_out_gives_the_sums_of_the_rest() {
        let rng = &mut generator(1, "codes");
        let [x, y] =
            [3, 7].map(|units| Array2::from_shape_simple_fn((9, units), || rng.random::<f64>().powi(3)));
        let [k, l] = [&x, &y].map(gram);
        for row in 0..9 {
            let share = Share {
                lengths: [k[(row, row)], l[(row, row)]],
                weighted: [k.row(row).dot(&l.diag()), l.row(row).dot(&k.diag())],
                products: k.row(row).dot(&l.row(row)),
            };
            let others = Vec::from_iter((0..9).filter(|other| *other != row));
            let [rest_k, rest_l] = [&x, &y].map(|code| gram(&code.select(Axis(0), &others)));
            let expected = moments(&rest_k, &rest_l).distances();
            let found = moments(&k, &l).distances_without(&share);
            for statistic in [DistanceSums::hsic, DistanceSums::covariance, DistanceSums::variance_product] {
                assert!((statistic(&found) - statistic(&expected)).abs() < 1e-12);
            }
        }
    }
}
