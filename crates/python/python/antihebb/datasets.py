"""The papers' inputs."""

import os
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native
from ._arguments import PathName, RandomState, Singles

__all__ = ["Samples", "load", "on_off"]

Name = Literal[
    "bars",
    "letters",
    "circles",
    "scenes",
    "moving-bars",
    "drifting-scenes",
    "mnist",
    "fashion-mnist",
    "cifar10",
]


@dataclass(frozen=True, eq=False)
class Samples:
    """A data set."""

    data: Singles
    """Of shape (samples, inputs)."""
    target: NDArray[np.int64] | None
    """Each sample's class, if there are classes. A letter's is its code point."""
    shape: tuple[int, int] | None
    """The rows and columns of one channel of a sample."""
    groups: NDArray[np.int64] | None = None
    """Each sample's sequence, if the samples are several sequences in time."""


def load(
    name: Name | PathName,
    count: int | None = None,
    *,
    test: bool = False,
    raw: bool = False,
    colour: bool = False,
    random_state: RandomState = 1,
    images: PathName | None = None,
    data_dir: PathName | None = None,
    offline: bool = False,
) -> Samples:
    """At most `count` samples with their paper's preprocessing, as `antihebb data export` gives them.

    Scenes and digits are 12x12 pixels, whitened, with 144 ON and then 144 OFF inputs. `raw` leaves digits at
    28x28, and patches in one channel. `images` is a folder or a stack of your own scenes. MNIST and
    Fashion-MNIST are looked for in `data_dir`, and downloaded unless `offline`. A set that is found
    nowhere is an error. CIFAR-10 is left as it is, in the order channels, rows, columns.
    So is a folder with a subfolder for each class, which keeps its `colour` on request.
    """
    choices = {"scale": "standard", "seed": _arguments.seed(random_state), "dataset": "mnist"}
    choices |= {"images": images, "data_dir": data_dir, "offline": offline, "colour": colour}
    most = None if count is None else _arguments.count("count", count, 1)
    data, labels, groups, shape = _native.dataset(os.fspath(name), most, test, raw, choices)
    target, sequences = (None if own is None else np.array(own, np.int64) for own in (labels, groups))
    return Samples(data, target, shape, sequences)


def on_off(samples: ArrayLike) -> Singles:
    """From (samples, n) to (samples, 2n): the positive parts, then the magnitudes of the negative ones."""
    return _native.on_off(_arguments.singles(samples))
