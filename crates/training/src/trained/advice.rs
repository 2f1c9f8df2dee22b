//! Warnings about a model that works.

use antihebb_core::ndarray::{ArrayView2, s};
use antihebb_core::{Convergence, Facts, Model, Preparation};
use antihebb_rows::{Hint, Warning, WarningKind};

use super::Trained;
use crate::input::sampling::PROBES;
use crate::input::statistics::median_length;

/// A sentence if over one in a hundred of a model's iterations stopped at their limit.
/// The one iteration of a batch method is its whole fit.
fn unconverged(facts: &Facts, Convergence { runs, unconverged, .. }: Convergence) -> Option<String> {
    let cause = if runs == 1 && facts.lateral_matrices == 0 {
        "it stopped before it converged".into()
    } else {
        format!("the layer did not settle on {unconverged} of {runs} samples")
    };
    (100 * unconverged > runs).then(|| format!("{cause}: raise {}", facts.limits))
}

impl Trained {
    /// The warnings that follow from the parameters and the record alone. The user may have left the units open.
    pub(super) fn remarks(&self, units_were_open: bool) -> Vec<Warning> {
        let facts = self.params.facts();
        let mut warnings = Vec::new();
        let mut warn = |kind: WarningKind, text: String| warnings.push(Warning::new(kind, text));
        for (number, (layer, ending)) in (1..).zip(facts.layers.iter().zip(self.model.layer_convergence())) {
            if let Some(text) = unconverged(layer, ending) {
                warn(WarningKind::Convergence, format!("layer {number}: {text}"));
            }
        }
        if let Some(text) = unconverged(&facts, self.record.convergence).filter(|_| facts.layers.is_empty()) {
            warn(WarningKind::Convergence, text);
        }
        for text in facts.remarks {
            warn(WarningKind::Parameters, text);
        }
        if let Some([channels, rows, columns]) = self.model.layer_shapes().first()
            && facts.needs_shape
            && self.preprocessing.shape.is_none()
        {
            let shape = format!("{channels}x{rows}x{columns} (channels, rows, columns)");
            warn(
                WarningKind::Input,
                format!("the samples have no shape, and are taken as {shape}: give `shape` to say so"),
            );
        }
        let units = self.model.units();
        if units < facts.units && !units_were_open && !self.params.is_online() {
            let text = format!(
                "the input has rank {units}, or only so many samples that differ, so there are {units} units and not {}",
                facts.units
            );
            warn(WarningKind::Input, text);
        }
        warnings
    }

    /// One line on the [`preparation`](Self::preparation), unless it does nothing.
    pub fn preparation_note(&self) -> Option<String> {
        let Preparation { mean, gain, on_off, .. } = &self.preparation;
        let factor = if (1e-4..1e6).contains(gain) { gain.to_string() } else { format!("{gain:e}") };
        let steps = [
            (!mean.is_empty(), "centred".into()),
            (*gain != 1.0, format!("multiplied by {factor}")),
            (self.preparation.whitening().is_some(), "whitened".into()),
            (*on_off, "split into ON and OFF channels".into()),
        ];
        let taken: Vec<String> =
            steps.into_iter().filter(|(is_taken, _)| *is_taken).map(|(_, step)| step).collect();
        (!taken.is_empty())
            .then(|| format!("the input is prepared for {}: {}", self.params.name(), taken.join(", ")))
    }

    /// Returns a warning if many of the model's iterations stopped at their limit.
    pub fn convergence_warning(&self, convergence: Convergence) -> Option<Warning> {
        unconverged(&self.params.facts(), convergence)
            .map(|text| Warning::new(WarningKind::Convergence, text))
    }

    /// Returns a warning if the codes of so many `samples` cannot be compared with those of training.
    pub fn batch_warning(&self, samples: usize) -> Option<Warning> {
        let name = self.params.name();
        let goal = self.record.goal;
        self.params.facts().joint_codes.filter(|_| samples as u64 != goal).map(|parameter| {
let text = format!(
                "with `{parameter}`, {name} encodes all samples together, so a sample's code among these {samples} is \
                 not its code among the {goal} of training: encode all in one batch, or train without `{parameter}`"
);
Warning::new(WarningKind::JointCodes, text)
        })
    }

    /// Returns each reason to doubt the codes of `inputs`, whose iterations ended with this `convergence`.
    pub fn diagnose_codes(&self, inputs: ArrayView2<f32>, convergence: Convergence) -> Vec<Warning> {
        let found = [
            self.scale_warning(inputs),
            self.batch_warning(inputs.nrows()),
            self.convergence_warning(convergence),
        ];
        found.into_iter().flatten().collect()
    }

    /// Returns a warning if this is a checkpoint of a run that has not ended.
    pub fn unfinished_warning(&self) -> Option<Warning> {
        let seen = self.samples_seen();
        let goal = self.record.goal;
        let text = format!("this is a checkpoint at sample {seen} of {goal}");
        (self.params.is_online() && seen < goal)
            .then(|| Warning::new(WarningKind::Run, text).with_hint(Hint::Resume))
    }

    /// Returns a warning if `inputs` are on another scale than those that the model learned from.
    pub fn scale_warning(&self, inputs: ArrayView2<f32>) -> Option<Warning> {
        let probes = inputs.slice(s![..;inputs.nrows().div_ceil(PROBES).max(1), ..]);
        let ratio = median_length(probes)? / self.record.input_length?;
        let text = format!("the input is {ratio:.1e} times as large as in training: scale it as that was");
        (!(0.2..=5.0).contains(&ratio)).then(|| Warning::new(WarningKind::Input, text))
    }
}
