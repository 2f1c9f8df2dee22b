//! A model that has lost some of its units.
//!
//! A lesioned unit must neither inhibit nor win, whatever the kind of competition. So the model is made again from its
//! surviving units alone, and its codes and arrays are put back in the places that those units had.

use std::collections::BTreeMap;

use antihebb_rows::progress::Progress;
use ndarray::{Array2, ArrayD, ArrayView1, ArrayView2, ArrayViewD, ArrayViewMutD, Axis};

use super::any::AnyModel;
use crate::{Annotations, Convergence, Cursor, Encoded, Error, Model, Online, Order, Result, State, Trace};

/// The array of a [`State`] that has a 1 for each lesioned unit of the layer, and a 0 for each other.
/// [`AnyParams`](crate::models::AnyParams) restore such a state as a model in which those units take no part.
pub const LESIONED: &str = "lesion.units";

/// The units that `state` marks as intact, if it has a lesion.
pub(super) fn survivors(state: &State) -> Result<Option<Vec<usize>>> {
    let Some(flags) = state.get(LESIONED) else { return Ok(None) };
    let survivors =
        Vec::from_iter(flags.iter().zip(0..).filter(|(flag, _)| **flag == 0.0).map(|(_, unit)| unit));
    if survivors.is_empty() {
        return Err(Error::Degenerate("a lesion must leave at least one unit"));
    }
    Ok(Some(survivors))
}

/// The axes of each array that count the units, and the units that survive.
pub(super) struct Layout {
    axes: BTreeMap<String, Vec<Axis>>,
    survivors: Vec<usize>,
    layer_size: usize,
}

impl Layout {
    /// Finds the axes of the units in `whole`. They are those that are shorter in `smaller`, the state of a model with
    /// only as many units as survive. A batch method has no such state, and its units are along each array's first axis.
    pub(super) fn new(whole: &State, smaller: Option<&State>, survivors: Vec<usize>) -> Self {
        let layer_size = whole.get(LESIONED).map_or(0, |flags| flags.len());
        let of_array = |(name, array): (&str, ArrayViewD<f32>)| {
            let counts_units = |&axis: &usize| match smaller {
                Some(smaller) => {
                    smaller.get(name).is_some_and(|own| own.shape().get(axis) == Some(&survivors.len()))
                }
                None => axis == 0 && name != "mean",
            };
            let full_length = (0..array.ndim()).filter(|&axis| array.shape()[axis] == layer_size);
            (name.to_owned(), full_length.filter(counts_units).map(Axis).collect())
        };
        let axes = whole.arrays().filter(|(name, _)| *name != LESIONED).map(of_array).collect();
        Self { axes, survivors, layer_size }
    }

    /// The state of the surviving units alone.
    pub(super) fn reduce(&self, whole: &State) -> State {
        let mut reduced = State::new(whole.inputs(), whole.samples_seen());
        for (name, array) in whole.arrays().filter(|(name, _)| *name != LESIONED) {
            let select = |array: ArrayD<f32>, axis: &Axis| array.select(*axis, &self.survivors);
            reduced = reduced.with(name, &self.axes_of(name).iter().fold(array.to_owned(), select));
        }
        reduced
    }

    /// The inverse of [`reduce`](Self::reduce). The lesioned units have the values that they have in `whole`.
    fn expand(&self, reduced: &State, whole: &State) -> State {
        let mut expanded = State::new(reduced.inputs(), reduced.samples_seen());
        for (name, part) in reduced.arrays() {
            let axes = self.axes_of(name);
            let mut array = whole.get(name).filter(|_| !axes.is_empty()).unwrap_or(part.view()).to_owned();
            scatter(part, array.view_mut(), axes, &self.survivors);
            expanded = expanded.with(name, &array);
        }
        expanded.with(LESIONED, whole.get(LESIONED).expect("it has a lesion"))
    }

    fn axes_of(&self, name: &str) -> &[Axis] {
        self.axes.get(name).map_or(&[], Vec::as_slice)
    }
}

/// Writes `part` into `whole`, at these `places` along each of the rising `axes`.
fn scatter(part: ArrayViewD<f32>, mut whole: ArrayViewMutD<f32>, axes: &[Axis], places: &[usize]) {
    let Some((&last, earlier)) = axes.split_last() else { return whole.assign(&part) };
    for (slice, &place) in part.axis_iter(last).zip(places) {
        scatter(slice, whole.index_axis_mut(last, place), earlier, places);
    }
}

