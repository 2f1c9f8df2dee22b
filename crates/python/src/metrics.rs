//! The measures.

use antihebb_core::ndarray::ArrayView2;
use antihebb_metrics::{
    self as metrics, Across, GaborParams, InformationParams, Kraskov, LdaParams, Priors, Real, Survey,
};
use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray2};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::convert::{Matrix, Object, filled, object, viewing};
use crate::failure::{Failure, Result};
use crate::work::{Caller, run};

type Doubles<'py> = PyReadonlyArray2<'py, f64>;
type Array<'py> = Bound<'py, PyArray2<f64>>;

/// Runs a measure whose result is plain data.
fn plain<'py>(py: Python<'py>, measure: impl FnOnce(&Caller) -> Result<Value> + Send) -> Result<Object<'py>> {
    Ok(object(py, &run(py, measure)?)?)
}

/// Warns of dead and duplicated units.
fn surveyed<T: Real>(codes: ArrayView2<T>, caller: &Caller) -> Result<Survey> {
    let survey = metrics::survey(codes)?;
    caller.warn(survey.warnings(&[]));
    Ok(survey)
}

#[pyfunction]
pub(crate) fn summary<'py>(py: Python<'py>, codes: Matrix) -> Result<Object<'py>> {
    viewing!(codes => plain(py, |caller| {
        let found = metrics::summary(codes, &caller.go_on())?;
        caller.warn(found.warnings(&[]));
        Ok(antihebb_report::measures_json(&found))
    }))
}

/// The mean, the count of undefined values, and each value.
#[pyfunction]
pub(crate) fn sparseness<'py>(
    py: Python<'py>,
    codes: Matrix,
    measure: &str,
    lifetime: bool,
) -> Result<(Option<f64>, usize, Bound<'py, PyArray1<f64>>)> {
    let across = if lifetime { Across::Samples } else { Across::Units };
    let found = viewing!(codes => run(py, |_| match measure {
        "hoyer" => Ok(metrics::hoyer_sparseness(codes, across)?),
        "treves_rolls" => Ok(metrics::treves_rolls_sparseness(codes, across)?),
        "kurtosis" => Ok(metrics::kurtosis(codes, across)?),
        _ => Err(Failure::value(format!("there is no measure {measure:?}: give \"hoyer\" or \"treves_rolls\""))),
    }))?;
    Ok((
        found.mean,
        found.silent,
        PyArray1::from_iter(py, found.values.iter().map(|value| value.unwrap_or(f64::NAN))),
    ))
}

#[pyfunction]
pub(crate) fn dead<'py>(py: Python<'py>, codes: Matrix) -> Result<Object<'py>> {
    viewing!(codes => plain(py, |_| Ok(json!(metrics::survey(codes)?))))
}

#[pyfunction]
pub(crate) fn correlation<'py>(py: Python<'py>, codes: Matrix) -> Result<(Object<'py>, Array<'py>)> {
    let matrix = viewing!(codes => run(py, |_| Ok(metrics::correlation_matrix(codes)?)))?;
    Ok((object(py, &json!(metrics::PairCorrelations::of(matrix.view())))?, filled(&matrix).into_pyarray(py)))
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
pub(crate) fn dispersal<'py>(py: Python<'py>, codes: Matrix) -> Result<Object<'py>> {
    viewing!(codes => plain(py, |_| Ok(json!(metrics::dispersal(codes)?))))
}

#[pyfunction]
pub(crate) fn template_match<'py>(py: Python<'py>, codes: Matrix) -> Result<Object<'py>> {
    viewing!(codes => plain(py, |_| Ok(json!(metrics::template_match(codes)?))))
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

/// k, the algorithm, whether to take ranks, and the seed of a shuffle.
type Estimator = (usize, u8, bool, Option<u64>);

fn estimator((k, algorithm, ranks, shuffle): Estimator) -> Result<InformationParams> {
    let mut params = InformationParams::default();
    (params.k, params.ranks, params.shuffle) = (k, ranks, shuffle);
    params.algorithm = match algorithm {
        1 => Kraskov::First,
        2 => Kraskov::Second,
        _ => return Err(Failure::value("algorithm must be 1 or 2")),
    };
    Ok(params)
}

#[pyfunction]
pub(crate) fn information<'py>(
    py: Python<'py>,
    codes: Matrix,
    how: Estimator,
) -> Result<(Option<f64>, Array<'py>)> {
    let params = estimator(how)?;
    let pairs = viewing!(codes => run(py, |caller| {
        caller.warn(params.warning(codes.nrows()).into_iter().chain(surveyed(codes, caller)?.repetition_warning()));
        Ok(params.pairwise_with(codes, &caller.go_on())?)
    }))?;
    Ok((pairs.mean, pairs.matrix.into_pyarray(py)))
}

#[pyfunction]
pub(crate) fn information_between(py: Python, x: Doubles, y: Doubles, how: Estimator) -> Result<f64> {
    let (x, y, params) = (x.as_array(), y.as_array(), estimator(how)?);
    run(py, |caller| {
        caller.warn(params.warning(x.nrows()));
        Ok(params.between(x, y)?)
    })
}

#[pyfunction]
pub(crate) fn information_with_labels(
    py: Python,
    codes: Matrix,
    labels: Vec<usize>,
    how: Estimator,
) -> Result<Vec<f64>> {
    let params = estimator(how)?;
    viewing!(codes => run(py, |_| Ok(params.with_labels(codes, &labels)?)))
}

#[pyfunction]
pub(crate) fn gabor<'py>(
    py: Python<'py>,
    fields: Doubles,
    shape: (usize, usize),
    max_amplitude: f64,
) -> Result<Object<'py>> {
    let (fields, mut params) = (fields.as_array(), GaborParams::default());
    params.max_amplitude = max_amplitude;
    plain(py, |_| Ok(json!(params.fit(fields, shape)?)))
}

/// The confusion and the predictions: for `test` if there is one, and else by cross-validation with `folds` and their seed.
#[pyfunction]
pub(crate) fn lda<'py>(
    py: Python<'py>,
    train: (Matrix, Vec<usize>),
    test: Option<(Matrix, Vec<usize>)>,
    folds: (usize, u64),
    shrinkage: f64,
    empirical: bool,
) -> Result<(Object<'py>, Vec<usize>)> {
    let ((codes, labels), mut params) = (train, LdaParams::default());
    (params.shrinkage, params.priors) =
        (shrinkage, if empirical { Priors::Empirical } else { Priors::Uniform });
    let (predicted, truth) = match test {
        Some((test, truth)) => {
            let classifier = viewing!(codes => run(py, |_| Ok(params.fit(codes, &labels)?)))?;
            (viewing!(test => run(py, |_| Ok(classifier.predict(test)?)))?, truth)
        }
        None => (
            viewing!(codes => run(py, |_| Ok(params.cross_validate(codes, &labels, folds.0, folds.1)?)))?,
            labels,
        ),
    };
    Ok((object(py, &json!(metrics::confusion(&truth, &predicted)?))?, predicted))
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
