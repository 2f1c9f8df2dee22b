//! The one place that decides what each column is, from its name and its values.

use std::collections::{BTreeMap, BTreeSet};

use antihebb_rows::FileHint;

use super::frame::{Frame, listed};
use super::names::{Meaning, Name};
use crate::Error;
use crate::files::Role;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Sure(Role),
    /// Read as a unit, with a warning: no other column is more likely to be one.
    NamedLikeMetadata,
    /// Not to be read until the user says what it is.
    Unsure(&'static str),
}

/// What each column's verdict depends on in the others.
pub(super) struct Judge<'a> {
    frame: &'a Frame,
    pub(super) names: Vec<Name>,
    /// The columns that are named alike but for a number, such as `cell 1` and `cell 2`.
    families: BTreeMap<String, Vec<usize>>,
    in_families: usize,
    /// How many columns have no name.
    blank: usize,
    /// Whether any column has a name that means nothing here, as those of units do.
    has_others: bool,
    /// The number of columns that hold integers.
    whole: usize,
    /// How many rise evenly. If that is most, they are no clocks.
    rising: usize,
}

impl<'a> Judge<'a> {
    pub(super) fn new(frame: &'a Frame) -> Self {
        let names: Vec<_> = (0..frame.width()).map(|column| Name::of(frame.name(column))).collect();
        let mut families = BTreeMap::<_, Vec<_>>::new();
        for (column, name) in names.iter().enumerate() {
            if let Some(family) = &name.family {
                families.entry(family.clone()).or_default().push(column);
            }
        }
        families.retain(|_, members| members.len() > 1);
        let is_whole = |&column: &usize| frame.course(column).is_whole() && !frame.course(column).is_empty();
        Self {
            frame,
            in_families: families.values().map(Vec::len).sum(),
            blank: names.iter().filter(|name| name.meaning == Meaning::Blank).count(),
            has_others: names
                .iter()
                .any(|name| matches!(name.meaning, Meaning::Unknown | Meaning::Letter(_))),
            whole: (0..frame.width()).filter(is_whole).count(),
            rising: (0..frame.width()).filter(|&column| frame.course(column).ticks()).count(),
            names,
            families,
        }
    }

    pub(super) fn verdict(&self, column: usize) -> Verdict {
        if self.frame.is_wordy(column) {
            return self.of_words(column);
        }
        if self.frame.course(column).is_empty() {
            return Verdict::Sure(match self.names[column].meaning {
                Meaning::Blank if self.frame.names.is_empty() => Role::Unit,
                Meaning::Unknown | Meaning::Letter(_) => Role::Unit,
                _ if self.family(column).is_some() => Role::Unit,
                _ => Role::Metadata,
            });
        }
        self.by_name(column).unwrap_or_else(|| self.by_values(column))
    }

    fn family(&self, column: usize) -> Option<&Vec<usize>> {
        self.families.get(self.names[column].family.as_ref()?)
    }

    /// Whether the units are known by their numbered names, so that other names stand out.
    fn has_numbered_units(&self) -> bool {
        2 * self.in_families >= self.frame.width()
    }

    fn of_words(&self, column: usize) -> Verdict {
        let words = &self.frame.words[column];
        let name = &self.names[column];
        let most = |are: fn(&str) -> bool| 2 * words.iter().filter(|word| are(&word.1)).count() > words.len();
        let is_first = column == self.frame.first() && self.frame.course(column).is_empty();
        Verdict::Sure(match name.meaning {
            _ if most(is_date) => Role::Time,
            _ if !is_first && self.family(column).is_some() => {
                return Verdict::Unsure("holds words, not numbers");
            }
            Meaning::Time => Role::Time,
            Meaning::Id | Meaning::Entity => Role::Id,
            Meaning::Label | Meaning::Property => Role::Label,
            Meaning::Blank if is_first && self.frame.names.len() > self.blank => Role::Id,
            _ if most(is_spoilt_number) => return Verdict::Unsure("holds text that is almost numbers"),
            _ if !self.frame.course(column).is_empty() => return Verdict::Unsure("mixes words and numbers"),
            Meaning::Metadata => Role::Metadata,
            _ if words.iter().map(|word| &word.1).collect::<BTreeSet<_>>().len() == words.len() => Role::Id,
            _ => Role::Label,
        })
    }

