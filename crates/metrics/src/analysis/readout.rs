//! How well labels can be read from a code.

use antihebb_rows::{Groups, Hint, Rows, Subset, UnitName, Warning, WarningKind};
use serde::Serialize;

use super::classifier::{Classifier, Fit};
use super::context::{Analysis, Context, Measuring, Samples};
use super::labels::{IgnoredLabel, Labels, pick};
use crate::confusion;
use crate::diagnostics::listing::listed;
use crate::diagnostics::{Overlap, Split, label_unit};
use crate::error::{check_enough, check_size, refuse, require};
use crate::input::{counts, mean, numbered};
use crate::readout::validation::{Folds, Grouping, accuracy_interval};
use crate::{
    Accumulator, AccumulatorParams, Error, FoldSpec, FoldsBy, LdaParams, PenaltyTrial, Readout, Result,
};

/// Samples with their labels.
#[derive(Clone, Copy)]
pub struct Labelled<'a> {
    /// The code.
    pub samples: Samples<'a>,
    /// The labels. Those of a training set and a test set have the same classes.
    pub labels: Labels<'a>,
}

/// The options of [`read_out`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadOutOptions {
    /// The most folds. There are fewer if there are fewer groups.
    pub folds: usize,
    /// How they are made.
    pub spec: FoldSpec,
    /// The label of samples that have no class.
    pub ignored: IgnoredLabel,
    /// Allow a unit that the labels determine.
    pub keep_label_units: bool,
}

impl Default for ReadOutOptions {
    fn default() -> Self {
        Self { folds: 5, spec: FoldSpec::Auto, ignored: IgnoredLabel::Auto, keep_label_units: false }
    }
}

/// How well a classifier did on samples that it had not seen.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct ReadOut {
    /// The fraction of right answers.
    pub accuracy: f64,
    /// The 95% interval of the accuracy, over the samples or groups that are independent.
    pub interval: [f64; 2],
    /// The fraction of the largest class: the accuracy of always answering with it.
    pub chance: f64,
    /// The mean over the classes of the fraction of right answers. Its chance level is one over their number.
    pub balanced_accuracy: f64,
    /// What was taken to be independent among the tested samples.
    pub folds_by: FoldsBy,
    /// The number of independent samples or groups.
    pub independent: usize,
    /// The number of folds, in cross-validation.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub folds: Option<usize>,
    /// The size of the test set, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub test_samples: Option<usize>,
    /// The shrinkage of an LDA, as a mean over any folds.
    pub shrinkage: Option<f64>,
    /// The directions that an LDA used for a test set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rank: Option<usize>,
    /// The loss of a probe.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub readout: Option<Readout>,
    /// The penalty of a probe, unless each fold chose its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub penalty: Option<f64>,
    /// The penalties that a probe tried for a test set.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub held_out: Option<Vec<PenaltyTrial>>,
    /// Every class that is true or predicted, by its place among those of the [`Labels`].
    #[serde(skip)]
    pub classes: Vec<usize>,
    /// A row for each of these as the truth, and a column for each as the answer.
    #[serde(skip)]
    pub confusion: Vec<Vec<usize>>,
    /// The answer for each tested sample that has a class.
    #[serde(skip)]
    pub predictions: Vec<usize>,
}

