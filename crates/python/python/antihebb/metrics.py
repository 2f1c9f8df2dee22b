"""Measures of neural codes and receptive fields, with the keys of `antihebb metrics --json`.

Codes have shape (samples, units): arrays of any real type, lists, DataFrames, sparse matrices or tensors. A
number that is undefined is None, or NaN inside an array. Facts about the data come as warnings, and what was
decided about the method is under the key `notes`.

A layout that is in doubt raises a `ValueError`, which two keywords settle. `transpose` says whether the
samples lie along the last axis, and `keep_columns=True` that every column is a unit.

In an array of more axes, `units_axis` names the one that holds the units, and all others then hold samples.
`pool` makes one sample of each sequence or map, and `mask` keeps the samples for which it is true. Labels and
groups may be given for each row, or for each sequence. xarray's dimensions tell the axes by their names.

A DataFrame or an Arrow table is read as the command line reads a table: columns of time, ids and labels are
left out with a warning, and two frames are matched by name.

A large memory map, h5py, Zarr or Dask array is read a block at a time, and so is an iterable of batches,
such as a `DataLoader`. An `Accumulator` measures a code as it is made.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _measures, _native
from ._accumulator import Accumulator, one_pass, sparseness_of
from ._arguments import Doubles, PathName, RandomState, count, seed, warn
from ._axes import Axes, are_given, arranged, is_xarray
from ._codes import Code, Input, Layout, code_of, table, transposed
from ._display import Measures
from ._frames import computed, index_ids, is_frame
from ._labels import class_names, ignored, labels_of, numbered
from ._measures import *  # noqa: F403

__all__ = [
    "Accumulator",
    "cloud_distance",
    "conditional",
    "correlation",
    "gabor",
    "geometry",
    "kurtosis",
    "lda",
    "probe",
    "mi",
    "mi_between",
    "mi_with_labels",
    "reconstruction",
    "reconstruction_error",
    "reverse_correlation",
    "similarity",
    "sparseness",
    "subspace",
    "subspace_overlap",
    "summary",
]
__all__ += _measures.__all__

Codes = ArrayLike | Iterable[Any]
Shape = tuple[int, int]
Null = Literal["shuffle", "shift"] | None


def summary(
    codes: Codes | Mapping[str, Codes],
    *,
    subsample: int | None = None,
    report: PathName | None = None,
    random_state: RandomState = 1,
    **layout: Unpack[Layout],
) -> Measures:
    """Every measure that needs only the code. In a large one, those of pairs take a random subset of units.

    Those of pairs and the entropy may also take a `subsample`, as in `mi`. A dict of codes gives the summary
    of each under `files`, and their `similarity`. `report` is an HTML page, which replaces any file that is
    there. It draws each measure against depth, where a key such as "resnet/layer1" names a model and its
    layer.
    """
    are_named = isinstance(codes, Mapping)
    named = _named(codes if isinstance(codes, Mapping) else {"code": codes}, layout)
    found = _native.summary(
        named, are_named, _optional("subsample", subsample, 2), seed(random_state), report
    )
    if found.get("similarity"):
        found["similarity"] = _with_arrays(Measures(found["similarity"]))
    return found


def similarity(
    *codes: Codes | Mapping[str, Codes],
    procrustes: bool = True,
    stride: int = 0,
    random_state: RandomState = 1,
    **layout: Unpack[Layout],
) -> Measures:
    """How alike several codes of the same samples are. Give them one by one, in a list, or in a dict by name.

    Gives `cka` (linear, debiased), `rsa` and `procrustes`, each of shape (codes, codes), and their 95%
    `intervals`. `procrustes=False` leaves that one out, which takes most of the time. A `stride` above 0 is
    the step between the rows that are taken; else all are, unless they are autocorrelated.
    """
    given: Any = codes[0] if len(codes) == 1 and isinstance(codes[0], Mapping | list | tuple) else codes
    if not isinstance(given, Mapping):
        given = {f"code {number}": code for number, code in enumerate(given)}
    named = _named(given, layout)
    return _with_arrays(
        _native.similarity(named, count("stride", stride), bool(procrustes), seed(random_state))
    )


def sparseness(
    codes: Codes,
    measure: Literal["hoyer", "treves_rolls"] = "hoyer",
    *,
    signed: bool = False,
    **layout: Unpack[Layout],
) -> Measures:
    """From 0 for even rates to 1 for a single active one (Hoyer 2004; Treves and Rolls 1991).

    `population` is the `measure` of each sample and `lifetime` that of each unit. Each has `values`, their
    `mean`, and the number of `silent` vectors, which have no value. Both measures take magnitudes; `signed`
    keeps the signs in Treves and Rolls's, which is always under `treves_rolls` too.
    """
    kept = ["hoyer", "signed_treves_rolls" if signed else "treves_rolls"]
    return sparseness_of(one_pass(codes, layout, kept), measure, signed)


def kurtosis(codes: Codes, **layout: Unpack[Layout]) -> Measures:
    """The excess kurtosis, as in SciPy, under the keys of `sparseness`."""
    return _native.kurtosis(one_pass(codes, layout, ["kurtosis"]))


def correlation(
    codes: Codes,
    *,
    null: Null = None,
    surrogates: int = 99,
    random_state: RandomState = 1,
    **layout: Unpack[Layout],
) -> Measures:
    """Pearson's `matrix`, (units, units), with `mean`, `mean_absolute` and `max_absolute` over pairs.

    A `null` tests `mean_absolute`, as in `mi`.
    """
    test = _null(null, surrogates)
    source = code_of(codes, layout) if test else one_pass(codes, layout, pairs=True)
    return _native.correlation(source, test, seed(random_state))


def conditional(
    codes: Codes, bins: int = 10, *, pair: tuple[int, int] | None = None, **layout: Unpack[Layout]
) -> Measures:
    """The `variance` of conditional variances, and the bow-tie `histogram` (Wiltschut and Hamker 2009).

    They are those of all pairs of units, or of the second of a `pair` given the first.
    """
    units = None if pair is None else [count("pair", unit) for unit in pair]
    found = _native.conditional(code_of(codes, layout), count("bins", bins, 2), units)
    histogram = found["histogram"]
    return found | {
        "histogram": {"range": tuple(histogram["range"]), "values": np.array(histogram["values"])}
    }


def mi(
    codes: Codes,
    k: int = 3,
    *,
    labels: ArrayLike | None = None,
    other: Codes | None = None,
    algorithm: Literal[1, 2] = 1,
    ranks: bool = True,
    shuffle: bool = False,
    bits: bool = False,
    theiler: int | None = None,
    keep_copies: bool = False,
    gaussian: bool = False,
    ignore_label: object = "auto",
    null: Null = None,
    surrogates: int = 99,
    random_state: RandomState = 1,
    subsample: int | None = None,
    **layout: Unpack[Layout],
) -> Measures:
    """The mutual information of all pairs of units, from `k` neighbours (Kraskov et al. 2004).

    Gives the `matrix` of shape (units, units), its `mean` over pairs that vary, and the `unit`. With `labels`
    it measures `each_unit` against those, and with `other` all units together against all its columns. If
    there are too few independent samples, the `mean` is None with a `reason`.

    Zeros and other ties need no option. Values are replaced by their `ranks`, which heavy tails do not bias.
    Copies of a sample are left out, unless `keep_copies`. In traces, samples within `theiler` rows are never
    neighbours; None takes that from their autocorrelation. Too many dimensions against `other` are refused,
    and `gaussian` gives a lower bound for them. `ignore_label` is as in `lda`.

    `shuffle` adds `shuffled_mean`, the estimator's own noise. A `null` adds `null_mean` and `p_value`, from
    `surrogates` copies in which each unit is shuffled, or shifted round in time.

    A `subsample` takes so many samples at random, or as one stretch if time matters. Of more than 4 GiB that
    are not in memory it takes up to 100,000 unasked. Either way a warning and the key `subsample` say so.
    """
    if not isinstance(shuffle, bool | np.bool_):
        raise ValueError("shuffle must be True or False, and adds shuffled_mean: random_state is its seed")
    if labels is not None and other is not None:
        raise ValueError("give labels or other, and not both")
    how = {
        "k": count("k", k, 1),
        "algorithm": algorithm,
        "ranks": ranks,
        "theiler": _optional("theiler", theiler, 0),
        "keep_copies": keep_copies,
        "gaussian": gaussian,
        "shuffle": shuffle,
        "null": _null(null, surrogates),
        "subsample": _optional("subsample", subsample, 2),
        "bits": bits,
        "ignored": ignored(ignore_label),
        "seed": seed(random_state),
    }
    given = Input(codes, layout)
    if labels is None:
        code = given.code()
        return _native.information(code, None, None if other is None else _paired(other, code, layout), how)
    classes, (numbers,) = numbered(given.arranger.aligned(labels))
    code = given.code(labels=[labels])
    found = _native.information(code, (class_names(classes), numbers), None, how)
    return found | {"each_unit": found["matrix"][0]}


def mi_between(x: Codes, y: Codes, k: int = 3, **options: Any) -> float:
    """The `mean` of `mi(x, other=y)`, or NaN. Each has shape (samples,) or (samples, dimensions)."""
    return float(_telling_notes(mi(x, k, other=y, **options))["matrix"][0, 0])


def mi_with_labels(codes: Codes, labels: ArrayLike, k: int = 3, **options: Any) -> Doubles:
    """`each_unit` of `mi(codes, labels=labels)`, after Ross (2014). The shape is (units,)."""
    return np.asarray(_telling_notes(mi(codes, k, labels=labels, **options))["each_unit"])


def gabor(
    fields: ArrayLike,
    shape: Shape | None = None,
    *,
    on_off: bool = False,
    max_amplitude: float = 4.0,
    baseline: bool = True,
    transpose: bool | None = None,
    random_state: RandomState = 1,
) -> Measures:
    """The best Gabor function for each of `fields`: a picture, (units, pixels), a stack, or kernels.

    Each of the `fits` has `frequency` in cycles a pixel, `orientation` in radians from columns toward rows,
    `sigma_x`, `sigma_y`, `nx`, `ny` (Ringach 2002), `ssd` and more; that of a field of zeros is None. Their
    `median` share `explained` stands against `chance_explained`, that of the fields with shuffled pixels.
    `on_off` takes the second half of each field from the first. With `baseline`, a constant that a field
    clearly lies on is taken off first.
    """
    layout = (None if shape is None else (shape[0], shape[1]), on_off, transpose is not None)
    found = _native.gabor(_fields(fields, transpose), layout, max_amplitude, baseline, seed(random_state))
    return found | {"shape": tuple(found["shape"])}


def geometry(
    fields: ArrayLike,
    shape: Shape | None = None,
    *,
    lateral: ArrayLike | None = None,
    on_off: bool = False,
    transpose: bool | None = None,
) -> Measures:
    """The centre and radius of local `fields`, and the quality of `lateral` (Fomin and Lőrincz 1995)."""
    layout = (None if shape is None else (shape[0], shape[1]), on_off, transpose is not None)
    weights = None if lateral is None else table(lateral)[0]
    return Measures({"lateral": None}) | _native.geometry(_fields(fields, transpose), layout, weights)


def lda(
    train: Codes,
    train_labels: ArrayLike | None = None,
    test: Codes | None = None,
    test_labels: ArrayLike | None = None,
    *,
    shrinkage: float | None = None,
    priors: Literal["uniform", "empirical"] = "empirical",
    folds: int = 5,
    random_state: RandomState = 1,
    blocks: bool = False,
    groups: ArrayLike | None = None,
    folds_by: Literal["auto", "rows"] = "auto",
    ignore_label: object = "auto",
    keep_label_units: bool = False,
    test_mask: Codes | None = None,
    **layout: Unpack[Layout],
) -> Measures:
    """How well linear discriminant analysis reads labels from a code.

    Gives the `accuracy` with its `interval` and its `chance` level, the `balanced_accuracy`, and the
    `classes`, `confusion` and `predictions`. Batches that are pairs bring their own labels.

    With no `test`, it cross-validates. A frame's repeating id, a run of one label, and copies of a sample
    each stay in one fold, and the key `folds_by` says which did. Instead the folds can be unbroken `blocks`,
    keep each of the `groups` whole, or with `folds_by="rows"` be dealt at random.

    The `shrinkage` of None is Ledoit and Wolf's if there are under ten samples a unit. Uniform `priors`
    follow MATLAB, and empirical ones scikit-learn. Samples with the `ignore_label` are left out: by default
    PyTorch's -100, and with None no label. A unit that the labels determine is refused, unless
    `keep_label_units`. A `mask` is for `train`, and the `test_mask` for `test`.
    """
    if priors not in ("uniform", "empirical"):
        raise ValueError('give priors of "uniform" or "empirical"')
    classifier = {"shrinkage": shrinkage, "empirical": priors == "empirical"}
    how = _validation(folds, random_state, blocks, groups, folds_by, ignore_label, keep_label_units)
    return _read_out((train, train_labels), (test, test_labels, test_mask), groups, layout, classifier, how)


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
    folds_by: Literal["auto", "rows"] = "auto",
    ignore_label: object = "auto",
    keep_label_units: bool = False,
    test_mask: Codes | None = None,
    **layout: Unpack[Layout],
) -> Measures:
    """What `lda` gives, and the `penalty`, for a linear read-out of standardised units.

    It minimises the mean loss plus `penalty / 2` times its squared weights. With None, that is the power of
    ten which does best on a fifth of the training samples; in cross-validation each fold chooses its own.
    """
    if readout not in ("logistic", "ridge"):
        raise ValueError('give a readout of "logistic" or "ridge"')
    classifier = {"penalty": penalty, "ridge": readout == "ridge"}
    how = _validation(folds, random_state, blocks, groups, folds_by, ignore_label, keep_label_units)
    found = _read_out((train, train_labels), (test, test_labels, test_mask), groups, layout, classifier, how)
    return Measures({"penalty": None}) | found


def reconstruction(
    inputs: ArrayLike,
    codes: ArrayLike,
    fields: ArrayLike,
    *,
    as_published: bool = False,
    **axes: Unpack[Axes],
) -> Measures:
    """The `error` of `codes @ fields` against `inputs`, at the best `gain` and offset of each pixel.

    `chance` is the error of the mean input alone, and `unexplained` the one over the other. `as_published`
    adds no offsets and scales each sample to its input's mean magnitude (Wiltschut and Hamker 2009).
    """
    rates = table(arranged(codes, axes))[0]
    if are_given(axes) and np.shape(inputs)[0] != len(rates):
        inputs = arranged(inputs, axes)
    pixels, weights = _alike(inputs, fields)
    return _native.reconstruction(pixels, rates, weights, as_published)


def reconstruction_error(
    inputs: ArrayLike, codes: ArrayLike, fields: ArrayLike, *, as_published: bool = False
) -> float | None:
    """The `error` of `reconstruction`."""
    error: float | None = reconstruction(inputs, codes, fields, as_published=as_published)["error"]
    return error


def reverse_correlation(stimuli: ArrayLike, codes: ArrayLike) -> Doubles:
    """Each unit's mean stimulus, weighted by its rate, less the mean of all. The shape is (units, pixels)."""
    return _native.reverse_correlation(table(stimuli)[0], table(codes)[0])


