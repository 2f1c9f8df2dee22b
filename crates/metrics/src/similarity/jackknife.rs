//! Intervals from leaving out one sample at a time.

use antihebb_rows::Description;
use rand::seq::SliceRandom;
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::input::{counts, generator, mean, numbered};

/// The samples that are left out in turn, unless there are fewer. They fix an interval's width to within about a tenth.
const PROBES: usize = 512;

/// The groups whose samples are left out, unless there are fewer.
const PROBED_GROUPS: usize = 32;

/// With fewer groups than this, the rows are taken to be independent.
const FEWEST_GROUPS: usize = 5;

/// The samples whose influence on a statistic is measured.
pub(crate) struct Jackknife {
    /// The rows, in rising order.
    pub(crate) probes: Vec<usize>,
    /// The group of each probe, from 0. Independent rows are each a group of their own.
    groups: Vec<usize>,
    samples: usize,
    /// The number of groups among all samples.
    pub(crate) independent: usize,
}

impl Jackknife {
    /// Draws whole groups at random, from so many `samples` that may each have the id of a group.
    pub(crate) fn new(samples: usize, ids: Option<Vec<usize>>, seed: u64) -> Self {
        let groups = ids.map(numbered).filter(|groups| groups.contains(&(FEWEST_GROUPS - 1)));
        let groups = groups.unwrap_or_else(|| (0..samples).collect());
        let sizes = counts(&groups);
        let mut order = Vec::from_iter(0..sizes.len());
        order.shuffle(&mut generator(seed, "jackknife"));
        let mut is_probed = vec![false; sizes.len()];
        let mut rows = 0;
        for (taken, group) in order.into_iter().enumerate() {
            if rows >= PROBES && taken >= PROBED_GROUPS {
                break;
            }
            is_probed[group] = true;
            rows += sizes[group];
        }
        let probes = Vec::from_iter((0..samples).filter(|&row| is_probed[groups[row]]));
        Self {
            groups: numbered(probes.iter().map(|&row| groups[row])),
            probes,
            samples,
            independent: sizes.len(),
        }
    }

    /// Returns the ids of the first groups in any of `descriptions` that are known to be such.
    pub(crate) fn ids<'a>(descriptions: impl IntoIterator<Item = &'a Description>) -> Option<&'a [usize]> {
        let mut all = descriptions.into_iter().flat_map(|description| &description.groups);
        all.find(|groups| groups.is_certain).map(|groups| groups.ids.as_slice())
    }

    /// Returns the 95% interval of a correlation with this `value`, given its value `without` each probe.
    pub(crate) fn interval(&self, value: f64, without: &[f64]) -> Option<[f64; 2]> {
        let centre = mean(without.iter().copied())?;
        let mut influences = vec![0.0; self.groups.iter().max()? + 1];
        for (own, &group) in without.iter().zip(&self.groups) {
            influences[group] += centre - own;
        }
        let freedom = influences.len() as f64 - 1.0;
        let squares: f64 = influences.iter().map(|influence| influence * influence).sum();
        let shrinkage = (self.samples - 1) as f64 / self.samples as f64;
        let error = shrinkage * (squares / freedom * self.independent as f64).sqrt();
        let reach = StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975) * error;
        Some(fisher_interval(value, reach / (1.0 - value * value)))
    }
}

/// Returns the interval of a correlation that has this `reach` on either side after Fisher's transformation.
pub(crate) fn fisher_interval(value: f64, reach: f64) -> [f64; 2] {
    if value.abs() > 1.0 - 1e-9 {
        return [value; 2];
    }
    [-reach, reach].map(|step| (value.atanh() + step).tanh())
}
