//! Training each method, and putting it through the protocol.

use antihebb_bench::estimate::sample_variance;
use antihebb_bench::jobs::{Job, JobProgress, Run};
use antihebb_bench::suites::occlusion::{Occlusion, Place, Scores};
use antihebb_core::models::{AnyParams, HnnParams, PcbcParams};
use antihebb_core::ndarray::{Array2, ArrayView2};
use antihebb_core::{Convergence, Encoded, Learner, Model, Seed, State, Training};
use antihebb_data::preprocess::on_minus_off;
use antihebb_rows::statistics::mean;
use antihebb_training::Trainer;
use serde::{Deserialize, Serialize};

use super::fields::{Dots, Fields, Selectivity};
use super::{Method, Protocol};
use crate::Result;
use crate::claims::Measures;

/// The shares of online training after which the fields are kept.
pub(super) const STAGES: [f64; 4] = [0.0, 0.01, 0.1, 1.0];

/// One curve of the paper's figures, with all its repeats.
pub(super) struct Arm {
    pub(super) name: String,
    pub(super) repeats: Vec<Measured>,
}

impl Arm {
    /// Each test picture's share of right answers, over the levels of occlusion and the repeats.
    fn by_picture(&self) -> Vec<f64> {
        let repeats: Vec<Vec<f64>> =
            self.repeats.iter().map(|repeat| repeat.scores.by_picture().collect()).collect();
        (0..repeats[0].len()).map(|picture| mean(repeats.iter().map(|repeat| repeat[picture]))).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Measured {
    pub(super) scores: Scores,
    pub(super) anatomy: Option<Anatomy>,
    /// How the iterations of training and of encoding ended, together.
    pub(super) convergence: Convergence,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Anatomy {
    pub(super) state: State,
    /// At each of the [`STAGES`], or only at the end for a batch method.
    pub(super) by_weights: Vec<Fields>,
    pub(super) by_dots: Fields,
    /// The fraction of units whose field by reverse correlation is nearer their own weights than any other unit's.
    pub(super) own_matches: f64,
    pub(super) selectivity: Option<Selectivity>,
}

#[derive(Serialize)]
struct TrainingJob<'a> {
    params: &'a AnyParams,
    training: Training,
}

impl Job for TrainingJob<'_> {
    fn cost(&self) -> f64 {
        let each = match self.params.name() {
            "nmfsc" => 12.0,
            "pcbc" | "fastica" => 4.0,
            _ => 1.0,
        };
        each * self.training.samples as f64
    }
}

#[derive(Serialize, Deserialize)]
struct Snapshot {
    state: State,
    convergence: Convergence,
    stages: Vec<Array2<f32>>,
}

#[derive(Serialize)]
struct TestJob<'a> {
    arm: String,
    /// `None` for raw input.
    training_job: Option<&'a TrainingJob<'a>>,
    #[serde(skip)]
    trained: Option<&'a Snapshot>,
    competes: bool,
    with_small: bool,
    with_anatomy: bool,
}

impl Job for TestJob<'_> {
    fn cost(&self) -> f64 {
        let each = match self
            .training_job
            .filter(|_| self.competes)
            .map(|training_job| training_job.params.name())
        {
            Some("nmfsc") => 15.0,
            Some("pcbc") => 8.0,
            Some("hnn") => 5.0,
            _ => 1.0,
        };
        each * if self.with_small { 1.6 } else { 1.0 }
    }
}

