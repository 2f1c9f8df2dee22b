//! A table's units as an array, with the groups and the time that its other columns give.

use std::collections::BTreeSet;
use std::io::Write;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use antihebb_rows::{FileHint, Groups, Time, Warning};
use ndarray::Array1;

use super::choice::{Choice, Chosen};
use super::names::ticks_per_second;
use super::{Cells, Course, Frame, Origin, Role, Table};
use crate::files::array::{ArraySource, Kind, OpenArray, Region, Scalar, Strided, cropped, whole};
use crate::files::source::Source;
use crate::files::{AxisChoice, Parsed, ReadOptions, Values, refusal};

/// The units of a table, as `rows x units`.
struct UnitColumns {
    cells: Box<dyn Cells>,
    shape: [usize; 2],
    origin: Origin,
    /// The column that names the rows.
    row_names: Option<usize>,
}

impl ArraySource for UnitColumns {
    fn shape(&self) -> &[usize] {
        &self.shape
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        let values = self.cells.numbers(region[0].clone(), &self.origin)?;
        Ok(cropped(values.into_dyn(), &[0..region[0].len(), region[1].clone()]))
    }

    fn chunk_rows(&self, _: usize) -> usize {
        self.cells.chunk_rows()
    }

    fn widen(&self, axis: usize, rows: Range<usize>) -> Option<Range<usize>> {
        let wide = (axis == 0).then(|| self.cells.widen(rows))?;
        Some(wide.start..wide.end.min(self.shape[0]))
    }

    fn prefetch(&self, axis: usize, rows: Range<usize>) {
        if axis == 0 {
            self.cells.prefetch(rows);
        }
    }

    fn is_in_memory(&self) -> bool {
        self.cells.is_in_memory()
    }

    fn fault(&self, row: usize, unit: usize) -> Option<String> {
        let origin = Origin { columns: vec![self.origin.columns[unit]], clocks: self.origin.clocks.clone() };
        self.cells.fault(row, &origin)
    }

    fn row_names(&self) -> Parsed<Vec<String>> {
        self.row_names.map_or(Ok(Vec::new()), |column| self.cells.all_texts(self.shape[0], column))
    }
}

/// A table with a unit in each row, as `samples x rows`.
struct Transposed {
    values: Box<dyn ArraySource>,
    /// The table itself, which is asked only for what is no number.
    table: UnitColumns,
    sample_names: Vec<String>,
}

impl ArraySource for Transposed {
    fn shape(&self) -> &[usize] {
        self.values.shape()
    }

    fn read(&self, region: &Region) -> Parsed<Values> {
        self.values.read(region)
    }

    fn chunk_rows(&self, axis: usize) -> usize {
        self.values.chunk_rows(axis)
    }

    fn is_in_memory(&self) -> bool {
        self.values.is_in_memory()
    }

    fn fault(&self, sample: usize, row: usize) -> Option<String> {
        self.table.fault(row, sample)
    }

    fn row_names(&self) -> Parsed<Vec<String>> {
        Ok(self.sample_names.clone())
    }
}

impl Table {
    /// Decides what each row and column is, and gives the samples.
    pub(in crate::files) fn into_array(self, options: &ReadOptions) -> Parsed<OpenArray> {
        let options = &with_units_axis_settled(options)?;
        let mut table = self.into_samples(options)?;
        let asked = if table.column.is_some() { table.column.as_slice() } else { &options.columns };
        let chosen = Choice::new(&table.head, table.first_unit, options).choose(asked, &mut table.notes)?;
        let (groups, time) = table.groups_and_time(&chosen, options)?;
        let names = chosen
            .origin
            .columns
            .iter()
            .filter_map(|&column| table.head.names.get(column).cloned())
            .collect();
        let shape = [table.rows, chosen.origin.columns.len()];
        let units =
            UnitColumns { cells: table.cells, shape, origin: chosen.origin, row_names: chosen.row_names };
        let mut array = if options.transpose {
            transposed(units, names, options, &mut table.notes)?
        } else {
            let mut array = OpenArray { groups, time: time.map(|time| (0, time)), ..OpenArray::new(units) };
            array.axes[1].labels = names;
            array
        };
        array.is_arranged = true;
        Ok(OpenArray { columns: chosen.columns, lines: table.lines, notes: table.notes, ..array })
    }

