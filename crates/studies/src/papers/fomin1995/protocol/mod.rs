//! The experiments of the study, and what they record.

mod trial;

use antihebb_bench::jobs::Run;
use antihebb_core::Convergence;
use antihebb_core::models::FominParams;
use antihebb_core::parameters::to_json;
use serde_json::json;

use crate::Result;
use crate::claims::Measures;
use crate::harness::Experiment;
use crate::results::{NoteKind, StudyRecord};
use crate::row::row;
use trial::{Disturbance, Group, Task, Trial};

pub(super) const NETWORKS: [&str; 2] = ["traditional", "growth"];

/// Each disturbance, with its levels in percent.
const CONDITIONS: [(Disturbance, &[u32]); 9] = [
    (Disturbance::None, &[0]),
    (Disturbance::Saturation, &[20, 45, 80]),
    (Disturbance::Noise, &[2, 5, 10, 20]),
    (Disturbance::Threshold, &[80]),
    (Disturbance::Lateral, &[20, 45, 80]),
    (Disturbance::Forward, &[20, 45, 80]),
    (Disturbance::TimeConstant, &[80]),
    (Disturbance::LateralWeights, &[20, 45, 80]),
    (Disturbance::ForwardWeights, &[20, 45, 80]),
];

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let Experiment { run, record, measures, .. } = experiment;
    let seeds = run.seeds("networks", run.scale().pick(1, 5, 20));
    let patterns = run.scale().pick(8_000, 150_000, 150_000);
    // Every network takes the one step that the report states.
    let presets = [FominParams::traditional(), FominParams::growth()].map(|mut params| {
        params.solver.fixed_step = true;
        params
    });
    record.set_parameters(&json!({
        "seeds": seeds.len(),
        "patterns": patterns,
        "traditional": to_json(&presets[0]),
        "growth": to_json(&presets[1]),
    }));
    let mut tasks = Vec::new();
    for (network, params) in NETWORKS.into_iter().zip(&presets) {
        for (disturbance, &level) in CONDITIONS
            .iter()
            .flat_map(|(disturbance, levels)| levels.iter().map(|level| (*disturbance, level)))
        {
            tasks.extend(seeds.iter().enumerate().map(|(repeat, &seed)| Task {
                network,
                params,
                disturbance,
                level,
                patterns,
                repeat,
                seed,
            }));
        }
    }
    let trials = train(run, &tasks, seeds.len())?;
    let all: Vec<_> = tasks.iter().zip(&trials).collect();
    describe(record, seeds.len(), patterns, trials.iter().map(|trial| trial.convergence).sum());
    tabulate(record, &all);
    measure(measures, &all, seeds.len());
    Ok(())
}

/// Returns the trial of each of `tasks`, in which each condition has so many `seeds` in a row.
fn train(run: &Run, tasks: &[Task], seeds: usize) -> Result<Vec<Trial>> {
    let mut order = Vec::from_iter(0..tasks.len());
    order.sort_by_key(|&index| (tasks[index].repeat, tasks[index].disturbance == Disturbance::Noise));
    let members = order.chunks(tasks.len() / seeds).flat_map(|of_one_seed| of_one_seed.chunks(Group::SIZE));
    let groups =
        Vec::from_iter(members.map(|members| Group(members.iter().map(|&index| &tasks[index]).collect())));
    let trials = run.stage("networks", &(), &groups, Group::run)?;
    let mut numbered = Vec::from_iter(order.into_iter().zip(trials.into_iter().flatten()));
    numbered.sort_by_key(|(index, _)| *index);
    Ok(numbered.into_iter().map(|(_, trial)| trial).collect())
}

