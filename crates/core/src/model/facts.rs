//! What the trainer, the suites and the advice to users need to know of a model.

use antihebb_derive::Builders;
use serde::{Deserialize, Serialize};

use crate::parameters::Json;
use crate::{Count, InputNeeds, InputScale};

/// The facts about a model with certain parameters. Where one is left out, no advice is given on that point.
#[derive(Clone, Debug, PartialEq, Builders)]
#[non_exhaustive]
pub struct Facts {
    /// The number of units asked for.
    pub units: usize,
    /// What it needs of its input.
    pub needs: InputNeeds,
    /// The model's size and length of training, if the user names none.
    pub default_run: DefaultRun,
    /// How many matrices of `units x inputs` it holds. They size its memory, unless
    /// [`Learner::memory`](crate::Learner::memory) does.
    pub forward_matrices: usize,
    /// The number of its matrices of `units x units`.
    pub lateral_matrices: usize,
    /// The fixed point of the model's rule, if that is known.
    pub fixed_point: Option<FixedPoint>,
    /// The parameters to raise if its iterations stop at their limit, as they should stand in a sentence.
    pub limits: &'static str,
    /// The parameter that makes a sample's code depend on the samples that it is encoded with, if one does.
    pub joint_codes: Option<&'static str>,

    /// Sentences on what in these parameters is likely a mistake.
    pub remarks: Vec<String>,
    /// The samples for which an online model changes its weights once.
    pub batch: usize,
    /// Whether its state carries from one row to the next, so that the groups of the rows matter.
    pub is_sequence: bool,
    /// Whether its rule reads each sample's label.
    pub reads_labels: bool,
    /// The learning rates that a comparison may tune, by their keys, such as `schedule.rate`.
    pub tunable: Vec<String>,
    /// Why it cannot be a layer of a stack, if it cannot.
    pub why_not_layer: Option<&'static str>,
    /// Why its units cannot be lesioned, if they cannot.
    pub why_not_lesion: Option<&'static str>,
    /// How its units compete for a sample, if that is known.
    pub competition: Option<Competition>,
    /// Whether it takes whole pictures, with their channels, rows and columns.
    pub takes_pictures: bool,
    /// The channels, rows and columns of a sample, if its parameters state them.
    pub shape: Option<[usize; 3]>,
    /// Whether it has to guess the shape of samples that state none.
    pub needs_shape: bool,
    /// The facts of each layer, if it has several models as layers.
    pub layers: Vec<Facts>,
}

impl Facts {
    /// One matrix of forward weights, and nothing else known.
    pub fn new(units: Count) -> Self {
        Self {
            units: units.get(),
            needs: InputNeeds::default(),
            default_run: DefaultRun::default(),
            forward_matrices: 1,
            lateral_matrices: 0,
            fixed_point: None,
            limits: "its limit of iterations",
            joint_codes: None,

            remarks: Vec::new(),
            batch: 1,
            is_sequence: false,
            reads_labels: false,
            tunable: Vec::new(),
            why_not_layer: None,
            why_not_lesion: None,
            competition: None,
            takes_pictures: false,
            shape: None,
            needs_shape: false,
            layers: Vec::new(),
        }
    }

    /// Returns the facts of a layer with lateral weights that settles under a parameter `solver`.
    pub fn recurrent(units: Count) -> Self {
        Self::new(units).with_lateral_matrices(1).with_limits("`solver.steps`")
    }

    /// Declares the `keys` of the learning rates that a comparison may tune.
    #[must_use]
    pub fn tuned_by(self, keys: &[&str]) -> Self {
        self.with_tunable(keys.iter().map(|key| key.to_string()).collect())
    }

    /// Sets the scale of input that the model's defaults suit.
    #[must_use]
    pub fn with_scale(mut self, scale: InputScale) -> Self {
        self.needs.scale = scale;
        self
    }
}

/// The size and the length of training that a model gets when the user names none.
#[derive(Clone, Debug, PartialEq, Builders)]
pub struct DefaultRun {
    /// How the number of units is chosen. It is never above that of the parameters.
    pub units: DefaultUnits,
    /// The samples that an online model draws.
    pub samples: u64,
    /// Parameters that are set to suit that length, such as the fall of a learning rate, unless the user changed them.
    pub schedule: Vec<(&'static str, Json)>,
}

impl Default for DefaultRun {
    fn default() -> Self {
        Self::new(DefaultUnits::Preset, Self::SAMPLES)
    }
}

impl DefaultRun {
    /// The length of a run, for a model that states none.
    pub const SAMPLES: u64 = 50_000;

    /// A run of so many `samples`, with no change to any other parameter.
    pub fn new(units: DefaultUnits, samples: u64) -> Self {
        Self { units, samples, schedule: Vec::new() }
    }
}

/// How the number of units follows from the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefaultUnits {
    /// The number of units is that of the parameters.
    Preset,
    /// There is at most one unit for each of the input's principal components that is not negligible.
    Components,
    /// There is one unit for each input, but at least 32, at most this many, and no more than leaves ten rows for
    /// each.
    InputsUpTo(usize),
}

/// The state to which a rule converges. A fit that ends far from it is an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FixedPoint {
    /// The fields span the principal subspace.
    Subspace {
        /// Whether the components are those of the input less its mean.
        centred: bool,
    },
    /// The fields are the principal components.
    Components {
        /// Whether the components are those of the input less its mean.
        centred: bool,
    },
    /// The units have this mean output.
    MeanRate(f32),
    /// The rows that have learned have 1 as their norm of this order.
    UnitNorm(usize),
}

/// The kinds of competition between units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Competition {
    /// There is no competition: each unit responds on its own, and nothing is learned.
    Absent,
    /// Learning keeps the units apart, and the code is a linear map.
    Linear,
    /// The units that match best win, by rank, by softmax or by distance.
    Winners,
    /// Active units inhibit others through learned lateral weights.
    Inhibition,
    /// Each unit is driven by what the others leave unexplained of the input.
    ExplainingAway,
}
