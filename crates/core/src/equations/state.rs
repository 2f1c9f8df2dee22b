//! Which values of a rule in time are its state, and which are learned.
//!
//! Both have a `start` and a `learn`. State, such as a trace, starts afresh with each sequence and moves in encoding
//! too. What is learned, such as a threshold, outlasts a sequence and is frozen in encoding. The key `state` names the
//! first kind. Without it the rules decide where they are clear, and the file is refused where they are not.

use super::fault::{Checked, Span, fault, unknown};
use super::system::{Constants, Form, System, Term};
use super::tables::Table;

/// A value that keeps at most this share of itself from one sample to the next forgets within 20, and is state.
const FORGETFUL: f32 = 0.95;

/// Marks the variables and the weights that are state, and finds those that encoding must carry.
pub(super) fn mark(system: &mut System, file: &Table) -> Checked<()> {
    let Some(order) = file.get("order").filter(|_| system.is_sequence) else {
        let needless = |span: Span| fault(&span, "only a rule in time has state: add order = \"sequence\"");
        return file.get("state").map_or(Ok(()), |state| needless(state.span()));
    };
    let candidates = candidates(system);
    let chosen = match file.get("state") {
        Some(_) => declared(file, &candidates)?,
        None => inferred(system, &candidates, &order.span())?,
    };
    for variable in &mut system.variables {
        variable.is_state = chosen.contains(&variable.name);
    }
    for weights in &mut system.projections {
        weights.is_state = chosen.contains(&weights.name);
    }
    system.carried = carried(system);
    for variable in system.carried.iter().map(|&at| &system.variables[at]) {
        if variable.rule.as_ref().is_some_and(|rule| rule.contains(&|form| matches!(form, Form::Label))) {
            let name = &variable.name;
            return fault(
                &order.span(),
                format!(
                    "the response needs the state `{name}`, whose rule reads `label`, and samples are encoded without theirs: keep it out of the response"
                ),
            );
        }
    }
    Ok(())
}

/// A value that could be state.
struct Candidate<'a> {
    name: &'a str,
    rule: &'a Term,
    /// How its own rule refers to it.
    own: Form,
}

impl Candidate<'_> {
    fn is_own(&self, form: &Form) -> bool {
        matches!((&self.own, form), (Form::Variable(a), Form::Variable(b)) | (Form::Weight(a), Form::Weight(b)) if a == b)
    }
}

/// The variables that have a rule, and the weights that have one and pass no signal.
fn candidates(system: &System) -> Vec<Candidate<'_>> {
    let mut candidates = Vec::new();
    for (at, variable) in system.variables.iter().enumerate() {
        if let Some(rule) = &variable.rule {
            candidates.push(Candidate { name: &variable.name, rule, own: Form::Variable(at) });
        }
    }
    for (at, weights) in system.projections.iter().enumerate() {
        if let Some(rule) = weights.rule.as_ref().filter(|_| !system.transmits(at)) {
            candidates.push(Candidate { name: &weights.name, rule, own: Form::Weight(at) });
        }
    }
    candidates
}

fn declared(file: &Table, candidates: &[Candidate]) -> Checked<Vec<String>> {
    let known = Vec::from_iter(candidates.iter().map(|candidate| candidate.name));
    let mut chosen = Vec::new();
    for item in file.items("state")? {
        let name = item.text()?;
        if !known.contains(&name) {
            return unknown(&item.span(), "variable with a rule, or eligibility trace,", name, &known);
        }
        chosen.push(name.to_owned());
    }
    Ok(chosen)
}

/// The candidates that forget quickly. The file's own values of the parameters decide, so a change of one moves nothing.
fn inferred(system: &System, candidates: &[Candidate], span: &Span) -> Checked<Vec<String>> {
    let defaults = Vec::from_iter(system.parameters.iter().map(|(_, default)| *default));
    let constants = Constants::new(&defaults, system.units.get(), Some(&[]), 0);
    let mut chosen = Vec::new();
    let mut doubtful = None;
    for candidate in candidates {
        match constants.coefficient(candidate.rule, &|form| candidate.is_own(form), None) {
            Some(share) if share.abs() <= FORGETFUL => chosen.push(candidate.name.to_owned()),
            // It only adds up, as a threshold does.
            Some(1.0) => {}
            _ => doubtful = doubtful.or(Some(candidate.name)),
        }
    }
    let Some(name) = doubtful else { return Ok(chosen) };
    let without = format!("{chosen:?}");
    chosen.push(name.into());
    fault(
        span,
        format!(
            "`{name}` may be state, which starts afresh with each sequence, or may be learned: below this line, add state = {chosen:?} if it is state, or state = {without} if it is learned"
        ),
    )
}

/// The state variables that the response reads, or that the rule of such a variable reads.
fn carried(system: &System) -> Vec<usize> {
    let mut carried = Vec::new();
    let mut readers = Vec::from_iter(system.responses());
    while let Some(term) = readers.pop() {
        for (at, variable) in system.variables.iter().enumerate() {
            let is_new = variable.is_state && !carried.contains(&at);
            if is_new && term.contains(&|form| matches!(form, Form::Variable(own) if *own == at)) {
                carried.push(at);
                readers.extend(&variable.rule);
            }
        }
    }
    carried
}
