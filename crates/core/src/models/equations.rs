//! A model that is given as equations.

use std::sync::{Arc, Mutex, PoisonError};

use antihebb_rows::progress::Progress;
use ndarray::ArrayView2;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, json};

use super::AnyParams;
use crate::checks::{check_memory, check_training};
pub use crate::equations::Equations;
use crate::equations::{self, Circuit, Constants, LIBRARY, System};
use crate::integrate::Solver;
use crate::kernels::Kernels;
use crate::parameters::{Json, Kind, Parameter, Parameters, to_json};
use crate::{
    Annotations, Count, DefaultRun, Definition, Error, Facts, Fitted, Learner, OnlineLearner, Result, Seed,
    State, Trainer, Training,
};

/// The model `equations`.
pub const EQUATIONS: Definition<EquationsParams> =
    Definition::online("equations", EquationsParams::default, facts)
        .described(
            "Any rule, as a TOML file of equations. The default is Földiák's network",
            "Földiák (1990)",
        )
        .in_python("Equations")
        .reduced_by(|params, kept| Ok(EquationsParams { survivors: Some(kept.into()), ..params.clone() }))
        .taking_file();

pub(super) fn defaults() -> Vec<AnyParams> {
    vec![EQUATIONS.into()]
}

fn facts(params: &EquationsParams) -> Facts {
    let all = &params.system.projections;
    let lateral = all.iter().filter(|weights| weights.route.is_lateral()).count();
    // Input with rare large samples is scaled down for such rules, which slows them.
    let usual = if params.system.needs.is_centred_at_length() { 200_000 } else { DefaultRun::SAMPLES };
    let samples = params.system.samples.map_or(usual, |samples| samples.get() as u64);
    (Facts::recurrent(params.units).with_forward_matrices(all.len() - lateral).with_lateral_matrices(lateral))
        .with_needs(params.system.needs)
        .with_default_run(DefaultRun::default().with_samples(samples))
        .with_batch(params.batch.map_or(1, Count::get))
        .with_is_sequence(params.system.is_sequence)
        .with_reads_labels(params.system.reads_labels())
        .with_tunable(params.system.tunable.clone())
        .with_why_not_layer(params.system.why_not_layer())
        .with_remarks(params.system.remarks.clone())
}

/// A file of equations, and the values of its parameters.
///
/// As JSON it is one object: the text under `equations`, the fields below, and each of the file's parameters.
///
/// ```
/// use antihebb_core::models::EquationsParams;
/// use antihebb_core::ndarray::array;
/// use antihebb_core::{Learner, Model, Seed, Training};
///
/// let oja = EquationsParams::parse(r#"
///     parameters.rate = 0.1
///     layer = { units = 1, output = "sum(w)" }
///     weights.w = { from = "input", start = 0.1, learn = "w += rate * post * (pre - post * w)" }
/// "#)?;
/// let samples = array![[3.0, 4.0]];
/// let model = oja.with("rate", 0.01)?.fit(samples.view(), &Training::new(100, Seed::new(1)))?.model;
/// assert!((model.fields()[(0, 0)] - 0.6).abs() < 1e-5);
/// # Ok::<(), antihebb_core::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquationsParams {
    /// The size of the layer.
    pub units: Count,
    /// Tuned, or a plain walk of each equation's tree.
    pub kernels: Kernels,
    solver: Option<Solver>,
    batch: Option<Count>,
    values: Vec<f64>,
    /// The units that take part, in the part of a lesioned model that is left.
    survivors: Option<Vec<usize>>,
    system: Arc<System>,
}

impl EquationsParams {
    /// Checks the text of a file. An error is [`Error::Equations`].
    pub fn parse(text: &str) -> Result<Self> {
        // A sweep reads one text for each of its cells.
        static LATEST: Mutex<Option<Arc<System>>> = Mutex::new(None);
        let latest = || LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        let known = latest().clone().filter(|system| system.text == text);
        let system = known.map_or_else(|| equations::read(text).map(Arc::new), Ok)?;
        *latest() = Some(system.clone());
        let values = system.parameters.iter().map(|(_, default)| *default).collect();
        Ok(Self {
            units: system.units,
            kernels: Kernels::default(),
            solver: system.solver,
            batch: system.batch,
            values,
            survivors: None,
            system,
        })
    }

    /// The name and the text of each shipped file.
    pub fn library() -> impl Iterator<Item = (&'static str, &'static str)> {
        LIBRARY.iter().copied()
    }

    /// The text of the file, whose parameters may have had other values.
    pub fn text(&self) -> &str {
        &self.system.text
    }

    /// The file's line on what it is, or nothing.
    pub fn summary(&self) -> &str {
        &self.system.summary
    }

    /// The file's paper, or nothing.
    pub fn reference(&self) -> &str {
        &self.system.reference
    }

    /// Sets the number of [`units`](Self::units).
    pub fn with_units(self, units: usize) -> Result<Self> {
        Ok(Self { units: Count::new(units).map_err(|error| error.of_parameter("units"))?, ..self })
    }

    /// Replaces the solver of a layer that settles.
    pub fn with_solver(self, solver: Solver) -> Result<Self> {
        self.solver
            .ok_or_else(|| Error::Other("these equations have no `settle`, and so no solver".into()))?;
        Ok(Self { solver: Some(solver), ..self })
    }

