//! From a table's cells to its samples and units.

mod course;
mod events;
mod footer;
mod frame;
mod group;
mod names;
mod pivot;
mod roles;
mod select;

use std::collections::BTreeSet;

pub(super) use course::Course;
pub use frame::Frame;
pub(super) use frame::listed;
pub use group::GroupColumn;
pub(super) use names::{is_measure_or_status, names_groups, names_rows, naturally};
pub(super) use select::find;

use super::array::{Column, Line, LineRole, Origin, Role};
use super::{Array, Parsed, ReadOptions, Values};
use crate::Error;
use names::Meaning;
use pivot::Long;
use roles::{Judge, Verdict};

/// A frame on its way to an array, with what has been decided so far.
pub(super) struct Reading<'a> {
    pub(super) frame: Frame,
    options: &'a ReadOptions,
    /// After a pivot, the columns from this one on are the units.
    first_unit: Option<usize>,
    pub(super) lines: Vec<Line>,
    pub(super) notes: Vec<String>,
}

/// The array, the columns of the frame that it holds, and the first bad cell if the frame's rows are the file's.
pub(super) type Chosen = (Array, Option<(usize, usize, String)>);

/// A [`Reading`] that waits for its options: a table's samples, or the first of them, before any column is chosen.
pub(super) struct Head {
    pub(super) frame: Frame,
    first_unit: Option<usize>,
    lines: Vec<Line>,
    pub(super) notes: Vec<String>,
    /// The one column that was asked for by name.
    pub(super) column: Option<String>,
}

impl From<Frame> for Head {
    fn from(frame: Frame) -> Self {
        Self { frame, first_unit: None, lines: Vec::new(), notes: Vec::new(), column: None }
    }
}

impl Head {
    /// Of a whole table that has no lines of text.
    pub(super) fn of(frame: Frame, options: &ReadOptions) -> Parsed<Self> {
        let mut head = Reading::new(frame, options)?.into_head();
        let footer = listed(head.lines.iter().map(|line| format!("{:.40?}", line.text)));
        head.notes.extend((!head.lines.is_empty()).then(|| format!("took the rows {footer} as a footer")));
        Ok(head)
    }
}

impl<'a> Reading<'a> {
    pub(super) fn of(Head { frame, first_unit, lines, notes, .. }: Head, options: &'a ReadOptions) -> Self {
        Self { frame, options, first_unit, lines, notes }
    }

    pub(super) fn into_head(self) -> Head {
        Head {
            frame: self.frame,
            first_unit: self.first_unit,
            lines: self.lines,
            notes: self.notes,
            column: None,
        }
    }

    /// Takes off the footer, and pivots if asked to.
    pub(super) fn new(frame: Frame, options: &'a ReadOptions) -> Parsed<Self> {
        let mut reading = Self::of(frame.into(), options);
        reading.cut_footer()?;
        if let (Some(list), None) = (&options.pivot, options.bin) {
            reading.pivot(list)?;
        }
        Ok(reading)
    }

    fn cut_footer(&mut self) -> Parsed<()> {
        let (frame, asked) = (&mut self.frame, self.options.skip_footer);
        let rows = asked.unwrap_or_else(|| frame.named_footer());
        let end = (frame.height().checked_sub(rows).filter(|end| *end > 0 || rows == 0))
            .ok_or_else(|| format!("it has only {} rows: lower --skip-footer", frame.height()))?;
        let opening = |row| (0..frame.width()).find_map(|column| frame.word(row, column)).unwrap_or("");
        self.lines = (end..frame.height())
            .map(|row| Line::new(frame.line(row), LineRole::Footer, opening(row)))
            .collect();
        frame.truncate(end);
        if asked.is_none() {
            self.options.settle(frame.check_unnamed_footer(), &mut self.notes)?;
        }
        Ok(())
    }

