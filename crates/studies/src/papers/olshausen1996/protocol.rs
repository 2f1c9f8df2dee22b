//! The experiments of the study, and what they record.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use antihebb_bench::jobs::JobProgress;
use antihebb_core::models::{Descent, LcaParams, PcaParams, Relaxation, SparsenetParams};
use antihebb_core::ndarray::{Array2, ArrayView2, Axis};
use antihebb_core::{Learner, Model, NetworkParams, Seed, Training, Weights};
use antihebb_data::Scenes;
use antihebb_linalg::product;
use antihebb_metrics::{Gabor, cosine_matrix};
use antihebb_rows::statistics::mean;
use rand::{Rng, RngExt};
use serde::Serialize;

use crate::Result;
use crate::harness::{Experiment, SEEDS, Trial, fraction, train_on_stream};
use crate::results::NoteKind;

/// The variance of a pixel, and of a coefficient when its entropy is taken.
const VARIANCE: f32 = 0.1;

/// The width of a bin of coefficients.
const BIN: f64 = 0.04;

/// The probability that a planted atom is in a sample.
const PLANTED_DENSITY: f32 = 0.1;

/// The side of a planted atom.
const PLANTED_SIDE: usize = 8;

#[derive(Clone, Copy, Serialize)]
pub(super) enum Planted {
    Pixels,
    Gratings,
    Gabors,
}

pub(super) const PLANTED: [(&str, Planted); 3] =
    [("pixels", Planted::Pixels), ("gratings", Planted::Gratings), ("gabors", Planted::Gabors)];

#[derive(Serialize)]
struct Protocol {
    network: SparsenetParams,
    lca: LcaParams,
    side: usize,
    samples: u64,
    lca_samples: u64,
    test_patches: usize,
    /// The patches that LCA's dynamics settle on.
    settled_patches: usize,
}

pub(super) fn run(experiment: &mut Experiment) -> Result<()> {
    let scale = experiment.run.scale();
    let protocol = Protocol {
        network: SparsenetParams::default().with_units(scale.pick(32, 192, 192))?,
        lca: LcaParams::default().with_units(scale.pick(32, 512, 512))?.with_rate(0.1)?,
        side: scale.pick(8, 16, 16),
        samples: scale.pick(3_000, 400_000, 1_000_000),
        lca_samples: scale.pick(1_000, 20_000, 50_000),
        test_patches: scale.pick(500, 10_000, 20_000),
        settled_patches: scale.pick(20, 300, 1_000),
    };
    let (scenes, source) = experiment.scenes()?;
    experiment.record.set_parameters(&protocol);
    experiment.record.summary = format!(
        "Sparsenet learns from mixtures of known atoms, and from {} patches of {side}x{side} pixels of {source}. LCA's dynamics \
         (Rozell et al. 2008) are then checked against the lasso. Each experiment has {SEEDS} seeds; pictures show the first.",
        protocol.samples,
        side = protocol.side,
    );
    experiment.record.note(NoteKind::FilledIn, "The constants are those of the authors' program, whose line search is replaced by four steps that cannot raise the energy. Each batch is cut from one scene, as there.");
    experiment.record.note(NoteKind::FilledIn, "Planted atoms have 8x8 pixels and coefficients that are zero nine times in ten, and else Laplacian. The gratings are a cosine basis; the 64 Gabor functions are random, and no two have a cosine above 0.5.");
    experiment.record.note(NoteKind::FilledIn, "Entropy is taken in bins of 0.04, with the coefficients scaled to a variance of 0.1. Kurtosis is the excess over a Gaussian's.");

    let scenes: Vec<_> =
        (0..scenes.pictures().len()).filter_map(|index| scenes.part(index..index + 1)).collect();
    experiment.repeat("planted atoms", &protocol, &PLANTED, |&kind, seed, trial, progress| {
        protocol.planted(kind, seed, trial, progress)
    })?;
    // The paper names no limit on the iterations, so the program's stands.
    let as_printed = protocol.network.clone().with_whole_energy(true);
    let networks = [("printed", as_printed), ("sparsenet", protocol.network.clone())];
    experiment.repeat("scenes", &protocol, &networks, |network, seed, trial, progress| {
        protocol.scenes(network, &scenes, seed, trial, progress)
    })?;
    experiment.repeat("principal components", &protocol, &[("pca", ())], |(), seed, trial, _| {
        let patches = protocol.patches(&scenes, protocol.test_patches, &mut seed.stream("patches"))?;
        let pca = PcaParams::default().with_units(protocol.network.units.get())?;
        trial.gabors(pca.fit(patches.view(), &Training::new(0, seed))?.model.fields().view()).map(drop)
    })?;
    experiment.repeat("LCA", &protocol, &[("lca", ())], |(), seed, trial, progress| {
        protocol.lasso(&scenes, seed, trial, progress)
    })?;
    Ok(())
}

