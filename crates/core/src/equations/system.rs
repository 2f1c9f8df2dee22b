//! A model's equations, with every name resolved and every shape checked.

use super::fault::Span;
use super::noise::Draw;
use super::operations::{Binary, Pooling, Unary, choose};
use crate::integrate::Solver;
use crate::{Count, InputNeeds, Weights};

/// What a value has one number for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

impl Term {
    /// Whether the term, or any part of it, has a form that `is_wanted`.
    pub(super) fn contains(&self, is_wanted: &dyn Fn(&Form) -> bool) -> bool {
        is_wanted(&self.form) || self.parts().iter().any(|part| part.contains(is_wanted))
    }

    /// Whether it is made of numbers and parameters alone.
    pub(super) fn is_constant(&self) -> bool {
        let is_arithmetic = matches!(self.form, Form::Unary(..) | Form::Binary(..) | Form::Choice(_));
        matches!(self.form, Form::Number(_) | Form::Parameter(_) | Form::Units | Form::Inputs)
            || is_arithmetic && self.parts().iter().all(Self::is_constant)
    }

    /// The number of terms that it is made of.
    pub(super) fn size(&self) -> usize {
        1 + self.parts().iter().map(Self::size).sum::<usize>()
    }

    fn parts(&self) -> &[Self] {
        match &self.form {
            Form::OfSender(x) | Form::Unary(_, x) | Form::Pooled(_, x) | Form::Solve(_, x) => {
                std::slice::from_ref(x)
            }
            Form::Binary(_, sides) => &sides[..],
            Form::Choice(parts) => &parts[..],
            _ => &[],
        }
    }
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
    /// The number of each unit or of each input, as the shape says.
    Index,
    Sample,
    Label,
    /// Noise for each unit or each input.
    Noise(Draw),
    /// Noise for each synapse of weights with this route.
    SynapseNoise(Draw, Route),
    State(usize),
    Variable(usize),
    Output,
    InputRate,
    /// What units receive through these weights.
    Sum(usize),
    /// What inputs receive through them.
    Back(usize),
    Length(usize),
    /// The rates for which units would receive this term through these lateral weights.
    Solve(usize, Box<Term>),
    /// Each synapse of these weights.
    Weight(usize),
    OfSender(Box<Term>),
    Unary(Unary, Box<Term>),
    Binary(Binary, Box<[Term; 2]>),
    Choice(Box<[Term; 3]>),
    Pooled(Pooling, Box<Term>),
}

/// What is known once a network is built.
#[derive(Clone, Debug, Default)]
pub(crate) struct Constants {
    pub(super) parameters: Vec<f32>,
    /// The size of the layer, with any lesioned units.
    pub(super) layer_size: usize,
    /// The number of each unit that is not lesioned.
    pub(super) indices: Vec<usize>,
    pub(super) inputs: usize,
}

impl Constants {
    /// Creates the constants of a layer of `layer_size` units, of which only any `survivors` take part.
    pub(crate) fn new(
        parameters: &[f64],
        layer_size: usize,
        survivors: Option<&[usize]>,
        inputs: usize,
    ) -> Self {
        Self {
            parameters: parameters.iter().map(|value| *value as f32).collect(),
            layer_size,
            indices: survivors.map_or_else(|| (0..layer_size).collect(), Vec::from),
            inputs,
        }
    }

    /// The number of units that take part.
    #[inline(always)]
    pub(super) fn units(&self) -> usize {
        self.indices.len()
    }

    /// The number by which equations know the unit or the input at this `place` in a value of this `shape`.
    #[inline(always)]
    pub(super) fn index(&self, shape: Shape, place: usize) -> usize {
        if shape == Shape::Inputs { place } else { self.indices[place] }
    }

    /// The constant factor with which the value that `is_own` stands in the sum `term`. A part in which it stands in any
    /// other way counts as `nonlinear`, and `None` there leaves the whole without a factor.
    pub(super) fn coefficient(
        &self,
        term: &Term,
        is_own: &dyn Fn(&Form) -> bool,
        nonlinear: Option<f32>,
    ) -> Option<f32> {
        let of = |term| self.coefficient(term, is_own, nonlinear);
        match &term.form {
            form if is_own(form) => Some(1.0),
            _ if !term.contains(is_own) => Some(0.0),
            Form::Unary(Unary::Negate, x) => Some(-of(x)?),
            Form::Binary(operation, sides) => match (operation, self.of(&sides[0]), self.of(&sides[1])) {
                (Binary::Add | Binary::Subtract, ..) => Some(operation.of(of(&sides[0])?, of(&sides[1])?)),
                (Binary::Multiply | Binary::Divide, _, Some(right)) => {
                    Some(operation.of(of(&sides[0])?, right))
                }
                (Binary::Multiply, Some(left), _) => Some(left * of(&sides[1])?),
                _ => nonlinear,
            },
            _ => nonlinear,
        }
    }

    /// The numbers in a value of this shape, or in a row of it.
    pub(super) fn count(&self, shape: Shape) -> usize {
        match shape {
            Shape::Number => 1,
            Shape::Inputs => self.inputs,
            _ => self.units(),
        }
    }

    /// The value of `term`, unless it changes.
    pub(super) fn of(&self, term: &Term) -> Option<f32> {
        Some(match &term.form {
            Form::Number(value) => *value,
            Form::Parameter(at) => self.parameters[*at],
            Form::Units => self.layer_size as f32,
            Form::Inputs => self.inputs as f32,
            Form::Unary(operation, x) => operation.of(self.of(x)?),
            Form::Binary(operation, sides) => operation.of(self.of(&sides[0])?, self.of(&sides[1])?),
            Form::Choice(parts) => choose(self.of(&parts[0])?, self.of(&parts[1])?, self.of(&parts[2])?),
            _ => return None,
        })
    }
}

