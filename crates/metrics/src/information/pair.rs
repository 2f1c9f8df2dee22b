//! The terms of the chain rule for two units. Each is a sum over the samples that it concerns.

use antihebb_linalg::vectorised;
use statrs::function::gamma::digamma;

use super::Kraskov;
use super::line::Line;
use super::marginal::Marginal;
use super::plane::{LANES, Plane};

pub(super) struct Estimator {
    pub(super) k: usize,
    pub(super) algorithm: Kraskov,
    /// ψ(n) at index n. Index 0 repeats ψ(1), so that an empty cell adds `0·ψ` and not NaN.
    pub(super) psi: Vec<f64>,
}

impl Estimator {
    pub(super) fn new(k: usize, algorithm: Kraskov, samples: usize) -> Self {
        let mut psi = vec![digamma(1.0); samples + 1];
        (2..=samples).for_each(|n| psi[n] = psi[n - 1] + 1.0 / (n - 1) as f64);
        Self { k, algorithm, psi }
    }

    pub(super) fn information(&self, x: &Marginal, y: &Marginal) -> f64 {
        if !x.varies() || !y.varies() {
            return 0.0;
        }
        // For each point of one unit's line, where its sample lies in the other unit.
        let across = |own: &Marginal, other: &Marginal| -> Vec<u32> {
            own.samples.iter().map(|&sample| other.places[sample as usize]).collect()
        };
        let sum = if x.atoms.is_empty() && y.atoms.is_empty() {
            self.kraskov(&x.line, &y.line, &across(y, x))
        } else {
            let (x_in_y, y_in_x) = (across(x, y), across(y, x));
            let (x_sum, x_classes) = self.ross(&x.line, y, &x_in_y);
            let (y_sum, y_classes) = self.ross(&y.line, x, &y_in_x);
            self.counted(x, y, &x_classes, &y_classes) + x_sum + y_sum + self.coactive(x, y, &x_in_y, &y_in_x)
        };
        sum / x.places.len() as f64
    }

    /// `I(A;B)`, given how many points of each line fall in each class of the other unit.
    fn counted(&self, x: &Marginal, y: &Marginal, x_classes: &[usize], y_classes: &[usize]) -> f64 {
        let weigh = |count: usize| count as f64 * self.psi[count];
        let on_lines: f64 = x_classes.iter().chain(&y_classes[1..]).map(|&count| weigh(count)).sum();
        let between_atoms: f64 = match (&x.atoms[..], &y.atoms[..]) {
            ([_], atoms) => {
                atoms.iter().zip(&x_classes[1..]).map(|(atom, taken)| weigh(atom.count - taken)).sum()
            }
            (atoms, [_]) => {
                atoms.iter().zip(&y_classes[1..]).map(|(atom, taken)| weigh(atom.count - taken)).sum()
            }
            _ => {
                let width = x_classes.len();
                let mut cells = vec![0u32; y_classes.len() * width];
                x.places
                    .iter()
                    .zip(&y.places)
                    .for_each(|(&a, &b)| cells[x.class(a) * width + y.class(b)] += 1);
                cells
                    .chunks(width)
                    .skip(1)
                    .flat_map(|row| &row[1..])
                    .map(|&count| weigh(count as usize))
                    .sum()
            }
        };
        let margins: f64 = x.class_sizes().chain(y.class_sizes()).map(weigh).sum();
        on_lines + between_atoms + weigh(x.places.len()) - margins
    }

