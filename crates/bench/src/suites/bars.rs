//! Which planted components a model's fields have found.

use std::collections::BTreeSet;

use antihebb_core::ndarray::{ArrayView1, ArrayView2};
use antihebb_core::{Count, Learner, Model, Parameters, Probability, Seed, Training};
use antihebb_data::Bars;
use antihebb_metrics::{Across, hoyer_sparseness, mean_absolute_correlation};
use antihebb_rows::progress::Progress;
use antihebb_training::memory::require_for_model;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::SuiteScores;
use crate::Result;

/// The parameters of [`Suite::Bars`](super::Suite::Bars).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BarsParams {
    /// The patterns that an online model learns from.
    pub samples: u64,
    /// The side of a pattern, which has twice as many lines.
    pub side: Count,
    /// How often each line appears.
    pub probability: Probability,
    /// The stored patterns that a model is fitted to, and the fresh ones that it is measured on.
    pub patterns: Count,
}

impl Default for BarsParams {
    fn default() -> Self {
        let [side, patterns] = [8, 5_000].map(|count| Count::new(count).expect("above zero"));
        Self { samples: 10_000, side, probability: Probability::new(0.125).expect("a probability"), patterns }
    }
}

impl BarsParams {
    pub(super) fn run<L: Learner>(
        &self,
        learner: &L,
        seed: Seed,
        progress: &Progress,
    ) -> Result<SuiteScores> {
        let bars = Bars::new(self.side.get(), self.probability.get().into())?;
        require_for_model(learner, (self.patterns.get(), bars.side().pow(2)), None, self.patterns.get())?;
        let draw = |purpose| bars.sample(self.patterns.get(), &mut seed.stream(purpose)).images;
        let fitted = learner.fit_with_progress(
            draw("training patterns").view(),
            &Training::new(self.samples, seed),
            progress,
        )?;
        let codes = fitted.model.encode(draw("test patterns").view())?.codes;
        let mut fields = fitted.model.fields();
        // The sign of a linear unit is arbitrary.
        for mut field in fields.rows_mut() {
            field *= field.iter().map(|weight| weight.powi(3)).sum::<f32>().signum();
        }
        let measures = json!({
            "found": components_found(fields.view(), bars.components().view()),
            "components": 2 * bars.side(),
            "correlation": mean_absolute_correlation(codes.view())?,
            "sparseness": hoyer_sparseness(codes.view(), Across::Units).ok().and_then(|sparseness| sparseness.mean),
        });
        Ok(SuiteScores::new(&measures, fitted.convergence, fields))
    }
}

/// The number of distinct binary `components` that some field detects.
pub fn components_found(fields: ArrayView2<f32>, components: ArrayView2<f32>) -> usize {
    let detected = |field| components.rows().into_iter().position(|component| detects(field, component));
    fields.rows().into_iter().filter_map(detected).collect::<BTreeSet<_>>().len()
}

/// A field detects a component if its weakest weight on it is above its strongest weight off it, by a
/// quarter of the field's range. Without the margin, a field of two lines would count for the stronger.
fn detects(field: ArrayView1<f32>, component: ArrayView1<f32>) -> bool {
    let weights =
        |on: bool| field.iter().zip(component).filter(move |(_, x)| (**x != 0.0) == on).map(|(w, _)| *w);
    let weakest_on = weights(true).fold(f32::MAX, f32::min);
    let strongest_on = weights(true).fold(f32::MIN, f32::max);
    let weakest_off = weights(false).fold(f32::MAX, f32::min);
    let strongest_off = weights(false).fold(f32::MIN, f32::max);
    weakest_on - strongest_off > 0.25 * (strongest_on - weakest_off).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twins_mixtures_and_flat_fields_do_not_count() {
        let lines = Bars::default().components();
        let mut fields = &lines * 0.8 + 0.2;
        assert_eq!(components_found(fields.view(), lines.view()), 16);
        fields.row_mut(0).assign(&lines.row(1));
        fields.row_mut(2).assign(&(&lines.row(2) + &lines.row(3) * 0.9));
        fields.row_mut(4).fill(0.3);
        assert_eq!(components_found(fields.view(), lines.view()), 13);
    }
}
