"""What all models share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._arguments import (
    PathName,
    RandomState,
    Singles,
    as_json,
    checkpoint_interval,
    count,
    from_tensor,
    matrix,
    seed,
    warn,
)
from ._axes import Axes
from ._frames import column_names, is_frame
from ._locks import lock_of
from ._rows import Lazy, batches, stored
from ._transformer import Transformer

if TYPE_CHECKING:
    import torch

_MODELS: dict[str, type["Estimator"]] = {}


@dataclass
class Plan:
    """What the compiled module needs to know of a fit."""

    model: str
    #: The parameters, as JSON. The units are chosen to suit the input unless they stand here.
    changes: str
    prepare: bool
    samples: int | None = None
    seed: int = 0
    names: list[str] = field(default_factory=list)


class Weights(dict[str, Singles]):
    """Copies of a model's arrays, which refuse a change that would be lost."""

    def _refuse(self, *args: Any, **options: Any) -> NoReturn:
        raise TypeError("weights_ is read-only: call set_weights(name=array) to change the model")

    __setitem__ = __delitem__ = __ior__ = update = setdefault = pop = popitem = clear = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _read_only(array: Singles) -> Singles:
    array.setflags(write=False)
    return array


@dataclass(kw_only=True, repr=False, eq=False)
class Estimator(Transformer):
    """A shipped model. Its parameters are the command line's, with `n_components` for `units`.

    A group of parameters, such as `solver`, is a dict of those that change: `solver={"steps": 50}`.

    Parameters
    ----------
    n_samples
        The rows that an online model draws at random, or the most rows for a batch method.
    prepare
        Centre, scale, whiten or split input that is far from what the model needs.
    random_state
        A number gives the same model as `--seed` does.
    kernels
        "tuned", or "plain" for the loops that read like the equations.
    """

    _model: ClassVar[str]
    _non_negative: ClassVar[bool] = False

    n_samples: int | None = None
    prepare: bool = True
    random_state: RandomState = None
    kernels: str = "tuned"

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        if "_model" in vars(cls):
            _MODELS.setdefault(cls._model, cls)

    def fit(
        self,
        X: ArrayLike,
        y: object = None,
        *,
        checkpoint: PathName | None = None,
        checkpoint_every: int | None = None,
        **axes: Unpack[Axes],
    ) -> Self:
        """Trains a new model.

        Parameters
        ----------
        X : array-like of shape (samples, inputs)
            What it learns from. A large memory map, h5py or Zarr array is read in blocks, and an iterable of
            batches goes through a temporary file.
        y : ignored
            For scikit-learn's pipelines.
        checkpoint : path, optional
            A model file, which is saved every minute, at Ctrl-C and at the end. If it exists, training
            goes on from it and ends with the weights of an unbroken run; other input or parameters are
            refused. A `random_state` of None takes its seed.
        checkpoint_every : int, optional
            Save after every so many samples instead.
        **axes
            `units_axis`, `pool` and `mask`, as in `antihebb.metrics`.

        Returns
        -------
        self
        """
        samples = None if self.n_samples is None else count("n_samples", self.n_samples)
        every = checkpoint_interval(checkpoint, checkpoint_every)
        inputs = stored(self._arranged(X, axes), flat=self._flattens)
        return self._start(inputs, samples, None if checkpoint is None else (checkpoint, every))

    def transform(self, X: ArrayLike, **axes: Unpack[Axes]) -> Singles:
        """The codes of `X`, of shape (samples, units), with learning frozen.

        `X` is prepared as in training. A model from a file first does its stored preprocessing, unless `X`
        has the width that this gives.
        """
        return self._by_block(self._arranged(X, axes), self._encode)

    def _by_block(self, X: ArrayLike, encode: Callable[[ArrayLike], Singles]) -> Singles:
        if (blocks := batches(X, self._flattens)) is None:
            return encode(X)
        if self._fitted().describe()["joint"]:
            return encode(np.concatenate([np.array(block) for block in blocks]))
        return np.concatenate([encode(block) for block in blocks])

    def _encode(self, X: ArrayLike) -> Singles:
        trained = self._fitted()
        facts = trained.describe()
        if facts["inputs"] != facts["sample_width"] and tuple(np.shape(X)[1:]) == (facts["inputs"],):
            return trained.encode(matrix(X), True)
        return trained.encode(self._validated(X, reset=False), False)

    def save(self, path: PathName, *, overwrite: bool = False) -> None:
        """Writes the model file that `load` and the command line read."""
        if not overwrite and Path(path).exists():
            raise FileExistsError(f"{path} exists: pass overwrite=True to replace it")
        self._fitted().save(path)

    def to_torch(self) -> "torch.nn.Sequential":
        """A PyTorch module that gives what `transform` does, in evaluation mode, with copies of the weights.

        Linear models, `softhebb`, `krotov` and the controls become PyTorch's own operations, which can be
        fine-tuned. Any other model, such as one that settles, is called here, and passes no gradient.
        """
        trained = self._fitted()
        try:
            from ._torch import module
        except ModuleNotFoundError as error:
            raise ModuleNotFoundError(f"{error}: to_torch needs PyTorch, so install torch") from error
        return module(trained)

    @property
    def components_(self) -> Singles:
        """What each unit looks for or stands for, of shape (units, inputs). It is read-only."""
        return _read_only(self._fitted().fields())

    @property
    def weights_(self) -> dict[str, Singles]:
        """Everything learned, under the names of the model file. It is read-only: see `set_weights`."""
        return Weights({name: _read_only(array) for name, array in self._fitted().arrays()})

    def set_weights(self, **arrays: ArrayLike) -> Self:
        """Replaces learned arrays, each under its name in `weights_` and with its shape there."""
        given = [(name, np.require(from_tensor(array), np.float32, "A")) for name, array in arrays.items()]
        self._fitted().set_weights(given)
        return self

    @property
    def preprocessing_(self) -> dict[str, Any]:
        """What `transform` does to its input first. What the model chose itself is under `preparation`."""
        return dict(self._fitted().describe()["preprocessing"])

    @property
    def n_components_(self) -> int:
        """The number of units, which FastICA and PCA reduce to the input's rank."""
        return int(self._fitted().describe()["units"])

    @property
    def n_samples_seen_(self) -> int:
        """The samples learned from."""
        return int(self._fitted().describe()["samples_seen"])

    @property
    def _n_features_out(self) -> int:
        return self.n_components_

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_trained")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = self._non_negative and not self.prepare
        return tags

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "_trained" in state and "_in_effect" not in state:
            # A pickle from before a parameter existed has that parameter's value only in its model.
            learned_with = self._trained.describe()["params"]
            for name in (set(self._get_param_names()) & learned_with.keys()) - state.keys():
                setattr(self, name, learned_with[name])
            self._in_effect = self._settings()

    def _start(
        self, X: Any, samples: int | None, checkpoint: tuple[PathName, int | None] | None = None
    ) -> Self:
        # Else a failed fit would leave an old model beside the new input's width and names.
        self.__dict__.pop("_trained", None)
        inputs: Any = self._validated(X.read(0, 1) if isinstance(X, Lazy) else X, reset=True)
        inputs = X if isinstance(X, Lazy) else inputs
        names = super()._input_names()
        if is_frame(X) and not names and X.shape[1] == self.n_features_in_:
            names = column_names(X)
        state = self.random_state
        if checkpoint and state is None and Path(checkpoint[0]).exists():
            state = _read(checkpoint[0]).describe()["seed"]
        root = seed(state)
        if isinstance(X, Lazy) and samples is None and not X.fits() and not isinstance(self, OnlineEstimator):
            inputs = X.gather(_native.subsample(len(X), X.affordable(), root))
            warn(
                f"{self._model} learns from one batch in memory, and kept {len(inputs)} of the {len(X)} "
                f"rows, drawn at random from seed {root}: n_samples keeps the first so many instead"
            )
        plan = Plan(self._model, self._changes(), bool(self.prepare), samples, root, names)
        self._trained = _native.Trained.fit(plan, inputs, checkpoint)
        self._in_effect = self._settings()
        return self

    def _fitted(self) -> _native.Trained:
        check_is_fitted(self)
        return self._trained

    def _input_names(self) -> list[str]:
        return list(self._fitted().describe()["names"])

    def _settings(self) -> str:
        """A text that differs once a parameter has been changed."""
        return repr({name: getattr(self, name) for name in self._get_param_names()})

    def _label(self) -> str:
        """What a report calls it."""
        return self._model

    def _defaults(self) -> dict[str, Any]:
        return _native.defaults(self._model)

    def _changes(self) -> str:
        given = self.get_params(deep=False)
        given["units"] = given["n_components"]
        defaults = self._defaults()
        # For these None means the default, and for any other it switches something off.
        optional = {"units"} | {key for key, default in defaults.items() if isinstance(default, dict)}
        return as_json({key: given[key] for key in defaults if given[key] is not None or key not in optional})

    @classmethod
    def _with(cls, stored: dict[str, Any]) -> Self:
        """An unfitted model with the parameters of a model file."""
        return cls()._take(stored)

    def _take(self, stored: dict[str, Any]) -> Self:
        defaults = self._defaults()
        # For a group of parameters None means the default, so one that is switched off needs its own word.
        changed = {
            key: "none" if value is None and isinstance(defaults[key], dict) else value
            for key, value in stored.items()
            if value != defaults[key] and key != "units"
        }
        self.set_params(n_components=stored["units"], **changed)
        return self


