//! From the text of one equation to its tree.

use super::fault::{Checked, Span, fault};
use super::operations::{Binary, Unary};

const MOST_CHARACTERS: usize = 1000;
const MOST_NESTING: usize = 32;

pub(super) const KEYWORDS: [&str; 6] = ["if", "then", "else", "and", "or", "not"];

/// The longer first.
const SYMBOLS: [&str; 20] = [
    "+=", "-=", "*=", "/=", "<=", ">=", "==", "!=", "**", "+", "-", "*", "/", "^", "<", ">", "=", "(", ")",
    ",",
];

/// Each operator, and how tightly it binds.
const INFIX: [(&str, Binary, u8); 14] = [
    ("or", Binary::Or, 1),
    ("and", Binary::And, 2),
    ("<", Binary::Less, COMPARISON),
    ("<=", Binary::AtMost, COMPARISON),
    (">", Binary::Greater, COMPARISON),
    (">=", Binary::AtLeast, COMPARISON),
    ("==", Binary::Equal, COMPARISON),
    ("!=", Binary::Unequal, COMPARISON),
    ("+", Binary::Add, 4),
    ("-", Binary::Subtract, 4),
    ("*", Binary::Multiply, 5),
    ("/", Binary::Divide, 5),
    ("^", Binary::Power, POWER),
    ("**", Binary::Power, POWER),
];
const COMPARISON: u8 = 3;
const POWER: u8 = 6;

#[derive(Clone, Debug)]
pub(super) struct Expression<'a> {
    /// The place of the expression's name, number or operator.
    pub(super) span: Span,
    pub(super) syntax: Syntax<'a>,
}

#[derive(Clone, Debug)]
pub(super) enum Syntax<'a> {
    Number(f32),
    Name(&'a str),
    Call(&'a str, Vec<Expression<'a>>),
    Prefix(Unary, Box<Expression<'a>>),
    Infix(Binary, Box<[Expression<'a>; 2]>),
}

/// A name, and its new value or its slope.
#[derive(Clone, Debug)]
pub(super) struct Statement<'a> {
    pub(super) target: Token<'a>,
    pub(super) value: Expression<'a>,
}

#[derive(Clone, Debug)]
pub(super) struct Token<'a> {
    /// Empty at the end.
    pub(super) text: &'a str,
    pub(super) span: Span,
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(char::is_alphabetic)
        && text.chars().all(|c| is_letter(c) || c.is_ascii_digit() || c == '_')
        && !KEYWORDS.contains(&text)
}

/// Not a superscript, as in `x²`.
fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !c.is_numeric()
}

pub(super) struct Parser<'a> {
    /// In reverse, above the end.
    tokens: Vec<Token<'a>>,
    depth: usize,
}

impl<'a> Parser<'a> {
    /// For `text`, which stands in `file` at `whole`, quotes included.
    pub(super) fn new(text: &'a str, whole: &Span, file: &str) -> Checked<Self> {
        if text.chars().count() > MOST_CHARACTERS {
            return fault(whole, format!("an equation may have {MOST_CHARACTERS} characters: shorten it"));
        }
        let mut tokens = Vec::new();
        let mut rest = text.trim_start();
        let mut from = whole.start;
        loop {
            let run = |holds: fn(char) -> bool| rest.find(|c| !holds(c)).unwrap_or(rest.len());
            let length = match rest.chars().next() {
                None => 0,
                Some(c) if is_letter(c) => run(|c| is_letter(c) || c.is_ascii_digit() || "_.".contains(c)),
                Some('0'..='9' | '.') => number_length(rest),
                Some(c) => SYMBOLS
                    .iter()
                    .find(|sign| rest.starts_with(*sign))
                    .map_or(c.len_utf8(), |sign| sign.len()),
            };
            // TOML's escapes shift the text, so each token is looked up after the one before.
            let (text, after) = rest.split_at(length);
            let start = file.get(from..whole.end).and_then(|raw| raw.find(text)).map(|at| from + at);
            let span = start.map_or(whole.clone(), |start| start..start + length);
            from = start.map_or(from, |_| span.end);
            tokens.push(Token { text, span });
            if length == 0 {
                tokens.reverse();
                return Ok(Self { tokens, depth: 0 });
            }
            rest = after.trim_start();
        }
    }

