//! What every measure takes and gives.

use antihebb_rows::progress::Progress;
use antihebb_rows::{Block, Description, Hint, Rows, Subset, Warning, WarningKind, memory, rows_in};
use rand::RngExt;
use serde::Serialize;

use crate::diagnostics::{check_columns, check_flattening, check_orientation};
use crate::error::refuse;
use crate::input::{check_pairs, check_rows, generator, random_subset};
use crate::{Accumulator, AccumulatorParams, Error, Result};

/// A code, with what is known about its rows and columns.
#[derive(Clone, Copy)]
pub struct Samples<'a> {
    /// `samples x units`.
    pub rows: &'a dyn Rows,
    /// The axes, names, groups and time of the rows.
    pub description: &'a Description,
}

impl<'a> Samples<'a> {
    /// The `rows` with their own description.
    pub fn new(rows: &'a dyn Rows) -> Self {
        Self { rows, description: rows.description() }
    }

    /// Checks that they look like `samples x units`, as far as that is not known. Gives a warning if several axes were
    /// flattened into the units, though nobody has said so.
    ///
    /// # Errors
    ///
    /// [`Error::Refused`] if the layout is in doubt.
    pub fn check_layout(&self) -> Result<Option<Warning>> {
        let description = self.description;
        if !description.rows_are_samples && description.sample_shape.len() <= 1 {
            check_rows(self.rows, 1)?;
            check_orientation(self.rows)?;
        }
        self.check_units()
    }

    /// The part of [`check_layout`](Self::check_layout) that remains if each row has a label, and so is a sample.
    pub(super) fn check_units(&self) -> Result<Option<Warning>> {
        check_rows(self.rows, 1)?;
        if !self.description.columns_are_units && self.description.sample_shape.len() <= 1 {
            check_columns(self.rows, &self.description.names)?;
        }
        check_flattening(self.description, self.rows.dim().0)
    }
}

/// What a measure needs from the program that calls it.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The root of every random draw.
    pub seed: u64,
    /// The most bytes of samples that are loaded at once.
    pub max_size: u64,

    /// Receives the progress of long work, and can cancel it.
    pub progress: &'a Progress<'a>,
    /// A function that is called with each warning as soon as it is known, since one may be a reason not to wait.
    pub on_warning: &'a (dyn Fn(&Warning) + Sync),
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self { seed: 1, max_size: 4 << 30, progress: &|_| true, on_warning: &|_| {} }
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
pub(super) struct Measuring<'a> {
    pub(super) context: &'a Context<'a>,
    warnings: Vec<Warning>,
}

impl<'a> Measuring<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        Self { context, warnings: Vec::new() }
    }

    pub(super) fn report(&mut self, warning: Warning) {
        (self.context.on_warning)(&warning);
        self.warnings.push(warning);
    }

    /// Refuses `samples` whose layout is in doubt, and reports how their axes were read.
    pub(super) fn check_layout(&mut self, samples: Samples) -> Result<()> {
        if let Some(warning) = samples.check_layout()? {
            self.report(warning);
        }
        Ok(())
    }

    /// Checks the columns of `samples` whose rows each have a label, and so are known to be samples.
    pub(super) fn check_units(&mut self, samples: Samples) -> Result<()> {
        if let Some(warning) = samples.check_units()? {
            self.report(warning);
        }
        Ok(())
    }

    /// The `kept` rows of `samples`, or all, in the order of their times. `None` stands for all rows as they are stored.
    pub(super) fn in_time_order(&mut self, samples: Samples, kept: Option<Vec<usize>>) -> Option<Vec<usize>> {
        let Some(order) = samples.description.time_order() else { return kept };
        self.report(Warning::note(
            WarningKind::Autocorrelation,
            "the rows were taken in the order of their times",
        ));
        let is_kept = |row: &usize| kept.as_ref().is_none_or(|kept| kept.binary_search(row).is_ok());
        Some(order.iter().copied().filter(is_kept).collect())
    }

    pub(super) fn finish<T>(self, (samples, units): (usize, usize), values: T) -> Analysis<T> {
        Analysis { samples, units, values, warnings: self.warnings }
    }

    /// Refuses `what` if it takes more `bytes` than are available.
    pub(super) fn require_memory(&self, what: &str, bytes: f64) -> Result<()> {
        memory::require(bytes).map_err(|shortage| Error::Memory { what: what.into(), shortage })
    }

    /// Refuses so many `units` if a measure of their pairs would not fit.
    pub(super) fn require_pairs(&self, units: usize) -> Result<()> {
        check_pairs(units)?;
        memory::require(AccumulatorParams::default().with_pairs(true).memory(units)).or_else(|shortage| {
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
        self.report_units(&sums, &samples.description.names);
        Ok(sums)
    }

    pub(super) fn report_units(&mut self, sums: &Accumulator, names: &[String]) {
        for warning in sums.warnings(names) {
            self.report(warning);
        }
    }

    /// Whether all of `rows` can be in memory.
    pub(super) fn fits(&self, rows: &dyn Rows) -> Result<bool> {
        Ok(rows.is_in_memory() || self.fits_bytes(bytes_of(rows)?))
    }

    fn fits_bytes(&self, bytes: f64) -> bool {
        bytes <= self.context.max_size as f64 && memory::require(bytes).is_ok()
    }

    /// The `chosen` rows, or else all, in memory. Rows that are there already are not copied.
    pub(super) fn load<'b>(&self, rows: &'b dyn Rows, chosen: Option<&[usize]>) -> Result<Block<'b>> {
        if rows.is_in_memory() {
            return Ok(chosen.map_or_else(|| rows.read(0..rows.dim().0), |chosen| rows.gather(chosen))?);
        }
        let subset = chosen.map(|chosen| Subset::new(rows, chosen.into()));
        let wanted = subset.as_ref().map_or(rows, |subset| subset);
        let (count, units) = wanted.dim();
        let bytes = bytes_of(wanted)?;
        self.require_memory("holding its samples", bytes)?;
        if !self.fits_bytes(bytes) {
            return refuse(
                format!("this measure holds its {count} samples in memory, and they are too many"),
                Hint::MaxSize,
            );
        }
        let mut all = wanted.read(0..1)?.zeros_like(count);
        let step = rows_in(1 << 22, units);
        for start in (0..count).step_by(step) {
            let part = start..count.min(start + step);
            wanted.prefetch(part.clone());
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
