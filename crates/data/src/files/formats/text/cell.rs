//! What one cell means.

use antihebb_rows::FileHint;

use crate::files::{Decimal, Parsed, refusal};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Cell {
    Number(f64),
    Missing,
    Text,
}

/// What a number's marks say of the table's decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum DecimalEvidence {
    Is(Decimal),
    /// Such as `1,234`.
    Doubt,
    Nothing,
}

/// The first cell of a table that has a decimal point, the first with a decimal comma, and the first in doubt.
#[derive(Default)]
pub(super) struct DecimalMarks {
    point: Option<String>,
    comma: Option<String>,
    doubt: Option<String>,
}

impl DecimalMarks {
    pub(super) fn note(&mut self, cell: &str, place: impl FnOnce() -> String) {
        let first = match hint(cell) {
            DecimalEvidence::Is(Decimal::Point) => &mut self.point,
            DecimalEvidence::Is(Decimal::Comma) => &mut self.comma,
            DecimalEvidence::Doubt => &mut self.doubt,
            DecimalEvidence::Nothing => return,
        };
        first.get_or_insert_with(|| format!("{cell:?} {}", place()));
    }

    /// The table's decimal mark, if its numbers show one.
    pub(super) fn decide(self) -> Parsed<Option<Decimal>> {
        match (self.point, self.comma, self.doubt) {
            (Some(point), Some(comma), _) => {
                Err(refusal(format!("it mixes decimal marks, as in {point} and {comma}"), FileHint::Decimal))
            }
            (None, Some(_), _) => Ok(Some(Decimal::Comma)),
            (None, None, Some(doubt)) => Err(refusal(
                format!("the comma of {doubt} may mark decimals or thousands"),
                FileHint::Decimal,
            )),
            (point, ..) => Ok(point.map(|_| Decimal::Point)),
        }
    }
}

/// Rewrites each number in a `column` as Rust spells it. The `decimal` mark is inferred if none is given.
pub(crate) fn respell_numbers(column: &mut [String], decimal: Option<Decimal>) -> Parsed<()> {
    let mut marks = DecimalMarks::default();
    for (row, cell) in column.iter().enumerate() {
        marks.note(cell, || format!("in row {row} (from 0)"));
    }
    let decimal = if decimal.is_some() { decimal } else { marks.decide()? }.unwrap_or(Decimal::Point);
    for cell in column {
        if let Cell::Number(number) = Cell::read(cell, decimal) {
            *cell = number.to_string();
        }
    }
    Ok(())
}

impl Cell {
    pub(super) fn read(text: &str, decimal: Decimal) -> Self {
        if let Some(number) = text.parse::<f64>().ok().filter(|_| decimal == Decimal::Point) {
            return if number.is_nan() { Self::Missing } else { Self::Number(number) };
        }
        match text.to_ascii_lowercase().as_str() {
            "true" => Self::Number(1.0),
            "false" => Self::Number(0.0),
            "" | "na" | "n/a" | "nan" | "null" | "none" | "<na>" | "#n/a" => Self::Missing,
            _ => number(text, decimal).map_or(Self::Text, Self::Number),
        }
    }

    /// Under either decimal mark.
    pub(super) fn read_loosely(text: &str) -> Self {
        Some(Self::read(text, Decimal::Point))
            .filter(|cell| *cell != Self::Text)
            .unwrap_or_else(|| Self::read(text, Decimal::Comma))
    }

    /// NaN if it is none.
    pub(super) fn number(self) -> f64 {
        if let Self::Number(number) = self { number } else { f64::NAN }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }
}

/// Takes a typographic minus, Fortran's `D` exponent, and thousands marks in their proper places.
fn number(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let text = text.replace('−', "-").replace(['d', 'D'], "e");
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let groups: Vec<_> = whole.split([grouping, '\u{a0}', '\u{202f}', '\'']).collect();
    let lead = groups[0].trim_start_matches(['+', '-']);
    let is_group = |group: &&str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.len() > 1
        && !((1..=3).contains(&lead.len()) && !lead.starts_with('0') && groups[1..].iter().all(is_group))
    {
        return None;
    }
    (groups.concat() + if text.contains(mark) { "." } else { "" } + fraction).parse().ok()
}

pub(super) fn hint(text: &str) -> DecimalEvidence {
    if !text.contains([',', '.']) {
        return DecimalEvidence::Nothing;
    }
    match [Decimal::Point, Decimal::Comma].map(|decimal| Cell::read(text, decimal).is_number()) {
        [true, false] => DecimalEvidence::Is(Decimal::Point),
        [false, true] => DecimalEvidence::Is(Decimal::Comma),
        // `1.234` is taken at face value unless another cell says otherwise.
        [true, true] if text.contains(',') => DecimalEvidence::Doubt,
        _ => DecimalEvidence::Nothing,
    }
}

/// Digits only, with no point or exponent.
pub(super) fn is_bare_integer(text: &str) -> bool {
    text.parse::<i64>().is_ok()
}
