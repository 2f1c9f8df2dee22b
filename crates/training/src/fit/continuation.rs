//! A run that goes on from a trained model, with other input or other parameters.

use antihebb_core::checks::check_size;
use antihebb_data::datasets::sha256;
use antihebb_rows::Rows;

use super::Fit;
use crate::input::sampling::Survey;
use crate::trained::cannot_continue;
use crate::{Action, Error, Result, Snapshot, Trained};

/// The model from which a run goes on.
#[derive(Clone, Debug)]
pub(super) struct Base {
    model: Snapshot,
    /// The SHA-256 of its file.
    hash: String,
}

impl Base {
    pub(super) fn samples_seen(&self) -> u64 {
        self.model.samples_seen()
    }

    /// Whether the latest run of `later` began from this model.
    pub(super) fn led_to(&self, later: &Trained) -> bool {
        let origin = later.record.history.iter().rev().find_map(|past| match &past.action {
            Action::Continued { from, .. } => Some(from),
            _ => None,
        });
        origin == Some(&self.hash)
    }
}

impl Fit {
    /// A run that goes on from a copy of a `trained` model, with its parameters, its seed and its frozen arrays. Change
    /// any of them, and set the further [`samples`](Self::samples). The input keeps the model's preparation.
    ///
    /// ```
    /// use antihebb_core::ndarray::Array2;
    /// use antihebb_core::{Model, Seed};
    /// use antihebb_training::{Fit, Registry};
    ///
    /// let input = Array2::from_shape_fn((64, 16), |(row, column)| f32::from((row + column) % 5 == 0));
    /// let params = Registry::shipped().params("foldiak", &[])?;
    /// let first = Fit::new(params, Seed::new(1)).with_samples(300).run(&input.view(), &|_| true)?.trained;
    /// let fit = Fit::continuing(&first)?.with_samples(200).with_frozen(vec!["forward".into()]);
    /// let mut second = fit.run(&input.view(), &|_| true)?.trained;
    /// assert_eq!((second.samples_seen(), second.fields()), (500, first.fields()));
    /// second.lesion(&[0, 1])?;
    /// assert_eq!(second.record.history[2].to_string(), "at sample 500: lesioned units 0-1");
    /// # Ok::<(), antihebb_training::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model cannot learn more: it is a batch method, or a stack that learns layer by layer.
    pub fn continuing(trained: &Trained) -> Result<Self> {
        if !trained.params().is_online() {
            return Err(cannot_continue(trained.params().name()).into());
        }
        if trained.stack().is_some_and(|stack| !stack.is_endless()) {
            return Err(Error::Setting(
                "this stack learns layer by layer, and its later layers would not suit a change of the earlier ones: train it anew, or with `together`".into(),
            ));
        }
        Ok(Self {
            preprocessing: trained.preprocessing.clone(),
            names: trained.record.names.clone(),
            frozen: trained.frozen().into(),
            base: Some(Base { model: trained.snapshot(), hash: sha256(&trained.to_file()?.to_bytes()?) }),
            ..Self::new(trained.params().clone(), trained.seed())
        })
    }

    /// The `base` model at the start of this run on `inputs`.
    pub(super) fn continued(&self, base: &Base, inputs: &dyn Rows, survey: &Survey) -> Result<Trained> {
        let mut trained = base.model.restore()?;
        check_size("columns (rows are samples, columns are inputs)", trained.inputs(), inputs.dim().1)?;
        trained.set_params(self.params.clone())?;
        trained.seed = self.seed;
        let same_data = trained.record.data == survey.hash;
        if !same_data {
            trained.record.origin = trained.samples_seen();
        }
        trained.record.goal = self.goal(inputs.dim().0, None);
        trained.record.blocks = self.blocks;
        trained.record.data.clone_from(&survey.hash);
        trained.record.stamp = None;
        let from = base.hash.clone();
        trained.note(Action::Continued { from, data: survey.hash.clone(), same_data, seed: self.seed.get() });
        Ok(trained)
    }

    /// The samples that the model had seen when this run began.
    pub fn first_sample(&self) -> u64 {
        self.base.as_ref().map_or(0, Base::samples_seen)
    }
}
