//! Kraskov's estimators in any dimension, on a k-d tree in the maximum norm.

use std::ops::Range;

use antihebb_rows::progress::{Cancelled, check_cancelled};
use rayon::prelude::*;

use super::Kraskov;
use super::estimator::Estimator;
use super::marginal::Marginal;

const LEAF: usize = 16;

pub(super) fn information(estimator: &Estimator, x: &[&Marginal], y: &[&Marginal]) -> Result<f64, Cancelled> {
    /// The copies, evenly shifted in time, on which the window's bias is measured.
    const SHIFTS: usize = 4;
    let mut columns: Vec<_> = x.par_iter().chain(y).map(|marginal| marginal.without_atoms()).collect();
    let found = estimate(estimator, &columns, x.len())?;
    if estimator.theiler == 0 {
        return Ok(found);
    }
    // The neighbours that are left still come in runs, which pushes even unrelated traces below zero.
    let step = columns[0].len() / (SHIFTS + 1);
    let shifted = (0..SHIFTS).map(|_| {
        columns[..x.len()].iter_mut().for_each(|column| column.rotate_left(step));
        estimate(estimator, &columns, x.len())
    });
    Ok(found - (shifted.sum::<Result<f64, _>>()? / SHIFTS as f64).min(0.0))
}

/// Between the `first` columns and the others.
fn estimate(estimator: &Estimator, columns: &[Vec<f64>], first: usize) -> Result<f64, Cancelled> {
    let count = columns[0].len();
    let parts = [0..first, first..columns.len()];
    let joint = Tree::new(columns);
    let margins = parts.clone().map(|part| Tree::new(&columns[part]));
    let neighbourhood = |index: usize| -> f64 {
        let point = joint.point(index);
        let time = joint.samples[index];
        let window = estimator.theiler;
        let is_apart = |other: usize| {
            let lag = joint.samples[other].abs_diff(time);
            lag == 0 || lag.min(count - lag) > window
        };
        let mut nearest = vec![(f64::INFINITY, index); estimator.k + 1];
        joint.nearest(Tree::ROOT, 0..count, point, &is_apart, &mut nearest);
        let term = |(tree, part): (&Tree, &Range<usize>)| {
            let own = &point[part.clone()];
            let extent = || {
                nearest
                    .iter()
                    .map(|near| distance(own, &joint.point(near.1)[part.clone()]))
                    .fold(0.0, f64::max)
            };
            let (radius, itself) = match estimator.algorithm {
                Kraskov::First => (nearest[estimator.k].0, 0),
                Kraskov::Second => (extent().next_up(), 1),
            };
            let is_inside = |other: &usize| {
                columns[part.clone()]
                    .iter()
                    .zip(own)
                    .all(|(column, x)| (column[other % count] - x).abs() < radius)
            };
            let too_near =
                (1..=window).flat_map(|lag| [time + lag, time + count - lag]).filter(is_inside).count();
            estimator.psi
                [tree.count_inside(Tree::ROOT, 0..count, own, radius).saturating_sub(too_near + itself)]
        };
        margins.iter().zip(&parts).map(term).sum()
    };
    let terms = (0..count).into_par_iter().map(|index| check_cancelled().map(|()| neighbourhood(index)));
    let terms = terms.collect::<Result<Vec<f64>, _>>()?;
    Ok(estimator.constant(estimator.k, count - 2 * estimator.theiler)
        - terms.iter().sum::<f64>() / count as f64)
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}

/// Node n has the children 2n and 2n + 1, which hold the two halves of its points.
struct Tree {
    dimensions: usize,
    points: Vec<f64>,
    /// The sample of each point.
    samples: Vec<usize>,
    /// The least and greatest value of each node in each dimension.
    boxes: Vec<(f64, f64)>,
}

fn children(node: usize, points: Range<usize>) -> [(usize, Range<usize>); 2] {
    let middle = points.start + points.len() / 2;
    [(2 * node, points.start..middle), (2 * node + 1, middle..points.end)]
}

impl Tree {
    const ROOT: usize = 1;

    fn new(columns: &[Vec<f64>]) -> Self {
        let count = columns[0].len();
        let dimensions = columns.len();
        let mut boxes = vec![(0.0, 0.0); 2 * count.div_ceil(LEAF).next_power_of_two() * dimensions];
        let mut order = (0..count).collect::<Vec<_>>();
        let mut open = vec![(Self::ROOT, 0..count)];
        while let Some((node, points)) = open.pop() {
            let members = &mut order[points.clone()];
            let sides = &mut boxes[node * dimensions..][..dimensions];
            for (side, column) in sides.iter_mut().zip(columns) {
                let values = members.iter().map(|&member| column[member]);
                *side =
                    values.fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
            }
            if members.len() > LEAF {
                let width = |axis: usize| sides[axis].1 - sides[axis].0;
                let widest = &columns[(1..dimensions)
                    .fold(0, |best, axis| if width(axis) > width(best) { axis } else { best })];
                members.select_nth_unstable_by(members.len() / 2, |&a, &b| widest[a].total_cmp(&widest[b]));
                open.extend(children(node, points));
            }
        }
        let points =
            order.iter().flat_map(|&member| columns.iter().map(move |column| column[member])).collect();
        Self { dimensions, points, samples: order, boxes }
    }

    fn point(&self, index: usize) -> &[f64] {
        &self.points[index * self.dimensions..][..self.dimensions]
    }

    /// The distances from `point` to the nearest and the farthest place in a node's box.
    fn span(&self, node: usize, point: &[f64]) -> (f64, f64) {
        let sides = self.boxes[node * self.dimensions..].iter().zip(point);
        sides.fold((0.0, 0.0), |(near, far): (f64, f64), ((low, high), x)| {
            (near.max(low - x).max(x - high), far.max(x - low).max(high - x))
        })
    }

    /// Improves `best`, a rising list of distances with their points.
    fn nearest(
        &self,
        node: usize,
        points: Range<usize>,
        point: &[f64],
        counts: &impl Fn(usize) -> bool,
        best: &mut [(f64, usize)],
    ) {
        let last = best.len() - 1;
        if points.len() <= LEAF {
            for index in points {
                let distance = distance(point, self.point(index));
                if distance < best[last].0 && counts(index) {
                    let place = best.partition_point(|kept| kept.0 <= distance);
                    best[place..].rotate_right(1);
                    best[place] = (distance, index);
                }
            }
            return;
        }
        let mut halves =
            children(node, points).map(|(node, points)| (self.span(node, point).0, node, points));
        halves.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (gap, node, points) in halves {
            if gap < best[last].0 {
                self.nearest(node, points, point, counts, best);
            }
        }
    }

    fn count_inside(&self, node: usize, points: Range<usize>, point: &[f64], radius: f64) -> usize {
        match self.span(node, point) {
            (near, _) if near >= radius => 0,
            (_, far) if far < radius => points.len(),
            _ if points.len() <= LEAF => {
                points.filter(|&index| distance(point, self.point(index)) < radius).count()
            }
            _ => children(node, points)
                .map(|(node, points)| self.count_inside(node, points, point, radius))
                .iter()
                .sum(),
        }
    }
}
