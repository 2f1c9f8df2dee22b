//! The experiments of the study, and what they record.

use std::collections::BTreeMap;

use antihebb_bench::jobs::{Job, JobProgress};
use antihebb_core::models::{
    EQUATIONS, EquationsParams, GHA, GhaParams, NsmParams, PSP, PspParams, Schedule,
};
use antihebb_core::ndarray::{Array1, Array2, ArrayView2, Axis, s};
use antihebb_core::{Learner, Model, NetworkParams, Principal, Seed, Training, Weights, train};
use antihebb_data::Scenes;
use antihebb_linalg::{product, winner};
use antihebb_metrics::subspace_overlap;
use serde::Serialize;

use crate::Result;
use crate::harness::{Experiment, SEEDS, Trial, train_on_stream};
use crate::results::NoteKind;
use crate::row::row;

/// The subspace error that ends the race.
const GOAL: f64 = 0.1;

/// The seeds of the race, whose times vary too much for three.
const RACES: usize = 20;

/// Oja's subspace rule, with the schedule of the other two.
const OJA: &str = r#"
[parameters]
rate = 1
halving = 1

[layer]
output = "sum(forward)"

[weights.forward]
from = "input"
start = "normal(0, 1)"
start_length = 1
learn = "forward += rate / (1 + n / halving) * post * (pre - back(forward))"
"#;

#[derive(Clone, Copy, PartialEq, Serialize)]
enum Rule {
    Psp,
    Oja,
    Sanger,
}

const RULES: [(&str, Rule); 3] = [("psp", Rule::Psp), ("oja", Rule::Oja), ("sanger", Rule::Sanger)];

/// A rule that learns at `rate/(1 + t/halving)`.
#[derive(Clone, Copy, Serialize)]
struct Runner {
    rule: Rule,
    rate: f32,
    halving: usize,
}

impl Job for Runner {}

#[derive(Serialize)]
struct Protocol {
    inputs: usize,
    components: usize,
    noise: f32,
    samples: usize,
    clusters: usize,
    clustering: NsmParams,
    clustering_samples: u64,
    network: NsmParams,
    side: usize,
    /// The principal components of the patches that are kept, and brought to one variance.
    whitened: usize,
    patches: u64,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let run = experiment.run;
    let scale = experiment.run.scale();
    let side = scale.pick(6, 12, 12);
    let clusters = 4;
    let protocol = Protocol {
        inputs: scale.pick(20, 500, 500),
        components: scale.pick(3, 50, 50),
        noise: 0.002,
        samples: scale.pick(500, 10_000, 10_000),
        clusters,
        clustering: NsmParams::default()
            .with_units(clusters)?
            .with_forward_rate(0.01)?
            .with_lateral_rate(0.01)?,
        clustering_samples: scale.pick(5_000, 200_000, 200_000),
        network: NsmParams::default().with_units(scale.pick(16, 144, 144))?,
        side,
        whitened: side * side * 3 / 4,
        patches: scale.pick(2_000, 1_000_000, 3_000_000),
    };
    let (scenes, source) = experiment.scenes()?;
    experiment.record.set_parameters(&protocol);
    experiment.record.summary = format!(
        "Linear similarity matching (PSP) finds a subspace of {} dimensions in {}, in a race with Oja's subspace rule and Sanger's. \
         The non-negative form (NSM, Pehlevan and Chklovskii 2014) clusters Gaussians, and learns from {} patches of {source}. \
         The race has {RACES} seeds, and each other experiment {SEEDS}; pictures show the first.",
        protocol.components, protocol.inputs, protocol.patches,
    );
    experiment.record.note(NoteKind::Changed, "Both rules are in the form of Pehlevan, Sengupta and Chklovskii (2018), which the authors' programs use.");
    experiment.record.note(NoteKind::FilledIn, "The subspace is that of the authors' example: variances from 1 to 0.5, in noise of 0.002. Each rule has the best of 25 schedules on a seed of its own, and one that never arrives counts with all its samples.");
    experiment.record.note(NoteKind::FilledIn, "Four clusters lie at the ends of orthogonal axes, 14 deviations apart. Patches are whitened again within their first three quarters of principal components, and the fields are shown in pixels.");

