//! What the trainer, the suites and the advice to users need to know of a model.

use antihebb_derive::Builders;
use serde::{Deserialize, Serialize};

use crate::Count;
use crate::parameters::Json;

/// The facts about a model with certain parameters. Where one is left out, no advice is given on that point.
#[derive(Clone, Debug, PartialEq, Builders)]
#[non_exhaustive]
pub struct Facts {
    /// The number of units asked for.
    pub units: usize,
    /// The scale of input that the defaults suit.
    pub scale: InputScale,
    /// How many matrices of `units x inputs` it holds. They size its memory, unless
    /// [`Learner::memory`](crate::Learner::memory) does.
    pub forward_matrices: usize,
    /// How many of `units x units`.
    pub lateral_matrices: usize,
    /// Where its rule leads, if that is known.
    pub fixed_point: Option<FixedPoint>,
    /// The parameters to raise if its iterations stop at their limit, as they should stand in a sentence.
    pub limits: &'static str,
    /// If a sample's code depends on those that it is encoded with, the optional parameter that makes it so.
    pub joint_codes: Option<&'static str>,
    /// The suites on which a shipped model stands beside the user's.
    pub peers: Vec<Peer>,
    /// Sentences on what in these parameters is likely a mistake.
    pub remarks: Vec<String>,
    /// The samples for which an online model changes its weights once.
    pub batch: usize,
    /// How its units compete for a sample, if that is known.
    pub competition: Option<Competition>,
}

impl Facts {
    /// One matrix of forward weights, and nothing else known.
    pub fn new(units: Count) -> Self {
        Self {
            units: units.get(),
            scale: InputScale::Any,
            forward_matrices: 1,
            lateral_matrices: 0,
            fixed_point: None,
            limits: "its limit of iterations",
            joint_codes: None,
            peers: Vec::new(),
            remarks: Vec::new(),
            batch: 1,
            competition: None,
        }
    }

    /// For a layer with lateral weights that settles under a parameter `solver`.
    pub fn recurrent(units: Count) -> Self {
        Self::new(units).with_lateral_matrices(1).with_limits("`solver.steps`")
    }

    pub(crate) fn peer_on(mut self, suite: &'static str, place: usize, changes: Json) -> Self {
        self.peers.push(Peer { suite, place, changes });
        self
    }
}

/// The scale of input that a model's defaults suit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputScale {
    /// It adapts to the scale, or none is known to be better.
    Any,
    /// Samples of length 3 to 5, as the papers' bars, discs, digits and patches are.
    Length,
    /// Samples that peak at 1.
    Peak,
    /// Values whose mean square is 0.1, as in Olshausen and Field's scenes.
    Variance,
}

/// Where a rule leads. A fit that ends far from there gets a warning.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum FixedPoint {
    /// The fields span the principal subspace.
    Subspace {
        /// Of the input less its mean.
        centred: bool,
    },
    /// The fields are the principal components.
    Components {
        /// Of the input less its mean.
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
#[non_exhaustive]
pub enum Competition {
    /// None: each unit answers on its own, and nothing is learned.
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

/// A model's part in a suite's comparison.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Peer {
    /// The suite's name, or `compare` for the comparison of all models.
    pub suite: &'static str,
    /// Its row, from 1.
    pub place: usize,
    /// An object of the parameters that differ from its defaults there.
    pub changes: Json,
}
