//! Nearest neighbours in the plane, in the maximum norm.
//!
//! Points are cut into strips along x, and sorted by y within each. Eight points that follow each other in a
//! strip lie close together, so they search as one, in the lanes of a SIMD register.

use std::array::from_fn;

pub(super) const LANES: usize = 8;
pub(super) type Lanes = [f64; LANES];

pub(super) struct Plane {
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    /// Points in each strip but the last; a multiple of [`LANES`].
    strip: usize,
    /// The least and the greatest x of each strip.
    edges: Vec<(f64, f64)>,
}

/// What a block of points does with each candidate neighbour.
trait Search {
    /// How far each point still looks.
    fn reach(&self) -> Lanes;
    fn meet(&mut self, dx: Lanes, dy: Lanes);
}

#[inline(always)]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smallest distances so far, in rising order. The first is each point's own.
struct Nearest<B>(B);

impl<B: AsRef<[Lanes]> + AsMut<[Lanes]>> Search for Nearest<B> {
    #[inline(always)]
    fn reach(&self) -> Lanes {
        self.0.as_ref()[self.0.as_ref().len() - 1]
    }

    #[inline(always)]
    fn meet(&mut self, dx: Lanes, dy: Lanes) {
        let mut distance: Lanes = from_fn(|lane| most(dx[lane], dy[lane]));
        for best in self.0.as_mut() {
            let held = *best;
            *best = from_fn(|lane| least(held[lane], distance[lane]));
            distance = from_fn(|lane| most(held[lane], distance[lane]));
        }
    }
}

/// The largest distance in x and in y of the points within a radius.
struct Extent {
    radius: Lanes,
    found: [Lanes; 2],
}

impl Search for Extent {
    #[inline(always)]
    fn reach(&self) -> Lanes {
        self.radius
    }

    #[inline(always)]
    fn meet(&mut self, dx: Lanes, dy: Lanes) {
        for (found, along) in self.found.iter_mut().zip([dx, dy]) {
            let inside = |lane: usize| most(dx[lane], dy[lane]) <= self.radius[lane];
            *found = from_fn(|lane| most(found[lane], if inside(lane) { along[lane] } else { 0.0 }));
        }
    }
}

impl Plane {
    /// From both coordinates in rising order, and the index in `xs` of each of `ys`.
    pub(super) fn new(xs: &[f64], ys: &[f64], partners: &[u32]) -> Self {
        // This makes a block of points about as wide as it is high.
        let strip = (3 * xs.len().isqrt()).next_multiple_of(LANES);
        let edges: Vec<_> = xs.chunks(strip).map(|xs| (xs[0], xs[xs.len() - 1])).collect();
        let mut next: Vec<_> = (0..edges.len()).map(|index| index * strip).collect();
        let (mut x, mut y) = (vec![0.0; xs.len()], vec![0.0; xs.len()]);
        for (&partner, &height) in partners.iter().zip(ys) {
            let slot = &mut next[(partner / strip as u32) as usize];
            (x[*slot], y[*slot]) = (xs[partner as usize], height);
            *slot += 1;
        }
        Self { x, y, strip, edges }
    }

    /// The distance to the k-th neighbour of each point of the block that begins at `first`.
    #[inline(always)]
    pub(super) fn radii(&self, first: usize, k: usize) -> Lanes {
        let far = [f64::INFINITY; LANES];
        // The usual k gets a list that fits in registers.
        if k == 3 {
            self.search(first, Nearest([far; 4])).reach()
        } else {
            self.search(first, Nearest(vec![far; k + 1])).reach()
        }
    }

    /// How far the neighbours within `radius` reach in x and in y.
    #[inline(always)]
    pub(super) fn extents(&self, first: usize, radius: Lanes) -> [Lanes; 2] {
        self.search(first, Extent { radius, found: [[0.0; LANES]; 2] }).found
    }

    #[inline(always)]
    fn search<S: Search>(&self, first: usize, mut search: S) -> S {
        let block =
            |values: &[f64]| -> Lanes { from_fn(|lane| values[(first + lane).min(values.len() - 1)]) };
        let (x, y, home) = (block(&self.x), block(&self.y), first / self.strip);
        self.scan(home, (x, y), &mut search);
        for strip in (0..home).rev() {
            if !any_within(from_fn(|lane| x[lane] - self.edges[strip].1), search.reach()) {
                break;
            }
            self.scan(strip, (x, y), &mut search);
        }
        for strip in home + 1..self.edges.len() {
            if !any_within(from_fn(|lane| self.edges[strip].0 - x[lane]), search.reach()) {
                break;
            }
            self.scan(strip, (x, y), &mut search);
        }
        search
    }

    /// Meets the points of one strip, upward and then downward from the block, until they are out of reach.
    #[inline(always)]
    fn scan(&self, strip: usize, (x, y): (Lanes, Lanes), search: &mut impl Search) {
        const STRIDE: usize = 4;
        let range = strip * self.strip..self.x.len().min((strip + 1) * self.strip);
        let (xs, ys) = (&self.x[range.clone()], &self.y[range]);
        let apart = |from: Lanes, to: f64| -> Lanes { from_fn(|lane| (from[lane] - to).abs()) };
        let middle = ys.partition_point(|&other| other < y[0]);
        for (xs, ys) in xs[middle..].chunks(STRIDE).zip(ys[middle..].chunks(STRIDE)) {
            if !any_within(from_fn(|lane| ys[0] - y[lane]), search.reach()) {
                break;
            }
            for (&other_x, &other_y) in xs.iter().zip(ys) {
                search.meet(apart(x, other_x), apart(y, other_y));
            }
        }
        for (xs, ys) in xs[..middle].rchunks(STRIDE).zip(ys[..middle].rchunks(STRIDE)) {
            if !any_within(from_fn(|lane| y[lane] - ys[ys.len() - 1]), search.reach()) {
                break;
            }
            for (&other_x, &other_y) in xs.iter().zip(ys) {
                search.meet(apart(x, other_x), apart(y, other_y));
            }
        }
    }
}

#[inline(always)]
fn any_within(gaps: Lanes, reach: Lanes) -> bool {
    (0..LANES).fold(false, |any, lane| any | (gaps[lane] <= reach[lane]))
}
