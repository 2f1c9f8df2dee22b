//! Resuming from a model file, if it holds the start of the same run.

use std::path::PathBuf;

use antihebb_core::models::AnyParams;
use antihebb_core::{Callback, Seed};
use antihebb_data::datasets::sha256;
use antihebb_rows::Rows;
use antihebb_rows::progress::Progress;

use super::{Checkpoints, Fit, FitOutcome, Prepare};
use crate::input::sampling::{probes, survey};
use crate::overrides::{leaves, settings};
use crate::trained::sorted;
use crate::{Error, Result, Trained};

/// A run whose model file is its checkpoint.
#[derive(Clone, Debug)]
pub struct ResumableFit {
    /// The model file.
    pub path: PathBuf,
    /// The run. Where it leaves the samples or the units open, an earlier run's are kept.
    pub fit: Fit,
    /// The samples between two checkpoints. `None` is a checkpoint every minute.
    pub checkpoint_every: Option<u64>,
}

impl ResumableFit {
    /// The run that [`Fit::new`] describes, with its model file at `path`.
    pub fn new(path: impl Into<PathBuf>, params: AnyParams, seed: Seed) -> Self {
        Self::of(path, Fit::new(params, seed), None)
    }

    /// Any run, with its model file at `path`.
    pub fn of(path: impl Into<PathBuf>, fit: Fit, checkpoint_every: Option<u64>) -> Self {
        Self { path: path.into(), fit, checkpoint_every }
    }

    /// Checks that the `earlier` model has these parameters and this seed, which needs no input.
    pub fn check(&self, earlier: &Trained) -> Result<()> {
        let params = self.fit.params_after(earlier.params())?;
        let words = |params: &AnyParams, seed: Seed| {
            [vec![params.name().into(), format!("seed {}", seed.get())], settings(params)].concat()
        };
        let then = words(earlier.params(), earlier.seed());
        let now = words(&params, self.fit.seed);
        let problem = if self.fit.base.as_ref().is_some_and(|base| !base.led_to(earlier)) {
            "it did not go on from that model: repeat the first run's command".into()
        } else if sorted(&self.fit.frozen) != earlier.frozen() {
            format!("it was trained with {:?} frozen: repeat the first run's settings", earlier.frozen())
        } else if params.name() == earlier.params().name()
            && (then.len() != now.len() || equations(&params) != equations(earlier.params()))
        {
            "it was trained with other equations or other layers: restore those that `inspect` shows".into()
        } else if let Some((then, now)) = then.iter().zip(&now).find(|(was, is)| differ(was, is, &then)) {
            format!("it was trained with {then}, not {now}: repeat the first run's settings")
        } else if self.fit.prepare == Prepare::Never && !earlier.preparation().is_identity() {
            "it was trained on prepared input: repeat the first run's settings".into()
        } else {
            return Ok(());
        };
        Err(self.refusal(problem))
    }

    /// Resumes from the `earlier` model, or trains a new one, and saves it. The `callback` watches it learn.
    ///
    /// A new run reads all rows once, to check them and to take their hash. A later one does so only if their
    /// [`stamp`](Rows::stamp) has changed.
    ///
    /// # Errors
    /// [`Error::Checkpointed`] if the run fails or is stopped and the file holds its checkpoint. A model that ends
    /// [unusable](Error::Unusable) is saved too. So is the last good model of a run that [diverges](Error::Diverged),
    /// unless the file still holds a finished one.
    pub fn run(
        &self,
        earlier: Option<Trained>,
        inputs: &dyn Rows,
        progress: &Progress,
        callback: Option<&mut dyn Callback<Trained>>,
    ) -> Result<FitOutcome> {
        let mut fit = self.fit.clone();
        // A finished model is never replaced by one with another gain, nor by one that is about to diverge.
        let is_finished =
            earlier.as_ref().is_some_and(|earlier| earlier.samples_seen() >= earlier.record.goal);
        if is_finished {
            fit.prepare = Prepare::KeepScale;
        }
        let is_resumed = earlier.is_some();
        let holds_other_model = !is_resumed && Trained::is_at(&self.path);
        let (trained, outlier) = self.start(earlier, inputs, progress)?;
        let first = trained.samples_seen();
        let mut checkpoints = Checkpoints::new(&self.path, self.checkpoint_every);
        if is_resumed && self.fit.params.is_online() {
            checkpoints.note_resumed(first);
        }
        let mut callbacks: Vec<&mut dyn Callback<Trained>> = vec![&mut checkpoints];
        if let Some(callback) = callback {
            callbacks.insert(0, callback);
        }
        let completed = fit.complete(trained, inputs, outlier, progress, &mut callbacks);
        let mut saved = checkpoints.latest();
        let error = match completed {
            Ok((trained, checked)) => {
                trained.save(&self.path)?;
                saved = Some(trained.samples_seen());
                match checked {
                    Ok(warnings) => return Ok(FitOutcome { trained, warnings }),
                    Err(unusable) => unusable,
                }
            }
            Err(error) => error,
        };
        if let Error::Diverged { last_good, .. } = &error {
            let is_untouched =
                if is_finished { saved == Some(first) } else { holds_other_model && saved.is_none() };
            if last_good.samples_seen() > first && !is_untouched {
                last_good.restore()?.save(&self.path)?;
                saved = Some(last_good.samples_seen());
            }
        }
        Err(self.after_checkpoint(error, saved))
    }

