//! What every measure takes and gives.

use antihebb_rows::internal::rows_in;
use antihebb_rows::{Block, Rows, Subset};
use rand::RngExt;
use serde::Serialize;

use crate::diagnostics::{check_columns, check_orientation};
use crate::error::refuse;
use crate::input::{check_pairs, check_rows, generator, random_subset};
use crate::{Accumulator, AccumulatorParams, Error, Hint, IdColumn, Result, Warning, WarningKind};

/// A code, with what is known about its rows and columns.
#[derive(Clone, Copy)]
pub struct Samples<'a> {
    /// `samples x units`.
    pub rows: &'a dyn Rows,
    /// The names of the units, or none.
    pub names: &'a [String],
    /// Columns beside the units that may group the samples.
    pub ids: &'a [IdColumn],
    /// Whether the rows are known to be the samples. Else rows that look like units are refused.
    pub rows_are_samples: bool,
    /// Whether every column is known to be a unit. Else one that looks like a clock or like labels is refused.
    pub columns_are_units: bool,
}

impl<'a> Samples<'a> {
    /// Samples of which nothing more is known.
    pub fn new(rows: &'a dyn Rows) -> Self {
        Self { rows, names: &[], ids: &[], rows_are_samples: false, columns_are_units: false }
    }

    /// Checks that they look like `samples x units`, as far as that is not known.
    ///
    /// # Errors
    ///
    /// [`Error::Refused`] if the layout is in doubt.
    pub fn check_layout(&self) -> Result<()> {
        check_rows(self.rows, 1)?;
        if !self.rows_are_samples {
            check_orientation(self.rows)?;
        }
        if !self.columns_are_units {
            check_columns(self.rows, self.names)?;
        }
        Ok(())
    }
}

/// What a measure needs from the program that calls it.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The root of every random draw.
    pub seed: u64,
    /// The most bytes of samples that are loaded at once.
    pub max_size: u64,
    /// Describes the shortage if so many bytes of memory are not available.
    pub shortage: fn(f64) -> Option<String>,
    /// Is called with the share of long work that is done. If it answers `false`, the work ends with [`Error::Stopped`].
    pub progress: &'a (dyn Fn(f64) -> bool + Sync),
    /// Is called with each warning as soon as it is known, since one may be a reason not to wait.
    pub on_warning: &'a (dyn Fn(&Warning) + Sync),
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self { seed: 1, max_size: 4 << 30, shortage: |_| None, progress: &|_| true, on_warning: &|_| {} }
    }
}

/// The result of a measure.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Analysis<T> {
    /// The rows of its input.
    pub samples: usize,
    /// The columns of its input.
    pub units: usize,
    /// What was measured.
    #[serde(flatten)]
    pub values: T,
    /// Facts about the data, and notes on the method.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

/// A measure on its way to an [`Analysis`].
pub(super) struct Work<'a> {
    pub(super) context: &'a Context<'a>,
    warnings: Vec<Warning>,
}

