//! What each name means where it stands, and whether shapes fit.

use std::cell::RefCell;

use super::fault::{Checked, Span, fault, unknown};
use super::operations::{Binary, Pooling, Unary};
use super::syntax::{Expression, Syntax, Token, is_name};
use super::system::{Fixed, Form, Route, Shape, Start, Term};

/// Where an equation stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// A start or a bound.
    Fixed,
    /// The response of the units or of the inputs.
    Response(Shape),
    /// The rule of one of their variables.
    Learning(Shape),
    /// The rule of these weights.
    Synapse(usize, Route),
}

/// What a file's own name stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Parameter(usize),
    State(usize),
    Variable(usize, Shape),
    Weights(usize, Route),
}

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
}

const FUNCTIONS: [(&str, Function); 26] = [
    ("sum", Function::OfWeights),
    ("back", Function::OfWeights),
    ("length", Function::OfWeights),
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

/// A file's own name hides one of the last six, so that a new one breaks no file.
const BUILT_IN: [&str; 8] = ["pre", "post", "x", "n", "index", "units", "inputs", "pi"];

/// The names that a file has defined.
#[derive(Default)]
pub(super) struct Names {
    defined: Vec<(String, Meaning)>,
    used: RefCell<Vec<Meaning>>,
    /// Each sum so far: whether it carries the layer's rate and not the input's, and its place.
    pub(super) sums: RefCell<Vec<(bool, Span)>>,
}

impl Names {
    pub(super) fn define(&mut self, name: &Token, meaning: Meaning) -> Checked<()> {
        let Token { text, span } = name;
        // The last are keys beside the parameters, on the command line or in Python.
        let taken: &[&str] = match meaning {
            Meaning::Parameter(_) => {
                &["equations", "solver", "kernels", "source", "n_components", "n_samples", "random_state"]
            }
            Meaning::Variable(_, Shape::Units) => &["mean"],
            _ => &[],
        };
        if *text == "units" {
            fault(span, "the number of units is set by `units` in [layer]")
        } else if !is_name(text) || taken.contains(text) || BUILT_IN[..2].contains(text) {
            fault(span, format!("`{text}` cannot be a name: give another of letters, digits and _"))
        } else if self.meaning(text).is_some() {
            fault(span, format!("`{text}` is defined twice: rename one"))
        } else {
            self.defined.push((text.to_string(), meaning));
            Ok(())
        }
    }

    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        self.defined.iter().find(|(known, _)| known == name).map(|(_, meaning)| *meaning)
    }

    pub(super) fn those(&self, keep: impl Fn(Meaning) -> bool) -> Vec<&str> {
        self.defined.iter().filter(|(_, meaning)| keep(*meaning)).map(|(name, _)| name.as_str()).collect()
    }

    /// A sentence for each parameter that no equation uses, and for weights that no sum does.
    pub(super) fn remarks(&self) -> Vec<String> {
        let idle = self.defined.iter().filter(|(_, meaning)| !self.used.borrow().contains(meaning));
        let remark = |(name, meaning): &(String, Meaning)| match meaning {
            Meaning::Parameter(_) => {
                Some(format!("no equation uses the parameter `{name}`, so it has no effect"))
            }
            Meaning::Weights(..) => {
                Some(format!("no equation has `sum({name})`, so those weights have no effect"))
            }
            _ => None,
        };
        idle.filter_map(remark).collect()
    }

    pub(super) fn fixed(&self, expression: &Expression) -> Checked<Fixed> {
        Ok(Fixed { term: self.term(expression, Place::Fixed)?, span: expression.span.clone() })
    }

    pub(super) fn start(&self, expression: &Expression) -> Checked<Start> {
        let Syntax::Call(name @ ("uniform" | "normal"), arguments) = &expression.syntax else {
            return self.fixed(expression).map(Start::Constant);
        };
        let [first, second] = &arguments[..] else {
            return fault(&expression.span, "give `uniform(low, high)` or `normal(mean, deviation)`");
        };
        let both = [self.fixed(first)?, self.fixed(second)?];
        Ok(if *name == "uniform" { Start::Uniform(both) } else { Start::Normal(both) })
    }

    /// A whole equation, whose shape must suit its place.
    pub(super) fn equation(&self, expression: &Expression, place: Place) -> Checked<Term> {
        let term = self.term(expression, place)?;
        let own = match place {
            Place::Response(own) | Place::Learning(own) => own,
            Place::Synapse(_, route) => route.axes().1,
            Place::Fixed => Shape::Number,
        };
        join(&expression.span, [own, term.shape], place)?;
        Ok(term)
    }

    fn term(&self, expression: &Expression, place: Place) -> Checked<Term> {
        let span = &expression.span;
        match &expression.syntax {
            Syntax::Number(value) => Ok(number(*value)),
            Syntax::Name(name) => self.value(name, span, place),
            Syntax::Call(name, arguments) => self.call(name, arguments, span, place),
            Syntax::Prefix(operation, x) => Ok(unary(*operation, self.term(x, place)?)),
            Syntax::Infix(operation, sides) => {
                binary(*operation, [self.term(&sides[0], place)?, self.term(&sides[1], place)?], span, place)
            }
        }
    }

    fn value(&self, name: &str, span: &Span, place: Place) -> Checked<Term> {
        if let Some((end, own)) = name.split_once('.') {
            return self.of_end(end, own, span, place);
        }
        let meaning = self.meaning(name);
        let (shape, form) = match (meaning, name, place) {
            (Some(parameter @ Meaning::Parameter(at)), ..) => {
                self.used.borrow_mut().push(parameter);
                (Shape::Number, Form::Parameter(at))
            }
            (None, "units", _) => (Shape::Number, Form::Units),
            (None, "inputs", _) => (Shape::Number, Form::Inputs),
            (None, "pi", _) => return Ok(number(std::f32::consts::PI)),
            (_, _, Place::Fixed) if meaning.is_some() || BUILT_IN.contains(&name) => {
                return fault(
                    span,
                    format!("`{name}` changes, and a start or a bound may use only parameters"),
                );
            }
            (Some(Meaning::State(at)), ..) => (Shape::Units, Form::State(at)),
            (Some(Meaning::Variable(at, shape)), ..) => (shape, Form::Variable(at)),
            (Some(Meaning::Weights(at, _)), _, Place::Synapse(own, _)) if at == own => {
                (Shape::Synapses, Form::Weight)
            }
            (Some(Meaning::Weights(..)), ..) => {
                return fault(
                    span,
                    format!(
                        "`{name}` has a value for each synapse, which only its own rule can use: write `sum({name})` for what arrives through it"
                    ),
                );
            }
            (None, "n", _) => (Shape::Number, Form::Age),
            (None, "index", _) => (Shape::Units, Form::Index),
            (None, "x", _) => (Shape::Inputs, Form::Sample),
            (None, "pre", Place::Synapse(_, Route::Forward))
            | (None, "post", Place::Synapse(_, Route::Feedback)) => (Shape::Inputs, Form::InputRate),
            (None, "pre", Place::Synapse(_, Route::Lateral(_))) => {
                (Shape::Senders, Form::OfSender(Term { shape: Shape::Units, form: Form::Output }.into()))
            }
            (None, "pre" | "post", Place::Synapse(..)) | (None, "post", Place::Learning(Shape::Units)) => {
                (Shape::Units, Form::Output)
            }
            (None, "post", Place::Learning(_)) => (Shape::Inputs, Form::InputRate),
            (None, "pre", _) => {
                return fault(
                    span,
                    "`pre` is a synapse's sender, which only the rule of weights has: write `x` for the sample, or `sum(...)` of weights",
                );
            }
            (None, "post", _) => {
                return fault(span, "`post` is the finished response, which only a `learn` rule has");
            }
            _ if FUNCTIONS.iter().any(|(known, _)| *known == name) => {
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

    /// `pre.t` or `post.t`.
    fn of_end(&self, end: &str, name: &str, span: &Span, place: Place) -> Checked<Term> {
        if !BUILT_IN[..2].contains(&end) || name.contains('.') {
            return fault(span, "a dot may follow only `pre` or `post`, as in `pre.t`");
        }
        let end_shape = self.value(end, span, place)?.shape;
        let own = self.value(name, span, place)?;
        match (end_shape, own.shape) {
            (Shape::Senders, Shape::Units) => Ok(Term { shape: end_shape, form: Form::OfSender(own.into()) }),
            _ if end_shape == own.shape => Ok(own),
            _ => fault(span, format!("`{end}` has no variable `{name}`: write `{name}` alone")),
        }
    }

    fn call(&self, name: &str, arguments: &[Expression], span: &Span, place: Place) -> Checked<Term> {
        let Some(&(_, function)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            return match name {
                "uniform" | "normal" => fault(span, format!("`{name}` can only be the whole of a `start`")),
                _ if self.meaning(name).is_some() || BUILT_IN.contains(&name) => {
                    fault(span, format!("`{name}` is not a function: write `{name} * (...)`"))
                }
                _ => {
                    let draws = ["uniform", "normal"].into_iter().filter(|_| place == Place::Fixed);
                    unknown(
                        span,
                        "function",
                        name,
                        &Vec::from_iter(draws.chain(FUNCTIONS.map(|(name, _)| name))),
                    )
                }
            };
        };
        let term = |argument| self.term(argument, place);
        match (function, arguments) {
            (Function::OfWeights, [weights]) => self.of_weights(name, weights, span, place),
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
                    Function::Binary(_) => "two arguments",
                    Function::Extreme(..) => "one argument or two",
                    Function::Clip | Function::If => "three arguments",
                    _ => "one argument",
                };
                fault(span, format!("`{name}` takes {wanted}, not {}", arguments.len()))
            }
        }
    }

    fn of_weights(&self, function: &str, argument: &Expression, span: &Span, place: Place) -> Checked<Term> {
        let name = if let Syntax::Name(name) = argument.syntax { name } else { "pre" };
        let (at, route) = match self.meaning(name) {
            Some(Meaning::Weights(at, route)) => (at, route),
            None if !BUILT_IN.contains(&name) => {
                let known = self.those(|meaning| matches!(meaning, Meaning::Weights(..)));
                return unknown(&argument.span, "table of weights", name, &known);
            }
            _ => {
                return fault(
                    span,
                    format!("`{function}` takes the name of weights: `total(...)` adds over the layer"),
                );
            }
        };
        let (shape, form) = match (function, route) {
            _ if place == Place::Fixed => return fault(span, "a start or a bound may use only parameters"),
            ("length", _) => return Ok(Term { shape: Shape::Units, form: Form::Length(at) }),
            ("sum", Route::Feedback) | ("back", Route::Forward) => (Shape::Inputs, Form::Back(at)),
            ("sum", _) => (Shape::Units, Form::Sum(at)),
            _ => return fault(span, format!("`back` takes weights from the input: write `sum({name})`")),
        };
        self.used.borrow_mut().push(Meaning::Weights(at, route));
        self.sums.borrow_mut().push((shape == Shape::Inputs || route.is_lateral(), span.clone()));
        Ok(Term { shape, form })
    }
}

pub(super) fn number(value: f32) -> Term {
    Term { shape: Shape::Number, form: Form::Number(value) }
}

fn unary(operation: Unary, x: Term) -> Term {
    Term { shape: x.shape, form: Form::Unary(operation, x.into()) }
}

fn binary(operation: Binary, sides: [Term; 2], span: &Span, place: Place) -> Checked<Term> {
    let shape = join(span, sides.iter().map(|side| side.shape), place)?;
    Ok(Term { shape, form: Form::Binary(operation, sides.into()) })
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

/// The shape of a value that is made of others.
fn join(span: &Span, shapes: impl IntoIterator<Item = Shape>, place: Place) -> Checked<Shape> {
    shapes.into_iter().try_fold(Shape::Number, |a, b| match (a, b, place) {
        (Shape::Number, other, _) | (other, Shape::Number, _) => Ok(other),
        _ if a == b => Ok(a),
        (.., Place::Synapse(_, route)) if !(route.is_lateral() && [a, b].contains(&Shape::Inputs)) => Ok(Shape::Synapses),
        _ => fault(span, "values of the units and values of the inputs do not fit together here: pass one through weights, by `sum` or `back`, or take its `mean`"),
    })
}
