"""What all models share."""

import copy
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, Unpack, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._annotations import Annotations, annotated, blocks_of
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
from ._rows import Floats, Lazy, batches, stored
from ._run import DivergenceError, Plan, RunOptions, axes_in, monitor_of, names_in
from ._transformer import Transformer

if TYPE_CHECKING:
    import torch

_MODELS: dict[str, type["Estimator"]] = {}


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
    _is_online: ClassVar[bool] = False
    _non_negative: ClassVar[bool] = False
    #: The layer of a stack whose output `transform` gives, unless it is the last.
    _layer = cast(int | None, None)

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
        groups: ArrayLike | None = None,
        **options: Unpack[RunOptions],
    ) -> Self:
        """Trains a new model.

        Parameters
        ----------
        X : array-like of shape (samples, inputs)
            What it learns from. A large memory map, h5py or Zarr array is read in blocks, and an iterable of
            batches goes through a temporary file.
        y : array-like of shape (samples,), optional
            Each sample's class or reward, for a rule that reads `label`. Any other model ignores it.
        groups : array-like of shape (samples,), optional
            Each row's trial or sequence. A rule in time starts afresh with each. By default they are those
            of the axes of `X`, or the ids of a frame.
        checkpoint : path, optional
            A model file, which is saved every minute, at Ctrl-C and at the end. If it exists, training
            goes on from it and ends with the weights of an unbroken run; other input or parameters are
            refused. A `random_state` of None takes its seed.
        checkpoint_every : int, optional
            Save after every so many samples instead.
        order : {"random", "epochs", "sequence"}, optional
            The order of the rows, in place of the model's own.
        freeze : list of str, optional
            Arrays of `weights_` that do not learn.
        record : list of str or True, optional
            Arrays of `weights_` and `variables_` to keep in `record_` as training goes. True is all arrays,
            and the output. The record may take 1 GiB, and outlasts a run that fails.
        record_every : int, optional
            The samples between two moments of the record. By default: 100 even steps, and more at first.
        report : path, optional
            An HTML page that draws the record. It replaces any file that is there.
        curve : bool, optional
            Measure the learning curve, for `curve_`.
        **axes
            `units_axis`, `pool` and `mask`, as in `antihebb.metrics`.

        Returns
        -------
        self

        Raises
        ------
        DivergenceError
            If the values run away. Its `model` is the last good one.
        """
        samples = None if self.n_samples is None else count("n_samples", self.n_samples)
        X, annotations = self._annotated(X, y, groups, axes_in(options), self._reads())
        return self._start(stored(X, flat=self._flattens), samples, annotations, options)

    def fit_transform(self, X: ArrayLike, y: object = None, **options: Any) -> Singles:
        """Trains a new model on `X`, and gives the codes of `X`. An iterable of batches is read only once."""
        axes: Any = {key: options.pop(key) for key in Axes.__optional_keys__ & options.keys()}
        X, annotations = self._annotated(X, y, options.pop("groups", None), axes, self._reads())
        samples = stored(X, flat=self._flattens)
        groups = np.cumsum(annotations.starts) if annotations.starts else None
        return self.fit(samples, annotations.labels, groups=groups, **options).transform(
            samples, groups=groups
        )

    def transform(self, X: ArrayLike, *, groups: ArrayLike | None = None, **axes: Unpack[Axes]) -> Singles:
        """The codes of `X`, of shape (samples, units), with learning frozen.

        `X` is prepared as in training. A model from a file first does its stored preprocessing, unless `X`
        has the width that this gives. A rule in time starts afresh at the first row, and with each of the
        `groups`.
        """
        facts = self._fitted().describe()
        X, annotations = self._annotated(X, None, groups, axes, (facts["is_sequence"], False))
        if facts["joint"] and (blocks := batches(X, self._flattens)) is not None:
            X = np.concatenate([np.array(block) for block in blocks])
        cursor = _native.Cursor()
        codes = [
            self._trained.encode(*self._inputs(block), self._layer, own.starts, cursor)
            for block, own in (
                [(X, annotations)] if facts["joint"] else blocks_of(X, annotations, self._flattens)
            )
        ]
        return codes[0] if len(codes) == 1 else np.concatenate(codes)

    def trace(
        self,
        X: ArrayLike,
        names: str | Sequence[str],
        *,
        groups: ArrayLike | None = None,
        **axes: Unpack[Axes],
    ) -> dict[str, NDArray[Any]]:
        """Follows some of `variables_` through each step of the response to each row of `X`.

        Returns
        -------
        dict
            An array of shape (samples, steps, units) for each name, and `steps_taken` for each sample. A
            response that ends early keeps its last values. Together they may take 1 GiB.
        """
        is_sequence = self._fitted().describe()["is_sequence"]
        X, annotations = self._annotated(X, None, groups, axes, (is_sequence, False))
        X = stored(X, flat=self._flattens)
        inputs = self._inputs(X.load() if isinstance(X, Lazy) else X)
        steps, arrays = self._trained.trace(*inputs, annotations.starts, names_in(names))
        return {**dict(arrays), "steps_taken": np.array(steps, np.int64)}

    def _reads(self) -> tuple[bool, bool]:
        """Whether the model would take its rows as a sequence, and whether it would read labels."""
        return False, False

    def _annotated(
        self, X: Any, y: object, groups: ArrayLike | None, axes: Axes, reads: tuple[bool, bool]
    ) -> tuple[Any, Annotations]:
        """The samples that the `axes` pick out of `X`, with what the model `reads` of them."""
        is_sequence, reads_labels = reads
        if groups is not None and not is_sequence:
            raise ValueError('groups are for equations with order = "sequence": leave them out')
        if not any(reads):
            return self._arranged(X, axes), Annotations()
        return annotated(X, y, groups, axes, is_sequence=is_sequence, reads_labels=reads_labels)

    def _inputs(self, X: ArrayLike) -> tuple[Floats, bool]:
        """`X` as a matrix, and whether it has had the model's preprocessing."""
        facts = self._fitted().describe()
        if facts["inputs"] != facts["sample_width"] and tuple(np.shape(X)[1:]) == (facts["inputs"],):
            return matrix(X), True
        return self._validated(X, reset=False), False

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
        """Replaces learned arrays, each under its name in `weights_` and with its shape there.

        One number fills its whole array.
        """
        given = [(name, np.require(from_tensor(array), np.float32, "A")) for name, array in arrays.items()]
        self._fitted().set_weights(given)
        return self

    def lesion(self, units: int | str | Iterable[int | str]) -> Self:
        """Takes `units` out of the layer: their numbers from 0, or the names of groups in the equations.

        They neither respond, nor act on the others, nor learn. Their columns of a code stay, and are 0.
        """
        given = list(units) if isinstance(units, Iterable) and not isinstance(units, str) else [units]
        if any(isinstance(unit, bool | np.bool_) for unit in given):
            raise TypeError("give the numbers of the units, and not a mask: np.flatnonzero makes them")
        numbers = [count("a unit", unit) for unit in given if not isinstance(unit, str)]
        self._fitted().lesion(numbers, [unit for unit in given if isinstance(unit, str)])
        return self

    @property
    def history_(self) -> list[dict[str, Any]]:
        """What has been done to the model besides its first training, as its file has it."""
        return self._fitted().history()

    @property
    def curve_(self) -> dict[str, NDArray[np.float64]]:
        """The learning curve of `fit(curve=True)`, which is measured on a fixed part of the input.

        It has the `samples` seen, and at each the `reconstruction_error`, `sparseness` and `activity`.
        """
        points = self._fitted().curve()
        keys = ["samples", "reconstruction_error", "sparseness", "activity"]
        return {key: np.array([point[key] for point in points], np.float64) for key in keys}

    @property
    def variables_(self) -> list[str]:
        """The names of the variables of a response, which can be traced or recorded."""
        return self._fitted().traceable()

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

    def _start(self, X: Any, samples: int | None, annotations: Annotations, options: RunOptions) -> Self:
        # Else a failed fit would leave an old model beside the new input's width and names.
        for name in ("_trained", "_last_group"):
            self.__dict__.pop(name, None)
        inputs: Any = self._validated(X.read(0, 1) if isinstance(X, Lazy) else X, reset=True)
        inputs = X if isinstance(X, Lazy) else inputs
        names = super()._input_names()
        if is_frame(X) and not names and X.shape[1] == self.n_features_in_:
            names = column_names(X)
        state = self.random_state
        checkpoint = options.get("checkpoint")
        if checkpoint is not None and state is None and Path(checkpoint).exists():
            state = _read(checkpoint).describe()["seed"]
        root = seed(state)
        if isinstance(X, Lazy) and samples is None and not X.fits() and not self._is_online:
            inputs = X.gather(_native.subsample(len(X), X.affordable(), root))
            warn(
                f"{self._model} learns from one batch in memory, and kept {len(inputs)} of the {len(X)} "
                f"rows, drawn at random from seed {root}: n_samples keeps the first so many instead"
            )
        plan = Plan(self._model, self._changes(), bool(self.prepare), samples, root, names)
        return self._run(plan, inputs, annotations, options, None)

    def _run(
        self,
        plan: Plan,
        inputs: Any,
        annotations: Annotations,
        options: RunOptions,
        base: _native.Trained | None,
    ) -> Self:
        """Trains a new model, or goes on from a `base`. After an error, only the record is new."""
        path = options.get("checkpoint")
        every = checkpoint_interval(path, options.get("checkpoint_every"))
        checkpoint = None if path is None else (path, every)
        plan.order = options.get("order")
        plan.curve = bool(options.get("curve"))
        if options.get("freeze") is not None:
            plan.frozen = names_in(options["freeze"])
        self.__dict__.pop("record_", None)
        monitor = monitor_of(options, self._label())
        trained, record, error = _native.fit(plan, inputs, annotations, base, checkpoint, monitor)
        if record is not None:
            self.record_ = {**dict(record[1]), "samples_seen": np.array(record[0], np.int64)}
        if trained is None:
            raise error or AssertionError("a run has a model or an error")
        if error is not None:
            diverged = DivergenceError(str(error))
            diverged.model = copy.copy(self)._holding(trained)
            raise diverged
        return self._holding(trained)

    def _holding(self, trained: _native.Trained) -> Self:
        self._trained = trained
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
    model._holding(trained).n_features_in_ = facts["sample_width"]
    if facts["warning"]:
        warn(facts["warning"])
    return model