    fn by_name(&self, column: usize) -> Option<Verdict> {
        let Name { meaning, is_plain, .. } = &self.names[column];
        let course = self.frame.course(column);
        if let Some(family) = self.family(column) {
            // A plot's export repeats its axis beside each trace.
            let is_axis = matches!(meaning, Meaning::Time | Meaning::Letter('t') | Meaning::Id)
                && family.len() < self.frame.width()
                && family.iter().all(|&member| self.frame.course(member).rises());
            return is_axis.then_some(Verdict::Sure(Role::Time));
        }
        let leads = || self.names[..column].iter().all(|name| name.meaning == Meaning::Blank);
        let is_scalar = self.frame.height() == 1;
        Some(Verdict::Sure(match meaning {
            Meaning::Blank if self.frame.names.is_empty() => return None,
            Meaning::Blank if column == self.frame.first() || leads() && course.is_whole() => Role::Id,
            Meaning::Blank if 2 * self.blank > self.frame.width() => return None,
            Meaning::Blank if course.counts() => Role::Id,
            Meaning::Blank => return Some(Verdict::Unsure("has no name, unlike the others")),
            Meaning::Time if *is_plain || course.rises() || course.is_steady() => Role::Time,
            Meaning::Time => return Some(Verdict::Unsure("is named like a time, but does not rise")),
            Meaning::Letter('t') if self.frame.name(column).eq_ignore_ascii_case("x") => {
                let is_axis = course.ticks() && self.frame.width() > 2;
                return is_axis.then_some(Verdict::Unsure("rises evenly, as the axis of a plot does"));
            }
            Meaning::Letter('t') if course.rises() && self.frame.height() > 2 || course.is_steady() => {
                Role::Time
            }
            Meaning::Letter('n') if course.is_whole() && course.rises() && self.frame.height() > 2 => {
                Role::Id
            }
            Meaning::Letter('y')
                if course.is_whole() && course.has_few_values() && self.frame.width() > 2 =>
            {
                let is_alone = self.whole == 1 || self.has_numbered_units();
                if is_alone { Role::Label } else { return None }
            }
            Meaning::Id if course.is_whole() && *is_plain || course.rises() => Role::Id,
            Meaning::Id if self.frame.name(column).eq_ignore_ascii_case("index") => Role::Id,
            Meaning::Id if course.is_whole() && (course.is_steady() || self.has_numbered_units()) => Role::Id,
            Meaning::Id
                if !is_scalar && (*is_plain || course.is_whole() && 2 * self.whole <= self.frame.width()) =>
            {
                return Some(Verdict::Unsure("is named like an id"));
            }
            Meaning::Entity if course.is_whole() => Role::Id,
            Meaning::Label if *is_plain => Role::Label,
            Meaning::Label | Meaning::Property if course.has_few_values() => Role::Label,
            Meaning::Label | Meaning::Property | Meaning::Metadata if self.has_numbered_units() => {
                Role::Metadata
            }
            Meaning::Label => return Some(Verdict::Unsure("is named like a label")),
            Meaning::Metadata if *is_plain && self.has_others => {
                return Some(Verdict::Unsure("is named like metadata"));
            }
            Meaning::Metadata if *is_plain => return Some(Verdict::NamedLikeMetadata),
            _ => return None,
        }))
    }

    fn by_values(&self, column: usize) -> Verdict {
        let course = self.frame.course(column);
        let width = self.frame.width();
        let is_member = self.family(column).is_some();
        let stands_out = !is_member && self.has_numbered_units();
        let is_lone_whole = || {
            let is_edge = column == 0 || column + 1 == width;
            is_edge && width > 2 && self.whole == 1 && course.is_whole() && self.frame.height() >= 10
        };
        match () {
            () if course.counts() && (column == self.frame.first() || !is_member) => {
                Verdict::Unsure("counts the rows")
            }
            () if (course.ticks() || course.counts()) && (stands_out || self.rising <= 3.min(width / 2)) => {
                Verdict::Unsure("rises evenly, as time does")
            }
            () if is_lone_whole() && course.distinct() > 1 => {
                Verdict::Unsure("is alone in holding whole numbers, as labels and ids do")
            }
            () if stands_out && self.in_families >= 8 && 5 * self.in_families >= 4 * width => {
                Verdict::Unsure("is named unlike the numbered units")
            }
            () => Verdict::Sure(Role::Unit),
        }
    }

    /// Refuses units that fall into families which take turns, as several measures of each region do.
    pub(super) fn check_families(&self, units: &[usize]) -> Result<(), Error> {
        let is_read = |members: &[usize]| members.iter().all(|member| units.binary_search(member).is_ok());
        let families: Vec<_> = self.families.iter().filter(|(_, members)| is_read(members)).collect();
        let takes_turns = |members: &[usize]| members.windows(2).all(|pair| pair[1] > pair[0] + 1);
        // `x1` and `s1` are usual names of units.
        let is_measure = |members: &[usize]| {
            !matches!(self.names[members[0]].meaning, Meaning::Unknown | Meaning::Letter('t'))
        };
        let are_measures = families.iter().all(|(_, members)| takes_turns(members))
            || families.iter().any(|(_, members)| is_measure(members));
        if families.len() < 2 || !are_measures {
            return Ok(());
        }
        // The mean of a region is its activity. Else the likeliest is the family that varies most.
        let merit = |(pattern, members): &&(&String, &Vec<usize>)| {
            let is_mean = ["mean", "avg", "average"].iter().any(|word| pattern.to_lowercase().contains(word));
            (is_mean, self.frame.course(members[0]).distinct())
        };
        let (example, _) = families.iter().max_by_key(merit).expect("there are families");
        let all = listed(families.iter().map(|(pattern, _)| format!("{pattern:?}")));
        let problem = format!("the families of columns {all} look like several measures of each unit");
        Err(Error::refused(problem, FileHint::ColumnsLike(format!("'{example}'"))))
    }
}

/// Such as `2024-05-17`, `17/5/24` or `12:30:00.5`, or a spreadsheet's date.
fn is_date(word: &str) -> bool {
    let marks = |mark: char| word.matches(mark).count();
    word.starts_with("date ")
        || word.starts_with(|c: char| c.is_ascii_digit())
            && (marks(':') > 0 || marks('-') == 2 || marks('/') == 2 || marks('.') == 2)
}

/// Such as `12 mV`, `$5`, `<0.1`, `1+2j`, `tensor(0.5)` or `#DIV/0!`.
fn is_spoilt_number(word: &str) -> bool {
    let inner = word.split_once('(').filter(|_| word.ends_with(')')).map_or(word, |(_, inner)| inner);
    let bare = inner.trim_start_matches(|c: char| !c.is_alphanumeric());
    let is_file = word.rsplit_once('.').is_some_and(|(_, end)| end.chars().all(char::is_alphabetic));
    word.starts_with('#') && word.ends_with(['!', '?']) || bare.starts_with(char::is_numeric) && !is_file
}
