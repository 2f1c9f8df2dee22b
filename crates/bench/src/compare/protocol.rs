//! The suites, the sizes and the data that every model is given.

use antihebb_core::ndarray::Axis;
use antihebb_core::{Order, Seed};
use antihebb_data::datasets::{Dataset, Labelled, Split};
use serde::Serialize;
use serde_json::{Value, json};

use super::search;
use crate::suites::{Suite, SuiteData};
use crate::{Result, Scale};

/// A suite on one data set and at one size of layer: a column of the comparison.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Benchmark {
    /// The benchmark's name in the results.
    pub name: &'static str,
    /// The measure by which settings are chosen and models are ranked. More is better.
    pub measure: &'static str,
    pub(super) task: Task,
    size: Size,
}

/// What a model must do.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) enum Task {
    Bars,
    Occlusion,
    Scenes,
    Digits,
    Fashion,
    MovingBars,
    DriftingScenes,
}

/// The number of a layer's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
enum Size {
    /// The stimuli decide it.
    Fixed(usize),
    Small,
    Large,
}

/// What a suite's scores are for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Purpose {
    /// Choosing among trained models. It measures little, and never sees the test data.
    Validation,
    Test,
}

/// The distinct samples that a model learns from.
fn stored(scale: Scale) -> usize {
    scale.pick(1_000, 10_000, 50_000)
}

/// The pictures on which each seed is tested.
fn tested(scale: Scale) -> usize {
    scale.pick(300, 2_000, 10_000)
}

impl Benchmark {
    /// Every benchmark, in the order of the table.
    pub const ALL: &[Self] = &[
        Self::new("bars", Task::Bars, Size::Fixed(16)),
        Self::new("occlusion", Task::Occlusion, Size::Large),
        Self::new("occlusion-small", Task::Occlusion, Size::Small),
        Self::new("scenes", Task::Scenes, Size::Large),
        Self::new("scenes-small", Task::Scenes, Size::Small),
        Self::new("classify", Task::Digits, Size::Large),
        Self::new("classify-small", Task::Digits, Size::Small),
        Self::new("classify-fashion", Task::Fashion, Size::Large),
        Self::new("classify-fashion-small", Task::Fashion, Size::Small),
        Self::new("invariance", Task::MovingBars, Size::Fixed(4)),
        Self::new("invariance-scenes", Task::DriftingScenes, Size::Small),
    ];

    const fn new(name: &'static str, task: Task, size: Size) -> Self {
        let measure = match task {
            Task::Bars => "found",
            Task::Occlusion => "robustness",
            Task::Scenes => "good_fits",
            Task::Digits | Task::Fashion => "accuracy",
            Task::MovingBars | Task::DriftingScenes => "score",
        };
        Self { name, measure, task, size }
    }

