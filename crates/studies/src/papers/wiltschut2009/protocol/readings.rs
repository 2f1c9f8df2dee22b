//! Ways to read what the paper leaves open, and how near each comes to the figures that it prints beside its trends.

use antihebb_bench::estimate::Estimate;
use antihebb_bench::jobs::{Job, Run};
use antihebb_bench::suites::ScenesParams;
use antihebb_bench::suites::scenes::Patches;
use antihebb_core::models::WiltschutParams;
use antihebb_core::ndarray::{Array2, ArrayView2, s};
use antihebb_core::{Count, Error as ModelError};
use antihebb_data::Scenes;
use antihebb_rows::statistics::mean;
use serde::{Deserialize, Serialize};

use super::SHOWN;
use super::sets::{Scores, Set};
use crate::claims::Measures;
use crate::papers::wiltschut2009::claims;
use crate::results::{NoteKind, StudyRecord};
use crate::{Error, Measurements, Result, Scale, Study};

#[derive(Clone, Copy, PartialEq)]
enum Detail {
    None,
    /// Whole scenes are scaled, and not each patch.
    ScaledScenes,
    UnitMeanSquare,
    PrintedStart,
    UnheldFeedback,
}

/// A reading of the paper: its name, the step of the forward and of the lateral rule, and what else differs.
#[derive(Clone, Copy)]
pub(super) struct Reading(pub(super) &'static str, f32, f32, Detail);

/// The reading that is judged. It is one of five that miss the printed figures about equally on Olshausen and Field's
/// scenes.
pub(super) const CHOSEN: Reading = Reading("Step 0.001", 0.001, 0.001, Detail::None);

const READINGS: [Reading; 10] = [
    Reading("Scenes scaled, step 0.01", 0.01, 0.01, Detail::ScaledScenes),
    Reading("Mean square 1, step 0.001", 0.001, 0.001, Detail::UnitMeanSquare),
    Reading("Step 0.01", 0.01, 0.01, Detail::None),
    Reading("Step 0.002", 0.002, 0.002, Detail::None),
    CHOSEN,
    Reading("Step 0.0002", 0.0002, 0.0002, Detail::None),
    Reading("Step 0.002, lateral 0.0005", 0.002, 0.0005, Detail::None),
    Reading("Step 0.001, lateral 0.0002", 0.001, 0.0002, Detail::None),
    Reading("Step 0.001, printed start", 0.001, 0.001, Detail::PrintedStart),
    Reading("Step 0.001, feedback unheld", 0.001, 0.001, Detail::UnheldFeedback),
];

/// The figures by which a reading is chosen: a measure, and its lowest and highest value over the sets. Each has
/// the miss that counts as 1, which is a difference, or above 1 a factor.
const PRINTED: [(&str, [f64; 2], f64); 4] = [
    ("sparseness", [0.72, 0.92], 0.05),
    ("kurtosis", [21.0, 196.0], 1.5),
    ("median_frequency", [0.8, 1.11], 0.1),
    ("feedback_ssd", [0.067, 0.343], 2.0),
];

impl Reading {
    /// The protocol, and a set's parameters. The standard scale runs the same course in fewer and larger steps.
    pub(super) fn apply(
        self,
        scale: Scale,
        mut set: WiltschutParams,
    ) -> Result<(ScenesParams, WiltschutParams)> {
        let Self(_, step, lateral, detail) = self;
        let mut protocol = ScenesParams::at(scale);
        let haste = if scale == Scale::Paper { 1.0 } else { 0.01 / step };
        protocol.samples = scale.pick(400, (400_000.0 / haste).round() as u64, 400_000);
        set = set.with_rate(haste * step)?.with_lateral_rate(haste * lateral)?;
        // The paper prints its steps.
        set.solver.fixed_step = true;
        protocol.unit_channels = !matches!(detail, Detail::ScaledScenes | Detail::UnitMeanSquare);
        match detail {
            Detail::UnitMeanSquare => protocol = protocol.with_equal_contrast(true).with_gain(1.0)?,
            // All units then fire together, which steps of 1 ms cannot follow.
            Detail::PrintedStart => {
                set.solver = set.solver.with_step(0.25)?.with_steps(200)?;
                set = set.with_initial_mean(0.1)?.with_initial_spread(0.1)?.with_feedback_hold(20)?;
            }
            Detail::UnheldFeedback => set.feedback_hold = Count::new(1)?,
            Detail::None | Detail::ScaledScenes => {}
        }
        Ok((protocol, set))
    }
}

#[derive(Serialize)]
struct Task {
    set: String,
    protocol: ScenesParams,
    params: WiltschutParams,
}

impl Job for Task {
    fn cost(&self) -> f64 {
        self.protocol.samples as f64 * self.params.solver.steps.get() as f64
    }
}

/// One set under one reading, with its first sixteen kernels.
#[derive(Serialize, Deserialize)]
struct Trial(Scores, Array2<f32>);

pub(super) struct Tried {
    pub(super) name: &'static str,
    /// The kernels of the shown set and, unless it diverged, its scores.
    pub(super) kernels: Array2<f32>,
    pub(super) scores: Scores,
    /// The ends of each of the [`PRINTED`] measures.
    pub(super) ends: Vec<Option<f64>>,
    /// The mean of how far those, and the shown set's SSD, are from the paper's.
    pub(super) miss: Option<f64>,
    /// How far each of the three properties rises from the other end of the grid to the shown set.
    pub(super) rises: [Option<f64>; 3],
}

pub(super) fn columns() -> Vec<String> {
    PRINTED.iter().flat_map(|(name, ..)| ["lowest", "highest"].map(|end| format!("{end}_{name}"))).collect()
}

pub(super) fn run(run: &Run, scenes: &Scenes, cells: ArrayView2<f64>) -> Result<Vec<Tried>> {
    // The choice was made at the standard scale, so the paper's scale shows that comparison.
    let scale = run.scale().pick(Scale::Smoke, Scale::Standard, Scale::Standard);
    // The two ends of the grid.
    let ends = [SHOWN, "AH.1.3"];
    let seed = run.seed().child("readings", 0);
    let names = &ends[..run.scale().pick(1, 2, 2)];
    let mut tasks = Vec::new();
    for (reading, name) in READINGS.iter().flat_map(|reading| names.iter().map(move |name| (reading, name))) {
        let (set, params) =
            WiltschutParams::sets().into_iter().find(|set| set.0 == *name).expect("a set of the grid");
        let (mut protocol, params) = reading.apply(scale, params)?;
        protocol.test_patches = Count::new(run.scale().pick(200, 4_000, 4_000))?;
        protocol.paired_units = Count::new(16)?;
        tasks.push(Task { set, protocol, params });
    }
    let trials = run.stage("readings", &(scenes.hash(), cells, seed), &tasks, |task, progress| {
        let patches = Patches { scenes, params: &task.protocol };
        match Set::of_network(&task.params, patches, cells, false, seed, progress) {
            Ok(set) => Ok(Trial(set.scores, set.kernels.slice(s![..16, ..]).to_owned())),
            Err(Error::Model(ModelError::Diverged { .. })) => {
                Ok(Trial(Scores::default(), Array2::zeros((16, 144))))
            }
            Err(error) => Err(error),
        }
    })?;
    Ok(READINGS
        .iter()
        .zip(trials.chunks(names.len()))
        .map(|(reading, trials)| Tried::of(reading.0, trials))
        .collect())
}

/// The measures of the readings, which decide whether a claim counts as calibrated.
const MEASURES: [&str; 2] = ["readings median_ssd", "readings feedback_ssd"];

pub(super) fn measure(measures: &mut Measures, tried: &[Tried]) {
    let [median_ssd, feedback_ssd] = MEASURES;
    measures.set(median_ssd, tried.iter().map(|reading| reading.scores.get("median_ssd")));
    measures.set(feedback_ssd, tried.iter().map(Tried::worst_feedback_ssd));
}

/// Takes the table and the measures of the readings from the shipped measurements, in place of a run.
pub(super) fn take_shipped(record: &mut StudyRecord, measures: &mut Measures) {
    let shipped = Measurements::shipped(Study::Wiltschut2009);
    record.tables.insert("shipped-variants".into(), shipped.record().tables["variants"].clone());
    let shipped_measures = shipped.measures();
    for name in MEASURES {
        measures.set(name, shipped_measures.values(name).iter().copied());
    }
    let note = format!(
        "This scale does not try the other readings. Their table is that of the shipped measurements, from `{}`.",
        shipped.record().command
    );
    record.note(NoteKind::Changed, note);
}

impl Tried {
    /// The larger of the two sets' median SSDs between feedback and forward weights.
    fn worst_feedback_ssd(&self) -> Option<f64> {
        self.ends[columns().iter().position(|column| column == "highest_feedback_ssd")?]
    }

    fn of(name: &'static str, trials: &[Trial]) -> Self {
        let Trial(scores, kernels) = &trials[0];
        let mut m = Measures::default();
        for (name, ..) in PRINTED {
            m.set(&format!("sets {name}"), trials.iter().map(|trial| trial.0.get(name)));
        }
        let ends = PRINTED
            .map(|(name, ..)| m.median(&format!("sets {name}")).map(|all: Estimate| [all.low, all.high]));
        let miss = |own: f64, paper: f64, unit: f64| {
            if unit > 1.0 { (own / paper).log(unit) } else { (own - paper) / unit }.abs()
        };
        let misses = ends.iter().zip(PRINTED).flat_map(|(own, (_, paper, unit))| {
            [0, 1].map(|end| own.map(|own| miss(own[end], paper[end], unit)))
        });
        let misses: Option<Vec<_>> =
            misses.chain([scores.get("median_ssd").map(|ssd| miss(ssd, 1.93, 2.0))]).collect();
        let rise =
            |(_, (name, sign)): (_, (_, f64))| Some(sign * (scores.get(name)? - trials.get(1)?.0.get(name)?));
        Self {
            name,
            kernels: kernels.clone(),
            scores: scores.clone(),
            ends: ends.iter().flat_map(|own| [0, 1].map(|end| own.map(|own| own[end]))).collect(),
            miss: misses.map(mean),
            rises: claims::PROPERTIES.map(rise),
        }
    }
}
