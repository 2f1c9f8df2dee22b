//! One layer of a stack: how it responds, learns and is saved.

use antihebb_linalg::{product, vectorised};
use ndarray::{Array2, ArrayView2, Axis};

use super::convolved::Convolved;
use super::layer_params::{Activation, PoolKind};
use super::maps::Maps;
use super::normalise::{BatchNorm, Zca, standardise};
use super::plan::Plan;
use crate::checks::{check_memory, check_size};
use crate::kernels::{Kernels, Tiles, triangle};
use crate::models::AnyModel;
use crate::{Convergence, Encoded, Error, Learner, Model, Order, Result, Seed, State, Training};

/// The most values of patches and their codes that a model is handed at a time.
const AT_ONCE: usize = 1 << 19;

enum Unit {
    /// The patches so far, of a layer that is fitted at the end of its turn.
    Storing(Vec<f32>),
    Patches(AnyModel),
    /// With the patches that it has learned from.
    Pictures(Convolved, u64),
}

/// Where a layer stands in its turn.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    /// The batches that it has had.
    pub(super) done: u64,
    /// All that it will have.
    pub(super) length: u64,
}

pub(super) struct Layer {
    pub(super) plan: Plan,
    seed: Seed,
    pub(super) norm: Option<BatchNorm>,
    zca: Option<Zca>,
    unit: Unit,
    /// How the iterations of its learning ended.
    pub(super) ending: Convergence,
}

impl Layer {
    pub(super) fn new(plan: Plan, seed: Seed) -> Result<Self> {
        let start = || plan.params.model.build(plan.width(), &Training::new(0, seed));
        let unit = match (if plan.params.stores() { None } else { start()? }, plan.convolved()) {
            (Some(model), Some(params)) => Unit::Pictures(Convolved::new(params, model.fields().view())?, 0),
            (Some(model), None) => Unit::Patches(model),
            (None, _) => Unit::Storing(Vec::new()),
        };
        check_memory(plan.window.count(), plan.output()[0])?;
        check_memory(1, plan.input[0])?;
        Ok(Self {
            norm: plan.params.batch_norm.then(|| BatchNorm::new(plan.input[0])),
            plan,
            seed,
            zca: None,
            unit,
            ending: Convergence::default(),
        })
    }

    pub(super) fn has_model(&self) -> bool {
        !matches!(self.unit, Unit::Storing(_))
    }

    /// The model's fields, as they apply to a patch before its whitening. Zeros while there is no model.
    pub(super) fn kernels(&self) -> Array2<f32> {
        match (&self.unit, &self.zca) {
            (Unit::Storing(_), _) => Array2::zeros((self.plan.output()[0], self.plan.width())),
            (Unit::Patches(model), Some(zca)) => product(model.fields().view(), zca.matrix.view()),
            (Unit::Patches(model), None) => model.fields(),
            (Unit::Pictures(convolved, _), _) => convolved.forward(),
        }
    }

    /// The model's codes of `patches`, which have had all that comes before it.
    pub(super) fn encode_patches(&self, patches: ArrayView2<f32>) -> Result<Encoded> {
        match &self.unit {
            Unit::Storing(_) => {
                Err(Error::Degenerate("it has not had its turn to learn: finish the training"))
            }
            Unit::Patches(model) => model.encode(patches),
            Unit::Pictures(..) => self.plan.params.model.restore(&self.model_state())?.encode(patches),
        }
    }

    /// The model's code at each place, with learning frozen.
    pub(super) fn respond(&self, mut input: Maps, ending: &mut Convergence) -> Result<Maps> {
        self.norm.iter().for_each(|norm| norm.apply(&mut input));
        self.codes(&input, ending)
    }

