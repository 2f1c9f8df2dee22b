//! The shapes and the memory of a stack's layers, which are known before any work.

use super::layer_params::LayerParams;
use super::maps::{Shape, Side, Window, square_shape};
use super::params::StackParams;
use crate::models::SoftHebbParams;
use crate::{Count, Error, Learner, Result};

/// The most values of patches that a layer stores by default, and the most patches.
const STORED: (usize, usize) = (1 << 26, 100_000);

/// No side or padding may be larger, so that sums of them cannot overflow.
const LONGEST: usize = 1 << 24;

/// A layer on an input of a certain shape.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) params: LayerParams,
    pub(super) input: Shape,
    pub(super) window: Window,
    pub(super) pool: Option<Window>,
    /// The patches that it learns from in each batch.
    pub(super) drawn: usize,
}

impl Plan {
    fn new(mut params: LayerParams, input: Shape, batch: usize) -> Result<Self> {
        let refuse = |problem: String| Err(Error::Other(problem));
        params.mistake().map_or(Ok(()), |mistake| Err(Error::Other(mistake.into())))?;
        let [_, rows, columns] = input;
        let padding = params.padding;
        let least = rows.min(columns);
        let size = params.kernel.map_or(1, Count::get);
        if padding.max(rows).max(columns).max(params.stride.get()) > LONGEST {
            return refuse("its input, `stride` or `padding` is too large: keep each under 2^24".into());
        } else if size > least + 2 * padding {
            return refuse(format!(
                "its kernel of {size} is larger than its input of {rows}x{columns} with a padding of {padding}: use a smaller kernel, more padding, or less pooling before it"
            ));
        } else if params.reflect && padding >= least {
            return refuse(format!(
                "an input of {rows}x{columns} is too small to reflect a padding of {padding}: lower it, or pad with zeros"
            ));
        } else if params.batch_norm && batch == 1 && rows * columns == 1 {
            return refuse("batch norm needs more than one value of each channel: raise `batch`".into());
        }
        let window = Window([rows, columns].map(|length| Side {
            size: params.kernel.map_or(length, Count::get),
            stride: params.stride.get(),
            padding,
            reflects: params.reflect,
            ..Side::of(length)
        }));
        let [down, across] = window.places();
        let pool = params.pool.map(|pool| {
            let size = pool.size.map_or(1, Count::get);
            let stride = pool.stride.map_or(size, Count::get);
            let parts = pool.grid.map(Count::get);
            Window([down, across].map(|length| Side {
                size,
                stride,
                padding: pool.padding,
                parts,
                ..Side::of(length)
            }))
        });
        let is_too_large = |side: &Side| {
            side.size.max(side.stride) > LONGEST
                || side.parts.unwrap_or(side.size) > side.length + 2 * side.padding
        };
        if pool.iter().flat_map(|pool| &pool.0).any(is_too_large) {
            return refuse(format!(
                "its pool is larger than its {down}x{across} places: use a smaller pool or kernel, or more padding"
            ));
        }
        let drawn = batch.saturating_mul(window.count().min(params.patches.map_or(usize::MAX, Count::get)));
        if params.whole_batch {
            let mut json = params.model.to_json();
            json["batch"] = drawn.into();
            params.model = params.model.with_json(&json).map_err(|error| Error::Other(error.to_string()))?;
        }
        let plan = Self { params, input, window, pool, drawn };
        if plan.params.patch_norm.is_some() && plan.width() == 1 {
            return refuse("a patch of one value has no variance: leave out `patch_norm`".into());
        }
        Ok(plan)
    }

    /// The shape of a patch.
    pub(super) fn patch(&self) -> Shape {
        [self.input[0], self.window.0[0].size, self.window.0[1].size]
    }

    /// The values of a patch.
    pub(super) fn width(&self) -> usize {
        volume(self.patch())
    }

    pub(super) fn output(&self) -> Shape {
        let [rows, columns] = self.pool.unwrap_or(self.window).places();
        [self.params.model.units(), rows, columns]
    }

    /// The most patches that it stores.
    pub(super) fn capacity(&self) -> usize {
        self.params.stored_patches.map_or((STORED.0 / self.width()).clamp(1, STORED.1), Count::get)
    }

