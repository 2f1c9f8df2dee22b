//! What a study measured, apart from how it is judged. Verdicts are computed from these values alone, so a test can be
//! changed without a new run, and tried on made-up values.

use std::collections::BTreeMap;

use antihebb_bench::estimate::Estimate;
use antihebb_training::Table;

use super::{Bound, Check, Unit};
use crate::row::row;

/// Lists of values by name, mostly one for each seed. NaN is undefined.
#[derive(Clone, Debug, Default)]
pub(crate) struct Measures(BTreeMap<String, Vec<f64>>);

impl Measures {
    /// A row for each value, with its measure and its number.
    pub(crate) fn to_table(&self) -> Table {
        let rows = self.0.iter().flat_map(|(name, values)| {
            values.iter().enumerate().map(move |(repeat, value)| row![name, repeat, value])
        });
        Table::new(&["measure", "repeat", "value"], rows)
    }

    /// The inverse of [`to_table`](Self::to_table).
    pub(crate) fn from_table(table: &Table) -> Self {
        let names = table.texts("measure").unwrap_or_default();
        let values = table.numbers("value").unwrap_or_default();
        let mut measures = Self::default();
        for (name, value) in names.into_iter().zip(values) {
            measures.0.entry(name).or_default().push(value);
        }
        measures
    }

    /// Records a fact about the run, such as which data it had.
    pub(crate) fn set_flag(&mut self, name: &str, is_true: bool) {
        self.set(name, [f64::from(is_true)]);
    }

    pub(crate) fn flag(&self, name: &str) -> bool {
        self.value(name) == 1.0
    }

    /// Whether `name` was measured. Some things are measured at the paper's scale alone.
    pub(crate) fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub(crate) fn set(&mut self, name: &str, values: impl IntoIterator<Item = impl Into<Option<f64>>>) {
        self.0
            .insert(name.into(), values.into_iter().map(|value| value.into().unwrap_or(f64::NAN)).collect());
    }

    /// Another reading: each measure whose name begins with `from` stands in for its like under `to`.
    pub(crate) fn replacing(&self, to: &str, from: &str) -> Self {
        let moved = self
            .0
            .iter()
            .filter_map(|(name, values)| Some((format!("{to}{}", name.strip_prefix(from)?), values.clone())));
        Self(self.0.clone().into_iter().chain(moved).collect())
    }

    pub(crate) fn values(&self, name: &str) -> &[f64] {
        self.0.get(name).unwrap_or_else(|| panic!("the study does not measure {name:?}"))
    }

    /// With the range.
    pub(crate) fn median(&self, name: &str) -> Option<Estimate> {
        Estimate::median(self.values(name).iter().copied())
    }

    /// The median alone, or NaN.
    pub(crate) fn value(&self, name: &str) -> f64 {
        self.median(name).map_or(f64::NAN, |median| median.value)
    }

    /// A check of the median of `name`.
    pub(crate) fn check(&self, what: &str, name: &str, unit: Unit, bound: Bound) -> Check {
        Check::new(what, self.median(name), unit, bound)
    }

    /// `combine` of two measures, seed by seed.
    pub(crate) fn paired(&self, a: &str, b: &str, combine: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        self.values(a).iter().zip(self.values(b)).map(|(&a, &b)| combine(a, b)).collect()
    }

    /// The median of `a` over `b`.
    pub(crate) fn ratio(&self, a: &str, b: &str) -> Option<Estimate> {
        Estimate::median(self.paired(a, b, |a, b| a / b))
    }

    /// The mean of `a` less `b`, with its interval.
    pub(crate) fn lead(&self, a: &str, b: &str) -> Option<Estimate> {
        Estimate::mean(&self.paired(a, b, |a, b| a - b))
    }
}

#[cfg(test)]
impl Measures {
    /// Each of `values`, made up.
    pub(crate) fn made_up(values: &[(&str, f64)]) -> Self {
        let mut measures = Self::default();
        for (name, value) in values.iter() {
            measures.make_up(name, *value);
        }
        measures
    }

    /// Three seeds, close around `value`.
    pub(crate) fn make_up(&mut self, name: &str, value: f64) {
        self.set(name, [0.999, 1.0, 1.001].map(|factor| factor * value));
    }

    /// Asserts that every claim holds on these measures, and that each fails after one of the `spoils`, which are its
    /// id, a measure, and bad values for that.
    pub(crate) fn assert_each_can_fail(
        &self,
        judge: impl Fn(&Self) -> Vec<super::Claim>,
        spoils: &[(&str, &str, &[f64])],
    ) {
        use super::Verdict::Reproduced;
        for claim in judge(self) {
            assert_eq!(claim.verdict, Reproduced, "{claim:#?}");
            assert!(spoils.iter().any(|spoil| spoil.0 == claim.id), "{} is never made to fail", claim.id);
        }
        for (id, name, values) in spoils {
            let mut spoilt = self.clone();
            let count = self.values(name).len();
            spoilt.set(name, values.iter().copied().cycle().take(count));
            assert_ne!(
                judge(&spoilt).iter().find(|claim| claim.id == *id).unwrap().verdict,
                Reproduced,
                "{id}: {name}"
            );
        }
    }
}
