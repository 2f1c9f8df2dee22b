//! Every measure that needs only the code.

use antihebb_rows::Rows;
use ndarray::{ArrayView2, s};
use serde::Serialize;

use crate::input::{Widened, mean, some_rates};
use crate::{
    Accumulator, AccumulatorParams, Across, Against, ConditionalHistogram, Dispersal, InformationParams,
    Measure, Pairwise, PerVector, Real, Redundancy, Result, Survey, TemplateMatch, conditional_histogram,
    conditional_variance, mean_absolute_correlation, redundancy, template_match_in,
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
    /// [`hoyer_sparseness`](crate::hoyer_sparseness).
    #[serde(flatten)]
    pub hoyer: BothWays,
    /// [`treves_rolls_sparseness`](crate::treves_rolls_sparseness).
    pub treves_rolls: BothWays,
    /// [`kurtosis`](crate::kurtosis).
    pub kurtosis: BothWays,
}

/// Every measure of the sparseness of `samples x units`.
pub fn sparseness<T: Real>(codes: ArrayView2<T>) -> Result<Sparseness> {
    Sparseness::of(Sparseness::params().measure_array(codes)?)
}

impl Sparseness {
    fn params() -> AccumulatorParams {
        let all = vec![Measure::Hoyer, Measure::TrevesRolls, Measure::Kurtosis];
        AccumulatorParams::default().with_population(all).with_values(true)
    }

    fn of(sums: Accumulator) -> Result<Self> {
        let [hoyer, treves_rolls, kurtosis] =
            sums.into_both_ways()?.try_into().expect("three were asked for");
        Ok(Self { hoyer, treves_rolls, kurtosis })
    }
}

impl Accumulator {
    /// Each of its [`population`](AccumulatorParams::population) measures in both directions, with no copy of the values.
    pub fn into_both_ways(self) -> Result<Vec<BothWays>> {
        let lifetimes: Vec<_> =
            self.params().population.iter().map(|measure| self.lifetime(*measure)).collect();
        let both = |(population, lifetime): (_, Result<_>)| Ok(BothWays { population, lifetime: lifetime? });
        self.into_population().into_iter().zip(lifetimes).map(both).collect()
    }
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
    summary_in(&Widened(codes), codes, go_on)
}

/// The same in two passes over `all`. The measures of pairs, the redundancy and the rates are those of `codes`, which
/// are some of its samples.
pub fn summary_in<T: Real>(
    all: &dyn Rows,
    codes: ArrayView2<T>,
    go_on: &(dyn Fn(f64) -> bool + Sync),
) -> Result<Summary> {
    /// Pairs times the samples in which a unit is active.
    const WORK: f64 = 3e8;
    let sums = Sparseness::params().with_repeats(true).measure(all)?;
    let ((samples, units), survey) = (codes.dim(), sums.survey()?);
    crate::error::check_size("units in the samples that are held", all.dim().1, units)?;
    let activity = mean(survey.activity.iter().copied()).unwrap_or(0.0);
    let affordable = (2.0 * WORK / (samples as f64 * activity.max(0.1))).sqrt().clamp(8.0, 1024.0);
    let stride = units.div_ceil(affordable as usize);
    let paired = codes.slice(s![.., ..;stride]);
    let (has_pairs, params) = (samples > 1 && units > 1, InformationParams::default());
    let information =
        (has_pairs && samples > params.k).then(|| params.pairwise_with(paired, go_on)).transpose()?;
    let doubts =
        information.as_ref().map(|_| params.warnings(paired, Against::EachOther, None)).transpose()?;
    let signs = sums.sign_warning("Treves-Rolls sparseness, like the template match,");
    let elsewhere = |warning: String| {
        if warning.contains(" --") { warning + " (with that measure on its own)" } else { warning }
    };
    Ok(Summary {
        doubts: doubts.into_iter().flatten().chain(signs).map(elsewhere).collect(),
        samples: all.dim().0,
        units,
        survey,
        activity,
        rates: some_rates(codes),
        redundancy: (activity < 0.99).then(|| redundancy(codes)).transpose()?,
        dispersal: has_pairs.then(|| sums.dispersal()).transpose()?,
        sparseness: Sparseness::of(sums)?,
        template_match: has_pairs.then(|| template_match_in(all, false)).transpose()?,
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