    /// The model, if it is SoftHebb and can take whole pictures in place of their patches.
    pub(super) fn convolved(&self) -> Option<&SoftHebbParams> {
        let LayerParams { model, whole_batch: true, patches: None, patch_norm: None, .. } = &self.params
        else {
            return None;
        };
        let own = model.downcast::<SoftHebbParams>()?;
        (own.kernels == crate::kernels::Kernels::Tuned && own.code_sharpness.is_none()).then_some(own)
    }

    /// The values that one picture takes on its way through.
    pub(super) fn load(&self) -> f64 {
        let places = self.window.count() as f64;
        let units = self.params.model.units() as f64;
        let cut = if self.convolved().is_some() { places * self.width() as f64 } else { 0.0 };
        volume(self.input) as f64 + 2.0 * places * units + cut
    }

    /// About how many bytes it takes, with so many pictures on their way.
    pub(super) fn memory(&self, pictures: usize) -> f64 {
        let stored = if self.params.stores() { self.capacity() } else { 0 };
        let width = self.width();
        let model = match self.convolved() {
            // The weights, their change, and a checkpoint's two copies.
            Some(own) => 16.0 * own.units.get() as f64 * width as f64,
            None => self.params.model.memory(stored, width, 0).unwrap_or(0.0),
        };
        let whitening = if self.params.zca.is_some() { 100.0 * (width as f64).powi(2) } else { 0.0 };
        model + whitening + 12.0 * stored as f64 * width as f64 + 4.0 * pictures as f64 * self.load()
    }
}

pub(super) fn volume(shape: Shape) -> usize {
    shape.into_iter().fold(1, usize::saturating_mul)
}

impl StackParams {
    /// The shape of samples of so many `inputs`, which may state their `own`.
    pub(super) fn input_shape(&self, inputs: usize, own: Option<Shape>) -> Result<Shape> {
        let stated = self.shape.map(|shape| shape.map(Count::get));
        let text = crate::error::as_text;
        let is_dense = self.layers.first().is_some_and(|layer| layer.kernel.is_none());
        let guess = if is_dense { Some([inputs, 1, 1]) } else { square_shape(inputs) };
        let problem = match stated.or(own).or(guess) {
            Some(shape) if volume(shape) == inputs && own.is_none_or(|own| own == shape) => return Ok(shape),
            Some(shape) => format!(
                "it takes {} (channels, rows, columns), and the input has {}: give input with those channels and that size, or change `shape`",
                text(shape),
                own.filter(|own| *own != shape).map_or(format!("{inputs} values"), text)
            ),
            None => format!(
                "a kernel needs pictures, and {inputs} values make no square: give `shape` as channels, rows and columns"
            ),
        };
        Err(Error::Other(problem).in_layer(0, &Vec::from_iter(stated)))
    }

    /// An error names the layer, and the shapes up to it.
    pub(super) fn plans(&self, input: Shape) -> Result<Vec<Plan>> {
        let mut shapes = vec![input];
        let mut plans = Vec::new();
        for (index, layer) in self.layers.iter().enumerate() {
            let plan = match self.together && self.layers.len() > 1 && layer.stores() {
                true => Err(Error::Other("it is fitted to stored patches, so it cannot learn at once with others: set `together` to false".into())),
                false => Plan::new(layer.clone(), shapes[index], self.batch.get()),
            };
            let plan = plan.map_err(|error| error.in_layer(index, &shapes))?;
            shapes.push(plan.output());
            plans.push(plan);
        }
        if plans.is_empty() {
            Err(Error::Other("a stack needs at least one layer".into()))
        } else {
            Ok(plans)
        }
    }

    /// Checks all that needs no input: with a `shape`, that includes the size of every kernel.
    pub fn check(&self) -> Result<()> {
        for (index, layer) in self.layers.iter().enumerate() {
            layer
                .mistake()
                .map_or(Ok(()), |mistake| Err(Error::Other(mistake.into()).in_layer(index, &[])))?;
        }
        self.shape.map_or(Ok(()), |shape| self.plans(shape.map(Count::get)).map(drop))
    }
}

/// The shape of the input, and of each layer's output.
pub(super) fn shapes<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> Vec<Shape> {
    let mut plans = plans.into_iter().peekable();
    plans.peek().map(|first| first.input).into_iter().chain(plans.map(Plan::output)).collect()
}