    /// Returns the first benchmark that differs from this one in no more than its size.
    pub(super) fn first_of_task(&self) -> &'static Self {
        Self::ALL.iter().find(|other| other.task == self.task).expect("every benchmark is listed")
    }

    /// Whether it judges a model's fields, which the input itself does not have.
    pub(super) fn judges_fields(&self) -> bool {
        matches!(self.task, Task::Bars | Task::Scenes)
    }

    /// Whether a row keeps some fields as pictures. One size of layer is enough, and the moving bars' are no squares.
    pub(super) fn keeps_fields(&self) -> bool {
        self == self.first_of_task() && self.task != Task::MovingBars
    }

    /// Whether its samples are patches of scenes, as ON and OFF channels.
    pub(super) fn has_patches(&self) -> bool {
        matches!(self.task, Task::Scenes | Task::DriftingScenes)
    }

    pub(super) fn dataset(&self) -> Dataset {
        if self.task == Task::Fashion { Dataset::FashionMnist } else { Dataset::Mnist }
    }

    pub(super) fn units(&self, scale: Scale) -> usize {
        match self.size {
            Size::Fixed(units) => units,
            Size::Small => scale.pick(9, 25, 72),
            Size::Large => scale.pick(36, 100, 288),
        }
    }

    /// Returns the number of seeds. Each has its own data, and tunes for itself.
    pub(super) fn seeds(&self, scale: Scale) -> usize {
        match self.task {
            // Most scores lie near zero here, and take more seeds to order. A layer of four units is quick.
            Task::MovingBars => scale.pick(3, 20, 20),
            _ => scale.pick(3, 5, 5),
        }
    }

    /// Returns the number of samples that an online model is shown.
    pub(super) fn shown(&self, scale: Scale) -> u64 {
        match self.task {
            // Sparse coding has not begun to form Gabor functions after 10,000 patches.
            Task::Scenes => scale.pick(4_000, 60_000, 400_000),
            _ => scale.pick(2_000, 10_000, 200_000),
        }
    }

    /// Returns the suite at the comparison's sizes.
    pub(super) fn suite(&self, scale: Scale, purpose: Purpose) -> Result<Suite> {
        let is_test = purpose == Purpose::Test;
        // In validation the model is trained already, so these samples only train a read-out.
        let stored = if is_test { stored(scale) } else { scale.pick(500, 1_500, 10_000) };
        let tested = if is_test { tested(scale) } else { scale.pick(200, 1_000, 5_000) };
        let (name, mut changes) = match self.task {
            Task::Bars => ("bars", json!({ "patterns": if is_test { stored } else { 100 } })),
            Task::Occlusion => (
                "occlusion",
                json!({
                    "training_pictures": stored,
                    "test_pictures": tested,
                    "levels": if is_test { vec![10, 20, 30, 40, 50, 60] } else { vec![40] },
                    "hold_out": !is_test,
                }),
            ),
            Task::Scenes => (
                "scenes",
                json!({
                    "training_patches": if is_test { 2 * stored } else { 20 },
                    "test_patches": if is_test { tested } else { 50 },
                    "paired_units": if is_test { 16 } else { 2 },
                }),
            ),
            Task::Digits | Task::Fashion => (
                "classify",
                json!({
                    "training_pictures": stored,
                    "test_pictures": tested,
                    "few_labels": if is_test { vec![10, 1] } else { vec![] },
                    "controls": false,
                    "hold_out": !is_test,
                }),
            ),
            Task::MovingBars | Task::DriftingScenes => (
                "invariance",
                json!({
                    "stimulus": if self.has_patches() { "scenes" } else { "bars" },
                    "training_frames": if is_test { stored } else { 20 },
                    "test_frames": tested,
                    "controls": false,
                }),
            ),
        };
        changes["samples"] = self.shown(scale).into();
        Suite::named(name, scale, &Vec::from_iter(changes.as_object().cloned().unwrap_or_default()))
    }

    /// Returns all that a result depends on, but for its model, its seed and its data.
    pub(super) fn describe(&self, scale: Scale) -> Result<Value> {
        Ok(json!({
            "units": self.units(scale),
            "seeds": self.seeds(scale),
            "search": search::describe(scale),
            "test": self.suite(scale, Purpose::Test)?.in_full(),
            "tuning": self.suite(scale, Purpose::Validation)?.in_full(),
        }))
    }
}

/// Returns the pictures of the `repeat` with this number, or `None` for data that each repeat draws from its seed.
///
/// The training and the test set are shuffled by the run's `seed`, and each repeat takes the next stretch of both. The
/// last sixth of its training pictures is held out for validation.
pub(super) fn pictures_of_repeat(
    data: &SuiteData,
    scale: Scale,
    seed: Seed,
    repeat: usize,
) -> Option<SuiteData> {
    let SuiteData::Pictures(split) = data else { return None };
    let stretch = |set: &Labelled, length: usize, purpose: &str| {
        let all = set.labels.len();
        let order = Order::Epochs.rows(all, seed.child(purpose, 0), 0).take(all).collect::<Vec<_>>();
        let rows = Vec::from_iter(order.into_iter().cycle().skip(repeat * length).take(length.min(all)));
        Labelled {
            images: set.images.select(Axis(0), &rows),
            labels: rows.iter().map(|&row| set.labels[row]).collect(),
        }
    };
    Some(SuiteData::Pictures(Split {
        train: stretch(&split.train, stored(scale) * 6 / 5, "training pictures"),
        test: stretch(&split.test, tested(scale), "test pictures"),
        hashes: split.hashes.clone(),
        ..*split
    }))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use antihebb_core::ndarray::Array2;

    use super::*;
    use crate::inputs::Pictures;

    #[test]
    fn no_picture_serves_two_seeds_or_two_purposes() {
        let numbered = |rows: std::ops::Range<usize>| Labelled {
            images: Array2::zeros((rows.len(), 1)),
            labels: rows.collect(),
        };
        let whole = Split {
            train: numbered(0..60_000),
            test: numbered(60_000..70_000),
            ..antihebb_data::datasets::mnist_excerpt()
        };
        let whole = SuiteData::Pictures(whole);
        let scale = Scale::Standard;
        let mut used = Vec::new();
        for repeat in 0..Benchmark::ALL[1].seeds(scale) {
            let Some(SuiteData::Pictures(own)) = pictures_of_repeat(&whole, scale, Seed::new(1), repeat)
            else {
                panic!("pictures give pictures");
            };
            let test = Pictures::new(&own, false, stored(scale), usize::MAX);
            let validation = Pictures::new(&own, true, 0, usize::MAX);
            used.extend([test.train_labels, test.test_labels, validation.test_labels].concat());
        }
        assert_eq!((used.len(), BTreeSet::from_iter(used).len()), (70_000, 70_000));
    }
}
