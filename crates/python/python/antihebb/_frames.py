"""Data frames, whose columns may be time, ids or labels and not units."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from . import _native
from ._arguments import Doubles, matrix, warn
from ._rows import Lazy, stored


def is_frame(values: Any) -> bool:
    return hasattr(values, "columns") and hasattr(values, "to_numpy")


def column_names(frame: Any) -> list[str]:
    """Empty if the columns only count themselves."""
    columns = list(frame.columns)
    if columns == list(range(len(columns))):
        return []
    return [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in columns]


def units(
    values: Any,
    *,
    like: Sequence[str] = (),
    labels: Sequence[Any] = (),
    samples: bool = True,
    lazy: bool = False,
) -> tuple[Any, list[str]]:
    """Samples x units, and the units' names. A frame is read as the command line reads a table.

    `like` are the names of other data's units. A column that is named as one of `labels` is no unit. What is
    not in memory is loaded, unless it may be `lazy`.
    """
    array: Any
    if isinstance(values := stored(values), Lazy):
        array, names = values if lazy else values.load(), list[str]()
    elif not is_frame(values) or 0 in values.shape:
        array, names = matrix(values), []
    else:
        apart = [str(own.name) for own in labels if getattr(own, "name", None) is not None]
        array, names = _native.frame_units(
            _cells(values), list(like), apart if column_names(values) else [], samples
        )
    if samples and len(getattr(values, "shape", (0, 0))) == 2:
        _native.check_orientation(array)
    return array, names


def check_inputs(frame: Any) -> None:
    """Warns if a frame holds more than units. An estimator takes every column, as scikit-learn expects."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            found, names = units(frame, samples=False)
    except ValueError as doubt:
        if np.isfinite(matrix(frame)).all():
            warn(f"every row and column is used, though {doubt}")
        return
    if others := [name for name in column_names(frame) if name not in names]:
        warn(f"the columns {others} look like time, ids or labels, and are used as inputs: drop them")
    if len(found) < len(frame):
        warn("the last rows look like statistics, and are used as samples: drop them")


def _cells(frame: Any) -> tuple[list[str], Doubles, dict[int, list[str]], bool]:
    names, index = column_names(frame), np.asarray(getattr(frame, "index", []))
    columns = [
        np.asarray(frame.iloc[:, at] if hasattr(frame, "iloc") else frame[:, at])
        for at in range(frame.shape[1])
    ]
    # Words in an index may name a footer.
    has_index = index.dtype.kind in "OU" and any(isinstance(name, str) for name in index)
    if has_index:
        names, columns = names and [str(frame.index.name or ""), *names], [index.astype(str), *columns]
    numbers, words = np.empty((len(frame), len(columns))), {}
    for at, column in enumerate(columns):
        if column.dtype.kind == "c":
            raise ValueError(f"the frame holds {column.dtype}: give real numbers")
        try:
            if column.dtype.kind in "mM" or (has_index and at == 0):
                raise TypeError
            numbers[:, at] = column
        except (TypeError, ValueError):
            words[at] = ["" if str(cell) in ("nan", "None", "<NA>", "NaT") else str(cell) for cell in column]
    return names, numbers, words, has_index
