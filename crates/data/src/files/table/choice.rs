//! Choosing a table's units: the judge's verdicts, overruled by the file and by the user.

use std::collections::BTreeSet;

use antihebb_rows::{FileHint, Warning};

use super::names::{self, Meaning, has_word};
use super::pivot::LongTable;
use super::roles::{Judge, Verdict};
use super::{Column, Frame, Origin, Role, find, listed, select};
use crate::Error;
use crate::files::{Parsed, ReadOptions, refusal};

/// A table's head, and what is known before its columns are judged.
pub(super) struct Choice<'a> {
    frame: &'a Frame,
    /// After a pivot, the columns from this one on are the units.
    first_unit: Option<usize>,
    options: &'a ReadOptions,
}

/// What each column of a table is.
pub(super) struct Chosen {
    pub(super) origin: Origin,
    pub(super) columns: Vec<Column>,
    /// The column that names the rows.
    pub(super) row_names: Option<usize>,
    /// The columns that may identify which rows belong together, and whether each is known to.
    pub(super) groups: Vec<(usize, bool)>,
}

impl<'a> Choice<'a> {
    pub(super) fn new(frame: &'a Frame, first_unit: Option<usize>, options: &'a ReadOptions) -> Self {
        Self { frame, first_unit, options }
    }

    /// The long table made wide, and its first column that is a unit. An empty `list` has the columns worked out.
    pub(super) fn pivot(&self, list: &[String], notes: &mut Vec<Warning>) -> Parsed<(Frame, usize)> {
        let frame = self.frame;
        let long = if list.is_empty() {
            let judge = Judge::new(frame);
            LongTable::recognise(frame, &judge, &self.verdicts(&judge)?)
                .ok_or_else(|| refusal("it is not clearly a long table", FileHint::Pivot))?
        } else {
            LongTable::named(frame, list)?
        };
        let wide = long.pivot(frame, self.options)?;
        if list.is_empty() {
            notes.push(Warning::file(format!("pivoted it by the columns {}", long.column_list(frame))));
        }
        Ok(wide)
    }

    fn find(&self, wanted: &[String]) -> Parsed<Vec<usize>> {
        find(wanted, &self.frame.names, self.frame.width())
    }

    /// The judge's verdicts, overruled by what the user said.
    fn verdicts(&self, judge: &Judge) -> Parsed<Vec<Verdict>> {
        let frame = self.frame;
        let options = self.options;
        let mut verdicts: Vec<_> = (0..frame.width()).map(|column| judge.verdict(column)).collect();
        let expected: BTreeSet<_> = options.units.iter().filter(|name| !name.is_empty()).collect();
        for (column, verdict) in verdicts.iter_mut().enumerate() {
            *verdict = match self.first_unit {
                _ if frame.margins.binary_search(&column).is_ok() => Verdict::Sure(Role::Metadata),
                Some(first) if column >= first => Verdict::Sure(Role::Unit),
                Some(_) if !is_skipped(*verdict) => Verdict::Sure(Role::Metadata),
                _ if frame.names.get(column).is_some_and(|name| expected.contains(name)) => {
                    Verdict::Sure(Role::Unit)
                }
                _ => *verdict,
            };
        }
        for &(column, role) in
            frame.known.iter().filter(|known| known.1 != Role::Id || options.index != Some(false))
        {
            if role != Role::Id || verdicts[column] != Verdict::Sure(Role::Time) {
                verdicts[column] = Verdict::Sure(role);
            }
        }
        for (name, columns) in &frame.lists {
            let has_others = columns.len() < frame.width();
            let are_ids =
                has_word(name, "id idx index token mask label position offset") && frame.are_whole(columns);
            verdicts[columns.clone()].fill(Verdict::Sure(if are_ids && has_others {
                Role::Metadata
            } else {
                Role::Unit
            }));
        }
        for (name, role) in &options.roles {
            if let Some(column) = frame.names.iter().position(|own| own == name) {
                verdicts[column] = Verdict::Sure(*role);
            }
        }
        if let (Some(is_index), None, true) =
            (options.index, self.first_unit, frame.first() + 1 < frame.width())
        {
            verdicts[frame.first()] = Verdict::Sure(if is_index { Role::Id } else { Role::Unit });
        }
        // The lists may name what is yet to come out of a pivot or a transposition.
        let is_final = options.pivot.is_none() || self.first_unit.is_some();
        for (list, role, must_exist) in [
            (&options.keep_columns, Role::Unit, is_final && !options.transpose),
            (&options.skip_columns, Role::Metadata, is_final),
            (&options.label_columns, Role::Label, false),
        ] {
            let those = |item: &String| select::find_one(item, &frame.names, frame.width());
            let columns = if must_exist { self.find(list)? } else { list.iter().flat_map(those).collect() };
            for column in columns {
                verdicts[column] = Verdict::Sure(role);
            }
        }
        Ok(verdicts)
    }

