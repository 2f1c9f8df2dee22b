//! What the study leaves in its record.

use std::f64::consts::TAU;

use antihebb_core::ndarray::{Array2, Axis, stack};
use serde_json::Value;

use super::Protocol;
use super::claims::Comparison;
use super::macaque::ADVICE;
use super::sets::ICA;
use super::variants::Variant;
use crate::overrides::to_json;
use crate::results::{NoteKind, StudyRecord, row};
use crate::suites::scenes::SceneScores;

pub(super) fn describe(record: &mut StudyRecord, protocol: &Protocol, source: &str, has_macaque: bool) {
    record.title = "Wiltschut and Hamker 2009".into();
    record.citation = "Wiltschut, J. and Hamker, F. H. (2009). Efficient coding correlates with spatial frequency tuning in a model \
                       of V1 receptive field organization. Visual Neuroscience 26, 21–34."
        .into();
    let scenes = &protocol.scenes;
    record.summary = format!(
        "A layer of 288 units with feedback, self-excitation and learned inhibition learns from {} whitened 12x12 patches of \
         {source}. Twenty sets of parameters, from AH.1.1 to AH.5.4, vary the gain of inhibition (first number) and the decay \
         of its weights (second). Each is trained once and measured on {} fresh patches, with mutual information over all pairs \
         of up to {} units. Correlations run over the nineteen sets without AH.1.4, as in the paper. FastICA on the same scenes \
         is the comparison.",
        scenes.samples,
        scenes.test_patches.get(),
        scenes.paired_units.get(),
    );
    if !has_macaque {
        record.note(NoteKind::FilledIn, format!("Closeness to the macaque is not tested. {ADVICE}"));
    }
    for (kind, text) in NOTES {
        record.note(kind, text);
    }
}

const NOTES: [(NoteKind, &str); 7] = [
    (
        NoteKind::FilledIn,
        "The two differential equations and the rule for the feedback weights are reconstructed from the paper's description. \
         The non-linearity is that of Kermani Kolankeh et al. (2015).",
    ),
    (
        NoteKind::FilledIn,
        "The paper gives no unit for its frequencies. Radians a pixel is the only one that fits.",
    ),
    (
        NoteKind::FilledIn,
        "Kernels pass through the whitening filter and are scaled to a peak of 1 before they are fitted, with a free amplitude \
         of up to 4. A fit is good if its SSD is under 3, and a blob if nx and ny are under 0.2.",
    ),
    (
        NoteKind::Changed,
        "The scenes are not Olshausen and Field's ten, unless --images gives them. Each is scaled to the same variance.",
    ),
    (
        NoteKind::Changed,
        "The input has a root mean square of 0.25 and not 1, at which the network diverges: see the variants.",
    ),
    (
        NoteKind::Changed,
        "Forward weights start uniform on ±0.03, and not around 0.1. The printed start works too, but only with steps of ¼ ms, at four times the cost: see the variants.",
    ),
    (
        NoteKind::Changed,
        "The feedback is held for 5 ms at a time, which leaves the steady state as it is and saves more than half of the time.",
    ),
];

/// The names of the measures, and each one's values.
fn measures<'a>(
    scores: impl Iterator<Item = Option<&'a SceneScores>>,
    example: &SceneScores,
) -> (Vec<String>, Vec<Vec<Value>>) {
    let names: Vec<String> =
        to_json(example).as_object().into_iter().flat_map(|fields| fields.keys().cloned()).collect();
    let rows = scores
        .map(|scores| to_json(&scores))
        .map(|json| names.iter().map(|name| json[name].clone()).collect())
        .collect();
    (names, rows)
}

pub(super) fn tabulate(record: &mut StudyRecord, comparison: &Comparison, variants: &[Variant]) {
    let (shown, detail) = comparison.shown();
    let (names, values) = measures(comparison.sets.iter().map(|(set, _)| Some(&set.scores)), &shown.scores);
    let columns = |first: &[&'static str]| -> Vec<&str> {
        first.iter().copied().chain(names.iter().map(String::as_str)).collect()
    };
    let rows = comparison.sets.iter().zip(values).map(|((set, distance), values)| {
        [row![set.name, distance, set.other_frequencies[0], set.other_frequencies[1]], values].concat()
    });
    record.table(
        "sets",
        &columns(&["set", "macaque_distance", "frequency_unfiltered", "frequency_amplitude_1"]),
        rows,
    );
    let values = measures(variants.iter().map(|variant| variant.scores.as_ref()), &shown.scores).1;
    record.table(
        "variants",
        &columns(&["variant"]),
        variants.iter().zip(values).map(|(variant, values)| [row![variant.name], values].concat()),
    );
    let kernels: Vec<_> = variants.iter().map(|variant| variant.kernels.view()).collect();
    record.array("variant-kernels", stack(Axis(0), &kernels).expect("one shape").view());

    let mut fits = Vec::new();
    for (set, _) in comparison
        .sets
        .iter()
        .filter(|(set, _)| ["AH.1.1", "AH.1.3", "AH.5.1", "AH.5.4", ICA].contains(&set.name.as_str()))
    {
        record.array(&format!("{}-kernels", set.name), set.kernels.view());
        record.array(&format!("{}-codes", set.name), set.examples.view());
        let each = set.fits.iter().enumerate().filter_map(|(unit, fit)| Some((unit, (*fit)?)));
        fits.extend(each.map(|(unit, fit)| {
            row![
                set.name,
                unit,
                fit.nx,
                fit.ny,
                TAU * fit.gabor.frequency,
                fit.gabor.orientation.to_degrees(),
                fit.ssd
            ]
        }));
        if !set.converged {
            record.note(NoteKind::Changed, "FastICA stopped at its limit of iterations.");
        }
    }
    record.table("fits", &["set", "unit", "nx", "ny", "frequency", "orientation_degrees", "ssd"], fits);

    let (side, mut drawn) = (shown.kernels.ncols().isqrt(), Array2::zeros(shown.kernels.dim()));
    for (mut row, fit) in drawn.rows_mut().into_iter().zip(&shown.fits) {
        row.iter_mut()
            .zip(fit.iter().flat_map(|fit| fit.gabor.render((side, side))))
            .for_each(|(pixel, value)| *pixel = value as f32);
    }
    record.array("gabors", drawn.view());
    record.array("feedback-kernels", detail.feedback.view());
    detail.state.arrays().for_each(|(name, values)| record.array(&format!("{}-{name}", shown.name), values));
    let stages = ["linear", "rates"].into_iter().zip(&detail.histograms);
    record.table(
        "histograms",
        &["stage", "low", "high"],
        stages.clone().map(|(stage, found)| row![stage, found.range.0, found.range.1]),
    );
    stages.for_each(|(stage, found)| {
        record.array(&format!("histogram-{stage}"), found.scaled().mapv(|share| share as f32).view())
    });
    for (index, name) in ["original", "rebuilt"].into_iter().enumerate() {
        record.array(&format!("scene-{name}"), detail.rebuilt.pictures[index].view());
        record.array(&format!("spectrum-{name}"), detail.rebuilt.spectra[index].view());
    }
    let bands = (0..20)
        .map(|band| f64::from(band) / 40.0)
        .map(|low| row![low + 0.0125, detail.rebuilt.power_ratio(low..low + 0.025)]);
    record.table("spectrum", &["cycles_a_pixel", "power_ratio"], bands);
}
