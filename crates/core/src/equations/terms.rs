//! Terms that are made of others, with the shape that results.

use super::fault::{Checked, Span, fault};
use super::names::{Owner, Place};
use super::operations::{Binary, Unary};
use super::system::{Form, Shape, Term};

pub(super) fn number(value: f32) -> Term {
    Term { shape: Shape::Number, form: Form::Number(value) }
}

pub(super) fn unary(operation: Unary, x: Term) -> Term {
    Term { shape: x.shape, form: Form::Unary(operation, x.into()) }
}

pub(super) fn binary(operation: Binary, sides: [Term; 2], span: &Span, place: Place) -> Checked<Term> {
    let shape = join(span, sides.iter().map(|side| side.shape), place)?;
    Ok(Term { shape, form: Form::Binary(operation, sides.into()) })
}

/// The shape of a value that is made of others.
pub(super) fn join(span: &Span, shapes: impl IntoIterator<Item = Shape>, place: Place) -> Checked<Shape> {
    shapes.into_iter().try_fold(Shape::Number, |a, b| match (a, b, place.owner) {
        (Shape::Number, other, _) | (other, Shape::Number, _) => Ok(other),
        _ if a == b => Ok(a),
        (.., Owner::Synapses(route)) if !(route.is_lateral() && [a, b].contains(&Shape::Inputs)) => Ok(Shape::Synapses),
        _ => fault(span, "values of the units and values of the inputs do not fit together here: pass one through weights, by `sum` or `back`, or take its `mean`"),
    })
}
