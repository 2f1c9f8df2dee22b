//! What each name means where it stands, and whether shapes fit.

use super::fault::{Checked, Fault, Span, fault, unknown};
use super::functions::is_function;
use super::names::{BUILT_IN, Meaning, Names, Owner, Phase, Place};
use super::operations::Binary;
use super::syntax::{Expression, Syntax};
use super::system::{Fixed, Form, Route, Shape, Start, Term};
use super::terms::{binary, join, number, unary};

/// The deepest term, and the most terms of a file, once every named expression is written out. The longest single
/// equation is 500 deep.
const MOST_DEPTH: usize = 512;
const MOST_TERMS: usize = 400_000;

impl Names<'_> {
    /// A bound or a length, which is one number.
    pub(super) fn constant(&self, expression: &Expression) -> Checked<Fixed> {
        let fixed = self.fixed(expression, Owner::Units)?;
        if !fixed.term.is_constant() {
            return fault(
                &expression.span,
                "this is one number for all weights, and may use only parameters",
            );
        }
        Ok(fixed)
    }

    /// A value of each of the `owner`'s elements that never changes.
    pub(super) fn fixed(&self, expression: &Expression, owner: Owner) -> Checked<Fixed> {
        Ok(Fixed {
            term: self.equation(expression, Place::new(owner, Phase::Start))?,
            span: expression.span.clone(),
        })
    }

    pub(super) fn start(&self, expression: &Expression, owner: Owner) -> Checked<Start> {
        // These two are drawn as the shipped models draw theirs.
        if let Syntax::Call(name @ ("uniform" | "normal"), arguments) = &expression.syntax
            && let [first, second] = &arguments[..]
        {
            let both = [self.fixed(first, owner)?, self.fixed(second, owner)?];
            if both.iter().all(|fixed| fixed.term.is_constant()) {
                return Ok(if *name == "uniform" { Start::Uniform(both) } else { Start::Normal(both) });
            }
        }
        let fixed = self.fixed(expression, owner)?;
        Ok(if fixed.term.is_constant() { Start::Constant(fixed) } else { Start::Varied(fixed) })
    }

    /// A whole equation, whose shape must suit its place.
    pub(super) fn equation(&self, expression: &Expression, place: Place) -> Checked<Term> {
        let term = self.term(expression, place)?;
        let own = match place.owner {
            Owner::Synapses(route) => route.axes().1,
            owner => owner.shape(),
        };
        join(&expression.span, [own, term.shape], place)?;
        Ok(term)
    }

    pub(super) fn term(&self, expression: &Expression, place: Place) -> Checked<Term> {
        let span = &expression.span;
        self.size.set(self.size.get() + 1);
        if self.depth.get() >= MOST_DEPTH || self.size.get() > MOST_TERMS {
            return fault(
                span,
                "the equations are too long once their named expressions are written out: shorten them",
            );
        }
        self.depth.set(self.depth.get() + 1);
        let term = match &expression.syntax {
            Syntax::Number(value) => Ok(number(*value)),
            Syntax::Name(name) => self.value(name, span, place),
            Syntax::Call(name, arguments) => self.call(name, arguments, span, place),
            Syntax::Prefix(operation, x) => self.term(x, place).map(|x| unary(*operation, x)),
            Syntax::Infix(operation, sides) => self.infix(*operation, sides, span, place),
        };
        self.depth.set(self.depth.get() - 1);
        term
    }

    fn infix(&self, operation: Binary, sides: &[Expression; 2], span: &Span, place: Place) -> Checked<Term> {
        binary(operation, [self.term(&sides[0], place)?, self.term(&sides[1], place)?], span, place)
    }

    fn value(&self, name: &str, span: &Span, place: Place) -> Checked<Term> {
        if let Some((end, own)) = name.split_once('.') {
            return self.of_end(end, own, span, place);
        }
        let meaning = self.meaning(name);
        let (shape, form) = match (meaning, name) {
            (Some(parameter @ Meaning::Parameter(at)), _) => {
                self.note_use(parameter);
                (Shape::Number, Form::Parameter(at))
            }
            (Some(Meaning::Definition(at)), _) => return self.definition(at, span, place),
            (None, "units") => (Shape::Number, Form::Units),
            (None, "inputs") => (Shape::Number, Form::Inputs),
            (None, "pi") => return Ok(number(std::f32::consts::PI)),
            (None, "index") if place.owner == Owner::Inputs => (Shape::Inputs, Form::Index),
            (None, "index") => (Shape::Units, Form::Index),
            (Some(Meaning::Variable(at, shape)), _)
                if place.phase != Phase::Start || self.constant_variables.contains(&at) =>
            {
                (shape, Form::Variable(at))
            }
            _ if place.phase == Phase::Start && (meaning.is_some() || BUILT_IN.contains(&name)) => {
                return fault(
                    span,
                    format!(
                        "`{name}` changes or comes later, and a start, a bound, a mask or a code may use only parameters, `index`, and earlier variables that have no rule"
                    ),
                );
            }
            (Some(Meaning::State(at)), _) => (Shape::Units, Form::State(at)),
            (Some(Meaning::Weights(at, route)), _) => return weight(name, (at, route), span, place),
            (None, "n") => (Shape::Number, Form::Age),
            (None, "x") => (Shape::Inputs, Form::Sample),
            (None, "label") if place.phase == Phase::Learning => (Shape::Number, Form::Label),
            (None, "label") => {
                return fault(
                    span,
                    "only a `learn` rule has `label`, since samples are encoded without theirs",
                );
            }
            (None, "post") if place.phase == Phase::Response => {
                return fault(span, "`post` is the finished response, which only a `learn` rule has");
            }
            (None, "pre" | "post") => return end_shape(name, span, place).map(output_of),
            _ if is_function(name) => {
                return fault(span, format!("`{name}` is a function: write `{name}(...)`"));
            }
            _ => {
                let mut known = self.those(|_| true);
                known.extend(BUILT_IN.iter().filter(|name| self.meaning(name).is_none()));
                return unknown(span, "name", name, &known);
            }
        };
        Ok(Term { shape, form })
    }

    /// The named expression `at`, where it is used.
    pub(super) fn definition(&self, at: usize, span: &Span, place: Place) -> Checked<Term> {
        let definition = &self.definitions[at];
        let name = definition.name.text;
        if let Owner::Synapses(route) = definition.owner
            && !matches!(place.owner, Owner::Synapses(user) if user.axes() == route.axes())
        {
            return fault(
                span,
                format!("`{name}` belongs to weights of another shape: define it where it is used"),
            );
        }
        if self.open.borrow().contains(&at) {
            return fault(
                span,
                format!(
                    "`{name}` is defined by itself: for its last value, give a variable a `start` and a `learn`"
                ),
            );
        }
        self.open.borrow_mut().push(at);
        let term = self.term(&definition.value, Place::new(definition.owner, place.phase));
        self.open.borrow_mut().pop();
        // A mistake that only this use makes is hard to see at the definition alone.
        let is_early = place.phase != Phase::Learning && self.open.borrow().is_empty();
        term.map_err(|Fault { span, problem }| Fault {
            span,
            problem: if is_early { format!("{problem} (`{name}` is used outside a rule)") } else { problem },
        })
    }

    /// `pre.t` or `post.t`.
    fn of_end(&self, end: &str, name: &str, span: &Span, place: Place) -> Checked<Term> {
        if !BUILT_IN[..2].contains(&end) || name.contains('.') {
            return fault(span, "a dot may follow only `pre` or `post`, as in `pre.t`");
        }
        let end_shape = end_shape(end, span, place)?;
        let mut own = self.value(name, span, place)?;
        if end_shape == Shape::Inputs && name == "index" && matches!(own.form, Form::Index) {
            own.shape = Shape::Inputs;
        }
        match (end_shape, own.shape) {
            (Shape::Senders, Shape::Units) => Ok(Term { shape: end_shape, form: Form::OfSender(own.into()) }),
            _ if end_shape == own.shape => Ok(own),
            (_, Shape::Number) if matches!(self.meaning(name), Some(Meaning::Definition(_))) => Ok(own),
            _ => fault(span, format!("`{end}` has no variable `{name}`: write `{name}` alone")),
        }
    }
}