fn measure(measures: &mut Measures, all: &[(&Task, &Trial)], seeds: usize) {
    for runs in all.chunks(seeds) {
        let Task { disturbance, level, network, .. } = runs[0].0;
        let mut set = |name: &str, of: fn(&Trial) -> Option<f64>| {
            measures.set(
                &format!("{} {level} {network} {name}", disturbance.prefix()),
                runs.iter().map(|run| of(run.1)),
            );
        };
        set("quality", |trial| Some(trial.lateral.quality));
        set("weak", |trial| Some(trial.lateral.weak));
        set("live", |trial| Some(trial.live() as f64));
        set("range", Trial::radius_range);
        if *disturbance == Disturbance::None {
            set("spread", |trial| Some(trial.radius_spread()));
            set("linearity", |trial| trial.overlap_correlation);
            set("scatter", |trial| Some(trial.scatter()));
            set("bend", Trial::bend);
        }
    }
}

fn describe(record: &mut StudyRecord, seeds: usize, patterns: usize, settling: Convergence) {
    record.summary = format!(
        "Two networks of 24 units see {patterns} discs at random places in a 20x20 image. In the traditional one weights act as \
         they are; in the growth one, through a steep sigmoid. Quality is the F1 score of the lateral weights above a tenth of \
         the largest against the Delaunay edges of the fields' centres. A network tolerates a disturbance if no unit dies and \
         its quality stays within 10% of an undisturbed run with the same start and the same discs. Each condition has {seeds} \
         seeds; pictures show the first."
    );
    let settled = format!(
        "The paper names no integrator. The layer settles from rest by Euler steps of 0.2 until no slope exceeds 0.001, and \
         then learns once; {:.1}% of the patterns reached the limit of 200 steps first.",
        100.0 * settling.unconverged as f64 / settling.runs as f64
    );
    let notes = [
        "The object is a disc of radius 3 whose edge fades over one pixel.",
        "γ = 100 is taken as the thresholds' time constant; as a rate it learns nothing. Equations 11 and 12 are divided by the field's mass.",
        "α, β and the thresholds' rate 1/γ are disturbed once for each unit. The other readings stand beside their claims.",
        &settled,
    ];
    for note in notes {
        record.note(NoteKind::FilledIn, note);
    }
}

fn tabulate(record: &mut StudyRecord, all: &[(&Task, &Trial)]) {
    let columns = [
        "network",
        "disturbance",
        "percent",
        "repeat",
        "quality",
        "live_units",
        "weak_share",
        "radius_spread",
        "overlap_correlation",
        "radius_range",
    ];
    let rows = all.iter().map(|(task, t)| {
        row![
            task.network,
            task.disturbance,
            task.level,
            task.repeat,
            t.lateral.quality,
            t.live(),
            t.lateral.weak,
            t.radius_spread(),
            t.overlap_correlation,
            t.radius_range()
        ]
    });
    record.table("runs", &columns, rows);
    let mut units = Vec::new();
    let mut pairs = Vec::new();
    for (task, trial) in all.iter().filter(|(task, _)| {
        task.repeat == 0
            && matches!(task.disturbance, Disturbance::None | Disturbance::Saturation | Disturbance::Lateral)
    }) {
        let name =
            format!("{}-{}-{}", task.network, json!(task.disturbance).as_str().unwrap_or(""), task.level);
        record.array(&format!("{name}-forward"), trial.fields.view());
        record.array(&format!("{name}-lateral"), trial.weights.view());
        units.extend(
            trial
                .discs
                .iter()
                .enumerate()
                .filter_map(|(unit, disc)| disc.map(|disc| row![name, unit, disc.x, disc.y, disc.radius])),
        );
        if task.disturbance == Disturbance::None {
            record.array(&format!("{name}-effects"), trial.effects.view());
            pairs.extend(
                trial
                    .pairs
                    .iter()
                    .map(|(weight, overlap, distance)| row![task.network, weight, overlap, distance]),
            );
        }
    }
    record.table("units", &["run", "unit", "x", "y", "radius"], units);
    record.table("pairs", &["network", "weight", "overlap", "distance"], pairs);
}
