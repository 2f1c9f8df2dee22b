//! Samples that are copies or near copies of others, as augmentation and resampling make them.

use antihebb_linalg::vectorised;
use antihebb_rows::progress::check_cancelled;
use antihebb_rows::{Block, Rows, each_tile, pass, rows_in, with_block};
use ndarray::{Array2, ArrayView1};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::neighbours::{Gap, GapTest, Neighbours};
use super::sets::DisjointSets;
use super::sketch::Sketch;
use crate::codes::accumulator::small_tile;
use crate::codes::vectors::Hasher;
use crate::input::{counts, generator, random_subset};
use crate::{Accumulator, Error, Result};

/// The samples whose neighbours are searched to learn whether there are near copies at all.
pub(super) const PROBES: usize = 256;

/// Copies are ignored unless this fraction of the samples has one.
const LEAST_SHARE: f64 = 0.04;

/// From this fraction on, near copies are known to be common, and a fainter gap is believed.
const COMMON_SHARE: f64 = 0.15;

/// The ratio of a gap that leaves no doubt.
const SHARP: f64 = 0.1;

/// The ratio of the faintest gap that gives a sample away to a read-out.
pub(super) const FAINT: f64 = 0.85;

/// What the copies would mislead.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    /// A read-out of these labels. Only a near copy in its own class gives a sample away, but a faint one does.
    Readout(&'a [usize]),
    /// Mutual information. Only close copies mislead it, and not those of values that it counts, such as spikes.
    Information,
}

/// The sets of copies among some samples.
pub(crate) struct Copies {
    /// The set of each row, numbered in the order of first occurrence.
    pub(crate) groups: Vec<usize>,
    /// The rows that repeat an earlier one.
    pub(crate) repeats: usize,
    /// Whether they can only be copies. Else they may also be responses to stimuli that recur.
    pub(crate) are_certain: bool,
}

impl Copies {
    /// `None` if too few of `codes` have a copy to matter. `sums` are those of `codes`.
    ///
    /// `are_akin` returns whether two rows are alike for a known cause, such as an id or nearness in time.
    pub(crate) fn find(
        codes: &dyn Rows,
        sums: &Accumulator,
        purpose: Purpose,
        are_akin: &dyn Fn(usize, usize) -> bool,
        seed: u64,
    ) -> Result<Option<Self>> {
        /// Exact copies in larger sets than this are more likely a small set of stimuli.
        const LARGEST_SET: usize = 32;
        /// Hardly any sample's nearest copy lies beyond this multiple of the median squared distance.
        const REACH: f32 = 12.0;
        let rows = codes.dim().0;
        let rng = &mut generator(seed, "copies");
        let mut sets = DisjointSets::new(rows);
        let mut are_certain = true;

        let exact = exact_sets(&hashes(codes)?);
        let repeated: Vec<_> = exact.iter().flat_map(|set| set.iter().map(|&row| (row, set.len()))).collect();
        let has_exact = are_artificial(codes, &repeated, purpose, rng)?;
        if has_exact {
            for set in &exact {
                set.iter().for_each(|&row| sets.join(set[0], row));
            }
            are_certain &=
                2 * repeated.iter().filter(|(_, size)| *size > LARGEST_SET).count() < repeated.len();
        }

        let sketch = Sketch::new(codes, sums, seed)?;
        let (classes, ratio) = match purpose {
            Purpose::Readout(labels) => (labels.to_vec(), FAINT),
            Purpose::Information => (vec![0; rows], 0.5),
        };
        let strict = GapTest::strict(ratio);
        let probes = random_subset(rows, PROBES, rng);
        let mut gaps = gaps_of_probes((codes, &classes), (codes, &classes), &probes, &sketch, strict)?;
        gaps.retain(|(row, gap)| gap.ratio < SHARP || !gap.rows.iter().any(|&other| are_akin(*row, other)));
        if let Purpose::Information = purpose {
            // The estimator resolves a cluster that holds many more samples than its neighbours.
            gaps.retain(|(_, gap)| !is_cluster(gap));
        }
        let has_near = are_many(&gaps, probes.len(), COMMON_SHARE);
        if has_near {
            let is_sharp = are_sharp(&gaps);
            let test = if is_sharp { strict } else { GapTest { ratio: 0.9, false_alarms: 0.1 } };
            // Once the copies' distance is known, a set that lies close to another needs no gap.
            let reach = if is_sharp { REACH * median_square(&gaps) } else { 0.0 };
            let copies_among = |neighbours: &mut Neighbours| {
                let mut rows = neighbours.within(reach);
                rows.extend(neighbours.gap(test).into_iter().flat_map(|gap| gap.rows));
                rows
            };
            join_near_copies(&sketches(codes, &sketch)?, &sketch, &classes, &copies_among, &mut sets, rng)?;
            are_certain &= is_sharp;
        }
        if !has_exact && !has_near {
            return Ok(None);
        }
        let groups = sets.into_groups();
        Ok(Some(Self { repeats: rows - counts(&groups).len(), groups, are_certain }))
    }
}