def cloud_distance(a: ArrayLike, b: ArrayLike, **axes: Unpack[Axes]) -> float:
    """The mean distance from each row to the nearest of the other array, such as two tables of (nx, ny)."""
    a, b = (arranged(own, axes, joins_lists=False) for own in (a, b))
    return float(_native.cloud_distance(*_alike(a, b))["distance"])


def subspace(a: ArrayLike, b: ArrayLike, *, transpose: bool = False, **axes: Unpack[Axes]) -> Measures:
    """The `overlap` of the spaces that the rows of `a` and of `b` span, and its `chance` level."""
    if transpose:
        a, b = transposed(a), transposed(b)
    a, b = (arranged(own, axes, joins_lists=False) for own in (a, b))
    return _native.subspace(*_alike(a, b))


def subspace_overlap(a: ArrayLike, b: ArrayLike) -> float | None:
    """The `overlap` of `subspace`: 1 for the same space, and 0 for orthogonal ones."""
    overlap: float | None = _telling_notes(subspace(a, b))["overlap"]
    return overlap


def _telling_notes(found: Measures) -> Measures:
    """Gives the notes as warnings, for a function whose result has no place for them."""
    for note in found["notes"]:
        warn(note)
    return found


def _optional(name: str, value: int | None, least: int) -> int | None:
    return None if value is None else count(name, value, least)