    fn codes(&self, input: &Maps, ending: &mut Convergence) -> Result<Maps> {
        let window = &self.plan.window;
        if let Unit::Pictures(convolved, _) = &self.unit {
            return self.checked(convolved.respond(&Tiles::new(input, window)?));
        }
        let places: Vec<_> = (0..input.pictures() * window.count()).collect();
        let mut values = Array2::zeros((places.len(), self.plan.output()[0]));
        for (places, mut out) in
            places.chunks(self.at_once()).zip(values.axis_chunks_iter_mut(Axis(0), self.at_once()))
        {
            let encoded = self.encode_patches(self.patches(input, places)?.view())?;
            *ending += encoded.convergence;
            out.assign(&encoded.codes);
        }
        Ok(Maps { values, size: window.places() })
    }

    fn checked(&self, codes: Array2<f32>) -> Result<Maps> {
        Ok(Maps { values: Encoded::direct(codes).checked()?.codes, size: self.plan.window.places() })
    }

    fn at_once(&self) -> usize {
        (AT_ONCE / (self.plan.width() + self.plan.output()[0])).max(256)
    }

    fn patches(&self, input: &Maps, places: &[usize]) -> Result<Array2<f32>> {
        let mut patches = input.patches(&self.plan.window, places);
        self.plan.params.patch_norm.iter().for_each(|floor| standardise(&mut patches, floor.get()));
        match &self.zca {
            Some(zca) => zca.apply(patches),
            None => Ok(patches),
        }
    }

    /// Applies the activation, without its power.
    pub(super) fn rectify(&self, codes: &mut Maps) {
        let activation = self.plan.params.activation;
        let units = codes.channels();
        codes.each_picture(
            #[inline(always)]
            |_, values| {
                if activation == Activation::Relu {
                    values.iter_mut().for_each(|value| *value = value.max(0.0));
                } else if activation == Activation::Triangle {
                    for code in values.chunks_exact_mut(units) {
                        triangle(code);
                    }
                }
            },
        );
    }

    /// The layer's output, from the model's `codes`.
    pub(super) fn finish(&self, mut codes: Maps) -> Result<Maps> {
        let params = &self.plan.params;
        let raise = |maps: &mut Maps| {
            maps.each_picture(|_, values| Kernels::default().raise(params.power.get(), values))
        };
        self.rectify(&mut codes);
        // The power keeps the order, so a maximum can come first and leave it fewer values.
        let takes_largest = params.pool.is_some_and(|pool| pool.kind == PoolKind::Max);
        if !takes_largest {
            raise(&mut codes);
        }
        if let Some(pool) = &self.plan.pool {
            codes = codes.pooled(pool, takes_largest);
        }
        if takes_largest {
            raise(&mut codes);
        }
        let values = codes.values.as_slice().expect("standard layout");
        let is_finite = vectorised(
            #[inline(always)]
            || crate::checks::all_finite(values),
        );
        is_finite
            .then_some(codes)
            .ok_or(Error::Degenerate("its output overflowed: lower `power`, or scale the input down"))
    }

    /// Learns from one batch. If it `hands_on`, it gives its output from before the change.
    pub(super) fn learn(&mut self, mut input: Maps, turn: Turn, hands_on: bool) -> Result<Option<Maps>> {
        self.norm.iter_mut().try_for_each(|norm| norm.learn(&mut input))?;
        if let Unit::Pictures(convolved, seen) = &mut self.unit {
            let tiles = Tiles::new(&input, &self.plan.window)?;
            let codes = convolved.respond(&tiles);
            convolved.update(&tiles, &codes)?;
            *seen += codes.nrows() as u64;
            return hands_on.then(|| self.finish(self.checked(codes)?)).transpose();
        }
        let output =
            hands_on.then(|| self.finish(self.codes(&input, &mut Convergence::default())?)).transpose()?;
        let count = match self.has_model() {
            true => self.plan.drawn,
            false => self.stored_by(turn.done + 1, turn) - self.stored_by(turn.done, turn),
        };
        let all = input.pictures() * self.plan.window.count();
        let places: Vec<_> =
            Order::Epochs.rows(all, self.seed.child("patches", turn.done), 0).take(count).collect();
        for places in places.chunks(self.at_once()) {
            let patches = self.patches(&input, places)?;
            match &mut self.unit {
                Unit::Patches(model) => {
                    self.ending += model.online().expect("it does not store").learn(patches.view())?
                }
                Unit::Storing(stored) => stored.extend(&patches),
                Unit::Pictures(..) => unreachable!("it has learned above"),
            }
        }
        if let (Unit::Storing(stored), true) = (&mut self.unit, turn.done + 1 == turn.length) {
            let stored = std::mem::take(stored);
            self.ending = self.fit(stored)?;
        }
        Ok(output)
    }

