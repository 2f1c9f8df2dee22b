"""The labels of a model's input, and the sequences that its rows form."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Singles, from_tensor
from ._axes import Arranger, Axes, check_keywords
from ._codes import code_of
from ._frames import is_frame
from ._rows import Lazy, batches, stored


@dataclass
class Annotations:
    """What belongs to each of some rows. The default knows nothing."""

    #: Numbers, or the names of classes.
    labels: Singles | list[str] | None = None
    #: Whether each row starts a sequence. Empty if each follows the one before.
    starts: list[bool] = field(default_factory=list)

    def rows(self, start: int, stop: int) -> "Annotations":
        return Annotations(None if self.labels is None else self.labels[start:stop], self.starts[start:stop])


def annotated(
    X: Any, y: Any, groups: ArrayLike | None, axes: Axes, *, is_sequence: bool, reads_labels: bool
) -> tuple[Any, Annotations]:
    """The samples that the `axes` pick out of `X`, and what a rule that reads either needs to know of them.

    Without `groups`, sequences are those of the axes of `X`, or the ids of a frame. Without `y`, labels are
    those that batches bring.
    """
    check_keywords(axes, Axes.__optional_keys__)
    arranger = Arranger(axes, remembers=True)
    brought: list[Any] = []
    samples = stored(arranger.apply(X), brought)
    rows = len(samples) if isinstance(samples, Lazy) or is_frame(samples) else np.shape(samples)[0]
    annotations = Annotations()
    if reads_labels and (brought or y is not None):
        labels = _one_each("y", brought or arranger.aligned(y), rows)
        is_number = labels.dtype.kind in "biuf"
        annotations.labels = labels.astype(np.float32) if is_number else _names("y", labels)
    if is_sequence:
        code = code_of(samples, {}) if is_frame(samples) else None
        ids = code.ids if code else []
        if groups is not None:
            names = _names("groups", _one_each("groups", arranger.aligned(groups), rows))
            ids = [("groups", True, np.unique(names, return_inverse=True)[1].tolist())]
        if (sequences := arranger.sequences()) is not None:
            ids.append(("sequence", True, sequences.tolist()))
        annotations.starts = _native.sequence_starts(ids, code.time[1] if code and code.time else None)
    return samples, annotations


def blocks_of(X: Any, annotations: Annotations, flat: bool) -> Iterator[tuple[Any, Annotations]]:
    """Each block of what is not in memory with its annotations, or else all of `X`."""
    if (blocks := batches(X, flat)) is None:
        yield X, annotations
        return
    start = 0
    for block in blocks:
        yield block, annotations.rows(start, start + len(block))
        start += len(block)


def _one_each(name: str, values: Any, rows: int) -> np.ndarray[Any, Any]:
    flat = np.ravel(from_tensor(values))
    if len(flat) != rows:
        raise ValueError(f"{name} has {len(flat)} values, and there are {rows} samples: give one for each")
    return flat


def _names(name: str, values: np.ndarray[Any, Any]) -> list[str]:
    names = [str(value) for value in values.tolist()]
    if (
        missing := next((row for row, own in enumerate(names) if own in ("None", "nan", "<NA>")), None)
    ) is not None:
        raise ValueError(f"{name} has no value in row {missing} (from 0): drop or fill that row")
    return names