def _null(null: Null, surrogates: int) -> tuple[bool, int] | None:
    if null not in (None, "shuffle", "shift"):
        raise ValueError(f'null must be "shuffle", "shift" or None, not {null!r}')
    return None if null is None else (null == "shift", count("surrogates", surrogates, 1))


def _validation(
    folds: int,
    random_state: RandomState,
    blocks: bool,
    groups: ArrayLike | None,
    folds_by: str,
    ignore_label: object,
    keep_label_units: bool,
) -> dict[str, Any]:
    if folds_by not in ("auto", "rows"):
        raise ValueError('give a folds_by of "auto" or "rows"')
    if blocks + (groups is not None) + (folds_by == "rows") > 1:
        raise ValueError('give only one of blocks, groups and folds_by="rows"')
    return {
        "folds": count("folds", folds, 2),
        "by_rows": folds_by == "rows",
        "blocks": blocks,
        "ignored": ignored(ignore_label),
        "keep_label_units": keep_label_units,
        "seed": seed(random_state),
    }


def _read_out(
    training: tuple[Codes, ArrayLike | None],
    testing: tuple[Codes | None, ArrayLike | None, Codes | None],
    groups: ArrayLike | None,
    layout: Layout,
    classifier: dict[str, Any],
    how: dict[str, Any],
) -> Measures:
    if testing[0] is not None and testing[2] is None and layout.get("mask") is not None:
        raise ValueError("mask is for the training samples: give those of test theirs with test_mask")
    train = Input(training[0], layout)
    test = None if testing[0] is None else Input(testing[0], {**layout, "mask": testing[2]})
    train_labels = labels_of(train, training[1])
    test_labels = testing[1] if test is None else labels_of(test, testing[1])
    how = how | {"groups": None if groups is None else numbered(train.arranger.aligned(groups))[1][0]}
    if train_labels is None:
        raise ValueError("give train_labels, or batches that are pairs of codes and labels")
    if (test is None) != (test_labels is None):
        raise ValueError("give test and test_labels together")
    classes, (known, *tested) = numbered(train_labels, *([] if test_labels is None else [test_labels]))
    train_code = train.code(labels=[training[1], groups])
    train_code.ids += index_ids(train.values) or index_ids(train_labels)
    test_set = None
    if test is not None:
        test_code = test.code(like=train_code.names, labels=[testing[1]])
        # Its sequences are others, though they are numbered alike.
        if testing[0] is not training[0] and test.arranger.sequences() is not None:
            test_code.ids[-1] = ("test sequence", *test_code.ids[-1][1:])
        test_code.ids += index_ids(test.values) or index_ids(test_labels)
        test_set = (test_code, tested[0])
    found = _native.read_out(class_names(classes), (train_code, known), test_set, classifier, how)
    return found | {
        "interval": tuple(found["interval"]),
        "classes": classes[found["classes"]],
        "confusion": found["confusion"].astype(np.int64),
        "predictions": classes[found["predictions"]],
    }