    /// What the columns beside the units say of each row. It takes a pass over a large table, unless groups are skipped.
    fn groups_and_time(&self, chosen: &Chosen, options: &ReadOptions) -> Parsed<(Vec<Groups>, Option<Time>)> {
        let head = &self.head;
        let is_clock = |column: &usize| chosen.columns[*column].role == Role::Time;
        let clock = (0..head.width()).filter(is_clock).find(|&column| !head.is_wordy(column));
        let mut time = (0..head.width()).any(|column| is_clock(&column)).then(Time::default);
        if options.transpose {
            return Ok((Vec::new(), None));
        }
        if let (Some(time), Some(clock)) = (&mut time, clock) {
            let ticks =
                if head.in_seconds.contains(&clock) { Some(1.0) } else { ticks_per_second(head.name(clock)) };
            time.step = head.course(clock).steady_step().zip(ticks).map(|(step, ticks)| step / ticks);
        }
        if options.skip_groups {
            return Ok((Vec::new(), time));
        }
        let shuffled_clock =
            clock.filter(|&clock| !head.course(clock).rises() && !head.course(clock).is_steady());
        let columns: Vec<_> = chosen.groups.iter().map(|(column, _)| *column).chain(shuffled_clock).collect();
        let of_column = |&(column, is_certain): &(usize, bool)| {
            Groups::of_cells(head.name(column).into(), is_certain, &[])
        };
        let mut groups: Vec<_> = chosen.groups.iter().map(of_column).collect();
        let mut times = Vec::new();
        let mut start = 0;
        while start < self.rows && !columns.is_empty() {
            let rows = self.cells.block_from(start, self.rows);
            start = rows.end;
            let texts = self.cells.texts(rows, &columns)?;
            for (groups, cells) in groups.iter_mut().zip(&texts) {
                groups.ids.extend(cells.iter().map(Groups::id));
            }
            times.extend(
                texts.get(groups.len()).into_iter().flatten().map(|cell| cell.parse().unwrap_or(f64::NAN)),
            );
        }
        if let Some(time) = &mut time {
            time.order = order_in_time(&times);
        }
        Ok((groups, time))
    }
}

/// The rows in the order of their `times`, if those are the ticks of one clock. Reaction times, say, are not.
fn order_in_time(times: &[f64]) -> Option<Vec<usize>> {
    let mut order: Vec<_> = (0..times.len()).collect();
    order.sort_by(|&a, &b| times[a].total_cmp(&times[b]));
    let sorted = Array1::from_iter(order.iter().map(|&row| times[row]));
    (times.iter().all(|time| time.is_finite()) && Course(sorted.view()).ticks()).then_some(order)
}

/// The `options`, with any axis of units said as whether the table is transposed.
fn with_units_axis_settled(options: &ReadOptions) -> Parsed<ReadOptions> {
    let mut settled = options.clone();
    match options.units_axis {
        None => {}
        Some(AxisChoice::Index(0 | -2)) => settled.transpose = true,
        Some(AxisChoice::Index(1 | -1)) => settled.samples_expected = false,
        Some(_) => return Err(refusal("it is a table", FileHint::TableAxis)),
    }
    Ok(settled)
}

/// The samples of a `table` that has one in each column, and these `sample_names` in its header.
fn transposed(
    table: UnitColumns,
    sample_names: Vec<String>,
    options: &ReadOptions,
    notes: &mut Vec<Warning>,
) -> Parsed<OpenArray> {
    /// The samples on which the rows are judged.
    const HEAD: usize = 1024;
    let [height, samples] = table.shape;
    let values: Box<dyn ArraySource> = match 8.0 * height as f64 * samples as f64 {
        bytes if bytes <= options.most_loaded() || table.is_in_memory() => {
            options.admit(&table.shape, 8)?;
            Box::new(table.read(&whole(&table.shape))?.reversed_axes())
        }
        _ => Box::new(temporary_copy(&table)?),
    };
    let mut names = table.row_names()?;
    if BTreeSet::from_iter(&names).len() < names.len() {
        names.clear();
    }
    // Its rows are columns now, and one of them may be time.
    let head = values.read(&[0..samples.min(HEAD), 0..height])?.into_f64().into_dimensionality()?;
    let head = Frame { noun: "row", ..Frame::new(names, head)? };
    let plain = ReadOptions {
        keep_columns: options.keep_columns.clone(),
        units: options.units.clone(),
        transpose: true,
        tolerate_doubts: options.tolerate_doubts,
        ..ReadOptions::default()
    };
    let chosen = Choice::new(&head, None, &plain).choose(&[], notes)?;
    let mut array = OpenArray::new(Transposed { values, table, sample_names });
    array.time = chosen.columns.iter().any(|row| row.role == Role::Time).then(|| (0, Time::default()));
    array.axes[1].labels = head.names;
    array.units = Some(chosen.origin.columns);
    Ok(array)
}

/// A table with a unit in each row can be parsed only unit by unit, so its numbers are copied to a temporary file.
fn temporary_copy(table: &UnitColumns) -> Parsed<impl ArraySource + use<>> {
    let write_failed = |cause| {
        format!(
            "cannot keep a transposed copy of it in {} ({cause}): set TMPDIR",
            std::env::temp_dir().display()
        )
    };
    let [height, samples] = table.shape;
    let mut file = tempfile::tempfile().map_err(write_failed)?;
    let mut start = 0;
    while start < height {
        let rows = table.cells.block_from(start, height);
        start = rows.end;
        let bytes: Vec<_> = table
            .cells
            .numbers(rows, &table.origin)?
            .into_f64()
            .iter()
            .map(|value| value.to_le_bytes())
            .collect();
        file.write_all(bytes.as_flattened()).map_err(write_failed)?;
    }
    let length = file.metadata()?.len();
    let scalar = Scalar::new(Kind::Float, 8, false).expect("f64");
    let layout = Strided::new(scalar, &[samples, height], &[1, samples], 0..length)?;
    Ok(layout.in_source(&Source::Unnamed(Arc::new(Mutex::new(file)), length)))
}
