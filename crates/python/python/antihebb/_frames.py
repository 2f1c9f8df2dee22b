"""Data frames of any library, whose columns may be time, ids or labels and not units."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Doubles

#: A column's name, whether that says that it holds ids, and a number for each of its cells.
Ids = tuple[str, bool, list[int]]


def is_frame(values: Any) -> bool:
    return hasattr(values, "to_numpy") and hasattr(values, "columns")


def computed(values: Any) -> Any:
    """A lazy frame or an Arrow table as a frame in memory. Anything else stays."""
    if hasattr(values, "to_numpy"):
        return values
    if hasattr(values, "collect_schema"):
        return values.collect()
    if hasattr(values, "compute") and hasattr(values, "columns"):
        return values.compute()
    if hasattr(values, "column_names") and hasattr(values, "to_pandas"):
        return values.to_pandas()
    if hasattr(values, "__arrow_c_stream__"):
        import pyarrow

        return pyarrow.table(values).to_pandas()
    return values


def column_names(frame: Any) -> list[str]:
    """Empty if the columns only count themselves."""
    columns = list(frame.columns)
    if columns == list(range(len(columns))):
        return []
    return [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in columns]


def index_ids(values: Any) -> list[Ids]:
    """The levels of a frame's or a series' index that name trials, animals or recordings."""
    index: Any = getattr(values, "index", None)
    levels = [name for name in getattr(index, "names", []) if isinstance(name, str)]
    found = (_native.index_ids(name, list(map(str, index.get_level_values(name)))) for name in levels)
    return [ids for ids in found if ids]


@dataclass
class Cells:
    """A frame as the compiled module takes it. A column of lists makes one column for each item."""

    numbers: Doubles
    names: list[str] = field(default_factory=list)
    #: The columns of text, by their places.
    words: dict[int, list[str]] = field(default_factory=dict)
    #: The name of each column of lists, and where its items begin and end.
    lists: list[tuple[str, int, int]] = field(default_factory=list)
    #: The columns of dates and durations.
    seconds: list[int] = field(default_factory=list)
    #: Whether the first column is the frame's index.
    has_index: bool = False


def cells_of(frame: Any) -> Cells:
    names = column_names(frame)
    index = np.asarray(getattr(frame, "index", []))
    # Words in an index may name a footer.
    cells = Cells(
        np.empty(0), has_index=index.dtype.kind in "OU" and any(isinstance(own, str) for own in index)
    )
    parts = []
    if cells.has_index:
        cells.names.append(str(frame.index.name or ""))
        cells.words[0] = _words(index)
        parts.append(np.full((len(frame), 1), np.nan))
    for at in range(frame.shape[1]):
        column = np.asarray(frame.iloc[:, at] if hasattr(frame, "iloc") else frame[:, at])
        parts.append(_add_column(cells, names[at] if names else "", column))
    cells.numbers = np.concatenate(parts, axis=1)
    if not names:
        cells.names = []
    return cells


def _add_column(cells: Cells, name: str, column: NDArray[Any]) -> Doubles:
    """Notes what a `column` holds, and gives its numbers."""
    place = len(cells.names)
    if column.dtype.kind == "c":
        raise ValueError(f"the frame holds {column.dtype}: give real numbers")
    try:
        if any(isinstance(cell, list | np.ndarray) for cell in column[:16]):
            items = _items(column)
            cells.names += [f"{name}_{item}" for item in range(items.shape[1])]
            cells.lists.append((name, place, len(cells.names)))
            return items
        if column.dtype.kind in "mM":
            column = (column - np.zeros((), column.dtype)) / np.timedelta64(1, "s")
            cells.seconds.append(place)
        numbers = column.astype(np.float64)
    except (TypeError, ValueError):
        cells.words[place] = _words(column)
        numbers = np.full(len(column), np.nan)
    cells.names.append(name)
    return numbers[:, None]


def _items(column: NDArray[Any]) -> Doubles:
    """The numbers in a column of lists. A list that is shorter than the longest is missing."""
    lists = [np.asarray([] if cell is None else list(cell), np.float64).ravel() for cell in column]
    width = max(1, *map(len, lists))
    return np.stack([own if len(own) == width else np.full(width, np.nan) for own in lists])


def _words(column: NDArray[Any]) -> list[str]:
    return ["" if str(cell) in ("nan", "None", "<NA>", "NaT") else str(cell) for cell in column]
