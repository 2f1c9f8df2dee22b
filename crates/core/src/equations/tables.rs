//! TOML's values, each with its place in the file.

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::fault::{Checked, Span, fault, unknown};
use super::syntax::{Expression, Parser, Syntax, Token};
use crate::Count;

/// The most entries of a table or a list.
const MOST_ENTRIES: usize = 64;

/// A value, and the file that it is in.
#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    value: &'a Spanned<DeValue<'a>>,
    file: &'a str,
}

/// A table's entries, in the file's order.
#[derive(Default)]
pub(super) struct Table<'a> {
    pub(super) span: Span,
    pub(super) entries: Vec<(Token<'a>, Value<'a>)>,
}

impl<'a> Table<'a> {
    pub(super) fn new(table: &'a DeTable<'a>, span: Span, file: &'a str) -> Checked<Self> {
        let entries = table
            .iter()
            .map(|(key, value)| (Token { text: key.get_ref(), span: key.span() }, Value { value, file }));
        let mut entries: Vec<_> = entries.collect();
        entries.sort_by_key(|(key, _)| key.span.start);
        match entries.get(MOST_ENTRIES) {
            Some((key, _)) => fault(&key.span, format!("a table may have {MOST_ENTRIES} keys: remove some")),
            None => Ok(Self { span, entries }),
        }
    }

    /// Itself, if it has no other keys.
    pub(super) fn only(self, known: &[&str]) -> Checked<Self> {
        match self.entries.iter().find(|(key, _)| !known.contains(&key.text)) {
            Some((key, _)) => unknown(&key.span, "key", key.text, known),
            None => Ok(self),
        }
    }

    pub(super) fn get(&self, key: &str) -> Option<Value<'a>> {
        self.entries.iter().find(|(own, _)| own.text == key).map(|(_, value)| *value)
    }

    /// What `read` makes of the value, if there is one.
    pub(super) fn read<T>(
        &self,
        key: &str,
        read: impl FnOnce(Value<'a>) -> Checked<T>,
    ) -> Checked<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The table within, or an empty one.
    pub(super) fn table(&self, key: &str) -> Checked<Self> {
        Ok(self.read(key, Value::table)?.unwrap_or_default())
    }

    /// The one value under `key`, or each in its list.
    pub(super) fn items(&self, key: &str) -> Checked<Vec<Value<'a>>> {
        let Some(all) = self.get(key) else { return Ok(Vec::new()) };
        let items = all.value.get_ref().as_array().map_or(std::slice::from_ref(all.value), |list| list);
        if items.len() > MOST_ENTRIES {
            return fault(&all.span(), format!("a list may have {MOST_ENTRIES} entries: remove some"));
        }
        Ok(items.iter().map(|value| Value { value, ..all }).collect())
    }

    /// What `parse` makes of one equation, or of each in a list.
    pub(super) fn each<T>(&self, key: &str, parse: fn(Parser<'a>) -> Checked<T>) -> Checked<Vec<T>> {
        self.items(key)?.into_iter().map(|item| parse(item.parser()?)).collect()
    }
}

impl<'a> Value<'a> {
    pub(super) fn span(self) -> Span {
        self.value.span()
    }

    pub(super) fn table(self) -> Checked<Table<'a>> {
        match self.value.get_ref() {
            DeValue::Table(table) => Table::new(table, self.span(), self.file),
            _ => self.is_not("a table of keys and values"),
        }
    }

    pub(super) fn text(self) -> Checked<&'a str> {
        self.value.get_ref().as_str().map_or_else(|| self.is_not("text in quotes"), Ok)
    }

    /// The meaning of its word.
    pub(super) fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Checked<T> {
        let word =
            self.value.get_ref().as_bool().map_or_else(|| self.text(), |_| Ok(&self.file[self.span()]))?;
        match choices.iter().find(|(known, _)| *known == word) {
            Some((_, meaning)) => Ok(*meaning),
            None => {
                unknown(&self.span(), "choice", word, &Vec::from_iter(choices.iter().map(|(word, _)| *word)))
            }
        }
    }

    pub(super) fn number(self) -> Checked<f64> {
        let number = match self.value.get_ref() {
            DeValue::Integer(whole) => {
                i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|n| n as f64)
            }
            DeValue::Float(real) => real.as_str().parse().ok(),
            _ => return self.is_not("a number without quotes"),
        };
        let finite = number.filter(|number| (*number as f32).is_finite());
        finite.map_or_else(|| fault(&self.span(), "give a finite number of single precision"), Ok)
    }

    pub(super) fn count(self) -> Checked<Count> {
        let number = self.number()?;
        Count::new(if number.fract() == 0.0 { number as usize } else { 0 })
            .or_else(|_| fault(&self.span(), "give a whole number that is 1 or more"))
    }

    /// An equation's value, or a plain number.
    pub(super) fn expression(self) -> Checked<Expression<'a>> {
        match self.value.get_ref() {
            DeValue::Integer(_) | DeValue::Float(_) => {
                Ok(Expression { span: self.span(), syntax: Syntax::Number(self.number()? as f32) })
            }
            _ => self.parser()?.expression(),
        }
    }

    fn parser(self) -> Checked<Parser<'a>> {
        Parser::new(self.text()?, &self.span(), self.file)
    }

    fn is_not<T>(self, wanted: &str) -> Checked<T> {
        fault(&self.span(), format!("give {wanted} here, and not this {}", self.value.get_ref().type_str()))
    }
}