/// Trains a `classifier` and tests it on `test`, or else by cross-validation in folds that keep together what belongs
/// together.
///
/// ```
/// use antihebb_metrics::analysis::{self, Classifier, Context, Labelled, Labels, Samples};
/// use antihebb_metrics::ndarray::Array2;
///
/// let numbers: Vec<usize> = (0..60).map(|row| row % 2).collect();
/// let codes = Array2::from_shape_fn((60, 1), |(row, _)| 3.0 * numbers[row] as f64 + (row as f64).sin());
/// let labels = Labels { classes: &["cat".into(), "dog".into()], numbers: &numbers };
/// let codes = codes.view();
/// let train = Labelled { samples: Samples::new(&codes), labels };
/// let lda = Classifier::Lda(Default::default());
/// let found = analysis::read_out(train, None, lda, &Default::default(), &Context::default())?.values;
/// assert_eq!((found.accuracy, found.chance), (1.0, 0.5));
/// # Ok::<(), antihebb_metrics::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::Refused`] if a unit is the labels, if no folds can separate the labels from an id or from time, or if the
/// test set overlaps the training set.
pub fn read_out(
    train: Labelled,
    test: Option<Labelled>,
    classifier: Classifier,
    options: &ReadOutOptions,
    context: &Context,
) -> Result<Analysis<ReadOut>> {
    check_enough("folds", 2, options.folds)?;
    require(test.is_none() || matches!(options.spec, FoldSpec::Auto | FoldSpec::Rows), || {
        "blocks and groups are for cross-validation: leave them out with a test set".into()
    })?;
    let mut work = Measuring::new(context);
    let mut training = Set::new(train, options, &mut work)?;
    let mut testing = test.map(|test| Set::new(test, options, &mut work)).transpose()?;
    let places = renumber(&mut training, testing.as_mut());
    let names = |classes: &[usize]| {
        listed(classes.iter().map(|&class| format!("{:?}", train.labels.classes[places[class]])))
    };
    check_training(&training, classifier, options, &mut work)?;

    let sums = work.sums(Samples { rows: training.rows(), ..train.samples }, AccumulatorParams::default())?;
    let grouping = Grouping::find(
        (training.rows(), &sums),
        &training.labels,
        &training.ids,
        &training.spec,
        options.folds,
        context.seed,
    )?;
    let (tested, grouping, fits, predicted) = match &testing {
        None => {
            let folds = grouping.folds(&training.labels, &training.spec, options.folds, context.seed)?;
            check_folds(&folds, &training.labels, names, &mut work)?;
            let (fits, predicted) = cross_validate(&training, &grouping, &folds, classifier, context)?;
            (&training, grouping, fits, predicted)
        }
        Some(testing) => {
            check_size("units, as in training", training.rows().dim().1, testing.rows().dim().1)?;
            if options.spec == FoldSpec::Auto {
                check_overlap(&training, &sums, testing, &mut work)?;
            }
            let test_grouping = examine_test_set(&training, testing, options, names, &mut work)?;
            let (fit, predicted) = classifier.predict(
                training.rows(),
                &training.labels,
                &grouping.groups,
                testing.rows(),
                context.seed,
            )?;
            (testing, test_grouping, vec![fit], predicted)
        }
    };
    let is_cross_validated = testing.is_none();
    if !grouping.causes.is_empty() {
        let place = if is_cross_validated { "in the folds and the interval" } else { "in the interval" };
        let text = format!(
            "kept together {place}: {}, which leaves {} groups",
            grouping.causes.join("; "),
            grouping.count()
        );
        work.report(Warning::note(WarningKind::Folds, text).with_hint(Hint::FoldsByRows));
    }
    let shrinkage = mean(fits.iter().filter_map(|fit| fit.shrinkage));
    if let (Classifier::Lda(LdaParams { shrinkage: None, .. }), Some(shrinkage @ 0.05..)) =
        (classifier, shrinkage)
    {
        let text =
            format!("the samples are few for so many units, so the covariance was shrunk by {shrinkage:.2}");
        work.report(Warning::note(WarningKind::Shrinkage, text).with_hint(Hint::Shrinkage));
    }

    let predictions = pick(&places, &predicted);
    let table = confusion(&pick(&places, &tested.labels), &predictions)?;
    let only_fit = fits.first().filter(|_| !is_cross_validated);
    let probe = if let Classifier::Probe(params) = classifier { Some(params) } else { None };
    let values = ReadOut {
        accuracy: table.accuracy,
        interval: accuracy_interval(
            &tested.labels,
            &predicted,
            &grouping.groups,
            is_cross_validated.then(|| table.chance()),
        ),
        chance: table.chance(),
        balanced_accuracy: table.balanced_accuracy(),
        folds_by: grouping.by,
        independent: grouping.count(),
        folds: is_cross_validated.then_some(fits.len()),
        test_samples: testing.as_ref().map(|testing| testing.labels.len()),
        shrinkage,
        rank: only_fit.and_then(|fit| fit.rank),
        readout: probe.map(|params| params.readout),
        penalty: only_fit.map_or(probe.and_then(|params| params.penalty), |fit| fit.penalty),
        held_out: only_fit.and_then(|fit| fit.trials.clone()),
        classes: table.classes,
        confusion: table.counts,
        predictions: tested.in_stored_order(predictions),
    };
    Ok(work.finish(training.rows().dim(), values))
}

