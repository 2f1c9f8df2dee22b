//! What a paper's protocol runs on: its data, its repeats, and the record of what they measure.

use antihebb_bench::inputs;
use antihebb_bench::jobs::{Job, JobProgress, Run};
use antihebb_core::ndarray::Array2;
use antihebb_core::parameters::to_json;
use antihebb_core::{Online, Seed};
use antihebb_data::Scenes;
use antihebb_data::datasets::{Dataset, Split};
use antihebb_rows::Warning;
use antihebb_training::Trainer;
use serde::Serialize;
use serde_json::Value;

use super::Trial;
use crate::claims::Measures;
use crate::results::{NoteKind, StudyRecord};
use crate::{Event, Result, Scale, Settings};

/// The seeds of an experiment, unless it asks for more.
pub(crate) const SEEDS: usize = 3;

/// The flag among a study's measures that is set if it had the whole of its pictures, and not the excerpt of MNIST.
pub(crate) const WHOLE_DATA_SET: &str = "whole data set";

/// Why a claim about digits that needs the `least` scale cannot be decided by these `measures`, if it cannot.
pub(crate) fn digits_skip_reason(measures: &Measures, scale: Scale, least: Scale) -> Option<&'static str> {
    if measures.flag(WHOLE_DATA_SET) {
        scale.skip_reason(least)
    } else {
        Some("This needs the whole of MNIST.")
    }
}

/// One repeat of one condition.
#[derive(Serialize)]
struct Repeat<'a> {
    #[serde(skip)]
    condition_index: usize,
    /// The condition's name and its parameters.
    condition: &'a (&'a str, Value),
    index: usize,
    seed: Seed,
}

impl Job for Repeat<'_> {}

type RunTrial<'a> = dyn Fn(usize, Seed, &mut Trial, &JobProgress) -> Result<()> + Sync + 'a;

/// One run of a paper's protocol.
pub(crate) struct Experiment<'a> {
    pub(crate) run: &'a Run<'a>,
    /// The tables and arrays from which the figures are drawn.
    pub(crate) record: StudyRecord,
    /// The values from which the claims are judged.
    pub(crate) measures: Measures,
    /// The number of seeds for each condition of the next experiments.
    pub(crate) repeats: usize,
}

impl<'a> Experiment<'a> {
    pub(crate) fn new(run: &'a Run<'a>, record: StudyRecord) -> Self {
        Self { run, record, measures: Measures::default(), repeats: SEEDS }
    }

    /// The whitened scenes, and a phrase that says which they are.
    pub(crate) fn scenes(&mut self) -> Result<(Scenes, String)> {
        let found = inputs::scenes(self.run.settings, &|event| self.run.emit(event))?;
        self.record.data.insert("scenes".into(), found.0.hash());
        self.record.add_file("--images", self.run.settings.images.as_ref());
        Ok(found)
    }

    /// MNIST, whatever pictures the settings choose for occlusion.
    pub(crate) fn digits(&mut self) -> Result<Split> {
        self.pictures(&self.run.settings.clone().with_dataset(Dataset::Mnist))
    }

    /// Loads the pictures that `settings` name, or the excerpt of MNIST with a warning if that is not found.
    pub(crate) fn pictures(&mut self, settings: &Settings) -> Result<Split> {
        let (split, shortage) = inputs::pictures_or_excerpt(settings, &|event| self.run.emit(event))?;
        self.measures.set_flag(WHOLE_DATA_SET, shortage.is_none());
        if let Some(warning) = shortage {
            self.warn_untested("digits", warning);
        }
        self.record.data.extend(split.hashes.iter().cloned());
        Ok(split)
    }

    /// Reads the nx and ny of macaque simple cells, shipped or the user's own, as `cells x 2`.
    pub(crate) fn macaque_cells(&mut self) -> Result<Array2<f64>> {
        self.record.add_file("--macaque", self.run.settings.macaque.as_ref());
        super::macaque::read(self.run)
    }

    /// Warns, at once and in the record, that claims about `subject` cannot be tested for this `reason`.
    pub(crate) fn warn_untested(&mut self, subject: &str, mut reason: Warning) {
        reason.text.insert_str(0, &format!("Claims about {subject} are NOT TESTED. "));
        self.record.note(NoteKind::Warning, &reason.text);
        self.run.emit(Event::Warning(reason));
    }

    /// The seed of each repeat.
    pub(crate) fn seeds(&self) -> Vec<Seed> {
        self.run.seeds("networks", self.repeats)
    }

    /// Repeats `work` for each of the named `conditions`. What it notes as `x` becomes the measure `name x`, or the
    /// array `name-x`. The data's hashes, `context` and the condition must hold all that it depends on.
    pub(crate) fn repeat<C: Serialize + Sync>(
        &mut self,
        stage: &str,
        context: &impl Serialize,
        conditions: &[(&str, C)],
        work: impl Fn(&C, Seed, &mut Trial, &JobProgress) -> Result<()> + Sync,
    ) -> Result<()> {
        let keys: Vec<_> = conditions.iter().map(|(name, condition)| (*name, to_json(condition))).collect();
        self.repeat_conditions(stage, &to_json(context), &keys, &|index, seed, trial, progress| {
            work(&conditions[index].1, seed, trial, progress)
        })
    }

    /// The body of [`repeat`](Self::repeat), which is compiled once for all papers. `work` gets the index of a condition.
    fn repeat_conditions(
        &mut self,
        stage: &str,
        context: &Value,
        conditions: &[(&str, Value)],
        work: &RunTrial,
    ) -> Result<()> {
        let seeds = self.seeds();
        let mut jobs = Vec::new();
        for (condition_index, condition) in conditions.iter().enumerate() {
            for (index, &seed) in seeds.iter().enumerate() {
                jobs.push(Repeat { condition_index, condition, index, seed });
            }
        }
        let trials = self.run.stage(stage, &(&self.record.data, context), &jobs, |repeat, progress| {
            let mut trial = Trial::default();
            work(repeat.condition_index, repeat.seed, &mut trial, progress)?;
            // Figures show only the first repeat.
            if repeat.index > 0 {
                trial.arrays.clear();
            }
            Ok(trial)
        })?;

        for ((condition, _), trials) in conditions.iter().zip(trials.chunks(seeds.len())) {
            for (index, (name, _)) in trials[0].values.iter().enumerate() {
                self.measures
                    .set(&format!("{condition} {name}"), trials.iter().map(|trial| trial.values[index].1));
            }
            for (name, array) in &trials[0].arrays {
                self.record.array(&format!("{condition}-{name}"), array.view());
            }
        }
        Ok(())
    }
}

/// Shows `model` batches of 100 `fresh` samples until it has seen `goal`.
pub(crate) fn train_on_stream(
    model: &mut dyn Online,
    goal: u64,
    progress: &JobProgress,
    fresh: impl FnMut(usize) -> Result<Array2<f32>>,
) -> Result<()> {
    let on_progress = progress.between(0.0, 0.9);
    Trainer::new().with_stage(100).with_progress(&on_progress).stream(model, goal, fresh).map(drop)
}

/// The fraction of `outcomes` that are true. NaN if there are none.
pub(crate) fn fraction(outcomes: impl IntoIterator<Item = bool>) -> f64 {
    antihebb_rows::statistics::mean(outcomes.into_iter().map(f64::from))
}

/// The rows of a matrix in standard layout.
pub(crate) fn rows(matrix: &Array2<f32>) -> Vec<&[f32]> {
    matrix.as_slice().expect("standard layout").chunks_exact(matrix.ncols()).collect()
}
