//! The entropy of the on/off code, where the samples are enough to estimate it.

use std::f64::consts::LN_2;

use antihebb_rows::{Hint, Warning, WarningKind, with_block};
use ndarray::ArrayView2;
use serde::Serialize;

use crate::analysis::context::{Analysis, Context, Measuring, Samples};
use crate::analysis::definition::{Compute, MeasureDefinition, MeasureOption, OptionKind};
use crate::input::{counts, numbered};
use crate::{AccumulatorParams, Real, Result};

pub(super) const DEFINITION: MeasureDefinition = MeasureDefinition {
    name: "redundancy",
    aliases: &["entropy"],
    summary: "Entropy and redundancy of the code in which every rate other than zero is a 1",
    description: "Gives `entropy` and `bit_entropy` in bits, and `redundancy` (Földiák 1990). If the samples are too \
                  few to estimate the entropy, it is absent, with a `reason`.",
    options: &[MeasureOption {
        name: "plug_in",
        help: "Give the entropy of the samples as they stand, even if they are too few to estimate that of \
               their source",
        kind: OptionKind::Off,
    }],
    compute: Compute::FromSamples(|samples, options, context| {
        Ok(redundancy(samples, options.is_on("plug_in"), context)?.into_json())
    }),
};

/// The entropies of the code in which every rate other than zero is a 1, in bits.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Entropy {
    /// E: the entropy of the code words, if it can be estimated.
    pub entropy: Option<f64>,
    /// e: the sum of the entropies of the single bits.
    pub bit_entropy: f64,
    /// `(e − E)/E`: 0 for independent bits.
    pub redundancy: Option<f64>,
    /// The number of distinct code words.
    pub words: usize,
    /// The fraction of samples whose word occurs only once, which estimates the probability of the words that were never
    /// seen (Good 1953).
    pub unseen: f64,
    /// Why the entropy is absent, if it is.
    pub reason: Option<String>,
}

/// The entropy and the redundancy of the on/off code (Földiák 1990).
///
/// They are absent if the samples have shown too little of their source. With `plug_in` the samples are the whole
/// source, and they are always given.
pub fn redundancy(samples: Samples, plug_in: bool, context: &Context) -> Result<Analysis<Entropy>> {
    let mut work = Measuring::new(context);
    work.check_layout(samples)?;
    let (values, warning) = with_block!(work.load(samples.rows, None)?, codes => {
        work.sums(Samples { rows: &codes.view(), ..samples }, AccumulatorParams::default())?;
        estimate(codes.view(), plug_in)?
    });
    if let Some(warning) = warning {
        work.report(warning);
    }
    Ok(work.finish(samples.rows.dim(), values))
}

/// The entropies, and a warning if they are absent.
pub(in crate::analysis) fn estimate<T: Real>(
    codes: ArrayView2<T>,
    plug_in: bool,
) -> Result<(Entropy, Option<Warning>)> {
    let plain = crate::redundancy(codes)?;
    let reason = if plug_in { None } else { why_unknown(codes, plain.entropy) };
    let warning = reason.as_ref().map(|reason| {
        Warning::new(WarningKind::Undefined, format!("the entropy cannot be estimated, since {reason}"))
            .with_hint(Hint::PlugIn)
    });
    let values = Entropy {
        entropy: reason.is_none().then_some(plain.entropy),
        bit_entropy: plain.bit_entropy,
        redundancy: plain.redundancy.filter(|_| reason.is_none()),
        words: plain.words,
        unseen: plain.unseen,
        reason,
    };
    Ok((values, warning))
}

/// Why the `entropy` of these samples is no estimate of that of their source, if it is none.
fn why_unknown<T: Real>(codes: ArrayView2<T>, entropy: f64) -> Option<String> {
    /// The largest bias that is accepted, as a fraction of the entropy, and in bits.
    const BIAS: (f64, f64) = (0.03, 0.05);
    /// Fewer words, each in one run, are more likely classes in a sorted file than a slow recording.
    const FEW_WORDS: usize = 32;
    if 100 * codes.iter().filter(|rate| rate.widen() == 0.0).count() < codes.len() {
        return Some("hardly any rate is zero, so every bit is on unless the code is thresholded".into());
    }
    let packed = |code: ndarray::ArrayView1<T>| {
        let mut word = vec![0u8; code.len().div_ceil(8)];
        for (unit, rate) in code.iter().enumerate() {
            word[unit / 8] |= u8::from(rate.widen() != 0.0) << (unit % 8);
        }
        word
    };
    let mut words = numbered(codes.rows().into_iter().map(packed));
    let samples = words.len() as f64;
    let occurrences = counts(&words);
    if occurrences.len() > FEW_WORDS {
        // A word that lasts for several rows was still drawn only once.
        words.dedup();
    }
    let draws = counts(&words);
    // If every word occurs several times, the samples may be copies, and the rarest words stand for those drawn once.
    let least = draws.iter().copied().min().filter(|_| draws.len() > FEW_WORDS).unwrap_or(1);
    let rarest = || (0..draws.len()).filter(|&word| draws[word] == least);
    let unseen = rarest().map(|word| occurrences[word]).sum::<usize>() as f64 / samples;
    // The jackknife's estimate: each word adds half a nat over the draws, and one that was drawn once about 1.4.
    let bias = (0.5 * (draws.len() - 1) as f64 + 0.9 * rarest().count() as f64) / words.len() as f64 / LN_2;
    // Every word that its units allow has been seen.
    let is_complete = codes.ncols() < 32 && draws.len() == 1 << codes.ncols();
    let is_short = unseen > 0.05 || bias > (BIAS.0 * entropy).max(BIAS.1);
    (is_short && !is_complete).then(|| {
        format!(
            "there are too few samples: {samples} hold {} code words, and about {:.0}% of the source's were never seen",
            draws.len(),
            100.0 * unseen
        )
    })
}