/// A training or test set, without the samples that have no class, and in the order of any times.
struct Set<'a> {
    all: Samples<'a>,
    kept: Option<Subset<'a>>,
    labels: Vec<usize>,
    ids: Vec<Groups>,
    spec: FoldSpec,
}

impl<'a> Set<'a> {
    fn new(
        Labelled { samples, labels }: Labelled<'a>,
        options: &ReadOutOptions,
        work: &mut Measuring,
    ) -> Result<Self> {
        let rows = samples.rows.dim().0;
        let kept = labels.kept_rows(rows, &options.ignored, work)?;
        let kept = work.in_time_order(samples, kept);
        let select = |what, values: &[usize]| -> Result<_> {
            check_size(what, rows, values.len())?;
            Ok(kept.as_ref().map_or_else(|| values.to_vec(), |kept| pick(values, kept)))
        };
        let groups = |groups: &Groups| {
            let ids = select("ids, one for each sample", &groups.ids)?;
            Ok(Groups { name: groups.name.clone(), is_certain: groups.is_certain, ids })
        };
        Ok(Self {
            all: samples,
            labels: select("labels, one for each sample", labels.numbers)?,
            ids: samples.description.groups.iter().map(groups).collect::<Result<_>>()?,
            spec: match &options.spec {
                FoldSpec::Groups(groups) => FoldSpec::Groups(select("groups, one for each sample", groups)?),
                other => other.clone(),
            },
            kept: kept.map(|kept| Subset::new(samples.rows, kept)),
        })
    }

    fn rows(&self) -> &dyn Rows {
        self.kept.as_ref().map_or(self.all.rows, |kept| kept)
    }

    /// Puts `values`, of which there is one for each of its rows, in the order in which those are stored.
    fn in_stored_order(&self, values: Vec<usize>) -> Vec<usize> {
        let Some(kept) = &self.kept else { return values };
        let mut pairs: Vec<_> = kept.chosen().iter().zip(values).collect();
        pairs.sort_unstable();
        pairs.into_iter().map(|(_, value)| value).collect()
    }

    fn split(&self) -> Split<'_> {
        Split { rows: self.rows(), labels: &self.labels, ids: &self.ids }
    }
}

/// Numbers the classes in the order in which they first occur, so that renaming one changes no fold and no tie.
/// Returns the former number of each.
fn renumber(training: &mut Set, testing: Option<&mut Set>) -> Vec<usize> {
    let mut all: Vec<_> =
        training.labels.iter_mut().chain(testing.into_iter().flat_map(|set| &mut set.labels)).collect();
    let numbers = numbered(all.iter().map(|label| **label));
    let mut former = vec![0; counts(&numbers).len()];
    for (label, number) in all.iter_mut().zip(numbers) {
        former[number] = std::mem::replace(label, number);
    }
    former
}

/// Refuses training samples that would not fit in memory, or that hold more than units.
fn check_training(
    training: &Set,
    classifier: Classifier,
    options: &ReadOutOptions,
    work: &mut Measuring,
) -> Result<()> {
    let (rows, units) = training.rows().dim();
    match classifier {
        Classifier::Lda(_) => work.require_pairs(units)?,
        Classifier::Probe(params) => {
            let rows_in_memory = if training.rows().is_in_memory() { rows } else { 0 };
            work.require_memory("the probe", params.memory((rows_in_memory, units), &training.labels))?;
        }
    }
    if !options.keep_label_units
        && let Some(unit) = label_unit(training.rows(), &training.labels)?
    {
        let unit = UnitName::of(unit, &training.all.description.names);
        return refuse(
            format!("{unit} equals the labels, or a part of them, since it never varies within a class"),
            Hint::LabelColumn(unit),
        );
    }
    work.check_units(training.all)
}

