"""From arrays of any number of axes to samples x units: the axis of the units, masks and pooling."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import from_tensor, matrix, warn
from ._frames import computed, is_frame
from ._rows import BLOCK, Floats, Lazy, is_iterable, is_large, is_list_of_batches, split_batch


class Axes(TypedDict, total=False):
    """The keywords that say what the axes of an array are.

    `units_axis` holds the units, by its place or by its name, and all other axes hold samples. `pool` makes
    one sample of each step along the first of those. `mask` is true for the samples to keep: it has their
    shape, or one value for each sequence. For batches it may be a list or an iterable with a mask for each.
    """

    units_axis: int | str | None
    pool: Literal["mean", "max"] | None
    mask: ArrayLike | Iterable[Any] | None


def check_keywords(given: Iterable[str], known: Iterable[str]) -> None:
    if unknown := set(given) - set(known):
        raise TypeError(f"there is no keyword {min(unknown)!r}")


def are_given(axes: Axes) -> bool:
    return any(axes.get(key) is not None for key in Axes.__optional_keys__)


def is_xarray(values: Any) -> bool:
    return hasattr(values, "dims") and hasattr(values, "coords")


def axis_names(values: Any) -> list[str]:
    """The dimensions of an xarray, or the labels of those of an h5py data set. Empty if no axis is named."""
    names = [str(getattr(axis, "label", axis)) for axis in getattr(values, "dims", ())]
    return names if any(names) else []


def warn_of_flattening(shape: tuple[int, ...]) -> None:
    """Warns if a batch of this `shape` has several axes of units."""
    if sum(length > 1 for length in shape[1:]) > 1:
        warn(
            f"read each sample of {' x '.join(map(str, shape[1:]))} as {math.prod(shape[1:])} units: pass "
            "units_axis=-1 for tokens, units_axis=1 for feature maps, or transpose=False if that is right"
        )


class Arranger:
    """Makes samples x units of one array or of its batches, and remembers where each sample came from."""

    def __init__(self, axes: Axes, remembers: bool = False) -> None:
        self.units_axis = axes.get("units_axis")
        self.pool = axes.get("pool")
        self.mask = axes.get("mask")
        # The measures' keyword `transpose` overrules the names of the axes.
        self._reads_names = axes.get("transpose") is None
        if self.pool not in (None, "mean", "max"):
            raise ValueError(f'pool must be "mean", "max" or None, not {self.pool!r}')
        self.remembers = remembers
        #: Whether the keywords or the names of the axes say which hold the units.
        self.is_stated = False
        self.is_in_time = False
        #: The names of the units, if the array gives them.
        self.names: list[str] = []
        #: The lengths of the axes of the samples, in the last batch.
        self.lengths: tuple[int, ...] = ()
        self._counts = {"rows": 0, "sequences": 0}
        # The place of each sample among all rows, and among all sequences.
        self._places: dict[str, list[NDArray[np.intp]]] = {"rows": [], "sequences": []}
        self._is_used = False
        # Those of a whole array, which its blocks may lack.
        self._axis_names: list[str] = []

    def apply(self, values: Any, joins_lists: bool = True) -> Any:
        """The samples in `values`: an array, or an iterable of pairs of batches and labels if they are many.

        What needs no arranging stays as it is.
        """
        values = computed(values)
        if joins_lists and is_list_of_batches(values):
            warn(f"joined the {len(values)} arrays of the list as batches: np.stack makes each one sample")
            values = iter(values)
        is_asked = not (self.units_axis is None and self.pool is None and self.mask is None)
        if is_iterable(values):
            return self._batches(map(split_batch, values)) if is_asked else values
        if not (is_asked or self._reads_names and axis_names(values)):
            return values
        if isinstance(values, Lazy):
            values = values.array
        values = values if hasattr(values, "shape") else np.asarray(values)
        self._axis_names = axis_names(values)
        samples, units = self._roles(values)
        if self.mask is None and self.pool is None and samples == [0]:
            return values
        if is_large(values) and samples:
            return self._batches((block, None) for block in _blocks(values, samples[0]))
        return self._arrange(values, self.mask, None)[0]

    def sequences(self) -> NDArray[np.intp] | None:
        """The sequence of each sample, if there are several axes of samples."""
        has_sequences = self._is_used and len(self.lengths) > 1 and self.pool is None
        return np.concatenate(self._places["sequences"]) if has_sequences else None

    def aligned(self, labels: Any) -> Any:
        """A label for each sample, from one for each row, for each sequence, or for each sample."""
        if not self._is_used or labels is None:
            return labels
        parts = labels if isinstance(labels, list) and hasattr(labels[0], "shape") else [labels]
        flat = np.concatenate([np.ravel(from_tensor(part)) for part in parts])
        kinds = ["sequences"] if self.pool else ["rows", "sequences"]
        fitting = next((kind for kind in kinds if len(flat) == self._counts[kind]), None)
        return flat if fitting is None else flat[np.concatenate(self._places[fitting])]

    def _roles(self, values: Any) -> tuple[list[int], list[int]]:
        """The axes of the samples, and those of the units."""
        names = (self._axis_names or axis_names(values)) if self._reads_names else []
        found = _native.arrangement(list(values.shape), names, self.units_axis)
        samples, units, self.is_stated, self.is_in_time = found
        self.lengths = tuple(values.shape[axis] for axis in samples)
        if len(units) == 1 and names and is_xarray(values) and names[units[0]] in values.coords:
            self.names = [str(name) for name in values.coords[names[units[0]]].to_numpy()]
        return samples, units

    def _batches(self, pairs: Iterable[tuple[Any, Any]]) -> Iterator[tuple[Any, Any]]:
        has_one_each = self.mask is not None and (is_iterable(self.mask) or _is_list_of_arrays(self.mask))
        masks: Any = iter(self.mask) if has_one_each else None  # type: ignore[arg-type]
        whole: Any = None if self.mask is None or has_one_each else np.asarray(from_tensor(self.mask))
        done = 0
        for batch, labels in pairs:
            batch = batch if hasattr(batch, "shape") else np.asarray(batch)
            self._roles(batch)
            steps = self.lengths[0] if self.lengths else 1
            mask = next(masks, ()) if masks else None if whole is None else whole[done : done + steps]
            done += steps
            if 0 not in batch.shape:
                yield self._arrange(batch, mask, labels)
        if masks and next(masks, None) is not None or whole is not None and done != len(whole):
            raise ValueError("the mask is longer than the batches: give a value for each sample")

    def _arrange(self, values: Any, mask: Any, labels: Any) -> tuple[Any, Any]:
        """The samples of one array in memory, and any `labels` of its own."""
        samples, units = self._roles(values)
        if self.pool and self.units_axis is None and len(samples) < 2:
            raise ValueError("pool needs units_axis")
        if self.pool and len(samples) < 2:
            warn("the array has only one axis of samples, so nothing was pooled")
        count = math.prod(self.lengths)
        in_sequence = math.prod(self.lengths[1:])
        kept = np.arange(count) if mask is None else np.flatnonzero(_truths(mask, self.lengths))
        sequences = kept // in_sequence
        if is_frame(values) and samples == [0]:
            rows = values.iloc[kept] if hasattr(values, "iloc") else values[kept]
        else:
            rows = matrix(values).reshape(values.shape).transpose(samples + units).reshape(count, -1)
            rows = rows if mask is None else rows[kept]
        if self.pool and in_sequence > 1 and len(kept):
            sequences, starts = np.unique(sequences, return_index=True)
            rows = _pooled(rows, starts, self.pool)
            kept = kept[starts]
        if labels is not None:
            labels = np.ravel(from_tensor(labels))
            is_by_row = len(labels) == count and (self.pool is None or in_sequence == 1)
            if not is_by_row and len(labels) != count // in_sequence:
                raise ValueError(f"a batch has {len(labels)} labels for samples of {self.lengths}")
            labels = labels[kept if is_by_row else sequences]
        for kind, places, total in [("rows", kept, count), ("sequences", sequences, count // in_sequence)]:
            if self.remembers:
                self._places[kind].append(self._counts[kind] + places)
            self._counts[kind] += total
        self._is_used = self.remembers
        return rows, labels


def arranged(values: Any, axes: Axes, joins_lists: bool = True) -> Any:
    """What `Arranger.apply` gives, where it does not matter which rows the samples were."""
    check_keywords(axes, Axes.__optional_keys__)
    return Arranger(axes).apply(values, joins_lists)


def _is_list_of_arrays(values: Any) -> bool:
    return (
        isinstance(values, list)
        and bool(values)
        and all(np.ndim(own) > 0 and hasattr(own, "shape") for own in values)
    )


def _blocks(array: Any, axis: int) -> Iterator[Any]:
    """A large array in parts along one `axis`."""
    if axis == 0 and not is_xarray(array):
        yield from Lazy(array).blocks(flat=False)
        return
    step = max(1, BLOCK * array.shape[axis] // math.prod(array.shape))
    for start in range(0, array.shape[axis], step):
        yield array[(slice(None),) * axis + (slice(start, start + step),)]


def _truths(mask: Any, lengths: tuple[int, ...]) -> NDArray[np.bool_]:
    """A truth value for each of the samples along axes of these `lengths`."""
    array = np.asarray(from_tensor(mask))
    if not np.isin(array, (0, 1)).all():
        raise ValueError("the mask holds other values than true and false, or 1 and 0")
    count = math.prod(lengths)
    own, wanted = ([length for length in shape if length > 1] for shape in (array.shape, lengths))
    if array.size == count and (own == wanted or len(own) < 2):
        return array.astype(bool).ravel()
    if len(own) < 2 and lengths[:1] == (array.size,):
        return np.repeat(array.astype(bool).ravel(), count // array.size)
    raise ValueError(
        f"the mask has shape {array.shape}, and the samples {lengths}: give a value for each, and pass "
        "units_axis if several axes hold samples"
    )


def _pooled(rows: Floats, starts: NDArray[np.intp], how: str) -> Floats:
    """One sample from the `rows` that follow each of the `starts`."""
    parts = np.split(rows, starts[1:])
    pooled = [part.max(0) if how == "max" else part.mean(0, dtype=np.float64) for part in parts]
    return np.array(pooled, rows.dtype)
