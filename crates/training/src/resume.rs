//! Going on from a model file, if it holds the start of the same run.

use std::path::PathBuf;

use antihebb_core::models::AnyParams;
use antihebb_core::{GoOn, Seed, Training};
use antihebb_data::datasets::sha256;
use antihebb_data::preprocess::Preprocessing;
use antihebb_derive::Builders;
use antihebb_rows::Rows;
use ndarray::ArrayView2;

use crate::inputs::{look_over, probes};
use crate::{DEFAULT_SAMPLES, Error, Result, Trained, settings};

/// A run whose model file is its checkpoint.
#[derive(Clone, Debug, Builders)]
#[non_exhaustive]
pub struct ResumableFit {
    /// The model file.
    pub path: PathBuf,
    /// The model.
    pub params: AnyParams,
    /// Decides the random start and the order of the samples.
    pub seed: Seed,
    /// The samples to draw, or the most rows for a batch method. `None` is the earlier run's goal, or the default.
    pub samples: Option<u64>,
    /// What has been done to the input.
    pub preprocessing: Preprocessing,
    /// The names of the inputs, if they have any.
    pub names: Vec<String>,
    /// As in [`Training`].
    pub blocks: Option<u64>,
}

impl ResumableFit {
    /// With the default number of samples, and no preprocessing.
    pub fn new(path: impl Into<PathBuf>, params: AnyParams, seed: Seed) -> Self {
        Self {
            path: path.into(),
            params,
            seed,
            samples: None,
            preprocessing: Preprocessing::default(),
            names: Vec::new(),
            blocks: None,
        }
    }

    /// Checks that the `earlier` model has these parameters and this seed, which needs no input.
    pub fn check(&self, earlier: &Trained) -> Result<()> {
        let words = |params: &AnyParams, seed: Seed| {
            [vec![params.name().into(), format!("seed {}", seed.get())], settings(params)].concat()
        };
        let (then, now) = (words(earlier.params(), earlier.seed()), words(&self.params, self.seed));
        let other = |what| {
            Err(self.refusal(format!("it was trained with other {what}: restore those that `inspect` shows")))
        };
        match (earlier.params(), &self.params, then.iter().zip(&now).find(|(then, now)| then != now)) {
            (AnyParams::Equations(then), AnyParams::Equations(now), _) if then.text() != now.text() => {
                other("equations")
            }
            (.., Some((then, now))) => Err(self
                .refusal(format!("it was trained with {then}, not {now}: repeat the first run's settings"))),
            (AnyParams::Stack(then), AnyParams::Stack(now), _) if then != now => other("layers"),
            _ => Ok(()),
        }
    }

    /// The model to hand to a [`Trainer`](crate::Trainer): the `earlier` one, or a new one. Its goal is in its
    /// record. A batch method comes back fitted.
    pub fn start(&self, earlier: Option<Trained>, inputs: ArrayView2<f32>, go_on: &GoOn) -> Result<Trained> {
        self.start_rows(earlier, &inputs, go_on)
    }

    /// The same for rows that need not be in memory. A new run reads them all once, to check them and to take their
    /// hash. A later one does so only if their [`stamp`](Rows::stamp) has changed.
    pub fn start_rows(&self, earlier: Option<Trained>, inputs: &dyn Rows, go_on: &GoOn) -> Result<Trained> {
        let is_online = self.params.is_online();
        let blocks = self.blocks.filter(|_| is_online);
        if let Some(earlier) = &earlier {
            self.check(earlier)?;
            if earlier.record.blocks != blocks {
                let then = earlier
                    .record
                    .blocks
                    .map_or("its own order".into(), |rows| format!("shuffled blocks of {rows} rows"));
                return Err(self.refusal(format!("it was trained in {then}: repeat the first run's order")));
            }
        }
        // Some of the values are in it too, against tools that keep a file's time.
        let stamp = |text: String| -> Result<_> {
            let values = probes(inputs)?.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>();
            Ok(sha256(&[format!("{text} {:?}", inputs.dim()).into_bytes(), values].concat()))
        };
        let stamp = inputs.stamp().map(stamp).transpose()?;
        let (data, outlier) =
            match earlier.as_ref().filter(|earlier| stamp.is_some() && earlier.record.stamp == stamp) {
                Some(same) => (same.record.data.clone(), None),
                None => look_over(inputs, true).map(|found| (found.hash, found.outlier))?,
            };
        if earlier.as_ref().is_some_and(|earlier| {
            earlier.preprocessing != self.preprocessing
                || earlier.record.data.is_some() && earlier.record.data != data
        }) {
            return Err(self.refusal(
                "it was trained on other input: repeat the first run's input and preprocessing".into(),
            ));
        }
        let (default, most) =
            if is_online { (DEFAULT_SAMPLES, u64::MAX) } else { (u64::MAX, inputs.dim().0 as u64) };
        let goal =
            self.samples.or(earlier.as_ref().map(|earlier| earlier.record.goal)).unwrap_or(default).min(most);
        let mut trained = match earlier.filter(|earlier| is_online || earlier.record.goal == goal) {
            Some(earlier) if earlier.samples_seen() > goal => {
                let seen = earlier.samples_seen();
                return Err(
                    self.refusal(format!("it has seen {seen} samples already: ask for at least as many"))
                );
            }
            Some(earlier) => earlier,
            None => {
                let first = Training::new(if is_online { 0 } else { goal }, self.seed)
                    .with_shape(self.preprocessing.input_shape());
                Trained::fit_checked(self.params.clone(), inputs, &first, go_on)?
            }
        };
        trained.preprocessing = self.preprocessing.clone();
        trained.record.names.clone_from(&self.names);
        (trained.record.goal, trained.record.data) = (goal, data);
        (trained.record.stamp, trained.record.blocks, trained.outlier) = (stamp, blocks, outlier);
        Ok(trained)
    }

    fn refusal(&self, problem: String) -> Error {
        Error::Stored { path: self.path.clone(), problem: problem + ", or give another path" }
    }
}