/// Whether the rows before a `gap` are too many to be copies, unless they are all but equal.
pub(super) fn is_cluster(gap: &Gap) -> bool {
    const CLUSTER: usize = 20;
    gap.rows.len() >= CLUSTER && gap.ratio >= SHARP / 10.0
}

/// The typical squared distance of a sample's nearest copy.
fn median_square(gaps: &[(usize, Gap)]) -> f32 {
    let mut squares: Vec<_> = gaps.iter().map(|(_, gap)| gap.square).collect();
    *squares.select_nth_unstable_by(gaps.len() / 2, f32::total_cmp).1
}

/// Whether most of the `gaps` leave no doubt.
fn are_sharp(gaps: &[(usize, Gap)]) -> bool {
    2 * gaps.iter().filter(|(_, gap)| gap.ratio < SHARP).count() > gaps.len()
}

/// Whether the `gaps` of so many `probes` show that there are near copies. Faint gaps must reach `faint_share`.
pub(super) fn are_many(gaps: &[(usize, Gap)], probes: usize, faint_share: f64) -> bool {
    let least = if are_sharp(gaps) { LEAST_SHARE } else { faint_share };
    gaps.len() >= 6 && gaps.len() as f64 >= least * probes as f64
}

/// The hash of each row that is not silent.
pub(super) fn hashes(codes: &dyn Rows) -> Result<Vec<Option<u64>>> {
    let (rows, units) = codes.dim();
    let hasher = Hasher::new(units);
    let of_tile = |_, block: Block| {
        Ok::<Vec<_>, Error>(with_block!(&block, values => {
            values.as_slice().expect("standard layout").chunks(units).map(|code| hasher.of(code)).collect()
        }))
    };
    let mut all = Vec::with_capacity(rows);
    each_tile(codes, small_tile(units), of_tile, |tile| {
        all.extend(tile);
        Ok(())
    })?;
    Ok(all)
}

/// The sets of two or more rows with the same hash.
fn exact_sets(hashes: &[Option<u64>]) -> Vec<Vec<usize>> {
    let mut rows: Vec<_> = (0..hashes.len()).filter(|&row| hashes[row].is_some()).collect();
    rows.sort_unstable_by_key(|&row| (hashes[row], row));
    let sets = rows.chunk_by(|&a, &b| hashes[a] == hashes[b]);
    let mut sets: Vec<_> = sets.filter(|set| set.len() > 1).map(Vec::from).collect();
    sets.sort_unstable();
    sets
}

/// Whether enough of the `repeated` rows, each given with the size of its set, cannot have repeated by chance. Counts
/// and rounded values do, and independent units would then give them about as often.
pub(super) fn are_artificial(
    codes: &dyn Rows,
    repeated: &[(usize, usize)],
    purpose: Purpose,
    rng: &mut ChaCha8Rng,
) -> Result<bool> {
    let (rows, units) = codes.dim();
    let share = repeated.len() as f64 / rows as f64;
    if share < LEAST_SHARE {
        return Ok(false);
    }
    let chosen: Vec<_> = random_subset(repeated.len(), 64, rng).into_iter().map(|at| repeated[at]).collect();
    let suspects = codes.gather(&Vec::from_iter(chosen.iter().map(|(row, _)| *row)))?.into_f64();
    let others = codes.gather(&random_subset(rows, rows_in(1 << 21, units).clamp(64, 2000), rng))?.into_f64();
    let is_artificial = |code: ArrayView1<f64>, copies: usize| {
        let mut matches = vec![0.0; units];
        for other in others.rows() {
            for ((count, own), value) in matches.iter_mut().zip(code).zip(other) {
                *count += f64::from(own == value);
            }
        }
        let frequencies =
            || matches.iter().map(|count| (count / others.nrows() as f64).max(1.0 / rows as f64));
        let expected = rows as f64 * frequencies().product::<f64>();
        // In a quiet spell, a few spikes recur far more often than independent units would have it.
        let is_few_spikes = code.iter().all(|value| value.fract() == 0.0)
            && code.iter().filter(|value| **value != 0.0).count() < 8;
        // The estimator of information counts the values that are more frequent than this.
        let uncounted = frequencies().filter(|frequency| *frequency < 2.0 / (rows as f64).sqrt()).count();
        let is_harmless = matches!(purpose, Purpose::Information) && uncounted < 2.max(units / 10);
        expected < 0.02 * (copies - 1) as f64 && !is_few_spikes && !is_harmless
    };
    let tested = suspects.rows().into_iter().zip(&chosen);
    let artificial = tested.filter(|(code, (_, copies))| is_artificial(*code, *copies)).count();
    Ok(2 * artificial > chosen.len())
}

