//! A trained model behind the steps that prepare its input.

use std::ops::AddAssign;
use std::sync::{Arc, Mutex, PoisonError};

use antihebb_core::models::AnyModel;
use antihebb_core::ndarray::{Array2, ArrayView2, CowArray, Ix2};
use antihebb_core::{
    Annotations, Convergence, Cursor, Encoded, Error, Fitted, Learner, Model, Preparation, Result, State,
    Training,
};
use antihebb_data::preprocess::{on_minus_off, on_off};
use antihebb_rows::progress::Progress;

/// Takes a suite's samples, whatever its model needs of them. As a [`Learner`] it returns itself, so that a suite
/// measures it and trains nothing.
#[derive(Clone)]
pub(super) struct PreparedModel {
    /// `None` hands on the input itself.
    model: Option<Arc<AnyModel>>,
    inputs: usize,
    signed: bool,
    preparation: Preparation,
    /// The iterations of all its encoding so far.
    encoding: Arc<Mutex<Convergence>>,
}

/// Returns `samples`, or if they are to be `signed`, their ON channel less their OFF channel.
pub(super) fn present(samples: ArrayView2<f32>, signed: bool) -> CowArray<f32, Ix2> {
    if signed { on_minus_off(samples).expect("patches have two channels").into() } else { samples.into() }
}

impl PreparedModel {
    /// Puts `model` behind [`present`] and a `preparation`. A sample of the suite has so many `inputs`.
    pub(super) fn new(model: AnyModel, inputs: usize, signed: bool, preparation: Preparation) -> Self {
        Self { model: Some(Arc::new(model)), signed, preparation, ..Self::identity(inputs) }
    }

    /// Creates the model whose code is its input.
    pub(super) fn identity(inputs: usize) -> Self {
        Self {
            model: None,
            inputs,
            signed: false,
            preparation: Preparation::default(),
            encoding: Arc::default(),
        }
    }

    /// Returns the iterations of all its encoding so far.
    pub(super) fn encoding(&self) -> Convergence {
        *self.encoding.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Learner for PreparedModel {
    type Model = Self;

    fn fit(&self, _: ArrayView2<f32>, _: &Training) -> Result<Fitted<Self>> {
        Ok(Fitted::new(self.clone(), Convergence::default()))
    }

    fn restore(&self, _: &State) -> Result<Self> {
        Err(Error::Other("the comparison saves no model".into()))
    }
}

impl Model for PreparedModel {
    fn inputs(&self) -> usize {
        self.inputs
    }

    fn units(&self) -> usize {
        self.model.as_ref().map_or(self.inputs, |model| model.units())
    }

    fn fields(&self) -> Array2<f32> {
        let Some(model) = &self.model else { return Array2::eye(self.inputs) };
        let fields = self.preparation.fields_on_samples(model.fields());
        if self.signed { on_off(fields.view()) } else { fields }
    }

    fn kernels(&self) -> Option<(Array2<f32>, [usize; 3])> {
        self.model.as_ref()?.kernels()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_with_progress(samples, &|_| true)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        // A model that works in time must not carry one picture's state over to the next.
        let alone = Annotations::of_groups(&Vec::from_iter(0..samples.nrows()));
        self.encode_next(samples, &alone, &mut Cursor::default(), progress)
    }

    fn encode_next(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        let Some(model) = &self.model else {
            return Ok(Encoded::new(samples.to_owned(), Convergence::default()));
        };
        let presented = present(samples, self.signed);
        let prepared = self.preparation.apply(presented.view().into())?;
        let encoded = model.encode_next(prepared.view(), annotations, cursor, progress)?;
        self.encoding.lock().unwrap_or_else(PoisonError::into_inner).add_assign(encoded.convergence);
        Ok(encoded)
    }

    fn state(&self) -> State {
        self.model.as_ref().map_or_else(|| State::new(self.inputs, 0), |model| model.state())
    }
}
