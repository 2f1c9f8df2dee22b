//! Training each method, and putting it through the protocol.

use antihebb_core::models::HnnParams;
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::{Learner, Model, NetworkParams, State, Training};
use antihebb_data::preprocess::on_minus_off;
use serde::{Deserialize, Serialize};

use super::Protocol;
use super::fields::{Dots, Fields, Selectivity};
use crate::Result;
use crate::run::{Job, Meter, Run};
use crate::suites::occlusion::{Occlusion, Scores};

/// The shares of training after which the fields are kept.
pub(super) const STAGES: [f64; 4] = [0.0, 0.01, 0.1, 1.0];

/// One curve of the paper's figures, with all its repeats.
pub(super) struct Arm {
    pub(super) name: &'static str,
    pub(super) repeats: Vec<Measured>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Measured {
    pub(super) scores: Scores,
    pub(super) anatomy: Option<Anatomy>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Anatomy {
    pub(super) state: State,
    /// At each of the [`STAGES`].
    pub(super) by_weights: Vec<Fields>,
    pub(super) by_dots: Fields,
    pub(super) selectivity: Selectivity,
}

#[derive(Serialize)]
struct Lesson<'a> {
    params: &'a HnnParams,
    training: Training,
}

impl Job for Lesson<'_> {}

#[derive(Serialize, Deserialize)]
struct Trained {
    state: State,
    stages: Vec<Array2<f32>>,
}

#[derive(Serialize)]
struct Exam<'a> {
    arm: &'static str,
    lesson: Option<&'a Lesson<'a>>,
    #[serde(skip)]
    trained: Option<&'a Trained>,
}

impl Job for Exam<'_> {
    fn cost(&self) -> f64 {
        if self.arm == "hnn" { 10.0 } else { 1.0 }
    }
}

pub(super) fn run(
    run: &Run,
    protocol: &Protocol,
    occlusion: &Occlusion,
    data: &impl Serialize,
) -> Result<Vec<Arm>> {
    let context = (&protocol.occlusion, protocol.dot_pictures, run.seed(), data);
    let lesson = |seed| Lesson { params: &protocol.hnn, training: Training::new(protocol.hnn_samples, seed) };
    let lessons: Vec<_> = run.seeds("hnn", protocol.repeats).into_iter().map(lesson).collect();
    let trained = run.stage("training", &context, &lessons, |lesson, meter| {
        lesson.teach(occlusion.training.view(), meter)
    })?;

    let mut exams = vec![Exam { arm: "raw", lesson: None, trained: None }];
    for arm in ["hnn", "hnn-off"] {
        exams.extend(lessons.iter().zip(&trained).map(|(l, t)| Exam {
            arm,
            lesson: Some(l),
            trained: Some(t),
        }));
    }
    let dots = Dots::new(protocol.dot_pictures, &occlusion.retina, run.seed())?;
    let measured = run.stage("testing", &context, &exams, |exam, meter| exam.sit(occlusion, &dots, meter))?;

    let mut arms: Vec<Arm> = Vec::new();
    for (exam, measured) in exams.iter().zip(measured) {
        match arms.last_mut().filter(|arm| arm.name == exam.arm) {
            Some(arm) => arm.repeats.push(measured),
            None => arms.push(Arm { name: exam.arm, repeats: vec![measured] }),
        }
    }
    Ok(arms)
}

impl Lesson<'_> {
    fn teach(&self, inputs: ArrayView2<f32>, meter: &Meter) -> Result<Trained> {
        let Training { samples, seed, .. } = self.training;
        let mut network = self.params.build(inputs.ncols(), seed)?;
        let mut stages = Vec::new();
        for share in STAGES {
            meter.train(
                &mut network,
                inputs,
                &Training::new((share * samples as f64) as u64, seed),
                samples,
            )?;
            stages.push(network.fields());
        }
        Ok(Trained { state: network.state(), stages })
    }
}

impl Exam<'_> {
    fn sit(&self, occlusion: &Occlusion, dots: &Dots, meter: &Meter) -> Result<Measured> {
        let (Some(lesson), Some(trained)) = (self.lesson, self.trained) else {
            return Ok(Measured {
                scores: occlusion.measure(&mut |inputs| Ok(inputs.to_owned()))?,
                anatomy: None,
            });
        };
        let intact = self.arm == "hnn";
        let network = lesson.params.restore(&trained.state)?;
        let network = if intact { network } else { network.without_competition() };
        let (mut done, total) = (0, occlusion.workload() + if intact { dots.inputs.nrows() } else { 0 });
        let mut encode = |inputs: ArrayView2<f32>| {
            let codes = network.encode(inputs)?.codes;
            done += inputs.nrows();
            meter.reach(done as f64 / total as f64);
            Ok(codes)
        };
        let scores = occlusion.measure(&mut encode)?;
        if !intact {
            return Ok(Measured { scores, anatomy: None });
        }
        let training = occlusion.training.view();
        let by_weights =
            trained.stages.iter().map(|weights| Fields::new(on_minus_off(weights.view())?, training));
        let anatomy = Anatomy {
            state: trained.state.clone(),
            by_weights: by_weights.collect::<Result<_>>()?,
            by_dots: Fields::new(dots.fields(encode(dots.inputs.view())?.view())?, training)?,
            selectivity: Selectivity::new(on_minus_off(network.fields().view())?.view(), network.lateral())?,
        };
        Ok(Measured { scores, anatomy: Some(anatomy) })
    }
}
