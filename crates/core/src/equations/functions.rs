//! The functions of the language, and what a call of each means.

use super::fault::{Checked, Span, fault, unknown};
use super::names::{BUILT_IN, Meaning, Names, Owner, Phase, Place};
use super::noise::Draw;
use super::operations::{Binary, Pooling, Unary};
use super::syntax::{Expression, Syntax};
use super::system::{Form, Route, Senders, Shape, Term};
use super::terms::{binary, join, unary};

#[derive(Clone, Copy)]
enum Function {
    Unary(Unary),
    Binary(Binary),
    Pooled(Pooling),
    /// A minimum or a maximum, of two values or over the layer.
    Extreme(Binary, Pooling),
    Clip,
    If,
    OfWeights,
    Solve,
    Noise,
}

const FUNCTIONS: [(&str, Function); 29] = [
    ("sum", Function::OfWeights),
    ("back", Function::OfWeights),
    ("length", Function::OfWeights),
    ("solve", Function::Solve),
    ("uniform", Function::Noise),
    ("normal", Function::Noise),
    ("abs", Function::Unary(Unary::Abs)),
    ("sign", Function::Unary(Unary::Sign)),
    ("floor", Function::Unary(Unary::Floor)),
    ("sqrt", Function::Unary(Unary::Sqrt)),
    ("exp", Function::Unary(Unary::Exp)),
    ("log", Function::Unary(Unary::Log)),
    ("tanh", Function::Unary(Unary::Tanh)),
    ("sin", Function::Unary(Unary::Sin)),
    ("cos", Function::Unary(Unary::Cos)),
    ("logistic", Function::Unary(Unary::Logistic)),
    ("sigmoid", Function::Unary(Unary::Logistic)),
    ("relu", Function::Unary(Unary::Relu)),
    ("softplus", Function::Unary(Unary::Softplus)),
    ("pow", Function::Binary(Binary::Power)),
    ("min", Function::Extreme(Binary::Min, Pooling::Least)),
    ("max", Function::Extreme(Binary::Max, Pooling::Most)),
    ("clip", Function::Clip),
    ("if", Function::If),
    ("mean", Function::Pooled(Pooling::Mean)),
    ("total", Function::Pooled(Pooling::Total)),
    ("softmax", Function::Pooled(Pooling::Softmax)),
    ("rank", Function::Pooled(Pooling::Rank)),
    ("cumsum", Function::Pooled(Pooling::Cumulative)),
];

pub(super) fn is_function(name: &str) -> bool {
    FUNCTIONS.iter().any(|(known, _)| *known == name)
}

