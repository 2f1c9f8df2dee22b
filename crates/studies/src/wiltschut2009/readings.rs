//! How much hangs on what was filled in or changed: the shown set, with one thing different at a time.

use antihebb_core::models::AnyParams;
use antihebb_core::ndarray::{Array2, s};
use antihebb_core::{Error as ModelError, Positive};
use antihebb_data::Scenes;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::overrides::model_params;
use crate::run::{Job, Run};
use crate::suites::ScenesParams;
use crate::suites::scenes::{Patches, SceneScores};
use crate::{Error, Result};

#[derive(Serialize)]
struct Task {
    name: &'static str,
    params: AnyParams,
    protocol: ScenesParams,
    /// The first or the second half of the scenes, or all.
    half: Option<usize>,
}

impl Job for Task {}

#[derive(Serialize, Deserialize)]
pub(super) struct Variant {
    pub(super) name: String,
    /// `None` if it diverged.
    pub(super) scores: Option<SceneScores>,
    /// The first sixteen.
    pub(super) kernels: Array2<f32>,
}

fn tasks(protocol: &ScenesParams) -> Result<Vec<Task>> {
    let model = |name, changes: Value| -> Result<Task> {
        let changes: Vec<_> = changes
            .as_object()
            .into_iter()
            .flatten()
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect();
        Ok(Task {
            name,
            params: model_params("wiltschut", &changes)?,
            protocol: protocol.clone(),
            half: None,
        })
    };
    let input = |name, protocol| -> Result<Task> { Ok(Task { protocol, ..model(name, json!({}))? }) };
    let gain = |name, gain| input(name, ScenesParams { gain: Positive::new(gain)?, ..protocol.clone() });
    Ok(vec![
        model("As in the study", json!({}))?,
        model("Printed start", json!({ "initial_mean": 0.1, "initial_spread": 0.1 }))?,
        model(
            "Printed start, step ¼ ms",
            json!({ "initial_mean": 0.1, "initial_spread": 0.1, "solver.step": 0.25, "solver.steps": 200, "feedback_hold": 20 }),
        )?,
        model("Step ½ ms", json!({ "solver.step": 0.5, "solver.steps": 100, "feedback_hold": 10 }))?,
        model("Feedback off", json!({ "feedback_gain": 0 }))?,
        model("Feedback at every step", json!({ "feedback_hold": 1 }))?,
        gain("Input gain 0.5", 0.5)?,
        gain("Input gain 1, as printed", 1.0)?,
        input("Equal contrast", ScenesParams { equal_contrast: true, ..protocol.clone() })?,
        Task { half: Some(0), ..model("First half of the scenes", json!({}))? },
        Task { half: Some(1), ..model("Second half", json!({}))? },
    ])
}

pub(super) fn run(run: &Run, protocol: &ScenesParams, scenes: &Scenes) -> Result<Vec<Variant>> {
    let seed = run.seed();
    run.stage("variants", &(scenes.hash(), seed), &tasks(protocol)?, |task, meter| {
        let count = scenes.pictures().len();
        let half = task.half.and_then(|half| scenes.part(half * count / 2..(half + 1) * count / 2));
        let patches = Patches { scenes: half.as_ref().unwrap_or(scenes), params: &task.protocol };
        let mut model = task.params.build(patches.inputs(), seed)?.expect("it learns online");
        let network = model.online().expect("it learns online");
        let (scores, kernels) =
            match patches.teach(network, seed, meter, 0.9).and_then(|()| patches.measure(network, seed)) {
                Ok(measured) => (Some(measured.scores), measured.kernels.slice(s![..16, ..]).to_owned()),
                Err(Error::Model(ModelError::Diverged { .. })) => {
                    (None, Array2::zeros((16, task.protocol.side.get().pow(2))))
                }
                Err(error) => return Err(error),
            };
        Ok(Variant { name: task.name.into(), scores, kernels })
    })
}
