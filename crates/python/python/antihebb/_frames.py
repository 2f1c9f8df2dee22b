"""Data frames, whose columns may be time, ids or labels and not units."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

import numpy as np

from . import _native
from ._arguments import Doubles, doubles, matrix
from ._rows import Lazy, stored


def is_frame(values: Any) -> bool:
    return hasattr(values, "columns") and hasattr(values, "to_numpy")


def column_names(frame: Any) -> list[str]:
    """Empty if the columns only count themselves."""
    columns = list(frame.columns)
    if columns == list(range(len(columns))):
        return []
    return [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in columns]


class Layout(TypedDict, total=False):
    """The keywords that settle a layout which would else be refused as doubtful.

    `transpose` says whether the samples lie along the last axis, and `keep_columns=True` that every column is
    a unit, though it looks like time, ids or labels.
    """

    transpose: bool | None
    keep_columns: bool


#: A column's name, whether that says that it holds ids, and a number for each of its cells.
Ids = tuple[str, bool, list[int]]


@dataclass
class Code:
    """Samples x units as the compiled module takes them, with what is known about them."""

    values: Any
    names: list[str] = field(default_factory=list)
    ids: list[Ids] = field(default_factory=list)
    rows_are_samples: bool = True
    columns_are_units: bool = True


def code_of(
    values: Any, layout: Layout | None = None, *, like: Sequence[str] = (), labels: Sequence[Any] = ()
) -> Code:
    """Any input as a `Code`. A frame is read as the command line reads a table.

    Without a `layout`, none is checked. `like` are the names of other data's units. A column that is named as
    one of `labels` is no unit. What is not in memory stays a `Lazy`.
    """
    if unknown := set(layout or {}) - Layout.__optional_keys__:
        raise TypeError(f"there is no keyword {min(unknown)!r}")
    transpose = False if layout is None else layout.get("transpose")
    keeps_all = layout is not None and layout.get("keep_columns", False)
    values = transposed(stored(values)) if transpose else stored(values)
    if isinstance(values, Lazy):
        code = Code(values)
    elif keeps_all or not is_frame(values) or 0 in values.shape:
        code = Code(matrix(values))
    else:
        apart = [str(own.name) for own in labels if getattr(own, "name", None) is not None]
        apart = apart if column_names(values) else []
        code = Code(*_native.frame_units(_cells(values), list(like), apart, transpose is None and not labels))
    is_table = len(getattr(values, "shape", (0, 0))) == 2
    code.rows_are_samples = transpose is not None or not is_table
    code.columns_are_units = layout is None or keeps_all or not is_table
    return code


def transposed(values: Any) -> Any:
    """With the last axis first."""
    if is_frame(values):
        return values.transpose()
    array = values.array if isinstance(values, Lazy) else values
    return np.moveaxis(matrix(array).reshape(np.shape(array)), -1, 0)


def table(values: Any) -> tuple[Doubles, list[str]]:
    """All values in memory, and the names of their columns."""
    code = code_of(values)
    return doubles(code.values.load() if isinstance(code.values, Lazy) else code.values), code.names


def index_ids(values: Any) -> list[Ids]:
    """The levels of a frame's or a series' index that name trials, animals or recordings."""
    index: Any = getattr(values, "index", None)
    levels = [name for name in getattr(index, "names", []) if isinstance(name, str)]
    found = (_native.index_ids(name, list(map(str, index.get_level_values(name)))) for name in levels)
    return [ids for ids in found if ids]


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