def _paired(other: Codes, code: Code, layout: Layout) -> Code:
    """A second input, with the axes of `code` unless it has a row for each of its samples already."""
    other = computed(other)
    shape: Any = getattr(other, "shape", ())
    if not are_given(layout) or 0 < len(shape) <= 2 and shape[0] == len(code.values):
        return code_of(other)
    return code_of(arranged(other, _axes_in(layout)))


def _axes_in(layout: Layout) -> Axes:
    return {"units_axis": layout.get("units_axis"), "pool": layout.get("pool"), "mask": layout.get("mask")}


def _alike(a: ArrayLike, b: ArrayLike) -> tuple[Doubles, Doubles]:
    """Both, with the columns of `b` in the order of those of `a` if they have the same names."""
    first, names = table(a)
    second, others = table(b)
    if not names or not others or names == others:
        return first, second
    if sorted(set(names)) == sorted(others):
        return first, second[:, [others.index(name) for name in names]]
    if any(own != name and own in names for own, name in zip(others, names, strict=False)):
        raise ValueError(
            "the two frames share some columns, in other places: rename them, or pass .to_numpy()"
        )
    warn("the two frames name their columns differently, and were matched by position")
    return first, second


def _fields(fields: Any, transpose: bool | None) -> Doubles:
    """The fields, with their own axes."""
    fields = computed(fields)
    # The names of their dimensions do not change which axis counts them.
    fields = fields.to_numpy() if is_xarray(fields) else fields
    if transpose:
        fields = transposed(fields)
    values = table(fields)[0]
    return values if is_frame(fields) else values.reshape(np.shape(fields))


