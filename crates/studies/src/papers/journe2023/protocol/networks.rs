//! The authors' networks of one, two and three layers, and their controls.

use antihebb_bench::inputs::Pictures;
use antihebb_core::models::{AnyModel, STACK, StackParams};
use antihebb_core::ndarray::{Axis, Ix2};
use antihebb_core::{Learner, Model, Seed, Training, train};
use antihebb_rows::progress::Progress;
use antihebb_training::Registry;
use serde::Serialize;
use serde_json::{Value, json};

use crate::Result;

/// The pictures that calibrate the fair control's batch norm. What is left of its start is then 0.9^100.
const CALIBRATION: u64 = 1_000;

#[derive(Clone, Copy, PartialEq, Serialize)]
pub(super) enum Kind {
    Soft,
    /// Only the winner learns.
    Hard,
    /// The authors' control: the start, with rows of length 25 and no normalising.
    Start,
    /// Random rows of length 1, behind calibrated batch norm.
    Fair,
}

#[derive(Clone, Serialize)]
pub(super) struct Network {
    kind: Kind,
    params: StackParams,
}

impl Network {
    /// With its units divided by `narrowing`. The authors' shallower networks are not the deep one cut short.
    pub(super) fn new(kind: Kind, depth: usize, narrowing: usize) -> Result<Self> {
        let mut changes = Vec::new();
        let mut set = |layer: usize, values: Value| changes.push((format!("layer.{layer}"), values));
        for (layer, units) in (1..).zip([96, 384, 1_536]) {
            set(layer, json!({ "units": units / narrowing }));
            match kind {
                Kind::Hard if depth > 1 => {
                    set(layer, json!({ "power": 1, "set": { "rate": 0.05, "length_power": 0.75 } }))
                }
                Kind::Fair => set(layer, json!({ "set": { "rate": 0 } })),
                _ => {}
            }
            if kind == Kind::Hard {
                set(layer, json!({ "set": { "sharpness": 1e30, "anti_hebbian": false } }));
            }
        }
        if kind == Kind::Hard && depth > 1 {
            set(1, json!({ "padding": 1 }));
            set(3, json!({ "padding": 0, "pool": { "kind": "max" } }));
        } else if depth < 3 {
            set(1, json!({ "pool": { "kind": "mean" } }));
            set(2, json!({ "set": { "triangle": true } }));
        }
        let Some(mut params) =
            Registry::shipped().params("softhebb-deep", &changes)?.downcast::<StackParams>().cloned()
        else {
            unreachable!("the preset is a stack")
        };
        params.layers.truncate(depth);
        Ok(Self { kind, params })
    }

    /// After one epoch, if it learns.
    pub(super) fn fit(&self, pictures: &Pictures, seed: Seed, progress: &Progress) -> Result<AnyModel> {
        let params = STACK.with(self.params.clone());
        let inputs = pictures.train.view();
        let samples = if matches!(self.kind, Kind::Soft | Kind::Hard) { inputs.nrows() as u64 } else { 0 };
        let mut model = params
            .fit_with_progress(inputs, &Training::new(samples, seed).with_shape(pictures.shape), progress)?
            .model;
        if self.kind == Kind::Fair {
            let start = model.state();
            let mut state = model.state();
            for (name, rows) in start.arrays().filter(|(name, _)| name.ends_with("forward")) {
                let rows = rows.into_dimensionality::<Ix2>().expect("weights are a matrix");
                state =
                    state.with(name, &(&rows / &rows.pow2().sum_axis(Axis(1)).sqrt().insert_axis(Axis(1))));
            }
            model = params.restore(&state)?;
            let calibration = Training::new(CALIBRATION.min(inputs.nrows() as u64), seed);
            train(model.online().expect("a stack learns online"), inputs, &calibration)?;
        }
        Ok(model)
    }
}
