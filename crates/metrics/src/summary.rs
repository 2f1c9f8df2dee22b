//! Every measure that needs only the code.

use ndarray::{ArrayView2, s};
use serde::Serialize;

use crate::input::{mean, some_rates};
use crate::{
    Across, Against, ConditionalHistogram, Dispersal, InformationParams, Pairwise, PerVector, Real,
    Redundancy, Result, Survey, TemplateMatch, conditional_histogram, conditional_variance, dispersal,
    hoyer_sparseness, kurtosis, mean_absolute_correlation, redundancy, sign_warning, survey, template_match,
    treves_rolls_sparseness,
};

/// A measure across units and across samples. Across a single one it is undefined, and has no values.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BothWays {
    /// Of each sample.
    pub population: PerVector,
    /// Of each unit.
    pub lifetime: PerVector,
}

impl BothWays {
    /// Takes a `measure` of `samples x units` in both directions.
    pub fn of<T: Real>(
        codes: ArrayView2<T>,
        measure: fn(ArrayView2<T>, Across) -> Result<PerVector>,
    ) -> Result<Self> {
        let along =
            |length, across| if length == 1 { Ok(PerVector::from_iter([])) } else { measure(codes, across) };
        let (population, lifetime) =
            rayon::join(|| along(codes.ncols(), Across::Units), || along(codes.nrows(), Across::Samples));
        Ok(Self { population: population?, lifetime: lifetime? })
    }
}

/// The three measures of sparseness.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sparseness {
    /// [`hoyer_sparseness`].
    #[serde(flatten)]
    pub hoyer: BothWays,
    /// [`treves_rolls_sparseness`].
    pub treves_rolls: BothWays,
    /// [`kurtosis`].
    pub kurtosis: BothWays,
}

/// Every measure of the sparseness of `samples x units`.
pub fn sparseness<T: Real>(codes: ArrayView2<T>) -> Result<Sparseness> {
    let both = |measure| BothWays::of(codes, measure);
    Ok(Sparseness {
        hoyer: both(hoyer_sparseness)?,
        treves_rolls: both(treves_rolls_sparseness)?,
        kurtosis: both(kurtosis)?,
    })
}

/// A code's measures at their default settings. Those that do not apply are `None`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Rows.
    pub samples: usize,
    /// Columns.
    pub units: usize,
    /// Dead and duplicated parts.
    pub survey: Survey,
    /// The share of rates that are not zero.
    pub activity: f64,
    /// The rates of evenly spaced samples, about a million at most.
    pub rates: Vec<f64>,
    /// Across units and across samples.
    pub sparseness: Sparseness,
    /// Only for a code with zeros.
    pub redundancy: Option<Redundancy>,
    /// How evenly the units take part.
    pub dispersal: Option<Dispersal>,
    /// How alike the samples' codes are.
    pub template_match: Option<TemplateMatch>,
    /// The measures of pairs take every `stride`-th unit, from the first.
    pub stride: usize,
    /// [`mean_absolute_correlation`].
    pub correlation: Option<f64>,
    /// Mutual information, in nats.
    pub information: Option<Pairwise>,
    /// [`conditional_variance`] in ten bins.
    pub conditional_variance: Option<f64>,
    /// The bow-tie plot.
    pub conditional_histogram: Option<ConditionalHistogram>,
    /// Where the code breaks a measure's assumptions.
    doubts: Vec<String>,
}

/// The [`Summary`] of `samples x units`. To keep it to seconds, the measures of pairs take only some units of a
/// large code. `go_on` is as in [`InformationParams::pairwise_with`].
pub fn summary<T: Real>(codes: ArrayView2<T>, go_on: &(dyn Fn(f64) -> bool + Sync)) -> Result<Summary> {
    /// Pairs times the samples in which a unit is active.
    const WORK: f64 = 3e8;
    let ((samples, units), survey) = (codes.dim(), survey(codes)?);
    let activity = mean(survey.activity.iter().copied()).unwrap_or(0.0);
    let affordable = (2.0 * WORK / (samples as f64 * activity.max(0.1))).sqrt().clamp(8.0, 1024.0);
    let stride = units.div_ceil(affordable as usize);
    let paired = codes.slice(s![.., ..;stride]);
    let (has_pairs, params) = (samples > 1 && units > 1, InformationParams::default());
    let information =
        (has_pairs && samples > params.k).then(|| params.pairwise_with(paired, go_on)).transpose()?;
    let doubts =
        information.as_ref().map(|_| params.warnings(paired, Against::EachOther, None)).transpose()?;
    let signs = sign_warning(codes, "Treves-Rolls sparseness, like the template match,");
    let elsewhere = |warning: String| {
        if warning.contains(" --") { warning + " (with that measure on its own)" } else { warning }
    };
    Ok(Summary {
        doubts: doubts.into_iter().flatten().chain(signs).map(elsewhere).collect(),
        samples,
        units,
        survey,
        activity,
        rates: some_rates(codes),
        sparseness: sparseness(codes)?,
        redundancy: (activity < 0.99).then(|| redundancy(codes)).transpose()?,
        dispersal: has_pairs.then(|| dispersal(codes)).transpose()?,
        template_match: has_pairs.then(|| template_match(codes)).transpose()?,
        stride,
        correlation: has_pairs.then(|| mean_absolute_correlation(paired)).transpose()?.flatten(),
        information,
        conditional_variance: has_pairs.then(|| conditional_variance(paired, 10)).transpose()?.flatten(),
        conditional_histogram: has_pairs.then(|| conditional_histogram(paired, 31)).transpose()?,
    })
}

impl Summary {
    /// A sentence for each reason to doubt a measure. Units go by their `names`, where there are any.
    pub fn warnings(&self, names: &[String]) -> Vec<String> {
        let mut warnings = self.survey.warnings(names);
        warnings.extend(self.survey.repetition_warning());
        warnings.extend(self.redundancy.and_then(|redundancy| redundancy.warning()));
        warnings.extend(self.doubts.iter().cloned());
        if self.stride > 1 {
            let taken = self.units.div_ceil(self.stride);
            warnings.push(format!(
                "the measures of pairs take {taken} evenly spaced units of {}: run each on its own to take all",
                self.units
            ));
        }
        warnings
    }
}