impl Planted {
    /// As rows of length 1.
    fn atoms(self, rng: &mut impl Rng) -> Result<Array2<f32>> {
        const SIDE: usize = PLANTED_SIDE;
        let wave =
            |order: usize, at: usize| (PI * order as f64 * (at as f64 + 0.5) / SIDE as f64).cos() as f32;
        let mut atoms = Array2::eye(SIDE * SIDE);
        match self {
            Self::Pixels => {}
            Self::Gratings => atoms.indexed_iter_mut().for_each(|((atom, pixel), value)| {
                *value = wave(atom / SIDE, pixel / SIDE) * wave(atom % SIDE, pixel % SIDE);
            }),
            Self::Gabors => {
                let mut count = 0;
                while count < atoms.nrows() {
                    let mut gabor = Gabor::default();
                    [gabor.x, gabor.y, gabor.frequency, gabor.orientation, gabor.phase] =
                        [0.0..7.0, 0.0..7.0, 0.1..0.5, 0.0..PI, 0.0..TAU]
                            .map(|range| rng.random_range(range));
                    (gabor.sigma_x, gabor.sigma_y, gabor.amplitude) =
                        (0.3 / gabor.frequency, 0.45 / gabor.frequency, 1.0);
                    atoms
                        .row_mut(count)
                        .assign(&gabor.render((SIDE, SIDE)).flatten().mapv(|value| value as f32));
                    let (earlier, new) = atoms.view().split_at(Axis(0), count);
                    let new = new.slice_axis(Axis(0), (..1).into());
                    count += usize::from(
                        count == 0 || cosine_matrix(earlier, new)?.iter().all(|cosine| cosine.abs() < 0.5),
                    );
                }
            }
        }
        let mut atoms = Weights::from_view(atoms.view())?;
        atoms.normalise_rows();
        Ok(atoms.view().to_owned())
    }
}

/// The fraction of `planted` atoms that have a learned one of their own at a cosine of 0.95, best pairs first.
fn recovered(planted: ArrayView2<f32>, learned: ArrayView2<f32>) -> Result<f64> {
    let cosines = cosine_matrix(planted, learned)?.abs();
    let mut pairs: Vec<_> = cosines.indexed_iter().filter(|(_, cosine)| **cosine >= 0.95).collect();
    pairs.sort_by(|a, b| b.1.total_cmp(a.1));
    let mut matched = BTreeMap::new();
    for ((planted, learned), _) in pairs {
        if matched.values().all(|taken| *taken != learned) {
            matched.entry(planted).or_insert(learned);
        }
    }
    Ok(matched.len() as f64 / planted.nrows() as f64)
}

/// Notes the kurtosis, the entropy and the histogram of all coefficients, with each unit at the same variance.
fn sparseness(mut codes: Array2<f32>, prefix: &str, trial: &mut Trial) {
    codes /=
        &(codes.pow2().mean_axis(Axis(0)).unwrap_or_default() / VARIANCE).sqrt().mapv(|size| size.max(1e-30));
    let mut bins = BTreeMap::new();
    for &s in codes.iter() {
        *bins.entry((f64::from(s) / BIN).round() as i64).or_insert(0.0) += 1.0 / codes.len() as f64
    }
    trial.value(
        &format!("{prefix}kurtosis"),
        mean(codes.iter().map(|s| f64::from(s * s / VARIANCE).powi(2))) - 3.0,
    );
    trial.value(&format!("{prefix}entropy"), -bins.values().map(|p: &f64| p * p.log2()).sum::<f64>());
    let shown = bins.range(-60..=60).map(|(bin, p)| [*bin as f64 * BIN, p.log10()]);
    trial.points(&format!("{prefix}histogram"), shown);
}

