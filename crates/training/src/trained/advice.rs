//! What to tell a user whose input does not suit the model.

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::ArrayView2;
use antihebb_core::{Convergence, InputScale, Model};
use antihebb_rows::Rows;

use super::{Trained, probes};
use crate::inputs;
use crate::statistics::{median, median_peak};
use crate::{Result, Warning, WarningKind};

/// The length of a sample that the networks' defaults suit. The papers' bars, discs, digits and patches lie from 3 to 5.
const LENGTH: f64 = 3.5;

/// Of the samples that are not blank.
pub(super) fn median_length(inputs: ArrayView2<f32>) -> Option<f64> {
    let lengths = probes(inputs)
        .into_outer_iter()
        .map(|sample| sample.fold(0.0, |sum, &x| sum + f64::from(x).powi(2)).sqrt());
    median(lengths.filter(|length| *length > 0.0 && length.is_finite()))
}

/// The factor that brings `inputs` to the scale which the model's defaults suit. It is 1 if any scale does.
pub fn suited_gain(params: &AnyParams, inputs: ArrayView2<f32>) -> f32 {
    let gain = match params.facts().scale {
        InputScale::Length => median_length(inputs).map(|length| LENGTH / length),
        InputScale::Peak => median_peak(probes(inputs)).map(f64::recip),
        InputScale::Variance => {
            median_length(inputs).map(|length| (0.1 * inputs.ncols() as f64).sqrt() / length)
        }
        _ => None,
    };
    // Two digits, so that it can be typed.
    gain.and_then(|gain| format!("{gain:.1e}").parse().ok())
        .filter(|gain: &f32| gain.is_normal())
        .unwrap_or(1.0)
}

/// A sentence if `inputs` are far from that scale.
pub fn scale_advice(params: &AnyParams, inputs: ArrayView2<f32>) -> Option<String> {
    let (gain, least) =
        (suited_gain(params, inputs), if params.facts().scale == InputScale::Peak { 0.6 } else { 0.3 });
    let size = if gain < 1.0 { "large" } else { "small" };
    (!(least..=4.0).contains(&gain)).then(|| {
        format!("the input is too {size} for the defaults of {}: multiply it by {gain}", params.name())
    })
}

fn unconverged(params: &AnyParams, Convergence { runs, unconverged, .. }: Convergence) -> Option<String> {
    let cause = match params.is_online() {
        true => format!("the layer did not settle on {unconverged} of {runs} samples"),
        false => "it stopped before it converged".into(),
    };
    (100 * unconverged > runs).then(|| format!("{cause}: raise {}", params.facts().limits))
}

impl Trained {
    /// The sentences of [`diagnose`](Self::diagnose).
    pub fn warnings(&self, inputs: ArrayView2<f32>) -> Result<Vec<String>> {
        Ok(self.diagnose(inputs)?.into_iter().map(|warning| warning.text).collect())
    }

    /// Each sign that training on `inputs` went badly.
    pub fn diagnose(&self, inputs: ArrayView2<f32>) -> Result<Vec<Warning>> {
        self.diagnose_rows(&inputs)
    }

