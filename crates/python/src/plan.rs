//! What Python asks a model to learn from, besides the samples themselves.

use antihebb_core::{Order, Seed};
use antihebb_rows::{Description, Groups, Time};
use antihebb_training::{self as training, Fit, Labels, Prepare, Registry};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::convert::changes;
use crate::failure::{Failure, Result};

/// What `antihebb._base` asks of a fit.
#[derive(FromPyObject)]
pub(crate) struct Plan {
    model: String,
    /// The parameters that differ from the model's defaults, as JSON.
    changes: String,
    samples: Option<u64>,
    seed: u64,
    prepare: bool,
    names: Vec<String>,
    order: Option<String>,
    frozen: Vec<String>,
    /// Whether to measure the learning curve.
    pub(crate) curve: bool,
}

impl Plan {
    /// The run that makes a new model.
    pub(crate) fn fit(self) -> Result<Fit> {
        let changes = changes(&self.changes)?;
        let order = self.order.map(|name| serde_json::from_value::<Order>(name.into())).transpose();
        Ok(Fit::new(Registry::shipped().params(&self.model, &changes)?, Seed::new(self.seed))
            .with_samples(self.samples)
            .with_picks_units(changes.iter().all(|(key, _)| key != "units"))
            .with_prepare(if self.prepare { Prepare::AsNeeded } else { Prepare::Never })
            .with_names(self.names)
            .with_order(order.map_err(|error| Failure::value(format!("order: {error}")))?)
            .with_frozen(self.frozen))
    }

    /// The run that a model which is `trained` already would make with this plan.
    pub(crate) fn fit_after(self, trained: &training::Trained) -> Result<Fit> {
        let fit = self.fit()?;
        if fit.prepare == Prepare::Never && !trained.preparation().is_identity() {
            return Err(Failure::value(
                "the model has learned from prepared input: fit it anew with prepare=False",
            ));
        }
        let params = fit.params_after(trained.params())?;
        Ok(fit.with_params(params))
    }
}

/// Labels as numbers or as text.
#[derive(FromPyObject)]
enum GivenLabels<'py> {
    Numbers(PyReadonlyArray1<'py, f32>),
    Text(Vec<String>),
}

/// The labels of some rows, and whether each starts a sequence.
#[derive(FromPyObject)]
pub(crate) struct RowAnnotations<'py> {
    labels: Option<GivenLabels<'py>>,
    pub(crate) starts: Vec<bool>,
}

impl RowAnnotations<'_> {
    pub(crate) fn labels(&self) -> Result<Option<Labels>> {
        Ok(match &self.labels {
            Some(GivenLabels::Numbers(numbers)) => Some(Labels::Numbers(numbers.as_array().to_vec())),
            Some(GivenLabels::Text(cells)) => Some(Labels::of_cells(cells.clone())?),
            None => None,
        })
    }
}

/// Whether each row starts a sequence, given the name, the certainty and the ids of each kind of group, and the rows in
/// the order of their times if that is another.
#[pyfunction]
pub(crate) fn sequence_starts(
    ids: Vec<(String, bool, Vec<usize>)>,
    order: Option<Vec<usize>>,
) -> Result<Vec<bool>> {
    let groups = ids.into_iter().map(|(name, is_certain, ids)| Groups { name, is_certain, ids }).collect();
    let time = Some(Time { step: None, order });
    Ok(training::sequence_starts(&Description { groups, time, ..Description::default() })?)
}
