//! What the study leaves in its record.

use antihebb_bench::suites::occlusion::Occlusion;
use antihebb_core::ndarray::{Axis, stack};
use antihebb_core::{Convergence, Count};

use super::Protocol;
use super::methods::{Arm, Measured, STAGES};
use crate::results::{NoteKind, StudyRecord};
use crate::row::row;

pub(super) fn describe(record: &mut StudyRecord, protocol: &Protocol, occlusion: &Occlusion, arms: &[Arm]) {
    let [pcbc, hnn, nmfsc, fastica, ..] = &protocol.methods[..] else { return };
    record.summary = format!(
        "Pictures are shrunk to 12x12, whitened, and split into ON and OFF channels. Four methods with 288 units learn \
         from them, each up to {} times: predictive coding/biased competition (PC/BC) from {} pictures, a Hebbian network (HNN) \
         from {}, non-negative matrix factorisation with a sparseness constraint (NMFSC) from {}, and FastICA from {}. A linear \
         classifier is trained on the codes of {} intact pictures, and tested on others that have lost 0 to 60% of their \
         lit pixels. Robustness is the mean accuracy from 5 to 60%. Figures of fields and codes show the first repeat.",
        hnn.repeats,
        pcbc.samples,
        hnn.samples,
        nmfsc.samples,
        fastica.samples,
        protocol.workload.classifier_pictures.map_or(usize::MAX, Count::get).min(occlusion.training.nrows()),
    );
    let shares = protocol.workload.test_shares.get();
    if shares > 1 {
        let note = format!(
            "This scale tests every intact test picture, and one in {shares} at each level of occlusion. The levels take the \
             pictures in turn, and every method meets the same ones. The paper's scale tests all pictures at all levels."
        );
        record.note(NoteKind::Changed, note);
    }
    record.table(
        "hnn-stages",
        &["samples"],
        STAGES.iter().map(|fraction| row![(fraction * hnn.samples as f64) as u64]),
    );
    let unconverged = |arm: &Arm| {
        let Convergence { runs, unconverged, .. } = arm.repeats.iter().map(|repeat| repeat.convergence).sum();
        (arm.name.contains("nmfsc") || arm.name.starts_with("fastica"))
            .then(|| format!("{} {unconverged} of {runs}", arm.name))
    };
    let sources =
        arms.iter().find(|arm| arm.name == "fastica").map_or(0, |arm| arm.repeats[0].scores.examples.dim().2);
    record.note(
        NoteKind::Changed,
        format!(
            "FastICA has {sources} units, which is the rank of its input, and encodes as y = Wx. Fits and encodings that stopped \
             at their limit before they converged: {}. FastICA's accuracy does not depend on that.",
            arms.iter().filter_map(unconverged).collect::<Vec<_>>().join(", "),
        ),
    );
    record.note(
        NoteKind::Changed,
        format!(
            "NMFSC at every level and FastICA have {} repeats. Occlusion at 12x12 has one repeat. At the paper's scale \
             NMFSC is also fitted once to all training pictures, at 0.85 and with no constraint, and the methods are tried once \
             on clothes, of which 20,000 train and 3,000 test.",
            nmfsc.repeats
        ),
    );
    for (kind, text) in NOTES {
        record.note(kind, text);
    }
}

const NOTES: [(NoteKind, &str); 8] = [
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
        "Of PC/BC's constants only the 200 iterations are printed. The rest is from Spratling's own program: forward and \
         feedback weights start independently, normal about 0.5 with a deviation of 0.05, and both learn; ε1 = 0.01, \
         ε2 = 0.0001 and β = 0.005. Nothing was tuned.",
    ),
    (
        NoteKind::FilledIn,
        "NMFSC's constraint holds for each unit across a whole set of pictures, at a root mean square of 1, so each test \
         set is encoded as one.",
    ),
    (
        NoteKind::Changed,
        "Both of NMFSC's factors take gradient steps with momentum and a size for each unit, until a step gains under 0.01%. \
         They lower the same error as Hoyer's, in far fewer iterations.",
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

fn repeats(arms: &[Arm]) -> impl Iterator<Item = (&str, usize, &Measured)> {
    arms.iter()
        .flat_map(|arm| arm.repeats.iter().enumerate().map(|(repeat, own)| (arm.name.as_str(), repeat, own)))
}

pub(super) fn tabulate_accuracy(record: &mut StudyRecord, table: &str, arms: &[Arm]) {
    let rows = repeats(arms).flat_map(|(name, repeat, measured)| {
        measured
            .scores
            .accuracy
            .iter()
            .map(move |(place, level, accuracy)| row![name, repeat, place, level, accuracy])
    });
    record.table(table, &["method", "repeat", "place", "occlusion_percent", "accuracy"], rows);
}

pub(super) fn tabulate(record: &mut StudyRecord, arms: &[Arm]) {
    let all = || repeats(arms);
    tabulate_accuracy(record, "accuracy", arms);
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
        let first = anatomy.by_weights.first()?;
        let last = anatomy.by_weights.last()?;
        let untrained = first.likeness.filter(|_| anatomy.by_weights.len() > 1);
        let selectivity = anatomy.selectivity.as_ref().and_then(|selectivity| selectivity.rank_correlation);
        Some(row![name, repeat, untrained, last.likeness, anatomy.by_dots.likeness, selectivity])
    });
    let columns =
        ["method", "repeat", "untrained_likeness", "weight_likeness", "dot_likeness", "selectivity"];
    record.table("fields", &columns, fields);
    let profiles = all()
        .filter_map(|(_, repeat, measured)| Some((repeat, measured.anatomy.as_ref()?.selectivity.as_ref()?)));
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
        for (array, values) in anatomy.state.arrays() {
            record.array(&format!("{name}-{array}"), values);
        }
    }
}