impl<'a> Work<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        Self { context, warnings: Vec::new() }
    }

    pub(super) fn report(&mut self, warning: Warning) {
        (self.context.on_warning)(&warning);
        self.warnings.push(warning);
    }

    pub(super) fn finish<T>(self, (samples, units): (usize, usize), values: T) -> Analysis<T> {
        Analysis { samples, units, values, warnings: self.warnings }
    }

    /// Refuses `what` if it takes more `bytes` than are available.
    pub(super) fn require_memory(&self, what: &str, bytes: f64) -> Result<()> {
        (self.context.shortage)(bytes)
            .map_or(Ok(()), |shortage| Err(Error::Memory { what: what.into(), shortage }))
    }

    /// Refuses so many `units` if a measure of their pairs would not fit.
    pub(super) fn require_pairs(&self, units: usize) -> Result<()> {
        check_pairs(units)?;
        (self.context.shortage)(AccumulatorParams::default().with_pairs(true).memory(units))
            .map_or(Ok(()), |shortage| {
                refuse(format!("every pair of {units} units would take {shortage}"), Hint::FewerUnits)
            })
    }

    /// Passes over `samples` once, and reports their silent, constant and duplicated units.
    pub(super) fn sums(&mut self, samples: Samples, params: AccumulatorParams) -> Result<Accumulator> {
        let (rows, units) = samples.rows.dim();
        if params.pairs {
            self.require_pairs(units)?;
        }
        let per_sample =
            16 * (usize::from(params.repeats) + usize::from(params.values) * params.population.len());
        self.require_memory("measuring it", per_sample as f64 * rows as f64 + params.memory(units))?;
        let sums = params.measure(samples.rows)?;
        self.report_units(&sums, samples.names);
        Ok(sums)
    }

    pub(super) fn report_units(&mut self, sums: &Accumulator, names: &[String]) {
        sums.warnings(names).into_iter().for_each(|warning| self.report(warning));
    }

    /// Whether all of `rows` can be in memory.
    pub(super) fn fits(&self, rows: &dyn Rows) -> Result<bool> {
        Ok(rows.is_held() || self.has_room(bytes_of(rows)?))
    }

    fn has_room(&self, bytes: f64) -> bool {
        bytes <= self.context.max_size as f64 && (self.context.shortage)(bytes).is_none()
    }

    /// The `chosen` rows, or else all, in memory. Rows that are there already are not copied.
    pub(super) fn load<'b>(&self, rows: &'b dyn Rows, chosen: Option<&[usize]>) -> Result<Block<'b>> {
        if rows.is_held() {
            return Ok(chosen.map_or_else(|| rows.read(0..rows.dim().0), |chosen| rows.gather(chosen))?);
        }
        let subset = chosen.map(|chosen| Subset::new(rows, chosen.into()));
        let wanted = subset.as_ref().map_or(rows, |subset| subset);
        let (count, units) = wanted.dim();
        let bytes = bytes_of(wanted)?;
        self.require_memory("holding its samples", bytes)?;
        if !self.has_room(bytes) {
            return refuse(
                format!("this measure holds its {count} samples in memory, and they are too many"),
                Hint::MaxSize,
            );
        }
        let mut all = wanted.read(0..1)?.zeros_like(count);
        let step = rows_in(1 << 22, units);
        for start in (0..count).step_by(step) {
            let part = start..count.min(start + step);
            wanted.approach(part.clone());
            all.write(start, &wanted.read(part)?);
        }
        Ok(all)
    }

    /// The size of the subsample of `codes`, which share their rows: the one `asked` for, or one that fits in memory.
    /// `None` stands for all.
    pub(super) fn subsample_size(&self, codes: &[&dyn Rows], asked: Option<usize>) -> Result<Option<usize>> {
        let mut count = asked;
        for rows in codes {
            if count.is_none() && !self.fits(*rows)? {
                let units = codes.iter().map(|rows| rows.dim().1).sum();
                count =
                    Some(rows_in((self.context.max_size / 8).min(1 << 24) as usize, units).clamp(2, 100_000));
            }
        }
        Ok(count.filter(|count| *count < codes[0].dim().0))
    }

    /// Draws `count` of so many `rows`, and reports that `what` is taken of those. If they are `in_time`, they are one
    /// stretch.
    pub(super) fn subsample(&mut self, what: &str, count: usize, rows: usize, in_time: bool) -> Vec<usize> {
        let seed = self.context.seed;
        let rng = &mut generator(seed, "subsample");
        let (chosen, how) = if in_time {
            let start = rng.random_range(0..=rows - count);
            ((start..start + count).collect(), format!("the stretch from row {start} (from 0)"))
        } else {
            (random_subset(rows, count, rng), "drawn at random".into())
        };
        let text = format!("{what} a subsample of {count} of the {rows} samples, {how} with seed {seed}");
        self.report(Warning::new(WarningKind::Subset, text).with_hint(Hint::Subsample));
        chosen
    }
}

/// The size of `rows` in memory.
fn bytes_of(rows: &dyn Rows) -> Result<f64> {
    let width = if matches!(rows.read(0..1)?, Block::F32(_)) { 4.0 } else { 8.0 };
    Ok(width * rows.dim().0 as f64 * rows.dim().1 as f64)
}