    /// Chooses the units. `asked` are columns that the user chose, which need no judging.
    pub(super) fn choose(&self, asked: &[String], notes: &mut Vec<Warning>) -> Parsed<Chosen> {
        let frame = self.frame;
        let options = self.options;
        let judge = Judge::new(frame);
        let verdicts = self.verdicts(&judge)?;
        let those = |item: &String| select::find_one(item, &frame.names, frame.width());
        let unwanted: BTreeSet<_> =
            options.skip_columns.iter().chain(&options.label_columns).flat_map(those).collect();
        let mut units = self.find(asked)?;
        if asked.is_empty() {
            units = self.judged(&judge, &verdicts, &unwanted, notes)?;
        } else {
            units.retain(|column| !unwanted.contains(column));
            let caught = asked.iter().map(those).filter(|columns| columns.len() > 1).flatten();
            let caught: Vec<_> =
                caught.filter(|c| is_skipped(verdicts[*c]) && !unwanted.contains(c)).collect();
            if !caught.is_empty() {
                let caught = frame.describe_all(&caught);
                notes.push(Warning::file(format!(
                    "the chosen columns take in {caught}, which would not count as a unit"
                )));
            }
        }
        if let Some(&column) =
            units.iter().find(|&&column| frame.is_wordy(column) && frame.course(column).is_empty())
        {
            let name = frame.describe(column);
            let number = column + 1;
            return Err(refusal(format!("{name} holds no numbers"), FileHint::SkipColumn(number)));
        }
        if units.is_empty() {
            let is_time = |verdict: &Verdict| *verdict == Verdict::Sure(Role::Time);
            let hint = if verdicts.iter().any(is_time) { FileHint::ColumnsOrBin } else { FileHint::Columns };
            return Err(refusal("no column is left to be a unit", hint));
        }
        Ok(self.chosen(units, &verdicts))
    }

    fn judged(
        &self,
        judge: &Judge,
        verdicts: &[Verdict],
        unwanted: &BTreeSet<usize>,
        notes: &mut Vec<Warning>,
    ) -> Parsed<Vec<usize>> {
        let frame = self.frame;
        let options = self.options;
        // An empty column between others might be a unit that was lost, so that one is reported.
        let is_outer = |(place, column): &(usize, &usize)| {
            place == *column || frame.margins.len() - place == frame.width() - *column
        };
        let outer: BTreeSet<_> =
            frame.margins.iter().enumerate().filter(is_outer).map(|(_, column)| column).collect();
        let open: Vec<_> =
            (0..frame.width()).filter(|c| !unwanted.contains(c) && !outer.contains(c)).collect();
        let (mut skipped, mut units): (Vec<_>, Vec<_>) = open.iter().partition(|&&c| is_skipped(verdicts[c]));
        // The only column of numbers is what was meant, whatever its name.
        let numeric: Vec<_> = open
            .iter()
            .copied()
            .filter(|&column| !frame.is_wordy(column) && !frame.course(column).is_empty())
            .collect();
        if let [only] = numeric[..] {
            skipped.retain(|column| *column != only);
            units.extend(Some(only).filter(|only| !units.contains(only)));
        }
        if let Some(long) = LongTable::recognise(frame, judge, verdicts)
            .filter(|long| self.first_unit.is_none() && !options.transpose && !unwanted.contains(&long.unit))
        {
            let problem =
                format!("it is a long table, whose {} names each row's unit", frame.describe(long.unit));
            options.settle::<()>(
                Err(Error::refused(problem, FileHint::PivotBy(long.column_list(frame)))),
                notes,
            )?;
        }
        let mut odd = Vec::new();
        for &column in units.iter().filter(|&&column| numeric != [column]) {
            match verdicts[column] {
                Verdict::Unsure(reason) => options.settle::<()>(Err(self.doubt(column, reason)), notes)?,
                Verdict::NamedLikeMetadata => odd.push(column),
                Verdict::Sure(_) => {}
            }
        }
        units.retain(|&column| !(options.tolerate_doubts && frame.is_wordy(column)));
        // What the user called an index needs no warning.
        skipped.retain(|&column| column != frame.first() || options.index != Some(true));
        if !skipped.is_empty() {
            let described =
                skipped.iter().map(|&c| format!("{} as {}", frame.describe(c), role(verdicts[c]).word()));
            notes.push(
                Warning::file(format!("skipped {}", listed(described)))
                    .with_hint(FileHint::KeepColumns.into()),
            );
        }
        if !odd.is_empty() {
            let columns = frame.describe_all(&odd);
            notes.push(
                Warning::file(format!("read {columns} among the units, though named like metadata"))
                    .with_hint(FileHint::SkipColumns.into()),
            );
        }
        if self.first_unit.is_none()
            && !options.transpose
            && options.keep_columns.is_empty()
            && options.units.is_empty()
        {
            options.settle(judge.check_families(&units), notes)?;
            options.settle(self.check_lists(&units, notes), notes)?;
        }
        let names_units = |&column: &usize| {
            let words = &frame.words[column];
            judge.names[column].meaning == Meaning::Entity
                || frame.is_wordy(column) && words.iter().all(|word| names::is_numbered_unit(&word.1))
        };
        if options.samples_expected
            && !options.transpose
            && self.first_unit.is_none()
            && let Some(column) = skipped.iter().copied().find(names_units)
        {
            let problem = format!("{} names a unit in each row", frame.describe(column));
            options.settle::<()>(Err(Error::refused(problem, FileHint::UnitRows)), notes)?;
        }
        Ok(units)
    }