impl Names<'_> {
    pub(super) fn call(
        &self,
        name: &str,
        arguments: &[Expression],
        span: &Span,
        place: Place,
    ) -> Checked<Term> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            if self.meaning(name).is_some() || BUILT_IN.contains(&name) {
                return fault(span, format!("`{name}` is not a function: write `{name} * (...)`"));
            }
            return unknown(span, "function", name, &FUNCTIONS.map(|(name, _)| name));
        };
        let term = |argument| self.term(argument, place);
        match (function, arguments) {
            (Function::OfWeights, [weights]) => self.of_weights(name, weights, span, place),
            (Function::Solve, [weights, drive]) => self.solve(weights, term(drive)?, span, place),
            (Function::Noise, [a, b]) => self.noise(name == "normal", [term(a)?, term(b)?], span, place),
            (Function::Noise, _) => fault(span, "give `uniform(low, high)` or `normal(mean, deviation)`"),
            (Function::Unary(operation), [x]) => Ok(unary(operation, term(x)?)),
            (Function::Pooled(pooling) | Function::Extreme(_, pooling), [x]) => {
                pooled(name, pooling, term(x)?, span)
            }
            (Function::Binary(operation) | Function::Extreme(operation, _), [a, b]) => {
                binary(operation, [term(a)?, term(b)?], span, place)
            }
            (Function::Clip, [x, low, high]) => {
                let raised = binary(Binary::Max, [term(x)?, term(low)?], span, place)?;
                binary(Binary::Min, [raised, term(high)?], span, place)
            }
            (Function::If, [condition, then, otherwise]) => {
                let parts = [term(condition)?, term(then)?, term(otherwise)?];
                let shape = join(span, parts.iter().map(|part| part.shape), place)?;
                Ok(Term { shape, form: Form::Choice(parts.into()) })
            }
            _ => {
                let wanted = match function {
                    Function::Binary(_) | Function::Solve => "two arguments",
                    Function::Extreme(..) => "one argument or two",
                    Function::Clip | Function::If => "three arguments",
                    _ => "one argument",
                };
                fault(span, format!("`{name}` takes {wanted}, not {}", arguments.len()))
            }
        }
    }

    /// `low + (high - low) * u`, or `mean + deviation * z`, with a draw for each of the owner's elements.
    fn noise(&self, is_normal: bool, [first, second]: [Term; 2], span: &Span, place: Place) -> Checked<Term> {
        // A named expression is one draw, however often it is used.
        let mut draws = self.draws.borrow_mut();
        let site = draws.iter().position(|known| *known == span.start).unwrap_or(draws.len());
        if site == draws.len() {
            draws.push(span.start);
        }
        let draw = Draw { site: site as u32, is_normal };
        let form = match place.owner {
            Owner::Synapses(route) => Form::SynapseNoise(draw, route),
            _ => Form::Noise(draw),
        };
        let standard = Term { shape: place.owner.shape(), form };
        let scale = if is_normal {
            second
        } else {
            self.size.set(self.size.get() + first.size());
            binary(Binary::Subtract, [second, first.clone()], span, place)?
        };
        let scaled = binary(Binary::Multiply, [scale, standard], span, place)?;
        binary(Binary::Add, [first, scaled], span, place)
    }

    /// The weights that `function` takes as its `argument`.
    fn weights(
        &self,
        function: &str,
        argument: &Expression,
        span: &Span,
        place: Place,
    ) -> Checked<(usize, Route)> {
        let name = if let Syntax::Name(name) = argument.syntax { name } else { "pre" };
        match self.meaning(name) {
            Some(Meaning::Weights(..)) if place.phase == Phase::Start => fault(
                span,
                "a start, a bound, a mask or a code may use only parameters and `index`, and no weights",
            ),
            Some(Meaning::Weights(at, route)) => Ok((at, route)),
            None if !BUILT_IN.contains(&name) => {
                let known = self.those(|meaning| matches!(meaning, Meaning::Weights(..)));
                unknown(&argument.span, "table of weights", name, &known)
            }
            _ => fault(
                span,
                format!("`{function}` takes the name of weights: `total(...)` adds over the layer"),
            ),
        }
    }

    fn of_weights(&self, function: &str, argument: &Expression, span: &Span, place: Place) -> Checked<Term> {
        let (at, route) = self.weights(function, argument, span, place)?;
        let (shape, form) = match (function, route) {
            ("length", _) => return Ok(Term { shape: Shape::Units, form: Form::Length(at) }),
            ("sum", Route::Feedback) | ("back", Route::Forward) => (Shape::Inputs, Form::Back(at)),
            ("sum", _) => (Shape::Units, Form::Sum(at)),
            _ => return fault(span, "`back` takes weights from the input: write `sum(...)` for these"),
        };
        self.note_use(Meaning::Weights(at, route));
        self.sums.borrow_mut().push((shape == Shape::Inputs || route.is_lateral(), span.clone()));
        Ok(Term { shape, form })
    }

    fn solve(&self, weights: &Expression, drive: Term, span: &Span, place: Place) -> Checked<Term> {
        let (at, route) = self.weights("solve", weights, span, place)?;
        if route != Route::Lateral(Senders::All) {
            return fault(span, "`solve` takes weights with from = \"layer\" and senders = \"all\"");
        }
        if ![Shape::Units, Shape::Number].contains(&drive.shape) {
            return fault(span, "`solve` takes what each unit receives, as in `solve(m, sum(w))`");
        }
        self.note_use(Meaning::Weights(at, route));
        Ok(Term { shape: Shape::Units, form: Form::Solve(at, drive.into()) })
    }
}

fn pooled(name: &str, pooling: Pooling, x: Term, span: &Span) -> Checked<Term> {
    match x.shape {
        Shape::Number => {
            fault(span, format!("`{name}` goes over the units or the inputs, and this is one number"))
        }
        Shape::Synapses if pooling != Pooling::Cumulative => fault(
            span,
            format!(
                "`{name}` goes over the units or the inputs, and this has a value for each synapse: take `sum`, `back` or `length` of the weights"
            ),
        ),
        shape => Ok(Term {
            shape: if pooling.is_number() { Shape::Number } else { shape },
            form: Form::Pooled(pooling, x.into()),
        }),
    }
}
