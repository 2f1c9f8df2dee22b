"""Measuring a code batch by batch."""

import copy
from typing import Any, Literal, Self

from . import _native
from ._arguments import matrix, warn
from ._frames import units
from ._rows import Lazy, is_iterable, pairs_of

Measures = dict[str, Any]

_ALL = ["hoyer", "treves_rolls", "signed_treves_rolls", "kurtosis"]
#: The most units whose correlations are kept unasked.
_PAIRED = 2048


def measure_name(measure: str, signed: bool) -> str:
    if measure not in ("hoyer", "treves_rolls"):
        raise ValueError(f'there is no measure "{measure}": give "hoyer" or "treves_rolls"')
    return "signed_treves_rolls" if signed and measure == "treves_rolls" else measure


def both_ways(sums: _native.Sums, name: str) -> Measures:
    found, warning = sums.both_ways(name)
    if warning:
        warn(warning)
    keys = ("mean", "silent", "values")
    return {
        way: dict(zip(keys, own, strict=True))
        for way, own in zip(("population", "lifetime"), found, strict=True)
    }


def correlations(sums: _native.Sums) -> Measures:
    means, pairs = sums.correlation()
    return means | {"matrix": pairs}


def one_pass(
    codes: Any, population: str | None = None, repeats: bool = False, pairs: bool = False
) -> _native.Sums:
    sums = _native.Sums.empty([population] if population else [], True, repeats, pairs)
    if is_iterable(codes):
        for batch, _ in pairs_of(codes):
            sums.update(matrix(batch))
    else:
        sums.update(units(codes, lazy=True)[0])
    return sums


class Accumulator:
    """Measures a code as it is made, without keeping it.

    Its methods give what the functions of the same names give for all samples so far, but for rounding.
    It can be pickled, so parts can be measured on other machines and merged.

    Parameters
    ----------
    correlation : bool or None, default=None
        Keep the products of every pair of units, which take most of the time. None keeps them for up to
        2,048 units.
    per_sample : bool, default=True
        Keep the sparseness and kurtosis of each sample, in 64 bytes. Else the `population` has no `values`.
        Eight bytes a sample are kept either way, to tell repeated ones.

    Examples
    --------
    >>> found = Accumulator()
    >>> found.update([[1, 0], [0, 3]])
    >>> found.sparseness()["population"]["mean"]
    1.0
    """

    def __init__(self, *, correlation: bool | None = None, per_sample: bool = True) -> None:
        self._options = (correlation, per_sample)
        self._sums: _native.Sums | None = None
        self._names: list[str] = []

    def update(self, codes: Any) -> None:
        """Adds samples: anything that the measures take. Further axes of an array or tensor are flattened."""
        if is_iterable(codes):
            for batch, _ in pairs_of(codes):
                self.update(batch)
        elif getattr(codes, "shape", (1,))[:1] != (0,):
            values, names = units(codes, like=self._names, samples=False, lazy=True)
            pairs, values_too = self._options
            width = values.dim[1] if isinstance(values, Lazy) else values.shape[1]
            sums = self._sums or _native.Sums.empty(
                _ALL, values_too, True, width <= _PAIRED if pairs is None else pairs
            )
            sums.update(values)
            self._sums, self._names = sums, self._names or names

    def hook(self, module: object, inputs: object, output: Any) -> None:
        """`update`, for a layer's `register_forward_hook`. Of a tuple it takes the first."""
        self.update(output[0] if isinstance(output, tuple | list) else output)

    def merge(self, other: "Accumulator") -> Self:
        """Adds the samples of `other` after its own, and returns itself."""
        if self._options != other._options or self._names and other._names and self._names != other._names:
            raise ValueError("the accumulators have other options or other columns: make them alike")
        if other._sums is not None and self._sums is not None:
            self._sums.merge(copy.copy(other._sums) if other._sums is self._sums else other._sums)
        elif other._sums is not None:
            self._sums, self._names = copy.copy(other._sums), other._names
        return self

    @property
    def shape(self) -> tuple[int, int]:
        """The samples so far, and their units."""
        return self._sums.dim() if self._sums else (0, 0)

    def sparseness(
        self, measure: Literal["hoyer", "treves_rolls"] = "hoyer", *, signed: bool = False
    ) -> Measures:
        """See `metrics.sparseness`."""
        return both_ways(self._filled(), measure_name(measure, signed))

    def kurtosis(self) -> Measures:
        """See `metrics.kurtosis`."""
        return both_ways(self._filled(), "kurtosis")

    def dead(self) -> Measures:
        """See `metrics.dead`."""
        return self._filled().dead()

    def dispersal(self) -> Measures:
        """See `metrics.dispersal`."""
        return self._filled().dispersal()

    def correlation(self) -> Measures:
        """See `metrics.correlation`."""
        sums, pairs = self._filled(), self._options[0]
        if not (pairs or pairs is None and self.shape[1] <= _PAIRED):
            raise ValueError("the correlations were not kept: start with Accumulator(correlation=True)")
        return correlations(sums)

    def _filled(self) -> _native.Sums:
        if self._sums is None:
            raise ValueError("there are no samples yet: call update first")
        return self._sums
