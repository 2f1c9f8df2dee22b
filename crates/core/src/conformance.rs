//! The checks that every model must pass, shipped or your own.
//!
//! Give them a few hundred samples that suit the model.

use ndarray::{Array2, ArrayView2, ShapeBuilder, s};

use crate::models::{AnyModel, AnyParams};
use crate::{Error, Learner, Model, ModelFile, Online, Seed, State, Training, train};

/// A promise of the model traits that a model does not keep.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The promise, in words.
    #[error("broken promise: {0}")]
    Broken(&'static str),
    /// A call that should have worked did not.
    #[error("a valid call failed: {0}")]
    Failed(#[from] Error),
}

type Checked = Result<(), Violation>;

fn require(kept: bool, promise: &'static str) -> Checked {
    if kept { Ok(()) } else { Err(Violation::Broken(promise)) }
}

/// Checks any model: shapes, bad input, repeatability, memory layout, threads, saving and restoring.
pub fn check<L: Learner>(learner: &L, samples: ArrayView2<f32>) -> Checked {
    let training = training(samples)?;
    let model = learner.fit(samples, &training)?.model;
    let codes = model.encode(samples)?.codes;

    require(model.inputs() == samples.ncols(), "`inputs` is the width of the samples")?;
    require(codes.dim() == (samples.nrows(), model.units()), "codes are samples x units")?;
    require(model.fields().dim() == (model.units(), model.inputs()), "fields are units x inputs")?;
    require(is_finite(&codes) && is_finite(&model.fields()), "codes and fields are finite")?;
    require(codes.rows().into_iter().any(|code| code != codes.row(0)), "codes depend on the input")?;
    require(model.encode(samples)?.codes == codes, "encoding twice gives the same codes")?;

    let by_columns = Array2::from_shape_fn(samples.raw_dim().f(), |index| samples[index]);
    require(model.encode(by_columns.view())?.codes == codes, "memory layout does not change the codes")?;
    let refitted = learner.fit(by_columns.view(), &training)?.model;
    require(refitted.state() == model.state(), "the same seed gives the same model in any memory layout")?;

    for threads in [1, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        let pool = pool.map_err(|error| Error::Other(error.to_string()))?;
        let again = pool.install(|| learner.fit(samples, &training)?.model.encode(samples))?;
        require(again.codes == codes, "the number of threads does not change the codes")?;
    }

    let restored = learner.restore(&model.state())?;
    require(restored.state() == model.state(), "a restored model has the saved state")?;
    require(restored.encode(samples)?.codes == codes, "a restored model gives the same codes")?;
    let file = ModelFile::new("checked", &(), model.state(), training.seed)?;
    require(
        ModelFile::from_bytes(&file.to_bytes()?)? == file,
        "the state comes back whole from a model file",
    )?;
    require(learner.restore(&State::new(model.inputs(), 0)).is_err(), "a state with no arrays is refused")?;

    check_odd_input(learner, &model, samples, &training)
}

/// Runs [`check`], then checks that learning can be split, saved and resumed without a trace.
///
/// ```
/// use antihebb_core::conformance::check_online;
/// use antihebb_core::models::CompetitiveParams;
/// use antihebb_core::ndarray::Array2;
///
/// let patterns = Array2::from_shape_fn((200, 16), |(row, input)| f32::from((row + input) % 5 == 0));
/// assert_eq!(check_online(&CompetitiveParams::default(), patterns.view()), Ok(()));
/// ```
pub fn check_online<L: Learner<Model: Online>>(learner: &L, samples: ArrayView2<f32>) -> Checked {
    check(learner, samples)?;
    check_learning(learner, samples, |model| model)
}

/// Runs [`check_online`] or [`check`], whichever suits the model.
pub fn check_any(params: &AnyParams, samples: ArrayView2<f32>) -> Checked {
    check(params, samples)?;
    if !params.is_online() {
        return Ok(());
    }
    check_learning(params, samples, |model: &mut AnyModel| model.online().expect("its definition says so"))
}

fn check_learning<L: Learner>(
    learner: &L,
    samples: ArrayView2<f32>,
    online: fn(&mut L::Model) -> &mut dyn Online,
) -> Checked {
    let training = training(samples)?;
    let mut unbroken = learner.fit(samples, &training)?.model;
    require(online(&mut unbroken).samples_seen() == training.samples, "`samples_seen` counts the samples")?;

    let early = learner.fit(samples, &Training { samples: training.samples / 3, ..training })?.model;
    require(early.fields() != unbroken.fields(), "learning changes the fields")?;
    let mut resumed = learner.restore(&early.state())?;
    let resumed = online(&mut resumed);
    train(resumed, samples, &training)?;
    require(resumed.state() == unbroken.state(), "a resumed run equals an unbroken one")?;

    let mut at_once = learner.restore(&unbroken.state())?;
    online(&mut at_once).learn(samples)?;
    for row in 0..samples.nrows() {
        resumed.learn(samples.slice(s![row..=row, ..]))?;
    }
    require(resumed.state() == at_once.state(), "learning row by row equals learning a batch")?;

    require(resumed.learn(spoilt(samples, f32::NAN).view()).is_err(), "learning from NaN is refused")?;
    resumed.learn(samples.slice(s![..0, ..]))?;
    require(resumed.state() == at_once.state(), "refused or empty input leaves the model as it was")?;

    resumed.learn(Array2::zeros((2, samples.ncols())).view())?;
    require(is_finite(&resumed.fields()), "blank samples leave the fields finite")
}

fn check_odd_input<L: Learner>(
    learner: &L,
    model: &L::Model,
    samples: ArrayView2<f32>,
    training: &Training,
) -> Checked {
    let place = (samples.nrows() - 1, samples.ncols() - 1);
    let names_place =
        |error| matches!(error, Some(Error::NotFinite { row, column, .. }) if (row, column) == place);
    for value in [f32::NAN, f32::INFINITY] {
        let spoilt = spoilt(samples, value);
        require(
            names_place(model.encode(spoilt.view()).err())
                && names_place(learner.fit(spoilt.view(), training).err()),
            "NaN and infinity are refused, with their row and column",
        )?;
    }
    let no_rows = samples.slice(s![..0, ..]);
    require(learner.fit(no_rows, training).is_err(), "fitting no samples is refused")?;
    require(learner.fit(samples.slice(s![.., ..0]), training).is_err(), "fitting no columns is refused")?;
    require(model.encode(samples.slice(s![.., 1..])).is_err(), "samples of another width are refused")?;
    require(model.encode(no_rows)?.codes.dim() == (0, model.units()), "no samples give no codes")?;

    let one_row = samples.slice(s![..1, ..]);
    require(is_finite(&model.encode(one_row)?.codes), "one sample gives a finite code")?;
    let blank = Array2::zeros((2, samples.ncols()));
    require(is_finite(&model.encode(blank.view())?.codes), "blank samples give finite codes")?;
    require(
        learner.fit(one_row, training).ok().is_none_or(|fitted| is_finite(&fitted.model.fields())),
        "fitting one sample gives finite fields or an error",
    )?;
    let huge = samples.mapv(|value| value.clamp(-1.0, 1.0) * 1e30);
    require(
        learner.fit(huge.view(), training).ok().is_none_or(|fitted| is_finite(&fitted.model.fields())),
        "fitting huge values gives finite fields or an error",
    )
}

fn training(samples: ArrayView2<f32>) -> Result<Training, Error> {
    if samples.is_empty() { Err(Error::Empty) } else { Ok(Training::new(600, Seed::new(1))) }
}

/// A copy with `value` in its last cell.
fn spoilt(samples: ArrayView2<f32>, value: f32) -> Array2<f32> {
    let mut copy = samples.to_owned();
    copy[(samples.nrows() - 1, samples.ncols() - 1)] = value;
    copy
}

fn is_finite(values: &Array2<f32>) -> bool {
    values.iter().all(|value| value.is_finite())
}