/// Each synapse of the weights `name`, in a rule of weights that have their shape.
fn weight(name: &str, (at, route): (usize, Route), span: &Span, place: Place) -> Checked<Term> {
    match place.owner {
        Owner::Synapses(own) if own.axes() == route.axes() => {
            Ok(Term { shape: Shape::Synapses, form: Form::Weight(at) })
        }
        _ => fault(
            span,
            format!(
                "`{name}` has a value for each synapse, which only a rule of weights of its shape can use: write `sum({name})` for what arrives through it"
            ),
        ),
    }
}

/// The shape of the values of `pre` or `post`.
fn end_shape(end: &str, span: &Span, place: Place) -> Checked<Shape> {
    match (end, place.owner) {
        ("pre", Owner::Synapses(Route::Forward)) | ("post", Owner::Synapses(Route::Feedback)) => {
            Ok(Shape::Inputs)
        }
        ("pre", Owner::Synapses(Route::Lateral(_))) => Ok(Shape::Senders),
        (_, Owner::Synapses(_)) => Ok(Shape::Units),
        ("post", owner) => Ok(owner.shape()),
        _ => fault(
            span,
            "`pre` is a synapse's sender, which only the rule of weights has: write `x` for the sample, or `sum(...)` of weights",
        ),
    }
}

/// The output of each unit, input or sender.
fn output_of(shape: Shape) -> Term {
    let form = match shape {
        Shape::Inputs => Form::InputRate,
        Shape::Senders => Form::OfSender(output_of(Shape::Units).into()),
        _ => Form::Output,
    };
    Term { shape, form }
}
