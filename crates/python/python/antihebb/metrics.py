"""Measures of neural codes and receptive fields, with the keys of `antihebb metrics --json`.

Codes have shape (samples, units): arrays of any real type, lists, DataFrames, sparse matrices or tensors. A
number that is undefined is None, or NaN inside an array. Reasons for doubt come as warnings.
"""

import math
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Doubles, RandomState, count, doubles, matrix, seed, warn

__all__ = [
    "cloud_distance",
    "conditional",
    "correlation",
    "dead",
    "dispersal",
    "gabor",
    "geometry",
    "kurtosis",
    "lda",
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

Measures = dict[str, Any]
Shape = tuple[int, int]


def summary(codes: ArrayLike) -> Measures:
    """Every measure that needs only the code. In a large one, those of pairs take only some units."""
    return _native.summary(matrix(codes))


def sparseness(codes: ArrayLike, measure: Literal["hoyer", "treves_rolls"] = "hoyer") -> Measures:
    """From 0 for even rates to 1 for a single active one (Hoyer 2004; Treves and Rolls 1991).

    `population` is of each sample and `lifetime` of each unit. Each has `values`, their `mean`, and the
    number of `silent` vectors, which have no value.
    """
    return _both_ways(codes, measure)


def kurtosis(codes: ArrayLike) -> Measures:
    """The excess kurtosis, as in SciPy, under the keys of `sparseness`."""
    return _both_ways(codes, "kurtosis")


def dead(codes: ArrayLike) -> Measures:
    """The `dead`, `constant` and `duplicated` units, and each unit's `activity`."""
    return _native.dead(matrix(codes))


def correlation(codes: ArrayLike) -> Measures:
    """Pearson's `matrix`, (units, units), with `mean`, `mean_absolute` and `max_absolute` over pairs."""
    means, pairs = _native.correlation(matrix(codes))
    return means | {"matrix": pairs}


def redundancy(codes: ArrayLike) -> Measures:
    """`entropy` and `bit_entropy` in bits, and `redundancy`, of the on/off code (Földiák 1990)."""
    return _native.redundancy(matrix(codes))


def dispersal(codes: ArrayLike) -> Measures:
    """`variance_distribution`, `variance_mean` and the `scree` (Wiltschut and Hamker 2009)."""
    return _native.dispersal(matrix(codes))


def template_match(codes: ArrayLike) -> Measures:
    """The mean `cosine` of two codes, and that `normalised` by chance (Wiltschut and Hamker 2009)."""
    return _native.template_match(matrix(codes))


def conditional(codes: ArrayLike, bins: int = 10) -> Measures:
    """The `variance` of conditional variances, and the bow-tie `histogram` (Wiltschut and Hamker 2009)."""
    variance, span, counts = _native.conditional(matrix(codes), count("bins", bins, 2))
    return {"variance": variance, "histogram": {"range": span, "values": counts}}


def mi(
    codes: ArrayLike,
    k: int = 3,
    *,
    algorithm: Literal[1, 2] = 1,
    ranks: bool = False,
    shuffle: int | None = None,
    bits: bool = False,
) -> Measures:
    """The mutual information of all pairs of units, from `k` neighbours (Kraskov et al. 2004).

    Gives the `matrix` of shape (units, units), its `mean` over pairs that vary, and the `unit`. Zeros and
    other ties need no option. `ranks` helps with heavy tails. `shuffle` is a seed from which each unit's
    samples are shuffled first, which leaves the estimator's own noise.
    """
    mean, pairs = _native.information(matrix(codes), (count("k", k, 1), algorithm, ranks, shuffle))
    unit, factor = ("bits", math.log2(math.e)) if bits else ("nats", 1.0)
    return {"mean": None if mean is None else factor * mean, "unit": unit, "matrix": factor * pairs}


def mi_between(
    x: ArrayLike, y: ArrayLike, k: int = 3, *, algorithm: Literal[1, 2] = 1, ranks: bool = False
) -> float:
    """In nats, between two variables of shape (samples,) or (samples, dimensions). See `mi`."""
    return _native.information_between(doubles(x), doubles(y), (count("k", k, 1), algorithm, ranks, None))


def mi_with_labels(codes: ArrayLike, labels: ArrayLike, k: int = 3, *, ranks: bool = False) -> Doubles:
    """In nats, between each unit and a label for each sample (Ross 2014). The shape is (units,)."""
    how = (count("k", k, 1), 1, ranks, None)
    return np.array(_native.information_with_labels(matrix(codes), _numbered(labels)[1][0], how))


def gabor(
    fields: ArrayLike, shape: Shape | None = None, *, on_off: bool = False, max_amplitude: float = 4.0
) -> Measures:
    """The best Gabor function for each of `fields`, of shape (units, pixels) or (units, rows, columns).

    Each of the `fits` has `frequency` in cycles a pixel, `orientation` in radians from columns toward rows,
    `sigma_x`, `sigma_y`, `nx`, `ny` (Ringach 2002), `ssd` and more; that of a field of zeros is None.
    `on_off` takes the second half of each field from the first.
    """
    kernels, shape = _kernels(fields, shape, on_off)
    return {"shape": shape, "fits": _native.gabor(kernels, shape, max_amplitude)}


def geometry(fields: ArrayLike, shape: Shape | None = None, *, lateral: ArrayLike | None = None) -> Measures:
    """The centre and radius of local `fields`, and the quality of `lateral` (Fomin and Lőrincz 1995)."""
    return _native.geometry(*_kernels(fields, shape, False), None if lateral is None else doubles(lateral))


def lda(
    train: ArrayLike,
    train_labels: ArrayLike,
    test: ArrayLike | None = None,
    test_labels: ArrayLike | None = None,
    *,
    shrinkage: float = 0.0,
    priors: Literal["uniform", "empirical"] = "uniform",
    folds: int = 5,
    random_state: RandomState = 1,
) -> Measures:
    """The `accuracy`, `classes`, `confusion` and `predictions` of linear discriminant analysis.

    With no `test`, it cross-validates. Uniform `priors` follow MATLAB, and empirical ones scikit-learn.
    """
    if (test is None) != (test_labels is None) or priors not in ("uniform", "empirical"):
        raise ValueError('give test and test_labels together, and priors of "uniform" or "empirical"')
    classes, (known, *tested) = _numbered(train_labels, *([] if test_labels is None else [test_labels]))
    if unseen := sorted(set(range(len(classes))) - set(known)):
        warn(f"test labels that training never saw, and so count as errors: {classes[unseen].tolist()}")
    testing = None if test is None else (matrix(test), tested[0])
    dealing = (count("folds", folds, 2), seed(random_state))
    found, predicted = _native.lda((matrix(train), known), testing, dealing, shrinkage, priors == "empirical")
    return {
        "accuracy": found["accuracy"],
        "classes": classes[found["classes"]],
        "confusion": np.array(found["counts"]),
        "predictions": classes[predicted],
    }


def reconstruction_error(inputs: ArrayLike, codes: ArrayLike, fields: ArrayLike) -> float | None:
    """The share of `inputs` that `codes @ fields` misses, at its best scale (Wiltschut and Hamker 2009)."""
    return _native.reconstruction_error(doubles(inputs), doubles(codes), doubles(fields))


def reverse_correlation(stimuli: ArrayLike, codes: ArrayLike) -> Doubles:
    """Each unit's mean stimulus, weighted by its rate, less the mean of all. The shape is (units, pixels)."""
    return _native.reverse_correlation(doubles(stimuli), doubles(codes))


def cloud_distance(a: ArrayLike, b: ArrayLike) -> float:
    """The mean distance from each row to the nearest of the other array, such as two tables of (nx, ny)."""
    return _native.cloud_distance(doubles(a), doubles(b))


def subspace_overlap(a: ArrayLike, b: ArrayLike) -> float | None:
    """1 if the rows of `a` and of `b` span the same space, and 0 if the spaces are orthogonal."""
    return _native.subspace_overlap(doubles(a), doubles(b))


def _both_ways(codes: ArrayLike, measure: str) -> Measures:
    values = matrix(codes)

    def across(lifetime: bool) -> Measures:
        is_single = values.shape[0 if lifetime else 1] == 1
        found = (None, 0, np.empty(0)) if is_single else _native.sparseness(values, measure, lifetime)
        return dict(zip(("mean", "silent", "values"), found, strict=True))

    return {"population": across(False), "lifetime": across(True)}


def _numbered(*sets: ArrayLike) -> tuple[NDArray[Any], list[list[int]]]:
    """The distinct labels in order, and each set as places among them."""
    lists = [np.ravel(labels) for labels in sets]
    joined = np.concatenate(lists)
    if joined.dtype.kind == "f" and not (joined == np.round(joined)).all():
        raise ValueError("the labels hold NaN or fractions: give whole numbers or text")
    classes, places = np.unique(joined, return_inverse=True)
    return classes, [
        part.tolist() for part in np.split(places, np.cumsum([len(part) for part in lists])[:-1])
    ]


def _kernels(fields: ArrayLike, shape: Shape | None, on_off: bool) -> tuple[Doubles, Shape]:
    kernels, given = doubles(fields), np.shape(fields)
    if len(given) == 1 or (given == shape and not on_off):
        kernels = kernels.reshape(1, -1)
    if on_off:
        if kernels.shape[1] % 2:
            raise ValueError(f"{kernels.shape[1]} weights cannot be ON and OFF halves: leave out on_off")
        kernels = np.subtract(*np.hsplit(kernels, 2))
    side = math.isqrt(kernels.shape[1])
    own = (given[-2], given[-1]) if len(given) > 2 else (side, side)
    rows, columns = shape or own
    if rows * columns != kernels.shape[1]:
        raise ValueError(
            f"a field has {kernels.shape[1]} pixels, not {rows}x{columns}: give its shape, or on_off"
        )
    return kernels, (rows, columns)
