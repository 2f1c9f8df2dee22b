//! What the study leaves in its record.

use antihebb_core::ndarray::{Axis, stack};

use super::Protocol;
use super::experiment::{Arm, STAGES};
use crate::results::{NoteKind, StudyRecord, row};
use crate::suites::occlusion::Occlusion;

pub(super) fn describe(record: &mut StudyRecord, protocol: &Protocol, occlusion: &Occlusion) {
    record.title = "Kermani Kolankeh, Teichmann and Hamker 2015".into();
    record.citation = "Kermani Kolankeh, A., Teichmann, M. and Hamker, F. H. (2015). Competition improves \
                       robustness against loss of information. Frontiers in Computational Neuroscience 9, 35."
        .into();
    record.summary = format!(
        "Digits are shrunk to 12x12, whitened, and split into ON and OFF channels. A Hebbian network (HNN) of \
         288 units learns from {} of them, in {} repeats. A linear classifier is trained on the codes of {} \
         intact digits, and tested on other digits that have lost 0 to 60% of their lit pixels. Robustness is \
         the mean accuracy from 5 to 60%. Pictures show the first repeat.",
        protocol.hnn_samples,
        protocol.repeats,
        occlusion.training.nrows(),
    );
    let stages = STAGES.iter().map(|share| row![(share * protocol.hnn_samples as f64) as u64]);
    record.table("hnn-stages", &["samples"], stages);
    for (kind, text) in NOTES {
        record.note(kind, text);
    }
}

const NOTES: [(NoteKind, &str); 5] = [
    (
        NoteKind::FilledIn,
        "The paper gives no input scale and no whitening cut-off. One gain makes the median training digit \
         peak at 1; the cut-off is 0.4 cycles a pixel, as in Olshausen and Field (1997).",
    ),
    (
        NoteKind::FilledIn,
        "The text suggests that pixels are taken from the 28x28 picture, so the claims are judged on that. \
         Occlusion of the 12x12 picture is shown beside it.",
    ),
    (
        NoteKind::FilledIn,
        "The HNN's learning rules are not printed. We use those of Wiltschut and Hamker (2009), each with step \
         0.02, d_nl = 0.8 and α_c = 0.1. Weights start uniform from 0 to 0.02; α starts at 3 and learns with \
         step 0.01.",
    ),
    (
        NoteKind::FilledIn,
        "Reverse correlation shows 90 dots on the 28x28 picture. Fields are compared with whitened training \
         digits at 12x12.",
    ),
    (
        NoteKind::Changed,
        "The HNN learns once for each digit, from its settled rates, where the paper learns at every step from \
         10 ms calcium traces, which by then equal the rates. Its thresholds are frozen for testing, so that no \
         code depends on the order of the digits.",
    ),
];

pub(super) fn tabulate(record: &mut StudyRecord, arms: &[Arm]) {
    let all = || {
        arms.iter().flat_map(|arm| arm.repeats.iter().enumerate().map(|(repeat, m)| (arm.name, repeat, m)))
    };
    let accuracy = all().flat_map(|(name, repeat, measured)| {
        measured
            .scores
            .accuracy
            .iter()
            .map(move |(place, level, accuracy)| row![name, repeat, place, level, accuracy])
    });
    record.table("accuracy", &["method", "repeat", "place", "occlusion_percent", "accuracy"], accuracy);
    let stability = all().flat_map(|(name, repeat, measured)| {
        measured.scores.stability.iter().map(move |(level, cosine)| row![name, repeat, level, cosine])
    });
    record.table("stability", &["method", "repeat", "occlusion_percent", "cosine"], stability);
    let codes = all().map(|(name, repeat, measured)| {
        let scores = &measured.scores;
        row![name, repeat, scores.robustness(), scores.sparseness, scores.active_units]
    });
    record.table("codes", &["method", "repeat", "robustness", "sparseness", "active_units"], codes);
    let fields = all().filter_map(|(name, repeat, measured)| {
        let anatomy = measured.anatomy.as_ref()?;
        let (first, last) = (anatomy.by_weights.first()?, anatomy.by_weights.last()?);
        Some(row![
            name,
            repeat,
            first.likeness,
            last.likeness,
            anatomy.by_dots.likeness,
            anatomy.selectivity.rank_correlation
        ])
    });
    let columns =
        ["method", "repeat", "untrained_likeness", "weight_likeness", "dot_likeness", "selectivity"];
    record.table("fields", &columns, fields);
    let profiles =
        all().filter_map(|(_, repeat, measured)| Some((repeat, &measured.anatomy.as_ref()?.selectivity)));
    let profiles = profiles.flat_map(|(repeat, selectivity)| {
        selectivity.profile.iter().map(move |(cosine, weight)| row![repeat, cosine, weight])
    });
    record.table("inhibition", &["repeat", "field_cosine", "lateral_weight"], profiles);

    for (name, _, measured) in all().filter(|(_, repeat, _)| *repeat == 0) {
        let Some(anatomy) = &measured.anatomy else { continue };
        let stages: Vec<_> = anatomy.by_weights.iter().map(|fields| fields.kernels.view()).collect();
        record.array(&format!("{name}-kernels"), stack(Axis(0), &stages).expect("one shape").view());
        record.array(&format!("{name}-reverse-correlation"), anatomy.by_dots.kernels.view());
        record.array(&format!("{name}-codes"), measured.scores.examples.view());
        anatomy.state.arrays().for_each(|(array, values)| record.array(&format!("{name}-{array}"), values));
    }
}
