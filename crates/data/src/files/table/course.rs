//! What a column's values say of it. Cells that hold no number are passed over.

use std::collections::BTreeSet;

use ndarray::ArrayView1;

/// The values down one column.
#[derive(Clone, Copy)]
pub(in crate::files) struct Course<'a, T>(pub(in crate::files) ArrayView1<'a, T>);

impl<T: Copy + Into<f64>> Course<'_, T> {
    pub(super) fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.0.iter().map(|&value| value.into()).filter(|value| value.is_finite())
    }

    fn steps(&self) -> impl Iterator<Item = f64> {
        self.numbers().zip(self.numbers().skip(1)).map(|(before, after)| after - before)
    }

    fn has(&self, count: usize) -> bool {
        self.numbers().nth(count - 1).is_some()
    }

    pub(super) fn is_empty(&self) -> bool {
        !self.has(1)
    }

    pub(in crate::files) fn is_whole(&self) -> bool {
        self.numbers().all(|value| value.fract() == 0.0)
    }

    pub(in crate::files) fn distinct(&self) -> usize {
        self.numbers().map(|value| (value + 0.0).to_bits()).collect::<BTreeSet<_>>().len()
    }

    /// Whether the values repeat as classes do.
    pub(super) fn has_few_values(&self) -> bool {
        2 * self.distinct() <= self.0.len()
    }

    /// Never falls, and ends higher than it starts.
    pub(in crate::files) fn rises(&self) -> bool {
        self.steps().all(|step| step >= 0.0) && self.steps().any(|step| step > 0.0)
    }

    /// Goes 0, 1, 2, ... or 1, 2, 3, ... for five rows or more.
    pub(super) fn counts(&self) -> bool {
        self.steps().all(|step| step == 1.0)
            && self.has(5)
            && matches!(self.numbers().next(), Some(0.0 | 1.0))
    }

    /// Rises by nearly equal steps for eight rows or more, as a clock with jitter and a few gaps does.
    pub(in crate::files) fn ticks(&self) -> bool {
        self.steps().all(|step| step > 0.0) && self.is_steady()
    }

    /// Most steps are near one that is above zero, as when a clock starts anew in each trial.
    pub(super) fn is_steady(&self) -> bool {
        self.steady_step().is_some()
    }

    /// The step that most are near, if it is above zero and there are eight rows or more.
    pub(super) fn steady_step(&self) -> Option<f64> {
        if !self.has(8) {
            return None;
        }
        let mut steps: Vec<_> = self.steps().collect();
        let middle = steps.len() / 2;
        let median = *steps.select_nth_unstable_by(middle, f64::total_cmp).1;
        let near = steps.iter().filter(|step| (**step - median).abs() < 0.25 * median).count();
        (5 * near >= 4 * steps.len()).then_some(median)
    }
}