/// Spreads `values` along `axis` to these `places` among so many, with zeros between.
fn spread(values: Array2<f32>, axis: Axis, places: &[usize], length: usize) -> Array2<f32> {
    let mut shape = values.raw_dim();
    shape[axis.index()] = length;
    let mut whole = Array2::zeros(shape);
    scatter(values.view().into_dyn(), whole.view_mut().into_dyn(), &[axis], places);
    whole
}

/// A model whose lesioned units have codes and fields of zero, and keep the weights that they had.
pub(super) struct Lesioned {
    /// The model of the surviving units.
    rest: AnyModel,
    layout: Layout,
    /// The state of all units when the model was restored.
    whole: State,
    code_units: Vec<usize>,
    /// The columns of the code that the survivors fill.
    columns: Vec<usize>,
    populations: Vec<(String, Vec<usize>)>,
}

impl Lesioned {
    /// Puts `rest` in the place of the `intact` model, whose state with the lesion is `whole`.
    pub(super) fn wrap(rest: AnyModel, intact: &AnyModel, whole: State, layout: Layout) -> AnyModel {
        let code_units = intact.code_units();
        let survives = |column: &usize| layout.survivors.binary_search(&code_units[*column]).is_ok();
        let columns = (0..code_units.len()).filter(survives).collect();
        let model = Self { rest, layout, whole, code_units, columns, populations: intact.populations() };
        if intact.as_online().is_some() {
            AnyModel::of_online(model)
        } else {
            AnyModel::of_batch(Box::new(model))
        }
    }

    fn learner(&self) -> &dyn Online {
        self.rest.as_online().expect("only an online model is wrapped as one")
    }

    fn learner_mut(&mut self) -> &mut dyn Online {
        self.rest.online().expect("only an online model is wrapped as one")
    }
}

impl Model for Lesioned {
    fn inputs(&self) -> usize {
        self.rest.inputs()
    }

    fn units(&self) -> usize {
        self.code_units.len()
    }

    fn fields(&self) -> Array2<f32> {
        spread(self.rest.fields(), Axis(0), &self.columns, self.units())
    }

    fn encode(&self, samples: ArrayView2<f32>) -> Result<Encoded> {
        self.encode_with_progress(samples, &|_| true)
    }

    fn encode_with_progress(&self, samples: ArrayView2<f32>, progress: &Progress) -> Result<Encoded> {
        self.encode_next(samples, Annotations::NONE, &mut Cursor::default(), progress)
    }

    fn encode_next(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        cursor: &mut Cursor,
        progress: &Progress,
    ) -> Result<Encoded> {
        let Encoded { codes, convergence } = self.rest.encode_next(samples, annotations, cursor, progress)?;
        Ok(Encoded::new(spread(codes, Axis(1), &self.columns, self.units()), convergence))
    }

    fn traceable(&self) -> Vec<String> {
        self.rest.traceable()
    }

    fn trace(
        &self,
        sample: ArrayView1<f32>,
        names: &[String],
        annotations: &Annotations,
        cursor: &mut Cursor,
    ) -> Result<Vec<Trace>> {
        let mut traces = self.rest.trace(sample, names, annotations, cursor)?;
        for trace in traces.iter_mut().filter(|trace| trace.is_of_units) {
            let values = std::mem::take(&mut trace.values);
            trace.values = spread(values, Axis(1), &self.layout.survivors, self.layout.layer_size);
        }
        Ok(traces)
    }

    fn code_units(&self) -> Vec<usize> {
        self.code_units.clone()
    }

    fn populations(&self) -> Vec<(String, Vec<usize>)> {
        self.populations.clone()
    }

    fn state(&self) -> State {
        self.layout.expand(&self.rest.state(), &self.whole)
    }
}

impl Online for Lesioned {
    fn learn(&mut self, samples: ArrayView2<f32>) -> Result<Convergence> {
        self.learner_mut().learn(samples)
    }

    fn learn_annotated(
        &mut self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
    ) -> Result<Convergence> {
        self.learner_mut().learn_annotated(samples, annotations)
    }

    fn cursor(&self) -> Cursor {
        self.learner().cursor()
    }

    fn freeze(&mut self, names: &[String]) -> bool {
        self.learner_mut().freeze(names)
    }

    fn set_state(&mut self, state: &State) -> Result<()> {
        let reduced = self.layout.reduce(state);
        self.learner_mut().set_state(&reduced)
    }

    fn samples_seen(&self) -> u64 {
        self.learner().samples_seen()
    }

    fn order(&self) -> Order {
        self.learner().order()
    }
}
