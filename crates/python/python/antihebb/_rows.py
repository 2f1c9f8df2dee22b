"""Samples that are not in memory: memory maps, h5py, Zarr and Dask arrays, and iterables of batches."""

import math
import mmap
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import issparse

from ._arguments import matrix
from ._frames import computed, is_frame

Floats = NDArray[np.floating[Any]]

#: An array of up to so many values is simply loaded.
HELD = 1 << 24
#: The most values that are loaded for what needs all at once.
WHOLE = 1 << 30
#: The values that are read at a time.
BLOCK = 1 << 22


class Lazy:
    """An array that the compiled module reads a block at a time."""

    def __init__(self, array: Any) -> None:
        self.array, self.shape = array, tuple(array.shape)
        self.dim = (self.shape[0], math.prod(self.shape[1:]))
        chunk = (getattr(array, "chunks", None) or (1,))[0]
        self.chunk_rows = int(chunk[0] if isinstance(chunk, tuple) else chunk)
        self.step = max(1, BLOCK // self.dim[1])
        self.file, self.mode = _file(array), getattr(getattr(array, "file", array), "mode", None)
        self.state = self._state()
        self.stamp = f"{self.state} {getattr(array, 'name', '')}" if self.state and self.mode == "r" else None
        # What was last decoded of a chunked array, and its first row.
        self.kept: tuple[int, Floats] | None = None

    @property
    def reader(self) -> "Lazy":
        return self

    def __len__(self) -> int:
        return int(self.dim[0])

    def _state(self) -> tuple[int, int] | None:
        """The file's length and time. A file that is open for writing is its owner's to change."""
        if not self.file or self.mode not in ("r", "c") or not os.path.isfile(self.file):
            return None
        about = os.stat(self.file)
        return about.st_size, about.st_mtime_ns

    def _slice(self, rows: slice | NDArray[np.intp]) -> Floats:
        # Before reading, since to touch a map beyond the end of its file ends the process.
        if self._state() != self.state:
            raise ValueError(
                f"{self.file} changed or was cut while it was read: try again once it is written"
            )
        return matrix(self.array[rows])

    def read(self, start: int, stop: int) -> Floats:
        chunk_rows = min(self.chunk_rows, 4 * self.step)
        if chunk_rows == 1:
            return self._slice(slice(start, stop))
        parts = []
        while start < stop:
            if not (self.kept and 0 <= start - self.kept[0] < len(self.kept[1])):
                first, self.kept = start - start % chunk_rows, None
                self.kept = first, self._slice(slice(first, min(len(self), stop + -stop % chunk_rows)))
            parts.append(self.kept[1][start - self.kept[0] : stop - self.kept[0]])
            if not len(parts[-1]):
                raise ValueError("the array changed its shape while it was read")
            start += len(parts[-1])
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def gather(self, rows: list[int]) -> Floats:
        order = np.argsort(places := np.asarray(rows, np.intp), kind="stable")
        out: Any = np.empty(
            (len(rows), self.dim[1]), np.float32 if np.can_cast(self.array.dtype, np.float32) else np.float64
        )
        if isinstance(self.array, np.memmap):
            for part in np.split(order, range(64, len(order), 64)) if rows else []:
                out[part] = self._slice(places[part])
                self.release()
            return np.asarray(out)
        # Neighbours are read together.
        gaps = (np.diff(places[order]) > max(self.chunk_rows, 4096 // self.dim[1], 1)) | (
            np.diff(places[order] // self.step) > 0
        )
        for part in np.split(order, np.flatnonzero(gaps) + 1) if rows else []:
            out[part] = self.read(places[part[0]], places[part[-1]] + 1)[places[part] - places[part[0]]]
        return np.asarray(out)

    def release(self) -> None:
        """Gives the pages of a map back to the system's cache. Those of a private copy would be lost."""
        pages = getattr(self.array, "_mmap", None)
        if pages is not None and self.array.mode != "c" and hasattr(mmap, "MADV_DONTNEED"):
            pages.madvise(mmap.MADV_DONTNEED)

    def blocks(self, flat: bool = True) -> Iterator[Floats]:
        for start in range(0, len(self), self.step):
            block = self.read(start, min(len(self), start + self.step))
            yield block if flat else block.reshape(-1, *self.shape[1:])
            self.release()

    def fits(self) -> bool:
        return math.prod(self.dim) <= WHOLE

    def affordable(self) -> int:
        """The rows of a subsample."""
        return max(2, min(WHOLE, 1 << 24) // self.dim[1])

    def load(self) -> Floats:
        return matrix(self.array)


def _file(array: Any) -> str | None:
    name = getattr(array, "filename", None) or getattr(getattr(array, "file", None), "filename", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else None


def is_large(values: Any) -> bool:
    is_stored = (
        hasattr(values, "chunks") and not isinstance(values, np.ndarray) or isinstance(values, np.memmap)
    )
    return is_stored and hasattr(values, "dtype") and len(values.shape) > 0 and math.prod(values.shape) > HELD


def is_iterable(values: Any) -> bool:
    """Whether it gives batches, and is no list."""
    is_array = hasattr(values, "shape") or hasattr(values, "__array__") or issparse(values)
    return isinstance(values, Iterable) and not is_array and not isinstance(values, Sequence | Mapping)


def is_list_of_batches(values: Any) -> bool:
    """Whether it is a list of arrays that each have samples and units."""
    if not isinstance(values, list) or not values:
        return False
    return all(len(getattr(batch, "shape", ())) >= 2 for batch in values)


def split_batch(batch: Any) -> tuple[Any, Any]:
    """Its values, and its labels if it is a pair as those of a `DataLoader` are."""
    is_pair = isinstance(batch, tuple | list) and len(batch) > 0 and hasattr(batch[0], "shape")
    values, labels, *_ = [*batch, None] if is_pair else [batch, None]
    return computed(values), labels


def pairs_of(loader: Iterable[Any]) -> Iterator[tuple[Any, Any]]:
    """Each batch that is not empty, with any labels."""
    from ._codes import code_of

    first, names = None, list[str]()
    for number, (values, labels) in enumerate(map(split_batch, loader)):
        if is_frame(values) and len(values):
            code = code_of(values, like=names)
            values, names = code.values, code.names
        shape = tuple(values.shape if hasattr(values, "shape") else np.shape(values))
        if len(shape) < 2:
            raise ValueError(
                f"batch {number} has shape {shape}: give samples x units, or pairs of those and labels"
            )
        if not shape[0]:
            continue
        if shape[1:] != (first := first or shape[1:]):
            raise ValueError(
                f"batch {number} has samples of {shape[1:]}, and the first of {first}: make them alike, "
                "or pass units_axis if they are sequences"
            )
        yield values, labels
    if first is None:
        raise ValueError("there are no samples in any batch: a generator can be used only once")


def batches(values: Any, flat: bool = True) -> Iterator[Floats] | None:
    """The blocks of what is not in memory. They keep their axes unless they are `flat`."""
    if isinstance(values, Lazy):
        return values.blocks(flat)
    if is_iterable(values):
        return (
            matrix(batch) if flat else matrix(batch).reshape(np.shape(batch)) for batch, _ in pairs_of(values)
        )
    return Lazy(values).blocks(flat) if is_large(values) else None


def stored(values: Any, labels: list[Any] | None = None, flat: bool = True) -> Any:
    """A `Lazy` for what is not in memory, and else the `values` as they are.

    Batches are written to a temporary file, since they may come in another order each time.
    Any labels that they bring are added to `labels`.
    """
    if not is_iterable(values):
        return Lazy(values) if is_large(values) else values
    dtype: Any
    rows, shape, dtype = 0, tuple[int, ...](), None
    with tempfile.TemporaryFile() as file:
        for batch, own in pairs_of(values):
            block = matrix(batch)
            if dtype == np.float32 and block.dtype != dtype:
                raise ValueError("a batch has more precision than the first: give all the same type")
            rows, shape, dtype = rows + len(block), tuple(np.shape(batch))[1:], dtype or block.dtype
            try:
                file.write(np.ascontiguousarray(block, dtype).data)
                file.flush()
            except OSError as error:
                where = f"cannot keep the batches in {tempfile.gettempdir()} ({error.strerror}): set TMPDIR"
                raise OSError(error.errno, where) from None
            if labels is not None and own is not None:
                labels.extend(own.tolist() if hasattr(own, "tolist") else own)
        array = np.memmap(file, dtype, "r", shape=(rows, math.prod(shape)) if flat else (rows, *shape))
    return Lazy(array) if is_large(array) else np.array(array)