    /// The model to train, and any sample that outweighs all others.
    fn start(
        &self,
        earlier: Option<Trained>,
        inputs: &dyn Rows,
        progress: &Progress,
    ) -> Result<(Trained, Option<usize>)> {
        let stamp = stamp(inputs)?;
        let Some(mut trained) = earlier else {
            let survey = survey(inputs, true)?;
            let mut trained = self.fit.start(inputs, &survey, progress)?;
            trained.record.data = survey.hash;
            trained.record.stamp = stamp;
            return Ok((trained, survey.outlier));
        };
        self.check(&trained)?;
        if trained.record.blocks != self.fit.blocks.filter(|_| self.fit.params.is_online()) {
            let then = trained
                .record
                .blocks
                .map_or("its own order".into(), |rows| format!("shuffled blocks of {rows} rows"));
            return Err(self.refusal(format!("it was trained in {then}: repeat the first run's order")));
        }
        if trained.record.order != self.fit.order.filter(|_| self.fit.params.is_online()) {
            return Err(self.refusal("it was trained in another order: repeat the first run's order".into()));
        }
        if trained.record.annotations != self.fit.hash_annotations(&mut trained.record.classes.clone()) {
            return Err(
                self.refusal("it was trained with other labels or groups: repeat the first run's".into())
            );
        }
        let (data, outlier) = if stamp.is_some() && trained.record.stamp == stamp {
            (trained.record.data.clone(), None)
        } else {
            survey(inputs, true).map(|found| (found.hash, found.outlier))?
        };
        if trained.preprocessing != self.fit.preprocessing
            || trained.record.data.is_some() && trained.record.data != data
        {
            return Err(self.refusal(
                "it was trained on other input: repeat the first run's input and preprocessing".into(),
            ));
        }
        let goal = self.fit.goal(inputs.dim().0, Some(trained.record.goal));
        let seen = trained.samples_seen();
        if !self.fit.params.is_online() && goal != trained.record.goal {
            return self.start(None, inputs, progress);
        } else if seen > goal {
            return Err(self.refusal(format!("it has seen {seen} samples already: ask for at least as many")));
        }
        trained.record.names.clone_from(&self.fit.names);
        trained.record.goal = goal;
        trained.record.data = data;
        trained.record.stamp = stamp;
        Ok((trained, outlier))
    }

    /// `cause`, with the checkpoint of so many `samples` if there is one.
    fn after_checkpoint(&self, cause: Error, samples: Option<u64>) -> Error {
        match samples {
            Some(samples) => Error::Checkpointed { path: self.path.clone(), samples, cause: cause.into() },
            None => cause,
        }
    }

    fn refusal(&self, problem: String) -> Error {
        Error::Stored { path: self.path.clone(), problem: problem + ", or give another path" }
    }
}

/// Defaults that have changed: each as it was, as it is, and a setting that the earlier run of such a model also has.
/// A checkpoint resumes with the value that it has.
const CHANGED_DEFAULTS: [(&str, &str, &str); 4] = [
    ("initial_deviation=0.1", "initial_deviation=none", "initial_deviation=0.1"),
    ("initial_deviation=none", "initial_deviation=0.05", "feedback=tied"),
    ("feedback=tied", "feedback=learned", "feedback=tied"),
    ("rate=0.0125", "rate=0.005", "feedback=tied"),
];

/// Whether a setting of the earlier run, which has all of `earlier`, is another than that of this one.
fn differ(then: &str, now: &str, earlier: &[String]) -> bool {
    let is_changed_default = |(was, is, beside): &(&str, &str, &str)| {
        then.strip_suffix(was).is_some_and(|layer| {
            now.strip_suffix(is) == Some(layer) && earlier.contains(&format!("{layer}{beside}"))
        })
    };
    then != now && !CHANGED_DEFAULTS.iter().any(is_changed_default)
}

/// The lines of all equations in `params`. Two keys are left out: what they need of the input was settled when the run
/// began, and what may be tuned does not touch it.
fn equations(params: &AnyParams) -> Vec<String> {
    let json = params.to_json();
    let texts = leaves("", &json).into_iter().filter(|(key, _)| key.ends_with("equations"));
    let lines = texts.filter_map(|(_, text)| text.as_str()).flat_map(str::lines);
    lines
        .filter(|line| !line.starts_with("needs = ") && !line.starts_with("tune = "))
        .map(String::from)
        .collect()
}

/// Returns what identifies the files of `inputs` without reading them, if they are files.
fn stamp(inputs: &dyn Rows) -> Result<Option<String>> {
    let Some(text) = inputs.stamp() else { return Ok(None) };
    // Some of the values are in it too, against tools that keep a file's time.
    let values = probes(inputs)?.into_f32().iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
    Ok(Some(sha256(&[format!("{text} {:?}", inputs.dim()).into_bytes(), values].concat())))
}
