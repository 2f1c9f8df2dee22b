//! Whether a model learns from time what stays the same while a stimulus moves (Földiák 1991).

use antihebb_core::ndarray::{Array2, ArrayView2, Axis};
use antihebb_core::{Annotations, Count, Cursor, Learner, Model, Order, Parameters, Seed, Training};
use antihebb_data::{Frames, MovingBars, Scenes};
use antihebb_linalg::winner;
use antihebb_metrics::invariance;
use antihebb_rows::progress::Progress;
use antihebb_training::fit_prepared;
use antihebb_training::memory::require_for_model;
use serde::{Deserialize, Serialize};

use super::scenes::Patches;
use super::slow_features::SlowFeatures;
use super::{ScenesParams, SuiteScores};
use crate::{Result, Scale};

/// What moves in the invariance suite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Parameters)]
#[serde(rename_all = "snake_case")]
pub enum Stimulus {
    /// Bars of four orientations, which sweep one after another in a single sequence.
    Bars,
    /// Patches of natural scenes with ON and OFF channels, each of which drifts in a sequence of its own.
    Scenes,
}

/// The parameters of [`Suite::Invariance`](super::Suite::Invariance).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, Parameters)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct InvarianceParams {
    /// The frames that an online model learns from.
    pub samples: u64,
    /// What moves.
    pub stimulus: Stimulus,
    /// The stored frames that a model is fitted to.
    pub training_frames: Count,
    /// The fresh frames that it is measured on.
    pub test_frames: Count,
    /// Whether to measure two controls as well: exact slow feature analysis, and the frames themselves.
    pub controls: bool,
}

impl InvarianceParams {
    /// Returns the protocol at the sizes of `scale`.
    pub fn at(scale: Scale) -> Self {
        Self {
            samples: scale.pick(4_000, 100_000, 400_000),
            stimulus: Stimulus::Bars,
            training_frames: Count::preset(scale.pick(2_000, 40_000, 100_000)),
            test_frames: Count::preset(scale.pick(400, 2_000, 8_000)),
            controls: true,
        }
    }

    /// Runs on drifting patches of any `scenes`, and else on the bars.
    pub(super) fn run<L: Learner>(
        &self,
        scenes: Option<&Scenes>,
        learner: &L,
        seed: Seed,
        progress: &Progress,
    ) -> Result<SuiteScores> {
        let params = &ScenesParams::at(Scale::Standard);
        let patches = scenes.map(|scenes| Patches { scenes, params });
        let bars_shape = [MovingBars::ORIENTATIONS, MovingBars::SIDE, MovingBars::SIDE];
        let inputs = patches.map_or(bars_shape.iter().product(), |patches| patches.inputs());
        require_for_model(learner, (self.training_frames.get(), inputs), None, self.test_frames.get())?;
        let draw = |count: Count, purpose: &str| -> Result<Frames> {
            let rng = &mut seed.stream(purpose);
            let Some(patches) = patches else { return Ok(MovingBars.sample(count.get(), rng)) };
            let frames = patches.scenes.drifting(count.get(), Scenes::PATCH_SIDE, rng)?;
            Ok(Frames { values: patches.present(frames.values), ..frames })
        };
        let train = draw(self.training_frames, "training frames")?;
        let test = draw(self.test_frames, "test frames")?;
        let sequences = Annotations::of_groups(if patches.is_some() { &train.sweeps } else { &[] });
        let training = Training::new(self.samples, seed).with_shape(patches.is_none().then_some(bars_shape));
        // Slow feature analysis centres and whitens for itself, so a model gets what it needs too.
        let (fitted, preparation) =
            fit_prepared(learner, train.values.view(), &sequences, &training, progress)?;

        let codes = encode_alone(&fitted.model, preparation.apply(test.values.view().into())?.view(), seed)?;
        let measure = |codes: ArrayView2<f32>| invariance(codes, &test.sweeps, &test.stimuli);
        let fields = preparation.fields_on_samples(fitted.model.fields());
        let mut scores = match patches {
            Some(patches) => {
                SuiteScores::new(&measure(codes.view())?, fitted.convergence, patches.signed(fields.view())?)
            }
            None => {
                let mut scores = SuiteScores::new(&measure(codes.view())?, fitted.convergence, fields);
                scores.measures.insert("purity".into(), purity(codes.view(), &test.stimuli).into());
                SuiteScores { shape: Some(bars_shape), ..scores }
            }
        };
        if !self.controls {
            return Ok(scores);
        }
        let slow = SlowFeatures::of(train.values.view(), &sequences.starts, codes.ncols())?;
        for (name, codes) in [("sfa", slow.encode(test.values.view())), ("raw", test.values.clone())] {
            let control = measure(codes.view())?;
            scores.measures.extend([
                (format!("{name}_score"), control.score.into()),
                (format!("{name}_invariance"), control.invariance.into()),
                (format!("{name}_selectivity"), control.selectivity.into()),
                (format!("{name}_slowness"), control.slowness.into()),
            ]);
        }
        Ok(scores)
    }
}

/// The code of each of the `frames` as a sequence of its own, and in a random order. A model then gains nothing from
/// smoothing its response over time.
fn encode_alone(model: &impl Model, frames: ArrayView2<f32>, seed: Seed) -> Result<Array2<f32>> {
    let count = frames.nrows();
    let order = Vec::from_iter(Order::Epochs.rows(count, seed.child("test frames", 0), 0).take(count));
    let alone = Annotations::of_groups(&order);
    let shuffled = model
        .encode_next(frames.select(Axis(0), &order).view(), &alone, &mut Cursor::default(), &|_| true)?
        .codes;
    let mut places = vec![0; count];
    order.iter().enumerate().for_each(|(place, &frame)| places[frame] = place);
    Ok(shuffled.select(Axis(0), &places))
}

/// The share of frames whose most active unit wins most often for their own orientation.
fn purity(codes: ArrayView2<f32>, orientations: &[usize]) -> f64 {
    let mut wins = vec![[0; MovingBars::ORIENTATIONS]; codes.ncols()];
    for (code, &orientation) in codes.rows().into_iter().zip(orientations) {
        wins[winner(code)][orientation] += 1;
    }
    wins.iter().filter_map(|counts| counts.iter().max()).sum::<usize>() as f64 / codes.nrows() as f64
}
