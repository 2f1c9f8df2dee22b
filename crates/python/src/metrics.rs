//! The measures.

use antihebb_core::Seed;
use antihebb_metrics::{
    self as metrics, AccumulatorParams, Against, Autocorrelation, Classifier, Folds, GaborFit, GaborParams,
    InformationParams, Kernels, Kraskov, LdaParams, NullParams, Priors, ProbeParams, Readout, Surrogate,
};
use antihebb_rows::Rows;
use numpy::{IntoPyArray, PyArray2, PyReadonlyArray2, PyReadonlyArrayDyn};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::accumulator::check_pairs;
use crate::convert::{Matrix, Object, object, viewing};
use crate::failure::{Failure, Result};
use crate::source::Source;
use crate::work::{Caller, run};

type Doubles<'py> = PyReadonlyArray2<'py, f64>;
type Array<'py> = Bound<'py, PyArray2<f64>>;

/// Runs a measure whose result is plain data.
fn plain<'py>(py: Python<'py>, measure: impl FnOnce(&Caller) -> Result<Value> + Send) -> Result<Object<'py>> {
    Ok(object(py, &run(py, measure)?)?)
}

/// Runs a measure of `codes` that need not be in memory.
fn reading<T: Send>(
    py: Python,
    codes: &Source,
    measure: impl FnOnce(&dyn Rows, &Caller) -> Result<T> + Send,
) -> Result<T> {
    let codes = codes.detach(py);
    run(py, |caller| measure(&*codes.rows(caller), caller))
}

/// Whether surrogates are shifted or shuffled, their number, and their seed.
type Null = Option<(bool, usize, u64)>;

fn null_params(null: Null) -> Option<NullParams> {
    let (is_shift, count, seed) = null?;
    let mut params = NullParams::new(if is_shift { Surrogate::Shift } else { Surrogate::Shuffle }, seed);
    params.count = count;
    Some(params)
}

#[pyfunction]
pub(crate) fn check_orientation(py: Python, codes: Source) -> Result<()> {
    reading(py, &codes, |codes, caller| {
        caller.warn(metrics::orientation_warning_in(codes)?);
        Ok(())
    })
}

/// The rows that the command line draws.
#[pyfunction]
pub(crate) fn subsample(all: usize, count: usize, seed: u64) -> Vec<usize> {
    antihebb_training::internal::subsample(all, count, Seed::new(seed))
}

/// Of `all`, of which `some` are held.
#[pyfunction]
pub(crate) fn summary<'py>(
    py: Python<'py>,
    all: Source,
    some: Matrix,
    names: Vec<String>,
) -> Result<Object<'py>> {
    let found = viewing!(some => reading(py, &all, |all, caller| {
        let found = metrics::summary_in(all, some, &caller.go_on())?;
        caller.warn(found.warnings(&names));
        Ok(antihebb_report::measures_json(&found))
    }))?;
    Ok(object(py, &found)?)
}

/// Warns of autocorrelation, and tests the `observed` mean magnitude against any `null`, for which `codes` are loaded.
#[pyfunction]
pub(crate) fn correlation_test<'py>(
    py: Python<'py>,
    codes: Source,
    observed: Option<f64>,
    null: Null,
) -> Result<Object<'py>> {
    let test = reading(py, &codes, |codes, caller| {
        let slow = Autocorrelation::of_rows(codes, 2)?.filter(|_| !null.is_some_and(|null| null.0));
        caller.warn(slow.map(|slow| slow.correlation_warning()));
        let Some(null) = null_params(null) else { return Ok(None) };
        Ok(Some(antihebb_rows::with_block!(codes.read(0..codes.dim().0)?, all => {
            null.between_units(all.view(), observed, metrics::mean_absolute_correlation)
        })?))
    })?;
    Ok(object(py, &json!(test))?)
}

#[pyfunction]
pub(crate) fn redundancy<'py>(py: Python<'py>, codes: Matrix) -> Result<Object<'py>> {
    viewing!(codes => plain(py, |caller| {
        let found = metrics::redundancy(codes)?;
        caller.warn(found.warning());
        Ok(json!(found))
    }))
}

#[pyfunction]
pub(crate) fn template_match<'py>(py: Python<'py>, codes: Source, signed: bool) -> Result<Object<'py>> {
    let found = reading(py, &codes, |codes, caller| {
        if !signed {
            caller.warn(AccumulatorParams::default().measure(codes)?.sign_warning("the template match"));
        }
        Ok(metrics::template_match_in(codes, signed)?)
    })?;
    Ok(object(py, &json!(found))?)
}

