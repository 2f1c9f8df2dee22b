//! How alike the codes of different samples are.

use crate::analysis::codes::Source;
use crate::analysis::context::{Analysis, Context, Measuring, Samples};
use crate::analysis::definition::{Compute, MeasureDefinition, MeasureOption, OptionKind};
use crate::{AccumulatorParams, Result, Signs, TemplateMatch};

pub(super) const DEFINITION: MeasureDefinition = MeasureDefinition {
    name: "template-match",
    aliases: &[],
    summary: "How alike the codes of different samples are",
    description: "Gives the mean `cosine` of two codes, its `chance` level, and the one `normalised` by the other.",
    options: &[MeasureOption {
        name: "signed",
        help: "Keep the signs of the rates",
        kind: OptionKind::On {
            opposite: "magnitudes",
            opposite_help: "Take the magnitudes of the rates, as Wiltschut and Hamker do",
        },
    }],
    compute: Compute::FromSamples(|samples, options, context| {
        let signs = if options.is_on("signed") { Signs::Kept } else { Signs::Dropped };
        Ok(template_match(samples, signs, context)?.into_json())
    }),
};

/// How alike the codes of different samples are.
pub fn template_match(samples: Samples, signs: Signs, context: &Context) -> Result<Analysis<TemplateMatch>> {
    let mut work = Measuring::new(context);
    let sums = Source::Samples(samples).sums(AccumulatorParams::default(), &mut work)?;
    Ok(work.finish(sums.dim(), crate::template_match(samples.rows, signs)?))
}
