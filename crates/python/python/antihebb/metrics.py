"""Measures of neural codes and receptive fields, with the keys of `antihebb metrics --json`.

Codes have shape (samples, units): arrays of any real type, lists, DataFrames, sparse matrices or tensors. A
number that is undefined is None, or NaN inside an array. Reasons for doubt come as warnings.

A DataFrame is read as the command line reads a table: columns of time, ids and labels are left out with a
warning, and two frames are matched by name. Pass `.to_numpy()` to take every column as it stands.

A large memory map, h5py, Zarr or Dask array is read a block at a time, and so is an iterable of batches,
such as a `DataLoader`. An `Accumulator` measures a code as it is made.
"""

import math
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._accumulator import Accumulator, Measures, both_ways, correlations, measure_name, one_pass
from ._arguments import Doubles, RandomState, count, doubles, seed, warn
from ._frames import is_frame, units
from ._rows import Lazy, is_iterable, stored

__all__ = [
    "Accumulator",
    "cloud_distance",
    "conditional",
    "correlation",
    "dead",
    "dispersal",
    "gabor",
    "geometry",
    "kurtosis",
    "lda",
    "probe",
    "mi",
    "mi_between",
    "mi_with_labels",
    "reconstruction_error",
    "redundancy",
    "reverse_correlation",
    "sparseness",
    "subspace_overlap",
    "summary",
    "template_match",
]

Codes = ArrayLike | Iterable[Any]
Shape = tuple[int, int]
Null = Literal["shuffle", "shift"] | None


def summary(codes: Codes, *, subsample: int | None = None, random_state: RandomState = 1) -> Measures:
    """Every measure that needs only the code. In a large one, those of pairs take only some units.

    Those of pairs and the entropy may also take a `subsample`, as in `mi`.
    """
    values, names = units(codes, lazy=True)
    return _native.summary(values, _held(values, subsample, random_state, False)[0], names)


def sparseness(
    codes: Codes, measure: Literal["hoyer", "treves_rolls"] = "hoyer", *, signed: bool = False
) -> Measures:
    """From 0 for even rates to 1 for a single active one (Hoyer 2004; Treves and Rolls 1991).

    `population` is of each sample and `lifetime` of each unit. Each has `values`, their `mean`, and the
    number of `silent` vectors, which have no value. Both take magnitudes; `signed` keeps the signs in Treves
    and Rolls's.
    """
    name = measure_name(measure, signed)
    return both_ways(one_pass(codes, name), name)


def kurtosis(codes: Codes) -> Measures:
    """The excess kurtosis, as in SciPy, under the keys of `sparseness`."""
    return both_ways(one_pass(codes, "kurtosis"), "kurtosis")


def dead(codes: Codes) -> Measures:
    """The `dead`, `constant` and `duplicated` units, and each unit's `activity`."""
    return one_pass(codes, repeats=True).dead()


def correlation(
    codes: Codes, *, null: Null = None, surrogates: int = 99, random_state: RandomState = 1
) -> Measures:
    """Pearson's `matrix`, (units, units), with `mean`, `mean_absolute` and `max_absolute` over pairs.

    A `null` tests `mean_absolute`, as in `mi`.
    """
    test = _null(null, surrogates, random_state)
    if is_iterable(codes) and test is None:
        return correlations(one_pass(codes, pairs=True))
    values, sums = units(codes, lazy=True)[0], _native.Sums.empty([], False, False, True)
    sums.update(values)
    found = correlations(sums)
    return found | (_native.correlation_test(values, found["mean_absolute"], test) or {})


def redundancy(codes: ArrayLike) -> Measures:
    """`entropy` and `bit_entropy` in bits, and `redundancy`, of the on/off code (Földiák 1990)."""
    return _native.redundancy(units(codes)[0])


def dispersal(codes: Codes) -> Measures:
    """`variance_distribution`, `variance_mean` and the `scree` (Wiltschut and Hamker 2009)."""
    return one_pass(codes).dispersal()


def template_match(codes: Codes, *, signed: bool = False) -> Measures:
    """The mean `cosine` of two codes, and that `normalised` by chance (Wiltschut and Hamker 2009).

    It takes the rates' magnitudes, unless it is `signed`.
    """
    return _native.template_match(units(codes, lazy=True)[0], signed)