    /// All of it as a value.
    pub(super) fn expression(mut self) -> Checked<Expression<'a>> {
        let value = self.binding(0)?;
        match self.peek() {
            "" => Ok(value),
            "=" => self.expected("an operator. Give the value alone, or `==` to compare"),
            ")" => fault(&self.next().span, "this `)` has no `(`: remove it"),
            _ => self.expected("an operator, such as `*`"),
        }
    }

    /// All of it as `t += value`, or another assignment.
    pub(super) fn assignment(mut self) -> Checked<Statement<'a>> {
        let form = "an assignment, such as `w += rate * pre * post`";
        if !is_name(self.peek()) {
            return self.expected(form);
        }
        let target = self.next();
        let Some(operator) =
            self.peek().strip_suffix('=').filter(|rest| ["", "+", "-", "*", "/"].contains(rest))
        else {
            return self.expected(form);
        };
        let span = self.next().span;
        let value = self.expression()?;
        let old = Expression { span: target.span.clone(), syntax: Syntax::Name(target.text) };
        let value = match INFIX.iter().find(|(sign, ..)| *sign == operator) {
            Some(&(_, operation, _)) => infix(span, operation, old, value),
            None => value,
        };
        Ok(Statement { target, value })
    }

    /// All of it as `name = value`.
    pub(super) fn definition(mut self) -> Checked<Statement<'a>> {
        let form = "a name and its value, such as `drive = sum(w)`";
        if !is_name(self.peek()) {
            return self.expected(form);
        }
        let target = self.next();
        self.take("=", form)?;
        Ok(Statement { target, value: self.expression()? })
    }

    /// All of it as `dv/dt = value`, or `tau * dv/dt = value`.
    pub(super) fn differential(mut self) -> Checked<Statement<'a>> {
        let form = "the form `dv/dt = ...` or `tau * dv/dt = ...`";
        let has_factor = self.tokens.iter().nth_back(1).is_some_and(|second| second.text == "*");
        let factor = if has_factor { Some((self.operand()?, self.next().span)) } else { None };
        let Some(name) = self.peek().strip_prefix('d').filter(|name| is_name(name)) else {
            return self.expected(form);
        };
        let target = Token { text: name, span: self.next().span };
        ["/", "dt", "="].iter().try_for_each(|word| self.take(word, form))?;
        let value = self.expression()?;
        let value = match factor {
            Some((factor, span)) => infix(span, Binary::Divide, value, factor),
            None => value,
        };
        Ok(Statement { target, value })
    }

    /// Operands, with the operators between them that bind more tightly than `outer`.
    fn binding(&mut self, outer: u8) -> Checked<Expression<'a>> {
        self.depth += 1;
        if self.depth > MOST_NESTING {
            return fault(&self.next().span, format!("it is nested over {MOST_NESTING} deep: flatten it"));
        }
        let mut left = self.operand()?;
        let mut previous = 0;
        while let Some(&(_, operation, power)) =
            INFIX.iter().find(|(sign, _, power)| *sign == self.peek() && *power > outer)
        {
            let span = self.next().span;
            if (previous, power) == (COMPARISON, COMPARISON) {
                return fault(&span, "comparisons do not chain: write `a < b and b < c`");
            }
            // Powers group to the right.
            left = infix(span, operation, left, self.binding(power.min(POWER - 1))?);
            previous = power;
        }
        self.depth -= 1;
        Ok(left)
    }

    fn operand(&mut self) -> Checked<Expression<'a>> {
        let starts_value = self.peek().starts_with(|c| is_letter(c) || "0123456789.(+-".contains(c));
        if !starts_value || ["then", "else", "and", "or", "+=", "-="].contains(&self.peek()) {
            return self.expected("a number, a name or `(`");
        }
        let Token { text, span } = self.next();
        let syntax = match text {
            "+" => return self.binding(POWER - 1),
            "-" => Syntax::Prefix(Unary::Negate, self.binding(POWER - 1)?.into()),
            "not" => Syntax::Prefix(Unary::Not, self.binding(COMPARISON - 1)?.into()),
            "(" => return self.binding(0).and_then(|inner| self.close(&span).map(|()| inner)),
            "if" if !self.has_arguments() => {
                let mut parts = vec![self.binding(0)?];
                for word in ["then", "else"] {
                    self.take(word, &format!("`{word}`, as in `if a > 0 then b else c`"))?;
                    parts.push(self.binding(0)?);
                }
                Syntax::Call(text, parts)
            }
            _ if !text.starts_with(is_letter) => match text.parse() {
                Ok(number) if f32::is_finite(number) => Syntax::Number(number),
                _ => return fault(&span, format!("`{text}` is not a number of single precision")),
            },
            _ if self.peek() == "(" => {
                let open = self.next().span;
                let mut arguments = vec![self.binding(0)?];
                while self.peek() == "," {
                    self.next();
                    arguments.push(self.binding(0)?);
                }
                self.close(&open)?;
                Syntax::Call(text, arguments)
            }
            _ => Syntax::Name(text),
        };
        Ok(Expression { span, syntax })
    }

    /// Whether brackets follow that hold a comma, which distinguishes `if(a, b, c)` from `if (a) then b else c`.
    fn has_arguments(&self) -> bool {
        let depths = self.tokens.iter().rev().scan(0, |depth, token| {
            *depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            (*depth > 0).then_some((*depth, token.text))
        });
        depths.into_iter().any(|place| place == (1, ","))
    }

    fn close(&mut self, open: &Span) -> Checked<()> {
        if self.peek().is_empty() {
            return fault(open, "this `(` is never closed: add a `)`");
        }
        self.take(")", "an operator or `)`")
    }

    fn take(&mut self, word: &str, wanted: &str) -> Checked<()> {
        if self.peek() != word {
            return self.expected(wanted);
        }
        self.next();
        Ok(())
    }

    fn expected<T>(&mut self, wanted: &str) -> Checked<T> {
        let Token { text, span } = self.next();
        let spelling = match text {
            "" => return fault(&span, format!("the equation ends where it needs {wanted}")),
            "−" | "–" => "-",
            "×" | "·" | "@" => "*",
            "²" => "^2",
            "&" => "and",
            "|" => "or",
            "!" => "not",
            "[" | "{" => "(",
            "?" => "if a then b else c",
            _ => return fault(&span, format!("`{text}` stands where the equation needs {wanted}")),
        };
        fault(&span, format!("`{text}` is not in the language: write `{spelling}`"))
    }

    fn peek(&self) -> &'a str {
        self.tokens.last().map_or("", |token| token.text)
    }

    /// The end repeats.
    fn next(&mut self) -> Token<'a> {
        let token = self.tokens[self.tokens.len() - 1].clone();
        self.tokens.truncate((self.tokens.len() - 1).max(1));
        token
    }
}

fn infix<'a>(span: Span, operation: Binary, left: Expression<'a>, right: Expression<'a>) -> Expression<'a> {
    Expression { span, syntax: Syntax::Infix(operation, [left, right].into()) }
}

fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(text.len());
    let exponent = text[digits(text)..]
        .strip_prefix(['e', 'E'])
        .map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
    exponent
        .filter(|rest| digits(rest) > 0)
        .map_or(digits(text), |rest| text.len() - rest.len() + digits(rest))
}
