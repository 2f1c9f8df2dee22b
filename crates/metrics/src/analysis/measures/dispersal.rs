//! How evenly the units take part in a code.

use crate::analysis::codes::Source;
use crate::analysis::context::{Analysis, Context, Measuring};
use crate::analysis::definition::{Compute, MeasureDefinition};
use crate::{AccumulatorParams, Dispersal, Result};

pub(super) const DEFINITION: MeasureDefinition = MeasureDefinition {
    name: "dispersal",
    aliases: &[],
    summary: "How evenly the units take part: variance-distribution and variance-mean",
    description: "Gives `variance_distribution`, `variance_mean` and the `scree` (Wiltschut and Hamker 2009).",
    options: &[],
    compute: Compute::FromSums {
        repeats: false,
        function: |source, _, context| Ok(dispersal(source, context)?.into_json()),
    },
};

/// How evenly the units take part.
pub fn dispersal<'a>(source: impl Into<Source<'a>>, context: &Context) -> Result<Analysis<Dispersal>> {
    let mut work = Measuring::new(context);
    let sums = source.into().sums(AccumulatorParams::default(), &mut work)?;
    Ok(work.finish(sums.dim(), sums.dispersal()?))
}