    let tuning = run.seed().child("schedules", 0);
    let grid = RULES.map(|(_, rule)| rule.schedules()).concat();
    let data = protocol.subspace(tuning)?;
    let needed = run.stage("schedules", &(&protocol, tuning), &grid, |runner, _| {
        protocol.race(*runner, &data, tuning, &mut Trial::default())
    })?;
    let tried = || grid.iter().zip(&needed);
    experiment.record.table(
        "schedules",
        &["rule", "rate", "halving", "samples"],
        tried().map(|(runner, needed)| {
            row![runner.rule, antihebb_core::parameters::to_json(&runner.rate), runner.halving, needed]
        }),
    );
    let best = |rule| {
        tried()
            .filter(|(runner, _)| runner.rule == rule)
            .min_by_key(|(_, needed)| **needed)
            .map(|(runner, _)| *runner)
    };
    let runners = RULES.map(|(name, rule)| (name, best(rule).expect("each rule has schedules")));
    experiment.repeats = RACES;
    experiment.repeat("race", &protocol, &runners, |runner, seed, trial, _| {
        protocol.race(*runner, &protocol.subspace(seed)?, seed, trial).map(drop)
    })?;
    experiment.repeats = SEEDS;
    experiment.repeat("subspace", &protocol, &[("default", ())], |(), seed, trial, _| {
        protocol.converge(seed, trial)
    })?;
    experiment.repeat("clusters", &protocol, &[("clusters", ())], |(), seed, trial, _| {
        protocol.cluster(seed, trial)
    })?;
    experiment.repeat("scenes", &protocol, &[("nsm", ())], |(), seed, trial, progress| {
        protocol.scenes(&scenes, seed, trial, progress)
    })?;
    Ok(())
}

impl Rule {
    fn schedules(self) -> Vec<Runner> {
        let (rates, halvings) = match self {
            Self::Psp => ([0.05, 0.1, 0.2, 0.3, 0.45], [2, 5, 15, 50, 150]),
            _ => ([0.25, 0.5, 1.0, 1.5, 2.0], [30, 100, 300, 1_000, 3_000]),
        };
        rates
            .into_iter()
            .flat_map(|rate| halvings.map(|halving| Runner { rule: self, rate, halving }))
            .collect()
    }
}

/// Samples of mean length about 1, and the basis of their principal subspace.
type Subspace = (Array2<f32>, Array2<f32>);

/// `‖QQᵀ − UUᵀ‖/√K`, for orthonormal bases of the two spans.
fn subspace_error(fields: ArrayView2<f32>, basis: ArrayView2<f32>) -> Result<f64> {
    Ok((2.0 * (1.0 - subspace_overlap(fields, basis)?.unwrap_or(0.0)).max(0.0)).sqrt())
}

/// Hubert and Arabie's (1985) agreement of two partitions: 1 if they are the same, and 0 by chance.
fn adjusted_rand_index(labels: &[(usize, usize)]) -> f64 {
    let pairs = |key: fn(&(usize, usize)) -> (usize, usize)| {
        let mut counts = BTreeMap::new();
        for label in labels.iter() {
            *counts.entry(key(label)).or_insert(0.0) += 1.0;
        }
        counts.values().map(|count: &f64| count * (count - 1.0) / 2.0).sum::<f64>()
    };
    let first = pairs(|label| (label.0, 0));
    let second = pairs(|label| (0, label.1));
    let chance = first * second / pairs(|_| (0, 0));
    (pairs(|label| *label) - chance) / ((first + second) / 2.0 - chance)
}

fn normal(rows: usize, columns: usize, deviation: f32, seed: Seed, purpose: &str) -> Result<Array2<f32>> {
    Ok(Weights::normal(rows, columns, deviation, &mut seed.stream(purpose))?.view().to_owned())
}

impl Protocol {
    fn subspace(&self, seed: Seed) -> Result<Subspace> {
        let axes = Principal::of(normal(self.components + 1, self.inputs, 1.0, seed, "axes")?.view())?
            .axes
            .mapv(|x| x as f32);
        let variances = Array1::linspace(1.0f32, 0.5, self.components);
        let signal = normal(self.samples, self.components, 1.0, seed, "signal")? * variances.sqrt();
        let samples = product(signal.view(), axes.view())
            + normal(self.samples, self.inputs, self.noise.sqrt(), seed, "noise")?;
        Ok((samples / (variances.sum() + self.noise * self.inputs as f32).sqrt(), axes))
    }

