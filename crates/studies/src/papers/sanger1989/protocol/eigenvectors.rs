//! Theorem 1: the rows converge to the eigenvectors, in order.

use antihebb_core::kernels::Kernels;
use antihebb_core::models::{GhaParams, Schedule};
use antihebb_core::ndarray::{Array2, ArrayView2, s};
use antihebb_core::rules::Sanger;
use antihebb_core::{Model, NetworkParams, Principal, Rate, Seed, Training, Weights, train};
use antihebb_metrics::cosine_matrix;
use rand::RngExt;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::harness::Experiment;
use crate::row::row;

#[derive(Serialize)]
pub(super) struct Protocol {
    network: GhaParams,
    inputs: usize,
    /// Each eigenvalue over the one before.
    ratio: f32,
    checkpoints: Vec<u64>,
    averaged_steps: usize,
}

#[derive(Serialize, Deserialize)]
struct Trial {
    /// Each row's cosine with its eigenvector at each checkpoint, in the local form.
    course: Vec<Vec<f64>>,
    /// The least such cosine at the end, in the local, matrix and averaged forms.
    worst: [f64; 3],
    /// The least cosine between a row of the local form and its twin in another.
    agreement: f64,
}

fn cosines(a: ArrayView2<f32>, b: ArrayView2<f32>) -> Result<Vec<f64>> {
    Ok(cosine_matrix(a, b)?.diag().iter().map(|cosine| cosine.abs()).collect())
}

impl Protocol {
    pub(super) fn new() -> Result<Self> {
        let schedule = Schedule::default().with_halving(1_000)?;
        let network = GhaParams::default().with_units(5)?.with_centre(false).with_schedule(schedule);
        let checkpoints = (0..=12).map(|step| 10 * step * step).chain([5_000, 20_000, 80_000]).collect();
        Ok(Self { network, inputs: 12, ratio: 0.6, checkpoints, averaged_steps: 5_000 })
    }

    fn trial(&self, seed: Seed) -> Result<Trial> {
        let mut rng = seed.stream("samples");
        let units = self.network.units.get();
        let mut normal =
            |rows| Array2::<f32>::from_shape_simple_fn((rows, self.inputs), || rng.sample(StandardNormal));
        let axes = Principal::of(normal(100).view())?.axes.mapv(|x| x as f32);
        let mixing = Array2::from_shape_fn(axes.dim(), |(axis, input)| {
            self.ratio.powi(axis as i32).sqrt() * axes[(axis, input)]
        });
        let samples = normal(40_000).dot(&mixing);
        let exact = axes.slice(s![..units, ..]);

        let mut local = self.network.build(self.inputs, seed)?;
        let mut plain = self.network.clone();
        plain.kernels = Kernels::Plain;
        let mut matrix = plain.build(self.inputs, seed)?;
        let mut averaged = Weights::from_view(local.fields().view())?;
        let mut course = Vec::new();
        for &checkpoint in &self.checkpoints {
            for network in [&mut local, &mut matrix] {
                train(network, samples.view(), &Training::new(checkpoint, seed))?;
            }
            course.push(cosines(local.fields().view(), exact)?);
        }
        let rule = Sanger::new(Rate::new(0.1)?);
        let moments = mixing.t().dot(&mixing);
        (0..self.averaged_steps).try_for_each(|_| rule.apply_averaged(&mut averaged, moments.view()))?;

        let forms = [local.fields(), matrix.fields(), averaged.view().to_owned()];
        let least = |a: &Array2<f32>, b: ArrayView2<f32>| -> Result<f64> {
            Ok(cosines(a.view(), b)?.into_iter().fold(1.0, f64::min))
        };
        let agreement = least(&forms[1], forms[0].view())?.min(least(&forms[2], forms[0].view())?);
        Ok(Trial {
            course,
            worst: [least(&forms[0], exact)?, least(&forms[1], exact)?, least(&forms[2], exact)?],
            agreement,
        })
    }

    pub(super) fn run(&self, experiment: &mut Experiment) -> Result<()> {
        let seeds = &experiment.seeds();
        let Experiment { run, record, measures, .. } = experiment;
        let trials = run.stage("eigenvectors", self, seeds, |&seed, _| self.trial(seed))?;
        let stages = trials.iter().enumerate().flat_map(|(repeat, trial)| {
            self.checkpoints.iter().zip(&trial.course).map(move |stage| (repeat, stage))
        });
        let rows = stages.flat_map(|(repeat, (samples, cosines))| {
            cosines.iter().zip(1..).map(move |(cosine, unit)| row![repeat, samples, unit, cosine])
        });
        record.table("eigenvectors", &["repeat", "samples", "unit", "cosine"], rows);
        for (form, name) in crate::papers::sanger1989::claims::FORMS.iter().enumerate() {
            measures.set(name, trials.iter().map(|trial| trial.worst[form]));
        }
        measures.set("between forms", trials.iter().map(|trial| trial.agreement));
        Ok(())
    }
}