def conditional(codes: ArrayLike, bins: int = 10) -> Measures:
    """The `variance` of conditional variances, and the bow-tie `histogram` (Wiltschut and Hamker 2009)."""
    variance, span, counts = _native.conditional(units(codes)[0], count("bins", bins, 2))
    return {"variance": variance, "histogram": {"range": span, "values": counts}}


def mi(
    codes: Codes,
    k: int = 3,
    *,
    algorithm: Literal[1, 2] = 1,
    ranks: bool = False,
    shuffle: int | None = None,
    bits: bool = False,
    theiler: int = 0,
    null: Null = None,
    surrogates: int = 99,
    random_state: RandomState = 1,
    subsample: int | None = None,
) -> Measures:
    """The mutual information of all pairs of units, from `k` neighbours (Kraskov et al. 2004).

    Gives the `matrix` of shape (units, units), its `mean` over pairs that vary, and the `unit`. Zeros and
    other ties need no option. `ranks` helps with heavy tails. `shuffle` is a seed from which each unit's
    samples are shuffled first, which leaves the estimator's own noise.

    For traces in time, `theiler` keeps samples that near from being neighbours. A `null` adds `null_mean` and
    `p_value`, from `surrogates` copies in which each unit is shuffled, or shifted round in time.

    A `subsample` takes so many samples at random, or as one stretch if time matters. Of more than 4 GiB that
    are not in memory it takes up to 100,000 unasked. Either way a warning and the key `subsample` say so.
    """
    how = (count("k", k, 1), algorithm, ranks, shuffle, count("theiler", theiler))
    values, names = units(codes, lazy=True)
    some, rows = _held(values, subsample, random_state, theiler > 0 or null == "shift")
    mean, test, pairs = _native.information(
        (some, names), None, None, how, _null(null, surrogates, random_state)
    )
    unit, factor = ("bits", math.log2(math.e)) if bits else ("nats", 1.0)
    found: Measures = {"mean": mean, "unit": unit, "matrix": pairs} | (test or {})
    found |= {} if rows is None else {"subsample": len(rows)}
    return found | {
        key: factor * found[key] for key in ("mean", "null_mean", "matrix") if found.get(key) is not None
    }


def mi_between(
    x: ArrayLike,
    y: ArrayLike,
    k: int = 3,
    *,
    algorithm: Literal[1, 2] = 1,
    ranks: bool = False,
    theiler: int = 0,
) -> float:
    """In nats, between two variables of shape (samples,) or (samples, dimensions). See `mi`."""
    how = (count("k", k, 1), algorithm, ranks, None, count("theiler", theiler))
    return float(_native.information(units(x, samples=False), None, _table(y), how, None)[2][0, 0])


def mi_with_labels(
    codes: ArrayLike, labels: ArrayLike, k: int = 3, *, ranks: bool = False, theiler: int = 0
) -> Doubles:
    """In nats, between each unit and a label for each sample (Ross 2014). The shape is (units,)."""
    how = (count("k", k, 1), 1, ranks, None, count("theiler", theiler))
    (values, names), numbers = units(codes, labels=[labels], lazy=True), _numbered(labels)[1][0]
    some, rows = _held(values, None, 1, theiler > 0)
    if rows is not None and len(numbers) == len(values):
        numbers = [numbers[row] for row in rows]
    return _native.information((some, names), numbers, None, how, None)[2].ravel()


def gabor(
    fields: ArrayLike,
    shape: Shape | None = None,
    *,
    on_off: bool = False,
    max_amplitude: float = 4.0,
    baseline: bool = True,
) -> Measures:
    """The best Gabor function for each of `fields`: a picture, (units, pixels), a stack, or kernels.

    Each of the `fits` has `frequency` in cycles a pixel, `orientation` in radians from columns toward rows,
    `sigma_x`, `sigma_y`, `nx`, `ny` (Ringach 2002), `ssd` and more; that of a field of zeros is None.
    `on_off` takes the second half of each field from the first. With `baseline`, a constant that a field
    clearly lies on is taken off first.
    """
    kernels, shape = _kernels(fields, shape, on_off)
    return {"shape": shape, "fits": _native.gabor(kernels, shape, max_amplitude, baseline)}


