//! Which samples belong together: those of one id, of one run of a label in time, and copies of each other.

use antihebb_rows::{Groups, Hint, Rows};
use serde::Serialize;

use super::folds::{Folds, confined_classes, labels_of_groups};
use crate::diagnostics::{Autocorrelation, Baseline, Copies, DisjointSets, Purpose, are_in_runs};
use crate::error::{check_size, refuse};
use crate::input::{counts, numbered};
use crate::{Accumulator, Result};

/// How the folds of a cross-validation are made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum FoldSpec {
    /// The rows of a repeating id, a run of one label, and copies of each other each stay in one fold.
    #[default]
    Auto,
    /// Every row is independent, and is assigned to a fold at random.
    Rows,
    /// Each fold is an unbroken stretch of the rows.
    Blocks,
    /// Rows with the same number stay in one fold.
    Groups(Vec<usize>),
}

/// What was taken to be independent, in the folds and in the interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum FoldsBy {
    /// The groups of an id, or sets of copies.
    Groups,
    /// Runs of a label, or stretches of time.
    Runs,
    /// Single samples.
    Rows,
}

/// The samples, in groups that are independent of each other.
pub(crate) struct Grouping {
    pub(crate) by: FoldsBy,
    /// The group of each row, numbered in the order of first occurrence.
    pub(crate) groups: Vec<usize>,
    /// What the groups are, if that was inferred.
    pub(crate) causes: Vec<String>,
    /// Why no folds can separate the labels from something else.
    confound: Option<String>,
    /// Rows this near in time still resemble each other.
    gap: usize,
}

impl Grouping {
    fn new(by: FoldsBy, groups: Vec<usize>) -> Self {
        Self { by, groups, causes: Vec::new(), confound: None, gap: 0 }
    }

    /// The grouping of `codes`, whose `sums` are given, for so many `folds`. `labels` count from 0 without gaps.
    pub(crate) fn find(
        (codes, sums): (&dyn Rows, &Accumulator),
        labels: &[usize],
        ids: &[Groups],
        spec: &FoldSpec,
        folds: usize,
        seed: u64,
    ) -> Result<Self> {
        let mut grouping = Self::new(FoldsBy::Rows, (0..labels.len()).collect());
        match spec {
            FoldSpec::Rows => return Ok(grouping),
            FoldSpec::Groups(groups) => {
                check_size("groups, one for each sample", labels.len(), groups.len())?;
                return Ok(Self::new(FoldsBy::Groups, numbered(groups)));
            }
            FoldSpec::Auto | FoldSpec::Blocks => {}
        }
        grouping.join_ids(labels, ids, folds);
        let time = are_in_runs(labels).then(|| Autocorrelation::of(codes, Baseline::Classes(labels), seed));
        let time = time.transpose()?;
        let is_slow = time.as_ref().is_some_and(Autocorrelation::is_slow);
        let are_akin =
            |a: usize, b: usize| grouping.groups[a] == grouping.groups[b] || is_slow && a.abs_diff(b) <= 2;
        if let Some(copies) = Copies::find(codes, sums, Purpose::Readout(labels), &are_akin, seed)? {
            grouping.join_copies(labels, &copies);
        }
        grouping.join_runs(labels, time, folds);
        if *spec == FoldSpec::Blocks {
            grouping = Self { by: FoldsBy::Runs, causes: Vec::new(), ..grouping };
        }
        Ok(grouping)
    }

    /// The number of groups.
    pub(crate) fn count(&self) -> usize {
        counts(&self.groups).len()
    }

    /// Assigns the groups to at most `count` folds.
    pub(crate) fn folds(&self, labels: &[usize], spec: &FoldSpec, count: usize, seed: u64) -> Result<Folds> {
        if let Some(confound) = &self.confound {
            return refuse(confound, Hint::Groups);
        }
        let folds = match spec {
            FoldSpec::Blocks => Folds::blocks(labels.len(), count),
            _ if self.count() == labels.len() => Folds::random(labels, count, seed),
            _ => Folds::of_groups(labels, &self.groups, count),
        };
        Ok(folds.with_gap(self.gap))
    }

    /// The present groups, joined wherever `other` groups share a row.
    fn joined(&self, other: &[usize]) -> Vec<usize> {
        let mut sets = DisjointSets::new(other.len());
        sets.join_groups(&self.groups);
        sets.join_groups(other);
        sets.into_groups()
    }

