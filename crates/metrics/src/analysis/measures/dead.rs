//! The parts of a code that carry nothing of their own.

use serde::Serialize;

use crate::analysis::codes::Source;
use crate::analysis::context::{Analysis, Context, Measuring};
use crate::analysis::definition::{Compute, MeasureDefinition};
use crate::{AccumulatorParams, Result, Survey};

pub(super) const DEFINITION: MeasureDefinition = MeasureDefinition {
    name: "dead",
    aliases: &[],
    summary: "Dead, constant and duplicated units, and repeated samples",
    description: "Gives the `dead`, `constant` and `duplicated` units, and each unit's `activity`.",
    options: &[],
    compute: Compute::FromSums {
        repeats: true,
        function: |source, _, context| Ok(dead(source, context)?.into_json()),
    },
};

/// The parts of a code that carry nothing of their own.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Dead {
    /// The number of units that are always zero.
    pub dead_units: usize,
    /// The dead, constant and duplicated units, and the repeated samples.
    #[serde(flatten)]
    pub survey: Survey,
}

/// Finds dead, constant and duplicated units, and counts repeated samples.
pub fn dead<'a>(source: impl Into<Source<'a>>, context: &Context) -> Result<Analysis<Dead>> {
    let mut work = Measuring::new(context);
    let sums = source.into().sums(AccumulatorParams::default().with_repeats(true), &mut work)?;
    let survey = sums.survey()?;
    Ok(work.finish(sums.dim(), Dead { dead_units: survey.dead.len(), survey }))
}
