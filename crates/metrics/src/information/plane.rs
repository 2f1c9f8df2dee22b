//! Nearest neighbours in the plane, in the maximum norm.
//!
//! Points are cut into strips along x, and sorted by y within each. Points that follow each other in a strip lie
//! close together, so they search as one, in the lanes of a SIMD register.

use pulp::{Simd, WithSimd};

use super::Kraskov;
use crate::codes::wide::{WIDEST, Wide};

/// Candidates that are met between two checks of the reach.
const STRIDE: usize = 4;

pub(super) struct Plane {
    /// Point by point, strip by strip. The last point is repeated to fill a register.
    pub(super) x: Vec<f64>,
    y: Vec<f64>,
    count: usize,
    /// Points in each strip but the last; a multiple of [`WIDEST`].
    strip: usize,
    /// The least and the greatest x of each strip.
    edges: Vec<(f64, f64)>,
    /// Where each point went, in the order of y.
    pub(super) slots: Vec<u32>,
}

/// What a block of points does with each candidate neighbour.
trait Search<S: Simd> {
    /// How far each point still looks.
    fn reach(&self) -> Wide<S>;
    fn meet(&mut self, dx: Wide<S>, dy: Wide<S>);
}

/// The smallest distances so far, in rising order. The first is each point's own.
struct Nearest<B>(B);

impl<S: Simd, B: AsRef<[Wide<S>]> + AsMut<[Wide<S>]>> Search<S> for Nearest<B> {
    #[inline(always)]
    fn reach(&self) -> Wide<S> {
        self.0.as_ref()[self.0.as_ref().len() - 1]
    }

    #[inline(always)]
    fn meet(&mut self, dx: Wide<S>, dy: Wide<S>) {
        let mut distance = dx.max(dy);
        for best in self.0.as_mut() {
            (*best, distance) = (best.min(distance), best.max(distance));
        }
    }
}

/// The largest distance in x and in y of the points within a radius.
struct Extent<S: Simd> {
    radius: Wide<S>,
    x: Wide<S>,
    y: Wide<S>,
}

impl<S: Simd> Search<S> for Extent<S> {
    #[inline(always)]
    fn reach(&self) -> Wide<S> {
        self.radius
    }

    #[inline(always)]
    fn meet(&mut self, dx: Wide<S>, dy: Wide<S>) {
        self.x = self.x.max(dx.max(dy).if_at_most(self.radius, dx));
        self.y = self.y.max(dx.max(dy).if_at_most(self.radius, dy));
    }
}

/// For each point, the radius within which its neighbours in x are counted. The second list is that for y, and is
/// empty if it would be the same.
pub(super) struct Radii<'a> {
    pub(super) plane: &'a Plane,
    pub(super) k: usize,
    pub(super) algorithm: Kraskov,
}

impl WithSimd for Radii<'_> {
    type Output = [Vec<f64>; 2];

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { plane, k, algorithm } = self;
        let far = Wide::splat(simd, f64::INFINITY);
        let zero = Wide::splat(simd, 0.0);
        let mut radii = [plane.x.len(), if algorithm == Kraskov::First { 0 } else { plane.x.len() }]
            .map(|count| vec![0.0; count]);
        let mut cursors = vec![0; plane.edges.len()];
        for first in (0..plane.count).step_by(S::F64_LANES) {
            if first % plane.strip == 0 {
                cursors.fill(0);
            }
            // The usual k gets a list that fits in registers.
            let radius = if k == 3 {
                plane.search(simd, first, &mut cursors, Nearest([far; 4])).reach()
            } else {
                plane.search(simd, first, &mut cursors, Nearest(vec![far; k + 1])).reach()
            };
            if algorithm == Kraskov::First {
                radius.store(&mut radii[0][first..]);
            } else {
                let extent = plane.search(simd, first, &mut cursors, Extent { radius, x: zero, y: zero });
                extent.x.store(&mut radii[0][first..]);
                extent.y.store(&mut radii[1][first..]);
            }
        }
        if algorithm == Kraskov::Second {
            radii.iter_mut().flatten().for_each(|radius| *radius = radius.next_up());
        }
        radii
    }
}

