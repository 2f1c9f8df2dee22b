//! Dead, constant and duplicated parts of a code, which bend other measures.

use antihebb_rows::{Warning, WarningKind};
use ndarray::ArrayView2;
use serde::Serialize;

use super::moments::{Columns, Moments};
use crate::diagnostics::listing::listed;
use crate::{Accumulator, AccumulatorParams, Real, Result};

/// What is amiss in a code. Units count from 0.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Survey {
    /// Units that are always zero.
    pub dead: Vec<usize>,
    /// Units that always have one other value.
    pub constant: Vec<usize>,
    /// Pairs of a unit and a later one that is its copy, perhaps scaled or shifted.
    pub duplicated: Vec<(usize, usize)>,
    /// Samples to which no unit responds.
    pub silent_samples: usize,
    /// Other samples that equal an earlier one.
    pub repeated_samples: usize,
    /// The fraction of samples in which each unit is not zero.
    pub activity: Vec<f64>,
}

/// Surveys `samples x units`, in time proportional to its size.
pub fn survey<T: Real>(codes: ArrayView2<T>) -> Result<Survey> {
    AccumulatorParams::default().with_repeats(true).measure_array(codes)?.survey()
}

impl Accumulator {
    /// The [`survey`], if it keeps [`repeats`](AccumulatorParams::repeats).
    pub fn survey(&self) -> Result<Survey> {
        let columns = self.columns(1)?;
        let (silent_samples, repeated_samples) = self.repeats()?;
        Ok(Survey { silent_samples, repeated_samples, ..of_units(columns) })
    }

    /// Names its silent, constant and duplicated units, by their `names` if they have any.
    pub(crate) fn warnings(&self, names: &[String]) -> Vec<Warning> {
        let Ok(survey) = self.columns(1).map(of_units) else { return Vec::new() };
        let name =
            |&unit: &usize| names.get(unit).map_or_else(|| unit.to_string(), |name| format!("{name:?}"));
        let from = if names.is_empty() { " (from 0)" } else { "" };
        let copy = |(original, copy): &(usize, usize)| format!("{} repeats {}", name(copy), name(original));
        let lists = [
            ("silent units, which are always zero", listed(survey.dead.iter().map(name))),
            (
                "constant units, which have no correlation or information",
                listed(survey.constant.iter().map(name)),
            ),
            ("duplicated units", listed(survey.duplicated.iter().map(copy))),
        ];
        let found = lists.into_iter().filter(|(_, units)| !units.is_empty());
        found
            .map(|(what, units)| Warning::new(WarningKind::Units, format!("{what}{from}: {units}")))
            .collect()
    }
}

fn of_units(columns: &Columns) -> Survey {
    let those = |are: fn(&Moments) -> bool| {
        (0..).zip(&columns.units).filter(|own| are(own.1)).map(|own| own.0).collect()
    };
    Survey {
        dead: those(|unit| unit.active == 0.0),
        constant: those(|unit| unit.active > 0.0 && !unit.varies()),
        duplicated: duplicated(columns),
        silent_samples: 0,
        repeated_samples: 0,
        activity: columns.units.iter().map(|unit| unit.active / columns.count()).collect(),
    }
}

/// Copies have the same projections on random directions, but for their sign. Two unrelated units agree so closely in
/// all four less often than once in 10^17.
fn duplicated(columns: &Columns) -> Vec<(usize, usize)> {
    const TOLERANCE: f64 = 1e-5;
    let units = &columns.units;
    let projections: Vec<_> =
        units.iter().map(|unit| unit.along.map(|along| along / unit.central[0].sqrt())).collect();
    let key = |unit: usize| projections[unit][0].abs();
    let are_copies = |a: usize, b: usize| {
        let both = || projections[a].iter().zip(projections[b]);
        [1.0, -1.0].iter().any(|sign| both().all(|(a, b)| (a - sign * b).abs() < TOLERANCE))
    };
    // With two samples, every unit that varies is a copy of every other.
    let mut order: Vec<_> =
        (0..units.len()).filter(|&unit| units[unit].varies() && columns.count() > 2.0).collect();
    order.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
    // Sets of copies, in the order of their first projection.
    let mut sets = Vec::<Vec<usize>>::new();
    for unit in order {
        let mut near = sets.iter_mut().rev().take_while(|set| key(unit) - key(set[0]) < TOLERANCE);
        match near.find(|set| are_copies(set[0], unit)) {
            Some(set) => set.push(unit),
            None => sets.push(vec![unit]),
        }
    }
    let mut pairs = Vec::new();
    for set in &mut sets {
        set.sort_unstable();
        pairs.extend(set[1..].iter().map(|&copy| (set[0], copy)));
    }
    pairs.sort_unstable();
    pairs
}
