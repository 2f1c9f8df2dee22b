//! The exact principal components.

use ndarray::{ArrayView2, Axis, s};
use serde::{Deserialize, Serialize};

use super::AnyParams;
use crate::kernels::Kernels;
use crate::model::fixed::{FixedCode, Response};
use crate::{
    Competition, Count, Definition, Facts, Fitted, InputNeeds, Learner, Parameters, Principal, Result, State,
    Training, Weights,
};

/// The model `pca`.
pub const PCA: Definition<PcaParams> = Definition::batch("pca", PcaParams::default, facts)
    .described(
        "A control: the exact principal components, at most as many as the input's rank",
        "Pearson (1901)",
    )
    .in_python("PCA");

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![PCA.into()]
}

fn facts(params: &PcaParams) -> Facts {
    Facts::new(params.units).with_competition(Competition::Linear).with_needs(InputNeeds::self_centring())
}

/// The parameters of principal component analysis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PcaParams {
    /// The most components.
    pub units: Count,
    /// Scale each to variance 1.
    pub whiten: bool,
    /// Tuned or plain inner loops.
    pub kernels: Kernels,
}

impl Default for PcaParams {
    fn default() -> Self {
        Self { units: Count::preset(8), whiten: false, kernels: Kernels::default() }
    }
}

impl Learner for PcaParams {
    type Model = FixedCode;

    fn fit(&self, samples: ArrayView2<f32>, _: &Training) -> Result<Fitted<FixedCode>> {
        let Principal { mean, variances, mut axes } = Principal::of(samples)?;
        let units = self.units.get().min(variances.len());
        if self.whiten {
            axes /= &variances.sqrt().insert_axis(Axis(1));
        }
        let rows =
            (Weights::from_view(axes.slice(s![..units, ..]).mapv(|w| w as f32).view())?, vec![0.0; units]);
        FixedCode::new(samples.nrows(), mean.mapv(|x| x as f32), rows, Response::Linear, self.kernels)?
            .fitted()
    }

    fn restore(&self, state: &State) -> Result<FixedCode> {
        FixedCode::restore(state, Response::Linear, self.kernels)
    }

    fn memory(&self, _: usize, inputs: usize, encoded: usize) -> Option<f64> {
        Some(4.0 * (12.0 * (inputs as f64).powi(2) + self.units.get().min(inputs) as f64 * encoded as f64))
    }
}