/// The variance, and the histogram's range and counts.
#[pyfunction]
pub(crate) fn conditional<'py>(
    py: Python<'py>,
    codes: Matrix,
    bins: usize,
) -> Result<(Option<f64>, (f64, f64), Array<'py>)> {
    let (variance, histogram) = viewing!(codes => run(py, |_| Ok((metrics::conditional_variance(codes, bins)?, metrics::conditional_histogram(codes, bins)?))))?;
    Ok((variance, histogram.range, histogram.counts.into_pyarray(py)))
}

/// k, the algorithm, whether to take ranks, the seed of a shuffle, and the Theiler window.
type Estimator = (usize, u8, bool, Option<u64>, usize);

fn estimator((k, algorithm, ranks, shuffle, theiler): Estimator) -> Result<InformationParams> {
    let mut params = InformationParams::default();
    (params.k, params.ranks, params.shuffle, params.theiler) = (k, ranks, shuffle, theiler);
    params.algorithm = match algorithm {
        1 => Kraskov::First,
        2 => Kraskov::Second,
        _ => return Err(Failure::value("algorithm must be 1 or 2")),
    };
    Ok(params)
}

/// Of the units against `labels`, against the `other` code, or else against each other: the mean, the test of it, and
/// the single values.
#[pyfunction]
pub(crate) fn information<'py>(
    py: Python<'py>,
    code: (Matrix, Vec<String>),
    labels: Option<Vec<usize>>,
    other: Option<Doubles>,
    how: Estimator,
    null: Null,
) -> Result<(Option<f64>, Object<'py>, Array<'py>)> {
    let ((codes, names), params, null) = (code, estimator(how)?, null_params(null));
    let against = match (&labels, &other) {
        (Some(labels), _) => Against::Labels(labels),
        (_, Some(other)) => Against::Other(other.as_array()),
        _ => Against::EachOther,
    };
    let found = viewing!(codes => run(py, |caller| {
        if let Against::EachOther = against {
            check_pairs(codes.ncols())?;
            let survey = metrics::survey(codes)?;
            caller.warn(survey.warnings(&names).into_iter().chain(survey.repetition_warning()));
        }
        let found = params.measure(codes, against, null, &caller.go_on())?;
        if params.shuffle.is_none() {
            caller.warn(params.warnings(codes, against, null)?);
        }
        caller.warn(labels.as_ref().and_then(|labels| metrics::label_warning(codes, labels, &names)));
        Ok(found)
    }))?;
    Ok((found.mean, object(py, &json!(found.null))?, found.values.into_pyarray(py)))
}

#[pyfunction]
pub(crate) fn kernels<'py>(
    py: Python<'py>,
    fields: PyReadonlyArrayDyn<f64>,
    shape: Option<(usize, usize)>,
    on_off: bool,
) -> Result<(Array<'py>, (usize, usize))> {
    let fields = fields.as_array();
    let found = run(py, |caller| {
        Ok(Kernels::arrange(fields, shape, on_off).inspect(|found| caller.warn(found.notes.clone()))?)
    })?;
    Ok((found.values.into_pyarray(py), found.shape))
}

#[pyfunction]
pub(crate) fn gabor<'py>(
    py: Python<'py>,
    fields: Doubles,
    shape: (usize, usize),
    max_amplitude: f64,
    baseline: bool,
) -> Result<Object<'py>> {
    let (fields, mut params) = (fields.as_array(), GaborParams::default().with_baseline(baseline));
    params.max_amplitude = max_amplitude;
    plain(py, |caller| {
        let fits = params.fit(fields, shape)?;
        // A field of zeros shows as None, and a fit says itself whether it converged.
        let is_raised = fits.iter().flatten().any(|fit| fit.baseline.is_some());
        caller.warn(GaborFit::warnings(&fits).pop().filter(|_| is_raised));
        Ok(json!(fits))
    })
}

/// The number of folds, their seed, whether they are blocks, and the groups.
type Dealing = (usize, u64, bool, Option<Vec<usize>>);

/// Codes, the names of their units, and their labels.
type Training<'py> = (Source<'py>, Vec<String>, Vec<usize>);

/// The confusion and the predictions.
type Classified<'py> = (Object<'py>, Vec<usize>);

/// For `test` if there is one, and else by cross-validation.
#[pyfunction]
pub(crate) fn lda<'py>(
    py: Python<'py>,
    train: Training,
    test: Option<(Source, Vec<usize>)>,
    folds: Dealing,
    shrinkage: f64,
    empirical: bool,
) -> Result<Classified<'py>> {
    let priors = if empirical { Priors::Empirical } else { Priors::Uniform };
    let (params, (codes, names, labels)) =
        (LdaParams::default().with_shrinkage(shrinkage).with_priors(priors), &train);
    reading(py, codes, |codes, caller| {
        caller.warn(metrics::label_warning_in(codes, labels, names)?);
        check_pairs(codes.dim().1)
    })?;
    let Some((test, truth)) = test else { return cross_validate(py, &params, &train, folds) };
    let classifier = reading(py, codes, |codes, _| Ok(params.fit_rows(codes, labels)?))?;
    let predicted = reading(py, &test, |test, _| Ok(classifier.predict_rows(test)?))?;
    Ok((object(py, &json!(metrics::confusion(&truth, &predicted)?))?, predicted))
}

