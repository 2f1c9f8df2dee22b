//! Joining rows into groups.

use crate::input::numbered;

/// A union-find structure over rows.
#[derive(Clone)]
pub(crate) struct DisjointSets {
    parents: Vec<usize>,
}

impl DisjointSets {
    /// Each of so many rows on its own.
    pub(crate) fn new(rows: usize) -> Self {
        Self { parents: (0..rows).collect() }
    }

    /// The first row of the set that holds `row`.
    fn root(&mut self, mut row: usize) -> usize {
        while self.parents[row] != row {
            self.parents[row] = self.parents[self.parents[row]];
            row = self.parents[row];
        }
        row
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let a = self.root(a);
        let b = self.root(b);
        self.parents[a.max(b)] = a.min(b);
    }

    /// Joins the rows that have the same number in `groups`, which counts from 0 in the order of first occurrence.
    pub(crate) fn join_groups(&mut self, groups: &[usize]) {
        let mut firsts = Vec::new();
        for (row, &group) in groups.iter().enumerate() {
            match firsts.get(group) {
                Some(&first) => self.join(first, row),
                None => firsts.push(row),
            }
        }
    }

    /// The set of each row, numbered in the order of first occurrence.
    pub(crate) fn into_groups(mut self) -> Vec<usize> {
        numbered((0..self.parents.len()).map(|row| self.root(row)))
    }
}