class OnlineEstimator(Estimator):
    """A model that learns from a stream of samples."""

    def partial_fit(self, X: ArrayLike, y: object = None, **axes: Unpack[Axes]) -> Self:
        """Learns from each row of `X` once, in order, with the parameters as they are now.

        The first call decides how input is prepared, and any size that is left open.
        After an error or Ctrl-C the model is as it was, or as it was after the last block of an `X` that
        is not in memory.
        """
        X = self._arranged(X, axes)
        for block in batches(X, self._flattens) or [X]:
            with lock_of(self):
                if not self.__sklearn_is_fitted__():
                    self._start(block, 0)
                elif self._in_effect != self._settings():
                    self._trained.set_params(Plan(self._model, self._changes(), bool(self.prepare)))
                    self._in_effect = self._settings()
            self._trained.learn(self._validated(block, reset=False))
        return self


def _read(path: PathName) -> _native.Trained:
    try:
        return _native.Trained(Path(path).read_bytes())
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None


def load(path: PathName) -> Estimator:
    """The fitted model in a file from `save` or from `antihebb train`."""
    trained = _read(path)
    facts = trained.describe()
    model = _MODELS[facts["model"]]._with(facts["params"])
    model.set_params(n_samples=facts["goal"] or None, random_state=facts["seed"])
    model._trained, model.n_features_in_ = trained, facts["sample_width"]
    model._in_effect = model._settings()
    if facts["warning"]:
        warn(facts["warning"])
    return model
