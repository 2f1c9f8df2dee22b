"""Measuring a code batch by batch."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, Literal, Self, Unpack

import numpy as np

from . import _native
from ._arguments import matrix
from ._axes import Arranger, Axes, are_given, check_keywords, warn_of_flattening
from ._codes import Code, Layout, code_of
from ._display import Measures
from ._frames import computed
from ._locks import lock_of
from ._rows import Lazy, is_iterable, is_large, pairs_of

_ALL = ["hoyer", "treves_rolls", "signed_treves_rolls", "kurtosis"]
#: The most units whose correlations are kept unasked.
_PAIRED = 2048


def sparseness_of(source: "_native._OnePass", measure: str, signed: bool) -> Measures:
    """Both measures of sparseness, with `measure` at the top."""
    if measure not in ("hoyer", "treves_rolls"):
        raise ValueError(f'there is no measure "{measure}": give "hoyer" or "treves_rolls"')
    found = _native.sparseness(source, signed)
    chosen: Measures = found.get(measure, {})
    return found | chosen


def one_pass(
    codes: Any, layout: Layout, population: Sequence[str] = (), repeats: bool = False, pairs: bool = False
) -> Code | tuple[_native.Sums, list[str]]:
    """The input of a measure that takes one pass. Batches are summed as they come, and need no file."""
    check_keywords(layout, Layout.__optional_keys__)
    codes = computed(codes)
    is_streamed = is_iterable(codes) or is_large(codes) and are_given(layout)
    if not is_streamed or layout.get("transpose") or layout.get("keep_columns"):
        return code_of(codes, layout)
    batches = Arranger(layout).apply(codes)
    if not is_iterable(batches):
        return code_of(codes, layout)
    sums = _native.Sums.empty(list(population), True, repeats, pairs)
    for number, (batch, _) in enumerate(pairs_of(batches)):
        if number == 0 and layout.get("transpose") is None:
            warn_of_flattening(np.shape(batch))
        sums.update(matrix(batch))
    return sums, []


class Accumulator:
    """Measures a code as it is made, without keeping it.

    Its methods give what the functions of the same names give for all samples so far, but for rounding.
    It can be pickled, so parts can be measured on other machines and merged. Threads may share one.

    Parameters
    ----------
    correlation : bool or None, default=None
        Keep the products of every pair of units, which take most of the time. None keeps them for up to
        2,048 units.
    per_sample : bool, default=True
        Keep the sparseness and kurtosis of each sample, in 64 bytes. Else the `population` has no `values`.
        Eight bytes a sample are kept either way, to tell repeated ones.
    units_axis, pool, transpose
        What the axes of every batch are, as in the measures.

    Attributes
    ----------
    mask : array-like or None
        The mask of the next batch that `hook` gets. Once one has been set, each batch needs its own.

    Examples
    --------
    >>> found = Accumulator()
    >>> found.update([[1, 0], [0, 3]])
    >>> found.sparseness()["population"]["mean"]
    1.0
    """

    mask: Any = None
    _layout: Layout = {}
    _needs_mask = False

    def __init__(
        self,
        *,
        correlation: bool | None = None,
        per_sample: bool = True,
        units_axis: int | str | None = None,
        pool: Literal["mean", "max"] | None = None,
        transpose: Literal[False] | None = None,
    ) -> None:
        self._options = (correlation, per_sample)
        self._layout = {"units_axis": units_axis, "pool": pool, "transpose": transpose}
        self._sums: _native.Sums | None = None
        self._names: list[str] = []

    def update(self, codes: Any, **axes: Unpack[Axes]) -> None:
        """Adds samples: anything that the measures take, with a `mask` or with other axes of its own."""
        check_keywords(axes, Axes.__optional_keys__)
        layout: Layout = {**self._layout, **axes}
        arranger = Arranger(layout)
        codes = arranger.apply(codes, layout.get("transpose") is None)
        for batch in (batch for batch, _ in pairs_of(codes)) if is_iterable(codes) else [codes]:
            shape = getattr(batch, "shape", (1,))
            if shape[:1] == (0,):
                continue
            with lock_of(self):
                if self._sums is None and layout.get("transpose") is None and not arranger.is_stated:
                    warn_of_flattening(shape)
                self._add(code_of(batch, like=self._names))

    def _add(self, code: Code) -> None:
        pairs, per_sample = self._options
        width = code.values.dim[1] if isinstance(code.values, Lazy) else code.values.shape[1]
        if pairs is None:
            pairs = width <= _PAIRED
        sums = self._sums or _native.Sums.empty(_ALL, per_sample, True, pairs)
        sums.update(code.values)
        self._names = self._names or code.names
        self._sums = sums

    def hook(self, module: object, inputs: object, output: Any) -> None:
        """`update`, for a layer's `register_forward_hook`. Of a tuple or a dict it takes the first."""
        mask, self.mask = self.mask, None
        if mask is None and self._needs_mask:
            raise ValueError("this batch has no mask, unlike the last: set .mask before each forward pass")
        self._needs_mask = mask is not None
        if isinstance(output, Mapping):
            output = list(output.values())
        self.update(output[0] if isinstance(output, tuple | list) else output, mask=mask)

    def merge(self, other: "Accumulator") -> Self:
        """Adds the samples of `other` after its own, and returns itself."""
        with lock_of(self):
            sums, names = other._sums, other._names
            if self._options != other._options or self._names and names and self._names != names:
                raise ValueError("the accumulators have other options or other columns: make them alike")
            if sums is not None and self._sums is not None:
                self._sums.merge(sums)
            elif sums is not None:
                self._names = names
                self._sums = copy.copy(sums)
        return self

    @property
    def shape(self) -> tuple[int, int]:
        """The samples so far, and their units."""
        return self._sums.dim() if self._sums else (0, 0)

    def sparseness(
        self, measure: Literal["hoyer", "treves_rolls"] = "hoyer", *, signed: bool = False
    ) -> Measures:
        """See `metrics.sparseness`."""
        return sparseness_of(self._filled(), measure, signed)

    def kurtosis(self) -> Measures:
        """See `metrics.kurtosis`."""
        return _native.kurtosis(self._filled())

    def dead(self) -> Measures:
        """See `metrics.dead`."""
        return _native.measure("dead", self._filled(), "{}")

    def dispersal(self) -> Measures:
        """See `metrics.dispersal`."""
        return _native.measure("dispersal", self._filled(), "{}")

    def correlation(self) -> Measures:
        """See `metrics.correlation`."""
        sums, pairs = self._filled(), self._options[0]
        if not (pairs or pairs is None and self.shape[1] <= _PAIRED):
            raise ValueError("the correlations were not kept: start with Accumulator(correlation=True)")
        return _native.correlation(sums, None, 1)

    def _filled(self) -> tuple[_native.Sums, list[str]]:
        if self._sums is None:
            raise ValueError("there are no samples yet: call update first")
        return self._sums, self._names
