//! A trained model of any kind.

use ndarray::{Array2, ArrayView2};

use crate::{Encoded, GoOn, Model, Online, Result, State};

/// The model that [`AnyParams`](crate::models::AnyParams) make.
pub struct AnyModel(Inner);

enum Inner {
    Online(Box<dyn Online>),
    Batch(Box<dyn Model>),
}

impl AnyModel {
    pub(crate) fn of_online(model: Box<dyn Online>) -> Self {
        Self(Inner::Online(model))
    }

    pub(crate) fn of_batch(model: Box<dyn Model>) -> Self {
        Self(Inner::Batch(model))
    }

    /// The model as one that can learn more, unless it is a batch method.
    pub fn online(&mut self) -> Option<&mut dyn Online> {
        match &mut self.0 {
            Inner::Online(model) => Some(&mut **model),
            Inner::Batch(_) => None,
        }
    }

    fn model(&self) -> &dyn Model {
        match &self.0 {
            Inner::Online(model) => &**model,
            Inner::Batch(model) => &**model,
        }
    }
}

impl Model for AnyModel {
    fn inputs(&self) -> usize {
        self.model().inputs()
    }

    fn units(&self) -> usize {
        self.model().units()
    }

    fn fields(&self) -> Array2<f32> {
        self.model().fields()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.model().encode(samples)
    }

    fn encode_with(&self, samples: ArrayView2<f32>, go_on: &GoOn) -> Result<Encoded> {
        self.model().encode_with(samples, go_on)
    }

    fn state(&self) -> State {
        self.model().state()
    }
}
