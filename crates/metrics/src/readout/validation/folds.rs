//! Dealing groups of samples into folds.

use std::collections::BTreeMap;

use antihebb_linalg::scramble;

use crate::input::{counts, numbered};

/// The fold of each row.
pub(crate) struct Folds {
    of_row: Vec<usize>,
    /// Training rows this near to a test row are left out.
    gap: usize,
}

/// The rows class by class, and within each in a random order.
pub(crate) fn by_class(labels: &[usize], seed: u64) -> Vec<usize> {
    let mut order: Vec<usize> = (0..labels.len()).collect();
    order.sort_by_key(|&row| (labels[row], scramble(scramble(seed) ^ row as u64)));
    order
}

/// The label of each group, if nearly every row has that of its group's first.
pub(super) fn labels_of_groups(labels: &[usize], groups: &[usize]) -> Option<Vec<usize>> {
    let mut firsts = Vec::new();
    let mut others = 0;
    for (&label, &group) in labels.iter().zip(groups) {
        match firsts.get(group) {
            Some(&first) => others += usize::from(first != label),
            None => firsts.push(label),
        }
    }
    (50 * others <= labels.len()).then_some(firsts)
}

/// The classes whose rows all have the same number in `parts`, such as a group or a fold.
pub(super) fn confined_classes(labels: &[usize], parts: &[usize]) -> Vec<usize> {
    let mut only_part = BTreeMap::new();
    for (&label, &part) in labels.iter().zip(parts) {
        only_part.entry(label).or_insert(Some(part)).take_if(|only| *only != part);
    }
    only_part.into_iter().filter_map(|(label, only)| only.map(|_| label)).collect()
}

impl Folds {
    fn new(of_row: Vec<usize>) -> Self {
        // A fold that got no group is dropped.
        Self { of_row: numbered(of_row), gap: 0 }
    }

    /// Single rows, each class evenly, in a random order.
    pub(crate) fn random(labels: &[usize], count: usize, seed: u64) -> Self {
        let mut of_row = vec![0; labels.len()];
        for (place, row) in by_class(labels, seed).into_iter().enumerate() {
            of_row[row] = place % count;
        }
        Self::new(of_row)
    }

    /// Unbroken stretches of equal length.
    pub(crate) fn blocks(rows: usize, count: usize) -> Self {
        Self::new((0..rows).map(|row| row * count.min(rows) / rows).collect())
    }

    /// Whole `groups`, which are numbered in the order of first occurrence, with each class as evenly as they allow.
    pub(crate) fn of_groups(labels: &[usize], groups: &[usize], count: usize) -> Self {
        let sizes = counts(groups);
        let of_group = match labels_of_groups(labels, groups) {
            Some(classes) => in_order(&classes, &sizes, count),
            None => by_burden(labels, groups, count),
        };
        Self::new(groups.iter().map(|&group| of_group[group]).collect())
    }

    pub(crate) fn with_gap(self, gap: usize) -> Self {
        Self { gap, ..self }
    }

    pub(crate) fn count(&self) -> usize {
        counts(&self.of_row).len()
    }

    /// The classes that lie in one fold, and so are never in training when they are tested.
    pub(crate) fn unlearnable(&self, labels: &[usize]) -> Vec<usize> {
        confined_classes(labels, &self.of_row)
    }

    /// Whether each row is tested in `fold`.
    pub(crate) fn mask(&self, fold: usize) -> Vec<bool> {
        self.of_row.iter().map(|own| *own == fold).collect()
    }

    /// The training rows and the test rows of a `fold`.
    pub(crate) fn split(&self, fold: usize, labels: &[usize]) -> (Vec<usize>, Vec<usize>) {
        let (test, mut train): (Vec<_>, Vec<_>) =
            (0..labels.len()).partition(|&row| self.of_row[row] == fold);
        let is_apart = |row: usize| {
            let next = test.partition_point(|tested| tested + self.gap < row);
            test.get(next).is_none_or(|tested| *tested > row + self.gap)
        };
        // A class that the gap would more than halve keeps all its rows.
        let mut surplus = vec![0isize; counts(labels).len()];
        for &row in &train {
            surplus[labels[row]] += if is_apart(row) { 1 } else { -1 };
        }
        train.retain(|&row| is_apart(row) || surplus[labels[row]] < 0);
        (train, test)
    }
}

/// Cuts the groups of each class, in their order, into parts of about equal size. Neighbours in time then share a fold.
fn in_order(classes: &[usize], sizes: &[usize], count: usize) -> Vec<usize> {
    let mut totals = vec![0; counts(classes).len()];
    for (&class, size) in classes.iter().zip(sizes) {
        totals[class] += size;
    }
    let mut assigned = vec![0; totals.len()];
    let fold = |(&class, &size): (&usize, &usize)| {
        let middle = (assigned[class] as f64 + 0.5 * size as f64) / totals[class] as f64;
        assigned[class] += size;
        (middle * count as f64) as usize
    };
    classes.iter().zip(sizes).map(fold).collect()
}

/// Assigns each group, the largest first, to the fold that has the fewest samples of its classes so far.
fn by_burden(labels: &[usize], groups: &[usize], count: usize) -> Vec<usize> {
    let mut rows: Vec<_> = (0..groups.len()).collect();
    rows.sort_by_key(|&row| groups[row]);
    let mut members: Vec<_> = rows.chunk_by(|&a, &b| groups[a] == groups[b]).collect();
    members.sort_by_key(|rows| std::cmp::Reverse(rows.len()));
    let count = count.min(members.len());
    let mut of_group = vec![0; members.len()];
    let mut class_sizes = vec![vec![0usize; counts(labels).len()]; count];
    let mut sizes = vec![0; count];
    for rows in members {
        let burden = |&fold: &usize| {
            let alike: usize = rows.iter().map(|&row| class_sizes[fold][labels[row]]).sum();
            (sizes[fold] > 0, alike, sizes[fold])
        };
        let fold = (0..count).min_by_key(burden).expect("there is a fold");
        rows.iter().for_each(|&row| class_sizes[fold][labels[row]] += 1);
        sizes[fold] += rows.len();
        of_group[groups[rows[0]]] = fold;
    }
    of_group
}
