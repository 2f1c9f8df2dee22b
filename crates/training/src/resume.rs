//! Going on from a model file, if it holds the start of the same run.

use std::path::PathBuf;

use antihebb_core::models::AnyParams;
use antihebb_core::{GoOn, Seed, Training};
use antihebb_data::datasets::sha256;
use antihebb_data::preprocess::Preprocessing;
use antihebb_derive::Builders;
use ndarray::{ArrayView2, Axis};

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
        }
    }

    /// Checks that the `earlier` model has these parameters and this seed, which needs no input.
    pub fn check(&self, earlier: &Trained) -> Result<()> {
        if let (AnyParams::Equations(then), AnyParams::Equations(now)) = (earlier.params(), &self.params)
            && then.text() != now.text()
        {
            return Err(self
                .refusal("it was trained with other equations: restore those that `inspect` shows".into()));
        }
        let words = |params: &AnyParams, seed: Seed| {
            [vec![params.name().into(), format!("seed {}", seed.get())], settings(params)].concat()
        };
        let (then, now) = (words(earlier.params(), earlier.seed()), words(&self.params, self.seed));
        then.iter().zip(&now).find(|(then, now)| then != now).map_or(Ok(()), |(then, now)| {
            Err(self
                .refusal(format!("it was trained with {then}, not {now}: repeat the first run's settings")))
        })
    }

    /// The model to hand to a [`Trainer`](crate::Trainer): the `earlier` one, or a new one. Its goal is in its
    /// record. A batch method comes back fitted.
    pub fn start(&self, earlier: Option<Trained>, inputs: ArrayView2<f32>, go_on: &GoOn) -> Result<Trained> {
        let (data, is_online) = (Some(hash(inputs)), self.params.is_online());
        if let Some(earlier) = &earlier {
            self.check(earlier)?;
            if earlier.preprocessing != self.preprocessing
                || earlier.record.data.is_some() && earlier.record.data != data
            {
                return Err(self.refusal(
                    "it was trained on other input: repeat the first run's input and preprocessing".into(),
                ));
            }
        }
        let (default, most) =
            if is_online { (DEFAULT_SAMPLES, u64::MAX) } else { (u64::MAX, inputs.nrows() as u64) };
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
                let first = Training::new(if is_online { 0 } else { goal }, self.seed);
                Trained::fit(self.params.clone(), inputs, &first, go_on)?
            }
        };
        trained.preprocessing = self.preprocessing.clone();
        trained.record.names.clone_from(&self.names);
        (trained.record.goal, trained.record.data) = (goal, data);
        Ok(trained)
    }

    fn refusal(&self, problem: String) -> Error {
        Error::Stored { path: self.path.clone(), problem: problem + ", or give another path" }
    }
}

/// In pieces, so that the input is not held twice.
fn hash(inputs: ArrayView2<f32>) -> String {
    let of = |rows: ArrayView2<f32>| {
        sha256(&rows.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<_>>())
    };
    sha256(inputs.axis_chunks_iter(Axis(0), 1024).map(of).collect::<String>().as_bytes())
}