    /// Sets the number of `samples` over which each update is averaged, for a file that has a `batch`.
    pub fn with_batch(self, samples: usize) -> Result<Self> {
        self.batch.ok_or_else(|| {
            Error::Other("these equations have no `batch`: add one above their tables".into())
        })?;
        Ok(Self { batch: Some(Count::new(samples).map_err(|error| error.of_parameter("batch"))?), ..self })
    }

    /// Makes a network that has seen no sample, whose random start and noise come from `seed`.
    pub fn build(&self, inputs: usize, seed: Seed) -> Result<Equations> {
        Equations::new(self.circuit(inputs)?, seed)
    }

    fn circuit(&self, inputs: usize) -> Result<Circuit> {
        if inputs == 0 {
            return Err(Error::Empty);
        }
        check_memory(self.units.get(), inputs.saturating_add(2))?;
        let constants = Constants::new(&self.values, self.units.get(), self.survivors.as_deref(), inputs);
        Circuit::new(
            self.system.clone(),
            constants,
            self.solver,
            self.kernels,
            self.batch.map_or(1, Count::get),
        )
    }

    /// Sets one of the file's parameters to `value`.
    pub fn with(mut self, name: &str, value: f64) -> Result<Self> {
        let at = self.system.parameters.iter().position(|(known, _)| known == name);
        let at = at.ok_or_else(|| Error::Other(format!("these equations have no parameter {name:?}")))?;
        if !(value as f32).is_finite() {
            return Err(Error::OutOfRange { value, expected: "a finite number of single precision" });
        }
        self.values[at] = value;
        Ok(self)
    }
}

impl Default for EquationsParams {
    fn default() -> Self {
        Self::parse(equations::FOLDIAK).expect("a shipped file")
    }
}

impl PartialEq for EquationsParams {
    fn eq(&self, other: &Self) -> bool {
        to_json(self) == to_json(other)
    }
}

impl Serialize for EquationsParams {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let own = self
            .system
            .parameters
            .iter()
            .zip(&self.values)
            .map(|((name, _), value)| (name.as_str(), json!(value)));
        let solver = self.solver.map(|solver| ("solver", to_json(&solver)));
        let batch = self.batch.map(|batch| ("batch", json!(batch)));
        let last = [("kernels", json!(self.kernels)), ("equations", json!(self.text()))];
        out.collect_map(
            [("units", json!(self.units))].into_iter().chain(own).chain(batch).chain(solver).chain(last),
        )
    }
}

/// What is left out has the file's value.
impl<'de> Deserialize<'de> for EquationsParams {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        fn read<T: de::DeserializeOwned>(value: &Json) -> Result<T> {
            T::deserialize(value).map_err(|error| Error::Other(error.to_string()))
        }
        let given = Map::deserialize(source)?;
        let text = given.get("equations").ok_or_else(|| de::Error::missing_field("equations"))?;
        let set = |params: Self, (key, value): (&String, &Json)| match key.as_str() {
            "equations" => Ok(params),
            "units" => Ok(Self { units: read(value)?, ..params }),
            "kernels" => Ok(Self { kernels: read(value)?, ..params }),
            "solver" => params.with_solver(read(value)?),
            "batch" if params.batch.is_some() => params.with_batch(read(value)?),
            name => params.with(name, read(value)?),
        };
        let defaults = read::<String>(text).and_then(|text| Self::parse(&text));
        defaults.and_then(|defaults| given.iter().try_fold(defaults, set)).map_err(de::Error::custom)
    }
}

/// Only what every file has.
impl Parameters for EquationsParams {
    fn kind() -> Kind {
        Kind::Group(vec![
            Parameter::of::<Count>("units", "The size of the layer."),
            Parameter::of::<Kernels>("kernels", "Tuned, or a plain walk of each equation's tree."),
            Parameter::of::<String>("equations", "The text of the file."),
        ])
    }
}

impl Learner for EquationsParams {
    type Model = Equations;

    fn fit(&self, samples: ArrayView2<f32>, training: &Training) -> Result<Fitted<Equations>> {
        self.fit_with_progress(samples, training, &|_| true)
    }

    fn fit_with_progress(
        &self,
        samples: ArrayView2<f32>,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Equations>> {
        self.fit_annotated(samples, Annotations::NONE, training, progress)
    }

    fn fit_annotated(
        &self,
        samples: ArrayView2<f32>,
        annotations: &Annotations,
        training: &Training,
        progress: &Progress,
    ) -> Result<Fitted<Equations>> {
        check_training(samples)?;
        let mut model = self.build(samples.ncols(), training.seed)?;
        let trainer = Trainer::new().with_progress(progress).with_annotations(annotations);
        let convergence = trainer.draw(&mut model, samples, training)?;
        Ok(Fitted::new(model, convergence))
    }

    fn restore(&self, state: &State) -> Result<Equations> {
        Equations::restore(self.circuit(state.inputs())?, state)
    }
}

impl OnlineLearner for EquationsParams {
    fn untrained(&self, inputs: usize, training: &Training) -> Result<Equations> {
        self.build(inputs, training.seed)
    }
}
