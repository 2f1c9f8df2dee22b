"""Measures of one code. `cargo xtask generate` writes this file from their Rust definitions."""

import json
from collections.abc import Iterable
from typing import Any, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._accumulator import one_pass
from ._codes import Layout, code_of
from ._display import Measures

__all__ = [
    "dead",
    "dimensionality",
    "dispersal",
    "redundancy",
    "template_match",
]


def dead(
    codes: ArrayLike | Iterable[Any],
    **layout: Unpack[Layout],
) -> Measures:
    """Dead, constant and duplicated units, and repeated samples.

    Gives the `dead`, `constant` and `duplicated` units, and each unit's `activity`.
    """
    options = json.dumps({})
    return _native.measure("dead", one_pass(codes, layout, repeats=True), options)


def dimensionality(
    codes: ArrayLike | Iterable[Any],
    *,
    stride: int = 0,
    **layout: Unpack[Layout],
) -> Measures:
    """How many dimensions a code has: its participation ratio, its spectrum and its intrinsic dimension.

    Gives the `participation_ratio`, corrected for the number of samples, with its `chance` level
    for unrelated units; the variances along the principal axes as the `spectrum`; the
    `components_90` that hold 90% of them; and the `intrinsic` dimension, by TwoNN. If the samples
    are too few for either of the last two it is absent, and `plain` has a lower bound.

    Parameters
    ----------
    stride : int, default=0
        The step between the rows that are taken; 0 takes all, unless they are autocorrelated.
    """
    options = json.dumps({"stride": stride.__index__()})
    return _native.measure("dimensionality", code_of(codes, layout), options)


def dispersal(
    codes: ArrayLike | Iterable[Any],
    **layout: Unpack[Layout],
) -> Measures:
    """How evenly the units take part: variance-distribution and variance-mean.

    Gives `variance_distribution`, `variance_mean` and the `scree` (Wiltschut and Hamker 2009).
    """
    options = json.dumps({})
    return _native.measure("dispersal", one_pass(codes, layout), options)


def redundancy(
    codes: ArrayLike | Iterable[Any],
    *,
    plug_in: bool = False,
    **layout: Unpack[Layout],
) -> Measures:
    """Entropy and redundancy of the code in which every rate other than zero is a 1.

    Gives `entropy` and `bit_entropy` in bits, and `redundancy` (Földiák 1990). If the samples are
    too few to estimate the entropy, it is absent, with a `reason`.

    Parameters
    ----------
    plug_in : bool, default=False
        Give the entropy of the samples as they stand, even if they are too few to estimate that of
        their source.
    """
    options = json.dumps({"plug_in": bool(plug_in)})
    return _native.measure("redundancy", code_of(codes, layout), options)


def template_match(
    codes: ArrayLike | Iterable[Any],
    *,
    signed: bool = True,
    **layout: Unpack[Layout],
) -> Measures:
    """How alike the codes of different samples are.

    Gives the mean `cosine` of two codes, its `chance` level, and the one `normalised` by the other.

    Parameters
    ----------
    signed : bool, default=True
        Keep the signs of the rates. If False: Take the magnitudes of the rates, as Wiltschut and
        Hamker do.
    """
    options = json.dumps({"signed": bool(signed)})
    return _native.measure("template-match", code_of(codes, layout), options)
