//! The terms of the chain rule for two units. Each is a sum over the samples that it concerns.

use antihebb_linalg::vectorised;
use antihebb_rows::progress::{Cancelled, check_cancelled};
use pulp::Arch;

use super::Kraskov;
use super::estimator::Estimator;
use super::line::Line;
use super::marginal::Marginal;
use super::plane::{Plane, Radii};
use super::sort::inverted;

impl Estimator {
    pub(super) fn information(&self, x: &Marginal, y: &Marginal) -> Result<f64, Cancelled> {
        if !x.varies() || !y.varies() {
            return Ok(0.0);
        }
        check_cancelled()?;
        if self.theiler > 0 {
            return super::space::information(self, &[x], &[y]);
        }
        Ok(self.in_plane(x, y))
    }

    /// Estimates the information between two variables whose samples are independent.
    fn in_plane(&self, x: &Marginal, y: &Marginal) -> f64 {
        // For each point of one unit's line, where its sample lies in the other unit.
        let across = |own: &Marginal, other: &Marginal| -> Vec<u32> {
            own.samples.iter().map(|&sample| other.places[sample as usize]).collect()
        };
        let sum = if x.atoms.is_empty() && y.atoms.is_empty() {
            self.kraskov(&x.line, &y.line, across(y, x))
        } else {
            let x_in_y = across(x, y);
            // Turning that round spares a walk through a second table of all samples, which is out of the cache.
            let y_in_x = if x.atoms.len() == 1 { inverted(&x_in_y, y.samples.len()) } else { across(y, x) };
            let x_classes = grouped(y, &x_in_y);
            let y_classes = grouped(x, &y_in_x);
            let sizes = |classes: &[Vec<u32>]| classes.iter().map(Vec::len).collect::<Vec<_>>();
            self.counted(x, y, &sizes(&x_classes), &sizes(&y_classes))
                + self.ross(&x.line, &x_classes)
                + self.ross(&y.line, &y_classes)
                + self.coactive((x, &x_classes[0]), (y, &y_classes[0]), &y_in_x)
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
    /// line whose points fall into `classes`.
    fn ross(&self, line: &Line, classes: &[Vec<u32>]) -> f64 {
        let values = line.values();
        let mut sum = 0.0;
        // A class of one has no neighbour, and a class of all says nothing.
        for members in classes.iter().filter(|members| (2..values.len()).contains(&members.len())) {
            let size = members.len();
            let k = self.k.min(members.len() - 1);
            let class: Vec<_> = members.iter().map(|&place| values[place as usize]).collect();
            let radii = vectorised(
                #[inline(always)]
                || radii(&class, k),
            );
            // Where the k points on either side are all of the class, ψ(k) cancels and nothing need be counted.
            let is_mixed = |index: usize| {
                let ends = members.get(index.wrapping_sub(k)).zip(members.get(index + k));
                ends.is_none_or(|(low, high)| (high - low) as usize != 2 * k)
            };
            let mixed = indices(size, is_mixed);
            let queries = mixed.iter().map(|&index| (class[index as usize], radii[index as usize]));
            sum += size as f64 * (self.psi[values.len()] - self.psi[size]) + mixed.len() as f64 * self.psi[k];
            sum -= line.sum_over_counts(&self.psi[1..], queries);
        }
        sum
    }

    /// Kraskov's estimator on the samples that lie on both lines, given by their places on each.
    fn coactive(
        &self,
        (x, on_x): (&Marginal, &[u32]),
        (y, on_y): (&Marginal, &[u32]),
        y_in_x: &[u32],
    ) -> f64 {
        let new_places = inverted(on_x, x.samples.len());
        let partners: Vec<_> =
            on_y.iter().map(|&place| new_places[y_in_x[place as usize] as usize]).collect();
        let line = |own: &Marginal, places: &[u32]| {
            Line::new(places.iter().map(|&place| own.line.values()[place as usize]).collect())
        };
        self.kraskov(&line(x, on_x), &line(y, on_y), partners)
    }

    /// `partners` holds the place on `x` of each point of `y`.
    fn kraskov(&self, x: &Line, y: &Line, partners: Vec<u32>) -> f64 {
        let count = partners.len();
        if count < 2 {
            return 0.0;
        }
        let plane = Plane::new(x.values(), y.values(), partners);
        let k = self.k.min(count - 1);
        let [x_radii, y_radii] = Arch::new().dispatch(Radii { plane: &plane, k, algorithm: self.algorithm });
        // The second algorithm does not count the point itself.
        let (y_radii, table) = if self.algorithm == Kraskov::First {
            (&x_radii, &self.psi[1..])
        } else {
            (&y_radii, &self.psi[..])
        };
        let along_x = plane.x[..count].iter().copied().zip(x_radii.iter().copied());
        let along_y =
            y.values().iter().zip(&plane.slots).map(|(&centre, &slot)| (centre, y_radii[slot as usize]));
        count as f64 * self.constant(k, count)
            - x.sum_over_counts(table, along_x)
            - y.sum_over_counts(table, along_y)
    }

    /// The part of Kraskov's estimate that depends on no point.
    pub(super) fn constant(&self, k: usize, count: usize) -> f64 {
        self.psi[k] + self.psi[count] - if self.algorithm == Kraskov::Second { 1.0 / k as f64 } else { 0.0 }
    }
}

/// The indices under `count` that are `wanted`, found without a branch, which could not be predicted.
#[inline(always)]
fn indices(count: usize, wanted: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut found = vec![0; count];
    let mut length = 0;
    for index in 0..count {
        found[length] = index as u32;
        length += usize::from(wanted(index));
    }
    found.truncate(length);
    found
}

/// For each class of `other`, the indices of the `places` that fall in it.
fn grouped(other: &Marginal, places: &[u32]) -> Vec<Vec<u32>> {
    if other.atoms.len() == 1 {
        return (0..2)
            .map(|class| indices(places.len(), |index| other.class(places[index]) == class))
            .collect();
    }
    let mut classes = vec![Vec::new(); other.atoms.len() + 1];
    places.iter().zip(0..).for_each(|(&place, index)| classes[other.class(place)].push(index));
    classes
}

/// Each sorted value's distance to its k-th neighbour: the least reach of any run of k + 1 that holds it.
#[inline(always)]
fn radii(sorted: &[f64], k: usize) -> Vec<f64> {
    let mut radii = vec![f64::INFINITY; sorted.len()];
    for offset in 0..=k {
        let runs = sorted.iter().zip(&sorted[k..]);
        for ((radius, centre), (low, high)) in radii[offset..].iter_mut().zip(&sorted[offset..]).zip(runs) {
            let left = centre - low;
            let right = high - centre;
            let reach = if left > right { left } else { right };
            *radius = if reach < *radius { reach } else { *radius };
        }
    }
    radii
}