    fn pivot(&mut self, list: &[String]) -> Parsed<()> {
        let frame = &self.frame;
        let long = if list.is_empty() {
            let judge = Judge::new(frame);
            Long::recognise(frame, &judge, &self.verdicts(&judge)?)
                .ok_or("it is not clearly a long table: name its columns, as --pivot=UNIT,SAMPLE,VALUE")?
        } else {
            Long::named(frame, list)?
        };
        let (wide, first_unit) = long.pivot(frame, self.options)?;
        self.notes.extend(list.is_empty().then(|| format!("pivoted it as {}", long.flag(frame))));
        (self.frame, self.first_unit) = (wide, Some(first_unit));
        Ok(())
    }

    fn find(&self, wanted: &[String]) -> Parsed<Vec<usize>> {
        find(wanted, &self.frame.names, self.frame.width())
    }

    /// The judge's verdicts, overruled by what the user said.
    fn verdicts(&self, judge: &Judge) -> Parsed<Vec<Verdict>> {
        let (frame, options) = (&self.frame, self.options);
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
            columns.into_iter().for_each(|column| verdicts[column] = Verdict::Sure(role));
        }
        Ok(verdicts)
    }

    /// Keeps the units. `asked` are columns that the user chose, which need no judging.
    pub(super) fn choose(mut self, asked: &[String]) -> Parsed<Chosen> {
        let (frame, options) = (&self.frame, self.options);
        let judge = Judge::new(frame);
        let verdicts = self.verdicts(&judge)?;
        let those = |item: &String| select::find_one(item, &frame.names, frame.width());
        let unwanted: BTreeSet<_> =
            options.skip_columns.iter().chain(&options.label_columns).flat_map(those).collect();
        let mut notes = Vec::new();
        let mut units = self.find(asked)?;
        if asked.is_empty() {
            units = self.judged(&judge, &verdicts, &unwanted, &mut notes)?;
        } else {
            units.retain(|column| !unwanted.contains(column));
            let caught = asked.iter().map(those).filter(|columns| columns.len() > 1).flatten();
            let caught: Vec<_> =
                caught.filter(|c| is_skipped(verdicts[*c]) && !unwanted.contains(c)).collect();
            notes.extend((!caught.is_empty()).then(|| {
                format!("--columns takes in {}, which would not count as a unit", frame.describe_all(&caught))
            }));
        }
        if let Some(&column) =
            units.iter().find(|&&column| frame.is_wordy(column) && frame.course(column).is_empty())
        {
            let (name, number) = (frame.describe(column), column + 1);
            return Err(format!("{name} holds no numbers: leave it out with --skip-columns {number}").into());
        }
        if units.is_empty() {
            let is_time = |verdict: &Verdict| *verdict == Verdict::Sure(Role::Time);
            let spikes = if verdicts.iter().any(is_time) {
                ", or pass --bin SECONDS if its rows are spikes"
            } else {
                ""
            };
            return Err(format!("no column is left to be a unit: choose some with --columns{spikes}").into());
        }
        self.notes.append(&mut notes);
        Ok(self.into_array(&units, &verdicts))
    }

    fn judged(
        &self,
        judge: &Judge,
        verdicts: &[Verdict],
        unwanted: &BTreeSet<usize>,
        notes: &mut Vec<String>,
    ) -> Parsed<Vec<usize>> {
        let (frame, options) = (&self.frame, self.options);
        // An empty column between others might be a unit that was lost, so that one is told.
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
        if let Some(long) = Long::recognise(frame, judge, verdicts)
            .filter(|long| self.first_unit.is_none() && !options.transpose && !unwanted.contains(&long.unit))
        {
            let problem =
                format!("it is a long table, whose {} tells each row's unit", frame.describe(long.unit));
            let fix = format!("pass {}, or choose --columns to read it as it stands", long.flag(frame));
            options.settle::<()>(Err(Error::Doubt { problem, fix }), notes)?;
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
        // What the user called an index needs no telling.
        skipped.retain(|&column| column != frame.first() || options.index != Some(true));
        if !skipped.is_empty() {
            let told =
                skipped.iter().map(|&c| format!("{} as {}", frame.describe(c), role(verdicts[c]).word()));
            notes.push(format!("skipped {} (--keep-columns keeps one)", listed(told)));
        }
        if !odd.is_empty() {
            let columns = frame.describe_all(&odd);
            notes.push(format!(
                "read {columns} among the units, though named like metadata (--skip-columns leaves one out)"
            ));
        }
        if self.first_unit.is_none()
            && !options.transpose
            && options.keep_columns.is_empty()
            && options.units.is_empty()
        {
            options.settle(judge.check_families(&units), notes)?;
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
            let fix = "pass --transpose if the rows are units, or --no-transpose if they are samples".into();
            options.settle::<()>(Err(Error::Doubt { problem, fix }), notes)?;
        }
        Ok(units)
    }

    fn doubt(&self, column: usize, reason: &str) -> Error {
        let number = column + 1;
        let fix = match column {
            _ if self.frame.noun != "column" => {
                format!("remove it, or pass --keep-columns {number} if it is a unit")
            }
            _ if self.frame.is_wordy(column) => {
                format!("mend it, or leave it out with --skip-columns {number}")
            }
            _ if column == self.frame.first() => {
                "pass --index to leave it out, or --no-index if it is a unit".into()
            }
            _ => format!("pass --skip-columns {number}, or --keep-columns {number} if it is a unit"),
        };
        Error::Doubt { problem: format!("{} {reason}", self.frame.describe(column)), fix }
    }

    fn into_array(self, units: &[usize], verdicts: &[Verdict]) -> Chosen {
        let (frame, is_unit) = (self.frame, units.iter().copied().collect::<BTreeSet<_>>());
        let role = |column: usize| match role(verdicts[column]) {
            _ if is_unit.contains(&column) => Role::Unit,
            Role::Unit => Role::Metadata,
            role => role,
        };
        let columns = (0..frame.width())
            .map(|column| Column { number: column + 1, name: frame.name(column).into(), role: role(column) })
            .collect();
        let ids = (0..frame.width())
            .filter(|&column| role(column) == Role::Id)
            .map(|column| (column, frame.texts(column)));
        let mut ids = ids.filter(|(_, ids)| ids.iter().collect::<BTreeSet<_>>().len() == ids.len());
        let (ids, row_names) = ids.next_back().unzip();
        let clocks = (0..frame.width())
            .filter(|&column| {
                role(column) == Role::Time || role(column) == Role::Id && frame.course(column).rises()
            })
            .filter(|&column| !frame.is_wordy(column) && !self.options.transpose);
        let (group_columns, groups) = frame
            .group_columns()
            .filter(|&(column, _)| role(column) != Role::Unit && !self.options.transpose)
            .map(|(column, is_named_so)| {
                // A column that was given as the labels is no group, whatever its name.
                let is_certain = is_named_so && role(column) != Role::Label;
                (
                    column,
                    GroupColumn { name: frame.name(column).into(), is_certain, cells: frame.texts(column) },
                )
            })
            .unzip();
        let origin = Origin { columns: units.into(), ids, clocks: clocks.collect(), groups: group_columns };
        let names = units.iter().filter_map(|&column| frame.names.get(column).cloned()).collect();
        let bad = (0..frame.height()).find_map(|row| Some((row, frame.bad_cell(row, &origin)?)));
        let bad = bad.map(|(row, column)| (row, column, frame.describe(column)));
        let values = frame.take(&origin);
        let array = Array {
            names,
            row_names: row_names.unwrap_or_default(),
            groups,
            origin,
            columns,
            lines: self.lines,
            notes: self.notes,
            fault: (bad.as_ref())
                .map(|(row, _, column)| format!("row {row} (from 0) has no finite number in {column}")),
            ..Values::F64(values.into_dyn()).into()
        };
        (array, bad.filter(|_| self.first_unit.is_none()))
    }
}

fn is_skipped(verdict: Verdict) -> bool {
    role(verdict) != Role::Unit
}

fn role(verdict: Verdict) -> Role {
    if let Verdict::Sure(role) = verdict { role } else { Role::Unit }
}
