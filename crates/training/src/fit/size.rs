//! The size of a layer and the length of its training, where the user leaves them open.

use antihebb_core::DefaultUnits;
use antihebb_core::models::AnyParams;
use antihebb_linalg::{product, symmetric_eigen};
use ndarray::{ArrayView2, Axis};
use serde_json::Value;

use crate::Result;
use crate::input::statistics::NEGLIGIBLE_SHARE;
use crate::overrides::{changed, pointer};

/// The number of units for input with so many `rows`, of which `probes` are some, as the model gets them.
pub(super) fn default_units(params: &AnyParams, rows: usize, probes: ArrayView2<f32>) -> Result<usize> {
    let facts = params.facts();
    let suited = match facts.default_run.units {
        DefaultUnits::Components => components(probes)?,
        DefaultUnits::InputsUpTo(most) => probes.ncols().max(32).min(most).min((rows / 10).max(8)),
        _ => facts.units,
    };
    Ok(suited.clamp(1, facts.units))
}

/// The number of principal components of `samples` that are not negligible. With too few samples to estimate it, this
/// is the number of their columns.
fn components(samples: ArrayView2<f32>) -> Result<usize> {
    let samples = samples.mapv(f64::from);
    let Some(mean) = samples.mean_axis(Axis(0)).filter(|_| samples.nrows() >= super::prepare::FEWEST_ROWS)
    else {
        return Ok(samples.ncols());
    };
    let centred = samples - mean;
    // The products of the rows have the eigenvalues of the covariance, and the rows are few.
    let Some((variances, _)) = symmetric_eigen(product(centred.view(), centred.t()).view())? else {
        return Ok(centred.ncols());
    };
    Ok(variances.iter().filter(|own| **own > NEGLIGIBLE_SHARE * variances.sum()).count())
}

/// The changes that suit the model's default length of training, to those parameters that still have their defaults.
pub fn open_schedule(params: &AnyParams) -> Vec<(String, Value)> {
    let own = params.in_full();
    let defaults = params.defaults().in_full();
    let is_open = |key: &str| own.pointer(&pointer(key)) == defaults.pointer(&pointer(key));
    let schedule = params.facts().default_run.schedule.into_iter();
    schedule.filter(|(key, _)| is_open(key)).map(|(key, value)| (key.into(), value)).collect()
}

/// `params` with what they leave open taken from an `earlier` run: its schedule, and its units if they are `open`.
pub(super) fn completed_like(
    params: &AnyParams,
    earlier: &AnyParams,
    units_are_open: bool,
) -> Result<AnyParams> {
    if params.name() != earlier.name() {
        return Ok(params.clone());
    }
    let then = earlier.in_full();
    let mut changes = open_schedule(params);
    changes.retain(|(key, value)| then.pointer(&pointer(key)) == Some(value));
    if units_are_open && params.facts().default_run.units != DefaultUnits::Preset {
        changes.push(("units".into(), earlier.units().into()));
    }
    with_changes(params, &changes)
}

/// Returns `params` after each of `changes`.
pub fn with_changes(params: &AnyParams, changes: &[(String, Value)]) -> Result<AnyParams> {
    if changes.is_empty() {
        return Ok(params.clone());
    }
    changed(params.in_full(), params.name(), changes, |json| params.with_json(json))
}