def geometry(fields: ArrayLike, shape: Shape | None = None, *, lateral: ArrayLike | None = None) -> Measures:
    """The centre and radius of local `fields`, and the quality of `lateral` (Fomin and Lőrincz 1995)."""
    return _native.geometry(*_kernels(fields, shape, False), None if lateral is None else _table(lateral))


def lda(
    train: Codes,
    train_labels: ArrayLike | None = None,
    test: Codes | None = None,
    test_labels: ArrayLike | None = None,
    *,
    shrinkage: float = 0.0,
    priors: Literal["uniform", "empirical"] = "uniform",
    folds: int = 5,
    random_state: RandomState = 1,
    blocks: bool = False,
    groups: ArrayLike | None = None,
) -> Measures:
    """The `accuracy`, `interval`, `classes`, `confusion` and `predictions` of linear discriminant analysis.

    With no `test`, it cross-validates: in random folds, in unbroken `blocks` of a recording, or with each of
    the `groups`, such as a trial, whole in one fold. Batches that are pairs bring their own labels.

    Uniform `priors` follow MATLAB, and empirical ones scikit-learn.
    """
    if priors not in ("uniform", "empirical"):
        raise ValueError('give priors of "uniform" or "empirical"')
    dealing = _dealing(folds, random_state, blocks, groups)
    classes, training, testing = _labelled(train, train_labels, test, test_labels, groups)
    return _classified(classes, *_native.lda(training, testing, dealing, shrinkage, priors == "empirical"))


def probe(
    train: Codes,
    train_labels: ArrayLike | None = None,
    test: Codes | None = None,
    test_labels: ArrayLike | None = None,
    *,
    readout: Literal["logistic", "ridge"] = "logistic",
    penalty: float | None = None,
    folds: int = 5,
    random_state: RandomState = 1,
    blocks: bool = False,
    groups: ArrayLike | None = None,
) -> Measures:
    """What `lda` gives, and the `penalty`, for a linear read-out of standardised units.

    It minimises the mean loss plus `penalty / 2` times its squared weights. With None, that is the power of
    ten which does best on a fifth of the training samples; in cross-validation each fold chooses its own.
    """
    if readout not in ("logistic", "ridge"):
        raise ValueError('give a readout of "logistic" or "ridge"')
    dealing = _dealing(folds, random_state, blocks, groups)
    classes, training, testing = _labelled(train, train_labels, test, test_labels, groups)
    found, chosen = _native.probe(training, testing, dealing, readout == "ridge", penalty)
    return _classified(classes, *found) | {"penalty": chosen}


def _dealing(
    folds: int, random_state: RandomState, blocks: bool, groups: ArrayLike | None
) -> tuple[int, int, bool, list[int] | None]:
    numbers = None if groups is None else _numbered(groups)[1][0]
    return count("folds", folds, 2), seed(random_state), blocks, numbers


def _labelled(
    train: Codes,
    train_labels: ArrayLike | None,
    test: Codes | None,
    test_labels: ArrayLike | None,
    groups: ArrayLike | None,
) -> tuple[Any, Any, Any]:
    """The classes, and the training and the test set as the library takes them."""
    (train, train_labels), (test, test_labels) = (
        _with_labels(train, train_labels),
        _with_labels(test, test_labels),
    )
    if train_labels is None:
        raise ValueError("give train_labels, or batches that are pairs of codes and labels")
    if (test is None) != (test_labels is None):
        raise ValueError("give test and test_labels together")
    classes, (known, *tested) = _numbered(train_labels, *([] if test_labels is None else [test_labels]))
    if unseen := sorted(set(range(len(classes))) - set(known)):
        warn(f"test labels that training never saw, and so count as errors: {classes[unseen].tolist()}")
    codes, names = units(train, labels=[train_labels, groups], lazy=True)
    testing = (
        None
        if test is None
        else (units(test, like=names, labels=[test_labels], samples=False, lazy=True)[0], tested[0])
    )
    return classes, (codes, names, known), testing


def _classified(classes: Any, found: Measures, predicted: list[int]) -> Measures:
    return {
        "accuracy": found["accuracy"],
        "interval": tuple(found["interval"]),
        "classes": classes[found["classes"]],
        "confusion": np.array(found["counts"]),
        "predictions": classes[predicted],
    }