/// Finds the `probes`, which are rows of `probed`, whose nearest `codes` of their class are followed by a gap. It
/// takes one pass.
pub(super) fn gaps_of_probes(
    (codes, classes): (&dyn Rows, &[usize]),
    (probed, probed_classes): (&dyn Rows, &[usize]),
    probes: &[usize],
    sketch: &Sketch,
    test: GapTest,
) -> Result<Vec<(usize, Gap)>> {
    let width = sketch.width();
    let own = sketch.of(&probed.gather(probes)?);
    let own = own.as_slice().expect("standard layout");
    let mut in_class = vec![Vec::new(); counts(classes).len().max(counts(probed_classes).len())];
    for (probe, &row) in probes.iter().enumerate() {
        in_class[probed_classes[row]].push(probe);
    }
    let search = |lane: &mut Vec<Neighbours>, first: usize, block: Block| {
        let points = sketch.of(&block);
        vectorised(
            #[inline(always)]
            || {
                for (row, point) in (first..).zip(points.as_slice().expect("standard layout").chunks(width)) {
                    for &probe in &in_class[classes[row]] {
                        lane[probe].offer(&own[probe * width..][..width], point, row);
                    }
                }
            },
        );
        Ok::<_, Error>(())
    };
    let mut lanes = vec![vec![Neighbours::new(sketch); probes.len()]; 4];
    pass(codes, small_tile(codes.dim().1).min(1024), &mut lanes, search, Ok)?;
    let gap = |probe: usize| {
        let mut all = Neighbours::new(sketch);
        lanes.iter().for_each(|lane| all.merge(&lane[probe]));
        Some((probes[probe], all.gap(test)?))
    };
    Ok((0..probes.len()).filter_map(gap).collect())
}

/// The sketch of every row.
pub(super) fn sketches(codes: &dyn Rows, sketch: &Sketch) -> Result<Array2<f32>> {
    let (rows, units) = codes.dim();
    let mut all = Vec::with_capacity(rows * sketch.width());
    each_tile(
        codes,
        small_tile(units),
        |_, block| Ok::<_, Error>(sketch.of(&block)),
        |points| {
            all.extend(points);
            Ok(())
        },
    )?;
    Ok(Array2::from_shape_vec((rows, sketch.width()), all).expect("whole rows"))
}

/// Joins every row with its near copies. A large class is searched within the leaves of a few random projection trees.
fn join_near_copies(
    points: &Array2<f32>,
    sketch: &Sketch,
    classes: &[usize],
    copies_among: &(dyn Fn(&mut Neighbours) -> Vec<usize> + Sync),
    sets: &mut DisjointSets,
    rng: &mut ChaCha8Rng,
) -> Result<()> {
    const LEAF: usize = 4096;
    const TREES: usize = 3;
    let mut rows: Vec<_> = (0..classes.len()).collect();
    rows.sort_by_key(|&row| classes[row]);
    let mut open = Vec::new();
    for class in rows.chunk_by(|&a, &b| classes[a] == classes[b]) {
        open.extend(vec![class.to_vec(); if class.len() > LEAF { TREES } else { 1 }]);
    }
    let point = |row: usize| points.row(row).to_slice().expect("standard layout");
    while let Some(mut rows) = open.pop() {
        if rows.len() > LEAF {
            let [a, b] = [(); 2].map(|()| points.row(rows[rng.random_range(0..rows.len())]));
            let direction = &a - &b;
            let mut along: Vec<_> = rows.iter().map(|&row| (points.row(row).dot(&direction), row)).collect();
            along.sort_by(|a, b| a.0.total_cmp(&b.0));
            rows = along.into_iter().map(|(_, row)| row).collect();
            open.extend([rows.split_off(rows.len() / 2), rows]);
            continue;
        }
        check_cancelled()?;
        let copies_of = |&row: &usize| {
            let mut neighbours = Neighbours::new(sketch);
            vectorised(
                #[inline(always)]
                || rows.iter().for_each(|&other| neighbours.offer(point(row), point(other), other)),
            );
            copies_among(&mut neighbours)
        };
        let found: Vec<_> = rows.par_iter().map(copies_of).collect();
        for (&row, copies) in rows.iter().zip(found) {
            copies.into_iter().for_each(|copy| sets.join(row, copy));
        }
    }
    Ok(())
}