pub(super) fn run(
    run: &Run,
    protocol: &Protocol,
    occlusion: &Occlusion,
    data: &impl Serialize,
) -> Result<Vec<Arm>> {
    let context = (&protocol.occlusion, protocol.workload, protocol.dot_pictures, run.seed(), data);
    let repeats = protocol.methods.iter().flat_map(|method| {
        run.seeds(method.params.name(), method.repeats)
            .into_iter()
            .enumerate()
            .map(move |repeat| (method, repeat))
    });
    let repeats: Vec<(&Method, (usize, Seed))> = repeats.collect();
    let training_jobs: Vec<_> = repeats
        .iter()
        .map(|&(method, (_, seed))| TrainingJob {
            params: &method.params,
            training: Training::new(method.samples, seed),
        })
        .collect();
    let trained = run.stage("training", &context, &training_jobs, |training_job, progress| {
        training_job.train(occlusion, progress)
    })?;

    let mut test_jobs = vec![TestJob {
        arm: "raw".into(),
        training_job: None,
        trained: None,
        competes: false,
        with_small: true,
        with_anatomy: false,
    }];
    for competes in [true, false] {
        for ((&(method, (repeat, _)), training_job), trained) in
            repeats.iter().zip(&training_jobs).zip(&trained)
        {
            let is_online = matches!(method.params.name(), "hnn" | "pcbc");
            if competes || method.is_main && is_online {
                let arm = format!("{}{}", method.name, if competes { "" } else { "-off" });
                let is_main = method.is_main && competes;
                let with_small = is_main && repeat < protocol.small_repeats;
                test_jobs.push(TestJob {
                    arm,
                    training_job: Some(training_job),
                    trained: Some(trained),
                    competes,
                    with_small,
                    with_anatomy: is_main && (is_online || repeat < protocol.batch_dot_repeats),
                });
            }
        }
    }
    let dots = Dots::new(protocol.dot_pictures, &occlusion.retina, run.seed())?;
    let measured = run.stage("testing", &context, &test_jobs, |test_job, progress| {
        test_job.run(occlusion, &dots, progress)
    })?;

    let mut arms: Vec<Arm> = Vec::new();
    for (test_job, measured) in test_jobs.into_iter().zip(measured) {
        match arms.last_mut().filter(|arm| arm.name == test_job.arm) {
            Some(arm) => arm.repeats.push(measured),
            None => arms.push(Arm { name: test_job.arm, repeats: vec![measured] }),
        }
    }
    Ok(arms)
}

impl TrainingJob<'_> {
    fn train(&self, occlusion: &Occlusion, progress: &JobProgress) -> Result<Snapshot> {
        let Training { samples, seed, .. } = self.training;
        let inputs = occlusion.training.view();
        let mut untrained = self.params.build(inputs.ncols(), &self.training)?;
        let Some(network) = untrained.as_mut().and_then(|model| model.online()) else {
            let fitted = self.params.fit(occlusion.at_most(samples), &self.training)?;
            return Ok(Snapshot {
                state: fitted.model.state(),
                convergence: fitted.convergence,
                stages: vec![fitted.model.fields()],
            });
        };
        let mut stages = Vec::new();
        let mut convergence = Convergence::default();
        for fraction in STAGES {
            let on_progress = progress.between(network.samples_seen() as f64 / samples as f64, fraction);
            let training = Training::new((fraction * samples as f64) as u64, seed);
            convergence += Trainer::new().with_progress(&on_progress).draw(network, inputs, &training)?;
            stages.push(network.fields());
        }
        Ok(Snapshot { state: network.state(), convergence, stages })
    }
}