def reconstruction_error(inputs: ArrayLike, codes: ArrayLike, fields: ArrayLike) -> float | None:
    """The share of `inputs` that `codes @ fields` misses, at its best scale (Wiltschut and Hamker 2009)."""
    pixels, weights = _alike(inputs, fields)
    return _native.reconstruction_error(pixels, _table(codes), weights)


def reverse_correlation(stimuli: ArrayLike, codes: ArrayLike) -> Doubles:
    """Each unit's mean stimulus, weighted by its rate, less the mean of all. The shape is (units, pixels)."""
    return _native.reverse_correlation(_table(stimuli), _table(codes))


def cloud_distance(a: ArrayLike, b: ArrayLike) -> float:
    """The mean distance from each row to the nearest of the other array, such as two tables of (nx, ny)."""
    return _native.cloud_distance(*_alike(a, b))


def subspace_overlap(a: ArrayLike, b: ArrayLike) -> float | None:
    """1 if the rows of `a` and of `b` span the same space, and 0 if the spaces are orthogonal."""
    return _native.subspace_overlap(*_alike(a, b))


def _table(values: ArrayLike) -> Doubles:
    return doubles(units(values, samples=False)[0])


def _alike(a: ArrayLike, b: ArrayLike) -> tuple[Doubles, Doubles]:
    """Both, with the columns of `b` in the order of those of `a` if they have the same names."""
    (first, names), (second, others) = units(a, samples=False), units(b, samples=False)
    if names and others and names != others:
        if sorted(set(names)) == sorted(others):
            second = second[:, [others.index(name) for name in names]]
        else:
            warn("the two frames name their columns differently, and were matched by position")
    return doubles(first), doubles(second)


def _null(null: Null, surrogates: int, state: RandomState) -> tuple[bool, int, int] | None:
    if null not in (None, "shuffle", "shift"):
        raise ValueError(f'null must be "shuffle", "shift" or None, not {null!r}')
    return None if null is None else (null == "shift", count("surrogates", surrogates, 1), seed(state))


def _with_labels(codes: Any, labels: ArrayLike | None) -> tuple[Any, ArrayLike | None]:
    own: list[Any] = []
    codes = stored(codes, own)
    if own and labels is not None and not np.array_equal(own, np.ravel(labels)):
        warn("the batches bring other labels than were given: leave yours out if the batches are shuffled")
    return codes, own if own and labels is None else labels


def _held(
    values: Any, subsample: int | None, state: RandomState, in_time: bool
) -> tuple[Any, list[int] | None]:
    """The samples for a measure that holds them, and their rows unless they are all."""
    is_lazy, rows = isinstance(values, Lazy), len(values)
    if subsample is None and is_lazy and not values.fits():
        subsample = min(100_000, values.affordable())
    if subsample is None or count("subsample", subsample, 2) >= rows:
        return values.load() if is_lazy else values, None
    start = _native.subsample(rows - subsample + 1, 1, number := seed(state))[0]
    chosen = list(range(start, start + subsample)) if in_time else _native.subsample(rows, subsample, number)
    how = f"the stretch from row {start} (from 0)" if in_time else "drawn at random"
    warn(f"this takes a subsample of {subsample} of the {rows} samples, {how} with seed {number}")
    return values.gather(chosen) if is_lazy else values[chosen], chosen


def _numbered(*sets: ArrayLike) -> tuple[NDArray[Any], list[list[int]]]:
    """The distinct labels in order, and each set as places among them."""
    lists = [np.ravel(labels) for labels in sets]
    joined = np.concatenate(lists)
    classes, places = np.unique(joined, return_inverse=True)
    # Fractions that repeat are classes, such as angles; those that do not are measurements.
    if joined.dtype.kind == "f" and not (joined == np.round(joined)).all():
        if np.isnan(joined).any() or 2 * len(classes) > len(joined):
            raise ValueError(
                "the labels hold NaN or fractions that do not repeat: give classes, as numbers or text"
            )
    return classes, [
        part.tolist() for part in np.split(places, np.cumsum([len(part) for part in lists])[:-1])
    ]


def _kernels(fields: ArrayLike, shape: Shape | None, on_off: bool) -> tuple[Doubles, Shape]:
    kernels = _table(fields)
    stored = kernels if is_frame(fields) else kernels.reshape(np.shape(fields))
    return _native.kernels(stored, None if shape is None else (shape[0], shape[1]), on_off)
