//! The names that a file defines, and the places in which equations stand.

use std::cell::{Cell, RefCell};

use super::fault::{Checked, Span, fault};
use super::syntax::{Expression, Statement, Token, is_name};
use super::system::{Route, Shape};

/// Whose equation it is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Owner {
    Units,
    Inputs,
    Synapses(Route),
}

impl Owner {
    /// The shape of a value that each of them has.
    pub(super) fn shape(self) -> Shape {
        match self {
            Self::Units => Shape::Units,
            Self::Inputs => Shape::Inputs,
            Self::Synapses(_) => Shape::Synapses,
        }
    }
}

/// When an equation is computed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Phase {
    /// Once, before any sample: a start, a bound, a mask or the choice of the code.
    Start,
    /// While the layer responds to a sample.
    Response,
    /// After the response, in a rule.
    Learning,
}

/// Where an equation stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub(super) owner: Owner,
    pub(super) phase: Phase,
}

impl Place {
    pub(super) const fn new(owner: Owner, phase: Phase) -> Self {
        Self { owner, phase }
    }
}

/// What a file's own name stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Parameter(usize),
    State(usize),
    Variable(usize, Shape),
    Weights(usize, Route),
    Definition(usize),
}

/// A named expression. It is resolved anew wherever it is used, as an equation of its owner.
pub(super) struct Definition<'a> {
    pub(super) name: Token<'a>,
    pub(super) owner: Owner,
    pub(super) value: Expression<'a>,
}

/// A file's own name hides any of these but the first two, so that a new one breaks no file.
pub(super) const BUILT_IN: [&str; 9] = ["pre", "post", "x", "n", "index", "label", "units", "inputs", "pi"];

/// The names that a file has defined, and what resolving its equations has found so far.
#[derive(Default)]
pub(super) struct Names<'a> {
    defined: Vec<(String, Meaning)>,
    pub(super) definitions: Vec<Definition<'a>>,
    /// The variables that have no rule, and whose start is known.
    pub(super) constant_variables: Vec<usize>,
    used: RefCell<Vec<Meaning>>,
    /// Each sum so far: whether it carries the layer's rate and not the input's, and its place.
    pub(super) sums: RefCell<Vec<(bool, Span)>>,
    /// The definitions that are being resolved, from the outermost.
    pub(super) open: RefCell<Vec<usize>>,
    /// The place of each call of `uniform` or `normal` so far.
    pub(super) draws: RefCell<Vec<usize>>,
    /// The depth of the term that is being resolved.
    pub(super) depth: Cell<usize>,
    /// The terms resolved so far.
    pub(super) size: Cell<usize>,
}

impl<'a> Names<'a> {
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

    /// Adds the named expressions of one table.
    pub(super) fn define_expressions(&mut self, statements: Vec<Statement<'a>>, owner: Owner) -> Checked<()> {
        for Statement { target, value } in statements {
            self.define(&target, Meaning::Definition(self.definitions.len()))?;
            self.definitions.push(Definition { name: target, owner, value });
        }
        Ok(())
    }

    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        self.defined.iter().find(|(known, _)| known == name).map(|(_, meaning)| *meaning)
    }

    pub(super) fn those(&self, keep: impl Fn(Meaning) -> bool) -> Vec<&str> {
        self.defined.iter().filter(|(_, meaning)| keep(*meaning)).map(|(name, _)| name.as_str()).collect()
    }

    /// Notes that an equation has an effect through this parameter or these weights.
    pub(super) fn note_use(&self, meaning: Meaning) {
        let mut used = self.used.borrow_mut();
        if !used.contains(&meaning) {
            used.push(meaning);
        }
    }

    /// Whether [`note_use`](Self::note_use) was called with this.
    pub(super) fn is_used(&self, meaning: Meaning) -> bool {
        self.used.borrow().contains(&meaning)
    }
}
