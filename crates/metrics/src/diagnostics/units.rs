//! Units that are functions of the labels, or of each other.

use std::collections::BTreeMap;

use antihebb_rows::{Rows, rows_in, with_block};
use ndarray::{ArrayView1, ArrayView2};
use rand::RngExt;
use statrs::function::factorial::ln_binomial;

use crate::input::{counts, generator};
use crate::{Real, Result};

/// The first unit that the `labels` determine beyond doubt: the labels under another numbering, or a one-hot column.
/// `codes` are read only until every unit has varied within a class.
pub(crate) fn label_unit(codes: &dyn Rows, labels: &[usize]) -> Result<Option<usize>> {
    let (rows, units) = codes.dim();
    let sizes = counts(labels);
    // Each with its value in each class so far.
    let mut suspects: Vec<_> = (0..units).map(|unit| (unit, BTreeMap::new())).collect();
    let mut first = 0;
    while first < rows && !suspects.is_empty() {
        let end = rows.min(first + rows_in(1 << 20, units));
        with_block!(codes.read(first..end)?, block => suspects.retain_mut(|(unit, values)| {
            let mut cells = block.column(*unit).into_iter().zip(&labels[first..]);
            cells.all(|(value, &label)| *values.entry(label).or_insert(value.widen()) == value.widen())
        }));
        first = end;
    }
    let is_beyond_chance = |values: &BTreeMap<usize, f64>| {
        let mut occurrences = BTreeMap::<u64, usize>::new();
        for (&label, value) in values {
            *occurrences.entry((value + 0.0).to_bits()).or_default() += sizes[label];
        }
        // A rare unit may fire only on the few samples of a rare class by luck.
        let commonest = occurrences.values().copied().max().unwrap_or(rows);
        let arrangements = ln_binomial(rows as u64, commonest.max(rows / 2) as u64);
        2 * values.len() <= rows && arrangements > ((units * values.len()) as f64).ln() + 8.0
    };
    Ok(suspects.iter().find(|(_, values)| is_beyond_chance(values)).map(|(unit, _)| *unit))
}

/// The number of distinct values of a unit.
fn distinct<T: Real>(unit: ArrayView1<T>) -> usize {
    let mut values: Vec<f64> = unit.iter().map(|value| value.widen()).collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values.len()
}

/// Whether most values of a unit are distinct.
pub(crate) fn is_continuous<T: Real>(unit: ArrayView1<T>) -> bool {
    2 * distinct(unit) > unit.len()
}

/// The pairs of units, the earlier first, that have continuous values in the same or the opposite order. Their mutual
/// information is infinite.
pub(crate) fn monotone_copies<T: Real>(codes: ArrayView2<T>, seed: u64) -> Vec<(usize, usize)> {
    const COMPARISONS: usize = 512;
    const FEWEST_VALUES: usize = 12;
    let rng = &mut generator(seed, "monotone copies");
    let compared: Vec<[usize; 2]> =
        (0..COMPARISONS).map(|_| [(); 2].map(|()| rng.random_range(0..codes.nrows()))).collect();
    // Only units that order these pairs of rows alike need a closer look.
    let mut alike = BTreeMap::<Vec<i8>, Vec<usize>>::new();
    for (unit, values) in codes.columns().into_iter().enumerate() {
        let order =
            |&[a, b]: &[usize; 2]| (values[a].widen() + 0.0).total_cmp(&(values[b].widen() + 0.0)) as i8;
        let orders: Vec<_> = compared.iter().map(order).collect();
        let sign = orders.iter().copied().find(|order| *order != 0).unwrap_or(1);
        alike.entry(orders.iter().map(|order| order * sign).collect()).or_default().push(unit);
    }
    let mut pairs = Vec::new();
    for mut units in alike.into_values().filter(|units| units.len() > 1) {
        units.retain(|&unit| {
            let active = codes.column(unit).iter().filter(|value| value.widen() != 0.0).count();
            distinct(codes.column(unit)) >= FEWEST_VALUES.max(active / 2)
        });
        for (place, &unit) in units.iter().enumerate() {
            let mut rows: Vec<_> = (0..codes.nrows()).collect();
            rows.sort_unstable_by(|&a, &b| codes[(a, unit)].widen().total_cmp(&codes[(b, unit)].widen()));
            let follows = |other: usize, sign: f64| {
                rows.windows(2).all(|pair| {
                    let step = |unit: usize| codes[(pair[1], unit)].widen() - codes[(pair[0], unit)].widen();
                    step(unit) == 0.0 || sign * step(other) >= 0.0
                })
            };
            let copies =
                units[place + 1..].iter().filter(|&&other| follows(other, 1.0) || follows(other, -1.0));
            pairs.extend(copies.map(|&other| (unit, other)));
        }
    }
    pairs.sort_unstable();
    pairs
}
