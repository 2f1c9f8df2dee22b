//! Choosing units, and matching them to those of other data by name.

use std::collections::BTreeSet;

use antihebb_rows::{FileHint, Warning};

use crate::files::table::{find, listed, match_names};
use crate::files::{Parsed, ReadOptions, refusal};

/// What the units of an array are called once it has lost some.
const NUMBERED: &str = "column ";

/// The units that are read of an array.
#[derive(Clone)]
pub(in crate::files) struct Units {
    /// The place of each among all, unless they are all in their order.
    pub(in crate::files) chosen: Option<Vec<usize>>,
    /// A name for each, or none.
    pub(in crate::files) names: Vec<String>,
    pub(in crate::files) count: usize,
}

impl Units {
    /// All of so many units, which have these `names` or none.
    pub(in crate::files) fn all(count: usize, names: Vec<String>) -> Self {
        Self { chosen: None, names, count }
    }

    /// Keeps those at these `places` among the present ones.
    pub(super) fn keep(&mut self, places: &[usize]) {
        if places.iter().copied().eq(0..self.count) {
            return;
        }
        self.names = places.iter().map(|&place| self.name(place)).collect();
        self.chosen =
            Some(places.iter().map(|&place| self.chosen.as_ref().map_or(place, |own| own[place])).collect());
        self.count = places.len();
    }

    /// Keeps the `wanted` units, or all if there is none, but for the `unwanted`.
    pub(in crate::files) fn choose(&mut self, wanted: &[String], unwanted: &[String]) -> Parsed<()> {
        if wanted.is_empty() && unwanted.is_empty() {
            return Ok(());
        }
        let mut places = if wanted.is_empty() {
            (0..self.count).collect()
        } else {
            find(wanted, &self.names, self.count)?
        };
        let skipped = BTreeSet::from_iter(find(unwanted, &self.names, self.count)?);
        places.retain(|place| !skipped.contains(place));
        if places.is_empty() {
            return Err("no unit is left: skip fewer columns".into());
        }
        self.keep(&places);
        Ok(())
    }

    /// Takes the units that the options expect, by name, if both have names of the same kind.
    pub(super) fn agree_with(&mut self, options: &ReadOptions, notes: &mut Vec<Warning>) -> Parsed<()> {
        let expected = &options.units;
        if expected.is_empty()
            || self.names == *expected
            || self.names.is_empty() && self.count == expected.len()
        {
            return Ok(());
        }
        let own: Vec<_> = (0..self.count).map(|place| self.name(place)).collect();
        let is_numbered = |names: &[String]| names.iter().all(|name| name.starts_with(NUMBERED));
        if is_numbered(&own) != is_numbered(expected) {
            return Ok(());
        }
        let places = match_names(&own, expected).map_err(|missing| {
            let [missing, own] =
                [&missing, &own].map(|names| listed(names.iter().map(|name| format!("{name:.40?}"))));
            refusal(
                format!("it must have each of the units {missing} once, and has {own}"),
                FileHint::ByPosition,
            )
        })?;
        let left = own.len() - places.len();
        let left = if left > 0 { format!(", and left out {left} others") } else { String::new() };
        notes.push(Warning::file(format!("matched {} units by name{left}", places.len())));
        self.keep(&places);
        Ok(())
    }

    /// The units at some `places`, for a message.
    pub(super) fn describe(&self, places: &[usize]) -> String {
        listed(places.iter().map(|&place| match self.name(place) {
            name if name.starts_with(NUMBERED) => name,
            name => format!("{NUMBERED}{name:.40?}"),
        }))
    }

    fn name(&self, place: usize) -> String {
        self.names.get(place).cloned().unwrap_or_else(|| format!("{NUMBERED}{}", place + 1))
    }
}
