"""What all models share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassNamePrefixFeaturesOutMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _native
from ._arguments import PathName, RandomState, Singles, as_json, checkpoint_interval, count, seed, warn
from ._frames import check_inputs, code_of, column_names, is_frame
from ._locks import lock_of
from ._rows import Lazy, batches, stored

if TYPE_CHECKING:
    import torch

_MODELS: dict[str, type["Estimator"]] = {}


@dataclass(kw_only=True, repr=False, eq=False)
class Estimator(ClassNamePrefixFeaturesOutMixin, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A shipped model. Its parameters are the command line's, with `n_components` for `units`.

    A group of parameters, such as `solver`, is a dict of those that change: `solver={"steps": 50}`.

    Parameters
    ----------
    n_samples
        The rows that an online model draws at random, 50,000 by default; or the most rows for a batch method.
    random_state
        A number gives the same model as `--seed` does.
    kernels
        "tuned", or "plain" for the loops that read like the equations.
    """

    _model: ClassVar[str]
    _non_negative: ClassVar[bool] = False
    #: Whether batches lose their further axes.
    _flattens: ClassVar[bool] = True

    n_samples: int | None = None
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

        Returns
        -------
        self
        """
        samples = None if self.n_samples is None else count("n_samples", self.n_samples)
        every = checkpoint_interval(checkpoint, checkpoint_every)
        return self._start(
            stored(X, flat=self._flattens), samples, None if checkpoint is None else (checkpoint, every)
        )

    def transform(self, X: ArrayLike) -> Singles:
        """The codes of `X`, of shape (samples, units), with learning frozen.

        A model from a file first does its stored preprocessing, unless `X` has the width that this gives.
        """
        return self._by_block(X, self._encode)

    def _by_block(self, X: ArrayLike, encode: Callable[[ArrayLike], Singles]) -> Singles:
        if (blocks := batches(X, self._flattens)) is None:
            return encode(X)
        if self._fitted().describe()["joint"]:
            return encode(np.concatenate([np.array(block) for block in blocks]))
        return np.concatenate([encode(block) for block in blocks])

    def _encode(self, X: ArrayLike) -> Singles:
        trained = self._fitted()
        if (facts := trained.describe())["inputs"] != facts["sample_width"]:
            if np.shape(X)[1:] == (facts["inputs"],):
                return trained.encode(np.require(X, np.float32, "A"), True)
        if facts["names"] and is_frame(X) and not hasattr(self, "feature_names_in_"):
            X = code_of(X, like=facts["names"]).values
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
        """A copy of what each unit looks for or stands for, of shape (units, inputs)."""
        return self._fitted().fields()

    @property
    def weights_(self) -> dict[str, Singles]:
        """A copy of everything learned, under the names of the model file."""
        return dict(self._fitted().arrays())

    @property
    def preprocessing_(self) -> dict[str, Any]:
        """What `transform` does to its input first."""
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
        tags.input_tags.positive_only = self._non_negative
        tags.transformer_tags.preserves_dtype = ["float32"]
        return tags

    def _start(
        self, X: Any, samples: int | None, checkpoint: tuple[PathName, int | None] | None = None
    ) -> Self:
        # Else a failed fit would leave an old model beside the new input's width and names.
        self.__dict__.pop("_trained", None)
        inputs: Any = self._validated(X.read(0, 1) if isinstance(X, Lazy) else X, reset=True)
        inputs = X if isinstance(X, Lazy) else inputs
        names = column_names(X) if is_frame(X) else []
        if is_frame(X):
            check_inputs(X)
        model, state = (self._model, self._changes()), self.random_state
        if checkpoint and state is None and Path(checkpoint[0]).exists():
            state = _read(checkpoint[0]).describe()["seed"]
        root = seed(state)
        if isinstance(X, Lazy) and samples is None and not X.fits() and not isinstance(self, OnlineEstimator):
            inputs = X.gather(_native.subsample(len(X), X.affordable(), root))
            warn(
                f"{self._model} learns from one batch in memory, and kept {len(inputs)} of the {len(X)} "
                f"rows, drawn at random from seed {root}: n_samples keeps the first so many instead"
            )
        if checkpoint is None:
            self._trained = _native.Trained.fit(*model, inputs, samples, root, names)
        else:
            self._trained = _native.Trained.resume(model, inputs, samples, root, names, checkpoint)
        return self

    def _fitted(self) -> _native.Trained:
        check_is_fitted(self)
        return self._trained

    def _validated(self, X: ArrayLike, reset: bool) -> Singles:
        # The model looks for NaN itself, and tells where it is.
        array = validate_data(self, X, reset=reset, dtype=np.float32, ensure_all_finite=False)
        return np.require(array, np.float32, "A")

    def _label(self) -> str:
        """What a report calls it."""
        return self._model

    def _defaults(self) -> dict[str, Any]:
        return _native.defaults(self._model)

    def _changes(self) -> str:
        given = self.get_params(deep=False)
        given["units"] = given["n_components"]
        return as_json(
            {
                key: given[key]
                for key, default in self._defaults().items()
                if given[key] is not None or not isinstance(default, dict)
            }
        )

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

    def partial_fit(self, X: ArrayLike, y: object = None) -> Self:
        """Learns from each row of `X` once, in order.

        After an error or Ctrl-C the model is as it was, or as it was after the last block of an `X` that
        is not in memory.
        """
        for block in batches(X, self._flattens) or [X]:
            with lock_of(self):
                if not self.__sklearn_is_fitted__():
                    self._start(block, 0)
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
    if facts["warning"]:
        warn(facts["warning"])
    return model