    /// Ross's estimator, `ψ(n) − ψ(class size) + ψ(k) − ψ(points closer than the k-th of the same class)`, for a
    /// line whose points have `places` in `other`. Also the size of each class.
    fn ross(&self, line: &Line, other: &Marginal, places: &[u32]) -> (f64, Vec<usize>) {
        let mut sizes = vec![0; other.atoms.len() + 1];
        places.iter().for_each(|&place| sizes[other.class(place)] += 1);
        if sizes.contains(&places.len()) {
            return (0.0, sizes);
        }
        let mut ends: Vec<_> =
            sizes.iter().scan(0, |end, size| Some(std::mem::replace(end, *end + size))).collect();
        let mut grouped = vec![0.0; places.len()];
        for (&place, &value) in places.iter().zip(line.values()) {
            let end = &mut ends[other.class(place)];
            grouped[*end] = value;
            *end += 1;
        }
        let mut sum = 0.0;
        // A class of one has no neighbour, and says nothing.
        for (&size, &end) in sizes.iter().zip(&ends).filter(|(size, _)| **size > 1) {
            let (class, k) = (&grouped[end - size..end], self.k.min(size - 1));
            sum += size as f64 * (self.psi[places.len()] - self.psi[size] + self.psi[k]);
            sum -= vectorised(
                #[inline(always)]
                || {
                    let mut sum = 0.0;
                    for (&centre, radius) in class.iter().zip(radii(class, k)) {
                        sum += self.psi[line.count_inside(centre, radius)];
                    }
                    sum
                },
            );
        }
        (sum, sizes)
    }

    /// Kraskov's estimator on the samples that lie on both lines.
    fn coactive(&self, x: &Marginal, y: &Marginal, x_in_y: &[u32], y_in_x: &[u32]) -> f64 {
        let (on_x, on_y) = (shared(x_in_y, y.samples.len()), shared(y_in_x, x.samples.len()));
        let mut new_places = vec![0; x_in_y.len()];
        on_x.iter().zip(0..).for_each(|(&place, new)| new_places[place as usize] = new);
        let partners: Vec<_> =
            on_y.iter().map(|&place| new_places[y_in_x[place as usize] as usize]).collect();
        let line = |own: &Marginal, places: &[u32]| {
            Line::new(places.iter().map(|&place| own.line.values()[place as usize]).collect())
        };
        self.kraskov(&line(x, &on_x), &line(y, &on_y), &partners)
    }

    /// `partners` holds the place on `x` of each point of `y`.
    fn kraskov(&self, x: &Line, y: &Line, partners: &[u32]) -> f64 {
        let count = partners.len();
        if count < 2 {
            return 0.0;
        }
        let (plane, k) = (Plane::new(x.values(), y.values(), partners), self.k.min(count - 1));
        let neighbourhoods = vectorised(
            #[inline(always)]
            || {
                let mut sum = 0.0;
                for first in (0..count).step_by(LANES) {
                    let radii = plane.radii(first, k);
                    let (radii, own) = match self.algorithm {
                        Kraskov::First => ([radii; 2], 0),
                        Kraskov::Second => {
                            (plane.extents(first, radii).map(|extents| extents.map(f64::next_up)), 1)
                        }
                    };
                    for (lane, point) in (first..count.min(first + LANES)).enumerate() {
                        sum += self.psi[x.count_inside(plane.x[point], radii[0][lane]) - own]
                            + self.psi[y.count_inside(plane.y[point], radii[1][lane]) - own];
                    }
                }
                sum
            },
        );
        count as f64 * self.constant(k, count) - neighbourhoods
    }

    /// The part of Kraskov's estimate that depends on no point.
    pub(super) fn constant(&self, k: usize, count: usize) -> f64 {
        self.psi[k] + self.psi[count] - if self.algorithm == Kraskov::Second { 1.0 / k as f64 } else { 0.0 }
    }
}

/// The indices of the `places` that lie on a line of this `length`.
fn shared(places: &[u32], length: usize) -> Vec<u32> {
    let (mut found, mut count) = (vec![0; places.len()], 0);
    // Without a branch, which could not be predicted.
    for (&place, index) in places.iter().zip(0..) {
        found[count] = index;
        count += usize::from((place as usize) < length);
    }
    found.truncate(count);
    found
}

/// Each sorted value's distance to its k-th neighbour: the least reach of any run of k + 1 that holds it.
#[inline(always)]
fn radii(sorted: &[f64], k: usize) -> Vec<f64> {
    let mut radii = vec![f64::INFINITY; sorted.len()];
    for offset in 0..=k {
        let runs = sorted.iter().zip(&sorted[k..]);
        for ((radius, centre), (low, high)) in radii[offset..].iter_mut().zip(&sorted[offset..]).zip(runs) {
            let (left, right) = (centre - low, high - centre);
            let reach = if left > right { left } else { right };
            *radius = if reach < *radius { reach } else { *radius };
        }
    }
    radii
}
