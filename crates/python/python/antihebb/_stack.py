"""Layers of models."""

import copy
import inspect
import json
import math
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._annotations import Annotations
from ._arguments import PathName, RandomState, Singles, as_json, count, from_tensor
from ._axes import Axes
from ._base import Estimator
from ._online import OnlineEstimator
from ._rows import Floats, Lazy
from ._run import RunOptions


class Stack(OnlineEstimator):
    """Layers of any models, convolutional or dense, each of which learns from the code of the one before.

    `X` may have the shape (samples, channels, rows, columns) or (samples, rows, columns). Codes are flattened
    in the order channels, rows, columns.

    Parameters
    ----------
    layers : str, path or list of dict, default="stack"
        "softhebb-deep", "coates", the path or the text of a TOML file, or a dict with the keys of each
        `[[layer]]`. There, `model` may also be an estimator of this package, which lends its parameters.
        "stack" is one dense layer of SoftHebb.
    n_components : int or None, default=None
        The units of the last layer. None keeps its own.
    shape : tuple of int or None, default=None
        The channels, rows and columns of a sample. None is the file's, or that of `X`.
    batch : int or None, default=None
        The pictures that pass through the layers at a time. None is the file's, or 10.
    together : bool or None, default=None
        All layers learn at once, as `partial_fit` needs. Else they take turns, and share `n_samples` equally.
        None is the file's, or False.
    changes : dict or None, default=None
        Other values, under the keys of `--set`, such as `{"layer.1.set.rate": 0.1}`.
    n_samples : int or None, default=None
        The pictures that `fit` draws, in shuffled epochs. None is 50,000.
    prepare : bool, default=True
        Centre, scale, whiten or split input that is far from what the first layer needs.
    random_state : int, RandomState, Generator or None, default=None
        A number gives the same model as `--seed` does.

    Attributes
    ----------
    components_ : ndarray of shape (units, values of a patch)
        The first layer's kernels.
    shapes_ : list of tuple
        The channels, rows and columns of a sample, and then of each layer's output.
    weights_ : dict of str to ndarray
        Everything learned, as `0.forward` and so on.
    n_components_, n_features_in_, n_samples_seen_ : int
        The values of a code and of a sample, and the samples learned from.

    Examples
    --------
    >>> import antihebb
    >>> bars = antihebb.datasets.load("bars", 200).data.reshape(-1, 8, 8)
    >>> layer = {"model": "kmeans", "units": 4, "kernel": 3, "pool": {"kind": "max", "size": 2}}
    >>> antihebb.Stack([layer], n_samples=200, random_state=1).fit(bars).shapes_
    [(1, 8, 8), (4, 3, 3)]
    """

    _model = "stack"
    _flattens = False

    def __init__(
        self,
        layers: PathName | Sequence[Mapping[str, Any]] = "stack",
        n_components: int | None = None,
        *,
        shape: tuple[int, int, int] | None = None,
        batch: int | None = None,
        together: bool | None = None,
        changes: Mapping[str, Any] | None = None,
        n_samples: int | None = None,
        prepare: bool = True,
        random_state: RandomState = None,
    ) -> None:
        self.layers, self.n_components, self.shape, self.batch = layers, n_components, shape, batch
        self.together, self.changes = together, changes
        self.n_samples, self.prepare, self.random_state = n_samples, prepare, random_state

    def transform(
        self, X: ArrayLike, layer: int | None = None, *, groups: ArrayLike | None = None, **axes: Unpack[Axes]
    ) -> Singles:
        """The codes of `X`, or the output of the `layer` with this number, from 1."""
        up_to_layer = copy.copy(self)
        up_to_layer._layer = None if layer is None else count("layer", layer, 1)
        return Estimator.transform(up_to_layer, X, groups=groups, **axes)

    def _inputs(self, X: ArrayLike) -> tuple[Floats, bool]:
        return super()._inputs(self._flat(X, self.shapes_[0]))

    @property
    def _n_features_out(self) -> int:
        return math.prod(self.shapes_[self._layer or -1])

    @property
    def shapes_(self) -> list[tuple[int, ...]]:
        """The channels, rows and columns of a sample, and then of each layer's output."""
        return [tuple(shape) for shape in self._fitted().describe()["shapes"]]

    def _start(self, X: Any, samples: int | None, annotations: Annotations, options: RunOptions) -> Self:
        self.__dict__.pop("_own_shape", None)
        stated = json.loads(self._changes())["shape"]
        own = _shape(X)
        if stated is None and own is not None and own[0] > 4 >= own[2]:
            raise ValueError("X seems to have its channels last: pass np.moveaxis(X, -1, 1), or give `shape`")
        self._own_shape = own if stated is None else tuple(stated)
        try:
            return super()._start(self._flat(X, self._own_shape), samples, annotations, options)
        finally:
            del self._own_shape

    def _validated(self, X: Any, reset: bool) -> Floats:
        return super()._validated(X if reset else self._flat(X, self.shapes_[0]), reset)

    @staticmethod
    def _flat(X: Any, shape: tuple[int, ...] | None) -> Any:
        if (own := _shape(X)) is None:
            return X
        if own != shape:
            raise ValueError(
                f"layer 1 takes pictures of {shape} (channels, rows, columns), and those of X are {own}"
            )
        return (
            X
            if isinstance(X, Lazy)
            else np.reshape(np.asarray(from_tensor(X)), (np.shape(X)[0], own[0] * own[1] * own[2]))
        )

    def _is_name_or_path(self) -> bool:
        return isinstance(self.layers, os.PathLike) or isinstance(self.layers, str) and "=" not in self.layers

    def _label(self) -> str:
        return Path(str(self.layers)).name if self._is_name_or_path() else self._model

    def _changes(self) -> str:
        given = {"units": self.n_components, "shape": self.shape, "batch": self.batch}
        changes: dict[str, Any] = {
            key: value for key, value in (given | {"together": self.together}).items() if value is not None
        }
        changes |= self.changes or {}
        if not isinstance(self.layers, str | os.PathLike):
            model, changes["layers"] = self._model, as_json({"layer": [*map(_layer, self.layers)]})
        elif self._is_name_or_path():
            model = os.fspath(self.layers)
        else:
            model, changes["layers"] = self._model, self.layers
        full = _native.defaults(model, as_json(changes))
        if not isinstance(full.get("layer"), dict):
            raise ValueError(
                f"{self.layers} is one model, and no stack: give a list of layers, or their file"
            )
        layers = as_json({"layer": list(full["layer"].values())})
        shape = vars(self).get("_own_shape") or full["shape"]
        return as_json(
            {"layers": layers, "shape": shape, "batch": full["batch"], "together": full["together"]}
        )

    @classmethod
    def _with(cls, stored: dict[str, Any]) -> Self:
        shape = stored["shape"] and tuple(stored["shape"])
        return cls(
            list(stored["layer"].values()), shape=shape, batch=stored["batch"], together=stored["together"]
        )


# scikit-learn would name its columns after the last layer. The method that it calls names them rightly.
Stack.transform = inspect.unwrap(Stack.transform)  # type: ignore[method-assign]


def _shape(X: ArrayLike) -> tuple[int, ...] | None:
    """The channels, rows and columns of a sample, if `X` tells them."""
    shape = tuple(X.shape if hasattr(X, "shape") else np.asarray(X).shape)[1:]
    return (1, *shape)[-3:] if len(shape) in (2, 3) else None


def _layer(layer: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(layer, Mapping):
        raise TypeError(
            f'give each layer as a dict, such as {{"model": "softhebb", "kernel": 3}}, not {layer!r}'
        )
    model = layer.get("model")
    if isinstance(model, os.PathLike):
        return {**layer, "model": os.fspath(model)}
    if not isinstance(model, Estimator):
        return dict(layer)
    return {**layer, "model": model._model, "set": json.loads(model._changes()) | dict(layer.get("set", {}))}