    fn doubt(&self, column: usize, reason: &str) -> Error {
        let number = column + 1;
        let hint = if self.frame.noun != "column" {
            FileHint::KeepColumn(number)
        } else if self.frame.is_wordy(column) {
            FileHint::SkipColumn(number)
        } else if column == self.frame.first() {
            FileHint::Index
        } else {
            FileHint::SkipOrKeepColumn(number)
        };
        Error::refused(format!("{} {reason}", self.frame.describe(column)), hint)
    }

    /// Refuses `units` that join a list of integers to one of fractions, and notes other lists that are joined.
    fn check_lists(&self, units: &[usize], notes: &mut Vec<Warning>) -> Result<(), Error> {
        let frame = self.frame;
        let lists: Vec<_> =
            frame.lists.iter().filter(|(_, columns)| units.contains(&columns.start)).collect();
        let of_kind =
            |are_whole: bool| lists.iter().find(|(_, columns)| frame.are_whole(columns) == are_whole);
        if let (Some((whole, _)), Some((fractional, _))) = (of_kind(true), of_kind(false)) {
            let problem = format!(
                "the lists {whole:.40?} hold integers, as ids do, beside the lists {fractional:.40?}"
            );
            return Err(Error::refused(problem, FileHint::ColumnsLike(format!("{fractional:.40?}"))));
        }
        if lists.len() > 1 {
            let names = listed(lists.iter().map(|(name, _)| format!("{name:.40?}")));
            notes.push(
                Warning::file(format!("joined the lists {names} side by side"))
                    .with_hint(FileHint::Columns.into()),
            );
        }
        Ok(())
    }

    fn chosen(&self, units: Vec<usize>, verdicts: &[Verdict]) -> Chosen {
        let frame = self.frame;
        let is_unit = BTreeSet::from_iter(&units);
        let role = |column: usize| match role(verdicts[column]) {
            _ if is_unit.contains(&column) => Role::Unit,
            Role::Unit => Role::Metadata,
            role => role,
        };
        let all = 0..frame.width();
        let columns = all.clone().map(|column| Column {
            number: column + 1,
            name: frame.name(column).into(),
            role: role(column),
        });
        let names_each_row = |&column: &usize| {
            role(column) == Role::Id && BTreeSet::from_iter(frame.texts(column)).len() == frame.height()
        };
        let is_clock = |&column: &usize| {
            let counts_rows = role(column) == Role::Id && frame.course(column).rises();
            (role(column) == Role::Time || counts_rows) && !frame.is_wordy(column) && !self.options.transpose
        };
        let groups = frame.group_columns().filter(|&(column, _)| role(column) != Role::Unit);
        Chosen {
            columns: columns.collect(),
            row_names: all.clone().rev().find(names_each_row),
            // A column that was given as the labels is no group, whatever its name.
            groups: groups
                .map(|(column, is_named_so)| (column, is_named_so && role(column) != Role::Label))
                .collect(),
            origin: Origin { clocks: all.filter(is_clock).collect(), columns: units },
        }
    }
}

fn is_skipped(verdict: Verdict) -> bool {
    role(verdict) != Role::Unit
}

fn role(verdict: Verdict) -> Role {
    if let Verdict::Sure(role) = verdict { role } else { Role::Unit }
}
