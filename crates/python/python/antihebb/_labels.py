"""Labels and groups, as the compiled module takes them."""

from collections import Counter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import warn
from ._codes import Input


def numbered(*sets: ArrayLike) -> tuple[NDArray[Any], list[list[int]]]:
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
    ends = np.cumsum([len(part) for part in lists])
    return classes, [part.tolist() for part in np.split(places, ends[:-1])]


def class_names(classes: NDArray[Any]) -> list[str]:
    """As the command line writes them: 3.0 is "3"."""
    return [
        str(name).removesuffix(".0") if isinstance(name, float) else str(name) for name in classes.tolist()
    ]


def ignored(label: object) -> tuple[bool, str | None]:
    """Whether the ignored label is inferred, and else its name, if there is one."""
    return label == "auto", None if label is None else str(label)


def labels_of(codes: Input, labels: ArrayLike | None) -> ArrayLike | None:
    """A label for each sample: from the given `labels`, or else from those that its batches bring."""
    own = codes.own_labels
    aligned: ArrayLike | None = codes.arranger.aligned(labels)
    if not own or aligned is None:
        return own or aligned
    given = np.ravel(aligned).tolist()
    brought = np.ravel(own).tolist()
    if brought != given and Counter(brought) == Counter(given):
        warn("the batches bring other labels than were given, as shuffled ones do: theirs were taken")
        return own
    return aligned
