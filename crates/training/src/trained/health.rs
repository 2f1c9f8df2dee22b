//! Whether training has given a model that works.

use std::collections::BTreeSet;

use antihebb_core::{Model, Training};
use antihebb_linalg::winner;
use antihebb_rows::{Rows, Subset, Warning, WarningKind, rows_in};
use ndarray::{ArrayView1, ArrayView2, Axis};

use super::Trained;
use crate::input::prepared::Prepared;
use crate::input::sampling::{PROBES, probes};
use crate::{Error, Result};

/// A shorter run is a trial, which is not expected to work yet, and gets a warning in place of an error.
const FEWEST_SAMPLES: u64 = 1_000;

/// Units that seem silent are tried on so many samples, since those of a sparse code fire seldom.
const MANY_PROBES: usize = 4_096;

impl Trained {
    /// The warnings about a model that has reached its goal on `inputs`, which have had their preprocessing. `outlier` is
    /// a sample that outweighs all others.
    ///
    /// It is an error if the model is dead, collapsed or unmoved, or has missed its fixed point in a run of full length.
    /// After an intervention any end may be the experiment's result, so a dead or collapsed layer is only a warning.
    pub(crate) fn diagnose(
        &self,
        inputs: &dyn Rows,
        units_were_open: bool,
        outlier: Option<usize>,
    ) -> Result<Vec<Warning>> {
        let facts = self.params.facts();
        let seen = self.samples_seen();
        let mut warnings = self.remarks(units_were_open);
        // A batch method's codes vary if its input does.
        if !self.params.is_online() || seen == 0 || inputs.dim().0 < 2 || !self.model.can_encode() {
            return Ok(warnings);
        }
        if seen < facts.batch as u64 {
            let text = format!(
                "it learns from {} samples at a time, and has seen only {seen}: train longer, or lower `batch`",
                facts.batch
            );
            if seen >= FEWEST_SAMPLES {
                return Err(Error::Unusable(text));
            }
            warnings.push(Warning::new(WarningKind::Convergence, text));
            return Ok(warnings);
        }
        let inputs = Prepared { inputs, preparation: &self.preparation };
        let mut some = probes(&inputs)?.into_f32();
        let mut codes = self.model.encode(some.view())?.codes;
        let mut death = dead(some.view(), codes.view());
        if death.is_some() && inputs.dim().0 > PROBES {
            let most = MANY_PROBES.min(rows_in(1 << 24, codes.ncols().max(some.ncols()))).max(PROBES);
            some = Subset::spaced(&inputs, most).load()?.into_f32();
            codes = self.model.encode(some.view())?.codes;
            death = dead(some.view(), codes.view());
        }
        let outlier = outlier.map(|row| {
            format!("sample {row} (from 0) outweighs all others together: remove it, or clip the input")
        });
        let mut report = |kind: WarningKind, (sign, fix): (String, &str), is_error: bool| {
            let text = format!("{sign}: {}", outlier.as_deref().unwrap_or(fix));
            if is_error {
                return Err(Error::Unusable(text));
            }
            warnings.push(Warning::new(kind, text));
            Ok(())
        };
        if let Some(fault) = death.or_else(|| collapsed(some.view(), codes.view())) {
            report(WarningKind::IdleUnits, fault, seen >= FEWEST_SAMPLES && self.record.history.is_empty())?;
        } else if !self.record.history.is_empty() {
            warnings.extend(outlier.map(|text| Warning::new(WarningKind::Input, text)));
        } else if let Some(fault) = self.unmoved()? {
            report(WarningKind::Convergence, fault, seen >= FEWEST_SAMPLES)?;
        } else if let Some(fault) = self.off_fixed_point(&inputs, codes.view())? {
            report(WarningKind::Convergence, fault, seen >= facts.default_run.samples)?;
        } else if let Some(text) = outlier {
            warnings.push(Warning::new(WarningKind::Input, text));
        }
        Ok(warnings)
    }