/// The same, and with a `test` the penalty.
#[pyfunction]
pub(crate) fn probe<'py>(
    py: Python<'py>,
    train: Training,
    test: Option<(Source, Vec<usize>)>,
    folds: Dealing,
    ridge: bool,
    penalty: Option<f64>,
) -> Result<(Classified<'py>, Option<f64>)> {
    let readout = if ridge { Readout::Ridge } else { Readout::Logistic };
    let params = ProbeParams::default().with_readout(readout).with_penalty(penalty).with_seed(folds.1);
    let (codes, names, labels) = &train;
    reading(py, codes, |codes, caller| {
        caller.warn(metrics::label_warning_in(codes, labels, names)?);
        let held = (if codes.is_held() { codes.dim().0 } else { 0 }, codes.dim().1);
        Ok(antihebb_training::internal::require("the probe", params.memory(held, labels))?)
    })?;
    let Some((test, truth)) = test else { return Ok((cross_validate(py, &params, &train, folds)?, penalty)) };
    let probe = reading(py, codes, |codes, _| Ok(params.fit_rows(codes, labels)?))?;
    let predicted = reading(py, &test, |test, caller| {
        caller.warn(probe.warning());
        Ok(probe.predict_rows(test)?)
    })?;
    Ok(((object(py, &json!(metrics::confusion(&truth, &predicted)?))?, predicted), Some(probe.penalty())))
}

fn cross_validate<'py>(
    py: Python<'py>,
    classifier: &(impl Classifier + Sync),
    (codes, _, labels): &Training,
    (folds, seed, blocks, groups): Dealing,
) -> Result<Classified<'py>> {
    let predicted = reading(py, codes, |codes, caller| {
        // So that a bad value is told by its place among all, and not in a fold.
        AccumulatorParams::default().measure(codes)?;
        let dealing = match &groups {
            Some(groups) => Folds::Groups(groups),
            None if blocks => Folds::Blocks,
            None => {
                caller.warn(Autocorrelation::within_rows(codes, labels)?.map(|slow| slow.leak_warning()));
                Folds::Random(seed)
            }
        };
        Ok(dealing.predict_rows(classifier, codes, labels, folds)?)
    })?;
    Ok((object(py, &json!(metrics::confusion(labels, &predicted)?))?, predicted))
}

#[pyfunction]
pub(crate) fn geometry<'py>(
    py: Python<'py>,
    fields: Doubles,
    shape: (usize, usize),
    lateral: Option<Doubles>,
) -> Result<Object<'py>> {
    let (fields, lateral) = (fields.as_array(), lateral.as_ref().map(|lateral| lateral.as_array()));
    plain(py, |_| {
        let discs = metrics::field_geometry(fields, shape)?;
        Ok(
            json!({ "fields": discs, "lateral": lateral.map(|lateral| metrics::neighbourhood(&discs, lateral)).transpose()? }),
        )
    })
}

#[pyfunction]
pub(crate) fn reconstruction_error(
    py: Python,
    inputs: Doubles,
    codes: Doubles,
    fields: Doubles,
) -> Result<Option<f64>> {
    let [inputs, codes, fields] = [&inputs, &codes, &fields].map(|array| array.as_array());
    run(py, |_| Ok(metrics::reconstruction_error(inputs, codes, fields)?))
}

#[pyfunction]
pub(crate) fn reverse_correlation<'py>(
    py: Python<'py>,
    stimuli: Doubles,
    codes: Doubles,
) -> Result<Array<'py>> {
    let (stimuli, codes) = (stimuli.as_array(), codes.as_array());
    Ok(run(py, |_| Ok(metrics::reverse_correlation(stimuli, codes)?))?.into_pyarray(py))
}

#[pyfunction]
pub(crate) fn cloud_distance(py: Python, a: Doubles, b: Doubles) -> Result<f64> {
    let (a, b) = (a.as_array(), b.as_array());
    run(py, |_| Ok(metrics::cloud_distance(a, b)?))
}

#[pyfunction]
pub(crate) fn subspace_overlap(py: Python, a: Doubles, b: Doubles) -> Result<Option<f64>> {
    let (a, b) = (a.as_array(), b.as_array());
    run(py, |_| Ok(metrics::subspace_overlap(a, b)?))
}