    /// The samples after which the error is first under the goal.
    fn race(
        &self,
        Runner { rule, rate, halving }: Runner,
        (samples, basis): &Subspace,
        seed: Seed,
        trial: &mut Trial,
    ) -> Result<usize> {
        let params = match rule {
            Rule::Psp => {
                let params = PspParams::default().with_units(self.components)?.with_centre(false);
                PSP.with(params.with_rate(rate)?.with_halving(halving as f32)?)
            }
            Rule::Oja => {
                let params = EquationsParams::parse(OJA)?.with_units(self.components)?;
                EQUATIONS.with(params.with("rate", rate.into())?.with("halving", halving as f64)?)
            }
            Rule::Sanger => {
                let schedule =
                    Schedule::default().with_relative(false).with_rate(rate)?.with_halving(halving)?;
                GHA.with(
                    GhaParams::default()
                        .with_units(self.components)?
                        .with_centre(false)
                        .with_schedule(schedule),
                )
            }
        };
        let mut model = params.fit(samples.view(), &Training::new(0, seed))?.model;
        let mut course = Vec::<[f64; 2]>::new();
        let mut seen = 0;
        while seen < self.samples && course.last().is_none_or(|[_, error]| *error > GOAL) {
            let next = (seen + 10 + seen / 30).min(self.samples);
            seen = match model
                .online()
                .expect("all three are online")
                .learn(samples.slice(s![seen..next, ..]))
            {
                Err(error) if error.is_divergence() => self.samples,
                outcome => {
                    outcome?;
                    course.push([next as f64, subspace_error(model.fields().view(), basis.view())?]);
                    next
                }
            };
        }
        trial.value("samples", seen as f64);
        trial.points("course", course);
        Ok(seen)
    }

    fn converge(&self, seed: Seed, trial: &mut Trial) -> Result<()> {
        let (samples, basis) = self.subspace(seed)?;
        let params = PspParams::default().with_units(self.components)?;
        let mut network = params.with_centre(false).build(self.inputs, seed)?;
        antihebb_core::Online::learn(&mut network, samples.view())?;
        let products = product(network.fields().view(), network.fields().t());
        trial.value("error", subspace_error(network.fields().view(), basis.view())?);
        trial.value(
            "orthonormality",
            (&products - Array2::<f32>::eye(self.components))
                .fold(0.0, |most, x| f64::from(x.abs()).max(most)),
        );
        trial.array("products", products.view());
        Ok(())
    }

    fn cluster(&self, seed: Seed, trial: &mut Trial) -> Result<()> {
        let draw = |purpose| -> Result<_> {
            let mut samples = normal(2_000, 2 * self.clusters, 0.1, seed, purpose)?;
            for (mut sample, axis) in samples.rows_mut().into_iter().zip((0..self.clusters).cycle()) {
                sample[axis] += 1.0;
            }
            Ok(samples)
        };
        let samples = draw("samples")?;
        let test = draw("test")?;
        let mut network = self.clustering.build(2 * self.clusters, seed)?;
        for (name, goal) in [("start", 0), ("agreement", self.clustering_samples)] {
            train(&mut network, samples.view(), &Training::new(goal, seed))?;
            let codes = network.encode(test.view())?.codes;
            let labels: Vec<_> =
                codes.rows().into_iter().map(winner).zip((0..self.clusters).cycle()).collect();
            trial.value(name, adjusted_rand_index(&labels));
            let sorted: Vec<_> = (0..self.clusters)
                .flat_map(|cluster| (cluster..10 * self.clusters).step_by(self.clusters))
                .collect();
            trial.array(name, codes.select(Axis(0), &sorted).t());
        }
        Ok(())
    }

    fn scenes(&self, scenes: &Scenes, seed: Seed, trial: &mut Trial, progress: &JobProgress) -> Result<()> {
        let stream = &mut seed.stream("patches");
        let Principal { variances, axes, .. } =
            Principal::of(scenes.patches(20_000, self.side, stream)?.view())?;
        let kept = self.whitened.min(variances.len());
        let axes = axes.slice(s![..kept, ..]);
        let deviations = variances.slice(s![..kept]).sqrt().insert_axis(Axis(1));
        let [whitening, colouring] =
            [&axes / &deviations, &axes * &deviations].map(|rows| rows.mapv(|x| x as f32));
        let mut network = self.network.build(kept, seed)?;
        let mut start = Trial::default();
        let fits = start.gabors(product(network.fields().view(), colouring.view()).view())?;
        trial.value("start-ssd", antihebb_rows::statistics::median(fits.iter().flatten().map(|fit| fit.ssd)));
        train_on_stream(&mut network, self.patches, progress, |count| {
            Ok(product(scenes.patches(count, self.side, stream)?.view(), whitening.t()))
        })?;
        trial.gabors(product(network.fields().view(), colouring.view()).view()).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_adjusted_rand_index_is_that_of_scikit_learn() {
        // adjusted_rand_score([0, 0, 1, 2], [0, 0, 1, 1])
        assert!((adjusted_rand_index(&[(0, 0), (0, 0), (1, 1), (2, 1)]) - 4.0 / 7.0).abs() < 1e-12);
    }
}
