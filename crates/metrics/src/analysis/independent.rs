//! Choosing rows that are independent, for the estimators that correct for the number of samples.

use antihebb_rows::{Hint, Rows, Subset, Warning, WarningKind};

use super::context::{Measuring, Samples};
use crate::Result;
use crate::diagnostics::{Autocorrelation, Baseline};
use crate::error::refuse;

/// Rows count as independent once they correlate less than this. The bias that remains goes with its square.
const INDEPENDENT: f64 = 0.15;

/// The fewest rows that thinning may leave.
const FEWEST: usize = 20;

/// The rows of one or more codes that are measured.
pub(super) struct Taken {
    /// `None` stands for all.
    pub(super) rows: Option<Vec<usize>>,
}

impl Taken {
    /// Takes every `stride`-th row of `codes`, which share their rows. With a stride of 0, it is the lag at which their
    /// autocorrelation has died away.
    pub(super) fn new(codes: &[Samples], stride: usize, work: &mut Measuring) -> Result<Self> {
        if stride == 1 {
            return Ok(Self { rows: None });
        }
        let all = codes[0].rows.dim().0;
        let order = codes.iter().find_map(|code| code.description.time_order());
        let mut step = stride.max(1);
        for code in codes.iter().filter(|_| stride == 0) {
            let sorted = order.map(|order| Subset::new(code.rows, order.to_vec()));
            let rows = sorted.as_ref().map_or(code.rows, |sorted| sorted);
            let time = Autocorrelation::of(rows, Baseline::of(code.description), work.context.seed)?;
            if time.is_slow() {
                step = step.max(time.slow_lag(INDEPENDENT));
            }
        }
        if step == 1 {
            return Ok(Self { rows: None });
        }
        let mut rows =
            Vec::from_iter((0..all).step_by(step).map(|place| order.map_or(place, |order| order[place])));
        rows.sort_unstable();
        if stride == 0 {
            let finding = format!("the rows are autocorrelated over {step} rows");
            if rows.len() < FEWEST {
                return refuse(
                    format!("{finding}, which leaves about {} independent samples", rows.len()),
                    Hint::Stride,
                );
            }
            let text = format!("{finding}, so {} of the {all} were taken, evenly spaced", rows.len());
            work.report(Warning::note(WarningKind::Autocorrelation, text).with_hint(Hint::Stride));
        }
        Ok(Self { rows: Some(rows) })
    }

    /// Returns these rows of `code`.
    pub(super) fn of<'a>(&self, code: &'a dyn Rows) -> Box<dyn Rows + 'a> {
        match &self.rows {
            Some(rows) => Box::new(Subset::new(code, rows.clone())),
            None => Box::new(code),
        }
    }
}