/// A term that never changes, and where it stands.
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
    /// Any expression that differs between units, inputs or synapses.
    Varied(Fixed),
}

/// A value of each unit, or of each input, that lasts from one sample to the next.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(super) name: String,
    pub(super) shape: Shape,
    pub(super) start: Start,
    /// The expression of the variable's next value.
    pub(super) rule: Option<Term>,
    /// Whether it starts afresh with each sequence, and is not learned.
    pub(super) is_state: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Route {
    Forward,
    Lateral(Senders),
    Feedback,
}

/// The units that reach a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// The synapses that exist, if not all of the route's do.
    pub(super) mask: Option<Fixed>,
    /// A weight's next value.
    pub(super) rule: Option<Term>,
    /// Whether it starts afresh with each sequence, as an eligibility trace does.
    pub(super) is_state: bool,
}

/// A value of each unit that moves while the layer settles. The spikes are two that never slope.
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
    /// Whether the rows are time, so that state carries from one to the next.
    pub(crate) is_sequence: bool,
    /// The samples over which each update is averaged, if the file gives a number.
    pub(crate) batch: Option<Count>,
    /// The length of a run that the user leaves open, if the file gives one.
    pub(crate) samples: Option<Count>,
    /// The parameters that a comparison may tune.
    pub(crate) tunable: Vec<String>,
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
    /// The units that are the code, if not all are.
    pub(super) code: Option<Fixed>,
    /// The named expressions of the units and of the inputs.
    pub(super) definitions: Vec<(String, Term)>,
    /// The named values of the units that never change, and so can stand for a group of them.
    pub(super) populations: Vec<(String, Term)>,
    /// The variables that are state, and on which the response depends. Encoding applies their rules.
    pub(super) carried: Vec<usize>,
    /// Whether any expression draws noise.
    pub(super) has_noise: bool,
    /// What the file defines to no effect.
    pub(crate) remarks: Vec<String>,
}

impl System {
    pub(crate) fn spikes(&self) -> bool {
        self.states.iter().any(|state| state.jump.is_some())
    }

    /// The terms that make the response to a sample.
    pub(super) fn responses(&self) -> impl Iterator<Item = &Term> {
        let settling =
            self.states.iter().flat_map(|state| [Some(&state.slope), state.jump.as_ref()]).flatten();
        [&self.input_rate, &self.rate, &self.output].into_iter().chain(settling)
    }

    /// The rules of the variables and of the weights.
    pub(super) fn rules(&self) -> impl Iterator<Item = &Term> {
        let of_variables = self.variables.iter().filter_map(|variable| variable.rule.as_ref());
        of_variables.chain(self.projections.iter().filter_map(|weights| weights.rule.as_ref()))
    }

    /// Whether any rule reads the sample's label.
    pub(crate) fn reads_labels(&self) -> bool {
        self.rules().any(|rule| rule.contains(&|form| matches!(form, Form::Label)))
    }

    /// Whether any equation passes a signal through the weights `at`, or takes their length.
    pub(super) fn transmits(&self, at: usize) -> bool {
        let uses = |form: &Form| matches!(form, Form::Sum(own) | Form::Back(own) | Form::Length(own) | Form::Solve(own, _) if *own == at);
        self.responses().chain(self.rules()).any(|term| term.contains(&uses))
    }

    /// The other weights whose rules read the weights `at`.
    pub(super) fn readers(&self, at: usize) -> impl Iterator<Item = usize> {
        let reads = move |rule: &Term| rule.contains(&|form| matches!(form, Form::Weight(own) if *own == at));
        (0..self.projections.len())
            .filter(move |&other| other != at && self.projections[other].rule.as_ref().is_some_and(reads))
    }

    /// Whether a row's code depends on the rows before it.
    pub(super) fn carries_in_encoding(&self) -> bool {
        self.is_sequence && !(self.carried.is_empty() && self.states.is_empty())
    }

    /// Why the layer needs more than the patches that a stack would give it, if it does.
    pub(crate) fn why_not_layer(&self) -> Option<&'static str> {
        if self.is_sequence {
            Some("its rule takes the rows as a sequence, and a stack draws patches at random: train it alone")
        } else if self.reads_labels() {
            Some("its rule reads `label`, and a stack's patches have none: train it alone")
        } else if self.code.is_some() {
            Some("only some of its units are its `code`, and a stack takes them all: train it alone")
        } else if self.responses().any(|term| term.contains(&|form| matches!(form, Form::Noise(_)))) {
            Some(
                "its response draws noise by the sample's number, and a stack's patches have none: train it alone",
            )
        } else {
            None
        }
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
pub(super) enum Wanted {
    Slopes,
    Jumps,
    Output,
}

/// One sample, as the equations read it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sample<'a> {
    pub(super) values: &'a [f32],
    /// The class number or the reward. It is 0 where no equation reads it.
    pub(super) label: f32,
    /// The samples that the network has learned from before.
    pub(super) age: u64,
    /// The key from which the sample's noise is drawn.
    pub(super) noise: u64,
}

/// All that the equations read for one sample, besides the state of the layer.
#[derive(Clone, Copy)]
pub(super) struct Moment<'a> {
    pub(super) weights: &'a [Weights],
    pub(super) variables: &'a [Vec<f32>],
    pub(super) sample: Sample<'a>,
}
