//! What a test set shares with its training set: samples, near copies of them, or trials and animals.

use std::collections::{BTreeMap, HashSet};

use antihebb_rows::{Groups, Rows, Subset};
use ndarray::{Array1, Axis};

use super::copies::{
    FAINT, PROBES, Purpose, are_artificial, are_many, gaps_of_probes, hashes, is_cluster, sketches,
};
use super::neighbours::GapTest;
use super::sketch::Sketch;
use crate::input::{generator, mean, random_subset};
use crate::{Accumulator, Result};

/// The fraction of test samples with a faint near copy from which a split is refused. Heavy tails alone give up to a fifth.
const FAINT_SHARE: f64 = 0.3;

/// A training set or a test set.
#[derive(Clone, Copy)]
pub(crate) struct Split<'a> {
    pub(crate) rows: &'a dyn Rows,
    pub(crate) labels: &'a [usize],
    pub(crate) ids: &'a [Groups],
}

/// How a test set overlaps its training set.
pub(crate) enum Overlap {
    /// Every test sample is a training sample.
    All,
    /// So many test samples are.
    Rows(usize),
    /// This fraction of the test samples are near copies of training samples.
    NearCopies(f64),
    /// Groups of the id column with this name, each of one label, lie in both.
    Groups(String),
}

impl Overlap {
    /// `None` if `test` shares too little with `train` to matter. `sums` are those of `train`.
    pub(crate) fn find(train: Split, sums: &Accumulator, test: Split, seed: u64) -> Result<Option<Self>> {
        if let Some(shared) = shared_rows(train.rows, test.rows, seed)? {
            return Ok(Some(shared));
        }
        let sketch = Sketch::new(train.rows, sums, seed)?;
        for id in train.ids {
            if let Some(tested) = test.ids.iter().find(|tested| tested.name == id.name)
                && shares_groups((train, id), (test, tested), &sketch, seed)?
            {
                return Ok(Some(Self::Groups(id.name.clone())));
            }
        }
        let probes = random_subset(test.labels.len(), PROBES, &mut generator(seed, "test probes"));
        let known = (train.rows, train.labels);
        let mut gaps =
            gaps_of_probes(known, (test.rows, test.labels), &probes, &sketch, GapTest::strict(FAINT))?;
        // A new sample of a known cluster is a fair test.
        gaps.retain(|(_, gap)| !is_cluster(gap));
        let share = gaps.len() as f64 / probes.len() as f64;
        Ok(are_many(&gaps, probes.len(), FAINT_SHARE).then_some(Self::NearCopies(share)))
    }
}

/// The rows of `test` that are exact copies of rows of `train`, unless they are few or repeat by nature.
fn shared_rows(train: &dyn Rows, test: &dyn Rows, seed: u64) -> Result<Option<Overlap>> {
    let known: HashSet<_> = hashes(train)?.into_iter().flatten().collect();
    let tested = hashes(test)?;
    let is_known = |row: &usize| tested[*row].is_some_and(|hash| known.contains(&hash));
    let shared: Vec<_> = (0..tested.len()).filter(is_known).map(|row| (row, 2)).collect();
    let rng = &mut generator(seed, "shared rows");
    if !are_artificial(test, &shared, Purpose::Readout(&[]), rng)? {
        return Ok(None);
    }
    let is_all = shared.len() == tested.iter().flatten().count();
    Ok(Some(if is_all { Overlap::All } else { Overlap::Rows(shared.len()) }))
}

/// The rows of each label and id.
type PureGroups = BTreeMap<(usize, usize), Vec<usize>>;

/// Whether groups of one label lie in both sets, and differ from their class in the same way in both. Equal ids alone
/// prove nothing, since each recording may count its trials from 1.
fn shares_groups(
    (train, train_id): (Split, &Groups),
    (test, test_id): (Split, &Groups),
    sketch: &Sketch,
    seed: u64,
) -> Result<bool> {
    /// The most groups that are compared.
    const COMPARED: usize = 200;
    /// The mean cosine that leaves no doubt, however few the groups are.
    const PLAIN: f64 = 0.8;
    /// Or its distance from zero, in standard errors.
    const SIGNIFICANT: f64 = 4.0;
    let known = groups_of_one_label(train.labels, train_id);
    let tested = groups_of_one_label(test.labels, test_id);
    let shared: Vec<_> = tested.keys().copied().filter(|key| known.contains_key(key)).collect();
    // An id that crosses the labels may leave a few test rows of one label, but not its many training rows.
    let fixes_labels = 2 * known.values().map(Vec::len).sum::<usize>() > train.labels.len();
    let chosen = random_subset(shared.len(), COMPARED, &mut generator(seed, "shared groups"));
    let shared: Vec<_> = chosen.into_iter().map(|place| shared[place]).collect();
    if !fixes_labels || shared.is_empty() {
        return Ok(false);
    }
    let known = directions(train.rows, &known, &shared, sketch)?;
    let tested = directions(test.rows, &tested, &shared, sketch)?;
    let mut matched = Vec::new();
    let mut mismatched = Vec::new();
    for (key, own) in &known {
        for (other_key, other) in &tested {
            let cosines = if key == other_key { &mut matched } else { &mut mismatched };
            cosines.push(f64::from(own.dot(other)));
        }
    }
    let cosine = mean(matched.iter().copied()).unwrap_or(0.0);
    let variance = mean(mismatched.iter().map(|cosine| cosine * cosine)).unwrap_or(1.0);
    // Taking off the class's mean leaves half as many independent groups, at worst.
    let error = (2.0 * variance / matched.len() as f64).sqrt();
    Ok(cosine > SIGNIFICANT * error || matched.len() >= 4 && cosine > PLAIN)
}

/// The groups of an `id` in which every row has the same label.
fn groups_of_one_label(labels: &[usize], id: &Groups) -> PureGroups {
    let mut rows_of = BTreeMap::<usize, Vec<usize>>::new();
    for (row, &value) in id.ids.iter().enumerate() {
        rows_of.entry(value).or_default().push(row);
    }
    rows_of.retain(|_, rows| rows.iter().all(|&row| labels[row] == labels[rows[0]]));
    rows_of.into_iter().map(|(value, rows)| ((labels[rows[0]], value), rows)).collect()
}

/// The unit vector from the mean of its class to each of the `chosen` groups, which are sorted by class. A class's
/// only group has none.
fn directions(
    codes: &dyn Rows,
    groups: &PureGroups,
    chosen: &[(usize, usize)],
    sketch: &Sketch,
) -> Result<BTreeMap<(usize, usize), Array1<f32>>> {
    /// The most rows from which a group's mean is taken.
    const ROWS: usize = 256;
    let mut directions = BTreeMap::new();
    for class in chosen.chunk_by(|a, b| a.0 == b.0) {
        let mut means = Vec::new();
        for key in class {
            let rows = groups[key].iter().copied().take(ROWS).collect();
            let points = sketches(&Subset::new(codes, rows), sketch)?;
            means.push(points.mean_axis(Axis(0)).expect("a group has a row"));
        }
        let centre = means.iter().fold(Array1::<f32>::zeros(sketch.width()), |sum, mean| sum + mean)
            / means.len() as f32;
        for (key, mean) in class.iter().zip(means) {
            let offset = mean - &centre;
            let length = offset.dot(&offset).sqrt();
            if length > 0.0 {
                directions.insert(*key, offset / length);
            }
        }
    }
    Ok(directions)
}
