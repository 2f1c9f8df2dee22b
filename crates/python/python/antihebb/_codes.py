"""Any input of a measure, as samples x units with what is known about them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _native
from ._arguments import Doubles, doubles, matrix
from ._axes import Arranger, Axes, check_keywords
from ._frames import Ids, cells_of, column_names, computed, is_frame
from ._rows import Lazy, stored


class Layout(Axes, total=False):
    """The `Axes`, and the keywords that settle a layout which would else be refused as doubtful.

    `transpose` says whether the samples lie along the last axis, and `keep_columns=True` that every column is
    a unit, though it looks like time, ids or labels.
    """

    transpose: bool | None
    keep_columns: bool


@dataclass
class Code:
    """Samples x units as the compiled module takes them, with what is known about them."""

    values: Any
    names: list[str] = field(default_factory=list)
    ids: list[Ids] = field(default_factory=list)
    #: The seconds from one sample to the next, and the rows in the order of their times.
    time: tuple[float | None, list[int] | None] | None = None
    #: The lengths of the axes that the samples lay along.
    sample_axes: Sequence[int] = ()
    #: The shape of a sample before it was flattened.
    sample_shape: Sequence[int] = ()
    rows_are_samples: bool = True
    columns_are_units: bool = True


class Input:
    """The samples that a `layout` picks out of some values. What is not in memory stays a `Lazy`."""

    def __init__(self, values: Any, layout: Layout | None) -> None:
        self.layout = layout
        given: Layout = layout or {}
        check_keywords(given, Layout.__optional_keys__)
        self.transpose = False if layout is None else given.get("transpose")
        if given.get("transpose") is not None and given.get("units_axis") is not None:
            raise ValueError("give units_axis or transpose, and not both")
        values = computed(values)
        if self.transpose:
            values = transposed(stored(values))
        self.arranger = Arranger(given, remembers=True)
        #: The labels that its batches brought.
        self.own_labels: list[Any] = []
        self.values = stored(self.arranger.apply(values, self.transpose is None), self.own_labels, flat=False)

    def code(self, like: Sequence[str] = (), labels: Sequence[Any] = ()) -> Code:
        """See `code_of`."""
        values, arranger = self.values, self.arranger
        keeps_all = self.layout is not None and self.layout.get("keep_columns", False)
        is_oriented = self.transpose is not None or arranger.is_stated
        if isinstance(values, Lazy):
            code = Code(values, sample_shape=values.shape[1:])
        elif keeps_all or not is_frame(values) or 0 in values.shape:
            code = Code(matrix(values), sample_shape=np.shape(values)[1:])
        else:
            apart = [str(own.name) for own in labels if getattr(own, "name", None) is not None]
            apart = apart if column_names(values) else []
            code = Code(
                *_native.frame_units(cells_of(values), list(like), apart, not is_oriented and not labels)
            )
        is_list = len(getattr(values, "shape", (0, 0))) < 2
        code.rows_are_samples = is_oriented or is_list
        are_stated = arranger.is_stated and (arranger.units_axis is None or len(arranger.lengths) > 1)
        code.columns_are_units = self.layout is None or keeps_all or is_list or are_stated
        code.names = code.names or arranger.names
        if arranger.is_in_time and arranger.pool is None:
            code.time = (None, None)
        if (sequences := arranger.sequences()) is not None:
            code.ids.append(("sequence", True, sequences.tolist()))
            code.sample_axes = arranger.lengths
        return code


def code_of(
    values: Any, layout: Layout | None = None, *, like: Sequence[str] = (), labels: Sequence[Any] = ()
) -> Code:
    """Any input as a `Code`. A frame is read as the command line reads a table.

    Without a `layout`, none is checked. `like` are the names of other data's units. A column that is named as
    one of `labels` is no unit.
    """
    return Input(values, layout).code(like, labels)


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