impl Protocol {
    /// Each hundred from one of the `scenes`.
    fn patches(&self, scenes: &[Scenes], count: usize, rng: &mut impl Rng) -> Result<Array2<f32>> {
        let mut patches = Array2::zeros((count, self.side * self.side));
        for mut batch in patches.axis_chunks_iter_mut(Axis(0), 100) {
            let scene = &scenes[rng.random_range(0..scenes.len() as u32) as usize];
            let cut = scene.patches(batch.nrows(), self.side, rng)?;
            batch.scaled_add(VARIANCE.sqrt(), &cut);
        }
        Ok(patches)
    }

    fn planted(&self, kind: Planted, seed: Seed, trial: &mut Trial, progress: &JobProgress) -> Result<()> {
        let atoms = kind.atoms(&mut seed.stream("atoms"))?;
        let stream = &mut seed.stream("mixtures");
        let mut network = self.network.clone().with_units(atoms.nrows())?.build(atoms.ncols(), seed)?;
        train_on_stream(&mut network, self.samples, progress, |count| {
            let mut laplace = || {
                let [used, up, down] = [(); 3].map(|()| 1.0 - stream.random::<f32>());
                f32::from(used <= PLANTED_DENSITY)
                    * (VARIANCE / 2.0 / PLANTED_DENSITY).sqrt()
                    * (up / down).ln()
            };
            Ok(product(
                Array2::from_shape_simple_fn((count, atoms.nrows()), &mut laplace).view(),
                atoms.view(),
            ))
        })?;
        trial.value("recovered", recovered(atoms.view(), network.fields().view())?);
        trial.array("planted", atoms.view());
        trial.array("fields", network.fields().view());
        Ok(())
    }

    fn scenes(
        &self,
        network: &SparsenetParams,
        scenes: &[Scenes],
        seed: Seed,
        trial: &mut Trial,
        progress: &JobProgress,
    ) -> Result<()> {
        let mut network = network.build(self.side * self.side, seed)?;
        let stream = &mut seed.stream("patches");
        let test = self.patches(scenes, self.test_patches, &mut seed.stream("test patches"))?;
        sparseness(network.encode(test.view())?.codes, "start-", trial);
        train_on_stream(&mut network, self.samples, progress, |count| self.patches(scenes, count, stream))?;
        let codes = network.encode(test.view())?.codes;
        let atoms = network.fields();
        let power = |values: Array2<f32>| mean(values.iter().map(|&x| f64::from(x).powi(2)));
        trial.value("error", power(product(codes.view(), atoms.view()) - &test) / power(test));
        sparseness(codes, "", trial);
        trial.gabors(atoms.view()).map(drop)
    }

    /// At the lasso's minimum no atom meets the residual by more than λ, and each active one meets it by λ exactly.
    fn lasso(&self, scenes: &[Scenes], seed: Seed, trial: &mut Trial, progress: &JobProgress) -> Result<()> {
        let mut network = self.lca.build(self.side * self.side, seed)?;
        let stream = &mut seed.stream("patches");
        train_on_stream(&mut network, self.lca_samples, progress, |count| {
            self.patches(scenes, count, stream)
        })?;
        let test = self.patches(scenes, self.settled_patches, &mut seed.stream("test patches"))?;
        let atoms = network.fields().mapv(f64::from);
        let threshold = f64::from(self.lca.threshold.get());
        let dynamics =
            Relaxation::default().with_method(Descent::Euler).with_steps(20_000)?.with_tolerance(2e-5)?;
        for (name, hard) in [("soft", false), ("hard", true)] {
            let layer = self.lca.clone().with_solver(dynamics).with_hard(hard).restore(&network.state())?;
            let codes = layer.encode(test.view())?.codes.mapv(f64::from);
            let mut misses =
                product((test.mapv(f64::from) - product(codes.view(), atoms.view())).view(), atoms.t());
            misses.zip_mut_with(&codes, |meeting, &s| {
                *meeting = if s == 0.0 {
                    meeting.abs() - threshold
                } else {
                    (*meeting - threshold.copysign(s)).abs()
                };
            });
            trial.value(
                name,
                fraction(misses.rows().into_iter().map(|misses| misses.iter().all(|miss| *miss <= 1e-3))),
            );
            trial.value(&format!("{name}-activity"), fraction(codes.iter().map(|s| *s != 0.0)));
        }
        trial.array("fields", network.fields().view());
        Ok(())
    }
}