    /// The same for rows that need not be in memory, of which it reads only some.
    pub fn diagnose_rows(&self, inputs: &dyn Rows) -> Result<Vec<Warning>> {
        let (units, asked) = (self.model.units(), self.params.units());
        let unconverged: Vec<_> = match (&self.params, self.stack()) {
            (AnyParams::Stack(params), Some(stack)) => {
                (params.layers.iter().zip(stack.convergence()).zip(1..))
                    .filter_map(|((layer, ending), number)| {
                        Some(format!("layer {number}: {}", unconverged(&layer.model, ending)?))
                    })
                    .collect()
            }
            _ => Vec::from_iter(self.convergence_warning(self.record.convergence)),
        };
        let mut warnings =
            Vec::from_iter(unconverged.into_iter().map(|text| WarningKind::Convergence.saying(text)));
        warnings
            .extend(self.params.facts().remarks.into_iter().map(|text| WarningKind::Parameters.saying(text)));
        if let (AnyParams::Stack(params), Some(stack), None) =
            (&self.params, self.stack(), self.preprocessing.shape)
            && params.shape.is_none()
            && params.layers[0].kernel.is_some()
        {
            let [channels, rows, columns] = stack.shapes()[0];
            warnings.push(WarningKind::Input.saying(format!(
                "the samples have no shape, and are taken as {channels}x{rows}x{columns} (channels, rows, columns): give `shape` to say so"
            )));
        }
        if units < asked {
            let text = format!("the input has rank {units}, so there are {units} units and not {asked}");
            warnings.push(WarningKind::Input.saying(text));
        }
        let (batch, seen) = (self.params.facts().batch, self.samples_seen());
        if self.params.is_online() && (1..batch as u64).contains(&seen) {
            let text = format!(
                "it learns from {batch} samples at a time, and has seen only {seen}: train longer, or lower `batch`"
            );
            warnings.push(WarningKind::Convergence.saying(text));
            return Ok(warnings);
        }
        // A batch method's codes vary if its input does.
        if self.params.is_online()
            && inputs.dim().0 > 1
            && self.stack().is_none_or(|stack| stack.can_encode())
        {
            let codes = self.model.encode(inputs::probes(inputs)?.view())?.codes;
            let idle = codes
                .columns()
                .into_iter()
                .filter(|rates| rates.iter().all(|rate| *rate == rates[0]))
                .count();
            if 4 * idle > 3 * units && (idle == units || codes.nrows() >= 100) {
                warnings.push(WarningKind::IdleUnits.saying(format!(
                    "{idle} of {units} units gave the same response to {} samples: train longer, use fewer units, or rescale the input",
                    codes.nrows()
                )));
            } else {
                warnings.extend(self.fixed_point_warning(inputs, codes.view())?);
            }
        }
        Ok(warnings)
    }

    /// A sentence if many of the model's iterations stopped at their limit.
    pub fn convergence_warning(&self, convergence: Convergence) -> Option<String> {
        unconverged(&self.params, convergence)
    }

    /// A sentence if the codes of so many `samples` cannot be compared with those of training.
    pub fn batch_warning(&self, samples: usize) -> Option<String> {
        let (name, goal) = (self.params.name(), self.record.goal);
        self.params.facts().joint_codes.filter(|_| samples as u64 != goal).map(|parameter| {
            format!(
                "{name} holds `{parameter}` across the samples that it encodes together, so a sample's code among \
                 these {samples} is not its code among the {goal} of training: encode all in one batch, or train with \
                 `{parameter}` none"
            )
        })
    }

    /// Each reason to doubt the codes of `inputs`, whose iterations ended as `convergence` tells.
    pub fn diagnose_codes(&self, inputs: ArrayView2<f32>, convergence: Convergence) -> Vec<Warning> {
        let found = [
            (WarningKind::Input, self.scale_warning(inputs)),
            (WarningKind::JointCodes, self.batch_warning(inputs.nrows())),
            (WarningKind::Convergence, self.convergence_warning(convergence)),
        ];
        found.into_iter().filter_map(|(kind, text)| Some(kind.saying(text?))).collect()
    }

    /// A sentence if this is a checkpoint of a run that has not ended.
    pub fn unfinished_warning(&self) -> Option<String> {
        let (seen, goal) = (self.samples_seen(), self.record.goal);
        (self.params.is_online() && seen < goal)
            .then(|| format!("this is a checkpoint at sample {seen} of {goal}: `train --resume` finishes it"))
    }

    /// A sentence if `inputs` are on another scale than those that the model learned from.
    pub fn scale_warning(&self, inputs: ArrayView2<f32>) -> Option<String> {
        let ratio = median_length(inputs)? / self.record.input_length?;
        (!(0.2..=5.0).contains(&ratio))
            .then(|| format!("the input is {ratio:.1e} times as large as in training: scale it as that was"))
    }
}