/// Refuses `folds` in which many samples are of a class that training lacks, and reports a few.
fn check_folds(
    folds: &Folds,
    labels: &[usize],
    names: impl Fn(&[usize]) -> String,
    work: &mut Measuring,
) -> Result<()> {
    let sizes = counts(labels);
    check_enough("classes", 2, sizes.len())?;
    let lost = folds.unlearnable(labels);
    let grouped: usize = lost.iter().map(|&class| sizes[class]).filter(|size| *size > 1).sum();
    if 10 * grouped > labels.len() {
        return Err(Error::Invalid(format!(
            "a class lies wholly in one block or group, and so can never be learned ({}): use more of them",
            names(&lost)
        )));
    }
    if !lost.is_empty() {
        let text = format!("classes with one sample or group, which count as errors: {}", names(&lost));
        work.report(Warning::new(WarningKind::Labels, text));
    }
    Ok(())
}

/// The fit of each fold, and an answer for each sample.
fn cross_validate(
    set: &Set,
    grouping: &Grouping,
    folds: &Folds,
    classifier: Classifier,
    context: &Context,
) -> Result<(Vec<Fit>, Vec<usize>)> {
    let mut predicted = vec![0; set.labels.len()];
    let mut fits = Vec::new();
    let count = folds.count();
    for fold in 0..count {
        if !(context.progress)(fold as f64 / count as f64) {
            return Err(Error::Cancelled(antihebb_rows::progress::Cancelled));
        }
        let (train, test) = folds.split(fold, &set.labels);
        let labels = pick(&set.labels, &train);
        let groups = numbered(pick(&grouping.groups, &train));
        let train = Subset::new(set.rows(), train);
        let (fit, answers) = classifier.predict(
            &train,
            &labels,
            &groups,
            &Subset::new(set.rows(), test.clone()),
            context.seed,
        )?;
        for (row, answer) in test.into_iter().zip(answers) {
            predicted[row] = answer;
        }
        fits.push(fit);
    }
    Ok((fits, predicted))
}

/// Refuses a test set that overlaps the training set, whose `sums` are given, unless it is that very set.
fn check_overlap(training: &Set, sums: &Accumulator, testing: &Set, work: &mut Measuring) -> Result<()> {
    let cause = match Overlap::find(training.split(), sums, testing.split(), work.context.seed)? {
        None => return Ok(()),
        Some(Overlap::All) => {
            let text = "every test sample is a training sample, so the accuracy is that on the training set";
            work.report(Warning::new(WarningKind::Copies, text));
            return Ok(());
        }
        Some(Overlap::Rows(count)) => {
            format!("{count} of the {} test samples are also training samples", testing.labels.len())
        }
        Some(Overlap::NearCopies(share)) => {
            format!("at least {:.0}% of the test samples are near copies of training samples", 100.0 * share)
        }
        Some(Overlap::Groups(name)) => {
            format!(
                "the rows of one {name:?}, which have one label, lie in both the training and the test set"
            )
        }
    };
    refuse(format!("{cause}, which would inflate the accuracy"), Hint::SplitApart)
}

/// Reports the new classes of a test set. Gives the grouping of its samples.
fn examine_test_set(
    training: &Set,
    testing: &Set,
    options: &ReadOutOptions,
    names: impl Fn(&[usize]) -> String,
    work: &mut Measuring,
) -> Result<Grouping> {
    let seed = work.context.seed;
    let sums = AccumulatorParams::default().measure(testing.rows())?;
    let unseen: Vec<_> = (counts(&training.labels).len()..counts(&testing.labels).len()).collect();
    if !unseen.is_empty() {
        let text = format!("test labels that training never saw, and so count as errors: {}", names(&unseen));
        work.report(Warning::new(WarningKind::Labels, text));
    }
    Grouping::find(
        (testing.rows(), &sums),
        &numbered(&testing.labels),
        &testing.ids,
        &options.spec,
        options.folds,
        seed,
    )
}
