//! Mistakes in a file of equations, shown at their place.

use std::ops::Range;

use crate::Error;

/// Bytes of the file.
pub(super) type Span = Range<usize>;

pub(super) type Checked<T> = Result<T, Fault>;

/// The most characters that are shown on each side of a mistake's start.
const CONTEXT: usize = 70;

#[derive(Debug)]
pub(super) struct Fault {
    pub(super) span: Span,
    pub(super) problem: String,
}

pub(super) fn fault<T>(span: &Span, problem: impl Into<String>) -> Checked<T> {
    Err(Fault { span: span.clone(), problem: problem.into() })
}

impl Fault {
    /// With its line of `text`, and the symbol marked.
    pub(super) fn shown_in(self, text: &str) -> Error {
        let (before, rest) = text.split_at(text.floor_char_boundary(self.span.start));
        let head = before.rsplit('\n').next().unwrap_or("");
        let tail = rest.split('\n').next().unwrap_or("");
        let column = head.chars().count();
        let width = tail[..tail.floor_char_boundary(self.span.len())].chars().count();
        let shown = head.chars().skip(column.saturating_sub(CONTEXT)).chain(tail.chars().take(CONTEXT));
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        Error::Equations {
            line: before.matches('\n').count() + 1,
            column: column + 1,
            problem: self.problem.chars().map(printable).collect(),
            excerpt: format!(
                "  {}\n  {}{}",
                shown.map(printable).collect::<String>(),
                " ".repeat(column.min(CONTEXT)),
                "^".repeat(width.clamp(1, CONTEXT))
            ),
        }
    }
}

/// Says that there is no such `kind` of name, with the nearest of `known`, and then all.
pub(super) fn unknown<T>(span: &Span, kind: &str, given: &str, known: &[&str]) -> Checked<T> {
    let distance = |name: &str| {
        let folded = strsim::osa_distance(&given.to_lowercase(), &name.to_lowercase());
        (folded, name.chars().next() != given.chars().next())
    };
    let nearest = known.iter().min_by_key(|name| distance(name));
    let hint =
        nearest.filter(|name| distance(name).0 < given.chars().count().max(name.chars().count()).max(2));
    let hint = hint.map_or(String::new(), |name| format!(" Did you mean `{name}`?"));
    fault(span, format!("there is no {kind} `{given}`.{hint} Choose from: {}", known.join(", ")))
}