impl TestJob<'_> {
    /// The trained model, in the form in which the paper tests it.
    fn restore(&self, params: &AnyParams, state: &State) -> Result<Box<dyn Model>> {
        if let Some(hnn) = params.downcast::<HnnParams>().filter(|_| !self.competes) {
            return Ok(Box::new(hnn.restore(state)?.without_competition()));
        }
        if let Some(pcbc) = params.downcast::<PcbcParams>().filter(|_| !self.competes) {
            return Ok(Box::new(pcbc.restore(state)?.without_competition()));
        }
        let mut state = state.clone();
        // The paper's y = Wx takes off no mean.
        if params.name() == "fastica" {
            let zeros = vec![0.0; state.inputs()];
            state = state.with("mean", &zeros);
        }
        Ok(Box::new(params.restore(&state)?))
    }

    fn run(&self, occlusion: &Occlusion, dots: &Dots, progress: &JobProgress) -> Result<Measured> {
        let (Some(training_job), Some(trained)) = (self.training_job, self.trained) else {
            return Ok(Measured {
                scores: occlusion.measure(true, &mut |inputs| Ok(inputs.to_owned()))?,
                anatomy: None,
                convergence: Convergence::default(),
            });
        };
        let model = self.restore(training_job.params, &trained.state)?;
        let mut done = 0;
        let total = occlusion.encoded_pictures(self.with_small)
            + if self.with_anatomy { dots.inputs.nrows() } else { 0 };
        let mut convergence = trained.convergence;
        let mut encode = |inputs: ArrayView2<f32>| {
            let Encoded { codes, convergence: own, .. } = model.encode(inputs)?;
            convergence += own;
            done += inputs.nrows();
            progress.set(done as f64 / total as f64);
            Ok(codes)
        };
        let scores = occlusion.measure(self.with_small, &mut encode)?;
        if !self.with_anatomy {
            return Ok(Measured { scores, anatomy: None, convergence });
        }
        let by_weights =
            trained.stages.iter().map(|weights| Fields::new(on_minus_off(weights.view())?, occlusion));
        let selectivity = match training_job.params.downcast::<HnnParams>() {
            Some(params) => Some(Selectivity::new(
                on_minus_off(model.fields().view())?.view(),
                params.restore(&trained.state)?.lateral(),
            )?),
            _ => None,
        };
        let by_dots = Fields::new(dots.fields(encode(dots.inputs.view())?.view())?, occlusion)?;
        let anatomy = Anatomy {
            state: trained.state.clone(),
            by_weights: by_weights.collect::<Result<_>>()?,
            own_matches: by_dots.share_nearest_to_own(on_minus_off(model.fields().view())?.view())?,
            by_dots,
            selectivity,
        };
        Ok(Measured { scores, anatomy: Some(anatomy), convergence })
    }
}

pub(super) fn measure(measures: &mut Measures, arms: &[Arm]) {
    let accuracies = |repeat: &Measured| -> Vec<f64> {
        repeat.scores.accuracy.iter().filter(|own| own.0 == Place::Original).map(|own| own.2).collect()
    };
    let raw = accuracies(&arms[0].repeats[0]);
    let by_picture = Vec::from_iter(arms.iter().map(Arm::by_picture));
    measures.set("test pictures", [by_picture[0].len() as f64]);
    for (Arm { name, repeats }, own) in arms.iter().zip(&by_picture) {
        for (other, others) in arms.iter().zip(&by_picture) {
            let leads = Vec::from_iter(own.iter().zip(others).map(|(own, other)| own - other));
            measures.set(&format!("{name}: variance against {}", other.name), [sample_variance(&leads)]);
        }
        let mut set = |measure: &str, of: &dyn Fn(&Measured) -> Option<f64>| {
            measures.set(&format!("{name}: {measure}"), repeats.iter().map(of));
        };
        set("robustness", &|own| Some(own.scores.robustness()));
        set("clean", &|own| accuracies(own).first().copied());
        set("gap", &|own| {
            accuracies(own).iter().zip(&raw).map(|(own, raw)| (own - raw).abs()).reduce(f64::max)
        });
        set("sparseness", &|own| own.scores.sparseness);
        for level in [20, 40] {
            set(&format!("cosine {level}"), &|own| {
                own.scores.stability.iter().find(|point| point.0 == level)?.1
            });
        }
        set("weights", &|own| own.anatomy.as_ref()?.by_weights.last()?.likeness);
        set("reverse correlation", &|own| own.anatomy.as_ref()?.by_dots.likeness);
        set("own matches", &|own| Some(own.anatomy.as_ref()?.own_matches));
        set("selectivity", &|own| own.anatomy.as_ref()?.selectivity.as_ref()?.rank_correlation);
    }
}