    /// The patches that are stored after so many batches. They are spread evenly over the turn.
    fn stored_by(&self, done: u64, turn: Turn) -> usize {
        let all = (self.plan.capacity() as u128).min(self.plan.drawn as u128 * u128::from(turn.length));
        (all * u128::from(done) / u128::from(turn.length.max(1))) as usize
    }

    fn fit(&mut self, stored: Vec<f32>) -> Result<Convergence> {
        let params = &self.plan.params;
        let width = self.plan.width();
        let mut patches =
            Array2::from_shape_vec((stored.len() / width, width), stored).expect("whole patches");
        if let Some(floor) = params.zca {
            let zca = self.zca.insert(Zca::fit(patches.view(), floor.get())?);
            for mut block in patches.axis_chunks_iter_mut(Axis(0), 4096) {
                let white = zca.apply(block.to_owned())?;
                block.assign(&white);
            }
        }
        let training = Training::new(patches.nrows() as u64, self.seed).with_shape(self.plan.patch());
        let fitted = params.model.fit(patches.view(), &training)?;
        if fitted.model.units() < params.model.units() {
            let most = fitted.model.units();
            return Err(Error::Other(format!(
                "its patches have rank {most}, or only so many that differ: give it at most so many `units`"
            )));
        }
        self.unit = Unit::Patches(fitted.model);
        Ok(fitted.convergence)
    }

    fn model_state(&self) -> State {
        let width = self.plan.width();
        match &self.unit {
            Unit::Storing(stored) if stored.is_empty() => State::new(width, 0),
            Unit::Storing(stored) => State::new(width, 0).with_rows("stored.patches", stored, width),
            Unit::Patches(model) => model.state(),
            Unit::Pictures(convolved, seen) => State::new(width, *seen).with("forward", &convolved.forward()),
        }
    }

    pub(super) fn save(&self) -> State {
        let state = self.model_state();
        let seen = state.samples_seen();
        let state = self.norm.iter().fold(state, |state, norm| norm.save(state));
        self.zca
            .iter()
            .fold(state, |state, zca| zca.save(state))
            .with_number("model.seen", seen)
            .with_number("model.runs", self.ending.runs)
            .with_number("model.unconverged", self.ending.unconverged)
    }

    /// Takes the arrays of `whole` whose names begin with `prefix`.
    pub(super) fn load(&mut self, whole: &State, prefix: &str, turn: Turn) -> Result<()> {
        let params = &self.plan.params;
        let width = self.plan.width();
        let state = whole.part(prefix, width, whole.number(&format!("{prefix}model.seen"))?);
        self.ending.runs = state.number("model.runs")?;
        self.ending.unconverged = state.number("model.unconverged")?;
        self.norm.iter_mut().try_for_each(|norm| norm.load(&state))?;
        if params.stores() && (turn.done < turn.length || turn.length == 0) {
            let stored = match self.stored_by(turn.done, turn) {
                0 => Vec::new(),
                rows => state.array("stored.patches", &[rows, width])?.iter().copied().collect(),
            };
            self.unit = Unit::Storing(stored);
            return Ok(());
        }
        self.zca = params.zca.map(|_| Zca::load(&state, width)).transpose()?;
        let model = params.model.restore(&state)?;
        check_size("units", params.model.units(), model.units())?;
        self.unit = match self.plan.convolved() {
            Some(params) => {
                Unit::Pictures(Convolved::new(params, model.fields().view())?, state.samples_seen())
            }
            None => Unit::Patches(model),
        };
        Ok(())
    }
}
