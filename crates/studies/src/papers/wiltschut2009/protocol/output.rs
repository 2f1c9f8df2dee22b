//! What the study leaves in its record.

use std::f64::consts::TAU;

use antihebb_bench::jobs::Run;
use antihebb_core::ndarray::{Array2, Axis, stack};

use super::readings::{self, CHOSEN, Tried};
use super::sets::{ICA, Sets};
use super::{Protocol, SHOWN, over_seeds};
use crate::Scale;
use crate::results::{NoteKind, StudyRecord};
use crate::row::row;

pub(super) fn describe(record: &mut StudyRecord, protocol: &Protocol, source: &str, run: &Run) {
    let scenes = &protocol.scenes;
    record.summary = format!(
        "A layer of 288 units with feedback, self-excitation and learned inhibition learns from {} whitened 12x12 patches of \
         {source}. Twenty sets of parameters, from AH.1.1 to AH.5.4, vary the gain of inhibition (first number) and the decay \
         of its weights (second). Each is trained from {} seeds (AH.5.1 and FastICA from {}) and measured on {} fresh patches, with mutual information over all pairs \
         of up to {} units. Correlations run over the nineteen sets without AH.1.4, as in the paper. FastICA on the same scenes \
         is the comparison.",
        scenes.samples,
        protocol.seeds,
        protocol.compared_seeds,
        scenes.test_patches.get(),
        scenes.paired_units.get(),
    );
    if run.settings.images.is_none() {
        let note = "These scenes are not the paper's, which we may not ship. Those are the file IMAGES.mat of Olshausen and \
                    Field's sparsenet, from Bruno Olshausen's pages at Berkeley: give it as the scenes of the run.";
        record.note(NoteKind::Changed, note);
    }
    if run.settings.macaque.is_none() {
        let note = "The macaque's cells are 93 of the 250 of Ringach (2002), read off Figure 12 of Lian et al. (2019; CC BY 4.0). \
                    The paper does not say which it used, and a distance to the nearest cell depends on their number.";
        record.note(NoteKind::FilledIn, note);
    }
    let note = format!(
        "The paper gives the rules' time constant, 5,000 ms, and not how much time one update stands for. Of the readings in the \
         table we take \"{}\", one of five that miss the printed ranges about equally on Olshausen and Field's scenes. The \
         trends and the macaque had no part in that choice.",
        CHOSEN.0
    );
    record.note(NoteKind::FilledIn, note);
    if run.scale() == Scale::Standard {
        record.note(
            NoteKind::Changed,
            "This scale runs the course of the paper's 400,000 patches in fewer steps of 0.01.",
        );
    }
    for (kind, text) in NOTES {
        record.note(kind, text);
    }
}

const NOTES: [(NoteKind, &str); 6] = [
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
        "Each channel of each patch is scaled to length 1, and not to a mean square of 1, which drives the rates out of the \
         domain of the non-linearity.",
    ),
    (
        NoteKind::Changed,
        "Forward weights start uniform on ±0.03, and not around 0.1. The printed start needs steps of ¼ ms: see the readings.",
    ),
    (
        NoteKind::Changed,
        "The feedback is held for 5 ms at a time, which leaves the steady state as it is and saves more than half of the time.",
    ),
];

pub(super) fn tabulate_readings(record: &mut StudyRecord, tried: &[Tried]) {
    // A reading under which the network diverged has no scores.
    let scored = tried.iter().find(|own| own.scores.names().next().is_some());
    let names = Vec::from_iter(scored.iter().flat_map(|own| own.scores.names()));
    let ends = readings::columns();
    let rises = ["rise_frequency", "rise_macaque", "rise_reconstruction"];
    let columns =
        [&["variant", "miss"], &Vec::from_iter(ends.iter().map(String::as_str))[..], &rises, &names].concat();
    let rows = tried.iter().map(|own| {
        let values =
            own.ends.iter().chain(&own.rises).copied().chain(names.iter().map(|name| own.scores.get(name)));
        row![own.name, own.miss].into_iter().chain(values.map(Into::into)).collect()
    });
    record.table("variants", &columns, rows);
    let kernels: Vec<_> = tried.iter().map(|own| own.kernels.view()).collect();
    record.array("variant-kernels", stack(Axis(0), &kernels).expect("one shape").view());
}

pub(super) fn tabulate(record: &mut StudyRecord, sets: &Sets) {
    let shown = &sets.iter().find(|set| set.0 == SHOWN).expect("every set is run").1[0];
    let detail = shown.detail.as_ref().expect("the shown set has its detail");
    let names = Vec::from_iter(sets[0].1[0].scores.names());
    let medians = sets.iter().map(|(set, seeds)| {
        [row![set], names.iter().map(|name| over_seeds(seeds, name).into()).collect()].concat()
    });
    record.table("sets", &[&["set"], &names[..]].concat(), medians);
    let each = sets.iter().flat_map(|(set, seeds)| {
        seeds.iter().enumerate().map(move |(repeat, own)| (set, repeat, &own.scores))
    });
    let each = each.map(|(set, repeat, scores)| {
        [row![set, repeat], names.iter().map(|name| scores.get(name).into()).collect()].concat()
    });
    record.table("sets-by-seed", &[&["set", "repeat"], &names[..]].concat(), each);

    let mut fits = Vec::new();
    for (name, seeds) in
        sets.iter().filter(|set| ["AH.1.1", "AH.1.3", SHOWN, "AH.5.4", ICA].contains(&set.0.as_str()))
    {
        let set = &seeds[0];
        record.array(&format!("{name}-kernels"), set.kernels.view());
        record.array(&format!("{name}-codes"), set.examples.view());
        let each = set.fits.iter().enumerate().filter_map(|(unit, fit)| Some((unit, (*fit)?)));
        fits.extend(each.map(|(unit, fit)| {
            row![
                name,
                unit,
                fit.nx,
                fit.ny,
                TAU * fit.gabor.frequency,
                fit.gabor.orientation.to_degrees(),
                fit.ssd
            ]
        }));
        if seeds.iter().any(|set| set.scores.get("unconverged") > Some(0.0)) {
            record.note(NoteKind::Changed, "FastICA stopped at its limit of iterations.");
        }
    }
    record.table("fits", &["set", "unit", "nx", "ny", "frequency", "orientation_degrees", "ssd"], fits);

    let side = shown.kernels.ncols().isqrt();
    let mut drawn = Array2::zeros(shown.kernels.dim());
    for (mut row, fit) in drawn.rows_mut().into_iter().zip(&shown.fits) {
        for (pixel, value) in row.iter_mut().zip(fit.iter().flat_map(|fit| fit.gabor.render((side, side)))) {
            *pixel = value as f32;
        }
    }
    record.array("gabors", drawn.view());
    record.array("feedback-kernels", detail.feedback.view());
    for (name, values) in detail.state.arrays() {
        record.array(&format!("{SHOWN}-{name}"), values);
    }
    let stages = sets.iter().flat_map(|(_, seeds)| &seeds[0].histograms);
    record.table(
        "histograms",
        &["stage", "low", "high"],
        stages.clone().map(|(stage, found)| row![stage, found.range.0, found.range.1]),
    );
    stages.for_each(|(stage, found)| {
        record.array(&format!("histogram-{stage}"), found.scaled().mapv(|fraction| fraction as f32).view())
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
