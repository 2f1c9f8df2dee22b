//! A sample's nearest neighbours, and the gap that sets near copies apart from the rest.

use super::sketch::{DITHER, LANES, Sketch};

/// The neighbours that are kept, of which at most two thirds can be copies.
const NEAREST: usize = 96;

/// A noisy or masked copy differs from its original in at least so many dimensions.
const BLURRED: usize = 4;

/// Under this squared distance, samples differ only by rounding.
const ROUNDING: f32 = 1e-6;

#[derive(Clone, Copy)]
struct Neighbour {
    square: f32,
    row: usize,
    /// Whether it differs in many dimensions, as a noisy copy does. Counts and sparse codes differ in one or two.
    is_blurred: bool,
}

/// The nearest rows to one sample, without its exact copies.
#[derive(Clone)]
pub(super) struct Neighbours {
    found: Vec<Neighbour>,
    /// No row beyond this squared distance can be among the nearest.
    bound: f32,
    least_differing: usize,
}

/// When the nearest rows count as copies.
#[derive(Clone, Copy)]
pub(super) struct GapTest {
    /// The most that their distance may be, as a fraction of that of the next row.
    pub(super) ratio: f64,
    /// How often a sample may pass by chance.
    pub(super) false_alarms: f64,
}

impl GapTest {
    /// The test that decides whether there are near copies at all.
    pub(super) fn strict(ratio: f64) -> Self {
        Self { ratio, false_alarms: 0.005 }
    }
}

/// The near copies of a sample.
pub(super) struct Gap {
    pub(super) rows: Vec<usize>,
    /// The squared distance of the nearest.
    pub(super) square: f32,
    /// Their largest distance over that of the next row.
    pub(super) ratio: f64,
}

impl Neighbours {
    /// An empty list, for points of this `sketch`.
    pub(super) fn new(sketch: &Sketch) -> Self {
        Self { found: Vec::new(), bound: f32::INFINITY, least_differing: sketch.dimensions().min(BLURRED) }
    }

    /// Offers the sample in `row`, whose sketch is `point`, to the one whose sketch is `own`.
    #[inline(always)]
    pub(super) fn offer(&mut self, own: &[f32], point: &[f32], row: usize) {
        let mut sums = [0.0; LANES];
        for (a, b) in own.as_chunks::<LANES>().0.iter().zip(point.as_chunks::<LANES>().0) {
            for lane in 0..LANES {
                sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]);
            }
        }
        let square =
            ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]));
        if square > 0.0 && square < self.bound {
            let differing = own.iter().zip(point).filter(|(a, b)| (*a - *b).abs() > 2.0 * DITHER).count();
            let is_blurred = differing >= self.least_differing || square < ROUNDING;
            self.found.push(Neighbour { square, row, is_blurred });
            if self.found.len() >= 2 * NEAREST {
                self.trim();
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.found.extend(&other.found);
    }

    fn trim(&mut self) {
        if self.found.len() > NEAREST {
            self.bound = self.found.select_nth_unstable_by(NEAREST, nearer).1.square;
            self.found.truncate(NEAREST);
        }
    }

    /// The nearest rows, if a gap follows them that passes the `test`.
    ///
    /// Where the density is even in m dimensions, `j·ln(d[j+1]/d[j])` is exponential with rate m for every j. So the
    /// rows beyond a gap give m, and with it the chance of that gap.
    pub(super) fn gap(&mut self, test: GapTest) -> Option<Gap> {
        /// The fewest spacings from which m is estimated.
        const BEYOND: usize = 6;
        self.trim();
        self.found.sort_unstable_by(nearer);
        // The exact copies of one neighbour would make a gap after every set.
        self.found.dedup_by_key(|neighbour| neighbour.square);
        let ratio = |j: usize| f64::from(self.found[j - 1].square / self.found[j].square).sqrt();
        let spacings: Vec<_> = (1..self.found.len()).map(|j| -(j as f64) * ratio(j).ln()).collect();
        let blurred = self.found.iter().take_while(|neighbour| neighbour.is_blurred).count();
        let most = blurred.min(2 * self.found.len() / 3).min(spacings.len().saturating_sub(BEYOND));
        let evidence = |j: usize| {
            // The tail of an exponential whose rate is estimated from so many others.
            let against =
                |others: &[f64]| others.len() as f64 * (spacings[j - 1] / others.iter().sum::<f64>()).ln_1p();
            let beyond = &spacings[j..];
            // The farthest rows of a small class lie at its edge, where the density is not even.
            let inner = &beyond[..BEYOND.max(beyond.len() / 3)];
            let surprise = against(beyond).max(against(inner));
            // The chances 1/(j(j + 1)) sum to 1 over all j.
            surprise + (test.false_alarms / (j * (j + 1)) as f64).ln()
        };
        let candidates = (1..=most).filter(|&j| ratio(j) < test.ratio && evidence(j) > 0.0);
        // The widest, since a narrower one further out may be the edge of a whole cluster.
        let copies = candidates.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;
        let rows = self.found[..copies].iter().map(|copy| copy.row).collect();
        Some(Gap { rows, square: self.found[0].square, ratio: ratio(copies) })
    }

    /// The rows within a squared distance.
    pub(super) fn within(&self, square: f32) -> Vec<usize> {
        self.found.iter().filter(|neighbour| neighbour.square <= square).map(|near| near.row).collect()
    }
}

fn nearer(a: &Neighbour, b: &Neighbour) -> std::cmp::Ordering {
    a.square.total_cmp(&b.square).then(a.row.cmp(&b.row))
}