    /// The sign and the fix, if most units still have their initial weights.
    fn unmoved(&self) -> Result<Option<(String, &'static str)>> {
        let training = Training::new(0, self.seed).with_shape(self.model.layer_shapes().first().copied());
        let Some(untrained) = self.params.build(self.model.inputs(), &training)? else { return Ok(None) };
        let weights =
            |model: &dyn Model| model.kernels().map_or_else(|| model.fields(), |(kernels, _)| kernels);
        let before = weights(&untrained);
        let after = weights(&self.model);
        // Forward weights that stay fixed while others learn are meant to be so.
        if before == after && !untrained.state().arrays().eq(self.model.state().arrays()) {
            return Ok(None);
        }
        let is_unmoved = |(before, after): &(ArrayView1<f32>, ArrayView1<f32>)| {
            (after - before).pow2().sum() <= 1e-6 * before.dot(before)
        };
        let count = before.outer_iter().zip(after.outer_iter()).filter(is_unmoved).count();
        let sign =
            format!("{count} of its {} units have not moved from their initial weights", before.nrows());
        Ok((4 * count > 3 * before.nrows())
            .then_some((sign, "train longer, raise its rate, or use fewer units")))
    }
}

/// The columns of `values` that vary by more than rounding.
fn varying(values: ArrayView2<f32>) -> Vec<usize> {
    let varies = |column: ArrayView1<f32>| {
        column.iter().any(|value| (value - column[0]).abs() > 1e-6 * column[0].abs())
    };
    (0..values.ncols()).filter(|&column| varies(values.column(column))).collect()
}

/// The sign and the fix, if far fewer units respond to these `inputs` than could.
fn dead(inputs: ArrayView2<f32>, codes: ArrayView2<f32>) -> Option<(String, &'static str)> {
    let live = varying(codes).len();
    let bits = |sample: ArrayView1<f32>| sample.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
    let different = inputs.outer_iter().map(bits).collect::<BTreeSet<_>>().len();
    if different == 1 {
        return Some(("the layer is dead, since its samples are all alike".into(), "give input that varies"));
    }
    // Few different samples, or a single signal, can keep only few units busy.
    let could_be_more = 8 * live < different.min(PROBES) && (live == 0 || !has_one_signal(inputs));
    (4 * live < codes.ncols() && could_be_more).then(|| {
        let idle = codes.ncols() - live;
        (
            format!(
                "the layer is dead, since {idle} of {} units gave the same response to {} samples",
                codes.ncols(),
                codes.nrows()
            ),
            "train longer, use fewer units, or change its rates or the input's scale",
        )
    })
}

/// The sign and the fix, if the units give one signal although the `inputs` have several.
fn collapsed(inputs: ArrayView2<f32>, codes: ArrayView2<f32>) -> Option<(String, &'static str)> {
    let squares = squares_along_strongest(codes);
    let are_copies = squares.len() > 1 && squares.iter().all(|(all, along)| *along > 0.98 * all);
    (are_copies && codes.nrows() >= 20 && !has_one_signal(inputs)).then(|| {
        (
            format!("the layer has collapsed, since its {} live units all give one signal", squares.len()),
            "use one unit, make the units compete, or centre or whiten the input",
        )
    })
}

/// Whether one signal holds nearly all of the variance of `inputs`.
fn has_one_signal(inputs: ArrayView2<f32>) -> bool {
    let squares = squares_along_strongest(inputs);
    squares.iter().map(|(_, along)| along).sum::<f64>()
        > 0.9 * squares.iter().map(|(all, _)| all).sum::<f64>()
}

/// For each column of `values` that varies: the sum of its squared deviations, and the part of that which the column
/// with the most variance explains.
fn squares_along_strongest(values: ArrayView2<f32>) -> Vec<(f64, f64)> {
    let values = values.select(Axis(1), &varying(values)).mapv(f64::from);
    let Some(mean) = values.mean_axis(Axis(0)).filter(|mean| !mean.is_empty()) else { return Vec::new() };
    let deviations = values - mean;
    let squares = deviations.pow2().sum_axis(Axis(0));
    let strongest = winner(&squares);
    let along = deviations.column(strongest).dot(&deviations).pow2() / squares[strongest];
    squares.into_iter().zip(along).collect()
}