    /// Takes the coarsest id that leaves enough groups. Any id that fixes the label would leak, so it must be kept whole.
    fn join_ids(&mut self, labels: &[usize], ids: &[Groups], folds: usize) {
        let mut repeating: Vec<_> = ids.iter().map(|id| (id, numbered(&id.ids))).collect();
        repeating.retain(|(_, groups)| (2..labels.len()).contains(&counts(groups).len()));
        // The finest first.
        repeating.sort_by_key(|(_, groups)| std::cmp::Reverse(counts(groups).len()));
        let (fixing, mixed): (Vec<_>, Vec<_>) =
            repeating.into_iter().partition(|(_, groups)| labels_of_groups(labels, groups).is_some());
        let mut names = Vec::new();
        for (id, groups) in fixing {
            let joined = self.joined(&groups);
            if can_be_learned(labels, &joined) {
                self.groups = joined;
                names.push(&id.name);
            } else if id.is_certain && !can_be_learned(labels, &groups) {
                self.confound = Some(format!(
                    "a class has a single {:?}, so the labels cannot be separated from that column",
                    id.name
                ));
            }
        }
        for (id, groups) in mixed.into_iter().filter(|(id, _)| id.is_certain) {
            let joined = self.joined(&groups);
            let count = counts(&joined).len();
            // An id that only crosses the groups so far, as a trial's number crosses the animals, would merge them all.
            let is_enough = if names.is_empty() { count >= 2 } else { count >= folds };
            if is_enough && can_be_learned(labels, &joined) {
                self.groups = joined;
                names.push(&id.name);
            }
        }
        if let Some(name) = names.last() {
            self.by = FoldsBy::Groups;
            self.causes.push(format!("the rows of each {name:?}"));
        }
    }

    fn join_copies(&mut self, labels: &[usize], copies: &Copies) {
        let joined = self.joined(&copies.groups);
        if can_be_learned(labels, &joined) {
            if joined != self.groups {
                self.causes.push(format!("copies and near copies ({} rows repeat another)", copies.repeats));
            }
            self.by = FoldsBy::Groups;
            self.groups = joined;
        } else if self.by == FoldsBy::Rows {
            self.confound = Some("the samples of a class are all copies of one".into());
        }
    }

    /// Where labels come in runs, keeps each run whole. A class with too few runs is cut into stretches.
    fn join_runs(&mut self, labels: &[usize], time: Option<Autocorrelation>, folds: usize) {
        let Some(classes) = labels_of_groups(labels, &self.groups).filter(|classes| are_in_runs(classes))
        else {
            return;
        };
        // Neighbours that are in one group already, such as the frames of a trial, say nothing about the groups.
        let is_grouped = 2 * classes.len() <= labels.len();
        let time = time.filter(|_| !is_grouped);
        let is_slow = time.as_ref().is_some_and(Autocorrelation::is_slow);
        let lag = time.as_ref().map_or(1, Autocorrelation::shared_lag);

        let runs: Vec<_> = classes.chunk_by(|a, b| a == b).collect();
        let runs_in_class = counts(&Vec::from_iter(runs.iter().map(|run| run[0])));
        let class_sizes = counts(&classes);
        let mut stretch_of_group = Vec::with_capacity(classes.len());
        let mut has_whole_runs = false;
        let mut drifting = 0;
        for (number, run) in runs.iter().enumerate() {
            let is_whole = runs_in_class[run[0]] >= if is_slow { 2 } else { folds };
            let length = match lag {
                _ if is_whole => run.len(),
                1 => 1,
                _ => (3 * lag).min(class_sizes[run[0]] / folds).max(1),
            };
            stretch_of_group.extend((0..run.len()).map(|place| (number, place / length)));
            has_whole_runs |= is_whole;
            if is_slow && !is_whole && 8 * lag > run.len() {
                drifting += run.len();
            }
        }
        if 2 * drifting > classes.len() {
            self.confound = Some(format!(
                "each class is one run of rows that drift slowly (over about {lag} rows), so the labels cannot be separated from time"
            ));
        }
        self.groups = numbered(self.groups.iter().map(|&group| stretch_of_group[group]));
        if is_slow {
            self.gap = lag;
        }
        if has_whole_runs || is_slow {
            self.by = FoldsBy::Runs;
            let cause = if has_whole_runs { "each run of one label" } else { "rows that are near in time" };
            self.causes.push(cause.into());
        }
    }
}

/// Whether nearly all rows are in classes that span several `groups`. Classes of one row are lost under any grouping.
fn can_be_learned(labels: &[usize], groups: &[usize]) -> bool {
    let sizes = counts(labels);
    let confined = confined_classes(labels, groups).into_iter().map(|class| sizes[class]);
    10 * confined.filter(|size| *size > 1).sum::<usize>() <= labels.len()
}
