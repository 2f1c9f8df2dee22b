//! A trained model of any kind.

use std::any::Any;

use antihebb_rows::progress::Progress;
use ndarray::{Array2, ArrayView1, ArrayView2};

use crate::{Annotations, Convergence, Cursor, Encoded, Model, Online, Result, State, Trace};

/// The model that [`AnyParams`](crate::models::AnyParams) make.
pub struct AnyModel(Inner);

enum Inner {
    Online(Box<dyn AnyOnline>),
    Batch(Box<dyn Model>),
}

trait AnyOnline: Online + Any {}

impl<M: Online + Any> AnyOnline for M {}

impl AnyModel {
    pub(crate) fn of_online(model: impl Online + 'static) -> Self {
        Self(Inner::Online(Box::new(model)))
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

    /// The model as one that learns from a stream, for reading, unless it is a batch method.
    pub fn as_online(&self) -> Option<&dyn Online> {
        match &self.0 {
            Inner::Online(model) => Some(&**model),
            Inner::Batch(_) => None,
        }
    }

    /// The model under its own type, such as [`Stack`](crate::models::Stack), if it has that and learns online.
    pub fn downcast<M: Online + 'static>(&self) -> Option<&M> {
        let Inner::Online(model) = &self.0 else { return None };
        (&**model as &dyn Any).downcast_ref()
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

    fn kernels(&self) -> Option<(Array2<f32>, [usize; 3])> {
        self.model().kernels()
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.model().encode(samples)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        self.model().encode_with_progress(samples, progress)
    }

    fn encode_next(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        self.model().encode_next(samples, annotations, cursor, progress)
    }

    fn traceable(&self) -> Vec<String> {
        self.model().traceable()
    }

    fn trace(
        &self,
        sample: ArrayView1<f32>,
        names: &[String],
        annotations: &Annotations,
        cursor: &mut Cursor,
    ) -> Result<Vec<Trace>> {
        self.model().trace(sample, names, annotations, cursor)
    }

    fn code_units(&self) -> Vec<usize> {
        self.model().code_units()
    }

    fn populations(&self) -> Vec<(String, Vec<usize>)> {
        self.model().populations()
    }

    fn layer_shapes(&self) -> Vec<[usize; 3]> {
        self.model().layer_shapes()
    }

    fn layer_convergence(&self) -> Vec<Convergence> {
        self.model().layer_convergence()
    }

    fn encode_layer(&self, layer: usize, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        self.model().encode_layer(layer, samples, progress)
    }

    fn can_encode(&self) -> bool {
        self.model().can_encode()
    }

    fn state(&self) -> State {
        self.model().state()
    }
}