def _named(codes: Mapping[str, Codes], layout: Layout) -> list[tuple[str, Code]]:
    if not codes:
        raise ValueError("give at least one code")
    _check_indexes(codes)
    if layout.get("mask") is not None and len(codes) > 1 and isinstance(layout["mask"], Iterator):
        layout = {**layout, "mask": list(layout["mask"])}
    return [(str(name), code_of(code, layout)) for name, code in codes.items()]


def _check_indexes(codes: Mapping[str, Any]) -> None:
    """Refuses frames that have the same rows in different orders, or only some of the same."""
    indexes = {name: code.index for name, code in codes.items() if hasattr(code, "iloc")}
    for (name, index), (other_name, other) in combinations(indexes.items(), 2):
        if len(index) == len(other) and not index.equals(other) and index.isin(other).any():
            raise ValueError(f"the indexes of {name} and {other_name} differ: sort or select them alike")


def _with_arrays(found: Measures) -> Measures:
    """A similarity whose matrices are arrays, with NaN for what is undefined."""
    for name in ("cka", "rsa", "procrustes", "procrustes_chance"):
        found[name] = np.array(found[name], np.float64)
    found["plain"] = {name: np.array(matrix, np.float64) for name, matrix in found["plain"].items()}
    found["intervals"] = {
        name: np.array([[ends or [None, None] for ends in row] for row in matrix], np.float64)
        for name, matrix in found["intervals"].items()
    }
    return found
