//! A model's equations, with every name resolved and every shape checked.

use super::fault::Span;
use super::operations::{Binary, Pooling, Unary, choose};
use crate::integrate::Solver;
use crate::{Count, InputNeeds};

/// What a value has one number for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Number,
    Units,
    Inputs,
    /// The units, as the senders of lateral weights.
    Senders,
    Synapses,
}

#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) shape: Shape,
    pub(super) form: Form,
}

/// A number in a variant counts in the matching list of the [`System`].
#[derive(Clone, Debug)]
pub(super) enum Form {
    Number(f32),
    Parameter(usize),
    Units,
    Inputs,
    /// The samples seen.
    Age,
    Index,
    Sample,
    State(usize),
    Variable(usize),
    Output,
    InputRate,
    /// What units receive through these weights.
    Sum(usize),
    /// What inputs receive through them.
    Back(usize),
    Length(usize),
    /// The weight whose rule this is.
    Weight,
    OfSender(Box<Term>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    Choice(Box<[Term; 3]>),
    Pooled(Pooling, Box<Term>),
}

/// What is known once a network is built.
#[derive(Clone, Debug)]
pub(crate) struct Constants {
    pub(crate) parameters: Vec<f32>,
    pub(crate) units: usize,
    pub(crate) inputs: usize,
}

impl Constants {
    /// The numbers in a value of this shape, or in a row of it.
    pub(super) fn count(&self, shape: Shape) -> usize {
        match shape {
            Shape::Number => 1,
            Shape::Inputs => self.inputs,
            _ => self.units,
        }
    }

    /// The value of `term`, unless it changes.
    pub(super) fn of(&self, term: &Term) -> Option<f32> {
        Some(match &term.form {
            Form::Number(value) => *value,
            Form::Parameter(at) => self.parameters[*at],
            Form::Units => self.units as f32,
            Form::Inputs => self.inputs as f32,
            Form::Unary(operation, x) => operation.of(self.of(x)?),
            Form::Binary(operation, sides) => operation.of(self.of(&sides[0])?, self.of(&sides[1])?),
            Form::Choice(parts) => choose(self.of(&parts[0])?, self.of(&parts[1])?, self.of(&parts[2])?),
            _ => return None,
        })
    }
}

/// A term of parameters alone, and where it stands.
#[derive(Clone, Debug)]
pub(super) struct Fixed {
    pub(super) term: Term,
    pub(super) span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Start {
    Constant(Fixed),
    Uniform([Fixed; 2]),
    Normal([Fixed; 2]),
}

/// A learned value of each unit, or of each input.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) start: Start,
    /// The expression of the variable's next value.
    pub(super) rule: Option<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Forward,
    Lateral(Senders),
    Feedback,
}

/// The units that reach a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Senders {
    Others,
    Earlier,
    All,
}

impl Route {
    pub(crate) fn is_lateral(self) -> bool {
        matches!(self, Self::Lateral(_))
    }

    /// The shapes along a matrix's rows and columns in memory.
    pub(super) fn axes(self) -> (Shape, Shape) {
        if self.is_lateral() { (Shape::Senders, Shape::Units) } else { (Shape::Units, Shape::Inputs) }
    }

    /// The columns of `row` that have no synapse.
    #[inline(always)]
    pub(super) fn gap(self, row: usize) -> std::ops::Range<usize> {
        match self {
            Self::Lateral(Senders::Others) => row..row + 1,
            Self::Lateral(Senders::Earlier) => 0..row + 1,
            _ => 0..0,
        }
    }
}

/// The norm of each unit's weights that is kept at 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Norm {
    Length,
    Sum,
}

/// A matrix of weights.
#[derive(Clone, Debug)]
pub(crate) struct Projection {
    pub(super) name: String,
    pub(crate) route: Route,
    pub(super) start: Start,
    pub(super) start_length: Option<Fixed>,
    pub(super) bounds: [Option<Fixed>; 2],
    pub(super) norm: Option<Norm>,
    /// A weight's next value.
    pub(super) rule: Option<Term>,
}

/// A value of each unit that starts at 0 for each sample. The spikes are two that never slope.
#[derive(Clone, Debug)]
pub(crate) struct StateVariable {
    pub(super) name: String,
    pub(super) slope: Term,
    /// The variable's value after the spikes of a step, if the units spike.
    pub(super) jump: Option<Term>,
}

#[derive(Debug)]
pub(crate) struct System {
    pub(crate) text: String,
    pub(crate) summary: String,
    pub(crate) reference: String,
    pub(crate) needs: InputNeeds,
    pub(crate) units: Count,
    /// Each with its default.
    pub(crate) parameters: Vec<(String, f64)>,
    /// If there are states.
    pub(crate) solver: Option<Solver>,
    pub(crate) states: Vec<StateVariable>,
    pub(super) variables: Vec<Variable>,
    pub(crate) projections: Vec<Projection>,
    /// What forward weights carry.
    pub(super) input_rate: Term,
    /// What lateral and feedback weights carry.
    pub(super) rate: Term,
    pub(super) output: Term,
    /// What the file defines to no effect.
    pub(crate) remarks: Vec<String>,
}

impl System {
    pub(crate) fn spikes(&self) -> bool {
        self.states.iter().any(|state| state.jump.is_some())
    }

    pub(super) fn terms(&self, wanted: Wanted) -> Vec<&Term> {
        match wanted {
            Wanted::Slopes => self.states.iter().map(|state| &state.slope).collect(),
            Wanted::Jumps => self.states.iter().filter_map(|state| state.jump.as_ref()).collect(),
            Wanted::Output => vec![&self.output],
        }
    }
}

/// The values for each unit that a response asks of an evaluator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Slopes,
    Jumps,
    Output,
}