impl Plane {
    /// From both coordinates in rising order, and the index in `xs` of each of `ys`.
    pub(super) fn new(xs: &[f64], ys: &[f64], mut partners: Vec<u32>) -> Self {
        // This makes a block of points about as wide as it is high.
        let count = xs.len();
        let strip = (3 * xs.len().isqrt()).next_multiple_of(WIDEST);
        let edges: Vec<_> = xs.chunks(strip).map(|xs| (xs[0], xs[xs.len() - 1])).collect();
        let mut next: Vec<_> = (0..edges.len()).map(|index| index * strip).collect();
        let mut x = vec![0.0; count + WIDEST];
        let mut y = vec![0.0; count + WIDEST];
        // The partner stands in for x at first, so that xs is then read one strip at a time, within the cache.
        for (partner, &height) in partners.iter_mut().zip(ys) {
            let slot = &mut next[(*partner / strip as u32) as usize];
            x[*slot] = f64::from_bits((*partner).into());
            y[*slot] = height;
            *partner = *slot as u32;
            *slot += 1;
        }
        x.iter_mut().for_each(|x| *x = xs[x.to_bits() as usize]);
        for values in [&mut x, &mut y] {
            let last = values[count - 1];
            values[count..].fill(last);
        }
        Self { x, y, count, strip, edges, slots: partners }
    }

    /// `cursors` holds a place in each strip that is not above the block that begins at `first`.
    #[inline(always)]
    fn search<S: Simd, K: Search<S>>(
        &self,
        simd: S,
        first: usize,
        cursors: &mut [usize],
        mut search: K,
    ) -> K {
        let x = Wide::load(simd, &self.x[first..]);
        let home = first / self.strip;
        let block = (x, Wide::load(simd, &self.y[first..]), self.y[first]);
        cursors[home] = first % self.strip;
        self.scan(home, block, &mut cursors[home], &mut search);
        for strip in (0..home).rev() {
            if !any_within(x - self.edges[strip].1, &search) {
                break;
            }
            self.scan(strip, block, &mut cursors[strip], &mut search);
        }
        for (strip, cursor) in cursors.iter_mut().enumerate().skip(home + 1) {
            if !any_within(x.all(self.edges[strip].0) - x, &search) {
                break;
            }
            self.scan(strip, block, cursor, &mut search);
        }
        search
    }

    /// Meets the points of one strip, upward and then downward from the block, until they are out of reach.
    #[inline(always)]
    fn scan<S: Simd>(
        &self,
        strip: usize,
        (x, y, lowest): (Wide<S>, Wide<S>, f64),
        cursor: &mut usize,
        search: &mut impl Search<S>,
    ) {
        let range = strip * self.strip..self.count.min((strip + 1) * self.strip);
        let xs = &self.x[range.clone()];
        let ys = &self.y[range];
        while ys.get(*cursor + WIDEST).is_some_and(|&ahead| ahead < lowest) {
            *cursor += WIDEST;
        }
        *cursor += ys[*cursor..].iter().take(WIDEST).filter(|&&other| other < lowest).count();
        let mut at = *cursor;
        while at < ys.len() && any_within(y.all(ys[at]) - y, search) {
            let end = ys.len().min(at + STRIDE);
            for index in at..end {
                search.meet((x - xs[index]).abs(), (y - ys[index]).abs());
            }
            at = end;
        }
        at = *cursor;
        while at > 0 && any_within(y - ys[at - 1], search) {
            let start = at.saturating_sub(STRIDE);
            for index in start..at {
                search.meet((x - xs[index]).abs(), (y - ys[index]).abs());
            }
            at = start;
        }
    }
}

#[inline(always)]
fn any_within<S: Simd>(gaps: Wide<S>, search: &impl Search<S>) -> bool {
    gaps.count_at_most(search.reach()) > 0
}
